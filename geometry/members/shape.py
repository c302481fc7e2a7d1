"""The axes and sizes of a body, from its surface alone, so that every way of modelling it gives the same.

The faces are grouped by direction. The axis is the direction from which the body looks smallest, chosen among the main
normals and the lines in which they meet. `linear` and `plate` go on from there.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.solids.boxes import Mask
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import cross, dot, unit
from geometry.tolerances import AXIS_NOISE, PARALLEL_COSINE, RATIO_TIE, ROUND_OFF, SAME_DIRECTION, SQUARE_COSINE

X, Y, Z = np.eye(3)

STEEP = 0.7
"""A unit vector whose z is greater stands rather than lies: about 45 degrees."""

_LEAST_CHOICE = 1e-3  # the squared length below which a cross product of normals gives no direction
_PAIRS = {n: np.triu_indices(n, 1) for n in range(11)}


@dataclass(frozen=True, slots=True)
class Shape:
    """A linear body has an `area`, a plate a `thickness`, a block neither. `web` marks an I or T section."""

    frame: Frame
    length: float | None = None
    area: float | None = None
    width: float | None = None
    thickness: float | None = None
    curved: bool = False
    web: bool = False


def frame_of(origin: Array, x: Array, z: Array) -> Frame:
    """From unit vectors that are square to each other."""
    return Frame(origin, np.array([x, cross(z, x), z]))


def square(vector: Array, to: Array) -> Array:
    """The unit vector square to `to` that is nearest to `vector`."""
    return unit(vector - (vector @ to) * to)


def forwards(direction: Array) -> Array:
    """The sense of a direction that points to greater world X, then Y, then Z."""
    leading = next(value for value in direction.tolist() if abs(value) > AXIS_NOISE)
    return direction if leading > 0 else -direction


def is_level_or_plumb(directions: Array, tolerance: float) -> Mask:
    rise = directions[:, 2]
    return np.minimum(np.abs(rise), 1 - rise**2) < tolerance


class Faces:
    """The faces of a solid, grouped by direction. Points are measured from `origin`, which is one of its vertices."""

    def __init__(self, solid: Solid) -> None:
        self.solid = solid
        self.origin: Array = solid.vertices[0]
        self.points: Array = solid.vertices - self.origin
        vectors, spots = solid.facets
        areas = np.sqrt(dot(vectors, vectors))
        real = areas > ROUND_OFF * areas.max()
        self.vectors: Array = vectors[real]
        self.spots: Array = spots[real] - self.origin
        self.areas: Array = areas[real]
        self.normals: Array = self.vectors / self.areas[:, None]

    def extent(self, direction: Array) -> float:
        along = self.points @ direction
        return float(along.max() - along.min())

    @cached_property
    def directions(self) -> tuple[Array, Array]:
        """The main normals, of either sense, and the area that faces along each; the greatest first."""
        normals = self.normals[np.argsort(-self.areas)[:200]]
        normals = normals[~np.tril(np.abs(normals @ normals.T) > PARALLEL_COSINE, -1).any(axis=1)]
        cosines = normals @ self.normals.T
        senses = np.sign(cosines) * (np.abs(cosines) > PARALLEL_COSINE)
        totals = np.abs(senses) @ self.areas
        order = np.argsort(-totals)
        return unit(senses @ self.vectors)[order], totals[order]

    @cached_property
    def _axis_choices(self) -> tuple[Array, Array]:
        """The directions that may be the axis, and the area of surface that is seen along each."""
        normals, _ = self.directions
        if len(normals) > 10:  # the sides of a round body are alike, so take some that differ widely
            rest = normals[6:]
            normals = np.concatenate([normals[:6], rest[np.argsort(np.abs(rest @ normals[0]))[:4]]])
        i, j = _PAIRS[len(normals)]
        choices = np.concatenate([cross(normals[i], normals[j]), normals, normals[:3] * (1, 1, 0), [Z]])
        choices = unit(choices[dot(choices, choices) > _LEAST_CHOICE])
        return choices, np.abs(choices @ self.vectors.T).sum(axis=1)

    def axis(self, steep: bool | None = None) -> Array:
        """The direction from which the body looks smallest, among the steep or the flat ones if that is asked."""
        choices, seen = self._axis_choices
        if steep is not None:
            fits = (np.abs(choices[:, 2]) > STEEP) == steep
            if fits.any():
                choices, seen = choices[fits], seen[fits]
        tied = choices[seen <= seen.min() * (1 + RATIO_TIE)]
        preferred = (1, AXIS_NOISE, 2 if steep else 0)
        best = tied[np.abs(tied @ preferred).argmax()]

        facing = np.abs(self.normals @ best)
        sloping_sides = self.areas @ ((facing > SQUARE_COSINE) & (facing < 0.5))
        if sloping_sides < 0.05 * self.areas.sum():
            return best
        about_as_small = (seen <= 1.1 * seen.min()) & (np.abs(choices @ best) > 0.85)
        return self._taper_axis(choices[about_as_small], best)

    def _taper_axis(self, choices: Array, best: Array) -> Array:
        """A taper looks about as small along any of its sides. Its axis is level or plumb, or else lies amid them."""
        true = choices[is_level_or_plumb(choices, SAME_DIRECTION)]
        if len(true):
            parallel_sides = (np.abs(true @ self.normals.T) < SQUARE_COSINE) @ self.areas
            choices = true[parallel_sides >= 0.9 * parallel_sides.max()]
        choices = choices * np.sign(choices @ best)[:, None]
        return unit(choices.min(axis=0) + choices.max(axis=0))

    def across(self, axis: Array) -> Array:
        """Two directions square to an axis, as rows: the first is the normal of the largest side."""
        normals = self.directions[0]
        sides = normals[np.abs(normals @ axis) < 0.5]
        first = square(sides[0] if len(sides) else np.eye(3)[np.abs(axis).argmin()], axis)
        return np.array([first, cross(axis, first)])

    def sizes(self, axis: Array) -> tuple[float, float, float]:
        """The extent along an axis, and the greater and the lesser extent across it."""
        first, second = np.ptp(self.points @ self.across(axis).T, axis=0).tolist()
        return self.extent(axis), max(first, second), min(first, second)


def block(faces: Faces) -> Shape:
    """World axes at the least corner."""
    return Shape(Frame(faces.solid.bounds[0], np.eye(3)))
