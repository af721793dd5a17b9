"""The raft's formulas against closed forms, and against other ways to work out the same thing."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import h1vp

from moortwin.studies.raft.analysis.columns import make_yard
from moortwin.studies.raft.physics import climate, hull, stability
from moortwin.studies.raft.physics.added_mass import added_mass_coefficient
from moortwin.studies.raft.physics.column import Shape
from moortwin.studies.raft.physics.panels import panel_loads
from moortwin.studies.raft.physics.wave_loads import array_factor, column_loads
from support.raft_studies import PAPER, SMALL, findings, study

WEIGHT = 1025 * 9.80665


def column(radius, draught, footing_radius=None, footing_depth=None):
    return Shape(radius, footing_radius or radius, footing_depth or draught, 0.1, 0.1, draught, 10.0)


def over_maccamy_fuchs(size):
    """MacCamy and Fuchs's force on an endlessly deep cylinder is 4 rho g / (k^2 |H1'(ka)|)."""
    return column_loads(column(1.0, 1e5), size, WEIGHT).horizontal * size**2 * np.abs(h1vp(1, size)) / (4 * WEIGHT)


def test_horizontal_force_is_within_a_tenth_of_maccamy_and_fuchs_over_its_range():
    ratio = over_maccamy_fuchs(np.linspace(0.005, 0.6, 120))
    assert np.abs(ratio - 1).max() < 0.1
    assert (ratio.min(), ratio.max()) == pytest.approx((0.954, 1.0), abs=1e-3)  # As the manual has them.


def test_horizontal_force_leaves_maccamy_and_fuchs_where_the_manual_says():
    assert over_maccamy_fuchs(np.array([0.78, 1.0, 2.0, 3.0])) == pytest.approx([1.10, 1.28, 2.05, 1.47], abs=0.01)


def test_froude_krylov_loads_equal_the_pressure_summed_over_the_hull():
    number, turn = 0.07, np.linspace(0, 2 * np.pi, 64, endpoint=False)[:, None]
    nodes, weights = np.polynomial.legendre.leggauss(30)
    total = np.zeros(3, complex)
    outline = np.array([(0, -30), (9, -30), (9, -10), (4, -10), (4, 0)], float)
    for start, end in pairwise(outline):
        radius, height = (start + (end - start) * (nodes[:, None] + 1) / 2).T
        x, (outward, upward) = radius * np.cos(turn), (end - start)[::-1] * [1, -1]
        push = -WEIGHT * np.exp(number * (height - 1j * x)) * radius * weights / 2 * 2 * np.pi / 64
        along, up = push * outward * np.cos(turn), push * upward
        total += [along.sum(), up.sum(), (x * up - height * along).sum()]
    loads = column_loads(column(4, 30, 9, 10), np.array([number]), WEIGHT, diffraction=False)
    assert [1j * loads.horizontal[0], loads.vertical[0], 1j * loads.moment[0]] == pytest.approx(total, rel=1e-9)


def test_capytaine_gives_the_papers_finite_element_loads_on_type_b():
    """Those loads were worked back from its girder forces, and nothing here was fitted to them."""
    solved = panel_loads(column(9.55, 30), [20.0, 200.0], 32, 1025, 9.80665)
    assert solved.wavelengths.tolist() == [200]  # The other is near a false resonance.
    horizontal, vertical, moment = (5 * part[0] for part in vars(solved.loads).values())
    assert (horizontal, vertical, moment / horizontal) == pytest.approx((17.278e6, 4.549e6, 11.92), rel=0.03)


def test_capytaine_puts_the_null_of_a_wave_free_column_at_a_longer_wave_as_the_paper_does():
    solved = panel_loads(column(5.85, 30, 7.981, 5.332), [200.0, 300.0], 16, 1025, 9.80665)
    assert 5 * solved.loads.vertical[0] == pytest.approx(-0.947e6, rel=0.05)
    assert 240 < solved.null < 280


@pytest.mark.parametrize("wavelength", [37.0, 50.0, 100.0, 137.0, 200.0, 4000.0])
@pytest.mark.parametrize("count", [4, 11])
def test_array_factor_is_the_sum_over_columns(wavelength, count):
    summed = 3 * abs(np.exp(2j * np.pi * 100 * np.arange(count) / wavelength).sum())
    assert array_factor(wavelength, count, 3, 100.0) == pytest.approx(summed, abs=1e-9)


def by_collocation(radius, along, across):
    """The added mass from a least-squares fit of a Laurent series to the conditions on a quarter of the cell."""
    share, orders = (np.arange(200) + 0.5) / 200, np.arange(1, 60, 2)
    corner = math.hypot(along, across) / 2

    def series(z):
        terms = np.hstack([(radius / z[:, None]) ** orders, (z[:, None] / corner) ** orders])
        return terms, terms * np.hstack([-orders, orders]) / z[:, None]

    normal = np.exp(0.5j * np.pi * share)
    on_circle, slope = series(radius * normal)
    equations = [
        (slope * normal[:, None]).real,
        series(along / 2 + 0.5j * across * share)[0].real,
        series(along / 2 * share + 0.5j * across)[1].imag,
    ]
    fit = np.linalg.lstsq(np.vstack(equations), np.concatenate([-normal.real, np.zeros(400)]))[0]
    return 2 * np.mean(on_circle.real @ fit * normal.real) / radius


@pytest.mark.parametrize(("radius", "along", "across"), [(0.3, 1, 1.5), (0.3, 1.5, 1), (0.1, 1.3, 1), (0.42, 1, 1)])
def test_added_mass_agrees_with_collocation(radius, along, across):
    assert added_mass_coefficient(radius, along, across) == pytest.approx(
        by_collocation(radius, along, across), rel=2e-4
    )


def test_added_mass_of_a_sparse_single_row_has_its_closed_form():
    dipole = (math.pi * 0.02) ** 2 / 3
    assert added_mass_coefficient(0.02, 1, 50) == pytest.approx((1 - dipole) / (1 + dipole), rel=1e-9)


def test_added_inertia_and_stability_of_an_oblong_raft_equal_sums_over_its_columns():
    main = findings(SMALL, {"raft.heading": 30.0}).main
    radius, displaced = main.afloat.shape.radius, main.afloat.displacement
    along, across = (displaced * added_mass_coefficient(radius, *way) for way in ((24, 18), (18, 24)))
    x, y = np.meshgrid([-36, -12, 12, 36], [-18, 0, 18])
    assert main.forces.added_mass == pytest.approx(0.75 * along + 0.25 * across)
    assert main.forces.yaw_added_inertia == pytest.approx((along * y**2 + across * x**2).sum())
    steel = 7850 * 0.015 * 2 * math.pi * radius * (16 + radius)
    assert displaced == pytest.approx(60e3 + steel)
    gravity = (60e3 * 16 + steel * 8) / displaced
    assert main.afloat.metacentric_height == pytest.approx(4.5 + (radius**2 / 4 + (y**2).mean()) / 9 - gravity)


def test_spare_buoyancy_becomes_ballast_at_the_keel():
    afloat = findings(SMALL, {"columns.tube.radius": 2.0}).main.afloat
    displaced, steel = 1025 * math.pi * 4 * 9, 7850 * 0.015 * 2 * math.pi * 2 * 18
    assert afloat.ballast == pytest.approx(displaced - steel - 60e3)
    assert afloat.metacentric_height == pytest.approx(4.5 + (1 + 216) / 9 - (60e3 * 16 + steel * 8) / displaced)


def test_a_lost_leg_with_waist_and_ballast_equals_hydrostatics_leg_by_leg():
    legs = stability.Legs(5, 600, 16.4e8, 80, 120, 0.2, 1025, 7850, ballast=3e8, waist_ratio=0.9, steel_centre=1 / 3)
    lost, section = stability.lose_corner(legs), math.pi * legs.radius**2
    x = np.array([0, 0, 0, 600 / math.sqrt(2)])
    leg, waterplane = (legs.steel_mass + 3e8) / 5, 0.81 * section
    mass = 16.4e8 + 4 * leg
    sinkage = (mass / 1025 / 4 - section * 120) / waterplane
    buoyancy = 4 * (section * 120 * 60 + waterplane * sinkage * (120 + sinkage / 2)) / (mass / 1025)
    inertia = waterplane * ((x - x.mean()) ** 2 + 0.81 * legs.radius**2 / 4).sum()
    height = buoyancy + inertia / (mass / 1025) - (16.4e8 * 200 + 0.8 * legs.steel_mass * 40) / mass
    assert (lost.sinkage, lost.metacentric_height) == pytest.approx((sinkage, height))
    assert math.tan(lost.heel) == pytest.approx((x.mean() - leg * x.sum() / mass) / height)
    assert math.tan(lost.limit) == pytest.approx((80 - sinkage) / x[-1])


def test_the_search_over_waists_is_as_small_as_any_on_a_fine_grid():
    yard = make_yard(study(PAPER), "B")
    best = hull.smallest(hull.wave_free_family(yard, 200.0, 2.5), 2.5)
    others = [root for waist in np.arange(6.0, 6.5, 0.005) for root in hull.wave_free_columns(yard, waist, 200.0)]
    assert best.volume == pytest.approx(hull.smallest(others, 2.5).volume, rel=1e-5)
    assert best.capacity(1025, 7850) == pytest.approx(3.44e6)
    assert column_loads(best, np.array([math.pi / 100]), WEIGHT).vertical == pytest.approx(0, abs=1e-3)
    assert hull.smallest(hull.wave_free_family(yard, 200.0, 8.0), 8.0).footing_depth == pytest.approx(8, abs=0.05)


def test_the_step_in_the_rule_for_walls_is_no_wave_free_root_but_does_float():
    yard = replace(make_yard(study(PAPER), "B"), load=3.058e6, wall=5.85 / 75, large_radius=7.9)
    roots = hull.wave_free_columns(yard, 5.85, 200.0)  # Its balance changes sign at 7.9 m too.
    assert [root.footing_radius for root in roots] == pytest.approx([7.981, 11.100], rel=1e-3)
    sized = hull.size_in_proportion(replace(yard, load=3e6, wall=None, large_radius=9.0), 1.0, 30.0)
    assert (sized.radius, sized.wall) == pytest.approx((9.0, 9.0 / 75))


def test_the_density_of_wave_heights_integrates_to_their_exceedance():
    for height in (1e-3, 1.35, 6.0):
        tail = quad(climate.height_density, height, 100, args=(0.13, 0.216), points=[2, 8])[0]
        assert climate.height_exceedance(height, 0.13, 0.216) == pytest.approx(tail, rel=1e-6)
    assert climate.return_height(48.6, 0.13, 0.216, 12) == pytest.approx(10, rel=1e-3)


def test_the_sun_tracks_for_as_long_as_the_sunrise_equation_says():
    changes = {"wind_load.tracking.latitude": 70.0, "wind_load.tracking.least_elevation": 0.0}
    days = findings(PAPER, changes | {"wind_load.tracking.declinations": [-23.4, 10.0, 23.4]}).days[::2]
    daylight = 24 / math.pi * math.acos(-math.tan(math.radians(70)) * math.tan(math.radians(10)))
    assert [day.tracking_hours for day in days] == pytest.approx([0, daylight, 24], abs=2 / 60)
    assert set(days[0].drag) == {0.66}


@pytest.mark.parametrize(("wind_from", "side"), [(90, 0), (270, 0), (60, 1), (240, 1), (120, -1)])
def test_mode_a_faces_any_wind_at_noon_and_side_force_is_odd(wind_from, side):
    changes = {"wind.from_bearing": wind_from, "wind_load.tracking.side_force": [0, 1, 0, -2, 0]}
    face, back = findings(PAPER, changes).days[:2]
    assert (face.drag[720], back.drag[720]) == pytest.approx((1.37, 1.54) if side else (1.30, 1.45), abs=0.01)
    assert (face.side_force[720], back.side_force[720]) == pytest.approx((side, 2 * side), abs=0.04)


def test_wind_and_drift_forces_have_their_closed_forms():
    found = findings(PAPER, {"wind_load.tracking.yaw_moment": [0, 0.1, 0, -0.2, 0], "design_wave.wavelength": 150.0})
    force = 0.6 * 13**2 * 1000 * 50
    control = found.wind["control"]
    assert (control.mean_drag, control.peak_drag, control.peak_yaw_moment) == pytest.approx(
        (force, 1.54 * force, 100 * force)
    )
    assert found.main.forces.drift == pytest.approx(0.250 * 2 / 3 * WEIGHT * 25 * 9.55, rel=0.004)  # The table at 0.4.


def test_mirror_members_from_their_sections_have_the_textbook_deflections():
    beam = {"depth": 4.0, "section_modulus": 0.2, "mirror_share": 0.53, "other_mass": 50e3}
    found = findings(PAPER, {"mirrors.rib": beam, "mirrors.upper_girder": beam}).mirrors
    load, stiffness = (0.53 * 259e3 + 50e3) * 9.80665, 70e9 * 0.4
    assert found.rib.sag == pytest.approx(5 * load * 100**3 / (384 * stiffness))
    assert math.radians(found.rib.slope_deg) == pytest.approx(load * 100**2 / (24 * stiffness))
    assert found.upper_girder.sag == pytest.approx(load * 100**3 / (384 * stiffness))
    assert math.radians(found.upper_girder.slope_deg) == pytest.approx(load * 100**2 / (72 * math.sqrt(3) * stiffness))
    assert found.post.euler_load == pytest.approx(math.pi**2 * 206e9 * math.pi / 64 * (2**4 - 1.96**4) / 100**2)
