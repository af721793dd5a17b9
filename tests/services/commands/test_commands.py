"""`demo`, `init`, `import`, `check` and `simulate`, and how every command fails."""

import base64
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from moorpy.Catenary import catenary
from scipy.spatial.transform import Rotation

from moortwin.sea.spectra import jonswap
from moortwin.sea.synthesis import random_amplitudes, synthesise
from support.builders import line, read_summary, read_table, waves, write_motion, write_site
from support.moordyn_files import V2


def test_the_demo_shows_what_the_paper_found(moortwin):
    """Ookubo et al.: wear peaks at the fairlead and round touchdown, and damage above touchdown."""
    moortwin("init", "demo")
    Path("demo/site.toml").write_text(Path("demo/site.toml").read_text().split("[alerts]")[0])  # An earlier release's.
    assert "Synthetic motion." in moortwin("demo", "--out", "demo").out
    summary, links = read_summary("demo"), read_table("demo/links.csv")
    assert (len(links), summary["synthetic"]) == (7956, True)
    for entry in summary["lines"]:
        own = links[links["line"] == int(entry["line"])]
        arc, wear, (nearest, furthest) = own["arc_m"], own["wear_volume_mm3"], entry["touchdown_range_m"]
        assert wear.argmax() == 0
        assert nearest < arc[1 + wear[1:].argmax()] < furthest
        assert wear[1:].max() > 2 * wear[1:][arc[1:] < nearest].max()
        assert not wear[arc > furthest + 1.1].any()
        assert 50 < arc[own["damage"].argmax()] < nearest

    page = Path("demo/report.html").read_text(encoding="utf-8")
    order = ["Synthetic motion", "Verdict: fail", "Wear allowance used", "Fatigue with line dynamics", "Coverage"]
    order += ["Detail: the worst links", "Model and assumptions"]
    order += ["Plan view", "along each line", "stress range", "against time"]
    assert [page.index(text) for text in order] == sorted(page.index(text) for text in order)
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert len(sources) == 4
    for source in sources:
        assert ElementTree.fromstring(base64.b64decode(source.removeprefix("data:image/svg+xml;base64,"))).tag.endswith(
            "svg"
        )


def test_init_then_check_shows_moorpys_pretension(moortwin):
    moortwin("init", "new")
    row = re.search(r"^a/1 .*", moortwin("check", "new/site.toml").out, re.MULTILINE)[0].split()
    *_, info = catenary(664, 110, 700, 1.01e11 * 0.132**2, 0.87 * 21_900 * 0.132**2 * 9.80665)
    assert float(row[2]) == pytest.approx(np.hypot(info["HF"], info["VF"]) / 1e3, abs=0.01)
    assert [float(row[6]), float(row[7])] == pytest.approx([700 - info["LBot"], info["LBot"]], abs=0.05)


def test_an_edited_site_file_is_not_replaced_unasked(moortwin):
    Path("lines.dat").write_text(V2)
    Path("site.toml").write_text("# edited")
    for command in (["init", "."], ["import", "lines.dat", "--out", "site.toml"], ["demo", "--out", "."]):
        assert "--force" in moortwin(*command, status=2).err
        assert Path("site.toml").read_text() == "# edited"
    assert "Inferred 100 mm" in moortwin("import", "lines.dat", "--out", "site.toml", "--force").err
    moortwin("import", "lines.dat", "--out", "site.toml")
    assert "a/2" in moortwin("check", "site.toml").out


def test_check_shows_how_a_file_is_read(moortwin):
    time, pose = waves(60, rate=20)
    time[600:] += 30
    pose[5, 0] = np.nan
    shown = moortwin("check", write_site(), write_motion("motion.csv", time, pose, wind=[8] * 1200)).out
    for text in ("read as CSV", "Not used: wind", "1,199 of 1,200", "1 missing value", "at 19.98 Hz", "1 gap"):
        assert text in shown
    assert f"{np.degrees(pose[:, 5].max()):.3f}" in shown


def test_simulate_is_seeded_labelled_and_the_same_in_both_formats(moortwin):
    write_site(floaters=["a", "b"])
    for name, seed in (("one.csv", 1), ("again.csv", 1), ("other.csv", 2), ("one.parquet", 1)):
        moortwin("simulate", "site.toml", "--hours", 0.2, "--rate", 5, "--seed", seed, "--noise", 1, "--out", name)
    assert Path("one.csv").read_bytes() == Path("again.csv").read_bytes() != Path("other.csv").read_bytes()
    table = read_table("one.csv")
    assert (len(table), set(table["synthetic"])) == (7200, {1})
    for name in ("csv", "parquet"):
        moortwin("replay", "site.toml", f"one.{name}", "--out", name)
    assert Path("csv/links.csv").read_bytes() == Path("parquet/links.csv").read_bytes()
    assert read_summary("csv")["synthetic"]


def test_simulate_gives_the_motion_of_the_sensor(moortwin):
    for name, sensor in (("origin", (0, 0, 0)), ("mast", (5, 0, 40))):
        moortwin("simulate", write_site(sensor=sensor), "--hours", 0.01, "--out", f"{name}.csv")
    origin, mast = (np.loadtxt(f"{name}.csv", delimiter=",", skiprows=1) for name in ("origin", "mast"))
    lever = Rotation.from_euler("xyz", origin[:, 4:7], degrees=True).apply([5, 0, 40]) - [5, 0, 40]
    np.testing.assert_allclose(mast[:, 1:4], origin[:, 1:4] + lever, atol=1e-5)


def test_a_synthesised_sea_has_its_height_and_period():
    frequency = np.arange(2000) / 2000
    density = jonswap(frequency, 3.0, 10.0)
    elevation = synthesise(random_amplitudes(density, 2000, np.random.default_rng(0)), 8000)
    assert 4 * elevation.std() == pytest.approx(3.0, rel=0.01)
    assert frequency[np.abs(np.fft.rfft(elevation)).argmax()] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check lost.toml", "lost.toml: no such file"),
        ("check motion.csv", "motion.csv: not valid TOML"),
        ("check short.toml", "short.toml: floater 'a', line '1': at rest, 600 m of line between ends 673.0 m apart"),
        ("check site.toml site.toml", "site.toml, line 1: no column named time"),
        ("check site.toml empty.csv", "empty.csv: no record could be used"),
        ("replay site.toml empty.csv --out out", "empty.csv: there are no records"),
        ("replay . motion.csv --out out", "this is a folder"),
        ("replay site.toml motion.csv --out motion.csv", "motion.csv: cannot make this folder"),
        ("replay site.toml motion.csv --out out --floater b", "no floater 'b'"),
        ("replay site.toml motion.csv --out out --resume", "no state to resume"),
        ("report . --out out", "no saved state"),
        ("import motion.csv --depth 100 --out new.toml", "Give a MoorDyn v1 or v2 input file"),
        ("simulate site.toml --hours -1 --out new.csv", "hours is -1"),
        ("simulate site.toml --hours nan --out new.csv", "hours is nan"),
        ("simulate site.toml --hours 1 --out motion.csv", "motion.csv: this file is not synthetic"),
        ("simulate site.toml --hours 1 --out new.txt", "End the name in .csv or .parquet"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(moortwin, arguments, message):
    write_site()
    write_site("short.toml", [line(segments=[{"type": "chain", "length": 600.0}])])
    write_motion("motion.csv", *waves(2))
    write_motion("empty.csv", *waves(0))
    run = moortwin(*arguments.split(), status=2)
    assert run.err.startswith("error: ")
    assert run.err.count("\n") == 1
    assert message in run.err
    assert not Path("out").exists()


def test_names_that_the_terminal_cannot_show_are_escaped(tmp_path):
    command = [sys.executable, "-m", "moortwin_services", "check", write_site(tmp_path / "site.toml", floaters=["Sør"])]
    run = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True, check=True)
    assert rb"S\xf8r/1" in run.stdout


def test_help_loads_no_heavy_package():
    program = "import sys, moortwin_services.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "numba", "pyarrow", "matplotlib", "pydantic"} & set(loaded)


def test_a_campaign_that_no_disk_would_hold_is_refused(moortwin):
    said = moortwin("simulate", write_site(), "--hours", 1e6, "--out", "motion.csv", status=2).err
    assert "Give 27777 hours or fewer" in said
    assert not Path("motion.csv").exists()
