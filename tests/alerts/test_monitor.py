"""Windows and alerts in the engine. Expected values are plain NumPy on the samples, or follow from the motion."""

import numpy as np
import pytest

from moortwin.alerts.hysteresis import CHANGES_KEPT, Alarm
from moortwin.errors import InputError
from moortwin.motion.cleaning.verdicts import Verdict
from moortwin.results.assessment import assess_floater
from moortwin.results.snapshots import snapshots_due
from moortwin.site.settings import Alerts
from moortwin.twin.engine import Twin
from support.builders import line, make_site, only, read_summary, records, waves, write_motion, write_site

SECOND = 10**9
MIXED = [{"type": "chain", "length": 60.0}, {"type": "wire", "length": 90.0}, {"type": "small", "length": 550.0}]
LINES = [line(), line(id="mixed", segments=MIXED), line(id="wire", segments=[{"type": "wire", "length": 700.0}])]


def changes(site, time, pose, kind, **options):
    events = Twin(site).advance(records(time, pose, **options)).observed.alerts
    return [(event.time / SECOND, event.level) for event in events if event.kind == kind]


@pytest.mark.parametrize(("name", "width"), [("seconds", 1), ("minutes", 60)])
def test_windows_equal_numpy_on_the_samples(name, width):
    time, pose = waves(181)
    completed = Twin(make_site(LINES)).advance(records(time - 120, pose))
    windows, count = getattr(completed.observed, name), 180 // width
    tension, touchdown = (array[:900].reshape(count, -1, 3) for array in (completed.tension, completed.touchdown))
    assert windows.hull["start"].tolist() == [(index * width - 120) * SECOND for index in range(count)]
    assert np.array_equal(windows.hull["pose"], pose[: 900 : 5 * width])
    np.testing.assert_allclose(windows.hull["offset_max"], np.hypot(*pose[:900, :2].T).reshape(count, -1).max(axis=1))
    np.testing.assert_allclose(windows.tension_mean, tension.mean(axis=1), rtol=1e-12)
    np.testing.assert_allclose(windows.tension_deviation, tension.std(axis=1), rtol=1e-5)
    for field, expected in (("tension", tension), ("touchdown", touchdown)):
        assert np.array_equal(windows.lines[f"{field}_min"], expected.min(axis=1))
        assert np.array_equal(windows.lines[f"{field}_max"], expected.max(axis=1))


def test_a_minutes_worst_links_are_those_of_a_campaign_that_ends_with_it():
    site, block = make_site(LINES), records(*waves(1921))
    condition = Twin(site).advance(block).observed.condition
    for minute in (1, 31):
        twin = Twin(site)
        twin.advance(block[: minute * 300])
        of_floater = assess_floater(twin.results())
        lives = of_floater.condition["life_years"]
        for row, assessment, life in zip(condition[minute - 1], of_floater.lines.values(), lives, strict=False):
            links = assessment.links
            assert (row["wear_link"], row["damage_link"]) == (
                links.link[assessment.wear_share.argmax()],
                links.link[links.damage.argmax()],
            )
            assert (row["damage"], row["fatigue_share"]) == (links.damage.max(), assessment.fatigue_share.max())
            assert row["wear_share"] == pytest.approx(assessment.wear_share.max(), rel=1e-12)
            below = assessment.wear_share_below_fairlead
            assert row["below_fairlead_link"] == links.link[np.nanargmax(below)] > 1
            assert row["below_fairlead_share"] == pytest.approx(np.nanmax(below), rel=1e-12)
            assert row["life_years"] == pytest.approx(life, rel=1e-9, nan_ok=True)
            assert np.isnan(life) == (minute < 30)
    assert (condition[:, 2]["wear_link"] == 0).all()
    assert np.isnan(condition[:, 2]["damage"]).all()


def test_every_record_is_in_one_second_of_quality():
    time, pose = waves(30)
    time[100:] += 50
    time[20], time[40], time[60], pose[70, 0] = time[19], 1.1, 86_400, np.nan
    twin = Twin(make_site())
    quality = twin.advance(records(np.append(time, 80.0), np.vstack([pose, pose[-1]]))).observed.quality
    assert (quality["start"] // SECOND).tolist() == [*range(20), *range(70, 80)]
    assert quality["verdicts"].sum(axis=1).tolist() == [5, 5, 5] + [6, 4, 5, 5] * 2 + [6, 4, 6, 4] + [5] * 15
    where = {verdict: np.flatnonzero(quality["verdicts"][:, verdict]).tolist() for verdict in Verdict if verdict > 2}
    assert {verdict.name: seconds for verdict, seconds in where.items() if seconds} == {
        "DUPLICATE": [3],
        "LATE": [7],
        "TIME_JUMP": [11],
        "MISSING_VALUE": [13],
    }
    assert (quality["covered"].sum(), quality["missed"].sum()) == (29.6 * SECOND, 50.2 * SECOND)
    assert (
        quality["verdicts"].sum() + twin.unfinished_quality()["verdicts"].sum()
        == twin.results().record_counts.read
        == 151
    )


def test_a_level_is_raised_at_once_and_drops_only_after_staying_well_below():
    alarm = Alarm(1, Alerts(hysteresis=0.1, clear_after_s=3))
    values = np.array([[0.99, 1, 0.95, 0.91, 0.95, 0.95, 0.8, 0.8, 0.95, 2, 1.85, 1, np.nan, 1, 0, 0, 0, 0.95]]).T
    found = alarm.advance(np.arange(len(values)) * SECOND, values, values / 2, values, lambda row, _: row + 100)
    assert found[["time", "level", "link", "value"]].tolist() == [
        (1 * SECOND, 1, 101, 1.0),
        (9 * SECOND, 2, 109, 2.0),
        (13 * SECOND, 1, 113, 1.0),
        (16 * SECOND, 0, 116, 0.0),
    ]


def test_the_log_keeps_the_latest_changes():
    alarm, values = Alarm(1, Alerts(clear_after_s=0)), (np.arange(1001) % 2.0)[:, None]
    assert len(alarm.advance(np.arange(1001), values, 0 * values, values, lambda *_: 0)) == 1000
    assert alarm.log["time"].tolist() == list(range(1001 - CHANGES_KEPT, 1001))


def test_waves_across_the_watch_circle_raise_one_alert_and_not_one_each():
    site, time = make_site(limits={"watch_circle_m": 10}, alerts={"clear_after_s": 30}), np.arange(1500) / 5
    surge = np.select([time < 50, time < 150], [0, 8 + 1.9 * np.sin(2 * np.pi * time / 10)], 0.0)
    surge[time == 100] = 10.5
    # Crests above 9 m hold the critical level; the last is at 144 s, and the warning's last at 149.8 s.
    assert changes(site, time, only(0, surge), "offset") == [
        (51, "warning"),
        (101, "critical"),
        (175, "warning"),
        (180, "clear"),
    ]


def test_a_tension_alert_names_the_most_loaded_link():
    """The top of the smaller chain, which follows 114 links of 528 mm."""
    site, time = make_site([line(segments=[MIXED[0], {"type": "small", "length": 640.0}])]), np.arange(115) / 5
    events = Twin(site).advance(records(time, only(0, -1.6 * time))).observed.alerts
    tension = [(event.level, event.id, event.link) for event in events if event.kind == "tension"]
    assert tension == [("warning", "tension/a/1", 115), ("critical", "tension/a/1", 115)]


def test_a_sensor_that_reports_no_fix_raises_poor_data_while_it_lasts():
    time = np.arange(3000) / 5
    found = changes(
        make_site(alerts={"clear_after_s": 120}), time, None, "poor_data", has_fix=(time < 110) | (time > 245)
    )
    assert found == [(120, "warning"), (180, "critical"), (420, "clear")]


@pytest.mark.parametrize(("rate", "expected"), [(1, [(60, "warning")]), (2, [])])
def test_sparse_records(rate, expected):
    assert changes(make_site(), np.arange(200 * rate) / rate, None, "sparse_records") == expected


def test_a_line_with_no_shape_raises_an_alert():
    time = np.arange(50) / 5
    assert changes(make_site(), time, only(2, np.where(time == 4, -115, 0)), "unreachable") == [(5, "critical")]


@pytest.mark.parametrize(("years", "level"), [(1e-6, "warning"), (100, "critical")])
def test_life_is_judged_after_half_an_hour(moortwin, years, level):
    write_site(alerts={"life_critical_years": years})
    moortwin("replay", "site.toml", write_motion("motion.csv", *waves(1900)), "--out", "out")
    summary = read_summary("out")
    assert [(event["id"], event["level"], event["time"]) for event in summary["alert_events"]] == [
        ("dynamics/a/1", "warning", "660.0 s"),
        ("life/a/1", level, "1860.0 s"),
    ]
    standing = {(alert["id"], alert["level"], alert["link"]) for alert in summary["alerts"]}
    assert standing == {
        ("life/a/1", level, summary["assessment"]["link"]),
        ("dynamics/a/1", "warning", None),
        ("snap_risk/a/1", "warning", None),
    }


def test_wear_at_the_fairlead_does_not_hide_wear_at_touchdown():
    twin = Twin(make_site(wear={"initial_rate": 3, "steady_rate": 3}))
    events = [event for event in twin.advance(records(*waves(1500))).observed.alerts if event.level == "critical"]
    fairlead, below = (
        next(event for event in events if event.kind == kind) for kind in ("wear", "wear_below_fairlead")
    )
    low, high = twin.results().lines[0].touchdown_range
    assert (fairlead.link, fairlead.time < below.time) == (1, True)
    assert low < 0.528 * below.link < high


def test_a_critical_level_below_the_allowance_is_not_called_used_up(moortwin):
    write_site(alerts={"wear_warning": 1e-5, "wear_critical": 1e-4})
    run = moortwin("replay", "site.toml", write_motion("motion.csv", *waves(100)), "--out", "out")
    assert run.out.startswith("Wear reached its critical level.")


def test_snapshots_come_soon_then_at_the_interval_and_not_all_at_once():
    def ages(floater_id, time):
        return [due // SECOND - 1000 for _, due in snapshots_due(floater_id, 1000 * SECOND, 1000 * SECOND, time, 600)]

    time = np.arange(1000, 4000) * SECOND
    first, *later = ages("a", time)
    assert 60 <= first < 120
    assert set(np.diff(later[3:])) == {600}
    assert later[:3] == [2 * first, 4 * first, 8 * first]
    assert len({ages(f"t{number}", time)[0] for number in range(100)}) > 40
    assert ages("a", time[[0, -1]]) == [first]


def test_a_snapshot_is_the_campaign_up_to_its_time():
    block = records(*waves(130))
    snapshot = Twin(make_site()).advance(block, snapshot_every_s=600).snapshots[0]
    twin = Twin(make_site())
    twin.advance(block[block.time < snapshot.time])
    for name, column in snapshot.lines["1"].items():
        assert np.array_equal(column, getattr(twin.results().lines[0].links, name))


@pytest.mark.parametrize(
    ("alerts", "message"),
    [
        ({"wear_warning": 1.5}, "wear_warning = 1.5 is above wear_critical = 1"),
        ({"damage_warning": 75, "damage_critical": 90}, "For 75%, write 0.75"),
        ({"tension_critical": 70}, "alerts.tension_critical"),
    ],
)
def test_thresholds_that_cannot_be_meant_are_refused(alerts, message):
    with pytest.raises(InputError, match=message):
        make_site(alerts=alerts)
