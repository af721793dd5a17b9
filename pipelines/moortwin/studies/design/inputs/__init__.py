"""The file of a design study."""

from typing import Annotated, Literal

from pydantic import Field

from moortwin.site.catalogue import Environment, Grade
from moortwin.site.inspection import Inspections
from moortwin.site.inspection import Measurement as Measurement
from moortwin.site.section import Moment, NonNegative, Number, Positive
from moortwin.site.settings import Corrosion
from moortwin.statistics.record_standing import WeatherScatter
from moortwin.studies.inputs import Inputs, StudyFile

_Deviation = Annotated[Number, Field(ge=0.01, le=3)]
_Scatter = Annotated[Number, Field(ge=0, le=10)]
_Factor = Annotated[Number, Field(ge=0.1, le=100)]
_Years = Annotated[Number, Field(ge=0.01, le=200)]
_Amplitude = Annotated[Number, Field(ge=1e-4, le=100)]
_Period = Annotated[Number, Field(ge=0.05, le=1e3)]
_WEATHER = WeatherScatter()
_Few = Field(min_length=1, max_length=50)


class Life(Inputs):
    """What the record is scaled to."""

    years: _Years | None = None
    """The design life. By default the site's."""
    environment: Environment | None = None
    """Picks the B1 curve. By default the site's curve is used."""
    scf_method_1: _Factor = 4.56
    """The one stress concentration factor of method 1 (Ookubo et al.)."""
    corrosion: Corrosion | None = None
    """Replaces the site's rates of corrosion."""


class RecordLimits(Inputs):
    """When a record is too calm to stand for a year. A whole year's is held only to those that are given."""

    least_mean_motion: NonNegative = 0.5
    """m. A year's mean significant motion is at least this (assumed; set it from the site's climate)."""
    least_storm_ratio: NonNegative = 2.5
    """A year's worst sea state moves the floater at least this many times as much as the mean one (assumed)."""


class Uncertainty(Inputs):
    """The scatter behind P10, P50 and P90. Deviations are those of a natural logarithm unless said otherwise."""

    seed: Annotated[int, Field(ge=0, lt=2**63, strict=True)] = 0
    """The same seed gives the same bands."""
    samples: Annotated[int, Field(ge=100, le=100_000, strict=True)] = 2000
    """Draws for each link."""
    wear_rate: _Deviation = 0.5
    """Deviation of the log of the wear rate (assumed)."""
    fairlead_wear_rate: _Deviation = 1.5
    """The same for the links that the hull holds, whose model is far less sure (assumed)."""
    corrosion_rate: _Deviation = 0.3
    """Deviation of the log of the corrosion rate (assumed)."""
    link_to_link: Annotated[Number, Field(ge=0, le=1)] = 0.15
    """Deviation of the log of the metal lost, between links that work alike (assumed)."""
    curve: Annotated[Number, Field(ge=0, le=1)] = 0.2
    """Deviation of log10 of the cycles to failure (unverified)."""
    curve_margin: Annotated[Number, Field(ge=0, le=5)] = 2.0
    """The design curve lies this many deviations under the mean one (unverified)."""
    motion_variation: _Scatter = _WEATHER.motion_variation
    """The least coefficient of variation of the motion between sea states (assumed). The record's is used if more."""
    damage_variation: _Scatter = _WEATHER.damage_variation
    """The same for its cube, which damage follows (assumed)."""
    persistence_days: Annotated[Number, Field(ge=0.01, le=365)] = _WEATHER.persistence_days
    """How long one spell of weather lasts (assumed)."""
    season: Annotated[Number, Field(ge=0, le=1)] = _WEATHER.season
    """Deviation of the log of the mean motion between seasons (assumed)."""
    year_to_year: Annotated[Number, Field(ge=0, le=1)] = _WEATHER.year_to_year
    """The same between years (assumed)."""


class Inspection(Inspections):
    """Findings besides those that the site file had, and the plan for the next ones."""

    interval_years: _Years = 5.0
    """The longest time between a line's inspections (assumed)."""
    listed: Annotated[int, Field(ge=1, le=10_000, strict=True)] = 12
    """How many places the report lists."""


class HullInertia(Inputs):
    """For the horizontal periods. Each includes what the water adds."""

    mass: Positive | None = None
    """kg, in surge and sway, with added mass."""
    yaw_inertia: Positive | None = None
    """kg m2 about the origin, with added inertia."""


class DesignLoads(Inputs):
    """The design condition, applied from every side."""

    thrust: Annotated[Number, Field(ge=0, le=1e10)] = 1e6
    """N. The whole steady horizontal load (Ookubo et al.'s thrust; add drift and current)."""
    dynamic_offset: Annotated[Number, Field(ge=0, le=1e4)] | None = None
    """m, added to the mean offset for the greatest tension. By default a twentieth of the depth (assumed)."""
    heading_step: Annotated[Number, Field(ge=1, le=180)] = 15.0
    """Degrees between the load's headings. Those straight away from each anchor are always tried."""
    anchor_uplift: NonNegative = 0.0
    """N that an anchor can take upwards with all lines intact. None suits a drag anchor (assumed)."""


class Codes(Inputs):
    """Safety factors. Those left out are the standards' own, as far as they are known here."""

    consequence_class: Literal[1, 2] = 1
    """Of DNV-OS-E301 and DNV-ST-0119. The latter takes a mooring without redundancy as class 2 (from memory)."""
    inspected_ashore: bool = False
    """Whether the lines are regularly inspected ashore, which lowers DNV's fatigue factor to 3."""
    strength_share: Annotated[Number, Field(ge=0.1, le=1)] = 0.95
    """DNV's characteristic strength over the breaking load (unverified)."""
    dnv_intact: _Factor | None = None
    """On quasi-static tension; so too the next."""
    dnv_broken: _Factor | None = None
    dnv_dynamic: tuple[_Factor, _Factor] | None = None
    """On the mean and on the dynamic part of a dynamic line's tension."""
    dnv_fatigue: _Factor | None = None
    st_0119_intact: tuple[_Factor, _Factor] | None = None
    """DNV-ST-0119, on the mean and on the dynamic tension: 1.3 and 1.75, or 1.5 and 2.2 in class 2 (second-hand)."""
    st_0119_broken: tuple[_Factor, _Factor] | None = None
    """The same with one line broken: 1.0 and 1.1, or 1.0 and 1.25 in class 2 (second-hand)."""
    st_0119_fatigue: _Factor | None = None
    """DNV-ST-0119, on the nominal S-N damage: 5, or 10 in class 2 (from memory)."""
    api_intact: _Factor = 2.0
    """API RP 2SK, quasi-static (unverified)."""
    api_broken: _Factor = 1.43
    """API RP 2SK, quasi-static, one line broken (unverified)."""
    api_dynamic: _Factor = 1.67
    """API RP 2SK, on a dynamic line's tension (seen)."""
    api_fatigue: _Factor = 3.0
    """API RP 2SK (second-hand)."""


class Screening(Inputs):
    """Regular horizontal motion of one fairlead."""

    line: str | None = None
    """By default the one with the most damage."""
    amplitudes: Annotated[tuple[_Amplitude, ...], Field(min_length=1, max_length=4)] | None = None
    """m. By default 1, 3 and 6 m in 120 m of water, and in proportion."""
    periods: tuple[_Period, _Period] = (5.0, 30.0)
    """s. The shortest and the longest."""


class Sizing(Inputs):
    """Other moorings to try. Values are those of the first line; the other lines and chains keep their proportions."""

    diameter_mm: Annotated[tuple[Annotated[Number, Field(ge=1, le=275)], ...], _Few] | None = None
    """By default the present one, and 15% either side."""
    grade: Annotated[tuple[Grade, ...], _Few] | None = None
    """By default the present one."""
    length: Annotated[tuple[Annotated[Number, Field(ge=1e-2, le=1e5)], ...], _Few] | None = None
    """m, changed in the longest segment. By default the present one, and 15% less."""
    pretension: Annotated[tuple[Positive, ...], _Few] | None = None
    """N, reached by moving the anchors. By default the present one, and 25% either side."""
    motion: str | None = None
    """A motion file or folder to compare the moorings on. By default, synthetic motion of the record's size."""
    minutes: Annotated[Number, Field(ge=1, le=1440)] = 15.0
    """How much of that motion is used."""
    judge_fairlead: bool = False
    """Whether the links that the hull holds must last too. Their wear is the least sure, and chain can be paid in."""


class DesignStudy(StudyFile):
    """A whole design study."""

    floater: str | None = None
    """The only floater to study. By default all are, and the plots show the one with the shortest life."""
    start_date: Moment | None = None
    """The date of the first record, used only if the records' times are no dates."""
    life: Life = Life()
    record: RecordLimits = RecordLimits()
    uncertainty: Uncertainty = Uncertainty()
    inspection: Inspection = Inspection()
    hull: HullInertia = HullInertia()
    loads: DesignLoads = DesignLoads()
    codes: Codes = Codes()
    screening: Screening = Screening()
    sizing: Sizing | None = None
