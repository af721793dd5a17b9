"""Each line's worst links, from the gauges of its segments."""

from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.links.wear import scar_depth
from moortwin.site.model import Floater, Site
from moortwin.statistics.dynamics_check import CHECK
from moortwin.statistics.life_forecast import LIFE

CONDITION = np.dtype(
    [
        ("wear_link", "i8"),  # 0 on a line with no chain, where all else is NaN
        ("wear_depth_mm", "f8"),
        ("wear_share", "f8"),
        ("below_fairlead_link", "i8"),  # the most worn of those that the hull does not hold
        ("below_fairlead_share", "f8"),
        ("damage_link", "i8"),
        ("damage", "f8"),
        ("fatigue_share", "f8"),
        *LIFE.descr,
        *CHECK.descr,  # NaN unless the line is quasi-static
    ]
)
_SHORTEST_FOR_RATIO_S = 600.0


class Gauged(NamedTuple):
    """What is read at the ends of some minutes."""

    gauges: Table
    """`GAUGE` [reading, segment]."""
    assessed_s: Floats
    """[reading, line], until then."""
    checks: Table
    """`CHECK` [reading, line]."""
    lives: Table
    """`LIFE` [reading, line]."""


def gathered(parts: list[list[list[Gauged]]]) -> Gauged | None:
    """A floater's readings from its lines' own, [part of a block, line, stretch]; None if there are none."""
    of_lines = [[stretch for part in line for stretch in part] for line in zip(*parts, strict=True)]
    if not any(of_lines):
        return None
    joined = [map(np.concatenate, zip(*stretches, strict=True)) for stretches in of_lines]
    return Gauged._make(np.concatenate(field, axis=1) for field in zip(*joined, strict=True))


class ConditionReader:
    """Turns the gauges of all a floater's chain segments, line after line, into a `CONDITION` for each line."""

    def __init__(self, site: Site, floater: Floater) -> None:
        segments = [(number, part) for number, line in enumerate(floater.lines) for part in line.segments]
        self._line = np.array([number for number, part in segments if site.line_types[part.type].is_chain], np.int64)
        self._lines, self._safety_factor = len(floater.lines), site.limits.fatigue_safety_factor

    def read(self, readings: Gauged | None) -> Table:
        """[reading, line]."""
        if readings is None:
            return np.zeros((0, self._lines), CONDITION)
        gauges, assessed_s, checks, lives = readings
        condition = np.zeros(assessed_s.shape, CONDITION)
        for name in ("wear_depth_mm", "wear_share", "below_fairlead_share", "damage", "fatigue_share"):
            condition[name] = np.nan
        condition[list(CHECK.names or ())], condition[list(LIFE.names or ())] = checks, lives
        condition["damage_ratio"][assessed_s < _SHORTEST_FOR_RATIO_S] = np.nan
        first, diameter, damage = (
            np.ascontiguousarray(gauges[name]) for name in ("first_link", "diameter_mm", "damage")
        )
        depth, allowance = scar_depth(np.ascontiguousarray(gauges["volume"]), diameter), gauges["allowance_mm"]
        link, share = gauges["wear_link"] + first, depth / allowance
        self._keep_worst(condition, share, wear_link=link, wear_depth_mm=depth, wear_share=share)
        share = scar_depth(np.ascontiguousarray(gauges["free_volume"]), diameter) / allowance
        link = np.where(np.isnan(share), 0, gauges["free_link"] + first)
        self._keep_worst(condition, np.nan_to_num(share, nan=-1), below_fairlead_link=link, below_fairlead_share=share)
        link, share = gauges["damage_link"] + first, damage * self._safety_factor
        self._keep_worst(condition, damage, damage_link=link, damage=damage, fatigue_share=share)
        return condition

    def _keep_worst(self, condition: Table, badness: Floats, **columns: Table) -> None:
        for line in np.unique(self._line):
            own = np.flatnonzero(self._line == line)
            worst = np.arange(len(condition)), own[badness[:, own].argmax(axis=1)]
            for name, values in columns.items():
                condition[name][:, line] = values[worst]
