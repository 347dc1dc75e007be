import type { SpawnOutput } from "./executor.ts";
import { type FileEntry, fingerprintOf } from "./file-state.ts";
import { type Facts, type Pairs, sortedPairs } from "./record/facts.ts";
import type { Claim } from "./record/freshness.ts";
import { idOf } from "./reporter.ts";
import type { Services } from "./services.ts";
import type { Task } from "./task.ts";

/** What decides whether a task must run. Inputs that it may turn out not to read count here by path alone. */
export function claimOf(services: Services, task: Task): Claim {
  const { files } = services;
  const { sets } = services.freshness;
  const inputs = [
    task.unusedInputsList ? sets.ofPaths(files.outline(task.inputs)) : sets.ofContents(files.resolve(task.inputs)),
  ];
  if (task.depfile) inputs.push(sets.ofPaths(files.resolve(task.depfile.candidates)));
  const outputs: readonly SpawnOutput[] = task.log ? [...task.outputs, { path: task.log, kind: "file" }] : task.outputs;
  const facts: Facts = {
    argv: task.argv,
    env: sortedPairs(task.env),
    paramFiles: (task.paramFiles ?? []).map(({ path, content }) => [path, content]),
    settings: settingsOf(task),
    outputs: outputs.map(({ path, kind }) => [path, kind]),
    tools: hostToolsOf(services, task).map(({ path, state }) => [path, fingerprintOf(state)]),
    inputs,
    read: [],
  };
  return { id: idOf(task), outputs, facts };
}

export function hostToolsOf({ files }: Services, { hostTools = [] }: Task): FileEntry[] {
  return hostTools.flatMap((path) => files.find(path) ?? []);
}

function settingsOf({ execProperties, timeoutSeconds, scratchVariable, depfile, unusedInputsList }: Task): Pairs {
  const settings = sortedPairs(execProperties).map(([name, value]): Pairs[0] => [`execution property ${name}`, value]);
  if (timeoutSeconds !== undefined) settings.push(["timeout", String(timeoutSeconds)]);
  if (scratchVariable !== undefined) settings.push(["scratch variable", scratchVariable]);
  if (depfile) settings.push(["depfile", depfile.file.path]);
  if (unusedInputsList) settings.push(["list of unused inputs", unusedInputsList.path]);
  return settings;
}
