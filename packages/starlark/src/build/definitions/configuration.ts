import { type BuildSetting, defineTransition, type Settings } from "@buildgraph/core";
import { type Callable, fail, type Struct, type Thread, Tuple, type Value } from "../../index.ts";
import { anything, bool, builtin, byName, dictOf, listOf, plain, starlarkFunction, text, texts } from "../arguments.ts";
import { callingFile, runStarlark } from "../session.ts";

/** What `config.bool()` and its kin make. */
export class BuildSettingDescriptor {
  readonly setting: BuildSetting;

  constructor(setting: BuildSetting) {
    this.setting = setting;
  }
}

function settingOf(type: BuildSetting["type"], repeating?: string): Callable {
  return builtin(type, `*, flag?${repeating ? `, ${repeating}?` : ""}`, (args) => {
    const flag = args.optional("flag", bool) ?? false;
    const repeatable = repeating === undefined ? undefined : args.optional(repeating, bool);
    if (repeating === "repeatable" && repeatable && !flag)
      fail("'repeatable' can only be set for a setting with 'flag = True'");
    return new BuildSettingDescriptor({ type, flag, repeatable });
  });
}

/** The `config` module. There is one execution platform, so every execution group has the same configuration. */
export const CONFIG_MODULE: Struct = byName(
  settingOf("bool"),
  settingOf("int"),
  settingOf("string", "allow_multiple"),
  settingOf("string_list", "repeatable"),
  builtin("exec", "exec_group?", () => "exec"),
  builtin("target", "", () => "target"),
);

const namedValues = dictOf(text, plain);

function settings(thread: Thread, value: Value, what: string): Settings {
  return Object.fromEntries(namedValues(thread, value, what));
}

/** A dict of settings; or, to split, a list or dict of such dicts. */
function transitionResult(thread: Thread, result: Value): Settings | Map<string, Settings> {
  const what = "the result of a transition";
  if (result === null) return {};
  if (Array.isArray(result) || result instanceof Tuple) {
    return new Map(listOf(settings)(thread, result, what).map((branch, index) => [String(index), branch]));
  }
  const isSplit = [...dictOf(text, anything)(thread, result, what).values()].some((value) => value instanceof Map);
  return isSplit ? dictOf(text, settings)(thread, result, what) : settings(thread, result, what);
}

function checkOptions(names: readonly string[], role: string): readonly string[] {
  for (const [index, name] of names.entries()) {
    if (!/^(\/\/|@|:)/.test(name))
      fail(`invalid transition ${role} '${name}'`, `write a flag as //command_line_option:${name}`);
    if (names.indexOf(name) !== index) fail(`duplicate transition ${role} '${name}'`);
  }
  return names;
}

export const TRANSITION_FUNCTIONS: readonly Callable[] = [
  builtin("transition", "*, implementation, inputs, outputs", (args, definer) => {
    const file = callingFile(definer);
    const implementation = args.required("implementation", starlarkFunction);
    return defineTransition({
      inputs: checkOptions(args.required("inputs", texts), "input"),
      outputs: checkOptions(args.required("outputs", texts), "output"),
      context: file,
      implementation: (inputs, attr) =>
        runStarlark(file, undefined, (thread) =>
          transitionResult(thread, thread.call(implementation, [new Map(Object.entries(inputs)), attr])),
        ),
    });
  }),
  builtin("analysis_test_transition", "*, settings", (args, thread) => {
    const changes = args.required("settings", settings);
    return defineTransition({
      outputs: checkOptions(Object.keys(changes), "output"),
      context: callingFile(thread),
      implementation: () => changes,
    });
  }),
];
