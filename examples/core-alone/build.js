// A build with nothing but core: the rule and its targets are declared here, and there is no BUILD file.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  attr,
  DefaultInfo,
  declaredTargets,
  defineRule,
  depset,
  filegroup,
  formatDiagnostic,
  openWorkspace,
} from "@buildgraph/core";

const wordCount = defineRule({
  name: "word_count",
  attrs: { srcs: attr.labelList({ allowFiles: [".txt"], mandatory: true }) },
  implementation(ctx) {
    const inputs = ctx.files("srcs");
    const out = ctx.actions.declareFile(`${ctx.label.name}.count`);
    ctx.actions.runShell({
      command: 'out=$1; shift; cat "$@" | wc -w >"$out"',
      arguments: [out, ...inputs].map(({ path }) => path),
      inputs,
      outputs: [out],
      useDefaultShellEnv: true,
    });
    return [DefaultInfo.create({ files: depset([out]) })];
  },
});

const loader = declaredTargets({
  notes: (pkg) => void pkg.add(filegroup, { name: "notes", srcs: pkg.glob(["*.txt"]), visibility: ["//:__pkg__"] }),
  "": (pkg) => void pkg.add(wordCount, { name: "words", srcs: ["//notes"] }),
});

const ws = await openWorkspace({ root: import.meta.dirname, loader });
const { ok, diagnostics, targets } = await ws.build(["//:words"]);
await ws.close();

for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
if (ok) console.log(`${readFileSync(join(ws.root, targets[0].outputs[0]), "utf8").trim()} words`);
process.exitCode = ok ? 0 : 1;
