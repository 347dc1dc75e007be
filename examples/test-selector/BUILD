sh_test(
    name = "fruit_test",
    srcs = ["is_sorted.sh"],
    args = ["fruit.txt"],
    data = ["fruit.txt"],
)

sh_test(
    name = "trees_test",
    srcs = ["is_sorted.sh"],
    args = ["trees.txt"],
    data = ["trees.txt"],
)
