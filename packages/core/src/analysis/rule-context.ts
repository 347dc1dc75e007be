import { asBuildError, BuildError, type Diagnostic } from "../diagnostic/diagnostic.ts";
import type { Graph } from "../graph/node-kind.ts";
import { Label, type LabelContext, type PackageId } from "../label/label.ts";
import type { RepositoryMapping } from "../label/repository-mapping.ts";
import { labelsIn } from "../loading/attribute-value.ts";
import type { FlagValue } from "../loading/flag.ts";
import { attributeOf, type RuleTarget, tagsOf } from "../loading/target.ts";
import type { TargetInPackage } from "../loading/target-node.ts";
import { actionEnvironmentNode } from "./action-environment.ts";
import { ActionFactory, requirementsOfTags } from "./action-factory.ts";
import type { Artifact } from "./artifact.ts";
import type { Attributes } from "./attribute.ts";
import { AttributeView, type Prerequisites } from "./attribute-view.ts";
import { settingOf, settingValue } from "./build-setting.ts";
import type { Configuration } from "./configuration.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import { expandLocations, expandMakeVariables, type LocationScope } from "./expansion.ts";
import type { Platform } from "./platform.ts";
import type { Info } from "./provider.ts";
import { TemplateVariableInfo, ToolchainInfo } from "./providers.ts";

/** The target under analysis, and its circumstances. */
export interface Subject extends TargetInPackage {
  readonly target: RuleTarget;
  readonly graph: Graph;
  readonly configuration: Configuration;
  readonly platform: Platform | undefined;
  readonly workspaceName: string;
}

/** The options of `RuleContext.expand`. */
export interface ExpandOptions {
  /** Targets that location functions may name, besides the outputs and those of the attributes. */
  readonly targets?: readonly ConfiguredTarget[] | undefined;
  /** `$(location)` gives the path in runfiles. */
  readonly short?: boolean | undefined;
  /** Further variables, which come first. */
  readonly variables?: ((name: string) => string | undefined) | undefined;
  /** Expand one kind alone, leaving the other as it is written. By default, both. */
  readonly only?: "locations" | "variables" | undefined;
}

const NO_ENTRIES: ReadonlyMap<string, never> = new Map<string, never>();
const NO_PROPERTIES: Readonly<Record<string, string>> = Object.freeze({});

/** What an implementation sees of its target: `ctx`. */
export class RuleContext<A extends Attributes = Attributes> extends AttributeView<A> implements LabelContext {
  readonly label: Label;
  readonly packageId: PackageId;
  readonly mapping: RepositoryMapping;
  /** The target as declared. */
  readonly target: RuleTarget;
  readonly configuration: Configuration;
  /** The platform being built for. */
  readonly platform: Platform | undefined;
  /** The name of the main repository's directory in runfiles. */
  readonly workspaceName: string;
  /** The name of the package's BUILD file. */
  readonly buildFileName: string;
  readonly actions: ActionFactory;
  /** For reading the host through `observed`, and for nodes of the pack's own. */
  readonly graph: Graph;
  readonly warnings: Diagnostic[] = [];
  readonly #toolchains: ReadonlyMap<Label, ConfiguredTarget | null>;
  #features: ReadonlyMap<string, boolean> | undefined;
  #variables: Map<string, string> | undefined;

  constructor(
    subject: Subject,
    prerequisites: Prerequisites,
    toolchains: ReadonlyMap<Label, ConfiguredTarget | null>,
    aspect?: string,
  ) {
    super(prerequisites);
    const { target, configuration, graph } = subject;
    this.label = target.label;
    this.packageId = target.label.packageId;
    this.mapping = subject.mapping;
    this.target = target;
    this.configuration = configuration;
    this.platform = subject.platform;
    this.workspaceName = subject.workspaceName;
    this.buildFileName = subject.buildFileName;
    this.graph = graph;
    this.#toolchains = toolchains;
    const own = (prerequisites.attr.exec_properties ?? NO_ENTRIES) as ReadonlyMap<string, string>;
    const inherited = subject.platform?.execProperties;
    const owner = {
      label: target.label,
      rule: target.rule.name,
      configuration: configuration.checksum,
      isTool: configuration.isTool,
      aspect,
    };
    this.actions = new ActionFactory(owner, configuration.binDirectory, {
      requirements: requirementsOfTags(tagsOf(target)),
      execProperties: own.size || inherited?.size ? Object.fromEntries([...(inherited ?? []), ...own]) : NO_PROPERTIES,
      shellEnvironment: () => graph.read(actionEnvironmentNode, configuration),
    });
  }

  /** The predeclared outputs of an output attribute, or of a key of the rule's `outputs`. */
  outputs(key: string): Artifact[] {
    return labelsIn(this.target.outputs.get(key) ?? null).map(({ name }) => this.actions.declareFile(name));
  }

  /** As `outputs`, where there is at most one. */
  output(key: string): Artifact | undefined {
    return this.outputs(key)[0];
  }

  /** The value of the build setting that this target is. */
  get buildSettingValue(): FlagValue {
    const { buildSetting, name } = this.target.rule;
    if (!buildSetting) throw new BuildError("invalid-rule", `the rule ${name} is not a build setting`);
    return settingValue(settingOf(this.target, buildSetting), this.configuration);
  }

  /** Features from `--features`, `package()` and the target, each on or off. The target's own word is the last. */
  get features(): ReadonlyMap<string, boolean> {
    if (!this.#features) {
      const own = (this.attr as Readonly<Record<string, unknown>>).features ?? attributeOf(this.target, "features");
      const all = this.configuration
        .list("features")
        .concat(this.target.defaults.features, Array.isArray(own) ? own : []);
      this.#features = new Map(all.map((name) => [name.replace(/^-/, ""), !name.startsWith("-")]));
    }
    return this.#features;
  }

  /** The toolchain of a type that the rule asked for; nothing if it is optional and none suits. */
  toolchain(type: Label | string): Info<Record<string, unknown>> | undefined {
    const label = typeof type === "string" ? Label.parse(type) : type;
    const toolchain = this.#toolchains.get(label);
    if (toolchain === undefined)
      throw new BuildError("invalid-rule", `the rule did not ask for a toolchain of type '${label}'`);
    return toolchain?.require(ToolchainInfo);
  }

  /** Make variables: those of the configuration, of `--define`, and of the targets in `toolchains`. */
  get variables(): ReadonlyMap<string, string> {
    const { binDirectory, compilationMode, defines } = this.configuration;
    this.#variables ??= new Map([
      ["TARGET_CPU", this.configuration.string("cpu")],
      ["COMPILATION_MODE", compilationMode],
      ["BINDIR", binDirectory],
      ["GENDIR", binDirectory],
      ...defines,
      ...this.targets("toolchains").flatMap((target) => [...(target.get(TemplateVariableInfo)?.variables ?? [])]),
    ]);
    return this.#variables;
  }

  /** Expands `$(location ...)` and its kin, make variables and `$$`. */
  expand(text: string, { targets = [], short = false, variables, only }: ExpandOptions = {}): string {
    if (!text.includes("$")) return text;
    const { packageId, mapping, workspaceName } = this;
    const scope: LocationScope = {
      packageId,
      mapping,
      workspaceName,
      short,
      filesOf: (label, isPlural) => this.#filesOf(label, isPlural, targets),
    };
    if (only === "locations") return expandLocations(text, scope);
    return expandMakeVariables(text, (name) => variables?.(name) ?? this.variables.get(name), only ? undefined : scope);
  }

  /** Runs `work`, and blames this attribute for any `BuildError` that it throws. */
  inAttribute<T>(name: string, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw asBuildError(error).within({}, `attribute '${name}': `);
    }
  }

  warn(code: string, message: string): void {
    this.warnings.push({ severity: "warning", code, message, target: String(this.label) });
  }

  #filesOf(label: Label, isPlural: boolean, extra: readonly ConfiguredTarget[]): readonly Artifact[] | undefined {
    const candidates = [...extra, ...this.allTargets()];
    const target =
      candidates.find(({ requestedLabel }) => requestedLabel === label) ??
      candidates.find((other) => other.label === label);
    if (target) {
      // A program stands for its executable, but among sources it is all its files.
      const isSources = isPlural && this.targets("srcs").includes(target);
      return target.launch && !isSources ? [target.launch.executable] : target.files.toArray();
    }
    const isOutput = [...this.target.outputs.values()].some((value) => labelsIn(value).includes(label));
    return isOutput ? [this.actions.declareFile(label.name)] : undefined;
  }
}

/** What an aspect's implementation sees. `attr` has the aspect's own attributes. */
export class AspectContext<A extends Attributes = Attributes> extends RuleContext<A> {
  /** The attributes of the target's rule, whose dependencies carry this aspect's providers where it spreads. */
  readonly rule: AttributeView<Attributes>;
  /** The names of the aspects whose results this one sees, and last its own. */
  readonly aspectNames: readonly string[];

  constructor(
    subject: Subject,
    own: Prerequisites,
    toolchains: ReadonlyMap<Label, ConfiguredTarget | null>,
    ofRule: Prerequisites,
    aspectNames: readonly string[],
  ) {
    super(subject, own, toolchains, aspectNames.at(-1));
    this.rule = new AttributeView(ofRule);
    this.aspectNames = aspectNames;
  }
}
