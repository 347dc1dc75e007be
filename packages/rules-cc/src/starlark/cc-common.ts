import { BuildError, type Exports, type HostFunction } from "@buildgraph/core";
import { CcToolchainInfo, TOOLCHAIN_HINT } from "../toolchain/info.ts";
import { define } from "./arguments.ts";
import { BUILDING_FUNCTIONS } from "./building.ts";
import { COMMAND_LINE_FUNCTIONS } from "./command-lines.ts";
import { CONTEXT_FUNCTIONS } from "./contexts.ts";
import { FEATURE_FUNCTIONS } from "./features.ts";

function byName(functions: readonly HostFunction[]): Exports {
  return Object.fromEntries(functions.map((each) => [each.name, each]));
}

/** Starlark's `cc_common`. */
export const CC_COMMON: Exports = {
  CcToolchainInfo,
  ...byName([
    ...CONTEXT_FUNCTIONS,
    ...FEATURE_FUNCTIONS,
    ...BUILDING_FUNCTIONS,
    ...COMMAND_LINE_FUNCTIONS,
    define("is_cc_toolchain_resolution_enabled_do_not_use", "ctx?", () => true),
    define("create_cc_toolchain_config_info", "**", () => {
      throw new BuildError("unsupported", "cc_common.create_cc_toolchain_config_info is not supported", {
        hint: TOOLCHAIN_HINT,
      });
    }),
  ]),
};
