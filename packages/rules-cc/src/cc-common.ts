import { BuildError, Depset, type Exports, HostFunction, Label } from "@buildgraph/core";
import {
  type CcInfoFields,
  type CompilationContext,
  compilationContext,
  type LinkerInput,
  mergeCcInfos,
} from "./cc-info.ts";
import { CcToolchainInfo } from "./toolchain/info.ts";

/** The items of an argument that may be a list, a depset or `None`. */
function itemsOf<T>(name: string, value: unknown): T[] {
  if (value === undefined || value === null) return [];
  if (value instanceof Depset) return value.toArray();
  if (Array.isArray(value)) return [...value];
  throw new BuildError("invalid-argument", `'${name}' must be a list or a depset`);
}

function functions(...all: HostFunction[]): Exports {
  return Object.fromEntries(all.map((each) => [each.name, each]));
}

/** Starlark's `cc_common`. */
export const CC_COMMON: Exports = {
  CcToolchainInfo,
  ...functions(
    new HostFunction("merge_cc_infos", ["direct_cc_infos?", "cc_infos?"], (args) =>
      mergeCcInfos([
        ...itemsOf<CcInfoFields>("direct_cc_infos", args.direct_cc_infos),
        ...itemsOf<CcInfoFields>("cc_infos", args.cc_infos),
      ]),
    ),
    new HostFunction("merge_compilation_contexts", ["compilation_contexts?"], (args) =>
      compilationContext({}, itemsOf<CompilationContext>("compilation_contexts", args.compilation_contexts)),
    ),
    new HostFunction(
      "create_compilation_context",
      ["headers?", "system_includes?", "includes?", "quote_includes?", "defines?", "local_defines?"],
      (args) =>
        compilationContext({
          publicHeaders: itemsOf("headers", args.headers),
          systemIncludes: itemsOf("system_includes", args.system_includes),
          includes: itemsOf("includes", args.includes),
          quoteIncludes: itemsOf("quote_includes", args.quote_includes),
          defines: itemsOf("defines", args.defines),
          localDefines: itemsOf("local_defines", args.local_defines),
        }),
    ),
    new HostFunction(
      "create_linker_input",
      ["owner", "libraries?", "user_link_flags?", "additional_inputs?"],
      (args): LinkerInput => {
        if (!(args.owner instanceof Label)) throw new BuildError("invalid-argument", "'owner' must be a Label");
        return {
          owner: args.owner,
          libraries: itemsOf("libraries", args.libraries),
          user_link_flags: itemsOf("user_link_flags", args.user_link_flags),
          additional_inputs: itemsOf("additional_inputs", args.additional_inputs),
        };
      },
    ),
    new HostFunction("create_linking_context", ["linker_inputs"], ({ linker_inputs }) => {
      if (!(linker_inputs instanceof Depset))
        throw new BuildError("invalid-argument", "'linker_inputs' must be a depset");
      return { linker_inputs: Depset.merge("default", [], [linker_inputs]) };
    }),
  ),
};
