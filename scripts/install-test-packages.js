// Installs the Debian packages that tests need, if that takes no password. Otherwise says how to.
import { spawnSync } from "node:child_process";
import { DEBIAN_PACKAGES, isInstalled } from "./debian-packages.js";

const missingPackages = () => Object.keys(DEBIAN_PACKAGES).filter((name) => !isInstalled(name));
const succeeds = ([command, ...args], stdio = "ignore") => spawnSync(command, args, { stdio }).status === 0;

function install(packages) {
  const asRoot = process.getuid() === 0 ? [] : ["sudo", "--non-interactive"];
  const apt = [...asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"];
  if (!succeeds([...apt, "--version"])) return;
  console.log(`Installing what the tests need: ${packages.join(" ")}`);
  const quietly = ["ignore", "ignore", "inherit"];
  succeeds([...apt, "update"], quietly);
  const installs = (names) => succeeds([...apt, "install", "--yes", ...names], quietly);
  // One package that this release lacks would otherwise keep all the others out.
  if (!installs(packages)) for (const name of packages) installs([name]);
}

const wanted = missingPackages();
if (wanted.length > 0) install(wanted);
const missing = missingPackages();
if (missing.length > 0) {
  console.error(
    `Some tests need packages that are missing. To run them all:\n\n  sudo apt-get install ${missing.join(" ")}\n`,
  );
  if (process.env.CI) process.exitCode = 1;
}
