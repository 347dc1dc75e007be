import type { Location, StackFrame } from "../diagnostic/diagnostic.ts";
import { Label, type PackageId } from "../label/label.ts";
import type { AttributeValue, UnresolvedValue } from "./attribute-schema.ts";
import { labelsIn } from "./attribute-value.ts";
import type { RuleClass } from "./rule-class.ts";
import { isDefaultCondition, Select } from "./select.ts";
import type { PackageSpecification, Visibility } from "./visibility.ts";

/** Anything that a label can name. */
export type Target = RuleTarget | SourceFileTarget | GeneratedFileTarget | PackageGroupTarget;

/** Where a declaration was made. */
export interface Origin {
  /** The line of the BUILD file, even when a macro made the declaration. */
  readonly location?: Location | undefined;
  /** The calls from the BUILD file down to the declaration, outermost first, if there were any macros. */
  readonly stack?: readonly StackFrame[] | undefined;
  /** The `name` that the BUILD file gave the outermost of those macros, if it is known. */
  readonly generatorName?: string | undefined;
}

/** A call of a symbolic macro, which is a unit of visibility as a package is. */
export interface MacroCall {
  /** The package of the `.bzl` file that defines the macro. */
  readonly definedIn: PackageId;
  /** Labels that the caller passed in, and so lends its own access to. */
  readonly lent: ReadonlySet<Label>;
  readonly caller?: MacroCall | undefined;
}

/** What `package()` sets for the targets after it. */
export interface PackageDefaults {
  readonly visibility: Visibility | undefined;
  /** Defaults of common attributes such as `testonly`, by attribute name. */
  readonly attributes: ReadonlyMap<string, AttributeValue>;
  readonly features: readonly string[];
}

/** An instance of a rule. Read its attributes with `attributeOf`. */
export interface RuleTarget extends Origin {
  readonly kind: "rule";
  readonly label: Label;
  readonly rule: RuleClass;
  /** The attributes that were given, `name` among them. */
  readonly attributes: ReadonlyMap<string, AttributeValue | Select<AttributeValue>>;
  /** Computed defaults that could be worked out without a configuration. */
  readonly computed: ReadonlyMap<string, AttributeValue> | undefined;
  /** Predeclared outputs, by the attribute or key that names them. */
  readonly outputs: ReadonlyMap<string, Label | readonly Label[] | null>;
  readonly visibility: Visibility;
  readonly defaults: PackageDefaults;
  readonly macro: MacroCall | undefined;
}

/** A file in the source tree that its package mentions or exports. */
export interface SourceFileTarget extends Origin {
  readonly kind: "source";
  readonly label: Label;
  readonly visibility: Visibility;
  /** Whether `exports_files` names it. */
  readonly exported: boolean;
}

/** A predeclared output of a rule. */
export interface GeneratedFileTarget extends Origin {
  readonly kind: "generated";
  readonly label: Label;
  /** The rule target that makes it. */
  readonly generator: Label;
  readonly visibility: Visibility;
}

/** A named set of packages, for use in `visibility`. */
export interface PackageGroupTarget extends Origin {
  readonly kind: "group";
  readonly label: Label;
  readonly packages: readonly PackageSpecification[];
  readonly includes: readonly Label[];
  readonly visibility: Visibility;
}

/** A dependency of a target, as loading sees it: through every branch of a `select`. */
export interface DeclaredDependency {
  readonly label: Label;
  /** Absent for the edge from a generated file to its rule. */
  readonly attribute: string | undefined;
  /** The BUILD file does not name it; it is a default of the rule. */
  readonly implicit: boolean;
  readonly tool: boolean;
}

/** An attribute's value: as given, or else its default. Nothing if the rule has no such attribute. */
export function attributeOf(target: RuleTarget, name: string): UnresolvedValue | undefined {
  const schema = target.rule.attributes.get(name);
  if (!schema) return undefined;
  if (target.computed?.has(name)) return target.computed.get(name);
  const isTestDefault = name === "testonly" && schema.default === true;
  return target.attributes.get(name) ?? (isTestDefault || (target.defaults.attributes.get(name) ?? schema.default));
}

/** A rule target's tags; other targets have none. */
export function tagsOf(target: Target): readonly string[] {
  return target.kind === "rule" ? (attributeOf(target, "tags") as readonly string[]) : [];
}

/** A target's kind as queries print it: `cc_library rule`, `source file`, `generated file`, `package group`. */
export function describeKind(target: Target): string {
  if (target.kind === "rule") return `${target.rule.name} rule`;
  return target.kind === "group" ? "package group" : `${target.kind} file`;
}

/** The direct dependencies of a target, conditions of `select` included. A label may appear more than once. */
export function declaredDependencies(target: Target): DeclaredDependency[] {
  const plain = { implicit: false, tool: false };
  if (target.kind === "source") return [];
  if (target.kind === "generated") return [{ label: target.generator, attribute: undefined, ...plain }];
  if (target.kind === "group") return target.includes.map((label) => ({ label, attribute: "includes", ...plain }));
  const dependencies: DeclaredDependency[] = [];
  for (const [attribute, { dependency, tool }] of target.rule.attributes) {
    const value = dependency ? attributeOf(target, attribute) : target.attributes.get(attribute);
    for (const label of value instanceof Select ? value.conditions() : []) {
      if (label instanceof Label && !isDefaultCondition(label)) dependencies.push({ label, attribute, ...plain });
    }
    if (!dependency || !value) continue;
    const implicit = !target.attributes.has(attribute);
    for (const label of labelsIn(value)) dependencies.push({ label, attribute, implicit, tool });
  }
  return dependencies;
}
