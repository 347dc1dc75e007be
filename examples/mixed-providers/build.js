// Rules written against the TypeScript API and a rule written in Starlark exchange one provider.
import { readFile } from "node:fs/promises";
import {
  attr,
  DefaultInfo,
  defineProvider,
  defineRule,
  depset,
  formatDiagnostic,
  openWorkspace,
} from "@buildgraph/core";
import { starlarkLoader } from "@buildgraph/starlark/build";

const LinesInfo = defineProvider("LinesInfo", { fields: ["lines"] });

const lines = defineRule({
  name: "lines",
  attrs: { text: attr.stringList() },
  implementation: (ctx) => [LinesInfo.create({ lines: depset(ctx.attr.text) })],
});

const page = defineRule({
  name: "page",
  attrs: { deps: attr.labelList({ providers: [LinesInfo] }) },
  implementation(ctx) {
    const all = depset([], { transitive: ctx.attr.deps.map((dep) => dep.require(LinesInfo).lines) });
    const out = ctx.actions.declareFile(`${ctx.label.name}.txt`);
    ctx.actions.write(out, `${all.toArray().join("\n")}\n`);
    return [DefaultInfo.create({ files: depset([out]) })];
  },
});

const pack = { name: "pages", rules: [lines, page], globals: { LinesInfo } };
const ws = await openWorkspace({ root: import.meta.dirname, loader: starlarkLoader(), rules: [pack] });
const result = await ws.build(["//:page"]);
for (const diagnostic of result.diagnostics) console.error(formatDiagnostic(diagnostic));
if (result.ok) process.stdout.write(await readFile(`${import.meta.dirname}/bazel-bin/page.txt`));
else process.exitCode = 1;
await ws.close();
