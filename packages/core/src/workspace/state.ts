import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";
import { CONFIGURATIONS, ConfigurationTable } from "../analysis/configuration.ts";
import { SOURCE_FILES } from "../analysis/dependencies.ts";
import { CORE_PACK } from "../analysis/rules/core-pack.ts";
import { OWNING_REPOSITORIES } from "../analysis/runfiles-mapping.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { EXECUTION_FLAGS, SELECTION_FLAGS } from "../execution/flags.ts";
import type { BuildRecords } from "../execution/record/records.ts";
import { TEST_FLAGS } from "../execution/testing/flags.ts";
import { sha256 } from "../files/digest.ts";
import { diskFileSystem } from "../files/disk.ts";
import { OBSERVER, Observer } from "../files/observer.ts";
import { Evaluator } from "../graph/evaluator.ts";
import { sharedController } from "../graph/signals.ts";
import type { FlagDefinition } from "../loading/flag.ts";
import { Catalogue } from "../loading/rule-pack.ts";
import { SETUP, type Setup } from "../loading/setup.ts";
import type { Closure } from "./closure.ts";
import type { WorkspaceEvent } from "./events.ts";
import type { Monitor } from "./monitor.ts";
import type { WorkspaceOptions } from "./options.ts";

/** Every flag that a workspace with this loader and these packs accepts, by name. */
export function flagDefinitions({
  loader,
  rules = [],
  executorPlugins = [],
}: Pick<WorkspaceOptions, "loader" | "rules" | "executorPlugins">): Map<string, FlagDefinition> {
  const sources = [
    CORE_PACK,
    { flags: EXECUTION_FLAGS },
    { flags: SELECTION_FLAGS },
    { flags: TEST_FLAGS },
    loader,
    ...rules,
    ...executorPlugins,
  ];
  return new Map(sources.flatMap(({ flags = {} }) => Object.entries(flags)));
}

/** What the calls to one workspace share. */
export class WorkspaceState {
  readonly options: WorkspaceOptions;
  readonly setup: Setup;
  readonly observer: Observer;
  readonly evaluator: Evaluator;
  /** What past builds did, once a build has needed to know. */
  records: BuildRecords | undefined;
  /** The last build that was analysed here: the key of its stored graph, and a value that stands for its analysis. */
  lastAnalyzed: { readonly key: string; readonly analysis: unknown } | undefined;
  lastClosure: Closure | undefined;
  /** Present while the workspace is watched. */
  monitor: Monitor | undefined;
  readonly closing = sharedController();
  /** The calls in flight, each with its listener. */
  readonly calls = new Map<Promise<unknown>, ((event: WorkspaceEvent) => void) | undefined>();

  constructor(options: WorkspaceOptions) {
    const { loader, rules = [], fileSystem = diskFileSystem(), environment = process.env } = options;
    if (fileSystem.status(resolve(options.root)).type !== "directory") {
      throw new BuildError("no-workspace", `the workspace's root, ${resolve(options.root)}, is not a directory`);
    }
    const root = fileSystem.realPath(resolve(options.root));
    const { XDG_CACHE_HOME = "", HOME } = environment;
    const home = join(isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(HOME || homedir(), ".cache"), "buildgraph");
    this.options = options;
    this.setup = {
      root,
      outputBase: resolve(options.outputBase ?? join(home, sha256(root).slice(0, 32))),
      cacheDirectory: join(home, "cache"),
      loader,
      catalogue: new Catalogue([CORE_PACK, ...rules]),
      flags: flagDefinitions(options),
      emit: (event) => {
        options.onEvent?.(event);
        for (const listener of this.calls.values()) listener?.(event);
      },
    };
    this.observer = new Observer({ fileSystem, environment });
    this.evaluator = new Evaluator([
      [SETUP, this.setup],
      [OBSERVER, this.observer],
      [CONFIGURATIONS, new ConfigurationTable(this.setup.flags)],
      [SOURCE_FILES, new Map()],
      [OWNING_REPOSITORIES, new WeakMap()],
    ]);
  }
}
