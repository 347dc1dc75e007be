import { attr, type ConfiguredTarget, defineProvider, defineRule, type Provider } from "@buildgraph/core";
import { HaskellLibraryInfo } from "../providers.ts";

interface Plugin {
  readonly module: string;
  readonly deps: readonly ConfiguredTarget[];
  readonly args: readonly string[];
  readonly tools: readonly ConfiguredTarget[];
}

export const GhcPluginInfo: Provider<Plugin, Plugin> = defineProvider("GhcPluginInfo", {
  madeBy: "the rule ghc_plugin",
});

/** `ghc_plugin`: a module that GHC loads while it compiles. */
export const ghcPlugin = defineRule({
  name: "ghc_plugin",
  attrs: {
    module: attr.string({ mandatory: true }),
    deps: attr.labelList({ providers: [HaskellLibraryInfo] }),
    args: attr.stringList(),
    tools: attr.labelList({ allowFiles: true, cfg: "exec" }),
  },
  implementation(ctx) {
    const { module, deps, tools } = ctx.attr;
    const args = ctx.inAttribute("args", () => ctx.attr.args.map((word) => ctx.expand(word)));
    return [GhcPluginInfo.create({ module, deps, args, tools })];
  },
});
