"""The water, wind, current and waves."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from moortwin.site.section import Number
from moortwin.studies.inputs import Inputs
from moortwin.studies.raft.inputs.quantities import Factor, Range, Share, WaveHeight, Wavelength

Speed = Annotated[Number, Field(ge=0, le=100)]


class RaftSite(Inputs):
    """The constants of the place."""

    gravity: Annotated[Number, Field(ge=9, le=11)] = 9.80665
    """m/s². Standard."""
    water_density: Annotated[Number, Field(ge=900, le=1300)] = 1025.0
    """kg/m³. Default published."""
    air_density: Annotated[Number, Field(ge=0.5, le=2)] = 1.2
    """kg/m³. Default assumed."""
    viscosity: Annotated[Number, Field(ge=1e-7, le=1e-5)] = 0.907e-6
    """Of the water, kinematic, m²/s. Default published."""
    water_depth: Annotated[Number, Field(ge=0.1, le=12000)] | None = None
    """m. Used only to warn: all waves are taken as in deep water."""


class WindClimate(Inputs):
    """A wind of one direction, whose speed is normally distributed."""

    mean: Annotated[Number, Field(ge=0.1, le=100)]
    """Speed, m/s."""
    deviation: Speed
    """Standard deviation of the speed, m/s."""
    from_bearing: Annotated[Number, Field(ge=0, le=360)] = 90.0
    """Where it blows from, degrees clockwise from north. Default published."""
    control: Literal["observed", "normal"] = "observed"
    """The wind to keep station in: the mean plus the margin (observed, as published), or a quantile (normal)."""
    control_margin: Speed = 8.0
    """Of the observed control wind over the mean, m/s. Default published, for 99% of days at Endo et al.'s site."""
    control_share: Annotated[Number, Field(ge=0.5, le=0.999999)] = 0.99
    """Share of the time that the wind is under the normal control wind. Default published."""
    gust_deviation: Range = (0.07, 0.09)
    """Range of the gusts' standard deviation, over the mean speed. Default published."""
    gust_amplitude: Share = 0.08
    """Of a typical gust, over the mean speed. Default published."""
    gust_wavelength: Wavelength = 1500.0
    """Of a typical gust, m. Default published."""
    gust_peak: Range = (1.5, 2.5)
    """Range of the 2 to 3 s peak, over the mean speed. Default published."""


class Current(Inputs):
    """The current, and its drag on a column."""

    range_knots: Range
    """Least and greatest speed, knots, taken as two standard deviations each side of the mean."""
    fluctuation_scale: Annotated[Number, Field(ge=0, le=1000)] = 1.5
    """Short-term variance, (cm/s)², of fluctuations faster than one an hour. Default published."""
    slowest_fluctuation_per_hour: Annotated[Number, Field(ge=1e-3, le=1000)] = 0.1
    """The lowest frequency that counts as short-term. Default published."""
    drag_coefficient: Factor = 0.7
    """Of a long smooth cylinder. Default published, for a Reynolds number near 10 million."""
    aspect_factor: Factor = 0.8
    """On that coefficient, for the column's short length. Default published."""
    roughness_factor: Factor = 1.43
    """On that coefficient, for roughness. Default published."""


class WaveClimate(Inputs):
    """A log-normal distribution of observed wave heights, which are taken as significant heights."""

    log_mean: Annotated[Number, Field(ge=-2, le=1.5)]
    """Mean of the base-10 logarithm of the height in m."""
    log_deviation: Annotated[Number, Field(ge=0.01, le=1)]
    """Standard deviation of that logarithm."""
    hours_per_observation: Annotated[Number, Field(ge=0.1, le=168)] = 12.0
    """The time that one observation stands for, h. Return periods are in proportion to it. Default assumed."""


class DesignWave(Inputs):
    """The regular wave of Endo et al.'s checks."""

    wavelength: Wavelength | None = None
    """m. Twice the spacing unless given, as published: neighbours are then loaded against each other."""
    height: WaveHeight | None = None
    """Crest to trough, m. The steepness times the wavelength unless given."""
    steepness: Annotated[Number, Field(ge=1e-4, le=0.15)] = 0.05
    """Height over wavelength, where no height is given. Default published."""
    diffraction: bool = True
    """Double the horizontal pressure of all waves, as published. Without it, forces are Froude-Krylov's alone."""


class LongCrestedSea(Inputs):
    """A long-crested JONSWAP sea along the rows."""

    significant_height: WaveHeight | None = None
    """m."""
    return_period_years: Annotated[Number, Field(ge=0.05, le=1e4)] | None = None
    """Sets the significant height from the wave climate."""
    peak_periods: Annotated[tuple[Annotated[Number, Field(ge=1, le=30)], ...], Field(min_length=1, max_length=20)]
    """s. Each is tried, and the worst counts."""
    peakedness: Annotated[Number, Field(ge=1, le=7)] = 3.3
    """JONSWAP's gamma. Default assumed."""
    hours: Annotated[Number, Field(ge=0.25, le=100)] = 3.0
    """How long it lasts. Default assumed."""
    exceedance: Annotated[Number, Field(ge=1e-4, le=0.7)] = 0.632
    """The chance that the sea passes the extreme reported. Default assumed: the most probable maximum."""

    @model_validator(mode="after")
    def _check_height(self) -> Self:
        if (self.significant_height is None) == (self.return_period_years is None):
            raise ValueError("give either significant_height or return_period_years")
        return self
