import {
  BuildError,
  Depset,
  defineSyncNode,
  HostFunction,
  Label,
  Rule,
  Select,
  type SyncNodeKind,
  setupOf,
} from "@buildgraph/core";
import { Environment, hostClass, type Value } from "../index.ts";
import { byName } from "./arguments.ts";
import { VISIBILITY_FUNCTION } from "./loading/module-scope.ts";
import { nativeMembers } from "./loading/native.ts";
import { RULE_TYPE } from "./loading/rule-call.ts";
import { DEPSET_FUNCTION, DEPSET_TYPE } from "./values/depset.ts";
import { HOST_FUNCTION_TYPE } from "./values/host-function.ts";
import { LABEL_FUNCTION, LABEL_TYPE } from "./values/label.ts";
import { PROTO_MODULE } from "./values/proto.ts";
import { SELECT_FUNCTION, SELECT_TYPE } from "./values/select.ts";
import { UNSUPPORTED_TYPE, Unsupported } from "./values/unsupported.ts";

/** What the Starlark files of one workspace can name. */
export interface Globals {
  readonly environment: Environment;
  /** The predeclared names of BUILD files. */
  readonly build: ReadonlyMap<string, Value>;
  /** The predeclared names of `.bzl` files. */
  readonly bzl: ReadonlyMap<string, Value>;
}

const EVERYWHERE = { ...byName(DEPSET_FUNCTION, LABEL_FUNCTION, SELECT_FUNCTION), proto: PROTO_MODULE };

function makeEnvironment(): Environment {
  return new Environment({
    classes: [
      hostClass<Depset<Value>>(Depset, DEPSET_TYPE),
      hostClass(HostFunction, HOST_FUNCTION_TYPE),
      hostClass(Label, LABEL_TYPE),
      hostClass<Rule>(Rule, RULE_TYPE),
      hostClass<Select<Value>>(Select, SELECT_TYPE),
      hostClass(Unsupported, UNSUPPORTED_TYPE),
    ],
    explain: (error) => (error instanceof BuildError ? error.diagnostic : undefined),
  });
}

/** Bazel's globals, with those of the workspace's rule packs. Its key is `null`. */
export const globalsNode: SyncNodeKind<null, Globals> = defineSyncNode({
  name: "Starlark globals",
  compute(_, graph) {
    const { catalogue } = setupOf(graph);
    const native = nativeMembers(catalogue.rules);
    const bzl = { ...EVERYWHERE, ...byName(VISIBILITY_FUNCTION), native, ...catalogue.globals };
    return {
      environment: makeEnvironment(),
      build: new Map(Object.entries({ ...EVERYWHERE, ...native })),
      bzl: new Map(Object.entries(bzl)),
    };
  },
});
