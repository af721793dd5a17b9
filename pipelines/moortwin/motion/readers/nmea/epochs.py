"""Joining sentences of different kinds and rates into records: one for each position, with the attitude at its time.

Attitude is brought to the positions, and never the reverse. An antenna high above the water swings with the tilt,
and a position that is interpolated would lack the part of that swing which the tilt takes back out.
"""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from moortwin.motion.readers.nmea.plan import HEADING, HEAVE, PITCH, ROLL, Plan, SentenceSource
from moortwin.motion.readers.nmea.sentences import Sentence
from moortwin.motion.records import DAMAGED, NANOSECONDS, NO_TIME
from moortwin.motion.time.calendars import DAY, day_step

_LONGEST_BRIDGE = 3 * NANOSECONDS
_SAME_CYCLE = NANOSECONDS // 200
_MOST_KEPT = 4096


class Epoch(NamedTuple):
    """In degrees and m; NaN where there is no value."""

    time: int
    latitude: float = math.nan
    longitude: float = math.nan
    vertical: float = math.nan
    roll: float = math.nan
    pitch: float = math.nan
    heading: float = math.nan
    quality: int = DAMAGED


class _Calendar:
    """Gives a time of day its date: by a logger's stamp, or else by following the clock from the last date."""

    def __init__(self, plan: Plan) -> None:
        self._last = plan.start
        self._stamp_offset = plan.stamp_offset
        self._is_following = False

    def time_of(self, sentence: Sentence, time_of_day: int) -> int:
        if sentence.day is not None:
            self._last = sentence.day * DAY + time_of_day
            self._stamp_offset = self._last - sentence.stamp if sentence.stamp else self._stamp_offset
            return self._last
        near = sentence.stamp + self._stamp_offset if sentence.stamp else self._last
        if near is None:
            return NO_TIME
        if self._is_following and not sentence.stamp:
            time = near + day_step(time_of_day - near % DAY)
        else:
            time = near + (time_of_day - near + DAY // 2) % DAY - DAY // 2
        if sentence.quality > 0:  # With no fix, a receiver's clock may be anywhere.
            self._last = time
            self._is_following = True
        return time


class _Series:
    """The latest attitudes from one source."""

    def __init__(self) -> None:
        self.times = list[int]()
        self._values = list[tuple[float, ...]]()

    def add(self, time: int, values: tuple[float, ...]) -> None:
        if self.times and time < self.times[-1] - _LONGEST_BRIDGE:
            keep = bisect_left(self.times, time)
            del self.times[keep:], self._values[keep:]
        place = bisect_left(self.times, time)
        if self.times[place : place + 1] != [time]:
            self.times.insert(place, time)
            self._values.insert(place, values)
        if len(self.times) > 2 * _MOST_KEPT:
            del self.times[:_MOST_KEPT], self._values[:_MOST_KEPT]

    def at(self, time: int, field: int) -> float:
        """Interpolated, angles the short way round; NaN unless there are values near enough on both sides."""
        after = bisect_left(self.times, time)
        if after < len(self.times) and self.times[after] == time:
            return self._values[after][field]
        if not 0 < after < len(self.times) or self.times[after] - self.times[after - 1] > _LONGEST_BRIDGE:
            return math.nan
        first = self._values[after - 1][field]
        change = self._values[after][field] - self._values[after - 1][field]
        if field != HEAVE and math.isfinite(change):
            change = (change + 180) % 360 - 180
        return first + change * (time - self.times[after - 1]) / (self.times[after] - self.times[after - 1])


class Assembler:
    """Takes a stream's sentences in their order. Each damaged one that would have been used gives a damaged epoch."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._calendar = _Calendar(plan)
        self._series = {source: _Series() for source in plan.attitude.values()}
        self._waiting: deque[tuple[int, Sentence]] = deque()
        self._epoch = NO_TIME
        self._epoch_stamp: int | None = None
        self._heard: set[SentenceSource] = set()
        self._last_position = NO_TIME
        self._position_step = NANOSECONDS
        self._is_invalid = False
        self._early: dict[SentenceSource, Sentence] = {}

    def advance(self, sentences: Iterable[Sentence]) -> list[Epoch]:
        """The epochs that are complete. A position waits up to three seconds for its attitude."""
        epochs = []
        for sentence in sentences:
            source = SentenceSource(sentence.kind, sentence.talker)
            if sentence.is_damaged or (self._plan.has_checksums and not sentence.has_checksum):
                epochs += [Epoch(NO_TIME)] * (source == self._plan.position or source in self._series)
            elif self._plan.is_attitude_first and sentence.time_of_day is None and source in self._series:
                self._early[source] = sentence
            else:
                self._take(sentence, source)
                while self._early and source == self._plan.position:
                    early_source, early = self._early.popitem()
                    self._take(early, early_source)
                while self._waiting and self._is_ready(self._waiting[0][0]):
                    epochs.append(self._completed(*self._waiting.popleft()))
        return epochs

    def finish(self) -> list[Epoch]:
        """Those that still wait when the stream ends."""
        return [self._completed(*self._waiting.popleft()) for _ in range(len(self._waiting))]

    def _take(self, sentence: Sentence, source: SentenceSource) -> None:
        if sentence.time_of_day is None:
            time = self._untimed(sentence, source) if source in self._series else NO_TIME
        else:
            time = self._calendar.time_of(sentence, sentence.time_of_day)
            # The sentences of one cycle can differ by a hundredth of a second, and the position's time then holds.
            if not self._epoch - _LONGEST_BRIDGE <= time <= self._epoch + self._position_step // 2:
                self._epoch = time
                self._epoch_stamp = sentence.stamp
                self._heard = set()
        if source == self._plan.position:
            if time - self._epoch > _SAME_CYCLE:
                self._epoch_stamp = sentence.stamp
                self._heard = set()
            self._epoch = time
            self._waiting.append((time, sentence))
            if 0 < time - self._last_position <= _LONGEST_BRIDGE:
                self._position_step = time - self._last_position
            self._last_position = time
        elif sentence.kind == "PSXN,20":
            self._is_invalid = not sentence.quality
        elif source in self._series and time != NO_TIME:
            is_valid = not (self._is_invalid and sentence.kind == "PSXN,23")
            self._series[source].add(time, sentence.values if is_valid else (math.nan,) * 4)

    def _untimed(self, sentence: Sentence, source: SentenceSource) -> int:
        """The first of its kind soon after a timed sentence is of that one's time. Others need a logger's stamps."""
        is_first = source not in self._heard
        self._heard.add(source)
        if not (sentence.stamp and self._epoch_stamp) or self._epoch == NO_TIME:
            return self._epoch if is_first else NO_TIME
        delay = sentence.stamp - self._epoch_stamp
        return self._epoch if is_first and 2 * delay <= self._position_step else self._epoch + delay

    def _is_ready(self, time: int) -> bool:
        has_waited = not 0 <= self._last_position - time <= _LONGEST_BRIDGE or len(self._waiting) > _MOST_KEPT
        return has_waited or all(series.times and series.times[-1] >= time for series in self._series.values())

    def _completed(self, time: int, position: Sentence) -> Epoch:
        values = {field: self._series[source].at(time, field) for field, source in self._plan.attitude.items()}
        latitude, longitude, height = position.values
        roll, pitch, heading = (values.get(field, math.nan) for field in (ROLL, PITCH, HEADING))
        return Epoch(time, latitude, longitude, values.get(HEAVE, height), roll, pitch, heading, position.quality)
