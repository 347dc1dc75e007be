import { readFileSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { fail, type Module, parse, StarlarkError, Thread } from "@buildgraph/starlark";
import { reasonOf } from "../command-line/text-file.ts";
import { CommandError, EXIT } from "../exit-code.ts";
import type { Invocation } from "./command.ts";

export async function run({ arguments: words, terminal }: Invocation): Promise<number> {
  const [file] = words;
  if (file === undefined || words.length > 1) throw new CommandError("Usage: buildgraph starlark FILE");
  let content: Buffer;
  try {
    content = readFileSync(file === "-" ? 0 : file);
  } catch (error) {
    throw new CommandError(`cannot read ${file}: ${reasonOf(error)}`);
  }
  try {
    new Interpreter((text) => terminal.print(`${text}\n`)).execute(file, content);
    return EXIT.success;
  } catch (error) {
    if (!(error instanceof StarlarkError)) throw error;
    terminal.line(error.describe());
    return EXIT.buildFailed;
  }
}

/** Runs plain files, in which `load` takes a path from the file that it is in. */
class Interpreter {
  readonly #print: (text: string) => void;
  /** By real path. A file that is still running has no module yet. */
  readonly #modules = new Map<string, Module | undefined>();

  constructor(print: (text: string) => void) {
    this.#print = print;
  }

  execute(path: string, content: Uint8Array): Module {
    const load = (name: string): Module["globals"] =>
      this.#load(isAbsolute(name) ? name : join(dirname(path), name.replace(/^:/, ""))).globals;
    return new Thread({ print: this.#print }).execute(parse(path, content), { load });
  }

  #load(path: string): Module {
    let key: string;
    let content: Buffer;
    try {
      key = realpathSync(path);
      content = readFileSync(path);
    } catch (error) {
      fail(`cannot load ${path}: ${reasonOf(error)}`);
    }
    if (!this.#modules.has(key)) {
      this.#modules.set(key, undefined);
      this.#modules.set(key, this.execute(path, content));
    }
    return this.#modules.get(key) ?? fail(`cycle in the load graph: ${path} loads itself`);
  }
}
