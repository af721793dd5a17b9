"""The measurements, tags and fields. They are a public interface: add to them, and change none."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.links.life.ageing import LONGEST_LIFE_YEARS
from moortwin.motion.cleaning.verdicts import Verdict
from moortwin.motion.records import MINUTE, NANOSECONDS
from moortwin.results.alerts import LEVELS, AlertEvent
from moortwin.results.assessment import FloaterAssessment
from moortwin.results.block import Completed
from moortwin.results.lifetimes import CAUSES
from moortwin.results.snapshots import Snapshot
from moortwin.results.verdict import REASONS, STATUSES
from moortwin.site.model import Floater
from moortwin.statistics.record_quality import used_records
from moortwin.statistics.windows import Closed
from moortwin_services.sinks.influx.protocol import point, points, series

REJECTIONS = {verdict.name.lower(): verdict.value for verdict in Verdict if verdict > Verdict.HELD}
UNKNOWN_LIFE = -1.0
"""In `assessment`. If the field were left out instead, `last()` would go on giving the life from before."""
_CONDITION_FIELDS = (
    *("wear_link", "wear_depth_mm", "wear_share", "below_fairlead_link", "below_fairlead_share"),
    *("damage_link", "damage", "fatigue_share", "life_link", "life_years", "remaining_years"),
    *("part_share", "load_cell_bias", "load_cell_deviation_ratio", "load_cell_damage_ratio"),
)
_DYNAMICS_FIELDS = ("alpha", "alpha_limit", "damage_ratio")
"""Not among the `final_points`: a young campaign's minutes have no `damage_ratio` to replace that one with."""
_MOTION_FIELDS = ("surge_m", "sway_m", "heave_m", "roll_deg", "pitch_deg", "yaw_deg")


def completed_points(floater: Floater, completed: Completed) -> list[str]:
    """The points for what a twin completed. They depend on nothing but the records."""
    observed = completed.observed
    seconds = observed.seconds.hull["start"].tolist()
    minutes = observed.minutes.hull["start"].tolist()
    return [
        *_motion_points(floater.id, observed.seconds.hull),
        *_of_each_line("tension", floater, seconds, _second_columns(observed.seconds)),
        *quality_points(floater.id, observed.quality),
        *_of_each_line("line", floater, minutes, _minute_columns(observed.minutes, observed.condition)),
        *_assessment_points(floater, minutes, observed.verdicts),
        *(line for event in observed.alerts for line in alert_points("alert", event)),
        *(line for snapshot in completed.snapshots for line in snapshot_points(floater.id, snapshot)),
    ]


def final_points(assessment: FloaterAssessment, last_sample_time: int) -> list[str]:
    """The assessment that ends a campaign, as the points of its unfinished minute.

    If the campaign goes on, that minute's own points replace them.
    """
    floater = assessment.results.floater
    minute = [last_sample_time // MINUTE * MINUTE]
    return [
        *_of_each_line("line", floater, minute, _condition_columns(assessment.condition[None])),
        *_assessment_points(floater, minute, np.atleast_1d(assessment.verdict)),
    ]


def snapshot_points(floater_id: str, snapshot: Snapshot) -> Iterator[str]:
    """The `link_points`, and in the same way a point for each wire, rope and connector."""
    yield from link_points(floater_id, snapshot)
    for line_id, parts in snapshot.parts.items():
        start = series("part", floater=floater_id, line=line_id)
        for number, part in enumerate(parts, start=1):
            fields = part._asdict() | {"snapshot": snapshot.time // NANOSECONDS}
            yield from point(start, snapshot.time + number, fields)


def link_points(floater_id: str, snapshot: Snapshot) -> Iterator[str]:
    """A point for each link, as many ns after the snapshot's time as its number.

    A tag for the link would make a series of each, and pass InfluxDB's million at 125 floaters.
    """
    for line_id, arrays in snapshot.lines.items():
        columns = {name: array.tolist() for name, array in arrays.items()}
        columns["snapshot"] = [snapshot.time // NANOSECONDS] * len(columns["link"])
        times = (snapshot.time + arrays["link"]).tolist()
        yield from points(series("link", floater=floater_id, line=line_id), times, columns)


def alert_points(measurement: str, event: AlertEvent) -> list[str]:
    """The point for a change of an alert's level."""
    fields = {"id": event.id, "level": LEVELS.index(event.level), "level_name": event.level, "link": event.link}
    start = series(measurement, floater=event.floater, line=event.line, kind=event.kind)
    return point(start, event.time, fields | {"value": float(event.value), "message": event.message})


def _assessment_points(floater: Floater, times: list[int], verdicts: Table) -> Iterator[str]:
    """Every point has every field, so that none can outlast what it said."""
    for time, verdict in zip(times, verdicts, strict=True):
        fields = {
            "status": STATUSES[verdict["status"]],
            "status_level": int(verdict["status"]),
            **{name: _stored_life(verdict[name]) for name in ("life_years", "remaining_years")},
            "line": floater.lines[verdict["line"]].id if verdict["line"] >= 0 else "",
            "link": int(verdict["link"]),
            "cause": CAUSES[verdict["cause"]],
            "reasons": ",".join(compress(REASONS, verdict["reasons"])),
            "time_s": time // NANOSECONDS,  # InfluxQL cannot do sums on a point's time, and so could not tell its age.
        }
        yield from point(series("assessment", floater=floater.id), time, fields)


def _stored_life(years: float) -> float:
    return UNKNOWN_LIFE if np.isnan(years) else float(min(years, LONGEST_LIFE_YEARS))


def _motion_points(floater_id: str, hull: Table) -> list[str]:
    if not len(hull):
        return []
    pose = hull["pose"].copy()
    pose[:, 3:] = np.degrees(pose[:, 3:])
    pose[:, 3:] -= 360 * np.rint(pose[:, 3:] / 360)
    columns = dict(zip((*_MOTION_FIELDS, "x_m", "y_m"), [*pose.T.tolist(), *hull["origin"].T.tolist()], strict=True))
    columns["offset_max_m"] = hull["offset_max"].tolist()
    return points(series("motion", floater=floater_id), hull["start"].tolist(), columns)


def quality_points(floater_id: str, quality: Table) -> list[str]:
    """A point for each `QUALITY` window."""
    if not len(quality):
        return []
    verdicts = quality["verdicts"]
    columns = {
        "records": verdicts.sum(axis=1),
        "used": used_records(quality),
        **{name: verdicts[:, code] for name, code in REJECTIONS.items()},
        "synthetic": quality["synthetic"],
        "covered_s": quality["covered"] / NANOSECONDS,
        "missed_s": quality["missed"] / NANOSECONDS,
    }
    lists = {name: column.tolist() for name, column in columns.items()}
    return points(series("quality", floater=floater_id), quality["start"].tolist(), lists)


def _second_columns(windows: Closed) -> dict[str, Floats]:
    lines = windows.lines
    return {
        "tension_mean_n": windows.tension_mean,
        "tension_min_n": lines["tension_min"],
        "tension_max_n": lines["tension_max"],
        "breaking_load_share": np.where(lines["utilisation"] > 0, lines["utilisation"], np.nan),
        "touchdown_min_m": lines["touchdown_min"],
        "touchdown_max_m": lines["touchdown_max"],
    }


def _minute_columns(minutes: Closed, condition: Table) -> dict[str, Table]:
    if not len(condition):
        return {}
    of_tension = _second_columns(minutes) | {"tension_deviation_n": minutes.tension_deviation}
    return of_tension | _condition_columns(condition) | {name: condition[name] for name in _DYNAMICS_FIELDS}


def _condition_columns(condition: Table) -> dict[str, Table]:
    """`life_cause` and `is_parted` are in every point. A query for the latest point selects by one of them."""
    columns = {name: condition[name] for name in _CONDITION_FIELDS}
    for name in ("life_years", "remaining_years"):
        columns[name] = np.minimum(columns[name], LONGEST_LIFE_YEARS)
    for name in ("wear_link", "below_fairlead_link", "damage_link", "life_link"):
        columns[name] = np.where(columns[name] > 0, columns[name].astype(object), None)  # type: ignore[call-overload]
    columns["life_cause"] = np.array(CAUSES)[condition["life_cause"]]
    columns["is_parted"] = (condition["is_parted"] > 0).astype(np.int64)
    return columns


def _of_each_line(measurement: str, floater: Floater, times: list[int], arrays: dict[str, Table]) -> Iterator[str]:
    """Points from arrays [window, line]."""
    if times:
        by_line = {name: array.T.tolist() for name, array in arrays.items()}
        for index, line in enumerate(floater.lines):
            columns = {name: lists[index] for name, lists in by_line.items()}
            yield from points(series(measurement, floater=floater.id, line=line.id), times, columns)
