"""The centre lines and diameters of bars. Swept disks are never meshed."""

from __future__ import annotations

import hashlib
import math
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import shapely

from geometry.members.sides import is_round
from geometry.rebar.rod import Rod
from geometry.rebar.tubes import NotATube, faceted_diameter, joined, rods_from_mesh
from geometry.solids.arcs import Point, between, rounded, without_repeats
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.tolerances import LENGTH_DECIMALS, RATIO_NOISE, ROUND_OFF_DECIMALS, SAME_LENGTH, SAME_POINT
from ifc_io.model import Unreadable
from ifc_io.read.bodies import cylinder_of
from ifc_io.read.curves import Curves, Unsupported
from ifc_io.read.mesher import Mesher
from ifc_io.read.placements import IDENTITY, compose, fingerprint, normalised, transformed, vector
from ifc_io.read.relations import by_type
from ifc_io.read.shapes import Placed, Shapes

SAG = 0.0002
"""How far a chord may stray from its arc."""

_DISKS = ("IfcSweptDiskSolid", "IfcSweptDiskSolidPolygonal")
_SWEPT_AREAS = ("IfcFixedReferenceSweptAreaSolid", "IfcSurfaceCurveSweptAreaSolid")
_DIAMETERS = (0.001, 0.25)
_NOMINAL_SLACK = 0.1  # a schedule measures a bent bar round its outer corners


class Nominal(NamedTuple):
    """A bar's stated sizes in metres. They only choose between readings of its geometry."""

    length: float | None = None
    diameter: float | None = None


UNSTATED = Nominal()


class Rods:
    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes
        self._curves = Curves(shapes.scale, shapes.angle, SAG, math.pi / 4)
        self._mesher = Mesher(shapes.ifc, shapes.scale, chords=24)
        self._known: dict[int, list[Rod]] = {}
        self._meshed_shapes: dict[tuple[bytes, float | None], list[Rod]] = {}
        self._indexed_shapes: dict[tuple[bytes, str], Array] = {}

    def of(self, placed: list[Placed], world: Array, room: int, stated: Nominal = UNSTATED) -> list[Rod]:
        """The bars that these items draw, in world coordinates. They may have `room` points in all."""
        shapes = [self._own(item, stated, shared=matrix is not IDENTITY) for item, matrix in placed]
        if sum(len(rod.points) for rod in chain.from_iterable(shapes)) > room:
            raise Unreadable("file_too_many_bars")
        whole: list[Rod] = []
        pieces: list[Rod] = []
        for (item, matrix), own in zip(placed, shapes, strict=True):
            kind, moved = item.is_a(), compose(world, matrix)
            for rod in own:
                diameter = rod.diameter if matrix is IDENTITY else rod.diameter * _thickening(rod, matrix)
                if not _DIAMETERS[0] <= diameter <= _DIAMETERS[1]:
                    raise Unreadable("bar_diameter_range", diameter=diameter)
                (whole if kind in _DISKS else pieces).append(Rod(transformed(rod.points, moved), diameter))
        return whole + joined(pieces) if len(pieces) > 1 else whole + pieces

    def _own(self, item: Any, stated: Nominal, shared: bool) -> list[Rod]:
        """An item's rods in its own coordinates. Keeping every short swept disk would double the memory."""
        number = item.id()
        own = self._known.get(number)
        if own is None:
            kind = item.is_a()
            own = self._read(item, kind, stated)
            if shared or kind not in _DISKS or len(own[0].points) > 200:
                self._known[number] = own
        return own

    @cached_property
    def _unit_is_whole(self) -> bool:
        """Whether this file writes 0 and 1 for every whole directrix, and so does not follow the schema."""
        disks = by_type(self._shapes.ifc, "IfcSweptDiskSolid")
        return all(disk.get_argument(4) == 1 and not disk.get_argument(3) for disk in disks)

    def _read(self, item: Any, kind: str, stated: Nominal) -> list[Rod]:
        try:
            with suppress(Unsupported):
                if kind in _DISKS:
                    return [self._swept_disk(item, kind, stated)]
                if kind == "IfcExtrudedAreaSolid":
                    return self._extruded(item, stated.diameter)
                if kind in _SWEPT_AREAS and item[0].is_a() == "IfcCircleProfileDef":
                    return [self._swept_circle(item)]
                if cylinder := cylinder_of(item, self._shapes):
                    position, height, radius = cylinder
                    return [
                        Rod(
                            transformed(np.array([(0, 0, 0), (0, 0, height)]), position),
                            round(2 * radius, ROUND_OFF_DECIMALS),
                        )
                    ]
            return self._meshed(*self._shapes.mesh(item, self._mesher), stated.diameter)
        except NotATube:
            raise Unreadable("bar_not_round") from None

    def _meshed(self, vertices: Array, faces: Index, nominal: float | None) -> list[Rod]:
        offsets = vertices - vertices[0]
        key = hashlib.sha256(fingerprint(offsets) + faces.tobytes()).digest(), nominal
        if key not in self._meshed_shapes:
            self._meshed_shapes[key] = rods_from_mesh(offsets, faces, nominal)
        return [Rod(rod.points + vertices[0], rod.diameter) for rod in self._meshed_shapes[key]]

    def _swept_disk(self, item: Any, kind: str, stated: Nominal) -> Rod:
        get, scale = item.get_argument, self._shapes.scale
        curve, diameter, start, end = get(0), round(2 * get(1) * scale, ROUND_OFF_DECIMALS), get(3), get(4)
        if get(2):
            raise Unreadable("bar_not_round")
        if start is None and end is None and kind == _DISKS[0] and curve.is_a() == "IfcIndexedPolyCurve":
            return Rod(self._indexed(curve), diameter)
        points = self._curves.swept(curve, start, end, end == 1 and self._unit_is_whole)
        if stated.length and end is not None and not start:

            def misfit(way: list[Point]) -> float:
                return abs(sum(map(math.dist, way, way[1:])) * scale / (stated.length or 1) - 1)

            if misfit(points) > _NOMINAL_SLACK:
                with suppress(Unsupported):
                    others = self._curves.points(curve), self._curves.swept(curve, start, end, False)
                    points = next((way for way in others if misfit(way) <= _NOMINAL_SLACK), points)
        if len(points) < 2:
            raise Unreadable("element_size")
        if kind == "IfcSweptDiskSolidPolygonal" and get(5):
            if len(points) > 3 and points[0] == points[-1]:  # a closed one is rounded at its start too
                middle = between(points[0], points[1], 0.5)
                points = [middle, *points[1:], middle]
            points = without_repeats(rounded(points, [get(5)] * len(points), self._curves.fineness), SAME_POINT / scale)
        return Rod(np.array(points) * scale, diameter)

    def _swept_circle(self, item: Any) -> Rod:
        profile, position, curve, start, end = map(item.get_argument, range(5))
        if (profile[2] and any(vector(profile[2][0]))) or not all(isinstance(t, float | None) for t in (start, end)):
            raise Unsupported(item)
        points = np.array(self._curves.swept(curve, start, end, False)) * self._shapes.scale
        if len(points) < 2:
            raise Unreadable("element_size")
        diameter = round(2 * profile[3] * self._shapes.scale, ROUND_OFF_DECIMALS)
        return Rod(transformed(points, self._shapes.placements.local(position)), diameter)

    def _indexed(self, curve: Any) -> Array:
        """Most bars are one of a few shapes, moved. Each shape is worked out once."""
        coordinates, scale = curve.get_argument(0).get_argument(0), self._shapes.scale
        given = np.array(coordinates) * scale
        plain = curve.get_argument(1) is None and given.shape[1] == 3
        if plain and min(map(math.dist, coordinates, coordinates[1:]), default=0) * scale > SAME_POINT:
            return given
        key = fingerprint(given - given[0]), curve.to_string().partition(",")[2]
        start = given[0] if given.shape[1] == 3 else np.append(given[0], 0.0)
        if key not in self._indexed_shapes:
            points = np.array(self._curves.points(curve)) * scale
            if len(points) < 2:
                raise Unreadable("element_size")
            self._indexed_shapes[key] = points - start
        return self._indexed_shapes[key] + start

    def _extruded(self, item: Any, nominal: float | None) -> list[Rod]:
        """A straight bar for each circle of the profile."""
        way = np.array(normalised(vector(item.get_argument(2))))
        if abs(way[2]) < 0.999:
            raise Unreadable("bar_not_round")
        run = way * item.get_argument(3) * self._shapes.scale
        position = self._shapes.placements.local(item.get_argument(1))
        rods = []
        for part in shapely.get_parts(self._shapes.profiles.region(item.get_argument(0))):
            ring, centre = shapely.get_coordinates(part)[:-1], shapely.get_coordinates(part.centroid)[0]
            radii = np.linalg.norm(ring - centre, axis=1)
            regular = (
                np.ptp(radii) < 0.02 * radii.max() and part.area > (2.3 if len(ring) > 4 else 1.95) * radii.max() ** 2
            )
            if part.interiors or not (regular or (is_round(ring) and np.ptp(radii) < 0.03 * radii.max())):
                raise Unreadable("bar_not_round")
            if np.linalg.norm(run) < SAME_LENGTH:
                raise Unreadable("element_size")
            start = np.append(centre, 0.0)
            diameter = faceted_diameter(
                round(2 * float(radii.mean()), LENGTH_DECIMALS), 4 * part.area / part.length, nominal
            )
            rods.append(Rod(transformed(np.array([start, start + run]), position), diameter))
        return rods


def _thickening(rod: Rod, matrix: Any) -> float:
    """How much a mapped item's scale changes a diameter."""
    (a, b, c, _), (d, e, f, _), (g, h, i, _), _ = matrix.tolist()
    scales = math.hypot(a, d, g), math.hypot(b, e, h), math.hypot(c, f, i)
    if (
        max(scales) - min(scales) < RATIO_NOISE
        and abs(a * b + d * e + g * h) + abs(a * c + d * f + g * i) < RATIO_NOISE
    ):
        return round(scales[0], ROUND_OFF_DECIMALS)
    along = np.abs(np.diff(rod.points, axis=0)).sum(axis=0)
    across = np.delete(scales, along.argmax())
    if np.sort(along)[1] > SAME_LENGTH or np.ptp(across) > RATIO_NOISE:
        raise Unreadable("bar_not_round")
    return round(float(across[0]), ROUND_OFF_DECIMALS)
