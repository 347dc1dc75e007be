load(":defs.bzl", "signed")

# TypeScript provides, Starlark consumes and provides, and TypeScript consumes again.
lines(
    name = "verse",
    text = [
        "Providers cross",
        "in both directions",
    ],
)

signed(
    name = "poem",
    dep = ":verse",
)

page(
    name = "page",
    deps = [":poem"],
)
