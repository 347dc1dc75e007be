import { chmodSync, readFileSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { declaredTargets, depset } from "@buildgraph/core";
import { expect, test } from "vitest";
import { scratchDirectory, writeFiles } from "#testing/scratch";
import { ruleOf, shellWorkspace } from "#testing/shell-rules";
import { problemsOf, succeeded } from "#testing/workspace";

/** Builds, and returns the reasons given for every action that ran. */
async function reasons(ws, flags = {}) {
  const all = [];
  const onEvent = (event) => event.type === "action-explained" && all.push(...event.reasons);
  succeeded(await ws.build([":all"], { explain: true, flags, onEvent }));
  return all.map(({ message }) => message.replace(/bazel-out\S*\/bin\//, ""));
}

const compile = ruleOf((ctx) => {
  const [source, ...headers] = ctx.files("srcs");
  const [out, file] = ["main.i", "main.d"].map((name) => ctx.actions.declareFile(name));
  ctx.actions.run({
    executable: "gcc",
    arguments: ["-E", "-P", "-Isecond", "-MD", "-MF", file.path, "-o", out.path, source.path],
    useDefaultShellEnv: true,
    inputs: [source],
    outputs: [out, file],
    depfile: { file, candidates: depset(headers) },
  });
  return [out];
});

test("each kind of change reruns the action, and is named", async () => {
  const { ws, path, write, output } = await shellWorkspace(
    { it: { srcs: ["left", "right", "tree"], cmd: "cat left right >$OUT" } },
    { left: "l", one: "1", two: "2", "tree/deep/leaf": "" },
  );
  symlinkSync("one", path("right"));
  utimesSync(path("left"), 1000, 1000);
  expect(await reasons(ws)).toEqual(["there is no record of it having succeeded"]);

  write({ left: "L" });
  utimesSync(path("left"), 1000, 1000);
  expect(await reasons(ws)).toEqual(["the input left changed"]);
  utimesSync(path("left"), 2000, 2000);
  expect(await reasons(ws)).toEqual([]);
  chmodSync(path("left"), 0o755);
  expect(await reasons(ws)).toEqual(["the input left became executable"]);
  rmSync(path("right"));
  symlinkSync("two", path("right"));
  expect(await reasons(ws)).toEqual(["the input right changed"]);
  write({ "tree/deep/another": "" });
  expect(await reasons(ws)).toEqual(["the input tree changed"]);

  chmodSync(path("bazel-bin/it.out"), 0o755);
  writeFileSync(path("bazel-bin/it.out"), "XX");
  expect(await reasons(ws)).toEqual(["the output it.out was changed"]);
  rmSync(path("bazel-bin/it.out"));
  expect(await reasons(ws)).toEqual(["the output it.out is missing"]);
  expect(await reasons(ws, { action_env: "TOKEN=secret" })).toEqual(["the variable TOKEN was added"]);
  expect(output("it.out")).toBe("L2");
});

test("a source and an output may each turn from a file into a directory, and back", async () => {
  const { ws, path, write, output } = await shellWorkspace({
    copy: { srcs: ["thing"], cmd: "cp -RL thing $OUT" },
    read: { srcs: [":copy"], cmd: "find -L $SRCS -type f | xargs cat >$OUT" },
  });
  for (const [index, file] of ["thing", "thing/inner", "thing"].entries()) {
    rmSync(path("thing"), { recursive: true, force: true });
    write({ [file]: String(index) });
    succeeded(await ws.build([":read"]));
    expect(output("read.out")).toBe(String(index));
  }
});

test("a changed argument is quoted, in the file of --explain too", async () => {
  const rule = ruleOf(({ actions, configuration }) => {
    const out = actions.declareFile("out");
    actions.runShell({ command: `: >${out}`, arguments: ["-a", configuration.defines.get("x"), "-z"], outputs: [out] });
    return [out];
  });
  const { ws, path } = await shellWorkspace({ it: { rule } });
  await reasons(ws, { define: "x=-O1" });
  succeeded(await ws.build([":it"], { flags: { define: "x=-O2", explain: "why" } }));
  expect(readFileSync(path("why"), "utf8")).toContain('in the command line, "-O1" became "-O2"');
});

test("another program at the same path reruns the action", async () => {
  const tools = scratchDirectory({ cc: "#!/bin/sh\necho old >$1" });
  const rule = ruleOf(({ actions }) => {
    const out = actions.declareFile("out");
    actions.run({ executable: `${tools}/cc`, hostTools: [`${tools}/cc`], arguments: [out.path], outputs: [out] });
    return [out];
  });
  const { ws, output } = await shellWorkspace({ it: { rule } });
  await reasons(ws);
  writeFiles(tools, { cc: "#!/bin/sh\necho new >$1" });
  expect(await reasons(ws)).toEqual([`the host tool ${tools}/cc changed`]);
  expect(output("out")).toBe("new\n");
});

test("only the headers that were read count, on the host too", async () => {
  const system = scratchDirectory({ "system.h": "one" });
  const disk_cache = scratchDirectory();
  const { ws, write, output } = await shellWorkspace(
    { it: { rule: compile, srcs: ["main.c", "idle.h", "second/my x.h"] } },
    { "main.c": `#include "my x.h"\n#include "${system}/system.h"`, "idle.h": "", "second/my x.h": "a" },
    { flags: { disk_cache } },
  );
  await reasons(ws);
  write({ "idle.h": "edited" });
  expect(await reasons(ws)).toEqual([]);
  write({ "second/my x.h": "b" });
  expect(await reasons(ws)).toEqual(["the input second/my x.h changed"]);
  writeFiles(system, { "system.h": "two" });
  expect(await reasons(ws)).toEqual([`the input ${system}/system.h changed`]);
  expect(output("main.i")).toBe("b\ntwo\n");
});

test("a new header that shadows an old one is noticed", async () => {
  const declare = (p) => void p.add(compile, { name: "it", srcs: ["main.c", ...p.glob(["**/*.h"])] });
  const { ws, write, output } = await shellWorkspace(
    {},
    { "main.c": '#include "x.h"', "second/x.h": "far" },
    { loader: declaredTargets({ "": declare }) },
  );
  succeeded(await ws.build([":it"]));
  expect(output("main.i")).toBe("far\n");
  write({ "x.h": "near" });
  succeeded(await ws.build([":it"]));
  expect(output("main.i")).toBe("near\n");
});

test("an undeclared header is an error without a sandbox too, and is not cached", async () => {
  const flags = { spawn_strategy: "local", disk_cache: scratchDirectory() };
  const { ws } = await shellWorkspace(
    { it: { rule: compile, srcs: ["main.c"] } },
    { "main.c": '#include "secret.h"', "secret.h": "" },
    { flags },
  );
  for (const result of [await ws.build([":it"]), await ws.build([":it"])]) {
    expect(problemsOf(result)).toMatch(/undeclared inclusion.*'secret\.h'/s);
    expect(result.statistics).toMatchObject({ ran: 1, cached: 0 });
  }
});

test("inputs on the list of unused ones do not count", async () => {
  const rule = ruleOf((ctx) => {
    const list = ctx.actions.declareFile("unused");
    ctx.actions.runShell({
      command: `echo idle >${list}`,
      inputs: ctx.files("srcs"),
      outputs: [list],
      unusedInputsList: list,
    });
    return [list];
  });
  const { ws, write } = await shellWorkspace({ it: { rule, srcs: ["used", "idle"] } }, { used: "", idle: "" });
  await reasons(ws);
  write({ idle: "1" });
  expect(await reasons(ws)).toEqual([]);
  write({ used: "1" });
  expect(await reasons(ws)).toEqual(["the input used changed"]);
});

/** `last` needs `picky`, which reads the output of `used` and ignores that of `idle`. */
async function withIdleInput(idle, last) {
  const picky = ruleOf((ctx) => {
    const [used, ignored] = ctx.files("srcs");
    const [out, list] = ["picked", "unused"].map((name) => ctx.actions.declareFile(name));
    ctx.actions.runShell({
      command: `cat ${used} >${out}; echo ${ignored} >${list}`,
      inputs: [used, ignored],
      outputs: [out, list],
      unusedInputsList: list,
    });
    return [out];
  });
  const fixture = await shellWorkspace(
    {
      used: { srcs: ["used.in"], cmd: "cat used.in >$OUT" },
      idle: { srcs: ["idle.in"], cmd: `${idle}; cat idle.in >$OUT`, tags: ["no-sandbox"] },
      picky: { rule: picky, srcs: [":used", ":idle"] },
      last: { srcs: [":picky", "last.in"], cmd: `${last}; cat $SRCS >$OUT`, tags: ["no-sandbox"] },
    },
    { "used.in": "a", "idle.in": "", "last.in": "b" },
    { flags: { jobs: 2 } },
  );
  succeeded(await fixture.ws.build([":last"]));
  return fixture;
}

test("what follows an up-to-date action does not wait for its unused inputs, though the build does", async () => {
  const gate = scratchDirectory();
  const { ws, write, output } = await withIdleInput(
    `if [[ -s idle.in ]]; then until [[ -e ${gate}/open ]]; do sleep 0.01; done; sleep 0.1; fi`,
    `if [[ -s idle.in ]]; then touch ${gate}/open; fi`,
  );
  write({ "idle.in": "1", "last.in": "c" });
  expect(succeeded(await ws.build([":last"])).statistics).toMatchObject({ ran: 2, upToDate: 2 });
  expect([output("idle.out"), output("last.out")]).toEqual(["1", "ac"]);
  write({ "idle.in": "2", "used.in": "z" });
  expect(succeeded(await ws.build([":last"])).statistics).toMatchObject({ ran: 4 });
  expect(output("last.out")).toBe("zc");
});

test.each([false, true])("an unused input that fails still fails the build, with keep_going %s", async (keep_going) => {
  const { ws, write } = await withIdleInput("[[ ! -s idle.in ]] || { sleep 0.1; exit 1; }", "true");
  write({ "idle.in": "1" });
  for (const _ of [1, 2]) {
    const result = await ws.build([":last"], { flags: { keep_going } });
    expect([result.ok, problemsOf(result)]).toEqual([false, expect.stringMatching(/idle.*exit code 1/)]);
  }
});

test("a source that changes during its action, even back again, is not remembered", async () => {
  const gate = scratchDirectory({ once: "" });
  const cmd = `if rm ${gate}/once; then echo during >in; cat in >$OUT; echo before >in; else cat in >$OUT; fi`;
  const { ws, output } = await shellWorkspace(
    { it: { srcs: ["in"], cmd, tags: ["no-sandbox"] } },
    { in: "before\n" },
    { flags: { disk_cache: scratchDirectory() } },
  );
  expect(succeeded(await ws.build([":it"])).diagnostics).toMatchObject([{ code: "input-changed" }]);
  expect(succeeded(await ws.build([":it"])).diagnostics).toEqual([]);
  expect(output("it.out")).toBe("before\n");
});

test("the profile has every action, and the critical path in order", async () => {
  const { ws, path } = await shellWorkspace({ a: {}, b: { srcs: [":a"] }, c: { srcs: [":a", ":b"] } });
  succeeded(await ws.build([":c"], { flags: { profile: "trace.json" } }));
  const { traceEvents } = JSON.parse(readFileSync(path("trace.json"), "utf8"));
  const targets = (category) => traceEvents.filter(({ cat }) => cat === category).map(({ args }) => args.target);
  expect(targets("critical path component")).toEqual(["//:a", "//:b", "//:c"]);
  expect(targets("action processing")).toHaveLength(3);
});
