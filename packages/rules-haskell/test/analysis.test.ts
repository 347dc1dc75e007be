import { commandLineOf } from "@buildgraph/core";
import { haskellRules } from "@buildgraph/rules-haskell";
import { describe, expect, test } from "vitest";
import { needs } from "#testing/needs";
import { problemsOf, succeeded } from "#testing/workspace";
import { open } from "./workspace.ts";

const LIBRARY = { BUILD: 'haskell_library(name = "lib", srcs = ["Lib.hs"])', "Lib.hs": "" };

test("a missing GHC is an error for Haskell targets alone", async () => {
  const BUILD = `${LIBRARY.BUILD}\ngenrule(name = "other", outs = ["out"], cmd = "touch $@")`;
  const w = await open({ ...LIBRARY, BUILD }, { haskell: { ghc: "no-such-ghc" } });
  await w.build("//:other");
  expect(await w.failure("//:lib")).toContain("Haskell targets need 'no-such-ghc', which is not on PATH");
});

test.each(["HaskellInfo", "HaskellLibraryInfo", "GhcPluginInfo"])("Starlark cannot make a %s", async (name) => {
  const w = await open({
    "own.bzl": `load("@rules_haskell//haskell:providers.bzl", "${name}")\nown = rule(lambda ctx: [${name}()])`,
    BUILD: 'load(":own.bzl", "own")\nown(name = "own")',
  });
  expect(await w.failure("//:own")).toContain(`${name} cannot be called: only `);
});

test("an unknown option is refused", () => {
  expect(() => haskellRules({ gch: "ghc" })).toThrow("no option 'gch'");
});

describe.runIf(needs("ghc"))("analysis", () => {
  test.each([
    [
      "WORKSPACE",
      `load("@rules_haskell//haskell:repositories.bzl", "rules_haskell_dependencies")
rules_haskell_dependencies()
load("@rules_haskell//haskell:toolchain.bzl", "rules_haskell_toolchains")
rules_haskell_toolchains(version = "8.0.1", ghcopts = ["-DREGISTERED"])`,
    ],
    [
      "MODULE.bazel",
      `bazel_dep(name = "rules_haskell", version = "1.0")
ghc = use_extension("@rules_haskell//extensions:haskell_toolchains.bzl", "haskell_toolchains")
ghc.bindist(version = "7.0.1", target = "windows_amd64")
ghc.bindists(version = "8.0.1", ghcopts = ["-DREGISTERED"])`,
    ],
  ])("a registration in %s gives its options, and a warning about its version", async (name, text) => {
    const w = await open({ ...LIBRARY, [name]: text });
    const result = succeeded(await w.ws.analyze(["//:lib"]));
    expect(problemsOf(result)).toMatch(new RegExp(`${name}:4:.*asks for GHC 8\\.0\\.1; using GHC \\d`));
    const compile = result.targets[0].actions.find(({ mnemonic }) => mnemonic === "HaskellCompile");
    expect(commandLineOf(compile).argv).toContain("flag=-DREGISTERED");
  });

  test("Nix and Stack are refused by name, and harm only what uses them", async () => {
    const w = await open({
      ...LIBRARY,
      BUILD: `${LIBRARY.BUILD}\nhaskell_library(name = "stacked", deps = ["@stackage//:text"])`,
      WORKSPACE: `load("@rules_haskell//haskell:cabal.bzl", "stack_snapshot")
load("@rules_haskell//haskell:nixpkgs.bzl", "haskell_register_ghc_nixpkgs")
haskell_register_ghc_nixpkgs(attribute_path = "ghc")
stack_snapshot(name = "stackage", packages = ["text"], snapshot = "lts-1.0")`,
    });
    expect(problemsOf(succeeded(await w.ws.analyze(["//:lib"])))).toContain("Nix toolchains are not supported");
    expect(await w.failure("//:stacked")).toContain("stack_snapshot is not supported");
  });

  test("mistakes are named", async () => {
    const mistakes = {
      'haskell_toolchain_library(name = "%", package = "contianers")': /no package 'contianers'.*containers/s,
      'haskell_library(name = "%", srcs = ["Lib.hs"], hidden_modules = ["Lob"])': /names 'Lob'/,
      'haskell_library(name = "%", srcs = ["lower.hs"])': /lower\.hs is not named after a module/,
      'haskell_library(name = "%", srcs = ["Lib.hs", "src/Lib.hs"])': /both Lib\.hs and src\/Lib\.hs/,
      'haskell_library(name = "%", version = "1\\nid: x")': /must be numbers joined by dots/,
      'haskell_library(name = "%", reexported_modules = {":base": "Data.Lisp"})': /does not expose/,
      'haskell_library(name = "%", srcs = ["Other.hs"], deps = [":base"])': /makes it the module Other, but/,
      'haskell_binary(name = "%", srcs = ["Lib.hs"], main_file = "lower.hs")': /lower\.hs is not in srcs/,
      'haskell_binary(name = "%", srcs = ["Other.hs"], deps = [":base"])': /no source declares the module Main/,
      'haskell_cabal_library(name = "%", version = "1", srcs = ["Lib.hs"])': /no \.cabal file/,
      'haskell_repl(name = "%", multi = True)': /multi = True.*not supported/,
    };
    const BUILD = Object.keys(mistakes).map((text, index) => `${text.replace("%", `t${index}`)}\n`);
    const sources = { "Lib.hs": "", "src/Lib.hs": "", "lower.hs": "", "Other.hs": "module Another where\n" };
    const w = await open({ ...sources, BUILD: BUILD.join("") });
    for (const [index, message] of Object.values(mistakes).entries()) {
      expect(await w.failure(`//:t${index}`)).toMatch(message);
    }
  });
});
