import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { openWorkspace } from "buildgraph";
import { expect, onTestFinished } from "vitest";
import { scratchDirectory, writeFiles } from "#testing/scratch";
import { problemsOf, scratchWorkspace, succeeded } from "#testing/workspace";

export const HTTP = 'load("@bazel_tools//tools/build_defs/repo:http.bzl", "http_archive", "http_file")\n';

export const NO_PROXY = Object.fromEntries(
  ["http_proxy", "https_proxy", "no_proxy", "HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY"].map((name) => [name, undefined]),
);

/** A workspace whose only registry is an empty directory, unless its flags name another. */
export async function repositoryWorkspace(files, { flags = {}, environment = {} } = {}) {
  const fixture = await scratchWorkspace(
    { BUILD: "", ...files },
    {
      open: openWorkspace,
      flags: { registry: [`file://${scratchDirectory()}`], ...flags },
      environment: { ...NO_PROXY, HOME: scratchDirectory(), NETRC: undefined, ...environment },
    },
  );
  const fetch = (name, options = {}, ws = fixture.ws) => ws.fetch([], { repositories: [`@${name}`], ...options });
  const directory = async (...args) => [...succeeded(await fetch(...args)).repositories.values()][0];
  return {
    ...fixture,
    fetch,
    directory,
    /** Fetches a repository, and reads one of its files. */
    read: async (name, file, ...rest) => readFileSync(`${await directory(name, ...rest)}/${file}`, "utf8"),
    /** The diagnostics of a fetch that must fail. */
    async failure(...args) {
      const result = await fetch(...args);
      expect(result.ok).toBe(false);
      return problemsOf(result).replaceAll(`${fixture.root}/`, "");
    },
  };
}

/** A server on the loopback address. A route is a body, or a function that answers. `tls` is a key and certificate. */
export async function serve(routes, tls = undefined) {
  const requests = [];
  const server = (tls ? createSecureServer(tls) : createServer()).on("request", (request, response) => {
    requests.push(request);
    const route = routes[request.url];
    if (typeof route === "function") route(response, request);
    else response.writeHead(route === undefined ? 404 : 200).end(route);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  onTestFinished(close);
  const paths = () => requests.splice(0).map(({ url }) => url);
  return { url: `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`, server, requests, paths, close };
}

/** The bytes of a .tar.gz of these files. */
export function tarball(files) {
  return execFileSync("tar", ["czf", "-", "-C", scratchDirectory(files), "."]);
}

/** A git repository whose first commit has these files. `commit` gives the new commit's id. */
export function gitOrigin(files) {
  const path = scratchDirectory();
  const settings = ["user.name=test", "user.email=test@example.invalid", "protocol.file.allow=always"];
  const git = (...args) =>
    String(execFileSync("git", [...settings.flatMap((each) => ["-c", each]), ...args], { cwd: path })).trim();
  const commit = (more) => {
    writeFiles(path, more);
    git("add", ".");
    git("commit", "-qm", "Change");
    return git("rev-parse", "HEAD");
  };
  git("init", "-q");
  return { path, git, commit, first: commit(files) };
}

/** A patch, for `-p1`, of a file's only line. */
export const linePatch = (file, from, to) => `--- a/${file}\n+++ b/${file}\n@@ -1 +1 @@\n-${from}\n+${to}\n`;

export const sha256Of = (data) => createHash("sha256").update(data).digest("hex");
export const integrityOf = (data, algorithm = "sha256") =>
  `${algorithm}-${createHash(algorithm).update(data).digest("base64")}`;
