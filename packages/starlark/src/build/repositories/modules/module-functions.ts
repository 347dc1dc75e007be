import { type Callable, fail, type HostType, hostFunction, type Thread, type Value } from "../../../index.ts";
import {
  type Arguments,
  anything,
  bool,
  builtin,
  type Converter,
  dictOf,
  instance,
  int,
  plain,
  text,
  textDict,
  texts,
} from "../../arguments.ts";
import { unsupported } from "../../values/unsupported.ts";
import { checkRepositoryName, snapshot } from "../declarations.ts";
import { noteExecutionPlatforms } from "../workspace-functions.ts";
import {
  type ExtensionUsage,
  emptyModuleFile,
  type ModuleFile,
  type Override,
  type UncheckedCall,
} from "./module-file.ts";
import { isVersion } from "./version.ts";

/** The context of the thread that runs a MODULE.bazel. */
export class ModuleFileScope {
  readonly module: ModuleFile = emptyModuleFile();
  /** Dev dependencies and overrides count. */
  readonly isRoot: boolean;
  /** Runs the file that `include` names. */
  readonly include: (label: string) => void;
  readonly #repositoryNames = new Set<string>();

  constructor(isRoot: boolean, include: (label: string) => void) {
    this.isRoot = isRoot;
    this.include = include;
  }

  /** Takes a name for one repository of this module. */
  claim(name: string): string {
    if (this.#repositoryNames.has(checkRepositoryName(name))) fail(`the repository name '${name}' is already in use`);
    this.#repositoryNames.add(name);
    return name;
  }

  counts(args: Arguments): boolean {
    return !args.optional("dev_dependency", bool) || this.isRoot;
  }
}

const scopeOf = (thread: Thread): ModuleFileScope => thread.context as ModuleFileScope;

/** What `use_extension` gives. */
export class ExtensionProxy {
  readonly usage: ExtensionUsage;

  constructor(usage: ExtensionUsage) {
    this.usage = usage;
  }
}

export const EXTENSION_PROXY_TYPE: HostType<ExtensionProxy> = {
  name: "module_extension_proxy",
  field: ({ usage }, tagClass) =>
    hostFunction(tagClass, "**attributes", (thread, named: Map<string, Value>) => {
      usage.tags.push({ tagClass, ...uncheckedCall(thread, named) });
    }),
};

function uncheckedCall(thread: Thread, named: Iterable<[string, Value]>): UncheckedCall {
  const given = Object.fromEntries(Array.from(named, ([name, value]) => [name, snapshot(plain(thread, value))]));
  return { given, location: thread.location() };
}

const proxy: Converter<ExtensionProxy> = instance(ExtensionProxy, "module_extension_proxy");
const namedValues: Converter<Map<string, Value>> = dictOf(text, anything);

const moduleName: Converter<string> = (thread, value, what) => {
  const name = text(thread, value, what);
  if (/^[a-z]([a-z\d._-]*[a-z\d])?$/.test(name)) return name;
  return fail(
    `'${name}' is not a valid module name`,
    "use lower-case letters, digits and . _ -, starting with a letter",
  );
};

const version: Converter<string> = (thread, value, what) => {
  const written = text(thread, value, what);
  return isVersion(written) ? written : fail(`'${written}' is not a valid version`);
};

/** Names given plainly or as `one = "other"`, as pairs. */
function namePairs(args: Arguments): [string, string][] {
  return [
    ...args.required("args", texts).map((name): [string, string] => [name, name]),
    ...args.required("kwargs", textDict),
  ];
}

function override(name: string, signature: string, make: (args: Arguments, thread: Thread) => Override): Callable {
  return builtin(name, `module_name, ${signature}`, (args, thread) => {
    const { module, isRoot } = scopeOf(thread);
    const [target, made] = [args.required("module_name", moduleName), make(args, thread)];
    if (module.overrides.has(target)) fail(`the module '${target}' already has an override`);
    if (isRoot) module.overrides.set(target, made);
  });
}

function sourceOverride(kind: "archive" | "git"): Callable {
  return override(`${kind}_override`, "**kwargs", (args, thread) => {
    const named = args.required("kwargs", namedValues);
    const urls = named.get("urls");
    if (typeof urls === "string") named.set("urls", [urls]);
    return { kind, ...uncheckedCall(thread, named) };
  });
}

function replacement(name: string): Callable {
  return builtin(name, "extension_proxy, /, *args, **kwargs", (args, thread) => {
    const { usage } = args.required("extension_proxy", proxy);
    for (const [theirs, ours] of scopeOf(thread).isRoot ? namePairs(args) : []) usage.replacements.set(theirs, ours);
  });
}

/** The globals of MODULE.bazel. */
export const MODULE_FUNCTIONS: readonly Callable[] = [
  builtin("module", "*, name?, version?, compatibility_level?, repo_name?, bazel_compatibility?", (args, thread) => {
    const scope = scopeOf(thread);
    const { module } = scope;
    if (module.name !== "") fail("module() may be called only once");
    module.name = args.optional("name", text) ? args.required("name", moduleName) : "";
    module.version = args.optional("version", version) ?? "";
    module.compatibilityLevel = args.optional("compatibility_level", int) ?? 0;
    module.repositoryName = args.optional("repo_name", text) || module.name;
    if (module.repositoryName) scope.claim(module.repositoryName);
  }),
  builtin("bazel_dep", "*, name, version?, max_compatibility_level?, repo_name?, dev_dependency?", (args, thread) => {
    const scope = scopeOf(thread);
    const name = args.required("name", moduleName);
    const given = args.optional("repo_name", text);
    const dependency = {
      name,
      version: args.optional("version", version) ?? "",
      repositoryName: given === undefined && args.has("repo_name") ? undefined : scope.claim(given || name),
      maxCompatibilityLevel: args.optional("max_compatibility_level", int) ?? -1,
      location: thread.location(),
    };
    if (scope.counts(args)) scope.module.dependencies.push(dependency);
  }),
  builtin("register_toolchains", "*toolchain_labels, dev_dependency?", (args, thread) => {
    const patterns = args.required("toolchain_labels", texts);
    if (scopeOf(thread).counts(args)) scopeOf(thread).module.toolchains.push(...patterns);
  }),
  builtin("register_execution_platforms", "*platform_labels, dev_dependency?", (_, thread) => {
    if (scopeOf(thread).isRoot) noteExecutionPlatforms(thread);
  }),
  builtin("use_extension", "extension_bzl_file, extension_name, *, dev_dependency?, isolate?", (args, thread) => {
    const usage: ExtensionUsage = {
      file: args.required("extension_bzl_file", text),
      name: args.required("extension_name", text),
      isDev: args.optional("dev_dependency", bool) ?? false,
      isIsolated: args.optional("isolate", bool) ?? false,
      location: thread.location(),
      tags: [],
      imports: new Map(),
      replacements: new Map(),
    };
    if (!/^\w+$/.test(usage.name)) fail(`'${usage.name}' cannot be the name of an extension`);
    if (scopeOf(thread).counts(args)) scopeOf(thread).module.usages.push(usage);
    return new ExtensionProxy(usage);
  }),
  builtin("use_repo", "extension_proxy, /, *args, **kwargs", (args, thread) => {
    const scope = scopeOf(thread);
    const { usage } = args.required("extension_proxy", proxy);
    for (const [ours, written] of namePairs(args)) {
      const theirs = written.replace(/\{(name|version)\}/g, (_, field: "name" | "version") => scope.module[field]);
      usage.imports.set(scope.claim(ours), checkRepositoryName(theirs));
    }
  }),
  replacement("override_repo"),
  replacement("inject_repo"),
  builtin("use_repo_rule", "repo_rule_bzl_file, repo_rule_name", (outer) => {
    const [file, rule] = [outer.required("repo_rule_bzl_file", text), outer.required("repo_rule_name", text)];
    return builtin(rule, "*, name, dev_dependency?, **kwargs", (args, thread) => {
      const scope = scopeOf(thread);
      const name = scope.claim(args.required("name", text));
      const call = uncheckedCall(thread, args.required("kwargs", namedValues));
      if (scope.counts(args)) scope.module.ruleUsages.set(name, { file, rule, ...call });
    });
  }),
  builtin("include", "label", (args, thread) => scopeOf(thread).include(args.required("label", text))),
  builtin("flag_alias", "name, starlark_flag", (_, thread) =>
    scopeOf(thread).isRoot ? unsupported("flag_alias()", "use --flag_alias in .bazelrc") : null,
  ),
  override("local_path_override", "path", (args) => ({ kind: "local", path: args.required("path", text) })),
  sourceOverride("archive"),
  sourceOverride("git"),
  override("single_version_override", "version?, registry?, patches?, patch_cmds?, patch_strip?", (args, thread) => ({
    kind: "single",
    version: args.optional("version", version) ?? "",
    registry: args.optional("registry", text) ?? "",
    ...uncheckedCall(
      thread,
      ["patches", "patch_cmds", "patch_strip"].map((name) => [name, args.required(name, anything)]),
    ),
  })),
  override("multiple_version_override", "versions, registry?", (args) => ({
    kind: "multiple",
    versions: args.required("versions", texts),
    registry: args.optional("registry", text) ?? "",
  })),
];
