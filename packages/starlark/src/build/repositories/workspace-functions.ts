import {
  Label,
  type LabelContext,
  type RepositoryDeclaration,
  type RepositoryRule,
  type SetUpCall,
} from "@buildgraph/core";
import { type Callable, fail, type Thread, type Value } from "../../index.ts";
import { builtin, byName, labelAsWritten, listOf, text } from "../arguments.ts";
import { callingFile } from "../session.ts";
import { Declarations, type DeclaringScope, declarationOf, type RepositoryCall } from "./declarations.ts";

/** What `native.bazel_version` says: the release whose behaviour is followed where releases differ. */
const BAZEL_VERSION = "8.4.0";

/** A repository of the WORKSPACE file. */
export interface WorkspaceRepository {
  readonly declaration: RepositoryDeclaration;
  /** Its `repo_mapping`, without the `@` signs. */
  readonly renames: ReadonlyMap<string, string>;
}

/** The context of the thread that runs one part of a WORKSPACE file, and what the file has declared up to its end. */
export class WorkspaceScope implements DeclaringScope {
  readonly context: LabelContext;
  readonly declarations: Declarations;
  /** Those of this part alone. Within a part the last declaration of a name counts, and across parts the first. */
  readonly repositories = new Map<string, WorkspaceRepository>();
  readonly toolchains: string[];
  readonly bindings: Map<string, Label>;
  readonly setUpCalls: (SetUpCall & { readonly repository: string })[];

  constructor(context: LabelContext, earlier: WorkspaceScope | undefined) {
    this.context = context;
    this.declarations = new Declarations((call) => this.#declare(call), earlier?.declarations.calls);
    this.toolchains = [...(earlier?.toolchains ?? [])];
    this.bindings = new Map(earlier?.bindings);
    this.setUpCalls = [...(earlier?.setUpCalls ?? [])];
  }

  static of(thread: Thread, what: string): WorkspaceScope {
    if (thread.context instanceof WorkspaceScope) return thread.context;
    return fail(`${what} can be called only from a WORKSPACE file, or a macro that it calls`);
  }

  #declare(call: RepositoryCall): void {
    const { repo_mapping: mapping, ...given } = call.given;
    const entries =
      mapping instanceof Map ? [...mapping] : (mapping ?? null) === null ? [] : fail("repo_mapping must be a dict");
    const bare = (name: unknown): string =>
      typeof name === "string" && /^@[\w.-]*$/.test(name)
        ? name.slice(1)
        : fail('the keys and values of repo_mapping must be like "@name"');
    this.repositories.set(call.name, {
      declaration: declarationOf({ ...call, given }, call.name, this.context),
      renames: new Map(entries.map(([from, to]) => [bare(from), bare(to)])),
    });
  }
}

/** Says that a call has no effect here. */
export function noteExecutionPlatforms(thread: Thread): void {
  const message = "register_execution_platforms() is not supported: actions run on the host platform";
  callingFile(thread).emit({ type: "print", message, location: thread.location() });
}

const FUNCTIONS: readonly Callable[] = [
  builtin("register_toolchains", "*toolchain_labels", (args, thread) => {
    const patterns = args.required("toolchain_labels", listOf(labelAsWritten));
    WorkspaceScope.of(thread, "register_toolchains()").toolchains.push(...patterns.map(String));
  }),
  builtin("register_execution_platforms", "*platform_labels", (_, thread) => {
    WorkspaceScope.of(thread, "register_execution_platforms()");
    noteExecutionPlatforms(thread);
  }),
  builtin("bind", "name, actual?", (args, thread) => {
    const scope = WorkspaceScope.of(thread, "bind()");
    const actual = args.optional("actual", labelAsWritten);
    const { name } = scope.context.packageId.label(args.required("name", text));
    if (actual) scope.bindings.set(name, typeof actual === "string" ? Label.parse(actual, scope.context) : actual);
  }),
];

/** What WORKSPACE files call by name, and their macros through `native`. */
export function workspaceMembers(rules: ReadonlyMap<string, RepositoryRule>): Record<string, Value> {
  return { ...byName(...FUNCTIONS), ...Object.fromEntries(rules), bazel_version: BAZEL_VERSION };
}
