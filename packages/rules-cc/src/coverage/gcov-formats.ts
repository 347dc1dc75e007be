import { posix } from "node:path";

interface JsonReport {
  readonly current_working_directory?: string;
  readonly files: readonly {
    readonly file: string;
    readonly functions: readonly { name: string; start_line: number; execution_count: number }[];
    readonly lines: readonly { line_number: number; count: number; branches?: readonly { count: number }[] }[];
  }[];
}

/** LCOV from what GCC's gcov prints with `--json-format`: one document to a line. */
export function lcovOfJson(output: string): string {
  const records: string[] = [];
  for (const document of output.split("\n").filter((line) => line.startsWith("{"))) {
    const { files, current_working_directory: directory } = JSON.parse(document) as JsonReport;
    for (const { file, functions, lines } of files) {
      records.push(`SF:${sourcePath(file, directory)}`);
      for (const { name, start_line, execution_count } of functions) {
        records.push(`FN:${start_line},${name}`, `FNDA:${execution_count},${name}`);
      }
      for (const { line_number, count, branches = [] } of lines) {
        records.push(`DA:${line_number},${count}`);
        records.push(
          ...branches.map((branch, index) => `BRDA:${line_number},0,${index},${count ? branch.count : "-"}`),
        );
      }
      records.push("end_of_record");
    }
  }
  return records.map((record) => `${record}\n`).join("");
}

const TAKEN: Readonly<Record<string, string>> = { taken: "1", nottaken: "0" };

/** LCOV from the text that `llvm-cov gcov -i` writes. It says whether a branch was taken, but not how often. */
export function lcovOfIntermediate(text: string): string {
  const records = text.split(/^file:/m).slice(1);
  return records
    .map((record) => {
      const [file = "", ...rows] = record.split("\n");
      let branch = 0;
      const converted = rows.flatMap((row) => {
        const [kind, line, value = "", name] = row.split(/[:,]/);
        if (kind === "function") return [`FN:${line},${name}`, `FNDA:${value},${name}`];
        if (kind === "branch") return [`BRDA:${line},0,${branch++},${TAKEN[value] ?? "-"}`];
        branch = 0;
        return kind === "lcount" ? [`DA:${line},${value}`] : [];
      });
      return [`SF:${sourcePath(file)}`, ...converted, "end_of_record\n"].join("\n");
    })
    .join("");
}

function sourcePath(file: string, directory = "/proc/self/cwd"): string {
  return posix.normalize(file.startsWith(`${directory}/`) ? file.slice(directory.length + 1) : file);
}
