import { readFileSync } from "node:fs";
import type { Variables } from "@buildgraph/core";

/** The `login`, `password` and `account` of each machine. The default's name is empty. */
export type Netrc = ReadonlyMap<string, ReadonlyMap<string, string>>;

export function parseNetrc(text: string): Netrc {
  const machines = new Map<string, Map<string, string>>();
  const bare = text.replace(/^[ \t]*#.*$/gm, "").replace(/(^|\s)macdef\s.*?(\n[ \t\r]*\n|$)/gs, "\n");
  const words = (bare.match(/"(?:\\.|[^"\\])*"|\S+/g) ?? []).map((word) =>
    /^".*"$/s.test(word) ? word.slice(1, -1).replace(/\\(.)/g, "$1") : word,
  );
  let current: Map<string, string> | undefined;
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === "machine" || word === "default") {
      const name = word === "machine" ? (words.shift() ?? "") : "";
      current = new Map();
      if (!machines.has(name)) machines.set(name, current);
    } else if (["login", "password", "account"].includes(word)) current?.set(word, words.shift() ?? "");
  }
  return machines;
}

/** The file that `NETRC` names, or else `~/.netrc`. It is empty if there is none. */
export function userNetrc({ NETRC, HOME }: Variables): Netrc {
  try {
    return parseNetrc(NETRC || HOME ? readFileSync(NETRC || `${HOME}/.netrc`, "utf8") : "");
  } catch {
    return new Map();
  }
}

export function basicAuthorization(login: string, password: string): string {
  return `Basic ${Buffer.from(`${login}:${password}`).toString("base64")}`;
}

/** The `Authorization` header for a host. A pattern has `<login>` and `<password>` in it. */
export function authorizationFor(netrc: Netrc, host: string, pattern?: string): string | undefined {
  const entry = netrc.get(host) ?? netrc.get("");
  const [login, password] = [entry?.get("login"), entry?.get("password")];
  if (entry && pattern) return pattern.replace(/<(login|password)>/g, (_, field) => entry.get(field) ?? "");
  return login === undefined || password === undefined ? undefined : basicAuthorization(login, password);
}
