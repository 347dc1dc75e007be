import type { LabelContext, RepositoryContext } from "@buildgraph/core";
import { fail, type HostType, type Value } from "../../../index.ts";
import { instance, methods } from "../../arguments.ts";
import { Declarations, type DeclaringScope, declarationOf } from "../declarations.ts";
import type { Implementation } from "../definitions.ts";
import { COMMON_FIELDS, COMMON_METHODS } from "./common-members.ts";
import { FetchScope } from "./fetch-scope.ts";

/** A tag, as an extension reads it. */
export class Tag {
  readonly values: Readonly<Record<string, unknown>>;
  readonly isDev: boolean;

  constructor(values: Tag["values"], isDev: boolean) {
    this.values = values;
    this.isDev = isDev;
  }
}

export const TAG_TYPE: HostType<Tag> = {
  name: "bazel_module_tag",
  field: ({ values }, name) => (Object.hasOwn(values, name) ? (values[name] as Value) : undefined),
  fieldNames: ({ values }) => Object.keys(values),
  repr: ({ values }, show) => show(values),
};

/** What an extension is told of its users. The names are Starlark's. */
export interface ExtensionUsers {
  readonly modules: readonly {
    readonly name: string;
    readonly version: string;
    readonly is_root: boolean;
    readonly tags: Readonly<Record<string, readonly Tag[]>>;
  }[];
  readonly root_module_has_non_dev_dependency: boolean;
  readonly is_isolated: boolean;
}

/** Starlark's `module_ctx`. */
export class ExtensionScope extends FetchScope implements DeclaringScope {
  readonly users: ExtensionUsers;
  declarations: Declarations;

  constructor(ctx: RepositoryContext, implementation: Implementation, users: ExtensionUsers) {
    super(ctx, implementation);
    this.users = users;
    this.declarations = distinctDeclarations(implementation.file);
  }

  protected override restart(): void {
    this.declarations = distinctDeclarations(this.implementation.file);
  }
}

function distinctDeclarations(context: LabelContext): Declarations {
  const declarations: Declarations = new Declarations((call) => {
    if (declarations.calls.has(call.name)) fail(`the extension has already declared a repository named '${call.name}'`);
    // Labels get their meaning only once every repository of the extension is known, but mistakes are best told here.
    declarationOf(call, call.name, context);
  });
  return declarations;
}

export const EXTENSION_SCOPE_TYPE: HostType<ExtensionScope> = {
  name: "module_ctx",
  fields: {
    ...COMMON_FIELDS,
    modules: ({ users }) => users.modules,
    root_module_has_non_dev_dependency: ({ users }) => users.root_module_has_non_dev_dependency,
    is_isolated: ({ users }) => users.is_isolated,
    // Facts are what an extension left in a lock file, and none is read.
    facts: () => new Map(),
  },
  methods: {
    ...COMMON_METHODS,
    ...methods<ExtensionScope>({
      // It serves Bazel's lock file, and its hints about use_repo.
      "extension_metadata(*, root_module_direct_deps?, root_module_direct_dev_deps?, reproducible?, facts?)":
        () => ({}),
      "is_dev_dependency(tag)": (_, args) => args.required("tag", instance(Tag, "bazel_module_tag")).isDev,
    }),
  },
};
