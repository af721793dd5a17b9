"""The alert for a parted line, on synthetic motion: a mass on the catenaries, pushed by wind and slow drift."""

from functools import cache

import numpy as np
import pytest

from moortwin.lines.restoring import StaticMooring
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.report.summary import summarise
from moortwin.results.assessment import assess_floater
from moortwin.site_file import load_site
from moortwin.twin.engine import Twin
from moortwin_services.grafana.rules import build_rules
from support.builders import line, make_site, read_summary, records, write_motion, write_site

STEP, BREAK, END = 0.5, 1210.0, 2100.0
TIME = np.arange(0, END, STEP)
MASS, THRUST, HEEL_PER_NEWTON = np.array([2e7, 2e7, 1.6e10]), 1e6, np.radians(3) / 1e6


def spread(count):
    turns = np.exp(2j * np.pi * np.arange(count) / count)
    ends = [
        [[(radius * turn).real, (radius * turn).imag, z] for radius, z in ((30, -10), (694, -120))] for turn in turns
    ]
    return [line(id=str(number), fairlead=top, anchor=bottom) for number, (top, bottom) in enumerate(ends, 1)]


def steady(force, degrees):
    return np.full(len(TIME), force * np.exp(1j * np.radians(degrees)))


def ramp(seconds):
    return np.clip((TIME - BREAK) / seconds, 0, 1)


# Name: (thrust at the hub, load on the hull, significant wave height, the line that parts).
CASES = {
    "calm": (steady(0, 0), steady(0, 0), 0.5, 1),
    "windward": (steady(THRUST, 180), steady(1e5, 180), 2.0, 1),
    "oblique": (steady(THRUST, 210), steady(1e5, 210), 3.0, 2),
    "parts and trips": (steady(6e5, 180) * (TIME < BREAK + 30), steady(1e5, 180), 1.5, 1),
    "cut-out in a storm": (steady(8e5, 180) * (TIME < BREAK), steady(1.5e6, 180), 8.0, None),
    "parts in a storm": (steady(3e5, 180), steady(1.7e6, 180), 10.0, 1),
    "storm along a line": (steady(5e5, 180), steady(2.5e6, 180), 12.0, None),
    "storm between lines": (steady(5e5, 150), steady(2.5e6, 150), 12.0, None),
    "rising, veering storm": (steady(0, 0), 3e6 * TIME / END * np.exp(1j * (2.6 + TIME / END)), 10.0, None),
    "start": (steady(THRUST, 180) * ramp(60), steady(0, 0), 1.5, None),
    "lull": (steady(THRUST, 180) * (1 - 0.45 * ramp(120)), steady(0, 0), 1.5, None),
    "wind shift": (THRUST * np.exp(1j * np.radians(150 + 40 * ramp(120))), steady(0, 0), 1.5, None),
    "trip": (steady(THRUST, 180) * (1 - ramp(1)), steady(1e5, 180), 1.5, None),
}


@cache
def drifting(count):
    """Poses [case, time, 6]. Slow drift is a white force whose size goes with the square of the waves'."""
    site, random = make_site(spread(count)), np.random.default_rng(count)
    mooring, (thrust, load, height, parts) = (
        StaticMooring(site, site.floaters[0].lines),
        zip(*CASES.values(), strict=True),
    )
    push = (np.array(thrust) + load) * np.clip(TIME / 200, 0, 1)
    push += 2e4 * np.array(height)[:, None] ** 2 * np.sign(push) * random.standard_normal(push.shape)
    is_lost = np.arange(1, count + 1) == np.array([number or 0 for number in parts])[:, None]
    poses, speed = np.zeros((len(CASES), len(TIME), 6)), np.zeros((len(CASES), 3))
    for index, time in enumerate(TIME[:-1]):
        holds = ~(is_lost & (time >= BREAK))
        force = mooring.loads(poses[:, index]).forces[..., [0, 1, 5]].sum(axis=1, where=holds[..., None])
        force[:, 0] += push[:, index].real
        force[:, 1] += push[:, index].imag
        speed += STEP * (force / MASS - (0.015 + 0.02 * np.abs(speed)) * speed)
        poses[:, index + 1, [0, 1, 5]] = poses[:, index, [0, 1, 5]] + STEP * speed
    poses[..., 3], poses[..., 4] = -HEEL_PER_NEWTON * np.imag(thrust), HEEL_PER_NEWTON * np.real(thrust)
    phase = 2 * np.pi * TIME[:, None] / random.uniform(8, 16, 20) + random.uniform(0, 7, 20)
    for axis, wave in ((0, np.cos), (2, np.sin)):
        poses[..., axis] += np.array(height)[:, None] * 0.05 * wave(phase).sum(axis=1)
    return dict(zip(CASES, poses, strict=True))


def suspicions(count, case, **options):
    operating = CASES[case][0] != 0 if case in ("parts and trips", "cut-out in a storm") else 2
    twin, block = Twin(make_site(spread(count), **options)), records(TIME, drifting(count)[case], operating=operating)
    events = [event for event in twin.advance(block).observed.alerts if event.kind == "line_failure"]
    return [(event.time / 1e9, event.line, event.level) for event in events]


@pytest.mark.parametrize("count", [3, 6])
@pytest.mark.parametrize("case", [name for name, case in CASES.items() if case[3]])
def test_a_parted_line_is_named_within_ten_minutes(count, case):
    found = suspicions(count, case)
    assert {name for _, name, _ in found} == {str(CASES[case][3])}
    assert BREAK < found[0][0] <= BREAK + 600
    assert "clear" not in {level for _, _, level in found}


@pytest.mark.parametrize("count", [3, 6])
@pytest.mark.parametrize("case", [name for name, case in CASES.items() if not case[3]])
def test_whole_lines_raise_none(count, case):
    assert suspicions(count, case) == []


@pytest.mark.parametrize("height", [2.0, 12.0])
def test_nor_does_a_synthetic_campaign_with_its_starts_and_stops(height):
    site = make_site(spread(6))
    twin = Twin(site)
    for block in synthetic_records(site, "a", SyntheticCampaign(hours=8, rate_hz=1, wave_height=height)):
        assert not [event for event in twin.advance(block).observed.alerts if event.kind == "line_failure"]


def test_a_floater_adrift_is_followed_beyond_the_reach_of_its_lost_line(moortwin):
    write_site("site.toml", spread(3))
    run = moortwin("replay", "site.toml", write_motion("motion.csv", TIME, drifting(3)["windward"]), "--out", "out")
    summary = read_summary("out")
    assert summary["records"]["rejected_by_reason"]["unreachable"] > 1000
    assert [(alert["id"], alert["level"]) for alert in summary["alerts"] if alert["kind"] == "line_failure"] == [
        ("line_failure/a/1", "critical")
    ]
    assert run.out.startswith("Line a/1 may have parted.")


def test_a_site_that_states_its_greatest_load_makes_the_alert_critical():
    assert suspicions(6, "windward", limits={"mean_load_n": 2e6})[0][2] == "critical"


def test_wild_positions_are_no_failure():
    pose = drifting(6)["trip"].copy()
    pose[2000:3000, 0], pose[::7, 1] = -1e300, 5e3
    events = Twin(make_site(spread(6))).advance(records(TIME, pose)).observed.alerts
    assert "line_failure" not in {event.kind for event in events}


def test_the_watch_is_the_same_however_the_records_arrive():
    site, block = make_site(spread(6)), records(TIME, drifting(6)["calm"])
    whole, twin = Twin(site), Twin(site)
    whole.advance(block)
    for first in range(0, len(block), 701):
        twin.advance(block[first : first + 701])
        twin = Twin.from_bytes(twin.to_bytes())
    assert twin.to_bytes() == whole.to_bytes()


def test_the_live_service_names_it_and_grafanas_rule_finds_it_however_long_ago(live):
    site = load_site(live.site("site.toml", spread(3)))
    live.publish(write_motion("motion.csv", TIME + 1.7e9, drifting(3)["windward"]))
    live.catch_up()
    rule = next(rule for rule in build_rules(site, "uid") if rule["uid"] == "moortwin-line_failure-warning")
    (row,) = live.query(rule["data"][0]["model"]["query"])
    assert row["line"] == "1"
    assert row["last"] > rule["data"][2]["model"]["conditions"][0]["evaluator"]["params"][0]


@pytest.mark.parametrize("signal", [{"cutoff_hz": 0}, {"cutoff_hz": 0.4}])
def test_a_parted_line_gathers_nothing_and_the_others_go_on_however_the_records_arrive(signal):
    site, block = make_site(spread(3), signal=signal), records(TIME, drifting(3)["windward"])
    whole, twin, lines = Twin(site), Twin(site), []
    whole.advance(block)
    for first in range(0, len(block), 233):
        twin.advance(block[first : first + 233])
        twin = Twin.from_bytes(twin.to_bytes())
        lines.append(twin.results().lines)
    assert twin.to_bytes() == whole.to_bytes()
    found = next(own for own in lines if own[0].is_parted)
    np.testing.assert_array_equal(lines[-1][0].links.damage, found[0].links.damage)
    np.testing.assert_array_equal(lines[-1][0].links.sliding_m, found[0].links.sliding_m)
    assert lines[-1][1].seconds > END - 400
    assert twin.results().record_counts.coverage < 0.7
    assert assess_floater(twin.results()).lifetimes[0].first is None


def test_a_line_that_is_seen_intact_is_counted_again_and_is_no_longer_a_reason():
    pose = drifting(6)["calm"]
    time, pose = np.arange(0, 2 * END, STEP), np.vstack([pose, np.tile(pose[-600:], (7, 1))])
    seen = {"measurements": [{"date": 3000.0, "line": "1", "kind": "intact"}]}
    for inspection, is_suspected in (({}, True), (seen, False)):
        twin = Twin(make_site(spread(6), inspection=inspection, limits={"mean_load_n": 1e8}))
        twin.advance(records(time, pose))
        results = twin.results()
        assert (results.lines[0].is_parted, results.lines[0].parted_s > 1000) == (is_suspected, True)
        assert ("line_failure" in summarise([results])["assessment"]["reasons"]) == is_suspected


@pytest.mark.parametrize(("work", "keeps_peak"), [({"segment": 1}, True), ({}, False)])
def test_a_segment_that_stays_keeps_the_highest_tension_of_a_suspected_line(work, keeps_peak):
    lines = [one | {"segments": [{"type": "chain", "length": length} for length in (50.0, 650.0)]} for one in spread(6)]
    twin = Twin(make_site(lines, maintenance=[{"date": 5000.0, "line": "1", "action": "replace"} | work]))
    twin.advance(records(TIME, drifting(6)["windward"]))
    before = twin.results().lines[0]
    twin.advance(records(6000 + TIME[:100]))
    after = twin.results().lines[0]
    assert (before.is_suspected, after.is_suspected, after.utilisation == before.utilisation) == (
        True,
        False,
        keeps_peak,
    )
