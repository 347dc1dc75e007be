"""Counting, grouping, merging and walking dicts."""

def main():
    names = ["name_%d" % i for i in range(5000)]
    counts = {}
    groups = {}
    for i in range(2000000):
        name = names[i * 7 % 5000]
        counts[name] = counts.get(name, 0) + 1
        if i % 4 == 0:
            groups.setdefault(i % 1000, []).append(name)
    total = 0
    for _ in range(100):
        for name, count in counts.items():
            if name in counts:
                total += count
    for i in range(300000):
        options = {"name": names[i % 5000], "size": i}
        options.update({"linkstatic": True})
        total += len(options) + options.pop("size")
    return total + len(groups[4])

print(main())
