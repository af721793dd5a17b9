"""Stick and slip at the fairlead, on synthetic motion.

The worked figures are those of docs/theory.md, for 132 mm chain and a friction of 0.3. They were found from the
formulas there, apart from this code.
"""

import math

import numpy as np
import pytest

from moortwin.links.friction import Pivot, breakout, locked_moment, pin_breakout
from references.fairlead import break_out, fitted_moment, top_joint
from support.builders import line, make_site, only, waves
from support.fairlead_day import fairlead_figures
from support.turning_hull import PITCH, PIVOT, YAW, line_after, per_cycle, site_at_1_mn, swung

PER_DEGREE = 0.65 * 0.132 * math.pi / 180
BETA = 0.7084
SHOE = {"fairlead_kind": "shoe", "shoe_radius": 4.0}


def sliding(results):
    return results.links.sliding_m


def top_sliding(results):
    """Of the held joint alone: the top link's other end is a free joint."""
    return results.usage.links["slid"][0, 0]


def declination(site):
    sample = swung(site, YAW, 0, 1).at_rest.samples[0]
    return math.atan2(sample["vertical"], sample["horizontal"])


def test_the_break_out_has_the_worked_figures():
    joint = breakout([1e6, 0.65e6, 2e6], 132, 0.3)
    assert joint.moment[0] == pytest.approx(19.8e3)
    assert math.degrees(joint.joint_angle[0]) == pytest.approx(0.1271, rel=1e-3)
    assert math.degrees(joint.elastic_angle[0]) == pytest.approx(0.1757, rel=1e-3)
    assert joint.decay[0] == pytest.approx(0.752, rel=1e-3)
    assert np.degrees(joint.turn) == pytest.approx([0.708, 0.604, 0.922], rel=1e-3)


@pytest.mark.parametrize("diameter", [40, 84, 100, 146, 220])
@pytest.mark.parametrize("friction", [0.15, 0.3, 0.5])
def test_the_break_out_is_that_found_by_bisection(diameter, friction):
    tension = np.geomspace(1e4, 1e7, 13) * (diameter / 132) ** 2
    joint = breakout(tension, diameter, friction)
    np.testing.assert_allclose([joint.moment, joint.decay, joint.turn], break_out(tension, diameter, friction), 1e-4)


@pytest.mark.parametrize(("diameter", "nearer"), [(60, 84), (200, 146)])
def test_chain_outside_the_fit_is_scaled_from_its_nearer_end(diameter, nearer):
    """By similarity: at the same stress the moment goes as the cube of the size, and angles do not change."""
    size, degrees = diameter / nearer, np.array([0.05, 0.3, 1.0])
    expected = fitted_moment(degrees, 1e3, nearer) / 1e3 * size**3
    assert locked_moment(np.radians(degrees), 1e6 * size**2, diameter) == pytest.approx(expected)
    assert breakout(1e6 * size**2, diameter, 0.3).turn == pytest.approx(breakout(1e6, nearer, 0.3).turn)


def test_a_joint_slips_even_where_the_fit_never_reaches_its_slip_moment():
    """For 84 mm the fit levels off at a friction of about 0.5. The line must not then be locked for tens of degrees."""
    assert locked_moment(np.radians(np.linspace(0.01, 30, 300)), 1e6, 84).max() < 0.7 * 1e6 * 0.084 / 2
    joint = breakout(1e6, 84, 0.7)
    assert np.degrees(joint.joint_angle) == pytest.approx(2)
    assert np.degrees(joint.turn) < 5


@pytest.mark.parametrize("kind", ["fixed", "swivel"])
def test_a_sine_of_one_degree_slips_the_worked_distance(kind):
    """4 (1 - 0.7084) = 1.166 degrees, or 1.746 mm, all at the first joint."""
    site = site_at_1_mn({"fairlead_kind": kind})
    assert swung(site, PITCH, 0, 1).at_rest.samples[0]["tension"] == pytest.approx(1e6, rel=1e-3)
    slid = per_cycle(site, PITCH, 1.0, sliding)
    assert slid[0] == pytest.approx(1.746e-3, rel=0.002)
    assert not slid[1:].any()


def test_a_turn_short_of_the_break_out_wears_nothing():
    assert not swung(site_at_1_mn(), PITCH, 0.99 * BETA, 5).links.wear_volume_mm3.any()


def test_a_sideways_turn_has_the_same_threshold_unless_a_swivel_takes_it():
    """Yaw turns the line by its own angle times the cosine of the declination."""
    site = site_at_1_mn()
    turn = 2 * math.cos(declination(site))
    assert per_cycle(site, YAW, 2.0, sliding)[0] == pytest.approx(4 * (turn - BETA) * PER_DEGREE, rel=0.002)
    assert not sliding(swung(site_at_1_mn({"fairlead_kind": "swivel"}), YAW, 2.0, 5)).any()


def test_the_pivot_has_the_worked_figures():
    joint = breakout(1e6, 132, 0.3)
    turn = pin_breakout(Pivot(2.5, 0.15, 0.15), joint, 1e6)
    assert np.degrees(turn) == pytest.approx(0.314, rel=0.002)
    assert joint.moment * turn / joint.turn == pytest.approx(8.8e3, rel=0.005)


@pytest.mark.parametrize("axis", [PITCH, YAW])
def test_chain_at_a_pivot_wears_only_if_it_slips_before_the_pin(axis):
    """A seized pin makes a fixed stopper."""
    assert not sliding(swung(site_at_1_mn(PIVOT), axis, 3.0, 5)).any()
    seized, fixed = (swung(site_at_1_mn(one), axis, 3.0, 5) for one in (PIVOT | {"pin_friction": 1.0}, {}))
    assert sliding(seized)[0] == sliding(fixed)[0] > 0


def test_on_a_shoe_the_leaving_joint_sticks_sideways():
    """The stopper's slip, on the two links that meet where the chain leaves."""
    site = site_at_1_mn(SHOE)
    joint = int((math.pi / 2 - declination(site)) / (0.528 / 4.0))
    slid = per_cycle(site, YAW, 2.0, sliding)
    assert np.flatnonzero(slid > 1e-9).tolist() == [joint - 1, joint]
    assert slid[joint] == pytest.approx(per_cycle(site_at_1_mn(), YAW, 2.0, sliding)[0])
    assert sliding(swung(site, YAW, 1.0, 5)).max() < 1e-9


def test_wrapping_a_shoe_slides_in_full():
    """As with no friction, even for a turn that a stopper would hold."""
    rough, smooth = (swung(site_at_1_mn(SHOE, wear={"friction": mu}), PITCH, 0.5, 5) for mu in (0.3, 0))
    assert sliding(rough).max() == pytest.approx(5 * 4 * 0.5 * PER_DEGREE)
    np.testing.assert_allclose(sliding(rough), sliding(smooth), atol=1e-12)


def test_a_line_that_has_left_the_shoe_sticks_as_at_a_stopper():
    site = site_at_1_mn(SHOE | {"shoe_entry_angle": 30.0})
    slid = per_cycle(site, PITCH, 1.0, sliding)
    assert slid[0] == pytest.approx(1.746e-3, rel=0.002)
    assert not slid[1:].any()


def test_a_gap_brings_no_turn_and_keeps_the_elastic_one():
    """Half a degree before it and half after make one degree, however far the hull turned meanwhile."""
    time = np.append(np.arange(11), 500 + np.arange(11)) / 5
    angles = np.radians(np.append(np.linspace(0, 0.5, 11), np.linspace(3, 3.5, 11)))
    slid = sliding(line_after(site_at_1_mn(), time, only(PITCH, angles)))
    assert slid[0] == pytest.approx((1 - BETA) * PER_DEGREE, rel=0.002)


CASES = {
    "fixed": ({}, {}),
    "swivel": ({"fairlead_kind": "swivel"}, {}),
    "little friction": ({}, {"wear": {"friction": 0.1}}),
    "a pin that slips first only at times": (PIVOT | {"pin_friction": 0.34}, {}),
    "chain under the fit": ({}, {"chain": {"diameter_mm": 76}}),
    "chain over the fit": ({}, {"chain": {"diameter_mm": 180}}),
}


@pytest.mark.parametrize("name", CASES)
def test_irregular_motion_slides_as_in_plain_numpy(name):
    fairlead, sections = CASES[name]
    site, (time, pose) = make_site([line(**fairlead)], **sections), waves(300, seed=3, scale=1.5)
    time[700:] += 60
    pose[700:] = pose[700:][::-1]
    expected = 0.65e-3 * site.line_types["chain"].diameter_mm * top_joint(site, pose, after_gap=[700]).slip.sum()
    assert top_sliding(line_after(site, time, pose)) == pytest.approx(expected, rel=1e-3)
    assert expected > 0


def test_the_slip_of_larger_motion_is_foreseen():
    """Against the engine itself on turns that are half, twice and four times as large."""
    site, (time, pose) = site_at_1_mn(), waves(200)
    pose[:, [0, 1, 2, 3, 5]] = 0
    yearly = [line_after(site, time, scale * pose).fairlead_slip.slip for scale in (0.5, 1, 2, 4)]
    assert yearly[1] == pytest.approx([one[1] for one in yearly])


def test_a_day_of_the_example_has_the_figures_of_a_separate_prototype():
    """One row of `make benchmark-friction`, whose target is 10%."""
    assert fairlead_figures("quasi-static", 0.3) == pytest.approx((1319, 12.7, 9.8, 1.3), rel=0.1)
