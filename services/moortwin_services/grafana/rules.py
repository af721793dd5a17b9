"""Grafana's alert rules, from the thresholds that the engine uses."""

import hashlib
import json
import math
from typing import Any, Literal

from grafana_foundation_sdk.builders import alerting
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.cog.runtime import UnknownDataquery
from grafana_foundation_sdk.models import alerting as model

from moortwin.alerts.kinds import alert_rules
from moortwin.results.alerts import LEVELS
from moortwin.site.model import Site
from moortwin_services.grafana.panels import Query

FOLDER = GROUP = "moortwin"
EVERY_S = 60

_RANGE_S = 300
"""Holds some finished minutes, even if the worker is a little behind."""
_LATENCY_S = 30
_Reducer = Literal["last", "max", "mean", "sum"]
_WATCHED: dict[str, tuple[str, str, str, _Reducer]] = {
    "wear": ("Wear allowance used", "line", 'last("wear_share")', "last"),
    "wear_below_fairlead": ("Wear allowance used below the fairlead", "line", 'last("below_fairlead_share")', "last"),
    "damage": ("Fatigue allowance used", "line", 'last("fatigue_share")', "last"),
    "life": ("Life in years", "line", 'last("life_years")', "last"),
    "dynamics": ("Fatigue with line dynamics over the counted", "line", 'last("damage_ratio")', "last"),
    "tension": ("Tension over breaking load", "tension", 'max("breaking_load_share")', "max"),
    "offset": ("Offset in m", "motion", 'max("offset_max_m")', "max"),
    "poor_data": ("Share of records rejected", "quality", '1 - sum("used") / sum("records")', "mean"),
}


def build_rules(site: Site, datasource_uid: str) -> list[dict[str, Any]]:
    """The rules as Grafana's API takes them."""
    thresholds, rules = alert_rules(site), []
    for kind, (words, measurement, selected, reducer) in _WATCHED.items():
        for level in ("warning", "critical"):
            if (kind, level) == ("life", "critical"):
                words, selected = "Remaining life in years", 'last("remaining_years")'
            is_of_line, threshold = thresholds[kind].is_of_line, getattr(thresholds[kind], level)
            if threshold == math.inf:
                continue
            tags = '"floater", "line"' if is_of_line else '"floater"'
            influxql = f'SELECT {selected} FROM "{measurement}" WHERE $timeFilter GROUP BY time(1m), {tags} fill(none)'
            subject = "line {{ $labels.floater }}/{{ $labels.line }}" if is_of_line else "floater {{ $labels.floater }}"
            stays = 1 - site.alerts.hysteresis
            condition = ("lt", threshold, threshold / stays) if kind == "life" else ("gt", threshold, threshold * stays)
            rule = _rule(f"{words} is {'under' if kind == 'life' else 'over'} {threshold:g} ({level})", kind, level)
            rule.annotations({"summary": f'{words} is {{{{ printf "%.3g" $values.B.Value }}}} for {subject}.'})
            rules.append(
                _finished(rule, f"{kind}-{level}", _steps(datasource_uid, influxql, _RANGE_S, reducer, *condition))
            )

    # This one is judged by the engine, which writes only its changes. So the query has no start.
    influxql = 'SELECT last("level") FROM "alert" WHERE "kind" = \'line_failure\' GROUP BY "floater", "line"'
    for level in ("warning", "critical"):
        rule = _rule(f"A line may have parted ({level})", "line_failure", level)
        rule.annotations({"summary": "Line {{ $labels.floater }}/{{ $labels.line }} may have parted. Check it."})
        under = LEVELS.index(level) - 0.5
        steps = _steps(datasource_uid, influxql, _RANGE_S, "last", "gt", under, under)
        rules.append(_finished(rule.no_data_state("OK"), f"line_failure-{level}", steps))

    # Among many series one that falls silent raises no NoData, so each floater has a rule to itself.
    silent_s = math.ceil(site.service.silent_after_s) + _LATENCY_S
    for floater in site.floaters:
        quoted = floater.id.replace("'", r"\'")
        influxql = f'SELECT sum("used") FROM "quality" WHERE "floater" = \'{quoted}\' AND $timeFilter'
        rule = _rule(f"Floater {floater.id} is silent", "silent", "warning", floater=floater.id).no_data_state(
            "Alerting"
        )
        rule.annotations({"summary": f"No usable record has reached InfluxDB for {silent_s} s."})
        name = f"silent-{hashlib.sha256(floater.id.encode()).hexdigest()[:16]}"
        rules.append(_finished(rule, name, _steps(datasource_uid, influxql, silent_s, "sum", "lt", 1, 1)))

    rule = _rule("No worker is reporting", "no_worker", "critical").no_data_state("Alerting")
    rule.annotations({"summary": "No mooring is being watched. Check the workers, Kafka and InfluxDB."})
    influxql = 'SELECT count("lag") FROM "service" WHERE $timeFilter'
    return [*rules, _finished(rule, "no-worker", _steps(datasource_uid, influxql, 2 * EVERY_S, "sum", "lt", 1, 1))]


def as_provisioning(rules: list[dict[str, Any]]) -> dict[str, Any]:
    """The rules in the form of a provisioning file, in whose titles and labels a single $ names a variable."""
    of_group = ("folderUID", "ruleGroup", "orgID")
    in_file = [
        {key: value for key, value in rule.items() if key not in of_group}
        | {
            "title": rule["title"].replace("$", "$$"),
            "labels": {name: value.replace("$", "$$") for name, value in rule["labels"].items()},
        }
        for rule in rules
    ]
    group = {"orgId": 1, "name": GROUP, "folder": FOLDER, "interval": f"{EVERY_S}s", "rules": in_file}
    return {"apiVersion": 1, "groups": [group]}


def _rule(title: str, kind: str, level: str, **labels: str) -> alerting.Rule:
    rule = alerting.Rule(title).folder_uid(FOLDER).rule_group(GROUP).org_id(1).condition("C").for_val("0s")
    return rule.no_data_state("KeepLast").exec_err_state("Error").labels({"kind": kind, "severity": level} | labels)


def _steps(
    datasource_uid: str, influxql: str, range_s: int, reducer: _Reducer, test: str, threshold: float, clears_at: float
) -> list[model.Query]:
    """Query, reduce to one value for each series, and compare."""
    comparison = {"evaluator": {"type": test, "params": [threshold]}}
    if clears_at != threshold:
        comparison["unloadEvaluator"] = {"type": "gt" if test == "lt" else "lt", "params": [round(clears_at, 9)]}
    expressions: dict[str, dict[str, object]] = {
        "B": {"type": "reduce", "expression": "A", "reducer": reducer, "settings": {"mode": "dropNN"}},
        "C": {"type": "threshold", "expression": "B", "conditions": [comparison]},
    }
    query = alerting.Query("A").datasource_uid(datasource_uid).model(Query(influxql))
    return [
        query.relative_time_range(model.RelativeTimeRange(range_s, 0)).build(),
        *(
            model.Query("__expr__", UnknownDataquery({"refId": name} | step), ref_id=name)
            for name, step in expressions.items()
        ),
    ]


def _finished(rule: alerting.Rule, name: str, steps: list[model.Query]) -> dict[str, Any]:
    built = rule.uid(f"moortwin-{name}").build()
    built.data = steps
    content: dict[str, Any] = json.loads(JSONEncoder().encode(built))
    return content
