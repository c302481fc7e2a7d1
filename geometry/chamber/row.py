"""The chambers that stand beside one another under one roof."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from geometry.chamber.bodies import Bodies
from geometry.chamber.edges import END_TOGETHER
from geometry.chamber.parts import find_plate, is_framed
from geometry.chamber.recognise import Enclosure, NotAChamber, find_room
from geometry.chamber.room import Face
from geometry.solids.frame import Array

_INTO_NEXT = 1.2  # m beyond a wall: past a second wall, and still inside the next room


def row_of(bodies: Bodies, first: Enclosure) -> list[Enclosure]:
    """The other roofed rooms with a framed window that are reached from this one, wall by wall."""
    row = [first]
    for found in row:  # it grows as rooms are found
        for point in _beyond_walls(found):
            if any(each.room.holds(each.frame.to_local(point)) for each in row):
                continue
            try:
                other = find_room(bodies, point, range(len(bodies.solids)))
            except NotAChamber:
                continue
            one_roof = Face.ROOF in other.thickness and abs(_roof_level(other) - _roof_level(first)) <= END_TOGETHER
            if one_roof and is_framed(find_plate(bodies, other, face) for face in other.room.panels):
                row.append(other)
    return row[1:]


def _beyond_walls(found: Enclosure) -> Iterator[Array]:
    for face in (Face.LEFT, Face.RIGHT, Face.REAR):
        W, T = found.room.outline(face).size
        yield found.panel_frame(face).to_world(np.array([W / 2, T / 2, found.thickness[face] + _INTO_NEXT]))


def _roof_level(found: Enclosure) -> float:
    return float(found.frame.origin[2]) + found.room.H
