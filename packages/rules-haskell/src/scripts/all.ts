import { CABAL } from "./cabal.ts";
import { COMPILE } from "./compile.ts";

/** Gathers arguments of the form `name=word`, which may come in a file, into an array for each name. */
const PRELUDE = `set -eo pipefail
shopt -s globstar nullglob
words=("$@")
[[ $1 != @* ]] || eval "words=($(<"\${1#@}"))"
for word in "\${words[@]}"; do
  declare -n list=\${word%%=*}
  list+=("\${word#*=}")
done
`;

/** For the scripts that make libraries. `.digests`, among the interfaces, spares their users from reading them all. */
const FILE_LISTS = `
# Runs a command over any number of files, if there are any.
over() {
  local -n files=$1
  local start
  for ((start = 0; start < \${#files[@]}; start += 1000)); do "\${@:2}" "\${files[@]:start:1000}"; done
}
list_interfaces() { local found=(**/*.hi **/*.p_hi); over found sha1sum; }
`;

const REGISTER = `
mkdir -p "$database"
cp "$description" "$database/$id.conf"
"$ghc_pkg" recache -v0 --no-user-package-db --package-db="$database"
rm -f "$database/package.cache.lock"
`;

/** A prebuilt archive may not be position-independent. A program that needs it links it anyway. */
const LINK_SHARED = `
if [[ $doubtful ]]; then
  "\${command[@]}" 2>/dev/null && exit
  for i in "\${!command[@]}"; do
    for archive in "\${doubtful[@]}"; do [[ \${command[i]} != "$archive" ]] || unset 'command[i]'; done
  done
fi
exec "\${command[@]}"
`;

/** Runs GHC with a linker that only keeps its arguments, and the objects that GHC generated for it. */
const PLAN_LINK = `
# GHC wants the program's directory, though it writes nothing there.
mkdir -p "$plan" "$directory"
echo '!<arch>' >"$plan/empty.a"
{
  echo '#!/bin/bash'
  declare -p plan linker
  cat <<'END'
[[ $1 == @* ]] || exec "\${linker[@]}" "$@"
while IFS= read -r line; do
  if [[ $line =~ ^\\"(.*/ghc[^/]*/ghc_[^/]*\\.o)\\"$ ]]; then
    line=$plan/$((++count)).o
    cp "\${BASH_REMATCH[1]}" "$line" || exit
    line=\\"\${line//\\"/\\\\\\"}\\"
  fi
  printf '%s\\n' "$line"
done <"\${1#@}" >"$plan/arguments"
END
} >"$plan/linker"
chmod +x "$plan/linker"
"\${command[@]}" -pgml "$plan/linker" "$plan/empty.a"
rm "$plan/linker"
`;

const HADDOCK = `
for i in "\${!installed[@]}"; do
  [[ ! -f \${installed[i]} ]] || command+=("--read-interface=file://\${installed_pages[i]},\${installed[i]}")
done
# Haddock reports its errors on standard output, among tables of how much is documented.
report=$("\${command[@]}" "\${ghc_flag[@]/#/--optghc=}") || { echo "$report" >&2; exit 1; }
`;

const COPY = `
mkdir -p "$to"
cp -RL --no-preserve=mode "$from/." "$to"
`;

const DOCTEST = `
# It leaves GHC's temporary files behind.
TMPDIR=$(mktemp -d)
export TMPDIR
trap 'rm -rf "$TMPDIR"' EXIT
"\${command[@]}" >"$log" 2>&1 || { cat "$log" >&2; exit 1; }
`;

/** The scripts that actions run. The toolchain writes each to a file. */
export const SCRIPTS = {
  compile: PRELUDE + FILE_LISTS + COMPILE,
  register: PRELUDE + REGISTER,
  "link-shared": PRELUDE + LINK_SHARED,
  "plan-link": PRELUDE + PLAN_LINK,
  cabal: PRELUDE + FILE_LISTS + CABAL,
  haddock: PRELUDE + HADDOCK,
  copy: PRELUDE + COPY,
  doctest: PRELUDE + DOCTEST,
};

export type ScriptName = keyof typeof SCRIPTS;
