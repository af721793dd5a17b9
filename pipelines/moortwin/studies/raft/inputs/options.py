"""What the raft is compared with: other layouts, and a panel method."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from moortwin.site.section import Number
from moortwin.studies.inputs import Inputs
from moortwin.studies.raft.inputs.quantities import Length, Mass, MassOrNone, Wall, Wavelength


class LegLayout(Inputs):
    """A first sizing of a deck on plain legs, whose radius follows from the weight."""

    legs: Annotated[int, Field(strict=True, ge=1, le=10000)]
    """1, 5 (the centre and corners of a square), or a square number for a grid."""
    spacing: Length | None = None
    """Of a grid, or the side of the five legs' square, m."""
    deck_mass: Mass
    """Of the whole superstructure, kg."""
    deck_height: Length = 50.0
    """Of that mass's centre and of the deck's edge above the water, m. Default published."""
    draught: Length
    """m."""
    wall: Wall
    """With stiffeners smeared into it, m. Each leg is assumed to have two end plates."""
    ballast: MassOrNone = 0.0
    """In all, at the keel, kg."""
    waist_ratio: Annotated[Number, Field(ge=0.01, le=2)] = 1.0
    """Diameter at the waterline over that below."""
    steel_centre: Literal["half", "third"] = "half"
    """Height of the legs' centre of mass above the keel, as a share of the draught. Both are published."""
    paper_variant: bool = False
    """For five legs, also show the loss of one as published, which leaves out the shift of buoyancy."""
    checked: bool = False
    """Whether its stability counts in the verdict."""

    @model_validator(mode="after")
    def _check_legs(self) -> Self:
        if self.legs != 5 and math.isqrt(self.legs) ** 2 != self.legs:
            raise ValueError(f"found {self.legs} legs. Give 1, 5 or a square number")
        if self.legs > 1 and self.spacing is None:
            raise ValueError("more than one leg needs spacing. Add it")
        if self.paper_variant and self.legs != 5:
            raise ValueError("paper_variant is for five legs only. Leave it out")
        return self


class PanelComparison(Inputs):
    """The forces on one fixed column by a panel method, beside the simplified ones."""

    compare: bool = False
    """Needs the hydro extra."""
    wavelengths: Annotated[tuple[Wavelength, ...], Field(min_length=1, max_length=50)] | None = None
    """m. Ten around the design wave unless given. The design wave is always among them."""
    panels: Annotated[int, Field(strict=True, ge=12, le=64)] = 32
    """Around a column, and about as many from the centre of its keel to the waterline."""
