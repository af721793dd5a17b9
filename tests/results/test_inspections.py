"""What findings do to the one life. The motion is synthetic, and the expected lives are worked by hand."""

import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from moortwin import InputError, load_site, open_results
from moortwin.report.assessment import describe_assessment
from moortwin.results.assessment import assess_floater
from moortwin.state.compatibility import floater_site
from moortwin.twin.engine import Twin
from support.builders import line, make_site, read_summary, records, waves, write_motion, write_site

LAID, YEAR = datetime(2020, 1, 1, tzinfo=UTC), timedelta(days=365.25)
NOW = (LAID + 10 * YEAR).timestamp()
LINES = [line(), line(id="2", fairlead=[-30, 0, -10], anchor=[-694, 0, -120])]


def found(years, link, size=None, kind="crown", line="1"):
    return {"date": LAID + years * YEAR, "line": line, "link": link, "diameter_mm": size, "kind": kind}


def site_with(findings, work=()):
    maintenance = [{"date": LAID + years * YEAR, "line": "1"} | dict(keys) for years, *keys in work]
    return make_site(LINES, floater={"installed": LAID}, inspection={"measurements": findings}, maintenance=maintenance)


@cache
def counted(scale, work=()):
    twin = Twin(site_with([], work))
    if scale is not None:
        time, pose = waves(1850 / 4, rate=10, scale=scale)
        twin.advance(records(NOW + 4 * time, pose))
    return twin.results()


def assessment(findings, scale=0.2, work=()):
    site = site_with(findings, work)
    return assess_floater(replace(counted(scale, work), site=floater_site(site, site.floaters[0])))


def verdict(*arguments, **options):
    return describe_assessment(assessment(*arguments, **options))


def random_findings(random, count):
    links = random.choice([1, 2, 200, 430, 440, 900], count)
    kinds = random.choice(["crown", "crown", "side"], count)
    return [
        found(
            random.uniform(0.2, 10),
            int(link),
            round(132 - random.uniform(-1, 8), 1),
            str(kind),
            str(random.integers(1, 3)),
        )
        for link, kind in zip(links, kinds, strict=True)
    ]


@pytest.mark.parametrize("seed", range(25))
def test_a_thinner_reading_lengthens_no_links_life_and_the_order_changes_nothing(seed):
    random = np.random.default_rng(seed)
    findings, scale = random_findings(random, random.integers(1, 6)), [0.2, 1.0, 2.0][seed % 3]
    before = assessment(findings, scale)
    assert describe_assessment(before) == verdict(list(random.permutation(findings)), scale)
    findings[0] = findings[0] | {"diameter_mm": findings[0]["diameter_mm"] - random.exponential(2)}
    after = assessment(findings, scale)
    assert after.verdict["life_years"] <= before.verdict["life_years"] * (1 + 1e-9)
    for thinner, other in zip(after.lifetimes, before.lifetimes, strict=True):
        assert (thinner.wear_years <= other.wear_years * (1 + 1e-9)).all()
        assert (thinner.fatigue_years <= other.fatigue_years * 1.001).all()  # Its steps in time are not the same.


@pytest.mark.parametrize("seed", range(12))
def test_with_the_same_findings_rougher_motion_does_not_undo_a_failure(seed):
    findings = random_findings(np.random.default_rng(seed), 3)
    fails = [verdict(findings, scale)["status"] == "fail" for scale in (0.2, 1.0, 2.0)]
    assert fails == sorted(fails)


def test_a_loss_is_projected_by_its_own_law():
    """After 5 years the site's corrosion has taken 1.5 mm, or 2 mm at the bottom, and the calliper is allowed 0.75."""
    scar = verdict([found(5, 1, 132 - 1.5 - 0.75 - 4)])
    assert (scar["life_years"], scar["link"], scar["cause"]) == (pytest.approx(5 * 2**1.5), 1, "wear")
    side = verdict([found(5, 900, 132 - 2 - 0.75 - 4, "side")])
    assert (side["life_years"], side["link"], side["cause"]) == (pytest.approx(10), 900, "corrosion")


def test_good_news_clears_only_the_link_that_was_measured():
    plain, cleared = (assessment(findings, 2.0) for findings in ([], [found(9, 1, 132 - 2.7 - 1)]))
    assert plain.lifetimes[0].wear_years[0] < 9 < 20 < cleared.lifetimes[0].wear_years[0]
    np.testing.assert_array_equal(cleared.lifetimes[0].wear_years[1:], plain.lifetimes[0].wear_years[1:])
    np.testing.assert_array_equal(cleared.lifetimes[1].wear_years, plain.lifetimes[1].wear_years)


def test_bad_news_spreads_to_the_other_lines():
    plain, corroded = (assessment(findings, 1.0).lifetimes[1] for findings in ([], [found(8, 900, 125.0, "side")]))
    assert (corroded.fatigue_years < plain.fatigue_years).all()


@pytest.mark.parametrize("finding", [found(9, 900, 115.0), found(9, 900, 230.0, "double"), found(9, 900, kind="crack")])
@pytest.mark.parametrize("scale", [None, 0.2])
def test_a_failed_link_fails_with_or_without_motion(finding, scale):
    told = verdict([finding], scale)
    assert (told["status"], told["line"], told["link"]) == ("fail", "1", 900)
    assert told["life_years"] <= 9


PAY_IN, PAY_OUT = (("action", "pay-in"), ("links", 4)), (("action", "pay-out"), ("links", 4))


@pytest.mark.parametrize(
    ("link", "work", "link_now"),
    [
        (900, ((9, *PAY_IN),), 896),
        (2, ((9, *PAY_IN),), None),
        (2, ((9, *PAY_IN), (9.5, *PAY_OUT)), 2),
        (900, ((9, ("action", "replace")),), None),
        (900, ((7, ("action", "replace")),), 900),
        (900, ((11, ("action", "replace")),), 900),  # The records have yet to reach it.
    ],
)
def test_a_finding_goes_with_its_link_through_maintenance(link, work, link_now):
    told = verdict([found(8, link, kind="crack")], work=work)
    assert (told["link"] if told["cause"] == "crack" else None) == link_now


@pytest.mark.parametrize(
    ("findings", "conflicts"),
    [
        ([found(5, 900, 127.0), found(8, 900, 130.0)], True),
        ([found(5, 900, 130.0), found(8, 900, 127.0)], False),
        ([found(5, 900, 129.0), found(8, 900, 130.0)], False),
        ([found(5, 900, 127.0, "side"), found(5, 900, 130.0)], True),
        ([found(5, 900, 127.0), found(5, 900, 130.0, "side")], False),
        ([found(5, 900, kind="crack"), found(8, 900, kind="no-crack")], True),
        ([found(9, 1, 132.0)], True),
    ],
)
def test_findings_that_contradict_each_other_are_a_reason(findings, conflicts):
    assert ("inspection_conflict" in verdict(findings)["reasons"]) == conflicts


@pytest.mark.parametrize(
    ("finding", "message"),
    [
        (found(-1, 9, 130.0), "before the floater's `installed`"),
        (found(1, 9999, 130.0), "then had 1,326 links"),
        (found(1, 9, 130.0, line="9"), "has no line '9'"),
        (found(1, 9, 13.0), "cannot be a crown diameter"),
        (found(1, 9), "diameter_mm: missing"),
        (found(1, 9, 130.0, "crack"), "has none"),
        (found(1, 9, 130.0) | {"new_diameter_mm": 120.0}, "cannot be that of 132 mm chain"),
    ],
)
def test_a_site_refuses_a_finding_that_cannot_be_meant(finding, message):
    with pytest.raises(InputError, match=rf"measurements\[1\].*{message}"):
        site_with([finding])


def test_a_site_file_names_a_table_that_replay_and_the_study_both_use(moortwin, monkeypatch):
    monkeypatch.setattr("moortwin.studies.outputs._drawn", lambda _plot: "")
    Path("site").mkdir()
    Path("site/survey.csv").write_text("Date;Line;Link;Diameter (mm);Kind;Diver\n25.06.2028;1;900;115,0;crown;K\n")
    site = write_site("site/site.toml", floater={"installed": LAID}, inspection={"file": "survey.csv"})
    Path("study.toml").write_text('kind = "design"\n[uncertainty]\nsamples = 100')
    time, pose = waves(100)
    run = moortwin("replay", site, write_motion("m.csv", NOW + time, pose), "--out", "out", "--analyze", "study.toml")
    summary, study = read_summary("out"), json.loads(Path("out/studies/study/results.json").read_text())
    assert run.out.startswith("An inspection has found a link that is cracked or past its allowance. Verdict: fail.")
    assert run.out.count("Diver") == 2
    assert "Diver" in Path("out/report.html").read_text()
    assert summary["assessment"]["life_years"] == study["assessment"]["life_years"] < 8.5
    assert summary["alert_events"][0]["kind"] == "life"
    with pytest.raises(InputError, match="has not been read"):
        Twin(make_site(inspection={"file": "survey.csv"}))
    Path("site/survey.csv").unlink()
    with pytest.raises(InputError, match=r"site.toml: inspection.file: .*survey.csv"):
        load_site(site)


def test_a_finding_that_is_entered_later_counts_from_the_next_minute():
    time, pose = waves(400, scale=0.2)
    twin = Twin(site_with([]))
    twin.advance(records(NOW + time, pose)[:1000])
    twin = Twin.from_bytes(twin.to_bytes(), site_with([found(9, 900, kind="crack")]))
    observed = twin.advance(records(NOW + time, pose)[1000:]).observed
    assert observed.verdicts["remaining_years"].tolist() == [0, 0, 0]


def test_a_search_for_cracks_defers_only_its_own_place(moortwin, monkeypatch):
    monkeypatch.setattr("moortwin.studies.outputs._drawn", lambda _plot: "")
    write_site("site.toml", LINES, floater={"installed": LAID}, wear={"initial_rate": 0, "steady_rate": 0})
    time, pose = waves(1850, scale=0.1)
    moortwin("replay", "site.toml", write_motion("m.csv", NOW + time, pose), "--out", "out")
    overdue = []
    for kind in ("diameter_mm = 129.0", 'kind = "no-crack"'):
        entry = f'{{ date = 2029-12-01, line = "1", link = 1, {kind} }}'
        Path("study.toml").write_text(
            f'kind = "design"\n[uncertainty]\nsamples = 100\n[inspection]\nmeasurements = [{entry}]'
        )
        moortwin("analyze", "study.toml", "--replay", "out", "--out", "study")
        plan = json.loads(Path("study/results.json").read_text())["inspection_plan"]
        overdue.append({(visit["line"], visit["link"]) for visit in plan if visit["is_overdue"]})
    assert ("1", 1) in overdue[0] - overdue[1] <= {("1", 1), ("1", 2)}


def test_a_study_of_a_replay_with_no_motion_fails_on_a_crack(moortwin):
    Path("m.csv").write_text("time,surge,sway,heave,roll,pitch,yaw\n2030-01-01T00:00:00Z,0,0,0,0,0,0\n")
    moortwin("replay", write_site(floater={"installed": LAID}), "m.csv", "--out", "out", status=2)
    Path("study.toml").write_text(
        'kind = "design"\ninspection.measurements = [{ date = 2029-01-01, line = "1", link = 7, kind = "crack" }]'
    )
    assert "link 7 of line a/1 is cracked" in moortwin("analyze", "study.toml", "--replay", "out", "--out", "study").out


@pytest.mark.parametrize("scale", [None, 0.2])
def test_a_crack_that_is_found_after_the_records_fails_a_mooring_past_its_design_life(scale):
    site = make_site(
        LINES,
        floater={"installed": LAID},
        inspection={"measurements": [found(10.5, 9, kind="crack")]},
        limits={"design_life_years": 8},
    )
    told = describe_assessment(assess_floater(replace(counted(scale), site=floater_site(site, site.floaters[0]))))
    assert (told["status"], told["cause"], told["remaining_years"]) == ("fail", "crack", 0)


def test_a_size_as_new_holds_for_all_readings_of_its_link():
    later = found(10, 900, 127.0)
    assert verdict([later])["status"] == "inconclusive"
    assert verdict([found(1, 900, 136.6) | {"new_diameter_mm": 137.0}, later])["status"] == "fail"
    assert "oversize" in verdict([found(0.1, 900, 137.0), later])["explanations"]["inspection_conflict"]


def test_a_loss_that_speeds_up_is_a_reason_and_a_steady_one_is_not():
    def reasons(*sizes):
        return verdict([found(years, 200, size, "side") for years, size in zip((8, 9, 10), sizes, strict=True)])[
            "reasons"
        ]

    assert "inspection_conflict" in reasons(129.6, 127.5, 125.2)
    assert "inspection_conflict" not in reasons(127.2, 126.2, 125.9)


def test_corrosion_in_the_site_file_uses_up_the_allowance_as_a_reading_would():
    """20 mm in 10 years is 17 mm beyond 0.3 mm a year, which used up 8 mm after 4.7 years."""
    twin = Twin(
        make_site(chain={"corrosion_mm": 20}, floater={"installed": LAID}, wear={"initial_rate": 0, "steady_rate": 0})
    )
    time, pose = waves(1850, rate=2.5, scale=0.02)
    twin.advance(records(NOW + time, pose))
    told = describe_assessment(assess_floater(twin.results()))
    assert (told["status"], told["cause"], told["life_years"]) == (
        "fail",
        "corrosion",
        pytest.approx(80 / 17, rel=1e-3),
    )


def test_one_young_link_does_not_condemn_the_old_lines():
    told = assessment([found(10, 900, 128.7)], work=((9, ("action", "replace")),))
    # 3.3 mm less 0.4 of corrosion and 0.5 for the calliper, over its one year and the ten that the site's rate has had.
    assert told.lifetimes[1].evidence.spread.corrosion_mm_per_year == pytest.approx(2.4 / 11)
    assert told.lifetimes[0].first.years < 15 < told.lifetimes[1].first.years


def test_a_table_that_has_changed_since_the_replay_is_a_reason(moortwin):
    table = Path("survey.csv")
    table.write_text("date,line,link,diameter_mm,kind\n2028-06-01,1,900,129,crown\n")
    site = write_site(floater={"installed": LAID}, inspection={"file": "survey.csv"})
    time, pose = waves(20)
    moortwin("replay", site, write_motion("m.csv", NOW + time, pose), "--out", "out")
    assert open_results("out").summary["assessment"]["reasons"] == ["short_record", "line_dynamics"]
    table.write_text(table.read_text() + "2029-06-01,1,7,,crack\n")
    assert "survey.csv has changed" in open_results("out").summary["assessment"]["explanations"]["inspection_conflict"]
    assert "is cracked" in moortwin("replay", site, "m.csv", "--out", "out", "--resume").out


def test_sizing_and_the_plan_have_the_findings_in_them(moortwin, monkeypatch):
    monkeypatch.setattr("moortwin.studies.outputs._drawn", lambda _plot: "")
    findings = [found(10, 900, 122.0) | {"floater": "a"}, found(9, 7, kind="crack") | {"floater": "b"}]
    findings = [{key: value for key, value in one.items() if value} for one in findings]
    write_site("site.toml", LINES, floaters="ab", floater={"installed": LAID}, inspection={"measurements": findings})
    time, pose = waves(1850, rate=2.5, scale=0.02)
    moortwin("replay", "site.toml", write_motion("m.csv", NOW + time, pose, floater="a" * len(time)), "--out", "out")
    sizing = "[sizing]\ndiameter_mm = [132]\nlength = [700.0]\nminutes = 1"
    Path("study.toml").write_text(f'kind = "design"\nuncertainty.samples = 100\nloads.thrust = 3e4\n{sizing}')
    moortwin("analyze", "study.toml", "--replay", "out", "--out", "study")
    study = json.loads(Path("study/results.json").read_text())
    assert {one["governed_by"] for one in study["sizing"]["moorings"] if "Wear" in one["checks"]} == {
        "Wear, as measured"
    }
    assert not any(one["passed"] for one in study["sizing"]["moorings"])
    assert {(one["floater"], one["link"]) for one in study["inspection_plan"][:2]} == {("a", 900), ("b", 7)}
    assert "floater b has no motion" in study["assessment"]["explanations"]["short_record"]
