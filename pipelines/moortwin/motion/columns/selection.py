"""Choosing the columns of a table, or the fields of a message, that give the time and the six degrees of freedom."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from moortwin.errors import InputError, suggestion
from moortwin.motion.columns.headings import ANGLES, LENGTHS, Heading, plain_name, plain_unit, read_heading, units_of
from moortwin.motion.columns.load_cells import find_tensions
from moortwin.motion.records import DEGREES_OF_FREEDOM, RADIANS_PER_DEGREE
from moortwin.site.sensors import Axes, Input, setting

OPTIONAL_COLUMNS = ("floater", "operating", "quality", "synthetic")
LEAST_FOR_MOTION = 3
"""Known quantities, without which a table is about something else."""
_HORIZONTALS = (("surge", "sway"), ("latitude", "longitude"), ("east", "north"), ("x", "y"))
_MOST_SHOWN = 12


class NoMotionError(InputError):
    """The input is not a motion record at all, rather than a faulty one."""


class ColumnLayout(NamedTuple):
    """What stands for each degree of freedom, or None where it is not measured; and the factor to SI.

    Latitude and longitude stay in degrees.
    """

    quantities: tuple[str | None, ...] = DEGREES_OF_FREEDOM
    scales: tuple[float, ...] = (1.0,) * 3 + (RADIANS_PER_DEGREE,) * 3
    axes: Axes | None = None
    """Where the format fixes them."""
    is_final: bool = False
    """Whether the values are in the floater's frame, whatever its sensors' conventions."""
    tension_scales: tuple[tuple[str, float], ...] = ()
    """The names of any columns of measured tension, and their factors to N."""


@dataclass(frozen=True)
class Columns:
    """The columns to be read, by quantity."""

    positions: dict[str, int]
    units: dict[str, str]
    """As the table gives them; empty where it gives none."""
    layout: ColumnLayout


def count_known(headings: Sequence[str], settings: Input) -> int:
    """How many quantities a row would name if it were the headings."""
    named = {plain_name(text): quantity for quantity, text in settings.columns.items()}
    read = [read_heading(text) for text in headings]
    quantities = {named.get(plain_name(one.text), named.get(plain_name(one.stem), one.quantity)) for one in read}
    return len(quantities - {None})


def find_columns(place: str, headings: Sequence[str], settings: Input, units: Sequence[str] = ()) -> Columns:
    """The columns among some headings, in any order and case. `units` is a row of them, if there is one."""
    read = [read_heading(text) for text in headings]
    read[: len(units)] = [one._replace(unit=one.unit or unit.strip()) for one, unit in zip(read, units, strict=False)]
    is_final = any(one.quantity == "floater_frame" for one in read)
    settings = Input() if is_final else settings
    finder = _Finder(place, read, settings)
    quantities = finder.pose_quantities()
    time = "time" if finder.has("time") or not finder.has("date") else "date"
    if lacking := [name for name in (time, *quantities) if name and not finder.has(name)]:
        axes = [axis for axis, name in zip(DEGREES_OF_FREEDOM, quantities, strict=True) if name in lacking]
        raise finder.lack(lacking, axes)
    others = ["date"] * (time == "time") + list(OPTIONAL_COLUMNS)
    positions = {"time": finder.position(time)}
    positions |= {name: finder.position(name) for name in (*quantities, *others) if name and finder.has(name)}
    scales = tuple(_scale(place, name, read[positions[name]], settings) if name else 1.0 for name in quantities)
    found_units = {name: read[position].unit for name, position in positions.items()}
    taken = set(positions.values())
    tensions = {name: found for name, found in find_tensions(headings, units).items() if found[0] not in taken}
    positions |= {name: position for name, (position, _) in tensions.items()}
    tension_scales = tuple((name, scale) for name, (_, scale) in tensions.items())
    return Columns(positions, found_units, ColumnLayout(quantities, scales, None, is_final, tension_scales))


class _Finder:
    """The columns that could be each quantity: the one that the settings name, or else all that go by its names."""

    def __init__(self, place: str, headings: list[Heading], settings: Input) -> None:
        self._place = place
        self._headings = headings
        self._settings = settings
        named = {str(quantity): self._named(quantity, text) for quantity, text in settings.columns.items()}
        self._candidates: dict[str, list[int]] = {}
        taken = {position for positions in named.values() for position in positions}
        for position, heading in enumerate(headings):
            if heading.quantity and position not in taken:
                self._candidates.setdefault(heading.quantity, []).append(position)
        self._candidates |= named

    def has(self, quantity: str) -> bool:
        return quantity in self._candidates

    def pose_quantities(self) -> tuple[str | None, ...]:
        """Of several ways to give a degree of freedom: the one named in the settings, or else the plainest."""
        named = self._settings.columns

        def merit(*names: str) -> tuple[bool, int]:
            return any(name in named for name in names), sum(map(self.has, names))

        first, second = max(_HORIZONTALS, key=lambda pair: merit(*pair))
        verticals = ["heave", "up", "down", "z"]
        headings = ["yaw", "heading"]
        if first == "latitude":
            verticals.insert(0, "height")
        if first in ("latitude", "east"):
            headings.reverse()
        if self._settings.vertical:
            verticals = ["height"] if self._settings.vertical == "height" else verticals[-4:]
        elif "height" in named:
            verticals = ["height"]
        quantities = (first, second, max(verticals, key=merit), "roll", "pitch", max(headings, key=merit))
        chosen = zip(DEGREES_OF_FREEDOM, quantities, strict=True)
        return tuple(None if axis in self._settings.absent else name for axis, name in chosen)

    def position(self, quantity: str) -> int:
        """Of several columns, one with the quantity's own name is taken before an alias, and a valid unit first."""

        def merit(position: int) -> tuple[bool, bool, bool]:
            heading = self._headings[position]
            unit = plain_unit(self._headings[position].unit)
            is_valid = not unit or unit in units_of(quantity)
            return heading.text.strip().lower() == quantity, is_valid, plain_name(heading.stem) == quantity

        best, *others = sorted(self._candidates[quantity], key=merit, reverse=True)
        if others and merit(others[0]) == merit(best):
            one, other = (self._headings[position].text for position in (best, others[0]))
            fix = f"or {setting(_naming(quantity, one))}" if one != other else "or rename one"
            raise InputError(
                f"{self._place}: there are two columns named '{quantity}' or the like, {one!r:.40} and {other!r:.40}. "
                f"Remove one, {fix}."
            )
        return best

    def lack(self, quantities: list[str], axes: list[str]) -> InputError:
        fix = f"If a column holds it, {setting(_naming(quantities[0], 'ITS HEADING'))}."
        if axes and len(axes) < len(DEGREES_OF_FREEDOM):
            absent = ", ".join(f'"{axis}"' for axis in dict.fromkeys([*self._settings.absent, *axes]))
            fix += f" If it is not measured and may be taken as zero, set absent = [{absent}] there."
        else:
            fix += f" A motion table has headings such as time,{','.join(DEGREES_OF_FREEDOM)}."
        return self._error(f"no column named {', '.join(quantities)}; found {self._found()}. {fix}")

    def _named(self, quantity: str, text: str) -> list[int]:
        texts = [heading.text for heading in self._headings]
        exact = [position for position, one in enumerate(texts) if one.strip() == text.strip()]
        spellings = [(plain_name(heading.text), plain_name(heading.stem)) for heading in self._headings]
        alike = [position for position, names in enumerate(spellings) if plain_name(text) in names]
        if not (exact or alike):
            hint = suggestion(text, [f"{one!r:.40}".strip("'") for one in texts[: 10 * _MOST_SHOWN]])
            raise self._error(f"there is no column {text!r}, which input.columns gives for {quantity}. {hint}")
        return exact or alike

    def _found(self) -> str:
        shown = ", ".join(f"{heading.text!r:.40}" for heading in self._headings[:_MOST_SHOWN])
        return shown + ", ..." * (len(self._headings) > _MOST_SHOWN)

    def _error(self, words: str) -> InputError:
        known = count_known([heading.text for heading in self._headings], self._settings)
        return (InputError if known >= LEAST_FOR_MOTION else NoMotionError)(f"{self._place}: {words}")


def _naming(quantity: str, heading: str) -> str:
    key = {"x": "surge", "y": "sway", "z": "heave"}.get(quantity, quantity)
    return f'columns = {{ {key} = "{repr(heading)[1:-1]:.40}" }}'


def _scale(place: str, quantity: str, heading: Heading, settings: Input) -> float:
    units = units_of(quantity)
    unit = plain_unit(heading.unit)
    if quantity in ("latitude", "longitude"):
        if unit and unit not in ANGLES and "wgs" not in unit:
            raise InputError(f"{place}: {heading.text!r:.40} is in {heading.unit!r:.20}. Give decimal degrees.")
        return ANGLES.get(unit, RADIANS_PER_DEGREE) / RADIANS_PER_DEGREE
    key, declared = ("length_unit", settings.length_unit) if units is LENGTHS else ("angle_unit", settings.angle_unit)
    if re.search("/s|s-[12]", unit):
        raise InputError(
            f"{place}: {heading.text!r:.40} is in {heading.unit!r:.30}, a rate. Give {quantity} itself; if another "
            f"column holds it, {setting(_naming(quantity, 'ITS HEADING'))}."
        )
    if unit and unit not in units and not declared:
        choices = '"m", "cm", "mm", "ft" or "in"' if units is LENGTHS else '"deg", "rad" or "mrad"'
        raise InputError(
            f"{place}: {heading.text!r:.40} has the unit {heading.unit!r:.30}, which is not known for {quantity}. "
            f"Correct it, or {setting(f'{key} to {choices}')}. If it tells a direction, set that there too."
        )
    return units[unit if unit in units else declared or ("m" if units is LENGTHS else "deg")]
