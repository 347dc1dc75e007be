import {
  Args,
  Artifact,
  Depset,
  type DirectoryExpander,
  Label,
  type ParamFileFormat,
  type VectorOptions,
} from "@buildgraph/core";
import {
  type Callable,
  fail,
  type HostType,
  hostFunction,
  StarlarkFunction,
  str,
  type Thread,
  type Value,
} from "../../index.ts";
import { identifier } from "../../values/dict.ts";
import { type Arguments, anything, bool, callable, listOrDepsetOf, methods, plain, text, texts } from "../arguments.ts";
import { callingFile, runStarlark } from "../session.ts";
import { flatten } from "../values/depset.ts";
import { file } from "./file.ts";

/** What `ctx.actions.args()` makes. Like a list, it can be changed only by the implementation that made it. */
export class StarlarkArgs extends Args {
  readonly owner: symbol;

  constructor(thread: Thread) {
    super();
    this.owner = thread.owner;
  }
}

function mutable(self: Args, thread: Thread): Args {
  return self instanceof StarlarkArgs && self.owner === thread.owner
    ? self
    : fail("trying to mutate a frozen Args value");
}

/** Core writes these as Bazel does, and needs no help from Starlark. */
const isSelfDescribing = (value: Value): boolean =>
  typeof value === "object"
    ? value === null || value instanceof Artifact || value instanceof Label
    : typeof value !== "boolean";

/** The word for any other value. Bazel spells a bool as Java does. */
const wordFor = (thread: Thread, value: Value): string =>
  typeof value === "boolean" ? String(value) : str(thread, value);

/** Runs when the action does, on a thread that can reach nothing but the item. */
export function mapper(definer: Thread, callback: Callable): NonNullable<VectorOptions<Value>["mapEach"]> {
  const source = callingFile(definer);
  // As in Bazel, a second parameter gets the expander even if it has a default.
  const takesExpander = callback instanceof StarlarkFunction && callback.syntax.parameters[1]?.kind === "plain";
  return (item, expand) =>
    runStarlark(source, undefined, (thread) => {
      const result = thread.call(callback, takesExpander ? [item, expanderValue(expand)] : [item]);
      return result === null || typeof result === "string" ? result : texts(thread, result, "the result of map_each");
    });
}

function expanderValue(expand: DirectoryExpander): Value {
  return {
    expand: hostFunction("expand", "file, /", (thread, value: Value) => {
      const artifact = file(thread, value, "parameter 'file' of expand()");
      return artifact.kind === "directory" ? expand(artifact) : [artifact];
    }),
  };
}

const collection = listOrDepsetOf(anything);

/** The items of `add_all` or `add_joined`, and the options that the two share. */
function vector(args: Arguments): [items: readonly Value[] | Depset<Value>, options: VectorOptions<Value>] {
  const { thread } = args;
  const isNamed = args.has("values");
  let items = args.required(isNamed ? "values" : "arg_name_or_values", collection);
  // Core compares a depset's elements by identity, which would keep equal tuples or structs apart.
  if (items instanceof Depset && identifier(thread, items.sample ?? null)) items = flatten(thread, items);
  const callback = args.optional("map_each", callable);
  if (
    !callback &&
    !(items instanceof Depset ? isSelfDescribing(items.sample ?? null) : items.every(isSelfDescribing))
  ) {
    items = (items instanceof Depset ? flatten(thread, items) : items).map((item) =>
      isSelfDescribing(item) ? item : wordFor(thread, item),
    );
  }
  const options = {
    name: isNamed ? args.required("arg_name_or_values", text) : undefined,
    mapEach: callback && mapper(thread, callback),
    formatEach: args.optional("format_each", text),
    omitIfEmpty: args.optional("omit_if_empty", bool),
    uniquify: args.optional("uniquify", bool),
    expandDirectories: args.optional("expand_directories", bool),
  };
  return [items, options];
}

const VECTOR =
  "arg_name_or_values, values?, /, *, map_each?, format_each?, omit_if_empty?, uniquify?, expand_directories?, allow_closure?";
const FORMATS: readonly string[] = ["shell", "multiline", "flag_per_line"] satisfies ParamFileFormat[];

export const ARGS_TYPE: HostType<Args> = {
  name: "Args",
  repr: (self) =>
    self
      .expand((directory) => [directory])
      .flat()
      .join(" "),
  methods: methods<Args>({
    "add(arg_name_or_value, value?, /, *, format?)"(self, args, thread) {
      const isNamed = args.has("value");
      const value = args.required(isNamed ? "value" : "arg_name_or_value", plain);
      const isKept = isSelfDescribing(value) || Array.isArray(value) || value instanceof Depset;
      const options = {
        name: isNamed ? args.required("arg_name_or_value", text) : undefined,
        format: args.optional("format", text),
      };
      return mutable(self, thread).add(isKept ? value : wordFor(thread, value), options);
    },
    [`add_all(${VECTOR}, before_each?, terminate_with?)`](self, args, thread) {
      const [items, options] = vector(args);
      const own = {
        beforeEach: args.optional("before_each", text),
        terminateWith: args.optional("terminate_with", text),
      };
      return mutable(self, thread).addAll(items, { ...options, ...own });
    },
    [`add_joined(${VECTOR}, join_with, format_joined?)`](self, args, thread) {
      const [items, options] = vector(args);
      const own = { joinWith: args.required("join_with", text), formatJoined: args.optional("format_joined", text) };
      return mutable(self, thread).addJoined(items, { ...options, ...own });
    },
    "set_param_file_format(format)"(self, args, thread) {
      const format = args.required("format", text);
      if (!FORMATS.includes(format))
        fail(`invalid parameter file format '${format}'`, `use one of ${FORMATS.join(", ")}`);
      mutable(self, thread).paramFileFormat = format as ParamFileFormat;
      return self;
    },
    "use_param_file(param_file_arg, *, use_always?)": (self, args, thread) =>
      mutable(self, thread).useParamFile(args.required("param_file_arg", text), {
        always: args.optional("use_always", bool),
      }),
  }),
};
