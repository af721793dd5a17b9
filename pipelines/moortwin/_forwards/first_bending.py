"""The released functions of the first estimate of bending, which the engine no longer uses.

Friction locks the links, and the chain then bends like a beam under tension: a sideways turn b at the
fairlead brings a moment b sqrt(T EI), which dies away over a length sqrt(EI / T). The links slip once the
moment reaches friction * T * D / 2. The stress adds to the axial one on one face and takes from it on the other.
"""

import math
from typing import NamedTuple

import numpy as np

from moortwin._numba.compiled import compiled
from moortwin._util.arrays import Floats
from moortwin.site.line_types import Chain
from moortwin.site.settings import Bending


class BendingLaw(NamedTuple):
    """The constants of the estimate, in SI."""

    rigidity: float
    """EI of a link's two legs, each about its own axis."""
    slip_arm: float
    tension_per_moment: float
    """The tension that gives the same hot-spot stress on a new link as a unit moment does."""
    pitch: float


def bending_law(settings: Bending, chain: Chain, new_link_scf: float) -> BendingLaw:
    """The law for one type of chain."""
    diameter = (chain.diameter_mm - chain.corrosion_mm) / 1e3
    area_over_section_modulus = 8 / diameter
    return BendingLaw(
        settings.youngs_modulus * 2 * math.pi * diameter**4 / 64,
        settings.friction * diameter / 2,
        area_over_section_modulus * settings.scf / new_link_scf,
        chain.pitch,
    )


@compiled
def face_tensions(
    law: BendingLaw, moment: Floats, sideways: float, leaves_at: float, tensions: Floats, faces: Floats
) -> None:
    """Update the locked `moment` (one value, N m), and give each link's two faces an equivalent tension.

    The chain leaves the hull after `leaves_at` links; those before lie on a shoe and do not bend.
    """
    tension = tensions[0]
    slip = law.slip_arm * tension
    moment[0] = min(max(moment[0] + sideways * math.sqrt(tension * law.rigidity), -slip), slip)
    fall_per_link = law.pitch * math.sqrt(tension / law.rigidity)
    for link in range(len(faces) // 2):
        distance = link + 0.5 - np.floor(leaves_at)
        bending = moment[0] * law.tension_per_moment * math.exp(-distance * fall_per_link) if distance > 0 else 0.0
        faces[2 * link], faces[2 * link + 1] = tensions[link] + bending, tensions[link] - bending


class SidewaysFaces(NamedTuple):
    """Its state: two faces for each link."""

    moment: Floats
    damage: Floats
