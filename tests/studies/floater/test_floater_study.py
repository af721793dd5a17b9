"""`moortwin analyze` on floater studies: what it writes, how that replays, and what it says of a bad file or run."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import tomlkit

from moortwin._util.examples import example_path
from moortwin.errors import InputError
from moortwin.site.line_types import LineType
from moortwin.site.toml_file import validate
from moortwin.site_file import load_site
from moortwin.studies.context import Context
from moortwin.studies.floater.analysis import workload
from moortwin.studies.floater.analysis.cases import FloaterFindings, Run, list_cases, run_case
from moortwin.studies.floater.inputs import FloaterStudy
from moortwin.studies.floater.inputs.froude import DIMENSIONS
from moortwin.studies.floater.physics import simulation
from moortwin.studies.floater.report import verdict
from moortwin.studies.floater.study import run
from moortwin.studies.inputs import entries
from support.builders import read_summary, read_table
from support.floater_studies import floater_of, oc4_tables

SEA = {"name": "gale", "significant_height": 5.0, "peak_period": 12.0, "duration": 240.0}
WAVES = {"height": 2.0, "periods": [12.0]}
CORRODED_WIRE = {"kind": "wire", "mass_per_length": 113.0, "axial_stiffness": 7e8, "volume_diameter": 0.08}
CORRODED_WIRE |= {"breaking_load": 5e6, "corrosion_mm": 2.0}


@pytest.fixture
def study(tmp_path):
    """Run tables as a study, with no report, and without the repeat for convergence, which has its own tests."""
    context = Context(tmp_path / "study.toml", tmp_path)
    return lambda tables: run(validate(FloaterStudy, tables, "test").remodelled(check_convergence=False), context)


def changed(tables, key, value):
    *path, last = (int(part) if part.isdigit() else part for part in key.split("."))
    table = tables
    for part in path:
        table = table[part]
    table[last] = value
    return tables


def check(outcome, name):
    return next(check for check in outcome.checks if check.name.startswith(name))


def replayed_over_simulated(moortwin, campaign):
    moortwin("replay", f"{campaign}/site.toml", f"{campaign}/motion.csv", "--out", "replay", "--tension")
    twin, ours = read_table("replay/tension.csv"), read_table(f"{campaign}/study_tension.csv")
    assert twin["time"] == pytest.approx(ours["time"], abs=1e-9)
    twin, ours = (np.array([table[f"a/{line}"] for line in "123"]) for table in (twin, ours))
    return twin / ours, twin.std(axis=1) / ours.std(axis=1)


def test_the_example_passes_and_its_storm_replays_within_2_percent(moortwin):
    said = moortwin("analyze", example_path("studies/floater.toml"), "--out", "out").out
    results = json.loads(Path("out/results.json").read_text(encoding="utf-8"))
    periods = [results["headline"][f"natural_period_{motion}"] for motion in ("surge", "heave", "pitch")]
    assert periods == pytest.approx([113.5, 17.3, 25.5], rel=0.005)
    assert "Passes all 6 checks" in said
    assert "second-order drift" in said
    assert not any(entry["failure"] for kind in ("static", "decay", "regular", "irregular") for entry in results[kind])
    assert Path("out/report.html").read_text(encoding="utf-8").count("<img") == 10

    rated, storm, _ = results["irregular"]
    assert results["headline"]["tilt_max"] == pytest.approx(np.radians(rated["extremes"]["tilt_deg"]))
    assert storm["deviation"]["wave_m"] == pytest.approx(6 / 4, rel=0.005)
    for entry, operating in ((rated, 1), (storm, 0)):
        motion = read_table(f"out/{entry['campaign']}/motion.csv")
        assert motion["synthetic"].all()
        assert (motion["operating"] == operating).all()
        assert motion["pitch"].max() == pytest.approx(entry["greatest"]["pitch_deg"], abs=1e-6)
    tensions, deviations = replayed_over_simulated(moortwin, "out/campaigns/storm")
    print("worst", np.abs(tensions - 1).max(), "standard deviations", deviations)
    assert np.abs(tensions - 1).max() < 0.02
    assert deviations == pytest.approx([1, 1, 1], abs=0.02)
    assert read_summary("replay")["synthetic"]


def test_a_model_scale_sea_on_catenaries_replays_too(moortwin, study):
    sea = SEA | {"heading": 50.0, "spreading": 10.0, "wind": 12.0}
    outcome = study(oc4_tables(irregular=[sea], scaling={"factor": 0.01}))
    assert outcome.headline["natural_period_heave"] == pytest.approx(1.73, rel=0.005)
    assert "Froude-scaled" in " ".join(outcome.summary)
    assert np.abs(replayed_over_simulated(moortwin, "campaigns/gale")[0] - 1).max() < 1e-4


def test_cases_give_the_same_bits_after_pickling_and_seeds_differ():
    cases = list_cases(floater_of(oc4_tables("dynamic", irregular=[SEA | {"seeds": [1, 2]}])))
    first, second = (run_case(case)[1] for case in cases)
    again = pickle.loads(pickle.dumps(run_case(pickle.loads(pickle.dumps(cases[0])))))[1]
    assert np.array_equal(first.pose, again.pose)
    assert np.array_equal(first.tension, again.tension)
    assert abs(np.corrcoef(first.wave, second.wave)[0, 1]) < 0.5
    assert [case.campaign for case in cases] == ["campaigns/gale-1", "campaigns/gale-2"]


def test_a_site_file_lends_its_mooring_and_its_limits(study, tmp_path):
    tables = oc4_tables(irregular=[SEA])
    inline = study(tables).headline
    limits = {"design_life_years": 30.0, "watch_circle_m": 1.0}
    site = {key: tables.pop(key) for key in ("site", "line_types")} | {"limits": limits}
    (tmp_path / "farm.toml").write_text(
        tomlkit.dumps(site | {"floaters": [{"id": "north", "lines": tables.pop("lines")}]})
    )
    lent = study(tables | {"mooring": {"site_file": "farm.toml"}})
    assert lent.headline == inline
    assert (check(lent, "Offset").limit, check(lent, "Offset").passed) == (1, False)
    assert "about 20 waves. The highest of a storm's 1,000 is some 52% higher" in " ".join(lent.warnings)  # Rayleigh.
    assert load_site(tmp_path / "campaigns/gale/site.toml").limits.design_life_years == 30
    with pytest.raises(InputError, match=r"mooring\.floater: .*Did you mean 'north'"):
        study(tables | {"mooring": {"site_file": "farm.toml", "floater": "nort"}})


@pytest.mark.parametrize("name", ["site.toml", "motion.csv"])
def test_a_campaign_is_replaced_only_if_nobody_changed_it(study, tmp_path, name):
    path = tmp_path / "campaigns/gale" / name
    study(oc4_tables(irregular=[SEA]))
    first = path.read_bytes()
    study(oc4_tables(irregular=[SEA | {"current": 0.3}]))
    assert path.read_bytes() != first
    path.write_text("mine")
    with pytest.raises(InputError, match=f"{name}: the study would replace this"):
        study(oc4_tables(irregular=[SEA]))
    assert path.read_text() == "mine"


@pytest.mark.parametrize("model", ["quasi-static", "dynamic"])
def test_a_line_that_parts_fails_the_study_and_leaves_no_old_campaign(study, tmp_path, model):
    tables = oc4_tables(model, irregular=[SEA], regular=[WAVES | {"height": 0.1}])
    study(tables)
    outcome = study(changed(tables, "line_types.chain.breaking_load", 5.7e5))
    assert "line 2 passes twice its breaking load" in check(outcome, "Runs").note
    assert check(outcome, "Offset").value is None  # Though the small waves are well within the limit.
    assert check(outcome, "Safety").value == pytest.approx(570 / 1105, rel=0.01)
    assert outcome.headline["tension_max"] is None
    assert not list((tmp_path / "campaigns/gale").iterdir())


def test_a_capsize_and_a_grounding_are_said_plainly(moortwin):
    tables = oc4_tables(
        static=[{"forces": [1e5, 5e6], "point": [0, 0, 300]}], decay=[{"motion": "heave", "offset": -181.0}]
    )
    Path("study.toml").write_text(tomlkit.dumps(tables))
    assert "Fails: Runs that gave no result" in moortwin("analyze", "study.toml", "--out", "out").out
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "No result for static[1] at 5,000,000 N: it heels past 45 degrees" in page
    assert "strikes the seabed" in page


def test_a_step_that_is_too_long_is_never_passed_off_as_a_result(study, monkeypatch):
    monkeypatch.setattr(simulation.Simulation, "_longest_step", lambda *_: 1e3)
    damping = {"radiation": [{"motion": "heave", "coefficient": 1e10}]}
    outcome = study(oc4_tables(regular=[WAVES], damping=damping))
    assert not outcome.passed
    assert outcome.results["regular"][0]["failure"]


def test_a_change_with_resolution_fails_the_study():
    floater = floater_of(oc4_tables("dynamic", irregular=[SEA]))
    (case,) = list_cases(floater)
    storm, finer = run_case(case)[0], run_case(case.refined())[0]
    assert finer.step_s == storm.step_s / 2
    assert 0 < verdict.checks(FloaterFindings(floater, [Run(case, storm)], finer))[-1].value < 1
    for judged in ("offset", "tilt", "hub_acceleration", "tension", "utilisation"):
        other = replace(storm, extremes=replace(storm.extremes, **{judged: 1.25 * getattr(storm.extremes, judged)}))
        failed = verdict.checks(FloaterFindings(floater, [Run(case, storm)], other))[-1]
        assert (failed.passed, failed.value) == (False, pytest.approx(20))
        assert "has not converged" in failed.note


def test_limits_are_judged_on_the_closed_form_of_regular_motion(study):
    outcome = study(oc4_tables(regular=[{"height": 2.0, "periods": [10.0]}], limits={"tilt": 0.3}))
    entry = outcome.results["regular"][0]
    surge, pitch = (
        entry["amplitude_per_m"][key] * np.exp(1j * np.radians(entry["lead_deg"][key]))
        for key in ("surge_m", "pitch_deg")
    )
    assert check(outcome, "Hub").value == pytest.approx(
        (np.pi / 5) ** 2 * abs(surge + 90 * pitch * np.pi / 180), rel=0.03
    )
    assert check(outcome, "Tilt").value == pytest.approx(abs(pitch), rel=0.05)
    assert [each.name for each in outcome.checks if not each.passed] == ["Tilt"]


@pytest.mark.parametrize("kind", ["column", "slender"])
def test_a_hull_that_rides_waves_higher_than_its_freeboard_cannot_pass(study, kind):
    """It follows so long a wave that no crest reaches its deck, yet it falls below still water in every trough."""
    tables = changed(oc4_tables(regular=[{"height": 2.0, "periods": [60.0]}]), "hull.members.0.end", [0, 0, 0.7])
    outcome = study(changed(tables, "hull.members.0.kind", kind))
    assert not outcome.results["regular"][0]["extremes"]["awash"]
    assert [each.name for each in outcome.checks if not each.passed] == ["Runs beyond the model's range"]
    assert "an end of 'centre column' moves through still water" in check(outcome, "Runs beyond").note


@pytest.mark.parametrize(("diameter", "passes"), [(6.5, True), (5.0, False)])
def test_a_column_drawn_in_two_parts_is_one_unless_its_section_changes(study, diameter, passes):
    tables = changed(oc4_tables(regular=[WAVES]), "hull.members.0.end", [0, 0, 0])
    tables["hull"]["members"].append({"name": "dry", "start": [0, 0, 10], "end": [0, 0, 0], "diameter": diameter})
    outcome = study(tables)
    assert outcome.passed == passes
    assert bool(outcome.results["regular"][0]["extremes"]["awash"]) != passes


def test_a_hull_that_yaws_away_from_its_wave_loads_cannot_pass():
    sea = SEA | {"heading": 20.0, "significant_height": 12.0, "peak_period": 10.0, "duration": 1200.0}
    tables = oc4_tables(irregular=[sea])
    for line in tables["lines"]:
        line["anchor"], line["fairlead"] = [*np.subtract(line["anchor"], line["fairlead"])[:2], -200], [0, 0, -14]
    floater = floater_of(tables)
    (case,) = list_cases(floater)
    storm, record = run_case(case)
    failed = verdict.checks(FloaterFindings(floater, [Run(case, storm)]))[1]
    assert not failed.passed
    assert f"the hull yaws by {np.degrees(np.abs(record.pose[:, 5]).max()):.0f}°" in failed.note


def test_a_static_pull_that_would_part_a_line_fails_and_what_was_not_judged_is_said(study):
    outcome = study(oc4_tables(static=[{"forces": [7e6], "point": [0, 0, -14]}]))
    assert "line 2 would part" in check(outcome, "Runs").note
    assert "safety factor were not judged" in " ".join(outcome.summary)


@pytest.mark.parametrize(
    ("keys", "breaking_load"),
    [
        ({}, 22.3 * 56.6**2 * (44 - 0.08 * 56.6)),  # The classification societies' formula for grade R3.
        ({"kind": "wire", "breaking_load": 5e6}, 5e6 * (56.6 / 76.6) ** 2),
    ],
)
def test_the_safety_factor_is_that_of_the_corroded_line(study, keys, breaking_load):
    tables = oc4_tables(regular=[WAVES])
    tables["line_types"]["chain"] |= keys | {"corrosion_mm": 20.0}
    outcome = study(tables)
    assert check(outcome, "Safety").value == pytest.approx(breaking_load / outcome.headline["tension_max"], rel=1e-3)


def test_flat_bottoms_that_are_no_plates_and_impossible_inertia_are_warned_of(study):
    tables = oc4_tables()
    assert not study(tables).warnings
    base = tables["hull"]["members"][2]
    tables["hull"]["members"][2] = {key: base[key] for key in ("name", "start", "end", "diameter", "copies")}
    inertia, bottoms = study(changed(tables, "hull.masses.0.inertia", [1.131e10, 1.131e10, 1.229e11])).warnings
    assert "exceeds the sum of the other two" in inertia
    assert "'base column', would add about 79% to" in bottoms  # Hemispheres of 10,929 m3, on 14,072 t and the braces'.


def test_every_input_is_explained():
    tables = changed(oc4_tables(), "lines.0.seabed_slope", 0.0)
    assert [entry.key for entry in entries(validate(FloaterStudy, tables, "test")) if not entry.meaning] == []
    assert all(field.description for field in LineType.model_fields.values())


def test_a_line_of_unknown_strength_cannot_pass(study):
    outcome = study(changed(oc4_tables(regular=[WAVES]), "line_types.chain.kind", "wire"))
    assert not check(outcome, "Safety").passed
    assert "line_types.chain.breaking_load" in check(outcome, "Safety").note


@pytest.mark.parametrize(
    ("key", "value", "warning"),
    [
        ("hull.masses.0.mass", 1.45e7, "does not float as drawn: it lies 1.1 m deeper"),
        ("hull.members.1.start", [-28.868, 0, -20], "Members overlap by about 13%"),
        (
            "regular.0.periods",
            [5.0, 12.0],
            "those of 5 s and less are too short for Morison's equation on a 12 m column",
        ),
        ("turbine.thrust_curve", [[3, 70], [11.4, 730], [25, 280]], "thrust_curve peaks at 730 N"),
        ("hull.strip_length", 30.0, "too short for the strips"),
        ("hull.members.0.end", [0, 0, 0.5], "the surface passes an end of 'centre column'"),
        ("regular.0.compare_without", ["radiation_damping"], "regular[1] has no radiation_damping to leave out"),
        ("model.switched_off", ["plate_drag"], "left out of every result: plate_drag"),
    ],
)
def test_leaving_the_models_range_draws_a_warning(study, key, value, warning):
    assert warning in " ".join(study(changed(oc4_tables(regular=[dict(WAVES)]), key, value)).warnings)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("hull.masses.0.mass", 1.4072e9, r"hull.masses: .* would sink"),
        ("hull.masses.0.centre", [0, 0, 9.89], r"hull: the floater cannot float in a calm: it (is unstable|heels)"),
        ("hull.masses.0.inertia", [0, 0, 0], r"hull.masses: .* no inertia"),
        ("hull.masses.0.inertia", 1e10, r"hull.masses\[1\].inertia: .* three numbers"),
        ("hull.members.0.start", [0, 0, 10], r"hull.members\[1\]: start and end are 0 m apart"),
        ("hull.members.0.start", [0, 0, -250], r"'centre column' reaches the seabed"),
        ("hull.members.0.copies", 3, r"hull.members\[1\]: it lies on the z axis"),
        ("hull.members.0.plate_drag", 4.8, r'Add kind = "plate"'),
        ("hull.strip_length", 1e-3, r"hull.strip_length: .* strips"),
        ("lines.1.segments.0.type", "chian", r"^lines: line '2': .*Did you mean 'chain'"),
        ("lines.1.segments.0.length", 83.535, r"^lines: line '2': at rest"),
        ("line_types.chain", CORRODED_WIRE, r"corrosion_mm, but no larger diameter_mm"),
        ("lines", [], r"lines: missing"),
        ("mooring", {"site_file": "site.toml"}, r"site: mooring.site_file gives this too"),
        ("damping", {"surge_ratio": 0.05}, r"damping: these ratios would give heave negative damping"),
        ("damping", {"radiation": [{"motion": "surge"}]}, r"damping.radiation\[1\]: give either"),
        ("turbine.thrust_curve", [[12, 1e5], [4, 2e5]], r"turbine.thrust_curve: .* rise"),
        ("model.switched_off", ["drag"], r"model.switched_off\[1\]: found 'drag'"),
        ("scaling", {"factor": 50.0}, r"scaling.factor: once scaled by 50"),
        ("decay", [{"motion": "pitch", "offset": 0}], r"decay\[1\]: with no offset"),
        ("regular", [{"height": 5.0, "periods": [2.0]}], r"regular\[1\]: .* break at 0.887 m"),
        ("regular", [WAVES | {"wind": 40.0, "turbine": "generating"}], r"regular\[1\]: it cannot generate"),
        ("irregular", [SEA | {"duration": 3.0}], r"irregular\[1\]: duration .* in seconds"),
        ("irregular", [SEA | {"duration": 1e6}], r"irregular\[1\]: the flow would be too large"),
        ("irregular", [SEA | {"name": "../up"}], r"irregular\[1\].name: .* may name a folder"),
        ("irregular", [SEA, SEA | {"name": "Gale"}], r"2 runs have the name 'gale'"),
        ("line_types.chain.axial_stiffness", 1e15, r"irregular\[1\]: the lines need steps of"),
    ],
)
def test_a_bad_file_is_refused_with_its_key_and_the_fix(study, key, value, message):
    with pytest.raises(InputError, match=message):
        study(changed(oc4_tables("dynamic", irregular=[SEA | {"duration": 3600.0}]), key, value))


@pytest.mark.parametrize(
    ("model", "tables", "message"),
    [
        ({}, {"irregular": [SEA | {"duration": 3.6e9}]}, r"irregular\[1\]: duration is 3.6e\+09 s.* in seconds"),
        (
            {},
            {"irregular": [SEA, SEA | {"name": "b", "duration": 1e6}]},
            r"irregular\[2\]: the flow would be too large",
        ),
        ({"refinement": 16}, {"irregular": [SEA | {"duration": 2e4}]}, r"irregular\[1\]: a run of .* Shorten duration"),
        ({"refinement": 8}, {"regular": [WAVES | {"periods": [12, 1000]}]}, r"regular\[1\]: .* Give shorter periods"),
        (
            {"refinement": 16},
            {"decay": [{"motion": "surge", "offset": 1, "cycles": 200}]},
            r"decay\[1\]: .* Give fewer cycles, lower model.refinement",
        ),
    ],
)
def test_too_much_work_is_refused_before_any_test_is_run(study, monkeypatch, model, tables, message):
    monkeypatch.setattr(Context, "sweep", lambda *_: pytest.fail("a test was run"))
    content = oc4_tables("dynamic", static=[{"forces": [1e5]}], **tables)
    with pytest.raises(InputError, match=message):
        study(content | {"model": content["model"] | model})


def test_runs_that_are_too_many_together_are_refused(study, monkeypatch):
    monkeypatch.setattr(Context, "sweep", lambda *_: pytest.fail("a test was run"))
    monkeypatch.setattr(workload, "_MOST_DAYS", 1e-3)
    seas = [SEA, SEA | {"name": "b", "duration": 1e4, "seeds": list(range(100))}]
    with pytest.raises(InputError, match=r"the 101 runs would take .* largest test is irregular\[2\]"):
        study(oc4_tables("dynamic", irregular=seas) | {"model": {"refinement": 2}})


def test_froude_scaling_knows_every_number_in_a_file():
    """A new key, also one that a site's lines gain, must be given its dimension or be named here."""
    pure = {"drag", "added_mass", "plate_drag", "surge_ratio", "pitch_ratio", "refinement", "line_damping", "factor"}
    pure |= {"heading", "current_heading", "wind_heading", "peakedness", "spreading", "turbulence", "gravity", "tilt"}
    pure |= {"hub_acceleration", "safety_factor", "seabed_friction", "seabed_slope", "shoe_entry_angle"}
    pure |= {"drag_normal", "drag_axial", "added_mass_normal", "added_mass_axial", "extra_stiffness"}
    pure |= {"sn_constant", "sn_slope", "tn_constant", "tn_slope", "pin_friction", "fatigue_safety_factor"}
    tables = FloaterStudy.model_json_schema()["$defs"].values()
    numbers = {key for table in tables for key, form in table["properties"].items() if '"number"' in json.dumps(form)}
    assert numbers - set(DIMENSIONS) == pure
