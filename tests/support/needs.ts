import { isInstalled } from "../../scripts/debian-packages.js";

/**
 * Declares the Debian packages that tests need, and says whether they can run:
 * `describe.runIf(needs("ghc"))(...)`. In CI a missing package is a failure rather than a reason to skip.
 * `npm test` installs the packages of `scripts/debian-packages.js`, so a new one goes there too.
 */
export function needs(...packages: readonly string[]): boolean {
  const missing = packages.filter((name) => !isInstalled(name));
  if (missing.length > 0 && process.env.CI) throw new Error(`run: apt-get install ${missing.join(" ")}`);
  return missing.length === 0;
}
