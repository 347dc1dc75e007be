import { type Artifact, Depset, instrumentedFiles, RuleContext } from "@buildgraph/core";
import type { Struct } from "../../index.ts";
import { builtin, byName, instance, listOrDepsetOf, texts } from "../arguments.ts";
import { file } from "./file.ts";

const instrumentedFilesInfo = builtin(
  "instrumented_files_info",
  "ctx, *, source_attributes?, dependency_attributes?, extensions?, metadata_files?, baseline_coverage_files?",
  (args) => {
    const ctx = args.required("ctx", instance<RuleContext>(RuleContext, "ctx"));
    const extensions = args.optional("extensions", texts);
    const isWanted = (source: Artifact): boolean => source.isSource && (extensions?.includes(source.extension) ?? true);
    const metadata = args.optional("metadata_files", listOrDepsetOf(file));
    return instrumentedFiles(ctx, {
      sources: args.optional("source_attributes", texts)?.flatMap((name) => ctx.files(name).filter(isWanted)),
      dependencies: args.optional("dependency_attributes", texts)?.flatMap((name) => ctx.targets(name)) ?? [],
      metadata: metadata instanceof Depset ? metadata.toArray() : metadata,
    });
  },
);

/** The `coverage_common` module. */
export const COVERAGE_MODULE: Struct = byName(instrumentedFilesInfo);
