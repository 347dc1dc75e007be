import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { openWorkspace } from "buildgraph";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratchDirectory, writeFiles } from "#testing/scratch";

const SOURCES = ["a.txt", "b.txt", "sub/c.txt", "sub/d.txt", "tree/e", "tree/deep/f"];
const WORDS = ["cat", "dog", "hen"];
const FLAGS = [
  {},
  { define: "MOOD=loud" },
  { action_env: "FLAVOUR" },
  { action_env: "FLAVOUR=fixed" },
  { compilation_mode: "opt" },
  { spawn_strategy: "local" },
];
/** Longer than a tick of the file clock, so that stamps are believed and the shortest paths get taken. */
const SETTLE_MILLISECONDS = 30;

const RULES = `
load(":words.bzl", "WORD")

def _pack(ctx):
    shape = ctx.actions.declare_directory if ctx.attr.spread else ctx.actions.declare_file
    out = shape(ctx.label.name + ".pack")
    args = ctx.actions.args().add_all(ctx.files.srcs).use_param_file("%s", use_always = True)
    target = out.path + ("/" + WORD if ctx.attr.spread else "")
    command = "{ echo %s; xargs cat /dev/null <$1; } >%s" % (WORD, target)
    ctx.actions.run_shell(inputs = ctx.files.srcs, outputs = [out], arguments = [args], command = command, use_default_shell_env = True)
    note, filled, link = [ctx.actions.declare_file(ctx.label.name + suffix) for suffix in [".note", ".filled", ".link"]]
    ctx.actions.write(note, "{} " + WORD)
    ctx.actions.expand_template(template = note, output = filled, substitutions = {"{}": str(len(ctx.files.srcs))})
    ctx.actions.symlink(output = link, target_file = filled)
    return [DefaultInfo(files = depset([out, link]))]

pack = rule(_pack, attrs = {"srcs": attr.label_list(allow_files = True), "spread": attr.bool()})
`;

const buildFile = ({ word, spread, fromTree, remark }) => `${remark ? "# a remark\n" : ""}
load(":rules.bzl", "pack")
config_setting(name = "loud", define_values = {"MOOD": "loud"})
genrule(
    name = "texts",
    srcs = glob(["**/*.txt"], allow_empty = True),
    outs = ["texts.out"],
    cmd = "for f in $(SRCS); do echo $$f; cat $$f; if [ -x $$f ]; then echo +x; fi; done >$@",
)
genrule(name = "listing", srcs = ["tree"], outs = ["listing.out"], cmd = "find -L $< -type f | sort | xargs tail /dev/null >$@")
pack(name = "packed", srcs = [":texts"] + ${fromTree ? '[":listing"]' : "[]"}, spread = ${spread ? "True" : "False"})
genrule(
    name = "last",
    srcs = [":packed"],
    outs = ["last.out"],
    cmd = "{ echo ${word} $\${FLAVOUR-none}; find -L $(SRCS) -type f | sort | xargs cat; }" +
          select({":loud": " | tr a-z A-Z", "//conditions:default": ""}) + " >$@",
)
`;

const source = fc.constantFrom(...SOURCES);
const word = fc.constantFrom(...WORDS);
const edit = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });
const EDIT = fc.oneof(
  edit("write", { source, word }),
  edit("write", { source, word }),
  edit("delete", { source }),
  edit("chmod", { source }),
  edit("link", { source }),
  edit("build file", { word, spread: fc.boolean(), fromTree: fc.boolean(), remark: fc.boolean() }),
  edit("constant", { word }),
  edit("subpackage"),
  edit("flags", { flags: fc.constantFrom(...FLAGS) }),
  edit("variable", { word }),
  edit("outside", { word }),
  edit("spoil", { output: fc.constantFrom("texts.out", "packed.pack", "packed.filled", "last.out"), word }),
);
/** A step with no edits checks the paths that find nothing to do. */
const STEP = fc.record({ edits: fc.array(EDIT, { maxLength: 2 }), anew: fc.boolean() });

function apply(change, world) {
  const { root } = world;
  const path = join(root, change.source ?? "");
  const actions = {
    write() {
      writeFiles(root, { [change.source]: change.word });
      // Every word has the same length, so nothing but the contents tells.
      utimesSync(path, 1000, 1000);
    },
    delete: () => rmSync(path, { force: true }),
    chmod: () => existsSync(path) && chmodSync(path, statSync(path).mode ^ 0o111),
    link() {
      rmSync(path, { force: true });
      symlinkSync(join(root, "outside"), path);
    },
    outside: () => writeFiles(root, { outside: change.word }),
    "build file": () => writeFiles(root, { BUILD: buildFile(change) }),
    constant: () => writeFiles(root, { "words.bzl": `WORD = "${change.word}"` }),
    subpackage: () =>
      existsSync(join(root, "sub/BUILD")) ? rmSync(join(root, "sub/BUILD")) : writeFiles(root, { "sub/BUILD": "" }),
    flags: () => Object.assign(world, { flags: change.flags }),
    variable: () => Object.assign(world.environment, { FLAVOUR: change.word }),
    spoil() {
      rmSync(join(root, "bazel-bin", change.output), { recursive: true, force: true });
      writeFiles(root, { [`bazel-bin/${change.output}`]: change.word });
    },
  };
  actions[change.kind]();
}

/** The bytes of every output, by path. */
async function buildAndRead(ws, flags) {
  const result = await ws.build(["//:all"], { flags });
  expect(result.diagnostics).toEqual([]);
  const read = (path) =>
    statSync(path).isDirectory()
      ? readdirSync(path).map((name) => [name, read(join(path, name))])
      : readFileSync(path, "latin1");
  const outputs = result.targets.flatMap((target) => target.outputs);
  return outputs.map((path) => [path, read(join(ws.outputBase, "execroot/_main", path))]);
}

test("after any edits, an incremental build equals a clean one, in the same workspace and in a new one", async () => {
  let analysesSkipped = 0;
  const property = fc.asyncProperty(
    fc.array(STEP, { minLength: 8, maxLength: 8 }),
    fc.boolean(),
    async (steps, cached) => {
      const root = scratchDirectory({
        ...Object.fromEntries(SOURCES.map((name) => [name, "owl"])),
        "MODULE.bazel": "",
        BUILD: buildFile({ word: "cat" }),
        "rules.bzl": RULES,
        "words.bzl": 'WORD = "cat"',
        "tree/kept": "",
        outside: "elk",
      });
      const world = { root, flags: {}, environment: { PATH: process.env.PATH, XDG_CACHE_HOME: scratchDirectory() } };
      const options = { root, environment: world.environment, flags: { disk_cache: cached ? scratchDirectory() : "" } };
      const once = async (more, flags) => {
        const ws = await openWorkspace({ ...options, ...more });
        return buildAndRead(ws, flags).finally(() => ws.close());
      };
      const warm = await openWorkspace(options);
      await buildAndRead(warm, {});
      for (const { edits, anew } of steps) {
        for (const change of edits) apply(change, world);
        let loads = 0;
        const onEvent = ({ type }) => (loads += type === "package-loaded" ? 1 : 0);
        const incremental = anew ? await once({ onEvent }, world.flags) : await buildAndRead(warm, world.flags);
        if (anew && loads === 0) analysesSkipped++;
        const clean = await once({ outputBase: scratchDirectory(), flags: { symlink_prefix: "/" } }, world.flags);
        expect(incremental).toEqual(clean);
        await sleep(SETTLE_MILLISECONDS);
        expect(await once({}, world.flags)).toEqual(clean);
      }
      await warm.close();
    },
  );
  await fc.assert(property, { seed: Number(process.env.SEED ?? 20), numRuns: Number(process.env.RUNS ?? 4) });
  expect(analysesSkipped).toBeGreaterThan(0);
});
