import { type ActionFactory, type Artifact, defineProvider, type HostFunction, type Provider } from "@buildgraph/core";
import { compilationContext, type LibraryToLink, libraryToLink, linkingContext } from "../cc-info.ts";
import { compile, isAlwaysPic, supportsPic } from "../compile.ts";
import { libraryFileName, sharedForms } from "../library-files.ts";
import { link, packageLibrary } from "../link.ts";
import { linkLineOf } from "../link-line.ts";
import { quoteIncludesOf } from "../rules/sources.ts";
import { isCompiled, kindOf } from "../source-kind.ts";
import { virtualIncludes } from "../virtual-includes.ts";
import {
  ACTIONS,
  type Arguments,
  BOOL,
  COMPILATION_CONTEXT,
  define,
  FILE,
  instanceOf,
  LINKING_CONTEXT,
  TEXT,
} from "./arguments.ts";
import { type Features, featuresOf } from "./features.ts";

interface Objects {
  readonly objects: readonly Artifact[];
  readonly pic_objects: readonly Artifact[];
}

const CompilationOutputs: Provider<Objects, Objects> = defineProvider("CcCompilationOutputs");
const OUTPUTS = instanceOf(CompilationOutputs);

interface LinkingOutputs {
  readonly executable: Artifact | null;
  readonly library_to_link: LibraryToLink | null;
}

const COMMON = "actions feature_configuration cc_toolchain name language? grep_includes? variables_extension?";

/** The functions of `cc_common` that declare actions. */
export const BUILDING_FUNCTIONS: readonly HostFunction[] = [
  define(
    "compile",
    `${COMMON} srcs? public_hdrs? private_hdrs? textual_hdrs? includes? quote_includes? system_includes?
    framework_includes? defines? local_defines? include_prefix? strip_include_prefix? user_compile_flags? conly_flags?
    cxx_flags? compilation_contexts? implementation_compilation_contexts? disallow_pic_outputs? disallow_nopic_outputs?
    additional_inputs? module_interfaces?`,
    compileSources,
  ),
  define(
    "link",
    `${COMMON} compilation_outputs? user_link_flags? linking_contexts? output_type? link_deps_statically? stamp?
    additional_inputs? additional_outputs? main_output?`,
    linkObjects,
  ),
  define(
    "create_linking_context_from_compilation_outputs",
    `${COMMON} compilation_outputs user_link_flags? linking_contexts? alwayslink? additional_inputs?
    disallow_static_libraries? disallow_dynamic_library? stamp?`,
    packageObjects,
  ),
  define("create_compilation_outputs", "objects? pic_objects?", (args) =>
    CompilationOutputs.create({ objects: args.list("objects", FILE), pic_objects: args.list("pic_objects", FILE) }),
  ),
  define("merge_compilation_outputs", "compilation_outputs?", (args) => {
    const all = args.list("compilation_outputs", OUTPUTS);
    const merged = (field: keyof Objects): Artifact[] => [...new Set(all.flatMap((outputs) => outputs[field]))];
    return CompilationOutputs.create({ objects: merged("objects"), pic_objects: merged("pic_objects") });
  }),
];

function commonOf(args: Arguments): { actions: ActionFactory; settings: Features; name: string } {
  args.choice("language", "c++", "cpp");
  args.refuse("variables_extension");
  return { actions: args.required("actions", ACTIONS), settings: featuresOf(args), name: args.required("name", TEXT) };
}

function compileSources(args: Arguments): unknown {
  args.refuse("framework_includes", "module_interfaces");
  const { actions, settings, name } = commonOf(args);
  const srcs = [...new Set(args.list("srcs", FILE))];
  const stray = srcs.find((file) => !isCompiled(file) && kindOf(file) !== "header");
  if (stray) throw args.invalid("srcs", `has '${stray.shortPath}', which is no C, C++ or assembly source`);
  const { headers, includes } = virtualIncludes(
    actions,
    name,
    args.list("public_hdrs", FILE),
    args.optional("strip_include_prefix", TEXT) ?? "",
    args.optional("include_prefix", TEXT) ?? "",
  );
  const own = {
    publicHeaders: headers,
    privateHeaders: [...args.list("private_hdrs", FILE), ...srcs.filter((file) => kindOf(file) === "header")],
    textualHeaders: args.list("textual_hdrs", FILE),
    defines: args.list("defines", TEXT),
    localDefines: args.list("local_defines", TEXT),
    includes: [...includes, ...args.list("includes", TEXT)],
    quoteIncludes: [
      ...quoteIncludesOf(actions.owner.label, settings.configuration),
      ...args.list("quote_includes", TEXT),
    ],
    systemIncludes: args.list("system_includes", TEXT),
  };
  const below = args.list("compilation_contexts", COMPILATION_CONTEXT);
  const request = {
    actions,
    settings,
    name,
    sources: srcs.filter(isCompiled),
    context: compilationContext(own, [
      ...below,
      ...args.list("implementation_compilation_contexts", COMPILATION_CONTEXT),
    ]),
    copts: args.list("user_compile_flags", TEXT),
    conlyopts: args.list("conly_flags", TEXT),
    cxxopts: args.list("cxx_flags", TEXT),
    additionalInputs: args.list("additional_inputs", FILE),
    instrument: settings.instrument,
  };
  const [noPic, onlyPic] = ["pic", "nopic"].map((form) => args.optional(`disallow_${form}_outputs`, BOOL));
  if (noPic && onlyPic)
    throw args.invalid("disallow_pic_outputs", "and 'disallow_nopic_outputs' leave nothing to make");
  const wantsPic = onlyPic || (!noPic && (supportsPic(settings) || isAlwaysPic(settings)));
  const wantsPlain = noPic || (!onlyPic && !isAlwaysPic(settings));
  return [
    compilationContext(own, below),
    CompilationOutputs.create({
      objects: wantsPlain ? compile({ ...request, pic: false }).objects : [],
      pic_objects: wantsPic ? compile({ ...request, pic: true }).objects : [],
    }),
  ];
}

function linkObjects(args: Arguments): LinkingOutputs {
  const { actions, settings, name } = commonOf(args);
  const isShared = args.choice("output_type", "executable", "dynamic_library") === "dynamic_library";
  const output =
    args.optional("main_output", FILE) ?? actions.declareFile(isShared ? libraryFileName(name, "so") : name);
  const pic = isShared || isAlwaysPic(settings);
  const { objects = [], pic_objects = [] } = args.optional("compilation_outputs", OUTPUTS) ?? {};
  const own = {
    owner: actions.owner.label,
    libraries: [],
    user_link_flags: args.list("user_link_flags", TEXT),
    additional_inputs: args.list("additional_inputs", FILE),
  };
  const inputs = linkingContext([own], args.list("linking_contexts", LINKING_CONTEXT)).linker_inputs.toArray();
  const preferShared = args.optional("link_deps_statically", BOOL) === false;
  link({
    actions,
    settings,
    output,
    kind: isShared ? "shared" : "executable",
    objects: (pic ? pic_objects.length > 0 : objects.length === 0) ? pic_objects : objects,
    libraries: linkLineOf(inputs, { output, workspaceName: settings.workspaceName, preferShared, pic }),
    additionalOutputs: args.list("additional_outputs", FILE),
  });
  return {
    executable: isShared ? null : output,
    library_to_link: isShared ? libraryToLink(sharedForms(actions, output, true)) : null,
  };
}

function packageObjects(args: Arguments): unknown {
  const common = commonOf(args);
  const { objects, pic_objects } = args.required("compilation_outputs", OUTPUTS);
  const library = packageLibrary({
    ...common,
    objects,
    picObjects: pic_objects,
    alwayslink: args.optional("alwayslink", BOOL) ?? false,
    staticOnly: args.optional("disallow_dynamic_library", BOOL) ?? false,
    sharedOnly: args.optional("disallow_static_libraries", BOOL),
  });
  const own = {
    owner: common.actions.owner.label,
    libraries: library ? [library] : [],
    user_link_flags: args.list("user_link_flags", TEXT),
    additional_inputs: args.list("additional_inputs", FILE),
  };
  const outputs: LinkingOutputs = { executable: null, library_to_link: library ?? null };
  return [linkingContext([own], args.list("linking_contexts", LINKING_CONTEXT)), outputs];
}
