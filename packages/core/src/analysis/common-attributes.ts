import { ComputedDefault } from "../loading/attribute-schema.ts";
import { type Attribute, attr } from "./attribute.ts";

const FIXED = { configurable: false } as const;

/** Attributes of every rule. */
export const COMMON_ATTRIBUTES = {
  name: attr.string({ ...FIXED, mandatory: true }),
  visibility: attr.labelNames(FIXED),
  tags: attr.stringList(FIXED),
  testonly: attr.bool(FIXED),
  deprecation: { ...attr.string(FIXED), default: null } as Attribute<string, string | null, false>,
  features: attr.stringList(),
  toolchains: attr.labelList(),
  target_compatible_with: attr.labelList(),
  exec_compatible_with: attr.labelNames(FIXED),
  exec_properties: attr.stringDict(),
  aspect_hints: attr.labelList({ allowFiles: true }),
  // These describe a target to other tools, and change nothing that is built.
  licenses: attr.stringList(FIXED),
  distribs: attr.stringList(FIXED),
  compatible_with: attr.labelNames(FIXED),
  restricted_to: attr.labelNames(FIXED),
  package_metadata: attr.labelNames(FIXED),
  applicable_licenses: attr.labelNames(FIXED),
  transitive_configs: attr.labelNames(FIXED),
  expect_failure: attr.string(),
  generator_name: attr.string(FIXED),
  generator_function: attr.string(FIXED),
  generator_location: attr.string(FIXED),
};

/** Attributes of executable rules. */
export const EXECUTABLE_ATTRIBUTES = {
  args: attr.stringList(),
  output_licenses: attr.stringList(),
};

const TIMEOUT_BY_SIZE: Readonly<Record<string, string>> = {
  small: "short",
  medium: "moderate",
  large: "long",
  enormous: "eternal",
};

/** Attributes of test rules. */
export const TEST_ATTRIBUTES = {
  args: attr.stringList(),
  testonly: attr.bool({ ...FIXED, default: true }),
  size: attr.string({ ...FIXED, default: "medium", values: Object.keys(TIMEOUT_BY_SIZE) }),
  timeout: attr.string({
    ...FIXED,
    default: new ComputedDefault(["size"], ({ size }) => TIMEOUT_BY_SIZE[size as string]),
    values: Object.values(TIMEOUT_BY_SIZE),
  }),
  flaky: attr.bool(FIXED),
  shard_count: attr.int({ default: -1 }),
  local: attr.bool(FIXED),
};

/** The attributes that every rule has. */
export type CommonAttributes = typeof COMMON_ATTRIBUTES;
