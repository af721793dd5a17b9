"""A farm's floaters and links, the most urgent first."""

import math
from typing import Any

from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S

Row = dict[str, Any]

_MOST_LINKS = 20
_LEVELS = ("critical", "warning", "clear")
_KINDS = {"wear": ("wear_life", "wear", "wear_below_fairlead"), "fatigue": ("fatigue_life", "damage")}


def rank(floaters: list[Row], lines: list[Row], alerts: list[Row]) -> Row:
    """From those parts of the summary. Links go by the years left, or while that is not known by the share used."""
    links = sorted((link for line in lines for link in _links_of(line)), key=_urgency)
    rows = [_floater(floater, lines, links, alerts) for floater in floaters]
    return {
        "floaters": sorted(rows, key=lambda row: (not row["is_urgent"], row["life_is_known"], *_urgency(row))),
        "links": links[:_MOST_LINKS],
    }


def _urgency(row: Row) -> tuple[float, float]:
    return math.inf if row["remaining_years"] is None else row["remaining_years"], -(row["share"] or 0)


def _links_of(line: Row) -> list[Row]:
    """A line's worst links for each allowance. Their neighbours are left out, or they would fill the list."""
    found = {}
    for kind, rankings in _KINDS.items():
        for link in filter(None, (line["worst"][ranking] for ranking in rankings)):
            years = link["outlook"] and link["outlook"][f"years_to_{kind}_allowance"]
            found[kind, link["link"]] = {name: link[name] for name in ("floater", "line", "link", "arc_m")} | {
                "allowance": kind,
                "share": link[f"{kind}_share"],
                "remaining_years": None if years is None else max(years - line["age_years"], 0.0),
            }
    return list(found.values())


def _floater(floater: Row, lines: list[Row], links: list[Row], alerts: list[Row]) -> Row:
    lines, links, alerts = ([row for row in rows if row["floater"] == floater["id"]] for rows in (lines, links, alerts))
    shares = {
        kind: max((link["share"] for link in links if link["allowance"] == kind), default=None) for kind in _KINDS
    }
    return {
        "floater": floater["id"],
        "level": min((alert["level"] for alert in alerts), key=_LEVELS.index, default="clear"),
        "alerts": len(alerts),
        "is_urgent": any(alert["level"] == "critical" or alert["kind"] == "line_failure" for alert in alerts),
        "life_is_known": all(line["outlook_rests_on_s"] >= SHORTEST_FOR_OUTLOOK_S for line in lines if line["links"]),
        "remaining_years": links[0]["remaining_years"] if links else None,
        "share": max((link["share"] for link in links), default=None),
        "wear_share": shares["wear"],
        "fatigue_share": shares["fatigue"],
        "breaking_load_share": max(filter(None, (line["breaking_load_share"] for line in lines)), default=None),
        "coverage": floater["coverage"],
    }
