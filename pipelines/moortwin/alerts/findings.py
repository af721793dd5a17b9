"""What a floater's results call for attention to, as they stand."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.alerts.kinds import LEAST_RATE_HZ, REGIME_CONSEQUENCES, Rule, alert_rules
from moortwin.motion.records import DEGREES_OF_FREEDOM
from moortwin.motion.time.times import describe_time, is_date
from moortwin.results.alerts import Alert, Level
from moortwin.results.assessment import LineAssessment
from moortwin.results.floater import FloaterResults
from moortwin.results.line import LineResults
from moortwin.site.section import nanoseconds
from moortwin.statistics.dynamics_check import Dynamics

_LEAST_COVERAGE = 0.95
_MOST_REJECTED = 0.01
_SHORTEST_FOR_DYNAMICS_S = 30.0
_MOST_GLITCHES = 0.001
"""Up to this share, records out of reach are taken for a sensor's glitches."""
_MOST_SHAKING = 4.5e-4
"""Noise times the cut-off squared, over the significant motion, Hz2. In 16 synthetic cases of the example floater,
noise added 15% or more to some line's damage in those above this, and 10% at most in the others."""
_PAST_TABLE = Rule(
    1.0,
    math.inf,
    "Link {link} of line {line} is past the end of the SCF table, at {value:,.0%} of its last depth, so its SCF is "
    "extrapolated and may be low.",
)
_WITH_BENDING = Rule(
    1.0,
    math.inf,
    "Link {link} of line {line} has used {value:,.0%} of its fatigue allowance if the bending estimate is included.",
)


def find_alerts(floater: FloaterResults, assessments: dict[str, LineAssessment]) -> list[Alert]:
    """All findings for a floater."""
    rules = alert_rules(floater.site)
    alerts = [*_data_alerts(floater, rules), *_by_rule(rules, "offset", floater.offset_max_m, floater.floater.id)]
    for line in floater.lines:
        alerts += _line_alerts(floater, rules, line)
    alerts += _noise_alerts(floater, any(alert.kind == "dynamics" for alert in alerts))
    for assessment in assessments.values():
        alerts += [*_link_alerts(floater, rules, assessment), *_life_alerts(rules["life"], assessment)]
    return alerts


def _by_rule(rules: dict[str, Rule], kind: str, value: float, floater: str, line: str | None = None) -> Iterator[Alert]:
    if (level := rules[kind].level(value)) != "clear":
        yield Alert(kind, level, rules[kind].message(value, floater, line), floater, line)


def _data_alerts(floater: FloaterResults, rules: dict[str, Rule]) -> Iterator[Alert]:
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
    moments = [floater.floater.installed, *(event.date for event in floater.site.maintenance)]
    if any(is_date(nanoseconds(moment)) != is_date(account.first_time or 0) for moment in moments if moment):
        message = (
            f"The records of floater {name} start at {describe_time(account.first_time or 0)}, and its `installed` or "
            "its maintenance is on another calendar. Its age and its work are then wrong. Give all as dates, or all "
            "as seconds."
        )
        yield Alert("calendar", "warning", message, name)
    if account.steps:
        message = (
            f"The pose of floater {name} jumped {account.steps:,} time{'s' * (account.steps > 1)} and stayed there, as "
            "when a fix changes. The jumps add no sliding, but on one side of each the position may be wrong."
        )
        yield Alert("steps", "warning", message, name)
    if account.poorer_fix > _MOST_GLITCHES * account.used:
        message = (
            f"{account.poorer_fix / account.used:.1%} of the records used for floater {name} had a poorer fix than its "
            "best. Their error can count as large cycles. To leave them out, set signal.fixes, as [4] for RTK fixed."
        )
        yield Alert("poorer_fix", "warning", message, name)
    if len(account.unmoved) == len(DEGREES_OF_FREEDOM):
        yield Alert("no_motion", "warning", f"No value of floater {name} ever changed. Its sensor may be frozen.", name)
    if account.rate_hz < LEAST_RATE_HZ:
        yield Alert("sparse_records", "warning", rules["sparse_records"].message(account.rate_hz, name), name)
    if account.read - account.used > _MOST_REJECTED * account.read:
        message = f"{1 - account.used / account.read:.1%} of floater {name}'s records were rejected: {reasons}."
        yield Alert("rejected_records", "warning", message, name)


def _noise_alerts(floater: FloaterResults, is_estimate_shown: bool) -> Iterator[Alert]:
    """A line's inertia feels the noise's acceleration, which grows with the square of the cut-off."""
    name, is_dynamic = floater.floater.id, floater.site.model.lines != "quasi-static"
    shaking = floater.noise_m * floater.site.signal.cutoff_hz**2
    if (is_dynamic or is_estimate_shown) and shaking > _MOST_SHAKING * floater.climate.cubic_mean_m:
        message = (
            f"Sensor noise may be much of the {'damage' if is_dynamic else 'estimate of line dynamics'} of floater "
            f"{name}: after the filter it still moves a fairlead by {1e3 * floater.noise_m:.2g} mm rms. Lower "
            f"signal.cutoff_hz from {floater.site.signal.cutoff_hz:g} towards the fastest real motion, and compare."
        )
        yield Alert("noise", "warning", message, name)


def _line_alerts(floater: FloaterResults, rules: dict[str, Rule], line: LineResults) -> Iterator[Alert]:
    where = floater.floater.id, line.line.id
    name, total = f"Line {'/'.join(where)}", sum(line.regimes.values())
    yield from _by_rule(rules, "tension", line.utilisation, *where)
    yield from _failure_alerts(floater, line)
    for done in line.maintenance:
        if done.after_sample is not None and done.after_sample >= done.event.time:
            message = (
                f"{name}: the maintenance of {describe_time(done.event.time)} ({done.event.words}) was entered late, "
                f"and counts only from {describe_time(done.after_sample)}. To put that right, replay from the start."
            )
            yield Alert("late_maintenance", "warning", message, *where)
            break
    if line.dynamics and line.seconds >= _SHORTEST_FOR_DYNAMICS_S:
        yield from _dynamics_alerts(floater, rules, line, line.dynamics)
    for regime, consequence in REGIME_CONSEQUENCES.items():
        if count := line.regimes[regime]:
            kind = regime.name.lower()
            yield Alert(
                kind, rules[kind].level(count), f"{name}: in {count:,} of {total:,} samples {consequence}.", *where
            )


def _failure_alerts(floater: FloaterResults, line: LineResults) -> Iterator[Alert]:
    """The gravest suspicion since the line was last replaced: a floater that drifts back does not prove it whole."""
    since = max((done.event.time for done in line.maintenance if done.event.action == "replace"), default=-math.inf)
    events = [event for event in floater.alert_events if (event.kind, event.line) == ("line_failure", line.line.id)]
    if raised := [event for event in events if event.level != "clear" and event.time > since]:
        event = min(raised, key=lambda event: event.level)
        yield Alert(
            event.kind, event.level, f"At {describe_time(event.time)}: {event.message}", event.floater, event.line
        )


def _dynamics_alerts(
    floater: FloaterResults, rules: dict[str, Rule], line: LineResults, check: Dynamics
) -> Iterator[Alert]:
    where, share = (
        (floater.floater.id, line.line.id),
        (line.estimated_damage or 0) * floater.site.limits.fatigue_safety_factor,
    )
    for alert in _by_rule(rules, "dynamics", check.damage_ratio, *where):
        if share >= rules["damage"].critical:
            alert = replace(
                alert,
                level="critical",
                message=f"{alert.message} It may have used {share:,.0%} of its fatigue allowance.",
            )
        yield alert
    if check.samples_nearly_slack:
        message = (
            f"Line {'/'.join(where)}: in {check.samples_nearly_slack:,} samples drag and inertia would leave it nearly "
            "slack. Snap loads may follow, which only a dynamic line shows."
        )
        yield Alert("snap_risk", "warning", message, *where)


def _link_alerts(floater: FloaterResults, rules: dict[str, Rule], assessment: LineAssessment) -> Iterator[Alert]:
    past_table = assessment.links.scf_table_depth_mm / floater.site.fatigue.scf_table[-1][0]
    with_bending = np.nan_to_num(assessment.links.damage_with_bending) * floater.site.limits.fatigue_safety_factor
    checks: dict[str, tuple[Rule, Floats]] = {
        "wear": (rules["wear"], assessment.wear_share),
        "wear_below_fairlead": (rules["wear_below_fairlead"], np.nan_to_num(assessment.wear_share_below_fairlead)),
        "damage": (rules["damage"], assessment.fatigue_share),
        "scf_table": (_PAST_TABLE, np.nextafter(past_table, 0)),
        "bending": (_WITH_BENDING, with_bending),
    }
    for kind, (rule, shares) in checks.items():
        worst = int(shares.argmax())
        if (level := rule.level(shares[worst])) != "clear":
            count = np.count_nonzero(shares >= (rule.critical if level == "critical" else rule.warning))
            others = f" It is the worst of {count} such links." if count > 1 else ""
            where = assessment.floater_id, assessment.line.line.id, int(assessment.links.link[worst])
            yield Alert(kind, level, rule.message(shares[worst], *where) + others, *where)


def _life_alerts(rule: Rule, assessment: LineAssessment) -> Iterator[Alert]:
    line = assessment.line
    if line.maintenance and line.usage and not line.usage.is_long_enough:
        message = (
            f"Line {assessment.floater_id}/{line.line.id} has too little motion since its maintenance to project a "
            "life from. That takes half an hour."
        )
        yield Alert("life_unknown", "warning", message, assessment.floater_id, line.line.id)
    if outlook := assessment.outlook:
        lives = np.fmin(outlook.years_to_wear_allowance, outlook.years_to_fatigue_allowance)
        worst = int(np.where(np.isnan(lives), np.inf, lives).argmin())
        remaining = np.maximum(lives[worst] - line.age_years, 0)
        if remaining <= rule.critical or lives[worst] <= rule.warning:
            level: Level = "critical" if remaining <= rule.critical else "warning"
            where = assessment.floater_id, assessment.line.line.id, int(assessment.links.link[worst])
            yield Alert("life", level, rule.message(remaining, *where), *where)
