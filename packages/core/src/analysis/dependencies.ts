import { mapList } from "../depset/lists.ts";
import { asBuildError } from "../diagnostic/diagnostic.ts";
import { type Graph, type MaybePromise, type Service, whenKnown } from "../graph/node-kind.ts";
import { joinPath, type Label } from "../label/label.ts";
import { Artifact } from "./artifact.ts";
import type { ConfiguredKey } from "./configuration.ts";
import { type ConfiguredTarget, fileTarget } from "./configured-target.ts";
import { configuredTargetNode } from "./configured-target-node.ts";
import type { Subject } from "./rule-context.ts";

/** One target for each source file, whatever the configuration, so that depsets see one artifact for it. */
export const SOURCE_FILES: Service<Map<Label, ConfiguredTarget>> = { name: "source files" };

export function sourceFileTarget(graph: Graph, label: Label): ConfiguredTarget {
  const known = graph.service(SOURCE_FILES);
  let target = known.get(label);
  if (!target) {
    const path = label.name === "." ? label.packageId.execPath || "." : joinPath(label.packageId.execPath, label.name);
    target = fileTarget(label, new Artifact("source", "", path, label));
    known.set(label, target);
  }
  return target;
}

/** Analyses dependencies as one group. A label that names nothing is blamed on the target that wrote it. */
export function analyzeDependencies(
  subject: Subject,
  keys: readonly ConfiguredKey[],
): MaybePromise<ConfiguredTarget[]> {
  return whenKnown(subject.graph.settleAll(configuredTargetNode, keys), (outcomes) =>
    mapList(outcomes, (outcome, index) => (outcome.ok ? outcome.value : refuse(outcome.error, keys[index]))),
  );
}

function refuse(thrown: unknown, key: ConfiguredKey | undefined): never {
  const error = asBuildError(thrown);
  const { location, target, code } = error.diagnostic;
  throw location || target || code === "cycle" ? error : error.within({}, `cannot use '${key?.label}': `);
}
