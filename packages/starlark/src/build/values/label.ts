import { Label, PackageId } from "@buildgraph/core";
import type { Callable, HostType, Thread } from "../../index.ts";
import { quote } from "../../values/repr.ts";
import { builtin, label, methods, text } from "../arguments.ts";
import { callingFile, findCallingFile } from "../session.ts";

/** The form that means the same target in every repository, unless the flag for Bazel 5's form is set. */
function labelText(self: Label, thread: Thread): string {
  const file = findCallingFile(thread);
  return file?.unambiguousLabels === false ? String(self) : `@@${self.repository}//${self.packageName}:${self.name}`;
}

export const LABEL_TYPE: HostType<Label> = {
  name: "Label",
  fields: {
    name: (self) => self.name,
    package: (self) => self.packageName,
    repo_name: (self) => self.repository,
    workspace_name: (self) => self.repository,
    workspace_root: (self) => PackageId.of(self.repository, "").execPath,
  },
  methods: methods<Label>({
    "relative(relName, /)": ({ packageId }, args, thread) =>
      Label.parse(args.required("relName", text), { packageId, mapping: callingFile(thread).mapping }),
    "same_package_label(target_name, /)": (self, args) => self.packageId.label(args.required("target_name", text)),
  }),
  str: labelText,
  display: String,
  repr: (self) => `Label(${quote(String(self))})`,
  compare: Label.compare,
};

export const LABEL_FUNCTION: Callable = builtin("Label", "input, /", (args) => args.required("input", label));
