import type { Action } from "../../analysis/action.ts";
import { Artifact } from "../../analysis/artifact.ts";
import { Runfiles, type SymlinkEntry } from "../../analysis/runfiles.ts";
import { Depset, depset } from "../../depset/depset.ts";
import { type Label, PackageId } from "../../label/label.ts";
import type { ExpandedSpawnAction } from "../task.ts";
import type { Base, Common, Details, EncodedPlan, Links, Settings } from "./encoded-plan.ts";
import type { Plan } from "./plan.ts";

export function decodePlan(encoded: EncodedPlan): Pick<Plan, "goals" | "locate"> {
  const value = <T>(place: number): T => encoded.values[place] as T;
  const labels = encoded.labels.map(([repository, directory, name]) => PackageId.of(repository, directory).label(name));
  const files: Artifact[] = [];
  const sets: Depset<Artifact>[] = [];
  const file = (place: number): Artifact => files[place] as Artifact;
  const set = (place: number): Depset<Artifact> => sets[place] as Depset<Artifact>;
  for (const [kind, root, path, owner, parent] of encoded.files) {
    files.push(new Artifact(kind, value(root), path, labels[owner] as Label, parent < 0 ? undefined : file(parent)));
  }
  for (const [order, direct, transitive] of encoded.sets)
    sets.push(Depset.merge(order, direct.map(file), transitive.map(set)));

  const links = (entries: Links): Depset<SymlinkEntry> =>
    depset(entries.map(([path, target]) => ({ path, target_file: file(target) })));
  const readers: { [Type in Action["type"]]: (base: Base, details: Details[Type]) => Action | ExpandedSpawnAction } = {
    spawn: (base, { argv, settings, paramFiles, depfile, unused }) =>
      Object.assign(base, value<Settings>(settings), {
        type: "spawn" as const,
        argv: argv.map(value<string>),
        paramFiles,
        depfile: depfile && { file: file(depfile[0]), candidates: set(depfile[1]) },
        unusedInputsList: unused === undefined ? undefined : file(unused),
      }),
    write: (base, details) => ({ ...base, ...details, type: "write" }),
    template: (base, details) => ({ ...base, ...details, type: "template", template: file(details.template) }),
    symlink: (base, { target, executable }) => ({
      ...base,
      type: "symlink",
      target: typeof target === "string" ? target : file(target),
      executable,
    }),
    runfiles: (base, details) => ({
      ...base,
      type: "runfiles",
      runfiles: new Runfiles({
        files: set(details.files),
        symlinks: links(details.symlinks),
        rootSymlinks: links(details.rootSymlinks),
        emptyFiles: depset(details.empty),
      }),
      workspaceName: details.name,
      repositoryMapping: value(details.mapping),
      legacyExternal: details.legacy,
    }),
  };
  for (const [label, common, progressMessage, inputs, outputs, details] of encoded.actions) {
    const { type, mnemonic, rule, configuration, isTool, aspect } = value<Common>(common);
    const base = {
      mnemonic,
      owner: { label: labels[label] as Label, rule, configuration, isTool, aspect },
      progressMessage: progressMessage ?? undefined,
      inputs: set(inputs),
      outputs: outputs.map(file),
    };
    const action = readers[type](base, details as never);
    for (const output of action.outputs) output.producer = action;
  }
  return {
    goals: encoded.goals.map(([label, wanted]) => ({ label: labels[label] as Label, files: set(wanted) })),
    locate: (label) => encoded.labels[labels.indexOf(label)]?.[3] ?? undefined,
  };
}
