"""A farm's floaters and links, the most urgent first."""

import math
from typing import Any

from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S

Row = dict[str, Any]

_MOST_LINKS = 20
_LEVELS = ("critical", "warning", "clear")
_KINDS = ("wear", "fatigue")


def rank_farm(floaters: list[Row], lines: list[Row], alerts: list[Row]) -> Row:
    """From those parts of the summary. Parts go by the years left, or while that is not known by the share used."""
    links = sorted((link for line in lines for link in line["lives"]), key=_urgency)
    rows = [_floater(floater, lines, links, alerts) for floater in floaters]
    return {
        "floaters": sorted(
            rows,
            key=lambda row: (
                not row["is_urgent"],
                not _is_emergency(row, alerts),
                row["life_is_known"],
                *_urgency(row),
            ),
        ),
        "links": links[:_MOST_LINKS],
    }


def _is_grave(alert: Row) -> bool:
    return bool(alert["level"] == "critical" or alert["kind"] == "line_failure")


def _is_emergency(row: Row, alerts: list[Row]) -> bool:
    return any(_is_grave(alert) for alert in alerts if alert["floater"] == row["floater"])


def _urgency(row: Row) -> tuple[float, float]:
    return math.inf if row["remaining_years"] is None else row["remaining_years"], -(row["share"] or 0)


def _floater(floater: Row, lines: list[Row], links: list[Row], alerts: list[Row]) -> Row:
    lines, links, alerts = ([row for row in rows if row["floater"] == floater["id"]] for rows in (lines, links, alerts))
    shares = {
        kind: max((link["share"] for link in links if link["allowance"] == kind), default=None) for kind in _KINDS
    }
    assessment = floater["assessment"]
    return {
        "floater": floater["id"],
        "status": assessment["status"],
        "life_years": assessment["life_years"],
        "level": min((alert["level"] for alert in alerts), key=_LEVELS.index, default="clear"),
        "alerts": len(alerts),
        "is_urgent": assessment["status"] == "fail" or any(map(_is_grave, alerts)),
        "life_is_known": all(line["outlook_rests_on_s"] >= SHORTEST_FOR_OUTLOOK_S for line in lines if line["links"]),
        "remaining_years": assessment["remaining_years"],
        "share": max((link["share"] for link in links), default=None),
        "wear_share": shares["wear"],
        "fatigue_share": shares["fatigue"],
        "breaking_load_share": max(filter(None, (line["breaking_load_share"] for line in lines)), default=None),
        "coverage": floater["coverage"],
    }
