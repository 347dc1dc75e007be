// Hashes that are the same in any checkout on any machine: they cover no location, comment or absolute path.
import { type Digest, sha256 } from "../files/digest.ts";
import type { FileSystem } from "../files/file-system.ts";
import { isOutputLink } from "../files/observation.ts";
import type { Graph } from "../graph/node-kind.ts";
import { TimeSlice } from "../graph/time-slice.ts";
import { compareText, joinPath, type Label, PackageId } from "../label/label.ts";
import { repositoryDirectoryNode } from "../loading/repository.ts";
import type { RuleClass } from "../loading/rule-class.ts";
import { setupOf } from "../loading/setup.ts";
import type { RuleTarget, Target } from "../loading/target.ts";
import { pathOfLabel } from "./affected.ts";
import type { Influences } from "./influences.ts";
import { components } from "./traversal.ts";

/** For each target, a digest of what it is by itself: its declaration and its rule's code, or a file's contents. */
export async function ownDigests(graph: Graph, files: FileSystem, influences: Influences): Promise<Map<Label, Digest>> {
  const { loader, catalogue } = setupOf(graph);
  const code = new Map<RuleClass, string | undefined>();
  const describe = async (target: Target): Promise<unknown> => {
    if (target.kind === "group") return target.packages;
    if (target.kind === "generated") return undefined;
    if (target.kind === "rule") {
      if (!code.has(target.rule)) code.set(target.rule, await loader.digestRule?.(target.rule, graph));
      return [code.get(target.rule), declarationOf(target)];
    }
    const { repository } = target.label;
    if (catalogue.standIns.has(repository)) return undefined;
    const directory = await graph.get(repositoryDirectoryNode, repository);
    return contentsOf(files, joinPath(directory, pathOfLabel(target.label)));
  };
  const digests = new Map<Label, Digest>();
  const slice = new TimeSlice();
  for (const [target, dependencies] of influences) {
    const { label, kind, visibility } = target;
    const parts = [label, kind, visibility, await describe(target), dependencies.map((each) => each.label)];
    digests.set(label, sha256(JSON.stringify(parts, asPlainData)));
    if (slice.isOver) await slice.next();
  }
  return digests;
}

/** For each target, a digest of itself and of all that influences it. The members of a cycle cover one another. */
export function transitiveDigests(
  influences: Influences,
  own: ReadonlyMap<Label, Digest>,
  seed: string,
): Map<Label, Digest> {
  const digests = new Map<Label, Digest>();
  const dependenciesOf = (target: Target): readonly Target[] => influences.get(target) ?? [];
  for (const members of components(influences.keys(), dependenciesOf)) {
    const below = members.flatMap(dependenciesOf).flatMap(({ label }) => digests.get(label) ?? []);
    const shared = sha256([seed, ...members.map(({ label }) => own.get(label)), ...below].sort().join());
    for (const { label } of members) digests.set(label, sha256(shared + label));
  }
  return digests;
}

/** What the lines of settings files say, without comments and blank lines. */
export function settingsDigest(files: FileSystem, path: string): Digest {
  const text = files.status(path).type === "file" ? new TextDecoder().decode(files.read(path)) : "";
  const lines = text.split("\n").map((line) => line.replace(/^([^"']*?)(^|\s)#.*/, "$1").trim());
  return sha256(lines.filter(Boolean).join("\n"));
}

function declarationOf({ rule, attributes, computed, outputs, defaults }: RuleTarget): unknown {
  const sorted = (values: ReadonlyMap<string, unknown> = new Map()): unknown =>
    [...values].filter(([name]) => rule.attributes.has(name)).sort(([left], [right]) => compareText(left, right));
  return [rule.name, sorted(attributes), sorted(computed), outputs, sorted(defaults.attributes), defaults.features];
}

function asPlainData(_: string, value: unknown): unknown {
  return value instanceof Map ? [...value] : value instanceof PackageId ? String(value) : value;
}

/** The state of a source file, or of every file in a source directory. */
function contentsOf(files: FileSystem, top: string): unknown[] {
  const states: unknown[] = [];
  const entered = new Set<string>();
  const pending = [""];
  for (const inner of pending) {
    const path = joinPath(top, inner);
    const { type, isExecutable = false } = files.status(path);
    states.push(type === "file" ? [inner, sha256(files.read(path)), isExecutable] : [inner, type]);
    if (type !== "directory" || entered.has(files.realPath(path))) continue;
    entered.add(files.realPath(path));
    const entries = files.list(path).filter((entry) => entry.name !== ".git" && !isOutputLink(path, entry));
    for (const name of entries.map((entry) => entry.name).sort()) pending.push(joinPath(inner, name));
  }
  return states;
}
