import type { Label, ToolchainRequirement } from "@buildgraph/core";
import type { Callable, HostType } from "../../index.ts";
import { type Arguments, bool, builtin, type Converter, dictOf, instance, label, listOf, text } from "../arguments.ts";

/** What `config_common.toolchain_type` makes. */
export class ToolchainType implements ToolchainRequirement {
  readonly type: Label;
  readonly mandatory: boolean;

  constructor(type: Label, mandatory: boolean) {
    this.type = type;
    this.mandatory = mandatory;
  }
}

export const TOOLCHAIN_TYPE_TYPE: HostType<ToolchainType> = {
  name: "toolchain_type",
  fields: { toolchain_type: (self) => self.type, mandatory: (self) => self.mandatory },
};

export const TOOLCHAIN_TYPE_FUNCTION: Callable = builtin(
  "toolchain_type",
  "name, *, mandatory?",
  (args) => new ToolchainType(args.required("name", label), args.optional("mandatory", bool) ?? true),
);

export const toolchainType: Converter<ToolchainType> = (thread, value, what) =>
  value instanceof ToolchainType ? value : new ToolchainType(label(thread, value, what), true);

/** The toolchains and constraints of some of a rule's actions. */
export class ExecGroup {
  readonly toolchains: readonly ToolchainType[];
  readonly constraints: readonly Label[];

  constructor(args: Arguments) {
    this.toolchains = args.optional("toolchains", listOf(toolchainType)) ?? [];
    this.constraints = args.optional("exec_compatible_with", listOf(label)) ?? [];
  }
}

export const EXEC_GROUP_FUNCTION: Callable = builtin(
  "exec_group",
  "*, toolchains?, exec_compatible_with?",
  (args) => new ExecGroup(args),
);

/** The execution groups of a rule or aspect. With one execution platform, they are all resolved together. */
export class ExecGroups {
  readonly own: ExecGroup;
  readonly named: ReadonlyMap<string, ExecGroup>;

  constructor(args: Arguments) {
    this.own = new ExecGroup(args);
    this.named = args.optional("exec_groups", dictOf(text, instance(ExecGroup, "exec_group"))) ?? new Map();
  }

  /** Each toolchain type once, mandatory if any group says so. */
  toolchains(): ToolchainRequirement[] {
    const all = [this.own, ...this.named.values()].flatMap((group) => group.toolchains);
    const types = new Set(all.map(({ type }) => type));
    return Array.from(types, (type) => ({ type, mandatory: all.some((each) => each.type === type && each.mandatory) }));
  }

  constraints(): Label[] {
    return [this.own, ...this.named.values()].flatMap((group) => group.constraints);
  }
}
