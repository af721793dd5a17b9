"""Finding a study's coefficients: in WAMIT's files, a saved set or the cache, or else by computing them."""

import math
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from moortwin._util.arrays import Floats
from moortwin.errors import InputError, MissingExtraError
from moortwin.studies.context import Context
from moortwin.studies.plant.analysis import store, wamit_checks
from moortwin.studies.plant.inputs import PlantSite, PlantStudy, wamit
from moortwin.studies.plant.inputs.bodies import CapytaineSettings, Wamit
from moortwin.studies.plant.inputs.coefficients import Coefficients
from moortwin.studies.plant.physics import bem
from moortwin.studies.plant.physics.panels import Box, panel_count

_SHALLOWEST = 0.12
"""Wave number x depth. Capytaine's Green function loses its accuracy below this."""
_MOST_PANELS = 12_000
_FREQUENCY_COUNTS = (8, 2000)


@dataclass(frozen=True)
class CoefficientSource:
    """The coefficients, a sentence on their origin, and any hydrostatic stiffness that came with them."""

    table: Coefficients
    origin: str
    hydrostatics: Floats | None = None
    warnings: tuple[str, ...] = ()


def find_coefficients(study: PlantStudy, context: Context) -> CoefficientSource:
    """From the source that the study names. Capytaine is imported only if they must be computed."""
    return _read(study, study.wamit, context) if study.wamit else _computed(study, context)


def _read(study: PlantStudy, settings: Wamit, context: Context) -> CoefficientSource:
    stem = context.path(settings.files)
    stiffness = None
    if stem.suffix in (".1", ".3", ".hst") and not _exists(Path(f"{stem}.1")):
        stem = stem.with_suffix("")
    table = wamit.read_coefficients(stem, study.positions, study.water, settings.length_scale)
    if settings.mirror:
        wamit_checks.require_symmetric(study, table)
        table = wamit.mirrored(table)
    if settings.hydrostatics != "box":
        stiffness = wamit.read_hydrostatics(stem, len(study.bodies), study.water, settings.length_scale)
    wamit_checks.require_sizes(study, table, stiffness)
    wamit_checks.require_long_wave_loads(study, table)
    origin = f"The coefficients are those of the WAMIT files {stem.name}."
    return CoefficientSource(table, origin, stiffness, tuple(wamit_checks.wamit_warnings(study, table)))


def _computed(study: PlantStudy, context: Context) -> CoefficientSource:
    problem = problem_of(study)
    name = study.capytaine.saved if study.capytaine else None
    panels = sum(panel_count(box, problem.panel_size) for box in problem.boxes)
    origin = f"The coefficients were computed by Capytaine, on {panels:,} panels with lids."
    warnings = []
    if name and _exists(context.path(name)):
        table, differences = store.load(context.path(name), problem)
        if not differences:
            return CoefficientSource(table, origin)
        changed = ", ".join(differences).replace("boxes", "bodies")
        warnings.append(f"{name} is not used, as it differs in: {changed}. Delete it to have this study's set saved.")
        name = None
    homes = [context.path(name)] if name else []
    if (cached := _cached(problem)) is None:
        homes.append(store.cache_path(problem))
    try:
        table = cached or store.rounded(bem.compute(problem, context))
    except MissingExtraError as error:
        raise InputError(" ".join([str(error), *warnings])) from None
    for path in homes:
        try:
            store.save(path, problem, table)
        except (InputError, OSError) as error:
            warnings.append(f"The coefficients could not be kept for the next run: {error}")
    return CoefficientSource(table, origin, warnings=tuple(warnings))


def _exists(path: Path) -> bool:
    with suppress(OSError):
        return path.exists()
    return False


def _cached(problem: bem.PanelProblem) -> Coefficients | None:
    with suppress(InputError):  # A set that is absent or damaged is computed again.
        table, differences = store.load(store.cache_path(problem), problem)
        return None if differences else table
    return None


def problem_of(study: PlantStudy) -> bem.PanelProblem:
    """What Capytaine is to solve, with the defaults that follow from the bodies' size."""
    settings = study.capytaine or CapytaineSettings()
    water = study.water
    boxes = tuple(Box(*body.position, body.length, body.breadth, body.draught) for body in study.bodies)
    panel_size = settings.panel_size or max(max(box.length, box.breadth) for box in boxes) / 16
    if (panels := sum(panel_count(box, panel_size) for box in boxes)) > _MOST_PANELS:
        raise InputError(
            f"capytaine.panel_size: {panel_size:.3g} m makes {panels:,} panels, and {_MOST_PANELS:,} is the most. "
            "Give a larger size, or coefficients from WAMIT."
        )
    floor, ceiling = _frequency(_SHALLOWEST / water.depth, water), _frequency(math.pi / panel_size, water)
    highest = settings.highest_frequency or _frequency(math.pi / 2 / panel_size, water)
    step = settings.frequency_step or highest / 60
    lowest = settings.lowest_frequency or max(step, floor)
    if lowest < floor:
        raise InputError(f"capytaine.lowest_frequency: too low for this depth. Give {1.01 * floor:.3g} rad/s or more.")
    if highest > ceiling:
        raise InputError(
            f"capytaine.highest_frequency: its waves are under two panels long. Give {0.99 * ceiling:.3g} rad/s "
            "or less, or a smaller panel_size."
        )
    if not _FREQUENCY_COUNTS[0] <= (highest - lowest) / step + 1 <= _FREQUENCY_COUNTS[1]:
        raise InputError(
            f"capytaine: from {lowest:.3g} to {highest:.3g} rad/s in steps of {step:.3g} must make "
            f"{_FREQUENCY_COUNTS[0]} to {_FREQUENCY_COUNTS[1]:,} frequencies. Change one of the three, or panel_size."
        )
    return bem.PanelProblem(
        boxes=boxes,
        depth=water.depth,
        density=water.density,
        gravity=water.gravity,
        panel_size=panel_size,
        lowest_frequency=lowest,
        highest_frequency=highest,
        frequency_step=step,
        refinements=settings.refinements,
        headings=settings.headings,
    )


def _frequency(number: float, water: PlantSite) -> float:
    return math.sqrt(water.gravity * number * math.tanh(number * water.depth))
