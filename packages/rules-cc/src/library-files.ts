import { type ActionFactory, Args, type Artifact, sha256 } from "@buildgraph/core";
import { type LibraryToLink, libraryToLink } from "./cc-info.ts";
import { kindOf } from "./source-kind.ts";
import type { CcSettings } from "./toolchain/info.ts";

/** Shared libraries are linked from here, so that one run path finds most of them. */
export const SOLIB = "_solib";

/** `dir/libname.extension`, for a target called `dir/name`. */
export function libraryFileName(name: string, extension: string): string {
  const slash = name.lastIndexOf("/") + 1;
  return `${name.slice(0, slash)}lib${name.slice(slash)}.${extension}`;
}

/** Declares a static library of these objects. */
export function archive(
  actions: ActionFactory,
  { toolchain }: CcSettings,
  output: Artifact,
  objects: readonly Artifact[],
): Artifact {
  actions.run({
    executable: toolchain.ar_executable,
    // Quick append keeps members that share a name; D leaves out times and owners.
    arguments: ["qcsD", output.path, new Args().addAll(objects).useParamFile("@%s")],
    inputs: objects,
    outputs: [output],
    env: toolchain.environment,
    hostTools: toolchain.hostTools.archive,
    mnemonic: "CppArchive",
    progressMessage: `Linking ${output.rootRelativePath}`,
  });
  return output;
}

/**
 * The forms of a shared library. One that may carry its own name as a `soname` keeps that name, or takes the one
 * given, in a directory of its own; the others share a directory, under names that cannot clash.
 */
export function sharedForms(
  actions: ActionFactory,
  library: Artifact,
  keepsName: boolean | string,
): Partial<LibraryToLink> {
  const { label } = actions.owner;
  const path = keepsName
    ? `${flatten(`${label.packageId.execPath}:${label.name}`)}/${keepsName === true ? library.basename : keepsName}`
    : `lib${flatten(library.rootRelativePath)}`;
  const link = actions.declareFile(`${SOLIB}/${path}`, { atRoot: true });
  actions.symlink(link, library);
  return { dynamic_library: link, resolved_symlink_dynamic_library: library };
}

/** Libraries that exist already. A static and a shared one of the same name are two forms of one library. */
export function precompiledLibraries(
  actions: ActionFactory,
  files: readonly Artifact[],
  alwayslink: boolean,
): LibraryToLink[] {
  if (files.length === 0) return [];
  const byName = new Map<string, Partial<LibraryToLink>>();
  for (const file of files) {
    const name = file.rootRelativePath.replace(/(\.pic)?\.(a|lo|so|dylib)$/, "");
    const forms =
      kindOf(file) === "shared"
        ? sharedForms(actions, file, true)
        : {
            [/\.pic\.\w+$/.test(file.path) ? "pic_static_library" : "static_library"]: file,
            alwayslink: alwayslink || file.extension === "lo",
          };
    byName.set(name, { ...byName.get(name), ...forms });
  }
  return [...byName.values()].map(libraryToLink);
}

/** Whether a library can be linked statically. */
export function hasArchive(library: LibraryToLink): boolean {
  return library.static_library !== null || library.pic_static_library !== null;
}

/** File systems allow 255 bytes. */
const LONGEST_NAME = 200;
const ESCAPES: Readonly<Record<string, string>> = { _: "_U", "/": "_S", ":": "_C" };

/** One file name for a path, and another for every other path. Commas and dollars would confuse the linker. */
function flatten(path: string): string {
  const name = /^[A-Za-z0-9./+-]*$/.test(path)
    ? path.replaceAll("/", "_S")
    : path.replace(
        /[^A-Za-z0-9.+-]/g,
        (character) => ESCAPES[character] ?? `_${character.charCodeAt(0).toString(16)}_`,
      );
  return name.length > LONGEST_NAME ? sha256(name).slice(0, 16) + name.slice(-LONGEST_NAME) : name;
}
