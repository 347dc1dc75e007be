import { COMMON_FLAGS } from "../command-line/common-flags.ts";
import type { CommandFlag } from "../command-line/flag-uses.ts";
import { STARTUP_FLAGS } from "../command-line/startup-flags.ts";
import { EXIT } from "../exit-code.ts";
import type { Invocation } from "./command.ts";
import { COMMANDS, findCommand } from "./table.ts";

const TOPICS: ReadonlyMap<string, string> = new Map([
  ["startup_options", section("Startup options, which go before the command", Object.entries(STARTUP_FLAGS))],
  [
    "target-syntax",
    table("Target patterns", [
      ["//app:main", "One target; //app is short for //app:app"],
      [":main, app:main", "The same, from the current directory"],
      ["//app:all", "The rules of a package, except those tagged manual"],
      ["//app:*", "Its files as well"],
      ["//app/...", "The rules of a package and of all beneath it"],
      ["@repo//app:main", "A target in another repository"],
      ["-- //... -//app/...", "Everything but some"],
    ]),
  ],
]);

export async function run({ arguments: words, terminal }: Invocation): Promise<number> {
  const topic = words.find((word) => !word.startsWith("-"));
  terminal.print(topic === undefined ? overview() : (TOPICS.get(topic) ?? (await describeCommand(topic))));
  return EXIT.success;
}

function overview(): string {
  return [
    "Usage: buildgraph [STARTUP_OPTION...] COMMAND [FLAG...] [ARGUMENT...]\n",
    table(
      "Commands",
      Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]),
    ),
    `For more: buildgraph help COMMAND, ${[...TOPICS.keys()].join(" or ")}\n`,
  ].join("\n");
}

async function describeCommand(name: string): Promise<string> {
  const entry = await findCommand(name);
  const usage = ["Usage: buildgraph", name, "load" in entry && "[FLAG...]", entry.operands].filter(Boolean).join(" ");
  const head = `${usage}\n\n${entry.summary}.\n`;
  if (!("load" in entry)) return head;
  const [{ flags = {} }, { flagDefinitions }, { defaults }] = await Promise.all([
    entry.load(),
    import("@buildgraph/core"),
    import("../defaults.ts"),
  ]);
  return [
    head,
    section(`Flags of ${name}`, Object.entries(flags)),
    section("Flags of the workspace", [...flagDefinitions(defaults())]),
    section("Flags of every command", Object.entries(COMMON_FLAGS)),
  ]
    .filter(Boolean)
    .join("\n");
}

function section(title: string, flags: readonly (readonly [string, CommandFlag])[]): string {
  if (flags.length === 0) return "";
  const sorted = flags.toSorted(([one], [other]) => (one < other ? -1 : 1));
  return `${title}:\n${sorted.map(([name, flag]) => `  ${spell(name, flag)}\n      ${flag.help}\n`).join("")}`;
}

function spell(name: string, { type, short, choices, replaces, default: fallback }: CommandFlag): string {
  const value = choices?.join("|") ?? (type === "int" ? "N" : "VALUE");
  const long = type === "bool" ? `--[no]${name}` : `--${name}=${value}`;
  const note = type === "list" && !replaces ? " (repeatable)" : fallback ? ` (default: ${fallback})` : "";
  return `${short ? `-${short}, ` : ""}${long}${note}`;
}

function table(title: string, rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([first]) => first.length));
  return `${title}:\n${rows.map(([first, second]) => `  ${first.padEnd(width)}  ${second}\n`).join("")}`;
}
