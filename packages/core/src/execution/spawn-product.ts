import { readFileSync } from "node:fs";
import type { Depset } from "../depset/depset.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import type { BuildFiles } from "./build-files.ts";
import { sealedState } from "./deferred-outputs.ts";
import { actionPathOf, parseDepfile } from "./depfile.ts";
import type { SpawnOutput } from "./executor.ts";
import { enclosing, type FileEntry, type FileState } from "./file-state.ts";
import type { Product } from "./record/freshness.ts";
import { linkText } from "./record/sighting.ts";
import { idOf } from "./reporter.ts";
import type { Services } from "./services.ts";
import type { Task } from "./task.ts";

export interface SpawnProduct extends Product {
  /** An input that changed during the run, so that nobody can say which of its contents the outputs come from. */
  readonly movedInput: string | undefined;
}

/** Checks and reads what a successful spawn left. `remote` are the outputs that its executor did not write. */
export async function inspectProduct(
  { files, deferred }: Services,
  task: Task,
  inputs: Depset<FileEntry>,
  remote: readonly FileEntry[],
): Promise<SpawnProduct> {
  const { root, reader } = files;
  const neededHere = [task.depfile?.file.path, task.unusedInputsList?.path];
  const left = new Map<string, FileState>();
  for (const { path, state } of remote) {
    const sealed = neededHere.includes(path) ? undefined : sealedState(state);
    if (sealed) left.set(path, sealed);
  }
  const wanted = remote.filter(({ path }) => !left.has(path));
  if (wanted.length > 0) await deferred.write(wanted, [idOf(task)]);

  const outputs: FileEntry[] = [];
  for (const output of task.outputs) {
    const { path, kind } = output;
    const absolute = root.locate(path);
    if (left.has(path)) root.clear({ path, kind: "file" });
    const state = left.get(path) ?? (kind === "symlink" ? reader.readLink(absolute) : await reader.seal(absolute));
    checkOutput(output, state, absolute);
    if (state) outputs.push({ path, state });
  }

  const all = inputs.toArray();
  const read = filesRead(task, all, files);
  const hostFiles = [...(task.hostTools ?? []), ...(read ?? []).filter((path) => path.startsWith("/"))];
  const moved = [
    ...all.flatMap((input) => files.origins(input)),
    ...hostFiles.flatMap((path) => files.find(path) ?? []),
  ].find(({ path, state }) => !deferred.covers(path) && !reader.isUnchanged(root.locate(path), state));
  const stillRemote = left.size > 0 ? outputs.filter(({ path }) => left.has(path)) : undefined;
  return { outputs, read, deferred: stillRemote, movedInput: moved?.path };
}

function checkOutput({ path, kind, optional }: SpawnOutput, state: FileState | undefined, absolute: string): void {
  if (state ? state.type === kind || (kind === "file" && state.type === "directory") : optional) return;
  const target = linkText(absolute);
  const fault = state
    ? `is not a ${kind}`
    : target !== undefined
      ? `is a dangling symbolic link to '${target}'`
      : kind === "symlink"
        ? "was not created as a symbolic link"
        : "was not created";
  throw new BuildError("missing-output", `the declared output '${path}' ${fault}`);
}

/** The inputs whose contents count from now on, for a task that says. */
function filesRead(
  { depfile, unusedInputsList, label }: Task,
  inputs: readonly FileEntry[],
  files: BuildFiles,
): string[] | undefined {
  if (!depfile && !unusedInputsList) return undefined;
  const textOf = (path: string): string => readFileSync(files.root.locate(path), "utf8");
  const declared = new Map(inputs.map(({ path }) => [path, path]));
  const read = new Set<string>();
  if (unusedInputsList) {
    const unused = new Set(textOf(unusedInputsList.path).split(/\r?\n/));
    for (const path of declared.keys()) if (!unused.has(path)) read.add(path);
  }
  const undeclared: string[] = [];
  for (const path of depfile ? parseDepfile(textOf(depfile.file.path)).map(actionPathOf) : []) {
    const input = path.startsWith("/") ? path : (enclosing(declared, path) ?? declared.get("."));
    if (input === undefined) undeclared.push(`\n  '${path}'`);
    else read.add(input);
  }
  if (undeclared.length > 0) {
    throw new BuildError("undeclared-input", `undeclared inclusion(s) in rule '${label}':${undeclared.join("")}`, {
      hint: "list each file in srcs or hdrs, or depend on the library that has it",
    });
  }
  return [...read];
}
