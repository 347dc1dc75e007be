import type { Exports } from "@buildgraph/core";

/** Bazel's names for the kinds of action, by their fields in `ACTION_NAMES`. */
const NAMES = {
  assemble: "assemble",
  c_compile: "c-compile",
  cc_flags_make_variable: "cc-flags-make-variable",
  clif_match: "clif-match",
  cpp_compile: "c++-compile",
  cpp_header_analysis: "c++-header-analysis",
  cpp_header_parsing: "c++-header-parsing",
  cpp_link_dynamic_library: "c++-link-dynamic-library",
  cpp_link_executable: "c++-link-executable",
  cpp_link_nodeps_dynamic_library: "c++-link-nodeps-dynamic-library",
  cpp_link_static_library: "c++-link-static-library",
  cpp_module_codegen: "c++-module-codegen",
  cpp_module_compile: "c++-module-compile",
  cpp_module_deps_scanning: "c++-module-deps-scanning",
  linkstamp_compile: "linkstamp-compile",
  lto_backend: "lto-backend",
  lto_index_for_dynamic_library: "lto-index-for-dynamic-library",
  lto_index_for_executable: "lto-index-for-executable",
  lto_index_for_nodeps_dynamic_library: "lto-index-for-nodeps-dynamic-library",
  lto_indexing: "lto-indexing",
  objc_compile: "objc-compile",
  objc_executable: "objc-executable",
  objc_fully_link: "objc-fully-link",
  objcopy_embed_data: "objcopy_embed_data",
  objcpp_compile: "objc++-compile",
  objcpp_executable: "objc++-executable",
  preprocess_assemble: "preprocess-assemble",
  strip: "strip",
};

const matching = (pattern: RegExp): string[] => Object.values(NAMES).filter((name) => pattern.test(name));

const CPP_COMPILING = matching(/^(c\+\+-(compile|header-parsing|module-co)|linkstamp|lto-backend|clif)/);

const GROUPS = {
  all_cpp_compile: CPP_COMPILING,
  all_cc_compile: [...CPP_COMPILING, NAMES.c_compile, NAMES.preprocess_assemble, NAMES.assemble],
  all_cc_link: matching(/(link|for)-(executable|dynamic|nodeps)/),
  cc_link_executable: matching(/(link|for)-executable/),
  dynamic_library_link: matching(/dynamic-library/),
  nodeps_dynamic_library_link: matching(/nodeps/),
  transitive_link: matching(/(link|for)-(executable|dynamic)/),
};

function renamed(table: Exports, rename: (key: string) => string): Exports {
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [rename(key), value]));
}

/** The exports of `action_names.bzl`. */
export const ACTION_NAMES_MODULE: Exports = {
  ACTION_NAMES: NAMES,
  ACTION_NAME_GROUPS: renamed(GROUPS, (key) => `${key}_actions`),
  OBJ_COPY_ACTION_NAME: NAMES.objcopy_embed_data,
  ...renamed(NAMES, (key) => `${key.toUpperCase()}_ACTION_NAME`),
  ...renamed(GROUPS, (key) => `${key.toUpperCase()}_ACTION_NAMES`),
};
