"""A line's shortest projected life, as the live service gives it each minute."""

from typing import ClassVar

import numpy as np

from moortwin._util.arrays import Floats, Integers, Table, unknown_rows
from moortwin._util.stateful import SavedAttributes
from moortwin.links.life.projection import LONGEST_LIFE_YEARS

LIFE = np.dtype(
    [
        ("life_link", "i8"),  # 0, and the years NaN, while the record is too short to say
        ("life_years", "f8"),  # from the mooring's installation until the first allowance of any part is used up
        ("remaining_years", "f8"),
        ("life_cause", "i8"),  # its number in `CAUSES`
        ("part_share", "f8"),  # the most of a fatigue allowance that any wire, rope or connector has used
        ("unrated_s", "f8"),  # of the time assessed, that which the shortest record behind any rate lacks
        ("strength_share", "f8"),  # of the line's breaking load, that which its thinnest measured link has left
        ("connector_share", "f8"),  # the greatest tension so far on any connector, over its breaking load
        ("has_failed_link", "f8"),  # by an inspection, which may be later than the records
        ("has_unassessed_part", "f8"),
        ("has_inspection_conflict", "f8"),
    ]
)
_SHORTEST_MINUTES = 30
_MOST_DOUBLINGS = 3
_RENEWALS_PER_DOUBLING = 4
_MEMORY = np.dtype([("minutes", "i8"), ("settings", "i8")])


class Forecast(SavedAttributes):
    """Has the life projected anew each half hour at first, and each four hours once that adds little to the record."""

    saved_as: ClassVar = {"_memory": "clock", "_life": "life"}

    def __init__(self, settings: int = 0) -> None:
        """`settings` is a checksum of all that a life depends on besides the records. A change renews it at once."""
        self._settings = settings
        self._memory = np.array([(0, settings)], _MEMORY)
        self._life = unknown_rows(LIFE).copy()

    def due(self, minutes: int) -> Integers:
        """At the end of which of the next so many minutes, from 0, it must be renewed."""
        counts = self._memory[0]["minutes"] + np.arange(minutes)
        doublings = np.frexp(counts // (2 * _RENEWALS_PER_DOUBLING * _SHORTEST_MINUTES))[1]
        # A record that starts on a whole minute is one sample short after thirty.
        is_retry = (counts == _SHORTEST_MINUTES + 1) & np.isnan(self._life[0]["life_years"])
        is_outdated = (counts == counts[:1]) & (self._memory[0]["settings"] != self._settings)
        return np.flatnonzero(
            is_retry | is_outdated | (counts % (_SHORTEST_MINUTES << np.minimum(doublings, _MOST_DOUBLINGS)) == 0)
        )

    def outdate(self) -> None:
        """Have it renewed when the next minute ends."""
        self._memory["settings"] = -1

    def adopt(self, life: Table) -> None:
        """Take a new row of `LIFE`."""
        self._life = life.copy()
        self._life["life_years"] = np.minimum(life["life_years"], LONGEST_LIFE_YEARS)
        self._memory["settings"] = self._settings

    def read(self, years: Floats) -> Table:
        """The `LIFE` at the ends of the next minutes, which are given in years since installation."""
        life = self._life.repeat(len(years))
        life["remaining_years"] = np.where(life["has_failed_link"] > 0, 0.0, np.maximum(life["life_years"] - years, 0))
        self._memory["minutes"] += len(years)
        return life
