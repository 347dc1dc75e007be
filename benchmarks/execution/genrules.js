const PACKAGES = 50;
const RULES_PER_PACKAGE = 100;
/** Each rule but the first of a chain reads the output of the one before. */
const CHAIN_LENGTH = 5;

/**
 * A workspace of 5,000 genrules that each run one `cat`, and the same build for Ninja.
 * `outputs` are the paths of the results within the output directory.
 */
export function genruleWorkspace() {
  const files = { WORKSPACE: "" };
  const ninja = ["rule cat", "  command = cat $in > $out"];
  const outputs = [];
  for (let index = 0; index < PACKAGES; index++) {
    const directory = `p${index}`;
    const rules = [];
    for (let rule = 0; rule < RULES_PER_PACKAGE; rule++) {
      const [source, output] = [`s${rule}.txt`, `o${rule}.txt`];
      const earlier = rule % CHAIN_LENGTH === 0 ? [] : [`o${rule - 1}.txt`];
      const srcs = JSON.stringify([source, ...earlier]);
      files[`${directory}/${source}`] = `${directory} ${rule}\n`;
      rules.push(`genrule(name = "r${rule}", srcs = ${srcs}, outs = ["${output}"], cmd = "cat $(SRCS) > $@")\n`);
      const inputs = [`${directory}/${source}`, ...earlier.map((name) => `ninja-out/${directory}/${name}`)];
      ninja.push(`build ninja-out/${directory}/${output}: cat ${inputs.join(" ")}`);
      outputs.push(`${directory}/${output}`);
    }
    files[`${directory}/BUILD`] = rules.join("");
  }
  files["build.ninja"] = `${ninja.join("\n")}\n`;
  return { files, outputs };
}
