import { basename, dirname, normalize } from "node:path";
import { BuildError, defineNode, type Graph, type NodeKind, observed } from "@buildgraph/core";
import { type InstalledPackage, parsePackageDump } from "./package-dump.ts";

const PROBE_TIMEOUT_MS = 60_000;
const COMPANIONS = ["ghc-pkg", "hsc2hs", "haddock", "hpc"] as const;

/** What an installation of GHC says of itself. */
export interface Ghc {
  readonly path: string;
  readonly version: string;
  /** As in `x86_64-unknown-linux`. */
  readonly platform: string;
  /** The programs that go with it. They need not exist until an action runs one. */
  readonly companions: Readonly<Record<(typeof COMPANIONS)[number], string>>;
  /** Files whose contents identify the installation. The program on `PATH` is only a wrapper. */
  readonly identity: readonly string[];
  readonly searchPath: string;
  readonly packages: readonly InstalledPackage[];
}

/** Questions the GHC at an absolute path. Its answers stand for as long as its files do. */
export const ghcNode: NodeKind<string, Ghc> = defineNode({
  name: "GHC",
  async compute(path, graph) {
    observed.digest(graph, path);
    const searchPath = [...new Set([dirname(path), "/bin", "/usr/bin", "/usr/local/bin"])].join(":");
    const isFile = (file: string): boolean => observed.fileType(graph, file) === "file";
    const real = observed.realPath(graph, path) ?? path;
    const companion = (name: string): string => {
      const beside = [real, path].flatMap((ghc) => [
        `${dirname(ghc)}/${basename(ghc).replace("ghc", name)}`,
        `${dirname(ghc)}/${name}`,
      ]);
      const found = beside.find((file) => file !== real && file !== path && isFile(file));
      return found ?? observed.program(graph, name) ?? `${dirname(path)}/${name}`;
    };
    const companions = Object.fromEntries(COMPANIONS.map((name) => [name, companion(name)])) as Ghc["companions"];

    const answer = await ask(graph, searchPath, path, ["--info"]);
    const info = new Map([...answer.matchAll(/\("([^"]*)","([^"]*)"\)/g)].map(([, name, value]) => [name, value]));
    const [version, libdir, database] = ["Project version", "LibDir", "Global Package DB"].map((key) => info.get(key));
    if (!version || !libdir || !database) throw unusable(path, "--info does not give its version and directories");
    if (info.get("GHC Dynamic") !== "YES") {
      throw new BuildError("unsupported", `${path} is statically linked, and such a GHC is not supported`);
    }
    const files = [path, `${libdir}/bin/ghc`, `${libdir}/../bin/ghc-${version}`, `${libdir}/settings`];
    const identity = [...files, `${database}/package.cache`].map((file) => normalize(file)).filter(isFile);
    for (const file of identity) observed.digest(graph, file);
    const dump = ["dump", "--global", `--global-package-db=${database}`, "--expand-pkgroot"];
    const packages = parsePackageDump(await ask(graph, searchPath, companions["ghc-pkg"], dump));
    return { path, version, platform: info.get("Target platform") ?? "", companions, identity, searchPath, packages };
  },
});

async function ask({ signal }: Graph, PATH: string, program: string, args: readonly string[]): Promise<string> {
  const { execFile } = await import("node:child_process");
  const options = { env: { PATH, LANG: "C.UTF-8" }, signal, timeout: PROBE_TIMEOUT_MS, maxBuffer: 2 ** 28 };
  return new Promise((resolve, reject) => {
    execFile(program, args, options, (error, stdout, stderr) =>
      error ? reject(unusable(program, (stderr || error.message).trim().slice(-500))) : resolve(stdout),
    );
  });
}

function unusable(program: string, cause: string): BuildError {
  return new BuildError("no-compiler", `${program} is not part of a working GHC: ${cause}`, { transient: true });
}
