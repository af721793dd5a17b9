"""Each line's worst links and remaining life, from the gauges of its segments."""

from typing import NamedTuple

import numpy as np

from moortwin.arrays import Floats, Table
from moortwin.links.wear import scar_depth
from moortwin.site.model import Floater, Site
from moortwin.twin.allowances import YEAR_S, Allowances
from moortwin.twin.dynamics_check import CHECK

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
        ("life_link", "i8"),  # 0, and the years NaN, while the record is too short to say
        ("life_years", "f8"),  # from the first record until either allowance is used up
        ("remaining_years", "f8"),
        *CHECK.descr,  # NaN unless the line is quasi-static
    ]
)
LONGEST_LIFE_YEARS = 1000.0
_SHORTEST_FOR_RATIO_S = 600.0


class Gauged(NamedTuple):
    """What is read at the ends of some minutes."""

    gauges: Table
    """`GAUGE` [reading, segment]."""
    assessed_s: Floats
    """[reading, line], until then."""
    checks: Table
    """`CHECK` [reading, line]."""


class ConditionReader:
    """Turns the gauges of all a floater's chain segments, line after line, into a `CONDITION` for each line."""

    def __init__(self, site: Site, floater: Floater) -> None:
        segments = [
            (number, 1 + site.link_count(line, index), chain.diameter_mm)
            for number, line in enumerate(floater.lines)
            for index, segment in enumerate(line.segments)
            if (chain := site.chain(segment.type))
        ]
        self._line, self._first_link = (np.array([row[column] for row in segments], np.int64) for column in (0, 1))
        self._diameter = np.array([row[2] for row in segments], np.float64)
        self._allowances = Allowances(site, self._diameter)

    def read(self, readings: Gauged) -> Table:
        """[reading, line]."""
        gauges, assessed_s, checks = readings
        condition = np.zeros(assessed_s.shape, CONDITION)
        if not len(condition):
            return condition
        for name in ("wear_depth_mm", "wear_share", "below_fairlead_share", "damage", "fatigue_share", "life_years"):
            condition[name] = np.nan
        condition[list(CHECK.names or ())] = checks
        condition["damage_ratio"][assessed_s < _SHORTEST_FOR_RATIO_S] = np.nan
        sliding, volume, damage = (np.ascontiguousarray(gauges[name]) for name in ("sliding", "volume", "damage"))
        wear_link, damage_link = gauges["wear_link"] + self._first_link, gauges["damage_link"] + self._first_link
        depth = scar_depth(volume, self._diameter)
        wear_years, fatigue_years = self._allowances.years(assessed_s[:, self._line], sliding, volume, damage)
        life = np.minimum(np.minimum(wear_years, fatigue_years), LONGEST_LIFE_YEARS)
        life_link = np.where(np.isnan(life), 0, np.where(wear_years <= fatigue_years, wear_link, damage_link))
        wear_share, fatigue_share = depth / self._allowances.depth_mm, self._allowances.fatigue_share(damage)
        self._keep_worst(condition, wear_share, wear_link=wear_link, wear_depth_mm=depth, wear_share=wear_share)
        share = scar_depth(np.ascontiguousarray(gauges["free_volume"]), self._diameter) / self._allowances.depth_mm
        link = np.where(np.isnan(share), 0, gauges["free_link"] + self._first_link)
        self._keep_worst(condition, np.nan_to_num(share, nan=-1), below_fairlead_link=link, below_fairlead_share=share)
        self._keep_worst(condition, damage, damage_link=damage_link, damage=damage, fatigue_share=fatigue_share)
        self._keep_worst(condition, -life, life_link=life_link, life_years=life)
        condition["remaining_years"] = np.maximum(condition["life_years"] - assessed_s / YEAR_S, 0)
        return condition

    def _keep_worst(self, condition: Table, badness: Floats, **columns: Table) -> None:
        for line in np.unique(self._line):
            own = np.flatnonzero(self._line == line)
            worst = np.arange(len(condition)), own[badness[:, own].argmax(axis=1)]
            for name, values in columns.items():
                condition[name][:, line] = values[worst]
