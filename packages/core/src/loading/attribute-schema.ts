import type { Label } from "../label/label.ts";
import type { Select } from "./select.ts";

/** The types of attribute, by Bazel's names. A `tristate` is -1, 0 or 1, and accepts a boolean. */
export type AttributeType =
  | "bool"
  | "int"
  | "tristate"
  | "string"
  | "label"
  | "output"
  | "int_list"
  | "string_list"
  | "label_list"
  | "output_list"
  | "string_dict"
  | "string_list_dict"
  | "label_keyed_string_dict"
  | "string_keyed_label_dict";

/** An attribute's value on a target, once checked against its type. */
export type AttributeValue =
  null | boolean | number | string | Label | readonly AttributeValue[] | ReadonlyMap<string | Label, AttributeValue>;

/** A default that is worked out from other attributes of the same target. */
export class ComputedDefault {
  readonly dependsOn: readonly string[];
  /** Takes the values of `dependsOn` by name. Returning `null` means the type's empty value. */
  readonly compute: (attributes: Readonly<Record<string, AttributeValue>>) => unknown;

  constructor(dependsOn: readonly string[], compute: ComputedDefault["compute"]) {
    this.dependsOn = dependsOn;
    this.compute = compute;
  }
}

/** An attribute's value before the configuration is known. A computed default stays one if it reads a `select`. */
export type UnresolvedValue = AttributeValue | Select<AttributeValue> | ComputedDefault;

/** What loading knows of an attribute. */
export interface AttributeSchema {
  readonly type: AttributeType;
  readonly default: AttributeValue | ComputedDefault;
  readonly mandatory: boolean;
  /** Whether `select` may be used. */
  readonly configurable: boolean;
  readonly allowEmpty: boolean;
  /** The only values allowed, if they are limited. */
  readonly values?: readonly (string | number)[] | undefined;
  /** Whether its labels are dependencies, rather than mere names. */
  readonly dependency: boolean;
  /** Whether its dependencies are built to run during the build. */
  readonly tool: boolean;
  readonly doc?: string | undefined;
}
