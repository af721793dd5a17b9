"""The usual headings of an inspection's table, and the usual words for its kinds of finding."""

import re
from functools import lru_cache

from moortwin.motion.columns.headings import plain_name, read_heading

DIAMETERS = ("diameter_mm", "new_diameter_mm")
ENOUGH_HEADINGS = 3

_NUMBER = "(id|no|nr|num|number|name)?"
_DIAMETER = "(bar|link|chain)?(diameter|diam|dia|ø)"
_NEW = "((as)?(new|built|delivered|installed|manufactured)|original|orig|initial)"
_HEADINGS = {
    "date": "(inspection|survey|measurement)date|dateof(inspection|survey|measurement)|date(inspected|measured)"
    "|(inspected|measured)on",
    "floater": f"floater{_NUMBER}",
    "line": f"(mooring)?(line|leg){_NUMBER}",
    "link": f"(chain)?link{_NUMBER}",
    "diameter_mm": f"(measured|actual)?{_DIAMETER}(measured)?(mm)?",
    "new_diameter_mm": f"({_NEW}{_DIAMETER}|{_DIAMETER}{_NEW})(mm)?",
    "kind": "(measurement)?kind|kindof(measurement|finding)",
}
_KINDS = {
    "crown": "crown",
    "double": "double",
    "side": "side",
    "crack": "cracks?(found)?|cracked",
    "no-crack": "nocracks?(found)?|notcracked|uncracked",
    "intact": "(line)?intact",
}


@lru_cache(maxsize=4096)
def key_of(heading: str) -> str | None:
    """The key of `Measurement` that a heading stands for, or "time" for a time of day."""
    read = read_heading(heading)
    if read.quantity in ("date", "time"):
        return read.quantity
    return _matching(_HEADINGS, heading) or _matching(_HEADINGS, read.stem)


def unit_of(heading: str) -> str:
    """As written. The brackets of `Diameter (as new)` hold none, and `Diameter %` is no length."""
    unit = read_heading(heading).unit
    return "" if re.fullmatch(f"{_NEW}|measured", plain_name(unit)) else unit or "%" * ("%" in heading)


def kind_of(cell: str) -> str | None:
    """The kind that a cell names, in any case and spacing."""
    return _matching(_KINDS, cell)


def count_headings(cells: list[str]) -> int:
    """How many keys a row names. It is under `ENOUGH_HEADINGS` unless they could make a measurement."""
    keys = set(map(key_of, cells)) - {None}
    is_whole = "line" in keys and keys & {"date", "time"} and keys & {"diameter_mm", "kind"}
    return len(keys) if is_whole else min(len(keys), ENOUGH_HEADINGS - 1)


def _matching(patterns: dict[str, str], text: str) -> str | None:
    name = plain_name(text)
    return next((key for key, pattern in patterns.items() if re.fullmatch(pattern, name)), None)
