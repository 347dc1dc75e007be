import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/**
 * The Debian packages that tests use. Where a package is wanted only for a command, the command is named,
 * and will do however it was installed.
 */
export const DEBIAN_PACKAGES = {
  alex: "alex",
  "bazel-bootstrap": undefined,
  "bazel-bootstrap-source": undefined,
  "bazel-skylib": undefined,
  bubblewrap: "bwrap",
  chromium: "chromium",
  clang: "clang",
  clangd: "clangd",
  "gcc-aarch64-linux-gnu": "aarch64-linux-gnu-gcc",
  doctest: "doctest",
  ghc: "ghc",
  "ghc-doc": undefined,
  "ghc-prof": undefined,
  git: "git",
  googletest: undefined,
  happy: "happy",
  "libc6-dev-arm64-cross": undefined,
  openssl: "openssl",
  "protobuf-compiler": "protoc",
  python3: "python3",
  zstd: "zstd",
};

/** Whether this machine has what tests want from a package. */
export function isInstalled(name) {
  if (!Object.hasOwn(DEBIAN_PACKAGES, name)) throw new Error(`add ${name} to scripts/debian-packages.js`);
  const command = DEBIAN_PACKAGES[name];
  if (command) return (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, command)));
  return /^Status: install ok installed$/m.test(spawnSync("dpkg-query", ["--status", name]).stdout ?? "");
}
