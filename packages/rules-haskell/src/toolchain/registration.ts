import { BuildError, type RuleContext, type SetUpCall, setupOf } from "@buildgraph/core";
import type { HaskellToolchain } from "./info.ts";
import type { Ghc } from "./probe.ts";

type Registration = Pick<HaskellToolchain, "ghcopts" | "haddockFlags" | "replArguments" | "cabalopts" | "locale">;
type Context = Pick<RuleContext, "graph" | "warnings">;

const DOWNLOADS = new Set([
  ...["rules_haskell_toolchains", "haskell_register_toolchains", "haskell_register_ghc_bindists", "ghc_bindist"],
  ...["haskell_toolchains.bindists", "haskell_toolchains.bindist"],
]);
const NIX = "haskell_register_ghc_nixpkgs";

/** What the workspace's call to register a GHC asks for. The options apply to the installed one. */
export async function registrationOf({ graph, warnings }: Context, ghc: Ghc): Promise<Registration> {
  const calls = (await setupOf(graph).loader.repositories?.setUpCalls?.("rules_haskell", graph)) ?? [];
  const warn = ({ location }: SetUpCall, code: string, problem: string): void => {
    warnings.push({
      severity: "warning",
      code,
      location,
      message: `${problem}; using GHC ${ghc.version} at ${ghc.path}`,
    });
  };
  const nix = calls.find(({ name }) => name === NIX);
  if (nix) warn(nix, "unsupported", `${NIX}: Nix toolchains are not supported`);
  const isForHost = ({ given: { target } }: SetUpCall): boolean =>
    typeof target !== "string" || target.startsWith(process.platform);
  const call = calls.find((other) => DOWNLOADS.has(other.name) && isForHost(other)) ?? nix;

  const version = argument(call, "version", isText) ?? ghc.version;
  if (call && version !== ghc.version) warn(call, "toolchain-version", `${call.name} asks for GHC ${version}`);
  const list = (name: string): readonly string[] => argument(call, name, isTextList) ?? [];
  return {
    ghcopts: [...list("compiler_flags"), ...list("ghcopts")],
    haddockFlags: list("haddock_flags"),
    replArguments: list("repl_ghci_args"),
    cabalopts: list("cabalopts"),
    locale: argument(call, "locale", isText) || "C.UTF-8",
  };
}

function argument<T>(call: SetUpCall | undefined, name: string, fits: (value: unknown) => value is T): T | undefined {
  const value = call?.given[name] ?? undefined;
  if (value === undefined || fits(value)) return value;
  const expected = fits === (isText as unknown) ? "a string" : "a list of strings";
  throw new BuildError("invalid-attribute", `'${name}' of ${call?.name} must be ${expected}`, {
    location: call?.location,
  });
}

function isText(value: unknown): value is string {
  return typeof value === "string";
}

function isTextList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every(isText);
}
