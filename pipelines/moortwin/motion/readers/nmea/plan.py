"""Which sentences of a stream give which quantity, as its first ones show."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from moortwin.errors import InputError
from moortwin.motion.columns.selection import ColumnLayout
from moortwin.motion.readers.nmea.sentences import Sentence, talker_family
from moortwin.motion.records import DEGREES_OF_FREEDOM
from moortwin.motion.time.calendars import DAY, first_day
from moortwin.site.sensors import Input, setting

HEADING, ROLL, PITCH, HEAVE = range(4)
_ATTITUDES = ("PASHR", "PSXN,23", "HDT", "THS")


class SentenceSource(NamedTuple):
    """A kind of sentence from one instrument."""

    kind: str
    talker: str


class Plan(NamedTuple):
    """Where the values come from."""

    position: SentenceSource
    attitude: dict[int, SentenceSource]
    """For each of `HEADING` to `HEAVE` that is needed."""
    layout: ColumnLayout
    has_checksums: bool
    is_attitude_first: bool
    start: int | None
    """A time in ns within twelve hours of the first sentence, unless a logger's stamps tell it."""
    stamp_offset: int
    """From a logger's clock to the receiver's, ns."""

    def headings(self) -> dict[str, str]:
        """The sentence for each quantity."""
        kinds = {"heading": HEADING, "roll": ROLL, "pitch": PITCH, "heave": HEAVE}
        names = ["time", *filter(None, self.layout.quantities), "quality"]
        return {name: self.attitude.get(kinds.get(name, -1), self.position).kind for name in names}


def plan_reading(path: Path, sentences: Sequence[Sentence], settings: Input, now: int | None = None) -> Plan:
    """The plan for a stream that starts with these sentences, or an error that says what it lacks.

    If neither they, the settings nor the file's name give a date, the first is near `now` (ns). A receiver that never
    has a fix need send nothing but its position sentence.
    """
    place = str(path)
    valid = [sentence for sentence in sentences if not sentence.is_damaged]
    if sentences and not valid:
        raise InputError(
            f"{place}: every NMEA sentence is cut off or has a wrong checksum. Check the link and its speed."
        )
    found = ", ".join(sorted({sentence.kind for sentence in valid})) or "none of use"
    position = _source(place, valid, "GGA", settings) or _source(place, valid, "RMC", settings)
    if not position:
        raise InputError(f"{place}: there is no position (found {found}). Have the receiver send GGA.")
    uses_heave = settings.vertical == "heave" or (position.kind == "RMC" and not settings.vertical)
    if not uses_heave and position.kind == "RMC" and "heave" not in settings.absent:
        raise InputError(f"{place}: RMC has no height. Have the receiver send GGA, or leave out input.vertical.")
    fields = {"heave": HEAVE} if uses_heave else {}
    fields |= {"roll": ROLL, "pitch": PITCH, "yaw": HEADING}
    fields = {name: field for name, field in fields.items() if name not in settings.absent}
    sources = {name: _attitude_source(place, valid, field, settings) for name, field in fields.items()}
    has_fix = any(sentence.quality > 0 for sentence in valid if sentence.kind == position.kind)
    if (lacking := [name for name, source in sources.items() if not source]) and (has_fix or now):
        absent = ", ".join(f'"{name}"' for name in (*settings.absent, *lacking))
        raise InputError(
            f"{place}: no sentence gives {', '.join(lacking)} (found {found}). Log PASHR or PSXN,23 as well, or HDT "
            f"for a heading. To take what is not measured as zero, {setting(f'absent = [{absent}]')}."
        )
    attitude = {fields[name]: source for name, source in sources.items() if source}
    if HEAVE in attitude and attitude[HEAVE].kind == "PASHR" and not settings.heave:
        choice = 'heave = "up" or "down"'
        raise InputError(f"{place}: makers differ in the sign of PASHR's heave. Look it up, and {setting(choice)}.")
    quantities = ("latitude", "longitude", "heave" if uses_heave else "height", "roll", "pitch", "heading")
    by_axis = zip(DEGREES_OF_FREEDOM, quantities, strict=True)
    kept = tuple(None if axis in settings.absent else name for axis, name in by_axis)
    start = _start(path, valid, settings, now, is_needed=has_fix)
    has_checksums = any(sentence.has_checksum for sentence in valid)
    return Plan(position, attitude, ColumnLayout(kept, axes="ned"), has_checksums, settings.attitude_first, *start)


def _source(place: str, sentences: list[Sentence], kind: str, settings: Input) -> SentenceSource | None:
    talkers = sorted({sentence.talker for sentence in sentences if sentence.kind == kind})
    if settings.talker and talker_family(settings.talker) in talkers:
        return SentenceSource(kind, talker_family(settings.talker))
    if len(talkers) > 1:
        choice = f'talker = "{talkers[0]}"'
        raise InputError(
            f"{place}: {kind} comes from several instruments ({', '.join(talkers)}). To choose, {setting(choice)}."
        )
    return SentenceSource(kind, talkers[0]) if talkers else None


def _attitude_source(place: str, sentences: list[Sentence], field: int, settings: Input) -> SentenceSource | None:
    """One that has values if there is one; else one that is still starting up."""
    of_kind = [sentence for sentence in sentences if sentence.kind in _ATTITUDES[: None if field == HEADING else 2]]
    running = {sentence.kind for sentence in of_kind if any(map(math.isfinite, sentence.values))}
    having = [sentence for sentence in of_kind if math.isfinite(sentence.values[field])]
    candidates = having or [sentence for sentence in of_kind if sentence.kind not in running]
    return next(filter(None, (_source(place, candidates, kind, settings) for kind in _ATTITUDES)), None)


def _start(
    path: Path, sentences: list[Sentence], settings: Input, now: int | None, *, is_needed: bool
) -> tuple[int | None, int]:
    for sentence in sentences:
        if sentence.day is not None and sentence.time_of_day is not None:
            time = sentence.day * DAY + sentence.time_of_day
            return time, time - (sentence.stamp or time)
    if any(sentence.stamp for sentence in sentences):
        return None, 0
    times = [one.time_of_day for one in sentences if one.time_of_day is not None and one.quality] or [DAY // 2]
    if (midnight := first_day(path, settings, np.array(times))) is not None:
        return midnight + times[0], 0
    if is_needed and now is None and not any(sentence.kind in ("ZDA", "RMC") for sentence in sentences):
        raise InputError(
            f"{path}: the sentences give no date. Log ZDA or RMC as well, put the date in the file's name, or "
            f"{setting('date = 2027-01-31, the UTC day of the first,')}."
        )
    return now, 0
