import {
  type Artifact,
  attr,
  type ConfiguredTarget,
  DefaultInfo,
  Depset,
  defineRule,
  depset,
  type Info,
  instrumentedFiles,
  OutputGroupInfo,
  type RuleContext,
  Runfiles,
  runfilesOfData,
} from "@buildgraph/core";
import {
  CcInfo,
  type CompilationContext,
  compilationContext,
  type LibraryToLink,
  type LinkingContext,
  linkingContext,
  type OwnCompilation,
} from "../cc-info.ts";
import { isAlwaysPic, supportsPic } from "../compile.ts";
import { hasArchive, precompiledLibraries } from "../library-files.ts";
import { packageLibrary } from "../link.ts";
import { CC_TOOLCHAIN_TYPE, ccSettingsOf } from "../toolchain/info.ts";
import { virtualIncludes } from "../virtual-includes.ts";
import { COMPILING_ATTRIBUTES, linkOptionsOf, refuseIfSet } from "./attributes.ts";
import { ccInfosOf, compileSources, ownCompilationOf, type Sources, sourcesOf } from "./sources.ts";

const ATTRIBUTES = {
  ...COMPILING_ATTRIBUTES,
  hdrs: attr.labelList({ allowFiles: true }),
  textual_hdrs: attr.labelList({ allowFiles: true }),
  implementation_deps: attr.labelList({ providers: [CcInfo] }),
  include_prefix: attr.string(),
  strip_include_prefix: attr.string(),
  alwayslink: attr.bool(),
  linkstatic: attr.bool(),
  linkstamp: attr.labelName(),
};

type Context = RuleContext<typeof ATTRIBUTES>;

/** `cc_library`: sources and headers for other C and C++ targets to use. */
export const ccLibrary = defineRule({
  name: "cc_library",
  attrs: ATTRIBUTES,
  toolchains: [CC_TOOLCHAIN_TYPE],
  provides: [CcInfo],
  implementation(ctx) {
    const { actions, label, attr: given } = ctx;
    const { deps, implementation_deps, alwayslink } = given;
    refuseIfSet("linkstamp", given.linkstamp);
    const settings = ccSettingsOf(ctx);
    const sources = sourcesOf(ctx);
    const allDeps = implementation_deps.length === 0 ? deps : deps.concat(implementation_deps);

    const own = ownCompilation(ctx, sources);
    const offered = contextOver(own, deps);
    const context = allDeps === deps ? offered : contextOver(own, allDeps);
    const onlyPic = isAlwaysPic(settings);
    const pic = onlyPic || supportsPic(settings) ? compileSources(ctx, settings, sources, context, true) : undefined;
    const plain = onlyPic ? undefined : compileSources(ctx, settings, sources, context, false);

    const built = packageLibrary({
      actions,
      settings,
      name: label.name,
      objects: plain?.objects ?? [],
      picObjects: pic?.objects ?? [],
      alwayslink,
      staticOnly: given.linkstatic,
    });
    const precompiled = precompiledLibraries(actions, sources.libraries, alwayslink);
    const libraries = built ? [built].concat(precompiled) : precompiled;
    const archives = archivesOf(built);
    const shared = built?.resolved_symlink_dynamic_library ? [built.resolved_symlink_dynamic_library] : [];
    const objects = (plain ?? pic)?.objects ?? [];
    const providers: Info[] = [
      DefaultInfo.create({ files: depset(archives.concat(shared)), runfiles: runfilesOf(ctx, allDeps, precompiled) }),
      CcInfo.create({ compilation_context: offered, linking_context: linkingOver(ctx, libraries, allDeps) }),
      OutputGroupInfo.create({
        archive: archives,
        dynamic_library: shared,
        compilation_outputs: objects,
        _hidden_top_level_INTERNAL_: allObjects(objects, allDeps),
      }),
    ];
    if (ctx.configuration.bool("collect_code_coverage")) {
      const files = [...sources.compiled, ...sources.headers, ...ctx.files("hdrs")];
      providers.push(
        instrumentedFiles(ctx, { sources: files, metadata: [...(pic?.notes ?? []), ...(plain?.notes ?? [])] }),
      );
    }
    return providers;
  },
});

function ownCompilation(ctx: Context, sources: Sources): OwnCompilation {
  const { strip_include_prefix: strip, include_prefix: prefix } = ctx.attr;
  const { headers, includes } = virtualIncludes(ctx.actions, ctx.label.name, ctx.files("hdrs"), strip, prefix);
  return ownCompilationOf(ctx, sources, {
    publicHeaders: headers,
    textualHeaders: ctx.files("textual_hdrs"),
    includes,
  });
}

function contextOver(own: OwnCompilation, deps: readonly ConfiguredTarget[]): CompilationContext {
  const below: CompilationContext[] = [];
  for (const info of ccInfosOf(deps)) below.push(info.compilation_context);
  return compilationContext(own, below);
}

function linkingOver(
  ctx: Context,
  libraries: readonly LibraryToLink[],
  deps: readonly ConfiguredTarget[],
): LinkingContext {
  const { flags, inputs } = linkOptionsOf(ctx);
  const input = { owner: ctx.label, libraries, user_link_flags: flags, additional_inputs: inputs };
  const below: LinkingContext[] = [];
  for (const info of ccInfosOf(deps)) below.push(info.linking_context);
  return linkingContext(libraries.length + flags.length + inputs.length > 0 ? [input] : [], below);
}

function archivesOf(library: LibraryToLink | undefined): Artifact[] {
  const archives = library?.static_library ? [library.static_library] : [];
  return library?.pic_static_library ? archives.concat([library.pic_static_library]) : archives;
}

function runfilesOf(ctx: Context, deps: readonly ConfiguredTarget[], precompiled: readonly LibraryToLink[]): Runfiles {
  const parts = [runfilesOfData(ctx.attr.data)];
  for (const { runfiles } of ctx.attr.srcs) parts.push(runfiles);
  for (const { runfiles } of deps) parts.push(runfiles);
  // However a dependant links, it needs the libraries that come only in shared form when it runs.
  if (precompiled.length > 0) {
    parts.push(Runfiles.of(precompiled.flatMap((each) => (hasArchive(each) ? [] : (each.dynamic_library ?? [])))));
  }
  return Runfiles.merge(parts);
}

/** Building a library shows that its dependencies compile too. */
function allObjects(own: readonly Artifact[], deps: readonly ConfiguredTarget[]): Depset<Artifact> {
  const below: Depset<Artifact>[] = [];
  for (const target of deps) below.push(target.get(OutputGroupInfo)?._hidden_top_level_INTERNAL_ ?? Depset.empty);
  return Depset.merge("default", own, below);
}
