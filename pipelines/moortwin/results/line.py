"""What is known of one line."""

from dataclasses import dataclass, field

import numpy as np

from moortwin._util.arrays import Table, unknown_rows
from moortwin.lines.profile import Profile, Regime
from moortwin.links.fairlead import SlipByScale
from moortwin.links.parts.results import PartResults
from moortwin.links.results import LinkResults
from moortwin.links.usage import Usage
from moortwin.motion.records import NANOSECONDS, SECOND, YEAR_S, Operating
from moortwin.site.maintenance import Maintenance
from moortwin.site.model import Line
from moortwin.statistics.dynamics_check import Dynamics
from moortwin.statistics.measured_tension import LOAD_CELL, Agreement


@dataclass(frozen=True)
class CompletedMaintenance:
    """One piece of maintenance that the twin has honoured."""

    event: Maintenance
    after_sample: int | None
    """The time in ns of the last sample before it took effect. That is after its date if it was entered late."""
    removed: Table
    """The `REMOVED` links that it took out and that have not been put back."""
    usage_before: Table
    """The `USAGE` of the whole line until then; empty if nothing had been recorded."""

    @property
    def was_late(self) -> bool:
        """Whether it was entered only after samples from later than its date had been counted."""
        return self.after_sample is not None and self.after_sample >= self.event.time


def late_from_s(maintenance: list[CompletedMaintenance]) -> float:
    """The time in s from which the first work that was entered late counts; NaN if none was."""
    return next(((done.after_sample or 0) / SECOND for done in maintenance if done.was_late), np.nan)


@dataclass(frozen=True)
class LineResults:
    """A line over the campaign so far. Arcs are in m from the fairlead."""

    line: Line
    """As maintenance has left it."""
    at_rest: Profile
    links: LinkResults | None
    """None if the line has no chain."""
    held_joints: int
    regimes: dict[Regime, int]
    assessed_s: dict[Operating, float]
    touchdown_range: tuple[float, float] | None
    utilisation: float
    """The greatest tension over breaking load anywhere on the line."""
    dynamics: Dynamics | None = None
    """Of a quasi-static line."""
    agreement: Agreement | None = None
    """With measured tension, if there was any."""
    usage: Usage | None = None
    installed: int = 0
    """ns. The earliest of the first sample, the floater's `installed` and its maintenance. Lives count from this."""
    age_years: float = 0.0
    """From then to the last sample."""
    maintenance: list[CompletedMaintenance] = field(default_factory=list)
    parts: list[PartResults] = field(default_factory=list)
    """Its wire, rope and connectors."""
    bending: PartResults | None = None
    """Of the worst top link, if the top is chain."""
    fairlead_slip: SlipByScale | None = None
    """In a year."""
    splash_to: float = 0.0
    """The arc at which the splash zone ends."""
    parted_s: float = 0.0
    """For how long it has been held to have parted. This and the next three start afresh once it has been repaired."""
    shapeless_samples: int = 0
    is_parted: bool = False
    """Whether it is held so now."""
    is_suspected: bool = False
    """Whether it has been, and has not been seen intact since."""
    load_cell: Table = field(default_factory=lambda: unknown_rows(LOAD_CELL))
    """One row of `LOAD_CELL`."""

    @property
    def seconds(self) -> float:
        """The time over which the line was assessed."""
        return sum(self.assessed_s.values())

    @property
    def seconds_behind_rates(self) -> float:
        """The least time that any link's rates rest on. Maintenance that moves the line starts it afresh."""
        return float(self.usage.links["seconds"].sum(axis=1).min()) if self.usage else self.seconds

    @property
    def load_factor(self) -> float:
        """How many times its counted damage the line is estimated to take. Over 1 only if it is quasi-static."""
        return float(np.fmax(self.dynamics.damage_ratio, 1.0)) if self.dynamics else 1.0

    def years_at(self, time: int) -> float:
        """From installation to a time in ns."""
        return (time - self.installed) / (NANOSECONDS * YEAR_S)

    @property
    def estimated_damage(self) -> float | None:
        """The top link's damage with what a quasi-static line misses; None if the top is no chain, or has no damage."""
        if not (self.dynamics and self.links and self.held_joints) or np.isnan(self.dynamics.damage_ratio):
            return None
        return float(self.links.damage[0] * self.dynamics.damage_ratio)
