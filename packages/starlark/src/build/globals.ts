import {
  AnalysisFailureInfo,
  AnalysisTestResultInfo,
  ConstraintSettingInfo,
  ConstraintValueInfo,
  DefaultInfo,
  defineProvider,
  defineSyncNode,
  ExecutionInfo,
  FeatureFlagInfo,
  InstrumentedFilesInfo,
  OutputGroupInfo,
  PlatformInfo,
  RunEnvironmentInfo,
  type SyncNodeKind,
  setupOf,
  TemplateVariableInfo,
  ToolchainInfo,
} from "@buildgraph/core";
import type { Environment, Value } from "../index.ts";
import { COVERAGE_MODULE } from "./analysis/coverage.ts";
import { byName } from "./arguments.ts";
import { ASPECT_FUNCTION } from "./definitions/aspect.ts";
import { ATTR_MODULE, CONFIGURATION_FIELD_FUNCTION } from "./definitions/attribute.ts";
import { CONFIG_MODULE, TRANSITION_FUNCTIONS } from "./definitions/configuration.ts";
import { MACRO_FUNCTION } from "./definitions/macro.ts";
import { PROVIDER_FUNCTION } from "./definitions/provider.ts";
import { ANALYSIS_TEST_FUNCTION, RULE_FUNCTION } from "./definitions/rule.ts";
import { EXEC_GROUP_FUNCTION, TOOLCHAIN_TYPE_FUNCTION } from "./definitions/toolchains.ts";
import { makeEnvironment } from "./environment.ts";
import { VISIBILITY_FUNCTION } from "./loading/module-scope.ts";
import { nativeMembers } from "./loading/native.ts";
import { DEFINING_FUNCTIONS } from "./repositories/definitions.ts";
import { workspaceMembers } from "./repositories/workspace-functions.ts";
import { DEPSET_FUNCTION } from "./values/depset.ts";
import { LABEL_FUNCTION } from "./values/label.ts";
import { PROTO_MODULE } from "./values/proto.ts";
import { SELECT_FUNCTION } from "./values/select.ts";
import { Unsupported } from "./values/unsupported.ts";

/** What the Starlark files of one workspace can name. */
export interface Globals {
  readonly environment: Environment;
  /** The predeclared names of BUILD files. */
  readonly build: ReadonlyMap<string, Value>;
  /** The predeclared names of WORKSPACE files. */
  readonly workspace: ReadonlyMap<string, Value>;
  /** The predeclared names of `.bzl` files. */
  readonly bzl: ReadonlyMap<string, Value>;
}

const EVERYWHERE = { ...byName(DEPSET_FUNCTION, LABEL_FUNCTION, SELECT_FUNCTION), proto: PROTO_MODULE };

const FOR_RULES = {
  ...byName(
    ASPECT_FUNCTION,
    CONFIGURATION_FIELD_FUNCTION,
    EXEC_GROUP_FUNCTION,
    MACRO_FUNCTION,
    PROVIDER_FUNCTION,
    RULE_FUNCTION,
    VISIBILITY_FUNCTION,
    ...DEFINING_FUNCTIONS,
    ...TRANSITION_FUNCTIONS,
  ),
  AnalysisFailureInfo,
  AnalysisTestResultInfo,
  DefaultInfo,
  InstrumentedFilesInfo,
  OutputGroupInfo,
  RunEnvironmentInfo,
  attr: ATTR_MODULE,
  config: CONFIG_MODULE,
  config_common: { FeatureFlagInfo, ...byName(TOOLCHAIN_TYPE_FUNCTION) },
  coverage_common: COVERAGE_MODULE,
  platform_common: { ConstraintSettingInfo, ConstraintValueInfo, PlatformInfo, TemplateVariableInfo, ToolchainInfo },
  testing: { ExecutionInfo, TestEnvironment: RunEnvironmentInfo, ...byName(ANALYSIS_TEST_FUNCTION) },
};

/** Bazel's providers for languages that may have no pack here. No built-in rule has one, and a file can ask. */
const ABSENT_PROVIDERS =
  "Actions CcInfo CcSharedLibraryInfo CcToolchainConfigInfo DebugPackageInfo JavaInfo JavaPluginInfo PackageSpecificationInfo ProtoInfo PyInfo PyRuntimeInfo";
const ABSENT_MODULES = "android_common apple_common cc_common java_common proto_common proto_common_do_not_use subrule";

const ABSENT = Object.fromEntries([
  ...ABSENT_PROVIDERS.split(" ").map((name) => [name, defineProvider(name)]),
  ...ABSENT_MODULES.split(" ").map((name) => [name, new Unsupported(name)]),
]);

/** Bazel's globals, with those of the workspace's rule packs. Its key is `null`. */
export const globalsNode: SyncNodeKind<null, Globals> = defineSyncNode({
  name: "Starlark globals",
  compute(_, graph) {
    const { catalogue } = setupOf(graph);
    const forPackages = nativeMembers(catalogue.rules);
    const forWorkspace = workspaceMembers(catalogue.repositoryRules);
    const native = { ...forWorkspace, ...forPackages };
    return {
      environment: makeEnvironment(),
      build: new Map(Object.entries({ ...EVERYWHERE, ...forPackages })),
      workspace: new Map(Object.entries({ ...EVERYWHERE, ...forWorkspace })),
      bzl: new Map(Object.entries({ ...ABSENT, ...EVERYWHERE, ...FOR_RULES, native, ...catalogue.globals })),
    };
  },
});
