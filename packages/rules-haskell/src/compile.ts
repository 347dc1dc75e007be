import { type Artifact, type Info, instrumentedFiles, isInstrumented } from "@buildgraph/core";
import { type Component, flagsOf, inputsOf, moduleFiles } from "./component.ts";
import { withoutWays } from "./ghcopts.ts";
import { privatePath } from "./names.ts";
import type { Instrumented } from "./providers.ts";
import type { ComponentContext } from "./rules/attributes.ts";
import { stemOf } from "./sources.ts";
import { runScript, type Tools } from "./toolchain/info.ts";

/** What to compile a component into. Each archive holds its modules, built in one of GHC's ways. */
export interface Products {
  readonly archive?: Artifact | undefined;
  readonly pic_archive?: Artifact | undefined;
  readonly profiled_archive?: Artifact | undefined;
  readonly interfaces?: Artifact | undefined;
}

/** What a compilation adds to coverage reports. */
export interface Coverage {
  readonly instrumented: readonly Instrumented[];
  readonly info: Info;
}

/**
 * Declares the one action that compiles a component, and that recompiles only what an edit affects. It fails
 * unless some source declares `mainModule`, which spares the user the linker's account of that.
 */
export function compile(
  ctx: ComponentContext,
  tools: Tools,
  component: Component,
  products: Products,
  extraFlags: readonly string[],
  mainModule?: string,
): Coverage {
  const { actions, configuration, label } = ctx;
  const { sources, programs, unitId } = component;
  // A test's expected coverage counts the workspace's code whatever the filter of the report.
  const usesHpc = configuration.bool("collect_code_coverage") && (!label.packageId.repository || isInstrumented(ctx));
  const mix = usesHpc ? actions.declareDirectory(privatePath(label, "mix")) : undefined;
  const unused = actions.declareFile(privatePath(label, "unused-inputs"));
  const files = sources.map(({ file }) => file);
  // hpc counts the lines of what was written, and GHC looks for that file.
  const written = sources.map(({ file, original }) => original ?? file);
  const optimisation = configuration.compilationMode === "opt" ? ["-O2"] : [];
  const flags = withoutWays(flagsOf(component));
  runScript(tools, "compile", {
    mnemonic: "HaskellCompile",
    progress: "Compiling Haskell",
    variables: {
      ghc: tools.ghc.path,
      ar: tools.cc.ar_executable,
      flag: ["-v0", ...optimisation, ...extraFlags, ...flags],
      target: moduleFiles(component),
      main: mainModule,
      source: files,
      stem: sources.map(stemOf),
      database: component.dependencies.package_databases,
      imported: component.dependencies.interface_dirs,
      included: component.included,
      tool: programs.flatMap((program) => (program.runfilesTree ? [program, program.runfilesTree] : [program])),
      loadable: component.loadable,
      ...products,
      mix,
      unused,
    },
    inputs: [inputsOf(component), mix ? written : []],
    programs,
    outputs: [...Object.values(products), mix, unused].filter((output) => output !== undefined),
    hostTools: tools.cc.hostTools.archive,
    keepsScratch: true,
    unusedInputsList: unused,
  });
  return {
    instrumented: mix ? [{ label, unitId, mixDirectory: mix, sources: written }] : [],
    info: instrumentedFiles(ctx, { sources: [...new Set([...ctx.files("srcs"), ...written])], metadata: mix && [mix] }),
  };
}
