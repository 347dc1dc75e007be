import { readdirSync } from "node:fs";
import type { RepositoryContext } from "@buildgraph/core";
import { fail, type HostType } from "../../../index.ts";
import { bool, int, methods, textDict } from "../../arguments.ts";
import { COMMON_FIELDS, COMMON_METHODS, readFile } from "./common-members.ts";
import { FetchScope } from "./fetch-scope.ts";
import { isDirectory, isWatched, Path, path } from "./path.ts";

/** Starlark's `repository_ctx`. */
export class RuleScope extends FetchScope {}

function watchTree(ctx: RepositoryContext, directory: string): void {
  ctx.watch(directory, "listing");
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    if (entry.isDirectory()) watchTree(ctx, `${directory}/${entry.name}`);
    else ctx.watch(`${directory}/${entry.name}`);
  }
}

export const RULE_SCOPE_TYPE: HostType<RuleScope> = {
  name: "repository_ctx",
  fields: {
    ...COMMON_FIELDS,
    name: ({ ctx }) => ctx.name,
    original_name: ({ ctx }) => ctx.originalName,
    attr: ({ ctx }) => ({ name: ctx.name, ...ctx.attr }),
    workspace_root: ({ ctx }) => new Path(ctx.workspaceRoot),
  },
  methods: {
    ...COMMON_METHODS,
    ...methods<RuleScope>({
      "delete(path)": (scope, args) => {
        const file = args.required("path", path);
        return scope.once(() => scope.ctx.delete(file));
      },
      "patch(patch_file, strip?, *, watch_patch?)": (scope, args) => {
        const { ctx } = scope;
        const [file, strip] = [args.required("patch_file", path), args.optional("strip", int) ?? 0];
        scope.once(() => {
          if (isWatched(args, "watch_patch")) ctx.watch(file);
          return ctx.tools.patch(file, ctx.outputDirectory(""), strip);
        });
      },
      "rename(src, dst)": (scope, args) => {
        const [from, to] = [args.required("src", path), args.required("dst", path)];
        scope.once(() => scope.ctx.rename(from, to));
      },
      // It only tells Bazel what it may cache.
      "repo_metadata(*, reproducible?, attrs_for_reproducibility?)": () => ({}),
      "symlink(target, link_name)": (scope, args) => {
        const [target, link] = [args.required("target", path), args.required("link_name", path)];
        scope.once(() => scope.ctx.link(target, link));
      },
      "template(path, template, substitutions?, executable?, *, watch_template?)": (scope, args) => {
        const file = args.required("path", path);
        // One character a byte, so that a template in any encoding comes through unchanged.
        const bytesOf = (text: string): string => Buffer.from(text).toString("latin1");
        let content = readFile(scope, args.required("template", path), isWatched(args, "watch_template"), "latin1");
        for (const [key, value] of args.optional("substitutions", textDict) ?? [])
          content = content.replaceAll(bytesOf(key), () => bytesOf(value));
        scope.once(() =>
          scope.ctx.write(file, Buffer.from(content, "latin1"), args.optional("executable", bool) ?? true),
        );
      },
      "watch_tree(path)": (scope, args) => {
        const directory = args.required("path", path);
        scope.once(() =>
          isDirectory(directory) ? watchTree(scope.ctx, directory) : fail(`${directory} is not a directory`),
        );
      },
    }),
  },
};
