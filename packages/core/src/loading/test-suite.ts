import { BuildError } from "../diagnostic/diagnostic.ts";
import { defineNode, type NodeKind } from "../graph/node-kind.ts";
import type { Label } from "../label/label.ts";
import type { Package } from "./package.ts";
import { packageNode } from "./package-node.ts";
import { attributeOf, describeKind, type RuleTarget, type Target, tagsOf } from "./target.ts";
import { findTarget } from "./target-node.ts";

export function isTest(target: Target): target is RuleTarget {
  return target.kind === "rule" && target.rule.test;
}

export function isTestSuite(target: Target): target is RuleTarget {
  return target.kind === "rule" && target.rule.name === "test_suite";
}

/** The tests of a `test_suite`, through nested suites. One that lists none has the tests of its package. */
export const suiteTestsNode: NodeKind<Label, readonly RuleTarget[]> = defineNode({
  name: "test suite",
  describe: String,
  async compute(label, graph) {
    const own = await graph.get(packageNode, label.packageId);
    const suite = findTarget(own, label) as RuleTarget;
    const labels = attributeOf(suite, "tests") as readonly Label[];
    const packages = await graph.getAll(
      packageNode,
      labels.map(({ packageId }) => packageId),
    );
    const listed = packages.map((loaded, index) => findTarget(loaded, labels[index] as Label));
    const stray = listed.find((target) => !isTest(target) && !isTestSuite(target));
    if (stray) {
      const message = `in test_suite rule ${label}: '${stray.label}' is a ${describeKind(stray)}, not a test or a test_suite`;
      throw new BuildError("invalid-test-suite", message, { location: suite.location, target: String(label) });
    }
    const nested = await graph.getAll(
      suiteTestsNode,
      listed.filter(isTestSuite).map((inner) => inner.label),
    );
    return [...new Set([...testsAmong(listed, suite), ...implicitTests(suite, own), ...nested.flat()])];
  },
});

/** The tests that a suite takes from its package, which are none if it lists any. */
export function implicitTests(suite: RuleTarget, own: Package): RuleTarget[] {
  if ((attributeOf(suite, "tests") as readonly Label[]).length > 0) return [];
  return testsAmong([...own.targets.values()], suite).filter((test) => !tagsOf(test).includes("manual"));
}

function testsAmong(targets: readonly Target[], suite: RuleTarget): RuleTarget[] {
  const filters = tagsOf(suite).filter((tag) => tag !== "manual");
  return targets.filter(isTest).filter((test) => passesEvery(test, filters));
}

/** A suite's tags are all required, or with `-`, all forbidden. A test's size counts as a tag. */
function passesEvery(test: RuleTarget, filters: readonly string[]): boolean {
  const tags = [...tagsOf(test), attributeOf(test, "size")];
  return filters.every((filter) => tags.includes(filter.replace(/^[-+]/, "")) !== filter.startsWith("-"));
}
