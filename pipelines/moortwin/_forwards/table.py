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
    "moortwin.links.life:LONGEST_LIFE_YEARS": "moortwin.links.ageing:LONGEST_LIFE_YEARS",
    "moortwin.notebook": "moortwin.api",
    "moortwin.site.moordyn": "moortwin.site.importers.moordyn",
    "moortwin.site.moordyn_tables": "moortwin.site.importers.moordyn_tables",
    "moortwin.site.moordyn_types": "moortwin.site.importers.moordyn_types",
    "moortwin.stateful": "moortwin._util.stateful",
}
