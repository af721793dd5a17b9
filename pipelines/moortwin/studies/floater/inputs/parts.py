"""The tables of a floater study that describe the floater: its hull, its turbine and the loads on them."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from moortwin.site.section import Identifier, NonNegative, Number, Point, Positive
from moortwin.studies.inputs import Inputs

Motion = Literal["surge", "sway", "heave", "roll", "pitch", "yaw"]
MOTIONS: tuple[Motion, ...] = get_args(Motion)
ROTATIONS = MOTIONS[3:]
Term = Literal[
    "normal_froude_krylov",
    "normal_added_mass",
    "normal_drag",
    "axial_froude_krylov",
    "slender_axial_froude_krylov",
    "plate_added_mass",
    "plate_drag",
    "radiation_damping",
    "rayleigh_damping",
    "rotor_damping",
    "line_fluid_loads",
]
Size = Annotated[Number, Field(ge=1e-4, le=1e3)]
_LONGEST_MEMBER = 2000.0
_Coefficient = Annotated[Number, Field(ge=0, le=50)]
_Ratio = Annotated[Number, Field(ge=0, le=1)]


def numbers(count: int, form: str) -> BeforeValidator:
    """Asks for a list of so many numbers, and shows its `form` if it is something else."""

    def check(value: object) -> object:
        if not isinstance(value, list | tuple) or len(value) != count:
            raise ValueError(f"found {value!r:.60}. Give {form}")
        return value

    return BeforeValidator(check)


def _check_curve(rows: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if len(rows) < 2 or any(earlier[0] >= later[0] for earlier, later in pairwise(rows)):
        raise ValueError("give two or more pairs, whose first numbers rise")
    return rows


_Pair = Annotated[tuple[NonNegative, NonNegative], numbers(2, "a pair of numbers in square brackets")]
_Curve = Annotated[tuple[_Pair, ...], AfterValidator(_check_curve)]


class Member(Inputs):
    """A closed cylinder, or a cone's frustum."""

    name: Identifier
    """For messages."""
    kind: Literal["column", "plate", "slender"] = "column"
    """A plate also has axial added mass and drag. The end pressure on slender members has a switch of its own."""
    start: Point
    """One end of the axis, m."""
    end: Point
    """The other end, m."""
    diameter: Size
    """At the start, m."""
    end_diameter: Size | None = None
    """At the end, m."""
    copies: Annotated[int, Field(ge=1, le=24, strict=True)] = 1
    """How many there are, evenly spaced about z."""
    drag: _Coefficient = 1.0
    """Normal drag coefficient, Cdn. The default is assumed."""
    added_mass: _Coefficient = 1.0
    """Normal added mass coefficient, Can. The default is that of a long cylinder in ideal flow."""
    plate_drag: _Coefficient | None = None
    """Axial drag coefficient, Cdt. Unless given, 4.8: published, as Ishihara et al.'s fit to one hull."""
    plate_volume: NonNegative | None = None
    """The water that a plate carries along its axis, Vr, in m3. Unless given, the published hemisphere."""

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if not 1e-5 <= math.dist(self.start, self.end) <= _LONGEST_MEMBER:
            raise ValueError(f"start and end are {math.dist(self.start, self.end):g} m apart. Give its two ends, in m")
        if self.kind != "plate" and (self.plate_drag is not None or self.plate_volume is not None):
            raise ValueError('plate_drag and plate_volume act only on a plate. Add kind = "plate", or leave them out')
        if self.copies > 1 and not any((*self.start[:2], *self.end[:2])):
            raise ValueError("it lies on the z axis, so its copies would all be in one place. Leave copies out")
        return self


class Mass(Inputs):
    """A rigid part, such as the ballasted platform or the tower. The lines are not among these."""

    name: Identifier
    """For the reader."""
    mass: Positive
    """kg."""
    centre: Point
    """Its centre of gravity, m."""
    inertia: Annotated[
        tuple[NonNegative, NonNegative, NonNegative], numbers(3, "three numbers, [roll, pitch, yaw] in kg m2")
    ] = (0.0, 0.0, 0.0)
    """In roll, pitch and yaw about its own centre of gravity, kg m2."""


class Hull(Inputs):
    """The rigid body, as designed to float: z is up from still water."""

    members: Annotated[tuple[Member, ...], Field(min_length=1, max_length=200)]
    masses: Annotated[tuple[Mass, ...], Field(min_length=1, max_length=200)]
    strip_length: Size | None = None
    """The longest strip, m. Unless given, a twelfth of the cube root of the displaced volume."""
    extra_stiffness: dict[Motion, NonNegative] = Field(default_factory=dict)
    """Linear springs that stand for what is not modelled, such as a bridle: N/m or N m/rad."""


class Radiation(Inputs):
    """Equivalent radiation damping in one motion: a constant, or the mean of a curve over a band."""

    motion: Motion
    """The motion that it resists."""
    coefficient: NonNegative | None = None
    """Crd, in N s/m or N m s/rad."""
    curve: _Curve | None = None
    """From potential theory: pairs of frequency in Hz, and damping in N s/m or N m s/rad."""
    band: _Pair | None = None
    """The frequencies in Hz between which the curve is averaged."""

    @property
    def equivalent(self) -> float:
        """The constant damping. The curve is taken as straight between its points."""
        if self.curve is None or self.band is None:
            return self.coefficient or 0.0
        frequency, damping = np.transpose(self.curve)
        corners = np.clip(frequency, *self.band)
        return float(np.trapezoid(np.interp(corners, frequency, damping), corners) / np.ptp(self.band))

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if not (self.coefficient is not None) == (self.curve is None) == (self.band is None):
            raise ValueError("give either coefficient, or both curve and band")
        if self.curve and self.band:
            (lowest, _), *_, (highest, _) = self.curve
            if not lowest <= self.band[0] < self.band[1] <= highest:
                raise ValueError(f"band must rise, and lie within the curve's {lowest:g} to {highest:g} Hz")
        return self


class Damping(Inputs):
    """Linear damping, beside the members' drag."""

    radiation: tuple[Radiation, ...] = ()
    """Equivalent radiation damping. None is assumed."""
    surge_ratio: _Ratio = 0.0
    """Rayleigh damping at the surge period, as a share of critical. The default is assumed."""
    pitch_ratio: _Ratio = 0.0
    """Rayleigh damping at the pitch period, as a share of critical. The default is assumed."""

    @model_validator(mode="after")
    def _check_motions(self) -> Self:
        if len({entry.motion for entry in self.radiation}) < len(self.radiation):
            raise ValueError("radiation names a motion twice. Give each once")
        return self


class Turbine(Inputs):
    """What the wind pushes on. The rotor faces the wind."""

    hub: Point
    """Where the thrust acts, m."""
    thrust_curve: _Curve
    """While generating: pairs of wind speed in m/s and steady thrust in N, from cut-in to cut-out."""
    parked_drag_area: Annotated[Number, Field(ge=0, le=1e6)]
    """Drag coefficient times area of the parked rotor and nacelle, m2."""
    windage_drag_area: Annotated[Number, Field(ge=0, le=1e6)] = 0.0
    """The same for the tower and the dry hull, in both states, m2. None is assumed."""
    windage_centre: Point | None = None
    """Where that acts, m. Unless given, half way up to the hub (assumed)."""
    air_density: Annotated[Number, Field(ge=0.1, le=10)] = 1.225
    """kg/m3. The default is the standard atmosphere's."""

    @model_validator(mode="after")
    def _check_rotor(self) -> Self:
        if self.thrust_curve[0][0] < 1e-3:
            raise ValueError("thrust_curve starts in a calm. Start it at the cut-in speed")
        if self.hub[2] <= 0:
            raise ValueError("the hub is not above the water. z is up, so make its z positive")
        return self
