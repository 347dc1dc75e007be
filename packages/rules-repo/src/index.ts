/**
 * Repository rules, downloads and the client of module registries.
 * @module
 */

export { repoRules } from "./pack.ts";
