"""The mass, hydrostatic stiffness and mooring of one body, for small motions about its origin."""

import numpy as np

from moortwin._util.arrays import Floats
from moortwin.studies.plant.inputs import PlantSite
from moortwin.studies.plant.inputs.bodies import Body, Device


def mass_of(body: Body, water: PlantSite) -> float:
    """In kg."""
    return body.mass or water.density * body.length * body.breadth * body.draught


def mass_matrix(body: Body, water: PlantSite) -> Floats:
    """Six by six. The principal axes are the body's."""
    travel = np.array([line_of_action(body.centre_of_gravity, axis) for axis in np.eye(3)])
    return np.asarray(mass_of(body, water) * (travel.T @ travel + np.diag(np.square([0, 0, 0, *body.gyration_radii]))))


def box_buoyancy(body: Body, water: PlantSite) -> Floats:
    """The stiffness that the water gives a box: that of its waterplane, and of its buoyancy at half the draught."""
    roll, pitch = (side**2 / 12 - body.draught**2 / 2 for side in (body.breadth, body.length))
    return water.density * water.gravity * body.length * body.breadth * np.diag([0, 0, 1, roll, pitch, 0])


def weight_stiffness(body: Body, water: PlantSite) -> Floats:
    """The stiffness that the body's weight adds in roll and pitch."""
    return -mass_of(body, water) * water.gravity * body.centre_of_gravity[2] * np.diag([0, 0, 0, 1, 1, 0])


def devices_of(body: Body, layout: str) -> tuple[Device, ...]:
    """The body's own, or those of a layout, in which 1 and 2 resist sway, and 3 and 4 surge."""
    x = body.length / 2
    y = body.breadth / 2
    count = {"A": 1, "B": 2}[layout]
    places = [(x, 0.0, 90.0), (-x, 0.0, 90.0), (0.0, y, 0.0), (0.0, -y, 0.0)]
    return body.devices or tuple(Device(position=(x, y, 0.0), direction=angle, count=count) for x, y, angle in places)


def line_of_action(point: tuple[float, float, float], direction: Floats) -> Floats:
    """The six loads of a unit force at a point. They are also the point's travel along the force in each mode."""
    return np.concatenate([direction, np.cross(point, direction)])


def horizontal(degrees: float) -> Floats:
    """The unit vector of a heading."""
    return np.round([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0.0], 15)
