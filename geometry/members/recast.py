"""One body read either way: as a linear member or as a plate.

Many bodies can be both: a band beam, a pier of a wall, a strip footing. These functions give the other reading, or None
where the proportions rule it out. `has_links` tells from the bars whether a body is reinforced as a linear member.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geometry.members.linear import linear
from geometry.members.plate import plate, plate_normal
from geometry.members.shape import STEEP, Faces, Shape, forwards, frame_of, square
from geometry.solids.frame import Array, Frame
from geometry.tolerances import SIZE_NOISE

_LEAST_LENGTH = 1.5  # times the greater size of the section: a shorter body has no axis
_LEAST_BREADTH = 0.2  # times the thickness: a narrower body is a plate the other way, or a post
_LINK_LEAN = 0.5  # a link reaches along the member no further than this share of its own height
_LINK_HEIGHT = 0.5  # of the section's thickness
_LEAST_LINKS = 3
_LINKED_LENGTH = 0.4  # of the member lies between its first link and its last
_CLOSED = 1.7  # a link that goes round its cage is this many times as long as its width and height together


def as_linear(faces: Faces, upright: bool) -> Shape | None:
    """The body as a column if `upright`, else as a beam."""
    axis = faces.axis(steep=upright)
    length, wide, _ = faces.sizes(axis)
    if (abs(axis[2]) > STEEP) != upright or length < (1.0 if upright else _LEAST_LENGTH) * wide - SIZE_NOISE:
        return None
    return linear(faces, axis, upright)


def as_plate(faces: Faces, standing: bool) -> Shape | None:
    """The body as a wall if `standing`, else as a slab."""
    shape = plate(faces, plate_normal(faces, standing), standing)
    breadth = min(shape.length or 0.0, shape.width or 0.0)
    return shape if 0 < _LEAST_BREADTH * (shape.thickness or 0.0) <= breadth else None


def along(faces: Faces, shape: Shape, axis: Array) -> Shape:
    """A lying plate with its x along this axis, as a strip footing has it."""
    z = shape.frame.axes[2]
    turned = frame_of(shape.frame.origin, forwards(square(axis, z)), z)
    points = turned.to_local(faces.solid.vertices)[:, :2]
    x, y = points.min(axis=0).tolist()
    length, width = np.ptp(points, axis=0).tolist()
    return replace(shape, frame=turned.moved(x, y), length=length, width=width)


def has_links(faces: Faces, axis: Array, bars: Sequence[Array], closed: bool) -> bool:
    """Whether bars cross the thickness of the section at several places along it.

    With `closed`, each must also go round most of the section, which the chairs and edge bars of a plate do not.
    """
    frame = Frame(faces.origin, np.array([axis, *faces.across(axis)]))
    size = np.ptp(frame.to_local(faces.solid.vertices), axis=0)
    crossed = 1 + int(np.argmin(size[1:])) if closed or abs(axis[2]) > STEEP else _upright_axis(frame)
    places = []
    for bar in bars:
        points = frame.to_local(bar)
        reach = np.ptp(points, axis=0)
        if reach[crossed] < _LINK_HEIGHT * size[crossed] or reach[0] > _LINK_LEAN * reach[crossed]:
            continue
        if not closed or _goes_round(points, reach, size):
            places.append(float(points[0, 0]))
    return len(places) >= _LEAST_LINKS and max(places) - min(places) >= _LINKED_LENGTH * size[0]


def _upright_axis(frame: Frame) -> int:
    return 1 + int(np.argmax(np.abs(frame.axes[1:, 2])))


def _goes_round(points: Array, reach: Array, size: Array) -> bool:
    length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    return bool((reach[1:] > _LINK_HEIGHT * size[1:]).all() and length > _CLOSED * reach[1:].sum())
