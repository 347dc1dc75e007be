import { asBuildError, BuildError, type Diagnostic, type Location } from "../diagnostic/diagnostic.ts";
import type { Graph } from "../graph/node-kind.ts";
import type { Label } from "../label/label.ts";
import { packageNode } from "../loading/package-node.ts";

/** Where a target is declared now. Asking makes the node depend on the whole package, so ask only to complain. */
async function currentLocation(graph: Graph, label: Label): Promise<Location | undefined> {
  return (await graph.get(packageNode, label.packageId)).targets.get(label.name)?.location;
}

/** Puts an error of analysis at its target, unless it comes from a dependency that has been blamed already. */
export async function blame(graph: Graph, label: Label, subject: string, thrown: unknown): Promise<BuildError> {
  const error = asBuildError(thrown);
  const { location, target } = error.diagnostic;
  if (target !== undefined || (location && !(error instanceof ImplementationError))) return error;
  const { code, message, stack, hint } = error.diagnostic;
  return new BuildError(code, `in ${subject}: ${message}`, {
    location: (await currentLocation(graph, label)) ?? location,
    target: String(label),
    stack: stack?.length || !location ? stack : [{ name: "the implementation", location }],
    hint,
    transient: error.transient,
  });
}

/** Marks an error as thrown by the target's own code, though its location is in a `.bzl` file. */
export class ImplementationError extends BuildError {
  constructor(thrown: unknown) {
    const error = asBuildError(thrown);
    const { code, message, location, stack, hint } = error.diagnostic;
    super(code, message, { location, stack, hint, transient: error.transient });
  }
}

export async function locateWarnings(
  graph: Graph,
  label: Label,
  warnings: readonly Diagnostic[],
): Promise<Diagnostic[]> {
  const location = await currentLocation(graph, label);
  return warnings.map((warning) => ({ ...warning, location: warning.location ?? location }));
}
