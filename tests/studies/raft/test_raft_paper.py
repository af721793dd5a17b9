"""The figures of Endo et al., and of a separate calculation by the same formulas ("worked").

Tests named "consistent" have inputs that were fitted to the published results, so they validate nothing.
"""

import math

import numpy as np
import pytest

from moortwin.studies.raft.physics.added_mass import added_mass_coefficient
from moortwin.studies.raft.physics.wave_loads import drift_coefficient, force_factor, moment_factor
from support.raft_studies import PAPER, findings

KSC = 98066.5
ONE_LEG = {"legs": 1, "deck_mass": 8.6e8, "draught": 200.0}
FIVE_LEGS = {"legs": 5, "spacing": 600.0, "deck_mass": 16.4e8, "draught": 200.0, "paper_variant": True}


@pytest.fixture(scope="module")
def raft():
    return findings(PAPER)


def layout(table, **keys):
    return findings(PAPER, {"layouts.it": table | keys}).layouts["it"]


def test_wind_as_published(raft):
    assert raft.site.wind_rms == pytest.approx(6, abs=0.2)
    assert raft.site.wind_rms == pytest.approx(5.831, abs=5e-4)
    assert raft.site.wind_control == pytest.approx(13, abs=0.01)
    assert findings(PAPER, {"wind.control": "normal"}).site.wind_control == pytest.approx(11.98, abs=0.01)
    assert (raft.site.gust_amplitude, raft.site.gust_period, raft.site.gust_peak) == (0.4, 300, (7.5, 12.5))


def test_current_as_published(raft):
    assert raft.site.current_deviation == pytest.approx(0.13, rel=0.02)
    assert raft.site.current_short_term_deviation == pytest.approx(0.0263, rel=0.02)


def test_a_ten_metre_wave_returns_as_worked(raft):
    assert raft.site.design_wave_exceedance == pytest.approx(2.815e-5, rel=0.01)
    assert raft.site.design_wave_return_years == pytest.approx(48.6, rel=0.01)


@pytest.mark.parametrize(
    ("mode", "published", "worked"),
    [("A", [0.84, 0.70, 0.88], [0.837, 0.692, 0.872]), ("B", [0.88, 0.70, 0.94], [0.879, 0.697, 0.922])],
)
def test_mean_drag_of_an_invented_curve_is_consistent(raft, mode, published, worked):
    means = [day.drag.mean() for day in raft.days if day.mode == mode]
    assert means == pytest.approx(published, abs=0.03)
    assert means == pytest.approx(worked, abs=0.002)


def test_grid_of_121_legs_as_worked():
    sized = layout({"legs": 121, "spacing": 100.0, "deck_mass": 3.7e8, "draught": 30.0, "wall": 0.1})
    assert (sized.radius, sized.metacentric_height) == pytest.approx((6.64, 3287), rel=1e-3)
    assert sized.limiting_waist_ratio == pytest.approx(0.1, abs=0.03)


@pytest.mark.parametrize(
    ("table", "wall", "published", "worked"),
    [(ONE_LEG, 0.5, (40, 100), (41.8, 93.3)), (FIVE_LEGS, 0.3, (400, 20), (394, 18.7))],
)
def test_limiting_draught_as_published(table, wall, published, worked):
    (draught,) = layout(table, wall=wall).limiting_draughts
    there = layout(table, wall=wall, draught=draught)
    assert (draught, there.radius) == pytest.approx(published, rel=0.1)
    assert (draught, there.radius) == pytest.approx(worked, rel=0.003)
    assert there.metacentric_height == pytest.approx(0, abs=1e-6)


def test_ballast_of_one_leg_as_published():
    assert layout(ONE_LEG, wall=0.1).limiting_ballasts == pytest.approx([1.25e9], rel=0.07)


def test_limiting_waist_of_five_legs_as_published():
    sized = layout(FIVE_LEGS, wall=0.1)
    assert (sized.limiting_waist_ratio, sized.lost_leg["paper"].limiting_waist_ratio) == pytest.approx(
        (0.6, 0.8), abs=0.05
    )


@pytest.mark.parametrize(("wall", "heel", "limit", "corrected"), [(0.5, 20, 4.6, 52.8), (0.1, 6, 6.2, 19.6)])
def test_a_lost_leg_is_consistent_and_capsizes_once_corrected(wall, heel, limit, corrected):
    lost = layout(FIVE_LEGS, wall=wall).lost_leg
    assert (lost["paper"].heel_deg, lost["paper"].limit_deg) == pytest.approx((heel, limit), rel=0.03)
    assert lost["corrected"].metacentric_height == pytest.approx(corrected, rel=0.005)
    assert not lost["corrected"].survives


@pytest.mark.parametrize(
    ("crowding", "expected", "tolerance"), [(0.17, 0.95, 0.007), (0.191, 0.94, 0.007), (0.8, 0.34865, 1e-4)]
)
def test_added_mass_in_a_square_array_as_published_and_worked(crowding, expected, tolerance):
    assert added_mass_coefficient(crowding / 2, 1, 1) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(
    ("size", "force", "moment", "drift"),
    [
        (0, 1, 0, 0),
        (0.1, 0.999, 0.025, 0.005),
        (0.2, 0.995, 0.050, 0.036),
        (0.4, 0.980, 0.099, 0.250),
        (0.6, 0.956, 0.146, 0.621),
        (0.8, 0.922, 0.190, 0.911),
        (1, 0.880, 0.230, 0.997),
        (1.2, 0.831, 0.266, 0.957),
        (1.4, 0.774, 0.296, 0.908),
        (1.6, 0.712, 0.321, 0.905),
        (1.8, 0.646, 0.340, 0.927),
        (2, 0.577, 0.353, 0.941),
        (2.5, 0.398, 0.357, 0.934),
        (3, 0.226, 0.324, 0.949),
        (3.5, 0.079, 0.262, 0.951),
        (4, -0.033, 0.182, 0.959),
        (5, -0.131, 0.019, 0.966),
        (10, 0.008, 0.050, 0.983),
        (999, 0, 0, 1),  # For infinity: the last that the series is summed at, and far beyond.
        (1e9, 0, 0, 1),
    ],
)
def test_table_of_wave_factors_as_published(size, force, moment, drift):
    found = force_factor(size), moment_factor(size), drift_coefficient(size)
    assert found == pytest.approx((force, moment, drift), abs=0.001)


def test_wave_forces_on_type_b_as_worked(raft):
    forces = raft.main.forces
    assert (forces.horizontal, forces.vertical, forces.depth) == pytest.approx((17.381e6, 5.548e6, 12.448), rel=1e-3)


def test_wave_forces_on_a_footed_column_as_worked():
    column = {"radius": 4.0, "footing_radius": 9.0, "footing_depth": 10.0}
    forces = findings(PAPER, {"columns.B": column, "raft.deck_mass_per_column": 3.058e6}).main.forces
    assert (forces.horizontal, forces.vertical, forces.moment) == pytest.approx((9.988e6, -2.473e6, 172.57e6), rel=1e-3)


def test_radius_of_type_b_is_consistent():
    assert findings(PAPER, {"columns.B": {}}).main.afloat.shape.radius == pytest.approx(9.55, rel=0.005)


def test_both_wave_free_footings_as_worked():
    changes = {"columns.B": {"radius": 5.85, "wave_free_at": 200.0}, "raft.deck_mass_per_column": 3.058e6}
    main = findings(PAPER, changes).main
    roots = np.array([(root.footing_radius, root.footing_depth) for root in main.afloat.wave_free_roots])
    assert roots == pytest.approx(np.array([(7.981, 5.332), (11.100, 19.507)]), rel=0.005)
    assert main.afloat.shape == main.afloat.wave_free_roots[0]
    assert main.forces.vertical == pytest.approx(0, abs=1e-3)


def test_current_on_type_b_as_published_and_worked(raft):
    assert (raft.main.forces.reynolds_number, raft.main.forces.current_drag) == pytest.approx((1.1e7, 62.2e3), rel=0.02)


def test_girder_under_the_simplified_forces_as_published(raft):
    girder = raft.main.girder
    assert girder.axial_force["rigid"][5] == pytest.approx(9.42e6, rel=0.02)
    assert girder.moment_of_horizontal[5, 0] == pytest.approx(536e6, rel=0.03)
    assert girder.moment_of_vertical[5, 0] == pytest.approx(744e6, rel=0.25)  # The simplified vertical force is high.
    assert girder.moment_of_vertical[5, 0] == pytest.approx(908e6, rel=1e-3)


def test_mirror_members_as_published(raft):
    rib, upper = raft.mirrors.rib, raft.mirrors.upper_girder
    assert (rib.sag, rib.slope_deg, rib.ray_miss) == pytest.approx((0.65, 1.2, 4), rel=0.1)
    assert (upper.sag, upper.slope_deg) == pytest.approx((0.20, 0.3), rel=0.15)


def under_fitted_loads(radius, horizontal, vertical, depth):
    """The footing, which the paper's lost figures would show, has no part in the rigid row."""
    column = {"radius": radius, "loads": {"horizontal": horizontal * 1e6, "vertical": vertical * 1e6, "depth": depth}}
    return findings(PAPER, {"columns.B": column | ({"footing_depth": 10.0} if radius < 9 else {})}).main


FITTED = {"A": (4.0, 10.518, 5.034, 15.17), "A'": (5.85, 10.464, 0.947, 14.45), "B": (9.55, 17.278, 4.549, 11.92)}


@pytest.mark.parametrize(
    ("name", "forces", "in_girder", "in_column", "static"),
    [
        ("A", (5.74, 345, 824, 892), (71.5, 13 * KSC / 1e6), (148.8, 2.50), 16.7),
        ("A'", (5.71, 339, 155, 373), (29.8, 13 * KSC / 1e6), (69.2, 0.33), 12.0),
        ("B", (9.42, 536, 744, 918), (73.5, 22 * KSC / 1e6), (25.1, 0.60), 4.9),
    ],
)
def test_stresses_under_fitted_loads_are_consistent(name, forces, in_girder, in_column, static):
    main = under_fitted_loads(*FITTED[name])
    girder, column = main.girder, main.design_wave["rigid"].column
    axial, moment = girder.axial_force["rigid"][5], girder.moment["rigid"][5, 0]
    found = np.array([axial, girder.moment_of_horizontal[5, 0], girder.moment_of_vertical[5, 0], moment])
    assert found / 1e6 == pytest.approx(forces, rel=0.03)
    assert (moment / 12.5e6, axial / 4.4e6) == pytest.approx(in_girder, rel=0.03)
    assert (column.bending / 1e6, column.axial / 1e6) == pytest.approx(in_column, rel=0.03)
    assert column.static / 1e6 == pytest.approx(static, rel=0.1)


def test_type_a_fails_and_tilts_consistently():
    response = under_fitted_loads(*FITTED["A"]).design_wave["rigid"]
    assert response.column.total == pytest.approx(1712 * KSC, rel=0.03)
    assert (response.step, math.atan(response.step / 100)) == pytest.approx((0.05, 0.0005), rel=0.1)


@pytest.mark.parametrize(("name", "worked"), [("A'", 467), ("B", 804)])
def test_an_end_span_governs_as_worked(name, worked):
    main = under_fitted_loads(*FITTED[name])
    assert main.girder.moment["rigid"].max() / 12.5 == pytest.approx(worked * KSC, rel=0.003)
    assert main.design_wave["rigid"].girder.place == "end of span 1"
