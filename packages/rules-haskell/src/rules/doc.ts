import { attr, DefaultInfo, defineRule, depset, Runfiles } from "@buildgraph/core";
import { dependenciesOf } from "../dependencies.ts";
import { readInterfaceFlag } from "../haddock.ts";
import { HaskellInfo } from "../providers.ts";
import { runScript, TOOLCHAIN_TYPES, toolsOf } from "../toolchain/info.ts";

/** `haskell_doc`: the Haddock pages of libraries and of all beneath them, with an index. */
export const haskellDoc = defineRule({
  name: "haskell_doc",
  attrs: {
    deps: attr.labelList({ providers: [HaskellInfo], mandatory: true, allowEmpty: false }),
    index_transitive_deps: attr.bool(),
  },
  toolchains: TOOLCHAIN_TYPES,
  implementation(ctx) {
    const { actions, label, attr: given } = ctx;
    const tools = toolsOf(ctx);
    const { manuals, units } = dependenciesOf(given.deps);
    const copies = manuals.toArray().map(({ id, pages }) => {
      const to = actions.declareDirectory(`${label.name}/${id}`);
      const files = { variables: { from: pages, to }, inputs: [[pages]], outputs: [to] };
      runScript(tools, "copy", { mnemonic: "HaskellCopyHaddock", progress: "Gathering pages for", ...files });
      return to;
    });

    const listed = manuals
      .toArray()
      .filter(({ id }) => given.index_transitive_deps || units.some((unit) => unit.id === id));
    const index = actions.declareDirectory(`${label.name}/index`);
    const { haddock } = tools.ghc.companions;
    const flags = ["--gen-index", "--gen-contents", `--odir=${index.path}`, `--title=${label.name}`];
    runScript(tools, "haddock", {
      mnemonic: "HaskellHaddockIndex",
      progress: "Indexing",
      variables: { command: [haddock, ...flags, ...listed.map((manual) => readInterfaceFlag(manual))] },
      inputs: [listed.map((manual) => manual.interface)],
      outputs: [index],
      hostTools: [haddock],
    });
    const files = depset([...copies, index]);
    return [DefaultInfo.create({ files, runfiles: Runfiles.of(files) })];
  },
});
