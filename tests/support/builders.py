"""Small synthetic sites and motions for the tests."""

import csv
import json
from pathlib import Path

import numpy as np
import tomlkit

from moortwin.motion.readers import open_motion, read_blocks
from moortwin.motion.records import Records, no_records
from moortwin.site.load import validate_site
from moortwin.twin.engine import Twin

CHAIN = {"kind": "studlink", "diameter_mm": 132, "grade": "R3S"}
WIRE = {"kind": "wire", "mass_per_length": 60, "axial_stiffness": 1e9, "diameter_mm": 120, "breaking_load": 1.2e7}
HEADER = "time,surge,sway,heave,roll,pitch,yaw"


def line(**changes):
    segments = [{"type": "chain", "length": 700.0}]
    return {"id": "1", "fairlead": [30.0, 0, -10], "anchor": [694.0, 0, -120], "segments": segments} | changes


def chain_and_wire(**changes):
    """The same line with wire in its upper part, and so with two connectors."""
    lengths = [("chain", 30.0), ("wire", 70.0), ("chain", 600.0)]
    return line(segments=[{"type": kind, "length": length} for kind, length in lengths], **changes)


def site_content(lines=None, *, sensor=(0, 0, 0), chain=None, floaters=("a",), floater=None, **sections):
    """One line of the example floater, unfiltered, unless told otherwise."""
    return {
        "site": {"name": "test", "water_depth": 120.0},
        "line_types": {"chain": CHAIN | (chain or {}), "small": {"kind": "studless", "diameter_mm": 100}, "wire": WIRE},
        "floaters": [
            {"id": name, "sensor": list(sensor), "lines": lines or [line()]} | (floater or {}) for name in floaters
        ],
        "signal": {"cutoff_hz": 0},
    } | sections


def make_site(*arguments, **options):
    return validate_site(site_content(*arguments, **options))


def write_site(path="site.toml", *arguments, **options):
    Path(path).write_text(tomlkit.dumps(site_content(*arguments, **options)), encoding="utf-8")
    return path


def waves(seconds, rate=5.0, seed=0, scale=1.0):
    """Times in s and poses in m and rad: eight sines in each degree of freedom, the same at any rate."""
    random, time = np.random.default_rng(seed), np.arange(round(seconds * rate)) / rate
    frequency, phase = random.uniform(0.01, 0.16, (8, 6)), random.uniform(0, 2 * np.pi, (8, 6))
    size = scale * np.array([0.8, 0.6, 0.4, 0.004, 0.006, 0.005])
    return time, size * np.sin(2 * np.pi * frequency * time[:, None, None] + phase).sum(axis=1)


def records(time, pose=None, **options):
    pose = np.zeros((len(time), 6)) if pose is None else pose
    return Records.of(np.rint(np.asarray(time) * 1e9).astype(np.int64), pose, **options)


def only(axis, values):
    """Poses in which one degree of freedom moves."""
    pose = np.zeros((len(values), 6))
    pose[:, axis] = values
    return pose


def links_after(site, time, pose):
    """The first line's links after a motion."""
    twin = Twin(site)
    twin.advance(records(time, pose))
    return twin.results().lines[0].links


def write_motion(path, time, pose, **columns):
    values = np.column_stack([time, pose[:, :3], np.degrees(pose[:, 3:])]).tolist()
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*HEADER.split(","), *columns])
        writer.writerows([*row, *(column[index] for column in columns.values())] for index, row in enumerate(values))
    return path


def read(path, content=None, *, origin=None, sensor=(0, 0, 0), **settings):
    """A file's records, for a floater with these keys in its `input`. With `content`, the file is written first."""
    if content is not None:
        Path(path).write_bytes(content.encode() if isinstance(content, str) else content)
    site = make_site(sensor=sensor, floater={"input": settings, "origin": origin})
    blocks = read_blocks(open_motion(path, site), site)
    return sum((block.records["a"] for block in blocks if block.records), no_records())


def rejected(results):
    return {reason: count for reason, count in results.record_counts.rejected.items() if count}


def read_table(path):
    return np.genfromtxt(path, delimiter=",", names=True, deletechars="", encoding="utf-8")


def read_summary(folder):
    return json.loads((Path(folder) / "summary.json").read_text(encoding="utf-8"))
