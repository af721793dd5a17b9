"""How the hot loops are compiled.

Kernels release the interpreter lock, so plain threads run them side by side. They allocate nothing: the
caller passes every array in, which spares the reference counting that would otherwise dominate small
functions. Fast-math stays off, so that a vectorised loop and its scalar remainder give the same bits.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}
_WITHOUT_KERNELS = ("report", "site", "readers")


@cache
def _cache_folder(with_studies: bool) -> str:
    """A folder named for the source of all kernels.

    Numba watches only the file that a cached function is in, and would keep serving old physics after a
    change to a function that it calls from another file. The twin's kernels call nothing in the studies.
    """
    package = Path(__file__).parent
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        if path.parent.name not in _WITHOUT_KERNELS and (with_studies or package / "studies" not in path.parents):
            digest.update(path.read_bytes())
    base = Path(numba.config.CACHE_DIR or package / "__pycache__")
    return str(base / f"kernels-{digest.hexdigest()[:16]}")


def compiled(function: Function) -> Function:
    """Compile a kernel on first use, and keep the machine code on disk where that is possible."""
    folder, previous = _cache_folder(function.__module__.startswith("moortwin.studies.")), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Numba found no folder at all that it may write to.
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous


def inlined(function: Function) -> Function:
    """Compile a small helper into each kernel that calls it."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


def default_threads() -> int:
    """The cores this process may use, or NUMBA_NUM_THREADS where that is set."""
    return int(numba.config.NUMBA_NUM_THREADS)


@inlined
def unsigned(index: int) -> int:
    """An index that is known not to be negative. Allowing for one that is would stop a loop from vectorising."""
    return np.uint64(index)  # type: ignore[return-value]
