"""Cleaning, filtering and frames."""

import numpy as np
import pytest
from scipy import signal
from scipy.spatial.transform import Rotation

from moortwin.lines.profile import Regime
from moortwin.motion.filters.resample import design_filter
from moortwin.motion.frames import positions, rotations
from moortwin.motion.records import Records
from moortwin.twin.engine import Twin
from support.builders import links_after, make_site, only, records, rejected, waves

FILTERED = {"signal": {"cutoff_hz": 1.0}}


def run(block, **options):
    twin = Twin(make_site(**options))
    return twin.advance(block), twin.results()


def test_fairlead_position_agrees_with_scipy():
    pose = np.random.default_rng(0).uniform(-1, 1, (50, 6))
    sensor, point = np.array([3.0, -4, 20]), np.array([30.0, 5, -10])
    expected = sensor + pose[:, :3] + Rotation.from_euler("ZYX", pose[:, :2:-1]).apply(point - sensor)
    np.testing.assert_allclose(positions(pose, rotations(pose), sensor, point), expected, atol=1e-12)


@pytest.mark.parametrize(("cutoff", "rate"), [(1, 5), (0.3, 1), (10, 50)])
def test_the_filter_is_scipys_sixth_order_butterworth(cutoff, rate):
    design = design_filter(cutoff, rate)
    fine_rate, frequency = 1e9 / design.tick, np.linspace(0, 4 * cutoff, 50)
    ours = np.array([[gain, 2 * gain, gain, 1, first, second] for gain, first, second in design.sections])
    theirs = signal.butter(6, cutoff, fs=fine_rate, output="sos")
    response = signal.sosfreqz(theirs, frequency, fs=fine_rate)[1]
    np.testing.assert_allclose(signal.sosfreqz(ours, frequency, fs=fine_rate)[1], response, atol=1e-9)
    phase = np.angle(signal.sosfreqz(theirs, [1e-4 * cutoff], fs=fine_rate)[1][0])
    assert design.delay / 1e9 == pytest.approx(-phase / (2e-4 * np.pi * cutoff), rel=1e-6)


@pytest.mark.parametrize("rate", [20, 50, 80])
def test_waves_come_out_on_their_own_time_axis_at_any_rate_and_jitter(rate):
    time = 1000.03 + (np.arange(60 * rate) + np.random.default_rng(0).uniform(-0.3, 0.3, 60 * rate)) / rate
    samples, _ = run(records(time, only(0, np.sin(0.6 * time))), **FILTERED)
    assert samples.time[0] == 1000_200_000_000
    assert set(np.diff(samples.time)) == {200_000_000}
    np.testing.assert_allclose(samples.pose[25:, 0], np.sin(0.6 * samples.time[25:] / 1e9), atol=1e-3)


def noise_ratios(cutoff):
    """Touchdown sliding and worst damage with white noise of 2 cm in surge and 3 cm in heave, over those without."""
    time, pose = waves(600, rate=50)
    noise = np.random.default_rng(0).standard_normal(pose.shape) * [0.02, 0, 0.03, 0, 0, 0]
    clean = links_after(make_site(), time, pose)
    noisy = links_after(make_site(signal={"cutoff_hz": cutoff}), time, pose + noise)
    return noisy.sliding_m[1:].max() / clean.sliding_m[1:].max(), noisy.damage.max() / clean.damage.max()


def test_the_filter_keeps_noise_from_multiplying_the_wear():
    assert noise_ratios(cutoff=0)[0] > 2
    assert noise_ratios(cutoff=1) == pytest.approx((1, 1), abs=0.02)


def test_heading_is_interpolated_the_short_way_round():
    time = np.arange(-10, 12, 2)
    samples, _ = run(records(time, only(5, np.radians((358 + 2 * time) % 360))), **FILTERED)
    heading = np.degrees(samples.pose[samples.time == 10**9, 5])
    assert (heading + 180) % 360 - 180 == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("options", [{}, FILTERED])
def test_a_gap_adds_no_sliding_but_keeps_the_residue(options):
    time = np.concatenate([np.arange(500), 5000 + np.arange(500)]) / 50
    samples, results = run(records(time, only(0, np.repeat([0.0, -5.0], 500))), **options)
    links = results.lines[0].links
    assert set(samples.pose[:, 0]) == {0, -5}
    assert not links.sliding_m.any()
    stress = np.ptp(samples.tension) / (np.pi * 132**2 / 2)
    assert links.damage_nominal[0] == pytest.approx(0.5 * stress**3 / 1.2e11, rel=5e-3)
    assert (results.record_counts.gaps, results.record_counts.coverage) == (1, pytest.approx(19.96 / 109.98))


@pytest.mark.parametrize("position", [0, 1, 50, 99])
def test_one_stamp_a_day_ahead_does_not_make_the_rest_late(position):
    time = np.arange(100) / 5
    time[position] += 86_400
    samples, results = run(records(time))
    assert rejected(results) == {"time_jump": 1}
    assert len(samples.time) == results.record_counts.used == 99
    assert results.record_counts.coverage == 1


def test_every_record_is_accounted_for():
    time, pose = np.array([0, 1, 1, 2, 1.5, 3, 4, 5, 6, 7, 8]), np.zeros((11, 6))
    pose[5, 2], pose[6, 0], pose[7, 4], pose[8, 1] = np.nan, -60, 2.0, np.inf
    twin = Twin(make_site())
    samples, results = twin.advance(records(time / 10, pose, has_fix=time != 7)), twin.results()
    assert (samples.time / 1e8).tolist() == [0, 1, 2]
    assert (twin.last_samples().time / 1e8).tolist() == [8]  # It waits for what might fill the hole before it.
    assert rejected(results) == {"missing_value": 2, "no_fix": 1, "unreachable": 2, "duplicate": 1, "late": 1}
    assert results.record_counts.read == 11


@pytest.mark.parametrize("options", [{}, FILTERED])
@pytest.mark.parametrize("surge", [-500, 1e200])
def test_motion_out_of_reach_is_counted_and_leaves_no_mark(options, surge):
    time, pose = waves(60, rate=50)
    is_wild = (time > 20) & (time < 30)
    wild = np.where(is_wild[:, None], [surge, 0, 0, 0, 0, 0], pose)
    _, results = run(records(time, wild), **options)
    assert rejected(results) == {"unreachable": is_wild.sum()}
    expected = links_after(make_site(**options), time[~is_wild], pose[~is_wild])
    assert np.array_equal(results.lines[0].links.damage, expected.damage)


def test_a_sample_with_no_shape_is_counted_and_breaks_the_sliding():
    samples, results = run(records(np.arange(5) / 5, only(2, [0, 0, -115, 1, 1])))
    assert samples.regime[:, 0].tolist() == [0, 0, Regime.UNREACHABLE, 0, 0]
    assert np.isnan(samples.tension[2, 0])
    assert results.lines[0].seconds == pytest.approx(0.4)
    assert not results.lines[0].links.sliding_m.any()
    assert np.isfinite(results.lines[0].links.damage).all()


def test_times_keep_their_nanoseconds():
    time = 1_800_000_000_123_000_001 + np.arange(3) * 20_000_000
    assert run(Records.of(time, np.zeros((3, 6))))[0].time.tolist() == time.tolist()
