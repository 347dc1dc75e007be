import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const at = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    // Tests read the sources, so that a package and its tests share one copy of each class.
    alias: [
      { find: "@buildgraph/starlark/build", replacement: at("packages/starlark/src/build/index.ts") },
      { find: /^@buildgraph\/([a-z-]+)$/, replacement: at("packages/$1/src/index.ts") },
      { find: /^buildgraph$/, replacement: at("packages/cli/src/index.ts") },
      { find: /^#testing\/(.*)$/, replacement: at("tests/support/$1.ts") },
    ],
  },
  test: {
    include: ["packages/*/test/**/*.test.ts", "tests/**/*.test.ts"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
