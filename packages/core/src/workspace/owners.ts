import { basename, dirname, join, relative, resolve } from "node:path";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { isWithin } from "../files/file-system.ts";
import { joinPath, Label, PackageId } from "../label/label.ts";
import { sourceTreeOf } from "../loading/package-node.ts";
import type { SourceTree } from "../loading/source-tree.ts";
import type { RuleTarget, Target } from "../loading/target.ts";
import { pathOfLabel } from "../query/affected.ts";
import { DeclaredUniverse } from "../query/declared-universe.ts";
import type { RequestOptions } from "./options.ts";
import { queryHost } from "./query.ts";
import type { Request } from "./request.ts";

export function owners(
  request: Request,
  files: readonly string[],
  options: RequestOptions,
): Promise<Map<string, RuleTarget[]>> {
  const paths = absolutePaths(request, files, options);
  return request.inGraph(async (graph) => {
    const universe = new DeclaredUniverse(await queryHost(request, graph, {}));
    const tree = await sourceTreeOf(graph, "");
    const found = new Map<string, RuleTarget[]>();
    for (const [index, path] of paths.entries()) {
      const file = files[index] as string;
      if (!isWithin(path, tree.root))
        universe.host.fail(new BuildError("no-such-file", `${file} is outside the workspace`));
      else found.set(file, await ownersOf(universe, tree, relative(tree.root, path)));
    }
    return found;
  });
}

async function ownersOf(universe: DeclaredUniverse, tree: SourceTree, path: string): Promise<RuleTarget[]> {
  let directory = path;
  do directory = directory.slice(0, Math.max(0, directory.lastIndexOf("/")));
  while (directory !== "" && !tree.isPackage(directory));
  if (!tree.isPackage(directory)) return [];
  const siblings = await universe.expand(`${PackageId.of("", directory)}:*`);
  // A source directory holds the file, and an output of the same name does not.
  const holders = siblings.filter(
    ({ kind, label }) => kind === "source" && isWithin(`/${path}`, `/${pathOfLabel(label)}`),
  );
  const labels = new Set(holders.map(({ label }) => label));
  const usersAmong = (targets: readonly Target[]): RuleTarget[] =>
    targets
      .filter((target) => target.kind === "rule")
      .filter((target) => universe.edgesOf(target).some((label) => labels.has(label)))
      .sort((left, right) => Label.compare(left.label, right.label));
  const near = usersAmong(siblings);
  const isExported = holders.some((target) => target.kind === "source" && target.exported);
  return near.length === 0 && isExported ? usersAmong(await universe.expand("//...")) : near;
}

/** Paths as a caller gave them, made absolute with the links in their directories resolved. They need not exist. */
export function absolutePaths(
  { state }: Request,
  files: readonly string[],
  { directory = "" }: RequestOptions,
): string[] {
  if (!Array.isArray(files)) throw new TypeError("files must be an array of paths");
  const { root } = state.setup;
  const { fileSystem } = state.observer.surroundings;
  const real = (path: string): string =>
    fileSystem.status(path).type === "directory"
      ? fileSystem.realPath(path)
      : join(real(dirname(path)), basename(path));
  return files.map((file) => {
    const path = file.startsWith("//")
      ? joinPath(root, pathOfLabel(Label.parse(file)))
      : resolve(root, directory, file);
    return isWithin(path, root) ? path : real(path);
  });
}
