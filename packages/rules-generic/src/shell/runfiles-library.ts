/** Where scripts expect the library, from the top of their runfiles. */
const LIBRARY_PATH = "bazel_tools/tools/bash/runfiles/runfiles.bash";

/** The bash library that finds runfiles, with the functions that scripts written for Bazel call. */
export const RUNFILES_BASH = `# Finds runfiles. Source this file, then call: rlocation repository/path/to/file

# Settles where the runfiles are, and passes that on to child processes.
runfiles_export_envvars() {
  local top
  for top in "\${RUNFILES_DIR:-}" "$0.runfiles" "\${BASH_SOURCE[0]%.runfiles/*}.runfiles"; do
    [[ -d $top ]] || continue
    [[ $top == /* ]] || top=$PWD/$top
    export RUNFILES_DIR=$top JAVA_RUNFILES=$top
    return 0
  done
  [[ -f \${RUNFILES_MANIFEST_FILE:-} ]]
}

# Prints the canonical name of the repository that holds the script N calls up; the main one's is empty.
runfiles_current_repository() {
  local script=\${BASH_SOURCE[\${1:-1}]:-$0} name=
  if [[ $script == *.runfiles/* ]]; then
    name=\${script##*.runfiles/}
    name=\${name#*/../}
    name=\${name%%/*}
    [[ $name != _main && $name != __main__ && $name != "\${TEST_WORKSPACE:-}" ]] || name=
  elif [[ $script =~ (^|/bin/)external/([^/]+)/ ]]; then
    name=\${BASH_REMATCH[2]}
  fi
  printf '%s\\n' "$name"
}

# Prints where a runfile is, or nothing. The path is taken as it stands.
runfiles_rlocation_checked() {
  local line
  if [[ -n \${RUNFILES_DIR:-} && -e $RUNFILES_DIR/$1 ]]; then
    printf '%s\\n' "$RUNFILES_DIR/$1"
  elif [[ -f \${RUNFILES_MANIFEST_FILE:-} ]]; then
    while IFS= read -r line; do
      [[ $1/ == "\${line%% *}"/* ]] || continue
      printf '%s\\n' "\${line#* }\${1#"\${line%% *}"}"
      break
    done <"$RUNFILES_MANIFEST_FILE"
  fi
}

# Prints where a runfile is, or nothing. Its repository is named as the caller's, or that in $2, knows it.
rlocation() {
  local path=$1 mapping caller from apparent canonical
  case /$path/ in
    //*) printf '%s\\n' "$path"; return 0 ;;
    */../* | */./* | *//?*) echo "rlocation: the path '$path' is not normalized" >&2; return 1 ;;
  esac
  mapping=$(runfiles_rlocation_checked _repo_mapping)
  if [[ -s $mapping && $path == */* ]]; then
    caller=\${2-$(runfiles_current_repository 2)}
    while IFS=, read -r from apparent canonical; do
      [[ $from == "$caller" && $apparent == "\${path%%/*}" ]] || continue
      path=$canonical/\${path#*/}
      break
    done <"$mapping"
  fi
  runfiles_rlocation_checked "$path"
}

export -f rlocation runfiles_current_repository runfiles_export_envvars runfiles_rlocation_checked
runfiles_export_envvars || true
`;

/** A script that loads the library, then starts the runfile that the shell word `script` names. */
export function bashLauncher(script: string): string {
  return `#!/usr/bin/env bash
[[ -d $0.runfiles || ! -d \${RUNFILES_DIR:-} ]] && RUNFILES_DIR=$0.runfiles
[[ -d $RUNFILES_DIR ]] || RUNFILES_DIR=\${0%.runfiles/*}.runfiles
source "$RUNFILES_DIR/${LIBRARY_PATH}" || exit
exec "$RUNFILES_DIR"/${script} "$@"
`;
}
