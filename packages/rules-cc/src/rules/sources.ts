import { posix } from "node:path";
import {
  type Artifact,
  BuildError,
  type Configuration,
  type ConfiguredTarget,
  isInstrumented,
  Label,
  type RuleContext,
} from "@buildgraph/core";
import {
  CcInfo,
  type CcInfoFields,
  type CompilationContext,
  type LinkerInput,
  linkingContext,
  type OwnCompilation,
} from "../cc-info.ts";
import { type Compiled, compile } from "../compile.ts";
import { isCompiled, kindOf } from "../source-kind.ts";
import type { CcSettings } from "../toolchain/info.ts";
import { type CompilingContext, optionsOf, refuseIfSet } from "./attributes.ts";

/** The files of `srcs`, by what is done with them. */
export interface Sources {
  readonly compiled: readonly Artifact[];
  readonly headers: readonly Artifact[];
  readonly objects: readonly Artifact[];
  readonly libraries: readonly Artifact[];
}

export function sourcesOf(ctx: CompilingContext): Sources {
  refuseIfSet("module_interfaces", ctx.attr.module_interfaces);
  refuseIfSet("nocopts", ctx.attr.nocopts);
  const sources: Record<keyof Sources, Artifact[]> = { compiled: [], headers: [], objects: [], libraries: [] };
  const seen = new Set<Artifact>();
  for (const target of ctx.attr.srcs) {
    for (const file of target.files.toArray()) {
      if (seen.size === seen.add(file).size) continue;
      const kind = kindOf(file);
      // A rule may make other files beside its sources, and they are passed over.
      if (!kind && target.kind !== "rule") {
        const message = `attribute 'srcs': '${target}' is misplaced here: it is no source, header or library`;
        throw new BuildError("invalid-dependency", message, {
          hint: "list a file that is only included in textual_hdrs",
        });
      }
      if (isCompiled(file)) sources.compiled.push(file);
      if (kind === "header") sources.headers.push(file);
      if (kind === "object") sources.objects.push(file);
      if (kind === "archive" || kind === "shared") sources.libraries.push(file);
    }
  }
  return sources;
}

export function ccInfosOf(targets: readonly ConfiguredTarget[]): CcInfoFields[] {
  const infos: CcInfoFields[] = [];
  for (const target of targets) {
    const info = target.get(CcInfo);
    if (info) infos.push(info);
  }
  return infos;
}

/** What these targets and their dependencies add to a link, in order. */
export function linkerInputsOf(targets: readonly ConfiguredTarget[]): LinkerInput[] {
  return linkingContext(
    [],
    ccInfosOf(targets).map((info) => info.linking_context),
  ).linker_inputs.toArray();
}

const RUNFILES_LIBRARIES = ["@rules_cc//cc/runfiles", "@bazel_tools//tools/cpp/runfiles"].map((label) =>
  Label.parse(label),
);

function isRunfilesLibrary({ label }: ConfiguredTarget): boolean {
  return RUNFILES_LIBRARIES.includes(label);
}

/** What the attributes of any compiling rule add to its compilation context. */
export function ownCompilationOf(
  ctx: CompilingContext,
  sources: Sources,
  offered: OwnCompilation = {},
): OwnCompilation {
  const { quoteIncludes, systemIncludes } = searchDirectories(ctx, ctx.attr.includes);
  const localDefines = optionsOf(ctx, "local_defines", ctx.attr.local_defines);
  const usesRunfiles =
    ctx.attr.deps.some(isRunfilesLibrary) ||
    (ctx as RuleContext).targets("implementation_deps").some(isRunfilesLibrary);
  return {
    publicHeaders: offered.publicHeaders,
    textualHeaders: offered.textualHeaders,
    includes: offered.includes,
    privateHeaders: sources.headers,
    defines: optionsOf(ctx, "defines", ctx.attr.defines),
    localDefines: usesRunfiles ? [...localDefines, `BAZEL_CURRENT_REPOSITORY="${ctx.label.repository}"`] : localDefines,
    quoteIncludes,
    systemIncludes,
  };
}

/** A directory of sources, and its twin among the outputs. */
function withOutputs(path: string, { binDirectory }: Configuration): string[] {
  return [path, path === "." ? binDirectory : `${binDirectory}/${path}`];
}

/** The directories from which a target's sources name its repository's headers. */
export function quoteIncludesOf({ repository }: Label, configuration: Configuration): string[] {
  return withOutputs(repository === "" ? "." : `external/${repository}`, configuration);
}

type Searching = Pick<RuleContext, "label" | "configuration" | "expand" | "inAttribute" | "warn">;

/** The root of the target's repository, and its `includes`. */
export function searchDirectories(ctx: Searching, includes: readonly string[]): OwnCompilation {
  const quoteIncludes = quoteIncludesOf(ctx.label, ctx.configuration);
  if (includes.length === 0) return { quoteIncludes, systemIncludes: includes };
  const systemIncludes = includes.flatMap((text) => {
    const directory = ctx.inAttribute("includes", () => ctx.expand(text, { only: "variables" }));
    if (directory.startsWith("/")) {
      ctx.warn("absolute-include", `attribute 'includes': the absolute path '${text}' is ignored, as it is by Bazel`);
      return [];
    }
    const path = posix.join(ctx.label.packageId.execPath || ".", directory, ".");
    if (/^\.\.(\/|$)/.test(path))
      throw new BuildError("invalid-attribute", `attribute 'includes': '${text}' lies outside the workspace`);
    return withOutputs(path, ctx.configuration);
  });
  return { quoteIncludes, systemIncludes };
}

export function compileSources(
  ctx: CompilingContext,
  settings: CcSettings,
  sources: Sources,
  context: CompilationContext,
  pic: boolean,
): Compiled {
  const { objects, notes } = compile({
    actions: ctx.actions,
    settings,
    name: ctx.label.name,
    sources: sources.compiled,
    context,
    pic,
    copts: optionsOf(ctx, "copts", ctx.attr.copts),
    conlyopts: optionsOf(ctx, "conlyopts", ctx.attr.conlyopts),
    cxxopts: optionsOf(ctx, "cxxopts", ctx.attr.cxxopts),
    additionalInputs: ctx.files("additional_compiler_inputs"),
    // Headers of instrumented libraries hold code too.
    instrument: isInstrumented(ctx) || ctx.attr.deps.some((dependency) => isInstrumented(ctx, dependency)),
  });
  return { objects: sources.objects.length > 0 ? [...objects, ...precompiledObjects(sources, pic)] : objects, notes };
}

/** Of a precompiled object that comes in both forms, the matching one is linked. */
function precompiledObjects({ objects }: Sources, pic: boolean): Artifact[] {
  const stemOf = ({ path }: Artifact): string => path.replace(/(\.pic)?\.o$/, "");
  const isAlone = (file: Artifact): boolean =>
    !objects.some((other) => other !== file && stemOf(other) === stemOf(file));
  return objects.filter((file) => file.path.endsWith(".pic.o") === pic || isAlone(file));
}
