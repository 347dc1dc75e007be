import { expect, test } from "vitest";
import { CommandWorkspace } from "#testing/command";
import { needs } from "#testing/needs";

test.runIf(needs("googletest"))(
  "a cc_test runs against Debian's GoogleTest, as an external repository",
  { timeout: 600_000 },
  async () => {
    const workspace = new CommandWorkspace({
      "MODULE.bazel": `new_local_repository = use_repo_rule("@bazel_tools//tools/build_defs/repo:local.bzl", "new_local_repository")
new_local_repository(name = "gtest", path = "/usr/src/googletest/googletest", build_file = "//:gtest.BUILD")`,
      "gtest.BUILD": `cc_library(
    name = "gtest",
    srcs = ["src/gtest-all.cc", "src/gtest_main.cc"],
    hdrs = glob(["include/**/*.h"]),
    textual_hdrs = glob(["src/*"]),
    includes = ["include"],
    linkopts = ["-pthread"],
    visibility = ["//visibility:public"],
)`,
      BUILD: 'cc_test(name = "sums", srcs = ["sums.cc"], deps = ["@gtest"])',
      "sums.cc":
        "#include <gtest/gtest.h>\nTEST(Sums, Right) { EXPECT_EQ(1 + 1, 2); }\nTEST(Sums, Wrong) { EXPECT_EQ(1 + 1, 3); }",
    });
    await workspace.exits(3, ["test", "//:sums"]);
    expect(workspace.read("bazel-testlogs/sums/test.xml")).toMatch(/tests="2" failures="1"/);
    await workspace.ok("test", "//:sums", "--test_filter=*Right");
  },
);
