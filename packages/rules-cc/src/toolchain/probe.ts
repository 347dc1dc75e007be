import { execFile } from "node:child_process";
import { dirname, normalize } from "node:path";
import { BuildError, defineNode, type NodeKind, observed, sameData } from "@buildgraph/core";

const SYSTEM_PATH = ["/bin", "/usr/bin", "/usr/local/bin"];
const PROBE_TIMEOUT_MS = 60_000;
const HELPERS = [
  "cc1",
  "cc1plus",
  "as",
  "ld",
  "ld.lld",
  "ld.gold",
  "ar",
  "nm",
  "objcopy",
  "objdump",
  "strip",
  "cpp",
  "gcov",
] as const;

/**
 * One shell asks them all, since each spawn from a large process costs milliseconds. It asks at once, and each
 * answer is one labelled line, after the compiler's account of itself.
 */
const QUESTIONS = `ask() { echo "$1: $("$0" "$2")"; }
{
  for name in lld gold; do "$0" -fuse-ld=$name -Wl,--version >/dev/null 2>&1 && echo "Linker: $name" && break; done &
  for form in so a; do ask "C++ library" -print-file-name=libstdc++.$form & done
  for name; do ask "Helper $name" -print-prog-name="$name" & done
} | { "$0" -v -E -dM -xc /dev/null 2>&1; cat; }`;

/** What a compiler says of itself. */
export interface Compiler {
  readonly family: "gcc" | "clang";
  /** The GNU name of the system that it compiles for. */
  readonly machine: string;
  /** The `PATH` on which it finds its helpers. */
  readonly searchPath: string;
  /** Absolute paths of the programs that go with it, where they exist. */
  readonly helpers: { readonly [Name in (typeof HELPERS)[number]]?: string | undefined };
  readonly includeDirectories: readonly string[];
  /** A linker that it can use, and that Bazel would prefer to the default one. */
  readonly linker: "lld" | "gold" | undefined;
  /** A compiler may be installed for C alone. */
  readonly hasCxxLibrary: boolean;
}

/** Questions the compiler at an absolute path. Its answers stand for as long as its contents do. */
export const compilerNode: NodeKind<string, Compiler> = defineNode({
  name: "C compiler",
  equals: sameData,
  async compute(path, graph) {
    observed.digest(graph, path);
    const directories = [...new Set([...SYSTEM_PATH, dirname(path)])];
    const searchPath = directories.join(":");
    const output = await new Promise<string>((resolve, reject) => {
      const options = { env: { PATH: searchPath, LC_ALL: "C" }, signal: graph.signal, timeout: PROBE_TIMEOUT_MS };
      execFile("/bin/sh", ["-ec", QUESTIONS, path, ...HELPERS], options, (error, stdout) => {
        if (!error) return resolve(stdout);
        const message = `${path} does not work as a C compiler: ${(stdout || error.message).trim().slice(-500)}`;
        reject(new BuildError("no-compiler", message, { transient: true, hint: "set CC to gcc or clang" }));
      });
    });
    const named = new Map(Array.from(output.matchAll(/^Helper (\S+): (.*)$/gm), ([, name, answer]) => [name, answer]));
    const locate = (answer: string): string | undefined => {
      const candidates = answer.startsWith("/")
        ? [normalize(answer)]
        : directories.map((directory) => `${directory}/${answer}`);
      return candidates.find((candidate) => observed.fileType(graph, candidate) === "file");
    };
    const helpers = Object.fromEntries(HELPERS.map((name) => [name, locate(named.get(name)?.trim() || name)]));
    const listed = /#include <\.\.\.> search starts here:\n(.*?)End of search list/s.exec(output)?.[1] ?? "";
    return {
      family: output.includes("#define __clang__") ? "clang" : "gcc",
      machine: /^Target: (\S+)/m.exec(output)?.[1] ?? "local",
      searchPath,
      helpers,
      linker: /^Linker: (\w+)/m.exec(output)?.[1] as Compiler["linker"],
      hasCxxLibrary: output.includes("\nC++ library: /"),
      includeDirectories: listed.split("\n").flatMap((line) => line.trim() || []),
    };
  },
});
