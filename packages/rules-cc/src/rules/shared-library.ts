import {
  attr,
  type ConfiguredTarget,
  DefaultInfo,
  type Depset,
  defineProvider,
  defineRule,
  depset,
  type Label,
  OutputGroupInfo,
  type Provider,
  Runfiles,
} from "@buildgraph/core";
import { CcInfo, type LinkerInput, libraryToLink, linkingContext } from "../cc-info.ts";
import { hasArchive, libraryFileName, sharedForms } from "../library-files.ts";
import { link } from "../link.ts";
import { linkLineOf } from "../link-line.ts";
import { CC_TOOLCHAIN_TYPE, ccSettingsOf } from "../toolchain/info.ts";
import { optionsOf } from "./attributes.ts";
import { linkerInputsOf } from "./sources.ts";

export interface SharedLibrary {
  /** The library itself. */
  readonly linker_input: LinkerInput;
  /** It and the shared libraries that it needs. */
  readonly linker_inputs: Depset<LinkerInput>;
  /** The targets whose code is in any of those. */
  readonly link_once_static_libs: Depset<Label>;
}

/** What a `cc_shared_library` offers to `dynamic_deps`. Its fields are not Bazel's. */
export const CcSharedLibraryInfo: Provider<SharedLibrary, SharedLibrary> = defineProvider("CcSharedLibraryInfo", {
  madeBy: "the rule cc_shared_library",
});

/** Replaces the libraries whose code is in `dynamic_deps` with the shared libraries that hold it. */
export function withDynamicDeps(
  inputs: readonly LinkerInput[],
  dynamicDeps: readonly ConfiguredTarget[],
): readonly LinkerInput[] {
  if (dynamicDeps.length === 0) return inputs;
  const infos = dynamicDeps.map((target) => target.require(CcSharedLibraryInfo));
  const held = new Set(infos.flatMap((info) => info.link_once_static_libs.toArray()));
  const remaining = inputs.map((input) =>
    held.has(input.owner) ? { ...input, libraries: input.libraries.filter((library) => !hasArchive(library)) } : input,
  );
  return [...remaining, ...linkingContext([], infos).linker_inputs.toArray()];
}

/** The targets to link whole. One without code of its own stands for its dependencies. */
function exportedBy(roots: readonly ConfiguredTarget[], inputs: readonly LinkerInput[]): Set<Label> {
  const withCode = new Set(inputs.filter(({ libraries }) => libraries.length > 0).map(({ owner }) => owner));
  const targets = new Set(roots);
  for (const { label, dependencies } of targets) {
    if (!withCode.has(label)) for (const below of dependencies) if (below.has(CcInfo)) targets.add(below);
  }
  return new Set(Array.from(targets, ({ label }) => label));
}

/** `cc_shared_library`: one shared library that holds its `deps` whole, and as much of theirs as those need. */
export const ccSharedLibrary = defineRule({
  name: "cc_shared_library",
  attrs: {
    deps: attr.labelList({ providers: [CcInfo] }),
    roots: attr.labelList({ providers: [CcInfo] }),
    dynamic_deps: attr.labelList({ providers: [CcSharedLibraryInfo] }),
    shared_lib_name: attr.string(),
    user_link_flags: attr.stringList(),
    additional_linker_inputs: attr.labelList({ allowFiles: true }),
    // These feed checks of Bazel's, or matter only on other systems.
    exports_filter: attr.stringList(),
    static_deps: attr.stringList(),
    win_def_file: attr.labelName(),
  },
  toolchains: [CC_TOOLCHAIN_TYPE],
  implementation(ctx) {
    const { actions, label, workspaceName, attr: given } = ctx;
    const roots = [...given.deps, ...given.roots];
    const all = linkerInputsOf(roots);
    const exported = exportedBy(roots, all);
    const whole = all.map((input) =>
      exported.has(input.owner)
        ? { ...input, libraries: input.libraries.map((library) => ({ ...library, alwayslink: true })) }
        : input,
    );

    const output = actions.declareFile(given.shared_lib_name || libraryFileName(label.name, "so"));
    const flags = [
      "-Xlinker",
      "-soname",
      "-Xlinker",
      output.basename,
      ...optionsOf(ctx, "user_link_flags", given.user_link_flags),
    ];
    const own = {
      owner: label,
      libraries: [],
      user_link_flags: flags,
      additional_inputs: ctx.files("additional_linker_inputs"),
    };
    const libraries = linkLineOf([own, ...withDynamicDeps(whole, given.dynamic_deps)], {
      output,
      workspaceName,
      preferShared: false,
      pic: true,
    });
    link({ actions, settings: ccSettingsOf(ctx), output, kind: "shared", objects: [], libraries });

    const below = given.dynamic_deps.map((target) => target.require(CcSharedLibraryInfo));
    const linker_input = {
      owner: label,
      libraries: [libraryToLink(sharedForms(actions, output, true))],
      user_link_flags: [],
      additional_inputs: [],
    };
    const runfiles = [
      Runfiles.of([output, ...libraries.runtimeLibraries]),
      ...[...roots, ...given.dynamic_deps].map((target) => target.runfiles),
    ];
    return [
      DefaultInfo.create({ files: depset([output]), runfiles: Runfiles.merge(runfiles) }),
      OutputGroupInfo.create({ main_shared_library_output: [output] }),
      CcSharedLibraryInfo.create({
        linker_input,
        ...linkingContext([linker_input], below),
        link_once_static_libs: depset(
          all.map(({ owner }) => owner),
          { transitive: below.map((info) => info.link_once_static_libs) },
        ),
      }),
    ];
  },
});
