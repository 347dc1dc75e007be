import {
  type Artifact,
  attr,
  BuildError,
  type ConfiguredTarget,
  type RuleContext,
  Runfiles,
  runfilesOfData,
} from "@buildgraph/core";
import { CcInfo } from "@buildgraph/rules-cc";
import { type Component, foreignCodeFlags, moduleFiles, sourceFlags } from "./component.ts";
import { dependenciesOf, type Locate, searchFlags } from "./dependencies.ts";
import { forInterpreter } from "./ghcopts.ts";
import { labelMatcher } from "./label-patterns.ts";
import { linkForeignCode } from "./link.ts";
import { HaskellInfo } from "./providers.ts";
import { expandAll } from "./rules/attributes.ts";
import type { Source } from "./sources.ts";
import { type Tools, toolsOf, union } from "./toolchain/info.ts";

export const REPL_ATTRIBUTES = {
  deps: attr.labelList({ providers: [[HaskellInfo], [CcInfo]] }),
  data: attr.labelList({ allowFiles: true }),
  experimental_from_source: attr.stringList({ default: ["//..."] }),
  experimental_from_binary: attr.stringList(),
  repl_ghci_args: attr.stringList(),
  repl_ghci_commands: attr.stringList(),
  collect_data: attr.bool({ default: true }),
  hie_bios_path_prefix: attr.stringList(),
  multi: attr.bool(),
};

export type ReplContext = RuleContext<typeof REPL_ATTRIBUTES>;

/** Some targets to be loaded from source, over the compiled packages that they need. */
export interface Session {
  readonly tools: Tools;
  readonly files: readonly Artifact[];
  readonly sources: readonly Source[];
  /** Everything that must be built first. */
  readonly runfiles: Runfiles;
  flags(locate: Locate): string[];
}

export function sessionOf(ctx: ReplContext): Session {
  const { attr: given } = ctx;
  if (given.multi) throw new BuildError("unsupported", "multi = True, for several home units, is not supported");
  const tools = toolsOf(ctx);
  const { components, compiled } = partition(ctx);
  const packages = dependenciesOf(
    compiled,
    components.flatMap(({ pluginTargets }) => pluginTargets),
  );
  const [foreignCode, ...foreignNeeds] = linkForeignCode(tools, packages);
  const own = expandAll(ctx, "repl_ghci_args", given.repl_ghci_args);
  const sources = components.flatMap((component) => component.sources);
  const inputs = union([
    ...components.flatMap(({ included, programs }) => [included, programs]),
    sources.map(({ file }) => file),
    foreignCode ? [foreignCode, ...foreignNeeds] : [],
    packages.package_databases,
    packages.interface_dirs,
    packages.loadable,
  ]);
  const collected = given.collect_data ? components.map(({ runfiles }) => runfiles) : [];
  return {
    tools,
    files: [...new Set(components.flatMap(moduleFiles))],
    sources,
    runfiles: Runfiles.merge([Runfiles.of(inputs), runfilesOfData(given.data), ...collected]),
    flags: (locate) => [
      ...searchFlags(packages, locate),
      ...foreignCodeFlags(foreignCode, locate),
      ...forInterpreter(components.flatMap((component) => sourceFlags({ ...component, unitId: undefined }, locate))),
      ...tools.replArguments,
      ...components.flatMap(({ replArguments }) => replArguments),
      ...own,
    ],
  };
}

/** Splits the targets into those loaded from source, dependencies first, and those that these use compiled. */
function partition(ctx: ReplContext): { components: Component[]; compiled: ConfiguredTarget[] } {
  const matcher = (name: "experimental_from_source" | "experimental_from_binary"): ReturnType<typeof labelMatcher> =>
    ctx.inAttribute(name, () => labelMatcher(ctx.attr[name], ctx));
  const [isWanted, isRefused] = [matcher("experimental_from_source"), matcher("experimental_from_binary")];
  const isLoaded = (target: ConfiguredTarget): boolean =>
    Boolean(target.get(HaskellInfo)?.component) && isWanted(target.label) && !isRefused(target.label);
  const reached = new Map(ctx.attr.deps.map((target) => [target.label, target]));
  const components: Component[] = [];
  for (const target of reached.values()) {
    const component = target.get(HaskellInfo)?.component;
    if (component && isLoaded(target)) components.unshift(component);
    for (const below of component?.targets ?? []) reached.set(below.label, below);
  }
  const used = new Set([...ctx.attr.deps, ...components.flatMap(({ targets }) => targets)]);
  return { components, compiled: [...used].filter((target) => !isLoaded(target)) };
}
