import type { Configuration } from "@buildgraph/core";
import type { Compiler } from "./probe.ts";

/** The options of Bazel's own toolchain for Unix, which projects are written against. */
export function defaultFlags(
  { family }: Compiler,
  configuration: Configuration,
): Record<"compile" | "final" | "link", string[]> {
  const mode = configuration.compilationMode;
  const strip = configuration.string("strip");
  const byMode = {
    fastbuild: [],
    dbg: ["-g"],
    opt: ["-g0", "-O2", "-D_FORTIFY_SOURCE=1", "-DNDEBUG", "-ffunction-sections", "-fdata-sections"],
  };
  const warnings =
    family === "gcc"
      ? ["-Wunused-but-set-parameter", "-Wno-free-nonheap-object"]
      : ["-Wthread-safety", "-Wself-assign"];
  return {
    compile: [
      "-U_FORTIFY_SOURCE",
      "-fstack-protector",
      "-Wall",
      ...warnings,
      "-fno-omit-frame-pointer",
      ...byMode[mode],
    ],
    final: [
      // Otherwise headers reached through links are reported by absolute paths, and escape the check of depfiles.
      family === "gcc" ? "-fno-canonical-system-headers" : "-no-canonical-prefixes",
      "-Wno-builtin-macro-redefined",
      ...["DATE", "TIMESTAMP", "TIME"].map((name) => `-D__${name}__="redacted"`),
    ],
    link: [
      "-Wl,--no-as-needed",
      "-Wl,-z,relro,-z,now",
      ...(mode === "opt" ? ["-Wl,--gc-sections"] : []),
      ...(strip === "always" || (strip === "sometimes" && mode === "fastbuild") ? ["-Wl,-S"] : []),
    ],
  };
}
