"""The engine: records in, the state of every link out."""

import copy
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from typing import Self, TypeVar

import numpy as np

from moortwin.arrays import Floats, Integers
from moortwin.compiled import default_threads
from moortwin.errors import InputError
from moortwin.motion.admission import Account, Admission
from moortwin.motion.frames import Reach, positions, rotations
from moortwin.motion.records import Motion, Records
from moortwin.motion.resample import Resampler
from moortwin.site.load import validate_site
from moortwin.site.model import Floater, Site
from moortwin.stateful import Stateful, restore_parts, state_of
from moortwin.twin import checkpoint
from moortwin.twin.history import History
from moortwin.twin.identity import check_same, floater_site
from moortwin.twin.line import LineResults, LineTwin

Result = TypeVar("Result")

_SEGMENT_SAMPLES_AT_ONCE = 16_384
"""Bounds the memory that one line's profile takes, whatever the size of a block."""


@dataclass(frozen=True)
class Samples:
    """The samples that a block of records completed. The last axis of the lines' arrays is the line."""

    time: Integers
    """ns on the records' own axis, with the filter's delay removed."""
    pose: Floats
    tension: Floats
    """At the fairlead, N; NaN where the `regime` has no shape."""
    touchdown: Floats
    """Arc from the fairlead, m."""
    regime: Integers
    """Values of `Regime`."""


@dataclass(frozen=True)
class FloaterResults:
    """A floater over the campaign so far. `site` holds this floater alone."""

    site: Site
    account: Account
    lines: list[LineResults]
    history: History

    @property
    def floater(self) -> Floater:
        """The floater's description."""
        return self.site.floaters[0]

    @property
    def has_samples(self) -> bool:
        """Whether any motion has reached the lines."""
        return any(self.lines[0].regimes.values())


class Twin:
    """The twin of one floater. It touches no file, clock or socket.

    Its state depends only on the records and their order: not on how they are split into blocks, on saving
    and restoring, or on the number of threads.
    """

    def __init__(self, site: Site, floater_id: str | None = None, *, threads: int | None = None) -> None:
        self.floater = site.floater(floater_id)
        self.site = site = floater_site(site, self.floater)
        self._threads = threads or default_threads()
        self._lines = [LineTwin(site, self.floater, line) for line in self.floater.lines]
        reach = Reach(
            self.floater.sensor,
            [line.fairlead for line in self.floater.lines],
            [line.anchor for line in self.floater.lines],
            [line.reach for line in self._lines],
        )
        self.admission = Admission(site.signal.max_gap_s, reach)
        signal = site.signal
        self._resampler = Resampler(signal.cutoff_hz, signal.working_rate_hz) if signal.cutoff_hz else None
        self._history = History(len(self._lines))

    def advance(self, block: Records) -> Samples:
        """Take the next records, and return the samples that they complete."""
        motion = self.admission.advance(block)
        if self._resampler:
            motion = self._resampler.advance(motion)
        shape = (len(motion), len(self._lines))
        samples = Samples(motion.time, motion.pose, np.empty(shape), np.empty(shape), np.empty(shape, np.int64))
        at_once = _SEGMENT_SAMPLES_AT_ONCE // max(len(line.segments) for line in self.floater.lines)
        for first in range(0, len(motion), at_once):
            self._advance_lines(motion, slice(first, first + at_once), samples)
        return samples

    @property
    def last_sample_time(self) -> int | None:
        """The time in ns of the latest sample given, if there has been one."""
        return self._lines[0].last_time

    def results(self) -> FloaterResults:
        """Everything as it stands, open cycles counted as halves. Reading it changes nothing."""
        lines = list(self._each_line(LineTwin.results))
        return FloaterResults(self.site, self.admission.account(), lines, copy.deepcopy(self._history))

    def to_bytes(self) -> bytes:
        """The whole state, versioned and checksummed, with the description of the floater."""
        description = self.site.model_dump(mode="json", exclude={"kafka", "influx"}, exclude_none=True)
        return checkpoint.encode(description, state_of(self._parts()))

    @classmethod
    def from_bytes(
        cls, data: bytes, site: Site | None = None, *, source: str = "state", threads: int | None = None
    ) -> Self:
        """A twin that continues from `to_bytes`; `source` names the bytes in errors.

        With a `site`, state that was made for another geometry or other settings is refused.
        """
        description, state = checkpoint.decode(data, source)
        saved = validate_site(description, source)
        floater_id = saved.floaters[0].id
        if site and all(floater.id != floater_id for floater in site.floaters):
            raise InputError(
                f"{source}: this is the state of floater '{floater_id}', which the site does not have. "
                "Restore its id in the site file, or replay into another folder."
            )
        twin = cls(site or saved, floater_id, threads=threads)
        check_same(saved, twin.site, source)
        restore_parts(twin._parts(), state)
        return twin

    def _advance_lines(self, motion: Motion, part: slice, samples: Samples) -> None:
        motion = motion[part]
        rotation, opens_bucket = rotations(motion.pose), self._history.prepare(motion.time)
        sliding = np.empty((len(motion), len(self._lines), 2))
        for index, output in enumerate(self._each_line(lambda line: line.advance(motion, rotation, opens_bucket))):
            for name in ("tension", "touchdown", "regime"):
                getattr(samples, name)[part, index] = output.samples[name]
            sliding[:, index] = output.sliding
        origin = positions(motion.pose, rotation, self.floater.sensor, (0.0, 0.0, 0.0))
        self._history.add(motion.time, opens_bucket, origin[:, :2], samples.tension[part], sliding)

    def _each_line(self, job: Callable[[LineTwin], Result]) -> Iterable[Result]:
        return map(job, self._lines) if self._threads == 1 else _pool(self._threads, os.getpid()).map(job, self._lines)

    def _parts(self) -> dict[str, Stateful]:
        parts: dict[str, Stateful] = {"admission": self.admission, "history": self._history}
        if self._resampler:
            parts["resampler"] = self._resampler
        return parts | {f"line{index}": line for index, line in enumerate(self._lines)}


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """One pool for all twins of a process. A forked child has no threads, and so needs its own."""
    return ThreadPoolExecutor(threads, thread_name_prefix="moortwin-line")
