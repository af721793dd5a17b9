"""The one assessment in InfluxDB and on the dashboards, through real servers. The motion is synthetic."""

from pathlib import Path

import pytest

from moortwin import load_site
from moortwin_services.grafana.dashboards import build_dashboards
from moortwin_services.grafana.rules import build_rules
from moortwin_services.sinks.influx.schema import UNKNOWN_LIFE
from support.builders import CHAIN, WIRE, chain_and_wire, read_summary, waves, write_motion
from support.live import START, Receiver, campaign, filled

FINDING = "date,line,link,diameter_mm\n2026-06-01,1,2,100\n"
INSTALLED = {"installed": "2020-01-01"}


def latest(live, measurement, database=None):
    (row,) = live.query(f"SELECT * FROM {measurement} ORDER BY time DESC LIMIT 1", database)
    return row


def shown(live, title, after_s, dashboard="farm"):
    """The rows of a panel, some seconds after the campaign's start."""
    panels = build_dashboards(load_site("site.toml"), "uid")[dashboard]["panels"]
    influxql = next(panel for panel in panels if panel["title"].startswith(title))["targets"][0]["query"]
    return live.query(filled(influxql, 3600, {"floater": "a", "line": "1"}, START + after_s))


def rule_rows(live, name, after_s):
    (rule,) = (rule for rule in build_rules(load_site("site.toml"), "uid") if rule["uid"] == f"moortwin-{name}")
    return live.query(filled(rule["data"][0]["model"]["query"], 300, {}, START + after_s))


def test_a_wire_governs_alike_live_in_a_replay_and_on_the_dashboard(live, monkeypatch):
    """Its curve is made up, to use up its allowance within the record."""
    live.site(
        "site.toml",
        [chain_and_wire()],
        line_types={"chain": CHAIN, "wire": WIRE | {"tn_constant": 1e-5, "tn_slope": 3}},
    )
    live.publish(campaign("motion.csv", 2000, rate=2))
    live.catch_up()
    monkeypatch.setenv("MOORTWIN_INFLUX_BUCKET", other := f"{live.database}_replay")
    live.moortwin("replay", "site.toml", "motion.csv", "--out", "out", "--influx")
    *minutes, final = live.query("SELECT * FROM assessment", other)
    assert minutes == live.query("SELECT * FROM assessment")

    assessment = read_summary("out")["assessment"]
    assert (assessment["status"], assessment["cause"]) == ("fail", "wire_fatigue")
    for name in ("status", "life_years", "remaining_years", "line", "cause"):
        assert final[name] == assessment[name]
    assert final["reasons"].split(",") == assessment["reasons"]
    assert latest(live, "line", other)["life_years"] == assessment["life_years"]

    now, line = minutes[-1], latest(live, "line")
    assert (now["status"], now["status_level"], now["cause"], now["link"]) == ("fail", 2, "wire_fatigue", 0)
    assert now["life_years"] == pytest.approx(assessment["life_years"], rel=0.1)  # It is two minutes older.
    assert (line["life_years"], line["life_cause"], line["is_parted"]) == (now["life_years"], "wire_fatigue", 0)
    assert shown(live, "Life", 2000)[0]["min"] == now["life_years"]
    assert shown(live, "Verdict", 2000)[0]["max"] == 2
    assert rule_rows(live, "part_damage-critical", 2000)[-1]["last"] == line["part_share"] > 1
    assert live.query("SELECT last(level) FROM alert WHERE kind = 'part_damage'")[0]["last"] == 2


@pytest.mark.parametrize("seconds_before", [0, 200])
def test_a_link_that_is_measured_past_its_allowance_fails_within_a_minute(live, seconds_before):
    if seconds_before:
        live.site(floater=INSTALLED)
        live.publish(campaign("one.csv", seconds_before))
        live.catch_up()
        assert latest(live, "assessment")["status"] == "inconclusive"
    Path("found.csv").write_text(FINDING)
    with Receiver() as webhook:
        live.site(floater=INSTALLED, inspection={"file": "found.csv"}, service={"webhook_url": webhook.url})
        live.publish(campaign("two.csv", seconds_before + 61, first=seconds_before))
        assert live.catch_up().count("1 finding was read from found.csv.") == 1
    now = latest(live, "assessment")
    assert [now[name] for name in ("status", "line", "link", "cause", "remaining_years")] == ["fail", "1", 2, "wear", 0]
    assert [alert["level"] for alert in webhook.accepted if alert["kind"] == "life"] == ["critical"]
    live.moortwin("report", "state", "--out", "out")
    assert now["life_years"] == read_summary("out")["assessment"]["life_years"]


def test_the_dashboards_show_no_old_life_after_maintenance_and_no_old_verdict_as_current(live):
    Path("found.csv").write_text(FINDING)
    replaced = [{"date": START + 150, "line": "1", "action": "replace"}]
    live.site(floater=INSTALLED, inspection={"file": "found.csv"}, maintenance=replaced)
    live.moortwin("replay", "site.toml", campaign("motion.csv", 300), "--out", "out", "--influx")
    for after_s, is_known in ((60, True), (300, False)):
        assert bool(shown(live, "Life", after_s)) == is_known
        assert bool(shown(live, "Detail: this line's life", after_s, "line")) == is_known
        assert (shown(live, "Detail: each line", after_s)[0]["Line's life (years)"] is not None) == is_known
    (row,) = shown(live, "Verdict and reasons", 300)
    assert (row["Life (years, up to 1,000)"], row["Cause"], row["Reasons"][:12]) == (UNKNOWN_LIFE, "", "short_record")
    assert [shown(live, "Verdict", after_s)[0]["max"] for after_s in (60, 300, 900, 10**6)] == [2, 1, 1.5, 1.5]
    assert shown(live, "Verdict and reasons", 900)[0]["Minutes ago"] == 10
    assert live.query("SELECT last(*) FROM assessment GROUP BY floater")[0]["last_life_years"] == UNKNOWN_LIFE
    (row,) = live.query("SELECT last(is_parted), life_years, life_cause, part_share FROM line GROUP BY floater, line")
    assert (row["life_years"], row["life_cause"]) == (None, "")


def test_a_load_cell_that_disagrees_reaches_the_verdict_the_webhook_and_a_rule(live):
    time, pose = waves(800, 2)
    with Receiver() as webhook:
        live.site(service={"webhook_url": webhook.url})
        live.publish(write_motion("motion.csv", START + time, pose, tension_1=8e6 - 1e5 * pose[:, 0]))
        live.catch_up()
    assert [alert["level"] for alert in webhook.accepted if alert["id"] == "tension_mismatch/a/1"] == ["warning"]
    assert [row["last"] for row in rule_rows(live, "tension_mismatch-warning", 800)] == [1]
    assert "tension_mismatch" in latest(live, "assessment")["reasons"].split(",")
    (row,) = shown(live, "Detail: each line", 800)
    assert row["Mean tension off the load cell (%)"] == -100 * latest(live, "line")["load_cell_bias"] > 50
