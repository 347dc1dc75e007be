import { BuildError } from "@buildgraph/core";
import type { HostType } from "../../index.ts";

/** Refuses a part of Bazel's API by name. */
export function unsupported(what: string, hint?: string): never {
  throw new BuildError("unsupported", `${what} is not supported`, { hint });
}

/** Stands for a global of Bazel's that has no counterpart here. A file can mention it, and fails only on using it. */
export class Unsupported {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

export const UNSUPPORTED_TYPE: HostType<Unsupported> = {
  name: "unsupported",
  repr: ({ name }) => `<unsupported ${name}>`,
  missingField: ({ name }, field) => `${name}.${field} is not supported`,
  call: ({ name }) => unsupported(`${name}()`),
};
