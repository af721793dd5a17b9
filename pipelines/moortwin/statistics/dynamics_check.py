"""Whether a quasi-static line is good enough: Ookubo et al.'s criterion each minute, and the damage being missed."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Flags, Floats, Row, Table
from moortwin._util.stateful import SavedAttributes
from moortwin.lines.models import line_effects
from moortwin.lines.profile import Profile, Regime
from moortwin.motion.records import Motion
from moortwin.site.model import Line, Site
from moortwin.statistics.range_sums import RangeSums

CHECK = np.dtype(
    [
        ("alpha", "f8"),  # the fairlead's amplitude of acceleration in a minute, in g
        ("alpha_limit", "f8"),  # the modified alpha_H, under which they take quasi-static tension to hold
        ("damage_ratio", "f8"),  # of the simplified dynamic count to the quasi-static one so far, at the fairlead
        ("samples_nearly_slack", "f8"),  # so far
    ]
)
_NEARLY_SLACK = 0.1
"""Of the catenary's tension."""
_SUMS = np.dtype(
    [
        *((name, "f8") for name in ("count", "stiffness", "speed_squared", "acceleration_squared", "inertia", "drag")),
        *((name, "i8") for name in ("minutes", "minutes_beyond", "nearly_slack")),  # over the campaign
        ("alpha_max", "f8"),
    ]
)


@dataclass(frozen=True)
class Dynamics:
    """The check over a campaign. The names are those of summary.json."""

    damage_ratio: float
    """NaN if the tension has not changed."""
    alpha_max: float
    minutes: int
    minutes_beyond_alpha_limit: int
    samples_nearly_slack: int


class DynamicsCheck(SavedAttributes):
    """Watches one quasi-static line."""

    saved_as: ClassVar = {
        "_sums": "sums",
        "_ranges": "ranges",
        "_effects": "effects",
        "_was_shapeless": "was_shapeless",
    }

    def __init__(self, site: Site, line: Line) -> None:
        self._effects = line_effects(site, line)
        self._gravity = site.site.gravity
        self._ranges = RangeSums(site.fatigue.hot_spot_curve.slope)
        self._sums = np.zeros(1, _SUMS)
        self._was_shapeless = np.zeros(1, np.bool_)

    def advance(self, profile: Profile, motion: Motion, fairlead: Floats, ends_minute: Flags) -> Table:
        """Take a block, and return a `CHECK` for each minute that ends in it."""
        # A place that the line cannot reach is no motion of it, and must not be differentiated.
        is_shapeless = np.append(self._was_shapeless, profile.samples["span_count"] == 0)
        self._was_shapeless = is_shapeless[-1:].copy()
        effects = self._effects.advance(profile, motion.time, fairlead, motion.follows_gap | is_shapeless[:-1])
        pairs, checks = np.empty((len(motion), 2)), np.empty(np.count_nonzero(ends_minute), CHECK)
        _watch(self._gravity, self._sums, profile.samples, effects, ends_minute, pairs, checks)
        checks["damage_ratio"] = self._ranges.advance(pairs, ends_minute)
        return checks

    def results(self) -> Dynamics:
        """As things stand."""
        sums = self._sums[0]
        counts = (int(sums[name]) for name in ("minutes", "minutes_beyond", "nearly_slack"))
        return Dynamics(self._ranges.ratio, float(sums["alpha_max"]), *counts)


@inlined
def _close_minute(gravity: float, sums: Row, check: Row) -> None:
    """Irregular motion is taken as the sine that has its rms speed and acceleration, which leaves slow drift out."""
    check["alpha"] = check["alpha_limit"] = math.nan
    check["samples_nearly_slack"] = sums["nearly_slack"]
    if sums["acceleration_squared"] > 0:
        acceleration = math.sqrt(2 * sums["acceleration_squared"] / sums["count"])
        amplitude = 2 * sums["speed_squared"] / (sums["count"] * acceleration)
        resistance = max(sums["inertia"], sums["drag"] * amplitude)
        check["alpha"] = acceleration / gravity
        check["alpha_limit"] = sums["stiffness"] * amplitude / (resistance * gravity)
        sums["minutes"] += 1
        sums["minutes_beyond"] += check["alpha"] > check["alpha_limit"]
        sums["alpha_max"] = max(sums["alpha_max"], check["alpha"])
    sums["count"] = sums["stiffness"] = sums["speed_squared"] = sums["acceleration_squared"] = 0.0
    sums["inertia"] = sums["drag"] = 0.0


@compiled
def _watch(
    gravity: float, all_sums: Table, samples: Table, effects: Table, ends_minute: Flags, pairs: Floats, checks: Table
) -> None:
    sums = all_sums[0]
    readings = 0
    for index in range(len(samples)):
        if ends_minute[index]:
            _close_minute(gravity, sums, checks[readings])
            readings += 1
        sample = samples[index]
        effect = effects[index]
        pairs[index, 0] = sample["tension"]
        pairs[index, 1] = max(sample["tension"] + effect["added"][0], 0.0)
        if effect["inertia"] > 0:
            sums["count"] += 1
            sums["stiffness"] += effect["stiffness"]
            sums["speed_squared"] += effect["speed"] ** 2
            sums["acceleration_squared"] += effect["acceleration"] ** 2
            sums["inertia"] += effect["inertia"]
            sums["drag"] += effect["drag"]
            is_nearly_slack = -effect["added"][-1] > (1 - _NEARLY_SLACK) * effect["lowest"]
            sums["nearly_slack"] += is_nearly_slack and sample["regime"] != Regime.SLACK.value
