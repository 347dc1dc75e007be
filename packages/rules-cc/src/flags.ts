import type { FlagDefinition, FlagDefinitions } from "@buildgraph/core";

/** A list flag, and its `host_` twin for tools. */
function options(name: string, help: string): FlagDefinitions {
  const list: Omit<FlagDefinition, "help"> = { type: "list", scope: "configuration" };
  return {
    [name]: { ...list, help, forTools: `host_${name}` },
    [`host_${name}`]: { ...list, help: `As --${name}, for tools` },
  };
}

export const CC_FLAGS: FlagDefinitions = {
  ...options("copt", "An option of the compiler, for every language"),
  ...options("conlyopt", "An option of the compiler, for C"),
  ...options("cxxopt", "An option of the compiler, for C++"),
  ...options("linkopt", "An option of the linker"),
  ...options("per_file_copt", "REGEX,-REGEX@OPTION,OPTION: options for the files or labels that match"),
  stripopt: { type: "list", scope: "configuration", help: "An option of strip, for NAME.stripped" },
  dynamic_mode: {
    type: "string",
    scope: "configuration",
    default: "default",
    choices: ["default", "fully", "off"],
    forTools: false,
    help: "Whether programs link their libraries dynamically: as linkstatic says, always, or never",
  },
  force_pic: { type: "bool", scope: "configuration", forTools: false, help: "Compile only position-independent code" },
  strip: {
    type: "string",
    scope: "configuration",
    default: "sometimes",
    choices: ["always", "sometimes", "never"],
    forTools: false,
    help: "Whether to link without debugging information; sometimes means under fastbuild",
  },
};
