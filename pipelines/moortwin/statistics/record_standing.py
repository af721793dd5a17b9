"""How far the record so far can stand for the long term: its seasons, and what it has lost."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from moortwin._util.arrays import Floats, Integers, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.motion.cleaning.verdicts import Verdict
from moortwin.motion.records import MINUTE, NANOSECONDS, YEAR_S
from moortwin.statistics.motion_climate import MotionClimate
from moortwin.statistics.record_quality import coverage

MONTHS = 12
"""Twelfths of a year, counted from the zero of the records' axis."""
_OF_RECORDS = [(name, "f8") for name in ("coverage", "rate_hz", "unreachable_share", "has_moved")]
STANDING = np.dtype([*_OF_RECORDS, ("stuck_share", "f8"), ("offset_max_m", "f8"), ("months_s", "f8", MONTHS)])
"""Of a campaign up to some moment. `months_s` is the time recorded in each month of the year."""
_NOTE = np.dtype([("time", "i8"), *_OF_RECORDS])


class StandingRecorder(SavedAttributes):
    """Gives a `STANDING` at the end of each minute of samples.

    The records are ahead of the samples, so what is known of them waits here until the samples have caught up.
    """

    saved_as: ClassVar = {"_latest": "latest", "_waiting": "waiting"}

    def __init__(self) -> None:
        self._latest = np.zeros(1, STANDING)
        self._waiting = np.array([(np.iinfo(np.int64).min, *[np.nan] * len(_OF_RECORDS))], _NOTE)

    @property
    def months_s(self) -> Floats:
        """Of the minutes that have closed."""
        return np.array(self._latest["months_s"][0])

    def advance(self, minutes: Table, quality: Table, totals: Table) -> Table:
        """Take closed minutes: the `HULL` of the samples', and the `QUALITY` and `TOTALS` of the records'."""
        if len(totals) and (has_begun := totals["covered"] > 0).any():
            notes = np.empty(np.count_nonzero(has_begun), _NOTE)
            notes["time"] = quality["start"][has_begun] + MINUTE
            _fill(notes, totals[has_begun])
            self._waiting = np.concatenate([self._waiting, notes])
        standing = np.zeros(len(minutes), STANDING)
        if len(minutes):
            rows = np.searchsorted(self._waiting["time"], minutes["start"] + MINUTE, "right") - 1
            for name, _ in _OF_RECORDS:
                standing[name] = self._waiting[name][rows]
            standing["months_s"][np.arange(len(minutes)), month_of(minutes["start"])] = MINUTE / NANOSECONDS
            standing["months_s"] = self._latest["months_s"] + standing["months_s"].cumsum(axis=0)
            standing["offset_max_m"] = np.maximum(
                self._latest["offset_max_m"], np.maximum.accumulate(minutes["offset_max"])
            )
            self._waiting = self._waiting[rows[-1] :].copy()
            self._latest = standing[-1:].copy()
        return standing


def standing_of(totals: Table, offset_max_m: float, months_s: Floats, stuck_share: float) -> Table:
    """The one `STANDING` of a whole campaign, from its one row of `TOTALS`."""
    standing = np.zeros(1, STANDING)
    _fill(standing, totals)
    standing["offset_max_m"], standing["months_s"] = offset_max_m, months_s
    standing["stuck_share"] = stuck_share
    return standing


def month_of(time: Integers) -> Integers:
    """For times in ns."""
    return np.asarray(time // round(YEAR_S * NANOSECONDS / MONTHS) % MONTHS)


def season_bias(months_s: Floats) -> Floats:
    """How many times too low a rate is if all the harm is done in the three months that were recorded least."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(months_s.sum(axis=-1) / (4 * _in_a_row(months_s, 3).min(axis=-1)))


def half_year_share(months_s: Floats) -> float:
    """The most of the record that lies in one half of the year."""
    return float(_in_a_row(months_s, MONTHS // 2).max() / (months_s.sum() or np.nan))


def share_of_year_seen(months_s: Floats) -> float:
    """A month that has been recorded in several years counts once."""
    return float(np.minimum(months_s, YEAR_S / MONTHS).sum() / YEAR_S)


class WeatherScatter(NamedTuple):
    """How weather varies. All of it is assumed."""

    motion_variation: float = 0.6
    """The least coefficient of variation of the motion between sea states. The record's is used if more."""
    damage_variation: float = 2.0
    """The same for its cube, which damage follows."""
    persistence_days: float = 2.0
    """How long one spell of weather lasts."""
    season: float = 0.25
    """Deviation of the log of the mean motion between seasons; so too the next, between years."""
    year_to_year: float = 0.05


def sampling_deviations(
    seconds: float, months_s: Floats, climate: MotionClimate, scatter: WeatherScatter
) -> tuple[float, float]:
    """The deviations of the logs of the long-run mean of the motion and of its cube, over those of a record.

    The record is a sample of as many spells of weather as fit in its `seconds`, from some seasons of some years.
    """
    spells, years = 1 + seconds / (86_400 * scatter.persistence_days), seconds / YEAR_S
    seen = min(years, share_of_year_seen(months_s))
    slow = (scatter.season * (1 - seen)) ** 2 + scatter.year_to_year**2 / max(years, 1)
    of_motion = float(np.fmax(climate.variation, scatter.motion_variation))
    of_cube = float(np.fmax(climate.cubed_variation, scatter.damage_variation))
    return math.sqrt(math.log1p(of_motion**2 / spells) + slow), math.sqrt(math.log1p(of_cube**2 / spells) + 9 * slow)


def _in_a_row(months_s: Floats, count: int) -> Floats:
    return np.asarray(months_s[..., (np.arange(MONTHS)[:, None] + np.arange(count)) % MONTHS].sum(axis=-1))


def _fill(table: Table, totals: Table) -> None:
    verdicts = totals["verdicts"]
    table["coverage"] = coverage(totals)
    table["rate_hz"] = verdicts[:, Verdict.USED] * NANOSECONDS / np.where(totals["covered"], totals["covered"], np.nan)
    table["unreachable_share"] = verdicts[:, Verdict.UNREACHABLE] / np.maximum(verdicts.sum(axis=1), 1)
    table["has_moved"] = totals["moved"] > 0
