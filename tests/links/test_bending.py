"""Bending of the top links, on synthetic motion. The worked figures are those of docs/theory.md."""

import math

import numpy as np
import pytest

from moortwin.links.bending import DAMAGE_PER_CUBE, hot_spots_of
from moortwin.motion.records import YEAR_S
from moortwin.twin.engine import Twin
from references.fairlead import bending_damage, top_joint
from support.builders import line, make_site, records, waves
from support.turning_hull import PITCH, PIVOT, YAW, line_after, per_cycle, site_at_1_mn, swung

ENABLED = {"enabled": True, "links": 4}
FULL_REVERSAL = 1 / 1.78e6
"""The damage of one cycle from slip to slip at 1 MN."""


def screened(results):
    return results.bending.damage


def by_link(results):
    return results.links.damage_with_bending


def test_the_hot_spots_have_the_worked_figures():
    """At slip, 19.8 kN m gives 43.8 MPa out of plane; a reversal at C is 115.4 MPa, and lasts 1.78e6 cycles."""
    site = site_at_1_mn()
    spots = hot_spots_of(site.bending, site.line_type("chain"), 1e6)
    is_c = np.isclose(spots.per_newton, 1.08 * 1.04 * 2 / (math.pi * 132**2))
    amplitude = 19.8e3 * spots.per_in_plane_moment[is_c].max()
    assert amplitude / (1.08 * 1.06 * 1.21 * 0.95) == pytest.approx(43.8, rel=0.002)
    assert 2 * amplitude == pytest.approx(115.4, rel=0.001)
    assert DAMAGE_PER_CUBE * (2 * amplitude) ** 3 == pytest.approx(FULL_REVERSAL, rel=0.005)


@pytest.mark.parametrize(("axis", "degrees"), [(PITCH, 1.0), (PITCH, 5.0), (YAW, 2.0)])
def test_any_cycle_that_slips_does_the_worked_damage(axis, degrees):
    assert per_cycle(site_at_1_mn(), axis, degrees, screened) == pytest.approx(FULL_REVERSAL, rel=0.01)


def test_a_locked_joint_bends_in_proportion_to_the_turn():
    """Half the break-out turn of 0.7084 degrees gives half the stress."""
    assert per_cycle(site_at_1_mn(), PITCH, 0.3542, screened) == pytest.approx(FULL_REVERSAL / 8, rel=0.01)


def test_the_moment_falls_by_the_worked_factor_at_each_joint():
    damage = per_cycle(site_at_1_mn(bending=ENABLED), PITCH, 1.0, by_link)
    assert damage[:4] == pytest.approx(FULL_REVERSAL * 0.752 ** (3 * np.arange(4)), rel=0.01)
    assert np.isnan(damage[4:]).all()


def test_a_pivot_holds_the_moment_to_that_of_its_pin():
    """It slips at 0.314 degrees, and the chain at 0.7084."""
    expected = FULL_REVERSAL * (0.314 / 0.7084) ** 3
    assert per_cycle(site_at_1_mn(PIVOT), PITCH, 1.0, screened) == pytest.approx(expected, rel=0.01)


def test_a_swivel_spares_only_the_sideways_bending():
    site = site_at_1_mn({"fairlead_kind": "swivel"})
    assert per_cycle(site, PITCH, 1.0, screened) == pytest.approx(FULL_REVERSAL, rel=0.01)
    assert screened(swung(site, YAW, 2.0, 5)) < 1e-20


def test_on_a_shoe_the_first_free_link_bends_most():
    """The line leaves at 52 degrees, so five links of 7.6 degrees lie on the shoe."""
    shoe = {"fairlead_kind": "shoe", "shoe_radius": 4.0}
    damage = per_cycle(site_at_1_mn(shoe, bending=ENABLED), YAW, 2.0, by_link)
    assert damage[:5].max() < 1e-20
    assert damage[5:7] == pytest.approx([FULL_REVERSAL, FULL_REVERSAL * 0.752**3], rel=0.01)
    assert swung(site_at_1_mn(shoe), YAW, 2.0, 5).bending.link == 6


def test_with_no_friction_for_wear_bending_takes_its_own():
    site = site_at_1_mn(wear={"friction": 0}, bending={"friction": 0.3})
    assert per_cycle(site, PITCH, 1.0, screened) == pytest.approx(FULL_REVERSAL, rel=0.01)


def test_the_top_link_is_always_screened_and_enabling_changes_no_other_figure():
    off, on = (line_after(make_site(bending=settings), *waves(100)) for settings in ({}, ENABLED))
    assert np.isnan(by_link(off)).all()
    assert screened(off) == screened(on) == by_link(on)[0] > on.links.damage[0]
    assert np.array_equal(off.links.damage, on.links.damage)
    assert np.array_equal(off.links.sliding_m, on.links.sliding_m)


def test_a_line_that_starts_with_wire_has_no_bending():
    segments = [{"type": "wire", "length": 90.0}, {"type": "chain", "length": 610.0}]
    results = line_after(make_site([line(segments=segments)], bending=ENABLED), *waves(20))
    assert results.bending is None
    assert np.isnan(by_link(results)).all()


CASES = {
    "fixed": ({}, {}),
    "swivel": ({"fairlead_kind": "swivel"}, {}),
    "pivot": (PIVOT, {}),
    "studless, corroded and under the fit": ({}, {"kind": "studless", "diameter_mm": 76, "corrosion_mm": 4}),
    "over the fit": ({}, {"diameter_mm": 180}),
    "high pretension": ({"anchor": [715.0, 0, -120]}, {}),
}


@pytest.mark.parametrize("name", CASES)
def test_irregular_motion_bends_as_in_plain_numpy(name):
    fairlead, chain = CASES[name]
    site, (time, pose) = make_site([line(**fairlead)], chain=chain, bending=ENABLED), waves(300, seed=3)
    time[700:] += 60
    results, joint = line_after(site, time, pose), top_joint(site, pose, after_gap=[700])
    expected = [bending_damage(site, joint, link, results.at_rest.samples[0]["tension"]) for link in (0, 1, 3)]
    assert by_link(results)[[0, 1, 3]] == pytest.approx(expected, rel=1e-3)


def test_the_life_is_the_allowance_over_the_yearly_damage():
    """By Miner's rule, with a safety factor of 10. Corrosion takes 4 mm by half the design life."""
    site = make_site()
    results = line_after(site, *waves(1900, rate=2))
    yearly = screened(results) * YEAR_S / results.seconds
    assert results.bending.years_to_allowance(site) == pytest.approx(0.1 / yearly * (128 / 132) ** 6)


def around_work(**work):
    """The line just before some work, and just after it."""
    site = site_at_1_mn(bending=ENABLED, maintenance=[{"date": 100, "line": "1"} | work])
    twin, (time, pose) = Twin(site, threads=1), waves(100.2)
    twin.advance(records(time[:-1], pose[:-1]))
    before = twin.results().lines[0]
    twin.advance(records(time[-1:], pose[-1:]))
    after = twin.results().lines[0]
    assert (len(before.maintenance), len(after.maintenance)) == (0, 1)
    return before, after


def test_damage_goes_with_the_links_that_are_paid_in():
    """The last two to come into the bend bring the damage that tension alone had done."""
    before, after = around_work(action="pay-in", links=2)
    assert after.maintenance[0].removed["damage_with_bending"] == pytest.approx(by_link(before)[:2])
    assert by_link(after)[:4] == pytest.approx([*by_link(before)[2:4], *before.links.damage[4:6]])


def test_damage_goes_with_the_links_that_are_paid_out():
    before, after = around_work(action="pay-out", links=3)
    assert by_link(after)[:7] == pytest.approx([0, 0, 0, *by_link(before)[:4]])
    assert after.bending.link == 4


def test_new_chain_has_no_bending_damage():
    before, after = around_work(action="replace")
    assert screened(before) > screened(after) == 0
