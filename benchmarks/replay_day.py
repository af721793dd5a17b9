"""Time a day of noisy 50 Hz motion for the example floater, beside the same job in MoorPy, NumPy and pyLife.

The job is from the file to every link's results, with imports done and no output but saved state. The whole
`moortwin replay` command is timed too, from the interpreter's start to the finished report. Run this on an
otherwise idle machine.
"""

import argparse
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np
import pyarrow.csv

from moortwin._util.examples import example_path
from moortwin.campaign.run import replay
from moortwin.site_file import load_site
from peer import PLAIN, WARM, Peer

SITE = example_path("site.toml")
RUNS = 5
# The kernel's peak for this process alone. getrusage would carry over that of the parent.
WITH_PEAK_MEMORY = """
import atexit, pathlib, sys
status = pathlib.Path("/proc/self/status")
atexit.register(lambda: print(status.read_text().split("VmHWM:")[1].split()[0] if status.exists() else "nan"))
from moortwin_services.cli import main
main()
"""


def moortwin(*arguments: object) -> tuple[float, float]:
    """Run the command in a new process: its seconds, and on Linux its peak memory in MB."""
    start, command = time.perf_counter(), [sys.executable, "-c", WITH_PEAK_MEMORY, *map(str, arguments)]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    return time.perf_counter() - start, float(done.stdout.split()[-1]) * 1024 / 1e6


def campaign(folder: Path, hours: float) -> Path:
    """A synthetic record with GPS noise, which adds reversals and so makes both programs work harder."""
    path = folder / f"{hours:g}h.parquet"
    moortwin("simulate", SITE, "--hours", hours, "--noise", 1, "--out", path)
    return path


def job(path: Path, out: Path, threads: int) -> float:
    """The seconds that the peer's job takes in this process."""
    start = time.perf_counter()
    replay(load_site(SITE), [path], out, threads=threads).twins[0].results()
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-hours", type=float, default=24, help="time the peer on less, and scale it to a day")
    peer_hours, cores = parser.parse_args().peer_hours, os.cpu_count() or 1

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        day, part, out = campaign(folder, 24), campaign(folder, peer_hours), folder / "out"
        # The peer only filters, and its links do not stick. So the results are compared without smoothing or friction.
        unsmoothed = folder / "site.toml"
        text = SITE.read_text().replace("[signal]", "[signal]\ndenoise = false")
        unsmoothed.write_text(text.replace("[wear]", "[wear]\nfriction = 0"))
        moortwin("replay", unsmoothed, part, "--out", folder / "part")  # These two compile and load the kernels.
        job(day, out, cores)
        ours = pyarrow.csv.read_csv(folder / "part" / "links.csv")
        timings = {
            f"job, {count} thread(s)": [job(day, out, count) for _ in range(RUNS)] for count in sorted({1, cores})
        }
        with mock.patch("moortwin.twin.line.DynamicsCheck", return_value=None):
            timings[f"job without the check on dynamics, {cores} thread(s)"] = [
                job(day, out, cores) for _ in range(RUNS)
            ]
        commands = [moortwin("replay", SITE, day, "--out", out) for _ in range(RUNS)]
        timings[f"whole command, {cores} thread(s)"] = [seconds for seconds, _ in commands]
        peer = Peer(load_site(SITE))
        theirs = peer.run(part)

    stages = {stage: seconds * 24 / peer_hours for stage, seconds in peer.seconds.items()}
    plain, warm = sum(stages.values()) - stages[WARM], sum(stages.values()) - stages[PLAIN]
    print(f"{platform.machine()}, {cores} cores, Python {platform.python_version()}")
    scaled = f", scaled from {peer_hours:g} h" if peer_hours != 24 else ""
    print(f"Peer, one thread{scaled}: {plain:.0f} s plain, {warm:.0f} s with warm starts")
    for stage, seconds in stages.items():
        print(f"  {stage}: {seconds:.1f} s")
    for label, times in timings.items():
        median = statistics.median(times)
        print(
            f"moortwin {label}: {median:.2f} s (median of {RUNS}, {min(times):.2f} to {max(times):.2f}); "
            f"{plain / median:.0f} times the plain peer, {warm / median:.0f} times the warm one, "
            f"{86_400 / median:,.0f} times real time"
        )
    print(f"Peak memory of the command: {max(memory for _, memory in commands):.0f} MB")
    print(f"Largest difference over {len(ours):,} links, among values above a thousandth of their column's greatest:")
    for column, expected in theirs.items():
        counts = expected > 1e-3 * expected.max()
        print(f"  {column}: {np.abs(ours[column].to_numpy()[counts] / expected[counts] - 1).max():.3%}")


if __name__ == "__main__":
    main()
