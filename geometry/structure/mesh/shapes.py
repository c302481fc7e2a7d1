"""Finite elements and members, as the arrays that fitting and matching work on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from geometry.solids.boxes import Index, Mask, box_of
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import Region, area_vectors
from geometry.tolerances import NEVER_ZERO, NO_FACE, ROUNDED_GRID

UPRIGHT = 0.7  # the cosine to the vertical above which a bar is a column and a plate is a slab
BEAM, COLUMN, WALL, SLAB = ROLES = range(4)


def unit_rows(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), NEVER_ZERO)


def roles_of(is_plate: Mask, directions: Array) -> Index:
    """`directions` are the axes of bars and the normals of plates."""
    upright = np.abs(directions[:, 2]) > UPRIGHT
    return np.where(is_plate, np.where(upright, SLAB, WALL), np.where(upright, COLUMN, BEAM))


@dataclass(frozen=True, slots=True)
class Pose:
    """Where the origin of the analysis model lies in the world, and the turn from world X to its X, in radians."""

    origin: tuple[float, float, float] = (0.0, 0.0, 0.0)
    turn: float = 0.0

    def turned(self, vectors: Array) -> Array:
        cos, sin = math.cos(self.turn), math.sin(self.turn)
        return vectors @ np.array([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]])

    def placed(self, points: Array) -> Array:
        return self.turned(points) + self.origin


@dataclass(frozen=True, eq=False)
class Elements:
    """`corners` is (n, 4, 3), round the outline. A triangle repeats its last corner, and a bar is a, b, b, a."""

    corners: Array
    is_plate: Mask

    def __len__(self) -> int:
        return len(self.corners)

    def taken(self, chosen: Index) -> Elements:
        return Elements(self.corners[chosen], self.is_plate[chosen])

    def at(self, pose: Pose) -> Elements:
        return Elements(pose.placed(self.corners), self.is_plate)

    @cached_property
    def _spans(self) -> Array:
        """A bar from end to end, or a plate's normal times its area."""
        a, b, c, d = self.corners.transpose(1, 0, 2)
        return np.where(self.is_plate[:, None], np.cross(c - a, d - b) / 2, b - a)

    @cached_property
    def sizes(self) -> Array:
        """Lengths of bars, and areas of plates."""
        return np.linalg.norm(self._spans, axis=1)

    @cached_property
    def directions(self) -> Array:
        return unit_rows(self._spans)

    @cached_property
    def centres(self) -> Array:
        triangles = self.is_plate & (self.corners[:, 2] == self.corners[:, 3]).all(axis=1)
        return np.where(triangles[:, None], self.corners[:, :3].mean(axis=1), self.corners.mean(axis=1))

    @cached_property
    def roles(self) -> Index:
        return roles_of(self.is_plate, self.directions)


def outline_in(solid: Solid, frame: Frame) -> Region:
    """A body as seen along the frame's z, with its openings, in the frame's x and y."""
    triangles = frame.to_local(solid.surface)
    facing = triangles[area_vectors(triangles)[:, 2] > NO_FACE]
    merged = shapely.union_all(shapely.polygons(facing[:, :, :2]), grid_size=ROUNDED_GRID)
    return shapely.set_precision(merged, 0)


class Hosts:
    """The members that elements may lie in. Of two that fit alike, the one with the lesser `handicap` is taken."""

    def __init__(
        self, solids: Sequence[Solid], frames: Sequence[Frame], is_plate: Sequence[bool], handicaps: Sequence[float]
    ) -> None:
        self.solids, self.frames = solids, frames
        self.is_plate: Mask = np.array(is_plate, dtype=bool)
        self.handicaps: Array = np.array(handicaps, dtype=float)
        self.origins: Array = np.array([frame.origin for frame in frames]).reshape(-1, 3)
        self.axes: Array = np.array([frame.axes for frame in frames]).reshape(-1, 3, 3)
        self.bounds: Array = np.array([solid.bounds for solid in solids]).reshape(-1, 2, 3)
        own_boxes = [box_of(frame.to_local(solid.vertices)) for solid, frame in zip(solids, frames, strict=True)]
        self.boxes: Array = np.array(own_boxes).reshape(-1, 2, 3)  # each in its own axes
        self.directions: Array = np.where(self.is_plate[:, None], self.axes[:, 2], self.axes[:, 0])
        self.roles = roles_of(self.is_plate, self.directions)
        self._outlines: dict[int, Region] = {}

    def __len__(self) -> int:
        return len(self.solids)

    def outline(self, host: int) -> Region:
        if host not in self._outlines:
            self._outlines[host] = outline_in(self.solids[host], self.frames[host])
            shapely.prepare(self._outlines[host])
        return self._outlines[host]

    @cached_property
    def as_elements(self) -> Elements:
        """Each member as one element: its axis, or the rectangle round its mid-plane."""
        (x_0, y_0, _), (x_1, y_1, _) = self.boxes.transpose(1, 2, 0)
        x = np.stack([x_0, x_1, x_1, x_0], axis=1)
        y = np.stack([y_0, y_0, y_1, y_1], axis=1) * self.is_plate[:, None]
        corners = self.origins[:, None] + x[..., None] * self.axes[:, None, 0] + y[..., None] * self.axes[:, None, 1]
        return Elements(corners, self.is_plate)


def groups_of(keys: Index) -> dict[int, Index]:
    """For each key, the places where it stands, in order."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, starts[1:]), strict=False))
