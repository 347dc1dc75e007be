import { createHash } from "node:crypto";
import type { Listing } from "../listing.ts";
import { sceneOf } from "./scene.ts";
import { SCRIPT } from "./script.ts";

const STYLE = `
:root { color-scheme: light dark; --ink: #1c2430; --faint: #66717f; --paper: #fff; --panel: #f3f5f8; --line: #b4bdc9;
  --rule: #d8e8ff; --generated: #fdeccb; --group: #e6ddf7; --mark: #d9480f; --used: #1668dc; }
@media (prefers-color-scheme: dark) { :root { --ink: #e4e9f0; --faint: #98a3b1; --paper: #14181e; --panel: #1e242c;
  --line: #4a5564; --rule: #1f3c66; --generated: #57431c; --group: #3d3060; --mark: #ff8a4c; --used: #6cb0ff; } }
* { box-sizing: border-box; }
body { margin: 0; height: 100vh; display: grid; grid-template: auto minmax(0, 1fr) / minmax(0, 1fr) min(360px, 40vw);
  font: 14px system-ui, sans-serif; color: var(--ink); background: var(--paper); }
header { grid-column: 1 / -1; display: flex; gap: 8px; align-items: center; padding: 8px 12px;
  border-bottom: 1px solid var(--line); }
h1 { flex: 1; margin: 0; font: 600 14px monospace; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
#count, aside p, dt { color: var(--faint); }
input, header button { font: inherit; padding: 4px 10px; }
svg { width: 100%; height: 100%; cursor: grab; touch-action: none; user-select: none; }
text { font: 12px monospace; fill: var(--ink); pointer-events: none; }
.far .target text { display: none; }
.package rect { fill: var(--panel); stroke: var(--line); vector-effect: non-scaling-stroke; }
.package text { font-weight: bold; fill: var(--faint); }
.target { cursor: pointer; }
.target rect { fill: var(--paper); stroke: var(--faint); }
.rule rect { fill: var(--rule); } .generated rect { fill: var(--generated); } .group rect { fill: var(--group); }
.match rect, .chosen rect { stroke: var(--mark); stroke-width: 3; vector-effect: non-scaling-stroke; }
path { fill: none; stroke: var(--line); pointer-events: none; }
#uses, #users { stroke: var(--used); stroke-width: 2; vector-effect: non-scaling-stroke; } #users { stroke: var(--mark); }
aside { padding: 0 14px 14px; overflow: auto; overflow-wrap: anywhere; background: var(--panel);
  border-left: 1px solid var(--line); }
h2 { font: 600 14px monospace; margin: 14px 0 4px; } h3 { font-size: 13px; margin: 16px 0 4px; }
aside p { margin: 4px 0; } dd { margin: 0 0 8px; font: 12px monospace; white-space: pre-wrap; }
aside button { display: block; padding: 2px 0; border: 0; background: none; color: var(--used); cursor: pointer;
  font: 12px monospace; text-align: left; }`;

/** The graph as one page that needs nothing else. The user's text is in it only as JSON, and is shown as text. */
export function picturePage<Node>(listing: Listing<Node>): string {
  const data = JSON.stringify({ title: listing.expression, ...sceneOf(listing) }).replaceAll("<", "\\u003c");
  const digest = createHash("sha256").update(SCRIPT).digest("base64");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'">
<title>buildgraph</title>
<style>${STYLE}</style>
<header>
  <h1></h1><span id="count" role="status"></span>
  <input id="search" type="search" placeholder="Search targets" aria-label="Search targets">
  <button id="in" aria-label="Zoom in">+</button><button id="out" aria-label="Zoom out">&minus;</button>
  <button id="fit">Fit</button>
</header>
<svg role="img" aria-label="The graph of targets"><g id="view">
  <g id="packages"></g><path id="links"/><path id="uses"/><path id="users"/><g id="targets"></g>
</g></svg>
<aside></aside>
<script id="scene" type="application/json">${data}</script>
<script type="module">${SCRIPT}</script>
</html>
`;
}
