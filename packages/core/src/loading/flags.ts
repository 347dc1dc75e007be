import type { FlagDefinitions } from "./flag.ts";
import { REPOSITORY_FLAGS } from "./repositories/flags.ts";

export const LOADING_FLAGS: FlagDefinitions = {
  ...REPOSITORY_FLAGS,
  keep_going: { type: "bool", scope: "request", short: "k", help: "Go on as far as possible after an error" },
  deleted_packages: {
    type: "list",
    scope: "workspace",
    commaSeparated: true,
    help: "Directories that are not packages, though they have a BUILD file",
  },
  incompatible_disallow_empty_glob: {
    type: "bool",
    scope: "workspace",
    help: "Make a glob that matches nothing an error unless it sets allow_empty",
  },
  incompatible_no_implicit_file_export: {
    type: "bool",
    scope: "workspace",
    help: "Keep source files private unless exports_files names them",
  },
};
