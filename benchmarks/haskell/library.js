const MODULES = 200;
const LAYER = 20;

/** The module that the benchmark edits. Two modules import it, and most of the library lies above it. */
export const EDITED = LAYER;

export const pathOf = (index) => `src/Lib/M${index}.hs`;

const importsOf = (index) =>
  index < LAYER ? [] : [index - LAYER, index - (index % LAYER) - LAYER + ((index + 1) % LAYER)];

/** `constant` changes only the module's code, and `extra` adds to its interface. */
export function moduleText(index, { constant = index, extra = 0 } = {}) {
  const imports = importsOf(index);
  return `module Lib.M${index} where
${imports.map((other) => `import Lib.M${other}`).join("\n")}

data Shape${index} = Dot${index} | Line${index} Int | Box${index} Int Int deriving (Eq, Ord, Show)

area${index} :: Shape${index} -> Int
area${index} Dot${index} = 0
area${index} (Line${index} n) = n
area${index} (Box${index} w h) = w * h

value${index} :: Int
value${index} = sum [${[`area${index} (Box${index} 2 ${constant})`, ...imports.map((other) => `value${other}`)].join(", ")}]

extra${index}_${extra} :: Int
extra${index}_${extra} = 0
`;
}

/** A library of 200 modules in ten layers, and a program that uses its top layer. */
export function libraryWorkspace() {
  const indices = Array.from({ length: MODULES }, (_, index) => index);
  const top = indices.slice(-LAYER);
  return {
    "MODULE.bazel": "",
    BUILD: `load("@rules_haskell//haskell:defs.bzl", "haskell_binary", "haskell_library", "haskell_toolchain_library")
haskell_toolchain_library(name = "base")
haskell_library(name = "lib", srcs = glob(["src/**/*.hs"]), deps = [":base"])
haskell_binary(name = "app", srcs = ["Main.hs"], deps = [":base", ":lib"])
`,
    "Main.hs": `${top.map((index) => `import Lib.M${index}\n`).join("")}main = print (sum [${top.map((index) => `value${index}`).join(", ")}])\n`,
    ...Object.fromEntries(indices.map((index) => [pathOf(index), moduleText(index)])),
  };
}
