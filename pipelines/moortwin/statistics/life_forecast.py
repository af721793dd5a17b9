"""A line's shortest projected life, as the live service gives it each minute."""

from typing import ClassVar

import numpy as np

from moortwin._util.arrays import Floats, Integers, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.links.life.projection import LONGEST_LIFE_YEARS, Projection
from moortwin.links.usage import Usage
from moortwin.site.model import Site

LIFE = np.dtype(
    [
        ("life_link", "i8"),  # 0, and the years NaN, while the record is too short to say
        ("life_years", "f8"),  # from the mooring's installation until either allowance is used up
        ("remaining_years", "f8"),
    ]
)
_SHORTEST_MINUTES = 30
_MOST_DOUBLINGS = 3
_RENEWALS_PER_DOUBLING = 4
_MEMORY = np.dtype([("minutes", "i8"), ("link", "i8"), ("years", "f8")])


class Forecast(SavedAttributes):
    """Projects every link anew each half hour at first, and each four hours once that adds little to the record."""

    saved_as: ClassVar = {"_memory": "memory"}

    def __init__(self) -> None:
        self._memory = np.array([(0, 0, np.nan)], _MEMORY)

    def due(self, minutes: int) -> Integers:
        """At the end of which of the next so many minutes, from 0, it must be renewed."""
        counts = self._memory[0]["minutes"] + np.arange(minutes)
        doublings = np.frexp(counts // (2 * _RENEWALS_PER_DOUBLING * _SHORTEST_MINUTES))[1]
        # A record that starts on a whole minute is one sample short after thirty.
        is_retry = (counts == _SHORTEST_MINUTES + 1) & np.isnan(self._memory[0]["years"])
        return np.flatnonzero(is_retry | (counts % (_SHORTEST_MINUTES << np.minimum(doublings, _MOST_DOUBLINGS)) == 0))

    def renew(self, site: Site, usage: Usage) -> None:
        """Find the link whose wear or fatigue allowance ends first."""
        self._memory["link"], self._memory["years"] = 0, np.nan
        if usage.is_long_enough:
            projection = Projection(site, usage)
            lives = np.minimum(projection.years_to_wear_allowance(), LONGEST_LIFE_YEARS)
            lives = np.minimum(lives, projection.years_to_fatigue_allowance(float(lives.min())))
            self._memory["link"] = usage.links["link"][lives.argmin()]
            self._memory["years"] = lives.min()

    def read(self, years: Floats) -> Table:
        """The `LIFE` at the ends of the next minutes, which are given in years since installation."""
        life = np.empty(len(years), LIFE)
        memory = self._memory[0]
        life["life_link"], life["life_years"] = memory["link"], memory["years"]
        life["remaining_years"] = np.maximum(memory["years"] - years, 0)
        memory["minutes"] += len(years)
        return life
