import type { Location } from "../diagnostic/diagnostic.ts";
import { sameData } from "../graph/equality.ts";
import { defineSyncNode, type Graph, type Service, type SyncNodeKind } from "../graph/node-kind.ts";
import type { PackageId } from "../label/label.ts";
import { type FlagDefinition, type FlagValue, flagDefault } from "./flag.ts";
import type { Loader } from "./loader.ts";
import type { Catalogue } from "./rule-pack.ts";

/** Progress of loading. These happen when the work is done, not when its result is reused. */
export type LoadingEvent =
  | { readonly type: "package-loaded"; readonly packageId: PackageId }
  | { readonly type: "target-analyzed"; readonly label: string; readonly configuration: string }
  /** Starlark's `print`. */
  | { readonly type: "print"; readonly message: string; readonly location?: Location | undefined }
  | { readonly type: "repository-progress"; readonly repository: string; readonly message: string };

/** What is fixed for the life of a workspace. */
export interface Setup {
  /** The workspace's directory. */
  readonly root: string;
  /** The directory of this workspace's outputs and fetched repositories. */
  readonly outputBase: string;
  /** The directory of caches that all workspaces share. */
  readonly cacheDirectory: string;
  readonly loader: Loader;
  readonly catalogue: Catalogue;
  readonly flags: ReadonlyMap<string, FlagDefinition>;
  emit(event: LoadingEvent): void;
}

export const SETUP: Service<Setup> = { name: "setup" };

/** The constants of the workspace that `graph` belongs to. */
export function setupOf(graph: Graph): Setup {
  return graph.service(SETUP);
}

export const workspaceFlagNode: SyncNodeKind<string, FlagValue> = defineSyncNode({
  name: "flag",
  equals: sameData,
  compute(name, graph) {
    const definition = setupOf(graph).flags.get(name);
    if (definition?.scope !== "workspace") throw new TypeError(`--${name} is not a flag of workspace scope`);
    return flagDefault(definition);
  },
});

/** The value of a flag of `workspace` scope. The node that asks reruns when it changes. */
export function workspaceFlag<T extends FlagValue>(graph: Graph, name: string): T {
  return graph.read(workspaceFlagNode, name) as T;
}
