"""How the hot loops are compiled.

Kernels release the interpreter lock, so plain threads run them side by side. They allocate nothing: the
caller passes every array in, which spares the reference counting that would otherwise dominate small
functions. Fast-math stays off, so that a vectorised loop and its scalar remainder give the same bits.
"""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from moortwin._numba.caches import user_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from (moortwin[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _source(module: str) -> bytes:
    """Empty for a name that is no module of the package."""
    path = _PACKAGE.joinpath(*module.split(".")[1:])
    files = (file for file in (path / "__init__.py", path.with_suffix(".py")) if file.is_file())
    return next(map(Path.read_bytes, files), b"")


@cache
def _imports(module: str) -> frozenset[str]:
    """A module and all of the package that it imports, however indirectly."""
    found = {module}
    for origin, names in _IMPORT.findall(_source(module)):
        is_package = _PACKAGE.joinpath(*origin.decode().split(".")[1:]).is_dir()
        for name in [origin, *(origin + b"." + name for name in re.findall(rb"\w+", names) if is_package)]:
            found |= _imports(name.decode())
    return frozenset(found)


@cache
def _cache_folder(module: str) -> str:
    """A folder named for all the source that a module's kernels can depend on.

    Numba watches only the file that a cached function is in, and would keep serving old physics after a
    change to a function that it calls from another file.
    """
    digest = hashlib.sha256(b"".join(map(_source, sorted(_imports(module)))))
    return str(_cache_home() / f"kernels-{digest.hexdigest()[:16]}")


@cache
def _cache_home() -> Path:
    """NUMBA_CACHE_DIR, or else the package, or the user's own cache if the package is read-only."""
    if numba.config.CACHE_DIR:
        return Path(numba.config.CACHE_DIR)
    inside = _PACKAGE / "__pycache__"
    return inside if os.access(inside if inside.exists() else _PACKAGE, os.W_OK) else user_cache()


def compiled(function: Function) -> Function:
    """Compile a kernel on first use, and keep the machine code on disk where that is possible."""
    folder = _cache_folder(function.__module__)
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Numba found no folder at all that it may write to.
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous


def inlined(function: Function) -> Function:
    """Compile a small helper into each kernel that calls it. To Python it stays plain Python."""
    return cast(Function, register_jitable(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def default_threads() -> int:
    """The cores this process may use, or NUMBA_NUM_THREADS where that is set."""
    return int(numba.config.NUMBA_NUM_THREADS)


@inlined
def unsigned(index: int) -> int:
    """An index that is known not to be negative. Allowing for one that is would stop a loop from vectorising."""
    return np.uint64(index)  # type: ignore[return-value]
