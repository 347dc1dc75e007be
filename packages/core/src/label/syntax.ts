import { BuildError } from "../diagnostic/diagnostic.ts";
import type { RepositoryMapping } from "./repository-mapping.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that labels may not hold
const FORBIDDEN = /[\x00-\x1f\x7f:\\]/;
const BAD_SEGMENT = /(?:^|\/)\.{0,2}(?:\/|$)/;
/** Nearly every name is of this form, which has no fault. */
const PLAIN_NAME = /^\w[\w.+-]*$/;
const REPOSITORY_NAME = /^[\w.+~-]*$/;

/** Why `path` cannot name a package, if it cannot. */
export function packagePathFault(path: string): string | undefined {
  if (path === "") return undefined;
  return (
    pathFault(path, "package") ?? (/(?:^|\/)\.{3}(?:\/|$)/.test(path) ? "a package name may not hold '...'" : undefined)
  );
}

/** Why `name` cannot name a target, if it cannot. */
export function targetNameFault(name: string): string | undefined {
  if (PLAIN_NAME.test(name)) return undefined;
  if (name === "") return "the target name is empty";
  // A lone dot names the package's own directory.
  return name === "." ? undefined : pathFault(name, "target");
}

function pathFault(path: string, noun: string): string | undefined {
  const forbidden = FORBIDDEN.exec(path);
  if (forbidden) return `a ${noun} name may not hold ${JSON.stringify(forbidden[0])}`;
  if (!BAD_SEGMENT.test(path)) return undefined;
  if (path.startsWith("/") || path.endsWith("/")) return `a ${noun} name may not start or end with '/'`;
  return path.includes("//")
    ? `a ${noun} name may not hold '//'`
    : `a ${noun} name may not have '.' or '..' as a segment`;
}

/** Splits `@repo//rest` into the canonical repository and what follows `//`; `@repo` alone means `@repo//:repo`. */
export function splitRepository(text: string, mapping: RepositoryMapping): [repository: string, rest: string] {
  const isCanonical = text.startsWith("@@");
  const slashes = text.indexOf("//");
  const name = text.slice(isCanonical ? 2 : 1, slashes < 0 ? undefined : slashes);
  if (!REPOSITORY_NAME.test(name) || name === "." || name === "..") {
    throw invalidLabel(text, "a repository name may hold only letters, digits and the characters _ - . + ~");
  }
  return [isCanonical ? name : mapping.resolve(name), slashes < 0 ? `:${name}` : text.slice(slashes + 2)];
}

export function invalidLabel(text: string, fault: string): BuildError {
  return new BuildError("invalid-label", `invalid label '${text}': ${fault}`);
}
