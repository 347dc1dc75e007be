import type { Binding } from "../syntax/tree.ts";
import type { Module } from "./module.ts";
import { PRIMITIVES } from "./primitives.ts";

/**
 * The bookkeeping of generated JavaScript: its constants and variables.
 *
 * The only text of the program that reaches the result is strings, through `JSON.stringify`. Variables are numbered,
 * and every other value is a constant passed in by reference. In the generated code `t` is the thread, `f` the frame,
 * `g` the module's slots, and `x` a scratch variable that is always read before anything else can write it.
 */
export class CodeBuilder {
  protected readonly module: Module;
  private readonly constants = new Map<unknown, string>();
  private readonly primitives = new Set<keyof typeof PRIMITIVES>();
  /** The registers of the JavaScript function being written: how many hold a value now, and the most that ever did. */
  private registers = { busy: 0, most: 0 };

  constructor(module: Module) {
    this.module = module;
  }

  /** Evaluates a generated expression. */
  link<T>(code: string): T {
    const constants = [...this.constants.values()].map((name, index) => `const ${name}=k[${index}];`).join("");
    const source = `"use strict";const{${[...this.primitives].join()}}=p;${constants}return ${code}`;
    return new Function("p", "k", "g", source)(PRIMITIVES, [...this.constants.keys()], this.module.slots);
  }

  protected constant(value: unknown): string {
    if (value === null || typeof value === "boolean") return String(value);
    if (!this.constants.has(value)) this.constants.set(value, `k${this.constants.size}`);
    return this.constants.get(value) as string;
  }

  protected use(primitive: keyof typeof PRIMITIVES): string {
    this.primitives.add(primitive);
    return primitive;
  }

  /** Calls an operation that can fail. The place is a surplus last argument, so it is stored after the operands run. */
  protected fallible(operation: string, at: number, ...operands: string[]): string {
    return `${operation}(t,${operands.join()},f.at=${at})`;
  }

  protected variable({ scope, index }: Binding): string {
    return scope === "global" || scope === "loaded" ? `g[${index}]` : `v${index}`;
  }

  /** The body of a JavaScript function, after the declarations of its variables. */
  protected body(locals: readonly Binding[], write: () => string): string {
    const outer = this.registers;
    this.registers = { busy: 0, most: 0 };
    const code = write();
    const registers = Array.from({ length: this.registers.most }, (_, index) => `r${index}`);
    this.registers = outer;
    return `let ${["x", ...registers, ...locals.map((local) => this.variable(local))].join()};${code}`;
  }

  /** An expression that evaluates operands in order, once each, and then uses them freely by name. */
  protected withOperands<T>(
    operands: readonly T[],
    write: (operand: T) => string,
    use: (names: string[]) => string,
  ): string {
    const { registers } = this;
    const first = registers.busy;
    const stores = operands.map((operand) => {
      const code = write(operand);
      return `r${registers.busy++}=${code}`;
    });
    registers.most = Math.max(registers.most, registers.busy);
    const result = use(operands.map((_, index) => `r${first + index}`));
    registers.busy = first;
    return `(${[...stores, result].join()})`;
  }
}
