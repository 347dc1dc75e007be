import {
  Artifact,
  type DefaultInfoFields,
  Depset,
  type FilesToRun,
  FilesToRunProvider,
  providerOf,
} from "@buildgraph/core";
import { fail, type Value, wrongType } from "../../index.ts";
import { anything, type Converter, depsetOf, listOf } from "../arguments.ts";
import { file } from "./file.ts";

const FILES = Symbol("files");

type WithFiles = FilesToRun & { readonly [FILES]?: Depset<Artifact> | null };

/** A target's `files_to_run`. Without an executable, as a `filegroup` is, it stands for the target's files. */
export function filesToRunOf({ files, files_to_run }: DefaultInfoFields): WithFiles {
  return files_to_run.executable ? files_to_run : { ...files_to_run, [FILES]: files };
}

function isFilesToRun(value: Value): value is WithFiles {
  return providerOf(value) === FilesToRunProvider;
}

/** A `File`, or the `files_to_run` of a target. */
export const program: Converter<Artifact> = (thread, value, what) => {
  if (value instanceof Artifact) return value;
  if (!isFilesToRun(value)) return wrongType(thread, value, what, "File or FilesToRunProvider");
  return value.executable ?? fail(`for ${what}, got the files_to_run of a target that has no executable`);
};

const fileSet = depsetOf(file);
const items = listOf(anything);

/** The `tools` of an action: a depset of files, or a list of files, depsets and `files_to_run`. */
export const tools: Converter<readonly Artifact[] | Depset<Artifact>> = (thread, value, what) => {
  if (value instanceof Depset) return fileSet(thread, value, what);
  return items(thread, value, what).flatMap((tool) => {
    if (tool instanceof Depset) return fileSet(thread, tool, what).toArray();
    if (isFilesToRun(tool)) return tool.executable ?? tool[FILES]?.toArray() ?? [];
    return program(thread, tool, `an element of ${what}`);
  });
};
