"""Vectors as plain triples, for the kernels."""

import math
from typing import Any

from moortwin._numba.compiled import inlined
from moortwin._util.arrays import Floats

Vector = tuple[float, float, float]
Turn = tuple[Vector, Vector, Vector]
"""The rows of a rotation matrix."""
ZERO = (0.0, 0.0, 0.0)


@inlined
def triple(values: Any, first: int) -> Vector:
    """Three neighbours in an array."""
    return float(values[first]), float(values[first + 1]), float(values[first + 2])


@inlined
def plus(base: Vector, factor: float, other: Vector) -> Vector:
    """base + factor x other."""
    return base[0] + factor * other[0], base[1] + factor * other[1], base[2] + factor * other[2]


@inlined
def dot(left: Vector, right: Vector) -> float:
    """The scalar product."""
    return left[0] * right[0] + left[1] * right[1] + left[2] * right[2]


@inlined
def norm(vector: Vector) -> float:
    """The length."""
    return math.sqrt(dot(vector, vector))


@inlined
def cross(left: Vector, right: Vector) -> Vector:
    """The vector product."""
    return (
        left[1] * right[2] - left[2] * right[1],
        left[2] * right[0] - left[0] * right[2],
        left[0] * right[1] - left[1] * right[0],
    )


@inlined
def to_earth(turn: Turn, vector: Vector) -> Vector:
    """A vector given along the hull's axes, along the fixed ones."""
    return dot(turn[0], vector), dot(turn[1], vector), dot(turn[2], vector)


@inlined
def to_hull(turn: Turn, vector: Vector) -> Vector:
    """A vector given along the fixed axes, along the hull's."""
    return plus(plus(plus(ZERO, vector[0], turn[0]), vector[1], turn[1]), vector[2], turn[2])


@inlined
def half_product(matrix: Floats, first: int, upper: Vector, lower: Vector) -> Vector:
    """Three rows of a symmetric 6 x 6 matrix, from the `first`, times the column that two vectors make."""
    product = ZERO
    for axis in range(3):
        product = plus(product, upper[axis], triple(matrix[axis], first))
        product = plus(product, lower[axis], triple(matrix[3 + axis], first))
    return product
