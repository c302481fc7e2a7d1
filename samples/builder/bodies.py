"""Sections, and solids as extrusions, B-reps and meshes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import shapely
from shapely import Polygon

from geometry.solids.frame import Array
from samples.builder.step import StepFile, listed, text

Face = Sequence[Sequence[int]]
"""Loops of vertex numbers: the outer one anticlockwise as seen from outside, then the holes."""

_QUARTER_CHORDS = 16


@dataclass(frozen=True)
class Rectangle:
    """`width` lies along the section's y, and `depth` along its z, which is the prism's `up`."""

    width: float
    depth: float
    name: str = ""

    @property
    def polygon(self) -> Polygon:
        return shapely.box(-self.width / 2, -self.depth / 2, self.width / 2, self.depth / 2)


@dataclass(frozen=True)
class Circle:
    diameter: float
    name: str = ""

    @property
    def polygon(self) -> Polygon:
        return shapely.Point(0, 0).buffer(self.diameter / 2, quad_segs=_QUARTER_CHORDS)


@dataclass(frozen=True)
class Pipe:
    diameter: float
    wall: float
    name: str = ""

    @property
    def polygon(self) -> Polygon:
        return Polygon(Circle(self.diameter).polygon.exterior, [Circle(self.diameter - 2 * self.wall).polygon.exterior])


@dataclass(frozen=True)
class IShape:
    """The web lies along the section's z. `web` and `flange` are thicknesses, and `fillet` is the root radius."""

    width: float
    depth: float
    web: float
    flange: float
    fillet: float = 0.0
    name: str = ""

    @property
    def polygon(self) -> Polygon:
        y, z, r = self.web / 2, self.depth / 2 - self.flange, self.fillet
        angles = np.linspace(0, np.pi / 2, 9 if r else 1)
        root = np.column_stack([y + r - r * np.cos(angles), z - r + r * np.sin(angles)])
        quarter = np.vstack([root, [self.width / 2, z], [self.width / 2, self.depth / 2]])
        half = np.vstack([quarter, quarter[::-1] * (-1, 1)])
        return Polygon(np.vstack([half, -half]))


Section: TypeAlias = Polygon | Rectangle | Circle | Pipe | IShape


def _profile(step: StepFile, section: Section) -> str:
    if isinstance(section, Polygon):
        outer, *holes = (_closed_line(step, ring) for ring in _rings(section))
        if holes:
            return step.add(f"IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{outer},{listed(holes)})")
        return step.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outer})")
    match section:
        case Rectangle(width, depth):
            kind, sizes = "Rectangle", {"XDim": width, "YDim": depth}
        case Circle(diameter):
            kind, sizes = "Circle", {"Radius": diameter / 2}
        case Pipe(diameter, wall):
            kind, sizes = "CircleHollow", {"Radius": diameter / 2, "WallThickness": wall}
        case IShape(width, depth, web, flange, fillet):
            kind, sizes = "IShape", {"OverallWidth": width, "OverallDepth": depth, "FilletRadius": fillet}
            sizes |= {"WebThickness": web, "FlangeThickness": flange}
    centre = step.once(f"IFCAXIS2PLACEMENT2D({step.once('IFCCARTESIANPOINT((0.,0.))')},$)")
    given = {name: step.length(size) for name, size in sizes.items() if size}
    given |= {"ProfileType": ".AREA.", "ProfileName": text(section.name), "Position": centre}
    return step.once(step.entity(f"Ifc{kind}ProfileDef", **given))


def _rings(polygon: Polygon) -> list[Array]:
    """The outline anticlockwise, then the holes clockwise, without the closing points."""
    turned = shapely.orient_polygons(shapely.remove_repeated_points(polygon))
    return [np.array(ring.coords)[:-1, :2] for ring in (turned.exterior, *turned.interiors)]


def _closed_line(step: StepFile, ring: Array) -> str:
    points = step.points(ring)
    return step.add(f"IFCPOLYLINE({listed([*points, points[0]])})")


def _triangles(polygon: Polygon, corners: Array) -> list[Face]:
    numbers = {tuple(corner): number for number, corner in enumerate(corners.tolist())}
    parts = shapely.get_parts(shapely.orient_polygons(shapely.constrained_delaunay_triangles(polygon)))
    return [[[numbers[corner[:2]] for corner in part.exterior.coords[:3]]] for part in parts]


def prism(step: StepFile, section: Section, length: float, form: str) -> tuple[str, str]:
    """A section in the XY plane swept along Z: the kind of representation, and its item."""
    if form == "extrusion":
        sweep = f"{step.origin},{step.direction((0, 0, 1))},{step.length(length)}"
        return "SweptSolid", step.add(f"IFCEXTRUDEDAREASOLID({_profile(step, section)},{sweep})")
    polygon = section if isinstance(section, Polygon) else section.polygon
    rings = _rings(polygon)
    corners = np.vstack(rings)
    n = len(corners)
    loops = [loop.tolist() for loop in np.split(np.arange(n), np.cumsum([len(ring) for ring in rings])[:-1])]
    caps = _triangles(polygon, corners) if form == "mesh" else [loops]
    faces: list[Face] = [[loop[::-1] for loop in cap] for cap in caps]
    faces += [[[i + n for i in loop] for loop in cap] for cap in caps]
    for loop in loops:
        for a, b in zip(loop, [*loop[1:], loop[0]], strict=True):
            faces += [[[a, b, b + n]], [[a, b + n, a + n]]] if form == "mesh" else [[[a, b, b + n, a + n]]]
    vertices = np.column_stack([np.tile(corners, (2, 1)), np.repeat([0.0, length], n)])
    return faceted(step, vertices, faces, form)


def faceted(step: StepFile, vertices: Array, faces: Sequence[Face], form: str) -> tuple[str, str]:
    """A closed shell. The form "mesh" takes triangles only; IFC2X3 has no meshes and gets a B-rep of them."""
    if form == "mesh" and step.schema != "IFC2X3":
        triangles = listed(listed(i + 1 for i in face[0]) for face in faces)
        points = step.add(step.point_list(vertices))
        mesh = step.entity("IfcTriangulatedFaceSet", Coordinates=points, Closed=".T.", CoordIndex=triangles)
        return "Tessellation", step.add(mesh)
    corners = step.points(vertices)

    def bound(loop: Sequence[int], hole: int) -> str:
        line = step.add(f"IFCPOLYLOOP({listed(corners[i] for i in loop)})")
        return step.add(f"IFCFACE{'' if hole else 'OUTER'}BOUND({line},.T.)")

    shell = [step.add(f"IFCFACE({listed(bound(loop, hole) for hole, loop in enumerate(face))})") for face in faces]
    return "Brep", step.add(f"IFCFACETEDBREP({step.add(f'IFCCLOSEDSHELL({listed(shell)})')})")
