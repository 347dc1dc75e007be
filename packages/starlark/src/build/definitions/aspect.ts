import { Aspect } from "@buildgraph/core";
import { type Callable, fail } from "../../index.ts";
import { implement } from "../analysis/implementation.ts";
import { anything, bool, builtin, starlarkFunction, texts } from "../arguments.ts";
import { ModuleScope } from "../loading/module-scope.ts";
import { EXPORT, type Exportable } from "../session.ts";
import { unsupported } from "../values/unsupported.ts";
import { aspects } from "./attribute.ts";
import { providerSets } from "./provider.ts";
import { implementationOptions } from "./rule.ts";
import { ExecGroups } from "./toolchains.ts";

/** What `aspect()` makes. Its name is as `--aspects` would give it: `//pkg:file.bzl%name`. */
class StarlarkAspect extends Aspect implements Exportable {
  [EXPORT](name: string): void {
    if (this.name.endsWith("%")) this.name += name;
  }
}

export const ASPECT_FUNCTION: Callable = builtin(
  "aspect",
  "implementation, attr_aspects?, *, toolchains_aspects?, attrs?, required_providers?, required_aspect_providers?, " +
    "provides?, requires?, propagation_predicate?, fragments?, host_fragments?, toolchains?, " +
    "incompatible_use_toolchain_transition?, doc?, apply_to_generating_rules?, exec_compatible_with?, exec_groups?, subrules?",
  (args, thread) => {
    const { file } = ModuleScope.of(thread, "aspect()");
    if (args.optional("toolchains_aspects", texts)?.length) unsupported("toolchains_aspects");
    if (args.optional("propagation_predicate", anything)) unsupported("propagation_predicate");
    const callback = args.required("implementation", starlarkFunction);
    const groups = new ExecGroups(args);
    const shared = implementationOptions(args, file, groups);
    for (const [name, attribute] of Object.entries(shared.attrs ?? {})) {
      if (!name.startsWith("_") && !["bool", "int", "string"].includes(attribute.type)) {
        fail(
          `aspect parameter attribute '${name}' must have type 'bool', 'int' or 'string'`,
          "start a dependency's name with _",
        );
      }
    }
    return new StarlarkAspect({
      ...shared,
      name: `${file.label}%`,
      attrAspects: args.optional("attr_aspects", texts),
      requiredProviders: args.optional("required_providers", providerSets),
      requiredAspectProviders: args.optional("required_aspect_providers", providerSets),
      requires: args.optional("requires", aspects),
      applyToGeneratingRules: args.optional("apply_to_generating_rules", bool),
      implementation: (target, ctx) => implement({ file, callback, groups, isAnalysisTest: false }, ctx, target),
    });
  },
);
