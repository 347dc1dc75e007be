import { basename, dirname, join, relative } from "node:path";
import type { Digest } from "../files/digest.ts";
import { type FileSystem, isWithin } from "../files/file-system.ts";
import { GitTree } from "../files/git-tree.ts";
import { overlayFileSystem } from "../files/memory.ts";
import { stillHolds } from "../files/observation.ts";
import { revisionFileSystem } from "../files/revision.ts";
import type { Graph } from "../graph/node-kind.ts";
import { Label, type PackageId } from "../label/label.ts";
import { repositoryDirectoryNode } from "../loading/repository.ts";
import type { Target } from "../loading/target.ts";
import {
  type AffectedTarget,
  type ChangeOf,
  PathSet,
  packageFiles,
  pathOfLabel,
  restsOnSetup,
  spreadChanges,
} from "../query/affected.ts";
import { settingsDigest } from "../query/target-hashes.ts";
import type { AffectedOptions, Change } from "./affected-result.ts";
import { absolutePaths } from "./owners.ts";
import { Request } from "./request.ts";
import { WorkspaceState } from "./state.ts";
import { type Survey, settingsFilesOf, survey } from "./survey.ts";

/** Says what has changed among the targets of a survey of the workspace as it is. */
type Comparison = (now: Survey, graph: Graph) => Promise<ChangeOf>;

export async function affected(request: Request, change: Change, options: AffectedOptions): Promise<AffectedTarget[]> {
  if (typeof change !== "object" || "files" in change === "base" in change)
    throw new TypeError("affected takes { files } or { base }");
  const compare = await ("base" in change
    ? sinceRevision(request, change.base, options)
    : amongFiles(request, absolutePaths(request, change.files, options), options));
  return request.inGraph(async (graph) => {
    const now = await survey(request, graph, options.patterns ?? ["//..."]);
    return (await spreadChanges(now.influences, await compare(now, graph)))
      .filter(({ target }) => now.roots.has(target) && (target.rule.test || !options.testsOnly))
      .sort((left, right) => Label.compare(left.target.label, right.target.label));
  });
}

async function sinceRevision(request: Request, revision: string, options: AffectedOptions): Promise<Comparison> {
  const { setup, observer } = request.state;
  const { fileSystem, environment } = observer.surroundings;
  const { root, outputBase, cacheDirectory } = setup;
  const past = revisionFileSystem(new GitTree(root, revision, environment), [outputBase, cacheDirectory]);
  const before = await surveyElsewhere(request, past, options, (then) => then.ownDigests());
  const settings = settingsFilesOf(request, options).find(
    (path) => settingsDigest(past, path) !== settingsDigest(fileSystem, path),
  );
  return async (now) => {
    const after = await now.ownDigests();
    // Fetching reads patches and the like from the disk, so the revision's repositories were made with today's.
    const fetched = observer
      .observations()
      .filter(({ kind, subject }) => kind === "digest" && isSource(request, subject) && !subject.endsWith(".bzl"))
      .find((observation) => !stillHolds({ ...observation }, { fileSystem: past, environment }))?.subject;
    return (target) =>
      difference(target, before, after) ??
      setupChange(root, settings ?? (target.label.repository === "" ? undefined : fetched));
  };
}

function difference(
  { label, kind }: Target,
  before: ReadonlyMap<Label, Digest> | undefined,
  after: ReadonlyMap<Label, Digest>,
): ReturnType<ChangeOf> {
  if (!before?.has(label)) return { kind: "added" };
  if (before.get(label) === after.get(label)) return undefined;
  return { kind: kind === "source" ? "contents" : "declaration" };
}

async function amongFiles(request: Request, paths: readonly string[], options: AffectedOptions): Promise<Comparison> {
  const { setup, observer } = request.state;
  const { root, loader } = setup;
  const { fileSystem } = observer.surroundings;
  const gone = paths.filter((path) => fileSystem.status(path).type === "missing");
  const isBuildFile = (path: string): boolean => loader.buildFileNames.includes(basename(path));
  // The files of a package that is gone now belong to the one around it.
  const changed = new PathSet([...paths, ...gone.filter(isBuildFile).map(dirname)]);
  const formerUsers = await usersOfDeleted(
    request,
    gone.filter((path) => !isBuildFile(path)),
    options,
  );
  const settings = settingsFilesOf(request, options).find((path) => changed.touches(path));
  return async ({ universe, influences }, graph) => {
    const directories = await repositoryDirectories(request, graph, [...influences.keys()]);
    const pathOf = (label: Label): string => join(directories.get(label.repository) ?? "/-", pathOfLabel(label));
    const packages = new Map(Array.from(influences.keys(), (target) => [target.label.packageId, target]));
    const files = new Map(Array.from(packages, ([id, target]) => [id, packageFiles(universe, target).map(pathOf)]));
    const edits = new Map<PackageId, string | undefined>(
      Array.from(files, ([id, own]) => [id, own.find((path) => changed.touches(path))]),
    );
    const known = new Set([...files.values()].flat());
    // Whatever else loading read has set up the workspace: MODULE.bazel, what it loads, a patch.
    const setUp = observer
      .observations()
      .filter(({ kind, subject }) => (kind === "contents" || kind === "digest") && isSource(request, subject))
      .map(({ kind, subject }) => ({
        subject,
        isLoaded: kind === "contents" && (known.has(subject) || isBuildFile(subject)),
      }))
      .find(({ subject, isLoaded }) => !isLoaded && changed.touches(subject))?.subject;
    return (target) => {
      const { kind, label } = target;
      const edit = edits.get(label.packageId);
      if (kind === "source" && changed.touches(pathOf(label))) return { kind: "contents" };
      if (kind !== "source" && edit) return { kind: "package", file: relative(root, edit) };
      const lost = formerUsers.get(label)?.find((file) => !influences.get(target)?.some((each) => each.label === file));
      if (lost) return { kind: "deleted", file: pathOfLabel(lost) };
      return setupChange(root, settings ?? (restsOnSetup(target) ? setUp : undefined));
    };
  };
}

/** The deleted files that each target used. No glob finds one, so the workspace is loaded again with such files put back. */
async function usersOfDeleted(
  request: Request,
  paths: readonly string[],
  options: AffectedOptions,
): Promise<Map<Label, Label[]>> {
  const restored = overlayFileSystem(request.state.observer.surroundings.fileSystem);
  const files = paths.filter((path) => isSource(request, path) && !/\.bzl$|\/(WORKSPACE|MODULE)[^/]*$/.test(path));
  if (files.length === 0) return new Map();
  for (const path of files) restored.write(path, "");
  const deleted = new Set(files.map((path) => relative(request.state.setup.root, path)));
  const isDeleted = ({ kind, label }: Target): boolean => kind === "source" && deleted.has(pathOfLabel(label));
  const users = await surveyElsewhere(request, restored, options, async ({ influences }) =>
    Array.from(influences, ([{ label }, used]) => [label, used.filter(isDeleted).map((file) => file.label)] as const),
  );
  return new Map(users);
}

/** Surveys the workspace as another file system has it, as far as that can be loaded. */
async function surveyElsewhere<T>(
  request: Request,
  fileSystem: FileSystem,
  { patterns = ["//..."], flags, directory }: AffectedOptions,
  read: (survey: Survey) => Promise<T>,
): Promise<T | undefined> {
  const { options, setup } = request.state;
  if (fileSystem.status(setup.root).type !== "directory") return undefined;
  // It has outputs of its own, so that it replaces no repository that builds use.
  const outputBase = join(setup.outputBase, "base");
  const state = new WorkspaceState({ ...options, root: setup.root, fileSystem, outputBase, onEvent: undefined });
  const given = { signal: request.signal, directory, flags: { ...flags, keep_going: true } };
  try {
    const result = await Request.run<{ value?: T }>(state, given, {}, async (inner) => ({
      value: await inner.inGraph(async (graph) => read(await survey(inner, graph, patterns))),
    }));
    return result.value;
  } finally {
    await state.evaluator.idle();
  }
}

/** Where the repositories of some targets really are, which for a local one may be within the workspace. */
async function repositoryDirectories(
  { state: { setup, observer } }: Request,
  graph: Graph,
  targets: readonly Target[],
): Promise<Map<string, string>> {
  const all = new Set(targets.map(({ label }) => label.repository));
  const names = [...all].filter((name) => !setup.catalogue.standIns.has(name));
  const directories = await graph.getAll(repositoryDirectoryNode, names);
  return new Map(
    names.map((name, index) => [name, observer.surroundings.fileSystem.realPath(directories[index] as string)]),
  );
}

function isSource({ state: { setup } }: Request, path: string): boolean {
  return isWithin(path, setup.root) && !isWithin(path, setup.outputBase) && !isWithin(path, setup.cacheDirectory);
}

function setupChange(root: string, path: string | undefined): ReturnType<ChangeOf> {
  return path === undefined ? undefined : { kind: "setup", file: relative(root, path) };
}
