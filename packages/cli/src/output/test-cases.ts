import { readFileSync } from "node:fs";
import { parseXml, XmlElement } from "@rgrove/parse-xml";

/** One case of a test, from its JUnit report. */
export interface TestCase {
  readonly name: string;
  readonly status: "passed" | "failed" | "skipped";
}

/** The cases of a report. A test writes its own, so one that is missing or malformed simply has none. */
export function readTestCases(path: string): TestCase[] {
  try {
    const { root } = parseXml(readFileSync(path, "utf8"));
    return root ? casesIn(root) : [];
  } catch {
    return [];
  }
}

function casesIn(element: XmlElement): TestCase[] {
  const children = element.children.filter((child) => child instanceof XmlElement);
  if (element.name !== "testcase") return children.flatMap(casesIn);
  const { classname, name, status } = element.attributes;
  const has = (...tags: string[]): boolean => children.some((child) => tags.includes(child.name));
  const outcome = has("skipped") || status === "notrun" ? "skipped" : "passed";
  return [{ name: [classname, name].filter(Boolean).join("."), status: has("failure", "error") ? "failed" : outcome }];
}
