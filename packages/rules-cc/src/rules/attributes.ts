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
  const options: string[] = [];
  ctx.inAttribute(name, () => {
    for (const text of texts) {
      const expanded = text.includes("$") ? expandOption(ctx, text) : text;
      const words = isWhole ? [expanded] : splitShellWords(expanded);
      if (words.length !== 1 && name.endsWith("defines")) {
        throw new BuildError("invalid-attribute", `'${text}' must be one word to a shell, but is ${words.length}`);
      }
      for (const word of words) options.push(word);
    }
  });
  return options;
}

function expandOption(ctx: Expanding, text: string): string {
  const variables = (name: string): string | undefined =>
    ctx.variables.get(name) ?? makeVariablesOf(ccSettingsOf(ctx).toolchain).get(name);
  return ctx.expand(text, { variables });
}

/** `linkopts`, in which the label of a linker script among `deps` stands for its path. */
export function linkOptionsOf(ctx: CompilingContext): { flags: readonly string[]; inputs: Artifact[] } {
  const flags = optionsOf(ctx, "linkopts", ctx.attr.linkopts);
  const inputs = ctx.files("additional_linker_inputs");
  if (ctx.attr.deps.every(({ kind }) => kind === "rule")) return { flags, inputs };
  const scripts = ctx.attr.deps.filter(({ kind }) => kind !== "rule");
  const locate = (flag: string): string => {
    if (!/^[\w:/@][^\s=]*\.(ld|lds|ldscript)$/.test(flag)) return flag;
    const label = Label.parse(flag.replace(/^\/(?!\/)/, ""), ctx);
    return scripts.find(({ requestedLabel }) => requestedLabel === label)?.files.sample?.path ?? flag;
  };
  return { flags: flags.map(locate), inputs: [...scripts.flatMap(({ files }) => files.toArray()), ...inputs] };
}

/** Refuses an attribute that would change the result, and that these rules cannot honour. */
export function refuseIfSet(name: string, value: string | Label | null | readonly unknown[]): void {
  if (value && (!Array.isArray(value) || value.length > 0))
    throw new BuildError("unsupported", `the attribute '${name}' is not supported`);
}
