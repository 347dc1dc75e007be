import type { Artifact } from "./artifact.ts";
import type { Attributes } from "./attribute.ts";
import { type Info, PROVIDER } from "./provider.ts";
import { ExecutionInfo, RunEnvironmentInfo } from "./providers.ts";
import type { RuleContext } from "./rule-context.ts";
import { splitShellWords } from "./shell-words.ts";

/** How to start an executable target. */
export interface Launch {
  readonly executable: Artifact;
  /** The top of its runfiles. It starts in the directory `workspaceName` there. */
  readonly runfilesTree: Artifact;
  readonly workspaceName: string;
  /** The `args` attribute, expanded and split into words. */
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** Variables to take from the caller's environment. */
  readonly inheritedEnv: readonly string[];
  readonly test: TestProperties | undefined;
}

/** The attributes of a test that decide how it is run. */
export interface TestProperties {
  readonly size: string;
  /** `short`, `moderate`, `long` or `eternal`. */
  readonly timeout: string;
  readonly flaky: boolean;
  /** Zero or less when the test is not sharded. */
  readonly shardCount: number;
  readonly tags: readonly string[];
  /** From tags, `local` and `ExecutionInfo`. */
  readonly requirements: Readonly<Record<string, string>>;
  readonly execProperties: Readonly<Record<string, string>>;
  /** The values of `--test_arg` and `--test_env` in its configuration, which a transition may have changed. */
  readonly testArgs: readonly string[];
  readonly testEnv: readonly string[];
  /** The variables that any action of its configuration gets. */
  readonly actionEnv: Readonly<Record<string, string>>;
}

export function launchOf(
  ctx: RuleContext<Attributes>,
  executable: Artifact,
  runfilesTree: Artifact,
  providers: readonly Info[],
  isTest: boolean,
): Launch {
  const find = <Fields extends object>(provider: { create(given: never): Info<Fields> }): Info<Fields> | undefined =>
    providers.find((info) => info[PROVIDER] === provider) as Info<Fields> | undefined;
  const environment = find(RunEnvironmentInfo);
  const { attr } = ctx;
  const args = (Array.isArray(attr.args) ? (attr.args as string[]) : []).flatMap((text) =>
    ctx.inAttribute("args", () => splitShellWords(ctx.expand(text, { short: true }))),
  );
  const requirements = Object.fromEntries(find(ExecutionInfo)?.requirements ?? []);
  return {
    executable,
    runfilesTree,
    workspaceName: ctx.workspaceName,
    args,
    env: Object.fromEntries(environment?.environment ?? []),
    inheritedEnv: environment?.inherited_environment ?? [],
    test: !isTest
      ? undefined
      : {
          size: attr.size as string,
          timeout: attr.timeout as string,
          flaky: attr.flaky as boolean,
          shardCount: attr.shard_count as number,
          tags: attr.tags as readonly string[],
          requirements: { ...ctx.actions.requirements, ...(attr.local ? { local: "" } : {}), ...requirements },
          execProperties: ctx.actions.execProperties,
          testArgs: ctx.configuration.list("test_arg"),
          testEnv: ctx.configuration.list("test_env"),
          actionEnv: ctx.actions.shellEnvironment(),
        },
  };
}
