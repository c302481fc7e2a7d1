"""Profiles as polygons in metres. Rare ones are left to the general mesher."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from geometry.solids.arcs import Fineness, rounded, without_repeats
from geometry.solids.frame import Array
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import ROUND_OFF, SAME_LENGTH, SAME_PLACE
from ifc_io.model import Unreadable
from ifc_io.read.curves import Curves, Unsupported
from ifc_io.read.placements import IDENTITY, Placements
from ifc_io.step import limits

CIRCLE_CHORDS = 96
"""A polygon of this many sides has 0.07 % less area than its circle."""

_FILLET = Fineness(math.inf, math.pi / 24)
_TURNS = np.arange(CIRCLE_CHORDS) * math.tau / CIRCLE_CHORDS
CIRCLE = np.round(np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]), 15)

Corner = tuple[float, float, float]  # x, y and the radius of its fillet


class Profiles:
    def __init__(self, scale: float, angle: float, placements: Placements) -> None:
        self._scale = scale
        self._placements = placements
        self._curves = Curves(scale, angle, SAME_PLACE, math.tau / CIRCLE_CHORDS)
        self._known: dict[int, Region] = {}

    def region(self, profile: Any, depth: int = 0) -> Region:
        known = self._known.get(profile.id())
        if known is None:
            if depth > 4:
                raise Unsupported(profile)
            known = self._known[profile.id()] = self._region(profile, depth)
        return known

    def _region(self, profile: Any, depth: int) -> Region:
        kind = profile.is_a()
        if kind in _PARAMETRIC:
            sizes = [profile.get_argument(index) or 0.0 for index in range(3, len(profile))]
            if any(size < 0 for size in sizes[:2]) or not sizes[0] or max(sizes) * self._scale > limits.SIZE:
                raise Unreadable("element_size")
            rings = _PARAMETRIC[kind](*sizes)
            if not rings:
                raise Unsupported(profile)
            rings = [ring * self._scale for ring in rings]
            region = Polygon(rings[0], rings[1:])
            if not region.is_valid:
                raise Unreadable("element_size")
            return _placed(region, self._placements.local(profile.get_argument(2)))
        if kind in ("IfcArbitraryClosedProfileDef", "IfcArbitraryProfileDefWithVoids"):
            outer = self.enclosed(profile[2])
            voids = [self.enclosed(curve) for curve in profile[3] or ()] if len(profile) > 3 else []
            return areas_of(outer.difference(shapely.union_all(voids))) if voids else outer
        if kind == "IfcCenterLineProfileDef":
            return self._along_centre_line(profile[2], profile[3] * self._scale)
        if kind == "IfcDerivedProfileDef":
            return _placed(self.region(profile[2], depth + 1), self._placements.operator(profile[3]))
        if kind == "IfcMirroredProfileDef":
            return _placed(self.region(profile[2], depth + 1), np.diag([-1.0, 1, 1, 1]))
        if kind == "IfcCompositeProfileDef":
            return areas_of(shapely.union_all([self.region(part, depth + 1) for part in profile[2]]))
        raise Unsupported(profile)

    def _along_centre_line(self, curve: Any, thickness: float) -> Region:
        points = np.array(self._curves.points(curve))[:, :2] * self._scale
        if not thickness > 0 or len(points) < 2:
            raise Unreadable("element_size")
        return areas_of(shapely.LineString(points).buffer(thickness / 2, cap_style="flat", join_style="mitre"))

    def enclosed(self, curve: Any) -> Region:
        points = self._curves.points(curve)
        while len(points) > 3 and math.dist(points[0], points[-1]) * self._scale < SAME_LENGTH:
            points.pop()
        if len(points) < 3:
            raise Unreadable("element_size")
        region = Polygon(np.array(points)[:, :2] * self._scale)
        if region.is_valid:
            return region
        mended = areas_of(shapely.make_valid(region))
        if not math.isclose(mended.area, region.area, rel_tol=0.01):
            raise Unreadable("element_profile_crosses")
        return mended


def _placed(region: Region, matrix: Array) -> Region:
    if matrix is IDENTITY:
        return region
    return shapely.transform(region, lambda points: points @ matrix[:2, :2].T + matrix[:2, 3])


def _ring(corners: Sequence[Corner]) -> Array:
    points = [(x, y, 0.0) for x, y, _ in corners]
    if any(radius for _, _, radius in corners):
        start = ((points[0][0] + points[-1][0]) / 2, (points[0][1] + points[-1][1]) / 2, 0.0)
        points = rounded([start, *points, start], [radius for _, _, radius in corners], _FILLET)[1:-1]
        points = without_repeats(points, ROUND_OFF * math.dist(start, points[0]) + ROUND_OFF)
    return np.array(points)[:, :2]


def _mirrored(right: Sequence[Corner]) -> Array:
    """A ring that is symmetric about y, from its right half going up."""
    return _ring([*right, *((-x, y, radius) for x, y, radius in reversed(right))])


def _rectangle(b: float, h: float, radius: float = 0.0) -> list[Array]:
    return [_mirrored([(b / 2, -h / 2, radius), (b / 2, h / 2, radius)])]


def _box(b: float, h: float, t: float, inner: float, outer: float) -> list[Array]:
    if not 0 < 2 * t < min(b, h):
        raise Unreadable("element_size")
    return _rectangle(b, h, outer) + _rectangle(b - 2 * t, h - 2 * t, inner)


def _tube(r: float, t: float) -> list[Array]:
    return [r * CIRCLE, (r - t) * CIRCLE] if t < r else [r * CIRCLE]


def _i(b: float, h: float, web: float, t: float, r: float, edge: float = 0.0, slope: float = 0.0) -> list[Array]:
    lower = [(b / 2, -h / 2, 0.0), (b / 2, t - h / 2, edge), (web / 2, t - h / 2, r)]
    return [] if slope else [_mirrored([*lower, *((x, -y, radius) for x, y, radius in reversed(lower))])]


def _l(h: float, b: float, t: float, r: float, edge: float, slope: float, *_: float) -> list[Array]:
    b = b or h
    corners = [(0, 0, 0), (b, 0, 0), (b, t, edge), (t, t, r), (t, h, edge), (0, h, 0)]
    return [] if slope else [_ring([(x - b / 2, y - h / 2, radius) for x, y, radius in corners])]


def _u(h: float, b: float, web: float, t: float, r: float, edge: float, slope: float, *_: float) -> list[Array]:
    lower = [(-b / 2, -h / 2, 0.0), (b / 2, -h / 2, 0.0), (b / 2, t - h / 2, edge), (web - b / 2, t - h / 2, r)]
    return [] if slope else [_ring([*lower, *((x, -y, radius) for x, y, radius in reversed(lower))])]


def _t(h: float, b: float, web: float, t: float, r: float, edge: float, tip: float, *slopes: float) -> list[Array]:
    right = [(web / 2, -h / 2, tip), (web / 2, h / 2 - t, r), (b / 2, h / 2 - t, edge), (b / 2, h / 2, 0.0)]
    return [] if any(slopes[:2]) or tip else [_mirrored(right)]


_PARAMETRIC: dict[str, Callable[..., list[Array]]] = {
    "IfcRectangleProfileDef": _rectangle,
    "IfcRoundedRectangleProfileDef": _rectangle,
    "IfcRectangleHollowProfileDef": _box,
    "IfcCircleProfileDef": lambda r: [r * CIRCLE],
    "IfcCircleHollowProfileDef": _tube,
    "IfcEllipseProfileDef": lambda a, b: [CIRCLE * (a, b)],
    "IfcIShapeProfileDef": _i,
    "IfcLShapeProfileDef": _l,
    "IfcUShapeProfileDef": _u,
    "IfcTShapeProfileDef": _t,
}
