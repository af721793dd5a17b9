"""Time the readers beside pandas on the same synthetic CSV, and see whether memory grows with the input.

Run this on an otherwise idle machine.
"""

import gzip
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas
import pyarrow as pa
import pyarrow.csv

from moortwin.motion.readers import open_motion, read_blocks
from moortwin.site_file import load_site
from moortwin.twin.engine import Twin
from replay_day import SITE, moortwin

HOURS, RUNS = 8, 5


def read(path: Path, *, clean: bool = False) -> int:
    site, count = load_site(SITE), 0
    admission = Twin(site).cleaner
    for block in read_blocks(open_motion(path, site), site):
        count += len(admission.advance(block.records["a"]) if clean else block.records["a"])
    return count


def rate(job: Callable[[], int]) -> float:
    """Records a second: the median of some runs, after one that warms the caches."""
    rates = []
    for _ in range(RUNS + 1):
        start = time.perf_counter()
        rates.append(job() / (time.perf_counter() - start))
    return statistics.median(rates[1:])


def other_forms(plain: Path) -> dict[str, Path]:
    forms = {name: plain.with_stem(name.split()[0]) for name in ("ISO 8601 times", "decimal commas", "gzip")}
    table = pyarrow.csv.read_csv(plain)
    stamps = np.rint(table["time"].to_numpy() * 1e3).astype("M8[ms]") + np.timedelta64(1_800_000_000, "s")
    table = table.set_column(0, "time", pa.array(stamps))
    pyarrow.csv.write_csv(table, forms["ISO 8601 times"], pyarrow.csv.WriteOptions(quoting_style="none"))
    forms["decimal commas"].write_text(plain.read_text().replace(",", ";").replace(".", ","))
    with plain.open("rb") as source, gzip.open(forms["gzip"], "wb", compresslevel=1) as packed:
        shutil.copyfileobj(source, packed)
    return forms


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = {hours: folder / f"{hours}h.csv" for hours in (HOURS, 10 * HOURS)}
        for hours, path in paths.items():
            moortwin("simulate", SITE, "--hours", hours, "--noise", 1, "--out", path)
        plain = paths[HOURS]
        peer = rate(lambda: len(pandas.read_csv(plain)))
        print(f"pandas.read_csv: {peer:,.0f} records a second")
        jobs = {"Clean CSV": partial(read, plain), "and cleaned": partial(read, plain, clean=True)}
        for label, job in (jobs | {form: partial(read, path) for form, path in other_forms(plain).items()}).items():
            ours = rate(job)
            print(f"{label}: {ours:,.0f} records a second, {ours / peer:.2f} times pandas")
        moortwin("replay", SITE, plain, "--out", folder / "out")  # It compiles the kernels, which takes memory.
        for command, options in (("check", ()), ("replay", ("--out", folder / "out"))):
            for hours, path in paths.items():
                _, peak = moortwin(command, SITE, path, *options)
                print(f"{command}, {hours} h, {path.stat().st_size / 1e6:,.0f} MB: peak memory {peak:.0f} MB")


if __name__ == "__main__":
    main()
