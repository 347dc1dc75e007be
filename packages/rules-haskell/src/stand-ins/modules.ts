import type { RulePack } from "@buildgraph/core";
import { HaskellCabalArgsInfo } from "../cabal-package.ts";
import { HaskellInfo, HaskellLibraryInfo } from "../providers.ts";
import { haskellBinary, haskellTest } from "../rules/binary.ts";
import { haskellCabalArgs, haskellCabalBinary, haskellCabalLibrary } from "../rules/cabal.ts";
import { haskellDoc } from "../rules/doc.ts";
import { doctestToolchain, haskellDoctest } from "../rules/doctest.ts";
import { haskellLibrary } from "../rules/library.ts";
import { HaskellModuleInfo, haskellModule } from "../rules/module.ts";
import { GhcPluginInfo, ghcPlugin } from "../rules/plugin.ts";
import { haskellRepl, hieBios } from "../rules/repl.ts";
import { haskellToolchainLibrary } from "../rules/toolchain-library.ts";
import { runfilesSource } from "./runfiles-library.ts";

const RULES = [
  ...[haskellLibrary, haskellBinary, haskellTest, haskellToolchainLibrary, haskellModule, ghcPlugin],
  ...[haskellRepl, hieBios, haskellDoc, haskellDoctest, doctestToolchain],
  ...[haskellCabalLibrary, haskellCabalBinary, haskellCabalArgs, runfilesSource],
];

const MACROS = `
load(":rules.bzl", "rules")

def _with_repl(rule, name, attributes, testonly):
    if "compiler_flags" in attributes:
        fail("compiler_flags is no longer an attribute; use ghcopts")
    rule(name = name, **attributes)
    shared = {key: attributes[key] for key in ["target_compatible_with"] if key in attributes}
    haskell_repl(
        name = name + "@repl",
        deps = [":" + name],
        experimental_from_source = [":" + name],
        tags = [tag for tag in attributes.get("tags") or [] if tag != "manual"] + ["manual"],
        testonly = attributes.get("testonly", testonly),
        **shared
    )

def haskell_library(name, **attributes):
    _with_repl(rules["haskell_library"], name, attributes, None)

def haskell_binary(name, **attributes):
    _with_repl(rules["haskell_binary"], name, attributes, None)

def haskell_test(name, **attributes):
    _with_repl(rules["haskell_test"], name, attributes, True)

def haskell_repl(name, **attributes):
    rules["haskell_repl"](name = name, **attributes)
    rules["hie_bios"](name = name + "@bios", **attributes)

def haskell_runfiles(name = "haskell_runfiles", module_name = "Runfiles", base = Label("//tools/runfiles:base")):
    source = module_name.replace(".", "/") + ".hs"
    rules["haskell_runfiles_source"](name = name + "-source", module_name = module_name, out = source)
    haskell_library(name, srcs = [source], deps = [base, Label("//tools/runfiles")])

def haskell_doctest_toolchain(name, doctest, **attributes):
    rules["doctest_toolchain"](name = name + "-impl", doctest = doctest, **attributes)
    native.toolchain(name = name, toolchain = name + "-impl", toolchain_type = Label("//haskell:doctest-toolchain"))

def _refuse(ctx):
    fail(ctx.attr.feature + " is not supported")

unsupported = rule(_refuse, attrs = {"feature": attr.string()})

def _unsupported(feature):
    def declare(name, visibility = None, **attributes):
        unsupported(name = name, feature = feature, tags = ["manual"], visibility = visibility)

    return declare

${["haskell_toolchain", "haskell_import", "c2hs_library", "c2hs_toolchain", "haskell_proto_library", "haskell_proto_toolchain"].map((name) => `${name} = _unsupported("${name}")`).join("\n")}
`;

/** A workspace may declare a snapshot. Only a target that uses one of its packages fails. */
const STACK = `
def _refuse(ctx):
    fail("stack_snapshot is not supported; use haskell_toolchain_library, or haskell_cabal_library on the package's archive")

_snapshot = repository_rule(_refuse)

def stack_snapshot(name, **attributes):
    _snapshot(name = name)
    _snapshot(name = name + "-exe")

extension = module_extension(_refuse)
`;

/** The source of a module that passes on some rules, macros and set-up calls. */
function exporting({ rules = "", macros = "", setUp = "", stack = "" }: Readonly<Record<string, string>>): string {
  const names = (text: string): string[] => text.split(" ").filter(Boolean);
  const from = (file: string, text: string): string[] =>
    names(text).map((name) => `load("//haskell/private:${file}", _${name} = "${name}")\n${name} = _${name}`);
  const picked = names(rules).map((name) => `${name} = rules["${name}"]`);
  return [
    'load("//haskell/private:rules.bzl", "rules")',
    ...from("macros.bzl", macros),
    ...from("set_up.bzl", setUp),
    ...from("stack.bzl", stack),
    ...picked,
    "",
  ].join("\n");
}

const MODULES = {
  "haskell/private:rules.bzl": { rules: new Map(RULES.map((rule) => [rule.name, rule])) },
  "haskell/private:macros.bzl": MACROS,
  // The loader supplies any name that a set-up file lacks, as a macro whose calls the toolchain reads.
  "haskell/private:set_up.bzl": {},
  "haskell/private:stack.bzl": STACK,
  "haskell:defs.bzl": exporting({
    rules: "haskell_toolchain_library haskell_doc ghc_plugin",
    macros:
      "haskell_library haskell_binary haskell_test haskell_repl haskell_toolchain haskell_import haskell_runfiles",
    setUp: "haskell_register_toolchains",
  }),
  "haskell:cabal.bzl": exporting({
    rules: "haskell_cabal_library haskell_cabal_binary haskell_cabal_args",
    stack: "stack_snapshot",
    setUp: "use_stack",
  }),
  "haskell:doctest.bzl": exporting({ rules: "haskell_doctest", macros: "haskell_doctest_toolchain" }),
  "haskell:haddock.bzl": exporting({ rules: "haskell_doc" }),
  "haskell:plugins.bzl": exporting({ rules: "ghc_plugin" }),
  "haskell:repl.bzl": exporting({ macros: "haskell_repl" }),
  "haskell/experimental:defs.bzl": exporting({ rules: "haskell_module" }),
  "haskell:c2hs.bzl": exporting({ macros: "c2hs_library c2hs_toolchain" }),
  "haskell:protobuf.bzl": exporting({ macros: "haskell_proto_library haskell_proto_toolchain" }),
  "haskell:toolchain.bzl": exporting({ macros: "haskell_toolchain", setUp: "rules_haskell_toolchains" }),
  "haskell:ghc_bindist.bzl": exporting({ setUp: "haskell_register_ghc_bindists ghc_bindist" }),
  "haskell:nixpkgs.bzl": exporting({ setUp: "haskell_register_ghc_nixpkgs" }),
  "haskell:repositories.bzl": exporting({ setUp: "rules_haskell_dependencies haskell_repositories" }),
  "extensions:stack_snapshot.bzl": 'load("//haskell/private:stack.bzl", "extension")\nstack_snapshot = extension\n',
  "haskell:providers.bzl": { HaskellInfo, HaskellLibraryInfo, GhcPluginInfo, HaskellCabalArgsInfo },
  "haskell/experimental:providers.bzl": { HaskellModuleInfo },
};

export const HASKELL_MODULES: RulePack["modules"] = Object.fromEntries(
  Object.entries(MODULES).map(([label, module]) => [`@rules_haskell//${label}`, module]),
);
