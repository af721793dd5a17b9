"""The link kernel beside the processor's limit, and the rainflow count beside typhoon-rainflow and pyLife.

Each link needs one square root for its tension at every sample, and each bent joint one division for its angle. The
limit is a loop that does nothing else. All runs are on one thread, and the best of several.
"""

import math
import time
from collections.abc import Callable
from unittest import mock

import numba
import numpy as np
import typhoon
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

from moortwin._util.arrays import Floats, aligned_copy
from moortwin._util.examples import example_path
from moortwin.links import kernel, rainflow, segment
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.site_file import load_site
from moortwin.twin.engine import Twin

RUNS = 7
ROW = 512


def best(job: Callable[[], object]) -> float:
    times = []
    for _ in range(RUNS + 1):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


@numba.njit(error_model="numpy")
def roots_and_quotients(values: Floats, others: Floats, repeats: int) -> None:
    for _ in range(repeats):
        for index in range(len(values)):
            values[index] = math.sqrt(values[index]) + 1.5
        for index in range(len(others)):
            others[index] = 2.5 / others[index]


def link_kernel() -> tuple[float, float, Floats]:
    """Over six noisy hours: the kernel's seconds, the links that it stepped, and a line's tension."""
    site = load_site(example_path("site.toml"))
    blocks = list(synthetic_records(site, "a", SyntheticCampaign(hours=6, noise=1)))
    seconds, steps = np.zeros(RUNS), np.zeros(RUNS)
    for run in range(RUNS):

        def timed(*given: object, run: int = run) -> None:
            start = time.perf_counter()
            kernel.advance_links(*given)
            seconds[run] += time.perf_counter() - start
            steps[run] += len(given[1].counter.last) * len(given[3].samples)

        twin = Twin(site, threads=1)
        with mock.patch.object(segment, "advance_links", timed):
            tension = np.concatenate([twin.advance(block).tension[:, 0] for block in blocks])
    return seconds.min(), steps[0], tension


def main() -> None:
    seconds, steps, tension = link_kernel()
    rows, repeats = (aligned_copy(np.linspace(1, 2, ROW)) for _ in range(2)), 200_000
    values, others = rows
    limit = best(lambda: roots_and_quotients(values, others, repeats)) / (ROW * repeats)
    print(
        f"Link kernel: {1e9 * seconds / steps:.2f} ns for a link at a sample; a root and a division alone "
        f"{1e9 * limit:.2f} ns"
    )
    print(f"  {seconds / steps / limit:.1f} times the limit")

    series = np.tile(tension, 50) * np.repeat(np.random.default_rng(0).uniform(0.999, 1.001, 50), len(tension))
    single = series.astype(np.float32)
    counts = {
        "moortwin": lambda: len(rainflow.count_series(rainflow.new_counter(1), series)),
        "typhoon-rainflow (single precision)": lambda: sum(
            typhoon.rainflow(single, min_chunk_size=len(single))[0].values()
        ),
        "pyLife": lambda: len(FourPointDetector(recorder=LoopValueRecorder()).process(series).recorder.values_from),
    }
    print(f"Rainflow of one signal of {len(series):,} samples:")
    times = {name: best(count) for name, count in counts.items()}
    for name, count in counts.items():
        rate, ratio = len(series) / times[name] / 1e6, times[name] / times["moortwin"]
        print(f"  {name}: {rate:.0f} million samples a second, {ratio:.2f} of our time, {count():,} cycles")


if __name__ == "__main__":
    main()
