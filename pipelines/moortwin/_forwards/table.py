"""Every released name that has moved or been renamed, and where it is now.

A key is `module`, `module:name` or `module:Class.attribute`, as it was released. A name with no row of its own follows
its module. tests/forwards checks this table against a frozen list of all released names.
"""

# ruff: noqa: E501
# fmt: off
FORWARDS: dict[str, str] = {
    "moortwin.arrays": "moortwin._util.arrays",
    "moortwin.caches": "moortwin._numba.caches",
    "moortwin.compiled": "moortwin._numba.compiled",
    "moortwin.decoding": "moortwin._util.decoding",
    "moortwin.examples": "moortwin._util.examples",
    "moortwin.files": "moortwin._util.files",
    "moortwin.instructions": "moortwin._numba.llvm",
    "moortwin.lanes": "moortwin._numba.simd",
    "moortwin.lines.bracket": "moortwin.lines.statics.bracket",
    "moortwin.lines.catenary": "moortwin.lines.statics.catenary",
    "moortwin.lines.dynamic": "moortwin.lines.dynamics.dynamic",
    "moortwin.lines.hydrodynamics": "moortwin.lines.dynamics.hydrodynamics",
    "moortwin.lines.kinematics": "moortwin.lines.dynamics.kinematics",
    "moortwin.lines.lumped": "moortwin.lines.dynamics.lumped",
    "moortwin.lines.mesh": "moortwin.lines.dynamics.mesh",
    "moortwin.lines.plain": "moortwin.lines.statics.plain",
    "moortwin.lines.quasi_static": "moortwin.lines.statics.quasi_static",
    "moortwin.lines.reconstruction": "moortwin.lines.dynamics.reconstruction",
    "moortwin.lines.shape": "moortwin.lines.statics.shape",
    "moortwin.lines.simplified": "moortwin.lines.dynamics.simplified",
    "moortwin.lines.waterline": "moortwin.lines.statics.waterline",
    "moortwin.links.ageing": "moortwin.links.life.ageing",
    "moortwin.links.gauge": "moortwin.links.worst_links",
    "moortwin.links.life": "moortwin.links.life.projection",
    "moortwin.links.life:LONGEST_LIFE_YEARS": "moortwin.links.life.ageing:LONGEST_LIFE_YEARS",
    "moortwin.links.spectrum": "moortwin.links.life.spectrum",
    "moortwin.notebook": "moortwin.api",
    "moortwin.site.moordyn": "moortwin.site.importers.moordyn",
    "moortwin.site.moordyn_tables": "moortwin.site.importers.moordyn_tables",
    "moortwin.site.moordyn_types": "moortwin.site.importers.moordyn_types",
    "moortwin.stateful": "moortwin._util.stateful",
}
