"""A Starlark rule between two TypeScript ones. LinesInfo comes from the rule pack in build.js."""

def _signed_impl(ctx):
    above = ctx.attr.dep[LinesInfo].lines
    signature = "-- %s, after %d lines" % (ctx.label.name, len(above.to_list()))
    return [LinesInfo(lines = depset([signature], transitive = [above]))]

signed = rule(
    implementation = _signed_impl,
    attrs = {"dep": attr.label(providers = [LinesInfo])},
)
