import {
  alias,
  attr,
  configSetting,
  constraintSetting,
  constraintValue,
  type DeclarePackage,
  DefaultInfo,
  defineRule,
  depset,
  type RulePack,
  toolchainType,
} from "@buildgraph/core";
import { ccLibrary } from "../rules/library.ts";
import { compilerFlag, currentToolchain } from "../toolchain/rules.ts";
import { OLD_RUNFILES_HEADER, RUNFILES_HEADER, RUNFILES_SOURCE } from "./runfiles-library.ts";

const TOOLS = "@bazel_tools//tools/cpp";

/** What `--compiler` may be, for `select()`. */
const COMPILERS = ["gcc", "clang", "clang-cl", "msvc-cl", "mingw-gcc", "emscripten"];
/** The values of a constraint that platforms use to choose among the compilers of Windows. */
const COMPILER_CONSTRAINTS = ["gcc", "clang", "clang-cl", "mingw", "msvc", "msys"];

/** Gives a stand-in package, which has no directory, a source. The file has the target's name. */
const writtenSource = defineRule({
  name: "cc_written_source",
  attrs: { lines: attr.string() },
  implementation({ actions, label, attr: { lines } }) {
    const source = actions.declareFile(label.name);
    actions.write(source, lines);
    return [DefaultInfo.create({ files: depset([source]) })];
  },
});

function aliases(directory: string, names: readonly string[]): DeclarePackage {
  return (builder) => {
    for (const name of names) builder.add(alias, { name, actual: `${directory}:${name}` });
  };
}

export const CC_PACKAGES: RulePack["packages"] = {
  [TOOLS]: (builder) => {
    builder.add(toolchainType, { name: "toolchain_type" });
    builder.add(compilerFlag, { name: "compiler" });
    builder.add(currentToolchain, { name: "current_cc_toolchain" });
    for (const name of ["optional_current_cc_toolchain", "toolchain", "cc_flags"])
      builder.add(alias, { name, actual: ":current_cc_toolchain" });
    for (const name of ["malloc", "link_extra_lib", "empty_lib"]) builder.add(ccLibrary, { name });
    builder.add(constraintSetting, { name: "cc_compiler" });
    for (const name of COMPILER_CONSTRAINTS) builder.add(constraintValue, { name, constraint_setting: ":cc_compiler" });
  },
  [`${TOOLS}/runfiles`]: (builder) => {
    builder.add(writtenSource, { name: "runfiles.h", lines: OLD_RUNFILES_HEADER });
    builder.add(ccLibrary, { name: "runfiles", hdrs: [":runfiles.h"], deps: ["@rules_cc//cc/runfiles"] });
  },
  "@rules_cc//": aliases(TOOLS, ["link_extra_lib", "empty_lib"]),
  "@rules_cc//cc": aliases(TOOLS, ["toolchain_type", "current_cc_toolchain", "optional_current_cc_toolchain"]),
  "@rules_cc//cc/compiler": (builder) => {
    aliases(TOOLS, ["compiler"])(builder);
    for (const name of COMPILERS) builder.add(configSetting, { name, flag_values: { [`${TOOLS}:compiler`]: name } });
  },
  "@rules_cc//cc/private/toolchain": aliases(TOOLS, ["compiler", "cc_compiler", ...COMPILER_CONSTRAINTS]),
  "@rules_cc//cc/runfiles": (builder) => {
    builder.add(writtenSource, { name: "runfiles.h", lines: RUNFILES_HEADER });
    builder.add(writtenSource, { name: "runfiles.cc", lines: RUNFILES_SOURCE });
    const paths = { strip_include_prefix: "/", include_prefix: "rules_cc" };
    builder.add(ccLibrary, { name: "runfiles", srcs: [":runfiles.cc"], hdrs: [":runfiles.h"], ...paths });
  },
};
