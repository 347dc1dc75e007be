import { basename } from "node:path";
import { BuildError, type DownloadedFile, type DownloadRequest, type ExtractRequest } from "@buildgraph/core";
import { fail, hostFunction, type Method, type Struct } from "../../../index.ts";
import {
  type Arguments,
  anything,
  bool,
  type Converter,
  dictOf,
  methods,
  text,
  textDict,
  texts,
} from "../../arguments.ts";
import type { FetchScope } from "./fetch-scope.ts";
import { isWatched, path } from "./path.ts";

const oneOrMore: Converter<string[]> = (thread, value, what) =>
  typeof value === "string" ? [value] : texts(thread, value, what);

/** An entry of `auth`, as the header that it stands for. */
const authorization: Converter<string | undefined> = (thread, value, what) => {
  const entry = dictOf(text, anything)(thread, value, what);
  const field = (name: string): string => {
    const found = entry.get(name);
    return typeof found === "string" ? found : fail(`an entry of 'auth' needs '${name}', as a string`);
  };
  if (!entry.has("type")) return undefined;
  if (field("type") === "pattern") return field("pattern").replace(/<(login|password)>/g, (_, name) => field(name));
  if (field("type") !== "basic") fail(`the type of an entry of 'auth' must be "basic" or "pattern"`);
  return `Basic ${Buffer.from(`${field("login")}:${field("password")}`).toString("base64")}`;
};

function requestOf({ ctx }: FetchScope, args: Arguments): Omit<DownloadRequest, "output"> {
  const auth = [...(args.optional("auth", dictOf(text, authorization)) ?? [])];
  return {
    urls: args.required("url", oneOrMore),
    sha256: args.optional("sha256", text),
    integrity: args.optional("integrity", text),
    executable: args.optional("executable", bool),
    canonicalId: args.optional("canonical_id", text),
    headers: args.optional("headers", dictOf(text, oneOrMore)),
    authorization: new Map(auth.filter((entry): entry is [string, string] => entry[1] !== undefined)),
    onProgress: (message) => ctx.progress(message),
  };
}

function unpacking(args: Arguments): Pick<ExtractRequest, "stripPrefix" | "rename"> {
  return {
    stripPrefix: args.optional("strip_prefix", text) || args.optional("stripPrefix", text),
    rename: args.optional("rename_files", textDict),
  };
}

/** The struct that a download gives. With `allow_fail`, failure is one too. */
async function reported(work: Promise<DownloadedFile>, allowFail: boolean | undefined): Promise<Struct> {
  try {
    return { success: true, ...(await work) };
  } catch (error) {
    // What --nofetch forbade must not be remembered as having failed.
    if (allowFail && error instanceof BuildError && error.diagnostic.code === "download-failed")
      return { success: false };
    throw error;
  }
}

export const DOWNLOAD_METHODS: Record<string, Method<FetchScope>> = methods<FetchScope>({
  "download(url, output?, sha256?, executable?, allow_fail?, canonical_id?, auth?, headers?, *, integrity?, block?)": (
    scope,
    args,
  ) => {
    const { ctx } = scope;
    const request = requestOf(scope, args);
    const output = args.optional("output", path) ?? ctx.directory;
    if (output === ctx.directory) fail("download() needs an output, the path of the file to write");
    const allowFail = args.optional("allow_fail", bool);
    const wait = scope.start(() =>
      reported(ctx.tools.download(ctx.graph, { ...request, output: ctx.output(output) }), allowFail),
    );
    return args.optional("block", bool) === false ? { wait: hostFunction("wait", "", wait) } : wait();
  },
  "download_and_extract(url, output?, sha256?, type?, strip_prefix?, allow_fail?, canonical_id?, auth?, headers?, *, integrity?, rename_files?, stripPrefix?)":
    (scope, args) => {
      const { ctx } = scope;
      const request = requestOf(scope, args);
      const directory = args.optional("output", path) ?? ctx.directory;
      const type = args.optional("type", text);
      const fileName = basename(URL.parse(request.urls[0] ?? "")?.pathname ?? "") + (type ? `.${type}` : "");
      const options = { ...unpacking(args), fileName };
      const work = async (): Promise<DownloadedFile> => {
        const archive = ctx.output(".buildgraph-download");
        const file = await ctx.tools.download(ctx.graph, { ...request, output: archive });
        await ctx.tools.extract(ctx.graph, { ...options, archive, directory: ctx.outputDirectory(directory) });
        ctx.delete(archive);
        return file;
      };
      const allowFail = args.optional("allow_fail", bool);
      return scope.once(() => reported(work(), allowFail));
    },
  "extract(archive, output?, strip_prefix?, *, rename_files?, watch_archive?, stripPrefix?, type?)": (scope, args) => {
    const { ctx } = scope;
    const archive = args.required("archive", path);
    const directory = args.optional("output", path) ?? ctx.directory;
    const type = args.optional("type", text);
    const options = { ...unpacking(args), archive, fileName: type ? `${basename(archive)}.${type}` : undefined };
    scope.once(() => {
      if (isWatched(args, "watch_archive")) ctx.watch(archive);
      return ctx.tools.extract(ctx.graph, { ...options, directory: ctx.outputDirectory(directory) });
    });
  },
});
