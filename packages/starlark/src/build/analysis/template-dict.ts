import { Args } from "@buildgraph/core";
import type { HostType } from "../../index.ts";
import { anything, bool, callable, depsetOf, methods, text } from "../arguments.ts";
import { flatten } from "../values/depset.ts";
import { mapper } from "./args.ts";

/** What `ctx.actions.template_dict()` makes: substitutions for `expand_template`. */
export class TemplateDict {
  readonly entries: [key: string, value: string][] = [];
}

export const TEMPLATE_DICT_TYPE: HostType<TemplateDict> = {
  name: "TemplateDict",
  methods: methods<TemplateDict>({
    "add(key, value, /)"(self, args) {
      self.entries.push([args.required("key", text), args.required("value", text)]);
      return self;
    },
    "add_joined(key, values, /, *, join_with, map_each, uniquify?, format_joined?, allow_closure?)"(
      self,
      args,
      thread,
    ) {
      const joined = new Args().addJoined(flatten(thread, args.required("values", depsetOf(anything))), {
        joinWith: args.required("join_with", text),
        mapEach: mapper(thread, args.required("map_each", callable)),
        uniquify: args.optional("uniquify", bool),
        formatJoined: args.optional("format_joined", text),
        omitIfEmpty: false,
      });
      self.entries.push([args.required("key", text), joined.expand((directory) => [directory]).join("")]);
      return self;
    },
  }),
};
