import { posix } from "node:path";
import { Artifact, type Depset, depset, Runfiles, type SymlinkEntry } from "@buildgraph/core";
import { fail, type HostType, isStruct, type Thread, type Value, wrongType } from "../../index.ts";
import { type Converter, depsetOf, dictOf, instance, listOf, methods, text } from "../arguments.ts";

export const file: Converter<Artifact> = instance(Artifact, "File");

/** A directory that files are rooted in, such as `ctx.bin_dir`. */
export class Root {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }
}

export const ROOT_TYPE: HostType<Root> = {
  name: "root",
  fields: { path: (self) => self.path },
  repr: ({ path }) => (path === "" ? "<source root>" : "<derived root>"),
  equals: (a, b) => a.path === b.path,
  hash: ({ path }, key) => `root${key(path)}`,
};

export const FILE_TYPE: HostType<Artifact> = {
  name: "File",
  fields: {
    basename: (self) => self.basename,
    dirname: (self) => self.dirname,
    extension: (self) => self.extension,
    is_directory: (self) => self.kind === "directory",
    is_source: (self) => self.isSource,
    is_symlink: (self) => self.kind === "symlink",
    owner: (self) => self.owner,
    path: (self) => self.path,
    root: (self) => new Root(self.root),
    short_path: (self) => self.shortPath,
    tree_relative_path: ({ path, parent }) =>
      parent ? path.slice(parent.path.length + 1) : fail("only a file in a built directory has a tree_relative_path"),
  },
  repr: (self) => `<${self.isSource ? "source" : "generated"} file ${self.rootRelativePath}>`,
  compare: (a, b) => (a.path < b.path ? -1 : a.path > b.path ? 1 : 0),
};

const runfiles = instance(Runfiles, "runfiles");

export const RUNFILES_TYPE: HostType<Runfiles> = {
  name: "runfiles",
  fields: {
    empty_filenames: (self) => self.emptyFiles,
    files: (self) => self.files,
    root_symlinks: (self) => self.rootSymlinks,
    symlinks: (self) => self.symlinks,
  },
  methods: methods<Runfiles>({
    "merge(other, /)": (self, args) => Runfiles.merge([self, args.required("other", runfiles)]),
    "merge_all(other, /)": (self, args) => Runfiles.merge([self, ...args.required("other", listOf(runfiles))]),
  }),
};

function symlinkEntry(thread: Thread, value: Value, what: string): SymlinkEntry {
  const isEntry = isStruct(value) && typeof value.path === "string" && value.target_file instanceof Artifact;
  if (!isEntry) return wrongType(thread, value, what, "SymlinkEntry");
  return value as unknown as SymlinkEntry;
}

const filesByPath = dictOf(text, file);
const symlinkEntries = depsetOf(symlinkEntry);
const IRREGULAR = /(^|\/)\.{0,2}(\/|$)/;

/** Files by their paths from a directory of the runfiles tree, or the `symlinks` of other runfiles. */
function symlinksFrom(directory: string): Converter<Depset<SymlinkEntry>> {
  const normalized = (path: string, what: string): string => {
    const fromTop = posix.join(directory, path, ".");
    if (path.startsWith("/") || fromTop === directory || /^\.\.?(\/|$)/.test(fromTop))
      fail(`the path '${path}' in ${what} must be relative, and name a file within the runfiles`);
    return posix.join(path, ".");
  };
  return (thread, value, what) => {
    if (!(value instanceof Map)) return symlinkEntries(thread, value, what);
    return depset(
      Array.from(filesByPath(thread, value, what), ([path, target_file]) => ({
        path: IRREGULAR.test(path) ? normalized(path, what) : path,
        target_file,
      })),
    );
  };
}

/** These start in the workspace's directory, so `..` leads to those of other repositories. */
export const symlinks: Converter<Depset<SymlinkEntry>> = symlinksFrom("workspace");
export const rootSymlinks: Converter<Depset<SymlinkEntry>> = symlinksFrom(".");
