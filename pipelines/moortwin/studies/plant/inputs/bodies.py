"""The tables of a plant study that describe the bodies, their fenders and their coefficients."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from moortwin.site.section import Coordinate, Identifier, Number, Point, Positive
from moortwin.studies.inputs import Inputs
from moortwin.studies.plant.inputs.coefficients import Mode


def _check_pair(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(f"found {value!r:.60}. Give two numbers, [x, y]")
    return value


Length = Annotated[Number, Field(ge=1e-4, le=1e4)]
Distance = Annotated[Number, Field(ge=0, le=1e4)]
Area = Annotated[Number, Field(ge=0, le=1e8)]
Angle = Annotated[Number, Field(ge=-360, le=360)]
Frequency = Annotated[Number, Field(ge=1e-3, le=200)]
Place = Annotated[tuple[Coordinate, Coordinate], BeforeValidator(_check_pair)]
FileName = Annotated[str, Field(min_length=1, max_length=1000, pattern=r"^[^\x00]*$")]


class Device(Inputs):
    """A dolphin and link whose fenders resist movement both ways along one horizontal line."""

    position: Point
    """From the body's origin, m."""
    direction: Angle
    """Of that line, degrees from +x."""
    count: Annotated[int, Field(strict=True, ge=1, le=1000)] = 1
    """Fenders that act side by side."""


class Body(Inputs):
    """A floating body. Its origin is on the waterline, and its axes are the study's."""

    id: Identifier
    """Its name."""
    position: Place = (0.0, 0.0)
    """Of its origin, m."""
    length: Length
    """Along x, m."""
    breadth: Length
    """Along y, m."""
    draught: Length
    """Below still water, m."""
    mass: Positive | None = None
    """In kg. Without it, that of the water which the box displaces."""
    centre_of_gravity: Point = (0.0, 0.0, 0.0)
    """From the origin, m. The default is assumed."""
    gyration_radii: tuple[Length, Length, Length]
    """For roll, pitch and yaw, about the centre of gravity, m."""
    building_height: Distance | None = None
    """Above the water, of a building with the hull's plan, m."""
    wind_areas: Annotated[tuple[Area, Area], BeforeValidator(_check_pair)] | None = None
    """Seen along x and along y, m². Without them, those of the building."""
    wind_height: Distance | None = None
    """At which the wind's force acts, m. Without it, half the building's."""
    drag: dict[Mode, Annotated[Number, Field(ge=0, le=1e20)]] = Field(default_factory=dict)
    """Quadratic, by mode, N s²/m² or N m s². None is published, so none is assumed."""
    devices: Annotated[tuple[Device, ...], Field(min_length=1, max_length=100)] | None = None
    """Its own mooring, in place of the layout."""

    def gaps_to(self, other: Self) -> tuple[float, float]:
        """The water between two hulls along x and along y, in m. It is negative where they overlap in that axis."""
        return (
            abs(self.position[0] - other.position[0]) - (self.length + other.length) / 2,
            abs(self.position[1] - other.position[1]) - (self.breadth + other.breadth) / 2,
        )

    @model_validator(mode="after")
    def _check_devices(self) -> Self:
        reach = max(self.length, self.breadth, self.draught)
        for number, device in enumerate(self.devices or (), 1):
            x, y, z = map(abs, device.position)
            if x > self.length / 2 + reach / 4 or y > self.breadth / 2 + reach / 4 or z > 1.25 * reach:
                raise ValueError(f"devices[{number}] is far off the hull. Give its position from this body's origin")
        return self

    @model_validator(mode="after")
    def _check_wind(self) -> Self:
        if self.building_height is None and (self.wind_areas is None) != (self.wind_height is None):
            raise ValueError("give wind_areas and wind_height together, or building_height")
        return self


class Fenders(Inputs):
    """The constant-reaction rubber fender that every device has. The defaults are the published one at full scale."""

    layout: Literal["A", "B"] = "A"
    """A device at the middle of each side, acting along it, with one fender (A) or two (B). Assumed."""
    law: Literal["hysteretic", "lossless", "linear"] = "hysteretic"
    """Lossless unloads as it loaded. Linear has no plateau."""
    stiffness: Positive = 40.2e6
    """Of one fender before its plateau, N/m. The default is published."""
    plateau_deflection: Length = 0.6
    """From which the reaction is constant, m. The default is published."""
    unloading_share: Annotated[Number, Field(gt=0, le=1)] = 0.5
    """The plateau on the way back, over that on the way in. The default is assumed."""
    allowable_deflection: Length = 1.3
    """The limit of the check, m. The default is published."""
    failure_deflection: Length = 1.5
    """In m. The default is published."""
    gap: Distance = 0.0
    """Free travel each way before the fender is touched, m. The default is assumed."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for name in ["allowable_deflection"] + ["plateau_deflection"] * (self.law != "linear"):
            if getattr(self, name) > self.failure_deflection:
                raise ValueError(
                    f"{name} ({getattr(self, name):g} m) is beyond failure_deflection "
                    f"({self.failure_deflection:g} m). Give plateau, allowable and failure deflections of one fender"
                )
        return self


class CapytaineSettings(Inputs):
    """How the coefficients of boxes are computed."""

    saved: FileName | None = None
    """A file that holds the coefficients. It is written if absent."""
    panel_size: Length | None = None
    """The mean side of a panel, m. Without it, a sixteenth of the longest hull side."""
    lowest_frequency: Frequency | None = None
    """In rad/s. Without it, one step, or the lowest that the depth allows."""
    highest_frequency: Frequency | None = None
    """In rad/s. Without it, that of waves four panels long."""
    frequency_step: Frequency | None = None
    """In rad/s. Without it, a sixtieth of the highest."""
    refinements: Annotated[int, Field(strict=True, ge=0, le=8)] = 5
    """How often the step may be halved around a resonance."""
    headings: Annotated[int, Field(strict=True, ge=12, le=360)] = 48
    """How many, evenly round the circle."""


class Wamit(Inputs):
    """Coefficients from WAMIT's numeric output."""

    files: FileName
    """The name that the .1, .3 and .hst files share."""
    hydrostatics: Literal["box", "file", "file-with-weight"]
    """From the box's size, from a .hst of buoyancy alone, or from a .hst that includes the body's weight."""
    length_scale: Length = 1.0
    """WAMIT's ULEN, m."""
    mirror: Annotated[bool, Field(strict=True)] = False
    """Whether to fill in missing headings by symmetry about the x axis."""
