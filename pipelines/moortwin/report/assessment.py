"""The `assessment` of summary.json and of a design study's results.json, and the words for it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from moortwin._util.words import listed
from moortwin.motion.time.times import describe_years
from moortwin.report.reasons import explanations
from moortwin.results.assessment import FloaterAssessment
from moortwin.results.inspections.effects import Spread
from moortwin.results.lifetimes import CAUSES, Lifetime
from moortwin.results.verdict import REASONS, STATUSES, limit_shares

Assessment = dict[str, Any]

_ENDS_BY = {
    "wear": "uses up its wear allowance",
    "corrosion": "loses its wear allowance to corrosion",
    "bending": "uses up its fatigue allowance in bending",
    "crack": "is cracked",
}


def describe_assessment(assessment: FloaterAssessment) -> Assessment:
    """Of one floater, in plain values."""
    results, verdict = assessment.results, assessment.verdict
    first = assessment.lifetimes[verdict["life_line"]].first if verdict["life_line"] >= 0 else None
    why = explanations(assessment)
    return {
        "status": STATUSES[verdict["status"]],
        "life_years": first and first.years,
        "floater": results.floater.id,
        "line": results.lines[verdict["line"]].line.id if verdict["line"] >= 0 else None,
        "link": int(verdict["link"]) or None,
        "cause": CAUSES[verdict["cause"]] or None,
        "reasons": list(why),
        "remaining_years": first and float(verdict["remaining_years"]),
        "life_is_known": not math.isnan(verdict["life_years"]),
        "design_life_years": results.site.limits.design_life_years,
        "life": _life_words(assessment, first),
        "limits_passed": list(_limits_passed(assessment)),
        "explanations": why,
    }


def site_assessment(floaters: list[Assessment]) -> Assessment:
    """The worst status, the shortest life, and every reason of any floater."""
    shortest = min(floaters, key=lambda one: (one["life_years"] is None, one["life_is_known"], one["life_years"]))
    worst = max([shortest, *floaters], key=lambda one: STATUSES.index(one["status"]))
    why = {}
    for code in REASONS:
        if concerned := [
            one for one in (shortest, *(one for one in floaters if one is not shortest)) if code in one["reasons"]
        ]:
            # A floater of which nothing is known is told of apart, since its cause is not the first one's.
            told = [
                concerned[0],
                *[one for one in concerned[1:] if one["life_is_known"] != concerned[0]["life_is_known"]][:1],
            ]
            others = [one["floater"] for one in concerned if one not in told]
            also = [f"The reason also stands for {listed('floater', others)}."] if others else []
            why[code] = " ".join([*dict.fromkeys(one["explanations"][code] for one in told), *also])
    return shortest | {
        **{key: worst[key] for key in ("status", "floater", "line", "link", "cause")},
        "reasons": list(why),
        "limits_passed": [sentence for one in floaters for sentence in one["limits_passed"]],
        "explanations": why,
    }


def assessment_sentences(assessment: Assessment) -> list[str]:
    """What follows the status: the life, any limit that is passed, and each reason."""
    return [assessment["life"], *assessment["limits_passed"], *reason_sentences(assessment)]


def reason_sentences(assessment: Assessment) -> list[str]:
    """Each reason under its name."""
    return [f"{code.replace('_', ' ').capitalize()}: {words}" for code, words in assessment["explanations"].items()]


def part_name(lifetime: Lifetime) -> str:
    """Words that can be followed by "of line ..."."""
    return lifetime.part.part.name if lifetime.part else f"link {lifetime.link}"


def _life_words(assessment: FloaterAssessment, first: Lifetime | None) -> str:
    results, verdict = assessment.results, assessment.verdict
    design = f"The design life is {results.site.limits.design_life_years:g} years."
    if not first:
        return (
            "The life is not known." if math.isnan(verdict["life_years"]) else f"The life is over 1,000 years. {design}"
        )
    lifetimes = assessment.lifetimes[verdict["life_line"]]
    life, left = (describe_years(float(years)) for years in (first.years, verdict["remaining_years"]))
    # Two figures must not put a life on the wrong side of the design life.
    if life == describe_years(results.site.limits.design_life_years) and first.years >= 1:
        life = f"{first.years:.4g} years"
    what = f"{part_name(first)} of line {results.floater.id}/{lifetimes.line.line.id}"
    ends = _ENDS_BY.get(first.cause, "uses up its fatigue allowance")
    if first.reading:
        ends += (
            f", as {'found' if first.reading.has_failed else 'projected from its measurement'} on "
            f"{first.reading.placement.measurement.date:%Y-%m-%d}"
        )
    elif "fatigue" in first.cause and lifetimes.line.load_factor > 1.05:
        ends += ", with estimated line dynamics"
    if not first.reading and not first.part and lifetimes.evidence.spread != Spread():
        ends += ", allowing for the losses that inspections have found on this floater"
    now = ""
    if not verdict["remaining_years"]:
        now = " That time has passed."
    elif left != describe_years(first.years):
        now = f" That leaves {left}."
    return f"The life is {life} from installation, until {what} {ends}.{now} {design}"


def _limits_passed(assessment: FloaterAssessment) -> Iterator[str]:
    results = assessment.results
    site, floater = results.site, results.floater.id
    for cause, (shares, _) in limit_shares(assessment.grounds).items():
        numbers = np.flatnonzero(shares[0] >= 1)
        if not len(numbers):
            continue
        lines = listed("line", [f"{floater}/{results.lines[number].line.id}" for number in numbers])
        most = shares[0, numbers].max()
        if cause == "offset":
            yield (
                f"Floater {floater} has been {results.offset_max_m:.3g} m from rest, and its watch circle is "
                f"{site.watch_circle_m:.3g} m."
            )
        elif cause == "tension":
            yield (
                f"Tension on {lines} reached {most * site.tension_limit:.0%} of the breaking load, and the limit is "
                f"{site.tension_limit:.0%}."
            )
        else:
            yield f"The record alone has used {most:,.0%} of a {cause} allowance, on {lines}."
