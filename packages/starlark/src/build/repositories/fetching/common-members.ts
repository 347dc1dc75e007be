/** What `repository_ctx` and `module_ctx` both have. */
import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { fail, type HostType, type Method } from "../../../index.ts";
import { anything, bool, type Converter, dictOf, int, listOf, methods, text } from "../../arguments.ts";
import { DOWNLOAD_METHODS } from "./downloads.ts";
import type { FetchScope } from "./fetch-scope.ts";
import { isWatched, Path, path } from "./path.ts";

/** As Java names them, which is what rules test for. */
const SYSTEM = { darwin: "mac os x", win32: "windows" }[process.platform as string] ?? process.platform;
const ARCHITECTURE =
  { x64: "amd64", arm64: "aarch64", ia32: "x86", ppc64: "ppc64le" }[process.arch as string] ?? process.arch;

const argument: Converter<string> = (thread, value, what) =>
  typeof value === "string" ? value : path(thread, value, what);
const setting: Converter<string | undefined> = (thread, value, what) =>
  value === null ? undefined : text(thread, value, what);

export const COMMON_FIELDS: NonNullable<HostType<FetchScope>["fields"]> = {
  os: (scope) =>
    scope.once(() => {
      const variables = Object.entries(scope.ctx.environment).filter(([, value]) => value !== undefined);
      return { name: SYSTEM, arch: ARCHITECTURE, environ: new Map(variables) };
    }),
};

export const COMMON_METHODS: Record<string, Method<FetchScope>> = {
  ...DOWNLOAD_METHODS,
  ...methods<FetchScope>({
    "execute(arguments, timeout?, environment?, quiet?, working_directory?)": (scope, args, thread) => {
      const { ctx, implementation } = scope;
      const argv = args.required("arguments", listOf(argument));
      const options = {
        isLocal: implementation.isLocal,
        timeoutSeconds: args.optional("timeout", int),
        environment: Object.fromEntries(args.optional("environment", dictOf(text, setting)) ?? []),
        directory: args.optional("working_directory", text),
      };
      const isQuiet = args.optional("quiet", bool) ?? true;
      const location = thread.location();
      return scope.once(async () => {
        const { exitCode, stdout, stderr } = await ctx.execute(argv, options);
        const message = (stdout + stderr).trimEnd();
        if (!isQuiet && message) implementation.file.emit({ type: "print", message, location });
        return { return_code: exitCode, stdout, stderr };
      });
    },
    "file(path, content?, executable?, legacy_utf8?)": (scope, args) => {
      const [file, content] = [args.required("path", path), args.optional("content", text) ?? ""];
      scope.once(() => scope.ctx.write(file, content, args.optional("executable", bool) ?? true));
    },
    "getenv(name, default?)": ({ ctx }, args) =>
      ctx.variable(args.required("name", text)) ?? args.optional("default", anything),
    "path(path)": (_, args) => new Path(args.required("path", path)),
    "read(path, *, watch?)": (scope, args) =>
      readFile(scope, args.required("path", path), isWatched(args, "watch"), "utf8"),
    "report_progress(status?)": (scope, args) =>
      scope.once(() => scope.ctx.progress(args.optional("status", text) ?? "")),
    "watch(path)": ({ ctx }, args) => ctx.watch(args.required("path", path)),
    "which(program)": (scope, args) => {
      const program = args.required("program", text);
      if (program === "" || /[/\\]/.test(program)) fail(`which() takes the bare name of a program, not '${program}'`);
      const directories = (scope.ctx.environment.PATH ?? "").split(":").filter((each) => each.startsWith("/"));
      const found = scope.once(() => directories.map((each) => scope.ctx.path(`${each}/${program}`)).find(isProgram));
      return found === undefined ? null : new Path(found);
    },
  }),
};

export function readFile(scope: FetchScope, file: string, watch: boolean, encoding: BufferEncoding): string {
  return scope.once(() => {
    if (watch) scope.ctx.watch(file);
    return readFileSync(file, encoding);
  });
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
