import { Depset } from "../depset/depset.ts";
import { setupOf, workspaceFlag } from "../loading/setup.ts";
import type { SpawnAction } from "./action.ts";
import { Artifact } from "./artifact.ts";
import type { RuleContext } from "./rule-context.ts";

/** Marks the action that writes the status. It runs in every build that needs it, with the caller's variables. */
export const STATUS_REQUIREMENT = "internal-workspace-status";

/** A change to this file alone runs nothing again. */
export const VOLATILE_STATUS_PATH = "bazel-out/volatile-status.txt";

/** Sorts the lines of the user's command into the two files. Of two values for a key, the later stands. */
const SCRIPT = `set -e
own=$(if [[ $4 ]]; then cd "$3" && exec /bin/sh -c "$4"; fi)
: >"$1" >"$2"
{
  printf '%s\\n' "BUILD_EMBED_LABEL $5" "BUILD_HOST $HOSTNAME" "BUILD_USER $(id -un 2>/dev/null || echo "$UID")"
  echo "BUILD_TIMESTAMP \${SOURCE_DATE_EPOCH:-$(date +%s)}"
  LC_ALL=C date -u '+FORMATTED_DATE %Y %b %d %H %M %S %a'
  printf '%s\\n' "$own"
} | awk 'NF { lines[$1] = $0 } END { for (key in lines) print lines[key] }' | LC_ALL=C sort | while IFS= read -r line; do
  case $line in
    STABLE_* | "BUILD_EMBED_LABEL "* | "BUILD_HOST "* | "BUILD_USER "*) printf '%s\\n' "$line" >>"$1" ;;
    *) printf '%s\\n' "$line" >>"$2" ;;
  esac
done`;

/** The files that describe a build: who made it and when, and what `--workspace_status_command` prints. */
export interface WorkspaceStatus {
  /** `bazel-out/stable-status.txt`, an input like any other. */
  readonly stable: Artifact;
  /** `bazel-out/volatile-status.txt`, which is fresh when an action runs, but never makes one run. */
  readonly volatile: Artifact;
}

/** The status files, to use as inputs. However many targets ask, a build writes them once. */
export function workspaceStatus({ graph, actions }: Pick<RuleContext, "graph" | "actions">): WorkspaceStatus {
  const { owner } = actions;
  const stable = new Artifact("file", "bazel-out", "stable-status.txt", owner.label);
  const volatile = new Artifact("file", "bazel-out", "volatile-status.txt", owner.label);
  const settings = ["workspace_status_command", "embed_label"].map((name) => workspaceFlag<string>(graph, name));
  const action: SpawnAction = {
    type: "spawn",
    owner,
    mnemonic: "BazelWorkspaceStatusAction",
    progressMessage: "Reading the workspace status",
    inputs: Depset.empty,
    outputs: [stable, volatile],
    argv: ["/bin/bash", "-c", SCRIPT, "", stable.path, volatile.path, setupOf(graph).root, ...settings],
    isShell: true,
    env: {},
    requirements: { local: "", [STATUS_REQUIREMENT]: "" },
    execProperties: {},
    hostTools: [],
  };
  stable.producer = action;
  volatile.producer = action;
  return { stable, volatile };
}
