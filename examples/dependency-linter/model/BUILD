filegroup(
    name = "model",
    srcs = ["//storage"],
    visibility = ["//visibility:public"],
)
