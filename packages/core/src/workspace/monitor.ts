import { dirname } from "node:path";
import { FileReader, type KnownDigest } from "../execution/file-reader.ts";
import { type FileState, fingerprintOf, leavesOf } from "../execution/file-state.ts";
import { diskFileSystem } from "../files/disk.ts";
import { isWithin } from "../files/file-system.ts";
import { type Observation, observe, stillHolds } from "../files/observation.ts";
import type { ObserverListener } from "../files/observer.ts";
import { Suspects } from "../files/suspects.ts";
import { TimeSlice } from "../graph/time-slice.ts";
import type { WorkspaceState } from "./state.ts";

/** Long enough for the steps of an atomic save to count as one. */
const QUIET_MILLISECONDS = 40;
const POLL_MILLISECONDS = 300;
/** How often everything is looked at, in case a report was lost. */
const AUDIT_MILLISECONDS = 60_000;
/** Polling takes at most about one part in this many of the time. */
const POLL_SHARE = 20;

/**
 * Finds the changes to whatever a workspace's calls have read, for as long as it is watched. It keeps its own
 * account of how things were, so a change is announced once, whether or not a call has met it first.
 */
export class Monitor implements ObserverListener {
  readonly listeners = new Set<(path: string) => void>();
  readonly #state: WorkspaceState;
  readonly #observed: Suspects;
  /** Actions read the disk, whatever file system loading reads. */
  readonly #read: Suspects;
  readonly #observations = new Map<string, Map<string, Observation>>();
  readonly #sources = new Map<string, string>();
  /** For a path within a source directory, that directory. */
  readonly #enclosing = new Map<string, string>();
  /** Suspects that the next call must check. */
  readonly #unchecked = new Set<string>();
  readonly #unannounced = new Set<string>();
  readonly #digests = new Map<string, KnownDigest>();
  #checking: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #isDue = false;
  #lastAudit = performance.now();
  #isClosed = false;

  constructor(state: WorkspaceState) {
    const { observer } = state;
    this.#state = state;
    this.#observed = new Suspects(observer.surroundings.fileSystem, () => this.#hurry());
    this.#read = new Suspects(diskFileSystem(), () => this.#hurry());
    const earlier = observer.observations();
    for (const observation of earlier) this.observed(observation);
    this.#observed.suspect(earlier.map(({ subject }) => subject));
    observer.listener = this;
    this.#schedule(0);
  }

  willObserve(subject: string): void {
    this.#observed.add(subject);
  }

  observed(observation: Observation): void {
    const { kind, subject, fingerprint } = observation;
    const kinds = this.#observations.get(subject) ?? new Map<string, Observation>();
    if ((kinds.get(kind)?.fingerprint ?? fingerprint) !== fingerprint) this.#announce(subject);
    this.#observations.set(subject, kinds.set(kind, { ...observation }));
  }

  async suspects(): Promise<string[]> {
    await this.#gather();
    const subjects = [...this.#unchecked];
    this.#unchecked.clear();
    return subjects;
  }

  /** Takes note of the sources as a build found them, which may not be how they are by now. */
  noteSources(sources: Iterable<readonly [path: string, state: FileState | undefined]>): void {
    for (const [path, state] of sources) {
      if (this.#sources.get(path) === fingerprintOf(state)) continue;
      if (this.#sources.has(path)) this.#announce(path);
      this.#remember(path, state);
      this.#read.suspect([path]);
    }
  }

  /** Announces every change made before this call. */
  check(): Promise<void> {
    this.#checking = this.#checking.then(() => this.#check());
    return this.#checking;
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    this.#state.observer.listener = undefined;
    this.#observed.close();
    this.#read.close();
  }

  async #gather(): Promise<void> {
    for (const subject of await this.#observed.take()) {
      this.#unchecked.add(subject);
      this.#unannounced.add(subject);
    }
  }

  async #check(): Promise<void> {
    await this.#gather();
    const subjects = [...this.#unannounced];
    this.#unannounced.clear();
    const sources = new Set((await this.#read.take()).flatMap((path) => [path, this.#enclosing.get(path) ?? path]));
    const slice = new TimeSlice();
    for (const path of new Set([...subjects, ...sources])) {
      if (this.#isClosed) return;
      for (const observation of this.#observations.get(path)?.values() ?? []) this.#checkObservation(observation);
      if (this.#sources.has(path)) this.#checkSource(path);
      if (slice.isOver) await slice.next();
    }
  }

  #checkObservation(observation: Observation): void {
    const { kind, subject } = observation;
    const { surroundings } = this.#state.observer;
    if (stillHolds(observation, surroundings)) return;
    const unreadable = { kind, subject, fingerprint: "unreadable" };
    this.observed(attempt(() => observe(kind, subject, surroundings)[1]) ?? unreadable);
  }

  #checkSource(path: string): void {
    const state = attempt(() => new FileReader(this.#digests).read(path));
    if (this.#sources.get(path) === fingerprintOf(state)) return;
    this.#remember(path, state);
    this.#announce(path);
  }

  #remember(path: string, state: FileState | undefined): void {
    this.#sources.set(path, fingerprintOf(state));
    for (const leaf of state ? leavesOf({ path, state }) : []) {
      for (let inner = leaf.path; inner.length > path.length; inner = dirname(inner)) {
        if (this.#enclosing.get(inner) !== path) this.#read.suspect([inner]);
        this.#enclosing.set(inner, path);
      }
    }
  }

  /** What lies in the workspace's own directories is changed by its own calls, unless a link leads out of them. */
  #announce(path: string): void {
    const { setup, observer } = this.#state;
    const resolved = (each: string): string | undefined =>
      attempt(() => observer.surroundings.fileSystem.realPath(each));
    const real = resolved(path) ?? resolved(dirname(path)) ?? path;
    if ([setup.outputBase, setup.cacheDirectory].some((own) => isWithin(real, resolved(own) ?? own))) return;
    for (const listener of this.listeners) listener(path);
  }

  #hurry(): void {
    if (!this.#isDue) this.#schedule(QUIET_MILLISECONDS);
    this.#isDue = true;
  }

  /** This timer is also what keeps the process alive. */
  #schedule(delay: number): void {
    clearTimeout(this.#timer);
    if (this.#isClosed) return;
    this.#timer = setTimeout(async () => {
      const start = performance.now();
      this.#isDue = false;
      if (start - this.#lastAudit > AUDIT_MILLISECONDS) {
        this.#lastAudit = start;
        for (const suspects of [this.#observed, this.#read]) suspects.suspect();
      }
      await this.check();
      if (!this.#isDue)
        this.#schedule(Math.min(Math.max(POLL_MILLISECONDS, POLL_SHARE * (performance.now() - start)), 5000));
    }, delay);
  }
}

/** A file that cannot be read is in a state like any other; the call that needs it will say why. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
