import { type Graph, type Label, observed } from "@buildgraph/core";
import { type CcInfoFields, compilationContext, linkingContext } from "@buildgraph/rules-cc";
import type { HaskellLinkerInput } from "../providers.ts";
import type { InstalledPackage } from "./package-dump.ts";
import type { Ghc } from "./probe.ts";

/**
 * The compiler's packages as C libraries, by id. C programs take the shared form of each, since the archives
 * are not position-independent, and with it the threaded runtime.
 */
export function installedCcInfos(graph: Graph, ghc: Ghc, owner: Label): Map<string, CcInfoFields> {
  const byId = new Map(ghc.packages.map((installed) => [installed.id, installed]));
  const infos = new Map<string, CcInfoFields>();
  const infoOf = (installed: InstalledPackage): CcInfoFields => {
    const known = infos.get(installed.id);
    if (known) return known;
    const below = installed.depends.flatMap((id) => byId.get(id) ?? []).map(infoOf);
    const user_link_flags = sharedLibraryFlags(graph, ghc, installed);
    // A shared library can hold GHC's code only if it binds its own symbols. Programs ignore the flag.
    if (installed.name === "rts") user_link_flags.push("-Wl,-Bsymbolic");
    const input: HaskellLinkerInput = { owner, libraries: [], user_link_flags, additional_inputs: [], installed };
    const info = {
      compilation_context: compilationContext(
        { systemIncludes: installed.includeDirectories },
        below.map((other) => other.compilation_context),
      ),
      linking_context: linkingContext(
        [input],
        below.map((other) => other.linking_context),
      ),
    };
    infos.set(installed.id, info);
    return info;
  };
  for (const installed of ghc.packages) infoOf(installed);
  return infos;
}

function sharedLibraryFlags(graph: Graph, { version }: Ghc, installed: InstalledPackage): string[] {
  const way = installed.name === "rts" ? "_thr" : "";
  return installed.libraries.flatMap((library) => {
    const file = `lib${library}${way}-ghc${version}.so`;
    const directory = installed.libraryDirectories.find(
      (path) => observed.fileType(graph, `${path}/${file}`) === "file",
    );
    if (!directory) return [];
    // The libraries do not record that they need the runtime, so a linker that prunes would drop it.
    return [`-Wl,-rpath,${directory},--push-state,--no-as-needed,${directory}/${file},--pop-state`];
  });
}
