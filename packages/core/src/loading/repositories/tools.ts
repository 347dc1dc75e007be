import type { Graph } from "../../graph/node-kind.ts";
import type { RepositoryRule } from "./repository-rule.ts";

/** One file to download. */
export interface DownloadRequest {
  /** Mirrors of one file, tried in order. */
  readonly urls: readonly string[];
  /** The absolute path to write. */
  readonly output: string;
  readonly sha256?: string | undefined;
  /** A checksum in the form of Subresource Integrity. */
  readonly integrity?: string | undefined;
  readonly executable?: boolean | undefined;
  /** If given, a cached file is used only if it was downloaded with the same id. */
  readonly canonicalId?: string | undefined;
  readonly headers?: ReadonlyMap<string, readonly string[]> | undefined;
  /** The `Authorization` header for each URL that has one. Others take theirs from `.netrc`. */
  readonly authorization?: ReadonlyMap<string, string> | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
}

/** The checksums of a downloaded file. */
export interface DownloadedFile {
  readonly sha256: string;
  readonly integrity: string;
}

/** One archive to unpack. Paths are absolute. */
export interface ExtractRequest {
  readonly archive: string;
  readonly directory: string;
  /** A name whose ending tells the format, if the archive's own does not. */
  readonly fileName?: string | undefined;
  readonly stripPrefix?: string | undefined;
  /** New names of entries, applied before the prefix is stripped. */
  readonly rename?: ReadonlyMap<string, string> | undefined;
}

/** A version of a module. */
export interface ModuleVersion {
  readonly name: string;
  readonly version: string;
}

/** A version of a module, as a registry has it. */
export interface PublishedModule {
  /** Where its MODULE.bazel is, for messages. */
  readonly url: string;
  readonly text: string;
  /** The call that fetches its files. Refuses a version that has been yanked. */
  source(graph: Graph): Promise<{ rule: RepositoryRule; attributes: Readonly<Record<string, unknown>> }>;
}

/** What fetching needs beyond the disk and processes, and a pack provides. Each call throws a `BuildError` on failure. */
export interface RepositoryTools {
  download(graph: Graph, request: DownloadRequest): Promise<DownloadedFile>;
  extract(graph: Graph, request: ExtractRequest): Promise<void>;
  /**
   * Applies a unified diff in `directory`, dropping `strip` leading segments from its file names.
   * With `only`, a path in `directory`, the changes to other files are left out.
   */
  patch(file: string, directory: string, strip: number, only?: string): Promise<void>;
  /**
   * Asks `registry`, or else those of `--registry`. The error's code is `fetch-disabled` or `registry-unreachable`
   * if they could not be asked.
   */
  findModule(graph: Graph, module: ModuleVersion, registry?: string): Promise<PublishedModule>;
}
