"""Released functions whose successors take other arguments. Only the table of forwards names them."""

import math
from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import unknown_rows
from moortwin.alerts.definitions import part_words
from moortwin.alerts.findings import list_findings
from moortwin.alerts.kinds import ENGINE_KINDS
from moortwin.links.life.projection import Projection
from moortwin.links.usage import Usage
from moortwin.motion.time.times import describe_years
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
