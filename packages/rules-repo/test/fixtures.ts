import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { openWorkspace } from "buildgraph";
import { expect, onTestFinished } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { problemsOf, scratchWorkspace, succeeded } from "#testing/workspace";

export const HTTP = 'load("@bazel_tools//tools/build_defs/repo:http.bzl", "http_archive", "http_file")\n';

const NO_PROXY = Object.fromEntries(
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

/** A server on the loopback address. A route is a body, or a function that answers. */
export async function serve(routes) {
  const requests = [];
  const server = createServer((request, response) => {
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
  return { url: `http://127.0.0.1:${server.address().port}`, server, requests, paths, close };
}

/** The bytes of a .tar.gz of these files. */
export function tarball(files) {
  return execFileSync("tar", ["czf", "-", "-C", scratchDirectory(files), "."]);
}

export const sha256Of = (data) => createHash("sha256").update(data).digest("hex");
export const integrityOf = (data, algorithm = "sha256") =>
  `${algorithm}-${createHash(algorithm).update(data).digest("base64")}`;
