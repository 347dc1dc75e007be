import {
  type Artifact,
  attr,
  BuildError,
  type ConfiguredTarget,
  defineProvider,
  defineRule,
  type Provider,
} from "@buildgraph/core";
import { isModuleName, moduleNameOf } from "../names.ts";
import type { Source } from "../sources.ts";

interface Module extends Source {
  readonly extraSources: readonly Artifact[];
  readonly tools: readonly ConfiguredTarget[];
}

export const HaskellModuleInfo: Provider<Module, Module> = defineProvider("HaskellModuleInfo", {
  madeBy: "the rule haskell_module",
});

/** `haskell_module`. Every target recompiles module by module, so this only hands a source to those that list it. */
export const haskellModule = defineRule({
  name: "haskell_module",
  attrs: {
    src: attr.label({ allowSingleFile: [".hs", ".hsc", ".lhs", ".hs-boot", ".lhs-boot"], mandatory: true }),
    src_strip_prefix: attr.string(),
    module_name: attr.string(),
    extra_srcs: attr.labelList({ allowFiles: true }),
    tools: attr.labelList({ allowFiles: true, cfg: "exec" }),
    ghcopts: attr.stringList(),
    plugins: attr.labelNames(),
    // GHC finds these out for itself.
    deps: attr.labelNames(),
    cross_library_deps: attr.labelNames(),
    enable_th: attr.bool(),
  },
  implementation(ctx) {
    const { ghcopts, plugins, module_name, src_strip_prefix, tools } = ctx.attr;
    if (ghcopts.length > 0 || plugins.length > 0) {
      throw new BuildError("unsupported", "ghcopts and plugins of a haskell_module are not supported", {
        hint: "set them on the library, or in an OPTIONS_GHC pragma",
      });
    }
    if (module_name !== "" && !isModuleName(module_name)) {
      throw new BuildError("invalid-attribute", `'${module_name}' cannot be the name of a module`);
    }
    const file = ctx.file("src") as Artifact;
    const module = module_name || moduleNameOf(file, ctx.label, src_strip_prefix);
    return [HaskellModuleInfo.create({ module, file, extraSources: ctx.files("extra_srcs"), tools })];
  },
});
