import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { Args, codeVersion, DefaultInfo, declaredTargets, depset, openWorkspace, Runfiles } from "@buildgraph/core";
import { expect, test } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { ruleOf, shell } from "#testing/shell-rules";
import { scratchWorkspace, succeeded } from "#testing/workspace";

/** Has one action of every type. */
const program = ruleOf(
  ({ actions }) => {
    const [text, filled, executable, copy] = ["text", "filled", "program", "copy"].map((name) =>
      actions.declareFile(name),
    );
    actions.write(text, "#!/bin/sh\nWORD");
    actions.expandTemplate(filled, text, [["WORD", "true"]]);
    actions.symlink(executable, filled);
    const args = new Args().addAll([text], { mapEach: (file) => file.basename }).useParamFile("%s", { always: true });
    actions.runShell({ command: `/bin/cp $1 ${copy}`, arguments: [args], outputs: [copy] });
    const symlinks = depset([{ path: "elsewhere", target_file: copy }]);
    return [
      DefaultInfo.create({ executable, runfiles: new Runfiles({ symlinks, emptyFiles: depset(["__init__.py"]) }) }),
    ];
  },
  { executable: true },
);

async function storing() {
  const declare = (p) => {
    p.add(shell, { name: "it", srcs: p.glob(["*.txt"]) });
    p.add(program, { name: "tool" });
  };
  const loader = { ...declaredTargets({ "": declare }), version: "1" };
  const scratch = await scratchWorkspace({ "a.txt": "a" }, { loader });
  const { root, environment } = scratch;
  /** Builds as a new process would. */
  const build = async (options = {}) => {
    let isAnalyzed = false;
    const ws = await openWorkspace({ root, environment, loader, ...options });
    const result = await ws.build([":all"], { onEvent: ({ type }) => (isAnalyzed ||= type === "package-loaded") });
    await ws.close();
    return { isAnalyzed, ran: succeeded(result).statistics.ran, targets: result.targets };
  };
  return { ...scratch, loader, build };
}

test("a stored graph stands in for analysis, and gives the same actions and the same result", async () => {
  const { build, write, path } = await storing();
  const first = await build();
  expect(first).toMatchObject({ isAnalyzed: true, ran: 6 });
  // Once every file has settled, a build notes how they look, and the next compares only that.
  await sleep(50);
  for (const result of [await build(), await build()]) expect(result).toEqual({ ...first, isAnalyzed: false, ran: 0 });
  rmSync(path("bazel-bin/program.runfiles/_main/elsewhere"));
  expect(await build()).toMatchObject({ isAnalyzed: false, ran: 1 });
  write({ "a.txt": "b" });
  expect(await build({ flags: { jobs: 1, keep_going: true } })).toMatchObject({ isAnalyzed: false, ran: 1 });
  expect(readFileSync(path("bazel-bin/it.out"), "utf8")).toBe("b");
});

test("it is dropped when anything that it rests on changes", async () => {
  const { build, write, loader, environment, ws } = await storing();
  const pack = (version) => ({ rules: [{ name: "extra", version }] });
  const isAnalyzed = async (options) => (await build(options)).isAnalyzed;
  await build();
  write({ "b.txt": "" });
  const changes = [
    {},
    { flags: { define: "a=b" } },
    { environment: { ...environment, PATH: `${environment.PATH}:/more` } },
    { loader: { ...loader, version: "2" } },
    pack("1"),
    pack("2"),
  ];
  for (const options of changes) expect([await isAnalyzed(options), await isAnalyzed(options)]).toEqual([true, false]);
  for (const options of [
    pack(undefined),
    { loader: { ...loader, version: undefined } },
    { flags: { stored_graph: false } },
  ]) {
    expect([await isAnalyzed(options), await isAnalyzed(options)]).toEqual([true, true]);
  }
  const graphs = join(ws.outputBase, "records/graphs");
  for (const key of readdirSync(graphs)) writeFileSync(join(graphs, key, "summary"), "v1 torn");
  expect(await isAnalyzed(pack("2"))).toBe(true);
});

test("code that has changed since the process started has no version", () => {
  const directory = scratchDirectory({ "pack.js": "" });
  expect(codeVersion(pathToFileURL(join(directory, "pack.js")).href)).toBeUndefined();
  expect(codeVersion(import.meta.url)).toMatch(/^[\da-f]{64}$/);
});
