import { mkdirSync, realpathSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { BuildError } from "../../diagnostic/diagnostic.ts";
import { remove, statusOf } from "../../files/disk-operations.ts";
import { isWithin } from "../../files/file-system.ts";
import type { Graph } from "../../graph/node-kind.ts";
import type { Label } from "../../label/label.ts";
import { setupOf, workspaceFlag } from "../setup.ts";
import {
  type FetchInput,
  fetchEnvironment,
  labelSubject,
  locateInput,
  lookAt,
  type PathAspect,
  type Variables,
} from "./inputs.ts";
import type { ProgramOptions, ProgramResult } from "./program.ts";
import type { RepositoryDeclaration } from "./repository-rule.ts";
import type { RepositoryTools } from "./tools.ts";

/** The downloads, archives and registries of a workspace, which some pack must provide. */
export function repositoryToolsOf(graph: Graph): RepositoryTools {
  const tools = setupOf(graph).catalogue.repositoryTools;
  if (tools) return tools;
  throw new BuildError("unsupported", "no rule pack of this workspace provides downloads, archives and registries", {
    hint: "add repoRules() from @buildgraph/rules-repo",
  });
}

/** What a repository rule works with. A relative path starts at the repository's directory. */
export class RepositoryContext<Values = Readonly<Record<string, unknown>>> {
  /** The canonical name. */
  readonly name: string;
  /** The name as it was written. */
  readonly originalName: string;
  readonly attr: Values;
  readonly directory: string;
  readonly graph: Graph;
  readonly #inputs = new Map<string, FetchInput>();
  #launcher: readonly string[] | undefined;

  constructor(graph: Graph, { name, originalName, attributes }: RepositoryDeclaration, directory: string) {
    this.name = name;
    this.originalName = originalName;
    this.attr = attributes as Values;
    this.directory = directory;
    this.graph = graph;
  }

  get workspaceRoot(): string {
    return setupOf(this.graph).root;
  }

  get tools(): RepositoryTools {
    return repositoryToolsOf(this.graph);
  }

  /** Every variable. A change to one fetches the repository again only if `variable` was asked for it. */
  get environment(): Variables {
    return fetchEnvironment(this.graph);
  }

  /** What the fetch has come to depend on so far. */
  get inputs(): readonly FetchInput[] {
    return [...this.#inputs.values()];
  }

  /** A variable, a change to which fetches the repository again. */
  variable(name: string): string | undefined {
    return this.#note(["variable", name, lookAt(this.graph, "variable", name)]) ?? undefined;
  }

  /** Has the repository fetched again when something outside it changes. */
  watch(path: string, aspect: PathAspect = "contents"): void {
    const absolute = this.path(path);
    if (!isWithin(absolute, this.directory)) this.#note([aspect, absolute, lookAt(this.graph, aspect, absolute)]);
  }

  /** The path of a source file, which is watched. Its repository is fetched if need be. */
  async locate(label: Label): Promise<string> {
    const path = await locateInput(this.graph, label);
    this.#note(["label", labelSubject(label), path]);
    this.watch(path);
    return path;
  }

  progress(message: string): void {
    setupOf(this.graph).emit({ type: "repository-progress", repository: this.name, message });
  }

  /** Fails under `--nofetch`. `what` is the work that could touch the network, as in "cloning it". */
  requireNetwork(what: string): void {
    if (workspaceFlag(this.graph, "fetch")) return;
    throw new BuildError("fetch-disabled", `--nofetch forbids ${what}`, { hint: "run 'buildgraph fetch' first" });
  }

  /** An absolute path. */
  path(path: string): string {
    if (path.includes("\0")) throw new BuildError("fetch-failed", "a path may not hold a NUL character");
    return resolve(this.directory, path);
  }

  /** The absolute form of a path to be written, which must lie in the repository, with its parent made. */
  output(path: string): string {
    const absolute = this.path(path);
    if (absolute === this.directory) return absolute;
    let existing = dirname(absolute);
    while (!statusOf(existing)) existing = dirname(existing);
    // A link may lead to a user's own files.
    if (!isWithin(absolute, this.directory) || !isWithin(realpathSync(existing), realpathSync(this.#root()))) {
      throw new BuildError("fetch-failed", `cannot write outside the repository's directory: ${path}`);
    }
    mkdirSync(dirname(absolute), { recursive: true });
    return absolute;
  }

  /** As `output`, for a directory to be written into, which is made. */
  outputDirectory(path: string): string {
    return dirname(this.output(`${this.path(path)}/entry`));
  }

  /** Writes a file, in place of any file or link there. */
  write(path: string, content: string | Uint8Array, executable = false): void {
    const absolute = this.output(path);
    if (!statusOf(absolute, false)?.isDirectory()) remove(absolute);
    writeFileSync(absolute, content, { mode: executable ? 0o755 : 0o644 });
  }

  /** Makes a symbolic link at `path`. */
  link(target: string, path: string): void {
    const absolute = this.output(path);
    // The whole repository may be a link, while it is empty.
    if (absolute === this.directory) remove(absolute);
    symlinkSync(this.path(target), absolute);
  }

  rename(from: string, to: string): void {
    renameSync(this.output(from), this.output(to));
  }

  /** Removes a file or directory of the repository, and says whether there was one. */
  delete(path: string): boolean {
    if (!statusOf(this.path(path), false)) return false;
    const absolute = this.output(path);
    remove(absolute);
    if (absolute === this.directory) mkdirSync(absolute);
    return true;
  }

  /** Runs a program to its end. Its failure is a result, not an error. Under `--nofetch` it has no network. */
  async execute(argv: readonly string[], options: ProgramOptions = {}): Promise<ProgramResult> {
    const { offlineLauncher, runCaptured } = await import("./program.ts");
    const directory = this.path(options.directory ?? "");
    if (isWithin(directory, this.directory)) mkdirSync(directory, { recursive: true });
    const environment = { ...this.environment, ...options.environment };
    const { graph } = this;
    const isOffline = !workspaceFlag(graph, "fetch");
    if (isOffline) this.#launcher ??= await offlineLauncher(this.environment, graph.signal);
    if (!this.#launcher && !options.isLocal)
      this.requireNetwork("running programs, unless bubblewrap is there to keep them offline");
    const result = await runCaptured(
      [...(this.#launcher ?? []), ...argv],
      { ...options, directory, environment },
      graph.signal,
    );
    // The rule may go on without what the network would have given, and that must not outlast the flag.
    if (isOffline && result.exitCode !== 0) this.#note(["flag", "fetch", lookAt(graph, "flag", "fetch")]);
    return result;
  }

  #root(): string {
    if (!statusOf(this.directory, false)?.isSymbolicLink()) return this.directory;
    throw new BuildError("fetch-failed", "cannot write into a repository whose directory is a link");
  }

  #note(input: FetchInput): string | null {
    this.#inputs.set(`${input[0]} ${input[1]}`, input);
    return input[2];
  }
}
