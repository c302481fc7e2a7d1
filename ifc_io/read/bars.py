"""The bars and welded meshes of one file."""

from __future__ import annotations

import math
from itertools import compress
from typing import Any

import numpy as np
import shapely

from geometry.members.plate import plate, plate_normal
from geometry.members.shape import Faces
from geometry.rebar.rod import Rod
from geometry.rebar.series import nearest_size
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from geometry.tolerances import RATIO_NOISE, SAME_LENGTH
from ifc_io.model import Bar, Problem, Unreadable
from ifc_io.read.bar_sizes import BarSizes, Said, Statement, named_diameter
from ifc_io.read.bodies import Bodies, moved
from ifc_io.read.descriptions import Descriptions
from ifc_io.read.relations import Relations, text
from ifc_io.read.rods import Nominal, Rods
from ifc_io.read.shapes import Placed, Shapes
from ifc_io.step import limits

_WAYS = ("Longitudinal", "Transverse")


class Bars:
    def __init__(self, shapes: Shapes, relations: Relations, descriptions: Descriptions, source: int) -> None:
        self._shapes = shapes
        self._rods = Rods(shapes)
        self._relations = relations
        self._descriptions = descriptions
        self._source = source
        self._sizes = BarSizes(shapes.ifc, shapes.scale, relations)

    def read(self, element: Any, items: tuple[Any, ...], is_mesh: bool, room: int) -> tuple[list[Bar], Problem | None]:
        """The physical bars of an element, and any doubt about them. They may have `room` points in all."""
        placed = self._shapes.unfolded(items)
        if not placed:
            raise Unreadable("element_no_body")
        world = self._shapes.placements.of(element)
        grade = text(element.get_argument(8))
        common = self._descriptions.common(element, (("SteelGrade", grade),) if grade else ())
        names = common["name"], common["type_name"]
        if is_mesh:
            rods, doubt = self._mesh(element, placed, world, room)
            if doubt is None:
                rods, doubt = self._sized_mesh(element, rods, names)
        else:
            attributes = self._bar_attributes(element)
            stated = attributes[0].size if attributes else named_diameter(names[0]) or named_diameter(names[1])
            rods = self._rods.of(placed, world, room, Nominal(self._length(element.get_argument(11)), stated))
            attributes += self._by_area("CrossSectionArea", element.get_argument(10), rods)
            rods, doubt = self._sizes.sized(rods, self._sizes.said_of(element, attributes, names))
        return [Bar(**common, source=self._source, rod=rod) for rod in rods], doubt

    def _bar_attributes(self, element: Any) -> list[Statement]:
        kind = self._relations.types.get(element.id())
        sizes = {"NominalDiameter": element.get_argument(9)}
        if kind is not None and kind.is_a() == "IfcReinforcingBarType":
            sizes["IfcReinforcingBarType.NominalDiameter"] = kind.get_argument(10)
        return [Statement(where, size) for where, value in sizes.items() if (size := self._length(value))]

    def _by_area(self, where: str, area: Any, rods: list[Rod]) -> list[Statement]:
        """An area may be in m², cm² or mm², whatever the units. It counts if it is that of a standard bar."""
        if isinstance(area, float) and area > 0:
            for unit in (1.0, 0.01, 0.001):
                size = math.sqrt(4 * area / math.pi) * unit
                if 0.45 < size / rods[0].diameter < 1.02 and abs(nearest_size(size) / size - 1) < 0.01:
                    return [Statement(where, nearest_size(size))]
        return []

    def _sized_mesh(self, element: Any, rods: list[Rod], names: tuple[str, str]) -> tuple[list[Rod], Problem | None]:
        """Each way of a mesh has its own attributes. Its sets and its name count only if both ways are alike."""
        stated = [self._mesh_size(element, f"{way}BarNominalDiameter") for way in _WAYS]
        ways = _mesh_ways(rods, stated, self._mesh_size(element, "MeshLength"))
        sized, doubts = [], []
        for way, size, own in zip(_WAYS, stated, ways, strict=True):
            if not own:
                continue
            attributes = [Statement(f"{way}BarNominalDiameter", size)] if size else []
            area = f"{way}BarCrossSectionArea"
            attributes += self._by_area(area, getattr(element, area, None), own)
            alike = len({rod.diameter for rod in rods}) == 1 and stated[0] == stated[1]
            said = self._sizes.said_of(element, attributes, names) if alike else Said(tuple(attributes), (), ())
            own, doubt = self._sizes.sized(own, said)
            sized += own
            doubts.append(doubt)
        return sized, next(filter(None, doubts), None)

    def _length(self, value: Any) -> float | None:
        return value * self._shapes.scale if isinstance(value, (int, float)) and value > 0 else None

    def _mesh(self, element: Any, placed: list[Placed], world: Any, room: int) -> tuple[list[Rod], Problem | None]:
        try:
            return self._rods.of(placed, world, room), None
        except Unreadable as error:
            if error.problem.code not in ("bar_not_round", "bar_diameter_range"):
                raise
        diameters = [self._mesh_size(element, f"{way}BarNominalDiameter") for way in _WAYS]
        pitches = [self._mesh_size(element, f"{way}BarSpacing") for way in _WAYS]
        if not all(diameters + pitches):
            raise Unreadable("mesh_no_bars")
        sheets = Bodies(self._shapes).parts(placed)
        along = self._mesh_size(element, "MeshLength")
        rods = []
        for sheet in sheets:
            rods += _grid(moved(sheet, world), diameters, pitches, along)
        return rods, Problem("mesh_from_spacing")

    def _mesh_size(self, element: Any, name: str) -> float:
        owners = (element, self._relations.types.get(element.id()))
        values = (self._length(getattr(owner, name, None)) for owner in owners)
        return next((value for value in values if value), 0.0)


def _mesh_ways(rods: list[Rod], stated: list[float], mesh_length: float) -> tuple[list[Rod], list[Rod]]:
    """The longitudinal and the transverse bars. Two drawn sizes go with the two stated ones; else length tells."""
    drawn = sorted({rod.diameter for rod in rods})
    if len(drawn) == 2 and all(stated) and stated[0] != stated[1]:
        longitudinal = drawn[stated[0] > stated[1]]
        along = [rod.diameter == longitudinal for rod in rods]
    else:
        chords = np.array([rod.points[-1] - rod.points[0] for rod in rods])
        lengths = np.linalg.norm(chords, axis=1)
        leading = np.abs(lengths - mesh_length).argmin() if mesh_length else lengths.argmax()
        along = (np.abs(chords @ chords[leading]) >= 0.7 * lengths * lengths[leading]).tolist()
    return list(compress(rods, along)), [rod for rod, is_along in zip(rods, along, strict=True) if not is_along]


def _grid(sheet: Solid, diameters: list[float], pitches: list[float], mesh_length: float) -> list[Rod]:
    """The bars of a flat mesh that is drawn as a plate, centred on it. Longitudinal bars run along its length."""
    faces = Faces(sheet)
    normal = plate_normal(faces)
    shape = plate(faces, normal, standing=abs(normal[2]) < 0.5)
    spans = [shape.length or 0.0, shape.width or 0.0]
    if shape.curved or faces.extent(normal) > 2 * sum(diameters) or min(pitches) < max(diameters):
        raise Unreadable("mesh_no_bars")
    if abs(spans[0] - spans[1]) < 0.01 and (diameters[0], pitches[0]) != (diameters[1], pitches[1]):
        raise Unreadable("mesh_direction")
    if max(spans) / min(pitches) > limits.BODY_ITEMS:
        raise Unreadable("element_too_complex")
    first = int(np.argmin(np.abs(np.array(spans) - mesh_length)) if mesh_length else np.argmax(spans))
    outline = sheet.section(Frame(shape.frame.origin, shape.frame.axes[[2, 0, 1]]))
    outline = outline.buffer(SAME_LENGTH, join_style="mitre")
    rods = []
    for along, diameter, pitch in zip((first, 1 - first), diameters, pitches, strict=True):
        count = math.floor((spans[1 - along] - diameter) / pitch + RATIO_NOISE) + 1
        lines = np.zeros((count, 2, 2))
        lines[:, 1, along] = spans[along]
        lines[:, :, 1 - along] = (spans[1 - along] / 2 + (np.arange(count) - (count - 1) / 2) * pitch)[:, None]
        for line in shapely.get_parts(shapely.intersection(shapely.linestrings(lines), outline)):
            if line.length > diameter:
                ends = shapely.get_coordinates(line)[[0, -1]]
                rods.append(Rod(ends @ shape.frame.axes[:2] + shape.frame.origin, diameter))
    return rods
