"""One table of alert kinds serves reports, the live engine and Grafana. All motion is synthetic."""

from functools import cache

import numpy as np
import pytest

from moortwin import Twin
from moortwin.alerts.definitions import AlertKind, Limit
from moortwin.alerts.findings import list_findings
from moortwin.alerts.kinds import ENGINE_KINDS, WORKER_KINDS
from moortwin.motion.cleaning.cleaner import poorer_fixes
from moortwin.report.summary import summarise
from moortwin.report.verdict import verdict
from moortwin.results.assessment import assess_floater
from moortwin_services.grafana.rules import build_rules
from support.builders import line, make_site, only, records, waves
from support.places import ROOT

FILTERED = {"signal": {"cutoff_hz": 1.0}}
PAID_IN = [{"date": 700, "line": "1", "action": "pay-in", "links": 3}]


def twin_after(block, **options):
    twin = Twin(make_site(**options))
    return twin, twin.advance(block).observed.alerts


def rough(seconds):
    time = np.arange(5 * seconds) / 5
    return records(time, only(0, -33 * np.sin(time) ** 2))


def no_fix():
    return twin_after(records(*waves(700), has_fix=False))


def faulty_records():
    time, pose = waves(900)
    time[2000:] += 100
    pose[100:200, 0] = -900
    return twin_after(records(time, pose), floater={"installed": "2026-01-01T00:00:00Z"})


def poorer_fix():
    time, pose = waves(700, rate=20)
    pose[12_000:, 0] += 3
    return twin_after(records(time, pose, quality=np.where(time < 600, 4, 5)), **FILTERED)


def still_and_sparse():
    return twin_after(records(np.arange(700)))


def overloaded():
    return twin_after(rough(3700), wear={"steady_rate": 0.01, "initial_rate": 0.01}, bending={"enabled": True})


def noisy():
    time, pose = waves(900, rate=20, scale=0.3)
    pose[:, :3] += np.random.default_rng(0).normal(0, 0.03, (len(time), 3))
    return twin_after(records(time, pose), model={"lines": "simplified-dynamic"}, **FILTERED)


def late_work():
    block = records(*waves(1000))
    twin, before = twin_after(block[:4000])
    twin = Twin.from_bytes(twin.to_bytes(), make_site(maintenance=PAID_IN))
    return twin, before + twin.advance(block[4000:]).observed.alerts


def shapeless():
    time = np.arange(100) / 5
    return twin_after(records(time, only(0, np.where(time == 4, 200, 0)) + only(2, np.where(time == 8, -115, 0))))


CASES = {
    no_fix: {"not_assessed"},
    faulty_records: {"unreachable_records", "coverage", "calendar", "rejected_records"},
    poorer_fix: {"steps", "poorer_fix"},
    still_and_sparse: {"no_motion", "sparse_records"},
    overloaded: {"offset", "tension", "dynamics", "snap_risk", "wear", "wear_below_fairlead", "damage"}
    | {"scf_table", "bending", "life"},
    noisy: {"noise"},
    late_work: {"late_maintenance", "life_unknown"},
    shapeless: {"slack", "unreachable"},
}


@cache
def outcome(case):
    twin, events = case()
    return twin.results(), events


@pytest.mark.parametrize("case", CASES)
def test_whatever_a_report_warns_of_stands_live_at_the_same_level(case):
    results, events = outcome(case)
    reported = {alert.id: (alert.level, alert.link) for alert in list_findings(assess_floater(results))}
    if results.lines[0].seconds < ENGINE_KINDS["snap_risk"].live_after_s:
        reported.pop("snap_risk/a/1", None)  # It waits for an hour, which only the overloaded case lasts.
    live = {event.id: (event.level, event.link) for event in events if event.kind != "poor_data"}
    assert {name.partition("/")[0] for name in reported} >= CASES[case]
    assert {name: level for name, (level, _) in live.items()} == {name: level for name, (level, _) in reported.items()}
    assert all(
        (live[name][1] is None) == (link is None) for name, (_, link) in reported.items() if "tension" not in name
    )
    assert not any("{" in event.message or "nan" in event.message.split() for event in events)


def test_the_cases_leave_out_only_kinds_that_have_tests_elsewhere():
    assert ENGINE_KINDS.keys() - set().union(*CASES.values()) == {
        "poor_data",
        "line_failure",
        "surfaced",
        "unsolved",
        "tension_mismatch",
        "part_damage",
    }


@pytest.mark.parametrize("case", [no_fix, faulty_records, poorer_fix, still_and_sparse])
def test_the_totals_behind_the_alerts_are_the_cleaners_counts(case):
    results, _ = outcome(case)
    (totals,), counts = results.record_totals, results.record_counts
    assert (totals["verdicts"].sum(), totals["covered"], totals["missed"]) == (
        counts.read,
        counts.covered,
        counts.span - counts.covered,
    )
    assert (totals["steps"], poorer_fixes(totals["ranks"])) == (counts.steps, counts.poorer_fix)


def test_an_ordinary_start_raises_nothing():
    """The first minute holds one record, and the receiver then loses its fix for a moment."""
    time = 59.9 + np.arange(4000) / 5
    _, events = twin_after(records(time, only(0, np.sin(time / 20)), has_fix=(time < 60) | (time > 63)))
    assert {event.kind for event in events} <= {"poor_data"}


@pytest.mark.parametrize("maintenance", [[], [{"date": 100, "line": "1", "action": "pay-out", "links": 30}]])
def test_a_minutes_condition_is_that_of_a_campaign_that_ends_with_it(maintenance):
    """Paying out moves the links that were bent away from the fairlead, and they are still the worst."""
    wire = line(id="wire", segments=[{"type": "wire", "length": 700.0}])
    site = make_site([line(), wire], bending={"enabled": True}, maintenance=maintenance)
    time, pose = waves(661)
    block = records(time, pose * np.where(time < 100, 3, 0.3)[:, None])
    live = Twin(site).advance(block).observed.condition[-1]
    twin = Twin(site)
    twin.advance(block[:3300])
    assessment = assess_floater(twin.results())
    for name in set(live.dtype.names) - {"alpha", "alpha_limit", "life_link", "part_share"}:
        np.testing.assert_allclose(live[name], assessment.condition[name], rtol=1e-12, err_msg=name)
    with_bending = assessment.lines["1"].links.damage_with_bending
    assert live["bending_share"][0] == pytest.approx(10 * np.nanmax(with_bending), rel=1e-12)
    assert (live["bending_link"][0] > 30) == bool(maintenance)


def test_a_new_kind_is_one_row_and_opens_state_that_was_saved_without_it(monkeypatch):
    block = records(*waves(200))
    twin, _ = twin_after(block[:500])
    saved = twin.to_bytes()
    words = "Link {link} of line {line} has lost {value:.0e} mm."
    kind = AlertKind("scar", "Depth of a scar", words, critical=Limit("wear_depth_mm", ">", 1e-6), link="wear_link")
    monkeypatch.setitem(ENGINE_KINDS, kind.name, kind)
    twin = Twin.from_bytes(saved)
    (event,) = twin.advance(block[500:]).observed.alerts
    assert (event.id, event.level, event.link, event.time) == ("scar/a/1", "critical", 1, 120 * 10**9)
    summary = summarise([twin.results()])
    assert summary["alerts"][0]["message"].startswith("Link 1 of line a/1 has lost")
    assert verdict(summary).headline == "A critical alert stands: Depth of a scar. Verdict: inconclusive."
    (rule,) = (rule for rule in build_rules(twin.site, "uid") if kind.title in rule["annotations"]["summary"])
    assert "|scar)" in rule["data"][0]["model"]["query"]


@pytest.mark.parametrize("test", [">=", ">", "<=", "<"])
def test_the_hysteresis_and_a_report_agree_on_the_very_threshold(test):
    limit = Limit("", test, 0.07)
    values = np.array([0, 0.07 - 1e-15, 0.07, 0.07 + 1e-15, np.inf, np.nan])
    expected = eval(f"values {test} 0.07")
    assert limit.is_reached(None, values).tolist() == (limit.share(None, values) >= 1).tolist() == expected.tolist()


def test_the_manual_lists_every_kind():
    manual = (ROOT / "docs" / "alerts.md").read_text(encoding="utf-8")
    assert [name for name in ENGINE_KINDS | WORKER_KINDS if f"`{name}`" not in manual] == []
