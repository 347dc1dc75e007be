/**
 * Lets a new process skip loading and analysis. A stored graph is found by a key that covers the request and the
 * code that answered it, and holds for as long as every observation of that analysis does. Its three parts are
 * read one at a time, and a build stops at the first that is enough:
 *
 * 1. the summary: the observations, and what to tell the caller;
 * 2. the last success: how every input and output looked. If they look so still, there is nothing to do;
 * 3. the actions.
 */
import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync, utimesSync } from "node:fs";
import type { Diagnostic } from "../diagnostic/diagnostic.ts";
import { EXECUTION_FLAGS } from "../execution/flags.ts";
import { layoutOf } from "../execution/layout.ts";
import type { EncodedPlan } from "../execution/plan/encoded-plan.ts";
import { allLookTheSame, type PackedSightings, packSightings } from "../execution/record/packed-sightings.ts";
import type { Sighting } from "../execution/record/sighting.ts";
import { decodeLine, encodeLine } from "../execution/record/stored-format.ts";
import { codeVersion } from "../files/code-version.ts";
import { sha256 } from "../files/digest.ts";
import { remove, statusOf, unlessRefused, writeAtomically } from "../files/disk-operations.ts";
import { type Observation, type Surroundings, stillHolds } from "../files/observation.ts";
import { TimeSlice } from "../graph/time-slice.ts";
import type { BuildOptions } from "./build-result.ts";
import type { BuildPlan } from "./plan-build.ts";
import type { Request } from "./request.ts";
import { isCommandLineUses } from "./top-level-configuration.ts";

/** How many requests of a workspace have their graphs kept. */
const KEPT_GRAPHS = 16;

/** What an analysis rested on, and what it had to say. */
export interface Provenance {
  readonly observations: readonly Observation[];
  readonly warnings: readonly Diagnostic[];
}

interface Summary extends Provenance, Pick<BuildPlan, "targets" | "skipped" | "binDirectory"> {
  /** Ties the other parts to this one, since they are replaced one by one. */
  readonly id: string;
  readonly repositories: readonly (readonly [string, string])[];
}

interface Success {
  readonly actions: number;
  readonly sightings: PackedSightings;
}

interface Parts {
  summary: Summary;
  success: readonly [id: string, Success];
  actions: readonly [id: string, EncodedPlan];
}

/** The stored graph of one request. Failing to read or write it only costs time. */
export class StoredGraph {
  readonly key: string;
  readonly #request: Request;
  readonly #store: string;
  #summary: Summary | undefined;

  private constructor(request: Request, key: string) {
    this.key = key;
    this.#request = request;
    this.#store = `${layoutOf(request.state.setup.outputBase).records}/graphs`;
  }

  /** Nothing if some code that takes part cannot say when it has changed. */
  static for(request: Request, patterns: readonly string[], options: BuildOptions): StoredGraph | undefined {
    const { flags, state } = request;
    const { loader, rules = [] } = state.options;
    // A watch learns what to follow from the loading and execution that a stored graph would skip.
    if (state.monitor) return undefined;
    const versions = [loader, ...rules].map(({ version }) => version);
    if (!flags.bool("stored_graph") || options.aspects?.length || versions.includes(undefined)) return undefined;
    const own = codeVersion(new URL("../index.js", import.meta.url).href);
    if (own === undefined) return undefined;
    const code = [process.version, own, versions, rules.map(({ name }) => name)];
    const irrelevant = [EXECUTION_FLAGS, ...(state.options.executorPlugins ?? []).map((plugin) => plugin.flags ?? {})];
    const given = [...flags.definitions.keys()]
      .filter((name) => flags.has(name) && name !== "keep_going" && !irrelevant.some((group) => name in group))
      .map((name) => [name, flags.get(name)]);
    const settings = [...flags.buildSettings].map(([name, value]) => [name, value, isCommandLineUses(value)]);
    const { root, outputBase } = state.setup;
    const key = [code, root, outputBase, options.directory ?? "", patterns, given, settings];
    return new StoredGraph(request, sha256(JSON.stringify(key)));
  }

  /** All of the plan but its actions, and the warnings of its analysis, if that would come out the same now. */
  async open(): Promise<(Omit<BuildPlan, "goals" | "locate"> & Pick<Provenance, "warnings">) | undefined> {
    const summary = this.#read("summary");
    const { surroundings } = this.#request.state.observer;
    if (!summary || !(await allStillHold(summary.observations, surroundings))) return undefined;
    this.#summary = summary;
    unlessRefused(() => utimesSync(`${this.#store}/${this.key}`, new Date(), new Date()));
    return { ...summary, repositories: new Map(summary.repositories) };
  }

  /** The last success, if there is one. Whether it stands must be asked while holding the lock. */
  lastSuccess(): { readonly actions: number; stands(): Promise<boolean> } | undefined {
    const [id, success] = this.#read("success") ?? [];
    if (!success || id !== this.#summary?.id) return undefined;
    return { actions: success.actions, stands: () => allLookTheSame(success.sightings) };
  }

  async readActions(): Promise<Pick<BuildPlan, "goals" | "locate"> | undefined> {
    const [id, encoded] = this.#read("actions") ?? [];
    if (!encoded || id !== this.#summary?.id) return undefined;
    return (await import("../execution/plan/plan-decoder.ts")).decodePlan(encoded);
  }

  async save(plan: BuildPlan, provenance: Provenance): Promise<void> {
    const { targets, skipped, binDirectory, repositories } = plan;
    const id = randomUUID();
    const encoded = await (await import("../execution/plan/plan-encoder.ts")).encodePlan(plan);
    this.#summary = { id, ...provenance, targets, skipped, binDirectory, repositories: [...repositories] };
    if (encoded) this.#write("actions", [id, encoded]);
    this.#write("summary", this.#summary);
    unlessRefused(() => this.#dropOldest());
  }

  saveSuccess(actions: number, sightings: readonly Sighting[]): void {
    if (this.#summary) this.#write("success", [this.#summary.id, { actions, sightings: packSightings(sightings) }]);
  }

  #read<Part extends keyof Parts>(part: Part): Parts[Part] | undefined {
    return decodeLine(unlessRefused(() => readFileSync(`${this.#store}/${this.key}/${part}`)));
  }

  #write<Part extends keyof Parts>(part: Part, value: Parts[Part]): void {
    unlessRefused(() => writeAtomically(`${this.#store}/${this.key}/${part}`, encodeLine(value)));
  }

  #dropOldest(): void {
    const graphs = readdirSync(this.#store)
      .map((key) => ({ path: `${this.#store}/${key}`, used: statusOf(`${this.#store}/${key}`)?.mtimeMs ?? 0 }))
      .sort((left, right) => right.used - left.used);
    for (const { path } of graphs.slice(KEPT_GRAPHS)) remove(path);
  }
}

async function allStillHold(observations: readonly Observation[], surroundings: Surroundings): Promise<boolean> {
  const slice = new TimeSlice();
  for (const observation of observations) {
    if (!stillHolds(observation, surroundings)) return false;
    if (slice.isOver) await slice.next();
  }
  return true;
}
