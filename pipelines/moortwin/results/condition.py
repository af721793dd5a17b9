"""A line against its allowances at one moment: at the end of each minute, and at the end of a campaign."""

from typing import NamedTuple, Self

import numpy as np

from moortwin._util.arrays import Floats, Table, unknown_rows
from moortwin.links.results import LINK_READING
from moortwin.results.allowances import Allowances
from moortwin.site.model import Site
from moortwin.statistics.dynamics_check import CHECK
from moortwin.statistics.life_forecast import LIFE
from moortwin.statistics.measured_tension import LOAD_CELL

CONDITION = np.dtype(
    [
        ("wear_link", "i8"),  # 0 on a line with no chain, where all of its links' values are NaN
        ("wear_depth_mm", "f8"),
        ("wear_share", "f8"),
        ("below_fairlead_link", "i8"),  # the most worn of those that the hull does not hold
        ("below_fairlead_share", "f8"),
        ("damage_link", "i8"),
        ("damage", "f8"),
        ("fatigue_share", "f8"),
        *LIFE.descr,
        *CHECK.descr,  # NaN unless the line is quasi-static
        ("estimated_fatigue_share", "f8"),  # of the top link, with the dynamics that such a line misses
        ("bending_link", "i8"),
        ("bending_share", "f8"),
        ("scf_table_link", "i8"),
        ("scf_table_share", "f8"),  # the depth of metal lost, over that at which the SCF table ends
        ("assessed_s", "f8"),
        ("seconds_since_maintenance", "f8"),  # that the rates rest on; NaN if there has been none
        ("late_maintenance_s", "f8"),  # the time from which the first work that was entered late counts, or NaN
        *LOAD_CELL.descr,
        ("peak_share", "f8"),  # the greatest tension so far over the breaking load
        ("parted_s", "f8"),  # this and the rest are as in `LineResults`
        ("shapeless_samples", "f8"),
        ("is_parted", "f8"),
        ("is_suspected", "f8"),
    ]
)
_OF_WORST_LINK = {
    "wear_share": {"wear_link": "wear_link", "wear_depth_mm": "wear_depth_mm"},
    "below_fairlead_share": {"below_fairlead_link": "free_link"},
    "fatigue_share": {"damage_link": "damage_link", "damage": "damage"},
    "bending_share": {"bending_link": "bending_link"},
    "scf_table_share": {"scf_table_link": "wear_link"},
}
"""For each share, the columns that come from the link which has most of it, and their names in `LINK_READING`."""


class MinuteReadings(NamedTuple):
    """What is read from a floater's lines at some moments. Each array starts with the axes [moment, line]."""

    condition: Table
    """`CONDITION`, of which the lines fill in the columns that need no judging."""
    links: Table
    """`LINK_READING`s along a third axis: one for each segment of chain, or for each link. Spare ones are NaN."""
    top_damage: Floats
    """Of the link at the fairlead; NaN if there is no chain there."""

    @classmethod
    def unknown(cls, moments: int, lines: int, parts: int) -> Self:
        """With nothing read yet."""
        condition = unknown_rows(CONDITION).repeat(moments * lines).reshape(moments, lines)
        links = unknown_rows(LINK_READING).repeat(moments * lines * parts).reshape(moments, lines, parts)
        return cls(condition, links, np.full((moments, lines), np.nan))

    def part(self, moments: slice, line: int | slice = slice(None)) -> "MinuteReadings":
        """A view of some moments, and perhaps of one line."""
        return MinuteReadings(*(array[moments, line] for array in self))


def assessed_condition(site: Site, readings: MinuteReadings) -> Table:
    """The readings' `CONDITION`, with the shares and the worst links filled in."""
    condition, links, top_damage = readings
    if not links.size:
        return condition
    allowances = Allowances.of(site, links["diameter_mm"])
    condition["estimated_fatigue_share"] = allowances.fatigue_share(top_damage * condition["damage_ratio"])
    moment, line = np.indices(condition.shape)
    for name, shares in allowances.shares(links).items():
        worst = moment, line, np.fmax(shares, -1).argmax(axis=2)
        condition[name] = shares[worst]
        for column, source in _OF_WORST_LINK[name].items():
            condition[column] = links[source][worst] * np.isfinite(shares[worst])
    return condition
