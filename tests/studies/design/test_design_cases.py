"""The cases in ../shared/cases/design, each run by its own commands. The right results are their READMEs'."""

import json
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from support.builders import read_summary
from support.places import shared_folder


@pytest.fixture
def run_case(moortwin, monkeypatch):
    """Runs a case in the test's folder, without plots, and returns what was printed."""
    cases = shared_folder("cases/design")
    monkeypatch.setattr("moortwin.studies.outputs._drawn", lambda _plot: "")
    monkeypatch.setattr("moortwin.report.page.MOST_FLOATERS_PLOTTED", 0)
    monkeypatch.setattr("moortwin.report.outputs.render_report", lambda *_: "")
    helpers = type(sys)("lib")
    vars(helpers).update(runpy.run_path(cases / "lib.py"), run=lambda command: moortwin(*shlex.split(command)))
    monkeypatch.setitem(sys.modules, "lib", helpers)

    def run(name, commands=None):
        for path in (cases / name).iterdir():
            shutil.copyfile(path, path.name)
        printed = ""
        for words in map(shlex.split, commands or Path("run.sh").read_text().splitlines()):
            if words == ["python", "make.py"]:
                runpy.run_path("make.py")
            elif words[0] == "moortwin":
                printed += moortwin(*words[1:]).out
        return printed

    return run


def results(folder):
    return json.loads((Path(folder) / "results.json").read_text())


def verdict(found):
    return found["assessment"]["status"], set(found["assessment"]["reasons"])


def test_a_reading_from_before_the_work_fails_with_no_motion_of_that_time(run_case):
    run_case("inspection-before-work-refused")
    for name in ("before", "after"):
        found = results(name)["assessment"]
        assert (found["status"], found["line"], found["link"], found["remaining_years"]) == ("fail", "1", 200, 0)
        assert "Wear, as measured" in found["failed_checks"]
    assert verdict(results("left_out"))[0] == "inconclusive"


def test_an_optional_column_counts_under_either_heading(run_case, moortwin):
    commands = [
        "moortwin simulate site.toml --hours 0.6 --rate 5 --out m.csv",
        "moortwin replay site.toml m.csv --out r",
    ]
    run_case("inspection-optional-heading", [*commands, "moortwin analyze study.toml --replay r --out a"])
    shutil.copyfile("new.csv", "as_new.csv")
    moortwin("analyze", "study.toml", "--replay", "r", "--out", "b")
    assert results("a")["measurements"][0]["loss_mm"] == 3.0
    assert results("a")["assessment"] == results("b")["assessment"]


def test_a_load_cell_that_disagrees_is_an_alert_and_a_reason(run_case):
    run_case("load-cell-ignored")
    assert [alert["id"] for alert in read_summary("o")["alerts"]] == ["tension_mismatch/a/1"]
    assert (
        verdict(results("o/studies/d"))
        == verdict(read_summary("o"))
        == ("inconclusive", {"short_record", "tension_mismatch"})
    )
    assert not results("o/studies/d")["passed"]


def test_a_new_line_inherits_nothing_from_the_time_that_the_old_one_was_parted(run_case):
    run_case("new-line-inherits-phantom")
    summary = read_summary("o")
    assert summary["lines"][0]["life_years"] > 20
    assert summary["lines"][0]["samples_by_regime"]["parted"] > 0.8 * 3600 * 5
    assert (summary["alerts"], verdict(summary)) == ([], ("inconclusive", {"short_record"}))


def test_bad_news_of_one_link_defers_nothing(run_case):
    run_case("one-reading-defers-line")
    before, after = (
        {(visit["line"], visit["link"], visit["place"]): visit for visit in results(name)["inspection_plan"]}
        for name in ("none", "one")
    )
    assert next(iter(after))[:2] == ("1", 200)
    for (line, link, place), visit in before.items():
        same = [one for key, one in after.items() if key[:2] == (line, link) and (link or key[2] == place)]
        assert min(one["due_years"] for one in same) <= visit["due_years"]
    assert after["1", 1, "fairlead"]["is_overdue"]


def test_the_lines_that_hold_are_counted_wherever_the_floater_drifts(run_case):
    run_case("parted-coverage")
    summary = read_summary("o")
    assert summary["coverage"] == pytest.approx(0.36, abs=0.01)
    parted, *others = (line["assessed_s"] for line in summary["lines"])
    assert parted < 3900
    assert min(others) > 0.98 * 10_800
    assert verdict(summary) == ("fail", {"short_record", "coverage", "line_failure"})


def test_a_quasi_static_line_that_misses_the_damage_does_not_pass(run_case):
    run_case("quasi-static-design-pass")
    for name, status in (("q", "inconclusive"), ("rough", "fail")):
        summary, study = read_summary(name), results(f"{name}/studies/d")
        assert verdict(summary) == verdict(study) == (status, {"short_record", "line_dynamics"})
        life = summary["assessment"]["life_years"]
        assert life == study["assessment"]["life_years"] == summary["ranking"]["floaters"][0]["life_years"]
        assert (
            study["headline"]["years_to_first_allowance_p10"] < life < study["headline"]["years_to_first_allowance_p90"]
        )
    assert read_summary("rough")["ranking"]["floaters"][0]["is_urgent"]
    dynamic = read_summary("dyn")["assessment"]
    assert (dynamic["status"], dynamic["life_years"]) == ("fail", pytest.approx(9.5, rel=0.1))


def test_a_record_without_its_storms_does_not_pass(run_case):
    run_case("storm-gaps")
    assert results("full/studies/d")["assessment"]["life_years"] == pytest.approx(1.2, rel=0.1)
    assert verdict(results("gaps/studies/d")) == ("inconclusive", {"short_record", "coverage"})


def test_the_thinner_of_two_readings_governs_in_either_order(run_case):
    run_case("thin-reading-dropped")
    first, last = results("thin_first"), results("thin_last")
    assert first["assessment"] == last["assessment"]
    assert verdict(first) == ("fail", {"short_record", "unassessed_part", "inspection_conflict"})
    assert sorted(one["loss_mm"] for one in first["measurements"]) == [3.5, 17.0]


def test_a_light_wire_governs(run_case):
    """The README's 4.3 years by API, with no safety factor, are from the fairlead's tension after the first 40 s."""
    printed = run_case("wire-reads-safe")
    found = results("o/studies/d")["assessment"]
    assert (found["status"], found["cause"]) == ("fail", "wire_fatigue")
    assert 5 * found["life_years"] == pytest.approx(4.3, rel=0.1)
    assert printed.count("until the wire in segment 2 of line a/1") == 2
    assert "taken for six-strand wire" in " ".join(read_summary("o")["assumptions"])
    assert Path("o/parts.csv").read_text().count(",wire,") == 3
