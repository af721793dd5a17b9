"""The four dashboards, with the site's own thresholds."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from grafana_foundation_sdk.builders import dashboard
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models import dashboard as model

from moortwin.alerts.kinds import ENGINE_KINDS
from moortwin.links.life.ageing import LONGEST_LIFE_YEARS
from moortwin.report.basis import MODEL_WARNINGS
from moortwin.results.alerts import Level
from moortwin.results.verdict import FAIL, INCONCLUSIVE, PASS
from moortwin.site.model import Site
from moortwin_services.broker.messages import DEAD_LETTER_REASONS
from moortwin_services.grafana.panels import (
    ARC,
    DATASOURCE,
    Panel,
    Query,
    Scale,
    Words,
    against_time,
    along_line,
    headline,
    number,
    rows,
    track,
    words,
)
from moortwin_services.sinks.influx.schema import REJECTIONS, UNKNOWN_LIFE

_FLOATER = '"floater" =~ /^${floater:regex}$/'
_LINE = _FLOATER + ' AND "line" =~ /^${line:regex}$/'
_SNAPSHOT = _LINE + " AND time >= ${snapshot}s AND time < ${snapshot}s + 1s"
_BY_TIME = "$timeFilter GROUP BY time($__interval)"
_KEPT = "var-datasource=${datasource}&${__url_time_range}&var-floater=${__data.fields.floater:percentencode}"
_OPENS = {
    "Open the floater": f"/d/moortwin-floater?{_KEPT}",
    "Open the line": f"/d/moortwin-line?{_KEPT}&var-line=${{__data.fields.line:percentencode}}",
}
_METRES, _NEWTONS = Scale("suffix: m"), Scale("forceN")
_COUNT, _LEVEL = Scale("short"), Scale("none", 1, 2)
_ALERT_WORDS = '"level_name" AS "State", "message" AS "Message"'
_LIFE = (
    "From installation until the first allowance of any link, wire, rope or connector is used up, with line dynamics "
    "and inspections in it."
)
_OWN_LIFE = "Of one line alone. The floater's life is the shortest of its lines'."
_PARTS = "By the worst wire, rope or connector. Empty for a line that has none."
_LOAD_CELL = "The model over the load cell, so 1 is agreement. Empty for a line that has none."
_CURRENT_MINUTES = 5
"""A point is stamped a minute or two before it is written. One that is older than this is of a silent floater."""
_NOT_CURRENT = 0.5
"""Added to such a point's `status_level`, so that an old pass ranks between a pass and an inconclusive."""
_VERDICTS = {
    PASS: Words("Pass"),
    PASS + _NOT_CURRENT: Words("No current verdict", "orange"),
    INCONCLUSIVE: Words("Inconclusive", "orange"),
    INCONCLUSIVE + _NOT_CURRENT: Words("Inconclusive, and not current", "orange"),
    FAIL: Words("Fail", "red"),
    FAIL + _NOT_CURRENT: Words("Fail, and not current", "red"),
}
_FATIGUE = "Fatigue (% of allowance)"
_MISSED = "Damage at the top of a line by a simplified dynamic count, over the quasi-static. Empty for other models."
_FAIRLEAD = "Wear at the fairlead is a high estimate."
_Columns = Mapping[str, tuple[str, Scale | None]]
"""By heading, what a table selects, and how it is coloured."""


class _Scales(NamedTuple):
    wear: Scale
    fatigue: Scale
    parts: Scale
    life: Scale
    remaining: Scale
    tension: Scale
    offset: Scale
    lost: Scale
    missed: Scale
    bias: Scale
    caution: str
    """What the site's line model cannot show."""


def build_dashboards(site: Site, datasource_uid: str) -> dict[str, dict[str, Any]]:
    """Each dashboard's JSON, by its short name."""
    scales = _scales(site)
    floater = _variable("floater", 'SHOW TAG VALUES FROM "quality" WITH KEY = "floater"')
    line = _variable("line", f'SHOW TAG VALUES FROM "line" WITH KEY = "line" WHERE {_FLOATER}')
    snapshot = _variable(
        "snapshot", f'SELECT last("snapshot") FROM "link", "part" WHERE {_LINE} AND time <= ${{__to}}ms'
    )
    snapshot.hide(model.VariableHide.HIDE_VARIABLE)
    some = _variable("floater", 'SHOW TAG VALUES FROM "quality" WITH KEY = "floater"').multi(True).include_all(True)
    some.current(model.VariableOption(text="All", value="$__all"))
    of_line = _FLOATER + ' AND ("line" =~ /^${line:regex}$/ OR "line" = \'\')'
    pages = {
        "farm": ("Farm", "6h", [some], _FLOATER, _farm(scales)),
        "floater": ("Floater", "1h", [floater], _FLOATER, _floater(scales, site.watch_circle_m)),
        "line": ("Line", "24h", [floater, line, snapshot], of_line, _line(scales)),
        "health": ("Data quality and service health", "6h", [some], _FLOATER, _health(scales, site)),
    }
    return {name: _assembled(name, datasource_uid, *page) for name, page in pages.items()}


def _scales(site: Site) -> _Scales:
    def threshold(kind: str, level: Level) -> float:
        return ENGINE_KINDS[kind].limits[level].at(site)

    def of(kind: str, unit: str = "percentunit") -> Scale:
        return Scale(unit, threshold(kind, "warning"), threshold(kind, "critical"))

    years = Scale("suffix: years", decimals=1, low_is_bad=True)
    life = years._replace(warning=threshold("life", "warning"))
    remaining = years._replace(critical=threshold("life", "critical"))
    missed = Scale("suffix: times", threshold("dynamics", "warning"), decimals=1)
    return _Scales(
        of("wear"),
        of("damage"),
        of("part_damage"),
        life,
        remaining,
        of("tension"),
        of("offset", "suffix: m"),
        of("poor_data"),
        missed,
        Scale("percentunit", site.alerts.tension_mismatch),
        MODEL_WARNINGS[site.model.lines],
    )


def _assessment(scales: _Scales, table_height: int) -> list[Panel]:
    """The verdict, the life and the reasons. The queries have no start, so that a silent floater stays in them."""

    def latest(selected: str) -> str:
        return f'SELECT {selected} FROM "assessment" WHERE {_FLOATER} AND time <= ${{__to}}ms GROUP BY "floater"'

    # InfluxQL has no sign function. Both times are whole ms, so the half keeps this from 0.
    overdue = f'(${{__to}} - 1000 * last("time_s") - {60_000 * _CURRENT_MINUTES + 0.5})'
    levels = latest(f'last("status_level") + {_NOT_CURRENT / 2} * (1 + {overdue} / abs({overdue})) AS "level"')
    lives = latest('last("life_years") AS "life"')
    columns = {
        "Verdict": ('last("status")', None),
        "Minutes ago": ('floor((${__to} / 1000 - last("time_s")) / 60)', Scale("none", _CURRENT_MINUTES)),
        "Life (years, up to 1,000)": ('last("life_years")', scales.life),
        "Life left (years)": ('last("remaining_years")', scales.remaining),
        "Reasons": ('last("reasons")', None),
        "Cause": ('last("cause")', None),
        "Line": ('last("line")', None),
        "Link": ('last("link")', None),
        "Level": ('last("status_level")', _LEVEL),
    }
    return [
        headline(
            "Verdict",
            f'SELECT max("level") FROM ({levels})',
            Scale("none"),
            _VERDICTS,
            f"The worst of the floaters that have sent motion. A verdict is current for {_CURRENT_MINUTES} minutes.",
            "No verdict",
        ),
        headline(
            "Life",
            f'SELECT min("life") FROM ({lives}) WHERE "life" >= 0',
            scales.life,
            {LONGEST_LIFE_YEARS: Words("Over 1,000 years")},
            f"{_LIFE} The shortest that is known.",
            "Not known",
        ),
        rows(
            "Verdict and reasons",
            latest(_selected(columns)),
            _coloured(columns),
            worst="Level",
            opens={"Open the floater": _OPENS["Open the floater"]},
            about="A reason says why a result may not be one to act on. `moortwin report` explains each, with its size "
            "and what would remove it.",
            height=table_height,
            named={UNKNOWN_LIFE: Words("not known")},
        ),
    ]


def _farm(scales: _Scales) -> list[Panel]:
    def worst(field: str) -> str:
        latest = _latest_point(f'"{field}" AS "latest"', _FLOATER)
        return f'SELECT max("latest") FROM ({latest}) WHERE $timeFilter'

    def worst_link(field: str) -> str:
        latest = _of("line", f'last("{field}") AS "latest"', _FLOATER) + ' GROUP BY "floater", "line"'
        return f'SELECT max("latest") FROM ({latest}) WHERE $timeFilter'

    return [
        *_assessment(scales, table_height=9),
        words(scales.caution),
        number("Wear allowance used", worst_link("wear_share"), scales.wear, f"By the worst link. {_FAIRLEAD}"),
        number("Fatigue allowance used", worst_link("fatigue_share"), scales.fatigue, "By the worst link."),
        number("Wire, rope and connectors: allowance used", worst("part_share"), scales.parts, _PARTS),
        number(
            "Highest tension", _of("line", 'max("breaking_load_share")', _FLOATER), scales.tension, "Of breaking load."
        ),
        number("Greatest offset", _of("motion", 'max("offset_max_m")', _FLOATER), scales.offset),
        _synthetic(),
        _lines_table(scales),
        _line_details_table(scales),
        _alerts_table(),
        against_time(
            "Highest tension, of breaking load",
            _over_time("line", 'max("breaking_load_share")', _FLOATER, "floater"),
            scales.tension,
            names="$tag_floater",
            every="1m",
        ),
        against_time(
            "Offset",
            _over_time("motion", 'max("offset_max_m")', _FLOATER, "floater"),
            scales.offset,
            names="$tag_floater",
        ),
    ]


def _floater(scales: _Scales, radius_m: float) -> list[Panel]:
    def motion(unit: str, *names: str) -> str:
        return _over_time(
            "motion", ", ".join(f'first("{name.lower()}_{unit}") AS "{name}"' for name in names), _FLOATER
        )

    def by_line(title: str, selected: str, scale: Scale, about: str = "") -> Panel:
        return against_time(
            title, _over_time("tension", selected, _FLOATER, "line"), scale, names="Line $tag_line", about=about
        )

    position = (
        f'SELECT first("x_m") AS "x", first("y_m") AS "y" FROM "motion" WHERE {_FLOATER} AND {_BY_TIME} fill(none)'
    )
    return [
        *_assessment(scales, table_height=4),
        track("Position", position, radius_m, "Of the origin, in the floater's frame. The axes span the watch circle."),
        against_time(
            "Offset", _over_time("motion", 'max("offset_max_m") AS "Offset"', _FLOATER), scales.offset, span=16
        ),
        against_time("Displacement of the sensor", motion("m", "Surge", "Sway", "Heave"), _METRES),
        against_time("Rotation", motion("deg", "Roll", "Pitch", "Yaw"), Scale("degree")),
        by_line("Peak fairlead tension", 'max("tension_max_n")', _NEWTONS),
        by_line(
            "Touchdown point", 'max("touchdown_max_m")', _METRES, "Along the line from the fairlead, at its furthest."
        ),
        _lines_table(scales),
        _line_details_table(scales),
        _alerts_table(),
    ]


def _line(scales: _Scales) -> list[Panel]:
    def profile(field: str, name: str) -> str:
        return f'SELECT "arc_m" AS "{ARC}", "{field}" AS "{name}" FROM "link" WHERE {_SNAPSHOT}'

    def worst(title: str, field: str, name: str) -> Panel:
        selected = f'top("{field}", 10) AS "{name}", "link" AS "Link", "arc_m" AS "{ARC}", "scf" AS "SCF"'
        return rows(title, f'SELECT {selected} FROM "link" WHERE {_SNAPSHOT}', {}, worst=name, has_time=True, span=12)

    def history(title: str, selected: str, scale: Scale, about: str = "") -> Panel:
        return against_time(title, _over_time("line", selected, _LINE), scale, every="1m", about=about)

    wear = 'last("wear_share") AS "Worst link", last("below_fairlead_share") AS "Below the fairlead"'
    alphas = 'max("alpha") AS "alpha", min("alpha_limit") AS "Modified alpha_H"'
    tension = 'min("tension_min_n") AS "Least", mean("tension_mean_n") AS "Mean", max("tension_max_n") AS "Peak"'
    fatigue = 'last("fatigue_share") AS "Worst link", last("part_share") AS "Wire, rope and connectors"'
    load_cell = (
        '1 + last("load_cell_bias") AS "Mean", last("load_cell_deviation_ratio") AS "Standard deviation", '
        'last("load_cell_damage_ratio") AS "Damage, as counted"'
    )
    remaining = _latest_point('"remaining_years" AS "latest", "life_cause"', _LINE)
    parts = (
        f'SELECT "name" AS "Part", "arc_m" AS "{ARC}", "curve" AS "Curve", "damage" AS "Damage", '
        f'100 * "fatigue_share" AS "{_FATIGUE}" FROM "part" WHERE {_SNAPSHOT}'
    )
    return [
        words(scales.caution),
        number(
            "Detail: this line's life left",
            f'SELECT min("latest") FROM ({remaining}) WHERE "life_cause" != \'\' AND $timeFilter',
            scales.remaining,
            _OWN_LIFE,
        ),
        number("Wear allowance used", _of("line", 'last("wear_share")', _LINE), scales.wear, _FAIRLEAD),
        number("Most worn link", _of("line", 'last("wear_link")', _LINE), Scale("none")),
        number("Fatigue allowance used", _of("line", 'last("fatigue_share")', _LINE), scales.fatigue),
        number("Most damaged link", _of("line", 'last("damage_link")', _LINE), Scale("none")),
        _synthetic(),
        along_line(
            "Wear depth (mm) against arc from the fairlead (m)", profile("wear_depth_mm", "Wear (mm)"), _FAIRLEAD
        ),
        along_line(
            "Fatigue damage against arc from the fairlead (m)", profile("damage", "Damage"), "With no safety factor."
        ),
        worst("Most worn links", "wear_depth_mm", "Wear (mm)"),
        worst("Most damaged links", "damage", "Damage"),
        rows("Wire, rope and connectors", parts, {_FATIGUE: scales.parts.in_percent}, worst=_FATIGUE, span=12),
        history("Against the load cell", load_cell, Scale("none"), _LOAD_CELL),
        history("Wear allowance used", wear, scales.wear),
        history("Fatigue allowance used", fatigue, scales.fatigue),
        history("Detail: this line's life left", 'last("remaining_years") AS "Years"', scales.remaining, _OWN_LIFE),
        history("Fairlead tension", tension, _NEWTONS),
        history("Fatigue with line dynamics", 'last("damage_ratio") AS "Over the counted"', scales.missed, _MISSED),
        history(
            "Fairlead acceleration (g)",
            alphas,
            Scale("none"),
            "Above the limit, drag and inertia matter.",
        ),
    ]


def _health(scales: _Scales, site: Site) -> list[Panel]:
    def by_floater(title: str, selected: str, scale: Scale, about: str = "") -> Panel:
        influxql = _over_time("quality", selected, _FLOATER, "floater")
        return against_time(title, influxql, scale, names="$tag_floater", every="10s", about=about)

    def by_partition(title: str, field: str, scale: Scale) -> Panel:
        influxql = _over_time("service", f'max("{field}")', "", "partition")
        return against_time(title, influxql, scale, names="Partition $tag_partition", every="20s", span=8)

    rejected = ", ".join(f'sum("{reason}") AS "{reason}"' for reason in REJECTIONS)
    counts = (
        "floaters",
        "lag",
        "lost_messages",
        "points_waiting",
        "points_refused",
        "dead_letters",
        *DEAD_LETTER_REASONS,
    )
    latest = ", ".join(f'last("{field}") AS "{field}"' for field in ("worker", *counts))
    every_s = site.service.checkpoint_every_s
    return [
        by_floater("Records used each second", 'sum("used") * 1000 / $__interval_ms', Scale("rothz")),
        by_floater("Records rejected", '1 - sum("used") / sum("records")', scales.lost),
        against_time("Rejected, by reason", _over_time("quality", rejected, _FLOATER), _COUNT, every="10s"),
        by_floater(
            "Gaps", 'sum("missed_s")', Scale("s"), "Each is shown where it ended. What happened in it is in no total."
        ),
        by_partition("Lag, in messages", "lag", _COUNT),
        by_partition("Messages each second", "rate", _COUNT),
        by_partition("Checkpoint age", "checkpoint_age_s", Scale("s", 3 * every_s, 10 * every_s)),
        rows(
            "Partitions",
            f'SELECT {latest} FROM "service" WHERE $timeFilter GROUP BY "partition"',
            {field: Scale("short", 1) for field in ("lost_messages", "points_refused", "dead_letters")},
            worst="lag",
        ),
        rows(
            "The workers' alerts",
            f'SELECT "level" AS "Level", {_ALERT_WORDS} FROM "service_alert" '
            "WHERE $timeFilter ORDER BY time DESC LIMIT 200",
            {"Level": _LEVEL},
            worst="Time",
            has_time=True,
        ),
    ]


def _of(measurement: str, selected: str, where: str) -> str:
    return f'SELECT {selected} FROM "{measurement}" WHERE {where} AND $timeFilter'


def _latest_point(fields: str, where: str) -> str:
    """Fields of each line's latest point, empty where it lacks them. `last` of each would reach back to older ones."""
    return _of("line", f'last("is_parted") AS "Parted", {fields}', where) + ' GROUP BY "floater", "line"'


def _selected(columns: _Columns) -> str:
    return ", ".join(f'{value} AS "{name}"' for name, (value, _) in columns.items())


def _coloured(columns: _Columns) -> dict[str, Scale]:
    return {name: scale for name, (_, scale) in columns.items() if scale}


def _over_time(measurement: str, selected: str, where: str, tag: str = "") -> str:
    group = _BY_TIME + f', "{tag}"' * bool(tag)
    return f'SELECT {selected} FROM "{measurement}" WHERE {f"{where} AND " * bool(where)}{group} fill(null)'


def _synthetic() -> Panel:
    about = "Records marked as synthetic. Unless this is 0, these figures are not those of a real mooring."
    return number("Synthetic records", _of("quality", 'sum("synthetic")', _FLOATER), Scale("short", 1), about)


def _lines_table(scales: _Scales) -> Panel:
    columns = {
        "Wear (% of allowance)": ('100 * last("wear_share")', scales.wear.in_percent),
        "Most worn link": ('last("wear_link")', None),
        "Wear below the fairlead (%)": ('100 * last("below_fairlead_share")', scales.wear.in_percent),
        _FATIGUE: ('100 * last("fatigue_share")', scales.fatigue.in_percent),
        "With line dynamics (times)": ('last("damage_ratio")', scales.missed._replace(unit="none")),
        "Most damaged link": ('last("damage_link")', None),
        "Peak tension (% of breaking load)": ('100 * max("breaking_load_share")', scales.tension.in_percent),
    }
    influxql = _of("line", _selected(columns), _FLOATER) + ' GROUP BY "floater", "line"'
    return rows("Lines", influxql, _coloured(columns), worst=next(iter(columns)), opens=_OPENS, about=_FAIRLEAD)


def _line_details_table(scales: _Scales) -> Panel:
    """What can cease to be known, as after maintenance."""
    columns = {
        "Line's life (years)": ('"life_years"', scales.life),
        "Line's life left (years)": ('"remaining_years"', scales.remaining),
        "Cause": ('"life_cause"', None),
        "Link": ('"life_link"', None),
        "Wire, rope and connectors (% of allowance)": ('100 * "part_share"', scales.parts.in_percent),
        "Mean tension off the load cell (%)": ('100 * abs("load_cell_bias")', scales.bias.in_percent),
        "Deviation over the load cell's": ('"load_cell_deviation_ratio"', None),
        "Counted damage over the load cell's": ('"load_cell_damage_ratio"', None),
    }
    return rows(
        "Detail: each line's own life, other parts and load cell",
        _latest_point(_selected(columns), _FLOATER),
        _coloured(columns) | {"Parted": Scale("none", critical=1)},
        worst="Parted",
        opens=_OPENS,
        has_time=True,
        about="The floater's life is the shortest of its lines'. An empty cell is not known, or does not apply.",
    )


def _alerts_table() -> Panel:
    influxql = (
        f'SELECT last("level") AS "Level", {_ALERT_WORDS} FROM "alert" '
        f'WHERE {_FLOATER} AND time <= ${{__to}}ms GROUP BY "floater", "line", "kind"'
    )
    about = "The latest change of each alert, however long ago."
    return rows("Alerts", influxql, {"Level": _LEVEL}, worst="Level", has_time=True, about=about)


def _variable(name: str, influxql: str) -> dashboard.QueryVariable:
    variable = dashboard.QueryVariable(name).label(name.capitalize()).datasource(DATASOURCE).query(influxql)
    return variable.refresh(model.VariableRefresh.ON_TIME_RANGE_CHANGED).sort(model.VariableSort.NATURAL_ASC)


def _annotation(name: str, measurement: str, where: str, colour: str) -> dashboard.AnnotationQuery:
    influxql = f'SELECT "message", "level_name", "id" FROM "{measurement}" WHERE {where} AND $timeFilter'
    target = Query(influxql, refId="Anno", fromAnnotations=True, textColumn="message", tagsColumn="level_name,id")
    return dashboard.AnnotationQuery().name(name).datasource(DATASOURCE).enable(True).icon_color(colour).target(target)


def _assembled(
    name: str,
    datasource_uid: str,
    title: str,
    span: str,
    variables: list[dashboard.QueryVariable],
    where: str,
    panels: list[Panel],
) -> dict[str, Any]:
    page = dashboard.Dashboard(f"moortwin: {title}").uid(f"moortwin-{name}").tags(["moortwin"]).timezone("utc")
    page.time(f"now-{span}", "now").refresh("10s" if name == "floater" else "1m").readonly()
    page.tooltip(model.DashboardCursorSync.CROSSHAIR)
    page.link(
        dashboard.DashboardLink("moortwin").type(model.DashboardLinkType.DASHBOARDS).tags(["moortwin"]).keep_time(True)
    )
    source = dashboard.DatasourceVariable("datasource").label("InfluxDB").type("influxdb")
    page.variables([source.current(model.VariableOption(text=datasource_uid, value=datasource_uid)), *variables])
    page.annotation(_annotation("Alerts", "alert", where, "red"))
    page.annotation(_annotation("The workers' alerts", "service_alert", f"({_FLOATER} OR \"floater\" = '')", "purple"))
    for panel in panels:
        page.with_panel(panel)
    content: dict[str, Any] = json.loads(JSONEncoder().encode(page.build()))
    for identifier, built in enumerate(content["panels"], start=1):  # The SDK sets none, and links to panels need them.
        built["id"] = identifier
    return content
