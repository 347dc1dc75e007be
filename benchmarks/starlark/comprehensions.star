"""List and dict comprehensions, nested and filtered."""

def main():
    numbers = list(range(1000))
    files = ["dir/file_%d.%s" % (n, "h" if n % 3 else "cc") for n in numbers]
    total = 0
    for round in range(2000):
        total += len([n * n + round for n in numbers if n % 3 != 1])
        total += len([a + b for a in numbers[:40] for b in numbers[:25]])
        total += len(["-I" + name for name in files if name.endswith(".h")])
        total += len({n: round for n in numbers[:300]})
    return total

print(main())
