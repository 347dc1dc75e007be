import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { expect, test } from "vitest";

const PACKAGES = join(import.meta.dirname, "../packages");
const CORE_LAYERS = [
  ["diagnostic"],
  ["label", "depset", "graph"],
  ["files"],
  ["loading"],
  ["analysis"],
  ["execution"],
  ["query"],
  ["workspace"],
  ["index.ts"],
];

/** Every import of a package's source, as the importing file and what it names. A relative name becomes a path from `src`. */
function importsOf(name) {
  const source = join(PACKAGES, name, "src");
  const files = readdirSync(source, { recursive: true }).filter((file) => file.endsWith(".ts"));
  return files.flatMap((file) => {
    const found = readFileSync(join(source, file), "utf8").matchAll(
      /^(?:import|export|\}) [^"`=(]*from "([^"]+)";$|\bimport\("([^"]+)"\)/gm,
    );
    return [...found].map(([, fixed, lazy]) => {
      const text = fixed ?? lazy;
      return text.startsWith(".") ? { file, path: normalize(join(dirname(file), text)) } : { file, module: text };
    });
  });
}

test("inside core, imports point only backwards", () => {
  const layerOf = (path) => CORE_LAYERS.findIndex((folders) => folders.includes(path.split("/")[0]));
  const imports = importsOf("core").filter(({ path }) => path);
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(({ file, path }) => layerOf(path) < 0 || layerOf(path) > layerOf(file))).toEqual([]);
});

test.each(readdirSync(PACKAGES))(
  "%s uses other packages only as the architecture allows, and by their public names",
  (name) => {
    const allowed =
      { core: /^$/, "rules-haskell": /^(core|rules-cc)$/, cli: /^([a-z-]+|starlark\/build)$/ }[name] ?? /^core$/;
    const isStray = ({ path, module }) =>
      path
        ? path.startsWith("..") && path !== "../package.json"
        : module === "buildgraph" ||
          (module.startsWith("@buildgraph/") && !allowed.test(module.slice("@buildgraph/".length)));
    expect(importsOf(name).filter(isStray)).toEqual([]);
  },
);

test("the Starlark language imports nothing from outside itself", () => {
  const language = importsOf("starlark").filter(({ file }) => !file.startsWith("build/"));
  expect(language.filter(({ path, module }) => module || path.startsWith("build/"))).toEqual([]);
});
