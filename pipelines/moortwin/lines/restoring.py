"""What a floater's lines, hanging as catenaries, do to its hull.

Poses here are those of the floater's origin, not of its sensor: surge, sway and heave in m, then roll, pitch and yaw
in rad. Forces are along the axes at rest, and moments about the origin where it now is.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from moortwin._util.arrays import Floats
from moortwin.lines.geometry import line_geometry
from moortwin.lines.profile import Profile
from moortwin.lines.statics.quasi_static import QuasiStaticLine
from moortwin.site.model import Line, Site

_STEP_IN_DEPTHS = 1e-5
"""How far a fairlead moves in a central difference."""


class LineLoads(NamedTuple):
    """The lines at some poses."""

    forces: Floats
    """[pose, line, force in N and moment in N m]; NaN where a line has no shape."""
    profiles: list[Profile]
    """For each line."""

    @property
    def tension(self) -> Floats:
        """At the fairleads, [pose, line] in N."""
        return np.stack([profile.samples["tension"] for profile in self.profiles], axis=1)


class StaticMooring:
    """Some or all of a floater's lines."""

    def __init__(self, site: Site, lines: Sequence[Line]) -> None:
        self.lines = tuple(lines)
        self._geometries = [line_geometry(site, line) for line in lines]
        step = _STEP_IN_DEPTHS * site.site.water_depth
        longest_arm = max((float(np.linalg.norm(line.fairlead)) for line in lines), default=0.0)
        self._steps = np.repeat([step, step / max(longest_arm, 100 * step)], 3)

    def loads(self, poses: ArrayLike) -> LineLoads:
        """The loads at one pose or at [pose, 6]. They do not depend on earlier calls."""
        poses = np.atleast_2d(np.asarray(poses, dtype=np.float64))
        turns = Rotation.from_euler("xyz", poses[:, 3:]).as_matrix()
        forces = np.empty((len(poses), len(self.lines), 6))
        profiles = []
        for index, (line, geometry) in enumerate(zip(self.lines, self._geometries, strict=True)):
            arm = turns @ np.array(line.fairlead)
            profile = QuasiStaticLine(geometry, line.anchor).advance(np.arange(len(poses)), poses[:, :3] + arm)
            top = profile.samples
            pull = top["horizontal"] * top["heading_x"], top["horizontal"] * top["heading_y"], -top["vertical"]
            forces[:, index, :3] = np.stack(pull, axis=1)
            forces[:, index, 3:] = np.cross(arm, forces[:, index, :3])
            profiles.append(profile)
        return LineLoads(forces, profiles)

    def force(self, poses: ArrayLike) -> Floats:
        """The force and moment of all the lines together, in the shape of `poses`."""
        return np.asarray(self.loads(poses).forces.sum(axis=1).reshape(np.shape(poses)))

    def stiffness(self, pose: ArrayLike = (0.0,) * 6) -> Floats:
        """K[i, j] = -d force[i] / d pose[j], in N/m, N/rad, N m/m and N m/rad, by central differences."""
        shifts = np.diag(self._steps)
        less, more = self.force(np.asarray(pose) - shifts), self.force(np.asarray(pose) + shifts)
        return np.asarray((less - more).T / (2 * self._steps))
