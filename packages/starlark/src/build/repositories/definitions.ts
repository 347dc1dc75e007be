import { type Label, type RepositoryAttributes, RepositoryRule } from "@buildgraph/core";
import { type Callable, fail, type HostType, type Value } from "../../index.ts";
import { anything, bool, builtin, type Converter, dictOf, instance, keywords, text, texts } from "../arguments.ts";
import { attributes } from "../definitions/attribute.ts";
import { ModuleScope } from "../loading/module-scope.ts";
import { EXPORT, type Exportable } from "../session.ts";
import { codeDigest } from "./code-digest.ts";
import { Declarations } from "./declarations.ts";
import { RuleScope } from "./fetching/rule-context.ts";

/** What repository rules and module extensions both have. Its file is the one that was being loaded at its definition. */
export interface Implementation extends Pick<ModuleScope, "file" | "files"> {
  readonly callee: Value;
  /** The variables that it declares. */
  readonly environ: readonly string[];
  /** Its programs are trusted to need no network. */
  readonly isLocal: boolean;
}

/** What `repository_rule` makes. */
export class StarlarkRepositoryRule extends RepositoryRule implements Exportable {
  readonly label: Label;
  exportedName: string | undefined;

  constructor(implementation: Implementation, attrs: RepositoryAttributes) {
    super({
      name: "repository_rule",
      attrs,
      version: (graph) => codeDigest(graph, implementation),
      fetch: async (ctx) => void (await new RuleScope(ctx, implementation).run()),
    });
    this.label = implementation.file.label as Label;
  }

  override get name(): string {
    return this.exportedName ?? super.name;
  }

  [EXPORT](name: string): void {
    this.exportedName ??= name;
  }
}

export const REPOSITORY_RULE_TYPE: HostType<RepositoryRule> = {
  name: "repository_rule",
  repr: ({ name }) => `<repository rule ${name}>`,
  call(rule, thread, args, names) {
    const declarations =
      Declarations.of(thread) ??
      fail(
        `the repository rule ${rule.name} can be called only from a WORKSPACE file or a module extension`,
        "in MODULE.bazel, get it with use_repo_rule()",
      );
    if (args.length > names.length) fail(`${rule.name}() takes only named arguments`);
    declarations.add(thread, rule, keywords(thread, args, names));
    return null;
  },
};

/** What `tag_class` makes. */
export class TagClass {
  readonly attrs: RepositoryAttributes;

  constructor(attrs: RepositoryAttributes) {
    this.attrs = attrs;
  }
}

/** What `module_extension` makes. */
export class ModuleExtension {
  readonly implementation: Implementation;
  readonly tagClasses: ReadonlyMap<string, TagClass>;

  constructor(implementation: Implementation, tagClasses: ReadonlyMap<string, TagClass>) {
    this.implementation = implementation;
    this.tagClasses = tagClasses;
  }
}

const tagClasses: Converter<Map<string, TagClass>> = dictOf(text, instance(TagClass, "tag_class"));

export const DEFINING_FUNCTIONS: readonly Callable[] = [
  builtin(
    "repository_rule",
    "implementation, *, attrs?, local?, environ?, configure?, remotable?, doc?",
    (args, thread) => {
      const attrs = args.optional("attrs", attributes) ?? {};
      if (Object.hasOwn(attrs, "name")) fail("the attribute 'name' is built in, and cannot be declared");
      const { file, files } = ModuleScope.of(thread, "repository_rule()");
      const implementation = {
        file,
        files,
        callee: args.required("implementation", anything),
        environ: args.optional("environ", texts) ?? [],
        isLocal: Boolean(args.optional("local", bool) || args.optional("configure", bool)),
      };
      return new StarlarkRepositoryRule(implementation, attrs);
    },
  ),
  builtin("tag_class", "attrs?, *, doc?", (args) => new TagClass(args.optional("attrs", attributes) ?? {})),
  builtin(
    "module_extension",
    "implementation, *, tag_classes?, doc?, environ?, os_dependent?, arch_dependent?",
    (args, thread) => {
      const { file, files } = ModuleScope.of(thread, "module_extension()");
      const implementation = {
        file,
        files,
        callee: args.required("implementation", anything),
        environ: args.optional("environ", texts) ?? [],
        isLocal: true,
      };
      return new ModuleExtension(implementation, args.optional("tag_classes", tagClasses) ?? new Map());
    },
  ),
];
