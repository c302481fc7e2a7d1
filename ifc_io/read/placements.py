"""Placements and transformations as 4 x 4 matrices in metres."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from geometry.solids.frame import Array
from geometry.tolerances import NEGLIGIBLE, ON_SURFACE, ROUND_OFF
from ifc_io.model import Unreadable
from ifc_io.read.grids import PointsOf, crossing
from ifc_io.step import limits
from ifc_io.step.damage import Damage

Vector = tuple[float, float, float]

IDENTITY: Array = np.eye(4)
IDENTITY.flags.writeable = False
_X, _Y, _Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def vector(entity: Any) -> Vector:
    """A point or direction of two or three dimensions."""
    values = entity.get_argument(0)
    x, y, z = values if len(values) == 3 else (*values, 0.0)
    return x, y, z


def normalised(v: Vector) -> Vector:
    size = math.hypot(*v)
    if not NEGLIGIBLE < size < math.inf:
        raise Unreadable("element_direction")
    return v[0] / size, v[1] / size, v[2] / size


@lru_cache(maxsize=4096)
def basis(axis: Vector | None, reference: Vector | None) -> tuple[Vector, Vector, Vector]:
    """The x, y and z of a placement with this Axis and RefDirection."""
    z = normalised(axis) if axis else _Z
    default_x = _Y if abs(z[0]) > 1 - NEGLIGIBLE else _X
    x = normalised(reference) if reference else default_x
    along = x[0] * z[0] + x[1] * z[1] + x[2] * z[2]
    x = normalised((x[0] - along * z[0], x[1] - along * z[1], x[2] - along * z[2]))
    return x, (z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0]), z


def axes_of(placement: Any) -> tuple[Vector, tuple[Vector, Vector, Vector]]:
    """The origin, in the file's units, and the axes of an IfcAxis2Placement."""
    get = placement.get_argument
    axis, reference = (None, get(1)) if placement.is_a() == "IfcAxis2Placement2D" else (get(1), get(2))
    return vector(get(0)), basis(axis and vector(axis), reference and vector(reference))


def compose(outer: Array, inner: Array) -> Array:
    if outer is IDENTITY:
        return inner
    return outer if inner is IDENTITY else outer.dot(inner)


def transformed(points: Array, matrix: Array) -> Array:
    return points if matrix is IDENTITY else points.dot(matrix[:3, :3].T) + matrix[:3, 3]


def fingerprint(offsets: Array) -> bytes:
    """The same for points that differ only by rounding."""
    return (np.rint(offsets / ON_SURFACE) + 0.0).tobytes()


class Placements:
    """`special` gives the matrix of a placement on an alignment, and `points_of` the points of a grid axis."""

    def __init__(self, scale: float, damage: Damage, special: Callable[[Any], Array], points_of: PointsOf) -> None:
        self._points_of = points_of
        self.root = IDENTITY
        self._scale = scale
        self._damage = damage
        self._special = special
        self._parents: dict[int, Array] = {}

    def move(self, matrix: Array) -> None:
        """From now on, the file's world lies so in the model's."""
        self.root = matrix
        self._parents.clear()

    def of(self, element: Any) -> Array:
        """From an element's own coordinates to the world."""
        self._damage.check_attribute(element, 5)
        return self.world(element.get_argument(5))

    def world(self, placement: Any, below: tuple[int, ...] = ()) -> Array:
        if placement is None:
            return self.root
        number = placement.id()
        matrix = self._parents.get(number)
        if matrix is not None:
            return matrix
        if number in below:
            raise Unreadable("element_circular_placement")
        if len(below) >= limits.NESTING:
            raise Unreadable("element_nesting", limit=limits.NESTING)
        self._damage.check(placement)
        if placement.is_a() == "IfcLocalPlacement":
            own = self._matrix(*axes_of(placement.get_argument(1)))
            matrix = compose(self.world(placement.get_argument(0), (*below, number)), own)
        elif placement.is_a() == "IfcLinearPlacement" and placement.CartesianPosition:
            matrix = compose(self.world(placement[0], (*below, number)), self.local(placement.CartesianPosition))
        elif placement.is_a() == "IfcGridPlacement":
            axis = placement.PlacementLocation[0][0]
            (grid,) = axis.PartOfU + axis.PartOfV + axis.PartOfW
            matrix = compose(self.world(grid[5], (*below, number)), self._on_grid(placement))
        else:
            matrix = compose(self.root, self._special(placement))
        if below:
            self._parents[number] = matrix
        return matrix

    def local(self, placement: Any) -> Array:
        """An IfcAxis2Placement, which may be absent."""
        return IDENTITY if placement is None else self._matrix(*axes_of(placement))

    def operator(self, operator: Any) -> Array:
        """An IfcCartesianTransformationOperator, which may scale and mirror."""
        first, second, origin, scale, *rest = (operator.get_argument(index) for index in range(len(operator)))
        axis, stretches = (rest[0], rest[1:]) if "3D" in operator.is_a() else (None, rest)
        first, second = first and vector(first), second and vector(second)
        if "3D" in operator.is_a():  # an absent second axis is Y, so turning the first one round is a mirror
            second = second or _Y
        elif second and not first:
            first = second[1], -second[0], 0.0
        x, y, z = basis(axis and vector(axis), first)
        if second and second[0] * y[0] + second[1] * y[1] + second[2] * y[2] < -NEGLIGIBLE:
            y = (-y[0], -y[1], -y[2])
        scale = 1.0 if scale is None else scale
        scales = [scale, *(scale if stretch is None else stretch for stretch in stretches), scale, scale][:3]
        if not all(ROUND_OFF < abs(value) < 1 / ROUND_OFF for value in scales):
            raise Unreadable("element_size")
        matrix = self._matrix(vector(origin), (x, y, z))
        return matrix if scales == [1.0, 1.0, 1.0] else matrix * [*scales, 1.0]

    def _on_grid(self, placement: Any) -> Array:
        origin, x = crossing(placement.PlacementLocation, self._points_of)
        towards = placement.PlacementRefDirection
        if towards is not None and towards.is_a() == "IfcDirection":
            x = vector(towards)
        elif towards is not None:
            other = crossing(towards, self._points_of)[0]
            x = (other[0] - origin[0], other[1] - origin[1], 0.0)
        return self._matrix(origin, basis(None, x))

    def _matrix(self, origin: Vector, axes: tuple[Vector, Vector, Vector]) -> Array:
        x, y, z = axes
        if origin == (0.0, 0.0, 0.0) and axes == (_X, _Y, _Z):
            return IDENTITY
        s = self._scale
        rows = (x[0], y[0], z[0], origin[0] * s, x[1], y[1], z[1], origin[1] * s, x[2], y[2], z[2], origin[2] * s)
        return np.array((*rows, 0.0, 0.0, 0.0, 1.0)).reshape(4, 4)
