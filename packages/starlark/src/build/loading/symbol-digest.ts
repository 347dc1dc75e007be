// Digests the code behind one global of a `.bzl` file, so that an edit reaches only the rules that can run it.
import { defineNode, Label, type NodeKind, repositoryMappingNode, setupOf, sha256 } from "@buildgraph/core";
import type { Expression, Identifier, LoadStatement, Statement } from "../../index.ts";
import { readModule } from "./module-node.ts";

/** A global of a file. Without a name, all of them. */
export interface FileSymbol {
  readonly file: Label;
  readonly name: string | undefined;
}

/** A top-level statement, without its comments, layout and docstrings. */
interface Part {
  readonly text: string;
  readonly mentions: ReadonlySet<string>;
  /** The global that it defines. Absent if it may also change others, so that every global rests on it. */
  readonly defines: string | undefined;
}

interface Outline {
  readonly parts: readonly Part[];
  readonly imports: ReadonlyMap<string, FileSymbol>;
}

const outlineNode: NodeKind<Label, Outline> = defineNode({
  name: "module outline",
  describe: String,
  async compute(label, graph) {
    const { statements, loads } = await readModule(graph, label);
    const context = { packageId: label.packageId, mapping: await graph.get(repositoryMappingNode, label.repository) };
    const importsOf = ({ module, symbols }: LoadStatement): [string, FileSymbol][] =>
      symbols.map(({ local, original }) => [local.name, { file: Label.parse(module, context), name: original }]);
    return {
      parts: statements.filter((statement) => statement.kind !== "load" && !isDocstring(statement)).map(partOf),
      imports: new Map(loads.flatMap(importsOf)),
    };
  },
});

/** A digest of a global and of all that it mentions, through any number of files. */
export const symbolDigestNode: NodeKind<FileSymbol, string> = defineNode({
  name: "symbol digest",
  identify: ({ file, name = "" }) => `${file}%${name}`,
  describe: ({ file, name }) => `${name} in ${file}`,
  async compute({ file, name }, graph) {
    if (setupOf(graph).catalogue.modules.has(file)) return sha256(`${file}%${name}`);
    const { parts, imports } = await graph.get(outlineNode, file);
    const wanted = new Set(parts.filter(({ defines }) => name === undefined || (defines ?? name) === name));
    const names = new Set<string>();
    for (const { mentions } of wanted) {
      for (const mentioned of mentions) {
        if (!names.has(mentioned)) for (const part of parts) if (part.defines === mentioned) wanted.add(part);
        names.add(mentioned);
      }
    }
    const imported = [...names].sort().filter((each) => imports.has(each));
    const digests = await graph.getAll(
      symbolDigestNode,
      imported.map((each) => imports.get(each) as FileSymbol),
    );
    const texts = parts.filter((part) => wanted.has(part)).map(({ text }) => text);
    return sha256(JSON.stringify([file.packageId.toString(), name, texts, imported, digests]));
  },
});

const INCIDENTAL = new Set(["start", "end", "at", "binding", "locals"]);

function partOf(statement: Statement): Part {
  const mentions = new Set<string>();
  let hasEffects = false;
  const text = JSON.stringify(statement, (key, value) => {
    if (INCIDENTAL.has(key)) return undefined;
    if (key === "body" && Array.isArray(value)) return value.filter((inner) => !isDocstring(inner));
    if (value?.kind === "identifier" && isOfFile(value)) mentions.add(value.name);
    if (value?.kind === "call") hasEffects ||= !isBuiltIn(value.callee);
    return typeof value === "bigint" || typeof value === "number" ? String(value) : value;
  });
  if (statement.kind === "def") return { text, mentions, defines: statement.target.name };
  const target = statement.kind === "assign" && !statement.operator && !hasEffects ? statement.target : undefined;
  return { text, mentions, defines: target?.kind === "identifier" ? target.name : undefined };
}

function isOfFile({ binding }: Identifier): boolean {
  return binding?.scope === "global" || binding?.scope === "loaded";
}

/** Whether calling this runs none of the user's code, and changes none of their values. */
function isBuiltIn(callee: Expression): boolean {
  if (callee.kind === "dot") return isBuiltIn(callee.object);
  return callee.kind === "string" || (callee.kind === "identifier" && callee.binding?.scope === "predeclared");
}

function isDocstring(statement: Statement): boolean {
  return statement.kind === "expression" && statement.expression.kind === "string";
}
