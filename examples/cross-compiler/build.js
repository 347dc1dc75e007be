// Builds a program for 64-bit Arm. On Debian, the compiler is in gcc-aarch64-linux-gnu and libc6-dev-arm64-cross.
import { readFile } from "node:fs/promises";
import { formatDiagnostic, openWorkspace } from "@buildgraph/core";
import { ccRules } from "@buildgraph/rules-cc";
import { genericRules } from "@buildgraph/rules-generic";
import { starlarkLoader } from "@buildgraph/starlark/build";

const arm64 = {
  name: "arm64",
  compiler: "aarch64-linux-gnu-gcc",
  targetCompatibleWith: ["@platforms//cpu:aarch64", "@platforms//os:linux"],
  compileFlags: ["-march=armv8-a"],
};

const rules = [genericRules(), ccRules({ toolchains: [arm64] })];
const ws = await openWorkspace({ root: import.meta.dirname, loader: starlarkLoader(), rules });
const result = await ws.build(["//:squares"], { flags: { platforms: "//:linux_arm64" } });
for (const diagnostic of result.diagnostics) console.error(formatDiagnostic(diagnostic));
if (result.ok) {
  const ELF_MACHINES = { 62: "x86-64", 183: "AArch64" };
  const program = await readFile(result.targets[0].run.executable);
  console.log(`//:squares is a program for ${ELF_MACHINES[program.readUInt16LE(18)]}`);
} else process.exitCode = 1;
await ws.close();
