import { execFileSync } from "node:child_process";
import { ccRules } from "@buildgraph/rules-cc";
import { expect, test } from "vitest";
import { succeeded } from "#testing/workspace";
import { open, printing } from "./workspace.ts";

/** A rule `own` with this body, in which `common` has the arguments that most of `cc_common` wants. */
const ruleOf = (body, name = "own") => `
def _${name}(ctx):
    toolchain = find_cpp_toolchain(ctx)
    features = cc_common.configure_features(ctx = ctx, cc_toolchain = toolchain, requested_features = ctx.features)
    tools = dict(cc_toolchain = toolchain, feature_configuration = features)
    common = dict(tools, actions = ctx.actions, name = ctx.label.name)
    deps = [dep[CcInfo] for dep in ctx.attr.deps]
${body.replace(/^/gm, "    ")}
${name} = rule(_${name}, toolchains = use_cpp_toolchain(), fragments = ["cpp"], attrs = {
    "srcs": attr.label_list(allow_files = True),
    "hdrs": attr.label_list(allow_files = True),
    "deps": attr.label_list(),
})
`;
const LOADS = `load("@bazel_tools//tools/cpp:toolchain_utils.bzl", "find_cpp_toolchain", "use_cpp_toolchain")
load("@rules_cc//cc:action_names.bzl", "ACTION_NAMES", "C_COMPILE_ACTION_NAME")`;

const COMPILE = `context, objects = cc_common.compile(srcs = ctx.files.srcs, public_hdrs = ctx.files.hdrs, defines = ["TEN=10"],
    compilation_contexts = [dep.compilation_context for dep in deps], **common)
below = [dep.linking_context for dep in deps]
`;

test.each(["fastbuild", "opt"])(
  "rules compile and link with cc_common, among the built-in ones, under %s",
  async (mode) => {
    const { build, run, path } = await open({
      "own.bzl":
        LOADS +
        ruleOf(
          `${COMPILE}linking, _ = cc_common.create_linking_context_from_compilation_outputs(
    compilation_outputs = objects, linking_contexts = below, **common)
return [CcInfo(compilation_context = context, linking_context = linking)]`,
          "library",
        ) +
        ruleOf(
          `${COMPILE}linked = cc_common.link(compilation_outputs = objects, linking_contexts = below, link_deps_statically = False, **common)
return [DefaultInfo(files = depset([linked.executable]))]`,
          "program",
        ),
      BUILD: `load(":own.bzl", "library", "program")
cc_library(name = "low", srcs = ["low.c"])
library(name = "high", srcs = ["high.c"], hdrs = ["high.h"], deps = [":low"])
cc_binary(name = "native", srcs = ["app.c"], deps = [":high"])
program(name = "starlark", srcs = ["app.c"], deps = [":high"])`,
      "low.c": "int low(void) { return 1; }",
      "high.h": "int high(void);",
      "high.c": "int low(void); int high(void) { return low() + 1; }",
      "app.c": printing("high() + TEN", '#include "high.h"'),
    });
    expect(await run("//:native", { compilation_mode: mode })).toBe("12");
    const { outputs } = await build("//:starlark", { compilation_mode: mode });
    expect(execFileSync(path(outputs[0]), { encoding: "utf8" })).toBe("12");
  },
);

test("a rule runs the toolchain's command lines itself, and offers the result as CcInfo", async () => {
  const { run } = await open({
    "own.bzl":
      LOADS +
      ruleOf(`def run(action_name, variables, inputs, output, more = []):
    ask = dict(feature_configuration = features, action_name = action_name)
    ctx.actions.run(
        executable = cc_common.get_tool_for_action(**ask),
        arguments = cc_common.get_memory_inefficient_command_line(variables = variables, **ask) + more,
        env = cc_common.get_environment_variables(variables = variables, **ask),
        inputs = depset(inputs, transitive = [toolchain.all_files]),
        outputs = [output],
    )
object, archive = ctx.actions.declare_file("own.o"), ctx.actions.declare_file("libown.a")
run(C_COMPILE_ACTION_NAME, cc_common.create_compile_variables(
    source_file = ctx.files.srcs[0].path, output_file = object.path, preprocessor_defines = depset(["N=4"]),
    use_pic = toolchain.needs_pic_for_dynamic_libraries(feature_configuration = features), **tools), ctx.files.srcs, object)
run(ACTION_NAMES.cpp_link_static_library, cc_common.create_link_variables(output_file = archive.path, **tools),
    [object], archive, [object.path])
library = cc_common.create_library_to_link(actions = ctx.actions, static_library = archive, **tools)
input = cc_common.create_linker_input(owner = ctx.label, libraries = depset([library]))
mine = CcInfo(linking_context = cc_common.create_linking_context(linker_inputs = depset([input])))
merged = cc_common.merge_cc_infos(direct_cc_infos = deps, cc_infos = [mine])
if [h.basename for h in merged.compilation_context.direct_headers] != ["four.h"]: fail("direct headers")
if merged.linking_context.linker_inputs.to_list()[0].libraries[0].static_library != archive: fail("libraries")
if not cc_common.is_enabled(feature_configuration = features, feature_name = "supports_pic"): fail("features")
return [merged]`),
    BUILD: `load(":own.bzl", "own")
cc_library(name = "header", hdrs = ["four.h"])
own(name = "own", srcs = ["four.c"], deps = [":header"])
cc_binary(name = "app", srcs = ["app.c"], deps = [":own"])`,
    "four.h": "int four(void);",
    "four.c": "int four(void) { return N; }",
    "app.c": printing("four()", '#include "four.h"'),
  });
  expect(await run("//:app")).toBe("4");
});

test.each([
  ['CcInfo(compilation_context = "x")', "must be a compilation context"],
  ['cc_common.create_compilation_context(headers = depset(["a.h"]))', "'headers' must be a list or depset"],
  ['CcInfo(linking_context = struct(linker_inputs = depset(["-lm"])))', "must be a linking context"],
  ["CcInfo(compilation_context = struct(validation_artifacts = depset()))", "must be a compilation context"],
  ["CcInfo(linking_context = struct(linker_inputs = depset([struct(user_link_flags = ())])))", "a linking context"],
  [
    "cc_common.create_linker_input(owner = ctx.label, libraries = [struct(pic_static_library = 1, pic_objects = 1)])",
    "a library to link",
  ],
  ["cc_common.CcToolchainInfo(hostTools = 1)", "CcToolchainInfo cannot be called"],
  ["CcSharedLibraryInfo(exports = [], link_once_static_libs = [])", "only the rule cc_shared_library makes one"],
  ["cc_common.merge_cc_infos(cc_infos = [1])", "a CcInfo"],
  ["cc_common.create_library_to_link(actions = ctx.actions)", "another form of library"],
  ['cc_common.compile(framework_includes = ["f"], **common)', "'framework_includes' is not supported"],
  ['cc_common.link(output_type = "archive", **common)', "'archive' is not supported"],
  ["cc_common.link(**dict(common, feature_configuration = 1))", "a FeatureConfiguration"],
  ['cc_common.get_tool_for_action(feature_configuration = features, action_name = "objc-compile")', "not supported"],
  ["cc_common.create_cc_toolchain_config_info(ctx = ctx)", "ccRules({ toolchains })"],
])("%s is refused at its place", async (call, message) => {
  const { problems } = await open({
    "own.bzl": LOADS + ruleOf(call),
    BUILD: 'load(":own.bzl", "own")\nown(name = "x")',
  });
  const text = await problems("//:x");
  expect(text).toContain(message);
  expect(text).toMatch(/own\.bzl.*\b9\b/);
});

test("a linker input takes flags in groups", async () => {
  const { command } = await open({
    "own.bzl":
      LOADS +
      ruleOf(`input = cc_common.create_linker_input(owner = ctx.label, user_link_flags = [["-z", "defs"], "-lz"])
return [CcInfo(linking_context = cc_common.create_linking_context(linker_inputs = depset([input])))]`),
    BUILD: 'load(":own.bzl", "own")\nown(name = "own")\ncc_binary(name = "app", deps = [":own"])',
  });
  expect(await command("//:app", "CppLink")).toContain(" -z defs -lz ");
});

test("every stand-in module loads, and every stand-in target analyses", async () => {
  const { modules, packages } = ccRules();
  const loads = Object.entries(modules).map(([label, module], index) => {
    const name =
      typeof module === "string" ? /^(?:def )?([a-zA-Z]\w*)(?: =|\()(?!")/m.exec(module)[1] : Object.keys(module)[0];
    return `load("${label}", name${index} = "${name}")`;
  });
  const { ws } = await open({ BUILD: loads.join("\n") });
  succeeded(await ws.analyze(["//:all", ...Object.keys(packages).map((name) => `${name}:all`)]));
});
