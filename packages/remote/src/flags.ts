import type { FlagDefinitions } from "@buildgraph/core";

export const REMOTE_FLAGS: FlagDefinitions = {
  remote_cache: {
    type: "string",
    scope: "request",
    help: "The address of a cache: grpc://, grpcs://, http://, https:// or unix:",
    aliases: ["remote_http_cache"],
  },
  remote_executor: {
    type: "string",
    scope: "request",
    help: "The address of a server that runs actions: grpc://, grpcs:// or unix:",
  },
  remote_instance_name: { type: "string", scope: "request", help: "The instance to name in each request" },
  remote_header: { type: "list", scope: "request", help: "NAME=VALUE: a header of every request" },
  remote_cache_header: { type: "list", scope: "request", help: "As --remote_header, for the cache alone" },
  remote_exec_header: { type: "list", scope: "request", help: "As --remote_header, for the executor alone" },
  tls_certificate: {
    type: "string",
    scope: "request",
    help: "A file of certificates to trust instead of the usual ones",
  },
  tls_client_certificate: {
    type: "string",
    scope: "request",
    help: "A certificate with which to identify this client",
  },
  tls_client_key: { type: "string", scope: "request", help: "The key of --tls_client_certificate" },
  remote_default_exec_properties: {
    type: "list",
    scope: "request",
    help: "NAME=VALUE: a platform property, unless a target or its platform sets any",
  },
  remote_accept_cached: { type: "bool", scope: "request", help: "Use results from the remote cache", default: true },
  remote_upload_local_results: {
    type: "bool",
    scope: "request",
    help: "Store the results of local actions in the remote cache",
    default: true,
  },
  remote_local_fallback: {
    type: "bool",
    scope: "request",
    help: "Run an action here when the executor cannot be used",
  },
  remote_timeout: {
    type: "string",
    scope: "request",
    help: "How long a request may go without progress, such as 60 or 2m",
    default: "60",
  },
  remote_retries: {
    type: "int",
    scope: "request",
    help: "How many times to repeat a request that failed for a passing reason",
    default: 5,
  },
  remote_download_outputs: {
    type: "string",
    scope: "request",
    help: "Which outputs to download; minimal acts as toplevel",
    default: "all",
    choices: ["all", "toplevel", "minimal"],
  },
};
