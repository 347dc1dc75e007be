import { readdirSync, renameSync } from "node:fs";
import { resolve } from "node:path";
import {
  attr,
  defineRepositoryRule,
  type RepositoryContext,
  type RepositoryRule,
  type RepositoryValues,
} from "@buildgraph/core";
import { refuse } from "../failure.ts";
import { shown } from "../url.ts";
import { detachedTree } from "./checkout.ts";
import { applyPatches, BUILD_FILE_ATTRIBUTES, PATCH_ATTRIBUTES, writeBuildFile } from "./finishing.ts";
import { applyRemoteFiles, REMOTE_ATTRIBUTES } from "./remote-files.ts";

const ATTRIBUTES = {
  ...BUILD_FILE_ATTRIBUTES,
  ...PATCH_ATTRIBUTES,
  ...REMOTE_ATTRIBUTES,
  remote: attr.string({ mandatory: true }),
  commit: attr.string(),
  tag: attr.string(),
  branch: attr.string(),
  init_submodules: attr.bool(),
  recursive_init_submodules: attr.bool(),
  strip_prefix: attr.string(),
  // These two change how git is run and not what it checks out.
  shallow_since: attr.string(),
  verbose: attr.bool(),
};

type Context = RepositoryContext<RepositoryValues<typeof ATTRIBUTES>>;

const CHECKOUT = ".buildgraph-checkout";
const TIMEOUT_SECONDS = 3600;

/** Within a git hook, these would turn the commands upon the user's own repository. */
const ENVIRONMENT = {
  ...Object.fromEntries(
    [
      "DIR",
      "WORK_TREE",
      "INDEX_FILE",
      "OBJECT_DIRECTORY",
      "ALTERNATE_OBJECT_DIRECTORIES",
      "COMMON_DIR",
      "PREFIX",
      "SHALLOW_FILE",
      "GRAFT_FILE",
    ].map((name) => [`GIT_${name}`, undefined]),
  ),
  GIT_TERMINAL_PROMPT: "0",
};

async function checkOut(ctx: Context): Promise<void> {
  const { commit, tag, branch, init_submodules: submodules, recursive_init_submodules: recursive } = ctx.attr;
  if ([commit, tag, branch].filter(Boolean).length > 1) refuse("give at most one of commit, tag and branch");
  const wanted = commit || (tag ? `refs/tags/${tag}` : branch ? `refs/heads/${branch}` : "HEAD");
  if (wanted.startsWith("-")) refuse(`'${wanted}' is not a commit`);
  const remote = ctx.attr.remote.includes(":") ? ctx.attr.remote : resolve(ctx.workspaceRoot, ctx.attr.remote);
  ctx.requireNetwork(`cloning ${shown(remote)}`);
  ctx.progress(`cloning ${shown(remote)}`);

  const attempt = async (...args: string[]): Promise<string | undefined> => {
    const options = { directory: CHECKOUT, environment: ENVIRONMENT, timeoutSeconds: TIMEOUT_SECONDS };
    const { exitCode, stderr } = await ctx.execute(["git", ...args], options);
    return exitCode === 0 ? undefined : stderr.trim().replace(/\w+:\/\/[^\s']+/g, shown);
  };
  const git = async (...args: string[]): Promise<void> => {
    const failure = await attempt(...args);
    if (failure !== undefined)
      refuse(`cannot check out ${commit || tag || branch || wanted} of ${shown(remote)}: ${failure}`);
  };
  await git("init", "--quiet");
  await git("remote", "add", "--", "origin", remote);
  // Not every server gives a shallow history, or a commit by its id, and none does by an abbreviated one.
  const isShallow = (await attempt("fetch", "--quiet", "--depth=1", "origin", wanted)) === undefined;
  if (!isShallow)
    await git("fetch", "--quiet", "origin", ...(commit ? ["--tags", "+refs/heads/*:refs/remotes/origin/*"] : [wanted]));
  await git("checkout", "--quiet", "--detach", isShallow || !commit ? "FETCH_HEAD" : commit, "--");
  if (submodules || recursive) {
    const allowFiles = remote.startsWith("/") || remote.startsWith("file:") ? ["-c", "protocol.file.allow=always"] : [];
    await git(...allowFiles, "submodule", "update", "--init", "--checkout", ...(recursive ? ["--recursive"] : []));
  }
}

function gitRule(name: string): RepositoryRule {
  return defineRepositoryRule({
    name,
    attrs: ATTRIBUTES,
    async fetch(ctx) {
      await checkOut(ctx);
      const top = detachedTree(ctx.path(CHECKOUT), ctx.attr.strip_prefix);
      for (const entry of readdirSync(top)) renameSync(`${top}/${entry}`, ctx.output(entry));
      ctx.delete(CHECKOUT);
      await writeBuildFile(ctx);
      await applyRemoteFiles(ctx);
      await applyPatches(ctx);
    },
  });
}

export const gitRepository: RepositoryRule = gitRule("git_repository");
export const newGitRepository: RepositoryRule = gitRule("new_git_repository");
