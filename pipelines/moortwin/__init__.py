"""Tension, wear and fatigue of every mooring chain link, from a floater's measured motion."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from moortwin import _forwards
from moortwin.errors import InputError
from moortwin.version import __version__

if TYPE_CHECKING:
    from moortwin.api import Results, open_results, replay
    from moortwin.motion.records import Records
    from moortwin.physics import count_cycles, miner_damage, solve_catenary, wear_depth
    from moortwin.site_file import load_site
    from moortwin.studies.outcome import Outcome
    from moortwin.studies.run import run_study
    from moortwin.twin.engine import Twin
    from moortwin.workers import open_workers

__all__ = [
    "InputError",
    "Outcome",
    "Records",
    "Results",
    "Twin",
    "__version__",
    "count_cycles",
    "load_site",
    "miner_damage",
    "open_results",
    "open_workers",
    "replay",
    "run_study",
    "solve_catenary",
    "wear_depth",
]

_HOMES = {
    "api": ("Results", "open_results", "replay"),
    "motion.records": ("Records",),
    "physics": ("count_cycles", "miner_damage", "solve_catenary", "wear_depth"),
    "site_file": ("load_site",),
    "studies.outcome": ("Outcome",),
    "studies.run": ("run_study",),
    "twin.engine": ("Twin",),
    "workers": ("open_workers",),
}

_forwards.install()


def __getattr__(name: str) -> Any:
    """Import on first use, so that `moortwin --help` need not wait for the compiler."""
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"moortwin.{home}"), name)
    return _forwards.look_up(__name__, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
