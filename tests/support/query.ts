import { execFileSync } from "node:child_process";
import { openWorkspace } from "buildgraph";
import { scratchWorkspace } from "./workspace.ts";

/** A scratch workspace with the loader and every pack. */
export function bazelWorkspace(files, options = {}) {
  return scratchWorkspace({ "MODULE.bazel": "", ...files }, { open: openWorkspace, ...options });
}

export const PUBLIC = 'package(default_visibility = ["//visibility:public"])\n';

/** The labels of a result's targets, whether they are targets or hold one. */
export function labelsOf({ targets }) {
  return targets.map((each) => String((each.target ?? each).label));
}

/** Runs git in a directory, free of the user's settings. */
export function git(cwd, ...args) {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  const env = { ...process.env, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
  return execFileSync("git", [...identity, ...args], { cwd, env, encoding: "utf8", stdio: "pipe" });
}

/** Commits all of a directory, making it a repository if need be. */
export function commitAll(directory) {
  git(directory, "init", "-q");
  git(directory, "add", "-A");
  git(directory, "commit", "-qm", "state");
}
