export {
  type AttributeSchema,
  type AttributeType,
  type AttributeValue,
  ComputedDefault,
  type UnresolvedValue,
} from "./attribute-schema.ts";
export { convertAttribute, convertValue, labelsIn } from "./attribute-value.ts";
export type { CoverageCollector, CoverageData } from "./coverage-collector.ts";
export { type DeclarePackage, declaredTargets } from "./declared-targets.ts";
export { type FlagDefinition, type FlagDefinitions, type Flags, type FlagValue, parseFlag } from "./flag.ts";
export { HostFunction } from "./host-function.ts";
export type { Loader, RegisteredPattern, RepositoryResolver, SetUpCall } from "./loader.ts";
export type { Package } from "./package.ts";
export type { GlobOptions, PackageBuilder, PackageGroupArguments } from "./package-builder.ts";
export type { PackageArguments } from "./package-defaults.ts";
export { regexFilter } from "./regex-filter.ts";
export { fetchRepository } from "./repositories/fetch.ts";
export { type FetchInput, fetchEnvironment, type PathAspect, type Variables } from "./repositories/inputs.ts";
export type { ProgramOptions, ProgramResult } from "./repositories/program.ts";
export { RepositoryContext, repositoryToolsOf } from "./repositories/repository-context.ts";
export {
  completeAttributes,
  defineRepositoryRule,
  type RepositoryAttributes,
  type RepositoryDeclaration,
  RepositoryRule,
  type RepositoryRuleDefinition,
  type RepositoryValues,
} from "./repositories/repository-rule.ts";
export type {
  DownloadedFile,
  DownloadRequest,
  ExtractRequest,
  ModuleVersion,
  PublishedModule,
  RepositoryTools,
} from "./repositories/tools.ts";
export { repositoryDirectoryNode, repositoryMappingNode } from "./repository.ts";
export type { BuildSetting, RuleClass } from "./rule-class.ts";
export type { Catalogue, Exports, RulePack } from "./rule-pack.ts";
export { Select, Selector, select } from "./select.ts";
export { type LoadingEvent, type Setup, setupOf, workspaceFlag } from "./setup.ts";
export { locateSourceFile } from "./source-file.ts";
export {
  attributeOf,
  type DeclaredDependency,
  declaredDependencies,
  describeKind,
  type GeneratedFileTarget,
  type MacroCall,
  type Origin,
  type PackageDefaults,
  type PackageGroupTarget,
  type RuleTarget,
  type SourceFileTarget,
  type Target,
} from "./target.ts";
export { admits, type PackageSpecification, parsePackageSpecification, type Visibility } from "./visibility.ts";
