import { buildSettingNode, parseSetting, settingChange } from "../analysis/build-setting.ts";
import { CONFIGURATIONS, type Configuration, splitDefine } from "../analysis/configuration.ts";
import { asBuildError, BuildError } from "../diagnostic/diagnostic.ts";
import type { Graph } from "../graph/node-kind.ts";
import { compareText, Label, type LabelContext } from "../label/label.ts";
import { repositoryPrefix } from "../label/repository-mapping.ts";
import { splitRepository } from "../label/syntax.ts";
import type { FlagValue } from "../loading/flag.ts";
import type { Request } from "./request.ts";

/** The configuration that a call's flags describe. */
export async function topLevelConfiguration(request: Request, graph: Graph): Promise<Configuration> {
  const { flags } = request;
  const table = graph.service(CONFIGURATIONS);
  const context = await request.labelContext(graph);
  const changes: [string, FlagValue | undefined][] = [];
  for (const name of table.definitions.keys())
    if (flags.has(name)) changes.push([name, normalize(name, flags.get(name), context)]);
  for (const [name, given] of flags.buildSettings) {
    try {
      const setting = await graph.get(buildSettingNode, Label.parse(name, context));
      if (!setting.flag)
        throw new BuildError("invalid-flag", "this build setting is not a flag, so only a transition may set it");
      // The command line cannot tell a setting's type, and hands over every use of it.
      const isList = setting.repeatable || (setting.type === "string_list" && !isCommandLineUses(given));
      changes.push(
        settingChange(setting, parseSetting(setting, Array.isArray(given) && !isList ? given.at(-1) : given, context)),
      );
    } catch (error) {
      const { message, location, stack, hint } = asBuildError(error).diagnostic;
      throw new BuildError("invalid-flag", message.startsWith("--") ? message : `--${name}: ${message}`, {
        location,
        stack,
        hint,
      });
    }
  }
  return table.topLevel(changes);
}

const USES = Symbol("uses");

/** Marks the values of each use of a build setting on a command line. Unless the setting repeats, the last stands. */
export function commandLineUses(values: readonly string[]): readonly string[] {
  return Object.assign([...values], { [USES]: true });
}

export function isCommandLineUses(value: FlagValue): boolean {
  return typeof value === "object" && USES in value;
}

/** Gives equal meanings one spelling, so that they share a configuration. */
function normalize(name: string, value: FlagValue, context: LabelContext): FlagValue {
  if (name === "define") {
    const defines = new Map((value as readonly string[]).map(splitDefine));
    return [...defines].map((entry) => entry.join("=")).sort(compareText);
  }
  if (name === "extra_toolchains") {
    return (value as readonly string[]).map((pattern) => {
      if (!pattern.startsWith("@")) return pattern;
      const [repository, rest] = splitRepository(pattern, context.mapping);
      return `${repositoryPrefix(repository)}//${rest}`;
    });
  }
  return (name === "platforms" || name === "host_platform") && value !== ""
    ? String(Label.parse(value as string, context))
    : value;
}
