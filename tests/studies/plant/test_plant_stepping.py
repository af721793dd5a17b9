"""The plant study's time stepping against closed forms, plain NumPy and the frequency domain."""

from dataclasses import replace

import numpy as np
import pytest

from moortwin.sea.dispersion import wave_number
from moortwin.sea.statistics import harmonic_fit
from moortwin.sea.synthesis import ramp
from moortwin.studies.plant.analysis.accuracy import stepping_error, thinning_error, variances, with_enough_memory
from moortwin.studies.plant.analysis.drag import fit_drag
from moortwin.studies.plant.analysis.regular import Wave, run_regular
from moortwin.studies.plant.analysis.storms import run_storm, storms_of
from moortwin.studies.plant.inputs.coefficients import Coefficients
from moortwin.studies.plant.physics import memory, rigid
from moortwin.studies.plant.physics.linear import impedance, response, stepped_impedance
from moortwin.studies.plant.physics.loads import storm_loads
from moortwin.studies.plant.physics.model import Devices, PlantModel
from moortwin.studies.plant.physics.newmark import fender_reaction
from moortwin.studies.plant.physics.stepping import simulate
from references.plant import ONE_PLANT, TWO_PLANTS, barge, given_table, plain_newmark, set_up, study_of, tables


def test_retardation_and_infinite_added_mass_of_a_damped_cosine():
    """L = exp(-a t) (cos bt - (a / b) sin bt) has the transform s / ((s + a)^2 + b^2)."""
    frequency, a, b = np.arange(0.01, 12, 0.01), 0.3, 0.8
    exact = (1j * frequency / ((1j * frequency + a) ** 2 + b**2))[:, None, None]
    functions = memory.retardation(frequency, exact.real, 0.05, 1200)
    time = 0.05 * np.arange(len(functions))
    # This damping falls as w^-2, not w^-3, which costs 2% at time 0.
    assert functions[4:, 0, 0] == pytest.approx(
        (np.exp(-a * time) * (np.cos(b * time) - a / b * np.sin(b * time)))[4:], abs=2e-3
    )
    table = Coefficients(frequency, None, 5 + exact.imag / frequency[:, None, None], exact.real, None)
    assert memory.infinite_added_mass(table, functions, 0.05, (0.3, 0.9)) == pytest.approx(5, abs=2e-3)


@pytest.mark.parametrize("duration", [20, 300])
def test_no_length_of_memory_makes_the_damping_negative(duration):
    _, model = set_up(tables(TWO_PLANTS, solver={"memory": duration}))
    damping = memory.transform(model.retardation, model.step, np.linspace(0.01, 3, 600)).real
    assert np.linalg.eigvalsh(damping / np.sqrt(np.outer(*[np.diag(model.mass)] * 2))).min() > -1e-12


def test_negative_damping_is_clipped_and_the_rest_kept():
    found = memory.dissipative(np.array([[[4.0, 0], [0, -1e6]], [[2, 3e3], [1e3, 3e6]]]), np.array([1, 1e6]))
    assert found == pytest.approx(np.array([[[4, 0], [0, 0]], [[2, 2e3], [2e3, 3e6]]]))


@pytest.mark.parametrize(
    ("plateau", "unloading", "loss"), [(0.6, 0.3, 2 * 0.3 * (1.2 - 0.6)), (0.6, 0.6, 0), (np.inf, np.inf, 0)]
)
def test_a_fenders_loop_has_the_area_of_its_parallelograms_and_leaves_no_set(plateau, unloading, loss):
    path, forces = np.interp(np.arange(481), [0, 120, 360, 480], [0, 1.2, -1.2, 0]), [0.0]
    for before, deflection in zip(path[:-1], path[1:], strict=True):  # noqa: RUF007
        forces.append(fender_reaction(deflection, forces[-1] + deflection - before, 1.0, plateau, unloading))
    assert np.trapezoid(forces, path) == pytest.approx(loss, abs=1e-12)
    assert (max(forces), min(forces), forces[-1]) == pytest.approx((min(plateau, 1.2), -min(plateau, 1.2), 0))


@pytest.mark.parametrize(("gap", "duration"), [(0.0, 130.0), (0.2, 30.0)])
def test_the_stepping_is_that_of_plain_numpy(gap, duration):
    changes = {"seas": [{"id": "rough", "height": 4, "period": 10, "spreading": 10}], "sweep": {"duration": 200}}
    solver = {"memory": duration, "ramp": 0}
    study, model = set_up(tables(TWO_PLANTS, fenders={"layout": "A", "gap": gap}, solver=solver, **changes))
    model = replace(model, drag=0.3 * np.diag(model.mass))
    load = storm_loads(study, model.table, storms_of(study)[4]).total
    record, expected = simulate(model, load), plain_newmark(model, load)
    assert np.abs(record.deflection).max() > 0.7
    assert (np.abs(record.motion - expected) < 1e-6 * np.abs(expected).max(axis=0)).all()


def test_a_steady_wind_gives_the_static_offset_and_heel():
    calm = [{"id": "calm", "height": 1e-4, "period": 10}]
    wind, sweep = {"speed": 70, "gust_factor": 1}, {"wave_headings": [90], "duration": 1000}
    study, model = set_up(tables(ONE_PLANT, seas=calm, wind=wind, sweep=sweep, fenders={"gap": 0.1}))
    result, force = run_storm(study, model, storms_of(study)[0]), 0.5 * 1.23 * 1.2 * 70**2 * 142 * 30
    righting = 1025 * 9.80665 * 142**2 * (142**2 / 12 - 11.6 * 5.8)
    assert result.motion["sway"].mean == pytest.approx(0.1 + force / (2 * 40.2e6), rel=1e-3)
    assert result.motion["roll"].mean == pytest.approx(-15 * force / righting, rel=1e-3)
    assert result.reaction["device 1"].mean == pytest.approx(force / 2, rel=1e-3)


def test_the_mass_matrix_is_that_of_point_masses():
    study = study_of(tables(ONE_PLANT))
    body = study.bodies[0].model_copy(
        update={"mass": 6.0, "centre_of_gravity": (1, -2, 3), "gyration_radii": np.sqrt([26, 20, 10]) / np.sqrt(6)}
    )
    points = np.array([1, -2, 3]) + np.vstack([np.diag([1, 2, 3]), -np.diag([1, 2, 3])])
    rates = np.array([0.3, -0.1, 0.5, 0.7, 0.2, -0.4])
    twice_the_energy = ((rates[:3] + np.cross(rates[3:], points)) ** 2).sum()
    assert rates @ rigid.mass_matrix(body, study.water) @ rates == pytest.approx(twice_the_energy)


FREQUENCIES = np.linspace(0.2, 1.2, 11)


def assert_follows_the_frequency_domain(model, stepped):
    """Every mode within 2%: in runs at the `stepped` frequencies, and at all by the stepping's own transfer function.

    Near a null, a relative error has no meaning, so an amplitude counts as at least a fiftieth of its mode's largest.
    """
    exact = response(model, FREQUENCIES, np.radians(30))
    force = model.wave_force(FREQUENCIES, np.full(11, np.radians(30)))[..., None]
    predicted = np.linalg.solve(stepped_impedance(model, FREQUENCIES), force)[..., 0]
    scale = np.maximum(np.abs(exact), np.abs(exact).max(axis=0) / 50)
    assert (np.abs(np.abs(predicted) - np.abs(exact)) / scale).max() < 0.02
    for row in stepped:
        period = 2 * np.pi / FREQUENCIES[row]
        result = run_regular(model.on_springs(), 30 * period, Wave(period, 2.0, 30))
        assert result.steady
        assert (np.abs(result.amplitude - np.abs(exact[row])) / scale[row]).max() < 0.02
        assert (np.abs(result.amplitude * np.exp(1j * result.lead) - predicted[row]) / scale[row]).max() < 0.01


def test_the_wamit_barge_on_springs_is_within_2_percent_of_the_frequency_domain(public_data):
    assert_follows_the_frequency_domain(set_up(barge(public_data))[1], [1, 4, 6, 10])


@pytest.fixture(scope="module")
def two_boxes():
    return set_up(tables(TWO_PLANTS))[1]


def test_two_coupled_boxes_on_springs_are_within_2_percent_of_the_frequency_domain(two_boxes):
    assert_follows_the_frequency_domain(two_boxes, [2, 4, 6])


def test_the_second_box_moves_by_the_memory_between_them(two_boxes):
    time, push = np.arange(0, 900, 0.2), 1e7 * np.eye(12)[0]
    motion = simulate(two_boxes.on_springs(), np.outer(ramp(time, 200) * np.cos(0.5 * time), push)).motion
    exact = np.linalg.solve(impedance(two_boxes, np.array([0.5]))[0], push)[::2]
    assert harmonic_fit(time[-1250:], motion[-1250:].T, 4 * np.pi)[::2] == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize(("spreading", "seeds"), [({}, 1), ({"spreading": 10}, 2)])
def test_a_storm_on_springs_has_the_standard_deviations_of_its_spectrum(spreading, seeds):
    sea, sweep = {"id": "sea", "height": 2, "period": 10} | spreading, {"wave_headings": [30], "wind_headings": None}
    content = tables(
        TWO_PLANTS,
        seas=[sea],
        wind=None,
        fenders={"law": "linear"},
        sweep=sweep | {"duration": 10_800 if spreading else 3000},
    )
    study, model = set_up(content)
    results = [run_storm(study, model, storm) for storm in storms_of(study)[:seeds]]
    found = np.sqrt(np.mean([[each.standard_deviation**2 for each in one.motion.values()] for one in results], axis=0))
    expected = np.sqrt(variances(model, study.seas[0], [30]).sum(axis=(0, 1)))[:12]
    # A spread sea draws a heading for each harmonic, so even a long record is a sample of the spreading.
    assert found == pytest.approx(expected, rel=0.05 if spreading else 0.02)
    assert results[0].elevation["east"].standard_deviation == pytest.approx(0.5, rel=0.005)


@pytest.mark.parametrize(("frequency", "beta"), [(2.0, 1 / 12), (40.0, 1 / 4 - 1 / 128)])
def test_a_mass_on_a_spring_keeps_its_period_and_is_stable_however_stiff(frequency, beta):
    """From rest, a steady load gives 1 - cos(w t). Newmark's w has sin^2(w h / 2) = (w h)^2 / (4 + 4 beta (w h)^2)."""
    unit, none = np.eye(6), np.zeros((6, 6))
    model = PlantModel(
        None,
        None,
        None,
        unit,
        none,
        np.zeros((2, 6, 6)),
        none,
        none[0],
        Devices(unit[:1], np.array([frequency**2])),
        0.2,
    )
    turn = 0.2 * frequency
    stepped = 2 * np.arcsin(turn / np.sqrt(4 + 4 * beta * turn**2))
    motion = simulate(model, np.tile(frequency**2 * unit[0], (500, 1))).motion[:, 0]
    assert motion == pytest.approx(1 - np.cos(stepped * np.arange(500)), abs=1e-6)
    assert (stepped == pytest.approx(turn, rel=1e-4)) == (beta == 1 / 12)


def test_the_memory_grows_until_the_gap_resonance_is_within_2_percent_of_the_frequency_domain(two_boxes):
    regular = {"periods": [2 * np.pi / 0.95], "heights": [2], "headings": [30]}
    content = tables(TWO_PLANTS, regular=regular, seas=None, wind=None, sweep={"wind_headings": None})
    model, errors = with_enough_memory(study_of(content), given_table(content), two_boxes.hydrostatics)
    assert stepping_error(two_boxes, 2 * np.pi / 0.95, [30]) > 0.05
    assert (model.memory, *errors.values()) == (9600, pytest.approx(0, abs=0.02))


def test_a_short_memory_shows_in_the_stepping_error():
    for solver, is_poor in (({}, False), ({"memory": 12}, True)):
        study, model = set_up(tables(ONE_PLANT, solver=solver))
        assert (abs(stepping_error(model, study.seas[0], [90])) > 0.05) == is_poor


def test_coarse_frequencies_show_when_every_second_one_is_left_out():
    study, model = set_up(tables(TWO_PLANTS))
    given = given_table(tables(TWO_PLANTS))
    assert abs(thinning_error(model, given, study.seas[0], [0])) < 0.02
    coarse = given.thinned(np.searchsorted(given.frequency, np.arange(0.099, 1.5, 0.1)))
    assert abs(thinning_error(model, coarse, study.seas[0], [0])) > 0.1


def test_before_a_full_reflection_the_loads_are_those_of_the_standing_wave():
    """A symmetric hull in 2 cos(k (x - wall)) is heaved by the cosine at its centre, and surged by its slope."""
    sweep = {"wave_headings": [0], "duration": 500}
    study, model = set_up(tables(ONE_PLANT, sweep=sweep))
    walled = study_of(
        tables(ONE_PLANT, sweep=sweep, walls=[{"start": [300, -1e4], "end": [300, 1e4], "reflection": 1}])
    )
    free, standing = (storm_loads(each, model.table, storms_of(each)[0]) for each in (study, walled))
    free, standing = (
        np.fft.rfft(np.hstack([each.total, each.elevation])[each.start :], axis=0)[35:100] for each in (free, standing)
    )
    phase = 300 * wave_number(2 * np.pi * np.arange(35, 100) / 500, 24, 9.80665)
    for column, factor in ((6, np.cos(phase)), (2, np.cos(phase)), (0, 1j * np.sin(phase))):
        assert standing[:, column] / free[:, column] == pytest.approx(2 * factor * np.exp(-1j * phase), abs=1e-5)


def test_the_fitted_drag_is_that_of_equivalent_linearisation():
    """Quadratic drag d acts on a sine of amplitude X as the linear damping 8 d w X / (3 pi)."""
    _, model = set_up(tables(ONE_PLANT))
    frequency, drag, motion = np.array([0.55]), np.array([0, 2e8, 0, 4e13, 0, 0]), np.zeros(6)
    force = 1.5 * model.wave_force(frequency, np.radians([90]))[0]
    for _ in range(100):
        equivalent = np.diag(8j / (3 * np.pi) * drag * frequency**2 * motion)
        motion = (motion + np.abs(np.linalg.solve(impedance(model, frequency)[0] + equivalent, force))) / 2
    wave = {"period": 2 * np.pi / 0.55, "height": 3, "heading": 90}
    peaks = [
        {"mode": "sway", "response": motion[1] / 1.5, **wave},
        {"mode": "roll", "response": np.degrees(motion[3]) / 1.5, **wave},
        {"mode": "heave", "response": 2.0, **wave},
    ]
    fitted, fits = fit_drag(study_of(tables(ONE_PLANT, measured_peaks=peaks)), model, lambda _: None)
    assert fitted.drag == pytest.approx(drag, rel=0.1)
    assert [fit.met for fit in fits] == [True, True, False]
    assert fitted.mooring.plateau == 0.6
