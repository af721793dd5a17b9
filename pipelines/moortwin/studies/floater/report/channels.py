"""The names and units under which a floater's quantities are given."""

from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.floater.inputs.parts import MOTIONS, ROTATIONS
from moortwin.studies.floater.physics.floater import FloaterModel

_NEGLIGIBLE = 0.01
_KILONEWTONS_FROM = 1e5
"""The weight in N from which a floater's forces are shown in kN."""


class Channel(NamedTuple):
    """A quantity. A value in SI is multiplied by `shown` for the report's `unit`, and by `filed` for its `key`."""

    name: str
    unit: str
    shown: float
    key: str
    filed: float = 1.0

    @property
    def label(self) -> str:
        """For an axis or a column."""
        return f"{self.name} ({self.unit})"


WAVE = Channel("Wave", "m", 1.0, "wave_m")
OF_MOTIONS = [
    *(Channel(name.capitalize(), "m", 1.0, f"{name}_m") for name in MOTIONS if name not in ROTATIONS),
    *(Channel(name.capitalize(), "°", 180 / np.pi, f"{name}_deg", 180 / np.pi) for name in ROTATIONS),
]


def force_channel(floater: FloaterModel, name: str, key: str = "") -> Channel:
    """Of a force, in a unit that suits the floater's size."""
    is_large = floater.rigid_mass[0, 0] * floater.water.gravity >= _KILONEWTONS_FROM
    return Channel(name, "kN", 1e-3, key) if is_large else Channel(name, "N", 1.0, key)


def tension_channels(floater: FloaterModel) -> list[Channel]:
    """One for each fairlead."""
    return [force_channel(floater, f"Line {line.id}", f"tension_{line.id}_n") for line in floater.lines]


def storm_channels(floater: FloaterModel) -> list[Channel]:
    """Those of a `StormRun`."""
    return [WAVE, *OF_MOTIONS, *tension_channels(floater)]


def response_channels(floater: FloaterModel) -> list[Channel]:
    """Those of `HullResponse.harmonics`."""
    return [*OF_MOTIONS, force_channel(floater, "Heave force", "heave_force_n"), *tension_channels(floater)]


def stirred(floater: FloaterModel, sizes: Floats) -> list[int]:
    """The motions worth showing, from the size of each in m or rad."""
    shares = np.abs(sizes) / floater.scales
    return [int(motion) for motion in np.flatnonzero(shares >= _NEGLIGIBLE * shares.max())]
