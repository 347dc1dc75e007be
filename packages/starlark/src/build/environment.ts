import {
  ActionFactory,
  Args,
  Artifact,
  Aspect,
  AspectContext,
  BuildError,
  Configuration,
  ConfiguredTarget,
  Depset,
  HostFunction,
  Label,
  Provider,
  Rule,
  RuleContext,
  Runfiles,
  Select,
  Transition,
} from "@buildgraph/core";
import { Environment, type HostClass, hostClass, type Value } from "../index.ts";
import { ACTIONS_TYPE } from "./analysis/actions.ts";
import { ARGS_TYPE } from "./analysis/args.ts";
import { CONFIGURATION_TYPE } from "./analysis/configuration.ts";
import { ASPECT_CONTEXT_TYPE, RULE_CONTEXT_TYPE } from "./analysis/context.ts";
import { FILE_TYPE, ROOT_TYPE, Root, RUNFILES_TYPE } from "./analysis/file.ts";
import { ACTION_TYPE, ActionView, TARGET_TYPE } from "./analysis/target.ts";
import { TEMPLATE_DICT_TYPE, TemplateDict } from "./analysis/template-dict.ts";
import { TOOLCHAIN_CONTEXT_TYPE, ToolchainContext } from "./analysis/toolchains.ts";
import { AttributeDescriptor, LateBoundDefault } from "./definitions/attribute.ts";
import { BuildSettingDescriptor } from "./definitions/configuration.ts";
import { MACRO_TYPE, Macro } from "./definitions/macro.ts";
import { PROVIDER_TYPE, structTypes } from "./definitions/provider.ts";
import { STARLARK_RULE_TYPE, StarlarkRule } from "./definitions/rule.ts";
import { ExecGroup, TOOLCHAIN_TYPE_TYPE, ToolchainType } from "./definitions/toolchains.ts";
import { RULE_TYPE } from "./loading/rule-call.ts";
import { REPOSITORY_CLASSES } from "./repositories/types.ts";
import { DEPSET_TYPE } from "./values/depset.ts";
import { HOST_FUNCTION_TYPE } from "./values/host-function.ts";
import { LABEL_TYPE } from "./values/label.ts";
import { SELECT_TYPE } from "./values/select.ts";
import { BAZEL_STRUCT_TYPE, LAZY_STRUCT_TYPE, LazyStruct } from "./values/struct.ts";
import { UNSUPPORTED_TYPE, Unsupported } from "./values/unsupported.ts";

const CLASSES: readonly HostClass[] = [
  // Core's own objects, which Starlark handles as they are.
  hostClass(ActionFactory, ACTIONS_TYPE),
  hostClass(Args, ARGS_TYPE),
  hostClass(Artifact, FILE_TYPE),
  hostClass(Aspect, { name: "Aspect" }),
  hostClass<AspectContext>(AspectContext, ASPECT_CONTEXT_TYPE),
  hostClass(Configuration, CONFIGURATION_TYPE),
  hostClass(ConfiguredTarget, TARGET_TYPE),
  hostClass<Depset<Value>>(Depset, DEPSET_TYPE),
  hostClass(HostFunction, HOST_FUNCTION_TYPE),
  hostClass(Label, LABEL_TYPE),
  hostClass<Provider<object, object>>(Provider, PROVIDER_TYPE),
  hostClass<Rule>(Rule, RULE_TYPE),
  hostClass<RuleContext>(RuleContext, RULE_CONTEXT_TYPE),
  hostClass(Runfiles, RUNFILES_TYPE),
  hostClass<Select<Value>>(Select, SELECT_TYPE),
  hostClass(Transition, { name: "transition" }),
  // What only Starlark has.
  hostClass(ActionView, ACTION_TYPE),
  hostClass(AttributeDescriptor, { name: "Attribute", repr: ({ attribute }) => `<attr.${attribute.type}>` }),
  hostClass(BuildSettingDescriptor, { name: "BuildSetting", repr: ({ setting }) => `<build_setting.${setting.type}>` }),
  hostClass(ExecGroup, { name: "exec_group" }),
  hostClass(LateBoundDefault, { name: "LateBoundDefault" }),
  hostClass(LazyStruct, LAZY_STRUCT_TYPE),
  hostClass(Macro, MACRO_TYPE),
  hostClass(Root, ROOT_TYPE),
  hostClass(StarlarkRule, STARLARK_RULE_TYPE),
  hostClass(TemplateDict, TEMPLATE_DICT_TYPE),
  hostClass(ToolchainContext, TOOLCHAIN_CONTEXT_TYPE),
  hostClass(ToolchainType, TOOLCHAIN_TYPE_TYPE),
  hostClass(Unsupported, UNSUPPORTED_TYPE),
  ...REPOSITORY_CLASSES,
];

/** The types of Bazel's Starlark. */
export function makeEnvironment(): Environment {
  return new Environment({
    classes: CLASSES,
    structType: structTypes(BAZEL_STRUCT_TYPE),
    explain: (error) => (error instanceof BuildError ? error.diagnostic : undefined),
  });
}
