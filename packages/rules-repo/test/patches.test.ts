import { readdirSync, readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { HTTP, linePatch, repositoryWorkspace, tarball } from "./fixtures.ts";

const FILES = { edit: "1\n2\n3\n4\n", old: "kept\n", gone: "x\n" };

function patched(patch, more = "", { files = FILES, strip = 1 } = {}) {
  const url = `file://${scratchDirectory({ "a.tgz": tarball(files) })}/a.tgz`;
  const call = `http_archive(name = "a", url = "${url}", patches = ["//:p.patch"], patch_strip = ${strip}, ${more})`;
  return repositoryWorkspace({ WORKSPACE: HTTP + call, "p.patch": patch });
}

test("edit, create, rename and delete files, and then the commands run", async () => {
  const patch = [
    "Subject: [PATCH] Change\n---\n edit | 2 +-\n",
    "diff --git a/edit b/edit\n--- a/edit\n+++ b/edit\n@@ -1,3 +1,3 @@\n 2\n-3\n+é\n 4",
    "diff --git a/old b/sub/new\nsimilarity index 100%\nrename from old\nrename to sub/new",
    "diff --git a/gone b/gone\ndeleted file mode 100644\n--- a/gone\n+++ /dev/null\n@@ -1 +0,0 @@\n-x",
    "diff --git a/run b/run\nnew file mode 100755\n--- /dev/null\n+++ b/run\n@@ -0,0 +1 @@\n+cat edit sub/new",
    "-- \n2.39.0\n\n",
  ].join("\n");
  const { read, directory } = await patched(patch, 'patch_cmds = ["./run >all"]');
  expect(await read("a", "all")).toBe("1\n2\né\n4\nkept\n");
  expect(readdirSync(await directory("a")).sort()).toEqual(["all", "edit", "run", "sub"]);
});

test.each([
  ["--- a/edit\n+++ b/edit\n@@ -1 +1 @@\n-9\n+8\n", "do not match the content of 'b/edit'"],
  ["--- a/none\n+++ b/none\n@@ -1 +1 @@\n-9\n+8\n", "there is no file 'b/none'"],
  ["--- /dev/null\n+++ b/../out\n@@ -0,0 +1 @@\n+8\n", "outside the repository"],
  ["diff --git a/x b/x\nnew file mode 100644\nGIT binary patch\nliteral 1\nIcmZPo000310RR91\n\n", "'b/x' is binary"],
  ["diff --git a/l b/l\nnew file mode 120000\n--- /dev/null\n+++ b/l\n@@ -0,0 +1 @@\n+edit\n", "symbolic link"],
  ["--- a/edit\n+++ /dev/null\n@@ -1 +0,0 @@\n-1\n", "deletes 'a/edit', which has more in it"],
  [Buffer.from(`\ufeff${linePatch("gone", "x", "y")}`, "utf16le"), "UTF-16"],
  ["just words\n", "not a unified diff"],
])("a bad one is refused (%#)", async (patch, message) => {
  expect(await (await patched(patch)).failure("a")).toContain(message);
});

const MAIL = [
  "From 1 Mon Sep 17 00:00:00 2001\nSubject: [PATCH 1/2] One\n\n---",
  "diff --git a/text b/text\n--- a/text\n+++ b/text\n@@ -1,3 +1,3 @@\n a\n \n-b\n+c\n-- \n2.39.0\n\n",
  "From 2 Mon Sep 17 00:00:00 2001\nSubject: [PATCH 2/2] Two\n\n- why\n---",
  "diff --git a/text b/moved\nsimilarity index 100%\nrename from text\nrename to moved\n-- \n2.39.0\n\n",
].join("\n");

test.each([
  ["as git writes it", MAIL],
  ["with Windows line ends", MAIL.replaceAll("\n", "\r\n")],
  ["with some of them", MAIL.replace(/(@@|-b|\+c)\n/g, "$1\r\n")],
  ["with CR alone", MAIL.replaceAll("\n", "\r")],
  ["with spaces trimmed from its lines", MAIL.replaceAll(" \n", "\n")],
  ["with both", MAIL.replaceAll(/ ?\n/g, "\r\n")],
  ["with a byte-order mark", `\ufeff${MAIL.slice(MAIL.indexOf("--- a/"))}`],
])("a series of commits applies %s", async (_, patch) => {
  for (const end of ["\n", "\r\n"]) {
    const { read } = await patched(patch, "", { files: { text: ["a", "", "b", ""].join(end) } });
    expect(await read("a", "moved")).toBe(["a", "", "c", ""].join(end));
  }
});

test("a file with mixed line ends keeps those of the lines that stay", async () => {
  const { read } = await patched(MAIL, "", { files: { text: "a\r\n\nb\r\nd\n" } });
  expect(await read("a", "moved")).toBe("a\r\n\nc\nd\n");
});

test("the removal of a dash is not taken for a signature", async () => {
  const { read } = await patched("--- a/list\n+++ b/list\n@@ -1,2 +1 @@\n-- \n end\n", "", {
    files: { list: "- \nend\n" },
  });
  expect(await read("a", "list")).toBe("end\n");
});

test("names beyond ASCII may be quoted or not, and content keeps its encoding", async () => {
  const create = (name) => `--- /dev/null\n+++ ${name}\n@@ -0,0 +1 @@\n+é\n`;
  const { directory } = await patched(create('"b/caf\\303\\251"') + create("b/voilà"), "", { files: {} });
  expect(readdirSync(await directory("a")).sort()).toEqual(["café", "voilà"]);
  const legacy = await patched(Buffer.from(create("b/legacy"), "latin1"));
  expect(readFileSync(`${await legacy.directory("a")}/legacy`, "latin1")).toBe("é\n");
});

test("a patch without prefixes renames, changes modes and creates empty files", async () => {
  const patch = [
    "diff --git old new\nsimilarity index 100%\nrename from old\nrename to new",
    "diff --git edit edit\nold mode 100644\nnew mode 100755",
    "diff --git BUILD BUILD\nnew file mode 100644\n",
  ].join("\n");
  const root = await (await patched(patch, "", { strip: 0 })).directory("a");
  expect([readdirSync(root).sort(), statSync(`${root}/edit`).mode & 0o100]).toEqual([
    ["BUILD", "edit", "gone", "new"],
    0o100,
  ]);
});
