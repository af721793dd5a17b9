"""The plain functions, against closed forms, MoorPy, the `rainflow` package and the engine."""

import doctest

import numpy as np
import pandas as pd
import pytest
import rainflow
from moorpy.Catenary import catenary

from moortwin import InputError, Twin, count_cycles, miner_damage, physics, solve_catenary, wear_depth
from references.links import scar_volume
from support.builders import make_site, records, waves
from support.places import ROOT

OC3 = {"height": 250, "length": 902.2, "weight": 698.094, "stiffness": 384.243e6}


def test_the_examples_in_the_docstrings_and_the_manual():
    examples = {test.name.rpartition(".")[2] for test in doctest.DocTestFinder().find(physics) if test.examples}
    assert examples == {"solve_catenary", "count_cycles", "miner_damage", "wear_depth"}
    manual = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8")
    assert (doctest.testmod(physics).failed, manual.failed, manual.attempted > 4) == (0, 0, True)


@pytest.mark.parametrize("friction", [0, 0.5, 5])
@pytest.mark.parametrize("span", [700, 848.67, 865, 880])
def test_a_catenary_is_moorpys(span, friction):
    at_anchor_x, at_anchor_z, top_x, top_z, found = catenary(
        span, 250, 902.2, 384.243e6, 698.094, CB=friction, Tol=1e-9
    )
    expected = np.hypot(top_x, top_z), -top_x, -top_z, np.hypot(at_anchor_x, at_anchor_z), found["LBot"]
    assert solve_catenary(span, **OC3, friction=friction) == pytest.approx(expected, rel=1e-5, abs=1e-3)


def test_a_slack_line_and_a_tendon_by_closed_forms():
    slack = solve_catenary(10, height=100, length=300, weight=1000, stiffness=1e15)
    assert slack == pytest.approx((1e5, 0, 1e5, 0, 200), abs=1e-3)
    tendon = solve_catenary(0, height=101, length=100, weight=1000, stiffness=1e8)
    assert (tendon.tension, tendon.anchor_tension) == pytest.approx((1e6 + 5e4, 1e6 - 5e4))


def test_arguments_broadcast_and_numbers_give_numbers():
    spans, lengths = np.array([[820.0], [850.0]]), pd.Series([900, 910, 900])
    tension = solve_catenary(spans, **OC3 | {"length": lengths}).tension
    singly = [[solve_catenary(span, **OC3 | {"length": length}).tension for length in lengths] for span in spans[:, 0]]
    np.testing.assert_allclose(tension, singly, rtol=1e-9)
    assert all(isinstance(value, float) for value in (singly[0][0], miner_damage(50), wear_depth(10, 1e6, 132)))
    assert miner_damage([[10, 20], [20, 40]]) == pytest.approx(np.array([9e3, 72e3]) / 10**12.436)
    assert (solve_catenary([], **OC3).tension.shape, miner_damage(*count_cycles([]))) == ((0,), 0)


def test_a_line_that_cannot_reach_is_nan_and_draws_a_warning():
    with pytest.warns(UserWarning, match="In 1 of 2 cases the line cannot reach"):
        line = solve_catenary([850, 2000], **OC3)
    assert np.isnan(line).tolist() == [[False, True]] * 5


def test_cycles_are_those_of_the_rainflow_package():
    signal = np.random.default_rng(0).standard_normal(2000).cumsum()
    cycles = count_cycles(signal)
    sizes, where = np.unique(cycles.range, return_inverse=True)
    np.testing.assert_allclose(
        np.column_stack([sizes, np.bincount(where, cycles.count)]), rainflow.count_cycles(signal)
    )


def test_damage_on_each_side_of_a_knee():
    """B1 in air: log N = 15.117 - 4 log S up to 1e7 cycles, at 107 MPa, and 17.146 - 5 log S beyond."""
    expected = 3 * 200**4 / 10**15.117 + 1e6 * 50**5 / 10**17.146
    assert miner_damage([100, 25], [3, 1e6], curve="air", scf=2) == pytest.approx(expected, rel=1e-12)
    assert miner_damage(10, 6e7, curve={"log_a": np.log10(6e10), "slope": 3}) == pytest.approx(1)


def test_a_scar_holds_the_volume_of_archards_law():
    sliding = np.array([100, 1000, 10_000])
    volume = 1e6 * (2e-6 * sliding + 3e-6 * 200 * (1 - np.exp(-sliding / 200)))
    assert [scar_volume(depth, 132) for depth in wear_depth(sliding, 1e6, 132)] == pytest.approx(volume, rel=1e-3)
    assert wear_depth([0, 1e12], 1e6, 132).tolist() == [0, 132]


def test_together_they_give_what_the_engine_does():
    site = make_site(wear={"initial_rate": 5e-9, "steady_rate": 2e-9})
    time, pose = waves(300, scale=0.3)
    pose[:, 3:] = 0
    twin = Twin(site)
    tension = twin.advance(records(time, pose)).tension[:, 0]
    links, chain = twin.results().lines[0].links, site.material("chain")
    span = np.hypot(664 - pose[:, 0], pose[:, 1])
    line = solve_catenary(span, 110 + pose[:, 2], 700, chain.submerged_weight, chain.axial_stiffness)
    np.testing.assert_allclose(line.tension, tension, rtol=1e-8)
    at_first_link = np.hypot(line.horizontal, line.vertical - chain.submerged_weight * links.arc_m[0])
    stress, count = count_cycles(at_first_link / (2 * np.pi * 132**2 / 4))
    assert miner_damage(stress, count, scf=links.scf[0]) == pytest.approx(links.damage[0], rel=1e-4)
    depth = wear_depth(links.sliding_m[0], tension.mean(), 132, initial_rate=5e-9, steady_rate=2e-9)
    assert depth == pytest.approx(links.wear_depth_mm[0], rel=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: solve_catenary(-1, **OC3), "span: found -1. Give 0 or more"),
        (lambda: solve_catenary(800, **OC3 | {"height": [250, -250]}), r"height\[1\]: found -250. Give more than 0"),
        (lambda: solve_catenary([1, 2], **OC3 | {"length": [1, 2, 3]}), r"span \(2,\), length \(3,\)"),
        (lambda: solve_catenary("800", **OC3), "span: found '800'. Give a real number"),
        (lambda: count_cycles([1, np.nan, 2]), r"signal\[1\]: found nan"),
        (lambda: count_cycles(np.ma.array([1, 2, 3], mask=[0, 0, 1])), r"signal\[2\]: found nan"),
        (lambda: count_cycles(np.zeros((5, 2))), r"shape \(5, 2\)"),
        (lambda: count_cycles([1j, 2]), "Give a real number"),
        (lambda: miner_damage([10, -10]), r"stress_range\[1\]: found -10"),
        (lambda: miner_damage(10, curve="seawater"), "free-corrosion"),
        (lambda: miner_damage(10, curve={"log_a": 12}), "slope"),
        (lambda: miner_damage(10, curve=None), "curve"),
        (lambda: miner_damage([10, 7e7]), r"stress_range\[1\]: found 7e\+07. Give MPa"),
        (lambda: wear_depth(10, 1e6, 0.132), "diameter_mm: found 0.132. Give the bar's diameter in mm"),
        (lambda: wear_depth(10, None, 132), "tension: found nan"),
        (lambda: wear_depth(10, 1e6, 132, steady_rate=-1), "steady_rate"),
    ],
)
def test_an_argument_that_cannot_be_right_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
