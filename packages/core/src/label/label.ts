import { RepositoryMapping, repositoryPrefix } from "./repository-mapping.ts";
import { invalidLabel, packagePathFault, splitRepository, targetNameFault } from "./syntax.ts";

// Interning is unobservable, so this table is no state. It is weak so that closed workspaces leave nothing behind.
const packages = new Map<string, WeakRef<PackageId>>();
const reclaimed = new FinalizationRegistry<string>((key) => {
  if (!packages.get(key)?.deref()) packages.delete(key);
});
const INTERNED = Symbol("interned");

/** Names a package. Interned: equal ids are the same object. */
export class PackageId {
  /** The canonical repository name, empty for the main repository. */
  readonly repository: string;
  /** The package's directory within its repository, empty for the root. */
  readonly path: string;
  readonly #text: string;
  readonly #labels = new Map<string, Label>();

  private constructor(repository: string, path: string) {
    this.repository = repository;
    this.path = path;
    this.#text = `${repositoryPrefix(repository)}//${path}`;
  }

  static of(repository: string, path: string): PackageId {
    const key = repository === "" ? path : `${repository}:${path}`;
    let id = packages.get(key)?.deref();
    if (!id) {
      const fault = packagePathFault(path);
      if (fault) throw invalidLabel(`${repositoryPrefix(repository)}//${path}`, fault);
      id = new PackageId(repository, path);
      packages.set(key, new WeakRef(id));
      reclaimed.register(id, key);
    }
    return id;
  }

  /** The label of the target `name` in this package. */
  label(name: string): Label {
    let label = this.#labels.get(name);
    if (!label) {
      const fault = targetNameFault(name);
      if (fault) throw invalidLabel(`${this}:${name}`, fault);
      label = new Label(INTERNED, this, name);
      this.#labels.set(name, label);
    }
    return label;
  }

  /** The package's directory as actions see it: `pkg`, or `external/repo/pkg`. */
  get execPath(): string {
    return this.repository === "" ? this.path : joinPath(`external/${this.repository}`, this.path);
  }

  toString(): string {
    return this.#text;
  }
}

/** Where a label was written, which gives relative labels and repository names their meaning. */
export interface LabelContext {
  readonly packageId: PackageId;
  readonly mapping: RepositoryMapping;
}

/** Names a target. Interned: compare labels with `===`, and use them as `Map` keys. */
export class Label {
  readonly packageId: PackageId;
  readonly name: string;

  /** Not for direct use: labels come from `Label.parse` and `PackageId.label`. */
  constructor(token: typeof INTERNED, packageId: PackageId, name: string) {
    if (token !== INTERNED) throw new TypeError("make labels with Label.parse");
    this.packageId = packageId;
    this.name = name;
  }

  /** Reads any form of label. With no context, it is read as if written in the main repository's root package. */
  static parse(text: string, context?: LabelContext): Label {
    const here = context?.packageId ?? PackageId.of("", "");
    if (text.startsWith("@")) {
      return absolute(...splitRepository(text, context?.mapping ?? RepositoryMapping.identity));
    }
    if (text.startsWith("//")) {
      // These two pseudo-packages mean the same in every repository.
      const isShared = text.startsWith("//visibility:") || text.startsWith("//conditions:");
      return absolute(isShared ? "" : here.repository, text.slice(2));
    }
    const colon = text.indexOf(":");
    if (colon > 0) throw invalidLabel(text, "a label that names a package must start with '//' or '@'");
    return here.label(colon === 0 ? text.slice(1) : text);
  }

  /** Orders labels as Bazel prints them: by repository, package, then name. */
  static compare(left: Label, right: Label): number {
    return (
      compareText(left.repository, right.repository) ||
      compareText(left.packageName, right.packageName) ||
      compareText(left.name, right.name)
    );
  }

  get repository(): string {
    return this.packageId.repository;
  }

  get packageName(): string {
    return this.packageId.path;
  }

  toString(): string {
    return `${this.packageId.toString()}:${this.name}`;
  }

  toJSON(): string {
    return this.toString();
  }
}

function absolute(repository: string, rest: string): Label {
  const colon = rest.indexOf(":");
  if (colon >= 0) return PackageId.of(repository, rest.slice(0, colon)).label(rest.slice(colon + 1));
  return PackageId.of(repository, rest).label(rest.slice(rest.lastIndexOf("/") + 1));
}

/** Joins two relative paths, either of which may be empty. */
export function joinPath(parent: string, child: string): string {
  return parent === "" || child === "" ? parent + child : `${parent}/${child}`;
}

/** Orders strings by code unit, which unlike `localeCompare` is the same on every machine. */
export function compareText(left: string, right: string): number {
  return left < right ? -1 : left > right ? 1 : 0;
}
