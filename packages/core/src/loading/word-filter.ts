/** Whether the words include one of the filters, if any is without a `-`, and none of those with one. */
export function passesFilters(words: readonly unknown[], filters: readonly string[]): boolean {
  const wanted = filters.filter((filter) => !filter.startsWith("-"));
  if (filters.some((filter) => filter.startsWith("-") && words.includes(filter.slice(1)))) return false;
  return wanted.length === 0 || wanted.some((filter) => words.includes(filter.replace(/^\+/, "")));
}
