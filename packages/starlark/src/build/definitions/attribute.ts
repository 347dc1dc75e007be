import {
  Aspect,
  type Attribute,
  type AttributeType,
  type AttributeValue,
  ComputedDefault,
  convertValue,
  type DependencyOptions,
  defineAttribute,
  Label,
  Transition,
} from "@buildgraph/core";
import { type Callable, fail, StarlarkFunction, type Struct, type Thread, type Value, wrongType } from "../../index.ts";
import {
  type Arguments,
  anything,
  bool,
  builtin,
  byName,
  type Converter,
  dictOf,
  instance,
  listOf,
  plain,
  text,
  texts,
} from "../arguments.ts";
import { callBack, callingFile } from "../session.ts";
import { unsupported } from "../values/unsupported.ts";
import { providerSets } from "./provider.ts";

/** What the functions of `attr` make. */
export class AttributeDescriptor {
  readonly attribute: Attribute;
  /** `configurable` as it was written, which only a symbolic macro's attribute may have. */
  readonly configurable: boolean | undefined;

  constructor(attribute: Attribute, configurable: boolean | undefined) {
    this.attribute = attribute;
    this.configurable = configurable;
  }
}

export const descriptor: Converter<AttributeDescriptor> = instance(AttributeDescriptor, "Attribute");

/** The `attrs` of a rule or aspect. */
export const attributes: Converter<Record<string, Attribute>> = (thread, value, what) =>
  Object.fromEntries(
    Array.from(dictOf(text, descriptor)(thread, value, what), ([name, { attribute, configurable }]) =>
      configurable === undefined
        ? [name, attribute]
        : fail(`attribute '${name}' sets 'configurable', which only a symbolic macro's may`),
    ),
  );

/** What `configuration_field` makes: a default that a flag of the configuration names. */
export class LateBoundDefault {
  readonly flag: string;

  constructor(flag: string) {
    this.flag = flag;
  }
}

const CONFIGURATION_FIELDS: ReadonlyMap<string, string> = new Map([
  ["coverage.output_generator", "coverage_output_generator"],
  ["cpp.custom_malloc", "custom_malloc"],
  ["cpp.fdo_optimize", "fdo_optimize"],
  ["cpp.fdo_profile", "fdo_profile"],
  ["cpp.libc_top", "grte_top"],
  ["apple.xcode_config_label", "xcode_version_config"],
  ["proto.proto_compiler", "proto_compiler"],
  ["proto.proto_toolchain_for_cc", "proto_toolchain_for_cc"],
  ["proto.proto_toolchain_for_java", "proto_toolchain_for_java"],
  ["proto.proto_toolchain_for_java_lite", "proto_toolchain_for_javalite"],
  ["py.native_rules_allowlist", "native_rules_allowlist"],
  ["bazel_py.python_top", "python_top"],
]);

export const CONFIGURATION_FIELD_FUNCTION: Callable = builtin("configuration_field", "fragment, name", (args) => {
  const field = `${args.required("fragment", text)}.${args.required("name", text)}`;
  return new LateBoundDefault(CONFIGURATION_FIELDS.get(field) ?? unsupported(`the configuration field ${field}`));
});

/** A function of other attributes, which its parameters name. */
export function computed(thread: Thread, callback: StarlarkFunction): ComputedDefault {
  const file = callingFile(thread);
  const names = callback.syntax.parameters.flatMap(({ kind, name }) => (kind === "plain" && name ? name.name : []));
  return new ComputedDefault(names, (values) =>
    plain(thread, callBack(file, callback, [], new Map(Object.entries(values)))),
  );
}

function defaultOf(
  thread: Thread,
  type: AttributeType,
  given: Value | undefined,
): { default?: AttributeValue | ComputedDefault } & DependencyOptions {
  if (given === undefined) return {};
  if (given instanceof StarlarkFunction) return { default: computed(thread, given) };
  if (!(given instanceof LateBoundDefault))
    return { default: convertValue(type, plain(thread, given), callingFile(thread)) };
  return {
    lateBound: (configuration) =>
      configuration.string(given.flag) ? Label.parse(configuration.string(given.flag)) : null,
  };
}

const fileTypes: Converter<boolean | string[]> = (thread, value, what) =>
  typeof value === "boolean" ? value : texts(thread, value, what);

const dependencyConfiguration: Converter<"target" | "exec" | Transition> = (thread, value, what) => {
  if (value instanceof Transition || value === "target" || value === "exec") return value;
  if (value === "host") return "exec";
  if (typeof value === "string") fail(`cfg must be "target", "exec" or a transition, not "${value}"`);
  return wrongType(thread, value, what, "string or transition");
};

export const aspects: Converter<Aspect[]> = listOf(instance(Aspect, "Aspect"));

function dependencyOptions(args: Arguments): DependencyOptions {
  const executable = args.optional("executable", bool);
  const cfg = args.optional("cfg", dependencyConfiguration);
  if (executable && !cfg)
    fail("cfg is mandatory when executable = True", 'use cfg = "exec" for a tool that runs during the build');
  for (const name of ["allow_rules", "materializer", "for_dependency_resolution"]) {
    if (args.optional(name, anything) !== undefined) unsupported(`the parameter '${name}' of an attribute`);
  }
  const allowFiles = args.optional("allow_files", fileTypes);
  const isSingle = args.optional("single_file", bool);
  return {
    allowFiles: isSingle ? undefined : allowFiles,
    allowSingleFile: isSingle ? (allowFiles ?? true) : args.optional("allow_single_file", fileTypes),
    providers: args.optional("providers", providerSets),
    aspects: args.optional("aspects", aspects),
    executable,
    cfg,
  };
}

function kind(type: AttributeType, signature: string): Callable {
  return builtin(type, signature, (args, thread) => {
    const configurable = args.optional("configurable", bool);
    const attribute = defineAttribute(type, {
      ...defaultOf(thread, type, args.optional("default", anything)),
      ...dependencyOptions(args),
      mandatory: args.optional("mandatory", bool),
      allowEmpty: args.optional("allow_empty", bool),
      values: args.optional("values", listOf(anything))?.map((value) => convertValue(type, value) as string | number),
      doc: args.optional("doc", text),
      configurable,
    });
    return new AttributeDescriptor(attribute, configurable);
  });
}

const COMMON = "default?, doc?, mandatory?, configurable?";
const DEPENDENCY = `${COMMON}, allow_files?, providers?, cfg?, aspects?, flags?, skip_validations?, allow_rules?, materializer?, for_dependency_resolution?`;

/** The `attr` module. */
export const ATTR_MODULE: Struct = byName(
  kind("bool", `*, ${COMMON}`),
  kind("int", `*, ${COMMON}, values?`),
  kind("string", `*, ${COMMON}, values?`),
  kind("int_list", "mandatory?, allow_empty?, *, default?, doc?, configurable?"),
  kind("string_list", "mandatory?, allow_empty?, *, default?, doc?, configurable?"),
  kind("string_dict", `allow_empty?, *, ${COMMON}`),
  kind("string_list_dict", `allow_empty?, *, ${COMMON}`),
  kind("label", `*, ${DEPENDENCY}, executable?, allow_single_file?, single_file?`),
  kind("label_list", `allow_empty?, *, ${DEPENDENCY}`),
  kind("label_keyed_string_dict", `allow_empty?, *, ${DEPENDENCY}`),
  kind("string_keyed_label_dict", `allow_empty?, *, ${DEPENDENCY}`),
  kind("output", "*, doc?, mandatory?"),
  kind("output_list", "allow_empty?, *, doc?, mandatory?"),
);
