import {
  AnalysisTestResultInfo,
  type ConfiguredTarget,
  DefaultInfo,
  type DefaultInfoFields,
  type DefaultInfoGiven,
  type Info,
  OutputGroupInfo,
  providerOf,
  type RuleContext,
} from "@buildgraph/core";
import { fail, isStruct, type Struct, type Thread, Tuple, typeName, type Value } from "../../index.ts";
import { anything, dictOf, listOf, plain, text } from "../arguments.ts";
import { LegacyProvider } from "../definitions/provider.ts";
import { runStarlark } from "../session.ts";
import { AnalysisScope, type Implementation } from "./scope.ts";

const DEFAULT_FIELDS = ["files", "executable", "runfiles", "default_runfiles", "data_runfiles"];

/** Runs the implementation of a rule, or of an aspect on `target`, and gives its providers. */
export function implement(
  implementation: Implementation,
  ctx: RuleContext,
  target?: ConfiguredTarget,
): readonly Info[] {
  const scope = new AnalysisScope(implementation, ctx);
  return runStarlark(implementation.file, scope, (thread) => {
    const providers = providersIn(thread, thread.call(implementation.callback, target ? [target, ctx] : [ctx]));
    if (implementation.isAnalysisTest && !providers.some((info) => providerOf(info) === AnalysisTestResultInfo)) {
      fail("a rule with analysis_test = True must return AnalysisTestResultInfo");
    }
    return scope.defaultExecutable ? withExecutable(providers, scope) : providers;
  });
}

/** An implementation may return nothing, one provider instance, several, or an old-style struct. */
function providersIn(thread: Thread, result: Value): readonly Info[] {
  if (result === null) return [];
  if (Array.isArray(result) || result instanceof Tuple) return plain(thread, result) as Info[];
  if (providerOf(result)) return [result as Info];
  if (isStruct(result)) return legacyProviders(thread, result);
  return fail(
    `the implementation must return a list of providers, but returned a value of type '${typeName(thread, result)}'`,
  );
}

function legacyProviders(thread: Thread, result: Struct): Info[] {
  const entries = Object.entries(result) as [string, Value][];
  const defaults = entries.filter(([name]) => DEFAULT_FIELDS.includes(name));
  const others = entries.flatMap(([name, value]): Info[] => {
    if (DEFAULT_FIELDS.includes(name) || name === "instrumented_files") return [];
    if (name === "providers") return listOf(anything)(thread, value, "the field 'providers'") as Info[];
    if (name !== "output_groups") return [LegacyProvider.named(name).create({ value })];
    return [
      OutputGroupInfo.create(
        Object.fromEntries(dictOf(text, plain)(thread, value, "the field 'output_groups'")) as never,
      ),
    ];
  });
  return defaults.length > 0
    ? [DefaultInfo.create(Object.fromEntries(defaults) as DefaultInfoGiven), ...others]
    : others;
}

/** A rule that wrote `ctx.outputs.executable` need not name it again. */
function withExecutable(providers: readonly Info[], { defaultExecutable }: AnalysisScope): readonly Info[] {
  const given = providers.find((info) => providerOf(info) === DefaultInfo) as Info<DefaultInfoFields> | undefined;
  if (given?.executable) return providers;
  const { files, default_runfiles, data_runfiles } = given ?? {};
  const completed = DefaultInfo.create({ files, default_runfiles, data_runfiles, executable: defaultExecutable });
  return [completed, ...providers.filter((info) => info !== given)];
}
