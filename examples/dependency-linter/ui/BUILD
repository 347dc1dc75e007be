filegroup(
    name = "ui",
    srcs = ["//model"],
    visibility = ["//visibility:public"],
)
