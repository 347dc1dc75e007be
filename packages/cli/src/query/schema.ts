// The parts of Bazel's build.proto and analysis_v2.proto that queries write. Only the numbers must agree.
import protobuf from "protobufjs";
import type { Message } from "./message.ts";

/** The first is proto2, in which a field that is set is written even if it is zero. */
const TARGETS = `syntax = "proto2"; package query;
  message Entry { optional string key = 1; optional string value = 2; }
  message ListEntry { optional string key = 1; repeated string value = 2; }
  enum Tristate { NO = 0; YES = 1; AUTO = 2; }
  enum AttributeType {
    INTEGER = 1; STRING = 2; LABEL = 3; OUTPUT = 4; STRING_LIST = 5; LABEL_LIST = 6; OUTPUT_LIST = 7;
    STRING_DICT = 10; STRING_LIST_DICT = 13; BOOLEAN = 14; TRISTATE = 15; INTEGER_LIST = 16;
    LABEL_DICT_UNARY = 19; SELECTOR_LIST = 20; LABEL_KEYED_STRING_DICT = 21;
  }
  message Branch {
    optional string label = 1; optional int32 int_value = 2; optional string string_value = 3;
    optional bool boolean_value = 4; optional Tristate tristate_value = 5; repeated string string_list_value = 6;
    repeated Entry string_dict_value = 8; repeated ListEntry string_list_dict_value = 11;
    repeated int32 int_list_value = 13; repeated Entry label_dict_unary_value = 15;
    optional bool is_default_value = 16; repeated Entry label_keyed_string_dict_value = 17;
  }
  message Selector { repeated Branch entries = 1; optional bool has_default_value = 2; optional string no_match_error = 3; }
  message SelectorList { optional AttributeType type = 1; repeated Selector elements = 2; }
  message Attribute {
    optional string name = 1; optional AttributeType type = 2; optional int32 int_value = 3;
    optional string string_value = 5; repeated string string_list_value = 6; repeated Entry string_dict_value = 8;
    repeated ListEntry string_list_dict_value = 11; optional bool explicitly_specified = 13;
    optional bool boolean_value = 14; optional Tristate tristate_value = 15; repeated int32 int_list_value = 17;
    repeated Entry label_dict_unary_value = 19; optional bool nodep = 20; optional SelectorList selector_list = 21;
    repeated Entry label_keyed_string_dict_value = 22;
  }
  message Rule {
    optional string name = 1; optional string rule_class = 2; optional string location = 3;
    repeated Attribute attribute = 4; repeated string rule_input = 5; repeated string rule_output = 6;
    repeated string default_setting = 7;
  }
  message SourceFile {
    optional string name = 1; optional string location = 2; repeated string package_group = 4;
    repeated string visibility_label = 5;
  }
  message GeneratedFile { optional string name = 1; optional string generating_rule = 2; optional string location = 3; }
  message PackageGroup {
    optional string name = 1; repeated string contained_package = 2; repeated string included_package_group = 3;
  }
  enum TargetType { RULE = 1; SOURCE_FILE = 2; GENERATED_FILE = 3; PACKAGE_GROUP = 4; }
  message Target {
    optional TargetType type = 1; optional Rule rule = 2; optional SourceFile source_file = 3;
    optional GeneratedFile generated_file = 4; optional PackageGroup package_group = 5;
  }
  message QueryResult { repeated Target target = 1; }`;

const ACTIONS = `syntax = "proto3"; package analysis;
  message Pair { string key = 1; string value = 2; }
  message Artifact { uint32 id = 1; uint32 path_fragment_id = 2; bool is_tree_artifact = 3; }
  message ParamFile { string exec_path = 1; repeated string arguments = 2; }
  message Action {
    uint32 target_id = 1; repeated uint32 aspect_descriptor_ids = 2; string action_key = 3; string mnemonic = 4;
    uint32 configuration_id = 5; repeated string arguments = 6; repeated Pair environment_variables = 7;
    repeated uint32 input_dep_set_ids = 8; repeated uint32 output_ids = 9; bool discovers_inputs = 10;
    repeated Pair execution_info = 11; repeated ParamFile param_files = 12; uint32 primary_output_id = 13;
    repeated Pair substitutions = 16; string file_contents = 17; string unresolved_symlink_target = 18;
  }
  message Target { uint32 id = 1; string label = 2; uint32 rule_class_id = 3; }
  message Named { uint32 id = 1; string name = 2; }
  message DepSet { uint32 id = 1; repeated uint32 transitive_dep_set_ids = 2; repeated uint32 direct_artifact_ids = 3; }
  message Configuration { uint32 id = 1; string mnemonic = 2; string platform_name = 3; string checksum = 4; }
  message PathFragment { uint32 id = 1; string label = 2; uint32 parent_id = 3; }
  message ActionGraphContainer {
    repeated Artifact artifacts = 1; repeated Action actions = 2; repeated Target targets = 3;
    repeated DepSet dep_set_of_files = 4; repeated Configuration configuration = 5;
    repeated Named aspect_descriptors = 6; repeated Named rule_classes = 7; repeated PathFragment path_fragments = 8;
  }
  message ConfiguredTarget { query.Target target = 1; Configuration configuration = 2; }
  message CqueryResult { repeated ConfiguredTarget results = 1; }`;

/** Encodes messages of a type, such as `query.Target`. A `delimited` one starts with its length. */
export function encoderOf(name: string, framing: "whole" | "delimited"): (value: Message) => Uint8Array {
  const root = new protobuf.Root();
  for (const source of [TARGETS, ACTIONS]) protobuf.parse(source, root);
  const type = root.lookupType(name);
  return (value) => type[framing === "whole" ? "encode" : "encodeDelimited"](type.fromObject(value)).finish();
}
