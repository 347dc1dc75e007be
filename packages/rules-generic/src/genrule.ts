import {
  type Artifact,
  attr,
  BuildError,
  DefaultInfo,
  defineRule,
  depset,
  Runfiles,
  workspaceStatus,
} from "@buildgraph/core";

/** On the command's first line, so that the shell's line numbers are the author's. */
const STRICT_MODE = "set -euo pipefail; ";

/** `genrule`: makes files with a bash command. */
export const genrule = defineRule({
  name: "genrule",
  attrs: {
    srcs: attr.labelList({ allowFiles: true }),
    outs: attr.outputList({ mandatory: true, allowEmpty: false }),
    cmd: attr.string(),
    cmd_bash: attr.string(),
    // Only Windows reads these two.
    cmd_bat: attr.string(),
    cmd_ps: attr.string(),
    tools: attr.labelList({ allowFiles: true, cfg: "exec" }),
    exec_tools: attr.labelList({ allowFiles: true, cfg: "exec" }),
    executable: attr.bool({ configurable: false }),
    local: attr.bool(),
    message: attr.string(),
    stamp: attr.tristate({ default: 0 }),
    // There is one output directory, so either value puts files in the same place.
    output_to_bindir: attr.bool({ configurable: false }),
    output_licenses: attr.stringList(),
  },
  implementation(ctx) {
    const { cmd, cmd_bash, executable, local, message, stamp } = ctx.attr;
    const outputs = ctx.outputs("outs");
    if (executable && outputs.length > 1) throw invalid("a genrule with executable = True must have a single output");
    if (!cmd && !cmd_bash) throw invalid("a genrule needs a command, in 'cmd' or 'cmd_bash'");

    const isStamped = stamp < 0 ? ctx.configuration.bool("stamp") : stamp > 0;
    const status: Artifact[] = isStamped ? Object.values(workspaceStatus(ctx)) : [];
    const inputs = depset(status, { transitive: ctx.attr.srcs.map(({ files }) => files) });
    const directory = [ctx.configuration.binDirectory, ctx.packageId.execPath].filter(Boolean).join("/");
    const variables = (name: string): string | undefined => fileVariable(name, ctx.files("srcs"), outputs, directory);
    const command = ctx.inAttribute(cmd_bash ? "cmd_bash" : "cmd", () => ctx.expand(cmd_bash || cmd, { variables }));
    const tools = [...ctx.attr.tools, ...ctx.attr.exec_tools, ...ctx.attr.toolchains];
    ctx.actions.runShell({
      command: STRICT_MODE + command,
      inputs,
      tools: tools.flatMap(({ files, launch }) => [...files.toArray(), ...(launch ? [launch.executable] : [])]),
      outputs,
      useDefaultShellEnv: true,
      mnemonic: "Genrule",
      progressMessage: `${message || "Executing genrule"} ${ctx.label}`,
      requirements: local ? { local: "" } : undefined,
    });
    const files = depset(outputs);
    return [
      DefaultInfo.create({ files, executable: executable ? outputs[0] : null, data_runfiles: Runfiles.of(files) }),
    ];
  },
});

/** The make variables that name a genrule's own files. */
function fileVariable(
  name: string,
  sources: readonly Artifact[],
  outputs: readonly Artifact[],
  directory: string,
): string | undefined {
  switch (name) {
    case "SRCS":
    case "^":
      return [...new Set(sources)].join(" ");
    case "OUTS":
      return outputs.join(" ");
    case "<":
      return onlyFile([...new Set(sources)], "$<", "input", "$(SRCS)");
    case "@":
      return onlyFile(outputs, "$@", "output", "$(OUTS)");
    case "@D":
      return outputs.length === 1 ? outputs[0]?.dirname : directory;
    case "RULEDIR":
      return directory;
    default:
      return undefined;
  }
}

function onlyFile(files: readonly Artifact[], variable: string, role: string, plural: string): string {
  const [first, second] = files;
  if (first && !second) return first.path;
  throw new BuildError("invalid-expansion", `variable '${variable}': ${first ? "more than one" : "no"} ${role} file`, {
    hint: first && `use ${plural}, or $(location ...) for one of them`,
  });
}

function invalid(message: string): BuildError {
  return new BuildError("invalid-attribute", message);
}
