"""The frame, length and area of a beam, column or pile.

The frame runs along the given axis through the centroid of the middle section. Where an end is cut on the skew, the
length is measured to where the axis meets it. A body that bows, or closes into a ring, is marked as curved.
"""

from __future__ import annotations

import numpy as np
import shapely

from geometry.members.shape import Faces, Shape, X, Y, Z, forwards, frame_of, square
from geometry.members.sides import section_axis
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region
from geometry.tolerances import COORDINATE_NOISE, FLAT_FACE, PARALLEL_COSINE, SAME_LENGTH, SAME_PLACE

_STATIONS = (0.1, 0.3, 0.5, 0.7, 0.9)
_PLUMB = 0.9999


def linear(faces: Faces, axis: Array, upright: bool) -> Shape:
    """An `upright` body runs from its lower end and takes z from its section; any other has z up."""
    upright = upright or abs(axis[2]) > _PLUMB
    x = axis * np.sign(axis[2]) if upright else forwards(axis)
    towards_z = Z
    if upright:
        towards_z = X if abs(x[0]) < 0.9 else Y
    frame = frame_of(faces.origin, x, square(towards_z, x))
    local = faces.points @ frame.axes.T
    low, high = local.min(axis=0), local.max(axis=0)
    first, last = float(low[0]), float(high[0])
    section = _middle_section(faces, frame, first, last)
    ends = _axis_ends(faces, frame, section, first, last)
    if abs(sum(ends) - first - last) > SAME_LENGTH:
        section = _middle_section(faces, frame, *ends)
    origin = frame.to_world([ends[0], *shapely.get_coordinates(section.centroid)[0]])
    z, web = frame.axes[2], False
    if upright:
        side, web = section_axis(section, np.array([0.0, 1.0]))
        z = forwards(side @ frame.axes[1:])
    fills_its_box = np.abs(np.array(section.bounds) - [*low[1:], *high[1:]]).max() < FLAT_FACE
    ring = _is_ring(section, last - first)
    if ring or (not fills_its_box and _is_bent(faces, frame, low, high)):
        area = max(part.area for part in shapely.get_parts(section)) if ring else section.area
        return Shape(frame_of(origin, x, z), length=faces.solid.volume / area, area=area, curved=True)
    return Shape(frame_of(origin, x, z), length=ends[1] - ends[0], area=section.area, web=web)


def _middle_section(faces: Faces, frame: Frame, first: float, last: float) -> Region:
    """The section at mid-length, or the nearest one if the body has a gap there."""
    for share in (0.5, 0.45, 0.55, 0.3, 0.7, 0.1, 0.9, 0.0):
        section = faces.solid.section(frame, first + share * (last - first))
        if section.area > 0:
            return section
    raise ValueError("the body has no section")


def _axis_ends(faces: Faces, frame: Frame, section: Region, first: float, last: float) -> tuple[float, float]:
    """Where the axis meets the end faces, if they are skew cuts through the whole section; else the extremes."""
    facing = faces.normals @ frame.axes[0]
    skew = np.flatnonzero((np.abs(facing) > 0.1) & (np.abs(facing) < 1 - COORDINATE_NOISE**2))
    if not len(skew):
        return first, last
    centre = shapely.get_coordinates(section.centroid)[0] @ frame.axes[1:]
    ends = [first, last]
    for end, sense in enumerate((-1, 1)):
        end_faces = skew[sense * facing[skew] > 0]
        if len(end_faces):
            largest = end_faces[np.argmax(faces.areas[end_faces] * np.abs(facing[end_faces]))]
            normal, spot = faces.normals[largest], faces.spots[largest]
            flush = (faces.normals @ normal > PARALLEL_COSINE) & (np.abs((faces.spots - spot) @ normal) < SAME_PLACE)
            outermost = ((faces.points - spot) @ normal).max() < SAME_PLACE
            if outermost and abs(faces.areas[flush] @ np.abs(facing[flush]) / section.area - 1) < 0.02:
                ends[end] = float((spot - centre) @ normal / facing[largest])
    return (ends[0], ends[1]) if first <= ends[0] < ends[1] <= last else (first, last)


def _is_ring(section: Region, length: float) -> bool:
    """Whether the cut falls into pieces that lie far apart, as in a ring beam or a closed frame."""
    if shapely.get_num_geometries(section) < 2:
        return False
    parts = sorted(shapely.get_parts(section), key=lambda part: -part.area)
    return bool(parts[0].distance(parts[1]) > max(0.2 * length, 3 * parts[0].area ** 0.5))


def _is_bent(faces: Faces, frame: Frame, low: Array, high: Array) -> bool:
    """Whether opposite sides bow the same way, or a leg stands out to one side. Haunches and corbels do neither."""
    length = high[0] - low[0]
    cuts = [faces.solid.section(frame, low[0] + share * length) for share in _STATIONS]
    if any(cut.is_empty for cut in cuts):
        return False
    sides = shapely.bounds(cuts).reshape(-1, 2, 2)  # for each cut: the least (y, z), and the greatest
    bows = sides - np.linspace(sides[0], sides[-1], len(cuts))
    one_side, other_side = bows[1:-1, 0], bows[1:-1, 1]
    common_bow = np.where(one_side * other_side > 0, np.minimum(np.abs(one_side), np.abs(other_side)), 0)
    if common_bow.max() > max(0.005, length / 500):
        return True

    middle_low, middle_high = sides[len(cuts) // 2]
    one_sided = np.abs((middle_low - low[1:]) - (high[1:] - middle_high))
    return bool(one_sided.max() > max(2.5 * (middle_high - middle_low).max(), 0.15 * length))
