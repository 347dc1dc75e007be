import { asBuildError, BuildError, type Diagnostic } from "../diagnostic/diagnostic.ts";
import type { Graph } from "../graph/node-kind.ts";
import type { Label, LabelContext, PackageId } from "../label/label.ts";
import type { RepositoryMapping } from "../label/repository-mapping.ts";
import type { UnresolvedValue } from "./attribute-schema.ts";
import { convertValue } from "./attribute-value.ts";
import { type GlobKey, globNode } from "./glob.ts";
import type { Package } from "./package.ts";
import { NO_DEFAULTS, type PackageArguments, parsePackageDefaults } from "./package-defaults.ts";
import type { RuleClass } from "./rule-class.ts";
import { computeDefaults, convertAttributes, labelOfDeclaration, predeclaredOutputs } from "./rule-declaration.ts";
import { workspaceFlag } from "./setup.ts";
import type { SourceTree } from "./source-tree.ts";
import type { MacroCall, Origin, RuleTarget } from "./target.ts";
import { TargetTable } from "./target-table.ts";
import { PRIVATE, PUBLIC, parsePackageSpecification, parseVisibility, type Visibility } from "./visibility.ts";

/** The optional arguments of `PackageBuilder.glob`. */
export interface GlobOptions {
  readonly exclude?: readonly string[] | undefined;
  /** By default, only files. */
  readonly wanted?: "files" | "files-and-directories" | "packages" | undefined;
  /** By default true, unless `--incompatible_disallow_empty_glob` is set. */
  readonly allowEmpty?: boolean | undefined;
}

/** The arguments of `package_group`. */
export interface PackageGroupArguments {
  readonly name: string;
  readonly packages?: readonly string[];
  readonly includes?: readonly (string | Label)[];
}

/** A package while its loader declares targets. Each method checks its arguments and throws a `BuildError`. */
export interface PackageBuilder extends LabelContext {
  /** Whatever the loader reads through this becomes a dependency of the package. */
  readonly graph: Graph;
  /** The absolute path of the BUILD file, if the package has one. */
  readonly buildFile: string | undefined;
  /** `package()`. */
  setDefaults(defaults: PackageArguments, origin?: Origin): void;
  /** `repo()`: the arguments that `package()` has unless it gives its own. Features add up. */
  inheritDefaults(defaults: PackageArguments, origin?: Origin): void;
  /** Declares a target of a rule. */
  add<Declared>(
    rule: RuleClass<Declared>,
    attributes: NoInfer<Declared>,
    origin?: Origin,
    macro?: MacroCall,
  ): RuleTarget;
  /** `package_group()`. */
  addPackageGroup(group: PackageGroupArguments, origin?: Origin): void;
  /** `exports_files()`. The files are public unless `visibility` is given. */
  exportFiles(names: readonly string[], visibility?: readonly (string | Label)[] | null, origin?: Origin): void;
  /** `glob()`, or with `wanted: "packages"`, `subpackages()`. The result is the caller's to change. */
  glob(include: readonly string[], options?: GlobOptions): string[];
  /** The rule target of this name, if it has been declared yet. */
  rule(name: string): RuleTarget | undefined;
  /** The rule targets declared so far. */
  rules(): RuleTarget[];
  /** The labels of `default_visibility`. */
  defaultVisibility(): readonly Label[];
  /** Records that the package loads this module, directly or not. */
  noteLoad(module: Label): void;
  warn(code: string, message: string, origin?: Origin): void;
}

export class PackageUnderConstruction implements PackageBuilder {
  readonly graph: Graph;
  readonly packageId: PackageId;
  readonly mapping: RepositoryMapping;
  readonly buildFile: string | undefined;
  /** Absent in a stand-in repository, which has no files. */
  readonly #tree: SourceTree | undefined;
  readonly #table: TargetTable;
  readonly #loads = new Set<Label>();
  readonly #warnings: Diagnostic[] = [];
  #defaults = NO_DEFAULTS;
  #inherited: PackageArguments = {};
  #hasOwnDefaults = false;

  constructor(
    graph: Graph,
    { packageId, mapping }: LabelContext,
    tree: SourceTree | undefined,
    buildFile: string | undefined,
  ) {
    this.graph = graph;
    this.packageId = packageId;
    this.mapping = mapping;
    this.buildFile = buildFile;
    this.#tree = tree;
    this.#table = new TargetTable(packageId, tree);
  }

  setDefaults(defaults: PackageArguments, origin?: Origin): void {
    if (this.#hasOwnDefaults) throw new BuildError("invalid-package", "package() may be called only once");
    this.#hasOwnDefaults = true;
    const { features } = this.#defaults;
    this.inheritDefaults({ ...this.#inherited, features: [], ...defaults }, origin);
    this.#defaults = { ...this.#defaults, features: [...features, ...this.#defaults.features] };
  }

  inheritDefaults(defaults: PackageArguments, origin?: Origin): void {
    this.#inherited = defaults;
    this.#defaults = parsePackageDefaults(defaults, this, (message) => this.warn("mixed-visibility", message, origin));
  }

  add<Declared>(rule: RuleClass<Declared>, values: Declared, origin?: Origin, macro?: MacroCall): RuleTarget {
    const label = labelOfDeclaration(`${rule.name} rule`, (values as { name?: unknown }).name, this);
    try {
      const attributes = convertAttributes(rule, values as object, this);
      const given = (name: string): UnresolvedValue | undefined =>
        attributes.get(name) ?? rule.attributes.get(name)?.default;
      const computed = computeDefaults(rule, attributes, given, this);
      const declared = attributes.get("visibility") as readonly Label[] | undefined;
      const inherited = macro ? undefined : this.#defaults.visibility;
      const target: RuleTarget = {
        kind: "rule",
        label,
        rule,
        attributes,
        computed,
        outputs: predeclaredOutputs(rule, (name) => computed?.get(name) ?? given(name), this),
        // Nobody edits a stand-in, so its targets are public unless they say otherwise.
        visibility: declared ? this.#visibility(declared, origin) : (inherited ?? (this.#tree ? PRIVATE : PUBLIC)),
        defaults: this.#defaults,
        macro,
        location: origin?.location,
        stack: origin?.stack,
        generatorName: origin?.generatorName,
      };
      this.#table.addRule(target);
      return target;
    } catch (error) {
      throw asBuildError(error).within({ target: String(label) }, `in ${rule.name} rule ${label}: `);
    }
  }

  addPackageGroup({ name, packages, includes, ...others }: PackageGroupArguments, origin?: Origin): void {
    const [other] = Object.keys(others);
    if (other) throw new BuildError("unknown-attribute", `package_group() has no argument '${other}'`);
    const texts = convertValue("string_list", packages ?? []) as readonly string[];
    this.#table.add({
      kind: "group",
      label: labelOfDeclaration("package_group", name, this),
      packages: texts.flatMap((text) => parsePackageSpecification(text, this) ?? []),
      includes: convertValue("label_list", includes ?? [], this) as readonly Label[],
      visibility: PUBLIC,
      location: origin?.location,
    });
  }

  exportFiles(names: readonly string[], visibility?: readonly (string | Label)[] | null, origin?: Origin): void {
    const labels = visibility && (convertValue("label_list", visibility, this) as readonly Label[]);
    const granted = labels ? this.#visibility(labels, origin) : PUBLIC;
    for (const name of convertValue("string_list", names) as readonly string[]) {
      this.#table.exportFile(this.packageId.label(name), granted, origin);
    }
  }

  glob(include: readonly string[], { exclude = [], wanted = "files", allowEmpty }: GlobOptions = {}): string[] {
    if (!this.#tree) return [];
    const { repository, root } = this.#tree;
    const patterns = (value: unknown): readonly string[] => convertValue("string_list", value) as readonly string[];
    try {
      const key: GlobKey = {
        repository,
        root,
        packagePath: this.packageId.path,
        include: patterns(include),
        exclude: patterns(exclude),
        wanted,
      };
      const { paths, unmatched } = this.graph.read(globNode, key);
      const isEmpty = paths.length === 0 || unmatched.length > 0;
      if (isEmpty && !(allowEmpty ?? !workspaceFlag<boolean>(this.graph, "incompatible_disallow_empty_glob"))) {
        const fault = unmatched.length > 0 ? `the pattern '${unmatched[0]}' matches nothing` : "no file is left";
        throw new BuildError("empty-glob", fault, { hint: "pass allow_empty = True if that is intended" });
      }
      return paths.slice();
    } catch (error) {
      throw asBuildError(error).within({}, "in glob(): ");
    }
  }

  rule(name: string): RuleTarget | undefined {
    const target = this.#table.targets.get(name);
    return target?.kind === "rule" ? target : undefined;
  }

  rules(): RuleTarget[] {
    return [...this.#table.targets.values()].filter((target) => target.kind === "rule");
  }

  defaultVisibility(): readonly Label[] {
    return (this.#defaults.attributes.get("visibility") ?? []) as readonly Label[];
  }

  noteLoad(module: Label): void {
    this.#loads.add(module);
  }

  warn(code: string, message: string, origin?: Origin): void {
    this.#warnings.push({ severity: "warning", code, message, location: origin?.location });
  }

  finish(): Package {
    const { packageId, mapping, buildFile } = this;
    const inherited = this.#defaults.visibility ?? PRIVATE;
    const isStrict =
      inherited !== PRIVATE && workspaceFlag<boolean>(this.graph, "incompatible_no_implicit_file_export");
    this.#table.addSourceFiles(isStrict ? PRIVATE : inherited, buildFile);
    return {
      packageId,
      mapping,
      buildFile,
      targets: this.#table.targets,
      rules: this.rules(),
      loads: [...this.#loads],
      warnings: this.#warnings,
    };
  }

  #visibility(labels: readonly Label[], origin: Origin | undefined): Visibility {
    return parseVisibility(labels, (message) => this.warn("mixed-visibility", message, origin));
  }
}
