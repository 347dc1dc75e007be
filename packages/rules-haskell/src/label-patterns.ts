import { type Label, type LabelContext, parseTargetPattern, type TargetPattern } from "@buildgraph/core";

/** A test of whether a label matches any of some target patterns, such as `//lib/...` or `:name`. */
export function labelMatcher(patterns: readonly string[], context: LabelContext): (label: Label) => boolean {
  const parsed = patterns.map((pattern) => parseTargetPattern(pattern, context));
  return (label) => parsed.some((pattern) => matches(pattern, label));
}

function matches(pattern: TargetPattern, label: Label): boolean {
  const { repository, path } = label.packageId;
  switch (pattern.kind) {
    case "label":
      return pattern.label === label;
    case "package":
      return pattern.packageId === label.packageId;
    case "path":
      return pattern.repository === repository && pattern.path === (path ? `${path}/${label.name}` : label.name);
    case "tree": {
      const top = pattern.packageId;
      return top.repository === repository && (top.path === "" || `${path}/`.startsWith(`${top.path}/`));
    }
  }
}
