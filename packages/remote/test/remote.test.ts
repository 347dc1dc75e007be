import { execFileSync } from "node:child_process";
import { randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { createServer } from "node:net";
import { join } from "node:path";
import { sha256 } from "@buildgraph/core";
import { openWorkspace } from "buildgraph";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { copyExample } from "#testing/examples";
import { needs } from "#testing/needs";
import { freePort, startRelay, startRemoteServer } from "#testing/remote-server";
import { scratchDirectory } from "#testing/scratch";
import { problemsOf, scratchWorkspace, succeeded } from "#testing/workspace";

const DEFS = `
def _tree(ctx):
    out = ctx.actions.declare_directory(ctx.label.name)
    ctx.actions.run_shell(inputs = [ctx.file.src], outputs = [out], arguments = [ctx.file.src.path, out.path],
                          command = "cp $1 $2/top; mkdir $2/sub; cp $1 $2/sub/low")
    return [DefaultInfo(files = depset([out]))]

tree = rule(_tree, attrs = {"src": attr.label(allow_single_file = True)})
`;
const BUILD = `
load(":defs.bzl", "tree")
genrule(name = "loud", srcs = ["in.txt"], outs = ["loud.txt"], cmd = "echo said $$((6 * 7)); (echo loud; cat $<) >$@")
tree(name = "tree", src = ":loud")
genrule(name = "last", srcs = [":tree", "end.txt"], outs = ["last.txt"], cmd = "cat $(location :tree)/sub/low $(location end.txt) >$@")
genrule(name = "here", srcs = [":loud"], outs = ["here.txt"], cmd = "cp $< $@", tags = ["no-remote"])
genrule(name = "big", srcs = ["big.bin"], outs = ["big.out"], cmd = "cat $< $< >$@")
genrule(name = "broken", outs = ["broken.txt"], cmd = "echo gasket >&2; exit 9")
genrule(name = "slow", srcs = ["in.txt"], outs = ["slow.txt"], cmd = "echo run >>$$TALLY/runs; until [ -e $$TALLY/go ]; do sleep 0.1; done; touch $@")
`;

/** A checkout whose actions no other test shares, unless it is given the same `word`. */
async function checkout(flags, word = randomUUID()) {
  const files = { WORKSPACE: "", BUILD, "defs.bzl": DEFS, "in.txt": `${word}\n`, "end.txt": "end" };
  const scratch = await scratchWorkspace(files, { open: openWorkspace, flags });
  const output = (name) => scratch.path(`bazel-bin/${name}`);
  const runners = async (label, more) => succeeded(await scratch.ws.build([label], { flags: more })).statistics.runners;
  return { ...scratch, word, output, runners, read: (name) => readFileSync(output(name), "utf8") };
}

describe.runIf(needs("bazel-bootstrap", "bazel-bootstrap-source", "openssl"))("with Bazel's worker", () => {
  let server = {};
  beforeAll(async () => {
    server = await startRemoteServer();
  });
  afterAll(() => server.stop());
  const stored = (text) => {
    const cas = join(server.directory, "cas");
    return join(
      cas,
      readdirSync(cas, { recursive: true }).find((path) => path.endsWith(sha256(text))),
    );
  };

  test.each(["grpc", "http"])(
    "a second checkout gets every action, and its output, from a %s cache",
    async (protocol) => {
      const flags = { remote_cache: server[protocol] };
      const first = await checkout(flags);
      expect(await first.runners("//:last")).not.toHaveProperty("remote cache hit");
      const second = await checkout(flags, first.word);
      expect(await second.runners("//:last")).toEqual({ "remote cache hit": 3 });
      expect(second.read("tree/sub/low")).toBe(`loud\n${first.word}\n`);
      expect(second.takeEvents("action-finished")[0].output).toBe("said 42\n");
    },
  );

  test("--noremote_upload_local_results reads the cache, and does not write it", async () => {
    const reading = { remote_cache: server.grpc, remote_upload_local_results: false };
    const word = randomUUID();
    const runners = async (flags) => (await checkout(flags, word)).runners("//:loud");
    await runners(reading);
    expect(await runners({ remote_cache: server.grpc })).not.toHaveProperty("remote cache hit");
    expect(await runners(reading)).toEqual({ "remote cache hit": 1 });
  });

  test("actions run remotely, with directories, large blobs and failures", async () => {
    const { ws, word, runners, read, write, output, takeEvents } = await checkout({
      remote_executor: server.grpc,
      remote_instance_name: "team/main",
    });
    expect(await runners("//:last")).toEqual({ remote: 3 });
    expect(read("last.txt")).toBe(`loud\n${word}\nend`);
    const big = randomBytes(5 << 20);
    write({ "big.bin": big });
    await runners("//:big");
    expect(sha256(readFileSync(output("big.out")))).toBe(sha256(Buffer.concat([big, big])));
    takeEvents();
    expect(problemsOf(await ws.build(["//:broken"]))).toMatch(/\/\/:broken[\s\S]*9/);
    expect(takeEvents("action-finished")[0].output).toBe("gasket\n");
  });

  test.each([
    ["hello", "//main:hello-world", "Hello, abc!"],
    ...(needs("ghc") ? [["haskell-and-c", "//report:from_c", "024d0127 abc"]] : []),
  ])(
    "the example %s builds remotely, and is then cached for a checkout elsewhere",
    async (example, pattern, greeting) => {
      const build = async () => {
        const { ws, root } = await scratchWorkspace(
          {},
          { open: openWorkspace, flags: { remote_executor: server.grpc } },
        );
        copyExample(example, root);
        const { statistics, targets } = succeeded(await ws.build([pattern]));
        expect(execFileSync(targets[0].run.executable, ["abc"], { encoding: "utf8" }).trim()).toBe(greeting);
        return Object.keys(statistics.runners).filter((runner) => runner !== "internal");
      };
      expect(await build()).toEqual(["remote"]);
      expect(await build()).toEqual(["remote cache hit"]);
    },
  );

  test("only top-level outputs are downloaded, and others when a local action needs them", async () => {
    const { runners, output, read, word } = await checkout({
      remote_executor: server.grpc,
      remote_download_outputs: "toplevel",
    });
    await runners("//:last");
    expect(read("last.txt")).toContain(word);
    expect(existsSync(output("loud.txt"))).toBe(false);
    expect(await runners("//:last")).toEqual({});
    await runners("//:here");
    expect(read("here.txt")).toContain(word);
  });

  test("an evicted output that was never downloaded is made again", async () => {
    const { runners, read, write, word } = await checkout({
      remote_executor: server.grpc,
      remote_download_outputs: "toplevel",
    });
    await runners("//:last");
    rmSync(stored(`loud\n${word}\n`));
    write({ "end.txt": "new end" });
    await runners("//:last");
    expect(read("last.txt")).toBe(`loud\n${word}\nnew end`);
  });

  test("a blob with the wrong contents is never used", async () => {
    const first = await checkout({ remote_cache: server.grpc });
    await first.runners("//:loud");
    const text = first.read("loud.txt");
    writeFileSync(stored(text), text.toUpperCase());
    const second = await checkout({ remote_cache: server.grpc }, first.word);
    expect(await second.runners("//:loud", { remote_retries: 0 })).not.toHaveProperty("remote cache hit");
    expect(second.read("loud.txt")).toBe(text);
  });

  test("platform properties are part of an action's identity", async () => {
    const first = await checkout({ remote_executor: server.grpc, remote_default_exec_properties: ["pool=a"] });
    await first.runners("//:loud");
    const second = await checkout(
      { remote_executor: server.grpc, remote_default_exec_properties: ["pool=b"] },
      first.word,
    );
    expect(await second.runners("//:loud")).toEqual({ remote: 1 });
  });

  test("a broken connection rejoins the running operation", async () => {
    const [relay, tally] = [await startRelay(server.port), scratchDirectory()];
    const { runners } = await checkout({ remote_executor: `grpc://${relay.address}`, action_env: [`TALLY=${tally}`] });
    const building = runners("//:slow");
    await vi.waitUntil(() => existsSync(join(tally, "runs")), { timeout: 120_000 });
    await new Promise((resolve) => setTimeout(resolve, 300));
    relay.cut();
    // The cache and the executor each had a connection; a third is the executor's new one.
    await vi.waitUntil(() => relay.sent().split("PRI * HTTP/2.0").length > 3, { timeout: 120_000 });
    await new Promise((resolve) => setTimeout(resolve, 1000));
    writeFileSync(join(tally, "go"), "");
    expect(await building).toEqual({ remote: 1 });
    expect(readFileSync(join(tally, "runs"), "utf8")).toBe("run\n");
  });

  test("headers and the address's credentials reach the server", async () => {
    const relay = await startRelay(server.httpPort);
    const { runners } = await checkout({
      remote_cache: `http://ann:p%40ss@${relay.address}`,
      remote_header: ["X-Team=blue"],
    });
    await runners("//:loud");
    expect(relay.sent()).toContain("x-team: blue");
    expect(relay.sent()).toContain(`authorization: Basic ${btoa("ann:p@ss")}`);
  });

  test.each(["grpcs", "https"])("%s needs the server to be trusted, and can identify the client", async (scheme) => {
    const directory = scratchDirectory();
    const [key, certificate] = [join(directory, "key.pem"), join(directory, "certificate.pem")];
    const subject = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"];
    execFileSync(
      "openssl",
      ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate, ...subject],
      { stdio: "ignore" },
    );
    const pem = readFileSync(certificate);
    const [port, protocol] = scheme === "grpcs" ? [server.port, "h2"] : [server.httpPort, "http/1.1"];
    const relay = await startRelay(port, {
      key: readFileSync(key),
      cert: pem,
      ca: pem,
      requestCert: true,
      ALPNProtocols: [protocol],
    });
    const flags = { remote_cache: `${scheme}://${relay.address}`, remote_retries: 0 };
    const { ws, word } = await checkout(flags);
    expect(problemsOf(await ws.build(["//:loud"]))).toMatch(/certificate/i);

    const trusting = {
      ...flags,
      tls_certificate: certificate,
      tls_client_certificate: certificate,
      tls_client_key: key,
    };
    await (await checkout(trusting, word)).runners("//:loud");
    expect(await (await checkout(trusting, word)).runners("//:loud")).toEqual({ "remote cache hit": 1 });
  });
});

test("with no server, an executor fails the build unless it may fall back, and a cache only warns", async () => {
  const address = `user:hunter22@127.0.0.1:${await freePort()}`;
  const secrets = { remote_header: ["x-key=hunter22"], remote_retries: 1 };
  const attempt = async (flags) => {
    const result = await (await checkout({ ...secrets, ...flags })).ws.build(["//:last"]);
    expect(problemsOf(result)).not.toContain("hunter22");
    return result.diagnostics.filter(({ code }) => code === "remote-failure").map(({ severity }) => severity);
  };
  expect(await attempt({ remote_executor: `grpc://${address}` })).toEqual(["error"]);
  expect(await attempt({ remote_executor: `grpc://${address}`, remote_local_fallback: true })).toEqual(["warning"]);
  expect(await attempt({ remote_cache: `http://${address}` })).toEqual(["warning"]);
});

/** Listens for as long as the test lasts, and gives the address. */
async function addressOf(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

test.each([
  ["remote_cache", "http", true],
  ["remote_cache", "grpc", true],
  ["remote_executor", "grpc", false],
])("--remote_timeout gives up on a silent --%s over %s", async (flag, scheme, ok) => {
  const address = await addressOf(createServer((socket) => socket.on("error", () => {}).resume()));
  const { ws } = await checkout({ [flag]: `${scheme}://${address}`, remote_timeout: "100ms", remote_retries: 1 });
  const result = await ws.build(["//:last"]);
  expect([result.ok, result.diagnostics.length]).toEqual([ok, 1]);
  expect(problemsOf(result)).toContain("no progress in 100 ms");
});

test("a cache that refuses every upload draws one warning", async () => {
  const address = await addressOf(
    createHttpServer((request, response) => response.writeHead(request.method === "PUT" ? 403 : 404).end()),
  );
  const { ws } = await checkout({ remote_cache: `http://${address}` });
  const { diagnostics } = succeeded(await ws.build(["//:last"]));
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringMatching(/403.*not being stored/)]);
});

test.each([
  [{ remote_cache: "grpc://" }, "names no server"],
  [{ remote_cache: "unix:" }, "names no server"],
  [{ remote_timeout: "soon" }, "--remote_timeout: expected"],
  [{ tls_certificate: "absent" }, "no such file"],
  [{ tls_certificate: "in.txt" }, "in.txt is not in the PEM format"],
  [{ tls_client_key: "cut.pem" }, "go together"],
  [{ tls_client_certificate: "cut.pem", tls_client_key: "cut.pem" }, "--tls_client_certificate and --tls_client_key: "],
])("%j is refused as a flag", async (flags, message) => {
  const { ws, write } = await checkout({ remote_cache: `grpcs://${await addressOf(createServer())}`, ...flags });
  write({ "cut.pem": "-----BEGIN CERTIFICATE-----\nMII" });
  const { diagnostics } = await ws.build(["//:loud"]);
  expect(diagnostics).toMatchObject([{ code: "invalid-flag", message: expect.stringContaining(message) }]);
});
