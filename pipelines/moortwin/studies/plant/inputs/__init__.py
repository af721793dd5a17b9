"""The plant study's file."""

from collections import Counter
from itertools import combinations
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from moortwin._util.arrays import Floats
from moortwin.errors import suggestion
from moortwin.site.section import Number
from moortwin.studies.inputs import Inputs, StudyFile
from moortwin.studies.plant.inputs.bodies import Body, CapytaineSettings, Fenders, Frequency, Length, Wamit
from moortwin.studies.plant.inputs.coefficients import MODES
from moortwin.studies.plant.inputs.loads import GustingWind, IrregularSea, MeasuredPeak, Regular, Sweep, Wall

_MOST_VALUES = 5e7
"""In one record, or in the retardation functions. A run then needs a few gigabytes."""
_MOST_RUNS = 100_000
_MOST_VALUES_IN_ALL = 6e11
"""In all the records of a study: about a week on one core."""
_MOST_REGULAR_CYCLES = 500
_FEWEST_STEPS = 10
"""In one wave period."""
_MEMORIES = (1200.0, 2400.0, 4800.0, 9600.0)


class PlantSite(Inputs):
    """The `[water]` table."""

    depth: Annotated[Number, Field(ge=1e-3, le=12_000)]
    """In m, the same everywhere."""
    density: Annotated[Number, Field(ge=500, le=2000)] = 1025.0
    """In kg/m³. The default is assumed."""
    gravity: Annotated[Number, Field(ge=1, le=100)] = 9.80665
    """In m/s²."""


class Solver(Inputs):
    """How Cummins' equation is set up and stepped. All defaults are assumed."""

    step: Annotated[Number, Field(ge=1e-4, le=10)] = 0.2
    """Of time, s. The default is assumed."""
    ramp: Annotated[Number, Field(ge=0, le=1e4)] = 100.0
    """The time over which loads rise from nothing, s. The default is assumed."""
    memory: Annotated[Number, Field(ge=1, le=1e5)] | None = None
    """The time over which the retardation functions are faded out, s. Without it, 1,200, or more where needed."""
    damping: Literal["radiation", "forces"] = "radiation"
    """As the radiation problem gave it, or as the wave forces imply by the Haskind relation."""
    added_mass_band: tuple[Frequency, Frequency] | None = None
    """Where the infinite-frequency added mass is fitted, rad/s. Without it, 0.2 to 0.6 of the highest frequency."""


class MotionLimits(Inputs):
    """The acceptance limits on motion. They apply to absolute peaks, mean included."""

    heave: Length = 0.5
    """At each body's origin, m. The default is published."""
    rotation: Annotated[Number, Field(ge=1e-3, le=15)] = 1.0
    """On each of roll, pitch and yaw, degrees. The default is published."""


class PlantStudy(StudyFile):
    """Bodies on fenders, and the storms and tests to put them through."""

    water: PlantSite
    bodies: Annotated[tuple[Body, ...], Field(min_length=1)]
    fenders: Fenders = Fenders()
    capytaine: CapytaineSettings | None = None
    wamit: Wamit | None = None
    seas: Annotated[tuple[IrregularSea, ...], Field(min_length=1)] | None = None
    wind: GustingWind | None = None
    walls: Annotated[tuple[Wall, ...], Field(max_length=12)] | None = None
    sweep: Sweep = Sweep()
    regular: Regular | None = None
    measured_peaks: Annotated[tuple[MeasuredPeak, ...], Field(max_length=24)] | None = None
    solver: Solver = Solver()
    limits: MotionLimits = MotionLimits()

    @property
    def mode_names(self) -> list[str]:
        """Of all unknowns, in order. A lone body's modes go without its id."""
        return [f"{body.id} {mode}" if len(self.bodies) > 1 else mode for body in self.bodies for mode in MODES]

    @property
    def positions(self) -> Floats:
        """A row of x and y for each body, in m."""
        return np.array([body.position for body in self.bodies])

    @property
    def memories(self) -> list[float]:
        """The lengths of memory that may be used, in s, the shortest first."""
        longer = [duration for duration in _MEMORIES[1:] if duration <= self._longest_memory]
        return [self.solver.memory] if self.solver.memory else [_MEMORIES[0], *longer]

    @property
    def _longest_memory(self) -> float:
        return _MOST_VALUES * self.solver.step / (6 * len(self.bodies)) ** 2

    def mode_of(self, peak: MeasuredPeak) -> int:
        """The unknown that a measurement is of."""
        return 6 * [body.id for body in self.bodies].index(peak.body or self.bodies[0].id) + MODES.index(peak.mode)

    def regular_periods(self) -> dict[str, float]:
        """The period in s of each regular wave, under its key."""
        tests = enumerate(self.regular.periods if self.regular else (), 1)
        peaks = enumerate(self.measured_peaks or (), 1)
        of_tests = {f"regular.periods[{number}]": period for number, period in tests}
        return of_tests | {f"measured_peaks[{number}].period": peak.period for number, peak in peaks}

    def wave_periods(self) -> list[float]:
        """Of every regular wave and every sea, in s."""
        return [*self.regular_periods().values(), *(sea.period for sea in self.seas or ())]

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if not (self.seas or self.regular or self.measured_peaks):
            raise ValueError("there is nothing to run. Add a [[seas]] table with id, height and period")
        if not self.seas and (self.wind or self.walls):
            raise ValueError("wind and walls act only in storms. Add a [[seas]] table, or leave them out")
        if self.sweep.wind_headings and not self.wind:
            raise ValueError("sweep.wind_headings: there is no wind. Add a [wind] table, or leave this key out")
        if self.capytaine and self.wamit:
            raise ValueError("give the coefficients one source: [capytaine] or [wamit]")
        for key, ids in (("bodies", [body.id for body in self.bodies]), ("seas", [sea.id for sea in self.seas or ()])):
            if twice := [name for name, count in Counter(ids).items() if count > 1]:
                raise ValueError(f"{key}: two have the id {twice[0]!r}. Give each its own")
        return self

    @model_validator(mode="after")
    def _check_bodies(self) -> Self:
        for number, body in enumerate(self.bodies, 1):
            if problem := self._problem_with(body):
                raise ValueError(f"bodies[{number}].{problem}")
            if self.fenders.failure_deflection > max(body.length, body.breadth) / 4:
                raise ValueError(
                    f"fenders.failure_deflection: {self.fenders.failure_deflection:g} m is over a quarter of the size "
                    f"of {body.id!r}. Give its own fender's deflections, in m"
                )
        for one, other in combinations(self.bodies, 2):
            if max(one.gaps_to(other)) < 1e-4 * one.length and (not self.wamit or one.position == other.position):
                raise ValueError(f"bodies: {one.id!r} and {other.id!r} touch or overlap. Move a position")
        return self

    def _problem_with(self, body: Body) -> str | None:
        displaced = self.water.density * body.length * body.breadth * body.draught
        is_box = not self.wamit or self.wamit.hydrostatics == "box"
        if body.draught >= self.water.depth:
            return f"draught: the hull is aground. Give less than water.depth, {self.water.depth:g} m"
        if self.wamit and body.mass is None:
            return "mass: missing. WAMIT's files do not hold it. Add it, in kg"
        if body.mass and is_box and abs(body.mass / displaced - 1) > 0.02:
            return f"mass: a box of this draught floats with {displaced:.4g} kg. Fix the mass or the draught"
        if body.mass and not 0.005 < body.mass / displaced < 1.05:
            return f"mass: a full box of this size displaces {displaced:.4g} kg. Fix the mass (kg) or the size"
        sides = body.length, body.breadth, body.draught
        if not all(min(sides[:2]) / 50 <= radius <= 5 * max(sides) for radius in body.gyration_radii):
            return "gyration_radii: they do not suit the body's size. Give each in m, such as 0.3 of its length"
        if is_box and any(body.centre_of_gravity[:2]):
            return "centre_of_gravity: a box floats level only if it is on the centre line. Give x = 0 and y = 0"
        if self.wind and body.building_height is None and body.wind_areas is None:
            return "building_height: missing, and the wind needs it. Add it, or wind_areas and wind_height"
        return None

    @model_validator(mode="after")
    def _check_peaks(self) -> Self:
        names = [body.id for body in self.bodies]
        fitted = set()
        for number, peak in enumerate(self.measured_peaks or (), 1):
            if peak.body not in names and (peak.body or len(names) > 1):
                raise ValueError(f"measured_peaks[{number}].body: name a body. {suggestion(peak.body or '', names)}")
            mode = self.mode_of(peak)
            if mode in fitted or peak.mode in self.bodies[mode // 6].drag:
                raise ValueError(f"measured_peaks[{number}]: this mode has a drag or a peak already. Give it only one")
            fitted.add(mode)
        return self

    @model_validator(mode="after")
    def _check_steps(self) -> Self:
        solver = self.solver
        shortest = min(self.wave_periods())
        if solver.step > shortest / _FEWEST_STEPS:
            raise ValueError(f"solver.step: too long for waves of {shortest:g} s. Give {shortest / 50:.2g} s or so")
        if self.memories[0] < shortest:
            raise ValueError(f"solver.memory: shorter than one wave. Give {100 * shortest:g} s or so")
        if self.memories[0] > (most := self._longest_memory):
            raise ValueError(f"solver.memory: too many steps to hold. Give under {most:.3g} s, or a longer step")
        for sea in self.seas or ():
            if self.sweep.duration < 10 * sea.period:
                raise ValueError(f"sweep.duration: too short to hold {sea.id!r}. Give {400 * sea.period:g} s or so")
        if solver.added_mass_band and solver.added_mass_band[0] >= solver.added_mass_band[1]:
            raise ValueError("solver.added_mass_band: give the lower frequency first")
        return self

    @model_validator(mode="after")
    def _check_workload(self) -> Self:
        lengths = {"sweep.duration": self.sweep.duration} if self.seas else {}
        lengths |= {key: _MOST_REGULAR_CYCLES * period for key, period in self.regular_periods().items()}
        for key, seconds in lengths.items():
            if self._values_in(seconds) > _MOST_VALUES:
                raise ValueError(
                    f"{key}: a record of {self.solver.ramp + seconds:.3g} s, with solver.ramp, has too many steps of "
                    f"{self.solver.step:g} s to hold. Shorten it, or lengthen solver.step"
                )
        storms = len(self.seas or ()) * len(self.sweep.headings) * len(self.sweep.seeds)
        if storms > _MOST_RUNS:
            raise ValueError(f"sweep: this makes over {_MOST_RUNS:,} storms. Give fewer headings or seeds")
        if storms * self._values_in(self.sweep.duration) > _MOST_VALUES_IN_ALL:
            raise ValueError(
                f"sweep: {storms:,} storms of {self.sweep.duration:g} s would take over a week on one core. Give fewer "
                "headings or seeds, a shorter duration, or a longer solver.step"
            )
        if tests := self.regular:
            periods = set(tests.periods)
            each = len(set(tests.heights)) * len(set(tests.headings))
            values = each * sum(self._values_in(_MOST_REGULAR_CYCLES * period) for period in periods)
            if each * len(periods) > _MOST_RUNS or values > _MOST_VALUES_IN_ALL:
                raise ValueError(
                    f"regular: {each * len(periods):,} tests would take too long. Give fewer periods, heights or "
                    "headings"
                )
        return self

    def _values_in(self, seconds: float) -> float:
        """In the record of a run that lasts so long after its ramp."""
        return (self.solver.ramp + seconds) / self.solver.step * 6 * len(self.bodies)
