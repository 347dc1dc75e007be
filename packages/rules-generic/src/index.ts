export { genrule } from "./genrule.ts";
export { genericRules } from "./pack.ts";
export { PyInfo, type PyInfoFields, PyRuntimeInfo, type PyRuntimeInfoFields } from "./python/providers.ts";
export { pyBinary, pyLibrary, pyTest } from "./python/rules.ts";
export { pyRuntime, pyRuntimePair } from "./python/runtime.ts";
export { shBinary, shLibrary, shTest } from "./shell/rules.ts";
