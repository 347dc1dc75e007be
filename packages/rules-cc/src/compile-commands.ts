import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import {
  type Action,
  type Artifact,
  type Aspect,
  commandLineOf,
  type Depset,
  defineAspect,
  depset,
  formatDiagnostic,
  OutputGroupInfo,
  type RequestOptions,
  type Result,
  reachableTargets,
  type SpawnAction,
  type Workspace,
} from "@buildgraph/core";
import { CcInfo } from "./cc-info.ts";
import { COMPILE_MNEMONIC } from "./compile.ts";

/** An entry of `compile_commands.json`. */
export interface CompileCommand {
  /** Where the command runs: the execution root. */
  readonly directory: string;
  /** The source. It is absolute if it lies in the workspace, since that is where an editor opens it. */
  readonly file: string;
  readonly arguments: readonly string[];
  readonly output: string;
}

/** The options of `compileCommands`. */
export interface CompileCommandsOptions extends RequestOptions {
  /** Also run the commands that generate sources and headers. */
  readonly generate?: boolean | undefined;
}

/** What `compileCommands` returns. */
export interface CompileCommandsResult extends Result {
  /** Sorted by file. One that several targets compile has an entry for each. */
  readonly commands: readonly CompileCommand[];
}

/** Only gcc knows this option, and clang's tools refuse a command that has it. */
const GCC_ONLY = "-fno-canonical-system-headers";

/**
 * How the C, C++ and assembly sources of some targets and their dependencies are compiled. Nothing is compiled, but
 * the execution root gets the links and written files that the commands read.
 */
export async function compileCommands(
  workspace: Workspace,
  patterns: readonly string[],
  { generate = false, ...options }: CompileCommandsOptions = {},
): Promise<CompileCommandsResult> {
  const analysis = await workspace.analyze(patterns, options);
  const { paths } = analysis.targets.length > 0 ? await workspace.info(options) : { paths: undefined };
  if (!paths) return { ok: analysis.ok, diagnostics: analysis.diagnostics, commands: [] };

  const told = new Set(analysis.diagnostics.map(formatDiagnostic));
  const layout = await workspace.build(patterns, {
    ...options,
    aspects: [INPUTS],
    flags: { ...options.flags, output_groups: [generate ? ALL_INPUTS : FREE_INPUTS], run_validations: false },
    onEvent(event) {
      if (event.type !== "diagnostic" || !told.has(formatDiagnostic(event.diagnostic))) options.onEvent?.(event);
    },
  });

  const directory = paths.execution_root;
  const commands = new Map<string, CompileCommand>();
  // Tools come last, and a library's position-independent objects first: the first of each target's stands.
  const actions = reachableTargets(analysis.targets).flatMap((target) => target.actions.filter(isCompilation));
  for (const action of actions.sort((a, b) => Number(a.owner.isTool) - Number(b.owner.isTool))) {
    const source = action.inputs.sample;
    const key = `${source?.rootRelativePath}\0${action.owner.label}`;
    if (!source || commands.has(key)) continue;
    const isLocal = source.isSource && source.owner.repository === "";
    const output = (action.outputs[0] as Artifact).path;
    if (layout.ok) mkdirSync(join(directory, dirname(output)), { recursive: true });
    const file = join(isLocal ? paths.workspace : directory, source.path);
    commands.set(key, {
      directory,
      file,
      arguments: commandLineOf(action).argv.filter((word) => word !== GCC_ONLY),
      output,
    });
  }
  const further = layout.diagnostics.filter((diagnostic) => !told.has(formatDiagnostic(diagnostic)));
  return {
    ok: analysis.ok && layout.ok,
    diagnostics: [...analysis.diagnostics, ...further],
    commands: [...commands.values()].sort((a, b) => (a.file < b.file ? -1 : Number(a.file > b.file))),
  };
}

/** A Starlark rule may use the mnemonic too, but names no host tools. */
function isCompilation(action: Action): action is SpawnAction {
  return action.type === "spawn" && action.mnemonic === COMPILE_MNEMONIC && action.hostTools.length > 0;
}

/** Whether a file can be had without running a command. */
function isFree({ producer }: Artifact): boolean {
  return !producer || (producer.type !== "spawn" && producer.inputs.toArray().every(isFree));
}

const ALL_INPUTS = "_compiler_inputs";
const FREE_INPUTS = "_free_compiler_inputs";

/** Gathers what the compiler reads. Asking for a source is what links its repository into the execution root. */
const INPUTS: Aspect = defineAspect({
  name: "compiler_inputs",
  attrAspects: ["*"],
  applyToGeneratingRules: true,
  implementation(target, ctx) {
    const context = target.get(CcInfo)?.compilation_context;
    const files = [
      ...target.actions.filter(isCompilation).flatMap(({ inputs }) => inputs.sample ?? []),
      ...(context?.direct_headers ?? []),
      ...(context?.direct_textual_headers ?? []),
    ];
    const below = ctx.rule.allTargets().flatMap((dependency) => dependency.get(OutputGroupInfo) ?? []);
    const group = (name: string, own: readonly Artifact[]): Record<string, Depset<Artifact>> => ({
      [name]: depset(own, { transitive: below.flatMap((groups) => groups[name] ?? []) }),
    });
    return [OutputGroupInfo.create({ ...group(ALL_INPUTS, files), ...group(FREE_INPUTS, files.filter(isFree)) })];
  },
});
