import type { HostFunction } from "@buildgraph/core";
import { fail, type HostType } from "../../index.ts";
import { spellingHint } from "../../spelling.ts";
import { keywords, plain } from "../arguments.ts";

/** The functions of rule packs, which take their arguments by name and know nothing of Starlark. */
export const HOST_FUNCTION_TYPE: HostType<HostFunction> = {
  name: "builtin_function_or_method",
  repr: ({ name }) => `<built-in function ${name}>`,
  call(self, thread, args, names) {
    const declared = self.parameters.filter((parameter) => parameter !== "**");
    const known = declared.map((parameter) => parameter.replace("?", ""));
    const given = keywords(thread, args, names);
    for (const [index, value] of args.slice(0, args.length - names.length).entries()) {
      const name = known[index] ?? fail(`${self.name}() accepts no more than ${known.length} positional arguments`);
      if (Object.hasOwn(given, name)) fail(`${self.name}() got multiple values for parameter '${name}'`);
      given[name] = plain(thread, value);
    }
    const unknown = self.parameters.includes("**") ? undefined : names.find((name) => !known.includes(name));
    if (unknown) fail(`${self.name}() got unexpected keyword argument '${unknown}'`, spellingHint(unknown, known));
    const missing = declared.find((parameter) => !parameter.endsWith("?") && !Object.hasOwn(given, parameter));
    if (missing) fail(`${self.name}() missing required argument: ${missing}`);
    return self.call(given) ?? null;
  },
};
