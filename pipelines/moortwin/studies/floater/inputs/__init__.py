"""A study file of kind "floater"."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from moortwin.sea.dispersion import wave_number
from moortwin.site.line_types import LineType
from moortwin.site.model import Line
from moortwin.site.section import Identifier, Number, Positive
from moortwin.studies.floater.inputs.parts import Damping, Hull, Term, Turbine
from moortwin.studies.floater.inputs.programme import DecayTest, IrregularTest, RegularTest, StaticTest
from moortwin.studies.inputs import Inputs, StudyFile

_BREAKING_STEEPNESS = 0.142
"""Miche's: a wave breaks when its height is this times its length times tanh(k h)."""


class FloaterSite(Inputs):
    """The `[site]` table, as in a site file."""

    water_depth: Annotated[Number, Field(ge=0.01, le=12_000)]
    """m."""
    water_density: Annotated[Number, Field(ge=500, le=2000)] = 1025.0
    """kg/m3. The default is assumed."""
    gravity: Annotated[Number, Field(ge=1, le=100)] = 9.80665
    """m/s2."""

    def breaking_height(self, period: float) -> float:
        """The height in m at which a regular wave of a period in s breaks."""
        number = float(wave_number(2 * np.pi / period, self.water_depth, self.gravity))
        return _BREAKING_STEEPNESS * 2 * math.pi / number * math.tanh(number * self.water_depth)


class Borrowed(Inputs):
    """A site file that has the water and the lines, in place of `[site]`, `[line_types]` and `[[lines]]`."""

    site_file: Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")]
    """Its path, from the study file's folder."""
    floater: Identifier | None = None
    """The floater's id, if the site has several."""


class ModelSettings(Inputs):
    """How the floater is modelled."""

    lines: Literal["quasi-static", "dynamic"] = "dynamic"
    """The twin's catenaries, or its lumped masses."""
    refinement: Annotated[Number, Field(ge=0.25, le=16)] = 1.0
    """Of the dynamic lines' mesh: 2 halves the elements."""
    line_damping: Annotated[Number, Field(ge=0.01, le=5)] = 0.3
    """The share of critical damping in a line element's own vibration. The default is assumed."""
    step_division: Annotated[int, Field(ge=1, le=100, strict=True)] = 1
    """Divides the hull's time step, which is at most 1/80 of the waves' period and of its shortest natural one."""
    check_convergence: Annotated[bool, Field(strict=True)] = True
    """Whether the irregular run with the highest tension is repeated with half the step and half the elements."""
    switched_off: tuple[Term, ...] = ()
    """The terms of the loads that are left out of every test."""


class Scaling(Inputs):
    """Froude scaling of the whole file, before it is run."""

    factor: Annotated[Number, Field(ge=1e-3, le=1e3)]
    """Every length is multiplied by this: 50 runs a 1/50 model at full scale, and 0.02 does the reverse."""
    water_density: Annotated[Number, Field(ge=500, le=2000)] | None = None
    """At the new scale, kg/m3. Unless given, it stays the same."""


class FloaterLimits(Inputs):
    """What the tests in waves are judged against."""

    offset: Positive | None = None
    """Of the origin, horizontally, m. Unless given, a site file's watch circle, or a quarter of the depth (assumed)."""
    tilt: Annotated[Number, Field(gt=0, le=45)] = 10.0
    """From the vertical, degrees. The default is assumed."""
    hub_acceleration: Annotated[Number, Field(gt=0, le=100)] = 3.0
    """Horizontal, m/s2. The default is assumed."""
    safety_factor: Annotated[Number, Field(ge=1, le=100)] = 2.0
    """Breaking load, less corrosion, over the highest tension. The default is the twin's warning level."""


class FloaterStudy(StudyFile):
    """A floater, its mooring, and the tests to put them through."""

    site: FloaterSite | None = None
    hull: Hull
    turbine: Turbine | None = None
    damping: Damping = Damping()
    line_types: dict[str, LineType] | None = None
    lines: tuple[Line, ...] | None = None
    mooring: Borrowed | None = None
    model: ModelSettings = ModelSettings()
    scaling: Scaling | None = None
    limits: FloaterLimits = FloaterLimits()
    static: tuple[StaticTest, ...] = ()
    """Static tests."""
    decay: tuple[DecayTest, ...] = ()
    """Free-decay tests."""
    regular: tuple[RegularTest, ...] = ()
    """Tests in regular waves."""
    irregular: tuple[IrregularTest, ...] = ()
    """Tests in irregular seas."""

    def trials(self) -> Iterator[tuple[str, DecayTest | RegularTest | IrregularTest]]:
        """Every test in the time domain, under the key that an error would name."""
        for key in ("decay", "regular", "irregular"):
            yield from ((f"{key}[{number}]", test) for number, test in enumerate(getattr(self, key), 1))

    def remodelled(self, **keys: object) -> Self:
        """With other values for some keys of `[model]`."""
        return self.model_copy(update={"model": self.model.model_copy(update=keys)})

    @model_validator(mode="after")
    def _check_mooring(self) -> Self:
        for key in ("site", "line_types", "lines"):
            if self.mooring and getattr(self, key) is not None:
                raise ValueError(f"{key}: mooring.site_file gives this too. Leave out one of them")
            if not self.mooring and not getattr(self, key):
                raise ValueError(f"{key}: missing. Add it, or name a site file that has it in mooring.site_file")
        return self

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        runs = [sea.run_name(seed) for sea in self.irregular for seed in sea.seeds]
        for key, names in (("regular", [test.name for test in self.regular]), ("irregular", runs)):
            for name, count in Counter(name.casefold() for name in names).items():
                if count > 1:
                    raise ValueError(f"{key}: {count} runs have the name '{name}'. Give each test its own")
        return self

    @model_validator(mode="after")
    def _check_wind(self) -> Self:
        for key, test in self.trials():
            if not self.turbine and (test.wind or test.turbine):
                raise ValueError(
                    f"{key}: the wind has nothing to push on. Add a [turbine] table, or leave the wind out"
                )
            if self.turbine and test.turbine == "generating":
                (cut_in, _), *_, (cut_out, _) = self.turbine.thrust_curve
                if not cut_in <= test.wind <= cut_out:
                    raise ValueError(
                        f"{key}: it cannot generate in a wind of {test.wind:g} m/s: turbine.thrust_curve runs from "
                        f"{cut_in:g} to {cut_out:g}. Correct the wind, or park it"
                    )
        return self

    @model_validator(mode="after")
    def _check_waves(self) -> Self:
        for key, test in self.trials() if self.site else ():
            waves = [(test.height, period) for period in test.periods] if isinstance(test, RegularTest) else []
            waves += [(test.significant_height, test.peak_period)] if isinstance(test, IrregularTest) else []
            for height, period in waves:
                if self.site and height > (most := self.site.breaking_height(period)):
                    raise ValueError(
                        f"{key}: waves of {height:g} m at {period:g} s cannot exist, for they break at {most:.3g} m. "
                        "Lower them, or lengthen the period"
                    )
        return self
