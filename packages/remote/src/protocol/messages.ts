// The parts of the Remote Execution API, version 2, that this package uses.
import { bool, bytes, int, message, type Of, repeated, string } from "./codec.ts";

export const SHA256 = 1;

export const BlobDigest = message({ hash: [1, string], size: [2, int] });
export type BlobDigest = Of<typeof BlobDigest>;

const Pair = message({ name: [1, string], value: [2, string] });
const Platform = message({ properties: [1, repeated(Pair)] });
const Time = message({ seconds: [1, int], nanos: [2, int] });
const Status = message({ code: [1, int], message: [2, string] });

export const Command = message({
  argv: [1, repeated(string)],
  env: [2, repeated(Pair)],
  outputFiles: [3, repeated(string)],
  outputDirectories: [4, repeated(string)],
  platform: [5, Platform],
  outputPaths: [7, repeated(string)],
});

export const Action = message({
  command: [1, BlobDigest],
  inputRoot: [2, BlobDigest],
  timeout: [6, Time],
  doNotCache: [7, bool],
  salt: [9, bytes],
  platform: [10, Platform],
});

// A member of a directory and an output have one layout; an output's name is its whole path.
const File = message({ name: [1, string], digest: [2, BlobDigest], executable: [4, bool] });
const Link = message({ name: [1, string], target: [2, string] });

export const Directory = message({
  files: [1, repeated(File)],
  directories: [2, repeated(message({ name: [1, string], digest: [2, BlobDigest] }))],
  links: [3, repeated(Link)],
});

/** The directories stay encoded, since each is referred to by the digest of exactly these bytes. */
export const Tree = message({ root: [1, bytes], children: [2, repeated(bytes)] });

export const ActionResult = message({
  files: [2, repeated(File)],
  directories: [3, repeated(message({ name: [1, string], tree: [3, BlobDigest] }))],
  exitCode: [4, int],
  stdout: [5, bytes],
  stdoutDigest: [6, BlobDigest],
  stderr: [7, bytes],
  stderrDigest: [8, BlobDigest],
  metadata: [9, message({ started: [7, Time], completed: [8, Time] })],
  fileLinks: [10, repeated(Link)],
  directoryLinks: [11, repeated(Link)],
  links: [12, repeated(Link)],
});
export type ActionResult = Of<typeof ActionResult>;

export const Capabilities = message({
  cache: [
    1,
    message({
      digestFunctions: [1, repeated(int)],
      update: [2, message({ enabled: [1, bool] })],
      maxBatchBytes: [4, int],
    }),
  ],
  execution: [2, message({ enabled: [2, bool] })],
  lowVersion: [4, message({ major: [1, int], minor: [2, int] })],
  highVersion: [5, message({ major: [1, int], minor: [2, int] })],
});
export type Capabilities = Of<typeof Capabilities>;

const ExecuteResponse = message({
  result: [1, ActionResult],
  cached: [2, bool],
  status: [3, Status],
  message: [5, string],
});

const Operation = message({
  name: [1, string],
  done: [3, bool],
  error: [4, Status],
  response: [5, message({ value: [2, ExecuteResponse] })],
});

export const RequestMetadata = message({ tool: [1, message({ name: [1, string] })], invocation: [3, string] });

const REAPI = "/build.bazel.remote.execution.v2";
const Digests = message({ instance: [1, string], digests: [2, repeated(BlobDigest)] });
const Upload = message({ digest: [1, BlobDigest], data: [2, bytes] });

/** Each method's path, request and response. */
export const METHODS = {
  capabilities: [`${REAPI}.Capabilities/GetCapabilities`, message({ instance: [1, string] }), Capabilities],
  getResult: [
    `${REAPI}.ActionCache/GetActionResult`,
    message({ instance: [1, string], action: [2, BlobDigest] }),
    ActionResult,
  ],
  putResult: [
    `${REAPI}.ActionCache/UpdateActionResult`,
    message({ instance: [1, string], action: [2, BlobDigest], result: [3, ActionResult] }),
    ActionResult,
  ],
  findMissing: [`${REAPI}.ContentAddressableStorage/FindMissingBlobs`, Digests, Digests],
  batchWrite: [
    `${REAPI}.ContentAddressableStorage/BatchUpdateBlobs`,
    message({ instance: [1, string], blobs: [2, repeated(Upload)] }),
    message({ outcomes: [1, repeated(message({ digest: [1, BlobDigest], status: [2, Status] }))] }),
  ],
  execute: [
    `${REAPI}.Execution/Execute`,
    message({ instance: [1, string], skipCache: [3, bool], action: [6, BlobDigest] }),
    Operation,
  ],
  wait: [`${REAPI}.Execution/WaitExecution`, message({ name: [1, string] }), Operation],
  read: ["/google.bytestream.ByteStream/Read", message({ resource: [1, string] }), message({ data: [10, bytes] })],
  write: [
    "/google.bytestream.ByteStream/Write",
    message({ resource: [1, string], offset: [2, int], isLast: [3, bool], data: [10, bytes] }),
    message({ committed: [1, int] }),
  ],
} as const;
