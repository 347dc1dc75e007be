import { codeVersion, type RulePack } from "@buildgraph/core";
import { genrule } from "./genrule.ts";
import { PyInfo, PyRuntimeInfo } from "./python/providers.ts";
import { pyBinary, pyLibrary, pyTest } from "./python/rules.ts";
import { pyRuntime } from "./python/runtime.ts";
import { PYTHON_MODULES, PYTHON_PACKAGES, PYTHON_TOOLCHAIN } from "./python/stand-ins.ts";
import { shBinary, shLibrary, shTest } from "./shell/rules.ts";
import { SHELL_MODULES, SHELL_PACKAGES, SHELL_TOOLCHAIN } from "./shell/stand-ins.ts";

/** `genrule` and the shell and Python rules, with stand-ins for `@rules_shell` and `@rules_python`. */
export function genericRules(): RulePack {
  return {
    name: "generic",
    version: codeVersion(import.meta.url),
    rules: [genrule, shBinary, shLibrary, shTest, pyBinary, pyLibrary, pyTest, pyRuntime],
    globals: { PyInfo, PyRuntimeInfo },
    modules: { ...SHELL_MODULES, ...PYTHON_MODULES },
    packages: { ...SHELL_PACKAGES, ...PYTHON_PACKAGES },
    toolchains: [SHELL_TOOLCHAIN, PYTHON_TOOLCHAIN],
    flags: {
      incompatible_default_to_explicit_init_py: {
        type: "bool",
        scope: "configuration",
        help: "Add no empty __init__.py files to the runfiles of Python programs",
      },
    },
  };
}
