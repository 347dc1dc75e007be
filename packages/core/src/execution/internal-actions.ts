/** The actions that need no program. */
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import type { SymlinkAction, TemplateAction, WriteAction } from "../analysis/action.ts";
import type { Artifact } from "../analysis/artifact.ts";
import { contentOf } from "../analysis/command-line.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { sha256 } from "../files/digest.ts";
import type { MaybePromise } from "../graph/node-kind.ts";
import type { BuildFiles } from "./build-files.ts";
import type { SpawnOutput } from "./executor.ts";
import type { Facts, Pairs } from "./record/facts.ts";
import type { Claim } from "./record/freshness.ts";
import type { Turn } from "./scheduler.ts";
import type { Services } from "./services.ts";
import { type Work, workOf } from "./task.ts";

interface Recipe {
  readonly settings: Pairs;
  write(path: string): void;
}

export function runInternalAction(
  services: Services,
  action: WriteAction | TemplateAction | SymlinkAction,
  turn: Turn,
): MaybePromise<void> {
  const { files, freshness, reporter } = services;
  const work = workOf(action);
  const { outputs } = work;
  const inputs = [freshness.sets.ofContents(files.resolve(action.inputs))];
  const recipe = recipeOf(action, files);
  const { settings } = recipe;
  const kinds = outputs.map(({ path, kind }) => [path, kind] as const);
  const facts: Facts = { argv: [], env: [], paramFiles: [], settings, outputs: kinds, tools: [], inputs, read: [] };
  const claim = { id: outputs[0]?.path as string, outputs, facts };
  return freshness.confirm(claim) ? reporter.upToDate() : perform(services, work, claim, recipe, turn);
}

async function perform(services: Services, work: Work, claim: Claim, recipe: Recipe, turn: Turn): Promise<void> {
  const { files, freshness, reporter, deferred } = services;
  const inputs = files.resolve(work.inputs).toArray();
  if (!deferred.isEmpty) await deferred.fetch(inputs);
  const finish = reporter.start(work, turn, () => freshness.explain(claim));
  let status: "succeeded" | "failed" = "failed";
  try {
    const output = work.outputs[0] as SpawnOutput;
    freshness.forget(claim.id);
    const path = files.root.clear({ path: output.path, kind: "file" });
    recipe.write(path);
    const state = output.kind === "symlink" ? files.reader.readLink(path) : await files.reader.seal(path);
    if (!state) throw new BuildError("missing-output", `'${output.path}' leads nowhere`);
    const entry = { path: output.path, state };
    files.publish(entry);
    if (inputs.every((input) => files.reader.isUnchanged(files.root.locate(input.path), input.state))) {
      freshness.remember(claim, { outputs: [entry] }, 0);
    }
    status = "succeeded";
  } finally {
    finish({ status, runner: "internal" });
  }
}

function recipeOf(action: WriteAction | TemplateAction | SymlinkAction, files: BuildFiles): Recipe {
  switch (action.type) {
    case "write": {
      const text = contentOf(action, files.expand);
      return { settings: [["text to write", sha256(text)]], write: (path) => writeFileSync(path, text) };
    }
    case "template":
      return {
        settings: action.substitutions.map(([key, value]) => [`substitution of ${key}`, value]),
        write: (path) => writeFileSync(path, expandTemplate(files.root.locate(action.template.path), action)),
      };
    case "symlink": {
      const { target } = action;
      if (action.executable && typeof target !== "string") checkExecutable(target, files);
      const text = typeof target === "string" ? target : files.root.locate(target.path);
      return { settings: [["link's target", text]], write: (path) => symlinkSync(text, path) };
    }
  }
}

/** Works on bytes, so that a template in any encoding is otherwise unchanged. */
function expandTemplate(template: string, { substitutions }: TemplateAction): Buffer {
  const asBytes = (text: string): string => Buffer.from(text).toString("latin1");
  let text = readFileSync(template, "latin1");
  for (const [key, value] of substitutions) if (key !== "") text = text.split(asBytes(key)).join(asBytes(value));
  return Buffer.from(text, "latin1");
}

function checkExecutable(target: Artifact, files: BuildFiles): void {
  const { state } = files.require(target);
  if (state.type !== "file" || !state.executable) {
    throw new BuildError("not-executable", `the file '${target.path}' is not executable`, {
      hint: `chmod +x ${target.path}`,
    });
  }
}
