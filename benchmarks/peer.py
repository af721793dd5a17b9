"""The replay as an engineer would build it from MoorPy, NumPy, SciPy and pyLife.

It does the same job at the same working rate, for uniform chain on a level bed with fixed fairleads. Links are
vectorised, and those that never leave the bed are counted once. It leaves out the histogram and the history,
and holds the SCF at that of new chain. The catenary is solved twice and timed apart: by MoorPy's plain call,
and with each solution passed in as the next one's first guess.
"""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
from moorpy.Catenary import catenary
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from scipy import signal
from scipy.spatial.transform import Rotation

from moortwin._util.arrays import Floats
from moortwin.site.line_types import Material
from moortwin.site.model import Line, Site

PLAIN, WARM = "catenary (MoorPy, plain call)", "catenary (MoorPy, warm start)"
_SAMPLES_AT_ONCE = 4096


class Peer:
    """Runs the job, and keeps the seconds spent in each stage."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self.seconds: Counter[str] = Counter()

    def run(self, path: Path) -> dict[str, Floats]:
        """The columns of links.csv for an evenly sampled Parquet file."""
        with self._timed("read and filter"):
            pose = self._filtered(path)
            rotation = Rotation.from_euler("xyz", pose[:, 3:], degrees=True)
        lines = [self._line(line, pose[:, :3], rotation) for line in self._site.floater().lines]
        return {name: np.concatenate([line[name] for line in lines]) for name in lines[0]}

    @contextmanager
    def _timed(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] += time.perf_counter() - start

    def _filtered(self, path: Path) -> Floats:
        table, settings = pq.read_table(path), self._site.signal
        pose = np.column_stack([table[name] for name in ("surge", "sway", "heave", "roll", "pitch", "yaw")])
        rate = 1 / (table["time"][1].as_py() - table["time"][0].as_py())
        sections = signal.butter(6, settings.cutoff_hz, fs=rate, output="sos")
        delay = round(signal.group_delay(signal.sos2tf(sections), [0.01], fs=rate)[1][0])
        filtered = pose[0] + signal.sosfilt(sections, pose - pose[0], axis=0)
        return filtered[delay :: round(rate / settings.working_rate_hz)]

    def _line(self, line: Line, shift: Floats, rotation: Rotation) -> dict[str, Floats]:
        (segment,), sensor = line.segments, np.array(self._site.floater().sensor)
        material, chain = self._site.material(segment.type), self._site.chain(segment.type)
        weight, count = material.submerged_weight, chain.link_count(segment.length)
        with self._timed("fairlead positions (SciPy)"):
            chord = line.anchor - (sensor + shift + rotation.apply(line.fairlead - sensor))
            run = np.hypot(chord[:, 0], chord[:, 1])
        for stage in (PLAIN, WARM):
            with self._timed(stage):
                horizontal, vertical = _forces(run, -chord[:, 2], segment.length, material, warm=stage == WARM)
        arcs = (np.arange(min(count, int(vertical.max() / weight / chain.pitch) + 3)) + 0.5) * chain.pitch
        with self._timed("sliding and wear (NumPy)"):
            departure = np.column_stack([chord[:, :2] * (horizontal / run)[:, None], -vertical])
            in_hull = rotation.apply(departure / np.hypot(horizontal, vertical)[:, None], inverse=True)
            top_turns = 2 * np.arcsin(np.linalg.norm(np.diff(in_hull, axis=0), axis=1) / 2)
            columns = self._wear(horizontal, vertical, weight * arcs, top_turns, chain.diameter_mm)
        with self._timed("rainflow (pyLife)"):
            cubes, columns["tension_max_n"] = _sums_of_cubed_ranges(horizontal, vertical, weight * arcs)
        stress_cubes = cubes / (np.pi * chain.diameter_mm**2 / 2) ** 3
        columns["damage"] = stress_cubes * 4.0**3 / 10**12.436
        columns["damage_nominal"] = stress_cubes / chain.sn_constant
        columns["damage_tn"] = cubes / chain.reference_breaking_load**3 / chain.tn_constant
        return {name: np.pad(column, (0, count - len(column)), "edge") for name, column in columns.items()}

    def _wear(
        self, horizontal: Floats, vertical: Floats, weights: Floats, top_turns: Floats, diameter_mm: float
    ) -> dict[str, Floats]:
        wear, sliding, volume = self._site.wear, np.zeros(len(weights) + 1), np.zeros(len(weights) + 1)
        for first in range(0, len(top_turns), _SAMPLES_AT_ONCE):
            part = slice(first, first + _SAMPLES_AT_ONCE + 1)
            pull, lift = horizontal[part, None], np.maximum(vertical[part, None] - weights, 0)
            turns = np.abs(np.diff(np.diff(np.arctan2(lift, pull), axis=1), axis=0))
            slid = 0.65e-3 * diameter_mm * np.column_stack([top_turns[first : first + _SAMPLES_AT_ONCE], turns])
            fresh = np.exp(-(sliding[:-1] + slid.cumsum(axis=0)) / wear.running_in_length)
            rate = wear.steady_rate + (wear.initial_rate - wear.steady_rate) * fresh
            volume[:-1] += (rate * np.sqrt(pull[1:] ** 2 + lift[1:] ** 2) * slid).sum(axis=0)
            sliding[:-1] += slid.sum(axis=0)
        worse = np.arange(len(weights)) + (volume[1:] > volume[:-1])
        return {"sliding_m": sliding[worse], "wear_volume_mm3": volume[worse]}


def _forces(runs: Floats, rises: Floats, length: float, material: Material, *, warm: bool) -> Floats:
    forces, guess = np.empty((2, len(runs))), {}
    for index, (run, rise) in enumerate(zip(runs.tolist(), rises.tolist(), strict=True)):
        info = catenary(run, rise, length, material.axial_stiffness, material.submerged_weight, **guess)[4]
        forces[:, index] = info["HF"], info["VF"]
        if warm:
            guess = {"HF0": info["HF"], "VF0": info["VF"]}
    return forces


def _sums_of_cubed_ranges(horizontal: Floats, vertical: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """For each link, given the weight above it: the sum of n range^3, and the greatest tension."""
    sums, peaks = np.empty(len(weights)), np.empty(len(weights))
    for link, weight in enumerate(weights):
        tension = np.sqrt(horizontal**2 + np.maximum(vertical - weight, 0) ** 2)
        detector = FourPointDetector(recorder=LoopValueRecorder()).process(tension)
        closed = np.abs(detector.recorder.values_from - detector.recorder.values_to)
        sums[link] = (closed**3).sum() + 0.5 * (np.abs(np.diff(detector.residuals)) ** 3).sum()
        peaks[link] = tension.max()
    return sums, peaks
