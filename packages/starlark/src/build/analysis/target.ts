import {
  type Action,
  ConfiguredTarget,
  commandLineOf,
  contentOf,
  DefaultInfo,
  depset,
  OutputGroupInfo,
  PROVIDER,
  Provider,
} from "@buildgraph/core";
import { fail, type HostType, type Value } from "../../index.ts";
import { type Converter, instance } from "../arguments.ts";
import { LegacyProvider } from "../definitions/provider.ts";
import { filesToRunOf } from "./files-to-run.ts";

export const target: Converter<ConfiguredTarget> = instance(ConfiguredTarget, "Target");

const providerKey = instance<Provider>(Provider, "Provider");

const legacyProviders = ({ providers }: ConfiguredTarget): LegacyProvider[] =>
  providers.map((info) => info[PROVIDER]).filter((provider) => provider instanceof LegacyProvider);

/** Every target of a rule has output groups, though there may be none in them. */
const hasImplicitly = ({ kind }: ConfiguredTarget, provider: Provider): boolean =>
  provider === OutputGroupInfo && kind === "rule";

export const TARGET_TYPE: HostType<ConfiguredTarget> = {
  name: "Target",
  fields: {
    actions: (self) => self.actions.map((action) => new ActionView(action)),
    data_runfiles: (self) => self.dataRunfiles,
    default_runfiles: (self) => self.runfiles,
    files: (self) => self.files,
    files_to_run: (self) => filesToRunOf(self.require(DefaultInfo)),
    label: (self) => self.label,
    output_groups: (self) => self.get(OutputGroupInfo) ?? OutputGroupInfo.create({}),
  },
  field(self, name) {
    const provider = legacyProviders(self).find((each) => each.name === name);
    return provider && self.require(provider).value;
  },
  fieldNames: (self) => legacyProviders(self).map(({ name }) => name),
  contains(self, key, thread) {
    const provider = providerKey(thread, key, "the left of 'in'");
    return self.has(provider) || hasImplicitly(self, provider);
  },
  index(self, key, thread) {
    const provider = providerKey(thread, key, "the index of a Target");
    const info = self.get(provider);
    if (info) return info;
    if (hasImplicitly(self, provider)) return OutputGroupInfo.create({});
    const names = [DefaultInfo, ...self.providers.map((each) => each[PROVIDER])].join(", ");
    return fail(
      `the target '${self.requestedLabel}' doesn't contain declared provider '${provider.name}'`,
      `it has ${names}`,
    );
  },
  repr({ label, requestedLabel, kind }) {
    if (label !== requestedLabel) return `<alias target ${requestedLabel} of ${label}>`;
    return `<${{ source: "input file ", generated: "output file ", group: "", rule: "" }[kind]}target ${label}>`;
  },
};

/** An action, as aspects and analysis tests inspect it. */
export class ActionView {
  readonly action: Action;

  constructor(action: Action) {
    this.action = action;
  }
}

const asDict = (record: Readonly<Record<string, string>>): Value => new Map(Object.entries(record));

export const ACTION_TYPE: HostType<ActionView> = {
  name: "Action",
  fields: {
    args: ({ action }) => (action.type === "spawn" ? action.argv.filter((part) => typeof part !== "string") : null),
    argv: ({ action }) => (action.type === "spawn" ? commandLineOf(action).argv : null),
    content: ({ action }) => (action.type === "write" ? contentOf(action) : null),
    env: ({ action }) => asDict(action.type === "spawn" ? action.env : {}),
    execution_info: ({ action }) => (action.type === "spawn" ? asDict(action.requirements) : null),
    inputs: ({ action }) => action.inputs,
    mnemonic: ({ action }) => action.mnemonic,
    outputs: ({ action }) => depset(action.outputs),
    substitutions: ({ action }) => (action.type === "template" ? new Map(action.substitutions) : null),
  },
  repr: ({ action }) => `<action ${action.mnemonic} ${action.outputs[0]?.rootRelativePath}>`,
};
