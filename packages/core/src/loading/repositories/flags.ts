import type { FlagDefinitions } from "../flag.ts";

export const REPOSITORY_FLAGS: FlagDefinitions = {
  fetch: {
    type: "bool",
    scope: "workspace",
    default: true,
    help: "Fetch external repositories; without it, nothing touches the network",
  },
  repo_env: {
    type: "list",
    scope: "workspace",
    help: "NAME=VALUE sets a variable for repository rules, and =NAME unsets one",
  },
};
