"""The verdict on synthetic motion: its properties, its reasons, and that every output has the same life."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from moortwin import open_results
from moortwin.motion.time.times import describe_years
from moortwin.report.assessment import describe_assessment
from moortwin.report.summary import summarise
from moortwin.results.assessment import assess_floater
from moortwin.results.verdict import REASONS, STATUSES, Grounds, judge
from moortwin.twin.engine import Twin
from support.builders import WIRE, line, make_site, read_summary, records, waves, write_motion, write_site

YEAR = 365.25 * 86_400
HOUR_LONG = {"design_life_years": 3750 / YEAR}
"""A design life for which an hour is a long record."""
WITH_WIRE = [{"type": "chain", "length": 100.0}, {"type": "wire", "length": 50.0}, {"type": "chain", "length": 550.0}]


def slow_waves(seconds, seed=0, scale=1.0):
    """So slow that a quasi-static line misses nothing."""
    time, pose = waves(seconds / 8, rate=20, seed=seed, scale=scale)
    return 8 * time, pose


def twin_after(time, pose, lines=None, *, tension=None, has_fix=True, **sections):
    twin = Twin(make_site(lines, **sections))
    observed = twin.advance(records(time, pose, has_fix=has_fix, tension=tension)).observed
    return twin, observed


def assessed(*arguments, **options):
    return describe_assessment(assess_floater(twin_after(*arguments, **options)[0].results()))


def life_of(assessment):
    return assessment["life_years"] or np.inf


def test_a_sound_mooring_with_a_long_record_passes_with_no_warning(moortwin):
    turns = np.exp(2j * np.pi * np.arange(6) / 6)
    ends = [[[radius * turn.real, radius * turn.imag, z] for radius, z in ((30, -10), (694, -120))] for turn in turns]
    write_site(
        "site.toml", [line(id=str(n), fairlead=top, anchor=end) for n, (top, end) in enumerate(ends)], limits=HOUR_LONG
    )
    Path("study.toml").write_text('kind = "design"\n[uncertainty]\nsamples = 100\n[loads]\nthrust = 3e5')
    run = moortwin(
        "replay", "site.toml", write_motion("m.csv", *slow_waves(3700)), "--out", "out", "--analyze", "study.toml"
    )
    summary, study = read_summary("out"), json.loads(Path("out/studies/study/results.json").read_text())
    assert run.out.count("Verdict: pass.") == 2
    assert (summary["alerts"], summary["assessment"]["reasons"], study["warnings"], study["passed"]) == (
        [],
        [],
        [],
        True,
    )
    assert not any(word in (run.out + run.err).lower() for word in ("warning", "understate", "note:"))


@pytest.mark.parametrize("seed", range(4))
def test_rougher_motion_never_lengthens_the_life(seed):
    scales = np.sort(np.random.default_rng(seed).uniform(0.05, 1.2, 3))
    lives = [
        life_of(assessed(*waves(1850, rate=2.5, seed=seed, scale=scale), [line(segments=WITH_WIRE)]))
        for scale in scales
    ]
    assert lives == sorted(lives, reverse=True)


@pytest.mark.parametrize("seed", range(3))
def test_a_weaker_part_never_lengthens_the_life(seed):
    random = np.random.default_rng(seed)
    motion = waves(1850, rate=2.5, seed=seed, scale=random.uniform(0.2, 0.6))
    wire = WIRE | {"construction": "spiral-strand", "breaking_load": random.uniform(3e6, 6e6)}

    def life(chain=None, connector="as-chain", **changes):
        segments = [WITH_WIRE[0] | {"connector": connector}, WITH_WIRE[1] | {"connector": "as-chain"}, WITH_WIRE[2]]
        types = {"chain": {"kind": "studlink", "diameter_mm": 132} | (chain or {}), "wire": wire | changes}
        return life_of(assessed(*motion, [line(segments=segments)], line_types=types))

    weaker = [
        life(construction="six-strand"),
        life(breaking_load=wire["breaking_load"] * random.uniform(0.5, 1)),
        life(corrosion_mm=random.uniform(0, 20)),
        life(chain={"corrosion_mm": random.uniform(0, 10)}),
        life(connector={"diameter_mm": random.uniform(80, 132)}),
    ]
    assert max(weaker) <= life() * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_the_loss_of_a_tenth_of_the_record_never_passes(seed):
    """The tenth is the only rough one, or single records all over. With it the offset passes its limit."""
    random = np.random.default_rng(seed)
    time, pose = slow_waves(4200, seed, 0.3)
    start = random.uniform(100, 3600)
    is_lost = (time >= start) & (time < start + 420) if seed % 3 else np.arange(len(time)) % 10 == 5
    pose[:, 0] += 3 * np.exp(-(((time - start - 210) / 50) ** 2))
    limits = HOUR_LONG | {"watch_circle_m": 2.5}
    assert assessed(time, pose, limits=limits)["status"] == "fail"
    left_out = [assessed(time[~is_lost], pose[~is_lost], limits=limits)] * bool(seed % 3)
    for found in (assessed(time, pose, has_fix=~is_lost, limits=limits), *left_out):
        assert (found["status"] != "pass", "coverage" in found["reasons"]) == (True, True)


def test_records_that_are_sent_twice_lose_nothing():
    time, pose = slow_waves(3700)
    assert assessed(time.repeat(2), pose.repeat(2, axis=0), limits=HOUR_LONG)["status"] == "pass"


@pytest.mark.parametrize("seed", range(3))
def test_every_output_gives_the_same_life(moortwin, monkeypatch, seed):
    """By wear, by a wire with line dynamics, and by a measurement on an older mooring."""
    monkeypatch.setattr("moortwin.studies.outputs._drawn", lambda _plot: "")
    measured = {"measurements": [{"date": -YEAR, "line": "1", "link": 900, "diameter_mm": 126.5}]}
    options = [
        {"lines": [line()], "wear": {"friction": 0}},
        {
            "lines": [line(segments=WITH_WIRE)],
            "line_types": {"chain": {"kind": "studlink", "diameter_mm": 132}, "wire": WIRE | {"breaking_load": 1.5e6}},
            "wear": {"initial_rate": 0, "steady_rate": 0},
        },
        {"lines": [line()], "floater": {"installed": -6 * YEAR}, "inspection": measured},
    ][seed]
    write_site("site.toml", **options)
    Path("study.toml").write_text('kind = "design"\n[uncertainty]\nsamples = 100')
    time, pose = waves(1920.3, scale=[0.3, 0.3, 0.05][seed])
    run = moortwin(
        "replay",
        "site.toml",
        write_motion("m.csv", time[:9300], pose[:9300]),
        "--out",
        "out",
        "--analyze",
        "study.toml",
    )
    summary, study = read_summary("out"), json.loads(Path("out/studies/study/results.json").read_text())
    life, left = (summary["assessment"][key] for key in ("life_years", "remaining_years"))
    assert summary["assessment"]["cause"] == ["wear", "wire_fatigue", "wear"][seed]
    rows = summary["floaters"][0]["assessment"], *(summary["ranking"][key][0] for key in ("floaters", "links"))
    rows += study["assessment"], study["floaters"]["a"]["assessment"], open_results("out").summary["assessment"]
    assert {(row["life_years"], row["remaining_years"]) for row in rows} == {(life, left)}
    words = f"The life is {describe_years(life)} from installation"
    assert run.out.count(words) == 2
    assert all(words in page.read_text() for page in Path("out").rglob("report.html"))
    assert f"has {describe_years(left)} left" in next(
        one["message"] for one in summary["alerts"] if one["kind"] == "life"
    )
    live = Twin(make_site(**options)).advance(records(time[:9302], pose[:9302])).observed
    assert live.verdicts[-1]["life_years"] == live.condition[-1, 0]["life_years"] == pytest.approx(life, rel=1e-9)
    assert STATUSES[live.verdicts[-1]["status"]] == summary["assessment"]["status"] == "fail"


@cache
def long_record():
    """The grounds of a sound floater, as if its record had gone on for some years."""
    grounds = assess_floater(twin_after(*slow_waves(1900))[0].results()).grounds
    return grounds.site, grounds.condition, grounds.standing[:, 0]


@pytest.mark.parametrize(
    ("months", "coverage", "life", "reasons"),
    [
        ([1] * 12, 1.0, 21, []),
        ([1] * 11 + [0], 1.0, 500, ["short_record"]),
        ([0] * 4 + [4] * 4 + [0] * 4, 1.0, 500, ["short_record"]),  # Four summers are one season.
        ([2] * 6 + [1] * 6, 1.0, 25, ["short_record"]),
        ([2] * 6 + [1] * 6, 1.0, 35, []),
        ([1] * 12, 0.97, 25, ["coverage"]),
        ([1] * 12, 0.97, 35, []),
        ([1] * 12, 0.9, 900, ["coverage"]),
    ],
)
def test_a_doubt_about_the_record_is_a_reason_only_if_it_could_matter(months, coverage, life, reasons):
    site, condition, standing = long_record()
    condition, standing = condition.copy(), standing.copy()
    standing["months_s"], standing["coverage"] = np.multiply(months, YEAR / 12), coverage
    condition["assessed_s"], condition["life_years"] = standing["months_s"].sum(), life
    (verdict,) = judge(Grounds(site, condition, standing))
    assert [code for code, stands in zip(REASONS, verdict["reasons"], strict=True) if stands] == reasons
    assert STATUSES[verdict["status"]] == ("inconclusive" if reasons else "pass")


def test_a_summer_is_called_one_season():
    results = twin_after(*slow_waves(1900))[0].results()
    assert "all of one season" in describe_assessment(assess_floater(results))["explanations"]["short_record"]
    spread = replace(results, months_s=np.ones(12))
    assert "season" not in describe_assessment(assess_floater(spread))["explanations"]["short_record"]


@pytest.mark.parametrize(
    ("options", "status", "cause", "reasons"),
    [
        ({}, "pass", "fatigue", []),
        ({"limits": HOUR_LONG | {"watch_circle_m": 1.0}}, "fail", "offset", []),
        ({"chain": {"breaking_load": 1.8e6}}, "fail", "tension", []),
        ({"chain": {"breaking_load": 1.8e6}, "limits": HOUR_LONG | {"tension_share": 0.9}}, "pass", "fatigue", []),
        ({"signal": {"cutoff_hz": 0.1}}, "inconclusive", "fatigue", ["coverage"]),
        (
            {
                "lines": [line(segments=WITH_WIRE)],
                "line_types": {"chain": {"kind": "studlink", "diameter_mm": 132}, "wire": WIRE | {"kind": "rope"}},
            },
            "inconclusive",
            "fatigue",
            ["unassessed_part"],
        ),
    ],
)
def test_limits_fail_and_reasons_do_not_pass(options, status, cause, reasons):
    twin, observed = twin_after(*slow_waves(3900, scale=0.5), **{"limits": HOUR_LONG} | options)
    found = describe_assessment(assess_floater(twin.results()))
    assert (found["status"], found["reasons"], bool(found["limits_passed"])) == (status, reasons, status == "fail")
    assert found["cause"] == cause or status != "fail"
    assert STATUSES[observed.verdicts[-1]["status"]] == status


def test_a_sensor_that_never_moves_does_not_pass():
    assert assessed(np.arange(0, 3700, 0.4), None, limits=HOUR_LONG)["reasons"] == ["short_record"]


@pytest.mark.parametrize(
    ("change", "disagrees"),
    [
        (lambda tension, time, noise: 1.03 * tension, False),
        (lambda tension, time, noise: tension + 3e4 * noise, False),
        (lambda tension, time, noise: np.where(time % 60 < 0.2, tension + 1e4 * noise, np.nan), False),
        (lambda tension, time, noise: 1.2 * tension, True),
        (lambda tension, time, noise: 0.8 * tension, True),
        (lambda tension, time, noise: 1.5 * tension - 0.5 * tension.mean(), True),
        (lambda tension, time, noise: 0 * tension + tension.mean(), True),
        (lambda tension, time, noise: tension * np.where(time > 5000, 0.7, 1.0), True),
        (
            lambda tension, time, noise: np.where(
                time % 4 < 0.2, np.where(abs(time - 900) < 5, 1.5e7, tension), np.nan
            ),
            True,
        ),
        (lambda tension, time, noise: np.where(time < 500, 5 * tension, np.nan), True),
        (lambda tension, time, noise: np.where(time % 4 < 0.2, 2 * tension - tension.mean(), np.nan), True),
        (lambda tension, time, noise: tension * (time < 6400), True),
        (lambda tension, time, noise: -tension, True),
        (lambda tension, time, noise: tension * (time % 100 > 1), False),
    ],
    ids=[
        "near",
        "noisy",
        "each minute",
        "high",
        "low",
        "livelier",
        "frozen",
        "drops late",
        "overload",
        "brief",
        "slow and livelier",
        "dies",
        "reversed",
        "drops out",
    ],
)
def test_a_load_cell_that_disagrees_is_an_alert_and_a_reason(change, disagrees):
    time, pose = slow_waves(7200)
    modelled = Twin(make_site()).advance(records(time, pose)).tension[:, 0]
    cell = change(modelled, time, np.random.default_rng(0).standard_normal(len(time)))[:, None]
    twin, observed = twin_after(time, pose, tension=cell, limits=HOUR_LONG)
    summary = summarise([twin.results()])
    assert (
        summary["assessment"]["reasons"]
        == [alert["kind"] for alert in summary["alerts"]]
        == ["tension_mismatch"] * disagrees
    )
    assert any(event.kind == "tension_mismatch" for event in observed.alerts) == disagrees
    pieces = Twin(make_site(limits=HOUR_LONG))
    for first in range(0, len(time), 3001):
        pieces.advance(records(time, pose, tension=cell)[first : first + 3001])
    assert pieces.to_bytes() == twin.to_bytes()


def test_like_alerts_on_several_lines_are_one_sentence_and_a_wire_has_its_own():
    lines = [line(id=name, segments=WITH_WIRE) for name in "123"]
    types = {"chain": {"kind": "studlink", "diameter_mm": 132}, "wire": WIRE | {"tn_constant": 1e-5, "tn_slope": 3}}
    twin, observed = twin_after(*slow_waves(1900), lines, line_types=types)
    summary = summarise([twin.results()])
    (told,) = (alert["message"] for alert in summary["combined_alerts"] if alert["kind"] == "part_damage")
    assert told.startswith("On line a/1, the wire in segment 2 has used")
    assert told.endswith("This alert also stands for lines a/2 and a/3.")
    assert sum(event.kind == "part_damage" for event in observed.alerts) == 3


def test_a_load_cell_of_no_line_is_named(moortwin):
    time, pose = waves(20)
    assert (
        "'tension_4' is not used"
        in moortwin("replay", write_site(), write_motion("m.csv", time, pose, tension_4=time), "--out", "out").err
    )


@pytest.mark.parametrize("cutoff_hz", [0, 0.4])
def test_values_that_stick_while_others_move_do_not_pass(cutoff_hz):
    time, pose = slow_waves(3900)
    pose[2500:, [0, 2, 4]] = pose[2500, [0, 2, 4]]
    twin, observed = twin_after(time, pose, limits=HOUR_LONG, signal={"cutoff_hz": cutoff_hz})
    assert twin.results().stuck_share == pytest.approx(2900 / 3900, abs=0.02)
    assert "stood still" in describe_assessment(assess_floater(twin.results()))["explanations"]["coverage"]
    assert STATUSES[observed.verdicts[-1]["status"]] == "inconclusive"


@pytest.mark.parametrize("outage", [np.arange(-7400, 0, 60), np.arange(3760, 11_101, 60)], ids=["before", "after"])
def test_an_outage_at_either_end_counts_by_its_time(outage):
    time, pose = slow_waves(3700)
    order = np.argsort(time := np.append(time, outage))
    pose = np.vstack([pose, np.full((len(outage), 6), np.nan)])
    results = twin_after(time[order] + 1e6, pose[order], limits=HOUR_LONG)[0].results()
    assert results.record_counts.coverage == pytest.approx(1 / 3, abs=0.01)
    assert describe_assessment(assess_floater(results))["reasons"] == ["coverage"]


@pytest.mark.parametrize(
    ("segments", "breaking_load", "reasons"),
    [(None, 1.4e7, []), (None, 2.1e6, ["line_dynamics"]), (WITH_WIRE, 1.4e7, ["line_dynamics"])],
)
def test_a_simplified_line_passes_only_as_plain_chain_that_is_far_from_its_limits(segments, breaking_load, reasons):
    options = {"model": {"lines": "simplified-dynamic"}, "chain": {"breaking_load": breaking_load}, "limits": HOUR_LONG}
    found = assessed(*slow_waves(3700, scale=0.5), [line(segments=segments) if segments else line()], **options)
    assert (found["reasons"], found["status"]) == (reasons, "inconclusive" if reasons else "pass")


@pytest.mark.parametrize(("chain_m", "is_on_shoe"), [(1.1, True), (10.0, False)])
def test_wire_that_can_reach_a_shoe_is_a_reason(chain_m, is_on_shoe):
    segments = [
        {"type": "chain", "length": chain_m},
        {"type": "wire", "length": 50.0},
        {"type": "chain", "length": 645.0},
    ]
    found = assessed(*slow_waves(80), [line(segments=segments, fairlead_kind="shoe", shoe_radius=4.0)])
    assert ("unassessed_part" in found["reasons"]) == is_on_shoe


def test_polyester_keeps_its_safety_factor_on_its_own_curve():
    rope = WIRE | {"kind": "rope", "material": "polyester", "tn_constant": 0.259, "tn_slope": 13.46}
    twin, _ = twin_after(
        *slow_waves(80), [line(segments=[{"type": "rope", "length": 700.0}])], line_types={"rope": rope}
    )
    assert twin.results().lines[0].parts[0].part.safety_factor == 60
