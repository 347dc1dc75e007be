import { elementIndex } from "./expect.ts";
import type { HostType } from "./host-type.ts";
import { Float } from "./value.ts";

/** What `range()` gives. A loop counts through it without making its elements. */
export class Range {
  readonly start: number;
  readonly stop: number;
  readonly step: number;
  readonly length: number;

  constructor(start: number, stop: number, step: number) {
    this.start = start;
    this.stop = stop;
    this.step = step;
    this.length = Math.max(0, Math.ceil((stop - start) / step));
  }

  at(index: number): number {
    return this.start + index * this.step;
  }
}

/** The elements of a slice whose bounds are already clamped. */
export function pick<T>(items: ArrayLike<T>, start: number, stop: number, step: number): T[] {
  const picked: T[] = [];
  for (let i = start; step > 0 ? i < stop : i > stop; i += step) picked.push(items[i] as T);
  return picked;
}

const identity = ({ length, start, step }: Range): string =>
  `range(${length},${length > 0 ? start : 0},${length > 1 ? step : 0})`;

export const RANGE_TYPE: HostType<Range> = {
  name: "range",
  length: (range) => range.length,
  index: (range, key, thread) => range.at(elementIndex(thread, key, range.length)),
  slice: (range, start, stop, step) => new Range(range.at(start), range.at(stop), range.step * step),
  contains(range, item) {
    const value = item instanceof Float ? item.value : item;
    const index = typeof value === "number" ? (value - range.start) / range.step : -1;
    return Number.isInteger(index) && index >= 0 && index < range.length;
  },
  elements(range, thread) {
    thread.allocate(range.length);
    const items: number[] = [];
    for (let i = 0; i < range.length; i++) items.push(range.at(i));
    return items;
  },
  repr: ({ start, stop, step }) => `range(${start}, ${stop}${step === 1 ? "" : `, ${step}`})`,
  equals: (a, b) => identity(a) === identity(b),
  hash: identity,
};
