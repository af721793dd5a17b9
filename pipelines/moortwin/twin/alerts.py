"""What a floater's results call for attention to, as they stand."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from moortwin.arrays import Floats
from moortwin.lines.profile import Regime
from moortwin.twin.assessment import Assessment
from moortwin.twin.engine import FloaterResults
from moortwin.twin.line import LineResults

Level = Literal["critical", "warning"]

_LEAST_COVERAGE = 0.95
_MOST_REJECTED = 0.01
_MOST_GLITCHES = 0.001
"""Up to this share, records out of reach are taken for a sensor's glitches."""
_LEAST_RATE_HZ = 2.0
"""Sixteen records in a wave of 8 s."""
_REGIME_ALERTS = {
    Regime.UNREACHABLE: "the line cannot reach its fairlead, so they add no wear or damage. Check the record, "
    "the anchor's position and the line itself",
    Regime.SURFACED: "a buoy would float at the surface, which is not modelled, so they add no wear or damage",
    Regime.UNSOLVED: "no equilibrium was found, so they add no wear or damage",
    Regime.SLACK: "the line is slack. Snap loads may follow, which a quasi-static model cannot see",
}


@dataclass(frozen=True)
class Alert:
    """One finding. `line` and `link` are None where it concerns the whole floater or line."""

    kind: str
    level: Level
    message: str
    floater: str
    line: str | None = None
    link: int | None = None

    @property
    def id(self) -> str:
        """The same for the same finding in every run."""
        return "/".join(part for part in (self.kind, self.floater, self.line) if part is not None)


def find_alerts(floater: FloaterResults, assessments: dict[str, Assessment]) -> list[Alert]:
    """All findings for a floater."""
    alerts = list(_data_alerts(floater))
    for line in floater.lines:
        alerts += _line_alerts(floater, line)
    for assessment in assessments.values():
        alerts += _link_alerts(floater, assessment)
    return alerts


def _data_alerts(floater: FloaterResults) -> Iterator[Alert]:
    name, account = floater.floater.id, floater.account
    reasons = account.reasons
    gaps = f"{account.gaps:,} breaks longer than signal.max_gap_s = {floater.site.signal.max_gap_s:g} s"
    if not any(line.seconds for line in floater.lines):
        causes = [f"{account.used:,} of {account.read:,} records were usable" + f" ({reasons})" * bool(reasons)]
        if account.gaps:
            causes.append(f"they have {gaps}; raise that setting if the records are simply far apart")
        elif account.used:
            causes.append("they are too few to pass the filter, or out of the lines' reach")
        yield Alert("not_assessed", "critical", f"Floater {name} was not assessed: {', and '.join(causes)}.", name)
        return
    if count := account.rejected["unreachable"]:
        message = (
            f"{count:,} records put floater {name} out of its lines' reach, and were left out. Check that they "
            "are in metres and degrees from the position at rest; if they are, a line or anchor has given way."
        )
        yield Alert(
            "unreachable_records", "critical" if count > _MOST_GLITCHES * account.read else "warning", message, name
        )
    if account.coverage < _LEAST_COVERAGE:
        message = (
            f"The records of floater {name} cover {account.coverage:.1%} of their span, with {gaps}. "
            "What happened in the breaks is in no total."
        )
        yield Alert("coverage", "warning", message, name)
    if account.rate_hz < _LEAST_RATE_HZ:
        message = (
            f"Floater {name} has only {account.rate_hz:.2g} records a second, which miss the peaks of wave motion. "
            "Its wear and damage are too low."
        )
        yield Alert("sparse_records", "warning", message, name)
    if account.read - account.used > _MOST_REJECTED * account.read:
        message = f"{1 - account.used / account.read:.1%} of floater {name}'s records were rejected: {reasons}."
        yield Alert("rejected_records", "warning", message, name)


def _line_alerts(floater: FloaterResults, line: LineResults) -> Iterator[Alert]:
    where = floater.floater.id, line.line.id
    name, total = f"Line {'/'.join(where)}", sum(line.regimes.values())
    if line.utilisation >= 1:
        message = f"{name} reached {line.utilisation:.0%} of its breaking load. Check the record, then the line."
        yield Alert("tension", "critical", message, *where)
    for regime, consequence in _REGIME_ALERTS.items():
        if count := line.regimes[regime]:
            level: Level = "warning" if regime == Regime.SLACK else "critical"
            message = f"{name}: in {count:,} of {total:,} samples {consequence}."
            yield Alert(regime.name.lower(), level, message, *where)


def _link_alerts(floater: FloaterResults, assessment: Assessment) -> Iterator[Alert]:
    def if_any_reach_one(kind: str, level: Level, shares: Floats, words: str) -> Iterator[Alert]:
        if count := int(np.count_nonzero(shares >= 1)):
            worst = int(shares.argmax())
            others = f" It is the worst of {count} such links." if count > 1 else ""
            where, link = (assessment.floater_id, assessment.line.line.id), int(assessment.links.link[worst])
            message = f"Link {link} of line {'/'.join(where)} {words.format(f'{shares[worst]:,.0%}')}.{others}"
            yield Alert(kind, level, message, *where, link)

    yield from if_any_reach_one("wear", "critical", assessment.wear_share, "has used {} of its wear allowance")
    yield from if_any_reach_one("damage", "critical", assessment.fatigue_share, "has used {} of its fatigue allowance")
    past_table = assessment.links.scf_table_depth_mm / floater.site.fatigue.scf_table[-1][0]
    words = "is past the end of the SCF table, at {} of its last depth, so its SCF is extrapolated and may be low"
    yield from if_any_reach_one("scf_table", "warning", np.nextafter(past_table, 0), words)
    with_bending = np.nan_to_num(assessment.links.damage_with_bending) * floater.site.limits.fatigue_safety_factor
    words = "has used {} of its fatigue allowance if the bending estimate is included"
    yield from if_any_reach_one("bending", "warning", with_bending, words)
