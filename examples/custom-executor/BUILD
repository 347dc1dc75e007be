genrule(
    name = "sort",
    srcs = ["fruit.txt"],
    outs = ["sorted.txt"],
    cmd = "sort $< >$@",
)

genrule(
    name = "shout",
    srcs = [":sort"],
    outs = ["loud.txt"],
    cmd = "tr a-z A-Z <$< >$@",
)
