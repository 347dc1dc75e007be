/**
 * An action's key is the hash of its facts, and the facts are archived under that key. So the explanation of a
 * rerun compares the very values that were hashed, and the two cannot disagree.
 */
import { VOLATILE_STATUS_PATH } from "../../analysis/workspace-status.ts";
import type { Depset } from "../../depset/depset.ts";
import { foldDepset } from "../../depset/fold.ts";
import { type Digest, sha256 } from "../../files/digest.ts";
import { type FileEntry, fingerprintOf } from "../file-state.ts";

export type Pairs = readonly (readonly [name: string, value: string])[];

/** Everything that decides an action's outputs. */
export interface Facts {
  readonly argv: readonly string[];
  readonly env: Pairs;
  /** Contents by path. */
  readonly paramFiles: Pairs;
  /** Anything else, such as execution properties or the text to write. */
  readonly settings: Pairs;
  /** Kinds by path. */
  readonly outputs: Pairs;
  /** Fingerprints by path. */
  readonly tools: Pairs;
  /** The digests of sets of inputs. */
  readonly inputs: readonly Digest[];
  /** Fingerprints of the files that the action said it read. */
  readonly read: Pairs;
}

/** One node of a set of inputs. */
export interface SetFacts {
  readonly files: Pairs;
  readonly inputs: readonly Digest[];
}

export function digestOfFacts(facts: Facts | SetFacts): Digest {
  return sha256(JSON.stringify(facts));
}

export function sortedPairs(record: Readonly<Record<string, string>>): Pairs {
  return Object.entries(record).sort(([left], [right]) => (left < right ? -1 : 1));
}

type Named = Pick<FileEntry, "path">;

/** Hashes sets of inputs a node at a time, so that a chain of n libraries costs n. */
export class SetDigests {
  /** The facts behind each digest that has been given out. */
  readonly facts = new Map<Digest, SetFacts>();
  readonly #ofContents = new Map<Depset<FileEntry>, Digest>();
  readonly #ofPaths = new Map<Depset<Named>, Digest>();

  ofContents(set: Depset<FileEntry>): Digest {
    return this.#digest(set, this.#ofContents, ({ path, state }) => [
      path,
      path === VOLATILE_STATUS_PATH ? "" : fingerprintOf(state),
    ]);
  }

  ofPaths(set: Depset<Named>): Digest {
    return this.#digest(set, this.#ofPaths, ({ path }) => [path, ""]);
  }

  #digest<T>(set: Depset<T>, memo: Map<Depset<T>, Digest>, pair: (entry: T) => Pairs[0]): Digest {
    return foldDepset(set, memo, (node, inputs) => {
      const facts = { files: node.direct.map(pair), inputs };
      const digest = digestOfFacts(facts);
      this.facts.set(digest, facts);
      return digest;
    });
  }
}
