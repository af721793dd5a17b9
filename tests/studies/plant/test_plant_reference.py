"""The plant study against Ikeno and Kashima's cases.

Their coefficients and some of their inputs are not published. The expected values are from an independent
calculation under the same assumptions, with Capytaine's defaults on a coarser mesh. docs/plant.md compares both with
the paper. Model tests are run at full scale, where 1 cm is 1 m.
"""

from functools import cache

import numpy as np
import pytest

from moortwin.studies.plant.analysis.findings import peaks_by_seed
from moortwin.studies.plant.analysis.regular import Wave, run_regular
from moortwin.studies.plant.analysis.storms import run_storm, storms_of
from moortwin.studies.plant.inputs.coefficients import interpolate
from moortwin.studies.plant.physics.linear import natural_periods
from moortwin.studies.plant.physics.loads import storm_loads, wind_coefficient
from references.plant import ONE_PLANT, TWO_PLANTS, set_up, tables

SEAS = {"W1": {"height": 2, "period": 10, "spreading": 10}, "W2": {"height": 1, "period": 15}}


def missed(reason):
    """A reference value that is not met. docs/plant.md says why, and must change if it comes to be."""
    return pytest.mark.xfail(strict=True, raises=AssertionError, reason=reason)


@cache
def one_plant(layout="A", stiffness=40.2e6):
    return set_up(tables(ONE_PLANT, fenders={"layout": layout, "stiffness": stiffness}))[1]


def test_one_box_in_a_head_sea_of_10_s():
    table, frequency = one_plant().table, np.array([2 * np.pi / 10])
    added, damping = (interpolate(table.frequency, part, frequency)[0] for part in (table.added_mass, table.damping))
    force = np.abs(table.force_at(frequency, np.zeros(1))[0])
    assert (added[0, 0], damping[0, 0], force[0]) == pytest.approx((1.76e7, 2.75e7, 2.56e7), rel=0.05)
    assert (added[2, 2], force[2]) == pytest.approx((1.65e9, 5.4e7), rel=0.08)


def test_mass_and_infinite_added_mass_from_the_retardation_functions():
    model = one_plant()
    assert model.mass[0, 0] == pytest.approx(2.397e8, rel=1e-3)
    assert np.diag(model.infinite_added_mass)[[0, 2]] == pytest.approx((1.7e7, 2.0e9), rel=0.15)


def test_wind_force():
    study, model = set_up(tables(TWO_PLANTS))
    assert wind_coefficient(study.wind, study.bodies[0], 0) * 70**2 == pytest.approx(15.4e6, rel=0.01)
    assert storm_loads(study, model.table, storms_of(study)[0]).wind_force.max(axis=0) == pytest.approx(
        30.2e6, rel=0.01
    )


@pytest.mark.parametrize(("layout", "stiffness", "period"), [("A", 1, 11.3), ("B", 1, 7.9), ("A", 1.25, 10.0)])
def test_horizontal_period(layout, stiffness, period):
    assert natural_periods(one_plant(layout, stiffness * 40.2e6))[:2] == pytest.approx(period, rel=0.03)


@pytest.mark.parametrize(("layout", "ranges"), [("A", [0.90, 1.39, 1.67, 2.19]), ("B", [0.50, 1.01, 2.35, 2.94])])
def test_sway_in_regular_beam_waves(layout, ranges):
    found = [run_regular(one_plant(layout), 100, Wave(10, height, 90)).range[1] for height in (1, 2, 3, 5)]
    assert found == pytest.approx(ranges, rel=0.15)
    assert (found[2] / 3 > 1.3 * found[1] / 2) == (layout == "B")  # The published jump.


COARSE_MESH = missed("1.02 m is 11% under. Capytaine gives 1.11 on the reference's mesh, and 1.02 on a fine one")


@pytest.mark.parametrize(("layout", "expected"), [pytest.param("A", 1.14, marks=COARSE_MESH), ("B", 0.65)])
def test_sway_in_regular_oblique_waves(layout, expected):
    assert run_regular(one_plant(layout), 100, Wave(10, 5, 135)).range[1] == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("layout", "AB")
def test_sway_stays_linear_in_oblique_waves(layout):
    low, high = (run_regular(one_plant(layout), 100, Wave(10, height, 135)).range[1] for height in (0.5, 5))
    assert high == pytest.approx(10 * low, rel=0.01)


def significant_ranges(layout, heading, spreading):
    sea = {"id": "model", "height": 3, "period": 10, "spreading": spreading}
    study, model = set_up(tables(ONE_PLANT, fenders={"layout": layout}, seas=[sea], sweep={"wave_headings": [heading]}))
    results = [run_storm(study, model, storm) for storm in storms_of(study)]
    return np.mean([[mode.cycles.highest_third for mode in result.motion.values()] for result in results], axis=0)


@pytest.mark.parametrize(("layout", "expected"), [("A", [1.79, 1.65, 1.53]), ("B", [1.79, 1.56, 1.17])])
def test_significant_sway_in_irregular_beam_seas(layout, expected):
    found = [significant_ranges(layout, 90, spreading)[1] for spreading in (None, 50, 10)]
    assert found == pytest.approx(expected, rel=0.15)
    assert found == sorted(found, reverse=True)


def test_spreading_raises_all_motions_but_heave_in_an_oblique_sea():
    ratio = significant_ranges("A", 135, 10) / significant_ranges("A", 135, None)
    assert (np.delete(ratio, 2) > 1).all()


def test_a_second_plant_lengthens_the_memory():
    alone, paired = (model.retardation[:, 0, 0] for model in (one_plant(), set_up(tables(TWO_PLANTS))[1]))
    assert np.abs(alone[500:]).max() < 0.003 * alone[0]
    assert np.abs(paired[500:]).max() > 0.02 * paired[0]


@cache
def storms(layout, sea):
    sweep = {"wave_headings": [0, 90], "wind_headings": None}
    study, model = set_up(tables(TWO_PLANTS, fenders={"layout": layout}, seas=[{"id": sea, **SEAS[sea]}], sweep=sweep))
    return [run_storm(study, model, storm) for storm in storms_of(study)]


def assert_spans(values, expected, tolerance):
    assert (min(values), max(values)) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize(
    ("layout", "sea", "expected"),
    [("A", "W1", (1.5, 1.8)), ("B", "W1", (0.8, 1.4)), ("A", "W2", (1.2, 1.6)), ("B", "W2", (0.4, 0.6))],
)
def test_storm_fender_deflection(layout, sea, expected):
    assert_spans(peaks_by_seed(storms(layout, sea), "deflection"), expected, 0.25)


@pytest.mark.parametrize(
    ("sea", "layouts", "expected"),
    [
        pytest.param(
            "W1",
            "AB",
            (0.18, 0.25),
            marks=missed("one record reaches 0.31 m, 24% over. Other sets of four seeds give 0.25 to 0.31"),
        ),
        ("W1", "B", (0.18, 0.25)),
        ("W2", "AB", (0.29, 0.51)),
    ],
)
def test_storm_heave(sea, layouts, expected):
    assert_spans(peaks_by_seed([storm for layout in layouts for storm in storms(layout, sea)], "heave"), expected, 0.2)


@pytest.mark.parametrize(("sea", "expected"), [("W1", (0.6, 0.97)), ("W2", (0.9, 1.4))])
def test_storm_rotation(sea, expected):
    both = storms("A", sea) + storms("B", sea)
    assert_spans(np.degrees(peaks_by_seed(both, "rotation")), expected, 0.25)
    yaw = max(storm.motion[f"{body} yaw"].peak for storm in both for body in ("west", "east"))
    assert np.degrees(yaw) < 0.4 * 1.25
