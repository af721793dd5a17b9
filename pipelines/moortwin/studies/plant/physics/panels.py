"""Panel meshes of boxes."""

import math
from dataclasses import dataclass

import numpy as np

from moortwin._util.arrays import Floats

_CROWDING = 0.7
"""How far the panels crowd towards the edges, where the flow is singular: 0 is even, 1 a cosine spacing."""


@dataclass(frozen=True)
class Box:
    """A hull centred on (x, y), with its length along x. All in m."""

    x: float
    y: float
    length: float
    breadth: float
    draught: float


def divisions(box: Box, panel_size: float) -> tuple[int, int, int]:
    """Panels along the length, breadth and draught. The first two are even, so that a mirror plane cuts no panel."""
    along, across = (2 * max(math.ceil(side / panel_size / 2 - 1e-9), 3) for side in (box.length, box.breadth))
    deep = box.draught / panel_size
    return along, across, max(3, min(math.ceil(3.5 * deep), 6), math.ceil(deep))


def panel_count(box: Box, panel_size: float) -> int:
    """Of the hull and its lid."""
    along, across, down = divisions(box, panel_size)
    return 2 * (along * across + (along + across) * down)


def box_panels(box: Box, panel_size: float) -> tuple[Floats, Floats]:
    """The corners (panel, corner, axis) of the wetted hull, facing the water, and of a waterline lid, facing down."""
    along, across, down = divisions(box, panel_size)
    x, y = box.x + box.length / 2 * _spacing(along), box.y + box.breadth / 2 * _spacing(across)
    z = np.linspace(-box.draught, 0, down + 1)
    faces = [
        _face(x[None], y[:, None], z[0]),
        _face(x[:, None], y[0], z[None]),
        _face(x[None], y[-1], z[:, None]),
        _face(x[0], y[None], z[:, None]),
        _face(x[-1], y[:, None], z[None]),
    ]
    return np.concatenate(faces), _face(x[None], y[:, None], z[-1])


def _spacing(count: int) -> Floats:
    even = np.linspace(-1, 1, count + 1)
    return np.asarray((1 - _CROWDING) * even + _CROWDING * np.sin(np.pi / 2 * even))


def _face(x: Floats, y: Floats, z: Floats) -> Floats:
    """The panels of a grid. They face along its first direction crossed with its second."""
    grid = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
    return np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2).reshape(-1, 4, 3)


def mirror_axes(boxes: tuple[Box, ...]) -> list[int]:
    """The axes, of x (0) and y (1), whose reversal leaves the group as it is."""
    rows = np.array([[box.x, box.y, box.length, box.breadth, box.draught] for box in boxes])
    images = [rows * np.where(np.arange(5) == axis, -1, 1) for axis in (0, 1)]
    return [axis for axis in (0, 1) if (np.abs(rows[:, None] - images[axis]).max(axis=2).min(axis=1) < 1e-9).all()]


def mode_shapes(boxes: tuple[Box, ...], points: Floats) -> Floats:
    """How points on the hulls move in each mode of each box, indexed by mode, point and axis."""
    shapes = []
    for box in boxes:
        arm = points - [box.x, box.y, 0]
        on_box = (np.abs(arm[:, :2]) <= np.array([box.length, box.breadth]) / 2 * (1 + 1e-9)).all(axis=1)[:, None]
        shapes += [on_box * axis for axis in np.eye(3)] + [on_box * np.cross(axis, arm) for axis in np.eye(3)]
    return np.array(shapes)
