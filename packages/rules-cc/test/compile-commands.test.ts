import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { compileCommands } from "@buildgraph/rules-cc";
import { expect, test } from "vitest";
import { CommandWorkspace } from "#testing/command";
import { needs } from "#testing/needs";
import { succeeded } from "#testing/workspace";
import { OTHER_MODULE, open, printing } from "./workspace.ts";

const FILES = {
  ...OTHER_MODULE,
  "other/other.h": "#define OTHER 3",
  BUILD: `cc_library(name = "lib", srcs = ["lib.c"], hdrs = ["inc/lib.h"], strip_include_prefix = "inc", defines = ["N=1"])
cc_binary(name = "app", srcs = ["app.cc"], deps = [":lib", "@other"])
genrule(name = "make", outs = ["made.h"], cmd = "echo '#define MADE 2' >$@")
cc_library(name = "user", srcs = ["user.c", "made.h"])`,
  "inc/lib.h": "int value(void);",
  "lib.c": "#include <lib.h>\nint value(void) { return N; }",
  "app.cc": printing("value() + N + OTHER", '#include <lib.h>\n#include "other.h"'),
  "user.c": '#include "made.h"\nint made = MADE;',
};

const runAsItStands = ({ directory, arguments: [program, ...args] }) => execFileSync(program, args, { cwd: directory });

test("each source has one command, which runs in a workspace that was never built", async () => {
  const { ws, path, takeEvents } = await open(FILES);
  const { commands } = succeeded(await compileCommands(ws, ["//:app"], { flags: { compilation_mode: "opt" } }));
  expect(commands.map(({ file }) => file)).toEqual([path("app.cc"), path("lib.c")]);
  expect(takeEvents("action-started").map(({ action }) => action.mnemonic)).toEqual(["Symlink"]);
  for (const command of commands) {
    runAsItStands(command);
    expect(existsSync(`${command.directory}/${command.output}`)).toBe(true);
  }
});

test("generated headers are made only on request", async () => {
  const { ws, path } = await open(FILES);
  succeeded(await compileCommands(ws, ["//:user"]));
  expect(existsSync(path("bazel-bin/made.h"))).toBe(false);
  runAsItStands(succeeded(await compileCommands(ws, ["//:user"], { generate: true })).commands[0]);
});

test("a broken BUILD file leaves the last database, unless -k finds something to write", async () => {
  const workspace = new CommandWorkspace({ ...FILES, "broken/BUILD": "cc_library(" });
  await workspace.ok("compile-commands", "//:app");
  await workspace.exits(1, ["compile-commands", "//..."]);
  expect(JSON.parse(workspace.read("compile_commands.json"))).toHaveLength(2);
  await workspace.exits(1, ["compile-commands", "-k", "//..."]);
  expect(JSON.parse(workspace.read("compile_commands.json"))).toHaveLength(3);
});

test.runIf(needs("clangd"))("clangd accepts the database", async () => {
  const workspace = new CommandWorkspace(FILES);
  await workspace.ok("compile-commands", "//:app");
  const { status, stderr } = spawnSync("clangd", ["--check=app.cc"], { cwd: workspace.root, encoding: "utf8" });
  expect(stderr).toContain("Compile command from CDB");
  expect(status, stderr).toBe(0);
});
