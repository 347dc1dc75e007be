import {
  BuildError,
  type ConfiguredNode,
  DefaultInfo,
  PackageId,
  providerOf,
  RepositoryMapping,
  type Setup,
} from "@buildgraph/core";
import { StarlarkFunction, str, type Value } from "../index.ts";
import { target } from "./analysis/target.ts";
import { builtin, byName } from "./arguments.ts";
import { makeEnvironment } from "./environment.ts";
import { parseFile } from "./loading/module-node.ts";
import { runStarlark, STARLARK_FLAGS, type StarlarkFile } from "./session.ts";
import { DEPSET_FUNCTION } from "./values/depset.ts";
import { LABEL_FUNCTION } from "./values/label.ts";
import { PROTO_MODULE } from "./values/proto.ts";

/** Gives the text for one result of `cquery`. It throws a `BuildError` if the Starlark fails. */
export type TargetFormatter = (node: Pick<ConfiguredNode, "configured">) => string;

const PROVIDERS = builtin("providers", "target", (args) => {
  const configured = args.required("target", target);
  const infos = [configured.require(DefaultInfo), ...configured.providers];
  return new Map(infos.map((info) => [String(providerOf(info)), info]));
});

const BUILD_OPTIONS = builtin("build_options", "target", (args) => {
  const { configuration } = args.required("target", target);
  if (!configuration) return null;
  const names = [...configuration.flagNames, ...configuration.entries().map(([name]) => name)];
  return new Map(
    names.map((name) => [/^[/@]/.test(name) ? name : `//command_line_option:${name}`, configuration.get(name)]),
  );
});

/**
 * The formatter of `cquery --output=starlark`: an expression in `target`, or a file that defines `format(target)`.
 * Both may call `providers(target)` and `build_options(target)`. `onPrint` hears of their calls to `print`.
 */
export function targetFormatter(
  source: { readonly expression: string } | { readonly path: string; readonly text: string },
  onPrint: Setup["emit"] = () => {},
): TargetFormatter {
  const { path, text } =
    "path" in source ? source : { path: "<expression>", text: `format = lambda target: (\n${source.expression}\n)` };
  const file: StarlarkFile = {
    packageId: PackageId.of("", ""),
    mapping: RepositoryMapping.identity,
    label: undefined,
    environment: makeEnvironment(),
    emit: onPrint,
    maxSteps: STARLARK_FLAGS.max_computation_steps?.default as number,
    unambiguousLabels: true,
  };
  const names = { ...byName(PROVIDERS, BUILD_OPTIONS, DEPSET_FUNCTION, LABEL_FUNCTION), proto: PROTO_MODULE };
  const predeclared = new Map<string, Value>(Object.entries(names));
  const placed = "path" in source ? <T>(work: () => T): T => work() : withinExpression;
  const program = placed(() => parseFile(path, text, { name: "formatters" }));
  const { globals } = runStarlark(file, undefined, (thread) => thread.execute(program, { predeclared, data: file }));
  const format = globals.get("format");
  if (!(format instanceof StarlarkFunction))
    throw new BuildError("invalid-formatter", `${path} does not define a function format(target)`);
  return ({ configured }) =>
    placed(() => runStarlark(file, undefined, (thread) => str(thread, thread.call(format, [configured]))));
}

/** Places an error in the expression as it was written, without the line that is put before it. */
function withinExpression<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof BuildError) || !error.diagnostic.location) throw error;
    const { code, message, location, hint } = error.diagnostic;
    throw new BuildError(code, message, { location: { ...location, line: Math.max(1, location.line - 1) }, hint });
  }
}
