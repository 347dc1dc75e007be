import type { Diagnostic } from "../diagnostic/diagnostic.ts";
import type { Label, LabelContext } from "../label/label.ts";
import type { RuleTarget, Target } from "./target.ts";

/** A loaded package. */
export interface Package extends LabelContext {
  /** The absolute path of its BUILD file, unless it was declared in TypeScript. */
  readonly buildFile: string | undefined;
  /** By name: declared targets in order, then the source files that they mention. */
  readonly targets: ReadonlyMap<string, Target>;
  /** Its rule targets, in order. */
  readonly rules: readonly RuleTarget[];
  /** The `.bzl` files that it loads, directly or not. */
  readonly loads: readonly Label[];
  readonly warnings: readonly Diagnostic[];
}
