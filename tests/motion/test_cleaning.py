"""Faulty motion gives the results of the same motion without its faults. All of it is synthetic."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moortwin._util.examples import example_path
from moortwin.alerts.findings import list_findings
from moortwin.motion.records import Records, no_records
from moortwin.motion.synthetic import GPS_NOISE, SyntheticCampaign, synthetic_records
from moortwin.results.assessment import assess_floater
from moortwin.site_file import load_site
from moortwin.twin.engine import Twin
from support.builders import make_site, only, records, rejected, waves

SITE = make_site(signal={"cutoff_hz": 1.0})


def results(block, site=SITE):
    twin = Twin(site)
    twin.advance(block)
    return twin.results()


def totals(found):
    """[line, (sliding at the fairlead, the most sliding below it, the most damage)]."""
    links = [line.links for line in found.lines]
    return np.array([[one.sliding_m[0], one.sliding_m[1:].max(), one.damage.max()] for one in links])


def noisy(pose, seed=0):
    return pose + GPS_NOISE * np.random.default_rng(seed).standard_normal(pose.shape)


@cache
def sea(rate=50, seconds=300):
    time, pose = waves(seconds, rate)
    return time, noisy(pose), results(records(time, noisy(pose)))


def admitted(block, site=SITE):
    return Twin(site).cleaner.judge(block, is_final=True)[0]


@pytest.mark.parametrize("antenna", [(0, 0, 0), (10, 0, 25)])
def test_noise_spikes_and_duplicates_change_no_line_by_five_percent(antenna):
    site = load_site(example_path("site.toml"))
    site = site.model_copy(update={"floaters": (site.floaters[0].model_copy(update={"sensor": antenna}),)})
    clean, random = (
        sum(synthetic_records(site, "a", SyntheticCampaign(hours=1)), no_records()),
        np.random.default_rng(1),
    )
    pose, spikes = noisy(clean.pose), random.choice(len(clean), 200, replace=False)
    pose[spikes, random.integers(3, size=200)] += random.choice([-25, 25], 200)
    repeats = random.choice(len(clean), len(clean) // 100, replace=False)
    found = results(replace(clean, pose=pose)[np.sort(np.append(np.arange(len(clean)), repeats))], site)
    np.testing.assert_allclose(totals(found), totals(results(clean, site)), rtol=0.05)
    assert rejected(found) == {"spike": 200, "duplicate": len(repeats)}
    assert (found.record_counts.coverage, found.record_counts.steps) == (1, 0)


@pytest.mark.parametrize("fault", [lambda pose: pose, noisy], ids=["clean", "noisy"])
def test_twenty_and_fifty_hertz_agree_within_two_percent(fault):
    slow, fast = (results(records(time, fault(pose))) for time, pose in (waves(1800, 20), waves(1800, 50)))
    np.testing.assert_allclose(totals(slow), totals(fast), rtol=0.02)


def test_motion_with_no_noise_is_neither_smoothed_nor_delayed():
    block, twins = records(*waves(120, 50)), [Twin(SITE), Twin(make_site(signal={"denoise": False}))]
    assert np.array_equal(*(twin.advance(block).pose for twin in twins))
    assert twins[0].delay == pytest.approx(0.61e9, rel=0.01)


def test_fast_real_motion_survives_the_smoothing():
    """A tower's sway at 0.45 Hz, in the band that otherwise holds only noise."""
    time, pose = waves(900, 50)
    pose[:, 4] += np.radians(0.2) * np.sin(2 * np.pi * 0.45 * time)
    np.testing.assert_allclose(
        totals(results(records(time, noisy(pose)))), totals(results(records(time, pose))), rtol=0.02
    )


def test_vibration_above_the_cutoff_is_not_taken_for_noise_below_it():
    time, pose = waves(300, 50, scale=0.2)
    shaken = pose + GPS_NOISE * np.sin(2 * np.pi * 19.3 * time)[:, None]
    np.testing.assert_allclose(totals(results(records(time, shaken))), totals(results(records(time, pose))), rtol=0.005)


@pytest.mark.parametrize("rate", [1, 2.5, 10, 50, 200])
@pytest.mark.parametrize("noise", [0, 1, 10])
def test_a_storm_is_never_clipped(rate, noise):
    """A calm, and then within one period 12 m of heave and 20 degrees of pitch at 8 s: 0.75 g. It also slams."""
    time = np.arange(300 * rate) / rate
    size = np.clip((time - 150) / 8, 0.01, 1)[:, None] * [8, 4, 12, *np.radians([12, 20, 10])]
    pose = size * np.sin(2 * np.pi * time[:, None] / [9, 11, 8, 10, 8, 14] + np.arange(6))
    pose[:, 0] += 0.3 * np.exp(-(((time - 200) / 0.3) ** 2))
    pose += noise * GPS_NOISE * np.random.default_rng(0).standard_normal(pose.shape)
    assert np.array_equal(admitted(records(time, pose)).pose, pose)


@pytest.mark.parametrize("every", [5, 50])
def test_a_slow_channel_that_the_logger_repeats_is_no_fault(every):
    time, pose = waves(300, 50, scale=2)
    pose[:, :3] = noisy(pose)[::every, :3].repeat(every, axis=0)
    found = results(records(time, pose))
    assert (rejected(found), found.record_counts.steps) == ({}, 0)


@pytest.mark.parametrize("rate", [2, 20, 50])
@pytest.mark.parametrize(
    ("axis", "size", "length"), [(0, 25, 1), (1, -25, 3), (2, 25, 2), (5, 3.0, 1), (2, -25, 15)], ids=str
)
def test_a_spike_or_a_burst_is_rejected_and_nothing_else(rate, axis, size, length):
    time, pose, _ = sea(rate)
    is_spike = np.isin(np.arange(len(time)), [*range(100, 100 + length), *range(400, 400 + length), len(time) - 1])
    assert np.array_equal(admitted(records(time, pose + only(axis, size * is_spike))).pose, pose[~is_spike])


def test_a_spike_is_found_in_the_first_record_and_after_a_gap():
    time, pose, _ = sea()
    is_spike, time = np.isin(np.arange(len(time)), [0, 5000]), time + 100 * (time >= 100)
    assert np.array_equal(admitted(records(time, pose + only(2, 25 * is_spike))).pose, pose[~is_spike])


def test_a_half_metre_spike_is_found_in_gps_noise_at_fifty_hertz():
    time, pose, _ = sea()
    assert rejected(results(records(time, pose + only(0, 0.5 * (np.arange(len(time)) % 1000 == 999))))) == {"spike": 15}


def test_a_poorer_fix_adds_no_sliding_and_no_cycles():
    time, pose, expected = sea()
    is_float = time % 60 > 40
    found = results(records(time, pose + is_float[:, None] * [3, -2, 4, 0, 0, 0], quality=np.where(is_float, 5, 4)))
    np.testing.assert_allclose(totals(found), totals(expected), rtol=0.02)
    assert (rejected(found), found.record_counts.steps) == ({}, 9)


def test_dead_reckoning_is_no_fix_and_poorer_fixes_are_counted_or_left_out():
    time, pose, _ = sea()
    block = records(time, pose, quality=np.repeat([4, 6, 1, 7, 4], 3000))
    found = results(block)
    assert (rejected(found), found.record_counts.poorer_fix) == ({"no_fix": 6000}, 3000)
    assert "poorer_fix" in {alert.kind for alert in list_findings(assess_floater(found))}
    assert rejected(results(block, make_site(signal={"fixes": [4]}))) == {"no_fix": 9000}


def test_rows_of_zeros_are_spikes_even_at_one_hertz():
    time, pose = waves(600, 1, scale=0.5)
    pose[:, 0] -= 8
    pose[59::60] = 0
    assert rejected(results(records(time, pose))) == {"spike": 10}


def test_three_wrong_stamps_at_the_start_of_slow_records_are_not_accepted():
    time, pose = waves(100, 1)
    assert rejected(results(records(time + 86_400 * (time < 3), pose))) == {"time_jump": 3}


def test_a_better_fix_is_accepted():
    time, pose = waves(100, 50)
    block = records(time, pose + only(0, 3.0 * (time < 50)), quality=np.where(time < 50, 1, 4))
    motion = admitted(block)
    assert np.array_equal(motion.pose, block.pose)
    assert motion.time[motion.follows_gap].tolist() == [0, 50 * 10**9]


def test_a_step_with_no_word_of_the_fix_adds_no_sliding():
    time = np.arange(3000) / 50
    found = results(records(time, only(0, 3.0 * (time > 30))))
    assert not found.lines[0].links.sliding_m.any()
    assert (rejected(found), found.record_counts.steps, found.record_counts.coverage) == ({}, 1, 1)


@pytest.mark.parametrize("axes", [slice(0, 6), slice(0, 2), slice(3, 5)], ids=["all", "position", "tilt"])
def test_a_frozen_sensor_is_a_gap_after_three_seconds(axes):
    time, pose, _ = sea()
    pose = pose.copy()
    pose[5000:8000, axes] = pose[5000, axes]
    found = results(records(time, pose))
    assert (rejected(found), found.record_counts.gaps) == ({"frozen": 3000 - 151}, 1)
    assert found.record_counts.coverage == pytest.approx(1 - 57 / 300, abs=1e-3)


def test_a_coarse_sensor_in_a_calm_is_not_frozen():
    time, pose = waves(900, 50, scale=0.03)
    coarse = np.hstack([pose[:, :3].round(2), np.radians(np.degrees(pose[:, 3:]).round(2))])
    assert rejected(results(records(time, coarse))) == {}


def test_loss_of_fix_is_bridged_if_short_and_a_gap_if_long():
    time, pose, expected = sea()
    has_fix = ~(((time > 50) & (time < 51)) | ((time > 200) & (time < 230)))
    found = results(records(time, np.where(has_fix[:, None], pose, 0), has_fix=has_fix))
    assert (rejected(found), found.record_counts.gaps) == ({"no_fix": 49 + 1499}, 1)
    assert found.lines[0].seconds == pytest.approx(expected.lines[0].seconds - 30, abs=1)


def test_gaps_start_no_transient():
    """The sliding of twenty stretches is what the unfiltered motion slides over the same times."""
    time, pose = waves(1200, 50)
    twin, exact = Twin(SITE), Twin(make_site(signal={"cutoff_hz": 0}))
    sampled = twin.advance(records(time[time % 60 < 40], pose[time % 60 < 40])).time
    exact.advance(Records.of(sampled, pose[sampled // 20_000_000]))
    np.testing.assert_allclose(totals(twin.results()), totals(exact.results()), rtol=0.01)


@pytest.mark.parametrize("signal", [{"cutoff_hz": 0}, {"cutoff_hz": 1}], ids=str)
@pytest.mark.parametrize("jitter", [0, 0.006])
def test_records_within_the_window_are_put_in_order(signal, jitter):
    (time, pose), random = waves(100, 50), np.random.default_rng(0)
    block, site = records(time + random.uniform(-jitter, jitter, len(time)), pose), make_site(signal=signal)
    shuffled = block[np.argsort(time + random.uniform(0, 0.9, len(time)))]
    found = results(shuffled, site)
    assert rejected(found) == {}
    assert np.array_equal(totals(found), totals(results(block, site)))


def test_a_record_beyond_the_window_is_late():
    order = np.arange(1000)
    order[300:400] = np.roll(order[300:400], -1)
    block = records(*waves(20, 50))[order]
    assert rejected(results(block)) == {"late": 1}
    assert rejected(results(block, make_site(signal={"reorder_s": 2.5}))) == {}


@pytest.mark.parametrize("start", [0, 3000, 14_990])
@pytest.mark.parametrize("count", [1, 2, 10])
@pytest.mark.parametrize("leap", [86_400, 3600 * 24 * 7168, -86_400])
def test_a_run_of_wrong_stamps_costs_only_itself(start, count, leap):
    time, pose, _ = sea()
    is_wrong = (np.arange(len(time)) >= start) & (np.arange(len(time)) < start + count)
    found = results(records(time + leap * is_wrong, pose))
    assert rejected(found) == {"late" if leap < 0 and start else "time_jump": count}
    assert found.record_counts.coverage == 1


def test_a_clock_that_is_a_day_ahead_for_most_of_a_minute_is_not_accepted():
    time, pose, _ = sea()
    found = results(records(time + 86_400 * ((time >= 100) & (time < 150)), pose))
    assert (rejected(found), found.record_counts.last_time) == ({"time_jump": 2500}, round(time[-1] * 1e9))


def test_a_real_gap_is_accepted_through_a_straggler_and_wrong_stamps():
    time, pose, _ = sea()
    time = time + 7200 * (time >= 100)
    time[5200:9000:100] = 1e6 + np.arange(38)
    found = results(records(time, pose)[np.r_[:4999, 5000:5100, 4999, 5100 : len(time)]])
    assert (rejected(found), found.record_counts.gaps) == ({"time_jump": 38}, 1)


def test_a_clock_that_is_set_back_never_counts_a_time_twice():
    time, pose, _ = sea()
    found = results(records(time - 18.01 * (time >= 100), pose))
    assert (rejected(found), found.record_counts.coverage) == ({"late": 900}, 1)


def test_heading_that_wraps_is_no_spike():
    time, pose, expected = sea()
    found = results(records(time, np.hstack([pose[:, :3], pose[:, 3:] % (2 * np.pi)])))
    assert rejected(found) == {}
    np.testing.assert_allclose(totals(found), totals(expected), rtol=1e-6)


FAULT = st.tuples(
    st.sampled_from(["offset", "clock", "freeze", "nan", "fix", "shuffle", "repeat", "noise"]),
    st.integers(0, 1999),
    st.sampled_from([1, 2, 7, 60, 400, 2000]),
    st.sampled_from([-1e300, -86_400, -25, -1.5, 0.01, 0.5, 3, 25, 86_400, 1e9]),
    st.integers(0, 5),
)


def with_faults(faults):
    time, pose = waves(100, 20)
    quality, order, random = np.full(len(time), 4), np.arange(len(time)), np.random.default_rng(0)
    for kind, start, length, size, axis in faults:
        part = slice(start, start + length)
        if kind == "offset":
            pose[part, axis] += size
        elif kind == "clock":
            time[part] = np.clip(time[part] + size, -4e9, 4e9)
        elif kind == "freeze":
            pose[part] = pose[start]
        elif kind == "nan":
            pose[part, axis] = np.nan
        elif kind == "fix":
            quality[part] = axis
        elif kind == "noise":
            pose[part] = noisy(pose[part])
        else:
            order[part] = random.permutation(order[part]) if kind == "shuffle" else order[start]
    return records(time, pose, quality=quality)[order]


@settings(max_examples=150)
@given(st.lists(FAULT, max_size=6), st.lists(st.integers(0, 2000), max_size=4), st.sampled_from([0, 1]))
def test_any_faults_in_any_blocks_give_one_finite_result_with_every_record_counted(faults, cuts, cutoff):
    block, site = with_faults(faults), make_site(signal={"cutoff_hz": cutoff})
    whole, parts, start = Twin(site), Twin(site), 0
    completed = whole.advance(block)
    for end in [*sorted(cuts), len(block)]:
        parts.advance(block[start:end])
        parts, start = Twin.from_bytes(parts.to_bytes()), end
        assert parts.cleaner.counts().read == end
    assert parts.to_bytes() == whole.to_bytes()
    assert np.isfinite(totals(whole.results())).all()
    assert (np.diff(np.append(completed.time, whole.last_samples().time)) > 0).all()
    if len(unfinished := whole.unfinished_quality()):
        assert completed.observed.quality["verdicts"].sum() + unfinished["verdicts"].sum() == len(block)
