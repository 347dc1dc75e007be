import { attr, DefaultInfo, defineRule, depset } from "@buildgraph/core";

/** Gives a stand-in package, which has no directory, a file. The file has the target's name. */
export const textFile = defineRule({
  name: "text_file",
  attrs: { text: attr.string() },
  implementation(ctx) {
    const file = ctx.actions.declareFile(ctx.label.name);
    ctx.actions.write(file, ctx.attr.text);
    return [DefaultInfo.create({ files: depset([file]) })];
  },
});
