import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { repositoryWorkspace, serve, sha256Of, tarball } from "./fixtures.ts";

const definition = (
  lines,
  options = "",
) => `load("@bazel_tools//tools/build_defs/repo:utils.bzl", "patch", "use_netrc", "parse_netrc")
def _impl(ctx):\n${lines.map((line) => `    ${line}\n`).join("")}\nr = repository_rule(_impl, ${options})`;
const withRule = (lines, options = "", files = {}) =>
  repositoryWorkspace({
    WORKSPACE: 'load("//:r.bzl", "r")\nr(name = "r")',
    "r.bzl": definition(lines, options),
    ...files,
  });

test("each effect happens once, though the implementation waits several times", async () => {
  const { read, takeEvents } = await withRule([
    "seen = []",
    "for i in range(3):",
    '    seen.append(ctx.path("log").exists)',
    "    print(i)",
    '    ctx.execute(["sh", "-c", "echo %d >>log" % i])',
    'ctx.file("out", "%s %r" % (seen, ctx.read("log")))',
  ]);
  expect(await read("r", "out")).toBe('[False, True, True] "0\\n1\\n2\\n"');
  expect(takeEvents("print").map(({ message }) => message)).toEqual(["0", "1", "2"]);
});

test("downloads, unpacks and patches", async () => {
  const { url, requests } = await serve({ "/f": "word", "/a.tgz": tarball({ "top/a": "1\n" }) });
  const { read } = await withRule(
    [
      `auth = use_netrc(parse_netrc("default login a password b"), ["${url}/f"], {})`,
      `pending = ctx.download("${url}/f", "f", auth = auth, headers = {"X-Note": "n"}, block = False)`,
      `ctx.download_and_extract(["${url}/a.tgz"], "in", stripPrefix = "top", rename_files = {"./top/a": "top/b"})`,
      'patch(ctx, patches = [Label("//:p.patch")])',
      `absent = ctx.download("${url}/absent", "x", allow_fail = True)`,
      'ctx.file("out", " ".join([pending.wait().sha256, str(absent.success), ctx.read("in/b")]))',
    ],
    "",
    { "p.patch": "--- in/b\n+++ in/b\n@@ -1 +1 @@\n-1\n+2\n" },
  );
  expect(await read("r", "out")).toBe(`${sha256Of("word")} False 2\n`);
  expect(requests.find((request) => request.url === "/f").headers).toMatchObject({
    authorization: `Basic ${btoa("a:b")}`,
    "x-note": "n",
  });
});

test("runs again only for its code, a file that it read or a variable that it asked for", async () => {
  const lines = [
    'ctx.file("out", ctx.read(Label("//:in")) + ctx.getenv("SHADE", "") + ctx.os.environ.get("OTHER", ""))',
  ];
  const { read, write, environment, reopen } = await withRule(lines, "", { in: "a" });
  const out = async () => read("r", "out", {}, await reopen());
  expect(await out()).toBe("a");
  environment.OTHER = "o";
  write({ BUILD: "# edited" });
  expect(await out()).toBe("a");
  environment.SHADE = "s";
  expect(await out()).toBe("aso");
  write({ in: "b" });
  expect(await out()).toBe("bso");
  write({ "r.bzl": definition(['ctx.file("out", "new")']) });
  expect(await out()).toBe("new");
});

test("a program that hangs or is missing is a result", async () => {
  const { read } = await withRule([
    'results = [ctx.execute(["sh", "-c", "sleep 100 & wait"], timeout = 0), ctx.execute(["no-such-program"])]',
    'ctx.file("out", str([(each.return_code, each.stderr[:9]) for each in results]))',
  ]);
  expect(await read("r", "out")).toBe('[(256, "Timed out"), (256, "cannot ru")]');
});

test("a program that cannot start is a result, and only a real NUL keeps one from starting", async () => {
  const { read } = await withRule([
    'commands = [["true", "x" * 3000000], ["true", "\\0"], ["true", "\\\\u0000"]]',
    'ctx.file("out", str([ctx.execute(command).return_code for command in commands]))',
  ]);
  expect(await read("r", "out")).toBe("[256, 256, 0]");
});

test("a template keeps bytes that are not UTF-8", async () => {
  const legacy = Buffer.from("\xa9 ", "latin1");
  const { directory } = await withRule(['ctx.template("out", Label("//:in"), {"«x»": "é$&"})'], "", {
    in: Buffer.concat([legacy, Buffer.from("«x»")]),
  });
  expect(readFileSync(`${await directory("r")}/out`)).toEqual(Buffer.concat([legacy, Buffer.from("é$&")]));
});

test("--nofetch keeps programs off the network, and a failure lasts no longer than the flag", async () => {
  const { url, paths } = await serve({ "/f": "word" });
  const get = `require("http").get("${url}/f", (response) => response.resume())`;
  const lines = [
    `result = ctx.execute(["${process.execPath}", "-e", '${get}'])`,
    'ctx.file("out", str(result.return_code))',
  ];
  const { read, fetch } = await withRule(lines);
  const offline = await fetch("r", { flags: { fetch: false } });
  // Where there are no namespaces, the program is not run at all.
  if (offline.ok) expect(await read("r", "out", { flags: { fetch: false } })).toBe("1");
  else expect(offline.diagnostics[0].code).toBe("fetch-disabled");
  expect([paths(), await read("r", "out"), paths()]).toEqual([[], "0", ["/f"]]);
});

test("without bubblewrap, --nofetch runs programs only for a local rule", async () => {
  const options = { flags: { fetch: false, repo_env: ["PATH=/nowhere"] } };
  const lines = ['ctx.execute(["/bin/sh", "-c", ": >out"])'];
  expect(await (await withRule(lines)).failure("r", options)).toContain("--nofetch forbids running");
  expect(await (await withRule(lines, "local = True")).read("r", "out", options)).toBe("");
});

test.each([
  [['ctx.file("../out")'], "cannot write outside"],
  [['ctx.symlink(ctx.workspace_root.get_child("src"), "l")', 'ctx.file("l/out")'], "cannot write outside"],
  [['ctx.delete(ctx.workspace_root.get_child("src"))'], "cannot write outside"],
  [['ctx.read("absent", watch = "never")'], `must be "yes", "no" or "auto"`],
  [['ctx.read("absent")'], "no such file"],
  [['ctx.read(Label("@r//:BUILD"))'], "cycle"],
  [['ctx.extract("absent.tar.xz")'], "no such file"],
])("%j is an error at its line", async (lines, message) => {
  const { failure, path } = await withRule(lines, "", { "src/a": "" });
  expect(await failure("r")).toMatch(new RegExp(`^r\\.bzl:${lines.length + 2}:.*${message}`));
  expect(readdirSync(path("src"))).toEqual(["a"]);
});

test("watch_tree fetches again for a new file deep in the tree", async () => {
  const { read, write } = await withRule(
    [
      'ctx.watch_tree(ctx.workspace_root.get_child("src"))',
      'ctx.file("out", ctx.execute(["ls", ctx.workspace_root.get_child("src/deep")]).stdout)',
    ],
    "",
    { "src/deep/a": "" },
  );
  expect(await read("r", "out")).toBe("a\n");
  write({ "src/deep/b": "" });
  expect(await read("r", "out")).toBe("a\nb\n");
});
