import { Args, type Artifact, BuildError, Depset, depset, type Files, Label, type RuleContext } from "@buildgraph/core";
import { CC_TOOLCHAIN_TYPE, type CcInfoFields, type CcToolchain, ccSettingsOf } from "@buildgraph/rules-cc";
import type { ScriptName } from "../scripts/all.ts";
import type { Ghc } from "./probe.ts";

export const HASKELL_TOOLCHAIN_TYPE: Label = Label.parse("@rules_haskell//haskell:toolchain");

/** The toolchain types of every rule that runs GHC. */
export const TOOLCHAIN_TYPES = [HASKELL_TOOLCHAIN_TYPE, CC_TOOLCHAIN_TYPE];

/** GHC, with the options that a workspace gives all its targets. */
export interface HaskellToolchain {
  readonly ghc: Ghc;
  readonly ghcopts: readonly string[];
  readonly haddockFlags: readonly string[];
  readonly replArguments: readonly string[];
  readonly cabalopts: readonly string[];
  readonly locale: string;
  readonly scripts: Readonly<Record<ScriptName, Artifact>>;
  /** The `Setup` program of Cabal packages that bring none. */
  readonly cabalSetup: Artifact;
  /** How C code compiles and links against each of the compiler's packages, by id. */
  readonly ccInfos: ReadonlyMap<string, CcInfoFields>;
  /** What C code needs in order to start the Haskell runtime. */
  readonly runtime: CcInfoFields;
}

/** The part of a rule's context that does not depend on its attributes. */
export type Context = Pick<
  RuleContext,
  "actions" | "configuration" | "features" | "label" | "toolchain" | "workspaceName"
>;

/** The toolchains as one target uses them. */
export interface Tools extends HaskellToolchain {
  readonly ctx: Context;
  readonly cc: CcToolchain;
  readonly environment: Readonly<Record<string, string>>;
  readonly hostTools: readonly string[];
  /** Code is built for GHC's profiler, as rules_haskell does under `-c dbg`. */
  readonly isProfiling: boolean;
}

export function toolchainOf(ctx: Pick<Context, "toolchain">): HaskellToolchain {
  const toolchain = ctx.toolchain(HASKELL_TOOLCHAIN_TYPE)?.haskell as HaskellToolchain | undefined;
  if (toolchain?.ghc && toolchain.ccInfos instanceof Map) return toolchain;
  throw new BuildError("unsupported", "the chosen Haskell toolchain is not one of the Haskell pack's", {
    hint: "name the compiler in haskellRules({ ghc })",
  });
}

export function toolsOf(ctx: Context): Tools {
  const toolchain = toolchainOf(ctx);
  const cc = ccSettingsOf(ctx).toolchain;
  const { PWD: _, ...environment } = cc.environment;
  return {
    ...toolchain,
    ctx,
    cc,
    environment: { ...environment, PATH: `${environment.PATH}:${toolchain.ghc.searchPath}`, LANG: toolchain.locale },
    hostTools: [...new Set([...toolchain.ghc.identity, ...cc.hostTools.c, ...cc.hostTools.link])],
    isProfiling: ctx.configuration.compilationMode === "dbg",
  };
}

type Word = string | Artifact;

/** A run of one of the pack's scripts. */
export interface ScriptRun {
  readonly mnemonic: string;
  /** Comes before the target's label. */
  readonly progress: string;
  /** Each becomes a bash array of that name. */
  readonly variables: Readonly<Record<string, Word | readonly Word[] | Depset<Word> | undefined>>;
  readonly inputs: readonly Files[];
  readonly outputs: readonly Artifact[];
  readonly programs?: readonly Artifact[];
  readonly hostTools?: readonly string[];
  readonly environment?: Readonly<Record<string, string>>;
  readonly keepsScratch?: boolean;
  readonly unusedInputsList?: Artifact;
}

export function runScript(tools: Tools, name: ScriptName, run: ScriptRun): void {
  const script = tools.scripts[name];
  const args = new Args().useParamFile("@%s");
  for (const [variable, value = []] of Object.entries(run.variables)) {
    const words = value instanceof Depset || Array.isArray(value) ? value : [value];
    args.addAll(words, { formatEach: `${variable}=%s`, expandDirectories: false });
  }
  tools.ctx.actions.run({
    executable: "/bin/bash",
    arguments: [script.path, args],
    inputs: union([[script], ...run.inputs]),
    outputs: run.outputs,
    tools: run.programs,
    env: run.environment ?? tools.environment,
    hostTools: [...tools.hostTools, ...(run.hostTools ?? [])],
    mnemonic: run.mnemonic,
    progressMessage: `${run.progress} %{label}`,
    scratchVariable: run.keepsScratch ? "SCRATCH" : undefined,
    unusedInputsList: run.unusedInputsList,
  });
}

export function union<T>(sets: readonly (readonly T[] | Depset<T>)[]): Depset<T> {
  return depset([], { transitive: sets.map((set) => (set instanceof Depset ? set : depset(set))) });
}
