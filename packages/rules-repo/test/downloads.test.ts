import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { succeeded } from "#testing/workspace";
import { HTTP, integrityOf, repositoryWorkspace, serve, sha256Of } from "./fixtures.ts";

const FILE = "file/downloaded";
const SUM = `sha256 = "${sha256Of("word")}"`;
const withFile = (urls, more = "", options = {}) =>
  repositoryWorkspace({ WORKSPACE: `${HTTP}http_file(name = "f", urls = ${JSON.stringify(urls)}, ${more})` }, options);
const redirect = (location) => (response) => response.writeHead(302, { location }).end();

test("falls through a missing mirror and a tampered one, and follows a redirect", async () => {
  const { url, paths } = await serve({ "/bad": "other", "/moved": redirect("/good"), "/good": "word" });
  const { read } = await withFile([`${url}/absent`, `${url}/bad`, `${url}/moved`], SUM);
  expect(await read("f", FILE)).toBe("word");
  expect(paths()).toEqual(["/absent", "/bad", "/moved", "/good"]);
});

test("tries again after a server's error and after a broken connection", async () => {
  const answers = [
    (response) => response.writeHead(503).end(),
    (response) => response.writeHead(200, { "content-length": 4 }).write("wo", () => response.destroy()),
    (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("word")),
  ];
  const { url } = await serve({ "/f": (response) => answers.shift()(response) });
  expect(await (await withFile([`${url}/f`])).read("f", FILE)).toBe("word");
});

test("a failure is not remembered, and an endless redirect ends", async () => {
  const routes = { "/f": redirect("/f") };
  const { url } = await serve(routes);
  const { read, failure } = await withFile([`${url}/f`]);
  expect(await failure("f")).toMatch(/^WORKSPACE:2:\d+: cannot fetch @f: .*redirects too many times/);
  routes["/f"] = "word";
  expect(await read("f", FILE)).toBe("word");
});

test.each([
  [`integrity = "${integrityOf("else", "sha512")}"`, integrityOf("word", "sha512")],
  ['sha256 = "abc"', "not 64 hexadecimal digits"],
  ['integrity = "md5-AAAA"', "malformed"],
  [`${SUM}, integrity = "${integrityOf("word")}"`, "not both"],
])("refuses %s", async (more, message) => {
  const { url } = await serve({ "/f": "word" });
  expect(await (await withFile([`${url}/f`], more)).failure("f")).toContain(message);
});

test("--repository_disable_download leaves --distdir, and asks no server", async () => {
  const { url, paths } = await serve({ "/f": "word" });
  const distdir = scratchDirectory();
  const open = () => withFile([`${url}/f`], SUM, { flags: { repository_disable_download: true, distdir: [distdir] } });
  expect(await (await open()).failure("f")).toContain(`--repository_disable_download forbids downloading ${url}/f`);
  writeFileSync(`${distdir}/f`, "word");
  expect([await (await open()).read("f", FILE), paths()]).toEqual(["word", []]);
});

test("http_jar gives its file to rules of any language", async () => {
  const { url } = await serve({ "/lib.jar": "word" });
  const { ws, read } = await repositoryWorkspace({
    WORKSPACE: `load("@bazel_tools//tools/build_defs/repo:http.bzl", "http_jar")
http_jar(name = "j", url = "${url}/lib.jar", ${SUM})`,
  });
  const [target] = succeeded(await ws.analyze(["@j//jar:file"])).targets;
  expect(target.files.toArray().map(String)).toEqual(["external/j/jar/downloaded.jar"]);
  expect(await read("j", "jar/downloaded.jar")).toBe("word");
});

test("the cache serves other workspaces, with --nofetch too, and a damaged entry is replaced", async () => {
  const { url, paths } = await serve({ "/f": "word" });
  const cache = scratchDirectory();
  const read = async (flags) =>
    (await withFile([`${url}/f`], SUM, { flags: { repository_cache: cache, ...flags } })).read("f", FILE);
  expect([await read(), await read({ fetch: false }), paths()]).toEqual(["word", "word", ["/f"]]);
  const entry = `${cache}/content_addressable/sha256/${sha256Of("word")}`;
  writeFileSync(`${entry}/file`, "rot");
  expect([await read(), await read(), paths(), readdirSync(entry)]).toEqual(["word", "word", ["/f"], ["file"]]);
});

test("--nofetch asks no server, and --distdir needs none", async () => {
  const { url, paths } = await serve({ "/f.txt": "word" });
  const { read, failure } = await withFile([`${url}/f.txt`], SUM, { flags: { fetch: false } });
  expect(await failure("f")).toContain("--nofetch forbids downloading");
  const distdir = [scratchDirectory({ "f.txt": "stale" }), scratchDirectory({ "f.txt": "word" })];
  expect([await read("f", FILE, { flags: { distdir } }), paths()]).toEqual(["word", []]);
});

test("credentials from .netrc go to their own server only", async () => {
  const other = await serve({ "/f": "word" });
  const home = await serve({ "/f": redirect(`${other.url}/f`) });
  const netrc = `${scratchDirectory({ netrc: '# note\nmachine 127.0.0.1 login me password "s 3"' })}/netrc`;
  const patterns = 'auth_patterns = {"127.0.0.1": "Bearer <password>"}';
  await (await withFile([`${home.url}/f`], `netrc = "${netrc}", ${patterns}`)).read("f", FILE);
  await (await withFile([`${other.url}/f`], "", { environment: { NETRC: netrc } })).read("f", FILE);
  const sent = [...home.requests, ...other.requests].map(({ headers }) => headers.authorization);
  expect(sent).toEqual(["Bearer s 3", undefined, `Basic ${btoa("me:s 3")}`]);
});

test("credentials in a URL are sent, and never shown", async () => {
  const { url, requests } = await serve({});
  const { failure, takeEvents } = await withFile([`${url.replace("//", "//me:hush@")}/f?token=hush`]);
  const text = (await failure("f")) + JSON.stringify(takeEvents("repository-progress"));
  expect(text).toContain("404");
  expect(text).not.toContain("hush");
  expect(requests[0].headers.authorization).toBe(`Basic ${btoa("me:hush")}`);
});

test("goes through the proxy that the variables name, except for no_proxy", async () => {
  const origin = await serve({ "/f": "direct" });
  const proxy = await serve({ [`${origin.url}/f`]: "proxied" });
  const read = async (environment) => (await withFile([`${origin.url}/f`], "", { environment })).read("f", FILE);
  expect(await read({ http_proxy: proxy.url })).toBe("proxied");
  expect(await read({ HTTP_PROXY: proxy.url, no_proxy: "a.test, 127.0.0.1" })).toBe("direct");

  const secure = origin.url.replace("http:", "https:");
  const tunnels = [];
  proxy.server.on("connect", (request, socket) => {
    tunnels.push(request.url);
    socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
  });
  const { failure } = await withFile([`${secure}/f`], "", { environment: { https_proxy: proxy.url } });
  expect(await failure("f")).toContain("403");
  expect(tunnels).toEqual([new URL(secure).host]);
});

test("a proxy that never answers is given up on, and its connection closed", async () => {
  const proxy = await serve({});
  const { failure } = await withFile([`${proxy.url.replace("http:", "https:")}/f`], "", {
    environment: { https_proxy: proxy.url },
  });
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  const failed = failure("f");
  const [, socket] = await once(proxy.server, "connect");
  const ended = once(socket.resume(), "end");
  vi.runOnlyPendingTimers();
  expect(await failed).toContain("did not answer in time");
  await ended;
  socket.destroy();
});

test("aborting stops a download, and leaves nothing that a later call trusts", async () => {
  const controller = new AbortController();
  const routes = { "/f": (response) => response.write("wo", () => controller.abort()) };
  const { url } = await serve(routes);
  const { fetch, read } = await withFile([`${url}/f`]);
  await expect(fetch("f", { signal: controller.signal })).rejects.toThrow();
  routes["/f"] = "word";
  expect(await read("f", FILE)).toBe("word");
});

test("two workspaces on one output base fetch once, and force fetches again", async () => {
  const { url, paths } = await serve({ "/f": "word" });
  const { fetch, reopen } = await withFile([`${url}/f`]);
  (await Promise.all([fetch("f", { force: true }), fetch("f", {}, await reopen())])).forEach(succeeded);
  expect(paths()).toEqual(["/f"]);
  succeeded(await fetch("f", { force: true }));
  expect(paths()).toEqual(["/f"]);
});
