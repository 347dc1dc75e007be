import { Artifact, attr, DefaultInfo, defineRule, depset, Label, ToolchainInfo } from "@buildgraph/core";
import { flagsOf, inputsOf, moduleFiles } from "../component.ts";
import { forInterpreter } from "../ghcopts.ts";
import { unitIdOf } from "../names.ts";
import { HaskellInfo } from "../providers.ts";
import { importDirectory } from "../sources.ts";
import { runScript, TOOLCHAIN_TYPES, toolsOf } from "../toolchain/info.ts";
import { findProgram } from "../toolchain/rules.ts";

const DOCTEST_TOOLCHAIN_TYPE = Label.parse("@rules_haskell//haskell:doctest-toolchain");

/** The implementation behind `haskell_doctest_toolchain`. */
export const doctestToolchain = defineRule({
  name: "doctest_toolchain",
  attrs: { doctest: attr.label({ allowFiles: true, executable: true, cfg: "exec", mandatory: true }) },
  implementation: (ctx) => [ToolchainInfo.create({ doctest: ctx.executable("doctest") })],
});

/** `haskell_doctest`: building it checks the examples in the comments of its dependencies. */
export const haskellDoctest = defineRule({
  name: "haskell_doctest",
  attrs: {
    deps: attr.labelList({ providers: [HaskellInfo] }),
    doctest_flags: attr.stringList(),
    modules: attr.stringList(),
  },
  toolchains: [...TOOLCHAIN_TYPES, { type: DOCTEST_TOOLCHAIN_TYPE, mandatory: false }],
  implementation(ctx) {
    const { actions, label, graph, attr: given } = ctx;
    const tools = toolsOf(ctx);
    const registered = ctx.toolchain(DOCTEST_TOOLCHAIN_TYPE)?.doctest;
    const built = registered instanceof Artifact ? registered : undefined;
    const doctest = built ?? findProgram(graph, "doctest", "install it, or register a haskell_doctest_toolchain");
    const logs = given.deps.flatMap((target) => {
      const { component } = target.require(HaskellInfo);
      if (!component || component.sources.length === 0) return [];
      const isNeighbour = target.label.packageId === label.packageId;
      const log = actions.declareFile(
        `doctest-log-${label.name}-${isNeighbour ? target.label.name : unitIdOf(target.label)}`,
      );
      const directories = new Set(component.sources.map((source) => `-i${importDirectory(source, source.file.path)}`));
      const subjects = given.modules.length > 0 ? [...directories, ...given.modules] : moduleFiles(component);
      runScript(tools, "doctest", {
        mnemonic: "HaskellDoctest",
        progress: `Checking the examples of ${target.label} for`,
        variables: {
          command: [doctest, "--no-magic", ...forInterpreter(flagsOf(component)), ...given.doctest_flags, ...subjects],
          log,
        },
        inputs: [inputsOf(component)],
        programs: built ? [built, ...component.programs] : component.programs,
        outputs: [log],
        hostTools: typeof doctest === "string" ? [doctest] : [],
      });
      return log;
    });
    return [DefaultInfo.create({ files: depset(logs) })];
  },
});
