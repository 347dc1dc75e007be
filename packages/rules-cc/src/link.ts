import { type ActionFactory, Args, type Artifact } from "@buildgraph/core";
import { type LibraryToLink, libraryToLink } from "./cc-info.ts";
import { archive, libraryFileName, sharedForms } from "./library-files.ts";
import type { LinkLine } from "./link-line.ts";
import { type CcSettings, sanitizerFlags } from "./toolchain/info.ts";

/** The argument of `link`. */
export interface LinkRequest {
  readonly actions: ActionFactory;
  readonly settings: CcSettings;
  readonly output: Artifact;
  readonly kind: "executable" | "shared";
  readonly objects: readonly Artifact[];
  readonly libraries?: LinkLine | undefined;
}

/** Declares the link of a program or a shared library. */
export function link({ actions, settings, output, kind, objects, libraries }: LinkRequest): void {
  const { toolchain, configuration } = settings;
  const words = [
    ...(kind === "shared" ? ["-shared"] : []),
    ...toolchainLinkFlags(settings, kind),
    ...objects.map(({ path }) => path),
    ...(libraries?.libraryFlags ?? []),
    ...(libraries?.userFlags ?? []),
    ...configuration.list("linkopt"),
    ...toolchain.linkLibraries,
  ];
  actions.run({
    executable: toolchain.compiler_executable,
    arguments: ["-o", output.path, new Args().addAll(words).useParamFile("@%s")],
    inputs: libraries ? [...objects, ...libraries.inputs] : objects,
    outputs: [output],
    env: toolchain.environment,
    hostTools: toolchain.hostTools.link,
    mnemonic: "CppLink",
    progressMessage: `Linking ${output.rootRelativePath}`,
  });
}

/** The options that come before the objects. */
export function toolchainLinkFlags(settings: CcSettings, kind: LinkRequest["kind"]): string[] {
  const { toolchain, configuration, features } = settings;
  return [
    ...(features.get("default_link_flags") === false ? [] : toolchain.linkFlags),
    ...(kind === "executable" && features.get("fully_static_link") ? ["-static"] : []),
    ...(features.get("static_libgcc") ? ["-static-libgcc"] : []),
    ...(configuration.bool("collect_code_coverage") ? ["--coverage"] : []),
    ...sanitizerFlags(settings),
  ];
}

/** The argument of `packageLibrary`. */
export interface LibraryRequest {
  readonly actions: ActionFactory;
  readonly settings: CcSettings;
  readonly name: string;
  /** Empty when only position-independent code is compiled. */
  readonly objects: readonly Artifact[];
  readonly picObjects: readonly Artifact[];
  readonly alwayslink: boolean;
  /** Make no shared library. */
  readonly staticOnly: boolean;
}

/** Declares the archives and the shared library of one target's own objects. Only those that are used get built. */
export function packageLibrary({
  actions,
  settings,
  name,
  objects,
  picObjects,
  alwayslink,
  staticOnly,
}: LibraryRequest): LibraryToLink {
  const extension = alwayslink ? "lo" : "a";
  const archiveOf = (members: readonly Artifact[], suffix: string): Artifact | null =>
    members.length === 0
      ? null
      : archive(actions, settings, actions.declareFile(libraryFileName(name, suffix)), members);
  const shared = staticOnly || picObjects.length === 0 ? undefined : actions.declareFile(libraryFileName(name, "so"));
  if (shared) link({ actions, settings, output: shared, kind: "shared", objects: picObjects });
  return libraryToLink({
    static_library: archiveOf(objects, extension),
    pic_static_library: archiveOf(picObjects, objects.length > 0 ? `pic.${extension}` : extension),
    dynamic_library: shared && sharedForms(actions, shared, false).dynamic_library,
    resolved_symlink_dynamic_library: shared,
    objects,
    pic_objects: picObjects,
    alwayslink,
  });
}
