import { depset } from "../../depset/depset.ts";
import { Label } from "../../label/label.ts";
import type { BuildSetting } from "../../loading/rule-class.ts";
import { attr } from "../attribute.ts";
import { settingOf, settingValue } from "../build-setting.ts";
import { runfilesOfData } from "../configured-target.ts";
import { DefaultInfo, OutputGroupInfo } from "../providers.ts";
import { defineRule, type Rule } from "../rule.ts";
import { Runfiles } from "../runfiles.ts";

/** `alias`: another name for a target, with a visibility of its own. */
export const alias = defineRule({
  name: "alias",
  attrs: { actual: attr.label({ mandatory: true, allowFiles: true }) },
  forwards: "actual",
  usesPlatform: false,
  implementation: () => [],
});

/** `filegroup`: a name for a set of files. */
export const filegroup = defineRule({
  name: "filegroup",
  attrs: {
    srcs: attr.labelList({ allowFiles: true }),
    data: attr.labelList({ allowFiles: true }),
    output_group: attr.string(),
    output_licenses: attr.stringList(),
    path: attr.string(),
  },
  implementation({ attr: { srcs, data, output_group } }) {
    const transitive = srcs.flatMap((target) => {
      if (output_group === "") return [target.files];
      const groups = target.get(OutputGroupInfo);
      return groups && Object.hasOwn(groups, output_group) ? (groups[output_group] ?? []) : [];
    });
    const files = depset([], { transitive });
    const ofData = runfilesOfData(data);
    const [only, other] = srcs.length === 1 ? files.toArray() : [];
    return [
      DefaultInfo.create({
        files,
        executable: other ? undefined : only,
        default_runfiles: Runfiles.merge([...srcs.map(({ runfiles }) => runfiles), ofData]),
        data_runfiles: Runfiles.merge([Runfiles.of(files), ...srcs.map(({ dataRunfiles }) => dataRunfiles), ofData]),
      }),
    ];
  },
});

/** `test_suite`: a set of tests. Requests replace it with them before analysis. */
export const testSuite = defineRule({
  name: "test_suite",
  attrs: {
    tests: attr.labelList({ configurable: false, allowFiles: true }),
    testonly: attr.bool({ configurable: false, default: true }),
  },
  implementation: (ctx) => [DefaultInfo.create({ runfiles: runfilesOfData(ctx.attr.tests) })],
});

function labelSetting(name: string, flag: boolean): Rule {
  const buildSetting: BuildSetting = { type: "label", flag };
  return defineRule({
    name,
    buildSetting,
    attrs: {
      build_setting_default: attr.labelName({ mandatory: true, configurable: false }),
      scope: attr.string({ configurable: false }),
      actual: attr.label({
        allowFiles: true,
        lateBound: (configuration, target) =>
          Label.parse(settingValue(settingOf(target, buildSetting), configuration) as string),
      }),
    },
    forwards: "actual",
    usesPlatform: false,
    implementation: () => [],
  });
}

/** `label_flag` and `label_setting`: aliases whose target the configuration chooses. */
export const labelSettings: readonly Rule[] = [labelSetting("label_flag", true), labelSetting("label_setting", false)];
