"""Formatting, splitting, joining and searching labels and paths."""

def main():
    total = 0
    for i in range(400000):
        label = "//src/module_%d/sub:%s" % (i % 500, "target_" + str(i))
        package, _, name = label[2:].partition(":")
        parts = package.split("/")
        path = "/".join(parts + [name + ".cc"])
        if path.endswith(".cc") and not path.startswith("third_party"):
            total += len(path.replace("/", "_").upper())
        total += len("{}-{}".format(name, parts[1]).strip("t")) + path.find("sub")
    return total

print(main())
