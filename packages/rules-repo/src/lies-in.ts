/** Whether a normalised absolute path is `directory`, or is below it. */
export function liesIn(path: string, directory: string): boolean {
  return `${path}/`.startsWith(`${directory}/`);
}
