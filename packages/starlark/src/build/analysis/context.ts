import {
  type Artifact,
  type AspectContext,
  type Attributes,
  type AttributeView,
  type ConfiguredTarget,
  type ConstraintValue,
  ConstraintValueInfo,
  depset,
  hasConstraint,
  isInstrumented,
  Label,
  providerOf,
  type RuleContext,
  Runfiles,
  runfilesOfData,
  splitShellWords,
  workspaceStatus,
} from "@buildgraph/core";
import { type HostType, type Thread, Tuple, type Value, wrongType } from "../../index.ts";
import {
  type Arguments,
  anything,
  bool,
  type Converter,
  depsetOf,
  dictOf,
  labelAsWritten,
  listOf,
  methods,
  text,
  textDict,
} from "../arguments.ts";
import { LazyStruct } from "../values/struct.ts";
import { unsupported } from "../values/unsupported.ts";
import { ATTRIBUTE_VIEWS, outputsOf, splitAttributes } from "./attribute-views.ts";
import { fragmentsOf } from "./configuration.ts";
import { file, Root, rootSymlinks, symlinks } from "./file.ts";
import { AnalysisScope } from "./scope.ts";
import { target } from "./target.ts";
import { execGroupsOf, ToolchainContext } from "./toolchains.ts";

type Field<Context = RuleContext> = (ctx: Context, thread: Thread) => Value;

/** Fields that are made once, when the implementation first reads them. */
function memoised<Context extends RuleContext>(
  makers: Readonly<Record<string, (ctx: Context, scope: AnalysisScope) => Value>>,
): Record<string, Field<Context>> {
  const entries = Object.entries(makers).map(([name, make]): [string, Field<Context>] => [
    name,
    (ctx, thread) => {
      const scope = AnalysisScope.of(thread, ctx);
      return scope.view(name, () => make(ctx, scope));
    },
  ]);
  return Object.fromEntries(entries);
}

const featuresThatAre =
  (isOn: boolean): Field =>
  (ctx) =>
    [...ctx.features]
      .filter(([, on]) => on === isOn)
      .map(([name]) => name)
      .sort();

const SHARED_FIELDS: Readonly<Record<string, Field>> = {
  actions: (ctx) => ctx.actions,
  bin_dir: (ctx) => new Root(ctx.configuration.binDirectory),
  build_file_path: ({ packageId, buildFileName }) =>
    packageId.path === "" ? buildFileName : `${packageId.path}/${buildFileName}`,
  configuration: (ctx) => ctx.configuration,
  disabled_features: featuresThatAre(false),
  features: featuresThatAre(true),
  genfiles_dir: (ctx) => new Root(ctx.configuration.binDirectory),
  host_configuration: (ctx) => ctx.configuration.forTools(),
  label: (ctx) => ctx.label,
  var: (ctx) => ctx.variables,
  workspace_name: (ctx) => ctx.workspaceName,
  ...memoised({
    ...ATTRIBUTE_VIEWS,
    exec_groups: (ctx, scope) => execGroupsOf(ctx, scope.implementation.groups),
    fragments: (ctx) => fragmentsOf(ctx.configuration),
    host_fragments: (ctx) => fragmentsOf(ctx.configuration.forTools()),
    info_file: (ctx) => workspaceStatus(ctx).stable,
    toolchains: (ctx, scope) => new ToolchainContext(ctx, scope.implementation.groups.own),
    version_file: (ctx) => workspaceStatus(ctx).volatile,
  }),
};

const targets = listOf(target);

const constraintValue: Converter<ConstraintValue> = (thread, value, what) =>
  providerOf(value) === ConstraintValueInfo
    ? (value as ConstraintValue)
    : wrongType(thread, value, what, "ConstraintValueInfo");

function makeRunfiles(ctx: RuleContext, args: Arguments): Runfiles {
  const transitive = args.optional("transitive_files", depsetOf(file));
  const own = new Runfiles({
    files: depset(args.optional("files", listOf(file)), { transitive: transitive && [transitive] }),
    symlinks: args.optional("symlinks", symlinks),
    rootSymlinks: args.optional("root_symlinks", rootSymlinks),
  });
  const [collectsData, collectsDefault] = [args.optional("collect_data", bool), args.optional("collect_default", bool)];
  if (!collectsData && !collectsDefault) return own;
  const code = [...ctx.targets("srcs"), ...ctx.targets("deps")];
  return Runfiles.merge([
    runfilesOfData(ctx.targets("data")),
    ...(collectsData ? code.map(({ dataRunfiles }) => dataRunfiles) : []),
    ...(collectsDefault ? code.map(({ runfiles }) => runfiles) : []),
    own,
  ]);
}

/** What running these targets needs: their files, and the runfiles of their executables. */
function toolInputs(tools: readonly ConfiguredTarget[]): Artifact[] {
  return tools.flatMap(({ files, executable }) => [
    ...files.toArray(),
    ...(executable?.runfilesTree ? [executable, executable.runfilesTree] : []),
  ]);
}

function resolveCommand(ctx: RuleContext, args: Arguments): Value[][] {
  const tools = args.optional("tools", targets) ?? [];
  if (args.optional("label_dict", dictOf(anything, anything))?.size)
    unsupported("the parameter 'label_dict' of resolve_command()", "pass the targets in 'tools'");
  const variables = args.optional("make_variables", textDict);
  let command = args.optional("command", text) ?? "";
  if (args.optional("expand_locations", bool)) command = ctx.expand(command, { only: "locations", targets: tools });
  if (variables) command = ctx.expand(command, { only: "variables", variables: (name) => variables.get(name) });
  return [toolInputs(tools), ["/bin/bash", "-c", command], []];
}

const CONTEXT_METHODS = methods<RuleContext>({
  "coverage_instrumented(target?)": (ctx, args) => isInstrumented(ctx, args.optional("target", target)),
  "expand_location(input, targets?, short_paths?)": (ctx, args) =>
    ctx.expand(args.required("input", text), {
      only: "locations",
      targets: args.optional("targets", targets),
      short: args.optional("short_paths", bool),
    }),
  "expand_make_variables(attribute_name, command, additional_substitutions)"(ctx, args) {
    const command = args.required("command", text);
    const more = args.required("additional_substitutions", textDict);
    return ctx.inAttribute(args.required("attribute_name", text), () =>
      ctx.expand(command, { only: "variables", variables: (name) => more.get(name) }),
    );
  },
  "package_relative_label(input, /)": (ctx, args) => {
    const input = args.required("input", labelAsWritten);
    return typeof input === "string" ? Label.parse(input, ctx) : input;
  },
  "resolve_command(*, command?, attribute?, expand_locations?, make_variables?, tools?, label_dict?, execution_requirements?)":
    (ctx, args, thread) => new Tuple(resolveCommand(ctx, args).map((part) => thread.list(part))),
  "resolve_tools(*, tools?)": (_ctx, args) =>
    new Tuple([depset(toolInputs(args.optional("tools", targets) ?? [])), []]),
  "runfiles(files?, transitive_files?, collect_data?, collect_default?, symlinks?, root_symlinks?)": makeRunfiles,
  "target_platform_has_constraint(constraintValue, /)": (ctx, args) =>
    hasConstraint(ctx.platform, args.required("constraintValue", constraintValue)),
  "tokenize(option, /)": (_ctx, args, thread) => thread.list(splitShellWords(args.required("option", text))),
});

/** The `ctx` of a rule. It is core's own object, so the functions of rule packs can take it as it is. */
export const RULE_CONTEXT_TYPE: HostType<RuleContext> = {
  name: "ctx",
  repr: ({ label }) => `<rule context for ${label}>`,
  methods: CONTEXT_METHODS,
  fields: {
    ...SHARED_FIELDS,
    ...memoised({ outputs: outputsOf, split_attr: splitAttributes }),
    build_setting_value: (ctx) => ctx.buildSettingValue,
  },
  missingField: (_ctx, name) =>
    name === "rule" || name === "aspect_ids" ? `'${name}' is only available in aspect implementations` : undefined,
};

function ruleAttributes(view: AttributeView<Attributes>, kind: string): LazyStruct {
  const read = (name: string): Value | undefined =>
    name === "kind" ? kind : Object.hasOwn(ATTRIBUTE_VIEWS, name) ? ATTRIBUTE_VIEWS[name]?.(view) : undefined;
  return new LazyStruct("ctx.rule", () => [...Object.keys(ATTRIBUTE_VIEWS), "kind"], read);
}

/** The `ctx` of an aspect. */
export const ASPECT_CONTEXT_TYPE: HostType<AspectContext> = {
  name: "ctx",
  repr: ({ label }) => `<aspect context for ${label}>`,
  methods: CONTEXT_METHODS,
  fields: {
    ...SHARED_FIELDS,
    ...memoised<AspectContext>({ rule: (ctx) => ruleAttributes(ctx.rule, ctx.target.rule.name) }),
    aspect_ids: (ctx) => ctx.aspectNames,
  },
};
