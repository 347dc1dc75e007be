import type { Digest } from "../../files/digest.ts";
import type { BuildFiles } from "../build-files.ts";
import type { DeferredOutputs } from "../deferred-outputs.ts";
import type { Reason } from "../events.ts";
import type { SpawnOutput } from "../executor.ts";
import { type FileEntry, fingerprintOf } from "../file-state.ts";
import { explainChange } from "./explanation.ts";
import { digestOfFacts, type Facts, SetDigests } from "./facts.ts";
import type { ActionRecord, BuildRecords } from "./records.ts";

/** What decides whether some work must be done. */
export interface Claim {
  /** The path of the first output. */
  readonly id: string;
  readonly outputs: readonly SpawnOutput[];
  /** All but what it says it read, which comes from its record. */
  readonly facts: Facts;
}

/** What some work left behind. */
export interface Product {
  /** Optional outputs that were not written are left out. */
  readonly outputs: readonly FileEntry[];
  readonly read?: readonly string[] | undefined;
  readonly deferred?: readonly FileEntry[] | undefined;
  /** Absent for success. */
  readonly exitCode?: number | undefined;
}

/** Decides from the records which work is up to date, says why the rest is not, and keeps the records. */
export class Freshness {
  readonly sets = new SetDigests();
  readonly #records: BuildRecords;
  readonly #files: BuildFiles;
  readonly #deferred: DeferredOutputs;

  constructor(records: BuildRecords, files: BuildFiles, deferred: DeferredOutputs) {
    this.#records = records;
    this.#files = files;
    this.#deferred = deferred;
  }

  /** The record of work that is up to date, whose outputs are then published. */
  confirm(claim: Claim, acceptsFailure = false): ActionRecord | undefined {
    const record = this.#records.actions.get(claim.id);
    if (record?.exitCode && !acceptsFailure) return undefined;
    if (!record || record.key !== digestOfFacts(this.#facts(claim, record.read))) return undefined;
    const outputs: FileEntry[] = [];
    const absent: FileEntry[] = [];
    for (const [index, output] of claim.outputs.entries()) {
      const state = this.#files.readOutput(output);
      if (fingerprintOf(state) !== record.outputs[index]) {
        const remote = record.deferred?.find(({ path }) => path === output.path);
        if (!remote || state) return undefined;
        absent.push(remote);
      } else if (state) outputs.push({ path: output.path, state });
    }
    for (const entry of absent) this.#deferred.add(entry, claim.id);
    for (const entry of [...outputs, ...absent]) this.#files.publish(entry);
    return record;
  }

  /** Why `confirm` refused. */
  explain(claim: Claim): Reason[] {
    const record = this.#records.actions.get(claim.id);
    if (!record || record.exitCode) return [{ kind: "new", message: "there is no record of it having succeeded" }];
    const facts = this.#facts(claim, record.read);
    if (record.key !== digestOfFacts(facts)) {
      return explainChange(
        record.key,
        facts,
        (digest) => this.sets.facts.get(digest) ?? this.#records.facts.get(digest),
      );
    }
    const reasons = claim.outputs.flatMap((output, index): Reason[] => {
      const state = this.#files.readOutput(output);
      if (fingerprintOf(state) === record.outputs[index]) return [];
      const message = `the output ${output.path} ${state ? "was changed" : "is missing"}`;
      return [{ kind: "output", subject: output.path, message }];
    });
    return reasons.length > 0 ? reasons : [{ kind: "forced", message: "it was asked to run again" }];
  }

  forget(id: string): void {
    this.#records.actions.delete(id);
  }

  /** `key` spares hashing the facts again, for work that does not say what it read. */
  remember(claim: Claim, { outputs, read, deferred, exitCode }: Product, durationMs: number, key?: Digest): void {
    const facts = this.#facts(claim, read);
    const states = new Map(outputs.map(({ path, state }) => [path, state]));
    const record: ActionRecord = {
      key: key ?? digestOfFacts(facts),
      outputs: claim.outputs.map(({ path }) => fingerprintOf(states.get(path))),
      read,
      deferred,
      durationMs: Math.round(durationMs),
      exitCode,
    };
    this.#records.facts.add(record.key, facts, this.sets.facts);
    this.#records.actions.set(claim.id, record);
  }

  #facts({ facts }: Claim, read: readonly string[] | undefined): Facts {
    if (!read) return facts;
    return { ...facts, read: read.map((path) => [path, fingerprintOf(this.#files.find(path)?.state)]) };
  }
}
