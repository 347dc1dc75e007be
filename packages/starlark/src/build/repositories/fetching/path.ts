import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { Label } from "@buildgraph/core";
import { fail, type HostType, wrongType } from "../../../index.ts";
import { type Arguments, type Converter, methods, text, texts } from "../../arguments.ts";
import { FetchScope } from "./fetch-scope.ts";

/** Starlark's `path`. */
export class Path {
  readonly absolute: string;

  constructor(absolute: string) {
    this.absolute = absolute;
  }
}

/** A string, a label or a path, as an absolute path. */
export const path: Converter<string> = (thread, value, what) => {
  const scope = FetchScope.of(thread);
  if (value instanceof Label) return scope.once(() => scope.ctx.locate(value));
  if (value instanceof Path) return scope.ctx.path(value.absolute);
  return typeof value === "string" ? scope.ctx.path(value) : wrongType(thread, value, what, "string, Label or path");
};

/** Whether the argument `name`, one of "yes", "no" and "auto", asks for a path to be watched. */
export function isWatched(args: Arguments, name: string): boolean {
  const choice = args.optional(name, text) ?? "auto";
  if (!["yes", "no", "auto"].includes(choice)) fail(`'${name}' must be "yes", "no" or "auto", not "${choice}"`);
  return choice !== "no";
}

export function isDirectory(absolute: string): boolean {
  return existsSync(absolute) && statSync(absolute).isDirectory();
}

export const PATH_TYPE: HostType<Path> = {
  name: "path",
  fields: {
    basename: ({ absolute }) => basename(absolute),
    dirname: ({ absolute }) => (absolute === "/" ? null : new Path(dirname(absolute))),
    exists: ({ absolute }, thread) => FetchScope.of(thread).once(() => existsSync(absolute)),
    is_dir: ({ absolute }, thread) => FetchScope.of(thread).once(() => isDirectory(absolute)),
    realpath: ({ absolute }, thread) => new Path(FetchScope.of(thread).once(() => realpathSync(absolute))),
  },
  methods: methods<Path>({
    "get_child(*relative_paths)": ({ absolute }, args, thread) =>
      new Path(FetchScope.of(thread).ctx.path(resolve(absolute, ...args.required("relative_paths", texts)))),
    "readdir(*, watch?)": ({ absolute }, args, thread) => {
      const scope = FetchScope.of(thread);
      const names = scope.once(() => {
        if (isWatched(args, "watch")) scope.ctx.watch(absolute, "listing");
        return readdirSync(absolute).sort();
      });
      return thread.list(names.map((name) => new Path(resolve(absolute, name))));
    },
  }),
  str: ({ absolute }) => absolute,
  repr: ({ absolute }, show) => show(absolute),
  equals: (self, other) => self.absolute === other.absolute,
  hash: ({ absolute }, key) => `path${key(absolute)}`,
};
