import { chmodSync, existsSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { needs } from "#testing/needs";
import { scratchDirectory } from "#testing/scratch";
import { buildFile, open } from "./workspace.ts";

const compiled = (w) => [...w.printed().matchAll(/\] Compiling (\w+)/g)].map(([, name]) => name).sort();
const leaf = (value, type = "Int") => `module Leaf where\nleaf :: ${type}\nleaf = ${value}\n`;

describe.runIf(needs("ghc"))("recompilation", () => {
  const library = (flags = "") => `
haskell_library(name = "lib", srcs = glob(["*.hs"]), ghcopts = ["-v1"${flags}], linkstatic = True, deps = [":base"])`;
  const files = {
    BUILD: library(),
    "Leaf.hs": leaf(1),
    "Top.hs": "module Top where\nimport Leaf\ntop = show leaf\n",
    "Apart.hs": "module Apart where\n",
  };

  test("an edit recompiles its module, and importers only for a new interface, whatever the times say", async () => {
    const w = await open(files);
    const archive = async (of) => readFileSync(of.path((await of.build("//:lib")).outputs[0]));
    const first = await archive(w);
    expect(compiled(w)).toEqual(["Apart", "Leaf", "Top"]);

    w.write({ "Leaf.hs": leaf(2), "Apart.hs": files["Apart.hs"] });
    utimesSync(w.path("Leaf.hs"), 1000, 1000);
    expect(await archive(w)).not.toEqual(first);
    expect(compiled(w)).toEqual(["Leaf"]);

    w.write({ "Leaf.hs": leaf(2, "Double") });
    const edited = await archive(w);
    expect(compiled(w)).toEqual(["Leaf", "Top"]);
    expect(edited.equals(await archive(await open({ ...files, "Leaf.hs": leaf(2, "Double") })))).toBe(true);
  });

  test("nothing survives of a removed module, or of other flags", async () => {
    const w = await open(files);
    await w.build("//:lib");
    w.write({ BUILD: buildFile(library(', "-Wall", "-Werror"')) });
    expect(await w.failure("//:lib")).toContain("missing-signatures");
    w.write({ BUILD: buildFile(library()) });
    rmSync(w.path("Apart.hs"));
    expect(w.read((await w.build("//:lib")).outputs[0])).not.toContain("Apart");
    rmSync(w.path("Leaf.hs"));
    expect(await w.failure("//:lib", { spawn_strategy: "local" })).toMatch(/Could not find module .Leaf/);
  });

  test("a splice sees changes to files, to other packages and to its own, even across a failure", async () => {
    const main = `{-# LANGUAGE TemplateHaskell #-}
import Language.Haskell.TH
import Leaf
import Near
import Plain ()
main = putStrLn $(runIO (readFile "word.txt") >>= \\word -> stringE (unwords [word, show leaf, show near]))
`;
    const near = (value) => `module Near where\nnear :: Int\nnear = ${value}\n`;
    const w = await open({
      BUILD: `
haskell_toolchain_library(name = "template-haskell")
haskell_library(name = "leaf", srcs = ["Leaf.hs"], deps = [":base"])
haskell_binary(name = "app", srcs = ["Main.hs", "Near.hs", "Plain.hs"], extra_srcs = ["word.txt"], ghcopts = ["-v1"],
    linkstatic = False, deps = [":base", ":leaf", ":template-haskell"])`,
      "Leaf.hs": leaf(1),
      "Near.hs": near(1),
      "Plain.hs": "module Plain where\nimport Near ()\n",
      "Main.hs": main,
      "word.txt": "one",
    });
    expect(await w.run("//:app")).toBe("one 1 1");
    w.printed();
    w.write({ "word.txt": "two" });
    expect(await w.run("//:app")).toBe("two 1 1");
    expect(compiled(w)).toEqual(["Main"]);
    w.write({ "Leaf.hs": leaf(2) });
    expect(await w.run("//:app")).toBe("two 2 1");
    w.write({ "Near.hs": near(2), "Plain.hs": "module Plain where\nimport Near ()\nx = absent\n" });
    await w.failure("//:app");
    w.write({ "Plain.hs": "module Plain where\nimport Near ()\n" });
    expect(await w.run("//:app")).toBe("two 2 2");
  });

  test("a dependency's new code is linked without compiling its users", async () => {
    const w = await open({
      BUILD: `
haskell_library(name = "leaf", srcs = ["Leaf.hs"], deps = [":base"])
haskell_binary(name = "app", srcs = ["app.hs"], deps = [":base", ":leaf"])`,
      "Leaf.hs": leaf(1),
      "app.hs": "import Leaf\nmain = print leaf\n",
    });
    expect(await w.run("//:app")).toBe("1");
    w.printed();
    w.write({ "Leaf.hs": leaf(2) });
    expect(await w.run("//:app")).toBe("2");
    const compiles = w.takeEvents("action-started").filter(({ action }) => action.mnemonic === "HaskellCompile");
    expect(compiles.map(({ action }) => action.label)).toEqual(["//:leaf"]);
  });

  test("GHC starts for a dependency's new interface only if a module uses it, even through a re-export", async () => {
    const runs = `${scratchDirectory()}/runs`;
    const counting = `#!/bin/sh\ncase "$*" in *app.hs*) echo >>${runs} ;; esac\nexec ghc "$@"\n`;
    const w = await open(
      {
        BUILD: `
haskell_library(name = "lib", srcs = ["Leaf.hs", "Front.hs", "Apart.hs"], deps = [":base"])
haskell_binary(name = "app", srcs = ["app.hs"], deps = [":base", ":lib"])`,
        "Leaf.hs": leaf(1),
        "Front.hs": "module Front (leaf) where\nimport Leaf\n",
        "Apart.hs": "module Apart where\n",
        "app.hs": "import Front\nmain = print (leaf + 1)\n",
        counting,
      },
      { haskell: { ghc: "./counting" } },
    );
    chmodSync(w.path("counting"), 0o755);
    const runAndCount = async () => [await w.run("//:app"), readFileSync(runs, "utf8").length];
    expect(await runAndCount()).toEqual(["2", 1]);
    w.write({ "Apart.hs": "module Apart where\napart = ()\n" });
    expect(await runAndCount()).toEqual(["2", 1]);
    w.write({ "Leaf.hs": leaf(1, "Double") });
    expect(await runAndCount()).toEqual(["2.0", 2]);
    w.write({ "Leaf.hs": leaf("True", "Bool") });
    expect(await w.failure("//:app")).toContain("Num Bool");
    w.write({ "Leaf.hs": leaf(1, "Double") });
    expect(await runAndCount()).toEqual(["2.0", 4]);
  });

  test("a compilation that is killed leaves nothing that the next one trusts", async () => {
    const reached = `${scratchDirectory()}/reached`;
    const stall = `{-# LANGUAGE TemplateHaskell #-}
module Top where
import Control.Concurrent
import Language.Haskell.TH
import Leaf
runIO (writeFile ${JSON.stringify(reached)} "" >> threadDelay 600000000) >> pure []
`;
    const w = await open({ ...files, BUILD: library(', "-package=template-haskell"'), "Top.hs": stall });
    const controller = new AbortController();
    const killed = w.ws.build(["//:lib"], { signal: controller.signal }).catch(() => undefined);
    await expect.poll(() => existsSync(reached), { timeout: 120_000 }).toBe(true);
    controller.abort();
    await killed;
    w.printed();
    w.write({ "Top.hs": stall.replace(/runIO.*/, "") });
    await w.build("//:lib");
    expect(compiled(w)).toEqual(["Apart", "Leaf", "Top"]);
  });
});
