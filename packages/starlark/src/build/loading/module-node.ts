import {
  admits,
  BuildError,
  type Depset,
  defineNode,
  depset,
  type Graph,
  Label,
  locateSourceFile,
  type NodeKind,
  observed,
  type PackageSpecification,
  repositoryMappingNode,
  setupOf,
  workspaceFlag,
} from "@buildgraph/core";
import { type Dialect, type LoadStatement, type Names, type Program, parse, type Value } from "../../index.ts";
import { globalsNode } from "../globals.ts";
import { isSetUpFile, withSetUpMacros } from "../repositories/set-up-macro.ts";
import { EXPORT, isExportable, runStarlark, type StarlarkFile, starlarkFile, toBuildError } from "../session.ts";
import { ModuleScope } from "./module-scope.ts";

/** A `.bzl` file that has run. */
export interface LoadedModule {
  readonly label: Label;
  readonly globals: ReadonlyMap<string, Value>;
  readonly visibility: readonly PackageSpecification[] | undefined;
  /** This file and all that it loads. Stand-ins have no file, and are left out. */
  readonly files: Depset<Label>;
}

/** The modules that one file loads. */
export interface Loads {
  /** For `ExecuteOptions.load`. */
  readonly load: (module: string) => Names;
  readonly files: Depset<Label>;
}

const BZL_DIALECT: Dialect = { name: ".bzl files" };

/** A `.bzl` file, by its label. */
export const moduleNode: NodeKind<Label, LoadedModule> = defineNode({
  name: "module",
  describe: String,
  async compute(label, graph) {
    const standIn = setupOf(graph).catalogue.modules.get(label);
    if (typeof standIn === "object") {
      return {
        label,
        globals: new Map(Object.entries(standIn)) as Map<string, Value>,
        visibility: undefined,
        files: depset(),
      };
    }
    const program =
      standIn === undefined ? await readModule(graph, label) : parseFile(String(label), standIn, BZL_DIALECT);
    const mapping = await graph.get(repositoryMappingNode, label.repository);
    const { environment, bzl } = graph.read(globalsNode, null);
    const file: StarlarkFile = {
      ...starlarkFile(graph, environment, { packageId: label.packageId, mapping }, label),
      expectsStructMethods: /["']to_json["']/.test(program.source.text),
    };
    const { load, files } = await resolveLoads(graph, program, file);
    const scope = new ModuleScope(file, depset(standIn === undefined ? [label] : [], { transitive: [files] }));
    const { globals } = runStarlark(file, scope, (thread) =>
      thread.execute(program, { predeclared: bzl, load, onGlobal, data: file }),
    );
    return {
      label,
      globals,
      visibility: scope.visibility,
      files: scope.files,
    };
  },
});

function onGlobal(name: string, value: Value): void {
  if (isExportable(value)) value[EXPORT](name);
}

export async function readModule(graph: Graph, label: Label): Promise<Program> {
  if (!/\.(bzl|scl)$/.test(label.name)) throw new BuildError("invalid-load", "only a .bzl or .scl file can be loaded");
  if (setupOf(graph).catalogue.standIns.has(label.repository)) {
    throw new BuildError(
      "unsupported",
      `it is not supported: the built-in stand-in for @${label.repository} does not have it`,
    );
  }
  const path = await locateSourceFile(graph, label);
  const bytes = observed.contents(graph, path);
  if (!bytes) throw new BuildError("no-such-file", `there is no file ${path}`);
  return parseFile(path, bytes, BZL_DIALECT);
}

/** As `parse`, throwing a `BuildError`. */
export function parseFile(path: string, content: string | Uint8Array, dialect: Dialect): Program {
  try {
    return parse(path, content, dialect);
  } catch (error) {
    throw toBuildError(error);
  }
}

/** Runs the modules that a file loads, all together, and checks that it may load them. */
export async function resolveLoads(
  graph: Graph,
  program: Program,
  file: StarlarkFile,
  isWorkspaceFile = false,
): Promise<Loads> {
  const statements = program.loads;
  const { standIns, modules: standInModules } = setupOf(graph).catalogue;
  const setUps = new Map<string, Names>();
  const labels = statements.map((statement) => atLoad(program, statement, () => Label.parse(statement.module, file)));
  const outcomes = await graph.settleAll(moduleNode, labels);
  const modules = new Map<string, LoadedModule>();
  for (const [index, outcome] of outcomes.entries()) {
    const statement = statements[index] as LoadStatement;
    const label = labels[index] as Label;
    if (standIns.has(label.repository) && (isWorkspaceFile || isSetUpFile(label))) {
      setUps.set(statement.module, withSetUpMacros(label, outcome.ok ? outcome.value.globals : undefined));
      if (!standInModules.has(label)) continue;
    }
    atLoad(program, statement, () => {
      if (!outcome.ok) throw outcome.error;
      checkVisibility(graph, outcome.value, file);
      modules.set(statement.module, outcome.value);
    });
  }
  return {
    load: (name) => setUps.get(name) ?? (modules.get(name) as LoadedModule).globals,
    files: depset([], { transitive: Array.from(modules.values(), ({ files }) => files) }),
  };
}

function checkVisibility(graph: Graph, { label, visibility }: LoadedModule, { packageId }: StarlarkFile): void {
  if (!visibility || label.packageId === packageId || admits(visibility, packageId)) return;
  if (!workspaceFlag(graph, "check_bzl_visibility")) return;
  throw new BuildError("not-visible", `it is not visible for loading from package ${packageId}`, {
    hint: `add "${packageId}" to the visibility() call of ${label}`,
  });
}

/** Places an error at a `load` statement, unless it lies within the loaded file, and is the same for all who load it. */
function atLoad<T>({ source }: Program, { module, start }: LoadStatement, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof BuildError) || error.diagnostic.location) throw error;
    const frame = source.frame("<toplevel>", start);
    throw error.within({ location: frame.location, stack: [frame] }, `cannot load '${module}': `);
  }
}
