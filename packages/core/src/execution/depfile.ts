import { posix } from "node:path";

/** The prerequisites that a file in Makefile syntax names, each once. */
export function parseDepfile(text: string): string[] {
  const paths = new Set<string>();
  for (const rule of text.replace(/\\\r?\n/g, " ").split("\n")) {
    const colon = rule.search(/:(\s|$)/);
    if (colon < 0) continue;
    for (const word of rule.slice(colon + 1).match(/(?:\\[ #]|\S)+/g) ?? []) {
      paths.add(word.replace(/\\([ #:])|\$(\$)/g, "$1$2"));
    }
  }
  return [...paths];
}

/** Spells a path as actions do: from the execution root if it lies in one, whether here, in a sandbox or on a worker. */
export function actionPathOf(path: string): string {
  if (!path.startsWith("/")) return posix.normalize(path);
  const inside = /^(?:.*\/execroot\/_main|\/proc\/self\/cwd)\/(.*)/s.exec(path)?.[1];
  // The rest are left as they are, since `..` after a link does not undo it.
  return inside === undefined ? path : posix.normalize(inside);
}
