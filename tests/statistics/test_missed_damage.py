"""What a quasi-static replay says of line dynamics, and any replay of measured tension."""

import json
from pathlib import Path

import numpy as np
import pytest

from moortwin.alerts.findings import list_findings
from moortwin.lines.geometry import line_geometry
from moortwin.lines.statics.quasi_static import equilibrium
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.results.assessment import assess_floater
from moortwin.twin.engine import Twin
from moortwin_services.broker.messages import Decoder, as_records
from references.dynamics import CASES, damage
from support.builders import HEADER, make_site, only, read_summary, read_table, records, waves, write_motion, write_site
from support.openfast import replayed_and_recorded

ROUGH = CASES["120 m, slack, rough"]


def test_the_estimate_is_the_simplified_models_damage_over_the_quasi_static(moortwin):
    time = np.arange(10_000) / 5
    write_motion("m.csv", time, np.pad(ROUGH.motion(time), [(0, 0), (0, 3)]))
    said = moortwin("replay", write_site(), "m.csv", "--out", "static", "--tension").out
    moortwin("replay", write_site(model={"lines": "simplified-dynamic"}), "m.csv", "--out", "simple", "--tension")
    static, simple = damage(
        np.column_stack([read_table(f"{name}/tension.csv")["a/1"] for name in ("static", "simple")])
    )
    summary = read_summary("static")
    assert summary["dynamics"]["damage_ratio"] == pytest.approx(simple / static, rel=1e-6)
    assert summary["dynamics"]["estimated_damage"] == pytest.approx(
        read_table("simple/links.csv")["damage"][0], rel=0.01
    )
    words = f"fatigues an estimated {simple / static:.1f} times as fast"
    assert words in said.split("  Wear:")[0]
    assert words in Path("static/report.html").read_text().split('class="cards"')[0]
    assert "dynamics/a/1" in {alert["id"] for alert in summary["alerts"]}
    assert [event["time_ns"] for event in summary["alert_events"] if event["kind"] == "dynamics"] == [660 * 10**9]
    assert read_summary("simple")["dynamics"] is None


def test_slow_motion_raises_no_alert(moortwin):
    time = np.arange(5000) / 5
    moortwin("replay", write_site(), write_motion("m.csv", time, only(0, np.sin(time / 20))), "--out", "out")
    summary = read_summary("out")
    assert summary["dynamics"]["damage_ratio"] == pytest.approx(1, abs=0.03)
    assert (summary["dynamics"]["minutes"], summary["dynamics"]["minutes_beyond_alpha_limit"]) == (16, 0)
    assert not summary["alerts"]


def test_an_allowance_that_only_dynamics_would_use_up_is_critical(moortwin):
    time = np.arange(1500) / 5
    site = write_site(fatigue={"curve": {"log_a": 6.8, "slope": 3}})
    said = moortwin(
        "replay", site, write_motion("m.csv", time, np.pad(ROUGH.motion(time), [(0, 0), (0, 3)])), "--out", "out"
    ).out
    assert read_summary("out")["worst"]["damage"]["fatigue_share"] < 0.75
    assert said.startswith("With line dynamics, a fatigue allowance may be used up.")


@pytest.mark.parametrize("amplitude", [0.5, 4.0])
def test_alpha_and_its_limit_for_a_sine(amplitude):
    """The paper's formulas, with the force amplitude from two catenaries. Surge changes the tension nearly the most."""
    site, time = make_site(), np.arange(950) / 5
    (one,), chain = site.floater().lines, site.line_type("chain")
    near, far = (
        equilibrium(line_geometry(site, one), one.anchor, np.add(one.fairlead, [x, 0, 0])).samples[0]
        for x in (0.1, -0.1)
    )
    up, down = (
        equilibrium(line_geometry(site, one), one.anchor, np.add(one.fairlead, [0, 0, z])).samples[0]
        for z in (0.1, -0.1)
    )
    gradient = np.array([near["tension"] - far["tension"], 0, up["tension"] - down["tension"]]) / 0.2
    stiffness = np.linalg.norm(gradient)
    pose = np.pad(amplitude * np.sin(2 * np.pi * time / 10)[:, None] * gradient / stiffness, [(0, 0), (0, 3)])
    last = Twin(site).advance(records(time, pose)).observed.condition[-1, 0]
    inertia = chain.mass_per_length + 1025 * np.pi * chain.volume_diameter**2 / 4
    drag = 1025 * chain.drag_normal * chain.volume_diameter / 2
    limit = stiffness * amplitude / (near["touchdown"] * inertia * 9.80665) / max(1, drag * amplitude / inertia)
    assert last["alpha"] == pytest.approx(amplitude * (2 * np.pi / 10) ** 2 / 9.80665, rel=0.01)
    assert last["alpha_limit"] == pytest.approx(limit, rel=0.05)


def test_openfasts_own_tensions_are_compared_as_numpy_and_rainflow_do(moortwin, public_data):
    ours, theirs = replayed_and_recorded(moortwin, public_data / "oc4_semi", 200, ["FAIRTEN1", "FAIRTEN2", "FAIRTEN3"])
    for line, model, recorded in zip(read_summary("out")["lines"], ours, theirs, strict=True):
        expected = {
            "samples": 4801,
            "measured_mean_n": recorded.mean(),
            "bias_n": model.mean() - recorded.mean(),
            "correlation": np.corrcoef(model, recorded)[0, 1],
            "deviation_ratio": model.std() / recorded.std(),
            "damage_ratio": np.divide(*damage(np.column_stack([model, recorded]))),
        }
        assert line["measured"] == pytest.approx(expected, rel=1e-6)
    assert "Against measured tension" in Path("out/report.html").read_text()


@pytest.mark.parametrize("heading", ["tension_1", "Tension 1 [kN]", "fairlead tension 1 (t)", "tension_1_MN"])
def test_a_load_cell_that_reads_high_is_seen_through_the_filter(moortwin, heading):
    time, pose = waves(300, 20)
    true = Twin(make_site()).advance(records(time, pose)).tension[:, 0]
    reading = (
        np.where(time % 100 < 90, 1.1 * true, np.resize([np.nan, 0, -9999], len(time)))
        / {"1": 1, "]": 1e3, ")": 9806.65, "N": 1e6}[heading[-1]]
    )
    write_motion("m.csv", time, pose, **{heading: reading, "tension_state": ["ok"] * len(time)})
    assert (
        "Against measured tension, line a/1" in moortwin("replay", write_site(signal={}), "m.csv", "--out", "out").out
    )
    found = read_summary("out")["lines"][0]["measured"]
    assert found["bias_n"] == pytest.approx(-0.1 * true[time % 100 < 90].mean(), rel=0.01)
    assert (found["correlation"], found["damage_ratio"]) == pytest.approx((1, 1.1**-3), rel=0.01)


def test_a_message_may_carry_tension():
    record, decoder = dict.fromkeys(HEADER.split(","), 1), Decoder(make_site().floaters, 366, needs_key=True)
    rows = decoder.decode(
        b"a", json.dumps([record, record | {"tension_1_kN": 2}, record | {"tension_1": "?"}]).encode(), 0
    ).rows
    np.testing.assert_array_equal(as_records(rows).tension, [[np.nan], [2000], [np.nan]])


@pytest.mark.parametrize(("cutoff_hz", "warns"), [(1.0, True), (0.4, False)])
def test_noise_that_inflates_dynamic_damage_is_pointed_out(cutoff_hz, warns):
    """The reference is the same synthetic hour without the noise."""
    site = make_site(model={"lines": "dynamic"}, signal={"cutoff_hz": cutoff_hz})
    damage, warned = [], []
    for noise in (0, 1):
        twin = Twin(site)
        for block in synthetic_records(site, "a", SyntheticCampaign(hours=1, seed=1, noise=noise)):
            twin.advance(block)
        damage.append((results := twin.results()).lines[0].links.damage.max())
        warned.append(any(alert.kind == "noise" for alert in list_findings(assess_floater(results))))
    assert (warned, damage[1] > 1.1 * damage[0]) == ([False, warns], warns)
