import { existsSync, mkdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { Args, DefaultInfo, depset, OutputGroupInfo, Runfiles } from "@buildgraph/core";
import { expect, test } from "vitest";
import { ruleOf, shellWorkspace } from "#testing/shell-rules";
import { problemsOf, succeeded } from "#testing/workspace";

test("a build makes its outputs and the links to them, and the next runs nothing", async () => {
  const { ws, root, path, output, ran, reopen } = await shellWorkspace(
    { low: { srcs: ["a.txt"] }, top: { srcs: [":low", "b.txt"] } },
    { "a.txt": "a", "b.txt": "b" },
  );
  const result = succeeded(await ws.build([":top"]));
  expect(ran()).toEqual(["low", "top"]);
  expect(result.statistics).toMatchObject({ total: 2, ran: 2, upToDate: 0 });
  expect(result.targets).toMatchObject([{ label: "//:top", rule: "shell", success: true }]);
  expect(readFileSync(path(result.targets[0].outputs[0]), "utf8")).toBe("ab");
  expect(output("top.out")).toBe("ab");
  const { paths } = await ws.info();
  for (const name of ["bazel-bin", "bazel-genfiles", "bazel-testlogs"])
    expect(readlinkSync(path(name))).toBe(paths[name]);
  expect(readlinkSync(path(`bazel-${basename(root)}`))).toBe(paths.execution_root);

  expect(succeeded(await ws.build([":top"])).statistics).toMatchObject({ total: 2, ran: 0, upToDate: 2 });
  succeeded(await (await reopen()).build([":top"]));
  expect(ran()).toEqual([]);

  succeeded(await ws.clean());
  expect(existsSync(paths.execution_root)).toBe(false);
  expect(() => readlinkSync(path("bazel-bin"))).toThrow();
  succeeded(await ws.build([":top"]));
  expect(ran()).toEqual(["low", "top"]);
});

test("an output that comes out the same stops the rerun", async () => {
  const { ws, write, ran } = await shellWorkspace(
    { low: { srcs: ["a.txt"], cmd: "wc -c <$SRCS >$OUT" }, top: { srcs: [":low"] } },
    { "a.txt": "a" },
  );
  await ws.build([":top"]);
  ran();
  write({ "a.txt": "b" });
  succeeded(await ws.build([":top"]));
  expect(ran()).toEqual(["low"]);
});

test("a failure names its target, and only keep_going builds the rest", async () => {
  const { ws, output, takeEvents } = await shellWorkspace({
    bad: { cmd: "echo reason >&2; exit 3" },
    after: { srcs: [":bad"] },
    other: { cmd: "echo fine >$OUT" },
    lazy: { cmd: "true" },
    lost: { srcs: ["gone.txt"] },
  });
  const stopped = await ws.build([":after", ":other"], { flags: { jobs: 1 } });
  expect(stopped.diagnostics).toMatchObject([{ code: "action-failed", target: "//:bad" }]);
  expect(problemsOf(stopped)).toContain("exit code 3");
  expect(takeEvents("action-finished")).toMatchObject([{ status: "failed", output: "reason\n" }]);

  const result = await ws.build([":after", ":other", ":lazy", ":lost"], { flags: { keep_going: true } });
  expect(result.targets.map(({ success }) => success)).toEqual([false, true, false, false]);
  expect(problemsOf(result)).toMatch(/lazy\.out' was not created/);
  expect(problemsOf(result)).toMatch(/missing input file '\/\/:gone\.txt'/);
  expect(output("other.out")).toBe("fine\n");
});

test("nobuild and tag filters leave actions out", async () => {
  const { ws, ran } = await shellWorkspace({ a: { tags: ["x"] }, b: { tags: ["x", "y"] }, c: {} });
  expect(succeeded(await ws.build([":all"], { flags: { build: false } })).targets).toHaveLength(3);
  expect(ran()).toEqual([]);
  succeeded(await ws.build([":all"], { flags: { build_tag_filters: "x,-y" } }));
  expect(ran()).toEqual(["a"]);
});

test("jobs is how many actions run at once", async () => {
  const { ws } = await shellWorkspace({ a: {}, b: {}, c: {}, d: {}, e: {} });
  let running = 0;
  let most = 0;
  const onEvent = ({ type }) => {
    running += { "action-started": 1, "action-finished": -1 }[type] ?? 0;
    most = Math.max(most, running);
  };
  succeeded(await ws.build([":all"], { flags: { jobs: 3 }, onEvent }));
  expect(most).toBe(3);
  expect(problemsOf(await ws.build([":all"], { flags: { jobs: "many" } }))).toContain("--jobs=many");
});

test("files are written, filled in and linked", async () => {
  const rule = ruleOf(({ actions }) => {
    const [text, filled, link] = ["text", "filled", "link"].map((name) => actions.declareFile(name));
    const loose = actions.declare("symlink", "loose");
    actions.write(text, "é");
    actions.expandTemplate(filled, text, [["é", "$& ü"]]);
    actions.symlink(link, filled);
    actions.symlink(loose, "../nowhere");
    return [link, loose];
  });
  const { ws, output, path, ran } = await shellWorkspace({ it: { rule } });
  succeeded(await ws.build([":it"]));
  expect(output("link")).toBe("$& ü");
  expect(readlinkSync(path("bazel-bin/loose"))).toBe("../nowhere");
  ran();
  succeeded(await ws.build([":it"]));
  expect(ran()).toEqual([]);
});

test("a built directory expands into a parameter file, and keeps no stale member", async () => {
  const rule = ruleOf((ctx) => {
    const out = ctx.actions.declareFile("list");
    const args = new Args()
      .addAll(ctx.files("srcs"), { mapEach: (file) => file.basename })
      .useParamFile("%s", { always: true });
    ctx.actions.runShell({
      command: `/bin/cat $1 >${out}`,
      arguments: [args],
      inputs: ctx.files("srcs"),
      outputs: [out],
    });
    return [out];
  });
  const { ws, write, output } = await shellWorkspace(
    {
      tree: {
        kind: "directory",
        srcs: ["names"],
        cmd: "mkdir $OUT/sub; for n in $(cat $SRCS); do touch $OUT/$n; done",
      },
      it: { rule, srcs: [":tree"] },
    },
    { names: "b sub/c a" },
  );
  succeeded(await ws.build([":it"]));
  expect(output("list")).toBe("a\nb\nc\n");
  write({ names: "d" });
  succeeded(await ws.build([":it"]));
  expect(output("list")).toBe("d\n");
});

test("output groups choose the files, and validations of dependencies always run", async () => {
  const rule = ruleOf(({ actions }) => {
    const [main, extra, check] = ["main", "extra", "check"].map((name) => actions.declareFile(name));
    for (const file of [main, extra, check]) actions.write(file, "");
    return [
      DefaultInfo.create({ files: depset([main]) }),
      OutputGroupInfo.create({ extra: [extra], _validation: [check] }),
    ];
  });
  const { ws, path } = await shellWorkspace({ it: { rule }, top: { srcs: [":it"] } });
  succeeded(await ws.build([":top"], { flags: { run_validations: false } }));
  expect(existsSync(path("bazel-bin/check"))).toBe(false);
  succeeded(await ws.build([":top"]));
  expect([existsSync(path("bazel-bin/check")), existsSync(path("bazel-bin/extra"))]).toEqual([true, false]);
  const names = async (output_groups) =>
    (await ws.build([":it"], { flags: { output_groups } })).targets[0].outputs.map((file) => basename(file));
  expect(await names("extra")).toEqual(["extra"]);
  expect(await names("+extra")).toEqual(["main", "extra"]);
});

test("an executable gets its runfiles, as a target and as a tool", async () => {
  const program = ruleOf(
    (ctx) => {
      const executable = ctx.actions.declareFile("program");
      ctx.actions.write(executable, '#!/bin/sh\n/bin/cat "$0.runfiles/_main/my data" >"$1"', { executable: true });
      return [DefaultInfo.create({ executable, runfiles: Runfiles.of(ctx.files("srcs")) })];
    },
    { executable: true },
  );
  const user = ruleOf((ctx) => {
    const out = ctx.actions.declareFile("used");
    ctx.actions.run({ executable: ctx.files("srcs")[0], arguments: [out.path], outputs: [out] });
    return [out];
  });
  const { ws, write, output, path } = await shellWorkspace(
    { tool: { rule: program, srcs: ["my data"] }, it: { rule: user, srcs: [":tool"] } },
    { "my data": "one" },
  );
  const { run } = succeeded(await ws.build([":tool", ":it"])).targets[0];
  expect(readFileSync(`${run.workingDirectory}/my data`, "utf8")).toBe("one");
  expect(output("program.runfiles/MANIFEST")).toContain(` _main/my\\sdata ${path("my data")}\n`);
  expect(existsSync(`${run.runfilesDirectory}/_repo_mapping`)).toBe(true);
  write({ "my data": "two" });
  rmSync(`${run.workingDirectory}/my data`);
  succeeded(await ws.build([":it"], { flags: { spawn_strategy: "local" } }));
  expect(output("used")).toBe("two");
});

test("actions that need each other are refused", async () => {
  const rule = ruleOf(({ actions }) => {
    const [hen, egg] = ["hen", "egg"].map((name) => actions.declareFile(name));
    actions.runShell({ command: "true", inputs: [hen], outputs: [egg] });
    actions.runShell({ command: "true", inputs: [egg], outputs: [hen] });
    return [hen];
  });
  const { ws } = await shellWorkspace({ it: { rule }, also: { srcs: [":it"] } });
  expect(problemsOf(await ws.build([":all"], { flags: { keep_going: true } }))).toMatch(
    /cycle among actions.*hen.*egg/s,
  );
});

test("a chain of 20,000 actions, each reading all before it, overflows no stack", async () => {
  const rule = ruleOf(({ actions }) => {
    let inputs = depset([]);
    for (let index = 0; index < 20_000; index++) {
      const out = actions.declareFile(`chain/${index}`);
      actions.runShell({ command: "exit 1", inputs, outputs: [out] });
      inputs = depset([out], { transitive: [inputs] });
    }
    return [inputs.direct[0]];
  });
  const { ws } = await shellWorkspace({ it: { rule } });
  expect((await ws.build([":it"])).statistics).toMatchObject({ total: 20_000, ran: 1 });
});

test("a directory in the way of a link is left alone, with a warning", async () => {
  const { ws, path } = await shellWorkspace({ it: {} });
  mkdirSync(path("bazel-bin"));
  writeFileSync(path("bazel-bin/mine"), "kept");
  expect(succeeded(await ws.build([":it"])).diagnostics).toMatchObject([{ code: "no-output-links" }]);
  await ws.clean();
  expect(readFileSync(path("bazel-bin/mine"), "utf8")).toBe("kept");
});
