import { Aspect, type AspectUse, useAspects } from "../analysis/aspect.ts";
import { applyAspects } from "../analysis/aspect-node.ts";
import type { Configuration } from "../analysis/configuration.ts";
import { ConfiguredTarget } from "../analysis/configured-target.ts";
import { configuredTargetNode } from "../analysis/configured-target-node.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Graph, Outcome } from "../graph/node-kind.ts";
import { TimeSlice } from "../graph/time-slice.ts";
import { Label } from "../label/label.ts";
import { parseFlag } from "../loading/flag.ts";
import type { Target } from "../loading/target.ts";
import { closureOf } from "./closure.ts";
import { selectTargets } from "./load.ts";
import type { RequestOptions } from "./options.ts";
import type { Request, Result } from "./request.ts";
import { topLevelConfiguration } from "./top-level-configuration.ts";

/** Options of calls that analyse. */
export interface AnalyzeOptions extends RequestOptions {
  /** Aspects to apply to the targets, after those of the flag `aspects`. */
  readonly aspects?: readonly Aspect[] | undefined;
}

/** What `Workspace.analyze` returns. */
export interface AnalysisResult extends Result {
  /** The targets that were analysed without error, with the providers of any aspects. */
  readonly targets: readonly ConfiguredTarget[];
  /** Targets that are incompatible with the platform. */
  readonly skipped: readonly ConfiguredTarget[];
}

export interface Analysis extends Omit<AnalysisResult, keyof Result> {
  readonly configuration: Configuration;
  /** The targets and all that they depend on, checked for conflicts. */
  readonly reachable: readonly ConfiguredTarget[];
}

export interface AnalysisSteps {
  readonly aspects?: readonly Aspect[] | undefined;
  /** Chooses among the targets that the patterns name. */
  readonly filter?: ((target: Target, isExplicit: boolean) => boolean) | undefined;
}

/** After an edit, a small batch recomputes what most targets share, and the rest are confirmed without waiting. */
const FIRST_BATCH = 32;
/** Small enough that asking for one batch never holds up the event loop. */
const LARGEST_BATCH = 2048;

export async function analyzePatterns(
  request: Request,
  graph: Graph,
  patterns: readonly string[],
  steps: AnalysisSteps = {},
): Promise<Analysis> {
  const configuration = await topLevelConfiguration(request, graph);
  const selection = await selectTargets(request, graph, patterns, "build");
  const { filter } = steps;
  const wanted = filter
    ? selection.targets.filter((target) => filter(target, selection.explicit.has(target.label)))
    : selection.targets;
  const uses = await requestedAspects(request, graph, steps.aspects ?? []);
  const targets: ConfiguredTarget[] = [];
  const skipped: ConfiguredTarget[] = [];
  const slice = new TimeSlice();
  for (const batch of batchesOf(wanted)) {
    if (request.mustStop) break;
    const outcomes = await graph.settleAll(
      configuredTargetNode,
      batch.map(({ label }) => configuration.key(label)),
    );
    const analysed = sortOut(request, batch, outcomes, selection.explicit, skipped);
    if (uses.length === 0) targets.push(...analysed);
    else
      for (const target of analysed)
        await withRequestedAspects(graph, target, uses).then(
          (seen) => targets.push(seen),
          (error) => request.mustStop || request.fail(error),
        );
    if (slice.isOver) await slice.next();
  }
  if (request.mustStop) return { configuration, targets: [], skipped, reachable: [] };
  const closure = await closureOf(targets, request.state.lastClosure);
  request.state.lastClosure = closure;
  const { reachable, warnings } = closure;
  for (const warning of warnings) request.report(warning);
  return { configuration, targets, skipped, reachable };
}

function* batchesOf(targets: readonly Target[]): Iterable<readonly Target[]> {
  let size = FIRST_BATCH;
  for (let start = 0; start < targets.length; size = Math.min(4 * size, LARGEST_BATCH)) {
    yield targets.slice(start, start + size);
    start += size;
  }
}

/** Reports the failures of a batch, adds its incompatible targets to `skipped`, and returns the others. */
function sortOut(
  request: Request,
  batch: readonly Target[],
  outcomes: readonly Outcome<ConfiguredTarget>[],
  explicit: ReadonlySet<Label>,
  skipped: ConfiguredTarget[],
): ConfiguredTarget[] {
  const analysed: ConfiguredTarget[] = [];
  for (let index = 0; index < outcomes.length && !request.mustStop; index++) {
    const outcome = outcomes[index] as Outcome<ConfiguredTarget>;
    const target = batch[index] as Target;
    if (!outcome.ok) request.fail(outcome.error);
    else if (!outcome.value.incompatibility) analysed.push(outcome.value);
    else if (!explicit.has(target.label) || request.flags.bool("skip_incompatible_explicit_targets"))
      skipped.push(outcome.value);
    else request.fail(incompatibleError(outcome.value).within({ location: target.location }));
  }
  return analysed;
}

async function withRequestedAspects(
  graph: Graph,
  target: ConfiguredTarget,
  uses: readonly AspectUse[],
): Promise<ConfiguredTarget> {
  const dependencies = [...target.dependencies];
  const [merged] = await applyAspects(graph, [target], uses, dependencies);
  return new ConfiguredTarget({ ...(merged ?? target), dependencies });
}

export async function requestedAspects(request: Request, graph: Graph, given: readonly Aspect[]): Promise<AspectUse[]> {
  const { flags, state } = request;
  const aspects: Aspect[] = [];
  for (const specification of flags.list("aspects")) {
    const [file = "", name] = specification.split("%");
    const label = Label.parse(
      /^[/@:]/.test(file) ? file : `//${file.replace(/\/?([^/]*)$/, ":$1")}`,
      await request.labelContext(graph),
    );
    const aspect = name && (await state.setup.loader.loadSymbol?.(label, name, graph));
    if (!(aspect instanceof Aspect))
      throw new BuildError("invalid-aspect", `--aspects=${specification} does not name an aspect, as FILE%NAME`);
    aspects.push(aspect);
  }
  return useAspects([...aspects, ...given], (name, { type }) => {
    const text = flags
      .list("aspects_parameters")
      .findLast((entry) => entry.startsWith(`${name}=`))
      ?.slice(name.length + 1);
    return text !== undefined && (type === "bool" || type === "int") ? parseFlag(name, { type }, text) : text;
  });
}

function incompatibleError({ requestedLabel, incompatibility }: ConfiguredTarget): BuildError {
  const reason = `${incompatibility?.chain.join(" -> ")} needs ${incompatibility?.constraints.join(", ")}`;
  return new BuildError(
    "incompatible-target",
    `target ${requestedLabel} is incompatible with the platform: ${reason}`,
    {
      target: String(requestedLabel),
    },
  );
}
