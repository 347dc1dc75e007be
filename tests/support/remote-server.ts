import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createServer as createSecureServer } from "node:tls";
import { onTestFinished } from "vitest";

/** A port on which nothing listens. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts Bazel's own remote worker. */
export async function startRemoteServer() {
  const directory = mkdtempSync(join(tmpdir(), "buildgraph-remote-"));
  const [port, httpPort] = [await freePort(), await freePort()];
  const child = spawn(join(import.meta.dirname, "reapi-server"), [directory, port, httpPort], {
    stdio: "ignore",
  });
  const isUp = () =>
    new Promise((resolve) => {
      const socket = connect(httpPort, "127.0.0.1", () => resolve(Boolean(socket.destroy()))).on("error", () =>
        resolve(false),
      );
    });
  while (!(await isUp())) {
    if (child.exitCode !== null) throw new Error(`the remote worker exited with ${child.exitCode}`);
    await sleep(100);
  }
  return {
    directory,
    port,
    httpPort,
    grpc: `grpc://127.0.0.1:${port}`,
    http: `http://127.0.0.1:${httpPort}`,
    async stop() {
      child.kill("SIGKILL");
      await once(child, "exit");
      rmSync(directory, { recursive: true, force: true });
    },
  };
}

/**
 * Relays connections to a port for as long as the test lasts, recording what clients send. `cut` drops them all.
 * With `tls` options it ends TLS, which Debian's worker cannot do itself.
 */
export async function startRelay(port, tls) {
  const sockets = new Set();
  const sent = [];
  const server = (tls ? createSecureServer : createServer)(tls ?? {}, (client) => {
    const upstream = connect(port, "127.0.0.1");
    for (const socket of [client, upstream]) sockets.add(socket.on("error", () => {}));
    client.on("data", (chunk) => sent.push(chunk));
    client.pipe(upstream).pipe(client);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    cut();
    server.close();
  });
  return { address: `127.0.0.1:${server.address().port}`, cut, sent: () => Buffer.concat(sent).toString("latin1") };
}
