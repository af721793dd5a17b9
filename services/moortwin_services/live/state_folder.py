"""A worker's own copies of its checkpoints: the newest, which `moortwin report` reads, and the one before."""

import os
import time
from contextlib import suppress
from pathlib import Path

from moortwin._util.files import make_folder, write_file
from moortwin.campaign import state_folder
from moortwin.errors import InputError
from moortwin.site.model import Site
from moortwin.state import file_format

_ABANDONED_AFTER_S = 600
"""A younger partial file may be that of another worker on the same folder."""


class StateFolder:
    """The folder given by --state. A replay's output folder stands for the state folder in it."""

    def __init__(self, path: Path) -> None:
        inner = path / state_folder.STATE_FOLDER
        self.path = inner if state_folder.has_state(inner) and not state_folder.has_state(path) else path
        make_folder(self.path)

    def copies(self, floater_id: str) -> list[Path]:
        """The files that hold a floater's state, the newest first."""
        return [path for path in self._paths(floater_id) if path.exists()]

    def holds(self, floater_id: str, data: bytes) -> bool:
        """Whether this is the floater's newest state here."""
        newest = self._paths(floater_id)[0]
        return newest.exists() and newest.read_bytes() == data

    def progress(self, floater_id: str) -> int:
        """That of the floater's newest state here; 0 if it has none, or none that says."""
        path = self._paths(floater_id)[0]
        with suppress(FileNotFoundError, InputError):
            return int((file_format.decode(path.read_bytes(), str(path)).position or {}).get("progress", 0))
        return 0

    def save(self, floater_id: str, data: bytes) -> None:
        """Replace a floater's state. At no moment is its file missing or incomplete."""
        newest, previous = self._paths(floater_id)
        if newest.exists():
            previous.unlink(missing_ok=True)
            try:
                os.link(newest, previous)
            except OSError:  # The file system has no hard links.
                write_file(previous, newest.read_bytes())
        write_file(newest, data)

    def set_aside(self, damaged: Path) -> None:
        """Keep a damaged file under another name, so that it does not take the place of a valid one."""
        damaged.replace(damaged.with_name(f"{damaged.name}.damaged"))

    def tidy(self, floater_id: str) -> None:
        """Remove what crashes left half written of a floater's state."""
        for partial in self.path.glob(f".{self._paths(floater_id)[0].name}.*.partial"):
            with suppress(FileNotFoundError):
                if time.time() - partial.stat().st_mtime > _ABANDONED_AFTER_S:
                    partial.unlink()

    def strangers(self, site: Site) -> list[Path]:
        """State of floaters that the site does not have."""
        known = {self._paths(floater.id)[0] for floater in site.floaters}
        return [path for path in state_folder.state_files(self.path) if path not in known]

    def _paths(self, floater_id: str) -> tuple[Path, Path]:
        newest = state_folder.floater_path(self.path, floater_id)
        return newest, newest.with_name(f"{newest.name}.previous")
