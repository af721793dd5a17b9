"""The engine: records in, the state of every link out."""

import copy
import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise
from typing import Self, TypeVar

import numpy as np

from moortwin._numba.compiled import default_threads
from moortwin._util.arrays import Floats, Integers, Table
from moortwin._util.stateful import Stateful, restore_parts, state_of
from moortwin.alerts.streaming import AlertMonitor
from moortwin.errors import InputError
from moortwin.motion.cleaning.cleaner import Cleaner
from moortwin.motion.cleaning.verdicts import RecordVerdicts
from moortwin.motion.filters.denoise import Denoiser
from moortwin.motion.filters.resample import Resampler
from moortwin.motion.frames import Reach, positions, rotations
from moortwin.motion.records import NO_TIME, SECOND, Motion, Records, no_records
from moortwin.results.block import Completed, Samples
from moortwin.results.condition import Gauged, gathered
from moortwin.results.floater import FloaterResults
from moortwin.results.snapshots import snapshot_of, snapshots_due
from moortwin.site.load import validate_site
from moortwin.site.model import Site
from moortwin.state import file_format
from moortwin.state.compatibility import check_same, floater_site
from moortwin.state.migration import migrated
from moortwin.statistics.measured_tension import TensionComparison
from moortwin.statistics.motion_climate import ClimateRecorder
from moortwin.statistics.trends import Trends
from moortwin.statistics.windows import TRACE, Sampled
from moortwin.twin.line import Block, LineTwin

Result = TypeVar("Result")
Cleaned = tuple[Motion, RecordVerdicts]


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
        signal = site.signal
        self.admission = Cleaner(signal.max_gap_s, reach, signal)
        self._resampler = Resampler(signal.cutoff_hz, signal.working_rate_hz) if signal.cutoff_hz else None
        self._denoiser = Denoiser(signal, self._resampler.delay) if self._resampler else None
        self._history, self._monitor = Trends(len(self._lines)), AlertMonitor(site, self.floater)
        self._comparison, self._weather = (
            TensionComparison(site, len(self._lines)),
            ClimateRecorder(site.site.water_depth),
        )

    def advance(self, block: Records, *, snapshot_every_s: int | None = None) -> Completed:
        """Take the next records, and return the samples, windows and alerts that they complete.

        Snapshots of every link are taken only if an interval is given. They change no state.
        """
        return self.complete(self.clean(block), snapshot_every_s=snapshot_every_s)

    def clean(self, block: Records, *, is_final: bool = False) -> Cleaned:
        """The first half of `advance`. It may run in another thread while the block before is being completed.

        Every result must be passed to `complete`, in order, before the twin is read or saved.
        """
        if block.tension.shape[1] not in (0, len(self._lines)):
            raise InputError(f"The records have {block.tension.shape[1]} tensions. Give one for each line, or none.")
        motion, judged = self.admission.judge(block, is_final=is_final)
        if self._resampler and self._denoiser:
            motion = self._denoiser.advance(motion, self._resampler.advance(motion), is_final=is_final)
        return motion, judged

    def complete(
        self, cleaned: Cleaned, *, snapshot_every_s: int | None = None, when_free: Callable[[], None] | None = None
    ) -> Completed:
        """The second half of `advance`. `when_free` may be called, on any thread, once a core has no line left."""
        motion, judged = cleaned
        lines, rotation = len(self._lines), rotations(motion.pose)
        origin = positions(motion.pose, rotation, self.floater.sensor, (0.0, 0.0, 0.0))[:, :2].copy()
        sampled = Sampled(motion.time, motion.pose, origin, np.empty((lines, len(motion)), TRACE))
        due, snapshots = self._snapshots_due(motion.time, snapshot_every_s), []
        block = Block(motion, rotation, self._history.prepare(motion.time), self._monitor.gauged(motion.time))
        sliding, readings = np.zeros((lines, len(motion), 2)), []
        for first, end in pairwise(sorted({0, *due, len(motion)})):
            if first in due:
                results = self._each_line(lambda number: self._lines[number].results(with_usage=False))
                snapshots.append(snapshot_of(due[first], results))
            job = partial(self._advance_line, block, slice(first, end), sampled, sliding)
            readings.append(self._each_line(job, when_free if end == len(motion) else None))
        self._history.add(sampled, block.watched, sliding)
        observed = self._monitor.advance(judged, sampled, gathered(readings))
        tension, touchdown, regime = (sampled.traces[name].T.copy() for name in ("tension", "touchdown", "regime"))
        self._comparison.advance(judged, motion.time, tension)
        self._weather.advance(motion.time, motion.pose, origin, motion.operating)
        return Completed(motion.time, motion.pose, tension, touchdown, regime, observed, snapshots)

    @property
    def last_sample_time(self) -> int | None:
        """The time in ns of the latest sample given, if there has been one."""
        return self._lines[0].last_time

    @property
    def second_closes_at(self) -> int:
        """A time in ns before which no record can close the present second. A driver may gather them until then."""
        if self.last_sample_time is None:
            return NO_TIME
        return (self.last_sample_time // SECOND + 1) * SECOND + self.delay

    @property
    def delay(self) -> int:
        """ns by which the filters now hold samples back."""
        return sum(stage.delay for stage in (self._resampler, self._denoiser) if stage)

    def last_samples(self) -> Samples:
        """The samples still to come if no more records do: `results` has them. Nothing changes."""
        return self._ended()[1] if self._is_waiting else self.advance(no_records())

    def unfinished_quality(self) -> Table:
        """A `QUALITY` window for all records that are in no closed second. Nothing changes."""
        return self._monitor.unfinished_quality(self.admission.ended()[1])

    def results(self) -> FloaterResults:
        """Everything as it would stand if no more records came, open cycles counted as halves. Nothing changes."""
        twin = self._ended()[0] if self._is_waiting else self
        pairs = zip(
            twin._each_line(lambda number: twin._lines[number].results()), twin._comparison.results(), strict=True
        )
        lines = [replace(line, agreement=agreement) for line, agreement in pairs]
        account, history = twin.admission.account(), copy.deepcopy(twin._history)
        watched = twin._monitor.events(), twin._monitor.offset_max, twin._weather.results()
        return FloaterResults(self.site, account, lines, history, *watched, twin._noise_m)

    @property
    def _noise_m(self) -> float:
        noise = self._denoiser.noise if self._denoiser else np.zeros(6)
        arm = max(math.dist(line.fairlead, self.floater.sensor) for line in self.floater.lines)
        return math.hypot(noise[:3].max(), arm * noise[3:5].max())

    @property
    def _is_waiting(self) -> bool:
        return self.admission.has_waiting or bool(self._denoiser and self._denoiser.delay)

    def _ended(self) -> tuple["Twin", Completed]:
        """A copy that has been told that no more records will come, and what that completed."""
        twin = Twin(self.site, threads=self._threads)
        restore_parts(twin._parts(), state_of(self._parts()))
        return twin, twin.complete(twin.clean(no_records(), is_final=True))

    def saved(self) -> file_format.Saved:
        """A copy of the whole state, with the description of the floater."""
        description = self.site.model_dump(mode="json", exclude={"kafka", "influx", "service"}, exclude_none=True)
        return file_format.Saved(description, state_of(self._parts()))

    def to_bytes(self) -> bytes:
        """What is `saved`, versioned and checksummed."""
        return file_format.encode(*self.saved())

    @classmethod
    def from_bytes(
        cls, data: bytes, site: Site | None = None, *, source: str = "state", threads: int | None = None
    ) -> Self:
        """A twin that continues from `to_bytes`; `source` names the bytes in errors.

        With a `site`, state that was made for another geometry or other settings is refused.
        """
        return cls.from_saved(file_format.decode(data, source), site, source=source, threads=threads)

    @classmethod
    def from_saved(
        cls, content: file_format.Saved, site: Site | None = None, *, source: str = "state", threads: int | None = None
    ) -> Self:
        """As `from_bytes`, for state that has been decoded."""
        saved = validate_site(content.site, source)
        floater_id = saved.floaters[0].id
        if site and all(floater.id != floater_id for floater in site.floaters):
            raise InputError(
                f"{source}: this is the state of floater '{floater_id}', which the site does not have. "
                "Restore its id in the site file, or replay into another folder."
            )
        twin = cls(site or saved, floater_id, threads=threads)
        check_same(saved, twin.site, content.state, source)
        restore_parts(twin._parts(), migrated(content.state, lambda: state_of(twin._parts())))
        return twin

    def _snapshots_due(self, time: Integers, every_s: int | None) -> dict[int, int]:
        if not (every_s and len(time)):
            return {}
        last = self.last_sample_time
        start, last = (int(time[0]), int(time[0])) if last is None else (self._history.start, last)
        return dict(snapshots_due(self.floater.id, start, last, time, every_s))

    def _advance_line(self, block: Block, part: slice, sampled: Sampled, sliding: Floats, number: int) -> list[Gauged]:
        return self._lines[number].advance(block, part, sampled.traces[number], sliding[number])

    def _each_line(self, job: Callable[[int], Result], when_free: Callable[[], None] | None = None) -> list[Result]:
        """Do a job for the number of each line."""
        if self._threads == 1:
            return list(map(job, range(len(self._lines))))
        pool = _pool(self._threads, os.getpid())
        results = pool.map(job, range(len(self._lines)))
        if when_free:
            pool.submit(when_free)
        return list(results)

    def _parts(self) -> dict[str, Stateful]:
        parts: dict[str, Stateful] = {"admission": self.admission, "history": self._history, "monitor": self._monitor}
        parts |= {"comparison": self._comparison, "weather": self._weather}
        if self._resampler and self._denoiser:
            parts |= {"resampler": self._resampler, "denoiser": self._denoiser}
        return parts | {f"line{index}": line for index, line in enumerate(self._lines)}


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """One pool for all twins of a process. A forked child has no threads, and so needs its own."""
    return ThreadPoolExecutor(threads, thread_name_prefix="moortwin-line")
