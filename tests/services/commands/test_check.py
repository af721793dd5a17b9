"""What `check` shows of a file and warns of; and users' names, which stay text wherever they go."""

import csv
import re
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from moortwin.errors import InputError
from moortwin.motion.readers.recording import Recording
from moortwin.motion.synthetic import GPS_NOISE
from moortwin.site_file import load_site
from support.builders import (
    CHAIN,
    HEADER,
    WIRE,
    chain_and_wire,
    line,
    links_after,
    make_site,
    waves,
    write_motion,
    write_site,
)

TIME, POSE = waves(300, 20)
NOISE = GPS_NOISE * np.random.default_rng(0).standard_normal(POSE.shape)


@pytest.fixture
def check(moortwin):
    def run(time=TIME, pose=POSE, status=0, wear=None, **signal):
        return moortwin(
            "check", write_site(signal=signal, wear=wear or {}), write_motion("m.csv", time, pose), status=status
        )

    return run


def test_valid_motion_draws_no_warning_and_its_noise_is_measured(check):
    done = check(TIME + 30 * (TIME >= 100), POSE + NOISE)
    assert done.err == ""
    assert "at 20 Hz, with 1 gap (the longest 30.1 s)" in done.out
    noise = [float(value) for value in re.search("noise(.*)", done.out)[1].split()]
    np.testing.assert_allclose(noise, [0.02, 0.02, 0.03, 0.05, 0.05, 0.1], rtol=0.07)


def test_how_a_file_is_read(moortwin):
    Path("m.csv").write_bytes(
        "Bouée\nZeit;x(mm);y(mm);z(mm);roll [rad];pitch;yaw;note\n".encode("cp1252")
        + b"".join(b"15.01.2027 08:00:0%d;1,5;0;0;0;0;0;\n" % step for step in range(9))
    )
    shown = moortwin("check", write_site(floater={"input": {"axes": "frd"}}), "m.csv").out
    for words in (
        "CSV (cp1252, separated by semicolons, headings in line 2, decimal commas)",
        "time: Zeit, as day-first dates with no zone, taken as UTC",
        "surge: x(mm), in mm",
        "roll: roll [rad], in rad",
        "y to starboard, z down, roll port up, pitch bow up",
        "Not used: note",
    ):
        assert words in shown


@pytest.mark.parametrize(
    ("time", "pose", "warning"),
    [
        (TIME, POSE * [1, 1, 1, *[np.pi / 180] * 3], 'in radians.*angle_unit = "rad"'),
        (TIME, POSE * [1e3, 1e3, 1e3, 1, 1, 1], "not in metres.*length_unit"),
        (TIME, POSE + np.array([-20, 0, 0, 0, 0, 1]), r"far from rest: surge -20\.\d m, yaw 57\.\d deg"),
        (TIME * 1000, POSE, 'every step is a gap.*time_unit = "ms"'),
        (TIME // 1, POSE, "share their time"),
        (
            TIME,
            np.hstack([POSE[::20, :2].repeat(20, axis=0), POSE[:, 2:]]),
            "surge, sway take a new value only 1 t.*0.39",
        ),
    ],
    ids=["radians", "millimetres", "far from rest", "milliseconds", "whole seconds", "repeated values"],
)
def test_likely_mistakes_are_told_by_check_and_by_replay(moortwin, time, pose, warning):
    site, path = write_site(signal={}), write_motion("m.csv", time, pose)
    assert re.search(warning, " ".join(Recording([path], load_site(site), None).notes))
    assert re.search(warning, moortwin("check", site, path).err)


@pytest.mark.parametrize(
    ("size", "signal"), [(0.06, {}), (0.2, {"denoise": False}), (0.02, {}), (1, {"cutoff_hz": 0})], ids=str
)
def test_noise_that_inflates_wear_is_told_with_about_its_true_share(check, size, signal):
    """With no friction, which would lock the fairlead against most of the noise."""
    wear = {"friction": 0.0}
    calm, site = size * POSE, make_site(signal=signal, wear=wear)
    told = re.search(
        r"inflates wear or damage on line 1 by (roughly (\d+)%|a quarter or more)",
        check(pose=calm + NOISE, wear=wear, **signal).err,
    )
    true = links_after(site, TIME, calm + NOISE).sliding_m[0] / links_after(site, TIME, calm).sliding_m[0] - 1
    assert true / 2 < int(told[2]) / 100 < 2 * true if told[2] else true > 0.25


def test_a_sensor_that_never_moved(check):
    assert "may be frozen" in check(pose=0 * POSE + 0.01).err


def test_wire_rope_and_connectors_are_shown_with_what_is_assumed_and_lacking(moortwin):
    assert "connectors" not in moortwin("check", write_site()).out
    types = {"chain": CHAIN, "wire": WIRE, "rope": WIRE | {"kind": "rope"}}
    lines = [chain_and_wire(), line(id="2", segments=[{"type": "rope", "length": 700.0}])]
    done = moortwin("check", write_site("site.toml", lines, line_types=types))
    assert re.search("a/1 +the wire in segment 2 +12000 .*API RP 2SK", done.out)
    assert re.search("a/2 +the rope in segment 1 .* none", done.out)
    for words in ("taken for six-strand wire", "a Kenter link of the smaller", "rope with no fatigue curve"):
        assert done.err.count(words) == 1


def test_findings_that_fail_are_shown_with_no_motion(moortwin):
    Path("found.csv").write_text(
        "date,line,link,diameter_mm,kind,weather\n"
        "2026-06-01,1,2,100,crown,fair\n2026-06-01,1,3,131,crown,fair\n2026-06-01,1,4,,crack,fair\n"
    )
    inspection, floater = {"file": "found.csv"}, {"installed": "2020-01-01"}
    done = moortwin("check", write_site(inspection=inspection, floater=floater))
    assert "Inspections: 3 findings." in done.out
    assert sorted(re.findall(r"link (\d) of line a/1 (had used|was cracked)", done.out)) == [
        ("2", "had used"),
        ("4", "was cracked"),
    ]
    assert "3 findings were read from found.csv" in done.err
    assert "weather" in done.err
    assert "`installed`" not in done.out
    assert "`installed`" in moortwin("check", write_site(inspection=inspection)).out
    replaced = [{"date": "2026-07-01", "line": "1", "action": "replace"}]
    done = moortwin("check", write_site(inspection=inspection, floater=floater, maintenance=replaced))
    assert done.out.count("Later maintenance takes it out.") == 2


NAMES = ["<img src=x onerror=alert(1)>", "..", "a,b c=d \"e\" 'f' $x^{$ ; --", "CON", "浮体 {{7*7}} %s"]


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_stay_text_in_the_page_and_the_tables_and_steer_no_path(moortwin, tmp_path):
    class Tags(HTMLParser):
        def handle_starttag(self, tag, attributes):
            assert tag != "script"
            assert "onerror" not in dict(attributes)

    site = write_site(
        "site.toml", [line(id=NAMES[2])], floaters=NAMES, site={"name": "</title><script>", "water_depth": 120.0}
    )
    time, pose = waves(10)
    write_motion("m.csv", time.repeat(len(NAMES)), pose.repeat(len(NAMES), axis=0), floater=NAMES * len(time))
    moortwin("replay", site, "m.csv", "--out", "in/out", "--tension")
    Tags().feed((tmp_path / "in/out/report.html").read_text())
    with (tmp_path / "in/out/links.csv").open(encoding="utf-8") as file:
        assert {(row["floater"], row["line"]) for row in csv.DictReader(file)} == {(name, NAMES[2]) for name in NAMES}
    assert {path.parent for path in tmp_path.rglob("*.state")} == {tmp_path / "in/out/state"}
    assert len(list(tmp_path.rglob("*.state"))) == len(NAMES)


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "-1", "a;=1+1", "../a", "a\\b", "a\nb", "\ta"])
def test_a_name_that_would_act_is_refused(name):
    with pytest.raises(InputError, match="cannot be an id"):
        make_site(floaters=[name])


def test_a_heading_cannot_steer_the_terminal(moortwin):
    Path("m.csv").write_text(HEADER + ",\x1b[2Jnote\n" + "".join(f"{step},0,0,0,0,0,0,\n" for step in range(9)))
    assert "Not used: \\x1b[2Jnote" in moortwin("check", write_site(), "m.csv").out
