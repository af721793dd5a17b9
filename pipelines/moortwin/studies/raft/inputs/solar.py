"""What the raft carries: the face that the wind acts on, and the mirrors."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from moortwin.site.section import Number
from moortwin.studies.inputs import Inputs
from moortwin.studies.raft.inputs.quantities import (
    Factor,
    Length,
    Mass,
    MassOrNone,
    Modulus,
    SectionProperty,
    Share,
    Stress,
    Wall,
)

Coefficient = Annotated[Number, Field(ge=-10, le=10)]
Declination = Annotated[Number, Field(ge=-23.5, le=23.5)]


class Tracking(Inputs):
    """A raft that turns to keep its troughs pointing at the sun. Endo et al.'s coefficients are lost."""

    latitude: Annotated[Number, Field(ge=-90, le=90)]
    """Degrees north."""
    declinations: Annotated[tuple[Declination, ...], Field(min_length=1, max_length=6)] = (-23.4, 0.0, 23.4)
    """Of the sun on the days to follow, degrees north. Default assumed: the solstices and an equinox."""
    least_elevation: Annotated[Number, Field(ge=0, le=90)] = 10.0
    """With the sun below this many degrees, the raft parks at its least drag. Default published."""
    mode: Literal["A", "B"] = "A"
    """At noon, A has the mirrors' face to windward and B their back. Both are tabled, and this one is plotted."""
    angles: tuple[Number, ...]
    """Of the coefficients, degrees clockwise from facing the wind. Linear between them, and mirrored, as assumed."""
    drag: tuple[Annotated[Number, Field(ge=0, le=10)], ...]
    """Drag coefficient at each angle."""
    side_force: tuple[Coefficient, ...] | None = None
    """Side force coefficient at each angle."""
    yaw_moment: tuple[Coefficient, ...] | None = None
    """Yaw moment coefficient at each angle, on half the side's length."""
    measured: bool = False
    """Whether the coefficients were measured for this raft. If not, the report warns of them."""

    @model_validator(mode="after")
    def _check_curves(self) -> Self:
        angles = self.angles
        if angles[:1] != (0,) or angles[-1:] != (180,) or any(low >= high for low, high in pairwise(angles)):
            raise ValueError(f"angles: found {list(angles)!r:.80}. List them rising, from 0 to 180 degrees")
        for key in ("drag", "side_force", "yaw_moment"):
            if (curve := getattr(self, key)) is not None and len(curve) != len(angles):
                raise ValueError(f"{key} has {len(curve)} values for {len(angles)} angles. Give one for each")
        return self


class WindLoad(Inputs):
    """The area that the wind's coefficients refer to, and their means for design."""

    frontal_height: Length
    """m. Endo et al.'s is not known."""
    side_length: Length | None = None
    """m. The longer side of the grid unless given."""
    mean_drag: Factor = 1.0
    """The day's mean drag coefficient, for design. Default published."""
    mean_side_force: Coefficient = 0.0
    """The day's mean side force coefficient, for design. Default published."""
    tracking: Tracking | None = None


class Beam(Inputs):
    """A member of a mirror under a uniform load."""

    span: Length = 100.0
    """m. Default published."""
    depth: Length
    """Of its section, m."""
    peak_stress: Stress | None = None
    """Pa. Given in place of a section, it does not follow the mirror's mass."""
    section_modulus: SectionProperty | None = None
    """m³."""
    mirror_share: Share | None = None
    """The share of a mirror's mass that it carries. Published for the upper girder: 0.53."""
    other_mass: MassOrNone | None = None
    """Its own mass and all else that it carries, such as the receiver, kg."""

    @model_validator(mode="after")
    def _check_stress(self) -> Self:
        given = [value is not None for value in (self.section_modulus, self.mirror_share, self.other_mass)]
        if not (all(given) if self.peak_stress is None else not any(given)):
            raise ValueError("give either peak_stress, or all of section_modulus, mirror_share and other_mass")
        return self


class Post(Inputs):
    """A steel tube that holds up a mirror."""

    length: Length
    """m. Endo et al.'s is not known."""
    diameter: Length = 2.0
    """Outside, m. Default published."""
    wall: Wall = 0.02
    """m. Default published."""
    load: Annotated[Number, Field(ge=1, le=1e13)] | None = None
    """N. The weight of one mirror unless given."""
    length_factor: Factor = 2.0
    """Buckling length over length. Default assumed: fixed at the foot and free at the top."""
    safety_factor: Annotated[Number, Field(ge=1, le=10)] = 2.0
    """On Euler's load. Default assumed."""

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        if self.wall > self.diameter / 2:
            raise ValueError(f"a wall of {self.wall:g} m is thicker than the radius. Give wall and diameter in m")
        return self


class Mirrors(Inputs):
    """The troughs, and the members that hold their shape."""

    mass: Mass
    """Of one span of one mirror, kg. Endo et al. state 259 t, but their total for the raft implies 760 t."""
    receiver_opening: Length = 0.7
    """m. Default published."""
    ray_length: Length = 100.0
    """From mirror to receiver, m. Default published."""
    precamber: Share = 0.0
    """The share of a rib's sag that is built out. Default assumed."""
    youngs_modulus: Modulus = 70e9
    """Of the rib and upper girder, Pa. Default assumed, for aluminium."""
    allowable_stress: Stress = 98.1e6
    """Of the rib and upper girder, Pa. Default published."""
    rib: Beam | None = None
    upper_girder: Beam | None = None
    post: Post | None = None
