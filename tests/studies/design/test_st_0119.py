"""DNV-ST-0119's factors, against its formula worked by hand: (gm Tmean + gd Tdyn) / (0.95 MBL)."""

import json
from pathlib import Path

import numpy as np
import pytest
import tomlkit

from moortwin.lines.restoring import StaticMooring
from moortwin.studies.design.analysis.codes import (
    design_checks,
    redundancy_warnings,
    st_0119_fatigue_factor,
    st_0119_utilisation,
)
from moortwin.studies.design.inputs import Codes, DesignStudy
from moortwin.studies.design.physics.statics import design_cases
from support.builders import line, make_site, read_summary, waves, write_motion, write_site

STRENGTH = 24.9 * 124**2 * (44 - 0.08 * 124)
"""Of 124 mm R3S by the catalogue's formula, N."""
INTACT, BROKEN = "Strength, intact, DNV-ST-0119", "Strength, one line broken, DNV-ST-0119"
TURNS = np.exp(2j * np.pi * np.arange(3) / 3).tolist()
THREE = [
    line(
        id=str(number), fairlead=[30 * turn.real, 30 * turn.imag, -10], anchor=[694 * turn.real, 694 * turn.imag, -120]
    )
    for number, turn in enumerate(TURNS, 1)
]


def loaded(codes=(), thrust=1e6, **sections):
    site = make_site(THREE, **sections)
    loads = {"thrust": thrust, "heading_step": 60, "dynamic_offset": 3}
    study = DesignStudy(kind="design", codes=dict(codes), loads=loads)
    mooring = StaticMooring(site, site.floaters[0].lines)
    return study, site, mooring, design_cases(site, mooring, study.loads, np.ones(3))


def values(*arguments):
    return {check.name: check.value for check in design_checks(*arguments)}


@pytest.mark.parametrize(
    ("codes", "intact", "broken", "fatigue"),
    [
        ({}, 0.597, 0.4195, 5),
        ({"consequence_class": 2}, 0.718, 0.4437, 10),
        ({"st_0119_intact": (1, 2), "st_0119_broken": (2, 1), "st_0119_fatigue": 7}, 0.5647, 0.6454, 7),
    ],
)
def test_a_mean_of_3_mn_and_2_mn_more(codes, intact, broken, fatigue):
    codes = Codes(**codes)
    assert st_0119_utilisation(codes, 3e6 / STRENGTH, 5e6 / STRENGTH) == pytest.approx(intact, abs=5e-4)
    assert st_0119_utilisation(codes, 3e6 / STRENGTH, 5e6 / STRENGTH, broken=True) == pytest.approx(broken, abs=5e-5)
    assert st_0119_fatigue_factor(codes) == fatigue


def test_the_design_load_is_factored_from_the_fairlead_tensions():
    """On three like lines, one has both the greatest mean and the greatest peak in the worst case."""
    study, site, mooring, cases = loaded()
    found = values(study, site, mooring, cases)
    strength = 0.95 * 24.9 * 132**2 * (44 - 0.08 * 132)
    for name, among, on_mean, on_rest in (
        (INTACT, cases["broken"] < 0, 1.3, 1.75),
        (BROKEN, cases["broken"] >= 0, 1, 1.1),
    ):
        mean, peak = cases["mean_tension"][among], cases["tension"][among]
        assert found[name] == pytest.approx((on_mean * mean + on_rest * (peak - mean)).max() / strength)


def test_the_mean_and_the_peak_are_those_of_one_line():
    study, site, mooring, cases = loaded()
    cases["mean_utilisations"], cases["utilisations"] = [0.4, 0.1, 0.3], [0.41, 0.4, 0.2]
    check = next(check for check in design_checks(study, site, mooring, cases) if check.name == INTACT)
    assert check.value == pytest.approx((1.3 * 0.1 + 1.75 * 0.3) / 0.95)
    assert "line 2," in check.note


def test_a_load_that_nothing_holds_has_no_value():
    found = values(*loaded(thrust=1e9))
    assert (found[INTACT], found[BROKEN]) == (None, None)


@pytest.mark.parametrize(
    ("codes", "thrust", "circle", "is_warned"),
    [
        ({}, 8e6, 40, True),
        ({"consequence_class": 1}, 8e6, 40, False),
        ({}, 1e6, 40, False),
        ({}, 8e6, 5000, False),
    ],
)
def test_a_pass_that_rests_on_the_default_class_is_told(codes, thrust, circle, is_warned):
    study, site, mooring, cases = loaded(codes, limits={"watch_circle_m": circle})
    cases["mean_utilisations"] = cases["utilisations"] = thrust / 12e6  # 2/3 uses 0.912 in class 1 and 1.05 in class 2.

    def checks_by(codes):
        return design_checks(study.model_copy(update={"codes": codes}), site, mooring, cases)

    warnings = list(redundancy_warnings(study, site, cases, checks_by))
    assert [f'"{INTACT}" at 1.05:' in warning for warning in warnings] == [True] * is_warned


def test_the_record_and_its_fatigue_in_a_study(moortwin, monkeypatch):
    monkeypatch.setattr("moortwin.studies.outputs._drawn", lambda _plot: "")
    study = {"kind": "design", "uncertainty": {"samples": 100}, "codes": {"consequence_class": 2, "dnv_fatigue": 1}}
    Path("study.toml").write_text(tomlkit.dumps(study))
    moortwin("replay", write_site(), write_motion("motion.csv", *waves(300)), "--out", "out", "--analyze", "study.toml")
    results = json.loads(Path("out/studies/study/results.json").read_text())
    found = {check["name"]: check["value"] for check in results["checks"]}
    mean, most = (read_summary("out")["lines"][0][f"tension_{name}_n"] for name in ("mean", "max"))
    factored = 1.5 * mean + 2.2 * (most - mean)
    assert found["Strength, as recorded, DNV-ST-0119"] == pytest.approx(factored / (0.95 * STRENGTH))
    assert found["Fatigue, DNV-ST-0119"] == pytest.approx(10 * found["Fatigue, DNV"])
