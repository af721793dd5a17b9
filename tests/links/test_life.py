"""Projected life, against hand calculations and against the engine itself run through the years."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import gamma, gammainc, gammaincc

from moortwin.links.fatigue import add_damage, curve_of, fatigue_law, new_damage
from moortwin.links.life.projection import Projection
from moortwin.links.rainflow import CYCLE
from moortwin.links.wear import scar_depth
from moortwin.twin.engine import Twin
from support.builders import line, make_site, only, records, waves

YEAR = 365.25 * 86_400
AREA = 2 * math.pi * 132**2 / 4


def after(site, time, pose, **options):
    twin = Twin(site)
    twin.advance(records(time, pose, **options))
    return twin.results().lines[0]


def sine(seconds=2000, amplitude=1.0):
    """Surge from crest to crest with a period of 10 s, so that every link has whole cycles of one range."""
    time = np.arange(5 * seconds + 1) / 5
    return time, only(0, amplitude * np.cos(np.pi * time / 5))


def top_link_stress(site, amplitude=1.0):
    """The nominal range in MPa on link 1, from its two extreme tensions."""
    high, low = (after(site, [0, 1, 2], only(0, [x] * 3)).links.tension_max_n[0] for x in (-amplitude, amplitude))
    return (high - low) / AREA


def scf_by_hand(depth):
    return np.interp(depth, [0, 8, 16, 24, 1024], [4.0, 4.56, 5.12, 6.4, 166.4])


def depth_by_hand(results, years, link=0):
    """Archard's law with running-in, at the recorded sliding and mean tension."""

    def per_newton(sliding):
        return 2e-6 * sliding + 3e-6 * 200 * (1 - np.exp(-sliding / 200))

    sliding, volume = results.links.sliding_m[link], results.links.wear_volume_mm3[link]
    return scar_depth(volume * per_newton(sliding * years * YEAR / results.seconds) / per_newton(sliding), 132.0)


def test_method_1_by_hand():
    site = make_site()
    projection = Projection(site, after(site, *sine()).usage)
    stress = 4.56 * top_link_stress(site) * (132 / 129) ** 2
    found = projection.damage_at(curve_of(site.fatigue.hot_spot_curve), 4.56 * (132 / 129) ** 2, 20)
    assert found[0] == pytest.approx(20 * YEAR / 10 * stress**3 / 10**12.436, rel=1e-9)


@pytest.mark.parametrize(("environment", "amplitude"), [("free-corrosion", 1.0), ("air", 4.0)])
def test_method_2_by_hand(environment, amplitude):
    """In air the stress starts under the knee, and wear and corrosion take it over.

    Cycles that are all alike are the worst case for the histogram, which then errs on the safe side.
    """
    site = make_site([line(fairlead_kind="swivel")], fatigue={"environment": environment})
    results, middles = after(site, *sine(amplitude=amplitude)), np.arange(20) + 0.5
    scf = scf_by_hand(depth_by_hand(results, middles) + 0.3 * middles / 2)
    stress = top_link_stress(site, amplitude) * scf * (132 / (132 - 0.3 * middles)) ** 2
    lives = 10**12.436 / stress**3
    if environment == "air":
        knee = (10**15.117 / 1e7) ** 0.25
        assert stress[0] < knee < stress[-1]
        lives = np.where(stress >= knee, 10**15.117 / stress**4, 10**17.146 / stress**5)
    found = Projection(site, results.usage).damage_by_year(20)[0]
    ratio = found / np.cumsum(YEAR / 10 / lives)
    assert 1 - 1e-5 < ratio.min() <= ratio.max() < (1.025 if environment == "air" else 1 + 1e-5)


@pytest.mark.parametrize("scale", [20.0, 50.0, 150.0])
def test_two_slopes_on_rayleigh_ranges_match_the_incomplete_gamma_functions(scale):
    site, count = make_site(fatigue={"environment": "air"}), 200_000
    cycles = np.zeros(count, CYCLE)
    cycles["count"], cycles["range"] = 1, AREA * scale / 4.56 * np.sqrt(-np.log((np.arange(count) + 0.5) / count))
    usage, damage = after(site, *sine()).usage, new_damage(1)
    add_damage(fatigue_law(site.fatigue, site.chain("chain")), damage, cycles, np.zeros(2), True)
    usage.histogram[..., :1] = damage.histogram
    found = Projection(site, usage).damage_at(curve_of(site.fatigue.hot_spot_curve), 4.56, 2000 / YEAR)[0]
    knee = ((10**15.117 / 1e7) ** 0.25 / scale) ** 2
    expected = (
        scale**4 * gamma(3) * gammaincc(3, knee) / 10**15.117 + scale**5 * gamma(3.5) * gammainc(3.5, knee) / 10**17.146
    )
    assert found == pytest.approx(count * expected, rel=0.002)


@pytest.mark.parametrize(("environment", "tolerance"), [("free-corrosion", 0.01), ("cathodic-protection", 0.02)])
def test_method_2_matches_the_engine_stepped_through_the_years(environment, tolerance):
    """4,000 s of irregular motion stand for each of 20 years, with wear as much faster as the time is shorter.

    The engine counts every cycle at its exact range; the projection has the first year's histogram. The motion has a
    like crest every 100 s, so that no large cycle stays open for much of a year.
    """
    time = np.arange(20_000) / 5
    random, scale = np.random.default_rng(1), YEAR / 4000
    phase = 2 * np.pi * time[:, None, None] * random.integers(40, 600, (12, 3)) / 4000 + random.uniform(0, 7, (12, 3))
    pose = np.pad(0.3 * np.sin(phase).sum(axis=1), ((0, 0), (0, 3)))
    pose[::500] = [-4, 0, 4, 0, 0, 0]
    rates = {"initial_rate": 5e-7, "steady_rate": 2e-7}
    fast = {name: rate * scale for name, rate in rates.items()} | {"running_in_length": 1.0}
    settings = {"fatigue": {"environment": environment}, "corrosion": {"catenary": 0.4}}
    site = make_site(wear=rates | {"running_in_length": scale}, **settings)
    projection = Projection(site, after(site, np.append(time, 4000), np.vstack([pose, pose[0]])).usage)

    twin = Twin(make_site(wear=fast, **settings))
    for year in range(20):
        corroded = make_site(chain={"corrosion_mm": 0.4 * (year + 0.5)}, wear=fast, **settings)
        twin = Twin.from_bytes(twin.to_bytes(), corroded)
        twin.advance(records(time + 4000 * year, pose))
    links = twin.results().lines[0].links
    assert links.wear_depth_mm[0] > 8
    np.testing.assert_allclose(projection.wear_depth_mm(20), links.wear_depth_mm, rtol=0.003, atol=1e-3)
    np.testing.assert_allclose(projection.damage_by_year(20)[:, -1], scale * links.damage, rtol=tolerance)


@pytest.mark.parametrize("wear", [{}, {"initial_rate": 0}, {"steady_rate": 0, "running_in_length": 1e5}])
def test_the_years_to_the_wear_allowance_invert_the_depth(wear):
    site = make_site(wear=wear)
    projection = Projection(site, after(site, *waves(1900)).usage)
    years = projection.years_to_wear_allowance()
    assert np.isinf(years[-1])
    assert np.isfinite(years).sum() > 10
    depths = projection.wear_depth_mm(np.minimum(years, 1000))
    np.testing.assert_allclose(depths[np.isfinite(years)], 8, rtol=1e-5)
    assert (depths[np.isinf(years)] < 8).all()


@pytest.mark.parametrize("amplitude", [0.3, 1.0, 6.0])
def test_the_years_to_a_damage_match_quadrature(amplitude):
    site = make_site()
    results, stress = after(site, *sine(amplitude=amplitude)), top_link_stress(site, amplitude)

    def damage(years):
        ages = years * (np.arange(4000) + 0.5) / 4000
        factor = scf_by_hand(depth_by_hand(results, ages) + 0.15 * ages) * (132 / (132 - 0.3 * ages)) ** 2
        return years * YEAR / 10 * np.mean((factor * stress) ** 3) / 10**12.436

    expected = brentq(lambda years: damage(years) - 0.2, 1e-3, 300)
    assert Projection(site, results.usage).years_to_fatigue_allowance()[0] == pytest.approx(expected, rel=3e-3)


def test_rates_come_from_the_time_covered():
    (time, pose), site = sine(4000), make_site()
    with_gap = after(site, time + 1e5 * (time > 2000), pose)
    lives = [Projection(site, one.usage).years_to_fatigue_allowance() for one in (with_gap, after(site, time, pose))]
    np.testing.assert_allclose(*lives, rtol=1e-3)


def test_corrosion_goes_by_zone():
    """The fairlead is 6 m above the water, and the line leaves it about 55 degrees below the horizontal."""
    site = make_site([line(fairlead=[30, 0, 6])], corrosion={"splash": 0.8, "catenary": 0.1, "bottom": 0.5})
    results = after(site, *sine())
    lost, arcs = Projection(site, results.usage).corrosion_mm(10), results.links.arc_m
    top = results.at_rest.samples[0]
    assert arcs[lost == 8].max() == pytest.approx(10 * top["tension"] / top["vertical"], abs=1.0)
    assert arcs[lost == 5].min() == pytest.approx(results.touchdown_range[0], abs=0.53)
    assert set(lost) == {8, 1, 5}


def test_entered_corrosion_counts_where_the_rate_does_not_explain_it():
    for installed, expected in ((0, 4 + 3), (-20 * YEAR, 0.3 * 30)):
        site = make_site(chain={"corrosion_mm": 4}, floater={"installed": installed})
        results = after(site, *sine())
        assert Projection(site, results.usage).corrosion_mm(results.age_years + 10)[0] == pytest.approx(expected, 1e-4)


def test_the_live_life_counts_down_from_installation():
    site = make_site(floater={"installed": -3 * YEAR}, wear={"initial_rate": 1e-7, "steady_rate": 1e-7})
    last = Twin(site).advance(records(*sine())).observed.condition[-1, 0]
    assert last["life_years"] > 3
    assert last["life_years"] - last["remaining_years"] == pytest.approx(3 + 1980 / YEAR, rel=1e-9)
