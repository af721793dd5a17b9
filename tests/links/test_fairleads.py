"""Fairleads with no friction, by closed forms. The hull turns about the fairlead, so the line keeps its shape."""

import math

import numpy as np
import pytest

from moortwin.lines.at_rest import profile_at_rest
from support.builders import line, links_after, make_site, only

ROLL, PITCH, YAW = 3, 4, 5
PER_RADIAN = 0.65 * 0.132


def turned(axis, angles, kind="fixed", **options):
    site = make_site([line(fairlead_kind=kind, **options)], sensor=(30, 0, -10), wear={"friction": 0})
    sample = profile_at_rest(site, site.floater(), site.floater().lines[0]).samples[0]
    links = links_after(site, np.arange(len(angles)) / 5, only(axis, angles))
    return links, math.atan2(sample["vertical"], sample["horizontal"])


SWEEP = np.linspace(0, 0.1, 101)


@pytest.mark.parametrize("kind", ["fixed", "swivel"])
def test_a_turn_in_the_lines_plane_slides_the_first_joint(kind):
    links, _ = turned(PITCH, SWEEP, kind)
    assert links.sliding_m[0] == pytest.approx(PER_RADIAN * 0.1)
    assert not links.sliding_m[1:].any()


def test_only_a_stopper_takes_the_turn_out_of_plane():
    links, declination = turned(YAW, SWEEP)
    assert links.sliding_m[0] == pytest.approx(PER_RADIAN * 0.1 * math.cos(declination))
    assert turned(ROLL, SWEEP)[0].sliding_m[0] == pytest.approx(PER_RADIAN * 0.1 * math.sin(declination))
    assert turned(YAW, SWEEP, "swivel")[0].sliding_m[0] == pytest.approx(0, abs=1e-12)


def test_on_a_shoe_the_departure_angle_picks_the_joint():
    step = 0.528 / 4.0
    links, declination = turned(YAW, SWEEP, "shoe", shoe_radius=4.0)
    joint = int((math.pi / 2 - declination) / step)
    assert joint == 5
    assert np.flatnonzero(links.sliding_m > 1e-9).tolist() == [joint - 1, joint]  # The two links that meet there.
    assert links.sliding_m[joint] == pytest.approx(PER_RADIAN * 0.1 * math.cos(declination))


def test_wrapping_a_shoe_bends_each_joint_by_one_step():
    step = 0.528 / 4.0
    links, declination = turned(PITCH, np.linspace(0, 0.4, 7), "shoe", shoe_radius=4.0)
    wrap = math.pi / 2 - declination
    joints = np.clip(wrap + 0.4 - step * np.arange(13), 0, step) - np.clip(wrap - step * np.arange(13), 0, step)
    assert joints.sum() == pytest.approx(0.4)
    np.testing.assert_allclose(links.sliding_m[:12], PER_RADIAN * np.maximum(joints[1:], joints[:-1]), atol=1e-12)


def test_a_line_that_leaves_the_shoe_turns_at_its_first_joint():
    links, _ = turned(PITCH, -SWEEP, "shoe", shoe_radius=4.0, shoe_entry_angle=30.0)
    assert links.sliding_m[0] == pytest.approx(PER_RADIAN * 0.1)
    assert not links.sliding_m[1:].any()
