import { RepositoryRule } from "@buildgraph/core";
import { type HostClass, hostClass } from "../../index.ts";
import { ModuleExtension, REPOSITORY_RULE_TYPE, TagClass } from "./definitions.ts";
import { EXTENSION_SCOPE_TYPE, ExtensionScope, TAG_TYPE, Tag } from "./fetching/extension-context.ts";
import { PATH_TYPE, Path } from "./fetching/path.ts";
import { RULE_SCOPE_TYPE, RuleScope } from "./fetching/rule-context.ts";
import { EXTENSION_PROXY_TYPE, ExtensionProxy } from "./modules/module-functions.ts";

/** The Starlark types of everything to do with external repositories. */
export const REPOSITORY_CLASSES: readonly HostClass[] = [
  hostClass(ExtensionProxy, EXTENSION_PROXY_TYPE),
  hostClass(ExtensionScope, EXTENSION_SCOPE_TYPE),
  hostClass(ModuleExtension, { name: "ModuleExtension" }),
  hostClass(Path, PATH_TYPE),
  hostClass(RepositoryRule, REPOSITORY_RULE_TYPE),
  hostClass(RuleScope, RULE_SCOPE_TYPE),
  hostClass(Tag, TAG_TYPE),
  hostClass(TagClass, { name: "tag_class" }),
];
