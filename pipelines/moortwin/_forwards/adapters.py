"""Released functions whose successors take other arguments. Only the table of forwards names them."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from moortwin._util.arrays import unknown_rows
from moortwin.alerts.definitions import part_words
from moortwin.alerts.findings import list_findings
from moortwin.alerts.kinds import ENGINE_KINDS
from moortwin.links.life.projection import Projection
from moortwin.links.usage import Usage
from moortwin.motion.time.times import describe_years
from moortwin.report.ranking import rank_farm
from moortwin.results.alerts import Alert, Level
from moortwin.results.assessment import FloaterAssessment, LineAssessment, assess_floater
from moortwin.results.floater import FloaterResults
from moortwin.results.line import LineResults
from moortwin.site.model import Site
from moortwin.statistics.life_forecast import LIFE, Forecast

_KINDS_WITH_RULES = (
    *("wear", "wear_below_fairlead", "damage", "life", "dynamics", "tension", "line_failure", "offset", "poor_data"),
    *("sparse_records", "unreachable", "surfaced", "unsolved", "slack"),
)


def assess(floater: FloaterResults) -> dict[str, LineAssessment]:
    """See `assess_floater`."""
    return assess_floater(floater).lines


def find_alerts(floater: FloaterResults, assessments: dict[str, LineAssessment]) -> list[Alert]:
    """See `list_findings`."""
    return list_findings(FloaterAssessment(floater, assessments))


class Rule(NamedTuple):
    """The values at which an alert is a warning and critical. See `AlertKind`."""

    warning: float
    critical: float
    words: str
    is_of_line: bool = True

    def level(self, value: float) -> Level:
        """The level of a value that is the worse the higher it is."""
        return "critical" if value >= self.critical else "warning" if value >= self.warning else "clear"

    def message(self, value: float, floater: str, line: str | None = None, link: int | None = None) -> str:
        """The words for a value."""
        place = {"floater": floater, "line": f"{floater}/{line}", "at_link": f" at link {link}" * bool(link)}
        return self.words.format(value=value, years=describe_years(value), link=link, part=part_words(link), **place)


def alert_rules(site: Site) -> dict[str, Rule]:
    """See `ENGINE_KINDS`."""
    rules = {}
    for kind in (ENGINE_KINDS[name] for name in _KINDS_WITH_RULES):
        warning, *critical = (float(limit.at(site)) for limit in kind.limits.values())
        words = kind.words.replace("{detail}", kind.live_detail)
        words = words.replace("{site.watch_circle_m:.3g}", f"{site.watch_circle_m:.3g}")
        rules[kind.name] = Rule(warning, min(critical, default=math.inf), words, kind.is_of_line)
    # The critical level of dynamics is on another value than its warning, which a `Rule` cannot say.
    rules["dynamics"] = rules["dynamics"]._replace(critical=math.inf)
    rules["sparse_records"] = rules["sparse_records"]._replace(critical=0.0)
    return rules


class ChainForecast(Forecast):
    """A forecast that projects a line's chain by itself. See `line_lifetimes`."""

    def renew(self, site: Site, usage: Usage) -> None:
        """Find the link whose wear or fatigue allowance ends first."""
        life = unknown_rows(LIFE).copy()
        if usage.is_long_enough:
            projection = Projection(site, usage)
            lives = np.minimum(projection.years_to_wear_allowance(), projection.years_to_fatigue_allowance())
            life["life_link"], life["life_years"] = usage.links["link"][lives.argmin()], lives.min()
        self.adopt(life)


def missed_by_statics(line: LineResults) -> float:
    """See `LineResults.load_factor`."""
    return line.load_factor


def rank(floaters: list[dict[str, Any]], lines: list[dict[str, Any]], alerts: list[dict[str, Any]]) -> dict[str, Any]:
    """See `rank_farm`. Rows that have no assessment are ranked by their worst links' outlooks."""
    lines = [{"lives": list(_outlooks(line))} | line for line in lines]

    def by_outlook(name: str) -> dict[str, Any]:
        left = (one["remaining_years"] for line in lines for one in line["lives"] if one["floater"] == name)
        soonest = min((years for years in left if years is not None), default=None)
        return {"status": "inconclusive", "life_years": None, "remaining_years": soonest}

    return rank_farm([{"assessment": by_outlook(floater["id"])} | floater for floater in floaters], lines, alerts)


def _outlooks(line: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for kind, rankings in (
        ("wear", ("wear_life", "wear", "wear_below_fairlead")),
        ("fatigue", ("fatigue_life", "damage")),
    ):
        for link in {link["link"]: link for name in rankings if (link := line["worst"][name])}.values():
            years = link["outlook"] and link["outlook"][f"years_to_{kind}_allowance"]
            left = None if years is None else max(years - line["age_years"], 0.0)
            place = {name: link[name] for name in ("floater", "line", "link", "arc_m")}
            yield place | {"allowance": kind, "share": link[f"{kind}_share"], "remaining_years": left}
