import {
  alias,
  attr,
  BuildError,
  type DeclarePackage,
  defineRule,
  type RulePack,
  toolchain,
  toolchainType,
} from "@buildgraph/core";
import { textFile } from "../text-file.ts";
import { PyInfo, PyRuntimeInfo } from "./providers.ts";
import { pyBinary, pyLibrary, pyTest } from "./rules.ts";
import { RUNFILES_PY } from "./runfiles-library.ts";
import { currentPyToolchain, hostPython, PYTHON_TOOLCHAIN_TYPE, pyRuntime, pyRuntimePair } from "./runtime.ts";
import {
  reexports,
  SET_UP_LABEL,
  SET_UP_SOURCE,
  UNSUPPORTED_LABEL,
  UNSUPPORTED_SOURCE,
  unsupportedRules,
} from "./set-up-modules.ts";

export const PYTHON_TOOLCHAIN = "@bazel_tools//tools/python:autodetecting_toolchain";

const RULES = {
  py_binary: pyBinary,
  py_library: pyLibrary,
  py_test: pyTest,
  py_runtime: pyRuntime,
  py_runtime_pair: pyRuntimePair,
  current_py_toolchain: currentPyToolchain,
};

export const PYTHON_MODULES: RulePack["modules"] = {
  ...Object.fromEntries(
    Object.entries(RULES).map(([name, rule]) => [`@rules_python//python:${name}.bzl`, { [name]: rule }]),
  ),
  "@rules_python//python:defs.bzl": { ...RULES, PyInfo, PyRuntimeInfo },
  "@rules_python//python:python.bzl": RULES,
  "@rules_python//python:py_info.bzl": { PyInfo },
  "@rules_python//python:py_runtime_info.bzl": { PyRuntimeInfo },
  "@bazel_tools//tools/python:toolchain.bzl": { py_runtime_pair: pyRuntimePair },
  [SET_UP_LABEL]: SET_UP_SOURCE,
  [UNSUPPORTED_LABEL]: UNSUPPORTED_SOURCE,
  "@rules_python//python:repositories.bzl": reexports({
    py_repositories: "nothing",
    python_register_toolchains: "python_register_toolchains",
    python_register_multi_toolchains: "python_register_toolchains",
  }),
  "@rules_python//python:pip.bzl":
    reexports({
      pip_parse: "pip_parse",
      pip_install: "pip_parse",
      pip_import: "pip_parse",
      pip_repositories: "nothing",
      package_annotation: "nothing",
    }) + unsupportedRules("compile_pip_requirements"),
  "@rules_python//python/pip_install:repositories.bzl": reexports({ pip_install_dependencies: "nothing" }),
  "@rules_python//python:extensions.bzl": reexports({ pip: "pip", python: "python" }),
  "@rules_python//python/extensions:pip.bzl": reexports({ pip: "pip" }),
  "@rules_python//python/extensions:python.bzl": reexports({ python: "python" }),
  "@rules_python//python:packaging.bzl": unsupportedRules("py_package", "py_wheel"),
  "@rules_python//python:proto.bzl": unsupportedRules("py_proto_library"),
  "@rules_python//python/entry_points:py_console_script_binary.bzl": unsupportedRules("py_console_script_binary"),
};

/** Stands where a download would be. */
const download = defineRule({
  name: "python_download",
  attrs: { what: attr.string(), instead: attr.string() },
  implementation({ attr: { what, instead } }) {
    throw new BuildError("unsupported", `downloading ${what} is not supported`, { hint: instead });
  },
});

const runfilesLibrary: DeclarePackage = (builder) => {
  builder.add(textFile, { name: "runfiles.py", text: RUNFILES_PY });
  builder.add(textFile, { name: "__init__.py", text: "from .runfiles import *\n" });
  builder.add(pyLibrary, { name: "runfiles", srcs: [":__init__.py", ":runfiles.py"] });
};

export const PYTHON_PACKAGES: RulePack["packages"] = {
  "@bazel_tools//tools/python": (builder) => {
    builder.add(toolchainType, { name: "toolchain_type" });
    builder.add(hostPython, { name: "host" });
    builder.add(toolchain, {
      name: "autodetecting_toolchain",
      toolchain: ":host",
      toolchain_type: PYTHON_TOOLCHAIN_TYPE,
    });
  },
  "@rules_python//python": (builder) => {
    builder.add(alias, { name: "toolchain_type", actual: PYTHON_TOOLCHAIN_TYPE });
    builder.add(alias, { name: "autodetecting_toolchain", actual: PYTHON_TOOLCHAIN });
    builder.add(currentPyToolchain, { name: "current_py_toolchain" });
  },
  "@rules_python//python/private": (builder) => {
    builder.add(download, {
      name: "pip_package",
      what: "packages with pip",
      instead: "install the package for the host's python3 and drop the dependency, or vendor it as a py_library",
    });
    builder.add(download, {
      name: "downloaded_interpreter",
      what: "a Python interpreter",
      instead: "use the host's python3, or register a py_runtime as a toolchain",
    });
  },
  "@bazel_tools//tools/python/runfiles": runfilesLibrary,
  "@rules_python//python/runfiles": runfilesLibrary,
};
