filegroup(
    name = "storage",
    visibility = ["//visibility:public"],
)
