"""The catenary against closed forms, MoorPy, and an energy minimum that shares no formula with it."""

import math

import numba
import numpy as np
import pytest
from moorpy.Catenary import catenary as moorpy_catenary

from moortwin.lines.geometry import Stretch, build_geometry
from moortwin.lines.profile import Regime
from moortwin.lines.statics.plain import logarithm
from moortwin.lines.statics.quasi_static import QuasiStaticLine, equilibrium
from moortwin.site.line_types import Material
from references.statics import relaxed_forces

GRAVITY = 9.80665
DEEP = -5000.0


def material(weight=1000.0, stiffness=5e8, friction=0.0, breaking_load=None, dry_weight=None):
    return Material((dry_weight or abs(weight) / 0.87) / GRAVITY, weight, stiffness, friction, breaking_load)


def solve(stretches, run, rise, slope=0.0, clearance=0.0, anchor_z=DEEP):
    geometry = build_geometry(stretches, math.radians(slope), clearance)
    profile = equilibrium(geometry, (0, 0, anchor_z), (run, 0, anchor_z + rise))
    sample = profile.samples[0]
    return sample, profile.spans[0, : sample["span_count"]]


# Closed forms or quadrature, for w = 1000 N/m and EA = 5e8 N; forces in kN, to their last printed digit.
@pytest.mark.parametrize(
    ("length", "run", "rise", "slope", "clearance", "horizontal", "vertical", "grounded", "regime"),
    [
        (100, 0, 100.1, 0, 0, 0, 550, 0, Regime.VERTICAL),
        (500, 300, 100, 0, 0, 0, 99.990, 400.01, Regime.SLACK),
        (500, 405.299342, 99.015, 0, 0, 1, 100, 400, Regime.TOUCHDOWN),
        (500, 400, 300, 0, 0, 1191.050, 1151.593, 0, Regime.UPLIFT),
        (500, 482.211825, 118.283989, 0, 0, 1000, 500, 0, None),
        (500, 481.138328, 122.751760, 0, 0, 1000, 510, 0, Regime.UPLIFT),
        (500, 464.429643, 32.999230, -5, 0, 40, 100, 396.5, Regime.TOUCHDOWN),
        (500, 490.799450, 94.547637, 6, 0, 1400, 500, 147.146, Regime.TOUCHDOWN),
        (100, 94.652182, -31.292070, 0, 1000, 300, -50, 0, Regime.HANGING),
    ],
)
def test_closed_form_cases(length, run, rise, slope, clearance, horizontal, vertical, grounded, regime):
    sample, _ = solve([Stretch(material(), length)], run, rise, slope, clearance)
    assert sample["horizontal"] / 1e3 == pytest.approx(horizontal, abs=1e-3)
    assert sample["vertical"] / 1e3 == pytest.approx(vertical, abs=1e-3)
    assert length - sample["touchdown"] == pytest.approx(grounded, abs=1e-3)
    assert regime is None or sample["regime"] == regime


def test_nearly_vertical_line_is_a_pendulum():
    # A small offset x needs H = x / (ln(V_top / V_bottom) / w + L / EA).
    sample, spans = solve([Stretch(material(), 100)], 0.001, 100.1)
    assert sample["regime"] == Regime.VERTICAL
    assert sample["horizontal"] == pytest.approx(0.001 / (math.log(550 / 450) / 1000 + 100 / 5e8), rel=1e-4)
    assert sample["vertical"] == pytest.approx(550e3, abs=1)
    assert spans[0]["vertical"] - 100 * spans[0]["loss"] == pytest.approx(450e3, abs=1)


def test_weightless_line_is_a_spring():
    sample, _ = solve([Stretch(material(weight=0.0, stiffness=1e7, dry_weight=50), 100)], 81.6, 61.2)
    assert sample["regime"] == Regime.TAUT
    assert sample["tension"] == pytest.approx(1e7 * 0.02, rel=1e-6)


def moorpy_sweep(count=600):
    """Seeded lines from slack to taut: the relative errors of the forces, and the regimes met."""
    random, errors, regimes = np.random.default_rng(2), [], set()
    for _ in range(count):
        length, weight = 10 ** random.uniform(1.5, 3.3), 10 ** random.uniform(1, 3.8)
        stiffness, friction = weight * 10 ** random.uniform(5, 6.3), random.choice([0, 0, 0.3, 1.0])
        rise = length * random.uniform(0.05, 0.9)
        slack, taut = length - rise, math.sqrt(length**2 - rise**2)
        run = slack + (taut - slack) * random.uniform(-0.1, 1.0) + random.choice([0, 0, 0, 0.01]) * length
        sample, _ = solve([Stretch(material(weight, stiffness, friction), length)], run, rise)
        *_, info = moorpy_catenary(run, rise, length, stiffness, weight, CB=friction, Tol=1e-8, MaxIter=500)
        scale = 1e-6 * sample["tension"]
        errors += [
            abs(sample[ours] - info[theirs]) / (info[theirs] + scale)
            for ours, theirs in (("horizontal", "HF"), ("vertical", "VF"))
        ]
        regimes.add(sample["regime"])
    return np.array(errors), regimes


def test_agrees_with_moorpy_on_a_flat_bed():
    errors, regimes = moorpy_sweep()
    assert errors.max() < 1e-3
    assert regimes == {Regime.SLACK, Regime.TOUCHDOWN, Regime.UPLIFT, Regime.TAUT}


CHAIN, WIRE, FLOATING = material(), material(200, 3e8), material(-300, 2e8)
COMPOUND = {
    "chain, wire, chain": ([Stretch(CHAIN, 40), Stretch(WIRE, 120), Stretch(CHAIN, 240)], 370, 100, {}),
    "hanging clump": ([Stretch(CHAIN, 80, 60e3, 70e3), Stretch(CHAIN, 320)], 375, 100, {}),
    "clump partly on the bed": ([Stretch(CHAIN, 160, 400e3, 450e3), Stretch(CHAIN, 240)], 363, 100, {}),
    "buoy in mid-water": ([Stretch(CHAIN, 100, -90e3, 10e3), Stretch(CHAIN, 300)], 370, 100, {}),
    "buoy between two touchdowns": ([Stretch(CHAIN, 260, -60e3, 5e3), Stretch(CHAIN, 140)], 340, 100, {}),
    "two arches": (
        [Stretch(CHAIN, 200, -40e3, 5e3), Stretch(CHAIN, 100, -30e3, 5e3), Stretch(CHAIN, 100)],
        320,
        100,
        {},
    ),
    "lazy wave": ([Stretch(CHAIN, 200), Stretch(FLOATING, 100), Stretch(CHAIN, 100)], 320, 100, {}),
    "floating to the anchor": ([Stretch(CHAIN, 300), Stretch(FLOATING, 100)], 330, 100, {}),
    "raised anchor": ([Stretch(CHAIN, 400)], 350, 85, {"clearance": 15}),
    "arch on a rising bed": ([Stretch(CHAIN, 260, -60e3, 5e3), Stretch(CHAIN, 140)], 345, 115, {"slope": 3}),
    "clump on a falling bed": ([Stretch(CHAIN, 250, 80e3, 90e3), Stretch(WIRE, 150)], 375, 60, {"slope": -6}),
    "fairlead above water": ([Stretch(material(dry_weight=2000), 400)], 370, 100, {"anchor_z": -70}),
    "dry segment and clump": (
        [Stretch(material(dry_weight=2000), 20, 20e3, 40e3), Stretch(material(dry_weight=1500), 380)],
        370,
        100,
        {"anchor_z": -70},
    ),
}


@pytest.mark.parametrize("name", COMPOUND)
def test_compound_lines_agree_with_the_energy_minimum(name):
    stretches, run, rise, options = COMPOUND[name]
    sample, _ = solve(stretches, run, rise, **options)
    expected = relaxed_forces(stretches, run, rise, **options)
    assert (sample["horizontal"], sample["vertical"]) == pytest.approx(expected, rel=1e-3)


def test_a_buoy_lifts_an_arch_of_its_own_buoyancy():
    # On a level, smooth bed the arch is symmetric, and its chain weighs what the buoy lifts.
    stretches, run, rise, _ = COMPOUND["buoy between two touchdowns"]
    _, spans = solve(stretches, run, rise)
    assert spans["grounded"].tolist() == [0, 1, 0, 0, 1]
    assert (spans[2]["start"], spans[3]["end"]) == pytest.approx((230, 290))


@pytest.mark.parametrize("name", COMPOUND)
def test_continuing_from_the_last_sample_finds_the_same_equilibrium(name):
    stretches, run, rise, options = COMPOUND[name]
    geometry = build_geometry(stretches, math.radians(options.get("slope", 0)), options.get("clearance", 0))
    anchor = (0, 0, options.get("anchor_z", DEEP))
    phase = np.linspace(0, 12, 300)
    path = np.column_stack([run - 45 + 58 * np.sin(phase), 0 * phase, anchor[2] + rise + 4 * np.cos(5 * phase)])
    followed = QuasiStaticLine(geometry, anchor).advance(np.arange(len(path)), path).samples
    afresh = np.concatenate([equilibrium(geometry, anchor, point).samples for point in path])
    assert (followed["regime"] < Regime.UNREACHABLE).all()
    assert followed["regime"].tolist() == afresh["regime"].tolist()
    np.testing.assert_allclose(followed["tension"], afresh["tension"], rtol=1e-6)


@pytest.mark.parametrize("weight", [1e300, math.inf, math.nan])
def test_overflow_ends_with_no_shape(weight):
    stretches = [Stretch(material(weight), 100, -5e4), Stretch(CHAIN, 300)]
    assert solve(stretches, 300, 100)[0]["regime"] >= Regime.UNREACHABLE


def test_random_compound_lines_are_all_solved():
    random = np.random.default_rng(5)
    for _ in range(1500):
        stretches = [
            Stretch(
                material(
                    random.choice([3000, 1000, 200, 20, -50]), 10 ** random.uniform(7.5, 9), random.choice([0, 0.8])
                ),
                random.uniform(5, 300),
                *([random.choice([0, 0, 1e5, -5e4]), 1e5] if remaining else []),
            )
            for remaining in range(random.integers(1, 5))[::-1]
        ]
        length, slope = sum(stretch.length for stretch in stretches), random.choice([0, 0, -8, 8])
        angle, chord = random.uniform(0.2, math.pi / 2), length * random.uniform(0.3, 1.03)
        clearance = 0 if slope else random.choice([0, 0.05 * length])
        rise = chord * math.sin(angle)
        anchor_z = random.choice([DEEP, -0.9 * rise])
        sample, spans = solve(stretches, chord * math.cos(angle), rise, slope, clearance, anchor_z)
        assert sample["regime"] != Regime.UNSOLVED, (stretches, chord, angle, slope, clearance, anchor_z)
        if len(spans):
            np.testing.assert_allclose([*spans["start"], length], [0, *spans["end"]], atol=1e-9)


@pytest.mark.parametrize(
    ("stretches", "run", "rise", "regime"),
    [
        ([Stretch(material(breaking_load=5e6), 400)], 410, 100, Regime.UNREACHABLE),
        ([Stretch(CHAIN, 400)], 1e300, 100, Regime.UNREACHABLE),
        ([Stretch(CHAIN, 400)], math.nan, 100, Regime.UNREACHABLE),
        ([Stretch(CHAIN, 400)], 300, -1, Regime.UNREACHABLE),
        ([Stretch(CHAIN, 100, -500e3, 10e3), Stretch(CHAIN, 300)], 300, 100, Regime.SURFACED),
        ([Stretch(CHAIN, 20), Stretch(FLOATING, 330), Stretch(CHAIN, 50)], 250, 100, Regime.SURFACED),
    ],
)
def test_what_has_no_shape_is_named(stretches, run, rise, regime):
    sample, _ = solve(stretches, run, rise, anchor_z=-105)
    assert sample["regime"] == regime
    assert math.isnan(sample["tension"])


def test_the_plain_solver_agrees_with_the_general_one():
    """From slack to lifting the anchor, on chain and on soft line. A trace of friction sends a line the general way."""
    random = np.random.default_rng(0)
    for stiffness in (1e7, 1e9, 1e13):
        plain, general = (
            QuasiStaticLine(
                build_geometry([Stretch(Material(400, 3000, stiffness, friction, None), 700.0)]), (0, 0, -120)
            )
            for friction in (0.0, 1e-200)
        )
        fairlead = random.uniform([560, -20, -100], [720, 20, 2], (3000, 3))
        found, expected = (model.advance(np.arange(3000), fairlead).samples for model in (plain, general))
        assert np.array_equal(found["regime"], expected["regime"])
        assert np.count_nonzero(found["regime"] == Regime.TOUCHDOWN) > 500
        for name in ("tension", "horizontal", "touchdown", "heading_y"):
            np.testing.assert_allclose(found[name], expected[name], rtol=1e-5, atol=1e-2 * (name == "horizontal"))


def test_the_vectorised_logarithm_is_the_librarys():
    values = np.append(np.geomspace(1e-9, 1e30, 300), 1 + np.geomspace(1e-12, 1, 100))
    np.testing.assert_allclose(
        list(map(numba.njit(lambda value: logarithm(value)), values)), np.log(values), rtol=2e-15
    )
