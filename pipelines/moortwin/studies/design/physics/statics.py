"""The mooring at rest and under its design load, with all lines and with each one broken."""

import math
from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.lines.profile import Profile
from moortwin.lines.restoring import StaticMooring
from moortwin.site.model import Site
from moortwin.studies.design.inputs import DesignLoads, HullInertia
from moortwin.studies.design.physics.equilibrium import HORIZONTAL, equilibria

_DYNAMIC_OFFSET_IN_DEPTHS = 0.05
_CURVE_POINTS = 61

CASE = np.dtype(
    [
        ("broken", "i8"),  # the line's index, or -1
        ("heading", "f8"),  # towards which the load acts, degrees from x to y
        ("pose", "f8", 3),  # surge and sway in m, and yaw in degrees; these and the rest are NaN if nothing holds
        ("offset", "f8"),  # mean, m
        ("mean_tension", "f8"),  # the greatest at any fairlead, N
        ("tension", "f8"),  # this and the rest are with the dynamic offset
        ("line", "i8"),  # the most utilised
        ("utilisation", "f8"),  # its greatest tension over its corroded breaking load
        ("anchor_tension", "f8"),
        ("anchor_uplift", "f8"),
        ("grounded", "f8"),  # the least length of any line on the bed, m
    ]
)


@dataclass(frozen=True)
class OffsetCurve:
    """The floater pushed along a heading in degrees, and held in all other ways."""

    heading: float
    offset: Floats
    force: Floats
    tension: Floats


def dynamic_offset(site: Site, loads: DesignLoads) -> float:
    """m."""
    return _DYNAMIC_OFFSET_IN_DEPTHS * site.site.water_depth if loads.dynamic_offset is None else loads.dynamic_offset


def design_cases(site: Site, mooring: StaticMooring, loads: DesignLoads, strength_left: Floats) -> Table:
    """A `CASE` for each heading, intact and with each line broken. `strength_left` is each line's share of its own.

    Two more fields hold the utilisation of every line: `mean_utilisations` at the mean offset, and `utilisations`
    with the dynamic one. It is 0 for the broken line, infinite for one that would part, and NaN if nothing holds.
    """
    count = len(mooring.lines)
    headings = np.unique(np.append(np.arange(0, 360, loads.heading_step), _away_from_anchors(mooring)).round(3) % 360)
    by_line = [(name, "f8", (count,)) for name in ("mean_utilisations", "utilisations")]
    cases = np.zeros((count + 1 if count > 1 else 1) * len(headings), [*CASE.descr, *by_line])
    cases["broken"], cases["heading"] = np.arange(len(cases)) // len(headings) - 1, np.resize(headings, len(cases))
    along = _unit(cases["heading"])
    holds = np.arange(count) != cases["broken"][:, None]
    poses = equilibria(mooring, loads.thrust * along, holds)
    is_held = ~np.isnan(poses[:, 0])
    cases["pose"] = poses[:, HORIZONTAL] * [1, 1, 180 / math.pi]
    cases["offset"] = np.hypot(poses[:, 0], poses[:, 1])
    poses = np.nan_to_num(poses)
    mean = mooring.loads(poses)
    peak = mooring.loads(poses + np.pad(dynamic_offset(site, loads) * along, ((0, 0), (0, 4))))

    def greatest(values: Floats) -> Floats:
        """Over the lines that hold. One that has no shape would have parted."""
        return np.where(is_held, np.where(holds, np.nan_to_num(values, nan=np.inf), -np.inf).max(axis=1), np.nan)

    mean_utilisation, utilisation = (
        np.column_stack([profile.samples["utilisation"] for profile in state.profiles]) / strength_left
        for state in (mean, peak)
    )
    for name, values in (("mean_utilisations", mean_utilisation), ("utilisations", utilisation)):
        cases[name] = np.where(is_held[:, None], np.where(holds, np.where(np.isnan(values), np.inf, values), 0), np.nan)
    tension, uplift, grounded = np.stack([_at_anchor(profile) for profile in peak.profiles], axis=-1)
    cases["mean_tension"], cases["tension"] = greatest(mean.tension), greatest(peak.tension)
    cases["line"], cases["utilisation"] = np.where(holds, utilisation, -1).argmax(axis=1), greatest(utilisation)
    cases["anchor_tension"], cases["anchor_uplift"] = greatest(tension), greatest(uplift)
    cases["grounded"] = np.maximum(-greatest(-grounded), 0)
    return cases


def worst_case(cases: Table, name: str) -> Table:
    """The case with the most of something, or the first that has no equilibrium."""
    worst: Table = cases[cases[name].argmax()]
    return worst


def horizontal_periods(stiffness: Floats, hull: HullInertia) -> dict[str, float | None]:
    """The uncoupled natural periods in s; None without the inertia, or without a stiffness to swing on."""
    inertias = {"surge": hull.mass, "sway": hull.mass, "yaw": hull.yaw_inertia}
    periods: dict[str, float | None] = dict.fromkeys(inertias)
    for (name, inertia), spring in zip(inertias.items(), np.diag(stiffness)[HORIZONTAL], strict=True):
        if inertia and spring > 0:
            periods[name] = 2 * math.pi * math.sqrt(inertia / spring)
    return periods


def restoring_curves(mooring: StaticMooring, reach: float) -> list[OffsetCurve]:
    """Out to `reach` m: straight away from the first anchor, towards it, and square to both."""
    curves = []
    offset = np.linspace(0, reach, _CURVE_POINTS)
    for heading in ((_away_from_anchors(mooring)[0] + np.array([0, 180, 90])) % 360).tolist():
        along = _unit(np.array([heading]))[0]
        loads = mooring.loads(np.pad(np.outer(offset, along), ((0, 0), (0, 4))))
        curves.append(OffsetCurve(heading, offset, -loads.forces.sum(axis=1)[:, :2] @ along, loads.tension.max(axis=1)))
    return curves


def _away_from_anchors(mooring: StaticMooring) -> Floats:
    x, y, _ = np.transpose([np.subtract(line.fairlead, line.anchor) for line in mooring.lines])
    return np.asarray(np.degrees(np.arctan2(y, x)))


def _unit(degrees: Floats) -> Floats:
    return np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def _at_anchor(profile: Profile) -> Floats:
    """The tension and upward force at the anchor in N, and the length on the bed in m: [those three, sample]."""
    counts = profile.samples["span_count"]
    is_used = np.arange(profile.spans.shape[1]) < counts[:, None]
    spans = np.where(is_used, profile.spans, np.zeros((), profile.spans.dtype))
    last = spans[np.arange(len(spans)), counts - 1]
    fall = last["loss"] * (last["end"] - last["start"])
    vertical = np.where(last["grounded"], 0.0, last["vertical"] - fall)
    on_the_bed = np.maximum(last["horizontal"] - fall, 0)
    tension = np.where(last["grounded"], on_the_bed, np.hypot(last["horizontal"], vertical))
    grounded = ((spans["end"] - spans["start"]) * spans["grounded"]).sum(axis=1)
    return np.where(counts > 0, [tension, np.maximum(vertical, 0), grounded], np.nan)
