"""The few words that lead the report and the command's output."""

import math
from dataclasses import dataclass
from typing import Literal

from moortwin.alerts.definitions import AlertKind, Headline
from moortwin.alerts.kinds import ENGINE_KINDS
from moortwin.motion.time.times import describe_years
from moortwin.report.assessment import assessment_sentences
from moortwin.report.summary import Summary

TONES: dict[str, Literal["critical", "warning", "plain"]] = {
    "fail": "critical",
    "inconclusive": "warning",
    "pass": "plain",
}
"""How serious each status is."""
ALERTS_IN_REASONS = {
    "dynamics": "line_dynamics",
    "tension_mismatch": "tension_mismatch",
    "coverage": "coverage",
    "life_unknown": "short_record",
}
"""Kinds of alert that say no more than a reason does."""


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
    """The assessment in words. Anything that calls for action now goes before its status."""
    assessment = summary["assessment"]
    emergency = _emergency(summary)
    headline = f"{emergency} Verdict: {assessment['status']}.".lstrip()
    return CampaignVerdict(
        "critical" if emergency else TONES[assessment["status"]], headline, assessment_sentences(assessment)
    )


def untold_alerts(summary: Summary) -> list[Summary]:
    """The combined alerts, without those that the assessment's own words have told of."""
    told = {"life", *(kind for kind, reason in ALERTS_IN_REASONS.items() if reason in summary["assessment"]["reasons"])}
    return [alert for alert in summary["combined_alerts"] if alert["kind"] not in told]


def bending_words(bending: Summary) -> str:
    """The screening of the top links, from a `bending` of the summary."""
    role = "in the verdict" if bending["is_in_verdict"] else "not in the verdict"
    found = f"damage {bending['damage']:.3g}"
    if bending["life_years"] and bending["unfactored_life_years"]:
        unfactored, factored = (describe_years(bending[key]) for key in ("unfactored_life_years", "life_years"))
        found += f", a life of {unfactored}, or {factored} with corrosion and a factor of {bending['safety_factor']:g}"
    return f"Bending at the fairlead (a screening, {role}): {found}, on {link_name(bending)}"


def _emergency(summary: Summary) -> str:
    if not any(line["assessed_s"] for line in summary["lines"]):
        return "Nothing could be assessed."
    if parted := next((alert for alert in summary["alerts"] if alert["kind"] == "line_failure"), None):
        return f"Line {parted['floater']}/{parted['line']} may have parted."
    if any((line["breaking_load_share"] or 0) >= 1 for line in summary["lines"]):
        return "Tension passed a line's breaking load."
    if any(finding["has_failed"] for finding in summary["inspections"]["findings"]):
        return "An inspection has found a link that is cracked or past its allowance."
    links = summary["ranking"]["links"]
    if any(link["share"] >= 1 and not link["remaining_years"] for link in links):
        return "An allowance is used up."
    if any(link["remaining_years"] == 0 for link in links):
        return "With the time that was not recorded, an allowance is used up."
    if unseen := [alert["floater"] for alert in summary["alerts"] if alert["kind"] == "not_assessed"]:
        return f"Floater {unseen[0]}{f' and {len(unseen) - 1} more' * (len(unseen) > 1)} could not be assessed."
    critical = {alert["kind"] for alert in summary["alerts"] if alert["level"] == "critical"}
    if headlines := [_headline(ENGINE_KINDS[kind]) for kind in critical - {"life"}]:
        return min(headlines).text
    return "At this rate, an allowance will soon be used up." * bool(critical)


def _headline(kind: AlertKind) -> Headline:
    return kind.headline or Headline(len(ENGINE_KINDS), f"A critical alert stands: {kind.title}.")
