"""Wear and damage against closed forms and published check values."""

import math

import numpy as np
import pytest

from moortwin.links import fatigue, rainflow
from moortwin.links.wear import scar_depth, scar_volume
from moortwin.twin.engine import Twin
from references import links as reference_links
from support.builders import line, links_after, make_site, only, records, waves


@pytest.mark.parametrize("depth", [0.001, 1, 4, 6.1, 14, 90])
def test_scar_agrees_with_quadrature_of_its_definition(depth):
    volume = reference_links.scar_volume(depth, 132)
    assert scar_volume(depth, 132) == pytest.approx(volume, rel=1e-6)
    assert scar_depth(volume, 132) == pytest.approx(depth, rel=1e-6)


def test_scar_check_values():
    np.testing.assert_allclose(scar_volume([1, 4, 6.1, 14], 132), [1288.65, 10426.4, 19786.5, 70686.9], rtol=5e-6)
    assert scar_depth([0, 1e12], 132).tolist() == [0, 132]


def test_the_papers_touchdown_link_wears_its_published_depth():
    # Ookubo et al.: about 600 m of sliding a year wears 6.1 mm in 20 years.
    assert scar_depth(2e-6 * 824e3 * 600 * 20, 132) == pytest.approx(6.1, abs=0.01)


def test_running_in_follows_its_closed_form():
    # Yaw about the fairlead leaves the tension alone, so V = T (steady L + extra L0 (1 - exp(-L / L0))).
    site = make_site(sensor=(30, 0, -10), wear={"running_in_length": 5.0})
    time = np.arange(2000) / 5
    links = links_after(site, time, only(5, 0.2 * np.sin(time)))
    sliding, tension = links.sliding_m[0], links.tension_max_n[0]
    expected = tension * (2e-6 * sliding + 3e-6 * 5 * (1 - math.exp(-sliding / 5)))
    assert 2 < sliding < 5
    assert links.wear_volume_mm3[0] == pytest.approx(expected, rel=1e-3)  # The joint is a quarter link higher.
    assert not links.sliding_m[1:].any()


def one_cycle(tension_range, wear_depth=0.0, chain=None, **settings):
    site = make_site(chain={"kind": "studless", "diameter_mm": 100, "grade": "R4"} | (chain or {}), fatigue=settings)
    damage, cycle = fatigue.new_damage(1), np.array([(0, tension_range, 1.0)], rainflow.CYCLE)
    volumes = np.array([0.0, scar_volume(wear_depth, 100)])
    fatigue.add_damage(fatigue.fatigue_law(site.fatigue, site.chain("chain")), damage, cycle, volumes, False)
    return damage


STRESS = 1e6 / (2 * math.pi * 100**2 / 4)


def test_check_values_for_100_mm_studless_chain():
    # By hand: 63.662 MPa; 6e10 / S^3; and 316 (7596 kN / 1000 kN)^3, on the ORQ load although the grade is R4.
    cycles = 1 / one_cycle(1e6).sums[:, 0]
    assert cycles[fatigue.NOMINAL] == pytest.approx(232_547, abs=1)
    assert cycles[fatigue.TENSION] == pytest.approx(138_498, abs=1)
    assert cycles[fatigue.HOT_SPOT] == pytest.approx(10**12.436 / (4 * STRESS) ** 3)


@pytest.mark.parametrize(
    ("environment", "hot_spot_stress", "log_a", "slope"),
    [
        ("air", 108, 15.117, 4),
        ("air", 106, 17.146, 5),
        ("cathodic-protection", 171, 14.917, 4),
        ("cathodic-protection", 168, 17.146, 5),
    ],
)
def test_two_slope_curves_either_side_of_the_knee(environment, hot_spot_stress, log_a, slope):
    damage = one_cycle(1e6 * hot_spot_stress / (4 * STRESS), environment=environment)
    assert 1 / damage.sums[fatigue.HOT_SPOT, 0] == pytest.approx(10**log_a / hot_spot_stress**slope)


def test_every_curve_can_be_overridden():
    chain = {"sn_constant": 1e12, "sn_slope": 3.5, "tn_constant": 200, "tn_slope": 3.36, "reference_breaking_load": 5e6}
    damage = one_cycle(1e6, chain=chain, curve={"log_a": 13, "slope": 3.2}, scf_table=[[0, 2], [10, 3]])
    assert 1 / damage.sums[:, 0] == pytest.approx([1e13 / (2 * STRESS) ** 3.2, 200 * 5**3.36, 1e12 / STRESS**3.5])


@pytest.mark.parametrize(("table_depth", "scf"), [(4, 4.28), (8, 4.56), (16, 5.12), (20, 5.76), (32, 7.68)])
def test_scf_follows_the_table_scaled_by_diameter_and_rises_past_its_end(table_depth, scf):
    damage = one_cycle(1e6, wear_depth=table_depth * 100 / 132)
    assert damage.sums[fatigue.HOT_SPOT, 0] == pytest.approx((scf * STRESS) ** 3 / 10**12.436, rel=2e-4)


def test_corrosion_thins_the_bar_and_counts_towards_the_scf():
    damage, stress = one_cycle(1e6, chain={"corrosion_mm": 10}), STRESS / 0.9**2
    scf = 4 + 0.07 * 5 * 1.32
    expected = [(scf * stress) ** 3 / 10**12.436, (1e6 / (21.1 * 90**2 * (44 - 7.2))) ** 3 / 316, stress**3 / 6e10]
    assert damage.sums[:, 0] == pytest.approx(expected)


@pytest.mark.parametrize("stress", [1e-9, 0.07, 0.99, 1.01, 63.662, 890, 1e5])
def test_a_cycle_falls_in_its_bin(stress):
    counts = one_cycle(1e6 * stress / STRESS).histogram[0, :, fatigue.COUNT, 0]
    assert np.flatnonzero(counts).tolist() == [np.searchsorted(fatigue.RANGE_EDGES, stress) - 1]


def test_the_histogram_holds_all_the_damage():
    links = links_after(make_site(), *waves(600))
    np.testing.assert_allclose(links.histogram[:, :, fatigue.CUBES].sum(axis=(0, 1)) / 1.2e11, links.damage_nominal)
    np.testing.assert_allclose(links.damage_by_range.sum(axis=0), links.damage, rtol=2e-3)


def test_the_histogram_keeps_generating_apart():
    # Ten cycles while generating, then six while parked, all within one greater cycle that stays open.
    surge = np.array([5, -5, *np.linspace(1, 2, 32) * np.tile([1, -1], 16), 5])
    twin = Twin(make_site())
    twin.advance(records(np.arange(len(surge)), only(0, surge), operating=np.arange(len(surge)) < 24))
    assert twin.results().lines[0].links.histogram[:, :, fatigue.COUNT, 0].sum(axis=1).tolist() == [6 + 1, 10]


def test_a_floater_at_rest_takes_no_harm():
    site = make_site(signal={"cutoff_hz": 1.0})
    links = links_after(site, np.arange(3000) / 50, np.tile([3.0, -1, 0.2, 0.01, 0.02, 0.3], (3000, 1)))
    assert not links.sliding_m.any()
    assert not links.damage.any()


def test_links_are_numbered_from_the_fairlead_across_wire():
    segments = [{"type": "chain", "length": 52.8}, {"type": "wire", "length": 147.2}, {"type": "small", "length": 500}]
    links = links_after(make_site([line(segments=segments)]), *waves(20))
    assert links.link.tolist() == list(range(1, 100 + 1250 + 1))
    assert links.arc_m[[0, 99, 100, -1]] == pytest.approx([0.264, 52.536, 200.2, 699.8])


def test_links_on_a_slope_do_not_slide_and_lose_tension_downhill():
    site = make_site([line(seabed_slope=2.0)])
    links = links_after(site, *waves(60))
    assert not links.sliding_m[-300:].any()
    fall = site.material("chain").submerged_weight * 0.528 * math.sin(math.radians(2))
    np.testing.assert_allclose(np.diff(links.tension_max_n[-300:]), -fall, rtol=1e-6)
