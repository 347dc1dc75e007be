import type { RuleContext } from "@buildgraph/core";
import { fail, type HostType, type Value } from "../../index.ts";
import { type ExecGroup, type ExecGroups, toolchainType } from "../definitions/toolchains.ts";

/** `ctx.toolchains`, or those of one execution group. */
export class ToolchainContext {
  readonly ctx: RuleContext;
  readonly group: ExecGroup;

  constructor(ctx: RuleContext, group: ExecGroup) {
    this.ctx = ctx;
    this.group = group;
  }
}

export const TOOLCHAIN_CONTEXT_TYPE: HostType<ToolchainContext> = {
  name: "ToolchainContext",
  contains({ ctx, group }, key, thread) {
    const { type } = toolchainType(thread, key, "a toolchain type");
    return group.toolchains.some((each) => each.type === type) && ctx.toolchain(type) !== undefined;
  },
  index({ ctx, group }, key, thread) {
    const { type } = toolchainType(thread, key, "a toolchain type");
    if (group.toolchains.some((each) => each.type === type)) return ctx.toolchain(type);
    const asked = group.toolchains.map((each) => each.type).join(", ") || "none";
    return fail(
      `the toolchain type ${type} was requested, but the rule's toolchains are: ${asked}`,
      "add it to 'toolchains'",
    );
  },
};

/** `ctx.exec_groups`. */
export function execGroupsOf(ctx: RuleContext, { named }: ExecGroups): Value {
  return new Map(Array.from(named, ([name, group]) => [name, { toolchains: new ToolchainContext(ctx, group) }]));
}
