"""The plant study as its users meet it."""

import json
import pickle
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st

from moortwin.errors import InputError
from moortwin.studies.context import Context
from moortwin.studies.plant.analysis.clearance import contact_warnings
from moortwin.studies.plant.study import investigate, run
from references.plant import CONTEXT, ONE_PLANT, TWO_PLANTS, barge, study_of, tables

BODY = tables(ONE_PLANT)["bodies"][0]
SEA = {"id": "sea", "height": 1.0, "period": 10.0}
PEAK = {"mode": "sway", "period": 11.0, "height": 1.0, "heading": 90.0, "response": 0.7}


def short(**changes):
    """One plant in one short storm."""
    sweep = {"duration": 1000, "seeds": [1]} | changes.pop("sweep", {})
    solver = {"memory": 200} | changes.pop("solver", {})
    return tables(ONE_PLANT, **{"sweep": sweep, "solver": solver, "seas": [SEA]} | changes)


def outcome_of(**changes):
    return run(study_of(short(**changes)), CONTEXT)


def analyze(moortwin, content, status=0):
    Path("study.toml").write_text(tomlkit.dumps(content))
    return moortwin("analyze", "study.toml", "--out", "out", status=status)


def test_the_example_runs_without_capytaine(moortwin, monkeypatch):
    monkeypatch.setitem(sys.modules, "capytaine", None)
    monkeypatch.setenv("MOORTWIN_CACHE_DIR", "cache")
    moortwin("analyze", TWO_PLANTS, "--out", "out")
    results, page = json.loads(Path("out/results.json").read_text()), Path("out/report.html").read_text()
    headline = results["headline"]
    # The upper ends of the ranges in test_plant_reference.py, in m and radians.
    assert headline["fender_deflection_max"] == pytest.approx(1.4, rel=0.25)
    assert headline["heave_max"] == pytest.approx(0.25, rel=0.2)
    assert headline["rotation_max"] == pytest.approx(np.radians(0.97), rel=0.25)
    assert headline["fender_force_max"] == pytest.approx(2 * 40.2e6 * 0.6)
    checks = {check["name"]: check for check in results["checks"]}
    assert checks["Rotation"]["value"] == pytest.approx(np.degrees(headline["rotation_max"]))
    assert (checks["Fender deflection"]["limit"], len(results["storms"])) == (1.3, 12)
    assert page.count("<img") == 8
    assert not Path("cache").exists()


def test_a_fender_past_failure_is_said_plainly():
    outcome = outcome_of(seas=[SEA | {"height": 5}], regular={"periods": [12], "heights": [8], "headings": [90]})
    assert {"Fender deflection", "Fender deflection against failure"} <= {
        c.name for c in outcome.checks if not c.passed
    }
    assert "A fender is past its failure deflection in 1 of 1 storms" in outcome.summary[0]
    assert any("past its failure deflection in 1 of 1 regular tests" in warning for warning in outcome.warnings)


def test_a_run_that_does_not_converge_fails_and_gives_no_numbers(moortwin):
    regular = {"periods": [10], "heights": [1], "headings": [90]}
    said = analyze(moortwin, short(bodies=[BODY | {"drag": {"sway": 1e16}}], regular=regular)).out
    assert "1 of 1 storms did not converge" in said
    assert "The run did not converge in 1 of 1 regular tests" in said
    results = json.loads(Path("out/results.json").read_text())
    assert not any(check["passed"] for check in results["checks"])
    assert results["headline"]["fender_deflection_max"] is None


def test_a_drag_fit_without_storms_checks_nothing():
    outcome = outcome_of(seas=None, measured_peaks=[PEAK, PEAK | {"mode": "heave"}])
    assert outcome.verdict.startswith("Nothing was checked")
    assert "0.7 was measured. It is lower even without drag" in outcome.warnings[-1]
    assert outcome.results["drag_fits"][0].fitted == pytest.approx(0.7, rel=0.005)
    assert outcome.results["drag"][1] > 0


def test_storms_depend_only_on_their_seed_and_survive_pickling():
    class Elsewhere(Context):
        def sweep(self, label, function, cases):
            return [pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(function))(case))) for case in cases[::-1]][
                ::-1
            ]

    changes = {"wind": {"speed": 30}, "seas": [SEA | {"spreading": 25}]}
    both = investigate(study_of(short(sweep={"seeds": [1, 2]}, **changes)), Elsewhere(CONTEXT.source, CONTEXT.out))
    assert both.storms[1:] == investigate(study_of(short(sweep={"seeds": [2]}, **changes)), CONTEXT).storms
    assert both.storms[0].motion != both.storms[1].motion


def test_halving_the_step_changes_the_peaks_little():
    changes = {"wind": {"speed": 70}, "seas": [SEA | {"height": 2, "spreading": 10}]}
    coarse, fine = (outcome_of(solver={"step": step}, **changes).headline for step in (0.2, 0.1))
    assert coarse == pytest.approx(fine, rel=0.02)


def test_own_devices_can_repeat_a_layout_and_headings_combine():
    places = [([71, 0, 0], 90), ([-71, 0, 0], 270), ([0, 71, 0], 0), ([0, -71, 0], 180)]
    devices = [{"position": position, "direction": direction, "count": 2} for position, direction in places]
    changes = {"sweep": {"wave_headings": [20, 90], "wind_headings": [0, 45]}, "wind": {"speed": 50}}
    own, layout = (
        outcome_of(bodies=[BODY | {"devices": devices}], **changes),
        outcome_of(fenders={"layout": "B"}, **changes),
    )
    assert own.headline == pytest.approx(layout.headline)
    assert [(s.wave_heading, s.wind_heading) for s in own.results["storms"]] == [(20, 0), (20, 45), (90, 0), (90, 45)]


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"sweep": {"duration": 200}}, "has about 20 waves"),
        ({}, "With one seed"),
        ({"fenders": {"stiffness": 2e8}}, "does not drive them here and the peaks may be too low: yaw at 2."),
        ({"fenders": {"stiffness": 1e9, "gap": 0.1}}, "Impacts across the gap"),
        ({"seas": [SEA | {"period": 7}]}, "lies outside the coefficients'"),
        ({"seas": [SEA | {"height": 12}]}, "would break"),
        ({"solver": {"memory": 12}}, "off the frequency-domain response"),
        ({"solver": {"step": 1.0}}, "read 5% low in waves of 10 s"),
        ({"fenders": {"gap": 0.5}}, "stay in the middle of its gap"),
        ({"solver": {"ramp": 10}}, "solver.ramp is short"),
        # 1025 x 9.80665 x 1^2 / 16 N/m on 142 m, against two fenders of 0.4 MN/m.
        ({"fenders": {"stiffness": 4e5}}, "their mean alone would add 0.11 m"),
        ({"walls": [{"start": [-900, 90], "end": [900, 90], "reflection": 0.5}]}, "within half a wavelength"),
        ({"walls": [{"start": [-50, 500], "end": [50, 500], "reflection": 0.5}]}, "under two wavelengths"),
        ({"regular": {"periods": [5.2], "heights": [1], "headings": [0]}}, "Damping and forces disagree in heave"),
    ],
)
def test_leaving_the_models_range_draws_a_warning(changes, warning):
    assert any(warning in text for text in outcome_of(**changes).warnings)


def test_a_resonance_without_damping_draws_a_warning(public_data):
    """A square hull makes almost no waves in a slow yaw."""
    sweep = {"wave_headings": [20], "seeds": [1], "duration": 900}
    outcome = run(study_of(barge(public_data, sweep=sweep, solver={"memory": 300})), CONTEXT)
    assert any("The resonance in yaw at 6.87 s has only" in warning for warning in outcome.warnings)
    assert any("Give your own fenders.allowable_deflection." in warning for warning in outcome.warnings)
    assert not any("every second frequency" in warning for warning in outcome.warnings)


def test_a_slow_resonance_without_damping_draws_a_warning_only_in_gusts():
    for gust_factor in (1, 1.4):
        warnings = outcome_of(fenders={"stiffness": 4e4}, wind={"speed": 5, "gust_factor": gust_factor}).warnings
        assert any("The resonance in sway" in warning for warning in warnings) == (gust_factor > 1)


def test_linear_fenders_need_no_plateau():
    fenders = {"law": "linear", "allowable_deflection": 0.3, "failure_deflection": 0.4}
    assert study_of(short(fenders=fenders)).fenders.failure_deflection == 0.4


def test_hulls_whose_motions_close_the_water_between_them_draw_a_warning():
    """The same storm, seen with longer hulls that leave 0.2 m between them."""
    sweep = {"wave_headings": [0], "wind_headings": None, "seeds": [1], "duration": 100}
    content = tables(TWO_PLANTS, sweep=sweep, regular=None, solver={"memory": 20})
    findings = investigate(study_of(content), CONTEXT)
    close = study_of(content | {"bodies": [body | {"length": 176.8} for body in content["bodies"]]})
    assert not list(contact_warnings(findings))
    assert "west and east are 0.2 m apart" in next(contact_warnings(replace(findings, study=close)))


def test_a_valid_study_has_no_warning_until_a_limit_lies_within_the_scatter():
    outcome = outcome_of(sweep={"seeds": [1, 2, 3]})
    assert (outcome.passed, outcome.warnings) == (True, [])
    close = outcome_of(sweep={"seeds": [1, 2, 3]}, limits={"heave": 1.001 * outcome.headline["heave_max"]})
    assert close.passed
    assert close.warnings == ["Heave passes by less than its scatter between seeds. Another seed may fail: run more."]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"seas": None}, "nothing to run"),
        ({"seas": [SEA, SEA]}, "seas: two have the id 'sea'"),
        ({"seas": [SEA | {"period": 4}]}, r"seas\[1\].period: .*would load nothing"),
        ({"seas": [SEA | {"period": 70}]}, r"seas\[1\].period: .*would load nothing"),
        ({"seas": [SEA | {"peakedness": 2}]}, "peakedness belongs to"),
        ({"water": {"depth": 11}}, r"bodies\[1\].draught: the hull is aground"),
        ({"bodies": [BODY | {"mass": 2.4e5}]}, r"bodies\[1\].mass: a box of this draught floats with 2.397e\+08"),
        ({"bodies": [BODY | {"centre_of_gravity": [0, 0, 150]}]}, "would capsize"),
        ({"bodies": [BODY | {"centre_of_gravity": [5, 0, 0]}]}, "floats level only"),
        ({"bodies": [BODY | {"gyration_radii": [0.3, 0.3, 0.4]}]}, "gyration_radii: they do not suit"),
        ({"bodies": [BODY | {"position": [0, 0, 0]}]}, r"position: .*two numbers"),
        ({"bodies": [BODY | {"drag": {"sways": 1}}]}, "Did you mean 'sway'"),
        ({"bodies": [BODY, BODY | {"id": "other", "position": [142, 0]}]}, "touch or overlap"),
        (
            {"bodies": [BODY | {"devices": [{"position": [x, 0, 0], "direction": 90} for x in (-9, 9)]}]},
            "free in surge",
        ),
        ({"bodies": [BODY | {"building_height": None}], "wind": {"speed": 9}}, "the wind needs it"),
        ({"fenders": {"allowable_deflection": 2}}, "beyond failure_deflection"),
        ({"fenders": {"allowable_deflection": 42, "failure_deflection": 50}}, "50 m is over a quarter of the size"),
        (
            {"bodies": [BODY | {"position": [500, 0], "devices": [{"position": [571, 0, 0], "direction": 90}]}]},
            r"bodies\[1\]: devices\[1\] is far off the hull",
        ),
        (
            {"walls": [{"start": [x, 400], "end": [x + 900, 400], "reflection": 1} for x in (-900, 0, 800)]},
            r"walls\[3\]: it lies on walls\[2\]",
        ),
        ({"sweep": {"wind_headings": [0]}}, "there is no wind"),
        ({"sweep": {"wind_headings": [0, 9], "combine": "pairs"}}, "as many wind_headings"),
        ({"sweep": {"seeds": [1, 1]}}, "a seed is there twice"),
        ({"sweep": {"duration": 30}}, "sweep.duration: too short"),
        ({"solver": {"step": 2}}, "solver.step: too long"),
        ({"solver": {"step": 1e-4}}, "solver.memory: too many steps"),
        ({"solver": {"step": 0.05}, "sweep": {"duration": 1e6}}, "sweep.duration: a record of"),
        ({"sweep": {"duration": 1e6, "seeds": [*range(1000)], "wave_headings": [*range(90)]}}, "sweep: 90,000 storms"),
        (
            {"regular": {"periods": [*range(5, 105)], "heights": [1, 2, 3], "headings": [*range(360)]}},
            "regular: 108,000 tests",
        ),
        ({"solver": {"added_mass_band": [1, 3]}}, "solver.added_mass_band: stay inside"),
        ({"walls": [{"start": [-200, -150], "end": [200, 150], "reflection": 1}]}, r"walls\[1\]: it runs through"),
        ({"regular": {"periods": [3], "heights": [1], "headings": [0]}}, r"regular.periods\[1\]: found 3"),
        ({"measured_peaks": [PEAK | {"body": "plan"}]}, "Did you mean 'plant'"),
        ({"measured_peaks": [PEAK, PEAK]}, "has a drag or a peak already"),
        ({"capytaine": {"panel_size": 0.5}}, "panels, and 12,000 is the most"),
        ({"capytaine": {"lowest_frequency": 0.01}}, "too low for this depth"),
        ({"capytaine": {"highest_frequency": 5}}, "under two panels long"),
        ({"capytaine": {"frequency_step": 0.9}}, "must make 8 to 2,000 frequencies"),
        ({"wamit": {"files": "hull", "hydrostatics": "box"}}, "one source"),
        ({"wamit": {"files": "hull", "hydrostatics": "box"}, "capytaine": None}, "mass: missing"),
    ],
)
def test_bad_input_names_its_key_and_the_fix(changes, message):
    with pytest.raises(InputError, match=message):
        outcome_of(**changes)


EXTREMES = {
    "fenders": {
        "stiffness": [1e-6, 1e15],
        "gap": [1e4, 0.1],
        "plateau_deflection": [1e-4],
        "unloading_share": [1e-300],
    },
    "solver": {"ramp": [0, 1e-9, 1e3], "memory": [10, 1e3], "step": [1.0, 0.37]},
    "wind": {"speed": [0.01, 150], "gust_factor": [1, 3], "cutoff_hz": [0.01, 100], "surface_drag": [1e-5, 0.05]},
    "body": {"gyration_radii": [[3] * 3, [700] * 3], "building_height": [0, 1e4], "drag": [{"yaw": 1e20}]},
    "sea": {"height": [1e-4, 40], "spreading": [0.1, 1e4], "spectrum": ["jonswap"]},
}


@settings(max_examples=10)
@given(
    st.fixed_dictionaries(
        {
            table: st.fixed_dictionaries({}, optional={key: st.sampled_from(values) for key, values in keys.items()})
            for table, keys in EXTREMES.items()
        }
    )
)
def test_extreme_values_give_an_error_or_finite_numbers_or_a_failed_check(changes):
    bodies, seas, wind = [BODY | changes["body"]], [SEA | changes["sea"]], {"speed": 30} | changes["wind"]
    others = {"fenders": changes["fenders"], "solver": {"memory": 100} | changes["solver"], "sweep": {"duration": 100}}
    with suppress(InputError):
        outcome = outcome_of(bodies=bodies, seas=seas, wind=wind, **others)
        assert all(
            np.isfinite(value) if value is not None else not outcome.passed for value in outcome.headline.values()
        )
