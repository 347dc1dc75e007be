import { describeKind, ranksOf } from "@buildgraph/core";
import type { CommandFlags } from "../command-line/flag-uses.ts";
import { lines, type Pieces } from "./invocation.ts";
import { type Listing, placeOf } from "./listing.ts";

export type Format = <Node>(listing: Listing<Node>) => Pieces | Promise<Pieces>;

/** The flags that the formats read. */
export const FORMAT_FLAGS: CommandFlags = {
  "graph:factored": { type: "bool", default: true, help: "Draw targets with the same neighbours as one node" },
  "graph:node_limit": { type: "int", default: 512, help: "The longest name of a merged node; -1 for no limit" },
  "xml:line_numbers": { type: "bool", default: true, help: "Give lines and columns in the locations of XML" },
  "xml:default_values": { type: "bool", help: "List attributes that were not given, in XML" },
  "proto:default_values": { type: "bool", default: true, help: "List attributes that were not given, in messages" },
  "proto:flatten_selects": { type: "bool", default: true, help: "Merge the branches of a select, in messages" },
  "proto:locations": { type: "bool", default: true, help: "Give locations, in messages" },
  "proto:rule_inputs_and_outputs": { type: "bool", default: true, help: "List inputs and outputs, in messages" },
  "proto:output_rule_attrs": {
    type: "list",
    commaSeparated: true,
    default: ["all"],
    help: "The attributes to list, in messages",
  },
  relative_locations: { type: "bool", help: "Give locations from the workspace's root" },
  line_terminator_null: { type: "bool", aliases: ["null"], help: "End each line with a zero byte" },
};

const eachLine =
  (line: <Node>(node: Node, listing: Listing<Node>) => string): Format =>
  (listing) =>
    lines(
      listing.targets.map((node) => line(node, listing)),
      listing.flags,
    );

const ranked =
  (path: "min" | "max"): Format =>
  (listing) =>
    lines(
      Array.from(ranksOf(listing, path), ([node, rank]) => `${rank} ${listing.nameOf(node)}`),
      listing.flags,
    );

const kindAndName = <Node>(node: Node, { targetOf, nameOf }: Listing<Node>): string =>
  `${describeKind(targetOf(node))} ${nameOf(node)}`;

/** The formats of both `query` and `cquery`, other than protocol buffers. */
export const FORMATS: Readonly<Record<string, Format>> = {
  label: eachLine((node, { nameOf }) => nameOf(node)),
  label_kind: eachLine(kindAndName),
  location: eachLine((node, listing) => {
    const place = placeOf(listing, listing.targetOf(node)) || "<built-in>";
    return `${place}: ${kindAndName(node, listing)}`;
  }),
  package({ targets, targetOf, flags }) {
    const names = targets.map((node) => String(targetOf(node).label.packageId).replace(/^\/\//, ""));
    return lines([...new Set(names)].sort(), flags);
  },
  minrank: ranked("min"),
  maxrank: ranked("max"),
  build: async (listing) => lines((await import("./build-syntax.ts")).buildSyntax(listing)),
  graph: async (listing) => lines((await import("./dot.ts")).dotGraph(listing)),
  xml: async (listing) => lines((await import("./xml.ts")).xmlDocument(listing)),
  html: async (listing) => [(await import("./picture/page.ts")).picturePage(listing)],
};
