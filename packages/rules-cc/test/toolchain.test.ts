import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ccRules } from "@buildgraph/rules-cc";
import { expect, test } from "vitest";
import { needs } from "#testing/needs";
import { open, printing } from "./workspace.ts";

const APP = {
  BUILD: `cc_binary(name = "app", srcs = ["app.cc"], defines = select({
    "@rules_cc//cc/compiler:gcc": ["N=1"],
    "@rules_cc//cc/compiler:clang": ["N=2"],
}))
genrule(name = "plain", outs = ["plain.txt"], cmd = "touch $@")
genrule(name = "direct", srcs = ["c.c"], outs = ["c"], cmd = "$(CC) $(CC_FLAGS) $< -o $@", executable = True,
    toolchains = ["@rules_cc//cc:current_cc_toolchain"])
platform(name = "riscv", constraint_values = ["@platforms//cpu:riscv64"])`,
  "app.cc": printing("N * *new int(1)"),
  "c.c": printing("5"),
};

test.runIf(needs("clang"))("CC chooses the compiler, which select() can test", async () => {
  const { run } = await open(APP, { environment: { CC: "clang" } });
  expect(await run("//:app")).toBe("2");
  expect(await run("//:app", { action_env: ["CC=gcc"] })).toBe("1");
});

test("a missing compiler is an error only for targets that need one", async () => {
  const { build, problems } = await open(APP, { environment: { CC: "no-such-compiler" } });
  await build("//:plain");
  expect(await problems("//:app")).toContain("'no-such-compiler' was not found");
});

test("a changed compiler compiles again", async () => {
  const wrapper = (value) => `#!/bin/sh\nexec gcc "$@" -UN -DN=${value}\n`;
  const { run, write } = await open({ ...APP, "tools/cc": wrapper(7) }, { environment: { CC: "tools/cc" } });
  expect(await run("//:app")).toBe("7");
  write({ "tools/cc": wrapper(8) });
  expect(await run("//:app")).toBe("8");
});

test("a genrule gets the compiler from current_cc_toolchain", async () => {
  expect(await (await open(APP)).run("//:direct")).toBe("5");
});

test("the host's compiler does not pass for that of another platform", async () => {
  expect(await (await open(APP)).problems("//:app", { platforms: "//:riscv" })).toContain(
    "no C++ toolchain builds for",
  );
});

test.runIf(needs("gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"))(
  "a cross compiler builds for its platform, with tools for the host",
  async () => {
    const example = (name) => [
      name,
      readFileSync(fileURLToPath(new URL(`../../../examples/cross-compiler/${name}`, import.meta.url))),
    ];
    const { build, run } = await open(Object.fromEntries(["BUILD", "squares.c", "make-squares.c"].map(example)), {
      toolchains: [
        { name: "arm", compiler: "aarch64-linux-gnu-gcc", targetCompatibleWith: ["@platforms//cpu:aarch64"] },
      ],
    });
    const ELF_AARCH64 = 183;
    const program = await build("//:squares", { platforms: "//:linux_arm64" });
    expect(readFileSync(program.run.executable).readUInt16LE(18)).toBe(ELF_AARCH64);
    expect(await run("//:squares")).toBe("49\n");
  },
);

test("a toolchain's options are checked", () => {
  expect(() => ccRules({ toolchains: [{ name: "x", compiler: "cc", cflags: [] }] })).toThrow("no option 'cflags'");
});

test("BAZEL_CONLYOPTS reaches C alone", async () => {
  const { command } = await open(
    { BUILD: 'cc_library(name = "c", srcs = ["a.c"])\ncc_library(name = "cpp", srcs = ["a.cc"])' },
    { environment: { BAZEL_CONLYOPTS: "-std=c11:-DC" } },
  );
  expect(await command("//:c", "CppCompile")).toContain(" -std=c11 -DC ");
  expect(await command("//:cpp", "CppCompile")).not.toContain("-std=c11");
});

test("a package that describes a Unix toolchain loads, and only the description is refused", async () => {
  const { build, problems } = await open({
    BUILD: `load("@bazel_tools//tools/cpp:unix_cc_toolchain_config.bzl", "cc_toolchain_config")
cc_toolchain_config(name = "config", cpu = "arm")
filegroup(name = "other")`,
  });
  await build("//:other");
  expect(await problems("//:config")).toContain("ccRules({ toolchains })");
});
