export {
  type Action,
  type ActionOwner,
  type Depfile,
  describeAction,
  inputsOf,
  type RunfilesAction,
  type SpawnAction,
  type SymlinkAction,
  type TemplateAction,
  type WriteAction,
} from "./action.ts";
export { ActionFactory, type DeclareOptions, type Files, type SpawnOptions } from "./action-factory.ts";
export {
  type AddAllOptions,
  type AddJoinedOptions,
  Args,
  type DirectoryExpander,
  type ParamFileFormat,
  type VectorOptions,
} from "./args.ts";
export { Artifact, type ArtifactKind } from "./artifact.ts";
export { Aspect, type AspectDefinition, defineAspect } from "./aspect.ts";
export {
  type Attribute,
  type AttributeFactory,
  type AttributeOptions,
  type Attributes,
  attr,
  type DependencyOptions,
  defineAttribute,
  type GivenAttributes,
  type ResolvedAttributes,
} from "./attribute.ts";
export { AttributeView } from "./attribute-view.ts";
export { type CommandLine, commandLineOf, contentOf } from "./command-line.ts";
export type { CommonAttributes } from "./common-attributes.ts";
export { Configuration } from "./configuration.ts";
export { ConfiguredTarget, type Incompatibility, runfilesOfData } from "./configured-target.ts";
export { type Instrumentation, instrumentedFiles, isInstrumented } from "./instrumentation.ts";
export type { Launch, TestProperties } from "./launch.ts";
export { hasConstraint, type Platform } from "./platform.ts";
export {
  type ConstraintSetting,
  ConstraintSettingInfo,
  type ConstraintValue,
  ConstraintValueInfo,
  FeatureFlagInfo,
  PlatformInfo,
} from "./platform-providers.ts";
export {
  defineProvider,
  type Info,
  PROVIDER,
  Provider,
  type ProviderOptions,
  providerOf,
  type RequiredProviders,
} from "./provider.ts";
export {
  AnalysisFailureInfo,
  AnalysisTestResultInfo,
  DefaultInfo,
  type DefaultInfoFields,
  type DefaultInfoGiven,
  ExecutionInfo,
  type FilesToRun,
  FilesToRunProvider,
  InstrumentedFilesInfo,
  OutputGroupInfo,
  RunEnvironmentInfo,
  TemplateVariableInfo,
  ToolchainInfo,
} from "./providers.ts";
export { reachableTargets } from "./reachable.ts";
export {
  defineRule,
  type ImplementationDefinition,
  type InheritedAttributes,
  Rule,
  type RuleDefinition,
  type ToolchainRequirement,
} from "./rule.ts";
export { AspectContext, type ExpandOptions, RuleContext } from "./rule-context.ts";
export { configSetting } from "./rules/config-setting.ts";
export { alias, filegroup, testSuite } from "./rules/grouping.ts";
export { constraintSetting, constraintValue, platform, toolchain, toolchainType } from "./rules/platforms.ts";
export { ENVIRONMENT_ATTRIBUTES, runEnvironment } from "./run-environment.ts";
export { Runfiles, type RunfilesParts, runfilesPath, type SymlinkEntry } from "./runfiles.ts";
export { quoteForShell, splitShellWords } from "./shell-words.ts";
export { defineTransition, type Settings, Transition, type TransitionDefinition } from "./transition.ts";
export { type WorkspaceStatus, workspaceStatus } from "./workspace-status.ts";
