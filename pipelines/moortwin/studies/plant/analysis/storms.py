"""Running one storm, and what is kept of it."""

from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.sea.statistics import Cycles, zero_crossing
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.physics.loads import Storm, StormLoads, storm_loads
from moortwin.studies.plant.physics.model import PlantModel, device_names
from moortwin.studies.plant.physics.stepping import PlantRecord, simulate


@dataclass(frozen=True)
class Statistics:
    """Of one signal. `peak` is its largest absolute value, mean and ramp included. The rest leave the ramp out."""

    peak: float
    mean: float
    standard_deviation: float
    cycles: Cycles


@dataclass(frozen=True)
class StormResult:
    """In SI, but for the headings in degrees. Times count from the start of the ramp.

    A storm that did not converge has the time of that in `stopped_at`, and no statistics. `failed_at` is when a
    fender first passed its failure deflection. `keel_drop` is the lowest that a corner of each hull sank.
    """

    sea: str
    wave_heading: float
    wind_heading: float | None
    seed: int
    stopped_at: float | None
    failed_at: float | None
    elevation: dict[str, Statistics]
    wind_force: dict[str, Statistics]
    motion: dict[str, Statistics]
    deflection: dict[str, Statistics]
    reaction: dict[str, Statistics]
    keel_drop: dict[str, float]

    @property
    def condition(self) -> str:
        """Its sea and headings, in words."""
        wind = "" if self.wind_heading is None else f", wind {self.wind_heading:g}°"
        return f"{self.sea}, waves {self.wave_heading:g}°{wind}"

    @property
    def name(self) -> str:
        """How the report refers to it."""
        return f"{self.condition}, seed {self.seed}"


def storms_of(study: PlantStudy) -> list[Storm]:
    """Every sea at every pair of headings, with every seed."""
    sweep = study.sweep
    return [Storm(sea, *pair, seed) for sea in study.seas or () for pair in sweep.headings for seed in sweep.seeds]


def storm_record(study: PlantStudy, model: PlantModel, storm: Storm) -> tuple[StormLoads, PlantRecord]:
    """The loads, and the response to them."""
    loads = storm_loads(study, model.table, storm)
    return loads, simulate(model, loads.total)


def run_storm(study: PlantStudy, model: PlantModel, storm: Storm) -> StormResult:
    """The statistics of one storm."""
    loads, record = storm_record(study, model, storm)
    bodies = [body.id for body in study.bodies]
    devices = device_names(study)
    beyond = np.flatnonzero(np.abs(record.deflection).max(axis=1) > study.fenders.failure_deflection)

    def describe(names: list[str], signals: Floats) -> dict[str, Statistics]:
        columns = zip(names, signals.T, strict=True) if record.converged else ()
        return {name: _statistics(signal, loads.start, model.step) for name, signal in columns}

    return StormResult(
        sea=storm.sea.id,
        wave_heading=storm.wave_heading,
        wind_heading=storm.wind_heading if study.wind else None,
        seed=storm.seed,
        stopped_at=None if record.converged else model.step * len(record.motion),
        failed_at=float(model.step * beyond[0]) if len(beyond) else None,
        elevation=describe(bodies, loads.elevation),
        wind_force=describe(bodies, loads.wind_force) if study.wind else {},
        motion=describe(study.mode_names, record.motion),
        deflection=describe(devices, record.deflection),
        reaction=describe(devices, record.reaction),
        keel_drop=_keel_drop(study, record.motion) if record.converged else {},
    )


def _statistics(signal: Floats, start: int, step: float) -> Statistics:
    record = np.ascontiguousarray(signal[start:])
    peak = float(np.abs(signal).max())
    return Statistics(peak, float(record.mean()), float(record.std()), zero_crossing(record, step))


def _keel_drop(study: PlantStudy, motion: Floats) -> dict[str, float]:
    drops = {}
    for index, body in enumerate(study.bodies):
        heave, roll, pitch = motion[:, 6 * index + 2 : 6 * index + 5].T
        drops[body.id] = float((np.abs(roll) * body.breadth / 2 + np.abs(pitch) * body.length / 2 - heave).max())
    return drops
