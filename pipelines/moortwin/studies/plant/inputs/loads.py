"""The tables of a plant study that describe waves, wind and the runs to make in them."""

import math
from itertools import product
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from moortwin.site.section import Identifier, Number
from moortwin.studies.inputs import Inputs
from moortwin.studies.plant.inputs.bodies import Angle, Place
from moortwin.studies.plant.inputs.coefficients import Mode

Height = Annotated[Number, Field(ge=1e-4, le=40)]
Period = Annotated[Number, Field(ge=0.05, le=1000)]
Angles = Annotated[tuple[Angle, ...], Field(min_length=1, max_length=360)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**63)]


class IrregularSea(Inputs):
    """An irregular sea, as it would be without bodies or walls."""

    id: Identifier
    """Its name."""
    spectrum: Literal["bretschneider-mitsuyasu", "jonswap"] = "bretschneider-mitsuyasu"
    """The shape of its spectrum."""
    height: Height
    """Significant, m."""
    period: Period
    """In s: significant for Bretschneider-Mitsuyasu, of the peak for JONSWAP."""
    peakedness: Annotated[Number, Field(ge=1, le=7)] | None = None
    """JONSWAP's gamma. Without it, 3.3."""
    spreading: Annotated[Number, Field(ge=0.1, le=1e4)] | None = None
    """Mitsuyasu's Smax. Without it, the sea is long-crested."""

    @model_validator(mode="after")
    def _check_peakedness(self) -> Self:
        if self.peakedness is not None and self.spectrum != "jonswap":
            raise ValueError('peakedness belongs to spectrum = "jonswap". Set that, or leave it out')
        return self


class GustingWind(Inputs):
    """A gusting wind, the same on every body."""

    speed: Annotated[Number, Field(ge=0.01, le=150)]
    """Mean, m/s."""
    gust_factor: Annotated[Number, Field(ge=1, le=3)] | None = None
    """Each record's highest speed over the mean. Without it, gusts are as Davenport's spectrum makes them."""
    force_coefficient: Annotated[Number, Field(gt=0, le=5)] = 1.2
    """The default is published."""
    air_density: Annotated[Number, Field(ge=0.5, le=2)] = 1.23
    """In kg/m³. The default is published."""
    surface_drag: Annotated[Number, Field(ge=1e-5, le=0.05)] = 0.003
    """Davenport's K. The default is assumed."""
    cutoff_hz: Annotated[Number, Field(ge=0.01, le=100)] = 1.0
    """The highest frequency of gusts. The default is assumed."""


class Wall(Inputs):
    """A straight wall that reflects the sea towards the bodies."""

    start: Place
    """One end, m."""
    end: Place
    """The other, m."""
    reflection: Annotated[Number, Field(ge=0, le=1)]
    """The reflected height over the arriving one."""
    phase_lag: Angle = 0.0
    """Of the reflected wave at the wall, degrees."""

    @model_validator(mode="after")
    def _check_length(self) -> Self:
        if math.dist(self.start, self.end) < 1e-3:
            raise ValueError("start and end are the same point. Give the wall a length")
        return self


class Sweep(Inputs):
    """The storms to run in each sea. A heading is the direction of travel, in degrees from +x towards +y."""

    wave_headings: Angles = (0.0, 90.0)
    """Mean directions of travel, degrees from +x."""
    wind_headings: Angles | None = None
    """Directions of travel, degrees from +x. Without them, the wind goes with the waves."""
    combine: Literal["every", "pairs"] = "every"
    """Every wave heading with every wind heading, or the two lists side by side."""
    seeds: Annotated[tuple[Seed, ...], Field(min_length=1, max_length=1000)] = (1, 2, 3, 4)
    """Each makes another record of the same sea and wind."""
    duration: Annotated[Number, Field(ge=10, le=1e6)] = 4096.0
    """Of each record after the ramp, s. The default is assumed."""

    @property
    def headings(self) -> list[tuple[float, float]]:
        """The distinct pairs of wave and wind heading, degrees."""
        if self.wind_headings and self.combine == "every":
            return list(dict.fromkeys(product(self.wave_headings, self.wind_headings)))
        return list(dict.fromkeys(zip(self.wave_headings, self.wind_headings or self.wave_headings, strict=True)))

    @model_validator(mode="after")
    def _check_lists(self) -> Self:
        if self.combine == "pairs" and self.wind_headings and len(self.wind_headings) != len(self.wave_headings):
            raise ValueError('combine = "pairs" needs as many wind_headings as wave_headings')
        if len(set(self.seeds)) < len(self.seeds):
            raise ValueError("a seed is there twice, and would give the same record. Make the seeds differ")
        return self


class Regular(Inputs):
    """Tests in regular waves, without wind or walls, at every combination of these."""

    periods: Annotated[tuple[Period, ...], Field(min_length=1, max_length=200)]
    """In s."""
    heights: Annotated[tuple[Height, ...], Field(min_length=1, max_length=8)]
    """From trough to crest, m."""
    headings: Angles
    """Directions of travel, degrees from +x."""


class MeasuredPeak(Inputs):
    """The peak of a transfer function that was measured on linear springs. The mode's drag is fitted to it."""

    body: Identifier | None = None
    """The body's id, where there are several."""
    mode: Mode
    """The motion that was measured."""
    period: Period
    """Of the waves at the peak, s."""
    height: Height
    """Of those waves, from trough to crest, m."""
    heading: Angle
    """Their direction of travel, degrees from +x."""
    response: Annotated[Number, Field(ge=1e-6, le=1e4)]
    """The motion's amplitude over the wave's, m/m or degrees/m."""
