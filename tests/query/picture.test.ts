import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { CommandWorkspace } from "#testing/command";
import { needs } from "#testing/needs";
import { generateWorkspace } from "../../benchmarks/analysis/workspace.js";

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const MARKUP = `</script><img src=x onerror=alert(1)><!--&amp;"'`;

describe.runIf(needs("chromium"))("the picture", () => {
  let browser: Browser;
  beforeAll(async () => {
    const executablePath = process.env.PATH.split(delimiter)
      .map((folder) => join(folder, "chromium"))
      .find(existsSync);
    browser = await chromium.launch({ executablePath, args: QUIET });
  }, 120_000);
  afterAll(() => browser?.close());

  /** Opens the page of a query. `troubles` gathers its errors, dialogs and requests for anything but itself. */
  async function open(files, expression) {
    const workspace = new CommandWorkspace(files);
    await workspace.ok("query", expression, "--noimplicit_deps", "--output=html", "--output_file=graph.html");
    const url = pathToFileURL(join(workspace.root, "graph.html")).href;
    const page = await browser.newPage({ viewport: { width: 1400, height: 800 }, offline: true });
    const troubles = [];
    for (const type of ["pageerror", "dialog", "console"]) page.on(type, (event) => troubles.push(event));
    page.on("request", (request) => request.url() !== url && troubles.push(request.url()));
    await page.goto(url);
    return { page, troubles };
  }

  test("shows markup as text, and a target's attributes on a click", async () => {
    const text = JSON.stringify(MARKUP);
    const { page, troubles } = await open(
      {
        "app/BUILD": `filegroup(name = ${text}, srcs = ["main.c", "//lib"], tags = [${text}])`,
        "lib/BUILD": 'filegroup(name = "lib", srcs = ["lib.c"])',
      },
      "deps(//app:all) - filter('</title><b>', //app:all)",
    );
    expect(await page.locator(".package text").allTextContents()).toEqual(["//app", "//lib"]);
    await page.locator(".target", { hasText: "onerror" }).click();
    expect(await page.textContent("aside h2")).toBe(`//app:${MARKUP}`);
    expect(await page.locator("aside dd").allTextContents()).toContain(`[${text}]`);
    await page.getByRole("button", { name: "//lib:lib" }).click();
    expect(await page.textContent("aside h2")).toBe("//lib:lib");
    expect(await page.locator("img, b").count()).toBe(0);
    expect(troubles).toEqual([]);
  });

  test("lays out 2,000 targets apart, and finds and zooms to one", async () => {
    const { page, troubles } = await open(generateWorkspace(200), "//...");
    expect(await page.textContent("#count")).toBe("2000 targets");
    const { targets } = JSON.parse(await page.textContent("#scene"));
    const overlap = (a, b) =>
      a !== b && a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
    expect(targets.filter((a) => targets.some((b) => overlap(a, b)))).toEqual([]);
    await page.fill("#search", "p177:lib3");
    expect(await page.textContent("#count")).toBe("1 of 2000 targets");
    await page.press("#search", "Enter");
    expect(await page.textContent("aside h2")).toBe("//g3/p177:lib3");
    const before = await page.locator(".chosen rect").boundingBox();
    expect(before.height).toBeGreaterThan(20);
    await page.mouse.move(before.x, before.y);
    await page.mouse.wheel(0, -300);
    await expect
      .poll(async () => (await page.locator(".chosen rect").boundingBox()).height)
      .toBeGreaterThan(1.5 * before.height);
    expect(troubles).toEqual([]);
  });
});
