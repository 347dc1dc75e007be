import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { pipeline } from "node:stream";
import { expect, test } from "vitest";
import { CommandWorkspace } from "#testing/command";
import { needs } from "#testing/needs";
import { scratchDirectory } from "#testing/scratch";
import { HTTP, NO_PROXY, serve } from "./fixtures.ts";

function certify() {
  const cwd = scratchDirectory();
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -keyout key -out cert";
  const names = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", `${request} ${names}`.split(" "), { cwd, stdio: "ignore" });
  return { file: `${cwd}/cert`, key: readFileSync(`${cwd}/key`), cert: readFileSync(`${cwd}/cert`) };
}

// Node reads the certificates that it trusts as it starts, so this takes the real command.
test.runIf(needs("openssl"))(
  "downloads over HTTPS from a trusted server only, directly and through a proxy",
  async () => {
    const { file, ...tls } = certify();
    const routes = { "/f": "direct" };
    const { url, paths, server } = await serve(routes, tls);
    const proxy = await serve({});
    const tunnels = [];
    proxy.server.on("connect", (request, socket) => {
      tunnels.push(request.url);
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      pipeline(socket, connect(server.address().port, "127.0.0.1"), socket, () => {});
    });
    const workspace = new CommandWorkspace({
      WORKSPACE: `${HTTP}http_file(name = "f", url = "${url}/f")`,
      BUILD: 'genrule(name = "g", srcs = ["@f//file"], outs = ["out"], cmd = "cp $< $@")',
    });
    const run = (code, args, env) =>
      workspace.exits(code, [...args, `--registry=file://${scratchDirectory()}`], { env: { ...NO_PROXY, ...env } });

    const { stderr } = await run(1, ["build", "//:g"], {});
    expect(stderr).toMatch(/self.signed certificate.*NODE_EXTRA_CA_CERTS/s);
    expect(paths()).toEqual([]);

    const trust = { NODE_EXTRA_CA_CERTS: file };
    await run(0, ["build", "//:g"], trust);
    expect([workspace.read("bazel-bin/out"), tunnels]).toEqual(["direct", []]);

    routes["/f"] = "tunnelled";
    await run(0, ["fetch", "--repo=@f", "--force"], { ...trust, https_proxy: proxy.url });
    await run(0, ["build", "//:g"], trust);
    expect([workspace.read("bazel-bin/out"), tunnels]).toEqual(["tunnelled", [new URL(url).host]]);
  },
);
