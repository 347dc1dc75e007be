import { attr, BuildError, defineRule, spellingHint } from "@buildgraph/core";
import { mergeCcInfos } from "@buildgraph/rules-cc";
import { mergeFiles } from "../dependencies.ts";
import { libraryInfo } from "../ghc-package.ts";
import { HaskellInfo } from "../providers.ts";
import { HASKELL_TOOLCHAIN_TYPE, toolchainOf } from "../toolchain/info.ts";

/** `haskell_toolchain_library`: a package of the compiler's global database. */
export const haskellToolchainLibrary = defineRule({
  name: "haskell_toolchain_library",
  attrs: { package: attr.string() },
  toolchains: [HASKELL_TOOLCHAIN_TYPE],
  implementation(ctx) {
    const { ghc, ccInfos, runtime } = toolchainOf(ctx);
    const wanted = ctx.attr.package || ctx.label.name;
    const [installed] = ghc.packages
      .filter(({ name }) => name === wanted)
      .sort((left, right) => right.version.localeCompare(left.version, "en", { numeric: true }));
    if (!installed) {
      const names = ghc.packages.map(({ name }) => name);
      throw new BuildError("no-such-package", `GHC ${ghc.version} at ${ghc.path} has no package '${wanted}'`, {
        hint: spellingHint(wanted, names) ?? "ghc-pkg list --global shows those that it has",
      });
    }
    const { id, name, version, modules } = installed;
    return [
      HaskellInfo.create({ ...mergeFiles([]), component: null }),
      libraryInfo([{ id, name, version, modules }]),
      mergeCcInfos([ccInfos.get(id) ?? runtime, runtime]),
    ];
  },
});
