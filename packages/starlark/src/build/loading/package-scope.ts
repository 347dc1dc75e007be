import type { Label, MacroCall, Origin, PackageBuilder, RuleClass, RuleTarget, StackFrame } from "@buildgraph/core";
import { fail, type Program, type Thread, type Value } from "../../index.ts";
import type { ModuleIdentity } from "../repositories/modules/module-identity.ts";
import { type GeneratorNames, generatorNames } from "./generator-names.ts";

/** A symbolic macro that is being expanded. */
export interface Expansion {
  readonly name: string;
  readonly call: MacroCall;
  readonly isFinalizer: boolean;
}

/** The context of the thread that runs a BUILD file. */
export class PackageScope {
  readonly builder: PackageBuilder;
  readonly module: ModuleIdentity | null;
  /** Expansions of finalizer macros, which wait for the end of the file. */
  readonly finalizers: (() => void)[] = [];
  /** What `existing_rule` has made so far. */
  readonly described = new Map<RuleTarget, ReadonlyMap<string, Value>>();
  expansion: Expansion | undefined;
  /** Once the file has ended, the rule targets that it had declared. */
  beforeFinalizers: ReadonlySet<Label> | undefined;
  /** While a finalizer runs, the calls that declared it, which have since returned. */
  deferredFrom: readonly StackFrame[] = [];
  readonly #program: Program;
  #generatorNames: GeneratorNames | undefined;

  constructor(builder: PackageBuilder, program: Program, module: ModuleIdentity | null) {
    this.builder = builder;
    this.#program = program;
    this.module = module;
  }

  /** The scope of a thread that calls `what`, which only BUILD files and their macros may. */
  static of(thread: Thread, what: string): PackageScope {
    if (thread.context instanceof PackageScope) return thread.context;
    return fail(
      `${what} can only be used while a BUILD file is being evaluated`,
      "call it from a macro, not at the top level of a .bzl file or in a rule's implementation",
    );
  }

  /** As {@link of}, for what would let a symbolic macro depend on more than its arguments. */
  static outsideMacro(thread: Thread, what: string): PackageScope {
    const scope = PackageScope.of(thread, what);
    return scope.expansion ? fail(`${what} cannot be used in a symbolic macro`) : scope;
  }

  /** The calls in progress, from the BUILD file down. */
  stack(thread: Thread): StackFrame[] {
    const stack = this.deferredFrom.slice();
    for (let index = 0; index < thread.callDepth; index++) {
      stack.push({ name: thread.caller(index)?.name, location: thread.location(index) } as StackFrame);
    }
    return stack;
  }

  origin(thread: Thread): Origin {
    const stack = this.stack(thread);
    const location = stack[0]?.location;
    if (!location || stack.length < 2) return { location };
    this.#generatorNames ??= generatorNames(this.#program);
    return { location, stack, generatorName: this.#generatorNames(location) };
  }

  declare(thread: Thread, rule: RuleClass, attributes: Readonly<Record<string, Value>>): void {
    const origin = this.origin(thread);
    const { label } = this.builder.add(rule as RuleClass<object>, attributes, origin, this.expansion?.call);
    const prefix = this.expansion?.name;
    if (prefix === undefined || (label.name.startsWith(prefix) && /^($|[_.-].)/.test(label.name.slice(prefix.length))))
      return;
    const message = `the name of '${label}' should be '${prefix}', its symbolic macro's, or that followed by '_', '-' or '.'`;
    this.builder.warn("macro-naming", message, origin);
  }
}
