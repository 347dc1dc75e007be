import {
  attr,
  BuildError,
  DefaultInfo,
  defineRule,
  depset,
  Label,
  observed,
  type Provider,
  providerOf,
  Runfiles,
  TemplateVariableInfo,
  ToolchainInfo,
} from "@buildgraph/core";
import { PyRuntimeInfo, type PyRuntimeInfoFields } from "./providers.ts";

export const PYTHON_TOOLCHAIN_TYPE: Label = Label.parse("@bazel_tools//tools/python:toolchain_type");

/** `py_runtime`: an interpreter in the workspace, or at a path on the host. */
export const pyRuntime = defineRule({
  name: "py_runtime",
  attrs: {
    interpreter: attr.label({ allowFiles: true }),
    interpreter_path: attr.string(),
    interpreter_version_info: attr.stringDict(),
    files: attr.labelList({ allowFiles: true }),
    python_version: attr.string({ default: "PY3", values: ["PY2", "PY3"] }),
  },
  implementation(ctx) {
    const { interpreter_path, python_version } = ctx.attr;
    const interpreter = ctx.executable("interpreter");
    if (Boolean(interpreter) === Boolean(interpreter_path)) {
      throw new BuildError("invalid-attribute", "a py_runtime needs either 'interpreter' or 'interpreter_path'");
    }
    if (!interpreter) return [PyRuntimeInfo.create({ interpreter_path, python_version })];
    const files = depset([interpreter, ...ctx.files("files")]);
    return [PyRuntimeInfo.create({ interpreter, files, python_version }), DefaultInfo.create({ files })];
  },
});

/** `py_runtime_pair`: makes a toolchain of a `py_runtime`. */
export const pyRuntimePair = defineRule({
  name: "py_runtime_pair",
  attrs: {
    py2_runtime: attr.label({ providers: [PyRuntimeInfo] }),
    py3_runtime: attr.label({ providers: [PyRuntimeInfo] }),
  },
  implementation: ({ attr: { py2_runtime, py3_runtime } }) => [
    ToolchainInfo.create({
      py2_runtime: py2_runtime?.get(PyRuntimeInfo) ?? null,
      py3_runtime: py3_runtime?.get(PyRuntimeInfo) ?? null,
    }),
  ],
});

/** The toolchain of last resort. Launchers leave its path out, so that they run on other machines too. */
export const hostPython = defineRule({
  name: "host_python",
  implementation(ctx) {
    const interpreter_path = observed.program(ctx.graph, "python3") ?? "/usr/bin/python3";
    const py3_runtime = PyRuntimeInfo.create({ interpreter_path });
    return [ToolchainInfo.create({ py2_runtime: null, py3_runtime, is_host: true })];
  },
});

/** Gives `$(PYTHON3)` to the targets that list it in `toolchains`. */
export const currentPyToolchain = defineRule({
  name: "current_py_toolchain",
  toolchains: [PYTHON_TOOLCHAIN_TYPE],
  implementation(ctx) {
    const toolchain = ctx.toolchain(PYTHON_TOOLCHAIN_TYPE);
    const { interpreter, interpreter_path, files } = runtimeOf(toolchain);
    return [
      ToolchainInfo.create({ ...toolchain }),
      TemplateVariableInfo.create({ variables: new Map([["PYTHON3", interpreter?.path ?? interpreter_path ?? ""]]) }),
      DefaultInfo.create({ files, runfiles: files && Runfiles.of(files) }),
    ];
  },
});

export function runtimeOf(toolchain: Readonly<Record<string, unknown>> | undefined): PyRuntimeInfoFields {
  const runtime = toolchain?.py3_runtime;
  if (providerOf(runtime) === (PyRuntimeInfo as Provider)) return runtime as PyRuntimeInfoFields;
  if (runtime) throw new BuildError("invalid-provider", "the Python toolchain's py3_runtime is not a PyRuntimeInfo");
  throw new BuildError("unsupported", "the Python toolchain has no py3_runtime, and Python 2 is not supported");
}
