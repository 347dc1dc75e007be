load("@rules_cc//cc:defs.bzl", "cc_binary")
load("@rules_haskell//haskell:defs.bzl", "haskell_binary", "haskell_library")

haskell_library(
    name = "report",
    srcs = ["Report.hs"],
    deps = [
        "//checksum",
        "//checksum:base",
    ],
)

haskell_binary(
    name = "from_haskell",
    srcs = ["Main.hs"],
    deps = [
        ":report",
        "//checksum:base",
    ],
)

# C calls Haskell, which calls C.
cc_binary(
    name = "from_c",
    srcs = ["main.c"],
    deps = [":report"],
)
