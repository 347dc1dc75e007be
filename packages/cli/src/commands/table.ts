import { CommandError } from "../exit-code.ts";
import type { StandaloneEntry, WorkspaceEntry } from "./command.ts";

/** Every command. Its module is loaded only when it is used. */
export const COMMANDS: Readonly<Record<string, WorkspaceEntry | StandaloneEntry>> = {
  build: { summary: "Build targets", operands: "PATTERN...", load: () => import("./build.ts") },
  run: {
    summary: "Build a target and run it",
    operands: "TARGET [-- ARGUMENT...]",
    inherits: ["build"],
    load: () => import("./run.ts"),
  },
  test: {
    summary: "Build targets, and run those that are tests",
    operands: "PATTERN...",
    inherits: ["build"],
    load: () => import("./test.ts"),
  },
  coverage: {
    summary: "Run tests, and report the lines that they reach",
    operands: "PATTERN...",
    inherits: ["build", "test"],
    load: () => import("./coverage.ts"),
  },
  "compile-commands": {
    summary: "Write compile_commands.json, for editors of C and C++",
    operands: "PATTERN...",
    inherits: ["build"],
    load: () => import("./compile-commands.ts"),
  },
  fetch: {
    summary: "Fetch the external repositories that targets need",
    operands: "[PATTERN...]",
    inherits: ["build"],
    load: () => import("./fetch.ts"),
  },
  query: { summary: "Ask about the targets as declared", operands: "QUERY", load: () => import("./query.ts") },
  cquery: {
    summary: "Ask about the targets as configured",
    operands: "QUERY",
    inherits: ["build", "test"],
    load: () => import("./cquery.ts"),
  },
  aquery: {
    summary: "Ask about the actions of targets",
    operands: "QUERY",
    inherits: ["build"],
    load: () => import("./aquery.ts"),
  },
  affected: {
    summary: "List the targets that a change reaches",
    operands: "FILE... | --base=REVISION",
    inherits: ["query"],
    load: () => import("./affected.ts"),
  },
  owners: {
    summary: "List the targets that name a file",
    operands: "FILE...",
    inherits: ["query"],
    load: () => import("./owners.ts"),
  },
  "target-hashes": {
    summary: "Print a stable hash of each target, as JSON",
    operands: "[PATTERN...]",
    inherits: ["query"],
    load: () => import("./target-hashes.ts"),
  },
  dump: {
    summary: "Write the graph of actions to a file",
    operands: "--action_graph=FILE [PATTERN...]",
    inherits: ["build"],
    load: () => import("./dump.ts"),
  },
  clean: { summary: "Remove the outputs", inherits: ["build"], load: () => import("./clean.ts") },
  info: {
    summary: "Print where things are",
    operands: "[KEY...]",
    inherits: ["build"],
    load: () => import("./info.ts"),
  },
  starlark: { summary: "Run a plain Starlark file", operands: "FILE", loadStandalone: () => import("./starlark.ts") },
  help: { summary: "Describe a command", operands: "[COMMAND]", loadStandalone: () => import("./help.ts") },
  version: { summary: "Print the version", loadStandalone: () => import("./version.ts") },
  shutdown: {
    summary: "Do nothing, as there is no server to stop",
    loadStandalone: async () => ({ run: async () => 0 }),
  },
};

/** Bazel's commands that buildgraph lacks. A `.bazelrc` may have lines for them. */
export const ABSENT_COMMANDS: readonly string[] = [
  "analyze-profile",
  "canonicalize-flags",
  "config",
  "license",
  "mobile-install",
  "mod",
  "print_action",
  "sync",
  "vendor",
];

/** The command of this name. */
export async function findCommand(name: string): Promise<WorkspaceEntry | StandaloneEntry> {
  const entry = Object.hasOwn(COMMANDS, name) && COMMANDS[name];
  if (entry) return entry;
  const list = "'buildgraph help' lists the commands";
  if (ABSENT_COMMANDS.includes(name)) throw new CommandError(`Bazel's '${name}' is not supported`, { hint: list });
  const { spellingHint } = await import("@buildgraph/core");
  throw new CommandError(`Command '${name}' not found`, { hint: spellingHint(name, Object.keys(COMMANDS)) ?? list });
}
