/** Names, between spaces, the variables whose values are paths from the execution root. */
export const PATH_VARIABLES = "BUILDGRAPH_PATH_VARIABLES";

/**
 * Starts a test as `wrapper PREFIX PROGRAM ARGUMENTS...`, where the prefix is shell text and may be empty.
 * Only the machine that runs a test knows its absolute paths, so they are made here. The verdict is settled
 * here too, so that no cache takes an early exit for a pass.
 */
export const WRAPPER = `#!/bin/bash
root=$PWD
for name in $${PATH_VARIABLES}; do export "$name=$root/\${!name}"; done
unset ${PATH_VARIABLES}
mkdir -p "$TEST_TMPDIR" "$TEST_SRCDIR/$TEST_WORKSPACE" && cd "$TEST_SRCDIR/$TEST_WORKSPACE" || exit
export USER=\${USER:-$(id -un 2>/dev/null || echo "$UID")} PATH=.:$PATH
export LOGNAME=\${LOGNAME:-$USER}
# Bazel gives every test these two, and scripts call them without loading a library.
is_absolute() { [[ $1 == /* ]]; }
rlocation() { if is_absolute "$1"; then echo "$1"; elif [[ -e $TEST_SRCDIR/$1 ]]; then echo "$TEST_SRCDIR/$1"; fi; }
export -f is_absolute rlocation
prefix=$1 program=$TEST_SRCDIR/$2
shift 2

# A signal goes to the whole process group. Outliving it gives the test time to say where it was.
trap : TERM INT
if [[ $prefix ]]; then (eval "$prefix"' "$program" "$@"'); else "$program" "$@"; fi
status=$?

if ((status == 0)) && [[ -e $TEST_PREMATURE_EXIT_FILE ]]; then
  echo "-- The test exited early: it left TEST_PREMATURE_EXIT_FILE behind. --" >&2
  status=1
elif ((status == 0)) && [[ $BUILDGRAPH_CHECK_SHARDING && ! -e $TEST_SHARD_STATUS_FILE ]]; then
  echo "-- The test has a shard_count, but did not touch TEST_SHARD_STATUS_FILE to say that it can shard. --" >&2
  status=1
fi
exit $status
`;
