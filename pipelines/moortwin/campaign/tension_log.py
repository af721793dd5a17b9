"""The fairlead tension of every sample, kept beside the state so that it survives a resume."""

import hashlib
import os
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from moortwin._util.arrays import Table
from moortwin.campaign.state_folder import floater_path
from moortwin.results.block import Samples
from moortwin.twin.engine import Twin

_ROWS_AT_ONCE = 16_384
_ROWS_IN_FINGERPRINT = 1024


class TensionLog:
    """A floater's file of rows: int64 time in ns, then a float64 in N for each line, all little-endian."""

    def __init__(self, folder: Path, twin: Twin) -> None:
        self._path = floater_path(folder, twin.floater.id, ".tension")
        self._twin = twin
        self.names = [f"{twin.floater.id}/{line.id}" for line in twin.floater.lines]
        self.row_type = np.dtype([("time", "<i8"), ("tension", "<f8", (len(self.names),))])

    def exists(self) -> bool:
        """Whether tension has been logged for this floater."""
        return self._path.exists()

    def start(self) -> None:
        """Make the log, or cut off what a crash left in it beyond the twin's state."""
        self._path.touch()
        os.truncate(self._path, self._rows_in_state() * self.row_type.itemsize)

    def append(self, samples: Samples) -> None:
        """Add the samples that the twin has just given."""
        with self._path.open("ab") as file:
            file.write(self._rows(samples).tobytes())

    def sync(self) -> None:
        """Put the log on the disk. This must come before the state that covers it is saved."""
        with self._path.open("ab") as file:
            os.fsync(file.fileno())

    def read(self) -> Iterator[Table]:
        """The rows that the twin's state covers, some at a time, with those of records that still wait in it."""
        total = self._rows_in_state()
        with self._path.open("rb") as file:
            for first in range(0, total, _ROWS_AT_ONCE):
                yield np.fromfile(file, self.row_type, min(_ROWS_AT_ONCE, total - first))
        if len(last := self._rows(self._twin.last_samples())):
            yield last

    def fingerprint(self) -> str | None:
        """Tells the rows that the twin's state covers from another campaign's. None if there is no log."""
        if not self.exists():
            return None
        count = self._rows_in_state()
        rows = np.memmap(self._path, self.row_type, "r", shape=count) if count else np.zeros(0, self.row_type)
        return hashlib.sha256(rows[:: -1 - count // _ROWS_IN_FINGERPRINT].tobytes()).hexdigest()

    def _rows(self, samples: Samples) -> Table:
        rows = np.empty(len(samples.time), self.row_type)
        rows["time"], rows["tension"] = samples.time, samples.tension
        return rows

    def _rows_in_state(self) -> int:
        count = self._path.stat().st_size // self.row_type.itemsize
        last = self._twin.last_sample_time
        if count == 0 or last is None:
            return 0
        return bisect_right(np.memmap(self._path, self.row_type, "r", shape=count)["time"], last)
