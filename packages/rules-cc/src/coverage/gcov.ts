import { execFile } from "node:child_process";
import { mkdtemp, readdir, readFile, rm, symlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BuildError, type CoverageData } from "@buildgraph/core";
import { lcovOfIntermediate, lcovOfJson } from "./gcov-formats.ts";

/** Keeps one run's command line and output to a modest size. */
const BATCH_SIZE = 64;

/** LCOV for the C and C++ objects beneath a test. An object that never ran is reported with counts of zero. */
export async function collectGcov(data: CoverageData): Promise<string> {
  const notes = data.metadataFiles.filter((path) => path.endsWith(".gcno"));
  if (notes.length === 0) return "";
  // A program writes its counts under the absolute path that its object had when it was compiled.
  const written = (await readdir(data.directory, { recursive: true })).filter((path) => path.endsWith(".gcda"));
  const counts = new Map(written.map((path) => [path.slice(Math.max(path.lastIndexOf("bazel-out/"), 0)), path]));
  const texts: string[] = [];
  for (let start = 0; start < notes.length; start += BATCH_SIZE) {
    // gcov wants the two files of an object side by side.
    const directory = await mkdtemp(join(tmpdir(), "buildgraph-gcov-"));
    try {
      const batch = notes.slice(start, start + BATCH_SIZE).map(async (path, index) => {
        const counted = counts.get(path.replace(/gcno$/, "gcda"));
        if (counted) await symlink(join(data.directory, counted), join(directory, `${index}.gcda`));
        await symlink(join(data.executionRoot, path), join(directory, `${index}.gcno`));
        return `${index}.gcno`;
      });
      texts.push(await convert(directory, await Promise.all(batch), data));
    } finally {
      await rm(directory, { recursive: true, force: true });
    }
  }
  return texts.join("");
}

/** Each compiler's files need its own version of the tool, so the likely ones are tried in turn. */
async function convert(directory: string, notes: readonly string[], data: CoverageData): Promise<string> {
  const { GCOV } = data.environment;
  const release = gccRelease(await readFile(join(directory, notes[0] as string)));
  const complaints: string[] = [];
  for (const tool of GCOV ? [GCOV] : [`gcov-${release}`, "gcov", "llvm-cov"]) {
    const isLlvm = tool.includes("llvm-cov");
    const options = isLlvm ? ["gcov", "-i", "-b"] : ["--json-format", "--stdout", "--branch-probabilities"];
    const { output, complaint } = await run(tool, [...options, ...notes], directory, data);
    if (complaint) {
      complaints.push(`${tool}: ${complaint}`);
    } else if (isLlvm) {
      const reports = (await readdir(directory)).filter((name) => name.endsWith(".gcov"));
      const texts = await Promise.all(reports.map((name) => readFile(join(directory, name), "utf8")));
      return lcovOfIntermediate(texts.join(""));
    } else {
      return lcovOfJson(output);
    }
  }
  throw new BuildError("coverage-failed", `no gcov can read the coverage data (${complaints.join("; ")})`, {
    hint: "set GCOV to the gcov or llvm-cov that goes with the compiler",
  });
}

/** The header has the version as `B22*` for GCC 12.2, backwards on a little-endian machine. */
function gccRelease(notes: Buffer): number {
  const [tens = 0, units = 0] = notes[0] === 0x67 ? notes.subarray(4, 6) : [notes[7], notes[6]];
  return (tens - 0x41) * 10 + (units - 0x30);
}

function run(
  tool: string,
  args: readonly string[],
  cwd: string,
  { environment, signal }: CoverageData,
): Promise<{ output: string; complaint: string | undefined }> {
  const env = { PATH: environment.PATH, LC_ALL: "C" };
  return new Promise((resolve, reject) => {
    execFile(tool, args, { cwd, env, signal, maxBuffer: 2 ** 29 }, (error, output, errors) => {
      if (signal.aborted) return reject(signal.reason);
      const failure = error && (error.code === "ENOENT" ? "not found" : errors.split("\n")[0] || "it failed");
      resolve({ output, complaint: /version '.*', prefer.*/.exec(errors)?.[0] ?? failure ?? undefined });
    });
  });
}
