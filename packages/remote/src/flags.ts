import type { FlagDefinition, FlagDefinitions } from "@buildgraph/core";

function flag(type: FlagDefinition["type"], help: string, rest?: Partial<FlagDefinition>): FlagDefinition {
  return { type, scope: "request", help, ...rest };
}

export const REMOTE_FLAGS: FlagDefinitions = {
  remote_cache: flag("string", "The address of a cache: grpc://, grpcs://, http://, https:// or unix:", {
    aliases: ["remote_http_cache"],
  }),
  remote_executor: flag("string", "The address of a server that runs actions: grpc://, grpcs:// or unix:"),
  remote_instance_name: flag("string", "The instance to name in each request"),
  remote_header: flag("list", "NAME=VALUE: a header of every request"),
  remote_cache_header: flag("list", "As --remote_header, for the cache alone"),
  remote_exec_header: flag("list", "As --remote_header, for the executor alone"),
  tls_certificate: flag("string", "A file of certificates to trust instead of the usual ones"),
  tls_client_certificate: flag("string", "A certificate with which to identify this client"),
  tls_client_key: flag("string", "The key of --tls_client_certificate"),
  remote_default_exec_properties: flag(
    "list",
    "NAME=VALUE: a platform property, unless a target or its platform sets any",
  ),
  remote_accept_cached: flag("bool", "Use results from the remote cache", { default: true }),
  remote_upload_local_results: flag("bool", "Store the results of local actions in the remote cache", {
    default: true,
  }),
  remote_local_fallback: flag("bool", "Run an action here when the executor cannot be used"),
  remote_timeout: flag("string", "How long a request may go without progress, such as 60 or 2m", { default: "60" }),
  remote_retries: flag("int", "How many times to repeat a request that failed for a passing reason", { default: 5 }),
  remote_download_outputs: flag("string", "Which outputs to download; minimal acts as toplevel", {
    default: "all",
    choices: ["all", "toplevel", "minimal"],
  }),
};
