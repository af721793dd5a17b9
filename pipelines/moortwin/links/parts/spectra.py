"""The cycles of tension at the ends of a line's segments, kept so that any curve can be applied to them later."""

import math
from typing import ClassVar

import numpy as np

from moortwin._numba.compiled import compiled, inlined
from moortwin._util.arrays import Floats, Table
from moortwin._util.stateful import SavedAttributes, State, arrays_of, from_arrays, under_prefix, with_prefix
from moortwin.lines.profile import WITHIN, Profile, side_at
from moortwin.links import rainflow
from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S
from moortwin.links.parts.curves import BOTTOM, TOP, TensionCurve
from moortwin.links.segment import Moment
from moortwin.motion.records import YEAR_S
from moortwin.site.maintenance import Maintenance
from moortwin.site.model import Line, Site

OF_PLACE, OF_PART, EARLIER = range(3)
"""The spectra of an end: that which its rate rests on; all that was recorded of the part that is there now; and that
of the part's years before the last maintenance, recorded or not."""
_COUNT, _FOURTH_POWERS, _MEANS, _SQUARED_MEANS = range(4)
_BINS_PER_OCTAVE = 16
_BINS = 28 * _BINS_PER_OCTAVE
"""From 1 N up. On a slope of 13.46 their width loses about 1% of the damage, and on those of wire under 0.1%."""

_END = np.dtype(
    [
        ("peak", "f8"),  # on the part that is there now
        ("since", "f8"),  # the years since installation at which `EARLIER` ends
        ("from_s", "f8"),  # the line's time assessed when `OF_PLACE` began
    ]
)


class EndSpectra(SavedAttributes):
    """Watches both ends of each segment of wire or rope, and the ends at which chain meets another segment."""

    saved_as: ClassVar = {"ends": "ends", "_spectra": "spectra"}

    def __init__(self, site: Site, line: Line) -> None:
        outermost = (0, TOP), (len(line.segments) - 1, BOTTOM)
        self.places = [
            (index, end)
            for index, segment in enumerate(line.segments)
            for end in (TOP, BOTTOM)
            if (index, end) not in outermost or not site.line_types[segment.type].is_chain
        ]
        self.follow(line)
        self.ends = np.zeros(len(self.places), _END)
        self._spectra = np.zeros((len(self.places), 3, 4, _BINS))
        self._counter = rainflow.new_counter(len(self.places))

    def advance(self, profile: Profile) -> None:
        """Take the next samples."""
        if self.places:
            cycles = rainflow.cycle_buffer(self._counter)
            reversals, residue = np.empty(len(self.places)), np.empty(rainflow.RESIDUE_CAPACITY)
            _count(self.arcs, self.ends, self._spectra, self._counter, profile, reversals, residue, cycles)

    def closed(self) -> Floats:
        """The spectra [end, which, moment, bin], with the residue as half cycles. Changes nothing."""
        spectra = self._spectra.copy()
        counter = self._counter
        cycles = rainflow.pending_cycles(counter)
        for number, depth in enumerate(counter.depth):
            residue = counter.residue[:depth, number].copy()
            _add_cycles(spectra[number], cycles[cycles["channel"] == number], residue, counter.last[number])
        return spectra

    def carry_out(self, event: Maintenance, line: Line, starts_afresh: bool, then: Moment) -> None:
        """Go on with the `line` as some work has left it. If it `starts_afresh`, the old rates no longer hold."""
        years, assessed_s = then.years, then.assessed_s.sum()
        self._spectra = self.closed()
        self._counter = rainflow.new_counter(len(self.places))
        self.follow(line)
        for (segment, _), end, spectra in zip(self.places, self.ends, self._spectra, strict=True):
            seconds = assessed_s - max(end["from_s"], then.upgraded_at_s)
            if event.replaces(segment):
                spectra[[OF_PART, EARLIER]] = 0.0
                end["since"], end["peak"] = years, 0.0
            elif starts_afresh and seconds >= SHORTEST_FOR_OUTLOOK_S:  # Else those years wait for the next rate.
                spectra[EARLIER] += spectra[OF_PLACE] * max(years - end["since"], 0.0) * YEAR_S / seconds
                end["since"] = years
            if starts_afresh:
                spectra[OF_PLACE] = 0.0
                end["from_s"] = assessed_s

    def state(self) -> State:
        """Nothing for a line that is one segment of chain."""
        return super().state() | with_prefix("counter", arrays_of(self._counter)) if self.places else {}

    def restore(self, state: State) -> None:
        """Continue from an earlier `state`."""
        if self.places:
            super().restore(state)
            self._counter = from_arrays(rainflow.Counter, under_prefix("counter", state))

    def follow(self, line: Line) -> None:
        """Take the segments' lengths from the line as maintenance has left it."""
        edges = np.cumsum([0.0, *(segment.length for segment in line.segments)])
        self.arcs = np.array([edges[index + end] + (WITHIN if end == TOP else -WITHIN) for index, end in self.places])


def damage_by_bin(curve: TensionCurve, spectrum: Floats) -> tuple[Floats, Floats]:
    """The tension range in N and the damage of each bin of a spectrum [moment, bin] that has any cycles."""
    filled = spectrum[:, spectrum[_COUNT] > 0]
    count = filled[_COUNT]
    ranges = (filled[_FOURTH_POWERS] / count) ** 0.25
    means = filled[_MEANS] / count
    variance = np.maximum(filled[_SQUARED_MEANS] / count - means**2, 0.0)
    # Damage rises exponentially with the mean tension, which is taken to be normal within a bin.
    means = means + 0.5 * math.log(10) * curve.fall * variance / curve.reference
    return ranges, count * curve.damage(ranges, means)


@inlined
def _bin_of(size: float) -> int:
    return int(min(_BINS_PER_OCTAVE * np.log2(max(size, 1.0)), _BINS - 1))


@compiled
def _add_cycles(spectra: Floats, cycles: Table, residue: Floats, last: float) -> None:
    """Add to one end's spectra the cycles that the tension `last` has just taken from its `residue`.

    Each has its own mean, since a storm raises the mean load just when it brings the largest ranges. The counter takes
    whole cycles from the newest reversals, and then half cycles from the oldest.
    """
    oldest = 0
    newest = len(residue) - 1
    for cycle in cycles:
        count = cycle["count"]
        if count == 1.0:
            mean = 0.5 * (residue[newest - 1] + residue[newest])
            newest -= 2
        else:
            mean = 0.5 * (residue[oldest] + (residue[oldest + 1] if oldest < newest else last))
            oldest += 1
        index = _bin_of(cycle["range"])
        for which in (OF_PLACE, OF_PART):
            spectra[which, _COUNT, index] += count
            spectra[which, _FOURTH_POWERS, index] += count * cycle["range"] ** 4
            spectra[which, _MEANS, index] += count * mean
            spectra[which, _SQUARED_MEANS, index] += count * mean * mean


@compiled
def _count(
    arcs: Floats,
    ends: Table,
    spectra: Floats,
    counter: rainflow.Counter,
    profile: Profile,
    reversals: Floats,
    residue: Floats,
    cycles: Table,
) -> None:
    """The last three arrays are scratch."""
    for index in range(len(profile.samples)):
        span_count = profile.samples[index]["span_count"]
        if not span_count:
            continue
        spans = profile.spans[index, :span_count]
        for number in range(len(arcs)):
            tension = side_at(spans, profile.bed_sine, profile.bed_cosine, arcs[number]).tension
            ends[number]["peak"] = max(ends[number]["peak"], tension)
            if rainflow.observe(counter, number, tension, reversals):
                depth = counter.depth[number]
                for position in range(depth):
                    residue[position] = counter.residue[position, number]
                found = rainflow.close_cycles(counter, reversals, number, number + 1, cycles)
                _add_cycles(spectra[number], cycles[:found], residue[:depth], reversals[number])
