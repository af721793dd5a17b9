"""The worst that a run in waves does to the floater."""

from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Flags
from moortwin.motion.frames import positions, rotations
from moortwin.sea.airy import airy_flow
from moortwin.studies.floater.physics.balance import Balance
from moortwin.studies.floater.physics.buoyancy import end_discs
from moortwin.studies.floater.physics.ends import watched_ends
from moortwin.studies.floater.physics.floater import FloaterModel, rotation_of, tilt
from moortwin.studies.floater.physics.simulation import FloaterRecord
from moortwin.studies.floater.physics.waves import WaveTrain


@dataclass(frozen=True)
class Extremes:
    """In m, degrees, m/s2 and N."""

    offset: float
    tilt: float
    hub_acceleration: float | None
    tension: float
    """At any fairlead."""
    utilisation: float
    """Tension over breaking load, anywhere along any line."""
    utilised_line: str
    slack_lines: tuple[str, ...]
    awash: tuple[str, ...]
    """The members with one of the `watched_ends` that the surface passes."""
    beyond_range: tuple[str, ...]
    """Those with an end that the hull's motion takes through still water. Buoyancy is reckoned from still water and
    the waves' load is linear, so the two then no longer balance as they should."""
    yaw_swing: float
    """From the heading that the waves' loads were worked out for."""


_SLACK = 0.02
"""Of a line's mean tension."""


def extremes(balance: Balance, waves: WaveTrain, record: FloaterRecord) -> Extremes:
    """Those of a record."""
    turbine = balance.floater.study.turbine
    lines = balance.mooring.lines
    pose = np.ascontiguousarray(record.pose)
    acceleration = None
    watched = watched_ends(balance.floater)
    if turbine:
        hub = positions(pose, rotations(pose), (0, 0, 0), turbine.hub)[:, :2]
        acceleration = float(np.linalg.norm(np.diff(hub, 2, axis=0), axis=1).max() / record.row_s**2)
    is_slack = record.tension.min(axis=0) < _SLACK * record.tension.mean(axis=0)
    return Extremes(
        offset=float(np.hypot(pose[:, 0], pose[:, 1]).max()),
        tilt=float(np.degrees(tilt(pose).max())),
        hub_acceleration=acceleration,
        tension=float(record.tension.max()),
        utilisation=float(record.utilisation.max()),
        utilised_line=lines[int(record.utilisation.max(axis=0).argmax())].id,
        slack_lines=tuple(line.id for line, slack in zip(lines, is_slack, strict=True) if slack),
        awash=_awash(balance, watched, waves, record),
        beyond_range=_beyond_range(balance.floater, watched, record),
        yaw_swing=float(np.degrees(np.abs(pose[:, 5] - balance.pose[5]).max())),
    )


def _beyond_range(floater: FloaterModel, watched: Flags, record: FloaterRecord) -> tuple[str, ...]:
    names = []
    for member, ends in enumerate(watched):
        if ends.any() and np.ptp(np.sign(floater.end_heights(record.pose, member)), axis=1)[:, ends].any():
            names.append(floater.name_of(member))
    return tuple(dict.fromkeys(names))


def _awash(balance: Balance, watched: Flags, waves: WaveTrain, record: FloaterRecord) -> tuple[str, ...]:
    floater = balance.floater
    water = balance.floater.water
    names = []
    for member, centres in enumerate(end_discs(floater.members)[0] @ rotation_of(balance.pose).T):
        if not watched[member].any():
            continue
        flow = airy_flow(centres, waves.angular_frequency, waves.headings, water.water_depth, water.gravity)
        surface = np.column_stack([waves.at(transfer, record.time) for transfer in flow.elevation])
        lowest, highest = floater.end_heights(record.pose, member)
        is_clear = (lowest > surface).all(axis=0) | (highest < surface).all(axis=0)
        if (watched[member] & ~is_clear).any():
            names.append(floater.name_of(member))
    return tuple(dict.fromkeys(names))
