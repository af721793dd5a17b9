"""Every released name that has moved or been renamed, and where it is now.

A key is `module`, `module:name` or `module:Class.attribute`, as it was released. A name with no row of its own follows
its module. tests/forwards checks this table against a frozen list of all released names.
"""

# ruff: noqa: E501
# fmt: off
FORWARDS: dict[str, str] = {
    "moortwin.links.life:LONGEST_LIFE_YEARS": "moortwin.links.ageing:LONGEST_LIFE_YEARS",
}
