import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT, runScript, scratchExamples } from "#testing/examples";

const PAGES = [
  "README.md",
  ...readdirSync(join(PROJECT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
].map((page) => [page, readFileSync(join(PROJECT, page), "utf8")]);

const BLOCKS = PAGES.flatMap(([page, text]) =>
  [...text.matchAll(/^```(?:js|ts)\n(.*?)^```/gms)].map(({ 1: code, index }) => [
    `${page}:${text.slice(0, index).split("\n").length}`,
    code,
  ]),
);

test.each(BLOCKS)("the code at %s runs in the example workspace", async (_, code) => {
  const cwd = join(scratchExamples(), "hello");
  writeFileSync(join(cwd, "snippet.mjs"), code);
  expect((await runScript(cwd, "snippet.mjs")).stderr).toBe("");
});

test.each(PAGES)("the links of %s lead somewhere", (page, text) => {
  const paths = [...text.matchAll(/\]\((?!\w+:)([^)#]+)/g)].map(([, path]) => path);
  expect(paths.filter((path) => !existsSync(join(PROJECT, dirname(page), path)))).toEqual([]);
});
