"""Computed coefficients on disk: a NumPy .npz archive, which is a stored format.

It holds `format_version`, `problem` (what was solved, as JSON) and the arrays of `Coefficients`.
"""

import hashlib
import io
import json
import zipfile
import zlib
from dataclasses import asdict, fields
from pathlib import Path

import numpy as np

from moortwin._numba.caches import user_cache
from moortwin._util.files import read_bytes, replacing
from moortwin.errors import InputError
from moortwin.studies.plant.inputs.coefficients import Coefficients
from moortwin.studies.plant.physics.bem import PanelProblem

FORMAT_VERSION = 1
"""Raise it when the arrays change in name or meaning, or the mesh or the solver would give other values."""


def describe(problem: PanelProblem) -> str:
    """The problem as text, rounded so that the last digit of a computed default cannot make it another."""
    rounded = json.loads(json.dumps(asdict(problem)), parse_float=lambda text: float(f"{float(text):.9g}") + 0.0)
    return json.dumps(rounded, sort_keys=True)


def cache_path(problem: PanelProblem) -> Path:
    """Where this user's copy of a problem's coefficients belongs."""
    digest = hashlib.sha256(describe(problem).encode()).hexdigest()[:24]
    return user_cache() / f"plant-{FORMAT_VERSION}-{digest}.npz"


def rounded(table: Coefficients) -> Coefficients:
    """With the seven digits that a file keeps, so that a first run gives the same results as later ones."""
    added_mass, damping = (array.astype(np.float32).astype(float) for array in (table.added_mass, table.damping))
    force = table.force.astype(np.complex64).astype(complex)
    return Coefficients(table.frequency, table.heading, added_mass, damping, force)


def save(path: Path, problem: PanelProblem, table: Coefficients) -> None:
    """Replace a file whole."""
    with replacing(path) as file:
        np.savez_compressed(
            file,
            format_version=FORMAT_VERSION,
            problem=describe(problem),
            frequency=table.frequency,
            heading=table.heading,
            added_mass=table.added_mass.astype(np.float32),
            damping=table.damping.astype(np.float32),
            force=table.force.astype(np.complex64),
        )


def load(path: Path, problem: PanelProblem) -> tuple[Coefficients, list[str]]:
    """A file's coefficients, and the names of the settings in which its problem differs from this one."""
    data = read_bytes(path)
    advice = "Delete it to have it computed again, or name another file."
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as archive:
            if (version := int(archive["format_version"])) != FORMAT_VERSION:
                raise InputError(f"{path}: it has format {version}, and this version reads {FORMAT_VERSION}. {advice}")
            solved, wanted = json.loads(str(archive["problem"])), json.loads(describe(problem))
            table = rounded(Coefficients(*(archive[field.name] for field in fields(Coefficients))))
            _check_arrays(table, 6 * len(solved["boxes"]))
            return table, [name for name in wanted if solved[name] != wanted[name]]
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{path}: this is not a whole set of saved coefficients. {advice}") from None


def _check_arrays(table: Coefficients, modes: int) -> None:
    count = len(table.frequency)
    if not (
        table.added_mass.shape == table.damping.shape == (count, modes, modes)
        and table.force.shape == (count, len(table.heading), modes)
        and all(np.isfinite(array).all() for array in vars(table).values())
        and all(len(axis) > 2 and (np.diff(axis) > 0).all() for axis in (table.frequency, table.heading))
    ):
        raise ValueError("the arrays do not fit together")
