import { attr, BuildError, DefaultInfo, defineRule, Runfiles, runfilesOfData } from "@buildgraph/core";
import { CcInfo, compilationContext, libraryToLink, linkingContext } from "../cc-info.ts";
import { archive, libraryFileName, sharedForms } from "../library-files.ts";
import { CC_TOOLCHAIN_TYPE, ccSettingsOf } from "../toolchain/info.ts";
import { virtualIncludes } from "../virtual-includes.ts";
import { optionsOf } from "./attributes.ts";
import { ccInfosOf, searchDirectories } from "./sources.ts";

/** `cc_import`: a library that is already compiled. */
export const ccImport = defineRule({
  name: "cc_import",
  attrs: {
    hdrs: attr.labelList({ allowFiles: true }),
    static_library: attr.label({ allowSingleFile: [".a", ".lo", ".lib"] }),
    pic_static_library: attr.label({ allowSingleFile: [".a", ".lo", ".lib"] }),
    shared_library: attr.label({ allowSingleFile: true }),
    interface_library: attr.label({ allowSingleFile: true }),
    objects: attr.labelList({ allowFiles: [".o"] }),
    pic_objects: attr.labelList({ allowFiles: [".o"] }),
    system_provided: attr.bool(),
    alwayslink: attr.bool(),
    defines: attr.stringList(),
    includes: attr.stringList(),
    strip_include_prefix: attr.string(),
    linkopts: attr.stringList(),
    deps: attr.labelList({ providers: [CcInfo] }),
    data: attr.labelList({ allowFiles: true }),
  },
  toolchains: [CC_TOOLCHAIN_TYPE],
  provides: [CcInfo],
  implementation(ctx) {
    const { actions, label, attr: given } = ctx;
    const shared = ctx.file("shared_library");
    if (given.system_provided ? shared : given.interface_library && !shared) {
      throw new BuildError(
        "invalid-attribute",
        "a shared library is either given as 'shared_library' or 'system_provided', and never both",
      );
    }
    const archiveOf = (name: "objects" | "pic_objects", extension: string): ReturnType<typeof ctx.file> =>
      given[name].length === 0
        ? undefined
        : archive(
            actions,
            ccSettingsOf(ctx),
            actions.declareFile(libraryFileName(label.name, extension)),
            ctx.files(name),
          );
    const library = libraryToLink({
      static_library: ctx.file("static_library") ?? archiveOf("objects", "a"),
      pic_static_library: ctx.file("pic_static_library") ?? archiveOf("pic_objects", "pic.a"),
      interface_library: ctx.file("interface_library"),
      ...(shared && sharedForms(actions, shared, true)),
      objects: ctx.files("objects"),
      pic_objects: ctx.files("pic_objects"),
      alwayslink: given.alwayslink,
    });
    const deps = ccInfosOf(given.deps);
    const { headers, includes } = virtualIncludes(
      actions,
      label.name,
      ctx.files("hdrs"),
      given.strip_include_prefix,
      "",
    );
    const own = {
      ...searchDirectories(ctx, given.includes),
      publicHeaders: headers,
      includes,
      defines: optionsOf(ctx, "defines", given.defines),
    };
    const input = {
      owner: label,
      libraries: [library],
      user_link_flags: optionsOf(ctx, "linkopts", given.linkopts),
      additional_inputs: [],
    };
    return [
      DefaultInfo.create({
        runfiles: Runfiles.merge([runfilesOfData(given.data), ...given.deps.map(({ runfiles }) => runfiles)]),
      }),
      CcInfo.create({
        compilation_context: compilationContext(
          own,
          deps.map((info) => info.compilation_context),
        ),
        linking_context: linkingContext(
          [input],
          deps.map((info) => info.linking_context),
        ),
      }),
    ];
  },
});
