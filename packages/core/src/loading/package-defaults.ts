import { asBuildError, BuildError } from "../diagnostic/diagnostic.ts";
import { spellingHint } from "../diagnostic/spelling.ts";
import type { Label, LabelContext } from "../label/label.ts";
import type { AttributeType, AttributeValue } from "./attribute-schema.ts";
import { convertValue } from "./attribute-value.ts";
import type { PackageDefaults } from "./target.ts";
import { parseVisibility } from "./visibility.ts";

/** The arguments of `package()`. */
export interface PackageArguments {
  readonly default_visibility?: readonly (string | Label)[];
  readonly default_testonly?: boolean;
  readonly default_deprecation?: string;
  readonly features?: readonly string[];
}

export const NO_DEFAULTS: PackageDefaults = { visibility: undefined, attributes: new Map(), features: [] };

const ARGUMENT_TYPES: ReadonlyMap<string, AttributeType> = new Map([
  ["default_visibility", "label_list"],
  ["default_testonly", "bool"],
  ["default_deprecation", "string"],
  ["default_package_metadata", "label_list"],
  ["default_applicable_licenses", "label_list"],
  ["default_compatible_with", "label_list"],
  ["default_restricted_to", "label_list"],
  ["default_hdrs_check", "string"],
  ["licenses", "string_list"],
  ["distribs", "string_list"],
  ["features", "string_list"],
]);

export function parsePackageDefaults(
  values: object,
  context: LabelContext,
  warn: (message: string) => void,
): PackageDefaults {
  const attributes = new Map<string, AttributeValue>();
  for (const [name, value] of Object.entries(values)) {
    const type = ARGUMENT_TYPES.get(name);
    if (!type) {
      const hint = spellingHint(name, ARGUMENT_TYPES.keys());
      throw new BuildError("unknown-attribute", `package() has no argument '${name}'`, { hint });
    }
    try {
      if (value !== null && value !== undefined)
        attributes.set(name.replace("default_", ""), convertValue(type, value, context));
    } catch (error) {
      throw asBuildError(error).within({}, `in '${name}' of package(): `);
    }
  }
  const visibility = attributes.get("visibility") as readonly Label[] | undefined;
  const features = (attributes.get("features") ?? []) as readonly string[];
  // A target's own features add to the package's, so these are no default.
  attributes.delete("features");
  return { visibility: visibility && parseVisibility(visibility, warn), attributes, features };
}
