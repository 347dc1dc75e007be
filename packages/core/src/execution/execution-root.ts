import { mkdirSync, readdirSync, symlinkSync, unlinkSync } from "node:fs";
import { basename, dirname } from "node:path";
import { ensureDirectory, remove, statusOf, unlessRefused } from "../files/disk-operations.ts";
import { isOutputLink } from "../files/observation.ts";
import type { SpawnOutput } from "./executor.ts";
import { testlogsDirectory } from "./layout.ts";
import { LinkTree } from "./local/link-tree.ts";
import { linkText } from "./record/sighting.ts";

const OUTPUTS = "bazel-out";
const EXTERNAL = "external";

/** The directory in which actions run, where sources, external repositories and outputs meet. */
export class ExecutionRoot {
  readonly path: string;
  /** The workspace's directory. */
  readonly sources: string;
  /** The directory of each external repository, by canonical name. */
  readonly repositories: ReadonlyMap<string, string>;
  readonly #directories = new Set<string>(["."]);

  constructor(path: string, sources: string, repositories: ReadonlyMap<string, string>) {
    this.path = path;
    this.sources = sources;
    this.repositories = repositories;
  }

  /** The absolute path of a file, without passing through the root's links. */
  locate(path: string): string {
    if (path.startsWith("/")) return path;
    if (isOutputPath(path)) return `${this.path}/${path}`;
    if (path.startsWith(`${EXTERNAL}/`)) {
      const name = path.split("/", 2)[1] as string;
      const directory = this.repositories.get(name);
      if (directory) return directory + path.slice(EXTERNAL.length + 1 + name.length);
    }
    return path === "." ? this.sources : `${this.sources}/${path}`;
  }

  /** Links the sources and repositories in. Repositories that earlier builds used stay, for the sake of editors. */
  plant(): void {
    const tree = new LinkTree();
    const external = `${this.path}/${EXTERNAL}`;
    const namesIn = (directory: string): string[] => (statusOf(directory)?.isDirectory() ? readdirSync(directory) : []);
    tree.addDirectory(EXTERNAL);
    for (const name of namesIn(external)) tree.add(`${EXTERNAL}/${name}`, null);
    for (const name of namesIn(`${this.sources}/${EXTERNAL}`)) {
      const own = `${this.sources}/${EXTERNAL}/${name}`;
      // Editors' set-ups often link `external` back to here.
      if (linkText(`${this.sources}/${EXTERNAL}`) === undefined) tree.add(`${EXTERNAL}/${name}`, own);
    }
    for (const [name, directory] of this.repositories) tree.add(`${EXTERNAL}/${name}`, directory);
    for (const entry of readdirSync(this.sources, { withFileTypes: true })) {
      const { name } = entry;
      const isOurs = entry.isSymbolicLink() && isOutputLink(this.sources, { name, type: "symlink" });
      if (!isOurs) tree.add(name, `${this.sources}/${name}`);
    }
    tree.add(OUTPUTS, null);
    tree.write(this.path);
  }

  /** Makes a directory for outputs. A file or link that an earlier build left in the way is removed. */
  makeDirectory(path: string): void {
    if (this.#directories.has(path)) return;
    this.makeDirectory(dirname(path));
    ensureDirectory(`${this.path}/${path}`);
    this.#directories.add(path);
  }

  /** Removes what is at an output's path, and makes the directories that its action expects. */
  clear({ path, kind }: SpawnOutput): string {
    const absolute = `${this.path}/${path}`;
    this.makeDirectory(dirname(path));
    remove(absolute);
    if (kind === "directory") mkdirSync(absolute);
    return absolute;
  }

  /** Makes `bazel-bin` and its kin. Returns the names that could not be links. */
  linkOutputs(prefix: string, binDirectory: string): string[] {
    const testlogs = testlogsDirectory(binDirectory);
    this.makeDirectory(binDirectory);
    this.makeDirectory(testlogs);
    const links = new Map([
      // Globs know to pass over the link to the whole root only by its usual name.
      ...(prefix === "bazel-" ? [[prefix + basename(this.sources), ""] as const] : []),
      [`${prefix}bin`, `/${binDirectory}`],
      [`${prefix}genfiles`, `/${binDirectory}`],
      [`${prefix}testlogs`, `/${testlogs}`],
      [`${prefix}out`, `/${OUTPUTS}`],
      [OUTPUTS, `/${OUTPUTS}`],
    ]);
    const isLinked = ([name, suffix]: [string, string]): boolean | undefined =>
      unlessRefused(() => {
        const link = name.startsWith("/") ? name : `${this.sources}/${name}`;
        const present = linkText(link);
        if (present === this.path + suffix) return true;
        if (present !== undefined) unlinkSync(link);
        mkdirSync(dirname(link), { recursive: true });
        symlinkSync(this.path + suffix, link);
        return true;
      });
    return [...links].filter((link) => !isLinked(link)).map(([name]) => name);
  }

  /** Removes the links of the workspace that lead into this root. */
  unlinkOutputs(prefix: string): void {
    const names = ["bin", "genfiles", "testlogs", "out", basename(this.sources)];
    for (const name of names.flatMap((suffix) => [`bazel-${suffix}`, prefix + suffix])) {
      const link = name.startsWith("/") ? name : `${this.sources}/${name}`;
      if (linkText(link)?.startsWith(this.path)) unlinkSync(link);
    }
  }
}

/** Whether a path from the execution root is that of something built. */
export function isOutputPath(path: string): boolean {
  return path.startsWith(`${OUTPUTS}/`);
}
