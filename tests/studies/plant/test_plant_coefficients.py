"""Where a plant study's coefficients come from, how they are kept, and the checks on them."""

import re
import shutil
import sys
from dataclasses import replace

import numpy as np
import pytest

from moortwin.errors import InputError
from moortwin.sea.dispersion import wave_number
from moortwin.studies.context import Context
from moortwin.studies.plant.analysis import store
from moortwin.studies.plant.analysis.accuracy import flaw_matters
from moortwin.studies.plant.analysis.sources import find_coefficients, problem_of
from moortwin.studies.plant.analysis.wamit_checks import wamit_warnings
from moortwin.studies.plant.inputs import wamit
from moortwin.studies.plant.inputs.coefficients import Coefficients, damping_from_forces, position_phase
from moortwin.studies.plant.physics import bem, quality
from moortwin.studies.plant.physics.linear import response
from moortwin.studies.plant.physics.model import build_model, hydrostatics_of, mass_matrix
from moortwin.studies.plant.physics.panels import Box, box_panels, panel_count
from moortwin.studies.plant.physics.seabed_series import exponential_series, seabed_term
from moortwin.studies.plant.study import investigate
from references.plant import CONTEXT, ONE_PLANT, TWO_PLANTS, barge, given_table, set_up, study_of, tables

WEIGHT = 1025 * 9.80665


@pytest.fixture
def context(tmp_path, monkeypatch):
    monkeypatch.setenv("MOORTWIN_CACHE_DIR", str(tmp_path / "cache"))
    return Context(tmp_path / "study.toml", tmp_path / "out")


@pytest.fixture(scope="module")
def capytaine(tmp_path_factory):
    """With a coarse table of the Green function, as the full one takes half a minute to make."""
    coarse = {"tabulation_nr": 340, "tabulation_nz": 250, "tabulation_nb_integration_points": 251}
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CAPYTAINE_CACHE_DIR", str(tmp_path_factory.mktemp("capytaine")))
        patch.setattr(bem, "GREEN_TABLE", coarse | {"tabulation_cache_dir": None})
        yield
    bem._solver.cache_clear()


@pytest.fixture(scope="module")
def barge_source(public_data):
    return find_coefficients(study_of(barge(public_data)), CONTEXT)


def test_a_boxs_panels_face_the_water_and_enclose_its_volume():
    box = Box(5, -3, 40, 12, 4)
    hull, lid = box_panels(box, 3)
    hull_areas, lid_areas = (np.cross(each[:, 1] - each[:, 0], each[:, 3] - each[:, 0]) for each in (hull, lid))
    assert (hull.mean(axis=1) * hull_areas).sum(axis=0) == pytest.approx([40 * 12 * 4] * 3)
    assert lid_areas.sum(axis=0) == pytest.approx([0, 0, -40 * 12])
    assert len(hull) + len(lid) == panel_count(box, 3)


@pytest.mark.parametrize("relative_depth", [0.1, 0.5, 1.0, 3.0, 20.0, 1e3, 1e6])
def test_the_seabeds_series_fits_between_its_points_too(relative_depth):
    x, (rates, weights) = np.geomspace(0.0013, 55, 777), exponential_series(relative_depth)
    assert np.exp(np.outer(x, rates)) @ weights == pytest.approx(seabed_term(x, relative_depth), abs=1.1e-4)


def assert_alike(found, expected, tolerance):
    """Matrices against the geometric mean of their diagonal, and forces against each mode's largest."""
    scales = [np.sqrt(np.abs(np.outer(np.diag(matrix), np.diag(matrix)))) for matrix in expected[:2]]
    for one, other, scale in zip(found, expected, [*scales, np.abs(expected[2]).max(axis=0)], strict=True):
        assert np.abs((one - other) / scale).max() < tolerance


def test_capytaine_gives_the_saved_set_again(capytaine):
    study, table = study_of(tables(ONE_PLANT)), given_table(tables(ONE_PLANT))
    found = bem.solve(problem_of(study), table.frequency[20])
    assert_alike(found, (table.added_mass[20], table.damping[20], table.force[20]), 0.01)


def test_mirror_planes_change_nothing(capytaine):
    problem = replace(problem_of(study_of(tables(TWO_PLANTS))), panel_size=30, headings=12)
    moved = replace(problem, boxes=(problem.boxes[0], replace(problem.boxes[1], y=1e-4)))
    assert_alike(bem.solve(problem, 0.4), bem.solve(moved, 0.4), 1e-4)


def test_unlike_boxes_far_from_the_origin_obey_haskinds_relation(capytaine):
    boxes = (Box(1000, 500, 30, 20, 4), Box(1040, 520, 12, 28, 3))
    problem = bem.PanelProblem(boxes, 15.0, 1025.0, 9.81, 3.5, 0.1, 1, 0.1, 0, 24)
    added, damping, force = bem.solve(problem, 0.7)
    table = Coefficients(np.array([0.7]), problem.heading, added[None], damping[None], force[None])
    implied = damping_from_forces(table, np.array([[1000, 500], [1040, 520]]), 15.0, 1025.0, 9.81)[0]
    assert np.abs((implied - damping) / np.sqrt(np.outer(np.diag(damping), np.diag(damping)))).max() < 0.1


def test_capytaine_agrees_with_wamit_on_the_barge(capytaine, barge_source):
    """WAMIT's hull displaces 6,000 m3 and a full box 6,400, so they are held only to 10%."""
    table = barge_source.table
    problem = bem.PanelProblem((Box(0, 0, 40, 40, 4),), 12_000.0, 1025.0, 9.80665, 4.0, 0.1, 1, 0.1, 0, 36)
    added, damping, force = bem.solve(problem, table.frequency[11])
    assert np.diag(added)[2:5] == pytest.approx(np.diag(table.added_mass[11])[2:5], rel=0.1)
    assert damping[2, 2] == pytest.approx(table.damping[11, 2, 2], rel=0.1)
    assert force[3, :5] == pytest.approx(table.force[11, 3, :5], rel=0.1)


@pytest.mark.parametrize("source", ["capytaine", "wamit"])
def test_a_free_body_follows_the_water_of_a_long_wave(source, public_data):
    """Airy's cos(w t - k x): the orbit lags a quarter period, and the slope leads. Positive pitch is bow down."""
    free = {"stiffness": 1.0}
    study, model = set_up(
        tables(ONE_PLANT, fenders=free) if source == "capytaine" else barge(public_data, fenders=free)
    )
    number, motion = wave_number(0.1, study.water.depth, 9.80665), response(model, np.array([0.1]), 0.0)[0]
    orbit = 1 / np.tanh(number * study.water.depth)
    assert motion[[0, 2, 4]] / [orbit, 1, number] == pytest.approx([-1j, 1, 1j], abs=0.1)


def test_forces_between_the_headings_are_those_computed_there():
    table = given_table(tables(TWO_PLANTS))
    every_other = replace(table, heading=table.heading[::2], force=table.force[:, ::2])
    found = every_other.force_at(np.full(24, table.frequency[20]), table.heading[1::2] - 4 * np.pi)
    assert (np.abs(found - table.force[20, 1::2]) < 0.03 * np.abs(table.force[20]).max(axis=0)).all()
    assert not table.force_at(np.array([0.09, 1.51]), np.zeros(2)).any()


def test_the_sharp_pitch_between_two_frequencies_is_that_computed_there():
    """Capytaine at 0.5375 rad/s, between the set's 0.525 and 0.55. Straight lines between those are 6% low."""
    motion = np.abs(response(set_up(tables(TWO_PLANTS))[1], np.array([0.5375]), 0.0)[0])
    assert (motion[0], np.degrees(motion[4])) == pytest.approx((0.815, 2.282), rel=0.005)


def synthetic_solution(problem, frequency):
    """A synthetic resonance, 0.01 rad/s wide at 0.94, in place of Capytaine."""
    pole = 1e6 * np.eye(6) / (0.94 - frequency + 0.005j)
    return pole.real, -frequency * pole.imag, np.full((problem.headings, 6), 1e7 + 0j)


@pytest.fixture
def solved(monkeypatch):
    """The frequencies at which the synthetic solver was called."""
    calls = []
    monkeypatch.setattr(bem, "_solver", lambda: None)
    monkeypatch.setattr(bem, "solve", lambda problem, w: calls.append(w) or synthetic_solution(problem, w))
    return calls


def test_a_resonance_that_the_step_misses_is_reported_and_refining_resolves_it(context, solved):
    def unresolved(refinements):
        study = study_of(tables(ONE_PLANT, capytaine={"saved": None, "refinements": refinements}))
        table = find_coefficients(study, context).table
        flaws = quality.find_flaws(study, table, np.diag(mass_matrix(study)))
        return table.frequency, [flaw for flaw in flaws if flaw.kind == quality.UNRESOLVED]

    _, (flaw,) = unresolved(0)
    assert flaw.lowest < 0.94 < flaw.highest
    frequency, flaws = unresolved(4)
    assert not flaws
    assert np.diff(frequency).min() == pytest.approx(0.025 / 16)
    assert np.diff(frequency[frequency < 0.8]) == pytest.approx(0.025)


def test_coefficients_are_computed_once_then_cached_and_saved(context, solved):
    study = study_of(tables(ONE_PLANT, capytaine={"saved": "mine.npz", "refinements": 0}))
    first = find_coefficients(study, context).table
    context.path("mine.npz").unlink()
    from_cache = find_coefficients(study, context).table
    shutil.rmtree(context.path("cache"))
    from_file = find_coefficients(study, context).table
    assert len(solved) == 57
    for table in (from_cache, from_file):
        assert all(np.array_equal(vars(first)[name], array) for name, array in vars(table).items())


def test_a_set_for_other_bodies_is_neither_used_nor_replaced(context, solved):
    shutil.copy(ONE_PLANT.with_suffix(".npz"), context.path("mine.npz"))
    study = study_of(tables(ONE_PLANT, water={"depth": 25}, capytaine={"saved": "mine.npz"}))
    assert "differs in: depth" in find_coefficients(study, context).warnings[0]
    assert solved
    assert context.path("mine.npz").read_bytes() == ONE_PLANT.with_suffix(".npz").read_bytes()


def test_a_damaged_cache_is_made_again_and_one_that_cannot_be_written_is_a_warning(context, solved, monkeypatch):
    study = study_of(tables(ONE_PLANT, capytaine={"saved": None, "refinements": 0}))
    find_coefficients(study, context)
    store.cache_path(problem_of(study)).write_bytes(b"PK")
    assert not find_coefficients(study, context).warnings
    assert len(solved) == 2 * 57
    monkeypatch.setenv("MOORTWIN_CACHE_DIR", str(store.cache_path(problem_of(study))))
    assert "could not be kept" in find_coefficients(study, context).warnings[0]


def test_damaged_and_newer_saved_sets_are_refused(context, monkeypatch):
    study, whole = (
        study_of(tables(ONE_PLANT, capytaine={"saved": "mine.npz"})),
        ONE_PLANT.with_suffix(".npz").read_bytes(),
    )
    for content in (b"", b"text", whole[:-100], whole[:9000] + bytes(50) + whole[9050:]):
        context.path("mine.npz").write_bytes(content)
        with pytest.raises(InputError, match=r"mine\.npz: this is not a whole set.*Delete it"):
            find_coefficients(study, context)
    context.path("mine.npz").write_bytes(whole)
    monkeypatch.setattr(store, "FORMAT_VERSION", 0)
    with pytest.raises(InputError, match="it has format 1, and this version reads 0"):
        find_coefficients(study, context)


def test_without_capytaine_other_bodies_ask_for_the_extra(context, monkeypatch):
    monkeypatch.setitem(sys.modules, "capytaine", None)
    monkeypatch.setattr(bem, "_solver", bem._solver.__wrapped__)
    with pytest.raises(InputError, match=r"needs the hydro extra.*differs in: depth"):
        find_coefficients(study_of(tables(ONE_PLANT, water={"depth": 25})), context)


def test_negative_damping_is_found_where_it_is():
    study, model = set_up(tables(ONE_PLANT))
    table = given_table(tables(ONE_PLANT))
    table.damping[18:21, 1, 1] *= -1
    flaws = quality.find_flaws(study, table, np.diag(model.mass))
    (flaw,) = [flaw for flaw in flaws if flaw.kind == quality.NEGATIVE]
    assert (flaw.mode, flaw.lowest, flaw.highest) == ("sway", pytest.approx(0.525), pytest.approx(0.625))
    assert flaw_matters(study, model, flaw)
    assert not flaw_matters(study, model, replace(flaw, lowest=1.4, highest=1.5))


def test_the_barges_files_are_read_in_si(public_data, barge_source):
    """Against their rows for the period 125.664 s, and the heading -180."""
    study, source = study_of(barge(public_data)), barge_source
    table, hydrostatics = source.table, hydrostatics_of(study, source.hydrostatics)
    assert (len(table.frequency), len(table.heading)) == (100, 36)
    assert table.frequency[0] == pytest.approx(2 * np.pi / 125.664)
    assert table.added_mass[0, [0, 4], [4, 0]] == pytest.approx([1025 * 1.302383e4, 1025 * 1.300266e4])
    assert table.damping[0, 2, 2] == pytest.approx(1025 * table.frequency[0] * 322.6425)
    assert table.force[0, 18, 4] == pytest.approx(-54.47115j * WEIGHT)
    assert np.diag(hydrostatics)[2:4] == pytest.approx([1600 * WEIGHT, 2.013e5 * WEIGHT])


def test_the_barges_infinite_added_mass_is_wamits_own_and_its_irregular_frequency_is_found(public_data, barge_source):
    study = study_of(barge(public_data, solver={"step": 0.05}))
    model = build_model(study, barge_source.table, hydrostatics_of(study, barge_source.hydrostatics), 1200)
    at_period_zero = [730.8306, 730.8387, 1.817598e4, 1.229520e6, 1.229520e6, 1.152173e5]
    assert np.diag(model.infinite_added_mass) / 1025 == pytest.approx(at_period_zero, rel=0.02)
    flaw = quality.find_flaws(study, barge_source.table, np.diag(model.mass))[0]
    assert (flaw.kind, flaw.mode) == (quality.UNRESOLVED, "heave")
    assert not flaw_matters(study, model, flaw)


def write_wamit(stem, table, study, scale=1.0, headings=slice(None)):
    """As chapter 4 of WAMIT's manual has them: each rotation adds a power of the length, and phases are global."""
    power = np.array([scale ** (mode % 6 > 2) for mode in range(table.force.shape[2])])
    number = wave_number(table.frequency, study.water.depth, 9.80665)[:, None]
    force = table.force * position_phase(number, table.heading, study.positions) / (WEIGHT * scale**2 * power)
    unit, first, third = 1025 * scale**3 * np.outer(power, power), [], []
    for row, w in enumerate(table.frequency):
        added, damping = table.added_mass[row] / unit, table.damping[row] / unit / w
        first += [
            f"{2 * np.pi / w:E} {i + 1} {j + 1} {added[i, j]:E} {damping[i, j]:E}" for i, j in np.ndindex(unit.shape)
        ]
        for heading, values in zip(np.degrees(table.heading[headings]), force[row, headings], strict=True):
            third += [
                f"{2 * np.pi / w:E} {heading:E} {i} {abs(f):E} 0 {f.real:E} {f.imag:E}" for i, f in enumerate(values, 1)
            ]
    stem.with_suffix(".1").write_text("\n".join(first))
    stem.with_suffix(".3").write_text("\n".join(third))


def test_two_bodies_with_a_length_scale_and_half_the_headings_read_back(tmp_path):
    study, table = study_of(tables(TWO_PLANTS)), given_table(tables(TWO_PLANTS)).thinned(np.arange(10, 16))
    write_wamit(tmp_path / "pair", table, study, 71.0, slice(25))
    half = wamit.read_coefficients(tmp_path / "pair", study.positions, study.water, 71.0)
    assert half.covers(np.radians([0, 93, 180, 181, 359, 360])).tolist() == [True, True, True, False, False, True]
    for name, array in vars(wamit.mirrored(half)).items():
        expected = vars(table)[name]
        assert np.abs(array - expected).max() < 1e-4 * np.abs(expected).max()


@pytest.fixture
def files(tmp_path):
    """Nine periods of one plant at twelve headings as WAMIT's files, and a study of them."""
    study, table = study_of(tables(ONE_PLANT)), given_table(tables(ONE_PLANT)).thinned(np.arange(0, 57, 7))
    write_wamit(tmp_path / "hull", table, study, headings=slice(0, None, 4))
    (tmp_path / "hull.hst").write_text("3 3 20164\n4 4 3.25E7\n5 5 3.25E7\n")
    bodies = [tables(ONE_PLANT)["bodies"][0] | {"mass": 2.4e8, "centre_of_gravity": [0, 0, 2]}]
    settings = {"files": str(tmp_path / "hull"), "hydrostatics": "file"}
    return tables(ONE_PLANT, capytaine=None, bodies=bodies, wamit=settings, sweep={"duration": 100, "seeds": [1]})


def test_the_weight_is_counted_once(files):
    assert set_up(files)[1].hydrostatics[3, 3] == pytest.approx(3.25e7 * WEIGHT - 2.4e8 * 9.80665 * 2)
    files["wamit"] |= {"hydrostatics": "file-with-weight", "files": files["wamit"]["files"] + ".1"}
    assert set_up(files)[1].hydrostatics[3, 3] == pytest.approx(3.25e7 * WEIGHT)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_heading_windows_line_ends_and_fortrans_exponents_change_nothing(files, tmp_path, encoding):
    before, path = given_table(files), tmp_path / "hull.1"
    text = " WAMIT Numeric Output -- Filename hull.1  10-Mar-2015\n\n" + path.read_text().replace("E", "D")
    path.write_text(text, encoding=encoding, newline="\r\n")
    assert np.array_equal(given_table(files).damping, before.damping)


@pytest.mark.parametrize(
    ("suffix", "change", "message"),
    [
        (".1", lambda rows: [], r"hull\.1: it has no rows"),
        (".1", lambda rows: rows[:72], "it has 2 wave periods"),
        (".1", lambda rows: rows[:-3], r"mode 6 \(yaw of body 1\) are missing"),
        (".1", lambda rows: rows[:4] + rows[5:], "modes 1 and 5 is missing"),
        (".1", lambda rows: rows[:-36], "different periods"),
        (".1", lambda rows: [row.replace(".", ",") for row in rows], "line 1: .*decimal points"),
        (".1", lambda rows: [*rows, "10 1 1 NaN 0"], "line 325: .*Give 5 numbers"),
        (".1", lambda rows: [*rows, "10 7 7 1 1"], r"line 325: .*\[\[bodies\]\] table for each"),
        (".1", lambda rows: [*rows, "6.283185E+01 1 1 5 5"], "line 325: an earlier row"),
        (".3", lambda rows: rows[:-6], r"hull\.3: rows for mode 1"),
        (".3", lambda rows: [rows[0][:-1] + "9", *rows[1:]], "line 1: .*modulus"),
        (".3", lambda rows: [row for row in rows if float(row.split()[1]) < 70], "towards 90.0°.*wamit.mirror"),
        (".hst", lambda rows: rows[:2], "no row for mode 5"),
        (".hst", lambda rows: [*rows[:2], "5 5 -1"], "would capsize"),
    ],
)
def test_faulty_wamit_files_are_refused(files, context, tmp_path, suffix, change, message):
    path = (tmp_path / "hull").with_suffix(suffix)
    path.write_text("\n".join(change(path.read_text().splitlines())))
    with pytest.raises(InputError, match=message):
        investigate(study_of(files), context)


def test_files_with_one_heading_serve_long_crests_there_and_nothing_else(files, context, tmp_path):
    expected, path = investigate(study_of(files), context).storms[0].motion["sway"].peak, tmp_path / "hull.3"
    keep_heading(path, 90)
    assert investigate(study_of(files), context).storms[0].motion["sway"].peak == pytest.approx(expected)
    files["seas"][0]["spreading"] = 75
    with pytest.raises(InputError, match="the sea's waves travel towards"):
        investigate(study_of(files), context)


def test_a_wrong_length_scale_is_found_by_haskinds_relation(files, context):
    files["wamit"] |= {"length_scale": 2, "hydrostatics": "box"}
    with pytest.raises(InputError, match=r"imply (2|1\.9).* times the damping.*length_scale"):
        investigate(study_of(files), context)


def keep_heading(path, heading):
    path.write_text("\n".join(row for row in path.read_text().splitlines() if float(row.split()[1]) == heading))


@pytest.mark.parametrize(
    ("length_scale", "message"),
    [(0.05, "added mass of 'plant' is only"), (0.5, "heave damping is not what"), (2, "a waterplane of 8.07e\\+04")],
)
def test_a_wrong_length_scale_is_found_with_one_heading_too(files, tmp_path, length_scale, message):
    keep_heading(tmp_path / "hull.3", 90)
    files["wamit"]["length_scale"] = length_scale
    with pytest.raises(InputError, match=f"{message}.*length_scale"):
        given_table(files)


def test_forces_whose_angles_are_lags_are_refused(files, tmp_path):
    table = given_table(files)
    write_wamit(tmp_path / "hull", replace(table, force=table.force.conj()), study_of(files))
    with pytest.raises(InputError, match="angles must be leads"):
        given_table(files)


def test_an_unsymmetric_hull_is_not_mirrored(files, tmp_path):
    files["wamit"]["mirror"] = True
    table = given_table(files)
    table.added_mass[:, [0, 1], [1, 0]] = 1e7
    write_wamit(tmp_path / "hull", table, study_of(files))
    with pytest.raises(InputError, match="couples surge with sway, so the hull is not symmetric"):
        given_table(files)


def test_the_barges_forces_give_its_displacement_and_its_deep_water(public_data, barge_source):
    """Its hull displaces 6,000 m3."""
    content = barge(public_data)
    table, light = barge_source.table, [content["bodies"][0] | {"mass": 4e6}]
    sound, lighter, shallow = (
        " ".join(wamit_warnings(study_of(content | change), table))
        for change in ({"water": {"depth": 150}}, {"bodies": light}, {"water": {"depth": 15}})
    )
    assert not sound
    assert "displacement of about 6.1e+06 kg, and its mass is 4e+06" in lighter
    assert "seems to be for deep water" in shallow
    short = replace(table.thinned(np.arange(20, 40)), heading=table.heading[:1], force=table.force[20:40, :1])
    assert "could not be checked" in next(wamit_warnings(study_of(content), short))


def test_bodies_that_are_not_at_the_runs_spacing_draw_a_warning(tmp_path):
    content = tables(TWO_PLANTS)
    study, table = study_of(content), given_table(content).thinned(np.arange(5))
    write_wamit(tmp_path / "pair", table, study, headings=slice(0, None, 12))
    content["bodies"][1]["position"] = [138.5, 0]
    as_run, moved = (
        list(wamit_warnings(each, wamit.read_coefficients(tmp_path / "pair", each.positions, each.water, 1)))
        for each in (study, study_of(content))
    )
    assert not as_run
    assert float(re.search(r"east lay about (\d+) m", moved[0])[1]) == pytest.approx(50, rel=0.1)


def test_yaw_heels_no_hull_whose_centre_of_gravity_is_off_its_origin(files):
    """A level hull has its weight over its buoyancy, so C46 = C56 = 0."""
    files["bodies"][0]["centre_of_gravity"] = [5, -3, 2]
    assert not set_up(files)[1].hydrostatics[:, 5].any()


def test_damping_from_the_forces_gives_nearly_the_same_storm(context):
    sweep = {"duration": 1000, "seeds": [1]}
    contents = [tables(ONE_PLANT, sweep=sweep, solver={"damping": way}) for way in ("radiation", "forces")]
    one, other = (investigate(study_of(each), context).storms[0].motion["sway"].peak for each in contents)
    assert one != other
    assert one == pytest.approx(other, rel=0.01)
