"""Generating against parked."""

from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.links.fatigue import damage_by_range, fatigue_law
from moortwin.motion.records import YEAR_S, Operating
from moortwin.statistics.motion_climate import MotionClimate
from moortwin.studies.design.analysis.lives import LineLife


@dataclass(frozen=True)
class ByOperation:
    """One line in one state of the turbine."""

    state: str
    seconds: float
    damage: Floats
    """[bin of `RANGE_EDGES`, link]: of a whole year in that state, on new links."""


def by_operation(life: LineLife) -> list[ByOperation]:
    """For those of the two states that have been recorded. Time with no flag goes with parked."""
    site, line, times = life.subject.site, life.line.line, life.usage.links["seconds"]
    others = times[:, Operating.PARKED] + times[:, Operating.UNKNOWN]
    rest = " or ".join(state.name.lower() for state in (Operating.PARKED, Operating.UNKNOWN) if times[:, state].any())
    parts = []
    for state, seconds, histogram in (("generating", times[:, Operating.GENERATING], 1), (rest, others, 0)):
        if seconds.all():
            damage = np.empty(life.usage.earlier[:, 0].shape)
            for index, segment in enumerate(line.segments):
                if chain := site.chain(segment.type):
                    own = slice(site.link_count(line, index), site.link_count(line, index + 1))
                    cycles = life.usage.histogram[histogram, ..., own]
                    unworn = np.zeros(own.stop - own.start + 1)
                    damage[:, own] = damage_by_range(fatigue_law(site.fatigue, chain), cycles, unworn)
            parts.append(ByOperation(state, float(seconds[0]), damage * YEAR_S / seconds))
    return parts


def positions_by_operation(climate: MotionClimate) -> dict[str, dict[str, float]]:
    """The mean of the ten-minute mean positions in each state, and their rms distance from it, in m."""
    found = {}
    for state in Operating:
        if len(own := climate.places[climate.places["operating"] == state]):
            places = (own["x"] + 1j * own["y"]) * climate.cell_m
            mean = np.average(places, weights=own["samples"])
            spread = np.sqrt(np.average(np.abs(places - mean) ** 2, weights=own["samples"]))
            share = own["samples"].sum() / climate.places["samples"].sum()
            found[state.name.lower()] = {"share": share, "x": mean.real, "y": mean.imag, "spread": spread}
    return found
