import {
  Artifact,
  attr,
  DefaultInfo,
  Depset,
  defineRule,
  depset,
  instrumentedFiles,
  OutputGroupInfo,
  Runfiles,
  runfilesOfData,
} from "@buildgraph/core";
import { CcInfo, compilationContext, linkingContext } from "../cc-info.ts";
import { isAlwaysPic, supportsPic } from "../compile.ts";
import { hasArchive, precompiledLibraries } from "../library-files.ts";
import { packageLibrary } from "../link.ts";
import { CC_TOOLCHAIN_TYPE, ccSettingsOf } from "../toolchain/info.ts";
import { virtualIncludes } from "../virtual-includes.ts";
import { COMPILING_ATTRIBUTES, linkOptionsOf, refuseIfSet } from "./attributes.ts";
import { ccInfosOf, compileSources, ownCompilationOf, sourcesOf } from "./sources.ts";

/** `cc_library`: sources and headers for other C and C++ targets to use. */
export const ccLibrary = defineRule({
  name: "cc_library",
  attrs: {
    ...COMPILING_ATTRIBUTES,
    hdrs: attr.labelList({ allowFiles: true }),
    textual_hdrs: attr.labelList({ allowFiles: true }),
    implementation_deps: attr.labelList({ providers: [CcInfo] }),
    include_prefix: attr.string(),
    strip_include_prefix: attr.string(),
    alwayslink: attr.bool(),
    linkstatic: attr.bool(),
    linkstamp: attr.labelName(),
  },
  toolchains: [CC_TOOLCHAIN_TYPE],
  provides: [CcInfo],
  implementation(ctx) {
    const { actions, label, attr: given } = ctx;
    refuseIfSet("linkstamp", given.linkstamp);
    const settings = ccSettingsOf(ctx);
    const sources = sourcesOf(ctx);
    const deps = ccInfosOf(given.deps);
    const allTargets =
      given.implementation_deps.length === 0 ? given.deps : [...given.deps, ...given.implementation_deps];
    const all = allTargets === given.deps ? deps : ccInfosOf(allTargets);

    const hdrs = ctx.files("hdrs");
    const { headers, includes } = virtualIncludes(
      actions,
      label.name,
      hdrs,
      given.strip_include_prefix,
      given.include_prefix,
    );
    const own = ownCompilationOf(ctx, sources, {
      publicHeaders: headers,
      textualHeaders: ctx.files("textual_hdrs"),
      includes,
    });
    const offered = compilationContext(
      own,
      deps.map((info) => info.compilation_context),
    );
    const context =
      all === deps
        ? offered
        : compilationContext(
            own,
            all.map((info) => info.compilation_context),
          );
    const onlyPic = isAlwaysPic(settings);
    const pic = onlyPic || supportsPic(settings) ? compileSources(ctx, settings, sources, context, true) : undefined;
    const plain = onlyPic ? undefined : compileSources(ctx, settings, sources, context, false);

    const { alwayslink, linkstatic } = given;
    const built = packageLibrary({
      actions,
      settings,
      name: label.name,
      objects: plain?.objects ?? [],
      picObjects: pic?.objects ?? [],
      alwayslink,
      staticOnly: linkstatic,
    });
    const libraries = [...(built ? [built] : []), ...precompiledLibraries(actions, sources.libraries, alwayslink)];
    const { flags, inputs } = linkOptionsOf(ctx);
    const input = { owner: label, libraries, user_link_flags: flags, additional_inputs: inputs };
    const linking = linkingContext(
      libraries.length + flags.length + inputs.length > 0 ? [input] : [],
      all.map((info) => info.linking_context),
    );

    const archives = [built?.static_library, built?.pic_static_library].filter((file) => file instanceof Artifact);
    const shared = built?.resolved_symlink_dynamic_library ? [built.resolved_symlink_dynamic_library] : [];
    const objects = (plain ?? pic)?.objects ?? [];
    const below = [...given.srcs, ...allTargets].map(({ runfiles }) => runfiles);
    // However a dependant links, it needs the libraries that come only in shared form when it runs.
    if (sources.libraries.length > 0)
      below.push(Runfiles.of(libraries.flatMap((each) => (hasArchive(each) ? [] : (each.dynamic_library ?? [])))));
    const providers = [
      DefaultInfo.create({
        files: depset([...archives, ...shared]),
        runfiles: Runfiles.merge([runfilesOfData(given.data), ...below]),
      }),
      CcInfo.create({ compilation_context: offered, linking_context: linking }),
      OutputGroupInfo.create({
        archive: archives,
        dynamic_library: shared,
        compilation_outputs: objects,
        // Building a library shows that its dependencies compile too.
        _hidden_top_level_INTERNAL_: depset(objects, {
          transitive: allTargets.map(
            (target) => target.get(OutputGroupInfo)?._hidden_top_level_INTERNAL_ ?? Depset.empty,
          ),
        }),
      }),
    ];
    if (!ctx.configuration.bool("collect_code_coverage")) return providers;
    const metadata = [pic, plain].flatMap((compiled) => compiled?.notes ?? []);
    return [
      ...providers,
      instrumentedFiles(ctx, { sources: [...sources.compiled, ...sources.headers, ...hdrs], metadata }),
    ];
  },
});
