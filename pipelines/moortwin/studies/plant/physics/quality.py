"""Whether a set of coefficients is valid."""

from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.errors import InputError
from moortwin.studies.plant.inputs import PlantStudy
from moortwin.studies.plant.inputs.coefficients import ROUGH, Coefficients, damping_from_forces, roughness

NEGATIVE = "Negative damping"
UNRESOLVED = "Unresolved resonance"
INCONSISTENT = "Damping and forces disagree"
_LIMITS = {NEGATIVE: 0.005, UNRESOLVED: ROUGH, INCONSISTENT: 0.02}
"""Each as a share of the mode's whole inertia, with damping counted as B / w."""
_CHECK_RUN = "Check wamit.length_scale and water.depth against the run, and that the files' first column is the period."


@dataclass(frozen=True)
class Flaw:
    """A fault between `lowest` and `highest` rad/s. It is worst in `mode`, at the share `size` of the inertia."""

    kind: str
    mode: str
    lowest: float
    highest: float
    size: float
    excited: bool = False
    """Whether the study's waves bring it into play."""


def implied_damping(study: PlantStudy, table: Coefficients) -> Floats:
    """The damping that the wave forces imply in the study's water."""
    return damping_from_forces(table, study.positions, study.water.depth, study.water.density, study.water.gravity)


def require_consistent(study: PlantStudy, table: Coefficients) -> None:
    """Refuse coefficients whose damping and forces are far apart throughout: they are not of this water or scale."""
    given, implied = (np.linalg.diagonal(part) for part in (table.damping, implied_damping(study, table)))
    matters = given > 0.2 * np.abs(given).max(axis=0)
    if not matters.any():
        raise InputError("the coefficients have no damping above zero. Check their files.")
    if table.all_round and not 2 / 3 < (ratio := np.median(implied[matters] / given[matters])) < 3 / 2:
        advice = _CHECK_RUN if study.wamit else "Give a smaller capytaine.panel_size."
        raise InputError(f"the wave forces imply {ratio:.3g} times the damping that the coefficients have. {advice}")


def find_flaws(study: PlantStudy, table: Coefficients, inertia: Floats) -> list[Flaw]:
    """`inertia` is the diagonal of the mass matrix."""
    whole = inertia + np.abs(np.linalg.diagonal(table.added_mass))
    scale = table.frequency[:, None, None] * np.sqrt(whole[:, None] * whole[..., None])
    values, vectors = np.linalg.eigh((table.damping + table.damping.mT) / (2 * scale))
    leading = np.abs(vectors[..., 0])
    sizes = {
        NEGATIVE: -values[:, :1] * (leading == leading.max(axis=1, keepdims=True)),
        UNRESOLVED: roughness(table.frequency, table.added_mass, table.damping, inertia),
    }
    if table.all_round:
        gap = np.abs(np.linalg.diagonal((table.damping - implied_damping(study, table)) / scale))
        sizes[INCONSISTENT] = gap * (gap > 0.1 * np.linalg.diagonal(table.damping / scale))
    flaws = []
    for kind, size in sizes.items():
        faulty = np.flatnonzero(size.max(axis=1) > _LIMITS[kind])
        for run in np.split(faulty, np.flatnonzero(np.diff(faulty) > 3) + 1) if len(faulty) else ():
            lowest, highest = table.frequency.take([run[0] - 1, run[-1] + 1], mode="clip").tolist()
            worst = size[run].max(axis=0)
            flaws.append(Flaw(kind, study.mode_names[worst.argmax()], lowest, highest, float(worst.max())))
    return flaws
