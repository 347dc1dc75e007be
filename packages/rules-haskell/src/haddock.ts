import { type Component, flagsOf, inputsOf, moduleFiles } from "./component.ts";
import { FROM_ROOT, type Locate, linkerInputsOf } from "./dependencies.ts";
import { forInterpreter } from "./ghcopts.ts";
import { privatePath } from "./names.ts";
import type { Manual, Unit } from "./providers.ts";
import { runScript, type Tools } from "./toolchain/info.ts";

export function declareManual({ ctx: { actions, label } }: Tools, id: string): Manual {
  return {
    id,
    pages: actions.declareDirectory(privatePath(label, "haddock")),
    interface: actions.declareFile(privatePath(label, "interface.haddock")),
  };
}

/** Makes Haddock link to a library's pages, which `haskell_doc` puts in a sibling directory. */
export function readInterfaceFlag({ id, interface: { path } }: Manual, locate: Locate = FROM_ROOT): string {
  return `--read-interface=../${id},../${id}/src,${locate(path)}`;
}

/** Declares a library's documentation, which is built only if a `haskell_doc` asks for it. */
export function documentLibrary(
  tools: Tools,
  component: Component,
  unit: Unit,
  hidden: readonly string[],
): Manual | undefined {
  const files = moduleFiles(component);
  if (files.length === 0) return undefined;
  const manual = declareManual(tools, unit.id);
  const below = component.dependencies.manuals.toArray();
  const installed = linkerInputsOf(component.dependencies).flatMap((input) => input.installed ?? []);
  const { haddock } = tools.ghc.companions;
  runScript(tools, "haddock", {
    mnemonic: "HaskellHaddock",
    progress: "Documenting",
    variables: {
      command: [
        ...[haddock, "--html", "--hoogle", "--hyperlinked-source", "--no-warnings"],
        ...[`--odir=${manual.pages.path}`, `--dump-interface=${manual.interface.path}`, `--title=${unit.name}`],
        ...[`--package-name=${unit.name}`, `--package-version=${unit.version || 0}`],
        ...hidden.map((module) => `--hide=${module}`),
        ...below.map((other) => readInterfaceFlag(other)),
        ...tools.haddockFlags,
        ...files,
      ],
      ghc_flag: ["-this-unit-id", unit.id, ...forInterpreter(flagsOf(component)), "-w"],
      installed: installed.map(({ haddockInterface = "" }) => haddockInterface),
      installed_pages: installed.map(({ haddockPages = "" }) => haddockPages),
    },
    inputs: [inputsOf(component), below.map((other) => other.interface)],
    programs: component.programs,
    outputs: [manual.interface, manual.pages],
    hostTools: [haddock],
  });
  return manual;
}
