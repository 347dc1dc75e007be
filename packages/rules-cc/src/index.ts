export {
  CcInfo,
  type CcInfoFields,
  type CompilationContext,
  compilationContext,
  type LibraryToLink,
  type LinkerInput,
  type LinkingContext,
  libraryToLink,
  linkingContext,
  mergeCcInfos,
  type OwnCompilation,
} from "./cc-info.ts";
export { type Compiled, type CompileRequest, compile } from "./compile.ts";
export {
  type CompileCommand,
  type CompileCommandsOptions,
  type CompileCommandsResult,
  compileCommands,
} from "./compile-commands.ts";
export type { CompilerOptions } from "./compile-flags.ts";
export { type LinkLine, type LinkLineOptions, linkLineOf } from "./link-line.ts";
export { type CcOptions, type CcToolchainOptions, ccRules } from "./pack.ts";
export { ccBinary, ccTest } from "./rules/binary.ts";
export { ccImport } from "./rules/import.ts";
export { ccLibrary } from "./rules/library.ts";
export { ccSharedLibrary } from "./rules/shared-library.ts";
export { ccStaticLibrary } from "./rules/static-library.ts";
export {
  CC_TOOLCHAIN_TYPE,
  type CcSettings,
  type CcToolchain,
  CcToolchainInfo,
  ccSettingsOf,
} from "./toolchain/info.ts";
