import { join } from "node:path";
import { type Digest, sha256 } from "../files/digest.ts";
import type { Graph } from "../graph/node-kind.ts";
import { Label } from "../label/label.ts";
import type { Target } from "../loading/target.ts";
import { DeclaredUniverse } from "../query/declared-universe.ts";
import { type Influences, influencesOf } from "../query/influences.ts";
import { ownDigests, settingsDigest, transitiveDigests } from "../query/target-hashes.ts";
import type { ChangeOptions } from "./affected-result.ts";
import { queryHost } from "./query.ts";
import type { Request } from "./request.ts";

/** Some targets, and all that can change them. */
export interface Survey {
  readonly universe: DeclaredUniverse;
  readonly roots: ReadonlySet<Target>;
  readonly influences: Influences;
  ownDigests(): Promise<Map<Label, Digest>>;
}

export async function survey(request: Request, graph: Graph, patterns: readonly string[]): Promise<Survey> {
  if (!Array.isArray(patterns)) throw new TypeError("patterns must be an array of strings");
  const universe = new DeclaredUniverse(await queryHost(request, graph, {}));
  const roots = await universe.select(patterns);
  const influences = await influencesOf(universe, roots, (warning) => request.report(warning));
  const { fileSystem } = request.state.observer.surroundings;
  return { universe, roots, influences, ownDigests: () => ownDigests(graph, fileSystem, influences) };
}

export function settingsFilesOf({ state }: Request, { settingsFiles = [".bazelrc"] }: ChangeOptions): string[] {
  return settingsFiles.map((file) => join(state.setup.root, file));
}

export function targetHashes(
  request: Request,
  patterns: readonly string[],
  options: ChangeOptions,
): Promise<Map<Label, Digest>> {
  return request.inGraph(async (graph) => {
    const { roots, influences, ownDigests } = await survey(request, graph, patterns);
    const { fileSystem } = request.state.observer.surroundings;
    const seed = sha256(
      settingsFilesOf(request, options)
        .map((path) => settingsDigest(fileSystem, path))
        .join(),
    );
    const digests = transitiveDigests(influences, await ownDigests(), seed);
    const labels = Array.from(roots, ({ label }) => label).sort(Label.compare);
    return new Map(labels.map((label) => [label, digests.get(label) as Digest]));
  });
}
