import { type HostType, hostFunction, STRUCT_TYPE, type Struct, type Thread, type Value } from "../../index.ts";
import { encodeJson } from "../../library/json.ts";
import { findCallingFile } from "../session.ts";
import { encodeText } from "./proto.ts";

const OLD_METHODS: ReadonlyMap<string, (thread: Thread, value: Value) => string> = new Map([
  ["to_json", encodeJson],
  ["to_proto", encodeText],
]);

/**
 * Structs with the two methods that they had until Bazel 8. Older files remove those from what `dir` returns, and
 * fail if they are missing; newer ones take every name for a field. So `dir` lists them only for the older kind.
 */
export const BAZEL_STRUCT_TYPE: HostType<Struct> = {
  ...STRUCT_TYPE,
  fieldNames(struct, thread) {
    const file = findCallingFile(thread);
    return [...Object.keys(struct), ...(file?.expectsStructMethods ? OLD_METHODS.keys() : [])];
  },
  field(struct, name) {
    if (Object.hasOwn(struct, name)) return (struct[name] ?? null) as Value;
    const encode = OLD_METHODS.get(name);
    return encode && hostFunction(name, "", (thread) => encode(thread, struct));
  },
};

/** A struct whose fields are worked out when they are first read, such as `ctx.files`. */
export class LazyStruct {
  /** What errors call it. */
  readonly description: string;
  readonly names: () => readonly string[];
  readonly #compute: (name: string) => Value | undefined;
  #known: Map<string, Value> | undefined;

  /** `compute` returns undefined for a field that does not exist. */
  constructor(description: string, names: () => readonly string[], compute: (name: string) => Value | undefined) {
    this.description = description;
    this.names = names;
    this.#compute = compute;
  }

  get(name: string): Value | undefined {
    this.#known ??= new Map();
    if (this.#known.has(name)) return this.#known.get(name);
    const value = this.#compute(name);
    if (value !== undefined) this.#known.set(name, value);
    return value;
  }
}

export const LAZY_STRUCT_TYPE: HostType<LazyStruct> = {
  name: "struct",
  field: (self, name) => self.get(name),
  fieldNames: (self) => self.names(),
  missingField: (self, name) => `no attribute '${name}' in ${self.description}`,
  repr: (self, show) => show(Object.fromEntries(self.names().map((name) => [name, self.get(name)]))),
};
