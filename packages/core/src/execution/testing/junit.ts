/** What is known of a test that wrote no report of its own. */
export interface JunitFacts {
  readonly name: string;
  readonly durationMs: number;
  /** Why it did not pass. */
  readonly error: string | undefined;
  readonly output: string;
}

/** A JUnit report that has the whole test as its one case. */
export function junitReport({ name, durationMs, error, output }: JunitFacts): string {
  const [title, seconds] = [escapeXml(name), (durationMs / 1000).toFixed(3)];
  const verdict = error === undefined ? "" : `<error message="${escapeXml(error)}"></error>`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="${title}" tests="1" failures="0" errors="${error === undefined ? 0 : 1}" time="${seconds}">
    <testcase name="${title}" status="run" duration="${seconds}" time="${seconds}">${verdict}</testcase>
    <system-out>${escapeXml(output)}</system-out>
  </testsuite>
</testsuites>
`;
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML has no way to write most control characters, so they become question marks. */
function escapeXml(text: string): string {
  return text.replace(/[&<>"]|[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, (found) => ENTITIES[found] ?? "?");
}
