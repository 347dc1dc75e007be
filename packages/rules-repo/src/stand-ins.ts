import { HostFunction, type RulePack } from "@buildgraph/core";
import { parseNetrc } from "./download/netrc.ts";
import { gitRepository, newGitRepository } from "./rules/git.ts";
import { httpArchive, httpFile, httpJar } from "./rules/http.ts";
import { localRepository, newLocalRepository } from "./rules/local.ts";

const PACKAGE = "@bazel_tools//tools/build_defs/repo";

/** Functions that repository rules written in Starlark call, with their own `ctx`. */
const UTILITIES = `
load(":netrc.bzl", _parse_netrc = "parse_netrc")

parse_netrc = _parse_netrc

def maybe(repo_rule, name, **kwargs):
    if not native.existing_rule(name):
        repo_rule(name = name, **kwargs)

def _setting(ctx, name, given, otherwise):
    return given if given != None else getattr(ctx.attr, name, otherwise)

def workspace_and_buildfile(ctx):
    for stem, path in [("build_file", "BUILD.bazel"), ("workspace_file", "WORKSPACE")]:
        file, content = getattr(ctx.attr, stem, None), getattr(ctx.attr, stem + "_content", "")
        if file and content:
            fail("give either %s or %s_content, not both" % (stem, stem))
        if file or content:
            ctx.file(path, content or ctx.read(file))

def _run(ctx, what, arguments):
    result = ctx.execute(["bash", "-c"] + arguments)
    if result.return_code:
        fail("%s failed:\\n%s%s" % (what, result.stdout, result.stderr))

def download_remote_files(ctx, auth = None):
    sums = getattr(ctx.attr, "remote_file_integrity", {})
    for path, urls in getattr(ctx.attr, "remote_file_urls", {}).items():
        ctx.download(urls, path, integrity = sums.get(path, ""), auth = auth or {})

def patch(ctx, patches = None, patch_cmds = None, patch_cmds_win = None, patch_tool = None, patch_args = None, auth = None):
    for url, integrity in getattr(ctx.attr, "remote_patches", {}).items():
        ctx.download(url, ".remote.patch", integrity = integrity, auth = auth or {})
        ctx.patch(".remote.patch", getattr(ctx.attr, "remote_patch_strip", 0))
        ctx.delete(".remote.patch")
    tool = _setting(ctx, "patch_tool", patch_tool, "")
    arguments = ["-p%d" % getattr(ctx.attr, "patch_strip", 0)] + list(_setting(ctx, "patch_args", patch_args, []))
    for file in _setting(ctx, "patches", patches, []):
        if tool or [word for word in arguments if not (word.startswith("-p") and word[2:].isdigit())]:
            _run(ctx, "the patch %s" % file, ['exec "$@" <"$0"', ctx.path(file), tool or "patch"] + arguments)
        else:
            ctx.patch(file, int(arguments[-1][2:]))
    for command in _setting(ctx, "patch_cmds", patch_cmds, []):
        _run(ctx, "the patch command '%s'" % command, [command])

def update_attrs(orig, keys, override):
    known = {key: getattr(orig, key) for key in keys if getattr(orig, key) != None}
    return known | {"name": orig.name} | override

def read_netrc(ctx, filename):
    return parse_netrc(ctx.read(filename, watch = "no"), filename)

def read_user_netrc(ctx):
    path = ctx.os.environ.get("HOME", "") + "/.netrc"
    return read_netrc(ctx, path) if ctx.path(path).exists else {}

def use_netrc(netrc, urls, patterns):
    auth = {}
    for url in urls:
        scheme, _, rest = url.partition("://")
        host = rest.split("/")[0].split(":")[0]
        entry = netrc.get(host, netrc.get("", {})) if scheme in ("http", "https") else {}
        secrets = {key: entry[key] for key in ("login", "password") if key in entry}
        if entry and host in patterns:
            auth[url] = dict(secrets, type = "pattern", pattern = patterns[host])
        elif len(secrets) == 2:
            auth[url] = dict(secrets, type = "basic")
    return auth

def get_auth(ctx, urls):
    file = getattr(ctx.attr, "netrc", "") or ctx.os.environ.get("NETRC")
    netrc = read_netrc(ctx, file) if file else read_user_netrc(ctx)
    return use_netrc(netrc, urls, getattr(ctx.attr, "auth_patterns", {}))
`;

const CACHE = `
DEFAULT_CANONICAL_ID_ENV = "BAZEL_HTTP_RULES_URLS_AS_DEFAULT_CANONICAL_ID"
CANONICAL_ID_DOC = "If set, a cached download is used only if it was made with the same id."

def get_default_canonical_id(repository_ctx, urls):
    return "" if repository_ctx.os.environ.get(DEFAULT_CANONICAL_ID_ENV) == "0" else " ".join(urls)
`;

export const MODULES: NonNullable<RulePack["modules"]> = {
  [`${PACKAGE}:http.bzl`]: { http_archive: httpArchive, http_file: httpFile, http_jar: httpJar },
  [`${PACKAGE}:git.bzl`]: { git_repository: gitRepository, new_git_repository: newGitRepository },
  [`${PACKAGE}:local.bzl`]: { local_repository: localRepository, new_local_repository: newLocalRepository },
  [`${PACKAGE}:netrc.bzl`]: {
    parse_netrc: new HostFunction("parse_netrc", ["contents", "filename?"], ({ contents }) =>
      parseNetrc(String(contents)),
    ),
  },
  [`${PACKAGE}:utils.bzl`]: UTILITIES,
  [`${PACKAGE}:cache.bzl`]: CACHE,
};
