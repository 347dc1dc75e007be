import { posix } from "node:path";
import { type ActionFactory, type Artifact, BuildError } from "@buildgraph/core";

/** Headers as they are to be included, and the directory to search for them. */
export interface VirtualIncludes {
  readonly headers: readonly Artifact[];
  readonly includes: readonly string[];
}

/** Applies `strip_include_prefix` and `include_prefix`, by linking each header into a directory of the target's own. */
export function virtualIncludes(
  actions: ActionFactory,
  name: string,
  headers: readonly Artifact[],
  strip: string,
  prefix: string,
): VirtualIncludes {
  if ((strip === "" && prefix === "") || headers.length === 0) return { headers, includes: [] };
  if (/(^|\/)\.\.(\/|$)/.test(`${strip}/${prefix}`) || prefix.startsWith("/")) {
    throw new BuildError(
      "invalid-attribute",
      "include_prefix and strip_include_prefix may not hold '..', and the first must be relative",
    );
  }
  const { packageName } = actions.owner.label;
  const stripped = posix.join("/", strip.startsWith("/") ? "" : packageName, strip, "/");
  const top = `_virtual_includes/${name}`;
  let directory = "";
  const links = headers.map((header) => {
    const whole = `/${header.rootRelativePath}`;
    // Before Bazel 5, a prefix named an external header by its path in the execution root.
    const path = [whole.replace(/^\/external\/[^/]+/, ""), whole].find((form) => `${form}/`.startsWith(stripped));
    if (!path)
      throw new BuildError(
        "invalid-attribute",
        `the header '${header.shortPath}' is not under the prefix to strip, '${stripped.slice(1)}'`,
      );
    const included = posix.join(prefix, path.slice(stripped.length), ".").replace(/^\.$/, "");
    const link = actions.declare(header.kind === "directory" ? "directory" : "file", `${top}/${included}`);
    actions.symlink(link, header);
    directory = included === "" ? link.path : link.path.slice(0, -included.length - 1);
    return link;
  });
  return { headers: [...links, ...headers], includes: [directory] };
}
