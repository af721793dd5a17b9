"""Reading WAMIT's numeric output: added mass and damping (.1), wave forces (.3) and hydrostatics (.hst).

The first column is the period in s. WAMIT's angles are leads, over the elevation at its global origin.
"""

import math
from pathlib import Path

import numpy as np

from moortwin._util.arrays import Floats, Integers
from moortwin._util.decoding import likely_encoding
from moortwin._util.files import read_bytes
from moortwin.errors import InputError
from moortwin.sea.dispersion import wave_number
from moortwin.sea.synthesis import Complexes
from moortwin.studies.plant.inputs import PlantSite
from moortwin.studies.plant.inputs.coefficients import MODES, Coefficients, position_phase

_FEWEST_PERIODS = 5
_COLUMNS = {
    ".1": ("period", "mode", "mode", "added mass", "damping"),
    ".3": ("period", "heading", "mode", "modulus", "phase", "real part", "imaginary part"),
    ".hst": ("mode", "mode", "stiffness"),
}


def read_coefficients(stem: Path, positions: Floats, water: PlantSite, length_scale: float) -> Coefficients:
    """The .1 and .3 files of bodies at these positions (x, y), which for several bodies are WAMIT's XBODY.

    A lone body is taken to have been at WAMIT's origin. Zero and infinite frequency are not used.
    """
    count = 6 * len(positions)
    radiation, forces = (_rows(Path(f"{stem}{suffix}"), count) for suffix in (".1", ".3"))
    periods, force_periods = (np.unique(rows[:, 0])[::-1] for rows in (radiation, forces))
    if len(periods) < _FEWEST_PERIODS:
        raise InputError(f"{stem}.1: it has {len(periods)} wave periods. The memory of the water needs dozens.")
    if len(periods) != len(force_periods) or not np.allclose(periods, force_periods, rtol=1e-4):
        raise InputError(
            f"{stem}.1 and {stem}.3 have different periods ({len(periods)} and {len(force_periods)} of them). "
            "Take both whole, from one run."
        )
    frequency = 2 * np.pi / periods
    power = length_scale ** _rotations(count)

    matrices = np.full((len(periods), count, count, 2), np.nan)
    matrices[_rank(-radiation[:, 0]), _mode(radiation[:, 1]), _mode(radiation[:, 2])] = radiation[:, 3:]
    _require(np.linalg.diagonal(matrices[..., 0]), periods, f"{stem}.1")
    _require_alike(matrices[..., 0], periods, f"{stem}.1")
    matrices = np.nan_to_num(matrices) * (water.density * length_scale**3 * np.outer(power, power))[..., None]

    degrees = np.round(forces[:, 1], 4) % 360
    force = np.full((len(periods), len(np.unique(degrees)), count), np.nan, dtype=complex)
    force[_rank(-forces[:, 0]), _rank(degrees), _mode(forces[:, 2])] = forces[:, 5] + 1j * forces[:, 6]
    _require(np.abs(force).max(axis=1), periods, f"{stem}.3")
    force *= water.density * water.gravity * length_scale**2 * power
    heading = np.radians(np.unique(degrees))
    if len(positions) > 1:
        force /= position_phase(wave_number(frequency, water.depth, water.gravity)[:, None], heading, positions)
    return Coefficients(frequency, heading, matrices[..., 0], matrices[..., 1] * frequency[:, None, None], force)


def read_hydrostatics(stem: Path, bodies: int, water: PlantSite, length_scale: float) -> Floats:
    """The stiffness matrix of a .hst file, in SI."""
    rows = _rows(Path(f"{stem}.hst"), 6 * bodies)
    power = length_scale ** _rotations(6 * bodies)
    given = {(int(row), int(column)) for row, column, _ in rows}
    if absent := [mode for mode in range(1, 6 * bodies + 1) if mode % 6 in (3, 4, 5) and (mode, mode) not in given]:
        raise InputError(f"{stem}.hst: it has no row for mode {absent[0]} with itself. Use the whole file.")
    stiffness = np.zeros((6 * bodies, 6 * bodies))
    stiffness[_mode(rows[:, 0]), _mode(rows[:, 1])] = rows[:, 2]
    return np.asarray(stiffness * water.density * water.gravity * length_scale**2 * np.outer(power, power))


def mirrored(table: Coefficients) -> Coefficients:
    """With the headings that it lacks filled in from their images, for bodies that are symmetric about the x axis."""
    sign = np.tile([1, -1, 1, -1, 1, -1], table.force.shape[2] // 6)
    degrees = np.round(np.degrees(np.concatenate([table.heading, -table.heading])), 4) % 360
    degrees, first = np.unique(degrees, return_index=True)
    force: Complexes = np.concatenate([table.force, sign * table.force], axis=1)[:, first]
    return Coefficients(table.frequency, np.radians(degrees), table.added_mass, table.damping, force)


def _rotations(count: int) -> Integers:
    return np.arange(count) % 6 // 3


def _mode(column: Floats) -> Integers:
    return column.astype(np.int64) - 1


def _rank(column: Floats) -> Integers:
    return np.unique(column, return_inverse=True)[1]


def _require(values: Floats, periods: Floats, name: str) -> None:
    """`values` has a row for each period and a column for each mode."""
    if len(absent := np.argwhere(np.isnan(values))):
        row, mode = absent[0]
        raise InputError(
            f"{name}: rows for mode {mode + 1} ({MODES[mode % 6]} of body {mode // 6 + 1}) are missing at the period "
            f"{periods[row]:g} s. Use the whole output of a run with all six modes of every body in the study."
        )


def _require_alike(matrices: Floats, periods: Floats, name: str) -> None:
    """WAMIT leaves out the terms that symmetry makes zero, and the same ones at every period."""
    if len(absent := np.argwhere(np.isnan(matrices) & ~np.isnan(matrices).all(axis=0))):
        row, one, other = absent[0]
        raise InputError(
            f"{name}: the row for modes {one + 1} and {other + 1} is missing at the period {periods[row]:g} s. "
            "Use the whole file."
        )


def _rows(path: Path, modes: int) -> Floats:
    """The rows of numbers, after any heading, without those for zero and infinite frequency."""
    data = read_bytes(path)
    columns = _COLUMNS[path.suffix]
    rows: dict[tuple[float, ...], list[float]] = {}
    keys = len(columns) - columns[::-1].index("mode")
    for number, line in enumerate(data.decode(likely_encoding(data), "replace").rstrip("\x1a").splitlines(), 1):
        row = list(map(_number, line.lower().replace("d", "e").replace("\N{MINUS SIGN}", "-").split()))
        is_heading = not rows and not any(sign.isdigit() for sign in line.lstrip()[:3])
        if not row or is_heading or (columns[0] == "period" and row[0] in (0, -1)):
            continue
        if problem := _problem(row, columns, modes):
            raise InputError(f"{path}, line {number}: found {' '.join(line.split())!r:.100}. {problem}")
        if rows.setdefault(tuple(row[:keys]), row) != row:
            raise InputError(f"{path}, line {number}: an earlier row has other values for this. Use one run's output.")
    if not rows:
        raise InputError(f"{path}: it has no rows of {', '.join(columns)}. Name WAMIT's numeric output.")
    return np.array(list(rows.values()))


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return math.nan


def _problem(row: list[float], columns: tuple[str, ...], modes: int) -> str | None:
    if len(row) != len(columns) or not all(abs(value) < 1e30 for value in row):
        return f"Give {len(columns)} numbers with decimal points, and spaces between them: {', '.join(columns)}."
    if any(name == "mode" and value not in range(1, modes + 1) for name, value in zip(columns, row, strict=True)):
        return f"The study's bodies have the modes 1 to {modes}. Give a [[bodies]] table for each body of the run."
    if columns[0] == "period" and not 1e-3 <= row[0] <= 1e5:
        return "The first column must be the period, in s."
    if "modulus" in columns and abs(math.hypot(*row[5:]) - row[3]) > 0.01 * row[3] + 1e-6:
        return "The modulus is not that of the real and imaginary parts. Use the file as WAMIT wrote it."
    return None
