import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { ruleOf, shellWorkspace } from "#testing/shell-rules";
import { problemsOf, succeeded } from "#testing/workspace";

const hasBubblewrap = spawnSync("bwrap", ["--ro-bind", "/", "/", "--unshare-net", "true"]).status === 0;

describe.each(["sandboxed", "processwrapper-sandbox"])("the strategy %s", (spawn_strategy) => {
  const options = { flags: { spawn_strategy, jobs: 1 } };

  test("shows an action its inputs alone, whatever ran in the sandbox before", async () => {
    const { ws, output, path } = await shellWorkspace(
      {
        litter: { srcs: ["a", "b"], cmd: "touch $OUT stray; rm a; ln -s b a; mkdir -p locked/in; chmod 0 locked" },
        look: { srcs: ["a", ":litter"], cmd: "echo $(ls; cat a) >$OUT" },
      },
      { a: "first", b: "second" },
      options,
    );
    succeeded(await ws.build([":look"]));
    expect(output("look.out")).toBe("a bazel-out first\n");
    expect(existsSync(path("stray"))).toBe(false);
  });

  test("keeps an output that links to an input by absolute path", async () => {
    const { ws, output } = await shellWorkspace(
      { link: { srcs: ["a"], cmd: "ln -s $PWD/a $OUT" }, next: { srcs: [":link"] } },
      { a: "text" },
      options,
    );
    succeeded(await ws.build([":next"]));
    expect([output("link.out"), output("next.out")]).toEqual(["text", "text"]);
  });

  test("keeps a scratch directory between runs, unless a run was cut short", async () => {
    const rule = ruleOf((ctx) => {
      const out = ctx.actions.declareFile("history");
      const command = `read word <in; echo -n $word >>$KEPT/log; [ $word != x ] || kill -9 $$; /bin/cp $KEPT/log ${out}`;
      ctx.actions.runShell({ command, inputs: ctx.files("srcs"), outputs: [out], scratchVariable: "KEPT" });
      return [out];
    });
    const { ws, write, output } = await shellWorkspace({ it: { rule, srcs: ["in"] } }, {}, options);
    const after = async (word) => {
      write({ in: `${word}\n` });
      return (await ws.build([":it"])).ok && output("history");
    };
    expect([await after("a"), await after("b"), await after("x"), await after("c")]).toEqual(["a", "ab", false, "c"]);
  });
});

test("tags and flags choose the strategy", async () => {
  const peek = { cmd: "cat secret >$OUT" };
  const { ws } = await shellWorkspace(
    { plain: peek, free: { ...peek, tags: ["no-sandbox"] }, local: { ...peek, tags: ["local"] } },
    { secret: "" },
  );
  const { targets } = await ws.build([":plain", ":free", ":local"], { flags: { keep_going: true } });
  expect(targets.map(({ success }) => success)).toEqual([false, true, true]);
  expect((await ws.build([":plain"], { flags: { strategy: "Other=local" } })).ok).toBe(false);
  expect(problemsOf(await ws.build([":plain"], { flags: { spawn_strategy: "remote" } }))).toContain(
    "no remote executor",
  );
  expect(problemsOf(await ws.build([":plain"], { flags: { spawn_strategy: "docker" } }))).toContain("'docker'");
  succeeded(await ws.build([":plain"], { flags: { strategy: "Shell=worker,standalone" } }));
});

test.each([
  [{ modify_execution_info: ["Sh.*=+no-sandbox"] }, [true, true]],
  [{ modify_execution_info: ["Sh=+no-sandbox"] }, [false, true]],
  [{ modify_execution_info: ["Other=+local,Other|Shell=-local"] }, [false, false]],
  [{ modify_execution_info: ["Shell=+local", "Other=+local"] }, [false, true]],
  [
    { modify_execution_info: ["Shell=+local", "Other=+local"], incompatible_modify_execution_info_additive: true },
    [true, true],
  ],
  [{ strategy_regexp: ["plain=local"], strategy: ["Shell=sandboxed"] }, [true, true]],
  [{ strategy_regexp: [".=local", "\\.out,-tagged=sandboxed"] }, [false, true]],
])("%j decides which actions see undeclared files", async (flags, expected) => {
  const peek = { cmd: "cat secret >$OUT" };
  const { ws } = await shellWorkspace({ plain: peek, tagged: { ...peek, tags: ["local"] } }, { secret: "" });
  const { targets } = await ws.build([":plain", ":tagged"], { flags: { keep_going: true, ...flags } });
  expect(targets.map(({ success }) => success)).toEqual(expected);
});

test.each([
  ["modify_execution_info", "Shell=local", "expected REGEX=+TAG"],
  ["modify_execution_info", "*=+local", "not a regular expression"],
  ["strategy_regexp", "(=local", "not a regular expression"],
])("--%s=%s is refused", async (name, value, message) => {
  const { ws } = await shellWorkspace({ it: {} });
  const { diagnostics } = await ws.build([":it"], { flags: { [name]: [value] } });
  expect(diagnostics).toMatchObject([{ code: "invalid-flag", message: expect.stringContaining(message) }]);
});

test("a bubblewrap that does not work gives way to a symlink tree, and the build says why", async () => {
  const tools = scratchDirectory({ bwrap: "#!/bin/sh\necho no namespaces here >&2; exit 1" });
  const environment = { PATH: `${tools}:${process.env.PATH}` };
  const { ws, takeEvents } = await shellWorkspace({ a: {}, b: {} }, {}, { environment });
  expect(succeeded(await ws.build([":all"])).statistics.runners).toEqual({ "symlink-tree": 2 });
  expect(takeEvents("sandbox-chosen")).toMatchObject([{ reason: expect.stringContaining("no namespaces here") }]);
});

test("sandbox_debug keeps the sandbox of a failure", async () => {
  const { ws, takeEvents } = await shellWorkspace({ it: { cmd: "echo clue >left; false" } });
  await ws.build([":it"], { flags: { sandbox_debug: true } });
  const [, directory] = /: (\/.*)\n/.exec(takeEvents("action-finished")[0].output);
  expect(readFileSync(`${directory}/left`, "utf8")).toBe("clue\n");
});

test.runIf(hasBubblewrap)("bubblewrap keeps sources read-only, and the network off on request", async () => {
  const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await new Promise((resolve) => server.on("listening", resolve));
  const cmd = `: <>/dev/tcp/127.0.0.1/${server.address().port}; touch $OUT`;
  const { ws, path } = await shellWorkspace(
    {
      spoil: { srcs: ["a"], cmd: "echo spoilt >a; touch $OUT" },
      online: { cmd },
      offline: { cmd, tags: ["block-network"] },
    },
    { a: "whole" },
  );
  const { targets } = await ws.build([":spoil", ":online", ":offline"], { flags: { keep_going: true } });
  expect(targets.map(({ success }) => success)).toEqual([false, true, false]);
  expect(readFileSync(path("a"), "utf8")).toBe("whole");
});

test("a program gets exactly its arguments and its environment", async () => {
  const words = ["it's", "", "a\nb", "$HOME `x` \\", "é*"];
  const env = { UID: "7", "odd-name": "a'b\nc" };
  const rule = ruleOf(({ actions }) => {
    const out = actions.declareFile("seen");
    const script = `fs.writeFileSync("${out}", JSON.stringify([process.argv.slice(1), process.env]))`;
    actions.run({ executable: process.execPath, arguments: ["-e", script, ...words], env, outputs: [out] });
    return [out];
  });
  const { ws, output } = await shellWorkspace({ it: { rule } });
  succeeded(await ws.build([":it"]));
  expect(JSON.parse(output("seen"))).toEqual([words, { ...env, TMPDIR: "/tmp" }]);
});

test("scripts that need no shell of their own do as they would in one", async () => {
  const scripts = [
    "echo one 'two  words' \"x y\"",
    "set -euo pipefail; cat <a",
    "cat a 2>/dev/null",
    "cat a>copy\n",
    "no-such-program a",
    "X=1 printenv X",
    "false",
    "ls absent",
    "type echo",
    "echo $0 $#",
    "echo a; echo b",
    "echo a\necho b",
    "echo a*",
  ];
  const rule = ruleOf(
    ({ actions, attr, label }) => {
      const out = actions.declareFile(label.name);
      actions.runShell({ command: scripts[attr.tags[0]], outputs: [out], useDefaultShellEnv: true });
      return [out];
    },
    { attrs: {} },
  );
  const targets = Object.fromEntries(scripts.map((_, index) => [`t${index}`, { rule, tags: [String(index)] }]));
  const { ws, root, takeEvents } = await shellWorkspace(targets, { a: "text\n" });
  const { diagnostics } = await ws.build([":all"], { flags: { keep_going: true, spawn_strategy: "local" } });
  const printed = new Map(takeEvents("action-finished").map(({ action, output }) => [action.label, output]));
  for (const [index, script] of scripts.entries()) {
    const real = spawnSync("/bin/bash", ["-c", script, ""], {
      cwd: root,
      env: { PATH: process.env.PATH },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const { message } = diagnostics.find(({ target }) => target === `//:t${index}`);
    const status = Number(/exit code (\d+)/.exec(message)?.[1] ?? 0);
    expect([script, printed.get(`//:t${index}`), status]).toEqual([
      script,
      `${real.stdout}${real.stderr}`,
      real.status,
    ]);
  }
});

test("an output that is a hard link to a source leaves the source's mode alone", async () => {
  const { ws, path } = await shellWorkspace(
    { it: { srcs: ["a"], cmd: "ln -L a $OUT || cp a $OUT", tags: ["local"] } },
    { a: "" },
  );
  const { mode } = statSync(path("a"));
  succeeded(await ws.build([":it"]));
  expect(statSync(path("a")).mode).toBe(mode);
});
