export { type HaskellOptions, haskellRules } from "./pack.ts";
export { HaskellInfo, type HaskellInfoFields, HaskellLibraryInfo, type HaskellLibraryInfoFields } from "./providers.ts";
export { haskellBinary, haskellTest } from "./rules/binary.ts";
export { haskellLibrary } from "./rules/library.ts";
export { haskellToolchainLibrary } from "./rules/toolchain-library.ts";
