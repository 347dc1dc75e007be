/** What a launcher needs to know. Relative paths start at the top of the runfiles. */
export interface LauncherSettings {
  /** The file to run, or empty if `module` is. */
  readonly main: string;
  readonly module: string;
  readonly workspace: string;
  readonly imports: readonly string[];
  /** Empty for the `python3` on `PATH`. */
  readonly interpreter: string;
  readonly interpreterArgs: readonly string[];
  /** Such as `3.11`, or empty for any. */
  readonly version: string;
}

/**
 * The executable of a Python program. It runs the program in its own interpreter wherever that one will do,
 * which halves the start-up time. JSON of strings and lists is also Python.
 */
export function pythonLauncher(settings: LauncherSettings): string {
  return `#!/usr/bin/env python3
def launch(settings):
    import sys
    # Python put this file's directory first, where its neighbours would hide the standard library.
    if not (sys.flags.isolated or getattr(sys.flags, "safe_path", False)):
        del sys.path[0]
    import os

    def candidates():
        path = os.path.abspath(sys.argv[0])
        yield path + ".runfiles"
        yield path.rpartition(".runfiles/")[0] + ".runfiles"
        yield os.environ.get("RUNFILES_DIR", "")
        while os.path.islink(path):
            path = os.path.join(os.path.dirname(path), os.readlink(path))
            yield path + ".runfiles"

    landmark = settings["main"] or settings["workspace"]
    top = next((os.path.abspath(top) for top in candidates() if top and os.path.exists(os.path.join(top, landmark))), None)
    if top is None:
        sys.exit("%s: cannot find its runfiles" % sys.argv[0])

    if not os.environ.pop("BUILDGRAPH_PYTHON_CHOSEN", None):
        interpreter = settings["interpreter"] and os.path.join(top, settings["interpreter"])
        if not interpreter and settings["version"] not in ("", "%d.%d" % sys.version_info[:2]):
            interpreter = "python" + settings["version"]
        if interpreter or settings["interpreterArgs"]:
            interpreter = interpreter or sys.executable
            os.environ["BUILDGRAPH_PYTHON_CHOSEN"] = "1"
            try:
                os.execvp(interpreter, [interpreter] + settings["interpreterArgs"] + sys.argv)
            except OSError as error:
                sys.exit("%s: cannot start %s: %s" % (sys.argv[0], interpreter, error.strerror))

    names = settings["imports"] + [settings["workspace"]] + sorted(os.listdir(top))
    paths = [top] + [path for path in dict.fromkeys(os.path.join(top, name) for name in names) if os.path.isdir(path)]
    sys.path[:0] = paths
    # Cached bytecode is trusted by time and size, which a quick edit can leave as they were.
    sys.dont_write_bytecode = True
    os.environ.pop("RUNFILES_MANIFEST_FILE", None)
    inherited = [path for path in [os.environ.get("PYTHONPATH")] if path]
    os.environ.update(RUNFILES_DIR=top, PYTHONDONTWRITEBYTECODE="1", PYTHONPATH=os.pathsep.join(paths + inherited))

    if settings["module"]:
        import runpy
        runpy.run_module(settings["module"], run_name="__main__", alter_sys=True)
        return
    main = sys.argv[0] = os.path.join(top, settings["main"])
    sys.path.append(os.path.dirname(main))
    module = sys.modules["__main__"] = type(sys)("__main__")
    module.__file__ = main
    with open(main, "rb") as file:
        code = compile(file.read(), main, "exec")
    exec(code, vars(module))


launch(${JSON.stringify(settings)})
`;
}
