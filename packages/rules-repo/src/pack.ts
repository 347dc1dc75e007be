import { codeVersion, type RulePack } from "@buildgraph/core";
import { FLAGS } from "./flags.ts";
import { gitRepository, newGitRepository } from "./rules/git.ts";
import { httpArchive, httpFile, httpJar, newHttpArchive } from "./rules/http.ts";
import { localRepository, newLocalRepository } from "./rules/local.ts";
import { MODULES } from "./stand-ins.ts";
import { TOOLS } from "./tools.ts";

/** `http_archive`, `git_repository` and their kin, with the downloads, archives and registries that fetching needs. */
export function repoRules(): RulePack {
  return {
    name: "repo",
    version: codeVersion(import.meta.url),
    // Early versions of Bazel had all of these built in.
    repositoryRules: [
      localRepository,
      newLocalRepository,
      httpArchive,
      newHttpArchive,
      httpFile,
      httpJar,
      gitRepository,
      newGitRepository,
    ],
    repositoryTools: TOOLS,
    modules: MODULES,
    flags: FLAGS,
  };
}
