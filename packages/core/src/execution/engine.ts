/** The parts of execution that a build loads only once it has actions to check. */
export { LostOutputs } from "./deferred-outputs.ts";
export { Execution } from "./execution.ts";
export { BuildRecords } from "./record/records.ts";
