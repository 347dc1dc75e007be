import { type Artifact, Depset, type HostFunction } from "@buildgraph/core";
import {
  CcInfo,
  compilationContext,
  type LinkerInput,
  libraryToLink,
  linkingContext,
  mergeCcInfos,
} from "../cc-info.ts";
import { sharedForms } from "../library-files.ts";
import { kindOf } from "../source-kind.ts";
import {
  ACTIONS,
  type Arguments,
  BOOL,
  COMPILATION_CONTEXT,
  define,
  FILE,
  instanceOf,
  type Kind,
  LABEL,
  LIBRARY,
  LINKER_INPUT,
  LINKING_CONTEXT,
  TEXT,
} from "./arguments.ts";

/** The functions of `cc_common` that make and merge the parts of `CcInfo`. */
export const CONTEXT_FUNCTIONS: readonly HostFunction[] = [
  define("merge_cc_infos", "direct_cc_infos? cc_infos?", (args) =>
    mergeCcInfos(args.list("cc_infos", instanceOf(CcInfo)), args.list("direct_cc_infos", instanceOf(CcInfo))),
  ),
  define("merge_compilation_contexts", "compilation_contexts?", (args) =>
    compilationContext({}, args.list("compilation_contexts", COMPILATION_CONTEXT)),
  ),
  define("merge_linking_contexts", "linking_contexts?", (args) =>
    linkingContext([], args.list("linking_contexts", LINKING_CONTEXT)),
  ),
  define(
    "create_compilation_context",
    `headers? system_includes? includes? quote_includes? framework_includes? defines? local_defines?
    direct_textual_headers? direct_public_headers? direct_private_headers?`,
    (args) => {
      args.refuse("framework_includes");
      return compilationContext({
        publicHeaders: [...args.list("headers", FILE), ...args.list("direct_public_headers", FILE)],
        privateHeaders: args.list("direct_private_headers", FILE),
        textualHeaders: args.list("direct_textual_headers", FILE),
        systemIncludes: args.list("system_includes", TEXT),
        includes: args.list("includes", TEXT),
        quoteIncludes: args.list("quote_includes", TEXT),
        defines: args.list("defines", TEXT),
        localDefines: args.list("local_defines", TEXT),
      });
    },
  ),
  define(
    "create_library_to_link",
    `actions feature_configuration? cc_toolchain? static_library? pic_static_library? dynamic_library?
    interface_library? pic_objects? objects? alwayslink? dynamic_library_symlink_path? interface_library_symlink_path?`,
    createLibrary,
  ),
  define("create_linker_input", "owner libraries? user_link_flags? additional_inputs? linkstamps?", createLinkerInput),
  define("create_linking_context", "linker_inputs", (args) => ({
    // Starlark may have chosen an order that would not merge with that of the rules.
    linker_inputs: Depset.merge("default", [], [args.set("linker_inputs", LINKER_INPUT)]),
  })),
];

function createLibrary(args: Arguments): unknown {
  const [plain, pic, shared, stub] = ["static", "pic_static", "dynamic", "interface"].map((form) =>
    args.optional(`${form}_library`, FILE),
  );
  if (!(plain ?? pic ?? shared ?? stub)) throw args.invalid("static_library", "or another form of library is needed");
  if (shared && kindOf(shared) !== "shared")
    throw args.invalid("dynamic_library", `must be a shared library, which '${shared.basename}' is not`);
  const link = (file: Artifact): ReturnType<typeof sharedForms> =>
    sharedForms(args.required("actions", ACTIONS), file, args.optional("dynamic_library_symlink_path", TEXT) || true);
  return libraryToLink({
    static_library: plain,
    pic_static_library: pic,
    interface_library: stub,
    ...(shared && link(shared)),
    objects: args.list("objects", FILE),
    pic_objects: args.list("pic_objects", FILE),
    alwayslink: args.optional("alwayslink", BOOL),
  });
}

/** A flag, or a list of flags that belong together. */
const FLAG_OR_GROUP: Kind<string | string[]> = {
  description: "a string or a list of strings",
  test: (value): value is string | string[] => TEXT.test(value) || (Array.isArray(value) && value.every(TEXT.test)),
};

function createLinkerInput(args: Arguments): LinkerInput {
  args.refuse("linkstamps");
  return {
    owner: args.required("owner", LABEL),
    libraries: args.list("libraries", LIBRARY),
    user_link_flags: args.list("user_link_flags", FLAG_OR_GROUP).flat(),
    additional_inputs: args.list("additional_inputs", FILE),
  };
}
