import { join } from "node:path";
import { defaults, flagDefinitions } from "buildgraph";
import { describe, expect, it } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { readSettings, type Settings } from "../src/command-line/settings.ts";
import type { WorkspaceEntry } from "../src/commands/command.ts";
import { COMMANDS } from "../src/commands/table.ts";

type Files = Record<string, string | Uint8Array>;

async function settingsOf(line: string, files: Files = {}, root = scratchDirectory(files)): Promise<Settings> {
  const [name = "", ...words] = line.split(" ");
  const entry = COMMANDS[name] as WorkspaceEntry;
  const commandLine = { name, entry, startup: ["--nosystem_rc", "--nohome_rc"], words };
  return readSettings(commandLine, root, flagDefinitions(defaults()), (await entry.load()).flags);
}

const flagsOf = async (line: string, files?: Files) => (await settingsOf(line, files)).workspaceFlags;
const defines = async (line: string, rc: string | Uint8Array) => (await flagsOf(line, { ".bazelrc": rc })).define;

describe("flags", () => {
  it.each([
    ["-c opt", { compilation_mode: "opt" }],
    ["--compilation_mode dbg --compilation_mode=OPT", { compilation_mode: "opt" }],
    ["-k", { keep_going: true }],
    ["-k -k-", { keep_going: false }],
    ["--keep_going=yes --nokeep_going", { keep_going: false }],
    ["-j4", { jobs: "4" }],
    ["--jobs HOST_CPUS*.5", { jobs: "HOST_CPUS*.5" }],
    ["--define a=b --define=c=d=e", { define: ["a=b", "c=d=e"] }],
    ["--test_arg --help --test_arg=", { test_arg: ["--help", ""] }],
    ["--nocache_test_results", { cache_test_results: "no" }],
    ["--cache_test_results=1", { cache_test_results: "yes" }],
    ["--experimental_strict_action_env", { incompatible_strict_action_env: true }],
    ["--output_groups=a,b --output_groups=c", { output_groups: ["a", "b", "c"] }],
    ["--test_tag_filters=-slow --test_tag_filters=slow,db", { test_tag_filters: ["slow", "db"] }],
    ["--build_tag_filters=-slow --build_tag_filters=", { build_tag_filters: [] }],
    ["--java_runtime_version 11 --nolegacy_important_outputs --bes_future=x", {}],
    ["--fission=yes --fission=no", {}],
    ["--fission=dbg,opt --test_summary=terse --nozip_undeclared_test_outputs", {}],
    ["--sandbox_add_mount_pair=/tmp --sandbox_add_mount_pair=/a:/a --sandbox_tmpfs_path=/tmp", {}],
    ["--credential_helper=helper --google_default_credentials --coverage_report_generator=//:own", {}],
  ])("reads %s", async (words, expected) => {
    const settings = await settingsOf(`build ${words} //a`);
    expect(settings.workspaceFlags).toEqual(expected);
    expect(settings.arguments).toEqual(["//a"]);
  });

  it("hands over every use of a build setting, by label or alias", async () => {
    const flags = await flagsOf("build --//:a=1 --no//:b --@r//:c --flag_alias=a=//:a --a=2 --noa");
    const uses = Object.entries(flags).map(([name, value]) => [name, [...(value as string[])]]);
    expect(Object.fromEntries(uses)).toEqual({ "//:a": ["1", "2", "false"], "//:b": ["false"], "@r//:c": ["true"] });
  });

  it("takes all that follows -- as arguments", async () => {
    expect((await settingsOf("run //a x -- -k -- y")).arguments).toEqual(["//a", "x", "-k", "--", "y"]);
  });

  it.each([
    ["--keep_goin", { message: "Unrecognized option: --keep_goin", hint: "did you mean '--keep_going'?" }],
    ["-keep_going", { hint: "did you mean '--keep_going'?" }],
    ["--constructor", { message: "Unrecognized option: --constructor" }],
    ["--expunge", { message: "Unrecognized option: --expunge" }],
    ["--experimental_nonesuch", { message: "Unrecognized option: --experimental_nonesuch" }],
    ["--keep_going=perhaps", { message: "--keep_going=perhaps: expected true or false" }],
    ["--nokeep_going=1", { message: expect.stringContaining("takes no value") }],
    ["--nodefine", { message: expect.stringContaining("not a switch") }],
    ["--define", { message: "--define needs a value" }],
    ["-//a", { hint: expect.stringContaining("after '--'") }],
    ["--fdo_optimize=x", { message: expect.stringContaining("--fdo_optimize is not supported") }],
    ["--sandbox_block_path=/secret", { message: expect.stringContaining("--sandbox_block_path is not supported") }],
    ["--nouse_action_cache", { message: expect.stringContaining("--nouse_action_cache is not supported") }],
    ["--fission=dbg,opt -c opt", { message: expect.stringContaining("--fission is not supported") }],
    ["--sandbox_add_mount_pair=/a:/b --sandbox_add_mount_pair=/c", { message: expect.stringContaining("mount_pair") }],
    ["--credential_helper=x --remote_cache=unix:/x", { message: expect.stringContaining("helper is not supported") }],
    ["--collect_code_coverage --coverage_support=//:own", { message: expect.stringContaining("is not supported") }],
    ["--flag_alias=a", { message: expect.stringContaining("NAME=LABEL") }],
  ])("refuses %s", async (words, expected) => {
    await expect(settingsOf(`build ${words}`)).rejects.toMatchObject({ exitCode: 2, ...expected });
  });
});

describe(".bazelrc", () => {
  it("orders lines from the general command to the particular, and the command line last", async () => {
    const rc = "test --define=4\nbuild --define=3\nalways --define=1\ncommon --define=2\nrun --define=no";
    expect(await defines("coverage --define=5", rc)).toEqual(["1", "2", "3", "4", "5"]);
  });

  it("expands a config where it stands", async () => {
    const rc = "test:a --define=4\nbuild:a --define=2 --config=b\ncommon:b --define=3\nbuild:empty";
    expect(await defines("test --define=1 --config=a --config empty --define=5", rc)).toEqual([..."12345"]);
  });

  it("adds the host's config where it is turned on", async () => {
    const rc = "build:linux --define=2\nbuild:macos --define=2\nbuild:windows --define=no\n";
    const on = `${rc}build --define=1 --enable_platform_specific_config --define=3`;
    expect(await defines("build", on)).toEqual(["1", "2", "3"]);
    expect(await defines("build --noenable_platform_specific_config", on)).toEqual(["1", "3"]);
  });

  it("reads quotes, escapes, continuations and comments", async () => {
    const rc = `build --define 'a b' --define="c#d" \\\n\t--define=e\\ f#g --define=no\n  # build --define=no`;
    expect(await defines("build", rc)).toEqual(["a b", "c#d", "e f"]);
  });

  it.each([
    ["a byte-order mark", Buffer.from("\uFEFFbuild --define=é \\\n --define=b\n")],
    ["CRLF", Buffer.from("build --define=é \\\r\n --define=b\r\n")],
    ["CR", Buffer.from("# c\rbuild --define=é\rbuild --define=b\r")],
    [
      "Latin-1 in a comment",
      Buffer.concat([Buffer.from("# é\n", "latin1"), Buffer.from("build --define=é --define=b")]),
    ],
  ])("is the same with %s", async (_, bytes) => {
    expect(await defines("build", bytes)).toEqual(["é", "b"]);
  });

  it("imports files in place, and expands %workspace% in paths", async () => {
    const root = scratchDirectory({
      ".bazelrc": "build --define=1\nimport %workspace%/a.rc\ntry-import %workspace%/none\nbuild --define=3",
      "a.rc": "build --define=2 --disk_cache=%workspace%/cache",
    });
    const { workspaceFlags } = await settingsOf("build", {}, root);
    expect(workspaceFlags).toEqual({ define: ["1", "2", "3"], disk_cache: join(root, "cache") });
  });

  it("passes over a common flag that belongs to another command", async () => {
    const settings = await settingsOf("build", { ".bazelrc": "common --test_summary terse --expunge -k" });
    expect([settings.workspaceFlags, settings.arguments]).toEqual([{ keep_going: true }, []]);
  });

  it.each(Object.keys(COMMANDS).filter((name) => "load" in (COMMANDS[name] as object)))(
    "lets %s pass over the flags that it lacks on the lines that it inherits",
    async (name) => {
      const rc = `build --show_result=3 --test_summary terse --target_pattern_file list
        test --test_summary=terse
        query --output label_kind --noimplicit_deps`;
      expect((await settingsOf(name, { ".bazelrc": rc })).arguments).toEqual([]);
    },
  );

  it("lets the command line take back an unsupported flag of the host's config", async () => {
    const rc = "build --enable_platform_specific_config\nbuild:linux --save_temps\nbuild:macos --save_temps";
    await expect(defines("build", rc)).rejects.toMatchObject({ place: expect.stringMatching(/\.bazelrc:[23]$/) });
    expect(await defines("build --nosave_temps --define=a", rc)).toEqual(["a"]);
  });

  it("warns of a line or an experiment that has no effect", async () => {
    const { warnings } = await settingsOf("build", { ".bazelrc": "biuld -k\nbuild --experimental_nonesuch=3" });
    expect(warnings).toEqual([
      expect.stringMatching(/:1: 'biuld' is not a command.*did you mean 'build'/),
      expect.stringMatching(/:2: --experimental_nonesuch is not known/),
    ]);
  });

  it.each([
    ["build:a --config=b\nbuild:b --config=a\nbuild --config=a", "cycle: a -> b -> a"],
    ["test:a -k\nbuild --config=a", "Config value 'a' is not defined"],
    ["import %workspace%/.bazelrc", "import loop"],
    ["import %workspace%/gone.rc", "gone.rc: no such file"],
    ["import %workspace%", "cannot read"],
    ["import a b", "takes one file"],
    ["common --nonesuch", "--nonesuch"],
    ["build --expunge", "--expunge"],
    ["always --expunge", "--expunge"],
    ["startup --nonesuch", "Unrecognized startup option"],
    ["build --define=a \\ \n --define=b", "white space follows"],
    ["build\u00A0-k", "U+00A0 is not a plain space"],
    ["build --define “a b”", "U+201C is not a plain quotation mark"],
    [Buffer.from("\uFEFFbuild -k", "utf16le"), "UTF-16"],
    [Buffer.from("build --define=é", "latin1"), "not UTF-8"],
  ])("refuses %j", async (rc, message) => {
    await expect(defines("build", rc)).rejects.toThrow(message);
  });

  it("names the line of a bad flag", async () => {
    const rc = "build \\\n -k\nbuild:a -c swift\nbuild --config=a";
    await expect(defines("build", rc)).rejects.toMatchObject({ place: expect.stringMatching(/\.bazelrc:3$/) });
  });
});
