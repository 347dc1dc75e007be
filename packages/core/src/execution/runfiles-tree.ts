import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { RunfilesAction } from "../analysis/action.ts";
import type { Artifact } from "../analysis/artifact.ts";
import { sha256 } from "../files/digest.ts";
import { remove, unlessRefused } from "../files/disk-operations.ts";
import { directoryOf, type FileEntry, leavesOf, type RegularFile } from "./file-state.ts";
import { LinkTree } from "./local/link-tree.ts";
import type { Turn } from "./scheduler.ts";
import type { Services } from "./services.ts";
import { workOf } from "./task.ts";

const MANIFEST = "MANIFEST";
const MAPPING = "_repo_mapping";

/** Lays out a runfiles tree. It keeps no record: comparing with the tree on disk is as quick, and finds tampering. */
export function runRunfilesAction({ files, reporter }: Services, action: RunfilesAction, turn: Turn): void {
  const { root, reader } = files;
  const { path: top } = action.outputs[0] as Artifact;
  const absolute = root.locate(top);
  const tree = new LinkTree();
  const members = new Map<string, FileEntry>();
  const manifest: string[] = [];
  const texts: string[] = [];
  const addText = (path: string, text: string): void => {
    tree.add(path, { text });
    texts.push(path);
    members.set(path, { path, state: textFile(text), origin: `${top}/${path}` });
  };

  tree.addDirectory(action.workspaceName);
  for (const [path, file] of action.runfiles.entries(action.workspaceName, action.legacyExternal)) {
    if (!file) {
      addText(path, "");
      manifest.push(manifestLine(path, ""));
      continue;
    }
    const input = files.require(file);
    const target = input.state.type === "symlink" ? input.state.target : root.locate(file.path);
    tree.add(path, target);
    manifest.push(manifestLine(path, target));
    for (const leaf of leavesOf(input)) {
      const inside = path + leaf.path.slice(input.path.length);
      members.set(inside, {
        path: inside,
        state: leaf.state,
        origin: leaf.state.type === "file" ? leaf.path : undefined,
      });
    }
  }
  if (![...members.keys()].some((path) => path.startsWith(`${action.workspaceName}/`))) {
    members.set(action.workspaceName, { path: action.workspaceName, state: directoryOf([]) });
  }
  addText(MAPPING, action.repositoryMapping);
  manifest.push(manifestLine(MAPPING, `${absolute}/${MAPPING}`));
  // The manifest names paths of this machine, so it is no member: sandboxes and workers do without.
  const manifestText = manifest.sort().join("");
  tree.add(MANIFEST, { text: manifestText });

  root.makeDirectory(dirname(top));
  const changed = [tree.write(absolute), writeIfDifferent(`${absolute}_manifest`, manifestText)].includes(true);
  for (const path of [...tree.directories(), ...texts, MANIFEST]) reader.look(`${absolute}/${path}`);
  reader.look(`${absolute}_manifest`);
  files.publish({ path: top, state: directoryOf([...members.values()]) }, true);
  if (!changed) reporter.upToDate();
  else {
    const reason = { kind: "output", subject: top, message: `${top} did not hold the right links` } as const;
    reporter.start(workOf(action), turn, () => [reason])({ status: "succeeded", runner: "internal" });
  }
}

export function textFile(text: string): RegularFile {
  return { type: "file", digest: sha256(text), size: Buffer.byteLength(text), executable: false };
}

/** A line that starts with a space has its spaces, newlines and backslashes escaped. */
function manifestLine(path: string, target: string): string {
  if (!/[ \n]/.test(path) && !target.includes("\n")) return `${path} ${target}\n`;
  const escaped = (text: string): string => text.replaceAll("\\", "\\b").replaceAll("\n", "\\n");
  return ` ${escaped(path).replaceAll(" ", "\\s")} ${escaped(target)}\n`;
}

function writeIfDifferent(path: string, text: string): boolean {
  if (unlessRefused(() => readFileSync(path, "utf8")) === text) return false;
  remove(path);
  writeFileSync(path, text);
  return true;
}
