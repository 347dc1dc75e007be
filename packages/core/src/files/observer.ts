import type { Evaluator } from "../graph/evaluator.ts";
import { defineSyncNode, type Graph, type Service, type SyncNodeKind } from "../graph/node-kind.ts";
import { TimeSlice } from "../graph/time-slice.ts";
import type { Digest } from "./digest.ts";
import type { DirectoryEntry, FileType } from "./file-system.ts";
import {
  type Observation,
  type ObservationKind,
  type ObservedValues,
  observe,
  type Surroundings,
  stillHolds,
} from "./observation.ts";

/** Follows an observer, and in return spares it from checking everything. */
export interface ObserverListener {
  willObserve(subject: string): void;
  observed(observation: Observation): void;
  /** The subjects that may have changed since it was last asked. */
  suspects(): Promise<Iterable<string>>;
}

/** Keeps the observations of one evaluator, and invalidates the nodes of those that no longer hold. */
export class Observer {
  readonly surroundings: Surroundings;
  listener: ObserverListener | undefined;
  readonly #bySubject = new Map<string, Observation[]>();

  constructor(surroundings: Surroundings) {
    this.surroundings = surroundings;
  }

  look<Kind extends ObservationKind>(kind: Kind, subject: string): ObservedValues[Kind] {
    this.listener?.willObserve(subject);
    const [value, observation] = observe(kind, subject, this.surroundings);
    this.listener?.observed(observation);
    this.#bySubject.set(subject, this.#without(kind, subject).concat(observation));
    return value;
  }

  /** Everything observed and not since found changed. */
  observations(): Observation[] {
    return [...this.#bySubject.values()].flat();
  }

  /** Checks every observation that may no longer hold, and returns those that changed. */
  async refresh(evaluator: Evaluator): Promise<Observation[]> {
    const subjects = this.listener ? await this.listener.suspects() : this.#bySubject.keys();
    const changed: Observation[] = [];
    const slice = new TimeSlice();
    for (const subject of [...subjects]) {
      for (const observation of this.#bySubject.get(subject) ?? []) {
        if (stillHolds(observation, this.surroundings)) continue;
        changed.push(observation);
        evaluator.invalidate<string, unknown>(NODES[observation.kind], subject);
        const rest = this.#without(observation.kind, subject);
        if (rest.length > 0) this.#bySubject.set(subject, rest);
        else this.#bySubject.delete(subject);
      }
      if (slice.isOver) await slice.next();
    }
    return changed;
  }

  #without(kind: ObservationKind, subject: string): Observation[] {
    return this.#bySubject.get(subject)?.filter((other) => other.kind !== kind) ?? [];
  }
}

export const OBSERVER: Service<Observer> = { name: "observer" };

function observing<Kind extends ObservationKind>(kind: Kind): SyncNodeKind<string, ObservedValues[Kind]> {
  return defineSyncNode({ name: kind, compute: (subject, graph) => graph.service(OBSERVER).look(kind, subject) });
}

const NODES = {
  type: observing("type"),
  contents: observing("contents"),
  digest: observing("digest"),
  listing: observing("listing"),
  realPath: observing("realPath"),
  variable: observing("variable"),
};

/** The world as a node must read it, so that the node reruns when what it read changes. Paths are absolute. */
export interface Observed {
  fileType(graph: Graph, path: string): FileType;
  /** The bytes of a regular file, or nothing if there is none. */
  contents(graph: Graph, path: string): Uint8Array | undefined;
  /** The digest of a regular file, without keeping its bytes. */
  digest(graph: Graph, path: string): Digest | undefined;
  /** The sorted entries of a directory, which are none if there is no such directory. */
  listing(graph: Graph, path: string): readonly DirectoryEntry[];
  realPath(graph: Graph, path: string): string | undefined;
  /** A variable of the workspace's environment. */
  variable(graph: Graph, name: string): string | undefined;
  /** The absolute path of a program: `name` itself if it has a slash, else the first of that name on `PATH`. */
  program(graph: Graph, name: string): string | undefined;
}

/** Tracked access to files and the environment, for loaders and rules. */
export const observed: Observed = {
  fileType: (graph, path) => graph.read(NODES.type, path),
  contents: (graph, path) => graph.read(NODES.contents, path),
  digest: (graph, path) => graph.read(NODES.digest, path),
  listing: (graph, path) => graph.read(NODES.listing, path),
  realPath: (graph, path) => graph.read(NODES.realPath, path),
  variable: (graph, name) => graph.read(NODES.variable, name),
  program(graph, name) {
    const directories = name.includes("/") ? undefined : (observed.variable(graph, "PATH") ?? "/usr/bin:/bin");
    const candidates = directories?.split(":").map((directory) => `${directory}/${name}`) ?? [name];
    return candidates.find((path) => path.startsWith("/") && observed.fileType(graph, path) === "file");
  },
};
