"""The bars and welded meshes of one file."""

from __future__ import annotations

import math
import re
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from geometry.members.plate import plate, plate_normal
from geometry.members.shape import Faces
from geometry.rebar.rod import Rod
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from geometry.tolerances import RATIO_NOISE, SAME_LENGTH
from ifc_io.model import Bar, Problem, Unreadable
from ifc_io.read.bodies import Bodies, moved
from ifc_io.read.descriptions import Descriptions, Stated
from ifc_io.read.relations import Relations, text
from ifc_io.read.rods import Nominal, Rods
from ifc_io.read.shapes import Placed, Shapes
from ifc_io.step import limits

_METRIC = re.compile(r"(?:[ØøΦφ⌀∅]|(?<![^\W\d_])[dDфФ]=?)\s?(\d{1,2}(?:[.,]\d)?)(?![\d.,]?\d)")
_BEFORE_CLASS = re.compile(r"(?<![\w.,-])(\d{1,2})[\s-][AАBВ]\d{3}")
_IMPERIAL = re.compile(r"#(\d{1,2})(?!\d)")
_US_BARS = {3: 9.5, 4: 12.7, 5: 15.9, 6: 19.1, 7: 22.2, 8: 25.4, 9: 28.7, 10: 32.3, 11: 35.8, 14: 43.0, 18: 57.3}
_WAYS = ("Longitudinal", "Transverse")


@lru_cache(maxsize=4096)
def named_diameter(name: str) -> float | None:
    """The diameter in metres that a name such as "Ø12", "d16", "12 A500C" or "#4" gives."""
    if found := _METRIC.search(name) or _BEFORE_CLASS.search(name):
        size = float(found[1].replace(",", "."))
        return size / 1000 if 3 <= size <= 80 else None
    found = _IMPERIAL.search(name)
    return _US_BARS[int(found[1])] / 1000 if found and int(found[1]) in _US_BARS else None


@lru_cache(maxsize=4096)
def _disagreement(
    diameter: float, own: float | None, typed: float | None, named: float | None, properties: Stated
) -> Problem | None:
    claims = [("NominalDiameter", own), ("IfcReinforcingBarType.NominalDiameter", typed), ("Name", named)]
    for where, stated in claims + [(name, float(value)) for name, value in properties if name == "NominalDiameter"]:
        if stated and abs(stated - diameter) > max(0.0003, 0.02 * diameter):
            return Problem("bar_diameter_differs", {"where": where, "stated": stated, "diameter": diameter})
    return None


class Bars:
    def __init__(self, shapes: Shapes, relations: Relations, descriptions: Descriptions, source: int) -> None:
        self._shapes = shapes
        self._rods = Rods(shapes)
        self._relations = relations
        self._descriptions = descriptions
        self._source = source

    def read(self, element: Any, items: tuple[Any, ...], is_mesh: bool, room: int) -> tuple[list[Bar], Problem | None]:
        """The physical bars of an element, and any doubt about them. They may have `room` points in all."""
        placed = self._shapes.unfolded(items)
        if not placed:
            raise Unreadable("element_no_body")
        world = self._shapes.placements.of(element)
        grade = text(element.get_argument(8))
        common = self._descriptions.common(element, (("SteelGrade", grade),) if grade else ())
        if is_mesh:
            rods, doubt = self._mesh(element, placed, world, room)
        else:
            kind = self._relations.types.get(common["step_id"])
            typed = kind.get_argument(10) if kind is not None and kind.is_a() == "IfcReinforcingBarType" else None
            own, typed = self._length(element.get_argument(9)), self._length(typed)
            named = named_diameter(common["name"]) or named_diameter(common["type_name"])
            nominal = Nominal(self._length(element.get_argument(11)), own or typed or named)
            rods = self._rods.of(placed, world, room, nominal)
            doubts = [_disagreement(rod.diameter, own, typed, named, common["stated"]) for rod in rods]
            doubt = next(filter(None, doubts), None)
        return [Bar(**common, source=self._source, rod=rod) for rod in rods], doubt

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
