"""A study's floater as arrays, and the hull that the kernels see at a pose in some weather."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from moortwin._util.arrays import Floats, Table
from moortwin.site.model import Line
from moortwin.studies.floater.inputs import FloaterSite, FloaterStudy
from moortwin.studies.floater.inputs.parts import MOTIONS, Hull
from moortwin.studies.floater.inputs.programme import Weather
from moortwin.studies.floater.inputs.sites import current_rows, direction
from moortwin.studies.floater.physics import strips as morison
from moortwin.studies.floater.physics.buoyancy import end_discs
from moortwin.studies.floater.physics.loads import PULL, ROTOR, WATER, WIND, RigidHull
from moortwin.studies.floater.physics.vectors import Turn, Vector

_STRIPS_IN_SIZE = 12


@dataclass(frozen=True)
class FloaterModel:
    """`study` has its own water and lines, and is at the scale at which it is run. See `assembly.assemble`."""

    study: FloaterStudy
    water: FloaterSite
    members: Table
    rigid_mass: Floats
    """6 x 6, about the origin."""
    damping: Floats
    """6 x 6, along the hull's axes: radiation and Rayleigh."""
    rest: Floats
    """The pose in a calm."""

    @property
    def lines(self) -> tuple[Line, ...]:
        """Its mooring lines."""
        return self.study.lines or ()

    @property
    def size(self) -> float:
        """The side of a cube of water that has the floater's mass, m."""
        return float((self.rigid_mass[0, 0] / self.water.water_density) ** (1 / 3))

    @property
    def principal_inertias(self) -> Floats:
        """About the centre of gravity, in rising order, kg m2."""
        mass = self.rigid_mass
        return np.asarray(np.linalg.eigvalsh(mass[3:, 3:] - mass[3:, :3] @ mass[:3, 3:] / mass[0, 0]))

    @property
    def scales(self) -> Floats:
        """What counts as one in each motion: `size`, or a radian."""
        return np.repeat([self.size, 1.0], 3)

    @property
    def strip_length(self) -> float:
        """The longest, m."""
        return self.study.hull.strip_length or self.size / _STRIPS_IN_SIZE

    def body(self, pose: Floats, pulls: Table) -> RigidHull:
        """The hull with the strips that are wet at a pose."""
        hull = self.study.hull
        water = self.water
        rigid = self.rigid_mass
        level = float(pose[2]), as_turn(rotation_of(pose))[2]
        off = self.study.model.switched_off
        strips = morison.cut(hull, self.members, level, self.strip_length, water.water_density, off)
        return RigidHull(
            members=self.members,
            strips=strips,
            pulls=pulls,
            specific_weight=water.water_density * water.gravity,
            weight=float(rigid[0, 0]) * water.gravity,
            mass_moment=(float(rigid[1, 5]), float(rigid[2, 3]), float(rigid[0, 4])),
            gravity=water.gravity,
            inertia=as_turn(rigid[3:, 3:]),
            per_mass=np.linalg.inv(rigid + morison.added_mass(strips)).astype(float),
            damping=self.damping,
            springs=np.array([hull.extra_stiffness.get(motion, 0.0) for motion in MOTIONS]),
        )

    def pulls(self, weather: Weather) -> Table:
        """The `PULL`s of the drift force and of the wind."""
        rows = [steady_pull((0.0, 0.0, 0.0), direction(weather), weather.drift_force)]
        turbine = self.study.turbine
        if turbine and weather.wind:
            downwind = direction(weather, weather.wind_heading)
            (x, y, z) = turbine.hub
            windage = turbine.air_density * turbine.windage_drag_area / 2
            damps = "rotor_damping" not in self.study.model.switched_off
            centre = turbine.windage_centre or (x, y, z / 2)
            rows.append(np.array([(turbine.hub, downwind, 0, 0, 1, damps), (centre, downwind, 0, windage, 0, 1)], PULL))
        return np.concatenate(rows)

    def is_generating(self, weather: Weather) -> bool:
        """Whether there is a turbine, and it runs."""
        curve = self.study.turbine.thrust_curve if self.study.turbine else None
        return bool(curve and weather.turbine != "parked" and curve[0][0] <= weather.wind <= curve[-1][0])

    def rotor_drag(self, weather: Weather, wind: Floats) -> Floats:
        """The thrust over the wind's speed squared, kg/m. A gust beyond the curve's ends gets the value there.

        The controller is taken to follow the wind but not the hull, so that the rotor always damps.
        """
        turbine = self.study.turbine
        if not turbine or not self.is_generating(weather):
            return np.full_like(wind, turbine.air_density * turbine.parked_drag_area / 2 if turbine else 0.0)
        speeds, thrusts = np.transpose(turbine.thrust_curve)
        within = np.clip(wind, speeds[0], speeds[-1])
        return np.asarray(np.interp(within, speeds, thrusts) / within**2)

    def surroundings(self, weather: Weather, strips: Table, pose: Floats) -> Floats:
        """The steady wind and current, as `hull_loads` takes them."""
        steady = np.zeros(WATER + 3 * len(strips))
        rows = np.array(current_rows(weather))
        steady[WIND], steady[ROTOR] = weather.wind, self.rotor_drag(weather, np.array([weather.wind]))[0]
        heights = pose[2] + strips["place"] @ rotation_of(pose)[2]
        for axis in range(2):
            steady[WATER + axis :: 3] = np.interp(heights, rows[:, 0], rows[:, 1 + axis])
        return steady

    def end_heights(self, poses: Floats, member: int) -> tuple[Floats, Floats]:
        """[pose, end]: the z of the lowest and of the highest point of a member's ends, m."""
        (centres,), (radii,) = end_discs(self.members[member : member + 1])
        roll, pitch = poses[:, 3], poses[:, 4]
        up = np.column_stack([-np.sin(pitch), np.cos(pitch) * np.sin(roll), np.cos(pitch) * np.cos(roll)])
        slant = np.sqrt(np.maximum(1 - (up @ self.members["axis"][member]) ** 2, 0))
        middle = poses[:, 2:3] + up @ centres.T
        rim = np.outer(slant, radii)
        return middle - rim, middle + rim

    def name_of(self, member: int) -> str:
        """The name that the file gives a row of `members`."""
        return self.study.hull.members[int(self.members["source"][member])].name

    def aground(self, poses: Floats) -> str | None:
        """The name of a member that touches the seabed at any of some poses."""
        lowest = [self.end_heights(poses, member)[0].min() for member in range(len(self.members))]
        return self.name_of(int(np.argmin(lowest))) if min(lowest) <= -self.water.water_depth else None


def rigid_mass(hull: Hull) -> Floats:
    """The 6 x 6 mass of a hull's parts, about its origin."""
    centres, masses = np.array([part.centre for part in hull.masses]), np.array([part.mass for part in hull.masses])
    own = np.sum([part.inertia for part in hull.masses], axis=0)
    return np.asarray(morison.about_origin(centres, masses[:, None, None] * np.eye(3)) + np.diag([0, 0, 0, *own]))


def steady_pull(point: Vector, towards: Vector, force: float) -> Table:
    """One `PULL` of a force in N."""
    return np.array([(point, towards, force, 0, 0, 0)], PULL)


def rotation_of(pose: Floats) -> Floats:
    """The matrix that takes the hull's axes to the fixed ones."""
    return Rotation.from_euler("xyz", pose[3:]).as_matrix()


def as_turn(matrix: Floats) -> Turn:
    """A 3 x 3 matrix as the kernels take it."""
    first, second, third = ((x, y, z) for x, y, z in matrix.tolist())
    return first, second, third


def along_fixed_axes(matrix: Floats, rotation: Floats) -> Floats:
    """A 6 x 6 matrix that is given along axes which have this rotation."""
    both = np.kron(np.eye(2), rotation)
    return np.asarray(both @ matrix @ both.T)


def moved(pose: Floats, changes: Floats) -> Floats:
    """The poses after each of some changes: a shift in m, and a turn about the fixed axes in rad."""
    turned = Rotation.from_rotvec(changes[..., 3:]) * Rotation.from_euler("xyz", pose[3:])
    return np.concatenate([pose[:3] + changes[..., :3], turned.as_euler("xyz")], axis=-1)


def tilt(poses: Floats) -> Floats:
    """The angle of the hull's z from the vertical, rad."""
    return np.asarray(np.arccos(np.cos(poses[..., 3]) * np.cos(poses[..., 4])))
