import { type Artifact, attr, BuildError, Label, type RuleContext, splitShellWords } from "@buildgraph/core";
import { CcInfo } from "../cc-info.ts";
import { ccSettingsOf } from "../toolchain/info.ts";
import { makeVariablesOf } from "../toolchain/rules.ts";

/** What `cc_library`, `cc_binary` and `cc_test` share. */
export const COMPILING_ATTRIBUTES = {
  srcs: attr.labelList({ allowFiles: true }),
  deps: attr.labelList({ allowFiles: [".ld", ".lds", ".ldscript"], providers: [CcInfo] }),
  data: attr.labelList({ allowFiles: true }),
  copts: attr.stringList(),
  conlyopts: attr.stringList(),
  cxxopts: attr.stringList(),
  defines: attr.stringList(),
  local_defines: attr.stringList(),
  includes: attr.stringList(),
  linkopts: attr.stringList(),
  additional_compiler_inputs: attr.labelList({ allowFiles: true }),
  additional_linker_inputs: attr.labelList({ allowFiles: true }),
  module_interfaces: attr.labelNames(),
  nocopts: attr.string(),
  // These matter only on other systems, or only make a check stricter.
  win_def_file: attr.labelName(),
  hdrs_check: attr.string(),
};

export type CompilingContext = RuleContext<typeof COMPILING_ATTRIBUTES>;

type Expanding = Pick<RuleContext, "expand" | "inAttribute" | "toolchain" | "configuration" | "features" | "variables">;

/** An attribute's options, with variables and locations expanded, and split as a shell would split them. */
export function optionsOf(ctx: Expanding, name: string, texts: readonly string[]): readonly string[] {
  if (texts.length === 0) return texts;
  const isWhole = name.endsWith("opts") && name !== "linkopts" && ctx.features.get("no_copts_tokenization");
  const variables = (variable: string): string | undefined =>
    ctx.variables.get(variable) ?? makeVariablesOf(ccSettingsOf(ctx).toolchain).get(variable);
  return ctx.inAttribute(name, () =>
    texts.flatMap((text) => {
      const expanded = ctx.expand(text, { variables });
      const words = isWhole ? [expanded] : splitShellWords(expanded);
      if (name.endsWith("defines") && words.length !== 1) {
        throw new BuildError("invalid-attribute", `'${text}' must be one word to a shell, but is ${words.length}`);
      }
      return words;
    }),
  );
}

/** `linkopts`, in which the label of a linker script among `deps` stands for its path. */
export function linkOptionsOf(ctx: CompilingContext): { flags: readonly string[]; inputs: Artifact[] } {
  const scripts = ctx.attr.deps.filter(({ kind }) => kind !== "rule");
  const flags = optionsOf(ctx, "linkopts", ctx.attr.linkopts).map((flag) => {
    const label =
      scripts.length > 0 && /^[\w:/@][^\s=]*\.(ld|lds|ldscript)$/.test(flag)
        ? Label.parse(flag.replace(/^\/(?!\/)/, ""), ctx)
        : undefined;
    return scripts.find(({ requestedLabel }) => requestedLabel === label)?.files.sample?.path ?? flag;
  });
  return {
    flags,
    inputs: [...scripts.flatMap(({ files }) => files.toArray()), ...ctx.files("additional_linker_inputs")],
  };
}

/** Refuses an attribute that would change the result, and that these rules cannot honour. */
export function refuseIfSet(name: string, value: string | Label | null | readonly unknown[]): void {
  if (value && (!Array.isArray(value) || value.length > 0))
    throw new BuildError("unsupported", `the attribute '${name}' is not supported`);
}
