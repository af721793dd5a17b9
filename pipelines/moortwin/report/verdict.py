"""The few words that lead the report and the command's output."""

import math
from dataclasses import dataclass
from typing import Literal

from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.motion.records import YEAR_S
from moortwin.motion.times import describe_duration, describe_years
from moortwin.report.summary import Summary

_HEADLINE_OF_CRITICAL = {
    "tension": "Tension reached its critical level.",
    "offset": "A floater's offset reached its critical level.",
    "wear": "Wear reached its critical level.",
    "wear_below_fairlead": "Wear reached its critical level.",
    "damage": "Fatigue damage reached its critical level.",
    "dynamics": "With line dynamics, a fatigue allowance may be used up.",
}


@dataclass(frozen=True)
class Verdict:
    """A headline, the sentences that back it, and how serious it is."""

    level: Literal["critical", "warning", "plain"]
    headline: str
    sentences: list[str]


def share(value: float) -> str:
    """A share as a percentage of two or more significant figures."""
    percent = 100 * value
    if percent >= 10:
        return f"{percent:,.0f}%"
    if percent >= 1e-4:
        return f"{percent:#.2g}%".replace(".%", "%")
    return "<0.0001%" if percent else "0%"


def coverage(value: float) -> str:
    """A coverage as a percentage, rounded down so that only a whole record shows as 100%."""
    return f"{math.floor(round(1000 * value, 9)) / 10:g}%"


def link_name(link: Summary) -> str:
    """Words that name a link of the summary."""
    return f"link {link['link']} of line {link['floater']}/{link['line']}"


def verdict(summary: Summary) -> Verdict:
    """Judge a campaign. Nothing here calls a mooring safe: the line model cannot show that."""
    seconds = max((line["assessed_s"] for line in summary["lines"]), default=0.0)
    if not seconds:
        return Verdict("critical", "Nothing could be assessed.", [])
    years = summary["model"]["limits"]["design_life_years"]
    soonest = {kind: _soonest(summary, kind) for kind in ("wear", "fatigue")}
    outlasted = {kind: link for kind, link in soonest.items() if link[0] < years}
    sentences = [
        f"At the recorded rate, {name} would use up its {kind} allowance in {describe_years(life)} of service."
        for kind, (life, name) in outlasted.items()
    ]
    is_missed = summary["worst"]["damage"] and any(alert["kind"] == "dynamics" for alert in summary["alerts"])
    missed = summary["dynamics"] if is_missed else None
    estimated_years = (missed and missed["estimated_years_to_fatigue_allowance"]) or math.inf
    if missed:
        sentences.append(_missed_words(missed, estimated_years))
    since_work = [line["outlook_rests_on_s"] for line in summary["lines"] if line["links"] and line["maintenance"]]
    is_cut = min(since_work, default=seconds) < 0.99 * seconds
    seconds, caveat = min(since_work) if is_cut else seconds, "."
    if seconds < SHORTEST_FOR_OUTLOOK_S:
        caveat = ", which is too little to say how long the allowances will last."
    elif seconds < 0.95 * YEAR_S:
        caveat = ", which cannot stand for a year's weather: read the rates as a guide."
    sentences.append(f"This rests on {describe_duration(seconds)} of motion{' since maintenance' * is_cut}{caveat}")
    critical = {alert["kind"] for alert in summary["alerts"] if alert["level"] == "critical"}
    worst = [link for ranking in ("wear", "damage") if (link := summary["worst"][ranking])]
    if parted := next((alert for alert in summary["alerts"] if alert["kind"] == "line_failure"), None):
        return Verdict("critical", f"Line {parted['floater']}/{parted['line']} may have parted.", sentences)
    if any((line["breaking_load_share"] or 0) >= 1 for line in summary["lines"]):
        return Verdict("critical", "Tension passed a line's breaking load.", sentences)
    if any(max(link["wear_share"], link["fatigue_share"]) >= 1 for link in worst):
        return Verdict("critical", "An allowance is used up.", sentences)
    if any(link["remaining_years"] == 0 for link in summary["ranking"]["links"]):
        return Verdict("critical", "With the time that was not recorded, an allowance is used up.", sentences)
    if critical - {"life", *_HEADLINE_OF_CRITICAL}:
        return Verdict("critical", "Part of the motion could not be assessed, so the totals are too low.", sentences)
    for kind, headline in _HEADLINE_OF_CRITICAL.items():
        if kind in critical:
            return Verdict("critical", headline, sentences)
    if summary["worst"]["wear"] is None:
        return Verdict("warning", "The lines have no chain, so only their tension was assessed.", sentences)
    if outlasted:
        which = "neither would" if len(outlasted) > 1 else f"the {next(iter(outlasted))} allowance would not"
        headline = f"No allowance is used up yet, but at this rate {which} last {years:g} years."
        return Verdict("critical" if critical else "warning", headline, sentences)
    if critical:
        return Verdict("critical", "At this rate, an allowance will soon be used up.", sentences)
    if estimated_years < years:
        return Verdict("warning", f"With line dynamics, the fatigue allowance may not last {years:g} years.", sentences)
    if missed:
        return Verdict(
            "warning", "No allowance is used up, but the quasi-static count misses much of the fatigue.", sentences
        )
    return Verdict(
        "plain", f"No allowance is used up in the time recorded, by a {summary['model']['lines']} count.", sentences
    )


def _missed_words(missed: Summary, years: float) -> str:
    life = f", and its allowance would last {describe_years(years)}" * math.isfinite(years)
    return (
        f"With drag and inertia, the top of line {missed['floater']}/{missed['line']} tires an estimated "
        f'{missed["damage_ratio"]:,.1f} times as fast as is counted here{life}: replay with model.lines = "dynamic".'
    )


def _soonest(summary: Summary, kind: str) -> tuple[float, str]:
    """The fewest years to an allowance, and the name of that link."""
    link = summary["worst"][f"{kind}_life"]
    return (link["outlook"][f"years_to_{kind}_allowance"], link_name(link)) if link else (math.inf, "")
