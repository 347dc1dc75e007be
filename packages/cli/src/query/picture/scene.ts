import { describeKind, type PackageId, ranksOf, type Target } from "@buildgraph/core";
import { attributeSources } from "../build-syntax.ts";
import { type Listing, placeOf } from "../listing.ts";
import { arrange, type Box, type Link } from "./layout.ts";

interface Shape extends Box {
  /** The text on it, which may be cut short. */
  readonly caption: string;
}

interface TargetShape extends Shape {
  readonly name: string;
  readonly type: Target["kind"];
  readonly kind: string;
  readonly place: string;
  readonly attributes: readonly (readonly [name: string, value: string])[];
}

/** All that the page draws, as plain data. */
export interface Scene {
  readonly width: number;
  readonly height: number;
  readonly packages: readonly Shape[];
  readonly targets: readonly TargetShape[];
  readonly links: readonly Link[];
}

/** Of the page's monospaced type. */
const CHARACTER_WIDTH = 7.3;
const LONGEST_CAPTION = 48;
const PADDING = 12;
const ROW_HEIGHT = 24;

export function sceneOf<Node>(listing: Listing<Node>): Scene {
  const { targets: nodes, dependenciesOf, targetOf } = listing;
  const places = new Map(nodes.map((node, index) => [node, index]));
  const links = nodes.flatMap((node, from) => dependenciesOf(node).map((to): Link => [from, places.get(to) ?? from]));
  const targets = nodes.map((node) => targetShape(listing, node));

  const groups = new Map<PackageId, { readonly index: number; readonly members: Box[]; readonly links: Link[] }>();
  const seats = nodes.map((node, index) => {
    const { packageId } = targetOf(node).label;
    const group = groups.get(packageId) ?? { index: groups.size, members: [], links: [] };
    groups.set(packageId, group);
    return { group, seat: group.members.push(targets[index] as Box) - 1 };
  });
  const between = new Map<string, Link>();
  for (const link of links) {
    const [from, to] = link.map((index) => seats[index]) as [(typeof seats)[number], (typeof seats)[number]];
    if (from.group === to.group) from.group.links.push([from.seat, to.seat]);
    else between.set(`${from.group.index} ${to.group.index}`, [from.group.index, to.group.index]);
  }

  const packages = Array.from(groups, ([packageId, group]) => {
    const title = captioned(String(packageId));
    const { width, height } = arrangeByRank(group.members, group.links, PADDING);
    return { ...title, width: Math.max(title.width, width + 2 * PADDING), height: height + ROW_HEIGHT + PADDING };
  });
  const { width, height } = arrangeByRank(packages, [...between.values()], 2 * PADDING);
  for (const { index, members } of groups.values()) {
    for (const member of members) {
      member.x += (packages[index] as Box).x + PADDING;
      member.y += (packages[index] as Box).y + ROW_HEIGHT;
    }
  }
  return { width, height, packages, targets, links };
}

function arrangeByRank(boxes: readonly Box[], links: readonly Link[], gap: number): Box {
  const successors = boxes.map((): number[] => []);
  for (const [from, to] of links) successors[from]?.push(to);
  const targets = [...boxes.keys()];
  const ranks = ranksOf({ targets, dependenciesOf: (index) => successors[index] ?? [] }, "max");
  return arrange(
    boxes,
    links,
    targets.map((index) => ranks.get(index) ?? 0),
    gap,
  );
}

function targetShape<Node>(listing: Listing<Node>, node: Node): TargetShape {
  const target = listing.targetOf(node);
  const name = listing.nameOf(node);
  return {
    ...captioned(name.slice(String(target.label.packageId).length + 1)),
    name,
    type: target.kind,
    kind: describeKind(target),
    place: placeOf(listing, target).replace(`${listing.root}/`, ""),
    attributes: target.kind === "rule" ? attributeSources(target) : [],
  };
}

function captioned(text: string): Shape {
  const caption = text.length > LONGEST_CAPTION ? `…${text.slice(1 - LONGEST_CAPTION)}` : text;
  return { caption, x: 0, y: 0, width: Math.ceil(caption.length * CHARACTER_WIDTH) + 2 * PADDING, height: ROW_HEIGHT };
}
