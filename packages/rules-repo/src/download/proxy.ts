import type { Variables } from "@buildgraph/core";
import { refuse } from "../failure.ts";

/** The proxy that the usual variables choose for a URL. */
export function proxyFor(url: URL, environment: Variables): URL | undefined {
  const read = (name: string): string => environment[name] || environment[name.toUpperCase()] || "";
  const name = `${url.protocol.slice(0, -1)}_proxy`;
  const proxy = read(name);
  const exceptions = read("no_proxy")
    .toLowerCase()
    .split(/[\s,]+/);
  if (proxy === "" || exceptions.some((exception) => covers(exception, url))) return undefined;
  const parsed = URL.parse(proxy.includes("://") ? proxy : `http://${proxy}`);
  return parsed && /^https?:$/.test(parsed.protocol) ? parsed : refuse(`$${name} is not an http or https address`);
}

function covers(exception: string, { hostname, port, protocol }: URL): boolean {
  if (exception === "*" || `[${exception}]` === hostname) return true;
  const [, domain, wantedPort] = /^\*?\.?(.+?)(?::(\d+))?$/.exec(exception) ?? [];
  if (wantedPort && wantedPort !== (port || (protocol === "https:" ? "443" : "80"))) return false;
  return domain !== undefined && (hostname === domain || hostname.endsWith(`.${domain}`));
}
