import {
  type Artifact,
  DefaultInfo,
  defineRule,
  type Info,
  OutputGroupInfo,
  quoteForShell,
  Runfiles,
} from "@buildgraph/core";
import { FROM_ROOT, type Locate } from "../dependencies.ts";
import { isModuleName } from "../names.ts";
import { REPL_ATTRIBUTES, type ReplContext, type Session, sessionOf } from "../repl-session.ts";
import { importDirectory } from "../sources.ts";
import { TOOLCHAIN_TYPES } from "../toolchain/info.ts";

/** Stands for the execution root in a word, until the word is quoted. No path or flag can hold it. */
const ROOT = "\0";
const ABSOLUTE: Locate = (path) => `${ROOT}/${path}`;

/** `haskell_repl`: GHCi in the workspace's directory, with the chosen targets loaded from source. */
export const haskellRepl = defineRule({
  name: "haskell_repl",
  attrs: REPL_ATTRIBUTES,
  toolchains: TOOLCHAIN_TYPES,
  executable: true,
  implementation(ctx) {
    const session = sessionOf(ctx);
    const { ghc, locale } = session.tools;
    const modules = new Set(session.sources.map(({ module }) => module).filter(isModuleName));
    // GHCi runs a script before it loads the files on its command line, so the script loads them.
    const commands = [
      `:add ${session.files.map((file) => `"*${sourcePath(file, ABSOLUTE).replace(/["\\]/g, "\\$&")}"`).join(" ")}`,
      `:module + ${[...modules].join(" ")}`,
      ...ctx.attr.repl_ghci_commands,
    ];
    return launcher(ctx, session, [
      `export RUNFILES_DIR=\${RUNFILES_DIR:-$self.runfiles} LANG=\${LANG:-${quoteForShell(locale)}}`,
      "startup=$(mktemp)",
      `trap 'rm -f "$startup"' EXIT`,
      `printf '%s\\n' ${quoteAll(commands)} >"$startup"`,
      `cd "\${BUILD_WORKSPACE_DIRECTORY:-$root}"`,
      `${quoteAll([ghc.path, "--interactive", ...session.flags(ABSOLUTE)])} -ghci-script "$startup" "$@"`,
    ]);
  },
});

/** `NAME@bios`: prints the flags of a `haskell_repl`, as a hie-bios cradle must. */
export const hieBios = defineRule({
  name: "hie_bios",
  attrs: REPL_ATTRIBUTES,
  toolchains: TOOLCHAIN_TYPES,
  executable: true,
  implementation(ctx) {
    const session = sessionOf(ctx);
    return launcher(ctx, session, [`printf '%s\\n' ${quoteAll(cradleWords(session, ABSOLUTE))}`]);
  },
});

function launcher(ctx: ReplContext, session: Session, lines: readonly string[]): Info[] {
  const { actions, label } = ctx;
  // The bare name may be that of a package beneath this one.
  const executable = actions.declareFile(`${label.name}@repl`);
  const head = ["#!/bin/bash", "set -e", 'self=$(realpath "$0")', `root=\${self%/${quoteForShell(executable.path)}}`];
  actions.write(executable, `${[...head, ...lines].join("\n")}\n`, { executable: true });

  const prefix = ctx.attr.hie_bios_path_prefix.join("");
  const flags = actions.declareFile(`${label.name}@hie-bios`);
  actions.write(flags, `${cradleWords(session, prefix ? (path) => `${prefix}/${path}` : FROM_ROOT).join("\n")}\n`);
  const { runfiles } = session;
  return [
    DefaultInfo.create({ executable, runfiles }),
    OutputGroupInfo.create({ hie_bios: Runfiles.merge([Runfiles.of([flags]), runfiles]).files }),
  ];
}

/** An editor opens one file at a time, so it needs the directories in which to find the others. */
function cradleWords({ flags, files, sources }: Session, locate: Locate): string[] {
  const directories = sources.map((source) => `-i${importDirectory(source, sourcePath(source.file, locate))}`);
  return [...flags(locate), ...new Set(directories), ...files.map((file) => sourcePath(file, locate))];
}

/** The workspace's own files go by the paths that their author knows. */
function sourcePath(file: Artifact, locate: Locate): string {
  return file.isSource && file.owner.packageId.repository === "" ? file.path : locate(file.path);
}

function quoteAll(words: readonly string[]): string {
  const quote = (word: string): string => word.split(ROOT).map(quoteForShell).join('"$root"');
  return words.map(quote).join(" ");
}
