"""The floater's loads and motion against closed forms, and its kernels against plain NumPy and SciPy."""

import math
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from moortwin.sea.airy import airy_flow
from moortwin.studies.floater.analysis.decay import read_decay, release
from moortwin.studies.floater.analysis.irregular import weather_storm
from moortwin.studies.floater.analysis.particulars import particulars
from moortwin.studies.floater.analysis.regular import respond
from moortwin.studies.floater.analysis.static import pull
from moortwin.studies.floater.inputs.parts import Hull, Member, Radiation, Term
from moortwin.studies.floater.inputs.programme import DecayTest, IrregularTest, RegularTest, StaticTest, Weather
from moortwin.studies.floater.physics.balance import find_balance
from moortwin.studies.floater.physics.buoyancy import displacement, member_table
from moortwin.studies.floater.physics.floater import as_turn, tilt
from moortwin.studies.floater.physics.loads import ELEVATION, FORCE, MOMENT, ROTOR, WATER, WIND, hull_loads
from moortwin.studies.floater.physics.simulation import MooredFloater, Simulation
from moortwin.studies.floater.physics.strips import added_mass, cut, wave_force
from moortwin.studies.floater.physics.waves import add_gusts, irregular_waves, no_forcing, regular_waves, wave_forcing
from support.floater_studies import NO_DRAG, floater_of, oc4, oc4_tables

DENSITY, GRAVITY, UP = 1025.0, 9.80665, (0.0, 0.0, 1.0)
BREEZY = {"heading": 30.0, "current": 0.7, "current_heading": 100.0, "wind": 9.0, "wind_heading": -20.0}


def member(start, end, diameter, **keys):
    return Member(name="one", start=start, end=end, diameter=diameter, **keys)


def strips_of(*members, off=(), longest=0.1):
    hull = Hull(members=members, masses=[{"name": "any", "mass": 1.0, "centre": [0, 0, 0]}])
    return cut(hull, member_table(members), (0.0, UP), longest, DENSITY, off)


def force_on(strips, frequency, depth=1000.0):
    frequency = np.array([frequency])
    return wave_force(strips, airy_flow(strips["place"], frequency, 0.0, depth, GRAVITY), frequency, DENSITY * GRAVITY)[
        :, 0
    ]


def spar(**tables):
    """A uniform cylinder with its weight low, on the example's lines, which meet at its axis."""
    tables = oc4_tables(**tables)
    tables["hull"] = {
        "members": [{"name": "spar", "start": [0, 0, -100], "end": [0, 0, 20], "diameter": 10.0}],
        "masses": [{"name": "all", "mass": 7.857e6, "centre": [0, 0, -65], "inertia": [1.5e10, 1.5e10, 1e8]}],
    }
    for line in tables["lines"]:
        line["anchor"], line["fairlead"] = (
            [*np.subtract(line["anchor"], line["fairlead"])[:2].tolist(), -200],
            [0, 0, -14],
        )
    return floater_of(tables)


@pytest.mark.parametrize("depth", [8.0, 60.0, 1e4])
def test_airy_flow_meets_the_equations_of_linear_waves(depth):
    frequency, step, inside = np.array([0.4, 2.5]), 1e-4, np.array([3.0, -2.0, -1.0])
    points = np.vstack([inside + step * np.eye(3), inside - step * np.eye(3), inside, [3, -2, 0], [3, -2, -depth]])
    elevation, head, velocity = airy_flow(points, frequency, 0.6, depth, GRAVITY)
    assert -GRAVITY * (head[:3] - head[3:6]) / (2 * step) == pytest.approx(
        1j * frequency * velocity[6], abs=1e-6
    )  # Euler.
    assert np.trace(velocity[:3] - velocity[3:6]) / (2 * step) == pytest.approx([0, 0], abs=1e-6)
    assert velocity[7, 2] == pytest.approx(1j * frequency * elevation[7])
    assert head[7] == pytest.approx(elevation[7])
    assert velocity[8, 2] == pytest.approx([0, 0])
    assert velocity[7, 1] / velocity[7, 0] == pytest.approx([math.tan(0.6)] * 2)
    assert (np.real(velocity[7, 0] / elevation[7]) > 0).all()  # Under a crest it flows the way that the wave goes.


def test_a_heeled_column_follows_the_wall_sided_formula():
    slope, column = math.tan(0.4), member_table([member([0, 0, -20], [0, 0, 10], 8.0)])
    volume, moment = displacement(column, 0.0, (-math.sin(0.4), 0.0, math.cos(0.4)))
    radius = math.pi * 4**4 / 4 / volume
    assert volume == pytest.approx(math.pi * 16 * 20)
    assert np.divide(moment, volume) - [0, 0, -10] == pytest.approx(
        [radius * slope, 0, radius * slope**2 / 2], rel=1e-4
    )


@settings(max_examples=25)
@given(st.floats(-math.pi, math.pi), st.floats(-1.6, 1.6), st.floats(-5, 5), st.floats(1, 6))
def test_a_cone_at_any_pose_displaces_what_a_grid_of_points_does(roll, pitch, heave, end_diameter):
    up = Rotation.from_euler("xy", [roll, pitch]).as_matrix()[2]
    volume, moment = displacement(
        member_table([member([1, 0, -4], [1, 0, 4], 4.0, end_diameter=end_diameter)]), heave, tuple(up)
    )
    turns = np.arange(40_000) + 0.5  # Evenly spread by the golden ratio and the root of two.
    z, share, angle = turns / 5000 - 4, np.sqrt(turns * 2**0.5 % 1), turns * np.pi * (1 + 5**0.5)
    radius = 2 + (end_diameter / 2 - 2) * (z + 4) / 8
    points = np.column_stack([1 + radius * share * np.cos(angle), radius * share * np.sin(angle), z])
    wet = np.pi * radius**2 / 5000 * (heave + points @ up < 0)
    assert [volume, *moment] == pytest.approx([wet.sum(), *wet @ points], abs=0.5)


def test_wave_force_on_a_column_is_morisons_integral_and_the_pressure_under_it():
    number, area = 0.8**2 / GRAVITY, math.pi * 9
    force = force_on(strips_of(member([0, 0, -20], [0, 0, 5], 6.0, added_mass=0.7)), 0.8)
    assert force[0] == pytest.approx(1.7j * DENSITY * GRAVITY * area * (1 - math.exp(-20 * number)), rel=1e-4)
    assert force[2] == pytest.approx(DENSITY * GRAVITY * area * math.exp(-20 * number))


def test_a_plate_carries_its_hemisphere_at_its_bottom_whichever_end_comes_first():
    carried, decay = DENSITY * math.pi * 10**3 / 12, math.exp(-(0.8**2) / GRAVITY * 12)
    for ends in ([[4, 0, -12], [4, 0, -10]], [[4, 0, -10], [4, 0, -12]]):
        strips = strips_of(member(*ends, 10.0, kind="plate"), off=["axial_froude_krylov"])
        assert added_mass(strips)[2] == pytest.approx([0, 0, carried, 0, -4 * carried, 0])
        assert abs(force_on(strips, 0.8)[2]) == pytest.approx(carried * 0.8**2 * decay)
        assert strips["plate_drag"].sum() == pytest.approx(0.5 * 4.8 * DENSITY * math.pi * 25)


def test_the_ends_of_joined_members_cancel():
    whole = strips_of(member([0, 0, -20], [3, 0, -8], 6.0))
    halves = strips_of(member([0, 0, -20], [1, 0, -16], 6.0), member([3, 0, -8], [1, 0, -16], 6.0))
    assert force_on(halves, 0.8) == pytest.approx(force_on(whole, 0.8), rel=1e-4)


@pytest.mark.parametrize(
    ("one", "waterplane"),
    [
        (member([0, 0, -10], [20, 0, 10], 2.0), math.pi * math.sqrt(2)),
        (member([0, -5, -0.6], [0, 5, -0.6], 2.0), 10 * 1.6),
        (member([0, 0, -10], [0, 0, 10], 6.0, end_diameter=2.0), 4 * math.pi),
    ],
)
def test_a_very_long_wave_lifts_straight_up_by_the_waterplane(one, waterplane):
    """So it must, by Archimedes. End pressures alone would give a leaning member cos^2 of it, and a sideways push."""
    force = force_on(strips_of(one), 1e-4)[:3] / (DENSITY * GRAVITY)
    assert force == pytest.approx([0, 0, waterplane], abs=2e-3 * waterplane)


def plain_loads(body, pose, velocity, surroundings):
    """What `hull_loads` computes, along the fixed axes."""
    turn = Rotation.from_euler("xyz", pose[3:]).as_matrix()
    strips, pulls, both = body.strips, body.pulls, np.kron(np.eye(2), turn)
    arms, axes, hubs = strips["place"] @ turn.T, strips["axis"] @ turn.T, pulls["place"] @ turn.T
    relative = surroundings[WATER:].reshape(-1, 3) - velocity[:3] - np.cross(velocity[3:], arms)
    axial = (relative * axes).sum(axis=1, keepdims=True) * axes
    drag = sum(
        (strips[name] * np.linalg.norm(part, axis=1))[:, None] * part
        for name, part in (("normal_drag", relative - axial), ("plate_drag", axial))
    )
    wind = surroundings[WIND] - pulls["feels_motion"] * (
        (velocity[:3] + np.cross(velocity[3:], hubs)) * pulls["direction"]
    ).sum(axis=1)
    pushes = (pulls["force"] + (pulls["drag"] + pulls["is_rotor"] * surroundings[ROTOR]) * abs(wind) * wind)[:, None]
    volume, moment = displacement(body.members, pose[2], tuple(turn[2]))
    places = np.vstack([arms, hubs, turn @ moment / volume, turn @ body.mass_moment * GRAVITY / body.weight])
    forces = np.vstack([drag, pushes * pulls["direction"], [0, 0, DENSITY * GRAVITY * volume], [0, 0, -body.weight]])
    waves = np.concatenate([surroundings[FORCE:MOMENT], turn @ surroundings[MOMENT:WIND]])
    hinges = np.array([turn[:, 0], [-math.sin(pose[5]), math.cos(pose[5]), 0], UP])  # Of roll, pitch and yaw.
    springs = np.append((body.springs * pose)[:3], np.linalg.solve(hinges, (body.springs * pose)[3:]))
    linear = both @ body.damping @ both.T @ velocity + springs
    return np.concatenate([forces.sum(axis=0), np.cross(places, forces).sum(axis=0)]) + waves - linear


def test_the_load_kernel_is_its_numpy_version():
    tables, random = oc4_tables(damping={"surge_ratio": 0.02, "pitch_ratio": 0.03}), np.random.default_rng(0)
    tables["hull"]["extra_stiffness"] = {"sway": 1e4, "roll": 2e8, "pitch": 3e8, "yaw": 1e13}
    balance, total = find_balance(floater_of(tables), Weather(**BREEZY, drift_force=1e5)), np.empty(6)
    for _ in range(5):
        pose, velocity = random.normal(size=(2, 6)) * [2, 2, 2, 0.1, 0.1, 0.5]
        surroundings = balance.steady + random.normal(size=len(balance.steady))
        surroundings[FORCE:WIND] *= 1e6
        turn = as_turn(Rotation.from_euler("xyz", pose[3:]).as_matrix())
        hull_loads(balance.body, pose, turn, velocity, surroundings, total)
        assert total == pytest.approx(plain_loads(balance.body, pose, velocity, surroundings), rel=1e-9)


def test_large_motion_in_all_six_is_what_scipy_integrates():
    """With the rotation as a matrix, and the rigid body's equations about its centre of gravity."""
    tables = oc4_tables(model="quasi-static")
    tables["hull"]["masses"][0]["inertia"] = inertia = [0.8e10, 1.3e10, 1.6e10]
    rig = MooredFloater(floater_of(tables), Weather(**BREEZY))
    balance, centre, mass, start = rig.balance, np.array([0, 0, -9.89]), 1.4072e7, [3, -4, 1, 0.1, -0.12, 0.4]
    forcing, extra = wave_forcing(balance, regular_waves(6.0, 11.0, 30.0, 10.0)), added_mass(balance.body.strips)
    harmonic, lever = np.fft.rfft(forcing.table.astype(float), axis=0)[1] / 32, np.cross(np.eye(3), centre).T

    def rates(time, state):
        turn, velocity = state[3:12].reshape(3, 3), state[12:]
        pose, spin = np.append(state[:3], Rotation.from_matrix(turn).as_euler("xyz")), turn.T @ velocity[3:]
        wave = math.sin(math.pi / 2 * min(time / 10, 1)) ** 2 * np.real(harmonic * np.exp(2j * np.pi * time / 11))
        loads = plain_loads(balance.body, pose, velocity, balance.steady + wave) + balance.mooring.force(pose)
        to_centre = np.block([[np.eye(3), np.zeros((3, 3))], [lever, np.eye(3)]])
        rigid = np.block([[mass * np.eye(3), mass * lever], [np.zeros((3, 3)), np.diag(inertia)]])
        whirl = np.append(mass * np.cross(spin, np.cross(spin, centre)), np.cross(spin, inertia * spin))
        own = np.linalg.solve(rigid + to_centre @ extra, to_centre @ (loads.reshape(2, 3) @ turn).ravel() - whirl)
        return np.concatenate([velocity[:3], np.cross(velocity[3:], turn.T).T.ravel(), turn @ own[:3], turn @ own[3:]])

    record = Simulation(rig, forcing, np.array(start), 0.05, 11.0, 40.0).advance(801)
    first = np.concatenate([start[:3], Rotation.from_euler("xyz", start[3:]).as_matrix().ravel(), np.zeros(6)])
    theirs = solve_ivp(rates, (0, 40), first, t_eval=record.time, rtol=1e-6, atol=1e-7).y.T
    assert record.pose[:, :3] == pytest.approx(theirs[:, :3], abs=3e-3)
    assert record.pose[:, 3:] == pytest.approx(
        Rotation.from_matrix(theirs[:, 3:12].reshape(-1, 3, 3)).as_euler("xyz"), abs=1e-4
    )


def test_every_switch_changes_the_motion_and_none_is_forgotten():
    damping = {"surge_ratio": 0.01, "pitch_ratio": 0.01, "radiation": [{"motion": "surge", "coefficient": 1e5}]}

    def poses(*off):
        rig = MooredFloater(oc4("dynamic", off, damping=damping), Weather(wind=10.0))
        forcing = wave_forcing(rig.balance, regular_waves(4.0, 12.0, 0.0, 12.0))
        return Simulation(rig, forcing, rig.balance.pose, 0.1, 12.0, 40.0).advance(400).pose

    whole = poses()
    for term in get_args(Term):
        assert np.abs(poses(term) - whole).max() > 1e-3, term


def test_with_no_damping_the_stepping_adds_none():
    decay = release(oc4(off=NO_DRAG), DecayTest(motion="heave", offset=0.5, cycles=40))
    assert decay.peaks == pytest.approx([0.5] * 41, rel=1e-3)


def test_a_damped_cosine_gives_back_its_period_and_damping():
    time, rate, frequency = np.arange(0, 70, 0.13), 0.04 * 0.6, 0.6 * math.sqrt(1 - 0.04**2)
    decay = read_decay(
        time, -2 * np.exp(-rate * time) * (np.cos(frequency * time) + rate / frequency * np.sin(frequency * time))
    )
    assert [decay.period, decay.damping_ratio] == pytest.approx([2 * math.pi / frequency, 0.04], rel=1e-4)
    assert read_decay(time, np.exp(-time)).period is None


@pytest.mark.parametrize(("motion", "ratio"), [("surge", 0.03), ("pitch", 0.06)])
def test_rayleigh_damping_gives_its_ratios_at_the_surge_and_pitch_periods(motion, ratio):
    floater = oc4(off=NO_DRAG, damping={"surge_ratio": 0.03, "pitch_ratio": 0.06})
    assert release(floater, DecayTest(motion=motion, offset=0.05)).damping_ratio == pytest.approx(ratio, rel=0.01)


def test_radiation_damping_is_the_mean_of_its_curve_over_the_band():
    curve = [[0.0, 0.0], [0.1, 100.0], [0.3, 0.0]]
    assert Radiation(motion="surge", curve=curve, band=[0.05, 0.2]).equivalent == pytest.approx(
        (0.05 * 75 + 0.1 * 75) / 0.15
    )


def test_a_spar_heaves_at_its_closed_form_period_and_is_free_in_yaw():
    calm = particulars(spar())
    stiffness = DENSITY * GRAVITY * math.pi * 25 + calm.mooring_stiffness[2, 2]
    assert calm.natural_periods[2] == pytest.approx(2 * math.pi * math.sqrt(7.857e6 / stiffness), rel=1e-4)
    assert calm.natural_periods[5] is None
    assert "nothing restores its yaw" in release(spar(), DecayTest(motion="yaw", offset=3.0)).reason


def test_a_spar_in_mathieus_resonance_is_followed_until_it_is_full_grown():
    """Heave changes the metacentric height at twice the frequency of roll. In head seas nothing else drives roll.

    The reference is a run of fixed length from a large heel.
    """
    tables = spar(damping={"radiation": [{"motion": "heave", "coefficient": 1e5}]}).study.model_dump(exclude_none=True)
    tables["hull"]["masses"][0].update(centre=[0, 0, -60], inertia=[1.5e10, 2.5e10, 1.2e10])
    tables["hull"]["extra_stiffness"] = {"yaw": 1e11}
    for line in tables["lines"]:
        line["fairlead"] = [0, 0, -50]
    floater = floater_of(tables)
    rig = MooredFloater(floater, Weather())
    period = rig.modes.periods[3] / 2
    forcing = wave_forcing(rig.balance, regular_waves(6.0, period, 0.0, 5 * period))
    heeled = Simulation(rig, forcing, rig.balance.pose + np.radians([0, 0, 0, 5, 0, 0]), period / 80, period, 1e4)
    grown = np.degrees(tilt(heeled.advance(80 * 100).pose[-800:]).max())
    response = respond(floater, RegularTest(height=6.0, periods=[period]), period)
    assert response.is_parametric
    assert response.extremes.tilt == pytest.approx(grown, rel=0.02)
    assert grown > 5
    assert not respond(floater, RegularTest(height=6.0, periods=[14.0]), 14.0).is_parametric


def test_waves_and_wind_from_two_sides_do_not_spin_a_round_spar():
    sea = IrregularTest(name="a", significant_height=7.0, peak_period=11.0, duration=220.0, spreading=5.0, **BREEZY)
    pose = weather_storm(spar(), sea, 1)[1].pose
    turns = Rotation.from_euler("xyz", pose[:, 3:])
    spin = (turns[:-1].inv() * turns[1:]).as_rotvec()[:, 2]
    assert pose[:, 3].std() > 1e-3
    assert np.abs(np.cumsum(spin)).max() < 1e-4


def test_a_floater_on_a_turret_swings_round_to_lie_downwind_of_it():
    tables = oc4_tables()
    for line in tables["lines"]:
        line["anchor"][:2] = line["anchor"][0] - line["fairlead"][0] + 10, line["anchor"][1] - line["fairlead"][1]
        line["fairlead"] = [10, 0, -14]
    floater = floater_of(tables)
    for heading, yaw in ((180.0, 0), (90.0, -90), (0.0, 180)):
        found = find_balance(floater, Weather(wind=10.0, heading=heading)).pose[5]
        assert abs(np.angle(np.exp(1j * (found - math.radians(yaw))), deg=True)) < 3


def test_lines_bear_the_closed_form_of_current_wind_and_drift():
    floater, sheared = spar(), {"current": 1.0, "current_profile": [[0, 1.0], [-100, 0.0]]}
    drag, windage = 0.5 * DENSITY * 10 * 100, 0.5 * 1.225 * 600
    for weather, expected in [
        ({"current": 0.4}, [drag * 0.4**2, 0]),
        (sheared | {"current_heading": 90.0}, [0, drag / 3]),
        ({"wind": 9.7}, [5.55e5 + windage * 9.7**2, 0]),
        ({"wind": 9.7, "turbine": "parked", "wind_heading": 180.0}, [-(windage + 0.5 * 1.225 * 100) * 9.7**2, 0]),
        ({"wind": 30.0, "heading": -90.0, "drift_force": 1e5}, [0, -(windage + 0.5 * 1.225 * 100) * 30**2 - 1e5]),
    ]:
        balance = find_balance(floater, Weather(**weather))
        assert -balance.mooring.force(balance.pose)[:2] == pytest.approx(expected, rel=0.005, abs=100), weather


def test_a_pull_at_the_hub_heels_a_spar_by_its_metacentric_height():
    pulled = pull(spar(), StaticTest(forces=[1e5], point=[0, 0, 90]), 1e5)
    buoyancy, weight = DENSITY * GRAVITY * math.pi * 25 * 100, 7.857e6 * GRAVITY
    righting = buoyancy * (-36 + 25 / 400) + weight * 51  # About the fairleads.
    assert pulled.pose[4] == pytest.approx(1e5 * 104 / righting, rel=0.005)


def test_a_running_rotor_damps_pitch_by_twice_its_thrust_over_the_wind():
    def ratio(*off):
        tables = oc4_tables(off=[*NO_DRAG, *off])
        tables["turbine"]["windage_drag_area"] = 0.0
        floater, test = floater_of(tables), DecayTest(motion="pitch", offset=0.1, wind=18.0, cycles=2)
        return release(floater, test).damping_ratios[0], find_balance(floater, test).modes()

    (damped, modes), (bare, _) = ratio(), ratio("rotor_damping")
    at_hub = modes.shapes[0, 4] + 90 * modes.shapes[4, 4]
    assert damped - bare == pytest.approx(2 * 3.5e5 / 18 * at_hub**2 / (2 * math.sqrt(modes.squares[4])), rel=0.03)


def test_the_sea_and_the_gusts_have_the_variance_that_was_asked_for():
    sea = IrregularTest(name="a", significant_height=4.0, peak_period=8.0, duration=1200.0, wind=15.0, turbulence=0.1)
    balance = find_balance(spar(), sea)
    forcing = wave_forcing(balance, irregular_waves(sea, 3))
    add_gusts(forcing, balance, sea, 3)
    below_cutoff = 1 - (1 + (1200 * 0.5 / 15) ** 2) ** (-1 / 3)  # The integral of Davenport's spectrum.
    assert forcing.table[:, [ELEVATION, WIND]].std(axis=0) == pytest.approx(
        [1.0, 1.5 * math.sqrt(below_cutoff)], rel=0.005
    )
    wind, rotor = (forcing.steady + forcing.table)[:, [WIND, ROTOR]].T
    assert rotor * wind**2 == pytest.approx(
        np.interp(wind, *np.transpose(balance.floater.study.turbine.thrust_curve)), rel=1e-5
    )


def test_a_floater_on_dynamic_lines_starts_in_balance_in_a_current():
    rig = MooredFloater(oc4("dynamic"), Weather(current=1.5, heading=90.0))
    pose = Simulation(rig, no_forcing(rig.balance), rig.balance.pose, 0.2, 100.0, 200.0).advance(1000).pose
    assert rig.balance.correction[1] > 1e5
    assert np.ptp(pose[:, 1]) < 0.01 * pose[0, 1]


def test_a_model_at_1_to_50_in_fresh_water_moves_as_froude_says():
    """Every input that has a dimension is given, so one that was scaled wrongly would show."""
    curve = {"curve": [[0.0, 0.0], [0.2, 4e8]], "band": [0.05, 0.1]}
    radiation = [
        {"motion": "surge", "coefficient": 7e4},
        {"motion": "roll", "coefficient": 1e8},
        {"motion": "pitch", **curve},
    ]
    sea = {"name": "a", "significant_height": 5.0, "peak_period": 11.0, "duration": 220.0, "drift_force": 1e5}
    sea |= BREEZY | {
        "turbulence": 0.1,
        "gust_length": 600.0,
        "current_profile": [[0, 1.0], [-30, 0.2]],
        "spreading": 20.0,
    }
    tests = {
        "irregular": [sea],
        "regular": [{"height": 3.0, "periods": [12.0]}],
        "decay": [{"motion": "pitch", "offset": 3.0}],
    }
    tables = oc4_tables("dynamic", damping={"radiation": radiation, "surge_ratio": 0.01, "pitch_ratio": 0.01}, **tests)
    tables["hull"] |= {"extra_stiffness": {"sway": 1e4, "yaw": 1e7}, "strip_length": 2.5}
    tables["hull"]["members"][0] |= {"diameter": 6.6, "end_diameter": 6.3}
    clump = {"type": "chain", "length": 135.35, "point_mass": 5e3, "point_volume": 1.0}
    tables["lines"][1]["segments"] = [clump, {"type": "chain", "length": 700.0}]
    full, model = floater_of(tables), floater_of(tables | {"scaling": {"factor": 0.02, "water_density": 1000.0}})
    lengths, force = np.array([50, 50, 50, 1, 1, 1]), 50**3 * 1.025

    large, small = (weather_storm(one, one.study.irregular[0], 1)[0] for one in (full, model))
    assert small.deviation * [50, *lengths, *[force] * 3] == pytest.approx(large.deviation, rel=0.005)
    assert small.extremes.utilisation == pytest.approx(large.extremes.utilisation, rel=0.005)
    large, small = (respond(one, one.study.regular[0], one.study.regular[0].periods[0]) for one in (full, model))
    assert small.tension * force / 50 == pytest.approx(large.tension, rel=0.005)
    large, small = (release(one, one.study.decay[0]) for one in (full, model))
    assert [small.period * 50**0.5, *small.peaks] == pytest.approx([large.period, *large.peaks], rel=0.002)


def test_the_default_gusts_are_those_of_full_scale_in_a_model_too():
    sea = {"name": "a", "significant_height": 5.0, "peak_period": 11.0, "duration": 220.0}
    assert oc4(irregular=[sea], scaling={"factor": 0.02}).study.irregular[0].gust_length == pytest.approx(1200 / 50)


def test_scaling_a_model_up_takes_its_strength_from_the_catalogue_and_not_from_the_model():
    model = oc4(scaling={"factor": 0.02}).study.model_dump(exclude_none=True)
    del model["line_types"]["chain"]["breaking_load"]
    full = floater_of(model | {"scaling": {"factor": 50.0}})
    chain = find_balance(full, Weather()).site.material("chain")
    assert chain.breaking_load == pytest.approx(22.3 * 76.6**2 * (44 - 0.08 * 76.6))  # Grade R3.
    assert chain.axial_stiffness == pytest.approx(7.536e8)


def test_a_tension_leg_platform_surges_as_a_pendulum_on_either_line_model():
    tendon = {"kind": "wire", "mass_per_length": 33.0, "axial_stiffness": 1.5e9, "diameter_mm": 200.0}
    for model in ("quasi-static", "dynamic"):
        tables = oc4_tables(model, NO_DRAG, line_types={"tendon": tendon})
        tables["hull"]["masses"][0]["mass"] = 1.2e7
        for line in tables["lines"]:
            line |= {"anchor": [*line["fairlead"][:2], -200], "segments": [{"type": "tendon", "length": 185.085}]}
        floater = floater_of(tables)
        calm, decay = particulars(floater), release(floater, DecayTest(motion="surge", offset=0.3, cycles=2))
        stiffness = GRAVITY * (DENSITY * calm.displaced_volume - 1.2e7) / 186
        assert decay.period == pytest.approx(
            2 * math.pi * math.sqrt((1.2e7 + calm.added_mass[0, 0]) / stiffness), rel=0.005
        )
