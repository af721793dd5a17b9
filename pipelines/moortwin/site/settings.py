"""The sections of a site file that say how motion is processed and judged."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from moortwin.site.catalogue import B1_CURVES, Environment
from moortwin.site.section import NonNegative, Number, Positive, SafetyFactor, Section, Slope

_SAMPLES_PER_CUTOFF_PERIOD = 5.0
_DEFAULT_WEAR_ALLOWANCE = 8.0 / 132.0
_MOST_SHARE = 5.0

_Rate = Annotated[Number, Field(ge=0, le=10)]
_Share = Annotated[Number, Field(ge=1e-6, le=1)]


class Model(Section):
    """Which line model gives the tension. The other keys belong to the dynamic one."""

    lines: Literal["quasi-static", "simplified-dynamic", "dynamic"] = "quasi-static"
    refinement: Annotated[Number, Field(ge=0.25, le=16)] = 1.0
    damping: Annotated[Number, Field(ge=0.01, le=5)] = 0.3


class Signal(Section):
    """Cleaning, filtering and resampling of the records. A cut-off of zero takes every value as it is."""

    cutoff_hz: Annotated[Number, Field(ge=0, le=100)] = 1.0
    rate_hz: Annotated[Number, Field(ge=0.05, le=500)] | None = None
    max_gap_s: Annotated[Number, Field(gt=0, le=3600)] = 2.0
    reorder_s: Annotated[Number, Field(ge=0, le=60)] = 1.0
    max_acceleration: Positive = 10.0
    max_angular_acceleration: Positive = 60.0
    longest_spike_s: Annotated[Number, Field(ge=0, le=60)] = 10.0
    frozen_s: NonNegative = 3.0
    denoise: bool = True
    fixes: Annotated[tuple[Annotated[int, Field(ge=1, le=127, strict=True)], ...], Field(min_length=1)] | None = None

    @property
    def working_rate_hz(self) -> float:
        """The rate at which filtered motion is sampled."""
        return self.rate_hz or _SAMPLES_PER_CUTOFF_PERIOD * self.cutoff_hz

    @model_validator(mode="after")
    def _check_rate(self) -> Self:
        if 0 < self.cutoff_hz < 0.01:
            raise ValueError("cutoff_hz is so low that it removes all motion. Use 0.01 or more, or 0")
        if self.working_rate_hz < 2.5 * self.cutoff_hz:
            raise ValueError(
                f"rate_hz = {self.rate_hz:g} would alias what cutoff_hz = {self.cutoff_hz:g} lets through. "
                f"Use {2.5 * self.cutoff_hz:g} or more, or leave rate_hz out"
            )
        return self


class Wear(Section):
    """Archard wear rates in mm3/(N m); the defaults are Ookubo et al.'s for R3S in artificial seawater.

    `friction` is that between the links at the fairlead (BV NI604, at second hand). With 0 they slide at every turn.
    """

    initial_rate: NonNegative = 5e-6
    steady_rate: NonNegative = 2e-6
    running_in_length: Annotated[Number, Field(ge=1, le=1e9)] = 200.0
    friction: Annotated[Number, Field(ge=0, le=2)] = 0.3


class StressCurve(Section):
    """log10 N = log_a - slope log10 S with S in MPa, and optionally a second branch past a knee."""

    log_a: Annotated[Number, Field(gt=0, le=40)]
    slope: Slope
    knee_cycles: Positive | None = None
    log_a_beyond: Annotated[Number, Field(gt=0, le=40)] | None = None
    slope_beyond: Slope | None = None

    @model_validator(mode="after")
    def _check_second_branch(self) -> Self:
        if len({value is None for value in (self.knee_cycles, self.log_a_beyond, self.slope_beyond)}) > 1:
            raise ValueError("give knee_cycles, log_a_beyond and slope_beyond together, or none of them")
        return self


class Fatigue(Section):
    """The hot-spot S-N curve, and the stress concentration factor against depth of metal lost (mm)."""

    environment: Environment = "free-corrosion"
    curve: StressCurve | None = None
    scf_table: tuple[tuple[NonNegative, Positive], ...] = ((0.0, 4.0), (8.0, 4.56), (16.0, 5.12), (24.0, 6.4))
    scf_table_diameter_mm: Positive = 132.0

    @property
    def hot_spot_curve(self) -> StressCurve:
        """The user's curve, or else B1 in the chosen environment."""
        return self.curve or StressCurve(**B1_CURVES[self.environment])

    @field_validator("scf_table")
    @classmethod
    def _check_table(cls, table: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        if len(table) < 2 or table[0][0] != 0 or any(a[0] >= b[0] for a, b in pairwise(table)):
            raise ValueError("give two or more [depth in mm, SCF] pairs, with depths that rise from 0")
        return table


class Corrosion(Section):
    """Loss of diameter in mm a year, for projected lives: DNV-OS-E301 (2008) without inspection, at second hand."""

    splash: _Rate = 0.4
    catenary: _Rate = 0.3
    bottom: _Rate = 0.4
    splash_depth_m: NonNegative = 4.0


class Bending(Section):
    """The estimate of bending in the top links. It counts in the verdict only if it is `enabled`.

    Its `friction` is used only where `wear.friction` is 0. `scf` scales the factors on out-of-plane stress.
    """

    enabled: bool = False
    friction: Annotated[Number, Field(gt=0, le=2)] = 0.3
    links: Annotated[int, Field(ge=1, le=200, strict=True)] = 20
    scf: Positive = 1.2
    youngs_modulus: Positive = 2.07e11
    safety_factor: SafetyFactor = 10.0


class Limits(Section):
    """What results are judged against. Changing these changes no result."""

    wear_allowance_mm: Positive | None = None
    fatigue_safety_factor: SafetyFactor = 5.0
    design_life_years: Annotated[Number, Field(gt=0, le=1000)] = 20.0
    watch_circle_m: Positive | None = None
    mean_load_n: Positive | None = None
    tension_share: _Share | None = None

    def wear_allowance(self, diameter_mm: float) -> float:
        """The allowed scar depth in mm: by default 8 mm on 132 mm chain, in proportion on other sizes."""
        return min(self.wear_allowance_mm or _DEFAULT_WEAR_ALLOWANCE * diameter_mm, diameter_mm)


class Alerts(Section):
    """When alerts are raised and cleared. Thresholds are shares of what they watch, so that 1 is all of it.

    Those for tension are API RP 2SK's quasi-static safety factors, 2.0 intact and 1.43 with a line broken, at
    second hand. The others are assumptions.
    """

    wear_warning: Positive = 0.75
    wear_critical: Positive = 1.0
    damage_warning: Positive = 0.75
    damage_critical: Positive = 1.0
    life_critical_years: Positive = 1.0
    tension_warning: _Share = 0.5
    tension_critical: _Share = 0.7
    offset_warning: Positive = 0.8
    offset_critical: Positive = 1.0
    poor_data_warning: _Share = 0.05
    poor_data_critical: _Share = 0.5
    dynamics_warning: Annotated[Number, Field(gt=1, le=1e15)] = 2.0
    tension_mismatch: _Share = 0.1
    line_failure_tilt: Annotated[Number, Field(ge=0, le=90)] = 1.5
    hysteresis: Annotated[Number, Field(ge=0, le=0.9)] = 0.1
    clear_after_s: Annotated[Number, Field(ge=0, le=1e7)] = 600.0

    @model_validator(mode="after")
    def _check_levels(self) -> Self:
        for kind in ("wear", "damage", "tension", "offset", "poor_data"):
            warning, critical = getattr(self, f"{kind}_warning"), getattr(self, f"{kind}_critical")
            if warning > critical:
                raise ValueError(
                    f"{kind}_warning = {warning:g} is above {kind}_critical = {critical:g}. Lower the warning"
                )
            if critical > _MOST_SHARE:
                raise ValueError(f"{kind}_critical = {critical:g} is a share. For 75%, write 0.75")
        return self
