"""The alerts of a whole campaign, as a report lists them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

import numpy as np

from moortwin._util.words import listed
from moortwin.alerts import readings
from moortwin.alerts.definitions import AlertKind, Finding
from moortwin.alerts.hysteresis import no_link
from moortwin.alerts.kinds import ENGINE_KINDS
from moortwin.alerts.readings import Noise, Readings
from moortwin.results.alerts import CLEAR, LEVELS, Alert
from moortwin.results.assessment import FloaterAssessment
from moortwin.results.floater import FloaterResults
from moortwin.statistics.windows import HULL, LINE, Closed


def list_findings(assessment: FloaterAssessment) -> list[Alert]:
    """Every kind that stands at the end of a floater's campaign, judged as if that were one window."""
    return [alert for alert, _ in weighed_findings(assessment)]


def weighed_findings(assessment: FloaterAssessment) -> list[tuple[Alert, float]]:
    """Each with how far it has gone, as a share of its threshold."""
    of_campaign = _campaign_readings(assessment)
    found = []
    for is_of_line, group in groupby(ENGINE_KINDS.values(), lambda kind: kind.is_of_line):
        kinds = [kind for kind in group if kind.value_column in of_campaign.columns]
        for number in range(len(assessment.results.lines) if is_of_line else 1):
            found += [one for kind in kinds if (one := _judge(kind, of_campaign, assessment, number))]
    return found


def combined(findings: Iterable[tuple[Alert, float]]) -> list[Alert]:
    """One alert for each kind and level, the critical first: the worst, with the others' names added to its words."""
    alike = defaultdict(list)
    for alert, weight in findings:
        alike[alert.level, alert.kind].append((alert, weight))
    alerts = []
    for group in alike.values():
        worst = max(group, key=lambda pair: pair[1])[0]
        others = [f"{one.floater}/{one.line}" if one.line else one.floater for one, _ in group if one is not worst]
        also = f" This alert also stands for {listed('line' if worst.line else 'floater', others)}." if others else ""
        alerts.append(replace(worst, message=worst.message + also))
    return sorted(alerts, key=lambda alert: alert.level)


def _campaign_readings(assessment: FloaterAssessment) -> Readings:
    floater = assessment.results
    site = floater.site
    noise = Noise(np.array([floater.noise_m]), np.array([floater.climate.cubic_mean_m]))
    of_condition = readings.of_condition(site, assessment.condition[None], noise)
    start = np.array([floater.record_counts.first_time or 0])
    is_assessed = np.array([any(line.seconds for line in floater.lines)])
    suspicions = [floater.gravest_suspicion(number) for number in range(len(floater.lines))]
    levels = np.array([[LEVELS.index(event.level) if event else CLEAR for event in suspicions]])
    offsets = np.array([[event.value if event else np.nan for event in suspicions]])
    parts = (
        of_condition,
        readings.of_samples(site, floater.floater, _as_one_window(floater)),
        readings.of_records(site, floater.floater, start, floater.record_totals, floater.record_totals, is_assessed),
        readings.of_suspicions(levels, offsets),
    )
    return Readings({name: column for part in parts for name, column in part.columns.items()}, of_condition.links)


def _as_one_window(floater: FloaterResults) -> Closed:
    window = Closed(np.zeros(1, HULL), np.zeros((1, len(floater.lines)), LINE))
    window.hull["offset_max"] = floater.offset_max_m
    for row, line in zip(window.lines[0], floater.lines, strict=True):
        row["utilisation"] = line.utilisation
        row["regimes"] = sum(1 << regime for regime, count in line.regimes.items() if count)
    return window


def _judge(
    kind: AlertKind, of_campaign: Readings, assessment: FloaterAssessment, number: int
) -> tuple[Alert, float] | None:
    site = assessment.results.site
    floater = assessment.results.floater
    values = {limit.column: of_campaign.columns[limit.column][0, number] for limit in kind.limits.values()}
    level = kind.level_of(site, values)
    if level == "clear":
        return None
    line = floater.lines[number].id if kind.is_of_line else None
    link = of_campaign.links.get(kind.link, no_link)(0, number)
    detail = kind.detail(Finding(assessment, number, level, kind.limits[level])) if kind.detail else ""
    value = float(of_campaign.columns[kind.value_column][0, number])
    message = kind.message(site, value, floater.id, line, link, detail=detail)
    limit = kind.limits[level]
    weight = float(limit.share(site, np.array(values[limit.column], np.float64)))
    return Alert(kind.name, level, message, floater.id, line, link or None), weight
