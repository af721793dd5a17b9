"""The raft study as its user meets it: the file, the verdict, the warnings and the errors."""

import json
import math
import re
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moortwin.errors import InputError, MissingExtraError
from moortwin.studies.inputs import entries
from moortwin.studies.outputs import write_results
from moortwin.studies.run import load_study
from support.raft_studies import EXAMPLE, PAPER, SMALL, WHOLE, findings, outcome, study


def by_name(found):
    return {check.name: check for check in found.checks}


def test_the_example_runs_without_capytaine(moortwin, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "capytaine", None)
    printed = moortwin("analyze", EXAMPLE, "--out", "out").out
    results = json.loads((tmp_path / "out/results.json").read_text())
    worked = {
        "wind_rms": 5.831,
        "metacentric_height": 15 + (9.55**2 / 4 + 1e5) / 30 - (3.44 * 80 + 5.371 * 40) / 8.811,
        "added_mass_coefficient": 0.9443,
        "wave_force_horizontal": 17.381e6,
        "wave_force_vertical": 5.548e6,
        "current_drag_per_column": 62.2e3,
        "girder_axial_force": 9.48e6,
    }
    assert {key: results["headline"][key] for key in worked} == pytest.approx(worked, rel=1e-3)
    passed = {check["name"]: check["passed"] for check in results["checks"]}
    assert passed["Girder stress, design wave, rigid row"]
    assert not passed["Girder stress, 50-year sea"]
    assert "Fails: Girder stress, 50-year sea" in printed
    page = (tmp_path / "out/report.html").read_text()
    assert page.index("Utilisation") < page.index("Column types") < page.index("flexibility.heave_added_mass")
    assert page.count("<img") == 7


def test_the_least_file_beside_capytaine_makes_a_report(tmp_path):
    changes = {"capytaine": {"compare": True, "panels": 12, "wavelengths": [2.0, 100.0]}, "flexibility.enabled": False}
    found = outcome(SMALL, changes)
    write_results(study(SMALL, changes), found, tmp_path)
    solved = json.loads((tmp_path / "results.json").read_text())["columns"]["tube"]["capytaine"]
    assert solved["wavelengths"] == [48, 100]
    assert 1.2 * solved["loads"]["horizontal"][0] == pytest.approx(found.headline["wave_force_horizontal"], rel=0.1)
    assert "Horizontal force, Capytaine" in (tmp_path / "report.html").read_text()
    assert not any("flexible" in name or "sea" in name for name in by_name(found))


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "capytaine", None)
    with pytest.raises(MissingExtraError, match=r"capytaine\.compare needs the hydro extra"):
        outcome(SMALL, {"capytaine.compare": True})


def test_every_input_is_explained():
    assert [entry.key for entry in entries(study(WHOLE)) if not entry.meaning] == []


def test_the_commented_keys_of_the_example_are_valid(tmp_path):
    text, count = re.subn(r"^# (\w+ = )", r"\1", EXAMPLE.read_text(), flags=re.MULTILINE)
    (tmp_path / "all.toml").write_text(text)
    assert count > 5
    assert load_study(tmp_path / "all.toml").columns["B"].loads.depth == 11.92


def test_the_main_type_sets_the_headline_and_the_checks():
    changes = {"columns.A": WHOLE["columns"]["A"], "raft.column": "A"}
    found, both = outcome(PAPER, changes), findings(PAPER, changes).columns
    assert found.headline["metacentric_height"] == both["A"].afloat.metacentric_height < 1000
    assert found.headline["wave_force_vertical"] == -both["A"].forces.vertical > 0
    assert not by_name(found)["Column stress, design wave, rigid row"].passed
    assert by_name(found)["Depth of the footing"].value == 10


def test_the_girder_check_sums_bending_axial_force_and_weight():
    """At the end of span 3, by the closed form of a row that is loaded in turn one way and the other."""
    check = by_name(outcome(PAPER, {"girder.carried_mass": 1e4}))["Girder stress, design wave, rigid row"]
    axial = 8 / 11 * 17.381
    moment = math.hypot(axial * (45 + 12.448), 16 / 11 * 5.548 * 100)
    weight = (2700 * 4.4 * 100 + 1e4) * 9.80665 * 100 / 12 / 1e6
    assert check.value == pytest.approx((moment + weight) / 12.5 + axial / 4.4, rel=1e-3)


def test_a_sea_is_checked_at_its_worst_period_and_model():
    changes = {"seas.swell": {"significant_height": 2.0, "peak_periods": [14.0, 22.0, 12.0]}}
    cases = findings(PAPER, changes).main.seas
    check = by_name(outcome(PAPER, changes))["Girder stress, swell sea"]
    assert check.value * 1e6 == pytest.approx(max(one.girder.total for case in cases for one in case.models.values()))
    assert check.note.endswith("rigid row; Hs 2 m, Tp 22 s")


def test_the_precamber_that_is_asked_for_passes():
    name = "Ray's miss from the rib's sag"
    asked = float(re.search(r"([\d.]+)%", by_name(outcome(PAPER))[name].note)[1]) / 100
    assert by_name(outcome(PAPER, {"mirrors.precamber": asked}))[name].passed
    assert not by_name(outcome(PAPER, {"mirrors.precamber": asked - 0.011}))[name].passed


def test_checked_layouts_count_and_never_by_the_papers_variant():
    five = WHOLE["layouts"]["Five legs"] | {"checked": True}
    layouts = {"five": five, "waisted": five | {"waist_ratio": 0.7}, "one": WHOLE["layouts"]["One leg"]}
    checks = by_name(outcome(PAPER, {"layouts": layouts}))
    assert checks["Metacentric height, five"].passed
    assert not checks["Heel with a leg lost, five"].passed
    assert checks["Heel with a leg lost, waisted"].value is None
    assert "Metacentric height, one" not in checks


def test_a_top_heavy_raft_fails():
    changes = {"raft.rows": 2, "raft.row_spacing": 8.0}
    assert not by_name(outcome(SMALL, changes))["Metacentric height"].passed


@pytest.mark.parametrize(("span", "second_moment", "topples"), [(48, 1e-3, True), (48, 1e-2, False), (24, 5e-3, False)])
def test_the_girder_must_hold_its_columns_upright_though_the_rigid_raft_is_stable(span, second_moment, topples):
    """By slope and deflection: two columns lean against each other, or the same way with their buoyancy in series."""
    changes = {"raft.columns_per_row": 2, "raft.spacing": span, "raft.row_spacing": 60, "raft.deck_height": 12}
    changes |= {"girder.second_moment": second_moment}
    main, checks = findings(SMALL, changes).main, by_name(outcome(SMALL, changes))
    of_waterplane = 1025 * 9.80665 * math.pi * main.afloat.shape.radius**2 * span**2 / 4
    overturning = of_waterplane - main.afloat.metacentric_height * main.afloat.displacement * 9.80665
    of_girder = 70e9 * second_moment / span
    restraint = min(2 * of_girder, 1 / (1 / (6 * of_girder) + 1 / of_waterplane))
    assert checks["A column's overturning moment"].utilisation == pytest.approx(overturning / restraint)
    assert checks["A column's overturning moment"].passed != topples
    assert checks["Metacentric height"].passed
    assert (len(main.natural_periods) < 5) == topples


@pytest.mark.parametrize(
    ("changes", "part", "depth"),
    [({"raft.draught": 1.5}, "keel", 1.5), ({"columns.tube": {"radius": 1.2, "footing_depth": 2.6}}, "footing", 2.6)],
)
def test_a_trough_that_bares_the_keel_or_the_footing_fails(changes, part, depth):
    changes = changes | {"flexibility.enabled": False, "design_wave": {"wavelength": 150.0, "height": 6.0}}
    check = by_name(outcome(SMALL, changes))[f"Water's fall towards the {part}"]
    assert check.utilisation == pytest.approx(3 / depth)


def test_a_deck_that_is_lighter_than_its_girders_fails_and_an_oblong_grid_says_what_is_unchecked():
    found = outcome(SMALL, {"raft.deck_mass_per_column": 60.0, "columns.tube.radius": 2.0})
    assert [check.value for check in found.checks if not check.passed] == [pytest.approx(7.85 * 0.1 * 24 * 3 / 4)]
    assert "Not checked: the girders across the rows" in found.summary[-1]


CALM = {"seas.calm": {"significant_height": 1.0, "peak_periods": [9.0]}}
FOOTED = {"columns.B": {"radius": 5.0, "footing_depth": 4.0}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"flexibility.enabled": False}, "Only the rigid row"),
        ({"raft.rows": 10}, "not square"),
        ({"design_wave.height": 5.0}, "sees the design wave's height every 0.32 years"),
        ({"design_wave.diffraction": False}, "Without diffraction"),
        ({"site.water_depth": 90.0}, "200 m long feel a bed at 90 m"),
        ({"seas.steep": {"significant_height": 9.0, "peak_periods": [7.0]}}, "steep sea would break"),
        ({"seas.swell": {"significant_height": 9.0, "peak_periods": [24.0]}}, "errs high in long waves"),
        ({"wind.deviation": 5.0}, "under the normal quantile, 16.6 m/s"),
        ({"mirrors.rib.depth": 0.2}, "beyond linear beam theory"),
        ({"design_wave": {"wavelength": 66.0}}, "shorter than the 100 m"),
        (CALM, "from waves under 100 m"),
        ({"columns.B.radius": 16.0}, "draught is 1.9 radii"),
        ({"columns.B.radius": 21.0}, "diameter is 42% of the spacing"),
        (FOOTED, "bares the footing"),
        (FOOTED, "can be far too low"),
        (FOOTED | CALM | {"columns.B.loads": {"horizontal": 1e7, "vertical": 1e6, "depth": 14.0}}, "seas use"),
        (
            FOOTED | {"capytaine": {"compare": True, "panels": 12, "wavelengths": [200.0]}},
            "Capytaine's vertical",
        ),
        ({"columns.C": {"radius": 1.5, "footing_depth": 8.0}}, "only compared: .* Keulegan-Carpenter"),
        ({"current.range_knots": [0.0, 0.05]}, "Reynolds number"),
    ],
)
def test_leaving_a_range_is_warned_of(changes, words):
    assert re.search(words, "\n".join(outcome(PAPER, changes).warnings))
    assert not re.search(words, "\n".join(outcome(PAPER).warnings))


def test_the_papers_own_case_is_warned_of_only_for_what_it_leaves_out():
    starts = [warning[:20] for warning in outcome(PAPER).warnings]
    assert starts == ["The flexible row has", "Only one regular wav", "The wind's coefficie"]
    assert len(outcome(PAPER, {"wind_load.tracking.measured": True}).warnings) == 2


LEG = {"legs": 4, "spacing": 100.0, "deck_mass": 1e7, "draught": 20.0, "wall": 0.1}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"columns.B.radius": 8.0}, "columns.B: the raft cannot float.*Leave out radius"),
        ({"columns.B": {}, "raft.draught": 5.0}, "columns.B: the raft cannot float. No radius under 50 m"),
        ({"columns.B.radius": 50.0}, "columns.B.radius: at 50 m the columns touch"),
        ({"columns.B.wall": 20.0}, "columns.B.wall: found 20"),
        ({"columns.B": {"radius": 1.0, "wall": 2.0}}, "wall is thicker than its radius"),
        ({"columns.B": {"radius": 12.0, "footing_depth": 5.0}}, "floats the deck with no footing"),
        ({"columns.B": {"radius": 4.0, "footing_depth": 30.0}}, "footing_depth: this is at or below the keel"),
        ({"columns.B.footing_radius": 12.0}, "needs footing_depth"),
        ({"columns.B": {"footing_depth": 5.0}}, "needs radius"),
        ({"columns.B": {"radius": 9.0, "footing_radius": 8.0, "footing_depth": 5.0}}, "must exceed radius"),
        ({"columns.B": {"radius": 4.0, "wave_free_at": 200.0}}, "B.radius: on a waist of 4 m there is no.* 6.25 m"),
        ({"columns.B": {"wave_free_at": 5.0}}, "columns.B.wave_free_at: on no waist"),
        ({"columns.B": {"wave_free_at": 200.0, "footing_depth": 5.0}}, "finds the footing"),
        ({"raft.column": "b"}, "raft.column: .*Did you mean 'B'"),
        ({"raft.rows": 1}, "raft.rows: found 1"),
        ({"raft.row_spacing": 1.0}, "differ over fiftyfold"),
        ({"raft.deck_height": 30.0}, "raft.deck_height: the columns end below the girder"),
        ({"site.water_depth": 20.0}, "aground"),
        ({"design_wave.wavelength": 100.0}, "in phase.*such as 200"),
        ({"design_wave.height": 40.0}, "breaks"),
        ({"girder.allowable_stress": 98.1}, "girder.allowable_stress: found 98.1. Give a stress in Pa"),
        ({"girder.youngs_modulus": 70e3}, "Give a modulus in Pa"),
        ({"girder.second_moment": 625.0}, "no section of this area"),
        ({"girder.section_modulus": 125.0}, "12.5 m³ at most"),
        ({"girder.axis_height": 4.0}, "lies in the water"),
        ({"current.range_knots": [2.0, 1.0]}, "smaller first"),
        ({"current.range_knots": 1.0}, "Give two numbers"),
        ({"seas.x": {"peak_periods": [9.0]}}, "seas.x: give either"),
        ({"seas.x": WHOLE["seas"]["1-year"], "wave_climate": None}, r"needs \[wave_climate\]"),
        ({"seas.x": WHOLE["seas"]["1-year"], "wave_climate.log_mean": 1.35}, "base-10"),
        ({"wind_load.tracking.angles": [0, 30, 90, 150, 170]}, "from 0 to 180"),
        ({"wind_load.tracking.drag": [1.0]}, "drag has 1 values for 5 angles"),
        ({"mirrors.rib.section_modulus": 1.0}, "mirrors.rib: give either"),
        ({"mirrors.post.wall": 2.0}, "thicker than the radius"),
        ({"layouts.x": LEG | {"legs": 7}}, "1, 5 or a square"),
        ({"layouts.x": LEG, "layouts.x.spacing": None}, "needs spacing"),
        ({"layouts.x": LEG | {"draught": 1.0}}, "layouts.x: it cannot float.*more than 1.53 m"),
        ({"layouts.x": LEG | {"deck_mass": 1e10}}, "layouts.x: it cannot float.*would touch"),
    ],
)
def test_impossible_input_names_its_key_and_the_fix(changes, words):
    with pytest.raises(InputError, match=words):
        outcome(PAPER, changes)


ALL_PARTS = PAPER | {"seas": {"x": WHOLE["seas"]["1-year"] | {"peak_periods": [9.0]}}, "layouts": {"x": LEG}}
NUMBERS = {entry.key: entry.value for entry in entries(study(ALL_PARTS)) if type(entry.value) is float}


@settings(max_examples=60)
@given(st.dictionaries(st.sampled_from(sorted(NUMBERS)), st.sampled_from([0, 1e-3, 0.1, 0.5, 2, 10, 1e3]), max_size=3))
def test_any_numbers_give_finite_results_or_a_message(factors):
    try:
        found = outcome(ALL_PARTS, {key: NUMBERS[key] * factor for key, factor in factors.items()})
    except InputError:
        return
    assert all(map(math.isfinite, [*found.headline.values(), *(check.value for check in found.checks)]))
    assert not re.search(r"\b(nan|inf)\b", " ".join([*found.summary, *found.warnings]))


def test_the_headline_has_the_axial_force_of_the_span_with_most():
    """By statics: four columns in alternate phase leave one's force in each end span, and none in the middle."""
    found = outcome(SMALL)
    one_column = found.headline["wave_force_horizontal"]
    assert found.headline["girder_axial_force_max"] == pytest.approx(one_column)
    assert found.headline["girder_axial_force"] == pytest.approx(0, abs=1e-9 * one_column)
    assert any(f"{one_column / 1e6:.3g} MN, in span 1." in sentence for sentence in found.summary)
