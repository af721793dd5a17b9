"""The dynamic line models against MoorDyn, closed forms, and each other. All motion is synthetic."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moortwin.alerts.findings import list_findings
from moortwin.lines.dynamics.dynamic import DynamicLine
from moortwin.lines.dynamics.kinematics import Differentiator
from moortwin.lines.profile import Regime
from moortwin.motion.synthetic import GPS_NOISE
from moortwin.results.assessment import assess_floater
from moortwin.twin.engine import Twin
from references.dynamics import CASES, damage, ours, theirs
from support.builders import CHAIN, line, make_site, only, records, waves
from support.compound_line import COMPOUND


def chain(length, **point):
    return {"type": "chain", "length": length} | point


MOORINGS = {
    "plain": line(),
    "wire, clump and buoy": line(segments=COMPOUND, anchor=[690.0, 0, -120]),
    "dry top": line(fairlead=[30, 0, 8], anchor=[685.0, 0, -120]),
    "lazy wave": line(segments=[chain(150.0, point_volume=45.0), chain(560.0)]),
    "arch": line(segments=[chain(400.0, point_volume=20.0), chain(300.0)]),
    "clump that lands, and a shackle": line(segments=[chain(190.0, point_mass=4e4), chain(0.6), chain(510.0)]),
    "raised anchor": line(anchor=[694.0, 0, -112]),
    "slope": line(anchor=[690.0, 0, -150], seabed_slope=3.0),
}


def run(site, time, pose):
    twin = Twin(site)
    return twin.advance(records(time, pose)), twin.results()


def worst(results):
    """Wear at the fairlead, the most wear below it, and the most damage."""
    links = results.lines[0].links
    return [links.wear_volume_mm3[0], links.wear_volume_mm3[1:].max(), links.damage.max()]


def dynamic(*lines, chain=None, **keys):
    return make_site(list(lines), chain=chain, model={"lines": "dynamic"} | keys)


@pytest.mark.parametrize("name", ["50 m, tight, rough", "120 m, slack, rough", "300 m, tight, storm", "1000 m, rough"])
def test_damage_is_within_ten_percent_of_moordyns(name):
    """`make benchmark-lines` runs all ten cases, for longer and on a finer mesh."""
    case = CASES[name]
    expected = damage(theirs(case, 200, 110)[0])
    np.testing.assert_allclose(damage(ours(case, 200, case.site())[0]), expected, rtol=0.1)
    assert (damage(ours(case, 200, case.site("quasi-static"))[0]) < 0.5 * expected).all()


@pytest.mark.parametrize("model", ["simplified-dynamic", "dynamic"])
@pytest.mark.parametrize("name", MOORINGS)
def test_very_slow_motion_gives_the_catenarys_tension_and_sliding(name, model):
    time = np.arange(4500.0)
    pose = only(0, 4 * np.cos(2 * np.pi * time / 1500)) + only(2, np.cos(2 * np.pi * time / 1100))
    (static, expected), (samples, found) = (
        run(make_site([MOORINGS[name]], model={"lines": one}), time, pose) for one in ("quasi-static", model)
    )
    print(
        np.abs(samples.tension / static.tension - 1).max().round(4),
        np.round(np.divide(worst(found), worst(expected)), 3),
    )
    np.testing.assert_allclose(samples.tension, static.tension, rtol=0.003)
    np.testing.assert_allclose(worst(found), worst(expected), rtol=0.04)
    assert found.lines[0].links.sliding_m.sum() == pytest.approx(expected.lines[0].links.sliding_m.sum(), rel=0.06)


@pytest.mark.parametrize("name", [*CASES, *MOORINGS])
def test_halving_the_mesh_changes_the_worst_wear_and_damage_by_under_ten_percent(name):
    time, pose = waves(600, scale=0.5)
    if name in CASES:
        pose = np.pad(CASES[name].motion(time), [(0, 0), (0, 3)])
    sites = (
        CASES[name].site(refinement=one) if name in CASES else dynamic(MOORINGS[name], refinement=one) for one in (1, 2)
    )
    coarse, fine = (worst(run(site, time, pose)[1]) for site in sites)
    print(np.round(np.divide(coarse, fine), 3))
    np.testing.assert_allclose(coarse, fine, rtol=0.1)


@pytest.mark.parametrize("name", MOORINGS)
def test_a_start_and_a_gap_leave_no_transient(name):
    """The same pose either side of the gap; and motion that is joined in mid-wave."""
    time = np.concatenate([np.arange(300), 1000 + np.arange(300)]) / 5
    still, _ = run(dynamic(MOORINGS[name]), time, only(0, np.full(600, -3.0)))
    assert np.ptp(still.tension) < 0.003 * still.tension.mean()
    time, pose = waves(200)
    whole, late = (run(dynamic(MOORINGS[name]), time[first:], pose[first:])[0].tension[:, 0] for first in (0, 503))
    assert whole.min() <= late.min() * 1.02
    assert late.max() <= whole.max() * 1.02
    np.testing.assert_allclose(late[150:], whole[653:], atol=0.05 * np.ptp(whole))


def test_gaps_add_no_damage():
    time, pose = waves(1200)
    is_kept = time % 100 < 95
    broken, whole = (worst(run(dynamic(line()), time[kept], pose[kept])[1]) for kept in (is_kept, time >= 0))
    assert (0.7 * np.array(whole) < broken).all()
    assert (np.array(broken) < whole).all()


def test_a_hanging_chain_takes_its_mass_times_its_acceleration():
    """Newton: 100 m that hang straight and clear of an anchor far below, on a line too light and soft to matter."""
    soft = {
        "kind": "rope",
        "mass_per_length": 0.05,
        "axial_stiffness": 100.0,
        "submerged_weight": 1e-3,
        "drag_normal": 0.0,
    }
    segments = [chain(100.0), {"type": "soft", "length": 90.0}]
    types = {
        "chain": {"kind": "studlink", "diameter_mm": 132, "drag_axial": 0.0, "added_mass_axial": 0.0},
        "soft": soft,
    }
    lines, time = [line(fairlead=[0, 0, -20], anchor=[1.0, 0, -230], segments=segments)], np.arange(600) / 5
    site = make_site(lines, site={"water_depth": 230.0}, line_types=types, model={"lines": "dynamic"})
    tension = run(site, time, only(2, np.sin(0.6 * time)))[0].tension[300:, 0]
    mass = 100 * site.line_type("chain").mass_per_length
    np.testing.assert_allclose(
        tension - tension.mean(),
        -mass * 0.36 * (np.sin(0.6 * time[300:]) - np.sin(0.6 * time[300:]).mean()),
        atol=0.02 * mass * 0.36,
    )


def test_a_cross_current_pulls_the_fairlead_aside_by_half_its_drag():
    """A taut, weightless rope between two ends shares a uniform normal drag of rho Cd D L u^2 / 2 equally."""
    rope = {
        "kind": "rope",
        "mass_per_length": 8.05,
        "axial_stiffness": 1e8,
        "diameter_mm": 100,
        "submerged_weight": 1e-3,
    }
    lines = [line(fairlead=[0, 0, -10], anchor=[300.0, 0, -410], segments=[{"type": "rope", "length": 495.0}])]
    water = {"water_depth": 420.0, "current": [[0, 0, 1.0], [-420, 0, 1.0]]}
    site = make_site(lines, site=water, line_types={"rope": rope}, model={"lines": "dynamic"})
    model, stamps = DynamicLine(site, site.floater().lines[0]), records(np.arange(200) / 5).time
    last = model.advance(stamps, np.tile([0.0, 0, -10], (200, 1))).samples[-1]
    assert last["horizontal"] * last["heading_y"] == pytest.approx(1025 * 1.2 * 0.1 * 495 / 4, rel=0.01)


def taut_polyester(model, **keys):
    rope = {"kind": "rope", "mass_per_length": 26.0, "axial_stiffness": 2e8, "diameter_mm": 160, "breaking_load": 1.2e7}
    segments = [chain(100.0), {"type": "rope", "length": 3170.0}, chain(150.0)]
    lines = [line(fairlead=[0, 0, -10], anchor=[2805.0, 0, -2000], segments=segments)]
    return make_site(
        lines, site={"water_depth": 2000.0}, line_types={"chain": CHAIN, "rope": rope}, model={"lines": model} | keys
    )


def test_taut_rope_in_deep_water_mostly_stretches():
    time, pose = waves(900)
    fine, coarse, simple = (
        worst(run(site, time, pose)[1])
        for site in (
            taut_polyester("dynamic", refinement=2),
            taut_polyester("dynamic"),
            taut_polyester("simplified-dynamic"),
        )
    )
    print(np.divide(coarse, fine), simple[2] / fine[2])
    np.testing.assert_allclose(coarse, fine, rtol=0.1)
    assert worst(run(taut_polyester("quasi-static"), time, pose)[1])[2] < simple[2] < fine[2]


def test_a_tendon_that_stays_taut_runs_no_risk_of_snap():
    time, pose = waves(120, scale=0.005)
    site = make_site([line(anchor=[30.01, 0, -120], segments=[chain(109.8)])])
    assert run(site, time, pose)[1].lines[0].dynamics.samples_nearly_slack == 0


def test_gaps_in_a_current_add_no_cycles():
    time, water = np.arange(3000) / 5, {"water_depth": 120.0, "current": [[0, 1.5, 0.5]]}
    samples, _ = run(make_site(site=water, model={"lines": "dynamic"}), time[time % 60 < 55], np.zeros((2750, 6)))
    assert np.ptp(samples.tension) < 0.002 * samples.tension.mean()


def test_gps_noise_changes_dynamic_wear_and_damage_by_under_five_percent_once_the_smoother_has_learnt():
    """Its first minutes add more: 14% of the damage, if they are counted into this half hour."""

    def after_five_minutes(pose):
        twin, block = Twin(make_site(model={"lines": "dynamic"}, signal={})), records(time, pose)
        twin.advance(block[:15_000])
        before = worst(twin.results())
        twin.advance(block[15_000:])
        return np.subtract(worst(twin.results()), before)

    time = np.arange(90_000) / 50
    pose = np.pad(CASES["120 m, slack, rough"].motion(time), [(0, 0), (0, 3)])
    ratios = after_five_minutes(
        pose + GPS_NOISE * np.random.default_rng(0).standard_normal(pose.shape)
    ) / after_five_minutes(pose)
    print(ratios)
    np.testing.assert_allclose(ratios, 1, rtol=0.05)


def test_friction_keeps_small_changes_of_tension_from_the_anchor():
    time, pose = waves(300, scale=0.2)
    smooth, rough = (
        run(dynamic(line(), chain={"seabed_friction": one}), time, pose)[1].lines[0].links for one in (0, 1.0)
    )
    assert rough.damage[-1] < 1e-3 * smooth.damage[-1]
    assert rough.damage[0] > 0.5 * smooth.damage[0]


def test_a_line_that_goes_slack_snaps_and_is_reported():
    time = np.arange(400) / 5
    pose = only(0, 4 * np.sin(2 * np.pi * time / 5))
    static, found = (run(make_site(model={"lines": model}), time, pose)[1] for model in ("quasi-static", "dynamic"))
    assert found.lines[0].regimes[Regime.SLACK]
    assert found.lines[0].utilisation > 2 * static.lines[0].utilisation
    assert {"snap_risk", "dynamics"} <= {alert.kind for alert in list_findings(assess_floater(static))}


def test_a_blow_up_is_caught_reported_and_fixed(monkeypatch):
    time, pose = waves(120)
    expected = run(dynamic(line()), time, pose)[0].tension
    monkeypatch.setattr("moortwin.lines.dynamics.mesh._SAFETY", 1.7)
    samples, results = run(dynamic(line()), time, pose)
    assert results.lines[0].regimes[Regime.UNSOLVED] == 1
    assert [
        (alert.level, "blew up" in alert.message)
        for alert in list_findings(assess_floater(results))
        if alert.kind == "unsolved"
    ] == [("critical", True)]
    np.testing.assert_allclose(samples.tension[300:], expected[300:], rtol=0.02)
    assert np.nanmax(samples.tension) < 1.02 * expected.max()


def test_state_with_another_mesh_keeps_its_totals_and_starts_afresh():
    time, pose = waves(200)
    twin = Twin(dynamic(line()))
    twin.advance(records(time[:500], pose[:500]))
    finer = Twin.from_bytes(twin.to_bytes(), dynamic(line(), refinement=2))
    assert np.array_equal(finer.results().lines[0].links.damage, twin.results().lines[0].links.damage)
    found, expected = (one.advance(records(time[500:], pose[500:])).tension for one in (finer, twin))
    np.testing.assert_allclose(found[200:], expected[200:], rtol=0.03)


@pytest.mark.parametrize("rate", [2, 5, 80])
def test_derivatives_are_exact_for_a_quartic_at_any_spacing(rate):
    time = np.sort(np.random.default_rng(0).uniform(0, 10, 10 * rate)).round(6)
    position = np.column_stack([time**4, time**2, 3 * time])
    movement = Differentiator(230, 9.8).advance(records(time).time, position, None)
    known = movement.is_known
    assert known.sum() > len(time) / 2
    np.testing.assert_allclose(
        movement.velocity[known], np.column_stack([4 * time**3, 2 * time, 3 + 0 * time])[known], atol=1e-6
    )
    np.testing.assert_allclose(
        movement.acceleration[known], np.column_stack([12 * time**2, 2 + 0 * time, 0 * time])[known], atol=1e-5
    )


def test_the_simplified_line_has_the_papers_inertia_at_the_fairlead():
    """For inextensible chain with no drag, by quadrature of the paper's S C, with its misprints mended."""
    stiff = {
        "axial_stiffness": 1e14,
        "drag_normal": 0.0,
        "drag_axial": 0.0,
        "added_mass_normal": 0.0,
        "added_mass_axial": 0.0,
    }
    site, time = make_site(chain=stiff, model={"lines": "simplified-dynamic"}), np.arange(300) / 5
    pose = only(0, -1e-3 * np.sin(0.5 * time))
    (found, results), (static, _) = run(site, time, pose), run(make_site(chain=stiff), time, pose)
    at_rest, material = results.lines[0].at_rest.samples[0], site.material("chain")
    radius = at_rest["horizontal"] / material.submerged_weight
    top = np.arcsinh(at_rest["touchdown"] / radius)
    sinh, cosh = np.sinh(top), np.cosh(top)
    by_fairlead = np.array([[sinh, cosh - 1], [1 - cosh, sinh - top * cosh]]) / (2 + top * sinh - 2 * cosh)
    slope = (np.arange(1000) + 0.5) / 1000 * sinh
    secant = np.hypot(1, slope)
    shape = np.array([[np.arcsinh(slope) - slope / secant, 1 - 1 / secant], [1 / secant - 1, -slope / secant]])
    moves = np.einsum("ijs,jk->sik", shape, by_fairlead)
    mass = material.mass_per_length * at_rest["touchdown"] * np.einsum("sik,sil->kl", moves, moves) / 1000
    expected = (np.array([1, sinh]) / cosh) @ mass[:, 0] * 0.25 * pose[:, 0]
    np.testing.assert_allclose((found.tension - static.tension)[10:, 0], expected[10:], atol=0.04 * expected.max())


@settings(max_examples=25)
@given(st.floats(3, 1000), st.floats(1.05, 8), st.floats(0.05, 1.0), st.floats(0, 1), st.floats(0.3, 30), st.booleans())
def test_any_chain_from_a_basin_to_deep_water_runs_to_finite_results(
    depth, scope, tightness, friction, period, is_dynamic
):
    length, rise = scope * depth, 0.95 * depth
    span = length - rise + tightness * (np.sqrt(length**2 - rise**2) - length + rise) * 0.999
    lines = [line(fairlead=[0, 0, -0.05 * depth], anchor=[span, 0, -depth], segments=[chain(length)])]
    model = {"lines": "dynamic" if is_dynamic else "simplified-dynamic"}
    site = make_site(
        lines,
        site={"water_depth": depth},
        chain={"diameter_mm": min(max(depth, 4), 130), "seabed_friction": friction},
        model=model,
    )
    time, pose = waves(120, scale=min(depth / 300, 1))
    _, results = run(site, time * min(period, 1) * np.sqrt(depth / 120), pose * [1, 1, 1, 0, 0, 0])
    assert np.isfinite(worst(results)).all()
