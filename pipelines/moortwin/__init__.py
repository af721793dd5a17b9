"""Tension, wear and fatigue of every mooring chain link, from a floater's measured motion."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from moortwin import _forwards
from moortwin.errors import InputError
from moortwin.version import __version__

if TYPE_CHECKING:
    from moortwin.api import Results, open_results, replay
    from moortwin.motion.records import Records
    from moortwin.site.load import load_site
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
    "load_site",
    "open_results",
    "open_workers",
    "replay",
    "run_study",
]

_HOMES = {
    "Records": "motion.records",
    "Twin": "twin.engine",
    "load_site": "site.load",
    "Results": "api",
    "open_results": "api",
    "replay": "api",
    "Outcome": "studies.outcome",
    "run_study": "studies.run",
    "open_workers": "workers",
}

_forwards.install()


def __getattr__(name: str) -> Any:
    """Import on first use, so that `moortwin --help` need not wait for the compiler."""
    if name not in _HOMES:
        return _forwards.look_up(__name__, name)
    return getattr(import_module(f"moortwin.{_HOMES[name]}"), name)
