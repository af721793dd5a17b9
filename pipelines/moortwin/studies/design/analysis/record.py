"""How far a record can stand for a year's weather."""

import math
from collections.abc import Iterator

import numpy as np

from moortwin.alerts.findings import list_findings
from moortwin.alerts.kinds import LINK_KINDS
from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.motion.records import YEAR_S, Operating
from moortwin.motion.time.times import describe_duration, describe_time, is_date
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import RecordLimits, Uncertainty
from moortwin.studies.outcome import Check

_NEARLY_A_YEAR_S = 0.95 * YEAR_S
_MOST_WINTER_SHARE = 0.6
"""Of the time, in either half of the year."""
_TOLD_ELSEWHERE = {"dynamics", *LINK_KINDS}
"""The study has checks of its own for these, at the end of the design life."""


def recorded_s(subject: Subject) -> float:
    """The least time that any of its chain's rates rest on."""
    lines = subject.results.lines
    return min(line.seconds_behind_rates for line in [line for line in lines if line.usage] or lines)


def record_checks(subjects: list[Subject]) -> Iterator[Check]:
    """A failure for each record that gives no rate at all, so that lives which mean nothing cannot pass."""
    for subject in subjects:
        if (seconds := recorded_s(subject)) < SHORTEST_FOR_OUTLOOK_S:
            note = f"Floater {subject.id}. The checks of wear and fatigue mean nothing until it has more."
            yield Check("Record to draw lives from", seconds, SHORTEST_FOR_OUTLOOK_S, "s", note, at_least=True)


def weather_deviations(subject: Subject, scatter: Uncertainty) -> tuple[float, float]:
    """The deviations of the logs of the long-run rates of wear and of damage, over the recorded ones.

    The record is a sample of as many spells of weather as fit in it, from some seasons of some years. Wear is taken
    to follow the motion, and damage its cube.
    """
    seconds = recorded_s(subject)
    climate = subject.results.climate
    spells, years = 1 + seconds / (86_400 * scatter.persistence_days), seconds / YEAR_S
    slow = (scatter.season * max(1 - years, 0)) ** 2 + scatter.year_to_year**2 / max(years, 1)
    of_motion = float(np.fmax(climate.variation, scatter.motion_variation))
    of_cube = float(np.fmax(climate.cubed_variation, scatter.damage_variation))
    return math.sqrt(math.log1p(of_motion**2 / spells) + slow), math.sqrt(math.log1p(of_cube**2 / spells) + 9 * slow)


def record_warnings(subject: Subject, limits: RecordLimits) -> Iterator[str]:
    """All that a reader must know of the record before trusting a life drawn from it."""
    floater = subject.results
    seconds = recorded_s(subject)
    climate = subject.results.climate
    name = f"The record of floater {subject.id}"
    if floater.record_counts.synthetic:
        yield f"{name} is synthetic. No real floater was measured."
    if seconds < _NEARLY_A_YEAR_S:
        since = " since maintenance" * (seconds < 0.99 * min(line.seconds for line in floater.lines))
        worth = "mean nothing" if seconds < SHORTEST_FOR_OUTLOOK_S else "are only a guide"
        yield (
            f"{name} is too short to stand for a year: it covers {describe_duration(seconds)}{since}. Its lives "
            f"{worth}."
        )
    elif (share := _winter_share(subject)) is not None and max(share, 1 - share) > _MOST_WINTER_SHARE:
        yield f"{name} has {share:.0%} of its time in October to March, so it leans to one season. Use whole years."
    if climate.mean_m < limits.least_mean_motion:
        yield (
            f"{name} is too calm to stand for a year: its mean significant motion is {climate.mean_m:.2g} m, and "
            f"record.least_mean_motion is {limits.least_mean_motion:g} m. Its lives are probably too long."
        )
    elif climate.greatest_m < limits.least_storm_ratio * climate.mean_m:
        yield (
            f"{name} holds no storm, so it may be too calm to stand for a year: its worst sea state has "
            f"{climate.greatest_m / climate.mean_m:.2g} times the mean motion."
        )
    if climate.places["samples"].sum() < sum(floater.lines[0].regimes.values()):
        yield f"{name} began under an earlier release. Positions and sea states are known only for the later part."
    times = floater.lines[0].assessed_s
    if not times[Operating.UNKNOWN] and not (times[Operating.GENERATING] and times[Operating.PARKED]):
        yield f"{name} never has the turbine {'parked' if times[Operating.GENERATING] else 'generating'}."
    yield from (alert.message for alert in list_findings(subject.assessment) if alert.kind not in _TOLD_ELSEWHERE)
    for line in floater.lines:
        for event in floater.site.maintenance_of(floater.floater, line.line)[len(line.maintenance) :]:
            yield (
                f"Line {subject.id}/{line.line.id}: the maintenance of {describe_time(event.time)} ({event.words}) "
                "lies after the records, and is not in these lives."
            )


def _winter_share(subject: Subject) -> float | None:
    history = subject.results.history
    if not is_date(history.start):
        return None
    filled = np.flatnonzero(history.buckets["samples"])
    months = (history.start + history.width * filled).astype("datetime64[ns]").astype("datetime64[M]").astype(int) % 12
    return float(np.average((months < 3) | (months > 8), weights=history.buckets["samples"][filled]))
