"""The design study from the command line, on synthetic motion."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import tomlkit

from moortwin._util.examples import example_path
from moortwin.campaign.run import replay
from moortwin.lines.at_rest import profile_at_rest
from moortwin.site_file import load_site
from moortwin.state.compatibility import floater_site
from moortwin.studies.design.physics.candidates import Candidate, site_with
from support.builders import line, only, read_summary, read_table, waves, write_motion, write_site
from support.places import SAVED_STATE

YEAR = 365.25 * 86_400
PAIR = [line(), line(id="2", fairlead=[-30, 0, -10], anchor=[-694, 0, -120])]
EXAMPLE = example_path("studies/design.toml")


def write_study(**tables):
    Path("study.toml").write_text(tomlkit.dumps({"kind": "design", "uncertainty": {"samples": 200}} | tables))
    return "study.toml"


def read_results(folder):
    return json.loads((Path(folder) / "results.json").read_text())


def test_the_example_study_against_hand_calculations(moortwin):
    time, pose = waves(2000)
    write_motion("motion.csv", time, 0.5 * pose, operating=(time < 1200).astype(int))
    moortwin("replay", write_site("site.toml", PAIR), "motion.csv", "--out", "out", "--analyze", EXAMPLE)
    results, links, summary = read_results("out/studies/design"), read_table("out/links.csv"), read_summary("out")
    headline, checks = results["headline"], {check["name"]: check for check in results["checks"]}

    # The engine's nominal curve has N = 1.2e11 / S^3, and B1 in free corrosion 10^12.436 / S^3.
    repeats = 20 * YEAR / summary["lines"][0]["assessed_s"]
    lowest = np.array([line["touchdown_range_m"][0] for line in summary["lines"]])[links["line"].astype(int) - 1]
    diameter = 132 - 10 * np.where(links["arc_m"] < lowest, 0.3, 0.4)
    nominal = repeats * links["damage_nominal"] * (132 / diameter) ** 6
    assert headline["damage_method_1"] == pytest.approx(nominal.max() * 1.2e11 * 4.56**3 / 10**12.436, rel=1e-9)
    assert headline["corroded_diameter_method_1"] == diameter[nominal.argmax()] / 1e3
    ratio = min(pair := [nominal[links["line"] == number].max() for number in (1, 2)]) / max(pair)
    assert checks["Fatigue, DNV"]["value"] == pytest.approx(nominal.max() * max(5, 5 + 15 * (ratio - 0.8)), rel=1e-9)
    weaker = diameter**2 * (44 - 0.08 * diameter) / (132**2 * (44 - 0.08 * 132))
    assert checks["Fatigue, API"]["value"] == pytest.approx(
        3 * (repeats * links["damage_tn"] / weaker**3).max(), rel=1e-9
    )
    strength = 24.9 * 124**2 * (44 - 0.08 * 124)
    most = max(line["tension_max_n"] for line in summary["lines"])
    assert checks["Strength, as recorded, DNV"]["value"] == pytest.approx(1.7 * most / (0.95 * strength))
    most = max(case["tension"] for case in results["floaters"]["a"]["design_cases"] if case["broken"])
    assert checks["Strength, one line broken, API"]["value"] == pytest.approx(1.43 * most / strength)

    lives = read_table("out/studies/design/life.csv")
    assert headline["wear_depth_max"] == lives["wear_depth_mm"].max() / 1e3
    assert (headline["damage_method_2"], headline["life_years"]) == (
        lives["damage_method_2"].max(),
        np.nanmin(lives["life_years"]),
    )
    for kind in ("wear", "fatigue"):
        key = f"years_to_{kind}_allowance"
        assert headline[key] == summary["worst"][f"{kind}_life"]["outlook"][key]
    days = np.datetime64(results["worst"]["wear_life"]["wear_allowance_date"]) - np.datetime64("2027-01-01")
    assert days.astype(int) == math.floor(365.25 * headline["years_to_wear_allowance"])

    assert results["floaters"]["a"]["positions"]["generating"]["share"] == pytest.approx(0.6)
    parts = results["operation"]["a/1"]
    assert [parts[state]["seconds"] for state in ("generating", "parked")] == pytest.approx([1200, 800], abs=0.3)
    due = [visit["due_years"] for visit in results["inspection_plan"]]
    assert due == sorted(due)
    assert any("too short to stand for a year" in warning for warning in results["warnings"])
    page = Path("out/studies/design/report.html").read_text()
    for plot in (
        "Wear along",
        "sliding against time",
        "by link and stress range",
        "Density of",
        "Damage if a whole year",
        "Depth, SCF",
        "The two methods",
    ):
        assert plot in "".join(part.partition("</figcaption>")[0] for part in page.split("<figcaption>")[1:])
    assert "belongs to the mooring that it was recorded on" in page


def test_sizing_ranks_by_steel_and_gives_the_present_mooring_its_own_life(moortwin):
    moortwin(
        "replay",
        write_site("site.toml", PAIR, limits={"wear_allowance_mm": 14}),
        write_motion("motion.csv", *waves(600, scale=0.15)),
        "--out",
        "out",
    )
    site = load_site("site.toml")
    tension = float(profile_at_rest(site, site.floaters[0], site.floaters[0].lines[0]).samples[0]["tension"])
    sizing = {"diameter_mm": [60, 132, 150], "length": [700.0], "pretension": [1e5, tension], "motion": "motion.csv"}
    settings = {"loads": {"thrust": 3e4, "heading_step": 90}, "sizing": sizing}
    moortwin("analyze", write_study(**settings), "--replay", "out", "--out", "study")
    results = read_results("study")
    trials = {(one["diameter_mm"], one["pretension"] == tension): one for one in results["sizing"]["moorings"]}
    checks = {check["name"]: check["value"] for check in results["checks"]}
    assert trials[132, True]["checks"]["Wear"] == pytest.approx(checks["Wear below the fairlead"], rel=0.01)
    assert trials[132, True]["checks"]["Fatigue"] == pytest.approx(
        checks["The same with line dynamics, estimated"], rel=0.01
    )
    assert trials[150, True]["steel_mass"] == pytest.approx(2 * 700 * 21_900 * 0.15**2)
    assert "own weight" in trials[132, False]["governed_by"]
    assert not trials[60, True]["passed"]
    assert [one["diameter_mm"] for one in results["sizing"]["moorings"] if one["passed"]] == [132, 150]


def test_a_candidate_has_the_catalogues_chain_and_the_pretension_asked_for(tmp_path):
    site = load_site(write_site(tmp_path / "site.toml", [line(seabed_slope=2.0)]))
    other = site_with(floater_site(site, site.floaters[0]), Candidate(100.0, "R4", 650.0, 8e5))
    (one,) = other.floaters[0].lines
    assert profile_at_rest(other, other.floaters[0], one).samples[0]["tension"] == pytest.approx(8e5)
    assert (one.length, one.anchor[2] + 120) == pytest.approx((650, (694 - one.anchor[0]) * math.tan(math.radians(2))))
    assert other.material("chain").breaking_load == pytest.approx(27.4 * 100**2 * 36)
    assert other.material("chain").axial_stiffness == pytest.approx(1.01e9)


def test_the_same_seed_gives_the_same_file_and_measurements_reach_the_report(moortwin):
    time, pose = waves(100, scale=0.02)
    moortwin(
        "replay",
        write_site(floaters=["a", "b"], wear={"friction": 0}),
        write_motion("motion.csv", time + 1.8e9, pose),
        "--floater",
        "b",
        "--out",
        "out",
    )
    Path("survey.csv").write_text("date,line,link,diameter_mm\n2030-01-01,1,1,125.0\n")
    for folder in ("one", "two"):
        run = moortwin("analyze", write_study(inspection={"file": "survey.csv"}), "--replay", "out", "--out", folder)
    assert Path("one/results.json").read_bytes() == Path("two/results.json").read_bytes()
    assert read_results("one")["rate_factors"]["fairlead_wear"]["used"] > 2
    assert "too calm to stand for a year" in run.out
    assert "Its lives mean nothing" in run.out


@pytest.mark.parametrize("case", ["no chain", "no motion", "earlier format"])
def test_the_example_runs_on_odd_replays(moortwin, case):
    state = SAVED_STATE / "format_1" if case == "earlier format" else "out"
    if state == "out":
        lines = [line(segments=[{"type": "wire" if case == "no chain" else "chain", "length": 700.0}])]
        moortwin(
            "replay",
            write_site("site.toml", lines),
            write_motion("motion.csv", [0, 1, 2], only(0, [0.0] * 3)),
            "--out",
            "out",
        )
    study = tomlkit.parse(EXAMPLE.read_text())
    study["sizing"] = {"diameter_mm": [132], "length": [700.0]}
    moortwin("analyze", write_study(**study.unwrap()), "--replay", state, "--out", "study")
    damage = read_results("study")["headline"]["damage_method_2"]
    assert ("Wire, rope and connectors of" in Path("study/report.html").read_text()) == (case != "no motion")
    assert damage is None if case == "no chain" else (damage > 0) == (case == "earlier format")


@pytest.mark.parametrize(
    ("tables", "arguments", "message"),
    [
        ({}, [], "needs recorded motion. Add --replay"),
        ({}, ["--replay", "nowhere"], "no saved state"),
        ({"kind": "desing"}, [], "Did you mean 'design'"),
        ({"life": {"yeers": 3}}, [], "life.yeers: unknown key. Did you mean 'years'"),
        ({"sizing": {"grades": ["R4"]}}, [], "sizing.grades: unknown key. Did you mean 'grade'"),
        ({"floater": "b"}, ["--replay", "out"], "has no floater 'b'"),
        ({"screening": {"line": "9"}}, ["--replay", "out"], "has no line '9'"),
        (
            {"inspection": {"measurements": [{"date": "2030-01-01", "line": 1, "link": 1, "diameter_mm": 130}]}},
            ["--replay", "out"],
            "start_date: missing",
        ),
    ],
)
def test_a_faulty_study_is_refused_by_its_key(moortwin, tables, arguments, message):
    if "out" in arguments:
        replay(load_site(write_site()), [write_motion("motion.csv", *waves(10))], "out")
    assert message in moortwin("analyze", write_study(**tables), "--out", "study", *arguments, status=2).err


def test_a_faulty_study_stops_a_replay_before_it_starts_and_none_replaces_its_report(moortwin):
    arguments = "replay", write_site(), write_motion("motion.csv", *waves(10)), "--out", "out"
    moortwin(*arguments, "--analyze", write_study(life={"years": -1}), status=2)
    assert not Path("out").exists()
    moortwin(*arguments)
    assert "would replace it" in moortwin("analyze", write_study(), "--replay", "out", "--out", "out", status=2).err


def test_an_old_mooring_is_checked_to_a_day_that_is_still_to_come(moortwin):
    write_site(floater={"installed": -27.5 * YEAR}, chain={"corrosion_mm": 15})
    run = moortwin(
        "replay", "site.toml", write_motion("motion.csv", *waves(1900)), "--out", "out", "--analyze", write_study()
    )
    assert run.out.startswith("With the time that was not recorded, an allowance is used up.")
    results, left = read_results("out/studies/study"), 132 - 15 - 0.4 * 5.5
    assert (results["years"], "past its design life" in run.out) == (33, True)
    expected = left**2 * (44 - 0.08 * left) / (132**2 * (44 - 0.08 * 132))
    assert results["floaters"]["a"]["strength_left"]["1"] == pytest.approx(expected, rel=1e-5)
    recorded = next(check for check in results["checks"] if check["name"] == "Strength, as recorded, API")
    most, when_new = read_table("out/links.csv")["tension_max_n"].max(), 24.9 * 132**2 * (44 - 0.08 * 132)
    assert recorded["value"] == pytest.approx(2.0 * most / (when_new * expected), rel=1e-3)
