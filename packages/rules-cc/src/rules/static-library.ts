import { attr, DefaultInfo, defineRule, depset, OutputGroupInfo, Runfiles } from "@buildgraph/core";
import { CcInfo } from "../cc-info.ts";
import { archive, libraryFileName } from "../library-files.ts";
import { CC_TOOLCHAIN_TYPE, ccSettingsOf } from "../toolchain/info.ts";
import { linkerInputsOf } from "./sources.ts";

/** `cc_static_library`: one archive with the objects of its `deps`, and of theirs. */
export const ccStaticLibrary = defineRule({
  name: "cc_static_library",
  attrs: { deps: attr.labelList({ providers: [CcInfo] }) },
  toolchains: [CC_TOOLCHAIN_TYPE],
  implementation(ctx) {
    const { actions, label, attr: given } = ctx;
    const inputs = linkerInputsOf(given.deps);
    const objects = inputs
      .flatMap(({ libraries }) => libraries)
      .flatMap(({ objects, pic_objects }) => (pic_objects.length > 0 ? pic_objects : objects));
    const output = actions.declareFile(libraryFileName(label.name, "a"));
    archive(actions, ccSettingsOf(ctx), output, [...new Set(objects)]);

    // What whoever links the archive must add: libraries that came precompiled, and options.
    const precompiled = inputs.filter(({ libraries }) =>
      libraries.some((library) => library.objects.length + library.pic_objects.length === 0),
    );
    const lists = {
      linkdeps: precompiled.map(({ owner }) => String(owner)),
      linkopts: inputs.flatMap(({ user_link_flags }) => user_link_flags),
    };
    const groups = Object.entries(lists).map(([group, lines]) => {
      const file = actions.declareFile(`${label.name}_${group}.txt`);
      actions.write(file, lines.map((line) => `${line}\n`).join(""));
      return [group, [file]];
    });
    const runfiles = Runfiles.merge(given.deps.map((target) => target.runfiles));
    return [
      DefaultInfo.create({ files: depset([output]), runfiles }),
      OutputGroupInfo.create(Object.fromEntries(groups)),
    ];
  },
});
