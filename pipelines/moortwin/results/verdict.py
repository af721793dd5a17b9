"""Pass, fail or inconclusive: one rule for each minute of the live service, and for the end of a campaign."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from moortwin._util.arrays import Flags, Floats, Table
from moortwin.links.life.ageing import LONGEST_LIFE_YEARS
from moortwin.motion.records import YEAR_S
from moortwin.results.lifetimes import CAUSES
from moortwin.site.model import Site
from moortwin.statistics.record_standing import season_bias

STATUSES = ("pass", "inconclusive", "fail")
"""In the order of their numbers."""
PASS, INCONCLUSIVE, FAIL = range(3)

NEARLY_ALL = 0.95
"""Of a year, or of a design life that is shorter: so much record stands for the long term."""
MOST_LOST = 0.05
"""Of the time. More could hide the storms, in which nearly all the harm is done."""
LOST_TIME_HARM = 15.0
"""How many times the mean rate the time that was lost may have had (assumed)."""
LEAST_RATE_HZ = 1.0
LEAST_CUTOFF_HZ = 0.2
"""With less of either, the waves are lost."""
MOST_GLITCHES = 0.001
"""Up to this share, bad records are taken for a sensor's glitches."""
MOST_DYNAMICS = 0.25
SIMPLIFIED_SHORTFALL = 7.0
"""The simplified dynamic line has given as little as a seventh of the dynamic line's damage."""
_SIMPLIFIED_PEAK_SHORTFALL = 1.25
"""The same for its highest tension (assumed)."""
_LEAST_BIAS = 1.15
_MOST_DEAD = 0.1
_MOST_SEASON_BIAS = 4.0
_MOST_DEVIATION_RATIO, _MOST_DAMAGE_RATIO = 1.25, 2.0
"""Between the model and a load cell, either way."""


class Grounds:
    """A floater at some moments: each line's `CONDITION` [moment, line], and the record's `STANDING` [moment].

    The methods that are named in `REASONS` say for each [moment, line] whether that reason stands.
    """

    def __init__(self, site: Site, condition: Table, standing: Table) -> None:
        self.site = site
        self.condition = condition
        self.standing = standing[:, None]

    @cached_property
    def rests_on_s(self) -> Floats:
        """The least time behind any of a line's rates."""
        return np.asarray(self.condition["assessed_s"] - np.nan_to_num(self.condition["unrated_s"]))

    @property
    def needed_s(self) -> float:
        """Of record, to stand for the long term."""
        return NEARLY_ALL * YEAR_S * min(self.site.limits.design_life_years, 1.0)

    @cached_property
    def season_bias(self) -> Floats:
        """1 for a design life that has no seasons."""
        bias = season_bias(self.standing["months_s"])
        return bias if self.site.limits.design_life_years >= 1 else np.ones_like(bias)

    @cached_property
    def lost_share(self) -> Floats:
        """Of each line's time."""
        condition = self.condition
        while_parted = condition["parted_s"] / np.maximum(condition["parted_s"] + condition["assessed_s"], 1e-9)
        return np.asarray(np.fmax(np.fmax(1 - self.standing["coverage"], self.standing["stuck_share"]), while_parted))

    @cached_property
    def damage_with_dynamics(self) -> tuple[Floats, Floats]:
        """Each line's greatest share of a fatigue allowance, as counted and with what a quasi-static line misses."""
        condition = self.condition
        counted = np.fmax(np.fmax(condition["fatigue_share"], condition["part_share"]), 1e-300)
        counted = np.where(condition["is_parted"] > 0, 1e-301, counted)
        return counted, counted * np.where(np.isnan(condition["damage_ratio"]), 1.0, condition["damage_ratio"])

    def tension_share(self) -> Floats:
        """The greatest tension so far, over the breaking load of the line's weakest part."""
        condition = self.condition
        of_segments = condition["peak_share"] / np.fmin(condition["strength_share"], 1.0)
        return np.asarray(np.fmax(of_segments, condition["connector_share"]))

    def would_fail(self, harm: Floats | float) -> Flags:
        """Whether each line's life would be too short if its rates were so many times higher."""
        with np.errstate(invalid="ignore"):
            return np.asarray(self.condition["life_years"] <= harm * self.site.limits.design_life_years)

    def short_record(self) -> Flags:
        """Under a year, or years that lean so far to one season that it could matter. Or no motion at all."""
        bias = self.season_bias
        leans = (bias > _MOST_SEASON_BIAS) | ((bias > _LEAST_BIAS) & self.would_fail(bias))
        return np.asarray((self.rests_on_s < self.needed_s) | leans | (self.standing["has_moved"] == 0))

    def coverage(self) -> Flags:
        """Much has been lost, or enough to matter, or the very extremes."""
        harm = 1 + (LOST_TIME_HARM - 1) * self.lost_share
        matters = (self.lost_share > MOST_LOST) | ((harm > _LEAST_BIAS) & self.would_fail(harm))
        return np.asarray(matters | self.has_lost_extremes() | self.has_lost_waves())

    def has_lost_extremes(self) -> Flags:
        """Whether a line had no shape in some samples, or more than a few records were out of reach."""
        return np.asarray(
            (self.condition["shapeless_samples"] > 0) | (self.standing["unreachable_share"] > MOST_GLITCHES)
        )

    def has_lost_waves(self) -> Flags:
        """Whether the records are too far apart to show them, or the filter takes them out."""
        is_sparse = self.standing["rate_hz"] < NEARLY_ALL * LEAST_RATE_HZ
        return np.asarray(is_sparse | (0 < self.site.signal.cutoff_hz < LEAST_CUTOFF_HZ))

    def line_dynamics(self) -> Flags:
        """They change the greatest damage, or that which ends the life."""
        condition = self.condition
        if self.site.model.lines == "simplified-dynamic":
            is_near_limit = self.tension_share() * _SIMPLIFIED_PEAK_SHORTFALL >= self.site.tension_limit
            return np.asarray(self.would_fail(SIMPLIFIED_SHORTFALL) | is_near_limit | ~self.is_plain_chain())
        counted, estimated = self.damage_with_dynamics
        greatest = estimated.max(axis=1, keepdims=True)
        governs = (estimated == greatest) & (np.abs(greatest / counted.max(axis=1, keepdims=True) - 1) > MOST_DYNAMICS)
        is_first = condition["life_years"] == np.fmin.reduce(condition["life_years"], axis=1, keepdims=True)
        is_fatigue = np.array(["fatigue" in cause for cause in CAUSES])[condition["life_cause"]]
        return np.asarray(governs | (is_first & is_fatigue & (condition["damage_ratio"] > 1 + MOST_DYNAMICS)))

    def is_plain_chain(self) -> Flags:
        """For each line, whether it is one segment of chain. Only for such is the simplified line's shortfall known."""
        site = self.site
        return np.array(
            [
                len(one.segments) == 1 and site.line_types[one.segments[0].type].is_chain
                for one in site.floaters[0].lines
            ]
        )

    def tension_mismatch(self) -> Flags:
        """A load cell is far from the model, or finds enough more damage to matter."""
        with np.errstate(divide="ignore"):
            harm = 1 / load_cell_damage_ratio(self.condition)
        matters = (harm > 1 + MOST_DYNAMICS) & self.would_fail(harm)
        return np.asarray((mismatch_share(self.site, self.condition) >= 1) | matters)

    def unassessed_part(self) -> Flags:
        """A part has no fatigue curve, or no breaking load."""
        return np.asarray(self.condition["has_unassessed_part"] > 0)

    def line_failure(self) -> Flags:
        """A line is suspected to have parted."""
        return np.asarray(self.condition["is_suspected"] > 0)

    def inspection_conflict(self) -> Flags:
        """Findings contradict each other."""
        return np.asarray(self.condition["has_inspection_conflict"] > 0)


REASONS: dict[str, Callable[[Grounds], Flags]] = {
    reason.__name__: reason
    for reason in (
        Grounds.short_record,
        Grounds.coverage,
        Grounds.line_dynamics,
        Grounds.tension_mismatch,
        Grounds.unassessed_part,
        Grounds.line_failure,
        Grounds.inspection_conflict,
    )
}
"""Why a result may not be one to act on, by code."""

VERDICT = np.dtype(
    [
        ("status", "i8"),
        ("life_years", "f8"),  # the shortest of the lines'; NaN if none is known
        ("remaining_years", "f8"),
        ("life_line", "i8"),  # the number of the line that has it, from 0, or -1
        ("line", "i8"),  # the same, unless a limit alone fails the floater
        ("link", "i8"),
        ("cause", "i8"),  # its number in `CAUSES`
        ("reasons", "?", len(REASONS)),
    ]
)


def judge(grounds: Grounds) -> Table:
    """A `VERDICT` for each moment."""
    site, condition = grounds.site, grounds.condition
    verdicts = np.zeros(len(condition), VERDICT)
    if not len(verdicts):
        return verdicts
    moments = np.arange(len(verdicts))
    for number, reason in enumerate(REASONS.values()):
        verdicts["reasons"][:, number] = reason(grounds).any(axis=1)
    lives = np.nan_to_num(condition["life_years"], nan=np.inf, posinf=1e300)
    lines = lives.argmin(axis=1)
    first = condition[moments, lines]
    first["remaining_years"] = np.fmin.reduce(condition["remaining_years"], axis=1)
    verdicts["life_years"], verdicts["remaining_years"] = first["life_years"], first["remaining_years"]
    is_placed = first["life_years"] < LONGEST_LIFE_YEARS
    verdicts["line"] = verdicts["life_line"] = np.where(is_placed, lines, -1)
    verdicts["link"], verdicts["cause"] = first["life_link"] * is_placed, first["life_cause"] * is_placed
    # Past its design life, a mooring is held to the time in which a life's end is critical.
    is_past_design = first["life_years"] >= first["remaining_years"] + site.limits.design_life_years
    ends_soon = first["remaining_years"] <= is_past_design * site.alerts.life_critical_years
    fails = is_placed & ((first["life_years"] <= site.limits.design_life_years) | ends_soon)
    for cause, (shares, links) in limit_shares(grounds).items():
        lines = np.fmax(shares, -1).argmax(axis=1)
        decides = ~fails & (shares[moments, lines] >= 1)
        verdicts["line"][decides] = -1 if cause == "offset" else lines[decides]
        verdicts["link"][decides] = links[moments, lines][decides]
        verdicts["cause"][decides] = CAUSES.index(cause)
        fails |= decides
    verdicts["status"] = np.where(fails, FAIL, np.where(verdicts["reasons"].any(axis=1), INCONCLUSIVE, PASS))
    return verdicts


def limit_shares(grounds: Grounds) -> dict[str, tuple[Floats, Table]]:
    """By cause, how near each line has come to a limit, and at which link. A share of 1 fails."""
    site, condition = grounds.site, grounds.condition
    no_link = np.zeros(condition.shape, np.int64)
    # A life has in it what inspections have cleared. Until there is one, the count speaks for itself.
    has_no_life = np.where(np.isnan(condition["life_years"]) & ~(condition["is_parted"] > 0), 1.0, np.nan)
    return {
        "tension": (grounds.tension_share() / site.tension_limit, no_link),
        "offset": (grounds.standing["offset_max_m"] / site.watch_circle_m, no_link),
        "wear": (condition["wear_share"] * has_no_life, condition["wear_link"]),
        "fatigue": (
            np.fmax(condition["fatigue_share"], condition["part_share"]) * has_no_life,
            condition["damage_link"] * (condition["fatigue_share"] >= 1),
        ),
    }


def load_cell_damage_ratio(condition: Table) -> Floats:
    """The damage that a line's life rests on, over that which its load cell gives."""
    return np.asarray(condition["load_cell_damage_ratio"] * np.fmax(condition["damage_ratio"], 1.0))


def has_unseen_overload(site: Site, condition: Table) -> Flags:
    """Whether each line's load cell has passed the limit on tension, and the model has not."""
    return np.asarray(
        (condition["load_cell_peak_share"] >= site.tension_limit) & (condition["peak_share"] < site.tension_limit)
    )


def mismatch_share(site: Site, condition: Table) -> Floats:
    """How far each line's load cell is from the model, as a share of what is allowed; NaN if it has none."""
    with np.errstate(divide="ignore"):
        shares = (
            condition["load_cell_bias"] / site.alerts.tension_mismatch,
            np.log(condition["load_cell_deviation_ratio"]) / np.log(_MOST_DEVIATION_RATIO),
            np.log(load_cell_damage_ratio(condition)) / np.log(_MOST_DAMAGE_RATIO),
            condition["load_cell_dead_share"] / _MOST_DEAD,
            has_unseen_overload(site, condition) * condition["load_cell_peak_share"] / site.tension_limit,
        )
    return np.asarray(np.minimum(np.fmax.reduce(np.abs(shares)), 1e3))
