import { Depset, depset } from "../depset/depset.ts";
import { NONE } from "../depset/lists.ts";
import { BuildError, type Diagnostic } from "../diagnostic/diagnostic.ts";
import type { Label } from "../label/label.ts";
import type { Target } from "../loading/target.ts";
import type { Action } from "./action.ts";
import type { Artifact } from "./artifact.ts";
import type { Configuration, ConfiguredKey } from "./configuration.ts";
import type { Launch } from "./launch.ts";
import { type Info, PROVIDER, type Provider, type RequiredProviders } from "./provider.ts";
import { DefaultInfo, OutputGroupInfo } from "./providers.ts";
import { Runfiles } from "./runfiles.ts";

/** Why a target cannot be built for the platform. */
export interface Incompatibility {
  /** From the target down to the dependency that asks for the constraints. */
  readonly chain: readonly Label[];
  /** The constraint values that the platform lacks. */
  readonly constraints: readonly Label[];
}

/** The contents of a configured target; what is left out is empty. */
export type ConfiguredParts = Pick<ConfiguredTarget, "label"> &
  Partial<Omit<ConfiguredTarget, "get" | "require" | "has" | "satisfies">>;

/** A target analysed in one configuration. Starlark calls it `Target`. */
export class ConfiguredTarget {
  /** For an alias, the label of what it stands for. */
  readonly label: Label;
  /** The label by which it was asked for, which differs from `label` for an alias. */
  readonly requestedLabel: Label;
  /** Absent for a source file or a package group, which no configuration affects. */
  readonly configuration: Configuration | undefined;
  /** What `label` is. */
  readonly kind: Target["kind"];
  /** The name of the rule, for a rule target. */
  readonly rule: string | undefined;
  /** What building it makes by default. */
  readonly files: Depset<Artifact>;
  /** The program to run: an executable rule's, or else the target's only file. */
  readonly executable: Artifact | undefined;
  readonly runfiles: Runfiles;
  /** The runfiles it contributes when named in `data`. */
  readonly dataRunfiles: Runfiles;
  /** All but `DefaultInfo`, which `get` makes from the fields above. */
  readonly providers: readonly Info[];
  /** How `run` and `test` start it, if it is an executable rule. */
  readonly launch: Launch | undefined;
  /** The actions that it declares itself. */
  readonly actions: readonly Action[];
  /** Rule targets, generated files and aspects that its analysis used directly. Source files are left out. */
  readonly dependencies: readonly ConfiguredTarget[];
  /** Set on the result of applying an aspect, to its name. */
  readonly aspect: string | undefined;
  readonly incompatibility: Incompatibility | undefined;
  readonly warnings: readonly Diagnostic[];
  /** The declaration under `requestedLabel`, whose location may be out of date. Absent for a package's own sources. */
  readonly declaration: Target | undefined;
  /** The node that analysed the rule behind it, to which aspects apply. */
  readonly key: ConfiguredKey | undefined;

  constructor(parts: ConfiguredParts) {
    this.label = parts.label;
    this.requestedLabel = parts.requestedLabel ?? parts.label;
    this.configuration = parts.configuration;
    this.kind = parts.kind ?? "rule";
    this.rule = parts.rule;
    this.files = parts.files ?? Depset.empty;
    this.executable = parts.executable;
    this.runfiles = parts.runfiles ?? Runfiles.empty;
    this.dataRunfiles = parts.dataRunfiles ?? Runfiles.empty;
    this.providers = parts.providers ?? NONE;
    this.launch = parts.launch;
    this.actions = parts.actions ?? NONE;
    this.dependencies = parts.dependencies ?? NONE;
    this.aspect = parts.aspect;
    this.incompatibility = parts.incompatibility;
    this.warnings = parts.warnings ?? NONE;
    this.declaration = parts.declaration;
    this.key = parts.key;
  }

  /** Its instance of a provider, if it has one. */
  get<Fields extends object>(provider: Provider<Fields>): Info<Fields> | undefined {
    if ((provider as Provider) !== DefaultInfo) {
      for (const info of this.providers) if (info[PROVIDER] === provider) return info as Info<Fields>;
      return undefined;
    }
    const { files, executable, runfiles, dataRunfiles } = this;
    return DefaultInfo.create({
      files,
      executable,
      default_runfiles: runfiles,
      data_runfiles: dataRunfiles,
    }) as Info as Info<Fields>;
  }

  /** As `get`, where a missing provider is the user's mistake. */
  require<Fields extends object>(provider: Provider<Fields>): Info<Fields> {
    const info = this.get(provider);
    if (info) return info;
    throw new BuildError("missing-provider", `'${this.requestedLabel}' does not have the provider ${provider.name}`);
  }

  has(provider: Provider): boolean {
    return provider === DefaultInfo || this.get(provider) !== undefined;
  }

  /** Whether it has every provider of some alternative. No alternatives means no requirement. */
  satisfies(required: RequiredProviders): boolean {
    return required.length === 0 || required.some((set) => set.every((provider) => this.has(provider)));
  }

  toString(): string {
    return String(this.requestedLabel);
  }
}

/** A file as a target. */
export function fileTarget(label: Label, file: Artifact, parts?: Partial<ConfiguredParts>): ConfiguredTarget {
  return new ConfiguredTarget({
    label,
    kind: file.isSource ? "source" : "generated",
    files: depset([file]),
    executable: file,
    ...parts,
  });
}

/** A target as seen along an edge that applies aspects: with their providers beside its own. */
export function withAspects(base: ConfiguredTarget, aspects: readonly ConfiguredTarget[]): ConfiguredTarget {
  const added = aspects.flatMap(({ providers }) => providers);
  if (added.length === 0) return base;
  const providers = new Map<Provider, Info>();
  for (const info of [...base.providers, ...added]) {
    const provider = info[PROVIDER];
    const earlier = providers.get(provider);
    const clash = !earlier
      ? undefined
      : provider === OutputGroupInfo
        ? Object.keys(info).find((group) => Object.hasOwn(earlier, group))
        : provider.name;
    if (clash !== undefined) {
      const names = aspects.map(({ aspect }) => aspect).join(", ");
      throw new BuildError(
        "duplicate-provider",
        `'${clash}' is provided twice by '${base.label}' and its aspects (${names})`,
      );
    }
    providers.set(provider, earlier ? { ...earlier, ...info } : info);
  }
  return new ConfiguredTarget({ ...base, providers: [...providers.values()] });
}

/** What targets named in `data` add to runfiles: their files, and their own runfiles. */
export function runfilesOfData(targets: readonly ConfiguredTarget[]): Runfiles {
  if (targets.length === 0) return Runfiles.empty;
  return Runfiles.merge(targets.flatMap((target) => [Runfiles.of(target.files), target.runfiles, target.dataRunfiles]));
}
