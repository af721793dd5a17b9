"""The tables of a floater study that say which tests to run."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from moortwin.site.section import Coordinate, NonNegative, Number, Point, Positive
from moortwin.studies.floater.inputs.parts import ROTATIONS, Motion, Term, numbers
from moortwin.studies.inputs import Inputs

DAVENPORT_LENGTH = 1200.0
"""Of the gusts' spectrum at full scale, m."""
_LARGEST_RELEASE_DEGREES = 30.0
_MOST_PEAK_PERIODS = 125_000
"""In one sea. No floater's record of more would fit in memory."""


def _check_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,39}", name):
        raise ValueError(f"{name!r:.60} may name a folder. Use up to 40 letters, digits, hyphens and underscores")
    return name


_Name = Annotated[str, AfterValidator(_check_name)]
_Heading = Annotated[Number, Field(ge=-360, le=360)]
_Period = Annotated[Number, Field(ge=0.05, le=1000)]
_Height = Annotated[Number, Field(ge=1e-5, le=50)]
_Seed = Annotated[int, Field(ge=0, lt=2**63, strict=True)]
_Share = Annotated[tuple[Coordinate, Annotated[Number, Field(ge=-2, le=2)]], numbers(2, "a pair, [z, share]")]


class Weather(Inputs):
    """The steady part of a test's surroundings. A heading is where a thing goes to, in degrees from x towards y."""

    heading: _Heading = 0.0
    """Where the waves go to, in degrees from x towards y. Current and wind follow, unless they have their own."""
    current: Annotated[Number, Field(ge=0, le=5)] = 0.0
    """m/s."""
    current_heading: _Heading | None = None
    """Where it flows to, degrees."""
    current_profile: Annotated[tuple[_Share, ...], Field(min_length=1)] | None = None
    """Pairs of z in m and the share of the current's speed there. Unless given, it is uniform (assumed)."""
    wind: Annotated[Number, Field(ge=0, le=120)] = 0.0
    """The mean speed at the hub, m/s."""
    wind_heading: _Heading | None = None
    """Where it blows to, degrees."""
    turbine: Literal["generating", "parked"] | None = None
    """Unless given, it generates if the mean wind is within its thrust curve."""
    drift_force: NonNegative = 0.0
    """A steady force along the waves' heading, N. It stands for their mean drift, which the model lacks."""

    @model_validator(mode="after")
    def _check_profile(self) -> Self:
        depths = [z for z, _ in self.current_profile or ()]
        if len(set(depths)) < len(depths) or max(depths, default=0) > 0:
            raise ValueError("give current_profile as pairs of [z, share], each with its own z of 0 or less")
        return self


class TimeDomainTest(Weather):
    """A test in the time domain."""

    compare_without: Annotated[tuple[Term, ...], Field(max_length=5)] = ()
    """The test is run again with each of these terms switched off in turn."""


class StaticTest(Inputs):
    """Horizontal pulls on the hull, which is free in all six motions."""

    forces: Annotated[tuple[Annotated[Number, Field(ge=-1e12, le=1e12)], ...], Field(min_length=1, max_length=200)]
    """N. A negative one pulls the other way."""
    heading: _Heading = 0.0
    """Where they pull to, in degrees from x towards y."""
    point: Point = (0.0, 0.0, 0.0)
    """The point of the hull that is pulled, m."""


class DecayTest(TimeDomainTest):
    """The hull is held off its equilibrium, and let go."""

    motion: Motion
    """The motion that is started."""
    offset: Annotated[Number, Field(ge=-1000, le=1000)]
    """m, or degrees."""
    cycles: Annotated[int, Field(ge=2, le=200, strict=True)] = 6
    """How many natural periods to follow."""

    @model_validator(mode="after")
    def _check_offset(self) -> Self:
        if abs(self.offset) < 1e-5:
            raise ValueError("with no offset nothing moves. Give one in m or degrees")
        if self.motion in ROTATIONS and abs(self.offset) > _LARGEST_RELEASE_DEGREES:
            raise ValueError(f"offset is beyond the model's range. Give up to {_LARGEST_RELEASE_DEGREES:g} degrees")
        return self


class RegularTest(TimeDomainTest):
    """Regular waves of one height, run at each period until the response is steady."""

    name: _Name = "regular"
    """For the report."""
    height: _Height
    """From trough to crest, m."""
    periods: Annotated[tuple[_Period, ...], Field(min_length=1, max_length=200)]
    """s."""


class IrregularTest(TimeDomainTest):
    """A JONSWAP sea. Its motion is written as a campaign."""

    name: _Name
    """Also that of its campaign's folder."""
    significant_height: _Height
    """m."""
    peak_period: _Period
    """s."""
    peakedness: Annotated[Number, Field(ge=1, le=7)] = 3.3
    """JONSWAP's gamma. The default is assumed."""
    spreading: Annotated[Number, Field(ge=1, le=1000)] | None = None
    """Mitsuyasu's s at the peak. Unless given, the sea is long-crested."""
    turbulence: Annotated[Number, Field(ge=0, le=0.5)] = 0.0
    """The wind's standard deviation over its mean, in Davenport's spectrum. A steady wind is assumed."""
    gust_length: Annotated[Number, Field(ge=0.1, le=1e5)] | None = None
    """The length scale of that spectrum, m. Unless given, Davenport's 1,200 m."""
    duration: Positive
    """s, after a lead-in of five peak periods."""
    seeds: Annotated[tuple[_Seed, ...], Field(min_length=1, max_length=100)] = (1,)
    """The sea is run once for each."""

    @model_validator(mode="after")
    def _check_runs(self) -> Self:
        if round(self.duration / self.peak_period, 6) < 20:
            shortest = 20 * self.peak_period
            raise ValueError(f"duration is under 20 peak periods. Give it in seconds: {shortest:g} or more")
        if self.duration > _MOST_PEAK_PERIODS * self.peak_period:
            raise ValueError(
                f"duration is {self.duration:g} s, too long to hold in memory. Give it in seconds, such as "
                f"{1000 * self.peak_period:g} for a thousand waves, and several seeds for more"
            )
        if len(set(self.seeds)) < len(self.seeds):
            raise ValueError("seeds has one number twice, which would be the same sea. Give each once")
        return self

    def run_name(self, seed: int) -> str:
        """The name of one run, and of its campaign."""
        return self.name if len(self.seeds) == 1 else f"{self.name}-{seed}"
