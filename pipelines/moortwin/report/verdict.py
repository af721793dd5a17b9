"""The few words that lead the report and the command's output."""

import math
from dataclasses import dataclass
from typing import Literal

from moortwin.alerts.definitions import AlertKind, Headline
from moortwin.alerts.kinds import ENGINE_KINDS
from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.motion.records import YEAR_S
from moortwin.motion.time.times import describe_duration, describe_years
from moortwin.report.summary import Summary


@dataclass(frozen=True)
class CampaignVerdict:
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


def verdict(summary: Summary) -> CampaignVerdict:
    """Judge a campaign. Nothing here calls a mooring safe: the line model cannot show that."""
    seconds = max((line["assessed_s"] for line in summary["lines"]), default=0.0)
    if not seconds:
        return CampaignVerdict("critical", "Nothing could be assessed.", [])
    years = summary["model"]["limits"]["design_life_years"]
    outlasted = [kind for kind in ("wear", "fatigue") if _soonest(summary, kind) < years]
    sentences = [_life_words(summary, kind) for kind in outlasted]
    is_missed = summary["worst"]["damage"] and any(alert["kind"] == "dynamics" for alert in summary["alerts"])
    missed = summary["dynamics"] if is_missed else None
    estimated_years = (missed and missed["estimated_years_to_fatigue_allowance"]) or math.inf
    if missed:
        sentences.append(_missed_words(missed, estimated_years))
    sentences.append(_basis_words(summary, seconds))
    critical = {alert["kind"] for alert in summary["alerts"] if alert["level"] == "critical"}
    worst = [link for ranking in ("wear", "damage") if (link := summary["worst"][ranking])]
    if parted := next((alert for alert in summary["alerts"] if alert["kind"] == "line_failure"), None):
        return CampaignVerdict("critical", f"Line {parted['floater']}/{parted['line']} may have parted.", sentences)
    if any((line["breaking_load_share"] or 0) >= 1 for line in summary["lines"]):
        return CampaignVerdict("critical", "Tension passed a line's breaking load.", sentences)
    if any(max(link["wear_share"], link["fatigue_share"]) >= 1 for link in worst):
        return CampaignVerdict("critical", "An allowance is used up.", sentences)
    if any(link["remaining_years"] == 0 for link in summary["ranking"]["links"]):
        return CampaignVerdict("critical", "With the time that was not recorded, an allowance is used up.", sentences)
    if unseen := [alert["floater"] for alert in summary["alerts"] if alert["kind"] == "not_assessed"]:
        others = f" and {len(unseen) - 1} more" * (len(unseen) > 1)
        return CampaignVerdict("critical", f"Floater {unseen[0]}{others} could not be assessed.", sentences)
    if headlines := [_headline(ENGINE_KINDS[kind]) for kind in critical - {"life"}]:
        return CampaignVerdict("critical", min(headlines).text, sentences)
    if summary["worst"]["wear"] is None:
        return CampaignVerdict("warning", "The lines have no chain, so only their tension was assessed.", sentences)
    if outlasted:
        which = "neither would" if len(outlasted) > 1 else f"the {outlasted[0]} allowance would not"
        headline = f"No allowance is used up yet, but at this rate {which} last {years:g} years."
        return CampaignVerdict("critical" if critical else "warning", headline, sentences)
    if critical:
        return CampaignVerdict("critical", "At this rate, an allowance will soon be used up.", sentences)
    if estimated_years < years:
        headline = f"With line dynamics, the fatigue allowance may not last {years:g} years."
    elif missed:
        headline = "No allowance is used up, but the quasi-static count misses much of the fatigue."
    else:
        headline = f"No allowance is used up in the time recorded, by a {summary['model']['lines']} count."
    return CampaignVerdict("warning" if missed else "plain", headline, sentences)


def _headline(kind: AlertKind) -> Headline:
    return kind.headline or Headline(len(ENGINE_KINDS), f"A critical alert stands: {kind.title}.")


def _missed_words(missed: Summary, years: float) -> str:
    life = f", and its allowance would last {describe_years(years)}" * math.isfinite(years)
    return (
        f"With drag and inertia, the top of line {missed['floater']}/{missed['line']} fatigues an estimated "
        f'{missed["damage_ratio"]:,.1f} times as fast as is counted here{life}: replay with model.lines = "dynamic".'
    )


def _soonest(summary: Summary, kind: str) -> float:
    """The fewest years from installation to an allowance."""
    link = summary["worst"][f"{kind}_life"]
    return float(link["outlook"][f"years_to_{kind}_allowance"]) if link else math.inf


def _life_words(summary: Summary, kind: str) -> str:
    link = summary["worst"][f"{kind}_life"]
    years = _soonest(summary, kind)
    line = next(line for line in summary["lines"] if all(line[key] == link[key] for key in ("floater", "line")))
    opening = f"At the recorded rate, {link_name(link)}"
    left = years - line["age_years"]
    when = f"{describe_years(years)} after the mooring was laid"
    if left <= 0:
        return f"{opening} used up its {kind} allowance {when}."
    if left < 0.98 * years:
        return f"{opening} would use up its {kind} allowance in {describe_years(left)} more, {when}."
    return f"{opening} would use up its {kind} allowance in {describe_years(years)} of service."


def _basis_words(summary: Summary, seconds: float) -> str:
    basis = f"{describe_duration(seconds)} of motion"
    caveat = ""
    worked = (line for line in summary["lines"] if line["links"] and line["maintenance"])
    line = min(worked, key=lambda line: line["outlook_rests_on_s"], default=None)
    if line and line["outlook_rests_on_s"] < 0.99 * seconds:
        seconds = line["outlook_rests_on_s"]
        basis += f", and for line {line['floater']}/{line['line']} on {describe_duration(seconds)} since maintenance"
    if seconds < SHORTEST_FOR_OUTLOOK_S:
        caveat = ", which is too little to say how long the allowances will last"
    elif seconds < 0.95 * YEAR_S:
        caveat = ", which cannot stand for a year's weather: read the rates as a guide"
    return f"This rests on {basis}{caveat}."
