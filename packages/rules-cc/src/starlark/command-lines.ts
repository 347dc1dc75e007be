import { BuildError, defineProvider, type HostFunction, type Provider } from "@buildgraph/core";
import { type CompilationContext, compilationContext } from "../cc-info.ts";
import { contextFlags, toolchainFlags } from "../compile-flags.ts";
import { toolchainLinkFlags } from "../link.ts";
import type { Language } from "../source-kind.ts";
import type { CcSettings } from "../toolchain/info.ts";
import { type Arguments, BOOL, define, FILE, instanceOf, TEXT } from "./arguments.ts";
import { featuresOf } from "./features.ts";

/** What a rule fills a command line with. */
interface Values {
  readonly source?: string | undefined;
  readonly output?: string | undefined;
  readonly userFlags?: readonly string[];
  readonly context?: CompilationContext;
  readonly pic?: boolean | undefined;
  /** Options that say where libraries are. */
  readonly searchFlags?: readonly string[];
}

const Variables: Provider<Values, Values> = defineProvider("Variables");

/** One kind of action: its program, and its arguments. */
interface Tool {
  readonly program: "compiler_executable" | "ar_executable" | "strip_executable" | "objcopy_executable";
  flags(settings: CcSettings, values: Values): string[];
}

const named = (flag: string, value: string | undefined): string[] => (value ? [flag, value] : []);

function compiler(language: Language): Tool {
  return {
    program: "compiler_executable",
    flags: (settings, { source, output, userFlags = [], context, pic }) => [
      ...toolchainFlags(settings, language),
      ...(pic ? ["-fPIC"] : []),
      ...(context ? contextFlags(settings, context).expand((directory) => [directory]) : []).flat(),
      ...userFlags,
      ...settings.toolchain.finalCompileFlags,
      ...named("-c", source),
      ...named("-o", output),
    ],
  };
}

function linker(kind: "executable" | "shared"): Tool {
  return {
    program: "compiler_executable",
    flags: (settings, { output, userFlags = [], searchFlags = [] }) => [
      ...named("-o", output),
      ...toolchainLinkFlags(settings, kind),
      ...searchFlags,
      ...userFlags,
      ...settings.toolchain.linkLibraries,
    ],
  };
}

const TOOLS: ReadonlyMap<string, Tool> = new Map<string, Tool>([
  ["assemble", compiler("assembly")],
  ["preprocess-assemble", compiler("cpp-assembly")],
  ["c-compile", compiler("c")],
  ["c++-compile", compiler("c++")],
  ["c++-header-parsing", compiler("c++")],
  ["linkstamp-compile", compiler("c++")],
  ["c++-link-executable", linker("executable")],
  ["c++-link-dynamic-library", linker("shared")],
  ["c++-link-nodeps-dynamic-library", linker("shared")],
  [
    "c++-link-static-library",
    { program: "ar_executable", flags: (_, { output }) => (output ? ["rcsD", output] : ["rcsD"]) },
  ],
  ["strip", { program: "strip_executable", flags: (_, { output }) => ["-S", "-p", ...named("-o", output)] }],
  ["objcopy_embed_data", { program: "objcopy_executable", flags: () => [] }],
  ["cc-flags-make-variable", { program: "compiler_executable", flags: () => [] }],
]);

function toolOf(args: Arguments): Tool {
  const name = args.required("action_name", TEXT);
  const tool = TOOLS.get(name);
  if (!tool) throw new BuildError("unsupported", `the C++ action '${name}' is not supported`);
  return tool;
}

/** Bazel takes a path, or since version 8, a file. */
function pathOf(args: Arguments, name: string): string | undefined {
  const value = args.raw(name);
  return FILE.test(value) ? value.path : args.optional(name, TEXT);
}

/** The functions of `cc_common` for rules that run the compiler themselves. */
export const COMMAND_LINE_FUNCTIONS: readonly HostFunction[] = [
  define("empty_variables", "", () => Variables.create({})),
  define(
    "create_compile_variables",
    `cc_toolchain feature_configuration source_file? output_file? user_compile_flags? include_directories?
    quote_include_directories? system_include_directories? framework_include_directories? preprocessor_defines?
    use_pic? add_legacy_cxx_options? variables_extension?`,
    (args) => {
      args.refuse("framework_include_directories", "variables_extension");
      return Variables.create({
        source: pathOf(args, "source_file"),
        output: pathOf(args, "output_file"),
        userFlags: args.list("user_compile_flags", TEXT),
        pic: args.optional("use_pic", BOOL),
        context: compilationContext({
          defines: args.list("preprocessor_defines", TEXT),
          includes: args.list("include_directories", TEXT),
          quoteIncludes: args.list("quote_include_directories", TEXT),
          systemIncludes: args.list("system_include_directories", TEXT),
        }),
      });
    },
  ),
  define(
    "create_link_variables",
    `cc_toolchain feature_configuration library_search_directories? runtime_library_search_directories?
    user_link_flags? output_file? param_file? is_using_linker? is_linking_dynamic_library? must_keep_debug?
    use_test_only_flags? is_static_linking_mode?`,
    (args) => {
      const runPaths = args.list("runtime_library_search_directories", TEXT);
      const paramFile = pathOf(args, "param_file");
      return Variables.create({
        output: pathOf(args, "output_file"),
        userFlags: [...(paramFile ? [`@${paramFile}`] : []), ...args.list("user_link_flags", TEXT)],
        searchFlags: [
          ...runPaths.flatMap((path) => ["-Xlinker", "-rpath", "-Xlinker", `$ORIGIN/${path}`]),
          ...args.list("library_search_directories", TEXT).map((path) => `-L${path}`),
        ],
      });
    },
  ),
  define("get_memory_inefficient_command_line", "feature_configuration action_name variables", (args) =>
    toolOf(args).flags(featuresOf(args), args.required("variables", instanceOf(Variables))),
  ),
  define(
    "get_tool_for_action",
    "feature_configuration action_name",
    (args) => featuresOf(args).toolchain[toolOf(args).program],
  ),
  define("action_is_enabled", "feature_configuration action_name", (args) =>
    TOOLS.has(args.required("action_name", TEXT)),
  ),
  // The compiler finds its assembler and linker on PATH.
  define(
    "get_environment_variables",
    "feature_configuration action_name variables",
    (args) => new Map(Object.entries(featuresOf(args).toolchain.environment)),
  ),
  define("get_execution_requirements", "feature_configuration action_name", () => []),
];
