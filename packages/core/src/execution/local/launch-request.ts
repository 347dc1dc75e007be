import { BuildError } from "../../diagnostic/diagnostic.ts";

export interface Launch {
  readonly argv: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly directory: string;
  readonly logFile: string;
  readonly timeoutSeconds?: number | undefined;
}

export const SHELL = "/bin/bash";

/** Variables that mean nothing special to a shell, so that the launcher can export them itself. */
const PLAIN_VARIABLES: ReadonlySet<string> = new Set(["PATH", "LD_LIBRARY_PATH", "TMPDIR"]);

/** Builtins that see nothing of the shell that they run in. */
const PURE_BUILTINS: ReadonlySet<string> = new Set(["echo", "true", "false", ":"]);
const OTHER_SHELL_WORDS: ReadonlySet<string> = new Set(
  `. alias bg bind break builtin caller case cd command compgen complete compopt continue coproc declare dirs disown do
  done elif else enable esac eval exec exit export fc fg fi for function getopts hash help history if in jobs kill let
  local logout mapfile popd printf pushd pwd read readarray readonly return select set shift shopt source suspend test
  then time times trap type typeset ulimit umask unalias unset until wait while`.split(/\s+/),
);

/** Options that make no difference to a script of one command. */
const PREAMBLE = /^(?:set -[eu]+(?:o pipefail)?[;\n])?[ \n]*/;
const WORD = String.raw`(?:[\w@%+=:,./-]|'[^'\n]*'|"[^"$\x60\\\n]*")+`;
const ONE_COMMAND = new RegExp(String.raw`^([\w.:/][\w+./-]*)(?: *(?:<|>>?) *${WORD}| +${WORD})*(?=[ \n]*$)`);

/** The line of shell by which a launcher starts a program in the background. */
export function requestText(launch: Launch): string {
  return `{ cd -P ${quote(launch.directory)} && ${startOf(launch)}; } >>${quote(launch.logFile)} 2>&1 </dev/null &\n`;
}

function startOf({ argv, env }: Launch): string {
  const variables = Object.entries(env);
  const assignments = variables.map(([name, value]) => quote(`${name}=${value}`)).join(" ");
  const words = argv.map(quote).join(" ");
  // A shell passes variables of its own along, which only another shell would not notice.
  if (argv[0] === SHELL && "PATH" in env && variables.every(([name]) => PLAIN_VARIABLES.has(name))) {
    const shortcut = argv[1] === "-c" ? shortcutFor(argv[2] ?? "") : "";
    return `unset OLDPWD && export ${assignments} && { ${shortcut}exec ${words}; }`;
  }
  // `env` would take a program with `=` in its path for one more variable.
  const shim = argv[0]?.includes("=") ? `/bin/sh -c 'exec "$@"' sh ` : "";
  return `exec -c /usr/bin/env -i -- ${assignments} ${shim}${words}`;
}

/**
 * A script that is one command of literal words needs no shell of its own, which halves its cost.
 * If its program is not found, the shell is started after all, to say so in its usual way.
 */
function shortcutFor(script: string): string {
  const [command, program] = ONE_COMMAND.exec(script.replace(PREAMBLE, "")) ?? [];
  if (program === undefined || OTHER_SHELL_WORDS.has(program)) return "";
  return PURE_BUILTINS.has(program) ? `${command}; exit; ` : `hash ${program} 2>/dev/null && exec ${command}; `;
}

function quote(word: string): string {
  if (word.includes("\0")) throw new BuildError("invalid-action", "an argument or variable holds a NUL character");
  return `'${word.replaceAll("'", "'\\''")}'`;
}
