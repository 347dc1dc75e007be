import { alias, configSetting, declaredTargets, filegroup } from "@buildgraph/core";
import { expect, test } from "vitest";
import { problemsOf, scratchWorkspace } from "#testing/workspace";

const USERS = ["lib/inner", "team", "team/deep", "team/new", "teammate"];

/** The packages, of `USERS`, that may depend on `//lib:it`. */
async function admitted(lib, flags = {}) {
  const users = USERS.map((name) => [name, (p) => p.add(filegroup, { name: "user", srcs: ["//lib:it"] })]);
  const { ws } = await scratchWorkspace({}, { loader: declaredTargets({ lib, ...Object.fromEntries(users) }) });
  const { targets } = await ws.analyze(
    USERS.map((name) => `//${name}:user`),
    { flags: { ...flags, keep_going: true } },
  );
  return targets.map(({ label }) => label.packageName).join(" ");
}

test.each([
  [undefined, ""],
  [["//visibility:public"], USERS.join(" ")],
  [["//team:__pkg__"], "team"],
  [["//team:__subpackages__"], "team team/deep team/new"],
  [[":__subpackages__", "//visibility:private"], "lib/inner"],
  [[":old_hands"], "team team/deep"],
  [[":everybody"], "team team/deep team/new teammate"],
])("visibility %j admits '%s'", async (visibility, expected) => {
  const lib = (p) => {
    p.addPackageGroup({ name: "old_hands", packages: ["//team/...", "-//team/new"] });
    p.addPackageGroup({ name: "everybody", packages: ["//team/new", "//teammate"], includes: [":old_hands"] });
    p.add(filegroup, { name: "it", visibility });
  };
  expect(await admitted(lib)).toBe(expected);
});

test("a mentioned file takes the package's default, unless implicit export is off", async () => {
  const lib = (p) => {
    p.setDefaults({ default_visibility: ["//team:__pkg__"] });
    p.add(filegroup, { name: "group", srcs: ["it"], visibility: ["//visibility:public"] });
  };
  expect(await admitted(lib)).toBe("team");
  expect(await admitted(lib, { incompatible_no_implicit_file_export: true })).toBe("");
  expect(await admitted((p) => p.exportFiles(["it"]))).toBe(USERS.join(" "));
});

test("an alias has a visibility of its own", async () => {
  const lib = (p) => {
    p.add(filegroup, { name: "hidden" });
    p.add(alias, { name: "it", actual: ":hidden", visibility: ["//teammate:__pkg__"] });
  };
  expect(await admitted(lib)).toBe("teammate");
});

test("only testonly targets depend on testonly ones", async () => {
  expect(
    await admitted((p) => p.add(filegroup, { name: "it", testonly: true, visibility: ["//visibility:public"] })),
  ).toBe("");
});

test("public beside other entries draws a warning, on every call", async () => {
  const loader = declaredTargets({
    "": (p) => p.add(filegroup, { name: "it", visibility: ["//a:__pkg__", "//visibility:public"] }),
  });
  const { ws } = await scratchWorkspace({}, { loader });
  for (const result of [await ws.analyze(["//:it"]), await ws.analyze(["//:it"])]) {
    expect(result.ok).toBe(true);
    expect(problemsOf(result)).toContain("is mixed with other entries");
  }
});

test("a config_setting that declares no visibility is public to every kind of dependant", async () => {
  const lib = (p) => p.add(configSetting, { name: "it", values: { compilation_mode: "opt" } });
  expect(await admitted(lib)).toBe(USERS.join(" "));
  expect(await admitted(lib, { incompatible_config_setting_private_default_visibility: true })).toBe("");
});
