import {
  type Artifact,
  BuildError,
  Depset,
  defineProvider,
  depset,
  type Info,
  type Label,
  type Provider,
} from "@buildgraph/core";
import { isCompilationContext, isLinkingContext } from "./shapes.ts";

/** What it takes to compile against a library. Fields have Bazel's names, since Starlark reads them. */
export interface CompilationContext {
  /** Every header that may be included, directly or not. */
  readonly headers: Depset<Artifact>;
  readonly defines: Depset<string>;
  /** Defines of the library's own sources, which do not pass to its users. */
  readonly local_defines: Depset<string>;
  /** Directories for `-I`. */
  readonly includes: Depset<string>;
  /** Directories for `-iquote`. */
  readonly quote_includes: Depset<string>;
  /** Directories for `-isystem`. */
  readonly system_includes: Depset<string>;
  readonly framework_includes: Depset<string>;
  readonly external_includes: Depset<string>;
  readonly validation_artifacts: Depset<Artifact>;
  readonly direct_headers: readonly Artifact[];
  readonly direct_public_headers: readonly Artifact[];
  readonly direct_private_headers: readonly Artifact[];
  readonly direct_textual_headers: readonly Artifact[];
}

/** One library, in whichever forms exist. */
export interface LibraryToLink {
  readonly static_library: Artifact | null;
  readonly pic_static_library: Artifact | null;
  /** The link by which programs find the shared library when they run. */
  readonly dynamic_library: Artifact | null;
  readonly resolved_symlink_dynamic_library: Artifact | null;
  readonly interface_library: Artifact | null;
  readonly resolved_symlink_interface_library: Artifact | null;
  readonly objects: readonly Artifact[];
  readonly pic_objects: readonly Artifact[];
  /** Every object is linked, even those that nothing refers to. */
  readonly alwayslink: boolean;
}

/** What one target adds to a link. */
export interface LinkerInput {
  readonly owner: Label;
  readonly libraries: readonly LibraryToLink[];
  readonly user_link_flags: readonly string[];
  readonly additional_inputs: readonly Artifact[];
}

/** What it takes to link against a library. Each input comes before those that it needs. */
export interface LinkingContext {
  readonly linker_inputs: Depset<LinkerInput>;
}

/** The fields of `CcInfo`. */
export interface CcInfoFields {
  readonly compilation_context: CompilationContext;
  readonly linking_context: LinkingContext;
}

const NONE: readonly never[] = [];

/** What a C or C++ library offers to those that depend on it. */
export const CcInfo: Provider<CcInfoFields, Partial<CcInfoFields>> = defineProvider("CcInfo", {
  fields: ["compilation_context", "linking_context"],
  init(given) {
    const compilation_context = given.compilation_context ?? compilationContext({});
    const linking_context = given.linking_context ?? linkingContext([]);
    if (!isCompilationContext(compilation_context)) throw notAContext("compilation");
    if (!isLinkingContext(linking_context)) throw notAContext("linking");
    return { compilation_context, linking_context };
  },
});

function notAContext(kind: string): BuildError {
  return new BuildError("invalid-provider", `'${kind}_context' of CcInfo must be a ${kind} context`, {
    hint: `make one with cc_common.create_${kind}_context`,
  });
}

/** What a target adds to the compilation contexts of its dependencies. */
export interface OwnCompilation {
  readonly publicHeaders?: readonly Artifact[] | undefined;
  readonly privateHeaders?: readonly Artifact[] | undefined;
  readonly textualHeaders?: readonly Artifact[] | undefined;
  readonly defines?: readonly string[] | undefined;
  readonly localDefines?: readonly string[] | undefined;
  readonly includes?: readonly string[] | undefined;
  readonly quoteIncludes?: readonly string[] | undefined;
  readonly systemIncludes?: readonly string[] | undefined;
}

/** A compilation context with a target's own directories before those of its dependencies. */
export function compilationContext(
  own: OwnCompilation,
  below: readonly CompilationContext[] = NONE,
): CompilationContext {
  const { publicHeaders = NONE, privateHeaders = NONE, textualHeaders = NONE } = own;
  const direct = privateHeaders.length === 0 ? publicHeaders : [...publicHeaders, ...privateHeaders];
  const headers: Depset<Artifact>[] = [];
  for (const context of below) headers.push(context.headers);
  return {
    headers: Depset.merge("default", textualHeaders.length === 0 ? direct : direct.concat(textualHeaders), headers),
    defines: union(own.defines, below, "defines"),
    local_defines: depset(own.localDefines),
    includes: union(own.includes, below, "includes"),
    quote_includes: union(own.quoteIncludes, below, "quote_includes"),
    system_includes: union(own.systemIncludes, below, "system_includes"),
    framework_includes: Depset.empty,
    external_includes: Depset.empty,
    validation_artifacts: Depset.empty,
    direct_headers: direct,
    direct_public_headers: publicHeaders,
    direct_private_headers: privateHeaders,
    direct_textual_headers: textualHeaders,
  };
}

/** Most libraries add the same few directories, and reusing a set that has them keeps command lines cheap to expand. */
function union(
  own: readonly string[] | undefined,
  below: readonly CompilationContext[],
  field: "defines" | `${"" | "quote_" | "system_"}includes`,
): Depset<string> {
  const direct = own ?? NONE;
  const transitive: Depset<string>[] = [];
  for (const { [field]: set } of below) if (!set.isEmpty && set !== transitive.at(-1)) transitive.push(set);
  const first = transitive[0] ?? Depset.empty;
  if (transitive.length < 2 && direct.every((word, index) => first.direct[index] === word)) return first;
  const isPreorder =
    field !== "defines" && transitive.every(({ order }) => order === "preorder" || order === "default");
  return Depset.merge(isPreorder ? "preorder" : "default", direct, transitive);
}

/** A linking context with a target's own inputs before those of its dependencies. */
export function linkingContext(own: readonly LinkerInput[], below: readonly LinkingContext[] = NONE): LinkingContext {
  const transitive: Depset<LinkerInput>[] = [];
  for (const context of below) transitive.push(context.linker_inputs);
  return { linker_inputs: Depset.merge("topological", own, transitive) };
}

/** A library with the given forms, and no others. */
export function libraryToLink(
  forms: { readonly [Form in keyof LibraryToLink]?: LibraryToLink[Form] | undefined },
): LibraryToLink {
  return {
    static_library: forms.static_library ?? null,
    pic_static_library: forms.pic_static_library ?? null,
    dynamic_library: forms.dynamic_library ?? null,
    resolved_symlink_dynamic_library: forms.resolved_symlink_dynamic_library ?? null,
    interface_library: forms.interface_library ?? null,
    resolved_symlink_interface_library: forms.interface_library ?? null,
    objects: forms.objects ?? NONE,
    pic_objects: forms.pic_objects ?? NONE,
    alwayslink: forms.alwayslink ?? false,
  };
}

/** One `CcInfo` that offers all that these do. The direct headers of `direct` are its own too. */
export function mergeCcInfos(
  infos: readonly CcInfoFields[],
  direct: readonly CcInfoFields[] = NONE,
): Info<CcInfoFields> {
  const all = [...direct, ...infos];
  const headers = (kind: "public" | "private" | "textual"): Artifact[] =>
    direct.flatMap((info) => info.compilation_context[`direct_${kind}_headers`]);
  const own = {
    publicHeaders: headers("public"),
    privateHeaders: headers("private"),
    textualHeaders: headers("textual"),
  };
  return CcInfo.create({
    compilation_context: compilationContext(
      own,
      all.map((info) => info.compilation_context),
    ),
    linking_context: linkingContext(
      [],
      all.map((info) => info.linking_context),
    ),
  });
}
