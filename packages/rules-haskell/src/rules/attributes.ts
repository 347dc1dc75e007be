import { attr, type RuleContext } from "@buildgraph/core";
import { CcInfo } from "@buildgraph/rules-cc";
import { HaskellModuleInfo } from "./module.ts";
import { GhcPluginInfo } from "./plugin.ts";

/** Haskell libraries provide `CcInfo` as well. */
export const LIBRARIES = attr.labelList({ providers: [CcInfo] });

/** What libraries, programs and tests have in common. */
export const COMPONENT_ATTRIBUTES = {
  srcs: attr.labelList({ allowFiles: [".hs", ".hsc", ".lhs", ".hs-boot", ".lhs-boot", ".h"] }),
  src_strip_prefix: attr.string(),
  extra_srcs: attr.labelList({ allowFiles: true }),
  modules: attr.labelList({ providers: [HaskellModuleInfo] }),
  deps: LIBRARIES,
  narrowed_deps: LIBRARIES,
  data: attr.labelList({ allowFiles: true }),
  ghcopts: attr.stringList(),
  repl_ghci_args: attr.stringList(),
  plugins: attr.labelList({ providers: [GhcPluginInfo] }),
  non_default_plugins: attr.labelList({ providers: [GhcPluginInfo] }),
  tools: attr.labelList({ allowFiles: true, cfg: "exec" }),
  version: attr.string(),
  // These serve the @runghc targets and the persistent worker of rules_haskell, and change nothing that is built.
  runcompile_flags: attr.stringList(),
  worker: attr.labelName(),
};

export type ComponentContext = RuleContext<typeof COMPONENT_ATTRIBUTES>;

/** The words of an attribute, with locations and make variables expanded. */
export function expandAll(
  ctx: Pick<RuleContext, "expand" | "inAttribute">,
  attribute: string,
  words: readonly string[],
): string[] {
  return ctx.inAttribute(attribute, () => words.map((word) => ctx.expand(word)));
}
