"""A three-hour storm on the example's two plants, beside the same equations stepped in plain NumPy.

The target is 10 s. Run this on an otherwise idle machine, with one thread for BLAS; it takes about a minute.
"""

import statistics
import time
from collections.abc import Callable

import numpy as np

from moortwin.studies.plant.analysis.storms import run_storm, storms_of
from moortwin.studies.plant.physics.loads import storm_loads
from moortwin.studies.plant.physics.stepping import simulate
from references.plant import TWO_PLANTS, plain_newmark, set_up, tables

SECONDS, TARGET, RUNS = 3 * 3600, 10.0, 5


def timed(job: Callable[[], object], runs: int = RUNS) -> tuple[float, float]:
    """The median seconds on the clock, and of CPU."""
    taken = []
    for _ in range(runs):
        start = time.perf_counter(), time.process_time()
        job()
        taken.append((time.perf_counter() - start[0], time.process_time() - start[1]))
    clock, processor = map(statistics.median, zip(*taken, strict=True))
    return clock, processor


def beside_numpy(memory: float) -> None:
    study, model = set_up(tables(TWO_PLANTS, sweep={"duration": SECONDS}, solver={"memory": memory}))
    load, motions = storm_loads(study, model.table, storms_of(study)[0]).total, []
    ours = timed(lambda: motions.append(simulate(model, load).motion))
    theirs = timed(lambda: motions.append(plain_newmark(model, load)), runs=1)
    print(
        f"Stepping with {memory:g} s of memory: {ours[1]:.2f} s of CPU, and {theirs[1]:.1f} s in NumPy: "
        f"{theirs[1] / ours[1]:.0f} times as fast. Motions differ by {np.abs(motions[0] - motions[-1]).max():.0e} m."
    )


def whole_storm() -> None:
    study, model = set_up(tables(TWO_PLANTS, sweep={"duration": SECONDS}))
    run_storm(study, model, storms_of(study)[0])


def main() -> None:
    print("From the study file to one storm's statistics:")
    for name, runs in (("first run, which loads or compiles the kernel", 1), ("later runs", RUNS)):
        clock, processor = timed(whole_storm, runs)
        print(
            f"  {name}: {clock:.2f} s, {processor:.2f} s of CPU, which {'meets' if clock < TARGET else 'misses'} 10 s"
        )
    for memory in (1200.0, 120.0):
        beside_numpy(memory)


if __name__ == "__main__":
    main()
