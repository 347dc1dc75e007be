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
  /** Files that options of the linker make it write, such as a map. */
  readonly additionalOutputs?: readonly Artifact[] | undefined;
}

/** Declares the link of a program or a shared library. */
export function link({
  actions,
  settings,
  output,
  kind,
  objects,
  libraries,
  additionalOutputs = [],
}: LinkRequest): void {
  const { toolchain, configuration } = settings;
  const words: (string | Artifact)[] = toolchainLinkFlags(settings, kind);
  const args = new Args().addAll(
    words.concat(
      objects,
      libraries ? [...libraries.libraryFlags, ...libraries.userFlags] : [],
      configuration.list("linkopt"),
      toolchain.linkLibraries,
    ),
  );
  actions.run({
    executable: toolchain.compiler_executable,
    arguments: ["-o", output.path, args.useParamFile("@%s")],
    inputs: libraries ? [...objects, ...libraries.inputs] : objects,
    outputs: [output, ...additionalOutputs],
    env: toolchain.environment,
    hostTools: toolchain.hostTools.link,
    mnemonic: "CppLink",
    progressMessage: `Linking ${output.rootRelativePath}`,
  });
}

/** The options that come before the objects. */
export function toolchainLinkFlags(settings: CcSettings, kind: LinkRequest["kind"]): string[] {
  const { toolchain, configuration, features } = settings;
  const flags = kind === "shared" ? ["-shared"] : [];
  if (features.get("default_link_flags") !== false) flags.push(...toolchain.linkFlags);
  if (kind === "executable" && features.get("fully_static_link")) flags.push("-static");
  if (features.get("static_libgcc")) flags.push("-static-libgcc");
  if (features.get("treat_warnings_as_errors")) flags.push("-Wl,--fatal-warnings");
  if (configuration.bool("collect_code_coverage")) flags.push("--coverage");
  return features.size === 0 ? flags : flags.concat(sanitizerFlags(settings));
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
  /** Make no archives. */
  readonly sharedOnly?: boolean | undefined;
}

/** Declares the archives and the shared library of a target's own objects, if any. Only those that are used get built. */
export function packageLibrary(request: LibraryRequest): LibraryToLink | undefined {
  const { actions, settings, name, objects, picObjects, alwayslink, staticOnly, sharedOnly } = request;
  if (objects.length + picObjects.length === 0) return undefined;
  const extension = alwayslink ? "lo" : "a";
  const archiveOf = (members: readonly Artifact[], suffix: string): Artifact | null =>
    members.length === 0 || sharedOnly
      ? null
      : archive(actions, settings, actions.declareFile(libraryFileName(name, suffix)), members);
  const canShare = !staticOnly && picObjects.length > 0 && settings.features.get("supports_dynamic_linker") !== false;
  const shared = canShare ? actions.declareFile(libraryFileName(name, "so")) : undefined;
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
