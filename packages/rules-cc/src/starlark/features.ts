import { defineProvider, type HostFunction, isInstrumented, type Provider, RuleContext } from "@buildgraph/core";
import { type CcSettings, type CcToolchain, CcToolchainInfo } from "../toolchain/info.ts";
import { type Arguments, define, instanceOf, type Kind, TEXT } from "./arguments.ts";

/** What `configure_features` returns. */
export interface Features extends CcSettings {
  readonly workspaceName: string;
  /** Whether the sources of the target are measured for coverage. */
  readonly instrument: boolean;
}

const FeatureConfiguration: Provider<Features, Features> = defineProvider("FeatureConfiguration");

const CONTEXT: Kind<RuleContext> = { description: "a rule's ctx", test: (value) => value instanceof RuleContext };

/** `ToolchainInfo` has the same fields, and older rules pass that. */
const TOOLCHAIN: Kind<CcToolchain> = {
  description: `a ${CcToolchainInfo.name}`,
  test: (value): value is CcToolchain => Object.hasOwn(Object(value), "hostTools"),
};

const ON_BY_DEFAULT = new Set([
  "default_compile_flags",
  "default_link_flags",
  "dependency_file",
  "pic",
  "random_seed",
  "supports_dynamic_linker",
  "supports_pic",
]);

/** Asking for a feature that the toolchain lacks does not enable it. */
const OPTIONAL = new Set([
  "asan",
  "external_include_paths",
  "fully_static_link",
  "no_copts_tokenization",
  "static_libgcc",
  "treat_warnings_as_errors",
  "tsan",
  "ubsan",
]);

/** The argument `feature_configuration`. */
export function featuresOf(args: Arguments): Features {
  return args.required("feature_configuration", instanceOf(FeatureConfiguration));
}

/** The functions of `cc_common` that decide on features. */
export const FEATURE_FUNCTIONS: readonly HostFunction[] = [
  define("configure_features", "ctx cc_toolchain language? requested_features? unsupported_features?", (args) => {
    const ctx = args.required("ctx", CONTEXT);
    args.choice("language", "c++", "cpp");
    const features = new Map([
      ...ctx.configuration.list("features").map((name) => [name.replace(/^-/, ""), name[0] !== "-"] as const),
      ...args.list("requested_features", TEXT).map((name) => [name, true] as const),
      ...args.list("unsupported_features", TEXT).map((name) => [name, false] as const),
    ]);
    return FeatureConfiguration.create({
      toolchain: args.required("cc_toolchain", TOOLCHAIN),
      configuration: ctx.configuration,
      features,
      workspaceName: ctx.workspaceName,
      instrument: isInstrumented(ctx),
    });
  }),
  define("is_enabled", "feature_configuration feature_name", (args) => {
    const { configuration, features } = featuresOf(args);
    const name = args.required("feature_name", TEXT);
    if (name === "coverage") return configuration.bool("collect_code_coverage");
    if (ON_BY_DEFAULT.has(name)) return features.get(name) ?? true;
    return name === configuration.compilationMode || (OPTIONAL.has(name) && features.get(name) === true);
  }),
];
