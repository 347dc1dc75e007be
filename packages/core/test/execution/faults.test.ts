import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { scratchDirectory, writeFiles } from "#testing/scratch";
import { ruleOf, shellWorkspace } from "#testing/shell-rules";
import { problemsOf, succeeded } from "#testing/workspace";

const eventually = (check) => vi.waitFor(check, { timeout: 60_000 });

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

test.each(["sandboxed", "local"])("an abort ends all that a %s action started", async (spawn_strategy) => {
  const gate = scratchDirectory();
  const stubborn = `(trap '' INT TERM; sleep 600) & echo -n "$! " >${gate}/p; set -m; sleep 600 & echo $! >>${gate}/p`;
  const cmd = `echo half >$OUT; if [ ! -e ${gate}/pids ]; then ${stubborn}; mv ${gate}/p ${gate}/pids; wait; fi; echo whole >$OUT`;
  const { ws, output } = await shellWorkspace({ it: { cmd } }, {}, { flags: { spawn_strategy } });
  const controller = new AbortController();
  const build = ws.build([":it"], { signal: controller.signal });
  const pids = await eventually(() => readFileSync(`${gate}/pids`, "utf8").trim().split(" "));
  expect(pids.map(isRunning)).toEqual([true, true]);
  controller.abort(new Error("enough"));
  await expect(build).rejects.toThrow("enough");
  await eventually(() => expect(pids.filter(isRunning)).toEqual([]));
  succeeded(await ws.build([":it"]));
  expect(output("it.out")).toBe("whole\n");
});

test("what an action leaves running ends with it", async () => {
  const { ws, output } = await shellWorkspace({ it: { cmd: "sleep 600 & echo $! >$OUT" } });
  succeeded(await ws.build([":it"]));
  await eventually(() => expect(isRunning(output("it.out").trim())).toBe(false));
});

test("builds take turns and share their work, while analysis goes on", async () => {
  const gate = scratchDirectory();
  const cmd = `touch ${gate}/started; until [ -e ${gate}/open ]; do sleep 0.02; done; touch $OUT`;
  const { ws, reopen } = await shellWorkspace({ it: { cmd } });
  const first = ws.build([":it"]);
  await eventually(() => statSync(`${gate}/started`));
  succeeded(await ws.analyze([":it"], { flags: { check_visibility: false } }));
  const onEvent = (event) => event.type === "waiting-for-lock" && writeFileSync(`${gate}/open`, "");
  const second = (await reopen()).build([":it"], { onEvent });
  expect([succeeded(await first).statistics.ran, succeeded(await second).statistics.ran]).toEqual([1, 0]);
});

test("the lock of a process that is gone frees itself, even if its id is in use again", async () => {
  const { ws } = await shellWorkspace({ it: {} });
  writeFiles(ws.outputBase, { [`lock/${process.pid}_1_earlier`]: "" });
  succeeded(await ws.build([":it"]));
  expect(readdirSync(join(ws.outputBase, "lock"))).toEqual([]);
});

test("records that are torn, of another version or unwritable cost only reruns", async () => {
  const { ws, reopen, write, output } = await shellWorkspace({ it: { srcs: ["in"] } }, { in: "a" });
  const records = (name) => join(ws.outputBase, "records", name);
  const build = async () => succeeded(await (await reopen()).build([":it"])).statistics.ran;
  await build();
  for (const damage of [(text) => text.slice(0, -9), (text) => text.replaceAll(/^v\d+ /gm, "v0 ")]) {
    writeFileSync(records("actions"), damage(readFileSync(records("actions"), "utf8")));
    expect([await build(), await build()]).toEqual([1, 0]);
  }
  if (!existsSync("/dev/full")) return;
  // Every write to this device fails as on a full disk.
  await ws.clean();
  writeFiles(ws.outputBase, { "records/.keep": "" });
  symlinkSync("/dev/full", records("facts"));
  write({ in: "b" });
  expect([await build(), output("it.out")]).toEqual([1, "b"]);
});

test("a long script keeps its arguments, and an argument too long to pass is an error", async () => {
  const rule = ruleOf(({ actions, label }) => {
    const out = actions.declareFile(label.name);
    const padding = "x".repeat(300_000);
    const [command, extra] = label.name === "script" ? [`: ${padding}`, ""] : [":", padding];
    actions.runShell({ command: `${command}\necho "$#|$1" >${out}`, arguments: ["a b", extra], outputs: [out] });
    return [out];
  });
  const { ws, output, takeEvents } = await shellWorkspace({ script: { rule }, argument: { rule } });
  succeeded(await ws.build([":script"]));
  expect(output("script")).toBe("2|a b\n");
  expect((await ws.build([":argument"])).ok).toBe(false);
  expect(takeEvents("action-finished")[1].output).toContain("too long");
});

test("of a flood of output, only the start and the end are kept", async () => {
  const { ws, takeEvents } = await shellWorkspace({
    it: { cmd: "echo start; truncate -s 3G /dev/stdout; echo end; touch $OUT" },
  });
  succeeded(await ws.build([":it"]));
  const [{ output }] = takeEvents("action-finished");
  expect(output.length).toBeLessThan(2 ** 21);
  expect([output.slice(0, 6), /\[\d+ bytes of output left out\]/.test(output), output.slice(-4)]).toEqual([
    "start\n",
    true,
    "end\n",
  ]);
});

test("an input that is a loop of links, and an output that is no file, are refused by name", async () => {
  const { ws, path } = await shellWorkspace({
    knot: { srcs: ["ping"] },
    dangling: { cmd: "ln -s nowhere $OUT" },
    pipe: { cmd: "mkfifo $OUT" },
  });
  symlinkSync("pong", path("ping"));
  symlinkSync("ping", path("pong"));
  const problems = problemsOf(await ws.build([":all"], { flags: { keep_going: true } }));
  for (const pattern of [/ping.*loop/, /dangling\.out.*dangling symbolic link/, /pipe\.out is neither/]) {
    expect(problems).toMatch(pattern);
  }
});
