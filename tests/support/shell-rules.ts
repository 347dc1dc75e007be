import { readFileSync } from "node:fs";
import { attr, DefaultInfo, declaredTargets, defineRule, depset } from "@buildgraph/core";
import { scratchWorkspace } from "./workspace.ts";

/** Runs `cmd` with its inputs in `$SRCS` and its output, named after the target, in `$OUT`. */
export const shell = defineRule({
  name: "shell",
  attrs: {
    srcs: attr.labelList({ allowFiles: true }),
    cmd: attr.string({ default: "cat $SRCS /dev/null >$OUT" }),
    kind: attr.string({ default: "file" }),
  },
  implementation(ctx) {
    const out = ctx.actions.declare(ctx.attr.kind, `${ctx.label.name}.out`);
    ctx.actions.runShell({
      command: `set -e; SRCS='${ctx.files("srcs").join(" ")}' OUT=${out}; ${ctx.attr.cmd}`,
      inputs: ctx.files("srcs"),
      outputs: [out],
      mnemonic: "Shell",
      useDefaultShellEnv: true,
    });
    return [DefaultInfo.create({ files: depset([out]) })];
  },
});

/** A rule made of a function that declares actions and returns the default outputs, or all its providers. */
export function ruleOf(implementation, definition = {}) {
  return defineRule({
    name: "custom",
    attrs: { srcs: attr.labelList({ allowFiles: true }) },
    ...definition,
    implementation(ctx) {
      const made = implementation(ctx);
      return made[0]?.path ? [DefaultInfo.create({ files: depset(made) })] : made;
    },
  });
}

/** A workspace whose root package has these targets: attributes by name, of `shell` unless they give a `rule`. */
export async function shellWorkspace(targets, files = {}, options = {}) {
  const declare = (p) => {
    for (const [name, { rule = shell, ...attributes }] of Object.entries(targets)) p.add(rule, { name, ...attributes });
  };
  const scratch = await scratchWorkspace(files, { loader: declaredTargets({ "": declare }), ...options });
  return {
    ...scratch,
    output: (name) => readFileSync(scratch.path(`bazel-bin/${name}`), "utf8"),
    /** Takes the events so far, and returns the names of the targets whose actions started. */
    ran: () => scratch.takeEvents("action-started").map(({ action }) => action.label.replace("//:", "")),
  };
}
