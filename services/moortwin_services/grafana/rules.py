"""Grafana's alert rules, from the table of alert kinds."""

import hashlib
import json
import math
from typing import Any, Literal

from grafana_foundation_sdk.builders import alerting
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.cog.runtime import UnknownDataquery
from grafana_foundation_sdk.models import alerting as model

from moortwin.alerts.definitions import AlertKind
from moortwin.alerts.kinds import ENGINE_KINDS, WORKER_KINDS
from moortwin.results.alerts import LEVELS, Level
from moortwin.site.model import Site
from moortwin_services.grafana.panels import Query

FOLDER = GROUP = "moortwin"
EVERY_S = 60

_RANGE_S = 300
"""Holds some finished minutes, even if the worker is a little behind."""
_LATENCY_S = 30
_Reducer = Literal["last", "max", "mean", "sum"]
_REJECTED = '(1 - sum("used") / sum("records"))'
_IN_GAPS = 'sum("missed_s") / (sum("missed_s") + sum("covered_s"))'
_STORED: dict[str, tuple[str, str, _Reducer]] = {
    "wear_share": ("line", 'last("wear_share")', "last"),
    "below_fairlead_share": ("line", 'last("below_fairlead_share")', "last"),
    "fatigue_share": ("line", 'last("fatigue_share")', "last"),
    "part_share": ("line", 'last("part_share")', "last"),
    "life_years": ("line", 'last("life_years")', "last"),
    "remaining_years": ("line", 'last("remaining_years")', "last"),
    "damage_ratio": ("line", 'last("damage_ratio")', "last"),
    "breaking_load_share": ("tension", 'max("breaking_load_share")', "max"),
    "offset_m": ("motion", 'max("offset_max_m")', "max"),
    # The greater of the two, for which InfluxQL has no function.
    "lost_share": ("quality", f"({_REJECTED} + {_IN_GAPS} + abs({_REJECTED} - {_IN_GAPS})) / 2", "mean"),
}
"""The columns of the alert kinds that InfluxDB holds: the measurement, what to select, and how to reduce it."""
_BY_LEVEL = {"line_failure": "A line may have parted", "tension_mismatch": "A load cell disagrees with the model"}
"""The kinds whose warnings need an operator too, though no stored column gives them, and their rules' titles."""
_LEVELS_OF = 'SELECT last("level") FROM "alert" WHERE "kind" {} GROUP BY "floater", "line"'
"""The engine writes only the changes of a level, so this query has no start."""


def build_rules(site: Site, datasource_uid: str) -> list[dict[str, Any]]:
    """The rules as Grafana's API takes them.

    A limit on a stored column has a rule of its own. Every other critical level follows the engine's verdict.
    """
    rules = []
    others = []
    for kind in ENGINE_KINDS.values():
        for level, limit in kind.limits.items():
            if limit.column in _STORED:
                rules.append(_on_stored_column(site, datasource_uid, kind, level))
            elif title := _BY_LEVEL.get(kind.name):
                rule = _rule(f"{title} ({level})", kind.name, level)
                rule.annotations({"summary": f"{title}: {{{{ $labels.floater }}}}/{{{{ $labels.line }}}}."})
                steps = _at_level(datasource_uid, _LEVELS_OF.format(f"= '{kind.name}'"), level)
                rules.append(_finished(rule.no_data_state("OK"), f"{kind.name}-{level}", steps))
            elif level == "critical":
                others.append(kind)

    rule = _rule("Another alert is critical", "{{ $labels.kind }}", "critical").no_data_state("OK")
    titles = "".join(f'{{{{ if eq $labels.kind "{kind.name}" }}}}{kind.title}{{{{ end }}}}' for kind in others)
    rule.annotations({"summary": titles + ": {{ $labels.floater }}{{ with $labels.line }}/{{ . }}{{ end }}."})
    influxql = _LEVELS_OF.format(f"=~ /^({'|'.join(kind.name for kind in others)})$/") + ', "kind"'
    rules.append(_finished(rule, "other-critical", _at_level(datasource_uid, influxql, "critical")))

    # Among many series one that falls silent raises no NoData, so each floater has a rule to itself.
    silent = WORKER_KINDS["silent"]
    silent_s = math.ceil(silent.limits["warning"].at(site)) + _LATENCY_S
    for floater in site.floaters:
        quoted = floater.id.replace("'", r"\'")
        influxql = f'SELECT sum("used") FROM "quality" WHERE "floater" = \'{quoted}\' AND $timeFilter'
        rule = _rule(silent.title.format(floater=floater.id), silent.name, "warning", floater=floater.id)
        rule.no_data_state("Alerting")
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


def _on_stored_column(site: Site, datasource_uid: str, kind: AlertKind, level: Level) -> dict[str, Any]:
    limit = kind.limits[level]
    measurement, selected, reducer = _STORED[limit.column]
    tags = '"floater", "line"' if kind.is_of_line else '"floater"'
    influxql = f'SELECT {selected} FROM "{measurement}" WHERE $timeFilter GROUP BY time(1m), {tags} fill(none)'
    subject = "line {{ $labels.floater }}/{{ $labels.line }}" if kind.is_of_line else "floater {{ $labels.floater }}"
    title = limit.title or kind.title
    threshold = limit.at(site)
    stays = 1 - site.alerts.hysteresis
    is_floor = limit.test.startswith("<")
    condition = ("lt", threshold, threshold / stays) if is_floor else ("gt", threshold, threshold * stays)
    rule = _rule(f"{title} is {'under' if is_floor else 'over'} {threshold:g} ({level})", kind.name, level)
    rule.annotations({"summary": f'{title} is {{{{ printf "%.3g" $values.B.Value }}}} for {subject}.'})
    return _finished(rule, f"{kind.name}-{level}", _steps(datasource_uid, influxql, _RANGE_S, reducer, *condition))


def _at_level(datasource_uid: str, influxql: str, level: Level) -> list[model.Query]:
    under = LEVELS.index(level) - 0.5
    return _steps(datasource_uid, influxql, _RANGE_S, "last", "gt", under, under)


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
