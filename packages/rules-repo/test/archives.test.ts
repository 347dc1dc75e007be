import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, readlinkSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { needs } from "#testing/needs";
import { scratchDirectory } from "#testing/scratch";
import { HTTP, repositoryWorkspace } from "./fixtures.ts";

const withArchive = (path, more = "") =>
  repositoryWorkspace({ WORKSPACE: `${HTTP}http_archive(name = "a", url = "file://${path}", ${more})` });

const PACK = `
import io, json, sys, tarfile, zipfile
path, entries = sys.argv[1], json.load(sys.stdin)
if path.endswith(".zip"):
    with zipfile.ZipFile(path, "w") as archive:
        for name, kind, text in entries:
            entry = zipfile.ZipInfo(name)
            entry.external_attr = {"file": 0o100644, "program": 0o100755, "link": 0o120777}[kind] << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
else:
    with tarfile.open(path, "w:" + path.partition(".tar")[2][1:]) as archive:
        for name, kind, text in entries:
            entry, data = tarfile.TarInfo(name), text.encode()
            if kind in ("link", "hard"):
                entry.type, entry.linkname = tarfile.SYMTYPE if kind == "link" else tarfile.LNKTYPE, text
            else:
                entry.size, entry.mode = len(data), 0o755 if kind == "program" else 0o644
            archive.addfile(entry, io.BytesIO(data))
`;

function pack(ending, entries) {
  const path = `${scratchDirectory()}/a.${ending}`;
  const isZstandard = ending === "tar.zst";
  const written = isZstandard ? path.slice(0, -4) : path;
  execFileSync("python3", ["-c", PACK, written], { input: JSON.stringify(entries) });
  if (isZstandard) execFileSync("zstd", ["-q", written]);
  return path;
}

describe.runIf(needs("python3", "zstd"))("archives", () => {
  const FORMATS = ["zip", "tar", "tar.gz", "tar.xz", "tar.bz2", "tar.zst"];
  const big = randomBytes(200_000).toString("hex");
  const long = `${"é".repeat(60)}/${"n".repeat(120)}`;
  const entries = [
    ["top/big", "file", big],
    ["top/bin/tool", "program", "#!/bin/sh"],
    ["top/bin/near", "link", "../big"],
    [`top/${long}`, "file", ""],
    ["topmost/other", "file", big],
  ];

  test.each(FORMATS)("%s keeps content, modes, links and long names", async (ending) => {
    const root = await (await withArchive(pack(ending, entries), 'strip_prefix = "top/"')).directory("a");
    expect(readdirSync(root).sort()).toEqual(["big", "bin", "é".repeat(60)]);
    expect(readFileSync(`${root}/big`, "utf8") === big).toBe(true);
    expect([statSync(`${root}/bin/tool`).mode & 0o100, statSync(`${root}/${long}`).mode & 0o100]).toEqual([0o100, 0]);
    expect(readlinkSync(`${root}/bin/near`)).toBe("../big");
  });

  test.each(FORMATS)("a %s that is cut short, or is something else, is refused", async (ending) => {
    const path = pack(ending, entries);
    const { failure } = await withArchive(path);
    truncateSync(path, statSync(path).size >> 2);
    expect(await failure("a")).toContain(`cannot unpack a.${ending}`);
    writeFileSync(path, "<html>Sign in</html>");
    expect(await failure("a")).toContain(`cannot unpack a.${ending}`);
  });

  test.each([
    ["tar", (out) => [[`${out}/x`, "file", "x"]]],
    ["zip", (out) => [["l", "link", out]]],
    [
      "tar",
      (out) => [
        ["l", "link", out],
        ["l/x", "file", "x"],
      ],
    ],
    [
      "tar",
      (out) => [
        ["l", "link", out],
        ["l/x", "link", "y"],
      ],
    ],
    ["tar", () => [["l", "link", "../other"]]],
    [
      "tar",
      () => [
        ["d/up", "link", ".."],
        ["l", "link", "d/up/.."],
      ],
    ],
    ["tar", () => [["l", "hard", "../other"]]],
  ])("refuses an entry or link that leaves the folder (%s, %#)", async (ending, make) => {
    const outside = scratchDirectory();
    const { failure, ws } = await withArchive(pack(ending, make(outside)));
    expect(await failure("a")).toMatch(/leads outside|is both a link and a directory/);
    expect([readdirSync(outside), existsSync(`${ws.outputBase}/external/a`)]).toEqual([[], false]);
  });

  test("copies a hard link, adds a prefix, and takes the type from the attribute", async () => {
    const path = `${scratchDirectory()}/download`;
    writeFileSync(
      path,
      readFileSync(
        pack("tar.gz", [
          ["a", "file", "same"],
          ["b", "hard", "a"],
        ]),
      ),
    );
    expect(await (await withArchive(path, 'type = "tgz", add_prefix = "in/here"')).read("a", "in/here/b")).toBe("same");
    expect(await (await withArchive(path)).failure("a")).toContain("set 'type'");
  });
});
