/** The parts of `CcInfo` are plain objects, as Starlark's structs are, so only their fields tell a real one. */

import { Artifact, isDepsetOf, Label } from "@buildgraph/core";
import type { CompilationContext, LibraryToLink, LinkerInput, LinkingContext } from "./cc-info.ts";

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === "string";
const isFile: Test = (value) => value instanceof Artifact;
const isFileOrNone: Test = (value) => value === null || isFile(value);

function listOf(test: Test): Test {
  return (value) => Array.isArray(value) && value.every(test);
}

function setOf(test: Test): Test {
  return (value) => isDepsetOf(value, test);
}

function shape<T>(fields: Readonly<Record<keyof T, Test>>): (value: unknown) => value is T {
  const tests = Object.entries<Test>(fields);
  return (value): value is T => tests.every(([name, test]) => test((value as Record<string, unknown> | null)?.[name]));
}

export const isCompilationContext = shape<CompilationContext>({
  headers: setOf(isFile),
  defines: setOf(isText),
  local_defines: setOf(isText),
  includes: setOf(isText),
  quote_includes: setOf(isText),
  system_includes: setOf(isText),
  framework_includes: setOf(isText),
  external_includes: setOf(isText),
  validation_artifacts: setOf(isFile),
  direct_headers: listOf(isFile),
  direct_public_headers: listOf(isFile),
  direct_private_headers: listOf(isFile),
  direct_textual_headers: listOf(isFile),
});

export const isLibraryToLink = shape<LibraryToLink>({
  static_library: isFileOrNone,
  pic_static_library: isFileOrNone,
  dynamic_library: isFileOrNone,
  resolved_symlink_dynamic_library: isFileOrNone,
  interface_library: isFileOrNone,
  resolved_symlink_interface_library: isFileOrNone,
  objects: listOf(isFile),
  pic_objects: listOf(isFile),
  alwayslink: (value) => typeof value === "boolean",
});

export const isLinkerInput = shape<LinkerInput>({
  owner: (value) => value instanceof Label,
  libraries: listOf(isLibraryToLink),
  user_link_flags: listOf(isText),
  additional_inputs: listOf(isFile),
});

export const isLinkingContext = shape<LinkingContext>({ linker_inputs: setOf(isLinkerInput) });
