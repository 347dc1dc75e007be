platform(
    name = "linux_arm64",
    constraint_values = [
        "@platforms//cpu:aarch64",
        "@platforms//os:linux",
    ],
)

# The build runs this, so it is compiled for the host whatever the platform.
cc_binary(
    name = "make_squares",
    srcs = ["make-squares.c"],
)

genrule(
    name = "squares_header",
    outs = ["squares.h"],
    cmd = "$(execpath :make_squares) >$@",
    tools = [":make_squares"],
)

cc_binary(
    name = "squares",
    srcs = [
        "squares.c",
        "squares.h",
    ],
)
