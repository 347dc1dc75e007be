"""Calls by position, by keyword and through **kwargs, as layers of macros make them."""

def clamp(value, low = 0, high = 1000):
    if value < low:
        return low
    return high if value > high else value

def mix(a, b):
    return clamp((a * 31 + b) % 1009, 3)

def target(name, size = 1, **kwargs):
    return len(name) + size + len(kwargs)

def macro(name, **kwargs):
    return target(name = name, visibility = None, **kwargs)

def main():
    total = 0
    for i in range(3000000):
        total = mix(total, i) + clamp(i)
    for i in range(1000000):
        total += clamp(i % 2000, high = 1500)
    for i in range(300000):
        total += macro("lib", size = i % 7, testonly = True)
    return total

print(main())
