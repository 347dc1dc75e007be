import { type Configuration, Label } from "@buildgraph/core";
import { fail, type HostType, hostFunction, type Struct, type Value } from "../../index.ts";
import { LazyStruct } from "../values/struct.ts";
import { Root } from "./file.ts";
import { AnalysisScope } from "./scope.ts";

/** The `NAME=VALUE` entries of a flag. */
function assignments(configuration: Configuration, flag: string): Map<string, string> {
  const pairs = configuration.list(flag).map((entry) => /^([^=]+)=(.*)$/s.exec(entry));
  return new Map(pairs.flatMap((pair) => (pair ? [[pair[1] as string, pair[2] as string]] : [])));
}

/** `ctx.configuration`. */
export const CONFIGURATION_TYPE: HostType<Configuration> = {
  name: "configuration",
  repr: (self) => self.checksum,
  fields: {
    bin_dir: (self) => new Root(self.binDirectory),
    coverage_enabled: (self) => self.bool("collect_code_coverage"),
    default_shell_env: (_self, { context }) =>
      context instanceof AnalysisScope
        ? new Map(Object.entries(context.ctx.actions.shellEnvironment()))
        : fail("default_shell_env can only be read in an implementation function"),
    genfiles_dir: (self) => new Root(self.binDirectory),
    host_path_separator: () => ":",
    is_tool_configuration: (self) => constant("is_tool_configuration", self.isTool),
    short_id: (self) => self.checksum.slice(0, 7),
    stamp_binaries: (self) => constant("stamp_binaries", self.bool("stamp")),
    test_env: (self) => assignments(self, "test_env"),
  },
};

function constant(name: string, value: Value): Value {
  return hostFunction(name, "", () => value);
}

const FRAGMENTS: ReadonlyMap<string, (configuration: Configuration) => Struct> = new Map<
  string,
  (configuration: Configuration) => Struct
>([
  [
    "cpp",
    (configuration) => ({
      copts: configuration.list("copt"),
      conlyopts: configuration.list("conlyopt"),
      cxxopts: configuration.list("cxxopt"),
      linkopts: configuration.list("linkopt"),
      objccopts: [],
      custom_malloc: null,
      apple_generate_dsym: false,
      compilation_mode: constant("compilation_mode", configuration.compilationMode),
      dynamic_mode: constant("dynamic_mode", (configuration.string("dynamic_mode") || "default").toUpperCase()),
      force_pic: constant("force_pic", configuration.bool("force_pic")),
      minimum_os_version: constant("minimum_os_version", configuration.string("minimum_os_version") || null),
    }),
  ],
  [
    "platform",
    (configuration) => ({
      host_platform: Label.parse(configuration.string("host_platform")),
      platform: Label.parse(configuration.string("platforms") || configuration.string("host_platform")),
    }),
  ],
  ["coverage", () => ({ output_generator: null })],
]);

/** `ctx.fragments`. */
export function fragmentsOf(configuration: Configuration): LazyStruct {
  const supported = "ctx.fragments, which supports only coverage, cpp and platform";
  return new LazyStruct(
    supported,
    () => [...FRAGMENTS.keys()],
    (name) => FRAGMENTS.get(name)?.(configuration),
  );
}
