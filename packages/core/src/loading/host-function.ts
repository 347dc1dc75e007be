/** A function that a rule pack offers to BUILD and `.bzl` files, whichever loader reads them. */
export class HostFunction {
  readonly name: string;
  /** In order. One that ends in `?` is optional; a last one of `**` gathers other named arguments. */
  readonly parameters: readonly string[];
  /** Takes the arguments that were given, by name. Throws a `BuildError` to refuse them. */
  readonly call: (args: Readonly<Record<string, unknown>>) => unknown;

  constructor(name: string, parameters: readonly string[], call: HostFunction["call"]) {
    this.name = name;
    this.parameters = parameters;
    this.call = call;
  }
}
