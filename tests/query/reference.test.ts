import { ranksOf } from "buildgraph";
import fc from "fast-check";
import { expect, test } from "vitest";
import { needs } from "#testing/needs";
import { bazelWorkspace, labelsOf } from "#testing/query";
import { succeeded } from "#testing/workspace";
import { withBazel } from "../../benchmarks/support/bazel.js";

const SEED = Number(process.env.QUERY_SEED ?? 7);
const COUNT = Number(process.env.QUERY_COUNT ?? 40);
const PACKAGES = ["a", "a/in", "b", "c"];
const VISIBILITIES = ["//visibility:public", "//visibility:private", "//a:__subpackages__", "//b:__pkg__", "//:some"];
const DEFS = `
def _impl(ctx):
    pass
ATTRS = {"srcs": attr.label_list(allow_files = True), "tools": attr.label_list(allow_files = True, cfg = "exec")}
custom = rule(_impl, attrs = ATTRS)
custom_test = rule(_impl, attrs = ATTRS, test = True)
`;

/** Rules that each depend on earlier ones. */
function randomWorkspace() {
  const shape = fc.record({
    home: fc.constantFrom(...PACKAGES),
    rule: fc.constantFrom("filegroup", "genrule", "custom", "custom_test"),
    picks: fc.array(fc.nat(), { minLength: 4, maxLength: 4 }),
    selects: fc.boolean(),
    tags: fc.subarray(["red", "blue", "manual"]),
    visibility: fc.constantFrom(...VISIBILITIES),
  });
  const files = Object.fromEntries(
    PACKAGES.map((home) => [`${home}/BUILD`, 'load("//:defs.bzl", "custom", "custom_test")\n']),
  );
  const labels = [];
  for (const [n, { home, rule, picks, selects, tags, visibility }] of fc
    .sample(shape, { seed: SEED, numRuns: 28 })
    .entries()) {
    const earlier = [...new Set(picks.flatMap((pick) => labels[pick % labels.length] ?? []))];
    const [first, second, tools] = [[`s${n}.txt`, ...earlier.slice(0, 1)], earlier.slice(1, 2), earlier.slice(2, 3)];
    const text = JSON.stringify;
    const srcs = `${text(first)} + ${selects ? `select({"//:on": ${text(second)}, "//conditions:default": []})` : text(second)}`;
    const extra =
      rule === "filegroup"
        ? ""
        : `tools = ${text(tools)}, ${rule === "genrule" ? `outs = ["o${n}"], cmd = "x", ` : ""}`;
    files[`${home}/BUILD`] +=
      `${rule}(name = "t${n}", srcs = ${srcs}, ${extra}tags = ${text(tags)}, visibility = ["${visibility}"])\n`;
    labels.push(`//${home}:t${n}`, ...(rule === "genrule" ? [`//${home}:o${n}`] : []));
  }
  files["a/BUILD"] += 'test_suite(name = "suite")\n';
  const BUILD =
    'config_setting(name = "on", define_values = {"on": "1"})\npackage_group(name = "some", packages = ["//a/...", "//c"])';
  return { labels, files: { ...files, BUILD, "defs.bzl": DEFS, WORKSPACE: "" } };
}

function randomQueries(labels) {
  const call = (name, ...args) =>
    fc.tuple(...args).map((values) => `${name}(${values.filter((each) => each !== "").join(", ")})`);
  const word = (...words) => fc.constantFrom(...words.map((each) => `'${each}'`));
  const depth = fc.constantFrom("", "", "1", "2");
  const { query } = fc.letrec((tie) => {
    const [set, leaf] = [
      tie("set"),
      fc.oneof(fc.constantFrom(...labels), fc.constantFrom("//...", "//a/...", "//b:*", "//c:all")),
    ];
    return {
      set: fc.oneof({ maxDepth: 2 }, leaf, tie("query")),
      query: fc.oneof(
        call("deps", set, depth),
        call("rdeps", fc.constantFrom("//...", "//a/..."), set, depth),
        call("allpaths", fc.constant("//..."), set),
        call("kind", word("rule", "file", "^gen", "custom"), set),
        call("filter", word("1", "^//a", "t$"), set),
        call("attr", word("tags", "srcs", "visibility"), word("red", "\\[\\]", "//b", "public"), set),
        call("labels", word("srcs", "tools", "outs"), set),
        call("visible", fc.constantFrom(...labels), set),
        ...["tests", "siblings", "same_pkg_direct_rdeps"].map((name) => call(name, set)),
        fc.tuple(set, fc.constantFrom("+", "-", "^"), set).map((parts) => `(${parts.join(" ")})`),
        fc.tuple(set, set).map(([value, other]) => `(let v = ${value} in deps($v, 1) - $v + ${other})`),
      ),
    };
  });
  return fc.sample(fc.tuple(query, fc.boolean()), { seed: SEED, numRuns: COUNT });
}

test.runIf(needs("bazel-bootstrap", "bazel-bootstrap-source", "bazel-skylib"))(
  "random queries get Bazel's answers",
  { timeout: 600_000 },
  async () => {
    const { files, labels } = randomWorkspace();
    const { ws, root } = await bazelWorkspace(files);
    await withBazel(root, async (bazel) => {
      const ask = (...args) =>
        bazel("query", "--noimplicit_deps", ...args)
          .stdout.split("\n")
          .filter(Boolean);
      let nonEmpty = 0;
      for (const [expression, toolDeps] of randomQueries(labels)) {
        const ours = labelsOf(succeeded(await ws.query(expression, { implicitDeps: false, toolDeps })));
        expect
          .soft(ours.sort(), `${expression} ${toolDeps}`)
          .toEqual(ask(expression, `--tool_deps=${toolDeps}`).sort());
        if (ours.length > 0) nonEmpty++;
      }
      expect(nonEmpty).toBeGreaterThan(COUNT / 3);
      const whole = await ws.query("deps(//...)", { implicitDeps: false });
      for (const path of ["min", "max"]) {
        const ours = Array.from(ranksOf(whole, path), ([{ label }, rank]) => `${rank} ${label}`);
        expect(ours.sort()).toEqual(ask("deps(//...)", `--output=${path}rank`).sort());
      }
    });
  },
);
