load("@rules_cc//cc:defs.bzl", "cc_library")
load("@rules_haskell//haskell:defs.bzl", "haskell_doc", "haskell_library", "haskell_test", "haskell_toolchain_library")

haskell_toolchain_library(
    name = "base",
    visibility = ["//visibility:public"],
)

cc_library(
    name = "adler",
    srcs = ["adler.c"],
    hdrs = ["adler.h"],
)

haskell_library(
    name = "checksum",
    srcs = ["Checksum.hs"],
    visibility = ["//visibility:public"],
    deps = [
        ":adler",
        ":base",
    ],
)

haskell_test(
    name = "checksum_test",
    srcs = ["ChecksumTest.hs"],
    deps = [
        ":base",
        ":checksum",
    ],
)

haskell_doc(
    name = "docs",
    deps = [":checksum"],
)
