"""How far a record can stand for a year's weather."""

from collections.abc import Iterator

from moortwin.alerts.findings import combined, weighed_findings
from moortwin.alerts.kinds import LINK_KINDS
from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.motion.records import Operating
from moortwin.motion.time.times import describe_time
from moortwin.statistics.record_standing import WeatherScatter, sampling_deviations
from moortwin.studies.design.analysis.subject import Subject
from moortwin.studies.design.inputs import RecordLimits, Uncertainty
from moortwin.studies.outcome import Check

_TOLD_ELSEWHERE = {"dynamics", "tension_mismatch", "coverage", *LINK_KINDS}
"""The study has reasons for these, or checks of its own at the end of the design life."""


def recorded_s(subject: Subject) -> float:
    """The least time that any of its chain's rates rest on."""
    lines = subject.results.lines
    return min(line.seconds_behind_rates for line in [line for line in lines if line.usage] or lines)


def record_checks(subjects: list[Subject]) -> Iterator[Check]:
    """One that is not met for each record that gives no rate at all."""
    for subject in subjects:
        if (seconds := recorded_s(subject)) < SHORTEST_FOR_OUTLOOK_S:
            note = f"Floater {subject.id}. The checks of wear and fatigue mean nothing until it has more."
            yield Check("Record to draw lives from", seconds, SHORTEST_FOR_OUTLOOK_S, "s", note, at_least=True)


def weather_deviations(subject: Subject, scatter: Uncertainty) -> tuple[float, float]:
    """The deviations of the logs of the long-run rates of wear and of damage, over the recorded ones.

    Wear is taken to follow the motion, and damage its cube. `bands` allows for the fairlead's threshold besides.
    """
    weather = WeatherScatter(*(getattr(scatter, name) for name in WeatherScatter._fields))
    return sampling_deviations(recorded_s(subject), subject.results.months_s, subject.results.climate, weather)


def too_calm(subject: Subject, limits: RecordLimits) -> str:
    """A sentence, if the record is. A whole year is its site's climate, unless the study's own limits say otherwise."""
    climate = subject.results.climate
    is_short = recorded_s(subject) < subject.assessment.grounds.needed_s
    name = f"The record of floater {subject.id}"
    if climate.mean_m < limits.least_mean_motion and (is_short or "least_mean_motion" in limits.model_fields_set):
        return (
            f"{name} is too calm to stand for a year: its mean significant motion is {climate.mean_m:.2g} m, and "
            f"record.least_mean_motion is {limits.least_mean_motion:g} m. Its lives are probably too long."
        )
    has_storm = not climate.greatest_m < limits.least_storm_ratio * climate.mean_m
    if not has_storm and (is_short or "least_storm_ratio" in limits.model_fields_set):
        return (
            f"{name} holds no storm, so it may be too calm to stand for a year: its worst sea state has "
            f"{climate.greatest_m / climate.mean_m:.2g} times the mean motion."
        )
    return ""


def record_warnings(subject: Subject, limits: RecordLimits) -> Iterator[str]:
    """What a reader must know of the record, besides the assessment's reasons."""
    floater = subject.results
    seconds = recorded_s(subject)
    climate = subject.results.climate
    name = f"The record of floater {subject.id}"
    if seconds < SHORTEST_FOR_OUTLOOK_S:
        yield f"{name} has under half an hour behind some rate. Its lives mean nothing, and are not in the verdict."
    yield from filter(None, [too_calm(subject, limits)])
    if climate.places["samples"].sum() < sum(floater.lines[0].regimes.values()):
        yield f"{name} began under an earlier release. Positions and sea states are known only for the later part."
    times = floater.lines[0].assessed_s
    if not times[Operating.UNKNOWN] and not (times[Operating.GENERATING] and times[Operating.PARKED]):
        yield f"{name} never has the turbine {'parked' if times[Operating.GENERATING] else 'generating'}."
    yield from (
        alert.message for alert in combined(weighed_findings(subject.assessment)) if alert.kind not in _TOLD_ELSEWHERE
    )
    for line in floater.lines:
        for event in floater.site.maintenance_of(floater.floater, line.line)[len(line.maintenance) :]:
            yield (
                f"Line {subject.id}/{line.line.id}: the maintenance of {describe_time(event.time)} ({event.words}) "
                "lies after the records, and is not in these lives."
            )
