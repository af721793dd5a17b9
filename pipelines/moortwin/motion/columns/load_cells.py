"""Columns of measured fairlead tension, which a record may carry beside the motion."""

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from moortwin.motion.columns.headings import plain_name, plain_unit
from moortwin.site.model import Floater

PREFIX = "tension "
"""Before a line's name, in the name of such a column."""
_NEWTONS = {"": 1.0, "n": 1.0, "kn": 1e3, "mn": 1e6, "t": 9806.65, "te": 9806.65, "tf": 9806.65}
_HEADING = re.compile(
    r"(?:t\[(?P<number>\d+)\]|(?:fairlead[ _]?tension|fairten|tension)[ _-]?(?P<line>[^(\[]+?))"
    r"(?:[ _](?P<suffix>[km]?n)|\s*[(\[](?P<unit>[^(\[]*)[)\]])?",
    re.IGNORECASE,
)


def find_tensions(headings: Sequence[str], units: Sequence[str] = ()) -> dict[str, tuple[int, float]]:
    """The position and the factor to N of each column like `tension_1`, `Tension 2 [kN]` or OpenFAST's `FAIRTEN3`."""
    found: dict[str, tuple[int, float]] = {}
    for position, (text, unit) in enumerate(zip_longest(headings, units[: len(headings)], fillvalue="")):
        parts = _HEADING.fullmatch(text.strip()[:120])
        if parts and (scale := _NEWTONS.get(plain_unit(parts["suffix"] or parts["unit"] or unit))):
            found.setdefault(PREFIX + plain_name(parts["number"] or parts["line"]), (position, scale))
    return found


def lines_measured(floater: Floater, columns: Mapping[str, object]) -> dict[int, str]:
    """The name of the column for each line that has one, by the line's index."""
    names = [PREFIX + plain_name(line.id) for line in floater.lines]
    return {index: name for index, name in enumerate(names) if name in columns and names.count(name) == 1}
