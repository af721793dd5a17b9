"""The kinds of alert that the engine watches for: their thresholds and their words."""

import math
from typing import NamedTuple

from moortwin.lines.profile import Regime
from moortwin.motion.time.times import describe_years
from moortwin.results.alerts import Level
from moortwin.site.model import Site

LEAST_RATE_HZ = 2.0
"""Sixteen records in a wave of 8 s."""
REGIME_CONSEQUENCES = {
    Regime.UNREACHABLE: "the line cannot reach its fairlead, so they add no wear or damage. Check the record, "
    "the anchor's position and the line itself",
    Regime.SURFACED: "a buoy would float at the surface, which is not modelled, so they add no wear or damage",
    Regime.UNSOLVED: "no equilibrium was found, or a dynamic line blew up, so they add no wear or damage",
    Regime.SLACK: "the line is slack. Snap loads may follow, which only a dynamic line shows, and only roughly",
}


class Rule(NamedTuple):
    """The values at which an alert is a warning and critical. An infinite one is never reached."""

    warning: float
    critical: float
    words: str
    """With fields for `floater`, `line` (which includes the floater), `link`, `at_link`, `value` and `years`."""
    is_of_line: bool = True

    def level(self, value: float) -> Level:
        """The level of a value that is the worse the higher it is."""
        return "critical" if value >= self.critical else "warning" if value >= self.warning else "clear"

    def message(self, value: float, floater: str, line: str | None = None, link: int | None = None) -> str:
        """The words for a value."""
        place = {
            "floater": floater,
            "line": f"{floater}/{line}",
            "link": link,
            "at_link": f" at link {link}" * bool(link),
        }
        return self.words.format(value=value, years=describe_years(value), **place)


def alert_rules(site: Site) -> dict[str, Rule]:
    """The rules by kind.

    `life` and `sparse_records` are the worse the lower they are. The warning for `life` is on the whole life
    from installation, and its critical level on what remains. `line_failure` is judged by a `FailureWatch`.
    """
    alerts, radius = site.alerts, site.watch_circle_m
    rules = {
        "wear": Rule(
            alerts.wear_warning,
            alerts.wear_critical,
            "Link {link} of line {line} has used {value:,.0%} of its wear allowance.",
        ),
        # The fairlead's wear is a high estimate. Its alert would stand first and for good, and hide this one.
        "wear_below_fairlead": Rule(
            alerts.wear_warning,
            alerts.wear_critical,
            "Below the fairlead, link {link} of line {line} has used {value:,.0%} of its wear allowance.",
        ),
        "damage": Rule(
            alerts.damage_warning,
            alerts.damage_critical,
            "Link {link} of line {line} has used {value:,.0%} of its fatigue allowance.",
        ),
        "life": Rule(
            site.limits.design_life_years,
            alerts.life_critical_years,
            "At the rate recorded so far, link {link} of line {line} has {years} left until an allowance is used up.",
        ),
        "dynamics": Rule(
            alerts.dynamics_warning,
            math.inf,
            "Drag and inertia tire the top of line {line} an estimated {value:,.1f} times as fast as its quasi-static "
            "count shows.",
        ),
        "tension": Rule(
            alerts.tension_warning,
            alerts.tension_critical,
            "Line {line} reached {value:.0%} of its breaking load{at_link}. Check the record, then the line.",
        ),
        "line_failure": Rule(
            1.0,
            2.0,
            "Line {line} may have parted. The floater lay {value:.3g} m from rest, where the other lines alone would "
            "hold it. Check the line and its anchor; until then its figures mean nothing.",
        ),
        "offset": Rule(
            alerts.offset_warning * radius,
            alerts.offset_critical * radius,
            f"Floater {{floater}} was {{value:.3g}} m from its rest position. Its watch circle is {radius:.3g} m.",
            is_of_line=False,
        ),
        "poor_data": Rule(
            alerts.poor_data_warning,
            alerts.poor_data_critical,
            "Floater {floater} lost {value:.0%} of its latest data to rejected records or gaps.",
            is_of_line=False,
        ),
        "sparse_records": Rule(
            LEAST_RATE_HZ,
            0.0,
            "Floater {floater} has records at only {value:.2g} Hz, which miss the peaks of wave motion. A quasi-static "
            "count is then too low, and a dynamic one too high unless signal.cutoff_hz is well under half that rate.",
            is_of_line=False,
        ),
    }
    for regime, consequence in REGIME_CONSEQUENCES.items():
        critical = math.inf if regime == Regime.SLACK else 1.0
        rules[regime.name.lower()] = Rule(1.0, critical, f"Line {{line}}: in some samples {consequence}.")
    return rules


def cleared_message(kind: str, floater: str, line: str | None) -> str:
    """The words for the end of an alert."""
    subject = f"floater {floater}" if line is None else f"line {floater}/{line}"
    return f"The {kind.replace('_', ' ')} alert for {subject} has cleared."
