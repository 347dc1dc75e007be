import { isUtf8 } from "node:buffer";
import { parsePatch, type StructuredPatch } from "diff";
import { refuse } from "../failure.ts";

/** One character a byte, so that files in any encoding come through unchanged. */
export const BYTES = "latin1";

/** What `git format-patch` writes after each commit. It looks like a removal, but no part of a diff follows it. */
const SIGNATURE = /^-- ?\n(?![-+ \\@\n]|diff |Index: |$)/gm;

/** The changes of a unified diff, one for each file. Their names are text, and their lines are {@link BYTES}. */
export function parseChanges(bytes: Buffer): StructuredPatch[] {
  if (/^(\xff\xfe|\xfe\xff|.\0.\0|\0.\0.)/s.test(bytes.toString(BYTES, 0, 4))) {
    refuse("it is encoded as UTF-16; save it as UTF-8");
  }
  const encoding = isUtf8(bytes) ? "utf8" : BYTES;
  const text = regularised(bytes.toString(encoding));
  const changes = parsePatch(text).filter((change) => change.oldFileName ?? change.newFileName);
  if (changes.length === 0 && text.trim() !== "") refuse("it is not a unified diff");
  for (const hunk of changes.flatMap(({ hunks }) => hunks)) {
    // An empty line is context whose space an editor has trimmed.
    hunk.lines = hunk.lines.map((line) => Buffer.from(line || " ", encoding).toString(BYTES));
  }
  return changes;
}

/** Rewrites what editors and git produce, and the parser would refuse or pass over. */
function regularised(text: string): string {
  // No tool ends a header with CR, so there an editor has changed the line ends. Applying restores a file's own.
  const isResaved = /^(@@ -\d|diff --git ).*\r/m.test(text);
  return (isResaved ? text.replace(text.includes("\n") ? /\r\n/g : /\r/g, "\n") : text)
    .replace(/^\ufeff/, "")
    .replace(SIGNATURE, "\n")
    .replace(/^GIT binary patch$/gm, "Binary files differ")
    .replace(/^diff --git ([^"\\\n]+) \1$/gm, 'diff --git "$1" "$1"');
}
