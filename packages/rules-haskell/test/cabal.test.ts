import { execFileSync } from "node:child_process";
import { ccRules } from "@buildgraph/rules-cc";
import { haskellRules } from "@buildgraph/rules-haskell";
import { repoRules } from "@buildgraph/rules-repo";
import { describe, expect, test } from "vitest";
import { needs } from "#testing/needs";
import { scratchDirectory } from "#testing/scratch";
import { buildFile, open } from "./workspace.ts";

describe.runIf(needs("ghc"))("Cabal packages", () => {
  test("a Cabal package of another repository finds its data from anywhere, and as a tool", async () => {
    const w = await open({
      BUILD:
        'genrule(name = "said", outs = ["said.txt"], tools = ["@motto//:say"], cmd = "$(location @motto//:say) >$@")',
      "MODULE.bazel": 'bazel_dep(name = "motto")\nlocal_path_override(module_name = "motto", path = "motto")',
      "motto/MODULE.bazel": 'module(name = "motto")',
      "motto/BUILD": buildFile(`
haskell_cabal_binary(name = "say", srcs = glob(["*"]), deps = [":base"], visibility = ["//visibility:public"])`),
      "motto/Setup.hs": "import Distribution.Simple\nmain = defaultMain\n",
      "motto/the-motto.cabal": `cabal-version: 2.2
name: the-motto
version:
  3.1
Data-Files:
  motto.txt
executable say
  main-is: Say.hs
  other-modules: Paths_the_motto
  build-depends: base
  default-language: Haskell98
  default-extensions: CPP, OverloadedStrings, Safe
`,
      "motto/motto.txt": "onward",
      "motto/Say.hs": 'import Paths_the_motto\nmain = getDataFileName "motto.txt" >>= readFile >>= putStr\n',
    });
    expect(await w.run("@motto//:say")).toBe("onward");
    const { run } = await w.build("@motto//:say");
    expect(execFileSync(run.executable, { cwd: "/", encoding: "utf8" })).toBe("onward");
    expect(w.read((await w.build("//:said")).outputs[0])).toBe("onward");
  });

  test("Cabal packages use ordinary targets and C, and are used by them", async () => {
    const w = await open({
      BUILD: `
cc_library(name = "seven", srcs = ["seven.c"])
haskell_library(name = "six", srcs = ["Six.hs"], deps = [":base"])
haskell_cabal_library(name = "answer", version = "1.2", srcs = glob(["pkg/**"]), flags = ["loud"], deps = [":base", ":seven", ":six"])
haskell_cabal_binary(name = "tell", srcs = glob(["pkg/**"]), deps = [":answer", ":base"])
haskell_binary(name = "app", srcs = ["pkg/Tell.hs"], linkstatic = False, deps = [":answer", ":base"])
haskell_doc(name = "docs", deps = [":answer"])`,
      "seven.c": "long seven(void) { return 7; }\n",
      "Six.hs": "module Six where\nnewtype Six = Six Int\nsix = Six 6\n",
      "pkg/answer.cabal": `cabal-version: 2.2
name: answer
version: 1.2
data-files: unit.txt
flag loud
  default: False
  manual: True
library
  hs-source-dirs: lib
  exposed-modules: Answer
  other-modules: Paths_answer
  build-depends: base, six
  extra-libraries: seven
  default-language: Haskell2010
  if flag(loud)
    cpp-options: -DMARK="!"
executable tell
  main-is: Tell.hs
  build-depends: base, answer
  extra-libraries: seven
  default-language: Haskell2010
`,
      "pkg/unit.txt": " points",
      "pkg/Tell.hs": "import Answer\nmain = answer >>= putStrLn\n",
      "pkg/lib/Answer.hs": `{-# LANGUAGE CPP #-}
module Answer where
import Paths_answer
import Six
foreign import ccall seven :: Int
times :: Six -> Int
times (Six n) = n * seven
answer = (\\unit -> show (times six) ++ unit ++ MARK) <$> (getDataFileName "unit.txt" >>= readFile)
`,
    });
    expect(await w.run("//:tell")).toBe("42 points!");
    expect(await w.run("//:app")).toBe("42 points!");
    await w.build("//:docs");
    expect(w.read("bazel-bin/docs/ZSanswer/Answer.html")).toContain('href="../ZSsix/Six.html#t:Six"');
  });

  test("a package from an archive builds, with generate_paths_module as rules_haskell wants it", async () => {
    const origin = scratchDirectory({
      "motto-1/motto.cabal": `cabal-version: 2.2
name: motto
version: 1
data-files: motto.txt
library
  exposed-modules: Paths_motto
  build-depends: base, runfiles
`,
      "motto-1/motto.txt": "onward",
    });
    execFileSync("tar", ["czf", "motto.tar.gz", "motto-1"], { cwd: origin });
    const content = buildFile(`
haskell_cabal_library(name = "motto", version = "1", srcs = glob(["**"]), generate_paths_module = True,
    deps = [":base", "@rules_haskell//tools/runfiles"], visibility = ["//visibility:public"])`);
    const w = await open(
      {
        WORKSPACE: `load("@bazel_tools//tools/build_defs/repo:http.bzl", "http_archive")
http_archive(name = "motto", url = "file://${origin}/motto.tar.gz", strip_prefix = "motto-1",
    build_file_content = ${JSON.stringify(content)})`,
        BUILD: 'haskell_binary(name = "app", srcs = ["Main.hs"], deps = [":base", "@motto"])',
        "Main.hs": 'import Paths_motto\nmain = getDataFileName "motto.txt" >>= readFile >>= putStr\n',
      },
      { rules: [ccRules(), haskellRules(), repoRules()] },
    );
    const { run } = await w.build("//:app");
    expect(execFileSync(run.executable, { cwd: "/", encoding: "utf8" })).toBe("onward");
  });

  test("hsc2hs sees the target's headers, and those that a Cabal package installs", async () => {
    const w = await open({
      BUILD: `
haskell_cabal_library(name = "pkg", version = "1", srcs = glob(["pkg/**"]), deps = [":base"])
haskell_binary(name = "app", srcs = ["Main.hsc", "include/own.h"], deps = [":base", ":pkg"])`,
      "pkg/pkg.cabal": `cabal-version: 2.2
name: pkg
version: 1
library
  exposed-modules: Pkg
  build-depends: base
  include-dirs: .
  install-includes: installed.h
`,
      "pkg/Pkg.hs": "module Pkg where\n",
      "pkg/installed.h": "#define INSTALLED 40\n",
      "include/own.h": "#define OWN 2\n",
      "Main.hsc": '#include "installed.h"\n#include "own.h"\nmain = print #{const INSTALLED + OWN}\n',
    });
    expect(await w.run("//:app")).toBe("42");
  });
});
