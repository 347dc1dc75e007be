// Laying out thousands of nodes in nested clusters at once takes minutes. So each package is laid out alone,
// and then the packages are, as boxes.
import { Graph, layout } from "@dagrejs/dagre";

/** A rectangle, placed by its top left corner. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** From one box to another, by their indexes. */
export type Link = readonly [from: number, to: number];

/** How many links into one box guide the layout of a large graph. The rest are only drawn. */
const GUIDING_LINKS = 2;
const SMALL_GRAPH = 60;
/** The library recurses along paths, so a longer run of boxes is laid out in parts. */
const PART_SIZE = 500;
const WIDEST_SHAPE = 1.6;

/** Places boxes so that links run from left to right, and returns the box around them. `ranks` are their depths. */
export function arrange(boxes: readonly Box[], links: readonly Link[], ranks: readonly number[], gap: number): Box {
  const rankOf = (index: number): number => ranks[index] ?? 0;
  const guides = boxes.length <= SMALL_GRAPH && links.length <= 3 * SMALL_GRAPH ? links : shortLinks(links, rankOf);
  const order = [...boxes.keys()].sort((left, right) => rankOf(left) - rankOf(right));
  let left = 0;
  for (let start = 0; start < order.length; start += PART_SIZE) {
    const part = new Map(order.slice(start, start + PART_SIZE).map((index) => [index, boxes[index] as Box]));
    place(part, guides, gap);
    const placed = [...part.values()];
    if (boxes.length > SMALL_GRAPH / 4) wrap(placed, DOWN, gap);
    for (const box of placed) box.x += left;
    left = extent(placed).width + 3 * gap;
  }
  if (boxes.length > SMALL_GRAPH) wrap(boxes, ACROSS, gap);
  return extent(boxes);
}

/** The library's time goes on links that span many ranks. */
function shortLinks(links: readonly Link[], rankOf: (index: number) => number): Link[] {
  const counts = new Map<number, number>();
  return links.filter(([from, to]) => {
    const count = counts.get(to) ?? 0;
    if (rankOf(to) !== rankOf(from) + 1 || count === GUIDING_LINKS) return false;
    counts.set(to, count + 1);
    return true;
  });
}

function place(boxes: ReadonlyMap<number, Box>, links: readonly Link[], gap: number): void {
  const graph = new Graph();
  graph.setGraph({ rankdir: "LR", ranker: "tight-tree", nodesep: gap, edgesep: 0, ranksep: 3 * gap });
  for (const [index, { width, height }] of boxes) graph.setNode(String(index), { width, height });
  for (const [from, to] of links) if (boxes.has(from) && boxes.has(to)) graph.setEdge(String(from), String(to), {});
  layout(graph);
  for (const [index, box] of boxes) {
    const { x, y } = graph.node(String(index));
    box.x = Math.round(x - box.width / 2);
    box.y = Math.round(y - box.height / 2);
  }
}

const DOWN = { along: "y", length: "height", across: "x", breadth: "width", shape: 1 / WIDEST_SHAPE } as const;
const ACROSS = { along: "x", length: "width", across: "y", breadth: "height", shape: WIDEST_SHAPE } as const;

/** Cuts a layout that is far longer than a screen's shape into bands, and sets them side by side. */
function wrap(boxes: readonly Box[], axis: typeof DOWN | typeof ACROSS, gap: number): void {
  const size = extent(boxes);
  const bands = Math.floor(Math.sqrt(size[axis.length] / size[axis.breadth] / axis.shape));
  if (bands < 2) return;
  const length = Math.ceil(size[axis.length] / bands);
  for (const box of boxes) {
    box[axis.across] += Math.floor(box[axis.along] / length) * (size[axis.breadth] + 3 * gap);
    box[axis.along] %= length;
  }
}

function extent(boxes: readonly Box[]): Box {
  const width = boxes.reduce((most, box) => Math.max(most, box.x + box.width), 0);
  return { x: 0, y: 0, width, height: boxes.reduce((most, box) => Math.max(most, box.y + box.height), 0) };
}
