import { execFileSync } from "node:child_process";
import { remoteExecution } from "@buildgraph/remote";
import { describe, expect, onTestFinished, test } from "vitest";
import { copyExample } from "#testing/examples";
import { needs } from "#testing/needs";
import { startRemoteServer } from "#testing/remote-server";
import { succeeded } from "#testing/workspace";
import { open } from "./workspace.ts";

describe.runIf(needs("ghc"))("building", () => {
  test("the example calls C from Haskell, and Haskell from C", async () => {
    const w = await open({ BUILD: "" });
    copyExample("haskell-and-c", w.root);
    succeeded(await w.ws.test(["//..."]));
    for (const name of ["from_haskell", "from_c"]) {
      expect(await w.run(`//report:${name}`, { args: ["abc"] })).toBe("024d0127 abc");
    }
  });

  test("only what direct dependencies expose can be imported, through any chain of re-exports", async () => {
    const w = await open({
      BUILD: `
haskell_toolchain_library(name = "containers")
haskell_library(name = "main", srcs = ["Inner.hs", "Secret.hs"], hidden_modules = ["Secret"], deps = [":base"])
haskell_library(name = "middle", reexported_modules = {":main": "Inner as Middle", ":containers": "Data.Set"})
haskell_library(name = "outer", reexported_modules = {":middle": "Middle as Outer, Data.Set as Sets"})
haskell_library(name = "good", srcs = ["Good.hs"], deps = [":base", ":outer"])
haskell_library(name = "indirect", srcs = ["Bad.hs"], deps = [":base", ":outer"])
haskell_library(name = "hidden", srcs = ["Bad.hs"], deps = [":base", ":main"])`,
      "Inner.hs": "module Inner where\ninner = 'x'\n",
      "Secret.hs": "module Secret where\n",
      "Good.hs": "module Good where\nimport Outer\nimport Sets\ngood = singleton inner\n",
      "Bad.hs": "module Bad where\nimport Inner\nimport Secret\n",
    });
    await w.build("//:good");
    expect(await w.failure("//:indirect")).toMatch(/Could not load module .Inner/);
    expect(await w.failure("//:hidden")).toMatch(/Secret.*it is a hidden module/s);
  });

  test.runIf(needs("alex"))("a boot file, .hsc, version macros and a generated lexer work together", async () => {
    const w = await open({
      BUILD: `
haskell_toolchain_library(name = "array")
genrule(name = "lexer", srcs = ["Lexer.x"], outs = ["Lexer.hs"], cmd = "alex -o $@ $<")
cc_library(name = "limit", hdrs = ["include/limit.h"], includes = ["include"], defines = ["BONUS=1"])
haskell_binary(name = "app", srcs = ["Start.lhs", "Limit.hsc", "Limit.hs-boot", "Twice.hs", ":lexer"], version = "1",
    main_function = "Start.go", deps = [":array", ":base", ":limit"])`,
      "include/limit.h": "#define LIMIT 20\n",
      "Lexer.x": '{\nmodule Lexer where\n}\n%wrapper "basic"\ntokens :-\n  " " ;\n  [a-z]+ { id }\n',
      "Limit.hs-boot": "module Limit where\nlimit :: Int\n",
      "Limit.hsc": `module Limit where
import Twice ()
#include <limit.h>
#if MIN_VERSION_base(4,0,0) && !MIN_VERSION_base(99,0,0)
limit :: Int
limit = #{const LIMIT + BONUS}
#endif
`,
      "Twice.hs": "module Twice where\nimport {-# SOURCE #-} Limit\ntwice = 2 * limit\n",
      "Start.lhs":
        '> module Start where\n> import Lexer\n> import Twice\n> go = print (twice, alexScanTokens "a bc")\n',
    });
    expect(await w.run("//:app")).toBe('(42,["a","bc"])');
  });

  const splicing = {
    BUILD: `
cc_library(name = "seed", srcs = ["seed.cc"], linkstatic = True)
cc_library(name = "grow", srcs = ["grow.c"], deps = [":seed"])
haskell_library(name = "lib", srcs = ["Lib.hs"], deps = [":base", ":grow"])
haskell_binary(name = "app", srcs = ["Main.hs"], ghcopts = ["-rtsopts"], deps = [":base", ":lib"])`,
    "seed.cc": '#include <string>\nextern "C" int seed() { return std::stoi(std::string("6")); }\n',
    "grow.c": "int seed(void);\nint grow(int n) { return n * seed(); }\n",
    "Lib.hs": "module Lib where\nforeign import ccall grow :: Word -> Word\n",
    "Main.hs": "{-# LANGUAGE TemplateHaskell #-}\nimport Lib\nmain = print ($(let n = grow 7 in [| n |]), grow 2)\n",
  };

  test.runIf(needs("ghc-prof"))("-c dbg builds for the profiler, splices included", async () => {
    const w = await open(splicing);
    const flags = { compilation_mode: "dbg" };
    expect(await w.run("//:app", { flags })).toBe("(42,12)");
    expect(await w.run("//:app", { flags, args: ["+RTS", "--info"] })).toContain('"rts_p"');
  });

  test.runIf(needs("bazel-bootstrap", "bazel-bootstrap-source"))("every action runs on a remote worker", async () => {
    const server = await startRemoteServer();
    onTestFinished(() => server.stop());
    const w = await open(splicing, { executorPlugins: [remoteExecution()] });
    const flags = { remote_executor: server.grpc, spawn_strategy: "remote" };
    expect(await w.run("//:app", { flags })).toBe("(42,12)");
    const runners = w.takeEvents("action-finished").map(({ runner }) => runner);
    expect(new Set(runners)).toEqual(new Set(["internal", "remote"]));
  });

  test("fully_static_link makes a program that loads no library", async () => {
    const w = await open(splicing);
    const flags = { features: ["fully_static_link"] };
    expect(await w.run("//:app", { flags })).toBe("(42,12)");
    const { run } = await w.build("//:app", flags);
    expect(execFileSync("readelf", ["-d", run.executable], { encoding: "utf8" })).toContain("no dynamic section");
  });

  test.each(["-static -optl-static -optl-pthread", "-optl -static -optl -pthread", "-fexternal-interpreter"])(
    "splices run under %s",
    async (ghcopts) => {
      const shared = `ghcopts = ${JSON.stringify(ghcopts.split(" "))}`;
      const splice = (name) => `$(let value = ${name} in [| value |]) :: Int`;
      const w = await open({
        BUILD: `
haskell_library(name = "lib", srcs = ["One.hs", "Two.hs"], deps = [":base"], ${shared})
haskell_binary(name = "app", srcs = ["Main.hs"], deps = [":base", ":lib"], ${shared})`,
        "One.hs": "module One where\none = 1 :: Int\n",
        "Two.hs": `{-# LANGUAGE TemplateHaskell #-}\nmodule Two where\nimport One\ntwo = 1 + ${splice("one")}\n`,
        "Main.hs": `{-# LANGUAGE TemplateHaskell #-}\nimport Two\nmain = print (${splice("two")})\n`,
      });
      expect(await w.run("//:app")).toBe("2");
    },
  );

  test.runIf(needs("happy"))(
    "src_strip_prefix, a preprocessor in tools and a generated parser work together",
    async () => {
      const w = await open({
        BUILD: `
haskell_toolchain_library(name = "array")
sh_binary(name = "fill", srcs = ["fill.sh"])
genrule(name = "parser", srcs = ["Parser.y"], outs = ["Source/Parser.hs"], cmd = "happy $< -o $@")
haskell_library(name = "lib", srcs = ["Source/Deep/Blank.hs", ":parser"], src_strip_prefix = "Source",
    tools = [":fill"], ghcopts = ["-pgmF", "$(location :fill)"], deps = [":array", ":base"])
haskell_binary(name = "app", srcs = ["Main.hs"], deps = [":base", ":lib"])`,
        "fill.sh": '#!/bin/sh\nsed s/BLANK/40/ "$2" >"$3"\n',
        "Parser.y": `{
module Parser where
}
%name parse
%tokentype { Char }
%error { error }
%token a { 'a' }
%%
Count : { 0 :: Int } | Count a { $1 + 1 }
`,
        "Source/Deep/Blank.hs": "{-# OPTIONS_GHC -F #-}\nmodule Deep.Blank where\nblank = BLANK :: Int\n",
        "Main.hs": 'import Deep.Blank\nimport Parser\nmain = print (blank + parse "aa")\n',
      });
      expect(await w.run("//:app")).toBe("42");
    },
  );

  test("a program's name may have directories, spaces and quotes", async () => {
    const name = `bin/it's a "program"`;
    const w = await open({
      BUILD: `haskell_binary(name = ${JSON.stringify(name)}, srcs = ["Main.hs"], deps = [":base"])`,
      "Main.hs": "main = print 1",
    });
    expect(await w.run(`//:${name}`)).toBe("1");
  });

  test("a shared C library can hold Haskell code", async () => {
    const w = await open({
      BUILD: `
haskell_library(name = "lib", srcs = ["Lib.hs", "Seven.hs"], ghcopts = ["-O"], deps = [":base"])
cc_library(name = "wrapper", srcs = ["wrapper.c"], deps = [":lib"])
cc_binary(name = "libold.so", srcs = ["wrapper.c"], deps = [":lib"], linkshared = True)
cc_shared_library(name = "new", deps = [":wrapper"])
cc_binary(name = "on_old", srcs = ["main.c", ":libold.so"])
cc_binary(name = "on_new", srcs = ["main.c"], dynamic_deps = [":new"])`,
      "Seven.hs": "module Seven where\nseven = length (show (10 ^ 6))\nboxed = [Just seven]\nbox n = Just n : boxed\n",
      "Lib.hs": "module Lib where\nimport Seven\nforeign export ccall seven :: Int\n",
      "wrapper.c": '#include "HsFFI.h"\nlong seven(void);\nlong ask(void) { hs_init(0, 0); return seven(); }\n',
      "main.c": '#include <stdio.h>\nlong ask(void);\nint main(void) { printf("%ld", ask()); }\n',
    });
    expect([await w.run("//:on_old"), await w.run("//:on_new")]).toEqual(["7", "7"]);
  });

  test("a plugin gets its arguments and tools, and a program finds its runfiles", async () => {
    const w = await open({
      BUILD: `
haskell_toolchain_library(name = "ghc")
haskell_library(name = "echo", srcs = ["Echo.hs"], deps = [":base", ":ghc"])
ghc_plugin(name = "plugin", module = "Echo", args = ["$(location note.txt)"], tools = ["note.txt"], deps = [":echo"])
haskell_binary(name = "app", srcs = ["Main.hs"], data = ["note.txt"], plugins = [":plugin"],
    deps = [":base", ":haskell_runfiles"])
load("@rules_haskell//haskell:defs.bzl", "haskell_runfiles")
haskell_runfiles()`,
      "MODULE.bazel": 'module(name = "mine")',
      "note.txt": "noted",
      "Echo.hs": `module Echo where
import GHC.Plugins
plugin = defaultPlugin { installCoreToDos = \\[path] todos -> liftIO (readFile path >>= putStrLn) >> pure todos }
`,
      "Main.hs":
        'import Runfiles\nmain = create >>= \\files -> readFile (rlocation files "mine/note.txt") >>= putStr\n',
    });
    expect(await w.run("//:app")).toBe("noted");
    expect(w.printed()).toContain("noted");
  });
});
