"""Tension, wear and fatigue of every mooring chain link, from a floater's measured motion."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from moortwin.errors import InputError

if TYPE_CHECKING:
    from moortwin.motion.records import Records
    from moortwin.site.load import load_site
    from moortwin.twin.engine import Twin

__version__ = "0.1.0"
__all__ = ["InputError", "Records", "Twin", "__version__", "load_site"]

_HOMES = {"Records": "motion.records", "Twin": "twin.engine", "load_site": "site.load"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `moortwin --help` need not wait for the compiler."""
    if name not in _HOMES:
        raise AttributeError(f"module 'moortwin' has no attribute '{name}'")
    return getattr(import_module(f"moortwin.{_HOMES[name]}"), name)
