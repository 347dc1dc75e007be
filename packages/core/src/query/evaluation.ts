import { BuildError } from "../diagnostic/diagnostic.ts";
import { spellingHint } from "../diagnostic/spelling.ts";
import type { MaybePromise } from "../graph/node-kind.ts";
import type { Expression, SetOperator, Signature } from "./syntax.ts";
import type { Universe } from "./universe.ts";

/** A function of the query language. It is given its arguments evaluated, and must not change them. */
export interface QueryFunction<Node, Within = Universe<Node>> {
  readonly parameters: Signature;
  evaluate(universe: Within, ...args: never[]): MaybePromise<Iterable<Node>>;
}

export type QueryFunctions<Node, Within = Universe<Node>> = Readonly<Record<string, QueryFunction<Node, Within>>>;

/** The set that an expression stands for. */
export function evaluateQuery<Node, Within extends Universe<Node>>(
  query: Expression,
  universe: Within,
  functions: QueryFunctions<Node, Within>,
): Promise<ReadonlySet<Node>> {
  type Variables = ReadonlyMap<string, ReadonlySet<Node>>;
  const evaluate = async (expression: Expression, variables: Variables): Promise<ReadonlySet<Node>> => {
    switch (expression.kind) {
      case "patterns":
        return new Set((await Promise.all(expression.patterns.map((pattern) => universe.expand(pattern)))).flat());
      case "variable":
        return variables.get(expression.name) ?? refuseVariable(expression.name, variables.keys());
      case "let": {
        const value = await evaluate(expression.value, variables);
        return evaluate(expression.body, new Map(variables).set(expression.name, value));
      }
      case "chain": {
        const nodes = new Set(await evaluate(expression.first, variables));
        for (const [operator, operand] of expression.rest) combine(nodes, operator, await evaluate(operand, variables));
        return nodes;
      }
      case "call": {
        const args: unknown[] = [];
        for (const arg of expression.args) args.push(typeof arg === "object" ? await evaluate(arg, variables) : arg);
        // The parser has checked the name, and the arguments against its parameters.
        const callee = functions[expression.name] as QueryFunction<Node, Within>;
        return new Set(await callee.evaluate(universe, ...(args as never[])));
      }
    }
  };
  return evaluate(query, new Map());
}

function combine<Node>(left: Set<Node>, operator: SetOperator, right: ReadonlySet<Node>): void {
  if (operator === "union") for (const node of right) left.add(node);
  else if (operator === "except") for (const node of right) left.delete(node);
  else for (const node of left) if (!right.has(node)) left.delete(node);
}

function refuseVariable(name: string, known: Iterable<string>): never {
  throw new BuildError("invalid-query", `undefined variable '${name}'`, { hint: spellingHint(name, known) });
}
