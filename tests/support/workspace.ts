import { join } from "node:path";
import { formatDiagnostic, openWorkspace } from "@buildgraph/core";
import { expect, onTestFinished } from "vitest";
import { scratchDirectory, writeFiles } from "./scratch.ts";

/**
 * Opens a workspace of these files, with a cache directory of its own, for as long as the test lasts.
 * Pass the `openWorkspace` of `buildgraph` as `open` to get the loader and every pack.
 */
export async function scratchWorkspace(files, { open = openWorkspace, ...options } = {}) {
  const root = scratchDirectory(files);
  const environment = { ...process.env, XDG_CACHE_HOME: scratchDirectory(), ...options.environment };
  const events = [];
  const reopen = async () => {
    const opened = await open({ root, onEvent: (event) => events.push(event), ...options, environment });
    onTestFinished(() => opened.close());
    return opened;
  };
  return {
    ws: await reopen(),
    root,
    environment,
    /** Opens the workspace again, knowing only what a new process would. */
    reopen,
    write: (more) => writeFiles(root, more),
    path: (name) => join(root, name),
    /** Takes the events so far, and returns those of one type. */
    takeEvents: (type) => events.splice(0).filter((event) => event.type === type),
  };
}

/** The text of a result's diagnostics. */
export function problemsOf(result) {
  return result.diagnostics.map(formatDiagnostic).join("\n");
}

/** Asserts that a call succeeded, showing its diagnostics if not. */
export function succeeded(result) {
  expect(result.ok, problemsOf(result)).toBe(true);
  return result;
}
