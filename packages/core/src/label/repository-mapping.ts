const UNKNOWN = "[unknown repo ";

/** What the repository names written in one repository's files stand for. */
export class RepositoryMapping {
  /** Every name stands for itself. */
  static readonly identity: RepositoryMapping = new RepositoryMapping(new Map());

  /** Canonical names by apparent name. The main repository's canonical name is empty. */
  readonly names: ReadonlyMap<string, string>;
  /** When set, the repository that owns the mapping, which then sees no name outside `names`. */
  readonly strictOwner: string | undefined;

  constructor(names: ReadonlyMap<string, string>, strictOwner?: string) {
    this.names = names;
    this.strictOwner = strictOwner;
  }

  /**
   * The canonical name for an apparent one. A name that is not visible becomes a placeholder, which
   * is an error only once something needs its contents.
   */
  resolve(apparent: string): string {
    const known = this.names.get(apparent);
    if (known !== undefined) return known;
    if (apparent === "" || this.strictOwner === undefined) return apparent;
    return `${UNKNOWN}'@${apparent}' requested from ${describeRepository(this.strictOwner)}]`;
  }

  /** The name by which this repository knows a canonical one, if it has one. */
  apparentName(canonical: string): string | undefined {
    for (const [apparent, name] of this.names) if (name === canonical) return apparent;
    return this.strictOwner === undefined ? canonical : undefined;
  }

  equals(other: RepositoryMapping): boolean {
    if (this.strictOwner !== other.strictOwner || this.names.size !== other.names.size) return false;
    return [...this.names].every(([apparent, canonical]) => other.names.get(apparent) === canonical);
  }
}

/** Whether `resolve` made this name up for a repository that is not visible. */
export function isUnknownRepository(canonical: string): boolean {
  return canonical.startsWith(UNKNOWN);
}

/** The part of a label before `//`. Names that only a module system can produce take Bazel's `@@`. */
export function repositoryPrefix(canonical: string): string {
  if (canonical === "") return "";
  return /[+~[]/.test(canonical) ? `@@${canonical}` : `@${canonical}`;
}

function describeRepository(canonical: string): string {
  return repositoryPrefix(canonical) || "the main repository";
}
