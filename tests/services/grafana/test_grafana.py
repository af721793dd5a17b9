"""Dashboards and alert rules: Grafana's own schemas, every query on a real InfluxDB, and pushing to a fake.

No Grafana is run, so nothing here shows how a panel is drawn or a rule evaluated.
"""

import json
import re
import sys
import time
from pathlib import Path

import jsonschema
import pytest
import yaml

from moortwin.site_file import load_site
from moortwin_services.grafana.dashboards import build_dashboards
from moortwin_services.grafana.rules import as_provisioning, build_rules
from support.builders import chain_and_wire, make_site, read_table, waves, write_motion, write_site
from support.live import Receiver, filled
from support.places import ROOT

DASHBOARDS = {path.stem: json.loads(path.read_text()) for path in sorted((ROOT / "dashboards").glob("*.json"))}
ODD = "o'b (1).$x"


def validate(schemas, module, name, value):
    schema = json.loads((schemas / f"{module}.jsonschema.json").read_text())
    jsonschema.validate(
        value, {key: schema[key] for key in ("$schema", "definitions")} | {"$ref": f"#/definitions/{name}"}
    )


def test_the_dashboards_folder_is_up_to_date(moortwin):
    """If this fails, run `make dashboards`."""
    moortwin("grafana", "build", ROOT / "config" / "site.toml")
    assert {path.name: path.read_text() for path in Path("dashboards").iterdir()} == {
        path.name: path.read_text() for path in (ROOT / "dashboards").iterdir()
    }


@pytest.mark.parametrize("name", ["farm", "floater", "line", "health"])
def test_dashboards_are_valid(grafana_schemas, name):
    dashboard, cells = DASHBOARDS[name], []
    validate(grafana_schemas, "dashboard", "Dashboard", dashboard)
    for panel in dashboard["panels"]:
        validate(grafana_schemas, panel["type"], "Options", panel["options"])
        if custom := panel.get("fieldConfig", {}).get("defaults", {}).get("custom"):
            validate(grafana_schemas, panel["type"], "FieldConfig", custom)
        assert panel["type"] == "text" or panel["fieldConfig"]["defaults"]["unit"]
        x, y, width, height = map(panel["gridPos"].get, "xywh")
        cells += [(column, row) for column in range(x, x + width) for row in range(y, y + height)]
    assert len(set(cells)) == len(cells) == 24 * (max(row for _, row in cells) + 1), "Panels overlap or leave holes."
    assert len({panel["id"] for panel in dashboard["panels"]}) == len(dashboard["panels"])


@pytest.mark.parametrize("name", ["farm", "floater"])
def test_the_assessment_leads_and_other_lives_are_detail(name):
    panels = DASHBOARDS[name]["panels"]
    assert [panel["title"] for panel in panels[:3]] == ["Verdict", "Life", "Verdict and reasons"]
    for panel in (*panels[3:], *DASHBOARDS["line"]["panels"]):
        assert "_years" not in json.dumps(panel) or panel["title"].startswith("Detail: ")


def test_rules_are_valid_and_carry_the_sites_thresholds(grafana_schemas):
    alerts = {"wear_warning": 0.4, "tension_critical": 0.9, "life_critical_years": 3, "hysteresis": 0.25}
    site = make_site(floaters=["a", ODD], alerts=alerts, limits={"watch_circle_m": 50, "design_life_years": 30})
    rules = build_rules(site, "uid")
    for rule in rules:
        validate(grafana_schemas, "alerting", "Rule", rule)
        query, reduction, threshold = rule["data"]
        validate(grafana_schemas, "expr", "TypeReduce", reduction["model"])
        validate(grafana_schemas, "expr", "TypeThreshold", threshold["model"])
        assert (reduction["model"]["expression"], threshold["model"]["expression"], rule["condition"]) == tuple(
            step["refId"] for step in rule["data"]
        )
        assert "${" not in query["model"]["query"]
        assert re.fullmatch(r"[\w-]{1,40}", rule["uid"])
    assert len({rule["uid"] for rule in rules}) == len({rule["title"] for rule in rules}) == len(rules)
    found = {
        rule["uid"]: [(test["type"], *test["params"]) for test in rule["data"][2]["model"]["conditions"][0].values()]
        for rule in rules
    }
    assert found["moortwin-wear-warning"] == [("gt", 0.4), ("lt", 0.3)]
    assert found["moortwin-tension-critical"] == [("gt", 0.9), ("lt", 0.675)]
    assert found["moortwin-offset-warning"] == [("gt", 40), ("lt", 30)]
    assert found["moortwin-part_damage-critical"] == found["moortwin-damage-critical"]
    assert found["moortwin-tension_mismatch-warning"] == [("gt", 0.5)]
    assert found["moortwin-life-warning"] == [("lt", 30), ("gt", 40)]
    assert found["moortwin-life-critical"] == [("lt", 3), ("gt", 4)]
    assert "Floater o'b (1).$$x is silent" in [rule["title"] for rule in as_provisioning(rules)["groups"][0]["rules"]]
    wear = next(panel for panel in build_dashboards(site, "uid")["line"]["panels"] if panel["title"].startswith("Wear"))
    assert [step["value"] for step in wear["fieldConfig"]["defaults"]["thresholds"]["steps"]] == [None, 0.4, 1]


def test_every_query_returns_rows_with_every_column_filled(live):
    wear = {"initial_rate": 5e-2, "steady_rate": 5e-2}  # So that a link, and not the wire, ends the life.
    site = load_site(
        live.site("site.toml", [chain_and_wire(id=ODD)], floaters=[ODD], signal={"cutoff_hz": 1.0}, wear=wear)
    )
    seconds, pose = waves(2100)
    columns = {"synthetic": [1] * len(pose), "tension_ob1x": 4e6 - 1e5 * pose[:, 0]}
    live.publish(write_motion("motion.csv", seconds + round(time.time()) - 2100, pose, **columns))
    live.catch_up()

    def rows_of(influxql, range_s, variables):
        rows = live.query(filled(influxql, range_s, variables))
        assert rows, influxql
        for column in rows[0]:
            assert any(row[column] is not None for row in rows), (column, influxql)
        return rows

    rules = build_rules(site, "uid")
    for rule in (rule for rule in rules if rule["labels"]["kind"] != "line_failure"):  # Its own tests part a line.
        rows_of(rule["data"][0]["model"]["query"], rule["data"][0]["relativeTimeRange"]["from"], {})
    shown = {}
    for name, dashboard in DASHBOARDS.items():
        variables, range_s = {}, 3600 * int(dashboard["time"]["from"].removeprefix("now-").removesuffix("h"))
        for variable in dashboard["templating"]["list"][1:]:
            *_, value = rows_of(variable["query"], range_s, variables)[0].values()
            variables[variable["name"]] = str(value)
        for annotation in dashboard["annotations"]["list"]:
            rows_of(annotation["target"]["query"], range_s, variables)
        for panel in (panel for panel in dashboard["panels"] if panel["type"] != "text"):
            (target,) = panel["targets"]
            shown[name, panel["type"], panel["title"]] = rows = rows_of(target["query"], range_s, variables)
            named = [name for one in panel["fieldConfig"]["overrides"] for name in one["matcher"]["options"]["names"]]
            assert set(named) <= set(rows[0]), panel["title"]

    profile = shown["line", "trend", "Fatigue damage against arc from the fairlead (m)"]
    live.moortwin("report", "state", "--out", "out")
    assert [row["Arc (m)"] for row in profile] == pytest.approx(read_table("out/links.csv")["arc_m"])
    worst = sorted(((row["Damage"], row["Arc (m)"]) for row in profile), reverse=True)[:10]
    assert (
        sorted(((row["Damage"], row["Arc (m)"]) for row in shown["line", "table", "Most damaged links"]), reverse=True)
        == worst
    )
    assert max(row["sum"] or 0 for row in shown["health", "timeseries", "Records used each second"]) == 5
    assert len(shown["line", "table", "Wire, rope and connectors"]) == 3
    assert shown["farm", "stat", "Wear allowance used"][0]["max"] == pytest.approx(
        shown["farm", "table", "Lines"][0]["Wear (% of allowance)"] / 100
    )


class FakeGrafana:
    def __init__(self, sources=("other-uid",)):
        self.sources, self.folders, self.dashboards = sources, set(), {}
        self.rules = {"mine": {"uid": "mine", "folderUID": "moortwin", "ruleGroup": "moortwin"}}

    def __call__(self, request):
        if request["headers"]["Authorization"] != "Bearer hush":
            return 401, {"message": "Invalid API key"}
        body, path = json.loads(request["body"] or "null"), request["path"].removeprefix("/api/")
        match request["method"], path.split("/"):
            case "GET", ["datasources"]:
                return 200, [{"uid": uid, "type": "influxdb"} for uid in self.sources] + [{"uid": "p", "type": "loki"}]
            case "GET", ["folders", uid] if uid in self.folders:
                pass
            case "POST", ["folders"] if body["uid"] not in self.folders:
                self.folders.add(body["uid"])
            case "POST", ["dashboards", "db"] if body["folderUid"] in self.folders and body["overwrite"]:
                self.dashboards[body["dashboard"]["uid"]] = body["dashboard"]
            case "GET", ["v1", "provisioning", "alert-rules"]:
                return 200, list(self.rules.values())
            case "POST", ["v1", "provisioning", "alert-rules"] if body["uid"] not in self.rules:
                self.rules[body["uid"]] = body
            case "PUT", ["v1", "provisioning", "alert-rules", uid] if uid in self.rules:
                self.rules[uid] = body
            case "DELETE", ["v1", "provisioning", "alert-rules", uid]:
                del self.rules[uid]
                return 204
            case _:
                return 404, {"message": "Not found"}
        return 200, {}


def test_push_creates_then_replaces_and_leaves_users_rules_alone(moortwin, monkeypatch):
    monkeypatch.setenv("MOORTWIN_GRAFANA_TOKEN", "hush")
    grafana = FakeGrafana()
    with Receiver(grafana) as server:
        moortwin("grafana", "push", write_site(floaters=["a", "b"]), "--url", server.url)
        moortwin("grafana", "push", write_site(alerts={"wear_warning": 0.1}), "--url", server.url)
    site = load_site("site.toml")
    assert list(grafana.dashboards.values()) == list(build_dashboards(site, "other-uid").values())
    assert list(grafana.rules.values())[1:] == build_rules(site, "other-uid")
    assert "mine" in grafana.rules


@pytest.mark.parametrize(
    ("secret", "answer", "status", "words"),
    [
        ("", FakeGrafana(), 2, "Set MOORTWIN_GRAFANA_TOKEN"),
        ("wrong", FakeGrafana(), 2, "refuses"),
        ("hush", FakeGrafana(["one", "two"]), 2, "Name one with --datasource"),
        ("hush", lambda _: (500, {"message": "hush is unwell"}), 1, "*** is unwell"),
    ],
)
def test_push_says_what_is_wrong(moortwin, monkeypatch, secret, answer, status, words):
    monkeypatch.setenv("MOORTWIN_GRAFANA_TOKEN", secret)
    with Receiver(answer) as server:
        assert words in moortwin("grafana", "push", write_site(), "--url", server.url, status=status).err


def test_a_missing_extra_is_named(moortwin, monkeypatch):
    monkeypatch.setitem(sys.modules, "grafana_client", None)
    monkeypatch.delitem(sys.modules, "moortwin_services.grafana.commands", raising=False)
    monkeypatch.delattr("moortwin_services.grafana.commands", raising=False)
    assert ".[grafana]" in moortwin("grafana", "build", status=2).err


def test_the_provisioning_file_holds_the_rules():
    (group,) = yaml.safe_load((ROOT / "dashboards" / "alert-rules.yaml").read_text())["groups"]
    rules = build_rules(load_site(ROOT / "config" / "site.toml"), "moortwin")
    assert [rule["data"] for rule in group["rules"]] == [rule["data"] for rule in rules]
