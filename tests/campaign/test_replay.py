"""The `replay` and `report` commands, as a user runs them."""

import csv
import re
import subprocess
import sys
import time as clock
from pathlib import Path

import numpy as np
import pytest

from moortwin.campaign import tension_log
from moortwin.campaign.run import replay
from moortwin.campaign.state_folder import has_state, load_twins
from moortwin.errors import InputError
from moortwin.motion.time.times import describe_years
from moortwin.site_file import load_site
from support.builders import line, only, read_summary, read_table, waves, write_motion, write_site

FILTERED = {"signal": {"cutoff_hz": 1.0}}
OUTPUTS = ("links.csv", "summary.json", "tension.csv", "report.html")


def outputs(folder):
    return {name: (Path(folder) / name).read_bytes() for name in OUTPUTS}


def alerts(folder="out"):
    return {alert["id"]: alert for alert in read_summary(folder)["alerts"]}


@pytest.fixture
def halves(moortwin):
    """A site, two files that overlap, and in `whole` the outputs for all of it."""
    time, pose = waves(120, rate=20)
    write_site(**FILTERED)
    write_motion("all.csv", time, pose)
    write_motion("first.csv", time[:1300], pose[:1300])
    write_motion("second.csv", time[1100:], pose[1100:])
    moortwin("replay", "site.toml", "all.csv", "--out", "whole", "--tension")


def test_outputs_have_the_promised_form(halves):
    columns = "floater,line,link,arc_m,tension_max_n,sliding_m,wear_volume_mm3,wear_depth_mm,scf,damage,damage_tn"
    assert (
        Path("whole/links.csv")
        .read_text()
        .startswith(columns + ",damage_nominal,damage_with_bending,serial\na,1,1,0.264,")
    )
    assert Path("whole/tension.csv").read_text().startswith("time,a/1\n0.0,")
    summary, links, tension = read_summary("whole"), read_table("whole/links.csv"), read_table("whole/tension.csv")
    assert [summary["records"][key] for key in ("read", "used", "rejected")] == [2400, 2400, 0]
    assert (summary["coverage"], summary["synthetic"]) == (1, False)
    assert [alert["id"] for alert in summary["alerts"]] == ["dynamics/a/1"]
    (entry,) = summary["lines"]
    assert entry["worst"]["damage"]["link"] == links["link"][links["damage"].argmax()]
    assert entry["worst"]["wear"]["wear_share"] == pytest.approx(links["wear_depth_mm"].max() / 8)
    assert entry["worst"]["damage"]["fatigue_share"] == pytest.approx(5 * links["damage"].max())
    rate = links["damage"].max() / np.ptp(tension["time"]) * 365.25 * 86_400
    assert entry["worst"]["damage"]["outlook"]["damage_per_year"] == pytest.approx(rate)
    expected = [tension["a/1"].min(), tension["a/1"].mean(), tension["a/1"].max()]
    assert [entry[f"tension_{name}_n"] for name in ("min", "mean", "max")] == pytest.approx(expected)


def test_no_life_is_drawn_from_a_few_minutes(halves):
    assert read_summary("whole")["worst"]["wear"]["outlook"]["years_to_wear_allowance"] is None
    assert "too little to say how long" in Path("whole/report.html").read_text()


def test_years_to_the_allowances_follow_from_the_rates(moortwin):
    """With one SCF and no corrosion, damage grows in proportion to time."""
    steady = {"fatigue": {"scf_table": [[0, 4], [1, 4]]}, "corrosion": {"catenary": 0, "bottom": 0}}
    write_site(wear={"initial_rate": 2e-6}, limits={"wear_allowance_mm": 4, "fatigue_safety_factor": 3}, **steady)
    run = moortwin("replay", "site.toml", write_motion("motion.csv", *waves(3600.2)), "--out", "out")
    wear, damage = (read_summary("out")["worst"][name] for name in ("wear", "damage"))
    hours = 365.25 * 24
    # A scar of 4 mm in 132 mm chain holds 10,426.4 mm3.
    assert wear["outlook"]["years_to_wear_allowance"] == pytest.approx(
        10_426.4 / wear["wear_volume_mm3"] / hours, rel=1e-5
    )
    assert damage["outlook"]["years_to_fatigue_allowance"] == pytest.approx(1 / 3 / damage["damage"] / hours)
    assert f"The life is {describe_years(read_summary('out')['assessment']['life_years'])} from" in run.out


def test_resume_counts_nothing_twice(moortwin, halves):
    moortwin("replay", "site.toml", "first.csv", "--out", "out", "--tension")
    assert "passed over 200 records" in moortwin("replay", "site.toml", "second.csv", "--out", "out", "--resume").err
    assert outputs("out") == outputs("whole")
    moortwin("replay", "site.toml", "all.csv", "--out", "out", "--resume")
    assert outputs("out") == outputs("whole")


@pytest.mark.parametrize("characters_at_once", [1, 1000, 2**22])
def test_resume_does_not_take_two_old_bad_stamps_for_a_new_clock(moortwin, monkeypatch, characters_at_once):
    monkeypatch.setattr("moortwin.motion.readers.text._CHUNK_CHARACTERS", characters_at_once)
    time, pose = waves(30)
    time[[20, 50]] += 86_400
    write_motion("all.csv", time, pose)
    moortwin("replay", write_site(), "all.csv", "--out", "whole", "--tension")
    for end in (80, 149):
        moortwin("replay", "site.toml", write_motion("part.csv", time[:end], pose[:end]), "--out", end, "--tension")
        moortwin("replay", "site.toml", "all.csv", "--out", end, "--resume")
        assert read_summary(str(end))["records"] == read_summary("whole")["records"]
        assert outputs(str(end)) == outputs("whole")


def test_files_are_taken_in_time_order(moortwin, halves):
    moortwin("replay", "site.toml", "second.csv", "first.csv", "--out", "out")
    assert Path("out/links.csv").read_bytes() == Path("whole/links.csv").read_bytes()
    assert read_summary("out")["records"]["rejected"] == 200


@pytest.mark.parametrize("folder", ["whole", "whole/state"])
def test_report_needs_only_the_state(moortwin, halves, folder):
    Path("site.toml").unlink()
    moortwin("report", folder, "--out", "again")
    assert outputs("again") == outputs("whole")


def test_tension_logged_after_the_last_checkpoint_is_dropped(moortwin, halves):
    moortwin("replay", "site.toml", "first.csv", "--out", "out", "--tension")
    (log,), (longer,) = Path("out/state").glob("*.tension"), Path("whole/state").glob("*.tension")
    log.write_bytes(longer.read_bytes()[:-5])
    moortwin("replay", "site.toml", "all.csv", "--out", "out", "--resume")
    assert outputs("out") == outputs("whole")


def test_a_killed_replay_resumes_to_the_same_result(moortwin):
    write_site(**FILTERED)
    moortwin("simulate", "site.toml", "--hours", 12, "--out", "motion.parquet")
    moortwin("replay", "site.toml", "motion.parquet", "--out", "whole", "--tension")
    saving_often = (
        "from moortwin.twin import campaign as c; c._CHECKPOINT_EVERY_S *= 0; import moortwin_services.__main__"
    )
    arguments = ["replay", "site.toml", "motion.parquet", "--out", "out", "--tension"]
    with subprocess.Popen([sys.executable, "-c", saving_often, *arguments], stderr=subprocess.DEVNULL) as process:
        while not (has_state(Path("out/state")) and load_twins(Path("out/state"))[0].last_sample_time):
            assert process.poll() is None
            clock.sleep(0.005)
        process.kill()
    assert load_twins(Path("out/state"))[0].last_sample_time < 11 * 3600e9
    moortwin(*arguments, "--resume")
    assert outputs("out") == outputs("whole")


def test_a_new_campaign_keeps_the_old_state(moortwin, halves):
    before = outputs("whole")
    moortwin("replay", "site.toml", "all.csv", "--out", "whole", "--tension")
    assert not Path("whole/state.1").exists()
    assert "state.1" in moortwin("replay", "site.toml", "first.csv", "--out", "whole").err
    assert not Path("whole/tension.csv").exists()
    moortwin("report", "whole/state.1", "--out", "old")
    assert outputs("old") == before


@pytest.mark.parametrize("resume", [False, True])
def test_a_replay_that_is_displaced_writes_no_more(moortwin, halves, resume):
    """As a Dask worker is, when it goes on after the command was interrupted and run again."""
    site, written = load_site(Path("site.toml")), {}

    def start_another(_):
        replay(site, ["first.csv"], "out", tension=True, resume=resume)
        written.update({path: path.read_bytes() for path in Path("out/state").iterdir()})

    with pytest.raises(InputError, match="another replay has taken"):
        replay(site, ["all.csv"], "out", tension=True, progress=start_another)
    assert {path: path.read_bytes() for path in Path("out/state").iterdir()} == written
    assert len(written) == 2


def test_a_run_without_tension_leaves_a_users_own_tension_file(moortwin, halves):
    Path("tension.csv").write_text("time,load cell\n0,1\n")
    moortwin("replay", "site.toml", "all.csv", "--out", ".")
    assert Path("tension.csv").read_text() == "time,load cell\n0,1\n"


def test_a_refused_run_changes_nothing(moortwin, halves):
    def everything():
        return {path: path.read_bytes() for path in Path("whole").rglob("*") if path.is_file()}

    before = everything()
    write_site("moved.toml", [line(anchor=[690.0, 0, -120])], **FILTERED)
    assert "anchor was" in moortwin("replay", "moved.toml", "all.csv", "--out", "whole", "--resume", status=2).err
    assert "no such file" in moortwin("replay", "site.toml", "all.csv", "lost.csv", "--out", "whole", status=2).err
    assert everything() == before


def test_a_fault_deep_in_a_file_keeps_what_came_before(moortwin, halves, monkeypatch):
    monkeypatch.setattr("moortwin.motion.readers.text._CHUNK_CHARACTERS", 10_000)
    Path("bad.csv").write_text(Path("all.csv").read_text().replace("\n100.0,", "\nbad,"))
    assert "bad.csv, line 2002" in moortwin("replay", "site.toml", "bad.csv", "--out", "out", "--tension", status=2).err
    assert "passed over 1,9" in moortwin("replay", "site.toml", "all.csv", "--out", "out", "--resume").err
    assert outputs("out") == outputs("whole")


def test_several_floaters(moortwin, monkeypatch):
    monkeypatch.setattr(tension_log, "_ROWS_AT_ONCE", 7)
    write_site(floaters=["t10", "t2"])
    (time, pose), (_, other) = waves(20), waves(20, seed=1)
    write_motion(
        "both.csv", [*time, *time[30:] + 10], np.vstack([pose, other[30:]]), floater=["t2"] * 100 + ["t10"] * 70
    )
    write_motion("one.csv", time, pose)
    moortwin("replay", "site.toml", "both.csv", "--out", "both", "--tension")
    assert "--floater" in moortwin("replay", "site.toml", "one.csv", "--out", "one", status=2).err
    for name in ("one.csv", "both.csv"):
        moortwin("replay", "site.toml", name, "--out", "one", "--floater", "t2", "--tension")
        assert Path("both/links.csv").read_text().startswith(Path("one/links.csv").read_text())
    both = read_table("both/tension.csv")
    assert both.dtype.names == ("time", "t2/1", "t10/1")
    assert both["time"] == pytest.approx(np.arange(150) / 5)
    assert both["t2/1"][:100].tolist() == read_table("one/tension.csv")["t2/1"].tolist()
    assert (np.isnan(both["t2/1"]).sum(), np.isnan(both["t10/1"]).sum()) == (50, 80)


def test_a_floater_with_no_records_is_not_shown_as_unharmed(moortwin):
    write_site(floaters=["a", "b"])
    write_motion("motion.csv", *waves(20), floater=["a"] * 100)
    moortwin("replay", "site.toml", "motion.csv", "--out", "out")
    assert list(alerts()) == ["not_assessed/b"]
    assert "\nb," not in Path("out/links.csv").read_text()


def test_motion_out_of_reach_is_reported_and_gives_no_nan(moortwin):
    time, pose = waves(60)
    pose[100:110, 0], pose[200, 2], pose[250, 1] = -300, -115, np.nan
    run = moortwin("replay", write_site(), write_motion("motion.csv", time, pose), "--out", "out", "--tension")
    assert set(alerts()) == {
        "unreachable_records/a",
        "unreachable/a/1",
        "rejected_records/a",
        "dynamics/a/1",
    }
    assert read_summary("out")["records"]["rejected_by_reason"]["unreachable"] == 10
    assert "could not be assessed" in run.out
    assert "could not be assessed" in Path("out/report.html").read_text()
    for name in ("links.csv", "summary.json", "tension.csv"):
        assert not re.search(r"\b(nan|inf)", (Path("out") / name).read_text(), re.IGNORECASE)


def test_thin_data_raises_warnings(moortwin):
    time, pose = waves(2000, rate=1, scale=0.01)
    time[1000:] += 500
    pose[10, 0] = 9999
    moortwin("replay", write_site(), write_motion("motion.csv", time, pose), "--out", "out")
    levels = {name: alert["level"] for name, alert in alerts().items()}
    assert levels == dict.fromkeys(
        ["unreachable_records/a", "coverage/a", "sparse_records/a", "dynamics/a/1"], "warning"
    )
    assert read_summary("out")["coverage"] == pytest.approx(1998 / 2499)


def test_overload_used_up_allowances_and_the_end_of_the_scf_table_raise_alerts(moortwin):
    time = np.arange(3000) / 5
    write_site(wear={"steady_rate": 0.01, "initial_rate": 0.01})
    run = moortwin(
        "replay", "site.toml", write_motion("motion.csv", time, only(0, -33 * np.sin(time) ** 2)), "--out", "out"
    )
    assert {name: alert["level"] for name, alert in alerts().items()} == {
        "offset/a": "critical",
        "tension/a/1": "critical",
        "wear/a/1": "critical",
        "wear_below_fairlead/a/1": "critical",
        "damage/a/1": "critical",
        "scf_table/a/1": "warning",
        "dynamics/a/1": "critical",
        "snap_risk/a/1": "warning",
    }
    assert alerts()["wear/a/1"]["link"] == 1
    assert run.out.startswith("Tension passed a line's breaking load.")


@pytest.mark.parametrize(
    ("time", "surge", "message"),
    [(np.arange(50) * 10.0, 0, "max_gap_s"), (np.arange(50) / 5, 5000, "50 unreachable"), ([0.0], 0, "0 of 1 records")],
)
def test_a_file_that_yields_nothing_is_an_error(moortwin, time, surge, message):
    write_motion("motion.csv", time, only(0, np.full(len(time), surge)))
    assert message in moortwin("replay", write_site(**FILTERED), "motion.csv", "--out", "out", status=2).err


def test_a_line_with_no_chain_gets_its_tension(moortwin):
    write_site("site.toml", [line(segments=[{"type": "wire", "length": 700.0}])])
    run = moortwin("replay", "site.toml", write_motion("motion.csv", *waves(20)), "--out", "out")
    assert "Damage of wire" in run.out
    assert read_summary("out")["lines"][0]["tension_max_n"] > 0


def test_names_stay_text(moortwin):
    name = '<b>$x_"é, 波 [red]'
    write_site("site.toml", [line(id=name)], floaters=[name], site={"name": "<script>", "water_depth": 120})
    write_motion("motion.csv", *waves(20), floater=[name] * 100)
    assert name in moortwin("check", "site.toml", "motion.csv").out
    moortwin("replay", "site.toml", "motion.csv", "--out", "out", "--tension")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "<b>" not in page
    assert "<script" not in page
    with Path("out/links.csv").open(encoding="utf-8") as file:
        assert next(csv.DictReader(file))["line"] == name
