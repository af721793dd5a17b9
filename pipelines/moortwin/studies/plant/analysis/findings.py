"""All that a plant study has worked out, and the extremes of its storms."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from moortwin.studies.plant.analysis.drag import Fit
from moortwin.studies.plant.analysis.regular import RegularResult
from moortwin.studies.plant.analysis.sources import CoefficientSource
from moortwin.studies.plant.analysis.storms import StormResult
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.physics.model import PlantModel
from moortwin.studies.plant.physics.quality import Flaw

Quantity = Literal["deflection", "reaction", "heave", "rotation", "keel_drop", "wind_force"]


@dataclass(frozen=True)
class PlantFindings:
    """`storms` are in the order of `storms_of`."""

    study: PlantStudy
    source: CoefficientSource
    model: PlantModel
    stepping_errors: Mapping[str, float]
    flaws: Sequence[Flaw]
    fits: Sequence[Fit]
    tests: Sequence[RegularResult]
    storms: Sequence[StormResult]

    @property
    def finished(self) -> list[StormResult]:
        """The storms that converged."""
        return [storm for storm in self.storms if storm.stopped_at is None]


@dataclass(frozen=True)
class Extreme:
    """A largest absolute value in SI, the device, mode or body that had it, and the storm."""

    value: float
    where: str
    storm: StormResult


def peaks(storm: StormResult, quantity: Quantity) -> dict[str, float]:
    """A quantity's peaks in one storm, by the name of their device, mode or body."""
    if quantity == "keel_drop":
        return storm.keel_drop
    if quantity in ("heave", "rotation"):
        modes = (2,) if quantity == "heave" else (3, 4, 5)
        return {name: each.peak for mode, (name, each) in enumerate(storm.motion.items()) if mode % 6 in modes}
    return {name: each.peak for name, each in getattr(storm, quantity).items()}


def extreme(storms: Iterable[StormResult], quantity: Quantity) -> Extreme | None:
    """The largest peak in any of the storms, or None if they have none."""
    found = (Extreme(value, name, storm) for storm in storms for name, value in peaks(storm, quantity).items())
    return max(found, key=lambda each: each.value, default=None)


def by_condition(storms: Iterable[StormResult]) -> dict[str, list[StormResult]]:
    """The storms that differ only in their seed, under the name of their sea and headings."""
    groups: dict[str, list[StormResult]] = {}
    for storm in storms:
        groups.setdefault(storm.condition, []).append(storm)
    return groups


def peaks_by_seed(storms: Iterable[StormResult], quantity: Quantity) -> list[float]:
    """The largest peak in each of the storms that converged."""
    return [max(found.values()) for storm in storms if (found := peaks(storm, quantity))]
