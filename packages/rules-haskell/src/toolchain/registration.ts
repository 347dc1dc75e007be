import type { RuleContext } from "@buildgraph/core";
import type { HaskellToolchain } from "./info.ts";
import type { Ghc } from "./probe.ts";

type Registration = Pick<HaskellToolchain, "ghcopts" | "haddockFlags" | "replArguments" | "cabalopts" | "locale">;

export async function registrationOf(_ctx: Pick<RuleContext, "graph" | "warn">, _ghc: Ghc): Promise<Registration> {
  return { ghcopts: [], haddockFlags: [], replArguments: [], cabalopts: [], locale: "C.UTF-8" };
}
