// Writes a report of each package's public API to api/. With --check, compares instead of writing.
// Either way, an exported name without a doc comment is a failure.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { PACKAGES, ROOT } from "./packages.js";

const UNDOCUMENTED = /^\/\/ @public \(undocumented\)\nexport (?:abstract )?\w+ (\w+)/gm;

function extract(directory, module) {
  const scratch = mkdtempSync(join(tmpdir(), "buildgraph-api-"));
  const entry = join(directory, "dist", `${module}.d.ts`);
  const silent = { default: { logLevel: "none", addToApiReportFile: false } };
  const typeRoots = [join(ROOT, "node_modules/@types")];
  const compilerOptions = { module: "nodenext", target: "es2023", strict: true, types: ["node"], typeRoots };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(directory, "package.json"),
    configObject: {
      projectFolder: directory,
      mainEntryPointFilePath: entry,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFileName: "report",
        reportFolder: scratch,
        reportTempFolder: scratch,
        // A type that is not exported can still break callers through one that is.
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: silent, extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  try {
    Extractor.invoke(config, { localBuild: true, messageCallback: (message) => (message.handled = true) });
    return /^```ts\n(.*)^```/ms.exec(readFileSync(join(scratch, "report.api.md"), "utf8"))[1];
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

const problems = [];
mkdirSync(join(ROOT, "api"), { recursive: true });
for (const { directory, entries } of PACKAGES) {
  for (const { specifier, module } of entries) {
    const text = extract(directory, module);
    for (const [, name] of text.matchAll(UNDOCUMENTED)) problems.push(`${specifier}: ${name} has no doc comment`);
    const declarations = text.replace(/^ *\/\/ .*\n/gm, "").trim();
    const report = `# ${specifier}\n\nWritten by \`npm run api\`.\n\n\`\`\`ts\n${declarations}\n\`\`\`\n`;
    const file = `api/${specifier.replace("@buildgraph/", "").replace("/", "-")}.md`;
    const path = join(ROOT, file);
    if (!process.argv.includes("--check")) writeFileSync(path, report);
    else if (!existsSync(path) || readFileSync(path, "utf8") !== report)
      problems.push(`${specifier} differs from ${file}; if the change is meant, run: npm run api`);
  }
}
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
