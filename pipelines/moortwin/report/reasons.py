"""Why a result may not be one to act on, in words: how much is at stake, and what would remove the doubt."""

import math
from collections.abc import Callable

import numpy as np

from moortwin._util.arrays import Integers
from moortwin._util.words import listed
from moortwin.alerts.details import load_cell_words, lost_words
from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.motion.time.times import describe_duration, describe_time, describe_years
from moortwin.results import verdict
from moortwin.results.assessment import FloaterAssessment
from moortwin.statistics.record_standing import WeatherScatter, half_year_share, sampling_deviations

_ONE_IN_TEN = 1.2816
"""Standard deviations."""
_ONE_SEASON = 0.9
"""Of the record, in one half of the year."""


def explanations(assessment: FloaterAssessment) -> dict[str, str]:
    """For each reason that stands, by its code."""
    lines = {code: np.flatnonzero(reason(assessment.grounds)[0]) for code, reason in verdict.REASONS.items()}
    return {code: _WORDS[code](assessment, numbers) for code, numbers in lines.items() if len(numbers)}


def _names(assessment: FloaterAssessment, numbers: Integers) -> str:
    results = assessment.results
    return listed("line", [f"{results.floater.id}/{results.lines[number].line.id}" for number in numbers])


def _shortened(assessment: FloaterAssessment, numbers: Integers, harm: float) -> str:
    """What so many times the rate would leave of the shortest life among some lines."""
    years = np.fmin.reduce(assessment.condition["life_years"][numbers])
    return f", which would leave a life of about {describe_years(years / harm)}" if np.isfinite(years / harm) else ""


def _short_record(assessment: FloaterAssessment, numbers: Integers) -> str:
    results, grounds = assessment.results, assessment.grounds
    name = f"The record of floater {results.floater.id}"
    seconds = float(grounds.rests_on_s[0].min())
    if not any(line.seconds for line in results.lines):
        return (
            f"{name} has no motion that could be assessed, so nothing is known of its wear and fatigue. Give it some."
        )
    if grounds.standing["has_moved"].item() == 0:
        return f"{name} never changes, so it shows none of the wear and fatigue. Check its sensor, and replay."
    lean = half_year_share(results.months_s)
    if seconds >= grounds.needed_s:
        bias = grounds.season_bias.item()
        stake = (
            f"up to {bias:.2g} times the recorded{_shortened(assessment, numbers, bias)}"
            if bias < 100
            else "any number of times the recorded"
        )
        return (
            f"{name} leans to one season: {lean:.0%} of it lies in one half of the year. The long-term rates could be "
            f"{stake}. Add the missing seasons, or use whole years."
        )
    since = ""
    if seconds < 0.99 * max(line.seconds for line in results.lines):
        since = f" for {_names(assessment, grounds.rests_on_s[0].argmin()[None])}, since its rates last started afresh"
    covers = f"{name} is too short to stand for a year: it covers {describe_duration(seconds)}{since}"
    is_seasonal = results.site.limits.design_life_years >= 1
    remedy = "Record a whole year." if is_seasonal else "Record the whole design life."
    if seconds < SHORTEST_FOR_OUTLOOK_S:
        return f"{covers}, which is too little to say how long the allowances will last. {remedy}"
    deviation = sampling_deviations(seconds, results.months_s, results.climate, WeatherScatter())[1]
    harm = math.exp(deviation**2 / 2 + _ONE_IN_TEN * deviation)
    return (
        f"{covers}{', all of one season' * (lean > _ONE_SEASON)}. There is about one chance in ten that the long-term "
        f"rate of damage is over {harm:.2g} times the recorded. {remedy}"
    )


def _coverage(assessment: FloaterAssessment, numbers: Integers) -> str:
    results, grounds = assessment.results, assessment.grounds
    counts = results.record_counts
    sentences = []
    lost = float(np.nanmax(grounds.lost_share[0, numbers], initial=0.0))
    if lost > verdict.MOST_GLITCHES:
        harm = 1 + (verdict.LOST_TIME_HARM - 1) * lost
        whose = f"Floater {results.floater.id} has lost {lost:.1%} of its record{lost_words(results)}"
        if grounds.standing["stuck_share"].item() >= lost:
            whose = (
                f"For {lost:.1%} of the record of floater {results.floater.id}, a value that had been moving stood "
                "still"
            )
        elif lost > 1.01 - counts.coverage:
            whose = (
                f"For {lost:.1%} of the time, {_names(assessment, grounds.lost_share[0].argmax()[None])} was not "
                "counted"
            )
        sentences.append(
            f"{whose}. If that time held the storms, the rates could be {harm:.2g} times those counted"
            f"{_shortened(assessment, numbers, harm)}. Replay with the missing records, or record on until they "
            "matter less."
        )
    if grounds.has_lost_extremes().any():
        samples = sum(line.shapeless_samples for line in results.lines)
        sentences.append(
            f"In {samples + counts.rejected.get('unreachable', 0):,} records a line of floater {results.floater.id} "
            "was out of reach or had no "
            "shape. If they are real, they hold its highest loads. Check those records and the line's geometry, and "
            "replay."
        )
    if grounds.has_lost_waves().any():
        sentences.append(
            f"Records at {counts.rate_hz:.2g} Hz, under signal.cutoff_hz = {results.site.signal.cutoff_hz:g}, do not "
            "show the waves, which may do nearly all of the damage. Record at 2 Hz or more, with a cut-off of "
            f"{verdict.LEAST_CUTOFF_HZ:g} Hz or more."
        )
    return " ".join(sentences)


def _line_dynamics(assessment: FloaterAssessment, numbers: Integers) -> str:
    remedy = 'Replay with model.lines = "dynamic".'
    if assessment.results.site.model.lines != "quasi-static":
        if not assessment.grounds.is_plain_chain()[numbers].all():
            return (
                "On lines that are not plain chain, simplified dynamic lines have given under a twentieth of the "
                f"true damage. {remedy}"
            )
        return (
            "Simplified dynamic lines can miss some of the highest tension, and have given as little as a seventh of "
            "the "
            f"true damage{_shortened(assessment, numbers, verdict.SIMPLIFIED_SHORTFALL)}. {remedy}"
        )
    ratios = assessment.condition["damage_ratio"][numbers]
    ratio = ratios.max()
    in_life = (
        "The life has that in it, but the estimate"
        if ratio > 1
        else "The life does not take credit for that. The estimate"
    )
    return (
        f"With drag and inertia, {_names(assessment, numbers[ratios.argmax()][None])} fatigues an estimated "
        f"{ratio:,.{1 + (ratio < 2)}f} times as fast as its quasi-static count shows. {in_life} can be low by two "
        "times or more. "
        f"{remedy}"
    )


def _tension_mismatch(assessment: FloaterAssessment, numbers: Integers) -> str:
    shares = verdict.mismatch_share(assessment.results.site, assessment.condition[numbers])
    worst = numbers[shares.argmax()][None]
    condition = assessment.condition[worst[0]]
    ratio = float(verdict.load_cell_damage_ratio(condition))
    stake = (
        f" By the load cell the damage is {1 / ratio:.2g} times the counted{_shortened(assessment, worst, 1 / ratio)}."
        if 0 < ratio < 1
        else ""
    )
    others = f" The reason also stands for {_names(assessment, numbers[numbers != worst])}." if len(numbers) > 1 else ""
    return (
        f"The load cell of {_names(assessment, worst)} disagrees with the model: "
        f"{load_cell_words(assessment.results.site, condition)}.{stake}{others} "
        "Check the load cell; if it is right, correct the line's anchor, length or weight in the site file, and replay."
    )


def _unassessed_part(assessment: FloaterAssessment, numbers: Integers) -> str:
    lines = (assessment.results.lines[number] for number in numbers)
    lacks = dict.fromkeys(sentence for line in lines for part in line.parts for sentence in part.part.lacks)
    return (
        f"The life leaves out a part of {_names(assessment, numbers)}, which could be the first to fail. "
        f"{' '.join(lacks)}"
    )


def _line_failure(assessment: FloaterAssessment, numbers: Integers) -> str:
    results = assessment.results
    events = filter(None, map(results.gravest_suspicion, numbers))
    when = next((f" at {describe_time(event.time)}" for event in events), "")
    names = _names(assessment, numbers)
    return (
        f"{names[0].upper()}{names[1:]} may have parted{when}. If so, the others now carry its load, and no life here "
        'holds. Inspect it. Then enter its replacement under [[maintenance]], or an inspection of kind "intact".'
    )


def _inspection_conflict(assessment: FloaterAssessment, numbers: Integers) -> str:
    conflicts = [sentence for number in numbers for sentence in assessment.lifetimes[number].conflicts]
    more = f" There are {len(conflicts) - 3:,} more, under `inspections` in the results." * (len(conflicts) > 3)
    return f"{' '.join(conflicts[:3])}{more} Measure again, or correct the entry that is wrong."


_WORDS: dict[str, Callable[[FloaterAssessment, Integers], str]] = {
    "short_record": _short_record,
    "coverage": _coverage,
    "line_dynamics": _line_dynamics,
    "tension_mismatch": _tension_mismatch,
    "unassessed_part": _unassessed_part,
    "line_failure": _line_failure,
    "inspection_conflict": _inspection_conflict,
}
