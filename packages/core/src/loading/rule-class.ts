import type { PackageId } from "../label/label.ts";
import type { AttributeSchema, ComputedDefault } from "./attribute-schema.ts";

/** Makes a rule's targets flags or settings of the configuration. */
export interface BuildSetting {
  readonly type: "bool" | "int" | "string" | "string_list" | "label";
  /** Whether the command line may set it, and not only a transition. */
  readonly flag: boolean;
  /** Each use on the command line adds one element, and the value is a list. */
  readonly repeatable?: boolean | undefined;
}

/** What loading knows of a rule. `Declared` is the type of the attributes that a target gives it. */
export interface RuleClass<Declared = never> {
  readonly name: string;
  /** Its own attributes and the common ones. */
  readonly attributes: ReadonlyMap<string, AttributeSchema>;
  /** Predeclared outputs: file names such as `%{name}.html` by key, or a function that returns them. */
  readonly outputs?: Readonly<Record<string, string>> | ComputedDefault | undefined;
  readonly executable: boolean;
  readonly test: boolean;
  readonly buildSetting?: BuildSetting | undefined;
  /** The package of the `.bzl` file that defines it, from which its private attributes must be visible. */
  readonly definedIn?: PackageId | undefined;
  /** Carries the type alone. */
  readonly declared?: (attributes: Declared) => void;
}
