"""Tessellations and faceted B-reps as triangles, in the file's units."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely

from geometry.solids.frame import Array
from geometry.solids.triangles import areas_of, cross, dot, square_to, triangulate, unit
from geometry.tolerances import ON_SURFACE
from ifc_io.read.curves import Unsupported
from ifc_io.read.mesher import Mesh
from ifc_io.read.placements import Vector, vector

Face = list[Sequence[int]]  # the outer loop, then the holes


def face_set(item: Any) -> Mesh:
    """Raises `Unsupported` for anything that is not made of flat faces."""
    match item.is_a():
        case "IfcTriangulatedFaceSet" | "IfcTriangulatedIrregularNetwork":
            vertices, faces = _points(item), np.array(item.CoordIndex, dtype=np.intp) - 1
        case "IfcPolygonalFaceSet":
            vertices = _points(item)
            loops = [[face[0], *face[1]] if len(face) > 1 else [face.get_argument(0)] for face in item.Faces]
            faces = _triangles(np.concatenate([vertices[:1], vertices]), loops) - 1
        case "IfcFacetedBrep":
            return _shells([item[0]])
        case "IfcFacetedBrepWithVoids":
            return _shells([item[0], *item[1]])
        case "IfcShellBasedSurfaceModel" | "IfcFaceBasedSurfaceModel":
            return _shells(item[0])
        case _:
            raise Unsupported(item)
    if faces.ndim != 2 or faces.shape[1] != 3 or faces.min() < 0 or faces.max() >= len(vertices):
        raise IndexError("a face names a point that is not there")
    return vertices, faces


def _points(item: Any) -> Array:
    points = np.array(item[0][0], dtype=float).reshape(-1, 3)
    order = getattr(item, "PnIndex", None)
    if order and min(order) < 1:
        raise IndexError("point index below 1")
    return points[np.array(order) - 1] if order else points


def _shells(shells: Iterable[Any]) -> Mesh:
    numbers: dict[int, int] = {}
    points: list[Vector] = []
    faces: list[Face] = []
    for face in (face for shell in shells for face in shell.get_argument(0)):
        loops: Face = []
        for bound in face.get_argument(0):
            loop = bound.get_argument(0)
            if loop.is_a() != "IfcPolyLoop":
                raise Unsupported(loop)
            corners = []
            for point in loop.get_argument(0):
                corners.append(numbers.setdefault(point.id(), len(numbers)))
                if len(numbers) > len(points):
                    points.append(vector(point))
            loops.append(corners[::-1] if bound.get_argument(1) is False else corners)
        faces.append(loops)
    vertices = np.array(points)
    return vertices, _triangles(vertices, faces)


def _triangles(vertices: Array, faces: list[Face]) -> Any:
    found = [np.array([face[0] for face in faces if len(face) == 1 and len(face[0]) == 3], dtype=np.intp)]
    quads = np.array([face[0] for face in faces if len(face) == 1 and len(face[0]) == 4], dtype=np.intp)
    if len(quads):
        a, b, c, d = (vertices[quads[:, k]] for k in range(4))
        first, second = cross(b - a, c - a), cross(c - a, d - a)
        lesser = np.minimum(dot(first, first), dot(second, second))
        splits_well = (dot(first, second) > 0) & (lesser > ON_SURFACE**2 * dot(first + second, first + second))
        quads = np.where(splits_well[:, None], quads, np.roll(quads, 1, axis=1))
        found += [quads[:, :3], quads[:, [0, 2, 3]]]
    found += [_polygon(vertices, face) for face in faces if len(face) > 1 or len(face[0]) > 4]
    return np.concatenate([some.reshape(-1, 3) for some in found])


def _polygon(vertices: Array, face: Face) -> Any:
    loops = [list(loop) for loop in face if len(loop) > 2]
    origin = vertices[loops[0][0]]
    rings = [vertices[loop] - origin for loop in loops]
    areas = np.array([cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0) for ring in rings])
    outer = int(dot(areas, areas).argmax())
    if not areas[outer].any():
        return np.empty((0, 3), dtype=np.intp)
    plane = square_to(unit(areas[outer]))[1:]
    flat = [ring @ plane.T for ring in rings]
    region = shapely.Polygon(flat[outer], flat[:outer] + flat[outer + 1 :])
    corners = triangulate(region if region.is_valid else areas_of(shapely.make_valid(region))).reshape(-1, 2)
    known, numbers = np.concatenate(flat), np.concatenate(loops)
    lookup = dict(zip(map(tuple, known.tolist()), numbers.tolist(), strict=True))
    named = [
        lookup[x, y] if (x, y) in lookup else numbers[np.abs(known - (x, y)).sum(axis=1).argmin()]
        for x, y in corners.tolist()
    ]
    return np.array(named, dtype=np.intp)
