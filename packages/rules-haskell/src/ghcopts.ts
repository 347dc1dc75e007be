/** One list of options serves every tool that reads a target, and each tool can take only a part of it. */

/** Makes one word of an option such as `-optl -static`, so that what is passed on is never taken for GHC's own. */
export function joinPassedOptions(flags: readonly string[]): string[] {
  const joined: string[] = [];
  for (const flag of flags) joined.push(/^-opt[A-Za-z]$/.test(joined.at(-1) ?? "") ? `${joined.pop()}=${flag}` : flag);
  return joined;
}

/** Leaves out the choice between static and shared code, which the rules make. */
export function withoutWays(flags: readonly string[]): string[] {
  return flags.filter((flag) => !/^-(static|dynamic(-too)?)$/.test(flag));
}

/** Leaves out a request for a static program, which would break the link of a library, or of a splice's code. */
export function forSharedCode(flags: readonly string[]): string[] {
  return flags.filter((flag) => !/^-optl=?-static$/.test(flag));
}

/** Leaves out the flags that choose how code is generated or linked, which an interpreter refuses or warns of. */
export function forInterpreter(flags: readonly string[]): string[] {
  return withoutWays(flags).filter(
    (flag) => !/^-(O\d?|prof|threaded|debug|eventlog|fhpc|(with-)?rtsopts.*)$/.test(flag),
  );
}

/** The options that GHC would pass to the linker. */
export function linkerFlagsIn(flags: readonly string[]): string[] {
  return flags.flatMap((flag) => (/^-[lL]./.test(flag) ? flag : (/^-optl=?(.+)/s.exec(flag)?.[1] ?? [])));
}

/** The defines and include directories among the options. */
export function preprocessorFlagsIn(flags: readonly string[]): string[] {
  return flags.flatMap((flag) => /^(?:-opt[Pc]=?)?(-[DUI].+)/s.exec(flag)?.[1] ?? []);
}
