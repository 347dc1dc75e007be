import {
  BuildError,
  defineNode,
  defineRepositoryRule,
  fetchRepository,
  type Graph,
  type Label,
  type NodeKind,
  observed,
  sameData,
  spellingHint,
} from "@buildgraph/core";
import { codeDigest } from "../code-digest.ts";
import { ModuleExtension } from "../definitions.ts";
import { ExtensionScope } from "../fetching/extension-context.ts";
import { type Use, usersOf } from "./extension-users.ts";
import { availableModules } from "./module-graph.ts";
import { moduleNamesNode } from "./module-mapping.ts";
import { decodeCalls, encode, encodeCalls, loadGlobal, type StoredCall } from "./stored-calls.ts";

const RESULT_FILE = ".repositories.json";

/** A repository that an extension declared. */
export interface GeneratedRepository {
  readonly call: StoredCall;
  /** The extension's file. */
  readonly home: Label;
}

/** Every use of an extension by a module that can be had, the root's first. */
export async function extensionUses(graph: Graph): Promise<Use[]> {
  const modules = await availableModules(graph);
  const names = await graph.getAll(
    moduleNamesNode,
    modules.map(([repository]) => repository),
  );
  return modules.flatMap(
    ([repository, module], index) => names[index]?.usages.map((usage) => ({ ...usage, repository, module })) ?? [],
  );
}

/** The repositories whose canonical names have this prefix, by the rest of the name. */
export const extensionNode: NodeKind<string, ReadonlyMap<string, GeneratedRepository>> = defineNode({
  name: "module extension",
  describe: (prefix) => `the module extension ${prefix}`,
  equals: sameData,
  async compute(prefix, graph) {
    const uses = (await extensionUses(graph)).filter((use) => use.prefix === prefix);
    const generated = new Map<string, GeneratedRepository>();
    // Two files of one repository may each have an extension of this name.
    for (const [index, home] of [...new Set(uses.map(({ file }) => file))].entries()) {
      const own = uses.filter(({ file }) => file === home);
      for (const call of await runExtension(graph, `${prefix}+${".".repeat(index)}`, own)) {
        const other = generated.get(call.name)?.home;
        if (other)
          throw new BuildError(
            "invalid-module",
            `extensions of one name in ${other} and ${home} both declare '${call.name}'`,
          );
        generated.set(call.name, { call, home });
      }
    }
    return generated;
  },
});

/** An extension runs as the fetch of a directory of its own, where it leaves its result. */
async function runExtension(graph: Graph, directoryName: string, uses: readonly Use[]): Promise<StoredCall[]> {
  const { file, usage } = uses[0] as Use;
  const { name, location } = usage;
  const extension = await loadGlobal(graph, file, name, location);
  if (!(extension instanceof ModuleExtension)) {
    throw new BuildError("invalid-module", `${file} has no module extension '${name}'`, { location });
  }
  const users = await usersOf(graph, extension, uses);
  const rule = defineRepositoryRule({
    name,
    version: (await codeDigest(graph, extension.implementation)) + encode(users),
    async fetch(ctx) {
      const scope = new ExtensionScope(ctx, extension.implementation, users);
      await scope.run();
      ctx.write(RESULT_FILE, encodeCalls(scope.declarations.calls.values()));
    },
  });
  const declaration = { name: directoryName, originalName: name, rule, attributes: {}, location };
  const path = `${await fetchRepository(graph, declaration, `the module extension ${file}%${name} failed`)}/${RESULT_FILE}`;
  try {
    return decodeCalls(new TextDecoder().decode(observed.contents(graph, path)));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new BuildError("io", `${path} is missing or damaged`, {
      hint: "run 'buildgraph clean --expunge'",
      transient: true,
    });
  }
}

/** One repository of an extension, with the names of all. */
export async function generatedRepository(
  graph: Graph,
  prefix: string,
  name: string,
): Promise<GeneratedRepository & { readonly siblings: readonly string[] }> {
  const generated = await graph.get(extensionNode, prefix);
  const found = generated.get(name);
  if (found) return { ...found, siblings: [...generated.keys()] };
  const use = (await extensionUses(graph)).find(
    (each) => each.prefix === prefix && [...each.usage.imports.values()].includes(name),
  );
  if (!use) throw new BuildError("no-such-repository", `no such repository '@@${prefix}+${name}'`);
  throw new BuildError(
    "no-such-repository",
    `use_repo names '${name}', which the extension ${use.usage.name} of ${use.file} does not declare`,
    {
      location: use.usage.location,
      hint: spellingHint(name, generated.keys()),
    },
  );
}
