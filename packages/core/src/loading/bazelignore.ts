import { BuildError } from "../diagnostic/diagnostic.ts";

/** The directories that a `.bazelignore` file lists, as plain relative paths. */
export function parseBazelignore(file: string, bytes: Uint8Array): string[] {
  const refuse = (message: string, line: number): never => {
    throw new BuildError("invalid-bazelignore", message, { location: { file, line, column: 1 } });
  };
  if (bytes.includes(0)) refuse("the file is UTF-16 or binary; save it as UTF-8", 1);
  const lines = new TextDecoder().decode(bytes).split(/\r\n?|\n/);
  return lines.flatMap((line, index) => {
    const path = line.trim();
    if (path === "" || path.startsWith("#")) return [];
    if (path.includes("\ufffd")) refuse("this line is not UTF-8; save the file as UTF-8", index + 1);
    if (path.startsWith("/")) refuse(`'${path}' is absolute; list paths from the workspace's root`, index + 1);
    return path
      .split(/[/\\]/)
      .filter((segment) => segment !== "" && segment !== ".")
      .join("/");
  });
}
