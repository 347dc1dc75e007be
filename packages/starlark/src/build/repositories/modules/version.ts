const VERSION = /^([a-z\d]+(?:\.[a-z\d]+)*)(?:-([a-z\d-]+(?:\.[a-z\d-]+)*))?(?:\+[a-z\d.-]+)?$/i;

/** Whether text is a module's version: semantic versioning with any number of segments, or nothing. */
export function isVersion(text: string): boolean {
  return text === "" || VERSION.test(text);
}

/** Orders versions. The empty one, which an override has, is the highest. */
export function compareVersions(left: string, right: string): number {
  const [, leftRelease, leftPrerelease] = VERSION.exec(left) ?? [];
  const [, rightRelease, rightPrerelease] = VERSION.exec(right) ?? [];
  return compareParts(leftRelease, rightRelease) || compareParts(leftPrerelease, rightPrerelease);
}

/** A missing part is the highest. */
function compareParts(left: string | undefined, right: string | undefined): number {
  if (left === undefined || right === undefined) return Number(left === undefined) - Number(right === undefined);
  const [lefts, rights] = [left.split("."), right.split(".")];
  const differences = lefts
    .slice(0, rights.length)
    .map((each, index) => compareSegments(each, rights[index] as string));
  return differences.find(Boolean) ?? lefts.length - rights.length;
}

/** Numbers come before words. */
function compareSegments(left: string, right: string): number {
  const [isLeftNumber, isRightNumber] = [/^\d+$/.test(left), /^\d+$/.test(right)];
  if (isLeftNumber !== isRightNumber) return isLeftNumber ? -1 : 1;
  const [a, b] = isLeftNumber ? [BigInt(left), BigInt(right)] : [left, right];
  return a < b ? -1 : a > b ? 1 : 0;
}
