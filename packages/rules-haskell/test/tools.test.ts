import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { needs } from "#testing/needs";
import { succeeded } from "#testing/workspace";
import { buildFile, open } from "./workspace.ts";

const LIBRARIES = `
cc_library(name = "unit", srcs = ["unit.c"])
haskell_library(name = "coin", srcs = ["src/Coin.hs"], deps = [":base", ":unit"])
haskell_library(name = "purse", srcs = ["src/Money/Purse.hs"], ghcopts = ["-XLambdaCase"], deps = [":base", ":coin"])
`;

const purse = (total) => `module Money.Purse (worth) where
import Coin

-- | Adds coins up.
--
-- >>> worth [penny, penny]
-- ${total}
worth :: [Coin] -> Int
worth = \\case
  [] -> 0
  Coin n : rest -> n + worth rest

lining :: String
lining =
  "silk"
`;

const FILES = {
  "unit.c": "long unit(void) { return 1; }\n",
  "src/Coin.hs": "module Coin where\nnewtype Coin = Coin Int\nforeign import ccall unit :: Int\npenny = Coin unit\n",
  "src/Money/Purse.hs": purse(2),
};

describe.runIf(needs("ghc"))("tools", () => {
  test("GHCi loads sources over compiled packages and C, and an editor gets flags that work", async () => {
    const repl =
      'haskell_repl(name = "repl", repl_ghci_commands = ["let three = replicate 3 penny"], deps = [":purse"])';
    const w = await open({ ...FILES, BUILD: LIBRARIES + repl });
    expect(await w.run("//:repl", { input: "(worth three, 0)\n" })).toContain("(3,0)");
    expect(await w.run("//:purse@repl", { input: "(worth [penny], lining)\n" })).toContain('(1,"silk")');

    const flags = (await w.run("//:purse@repl@bios")).split("\n");
    expect(flags).toEqual(expect.arrayContaining(["-isrc", "-XLambdaCase", "src/Money/Purse.hs"]));
    expect(execFileSync("ghc", ["-fno-code", ...flags], { cwd: w.root, encoding: "utf8" })).toContain("Money.Purse");
    const { outputs } = await w.build("//:repl", { output_groups: ["hie_bios"] });
    expect(w.read(outputs.find((path) => path.endsWith("repl@hie-bios")))).toContain("\nsrc/Coin.hs\n");
  });

  test("Haddock pages link across packages", async () => {
    const w = await open({ ...FILES, BUILD: `${LIBRARIES}haskell_doc(name = "docs", deps = [":purse"])` });
    await w.build("//:docs");
    expect(w.read("bazel-bin/docs/ZSpurse/Money-Purse.html")).toMatch(
      /href="\.\.\/ZScoin\/Coin\.html#t:Coin".*Adds coins/s,
    );
    expect(w.read("bazel-bin/docs/ZScoin/Coin.html")).toContain("penny");
    expect(w.read("bazel-bin/docs/index/index.html")).toContain("../ZSpurse/Money-Purse.html");
  });

  test.runIf(needs("doctest"))("a wrong example fails the build of a haskell_doctest", async () => {
    const w = await open({ ...FILES, BUILD: `${LIBRARIES}haskell_doctest(name = "examples", deps = [":purse"])` });
    expect(w.read((await w.build("//:examples")).outputs[0])).toContain("Tried: 1  Errors: 0  Failures: 0");
    w.write({ "src/Money/Purse.hs": purse(3) });
    expect(await w.failure("//:examples")).toMatch(/expected: 3\s+but got: 2/);
  });

  test("coverage is reported by line, and checked against what a test expects", async () => {
    const check = (more) =>
      `${LIBRARIES}haskell_test(name = "check", srcs = ["Check.hs"], deps = [":base", ":coin", ":purse"]${more})`;
    const w = await open({
      ...FILES,
      BUILD: check(""),
      "src/Money/Purse.hs": purse(2).replace("(worth)", "(worth, lining)"),
      "Check.hs": "import Coin\nimport Money.Purse\nmain = print (worth [penny, penny])\n",
    });
    const cover = () =>
      w.ws.test(["//:check"], { flags: { collect_code_coverage: true, instrumentation_filter: "//" } });
    succeeded(await cover());
    const record = /SF:src\/Money\/Purse\.hs\n.*?end_of_record/s.exec(w.read("bazel-testlogs/check/coverage.dat"))[0];
    expect(record.split("\n")).toEqual(expect.arrayContaining(["FNDA:0,lining", "DA:10,1", "DA:11,2", "DA:15,0"]));

    w.write({ BUILD: buildFile(check(", expected_uncovered_expression_count = 0")) });
    expect((await cover()).ok).toBe(false);
    expect(w.read("bazel-testlogs/check/test.log")).toContain("1 expressions are uncovered");
    w.write({ BUILD: buildFile(check(', expected_uncovered_expression_count = 1, coverage_report_format = "html"')) });
    succeeded(await cover());
  });

  test("coverage counts the lines of an .hsc file", async () => {
    const w = await open({
      BUILD: 'haskell_test(name = "check", srcs = ["Main.hsc"], deps = [":base"], coverage_report_format = "html")',
      "Main.hsc": "#include <stdio.h>\n#define ONE 1\nmain = print #{const ONE}\nunused = 2\n",
    });
    const flags = { collect_code_coverage: true, instrumentation_filter: "//", instrument_test_targets: true };
    succeeded(await w.ws.test(["//:check"], { flags }));
    const report = w.read("bazel-testlogs/check/coverage.dat").split("\n");
    expect(report).toEqual(expect.arrayContaining(["SF:Main.hsc", "DA:3,1", "DA:4,0"]));
  });

  test.runIf(needs("doctest", "ghc-prof"))("a library with a plugin can be doctested and profiled", async () => {
    const w = await open({
      BUILD: `
haskell_toolchain_library(name = "ghc")
haskell_library(name = "idle", srcs = ["Idle.hs"], deps = [":base", ":ghc"])
ghc_plugin(name = "plugin", module = "Idle", deps = [":idle"])
haskell_library(name = "one", srcs = ["One.hs"], plugins = [":plugin"], deps = [":base"])
haskell_doctest(name = "examples", deps = [":one"])`,
      "Idle.hs": "module Idle where\nimport GHC.Plugins\nplugin = defaultPlugin\n",
      "One.hs": "module One where\n-- |\n-- >>> one\n-- 1\none = 1\n",
    });
    expect(w.read((await w.build("//:examples")).outputs[0])).toContain("Tried: 1  Errors: 0  Failures: 0");
    expect((await w.build("//:one", { compilation_mode: "dbg" })).outputs[0]).toMatch(/_p\.a$/);
  });
});
