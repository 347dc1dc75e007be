export { codeVersion } from "./code-version.ts";
export { type Digest, sha256 } from "./digest.ts";
export { diskFileSystem } from "./disk.ts";
export type { DirectoryEntry, FileStatus, FileSystem, FileType, PathWatch } from "./file-system.ts";
export { type MemoryFileSystem, memoryFileSystem, overlayFileSystem } from "./memory.ts";
export { type Observed, observed } from "./observer.ts";
