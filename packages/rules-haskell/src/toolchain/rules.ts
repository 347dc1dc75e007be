import { resolve } from "node:path";
import {
  type Artifact,
  attr,
  BuildError,
  defineRule,
  type Graph,
  observed,
  quoteForShell,
  type RuleContext,
  setupOf,
  ToolchainInfo,
} from "@buildgraph/core";
import { mergeCcInfos } from "@buildgraph/rules-cc";
import { SCRIPTS } from "../scripts/all.ts";
import { CABAL_SETUP } from "../scripts/cabal.ts";
import type { HaskellToolchain } from "./info.ts";
import { type Ghc, ghcNode } from "./probe.ts";
import { registrationOf } from "./registration.ts";
import { installedCcInfos } from "./runtime.ts";

const ATTRIBUTES = { ghc: attr.string(), ghcopts: attr.stringList() };

type Context = RuleContext<typeof ATTRIBUTES>;

/** The GHC that is installed on this machine. It is looked for only once a target needs it. */
export const installedToolchain = defineRule({
  name: "haskell_installed_toolchain",
  attrs: ATTRIBUTES,
  async implementation(ctx) {
    const { graph, label } = ctx;
    const hint = "install GHC, or name one in haskellRules({ ghc })";
    const ghc = await graph.get(ghcNode, findProgram(graph, ctx.attr.ghc, hint));
    const { ghcopts, ...registered } = await registrationOf(ctx, ghc);
    const ccInfos = installedCcInfos(graph, ghc, label);
    const scripts = Object.entries(SCRIPTS).map(([name, text]) => [name, write(ctx, `${name}.sh`, text)]);
    const base = ghc.packages.filter(({ name }) => name === "base");
    const haskell: HaskellToolchain = {
      ...registered,
      ghc,
      ghcopts: [...ctx.attr.ghcopts, ...ghcopts],
      scripts: Object.fromEntries(scripts),
      cabalSetup: buildCabalSetup(ctx, ghc),
      ccInfos,
      runtime: mergeCcInfos(base.flatMap(({ id }) => ccInfos.get(id) ?? [])),
    };
    return [ToolchainInfo.create({ haskell, name: label.name, version: ghc.version, tools: launchers(ctx, ghc) })];
  },
});

/** The absolute path of a program, given its name on `PATH` or its path from the workspace. */
export function findProgram(graph: Graph, name: string, hint: string): string {
  const isPath = name.includes("/");
  const path = observed.program(graph, isPath ? resolve(setupOf(graph).root, name) : name);
  if (path) return path;
  const message = `Haskell targets need '${name}', which ${isPath ? "does not exist" : "is not on PATH"}`;
  throw new BuildError("no-compiler", message, { hint });
}

/** GHC's programs as files, which is how rules in Starlark expect them. */
function launchers(ctx: Context, { path, companions, version }: Ghc): Record<string, Artifact> {
  const entries = Object.entries({ ghc: path, ...companions }).map(([name, program]) => [
    name.replace("-", "_"),
    write(ctx, `bin/${name}`, `#!/bin/sh\n# GHC ${version}\nexec ${quoteForShell(program)} "$@"\n`),
  ]);
  return Object.fromEntries(entries);
}

function write({ actions, label }: Context, name: string, text: string): Artifact {
  const file = actions.declareFile(`${label.name}/${name}`);
  actions.write(file, text, { executable: text.startsWith("#!") });
  return file;
}

function buildCabalSetup(ctx: Context, ghc: Ghc): Artifact {
  const source = write(ctx, "Setup.hs", CABAL_SETUP);
  const program = ctx.actions.declareFile("Setup", { sibling: source });
  const objects = ctx.actions.declareDirectory("setup-objects", { sibling: source });
  const flags = ["-v0", "-dynamic", "-no-user-package-db", "-package-env", "-", "-i", "-outputdir", objects.path];
  ctx.actions.run({
    executable: ghc.path,
    arguments: [...flags, source.path, "-o", program.path],
    inputs: [source],
    outputs: [program, objects],
    env: { PATH: ghc.searchPath },
    hostTools: ghc.identity,
    mnemonic: "HaskellCabalSetup",
    progressMessage: "Building Cabal's Setup program",
  });
  return program;
}
