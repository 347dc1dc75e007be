/**
 * What WORKSPACE and MODULE.bazel files call to set Python up. Nothing is downloaded: the repositories that
 * these declare can be loaded from, and only a target that depends on a download fails.
 */
export const SET_UP_SOURCE = `
def _placeholder(ctx):
    ctx.file("BUILD", "")
    for name in ["defs.bzl", "requirements.bzl", "pip.bzl"]:
        ctx.file(name, ctx.attr.source)

_placeholder_repository = repository_rule(_placeholder, attrs = {"source": attr.string()})

_REQUIREMENTS = """
def requirement(name):
    # Each needs a label of its own, since a list of dependencies may not repeat one.
    return "@rules_python//pip_is_not_supported/%s:pkg" % name

whl_requirement = requirement
data_requirement = requirement
dist_info_requirement = requirement
all_requirements = ["@rules_python//python/private:pip_package"]
all_whl_requirements = all_requirements

def entry_point(pkg, script = None):
    return requirement(pkg)

def install_deps(**kwargs):
    pass
"""

_INTERPRETER = """
load("@rules_python//python:defs.bzl", _py_binary = "py_binary", _py_test = "py_test")
load("@rules_python//python:pip.bzl", _compile_pip_requirements = "compile_pip_requirements")

interpreter = "@rules_python//python/private:downloaded_interpreter"
py_binary = _py_binary
py_test = _py_test
compile_pip_requirements = _compile_pip_requirements
"""

def nothing(*args, **kwargs):
    pass

def pip_parse(name = "pip", **kwargs):
    _placeholder_repository(name = name, source = _REQUIREMENTS)

def python_register_toolchains(name, **kwargs):
    _placeholder_repository(name = name, source = _INTERPRETER)
    _placeholder_repository(name = name + "_toolchains")

def _tags(strings = "", bools = "", labels = "", lists = "", dicts = "", list_dicts = ""):
    kinds = [
        (strings, attr.string),
        (bools, attr.bool),
        (labels, attr.label),
        (lists, attr.string_list),
        (dicts, attr.string_dict),
        (list_dicts, attr.string_list_dict),
    ]
    return tag_class(attrs = {name: kind() for names, kind in kinds for name in names.split()})

def _pip(ctx):
    for name in {tag.hub_name: None for module in ctx.modules for tag in module.tags.parse}:
        pip_parse(name)

pip = module_extension(_pip, tag_classes = {
    "parse": _tags(
        strings = "hub_name python_version python_interpreter experimental_index_url",
        bools = "download_only enable_implicit_namespace_pkgs isolated quiet",
        labels = "requirements_lock requirements_linux requirements_darwin requirements_windows python_interpreter_target",
        lists = "extra_pip_args envsubst pip_data_exclude experimental_target_platforms target_platforms",
        dicts = "environment requirements_by_platform whl_modifications",
        list_dicts = "experimental_requirement_cycles extra_hub_aliases",
    ),
})

def _python(ctx):
    versions = [tag.python_version for module in ctx.modules for tag in module.tags.toolchain]
    for name in {"python_" + version.replace(".", "_"): None for version in versions}:
        python_register_toolchains(name)
    _placeholder_repository(name = "pythons_hub")

python = module_extension(_python, tag_classes = {
    "defaults": _tags(strings = "python_version python_version_env", labels = "python_version_file"),
    "toolchain": _tags(
        strings = "name python_version",
        bools = "is_default configure_coverage_tool ignore_root_user_error",
    ),
})
`;

export const SET_UP_LABEL = "@rules_python//python/private:set_up.bzl";

/** The source of a module that exports names of the set-up module, as `{ exported: theirs }`. */
export function reexports(names: Readonly<Record<string, string>>): string {
  return Object.entries(names)
    .map(([name, theirs]) => `load("${SET_UP_LABEL}", _${name} = "${theirs}")\n${name} = _${name}\n`)
    .join("");
}

export const UNSUPPORTED_SOURCE = `
def _unsupported(ctx):
    fail(ctx.attr.reason)

unsupported = rule(_unsupported, attrs = {"reason": attr.string()})

def unsupported_macro(rule_name):
    def declare(name, visibility = None, **kwargs):
        unsupported(name = name, reason = rule_name + " is not supported", tags = ["manual"], visibility = visibility)

    return declare
`;

export const UNSUPPORTED_LABEL = "@rules_python//python/private:unsupported.bzl";

/** The source of a module whose rules can be declared, and fail by name when they are built. */
export function unsupportedRules(...names: string[]): string {
  const definitions = names.map((name) => `${name} = unsupported_macro("${name}")\n`);
  return `load("${UNSUPPORTED_LABEL}", "unsupported_macro")\n${definitions.join("")}`;
}
