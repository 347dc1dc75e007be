const DEFS = `
NamesInfo = provider(fields = ["files"])

def _index_impl(ctx):
    files = depset(ctx.files.srcs, transitive = [dep[NamesInfo].files for dep in ctx.attr.deps])
    out = ctx.actions.declare_file(ctx.label.name + ".index")
    args = ctx.actions.args().add(out).add_all(files)
    ctx.actions.run_shell(inputs = files, outputs = [out], arguments = [args], command = 'out=$1; shift; echo "$@" >$out')
    return [NamesInfo(files = files), DefaultInfo(files = depset([out]))]

index = rule(_index_impl, attrs = {
    "srcs": attr.label_list(allow_files = True),
    "deps": attr.label_list(providers = [NamesInfo]),
})

def library(name, deps = []):
    native.cc_library(
        name = name,
        srcs = native.glob([name + "_*.cc"]),
        hdrs = [name + ".h"],
        copts = ["-DNAME=%s" % name.upper()],
        deps = deps,
    )
`;

const LIBRARIES = 8;

/**
 * A workspace with ten targets in each package: eight `cc_library` through a macro with a glob, and two of
 * a Starlark rule that passes depsets up. Each package depends on two earlier ones.
 */
export function generateWorkspace(packages) {
  const files = { WORKSPACE: "", BUILD: "", "defs.bzl": DEFS };
  const pathOf = (n) => `g${Math.floor(n / 50)}/p${n}`;
  for (let n = 0; n < packages; n++) {
    const below = n === 0 ? [] : [...new Set([(n - 1) >> 1, Math.floor((n - 1) / 3)])].map(pathOf);
    const elsewhere = (name) => JSON.stringify(below.map((path) => `//${path}:${name}`));
    const lines = ['load("//:defs.bzl", "index", "library")', 'package(default_visibility = ["//visibility:public"])'];
    for (let i = 0; i < LIBRARIES; i++) {
      lines.push(
        `library(name = "lib${i}", deps = ${i === 0 ? elsewhere(`lib${LIBRARIES - 1}`) : `[":lib${i - 1}"]`})`,
      );
      files[`${pathOf(n)}/lib${i}.h`] = "";
      files[`${pathOf(n)}/lib${i}_main.cc`] = "";
    }
    lines.push(`index(name = "headers", srcs = glob(["*.h"]), deps = ${elsewhere("everything")})`);
    lines.push('index(name = "everything", srcs = glob(["*.cc"]), deps = [":headers"])');
    files[`${pathOf(n)}/BUILD`] = `${lines.join("\n")}\n`;
  }
  return files;
}

/** Nearly every other package depends on this one. */
export const EDITED_BUILD_FILE = "g0/p0/BUILD";

/** A small workspace with a rule, an aspect and a genrule, whose `defs.bzl` and BUILD are rewritten from templates. */
export const EDITED_WORKSPACE = {
  WORKSPACE: "",
  "template.bzl": `
def _walk(target, ctx):
    return []

walk = aspect(_walk, attr_aspects = ["srcs"])

def _note(ctx):
    ctx.actions.write(ctx.outputs.out, WORD)

note = rule(_note, attrs = {"deps": attr.label_list(aspects = [walk]), "out": attr.output()})
`,
  "template.BUILD": `
load(":defs.bzl", "note")

genrule(name = "copy", srcs = ["in.txt"], outs = ["copy.txt"], cmd = "cp $< $@")
[note(name = "note%d" % n, deps = [":copy"], out = "note%d.txt" % n) for n in range(10)]
`,
};
