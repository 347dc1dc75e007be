import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inScratch, timeProcess } from "./processes.js";

const BAZEL = "/usr/bin/bazel";
/** Debian ships these in place of repositories that Bazel would download. */
const REPOSITORIES = {
  bazel_skylib: "/usr/share/bazel/tools/skylib",
  rules_cc: "/usr/src/bazel-bootstrap/mock_repos/rules_cc",
  rules_java: "/usr/src/bazel-bootstrap/mock_repos/rules_java",
  rules_proto: "/usr/src/bazel-bootstrap/mock_repos/rules_proto",
};
/** Every test rule depends on coverage tools, which need only exist. */
const COVERAGE_TOOLS = {
  "coverage/WORKSPACE": "",
  "coverage/tool.sh": "",
  "coverage/BUILD": ["lcov_merger", "coverage_report_generator"]
    .map((name) => `sh_binary(name = "${name}", srcs = ["tool.sh"], visibility = ["//visibility:public"])\n`)
    .join(""),
};

/** Whether Debian's bazel-bootstrap, bazel-bootstrap-source and bazel-skylib are installed. */
export const hasBazel = [BAZEL, ...Object.values(REPOSITORIES)].every((path) => existsSync(path));

/**
 * Runs `work` with Debian's Bazel, offline, in the workspace at `root`, and stops its server afterwards.
 * `work` gets `bazel(...args)`, which returns what `timeProcess` does, and has `bazel.peakMegabytes()`.
 */
export function withBazel(root, work) {
  return inScratch(COVERAGE_TOOLS, async (home) => {
    const overrides = Object.entries({ ...REPOSITORIES, remote_coverage_tools: join(home, "coverage") });
    const flags = [
      "--experimental_repository_disable_download",
      ...overrides.map(([name, path]) => `--override_repository=${name}=${path}`),
    ];
    const lines = [...["build", "query"].map((command) => `${command} ${flags.join(" ")}`), "build --nosandbox_debug"];
    writeFileSync(join(home, "rc"), `${lines.join("\n")}\n`);
    const startup = [
      `--bazelrc=${join(home, "rc")}`,
      "--nohome_rc",
      `--output_base=${join(home, "output")}`,
      "--max_idle_secs=600",
    ];
    const bazel = (...args) => timeProcess(BAZEL, [...startup, ...args], { cwd: root });
    bazel.peakMegabytes = () => {
      const status = readFileSync(`/proc/${bazel("info", "server_pid").stdout.trim()}/status`, "utf8");
      return Number(/VmHWM:\s*(\d+)/.exec(status)[1]) / 1024;
    };
    try {
      return await work(bazel);
    } finally {
      bazel("shutdown");
    }
  });
}
