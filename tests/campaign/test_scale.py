"""Many floaters and long sweeps give the same bytes in one process, in several, and on a real Dask cluster."""

import sys
import threading
import time
from pathlib import Path

import distributed
import numpy as np
import pytest
import tomlkit

import servers
from moortwin import workers
from moortwin.campaign import parallel
from moortwin.report.ranking import rank_farm
from support.builders import read_summary, waves, write_motion, write_site

NAMES = ["a", "b", "c", "d", "t9", "t10", "idle"]
STUDY = {"kind": "design", "uncertainty": {"samples": 100}, "loads": {"heading_step": 90, "thrust": 1e5}}
STUDY["sizing"] = {"diameter_mm": [120, 140], "length": [700.0], "minutes": 2}


def write_farm():
    """Four floaters share a file, with rows repeated. Two have two files each, and one has none."""
    Path("motion").mkdir()
    time, pose = waves(400)
    rows = np.sort(np.append(np.arange(8000), [100, 4001]))
    scales = 0.2 + 0.1 * (rows % 4)[:, None]
    write_motion("motion/shared.csv", time[rows // 4], scales * pose[rows // 4], floater=np.array(NAMES)[rows % 4])
    for name, scale in (("t9", 0.1), ("t10", 1.0)):
        for half, part in enumerate((slice(1010), slice(1000, None))):
            write_motion(f"motion/{name}-{half}.csv", time[part], scale * pose[part], floater=[name] * 2000)
    Path("study.toml").write_text(tomlkit.dumps(STUDY))
    return (
        "replay",
        write_site(floaters=NAMES, signal={"cutoff_hz": 1}),
        "motion",
        "--tension",
        "--analyze",
        "study.toml",
    )


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_processes_give_the_same_files_and_the_report_ranks_the_farm(moortwin, monkeypatch):
    replay = write_farm()
    moortwin(*replay, "--out", "one", "--threads", 1)
    monkeypatch.setattr(parallel, "_WORTH_PROCESSES_BYTES", 0)
    monkeypatch.setattr(workers, "_WORTH_PROCESSES_S", 0)
    spread, sizes = workers.Processes.spread, []
    monkeypatch.setattr(workers.Processes, "spread", lambda *given: sizes.append(len(given[2])) or spread(*given))
    moortwin(*replay, "--out", "many", "--threads", 2)
    assert sizes == [5, 4, 5]  # The files, the shares of floaters, and the moorings after the first.
    assert contents("many") == contents("one")

    ranking = read_summary("one")["ranking"]
    assert [row["floater"] for row in ranking["floaters"]] == ["idle", "t10", "d", "c", "b", "a", "t9"]
    assert [ranking["links"][0][key] for key in ("floater", "link", "allowance")] == ["t10", 1, "wear"]
    page = Path("one/report.html").read_text()
    assert "Floater idle could not be assessed." in page
    assert ("<h2>Floater t10" in page, "<h2>Floater t9" in page, "Links, the most urgent first" in page) == (
        True,
        False,
        True,
    )


def test_a_cluster_that_loses_a_worker_gives_the_same_files(moortwin, make_server):
    replay = write_farm()
    moortwin(*replay, "--out", "one", "--threads", 1)
    with (
        make_server(servers.dask_scheduler) as scheduler,
        make_server(servers.dask_worker, scheduler) as doomed,
        make_server(servers.dask_worker, scheduler),
        distributed.Client(scheduler.address, set_as_default=False) as client,
    ):
        lost = []

        def kill_in_mid_replay():
            """Once a share has begun to log tension, and while this worker has work."""
            deadline = time.monotonic() + 200
            while not lost and time.monotonic() < deadline:
                if any(log.stat().st_size for log in Path("many/state").glob("*.tension")):
                    lost.extend(client.processing()[f"tcp://{doomed.address}"])
                time.sleep(0.005)
            doomed.kill()

        killer = threading.Thread(target=kill_in_mid_replay, daemon=True)
        killer.start()
        moortwin(*replay, "--out", "many", "--scheduler", scheduler.address)
        assert lost
        assert len(client.nthreads()) == 1
        assert contents("many") == contents("one")

        with Path("motion/t9-1.csv").open("a") as file:
            file.write("401,x,0,0,0,0,0,t9\n402,0,0,0,0,0,0,t9\n")
        run = moortwin(*replay, "--out", "faulty", "--scheduler", scheduler.address, status=2)
        assert "t9-1.csv, line 1002" in run.err


@pytest.mark.parametrize(
    ("address", "status", "message"),
    [("pigeon://127.0.0.1:1", 2, "Write it like tcp://"), (None, 1, "No Dask scheduler answered")],
)
def test_a_scheduler_that_is_not_there(moortwin, monkeypatch, address, status, message):
    monkeypatch.setattr(workers, "_PATIENCE_S", 0.3)
    address = address or f"{servers.HOST}:{servers.free_port()}"
    assert message in moortwin("analyze", "study.toml", "--out", "out", "--scheduler", address, status=status).err


def test_floaters_that_are_simulated_apart_replay_together(moortwin):
    write_site(floaters=["a", "b"])
    for name in "ab":
        moortwin("simulate", "site.toml", "--hours", 0.01, "--floater", name, "--out", f"motion/{name}.csv")
    Path("out/studies/old").mkdir(parents=True)
    Path("out/studies/old/results.json").touch()
    assert "study of an earlier run" in moortwin("replay", "site.toml", "motion", "--out", "out").err
    assert [floater["records"]["used"] for floater in read_summary("out")["floaters"]] == [1800, 1800]


def test_a_missing_extra_is_named(moortwin, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert ".[cluster]" in moortwin("analyze", "study.toml", "--out", "out", "--scheduler", "127.0.0.1:1", status=2).err


def test_a_suspected_break_ranks_before_a_failure_and_that_before_an_unknown_life():
    def line(name, years, seconds=1e6):
        lives = [{"floater": name, "allowance": "wear", "share": 0.1, "remaining_years": years}]
        return {"floater": name, "lives": lives, "outlook_rests_on_s": seconds, "links": 9, "breaking_load_share": 0.2}

    def floater(name, years):
        status = "fail" if years and years < 20 else "inconclusive"
        return {
            "id": name,
            "coverage": 1,
            "assessment": {"status": status, "life_years": years, "remaining_years": years},
        }

    lives = {"long": 90, "shorter": 30, "fails": 2, "unknown": None, "parted": 99}
    lines = [line(name, years, 1e6 if years else 60) for name, years in lives.items()]
    alerts = [{"floater": "parted", "level": "warning", "kind": "line_failure"}]
    ranked = rank_farm([floater(*one) for one in lives.items()], lines, alerts)
    assert [row["floater"] for row in ranked["floaters"]] == ["parted", "fails", "unknown", "shorter", "long"]
