import { type ActionFactory, Args, type SpawnOptions } from "@buildgraph/core";
import { fail, type HostType, type Method, type Value, wrongType } from "../../index.ts";
import {
  type Arguments,
  anything,
  bool,
  type Converter,
  instance,
  listOf,
  listOrDepsetOf,
  methods,
  text,
  textDict,
} from "../arguments.ts";
import { StarlarkArgs } from "./args.ts";
import { file } from "./file.ts";
import { program, tools } from "./files-to-run.ts";
import { AnalysisScope } from "./scope.ts";
import { TemplateDict } from "./template-dict.ts";

const files = listOf(file);
const inputFiles = listOrDepsetOf(file);

const textOrArgs: Converter<string | Args> = (thread, value, what) =>
  typeof value === "string" || value instanceof Args ? value : wrongType(thread, value, what, "string or Args");

const commandLine = listOf(textOrArgs);

const record: Converter<Record<string, string>> = (thread, value, what) =>
  Object.fromEntries(textDict(thread, value, what));

/** The sets of resources and the toolchain only guide where and when an action runs, and there is one place. */
const SPAWN =
  "*, outputs, inputs?, tools?, arguments?, mnemonic?, progress_message?, use_default_shell_env?, env?, " +
  "execution_requirements?, input_manifests?, exec_group?, shadowed_action?, resource_set?, toolchain?";

function spawnOptions(self: ActionFactory, args: Arguments): SpawnOptions {
  const { groups } = AnalysisScope.of(args.thread, self).implementation;
  const group = args.optional("exec_group", text);
  if (group !== undefined && group !== "test" && !groups.named.has(group))
    fail(`the rule has no execution group '${group}'`);
  if (args.optional("shadowed_action", anything)) fail("shadowed_action is not supported");
  const mnemonic = args.optional("mnemonic", text);
  if (mnemonic !== undefined && !/^[A-Za-z0-9]+$/.test(mnemonic))
    fail(`the mnemonic '${mnemonic}' must have only letters and digits`);
  return {
    outputs: args.required("outputs", files),
    inputs: args.optional("inputs", inputFiles),
    tools: args.optional("tools", tools),
    arguments: args.optional("arguments", commandLine),
    env: args.optional("env", record),
    useDefaultShellEnv: args.optional("use_default_shell_env", bool),
    mnemonic,
    progressMessage: args.optional("progress_message", text),
    requirements: args.optional("execution_requirements", record),
    unusedInputsList: args.optional("unused_inputs_list", file),
  };
}

function declaring(kind: "file" | "directory" | "symlink"): (self: ActionFactory, args: Arguments) => Value {
  return (self, args) =>
    AnalysisScope.of(args.thread, self).ctx.actions.declare(kind, args.required("filename", text), {
      sibling: args.optional("sibling", file),
    });
}

const ACTION_METHODS: Record<string, Method<ActionFactory>> = methods<ActionFactory>({
  "args()": (_self, _args, thread) => new StarlarkArgs(thread),
  "declare_directory(filename, *, sibling?)": declaring("directory"),
  "declare_file(filename, *, sibling?)": declaring("file"),
  "declare_symlink(filename, *, sibling?)": declaring("symlink"),
  // It exists only to be seen by Bazel's action listeners, and has no output that a build could ask for.
  "do_nothing(*, mnemonic, inputs?)": (_self, args) => void args.optional("inputs", inputFiles),
  "expand_template(*, template, output, substitutions?, is_executable?, computed_substitutions?)"(self, args) {
    const computed = args.optional("computed_substitutions", instance(TemplateDict, "TemplateDict"))?.entries ?? [];
    const substitutions = [...(args.optional("substitutions", textDict) ?? []), ...computed];
    const options = { executable: args.optional("is_executable", bool) };
    self.expandTemplate(args.required("output", file), args.required("template", file), substitutions, options);
  },
  [`run(${SPAWN}, executable, unused_inputs_list?)`](self, args) {
    const given = args.required("executable", anything);
    self.run({
      ...spawnOptions(self, args),
      executable: typeof given === "string" ? given : args.required("executable", program),
    });
  },
  [`run_shell(${SPAWN}, command)`](self, args) {
    self.runShell({ ...spawnOptions(self, args), command: args.required("command", text) });
  },
  "symlink(*, output, target_file?, target_path?, target_type?, is_executable?, progress_message?)"(self, args) {
    const [toFile, toPath] = [args.optional("target_file", file), args.optional("target_path", text)];
    const target = toFile ?? toPath;
    if (target === undefined || (toFile && toPath !== undefined))
      fail("symlink() takes exactly one of target_file and target_path");
    self.symlink(args.required("output", file), target, { executable: args.optional("is_executable", bool) });
  },
  "template_dict()": () => new TemplateDict(),
  "write(output, content, is_executable?, *, mnemonic?)"(self, args) {
    const options = { executable: args.optional("is_executable", bool), mnemonic: args.optional("mnemonic", text) };
    self.write(args.required("output", file), args.required("content", textOrArgs), options);
  },
});

export const ACTIONS_TYPE: HostType<ActionFactory> = {
  name: "actions",
  repr: ({ owner }) => `<actions for ${owner.label}>`,
  methods: ACTION_METHODS,
};
