import { BuildError, defineRule, Label, type PackageArguments, type RuleClass } from "@buildgraph/core";
import { type Callable, hostFunction, type Thread, type Value } from "../../index.ts";
import {
  type Arguments,
  anything,
  bool,
  builtin,
  byName,
  labelAsWritten,
  listOf,
  plain,
  text,
  texts,
} from "../arguments.ts";
import { Unsupported } from "../values/unsupported.ts";
import { EXISTING_RULE_FUNCTIONS } from "./existing-rules.ts";
import { PackageScope } from "./package-scope.ts";

const labelsAsWritten = listOf(labelAsWritten);

function glob(args: Arguments, what: string, wanted: "files" | "files-and-directories" | "packages"): Value {
  const { builder } = PackageScope.outsideMacro(args.thread, what);
  const options = { exclude: args.optional("exclude", texts), wanted, allowEmpty: args.optional("allow_empty", bool) };
  return args.thread.list(builder.glob(args.optional("include", texts) ?? [], options));
}

const attributesOf = (thread: Thread, named: ReadonlyMap<string, Value>): Record<string, Value> =>
  Object.fromEntries(Array.from(named, ([name, value]) => [name, plain(thread, value)]));

/** The functions that BUILD files call by name, and macros through `native`. */
const PACKAGE_FUNCTIONS: readonly Callable[] = [
  builtin("glob", "include?, exclude?, exclude_directories?, allow_empty?", (args) =>
    glob(args, "glob()", (args.optional("exclude_directories", anything) ?? 1) ? "files" : "files-and-directories"),
  ),
  builtin("subpackages", "*, include, exclude?, allow_empty?", (args) => glob(args, "subpackages()", "packages")),
  hostFunction("package", "**defaults", (thread, defaults: Map<string, Value>) => {
    const scope = PackageScope.outsideMacro(thread, "package()");
    scope.builder.setDefaults(attributesOf(thread, defaults) as PackageArguments, scope.origin(thread));
  }),
  builtin("package_group", "*, name, packages?, includes?", (args, thread) => {
    const scope = PackageScope.of(thread, "package_group()");
    const group = {
      name: args.required("name", text),
      packages: args.optional("packages", texts) ?? [],
      includes: args.optional("includes", labelsAsWritten) ?? [],
    };
    scope.builder.addPackageGroup(group, scope.origin(thread));
  }),
  builtin("exports_files", "srcs, visibility?, licenses?", (args, thread) => {
    const scope = PackageScope.of(thread, "exports_files()");
    scope.builder.exportFiles(
      args.required("srcs", texts),
      args.optional("visibility", labelsAsWritten),
      scope.origin(thread),
    );
  }),
  // These two describe a package to other tools, and change nothing that is built.
  builtin("licenses", "license_strings, /", (args) => void args.required("license_strings", texts)),
  builtin("distribs", "distribution_strings, /", (args) => void args.required("distribution_strings", texts)),
  hostFunction("package_name", "", (thread) => PackageScope.of(thread, "package_name()").builder.packageId.path),
  hostFunction("module_name", "", (thread) => PackageScope.of(thread, "module_name()").module?.name ?? null),
  hostFunction("module_version", "", (thread) => PackageScope.of(thread, "module_version()").module?.version ?? null),
  hostFunction("repo_name", "", (thread) => PackageScope.of(thread, "repo_name()").builder.packageId.repository),
  hostFunction(
    "repository_name",
    "",
    (thread) => `@${PackageScope.of(thread, "repository_name()").builder.packageId.repository}`,
  ),
  builtin("package_relative_label", "input, /", (args, thread) => {
    const { builder } = PackageScope.of(thread, "package_relative_label()");
    const input = args.required("input", labelAsWritten);
    return typeof input === "string" ? Label.parse(input, builder) : input;
  }),
  hostFunction("package_default_visibility", "", (thread) => {
    const { builder } = PackageScope.of(thread, "package_default_visibility()");
    return thread.list([...new Set([...builder.defaultVisibility(), builder.packageId.label("__pkg__")])]);
  }),
  ...EXISTING_RULE_FUNCTIONS,
];

/** Rules that some version of Bazel has built in, and a rule pack may not. */
const BAZEL_RULES = `
  aar_import action_listener android_binary android_device android_instrumentation_test android_library
  android_local_test android_sdk apple_binary apple_cc_toolchain apple_static_library available_xcodes cc_binary
  cc_host_toolchain_alias cc_import cc_libc_top_alias cc_library cc_proto_library cc_shared_library cc_static_library
  cc_test cc_toolchain cc_toolchain_alias cc_toolchain_suite config_feature_flag environment extra_action
  fdo_prefetch_hints fdo_profile genquery genrule j2objc_library java_binary java_import java_library
  java_lite_proto_library java_package_configuration java_plugin java_proto_library java_runtime java_runtime_alias
  java_test java_toolchain java_toolchain_alias memprof_profile objc_import objc_library propeller_optimize
  proto_lang_toolchain proto_library py_binary py_library py_runtime py_test sh_binary sh_library sh_test
  starlark_doc_extract xcode_config xcode_config_alias xcode_version`
  .trim()
  .split(/\s+/);

/** Declares a target that refuses to be built, so that the rest of its package still can be. */
function missingRule(name: string): Callable {
  const message = `the rule ${name} is not supported: no rule pack of this workspace provides it`;
  return hostFunction(name, "**attributes", (thread, named: Map<string, Value>) => {
    const scope = PackageScope.of(thread, "a rule");
    const rule = defineRule({
      name,
      implementation() {
        throw new BuildError("unsupported", message);
      },
    });
    const { name: target = null, visibility = null, tags = null, testonly = null } = attributesOf(thread, named);
    scope.declare(thread, rule, { name: target, visibility, tags, testonly });
    scope.builder.warn(
      "unsupported",
      `${message}, so '${target}' has no dependencies and cannot be built`,
      scope.origin(thread),
    );
  });
}

/** The members of `native`, which are also the globals of BUILD files. */
export function nativeMembers(rules: ReadonlyMap<string, RuleClass>): Record<string, Value> {
  return {
    ...byName(...BAZEL_RULES.filter((name) => !rules.has(name)).map(missingRule), ...PACKAGE_FUNCTIONS),
    environment_group: new Unsupported("environment_group"),
    ...Object.fromEntries(rules),
  };
}
