"""A rectangular room, its six faces and their nine sectors.

Room coordinates start at an inside corner of the floor: x runs from the rear wall to the front, y from the right wall
to the left one (as seen looking at the front), z up. Panel coordinates are X and Y on the inside face, then the depth
into the concrete.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from functools import cache, cached_property
from itertools import product

import numpy as np

from geometry.solids.frame import Array, Frame


class Face(StrEnum):
    LEFT = "left"
    RIGHT = "right"
    REAR = "rear"
    FRONT = "front"
    ROOF = "roof"
    FLOOR = "floor"


class Edge(StrEnum):
    """An edge of a panel, by the coordinate that is constant on it: X = 0, X = W, Y = 0, Y = T."""

    X0 = "x0"
    X1 = "x1"
    Y0 = "y0"
    Y1 = "y1"

    @property
    def across(self) -> int:
        """The panel axis that crosses this edge."""
        return int(self in (Edge.Y0, Edge.Y1))

    @property
    def far(self) -> bool:
        return self in (Edge.X1, Edge.Y1)


ENDS = ((Edge.X0, Edge.X1), (Edge.Y0, Edge.Y1))
"""The edges at the start and the end of each panel axis."""

_BOUNDING = ((Face.REAR, Face.FRONT), (Face.RIGHT, Face.LEFT), (Face.FLOOR, Face.ROOF))
# The room axes along a panel's X and Y, and across it.
_AXES = {
    Face.REAR: (1, 2, 0),
    Face.FRONT: (1, 2, 0),
    Face.RIGHT: (0, 2, 1),
    Face.LEFT: (0, 2, 1),
    Face.FLOOR: (1, 0, 2),
    Face.ROOF: (1, 0, 2),
}


@dataclass(frozen=True, eq=False)
class Outline:
    """The clear rectangle of one face, W along X by T along Y. Its frame is in room coordinates and may be mirrored."""

    face: Face
    frame: Frame
    W: float
    T: float
    neighbours: dict[Edge, Face]
    free: frozenset[Edge]

    @property
    def size(self) -> tuple[float, float]:
        return self.W, self.T

    @property
    def clamped(self) -> tuple[Edge, ...]:
        return tuple(edge for edge in Edge if edge not in self.free)

    def line(self, edge: Edge) -> Array:
        """The two ends of an edge in panel coordinates."""
        ends = np.array([(0.0, 0.0), self.size])
        ends[:, edge.across] = self.size[edge.across] if edge.far else 0.0
        return ends

    @cached_property
    def sectors(self) -> Array:
        """The corners of the nine sectors, (9, 4, 2): by rows from Y = T, and along X within a row."""
        cell = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
        starts = np.array([(column, row) for row, column in product((2, 1, 0), (0, 1, 2))])
        return (starts[:, None] + cell) * np.array(self.size) / 3

    def placed(self, room: Frame) -> Frame:
        """The panel's frame in the coordinates in which the room's frame is given."""
        return Frame(room.to_world(self.frame.origin), self.frame.axes @ room.axes)


@cache
def sector_edges(index: int) -> tuple[Edge, ...]:
    """The edges that the sector with this index, from 0, touches."""
    row, column = divmod(index, 3)
    touched = {Edge.X0: column == 0, Edge.X1: column == 2, Edge.Y0: row == 2, Edge.Y1: row == 0}
    return tuple(edge for edge, touches in touched.items() if touches)


@dataclass(frozen=True)
class Room:
    """Clear inside sizes, and which of the front and the roof are vents."""

    L: float
    B: float
    H: float
    vents: frozenset[Face]

    @property
    def size(self) -> tuple[float, float, float]:
        return self.L, self.B, self.H

    @property
    def panels(self) -> tuple[Face, ...]:
        """The walls and the roof that are not vents."""
        return tuple(face for face in Face if face is not Face.FLOOR and face not in self.vents)

    def holds(self, point: Array | tuple[float, float, float]) -> bool:
        return all(0 <= value <= size for value, size in zip(point, self.size, strict=True))

    def outline(self, face: Face) -> Outline:
        return self._outlines[face]

    @cached_property
    def _outlines(self) -> dict[Face, Outline]:
        found = {}
        for face, (x, y, normal) in _AXES.items():
            far = face is _BOUNDING[normal][1]
            axes = np.eye(3)[[x, y, normal]] * np.array([[1], [1], [1 if far else -1]])
            origin = np.eye(3)[normal] * (self.size[normal] if far else 0.0)
            neighbours = dict(zip(Edge, (*_BOUNDING[x], *_BOUNDING[y]), strict=True))
            free = frozenset(edge for edge, other in neighbours.items() if other in self.vents)
            found[face] = Outline(
                face, Frame(origin, axes), W=self.size[x], T=self.size[y], neighbours=neighbours, free=free
            )
        return found
