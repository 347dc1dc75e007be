/**
 * A WORKSPACE file may load from repositories that it has declared further up, so it runs in parts, each of which
 * starts with its `load` statements. A repository is found in the first part that declares it, and later parts need
 * not have run.
 */
import {
  BuildError,
  CycleError,
  defineNode,
  defineSyncNode,
  type Graph,
  type NodeKind,
  observed,
  PackageId,
  repositoryMappingNode,
  type SyncNodeKind,
  setupOf,
} from "@buildgraph/core";
import {
  BUILD_DIALECT,
  type Expression,
  fail,
  type Module,
  type Program,
  type Statement,
  type Value,
} from "../../index.ts";
import { builtin, text } from "../arguments.ts";
import { globalsNode } from "../globals.ts";
import { parseFile, resolveLoads } from "../loading/module-node.ts";
import { runStarlark, starlarkFile } from "../session.ts";
import { rootFilesNode } from "./root-files.ts";
import { type WorkspaceRepository, WorkspaceScope } from "./workspace-functions.ts";

const DIALECT = { ...BUILD_DIALECT, name: "WORKSPACE files" };

/** Each is the whole program with only some of its statements. Its key is `null`. */
const partsNode: SyncNodeKind<null, readonly Program[]> = defineSyncNode({
  name: "WORKSPACE syntax",
  compute(_, graph) {
    const { workspace: path } = graph.read(rootFilesNode, null);
    if (path === undefined) return [];
    const program = parseFile(path, observed.contents(graph, path) ?? "", DIALECT);
    const parts: Statement[][] = [];
    for (const statement of program.statements) {
      const last = parts.at(-1);
      if (!last || (statement.kind === "load" && last.at(-1)?.kind !== "load")) parts.push([statement]);
      else last.push(statement);
    }
    return parts.map((statements) => ({
      ...program,
      statements,
      loads: statements.filter((each) => each.kind === "load"),
    }));
  },
});

/** The name that `workspace()` gives. It is read off the syntax, since running the file needs it. */
export function declaredWorkspaceName(graph: Graph): string | undefined {
  const constants = new Map<string, string | undefined>();
  const textOf = (node: Expression | undefined): string | undefined =>
    node?.kind === "string" ? node.value : node?.kind === "identifier" ? constants.get(node.name) : undefined;
  for (const statement of graph.read(partsNode, null).flatMap(({ statements }) => statements)) {
    if (statement.kind === "assign" && statement.target.kind === "identifier") {
      constants.set(statement.target.name, textOf(statement.value));
    }
    const call = statement.kind === "expression" ? statement.expression : undefined;
    if (call?.kind === "call" && call.callee.kind === "identifier" && call.callee.name === "workspace") {
      return textOf(call.args.find(({ name = "name" }) => name === "name")?.value);
    }
  }
  return undefined;
}

interface RunPart {
  readonly scope: WorkspaceScope;
  readonly module: Module;
}

const partNode: NodeKind<number, RunPart> = defineNode({
  name: "WORKSPACE",
  describe: (index) => `part ${index + 1} of WORKSPACE`,
  async compute(index, graph) {
    const program = graph.read(partsNode, null)[index];
    if (!program) throw new BuildError("no-such-repository", "the WORKSPACE file has become shorter");
    const earlier = index > 0 ? await graph.get(partNode, index - 1) : undefined;
    const mapping = await graph.get(repositoryMappingNode, "");
    const { environment, workspace } = graph.read(globalsNode, null);
    const file = starlarkFile(graph, environment, { packageId: PackageId.of("", ""), mapping });
    const { load } = await resolveLoads(graph, program, file, true);
    const scope = new WorkspaceScope({ packageId: PackageId.of("", "external"), mapping }, earlier?.scope);
    const predeclared = new Map([...workspace, ...ownNames(graph)]);
    const module = runStarlark(file, scope, (thread) =>
      thread.execute(program, { predeclared, load, data: file, resume: earlier?.module }),
    );
    return { scope, module };
  },
});

function ownNames(graph: Graph): [string, Value][] {
  const workspace = builtin("workspace", "name, *, managed_directories?", (args) => {
    const name = args.required("name", text);
    if (!/^\w[\w.-]*$/.test(name)) fail(`'${name}' is not a valid name for a workspace`);
    if (name !== declaredWorkspaceName(graph))
      fail("workspace() must be called once, with its name written as a string");
  });
  return [
    ["workspace", workspace],
    ["__workspace_dir__", setupOf(graph).root],
  ];
}

/** The declaration of a repository, if the WORKSPACE file has one. */
export async function findInWorkspace(graph: Graph, name: string): Promise<WorkspaceRepository | undefined> {
  for (const [index, { loads, source }] of graph.read(partsNode, null).entries()) {
    try {
      const found = (await graph.get(partNode, index)).scope.repositories.get(name);
      if (found) return found;
    } catch (error) {
      if (!(error instanceof CycleError)) throw error;
      const load = loads.find(({ module }) => module.startsWith(`@${name}//`)) ?? loads[0];
      throw new BuildError(
        "no-such-repository",
        `the repository '@${name}' is not declared before the load that needs it`,
        {
          location: load && source.locate(load.start),
          hint: "declare it further up in the WORKSPACE file",
        },
      );
    }
  }
  return undefined;
}

/** What the whole WORKSPACE file declares, if there is one. */
export async function wholeWorkspace(graph: Graph): Promise<WorkspaceScope | undefined> {
  let scope: WorkspaceScope | undefined;
  // In order, so that no part is asked for while an earlier one may still fail.
  for (const index of graph.read(partsNode, null).keys()) ({ scope } = await graph.get(partNode, index));
  return scope;
}
