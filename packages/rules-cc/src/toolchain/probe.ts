import { execFile } from "node:child_process";
import { dirname, normalize } from "node:path";
import { BuildError, defineNode, type NodeKind, observed, sameData } from "@buildgraph/core";

const SYSTEM_PATH = ["/bin", "/usr/bin", "/usr/local/bin"];
const PROBE_TIMEOUT_MS = 60_000;
const HELPERS = ["cc1", "cc1plus", "as", "ld", "ar", "nm", "objcopy", "objdump", "strip", "cpp", "gcov"] as const;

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
}

/** Questions the compiler at an absolute path. Its answers stand for as long as its contents do. */
export const compilerNode: NodeKind<string, Compiler> = defineNode({
  name: "C compiler",
  equals: sameData,
  async compute(path, graph) {
    observed.digest(graph, path);
    const directories = [...new Set([...SYSTEM_PATH, dirname(path)])];
    const searchPath = directories.join(":");
    const ask = (...args: string[]): Promise<string> =>
      new Promise((resolve, reject) => {
        const options = { env: { PATH: searchPath, LC_ALL: "C" }, signal: graph.signal, timeout: PROBE_TIMEOUT_MS };
        execFile(path, args, options, (error, stdout, stderr) => {
          if (!error) return resolve(stdout + stderr);
          const message = `${path} does not work as a C compiler: ${(stderr || error.message).trim()}`;
          reject(new BuildError("no-compiler", message, { transient: true, hint: "set CC to gcc or clang" }));
        });
      });
    const [report, ...named] = await Promise.all([
      ask("-v", "-E", "-dM", "-xc", "/dev/null"),
      ...HELPERS.map((name) => ask(`-print-prog-name=${name}`)),
    ]);
    const locate = (answer: string): string | undefined => {
      const candidates = answer.startsWith("/")
        ? [normalize(answer)]
        : directories.map((directory) => `${directory}/${answer}`);
      return candidates.find((candidate) => observed.fileType(graph, candidate) === "file");
    };
    const listed = /#include <\.\.\.> search starts here:\n(.*?)End of search list/s.exec(report)?.[1] ?? "";
    return {
      family: report.includes("#define __clang__") ? "clang" : "gcc",
      machine: /^Target: (\S+)/m.exec(report)?.[1] ?? "local",
      searchPath,
      helpers: Object.fromEntries(HELPERS.map((name, index) => [name, locate(named[index]?.trim() ?? name)])),
      includeDirectories: listed.split("\n").flatMap((line) => line.trim() || []),
    };
  },
});
