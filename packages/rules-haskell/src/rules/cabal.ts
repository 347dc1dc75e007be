import { attr, DefaultInfo, defineRule, depset, Runfiles } from "@buildgraph/core";
import { linkLineOf } from "@buildgraph/rules-cc";
import { CABAL_ATTRIBUTES, CabalPackage, HaskellCabalArgsInfo } from "../cabal-package.ts";
import { linkerInputsOf, mergeFiles } from "../dependencies.ts";
import { declareLayout, locationFields, providePackage } from "../ghc-package.ts";
import { declareManual, readInterfaceFlag } from "../haddock.ts";
import { foreignInputs, fullyStaticFlags, libraryFlags } from "../link.ts";
import { checkVersion, privatePath, unitIdOf } from "../names.ts";
import { HaskellInfo, type Manual } from "../providers.ts";
import { TOOLCHAIN_TYPES } from "../toolchain/info.ts";

/** `haskell_cabal_args`: further settings of a Cabal target. */
export const haskellCabalArgs = defineRule({
  name: "haskell_cabal_args",
  attrs: {
    is_empty: attr.bool(),
    ignore_setup: attr.bool(),
    static_binary: attr.bool({ default: true }),
    with_haddock: attr.bool({ default: true }),
  },
  implementation: ({ attr: { is_empty, ignore_setup, static_binary, with_haddock } }) => [
    HaskellCabalArgsInfo.create({ is_empty, ignore_setup, static_binary, with_haddock }),
  ],
});

/** `haskell_cabal_library`: a library of a Cabal package, built by Cabal. */
export const haskellCabalLibrary = defineRule({
  name: "haskell_cabal_library",
  attrs: {
    ...CABAL_ATTRIBUTES,
    version: attr.string({ mandatory: true }),
    package_name: attr.string(),
    sublibrary_name: attr.string(),
    haddock: attr.bool({ default: true }),
    // Every library's name is unique.
    unique_name: attr.bool(),
  },
  toolchains: TOOLCHAIN_TYPES,
  implementation(ctx) {
    const { actions, label, attr: given } = ctx;
    const cabal = new CabalPackage(ctx);
    const { tools, dependencies, data } = cabal;
    const id = unitIdOf(label);
    const name = given.package_name || label.name;
    const unit = { id, name, version: checkVersion(given.version), sublibrary: given.sublibrary_name };
    const configure = [`lib:${given.sublibrary_name || name}`, `--cid=${id}`, "--enable-shared"];
    const layout = declareLayout(tools, id);
    const description = actions.declareFile(privatePath(label, "package.conf"));
    const linkFlags = actions.declareFile(privatePath(label, "link-flags"));
    cabal.run({
      mnemonic: "HaskellCabalLibrary",
      progress: "Building the Cabal library",
      configure,
      variables: {
        ...layout,
        id,
        version: unit.version,
        objects: given.sublibrary_name,
        data,
        description,
        link_flags: linkFlags,
        location: locationFields(tools, id, layout),
        provided: cabal.foreignArchives.map(({ basename }) => basename.replace(/^lib|(\.pic)?\.\w+$/g, "")),
      },
      inputs: [],
      outputs: [description, linkFlags, data, ...Object.values(layout).filter((file) => file !== undefined)],
    });
    const { is_empty = false, with_haddock = true } = cabal.arguments ?? {};
    const manual = given.haddock && with_haddock && !is_empty ? document(cabal, id, configure) : undefined;
    const runfiles = Runfiles.merge([Runfiles.of([data]), ...given.deps.map((target) => target.runfiles)]);
    return providePackage(tools, { unit, layout, description, dependencies, linkFlags, manual, runfiles });
  },
});

/** `haskell_cabal_binary`: an executable of a Cabal package, built by Cabal. */
export const haskellCabalBinary = defineRule({
  name: "haskell_cabal_binary",
  attrs: { ...CABAL_ATTRIBUTES, exe_name: attr.string() },
  toolchains: TOOLCHAIN_TYPES,
  executable: true,
  implementation(ctx) {
    const { actions, label, workspaceName, attr: given } = ctx;
    const cabal = new CabalPackage(ctx);
    const { tools, dependencies, data } = cabal;
    const name = given.exe_name || label.name;
    // As in rules_haskell. The target's own name is often that of the package's directory.
    const executable = actions.declareFile(`_install/bin/${label.name}`);
    const locate = cabal.locator(executable);
    const isDynamic = cabal.arguments?.static_binary === false && !tools.isProfiling;
    // Cabal links the Haskell archives itself, but knows neither their flags nor where shared ones will be.
    const haskell = linkerInputsOf(dependencies)
      .filter(({ staticForm }) => staticForm)
      .map((input) => (isDynamic ? input : { ...input, libraries: [] }));
    const line = linkLineOf([...haskell, ...foreignInputs(dependencies)], {
      output: executable,
      workspaceName,
      preferShared: isDynamic,
      pic: isDynamic,
    });
    const paths = new Set(line.inputs.map(({ path }) => path));
    const relocated = libraryFlags(tools, line).map((flag) =>
      paths.has(flag) ? locate(flag) : flag.replace(/^(-L|@)([^/].*)/s, (_, mark, path) => mark + locate(path)),
    );
    const ghcFlags = [...relocated.map((flag) => `-optl${flag}`), ...fullyStaticFlags(tools)];
    cabal.run({
      mnemonic: "HaskellCabalBinary",
      progress: "Building the Cabal executable",
      configure: [
        `exe:${name}`,
        ...(isDynamic ? ["--enable-executable-dynamic"] : []),
        ...ghcFlags.map((flag) => `--ghc-option=${flag}`),
      ],
      variables: { executable, executable_name: name, objects: `${name}/${name}-tmp`, data },
      inputs: [line.inputs],
      outputs: [executable, data],
    });
    const runfiles = Runfiles.merge([
      Runfiles.of([data, ...line.runtimeLibraries]),
      ...given.deps.map((target) => target.runfiles),
    ]);
    return [
      DefaultInfo.create({ files: depset([executable]), executable, runfiles }),
      HaskellInfo.create({ ...mergeFiles([dependencies]), component: null }),
    ];
  },
});

function document(cabal: CabalPackage, id: string, configure: readonly string[]): Manual {
  const manual = declareManual(cabal.tools, id);
  const locate = cabal.locator(manual.interface);
  const below = cabal.dependencies.manuals.toArray();
  const flags = [...below.map((other) => readInterfaceFlag(other, locate)), ...cabal.tools.haddockFlags];
  cabal.run({
    mnemonic: "HaskellCabalHaddock",
    progress: "Documenting",
    configure: [...configure, `--with-haddock=${cabal.tools.ghc.companions.haddock}`],
    variables: {
      pages: manual.pages,
      haddock_interface: manual.interface,
      haddock: flags.map((flag) => `--haddock-option=${flag}`),
    },
    inputs: [below.map((other) => other.interface)],
    outputs: [manual.interface, manual.pages],
  });
  return manual;
}
