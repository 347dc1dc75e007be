import { BuildError, observed, type PackageBuilder, repositoryDirectoryNode } from "@buildgraph/core";
import { BUILD_DIALECT } from "../../index.ts";
import { globalsNode } from "../globals.ts";
import { moduleIdentityNode } from "../repositories/modules/module-identity.ts";
import { repoFileNode } from "../repositories/repo-file.ts";
import { runStarlark, starlarkFile } from "../session.ts";
import { parseFile, resolveLoads } from "./module-node.ts";
import { PackageScope } from "./package-scope.ts";

/** Runs a package's BUILD file, and then the finalizer macros that it called. */
export async function runBuildFile(builder: PackageBuilder): Promise<void> {
  const { graph, buildFile } = builder;
  const bytes = buildFile === undefined ? undefined : observed.contents(graph, buildFile);
  if (buildFile === undefined || !bytes) {
    throw new BuildError("no-such-package", `no such package '${builder.packageId}': its BUILD file cannot be read`);
  }
  const program = parseFile(buildFile, bytes, BUILD_DIALECT);
  const { environment, build } = graph.read(globalsNode, null);
  const file = starlarkFile(graph, environment, builder);
  const { load, files } = await resolveLoads(graph, program, file);
  for (const label of files.toArray()) builder.noteLoad(label);
  const root = await graph.get(repositoryDirectoryNode, builder.packageId.repository);
  const { defaults } = graph.read(repoFileNode, root);
  if (defaults) builder.inheritDefaults(defaults, { location: { file: `${root}/REPO.bazel`, line: 1, column: 1 } });
  const scope = new PackageScope(builder, program, await graph.get(moduleIdentityNode, builder.packageId.repository));
  runStarlark(file, scope, (thread) => {
    thread.execute(program, { predeclared: build, load, data: file });
    if (scope.finalizers.length > 0) scope.beforeFinalizers = new Set(builder.rules().map(({ label }) => label));
    for (const finalize of scope.finalizers) finalize();
  });
}
