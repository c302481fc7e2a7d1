"""Builds IFC models for samples, tests and benchmarks.

    model = Builder("beam")
    model.prism("IfcBeam", Rectangle(0.3, 0.6), (0, 0, 0), (6, 0, 0), name="B1", material="B25")
    model.bars([[(0.03, y, -0.25), (5.97, y, -0.25)] for y in (-0.1, 0.1)], 0.02, material="A500")
    model.write(folder / "beam.ifc")

Every argument is in world metres, whatever unit, schema and form of geometry the file is written in.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypedDict, Unpack

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Polygon

from geometry.solids.frame import Array, Frame
from samples.builder import bodies
from samples.builder.bars import BarShape
from samples.builder.bodies import Circle, IShape, Pipe, Rectangle, Section
from samples.builder.project import start_project
from samples.builder.step import SCHEMAS, UNITS, StepFile, guid_of, listed, real, text

__all__ = ["BAR_FORMS", "BODY_FORMS", "Builder", "Circle", "IShape", "Labels", "Pipe", "Rectangle", "Section"]

BODY_FORMS = ("extrusion", "brep", "mesh")
BAR_FORMS = ("separate", "group", "mapped", "brep", "mesh")

Layers = tuple[tuple[str, float], ...]
PropertyValue = str | bool | int | float


class Labels(TypedDict, total=False):
    """What any element may carry. `material` is a name, or layers as (name, thickness).

    `properties` are by property set. `guid` replaces the GlobalId that the element would get.
    """

    name: str
    tag: str
    description: str
    predefined_type: str
    material: str | Sequence[tuple[str, float]] | None
    properties: Mapping[str, Mapping[str, PropertyValue]]
    guid: str


class Builder:
    """One model. Each call adds an element and returns its GlobalId.

    A GlobalId depends only on `guid_seed` (the model's name by default), on the element's class and name, and on how
    many such elements came before it. `transform` is a 4 x 4 matrix that turns, moves or mirrors everything.
    """

    def __init__(
        self,
        name: str,
        schema: str = "IFC4",
        unit: str = "mm",
        body: str = "extrusion",
        bars: str = "separate",
        transform: ArrayLike | None = None,
        guid_seed: str | None = None,
    ) -> None:
        for value, known in ((schema, SCHEMAS), (unit, UNITS), (body, BODY_FORMS), (bars, BAR_FORMS)):
            if value not in known:
                raise ValueError(f"{value!r} is none of {', '.join(known)}")
        matrix = np.eye(4) if transform is None else np.asarray(transform, dtype=float)
        if matrix.shape != (4, 4) or not np.allclose(matrix[:3, :3] @ matrix[:3, :3].T, np.eye(3)):
            raise ValueError("transform is not a 4 x 4 matrix that only turns, moves and mirrors")
        self.name = name
        self._body_form, self._bar_form = body, bars
        self._turn, self._move = matrix[:3, :3].T, matrix[:3, 3]
        self._mirrored = bool(np.linalg.det(self._turn) < 0)
        self._seed = name if guid_seed is None else guid_seed
        self._step = StepFile(schema, unit)
        self._project = start_project(self._step, name, self._seed)
        self._made: Counter[tuple[str, str]] = Counter()
        self._elements: dict[str, str] = {}
        self._outside_storey: set[str] = set()
        self._made_of: defaultdict[str | Layers, list[str]] = defaultdict(list)
        self._bar_shapes: dict[tuple[bytes, float, float], BarShape] = {}
        self._bar_maps: dict[BarShape, str] = {}

    def prism(
        self,
        ifc_class: str,
        section: Section,
        start: ArrayLike,
        end: ArrayLike,
        up: ArrayLike | None = None,
        **labels: Unpack[Labels],
    ) -> str:
        """A section swept from `start` to `end`. A polygon lies in the (y, z) of `Frame.along(start, end - start, up)`.

        `up` is world Z by default, and world X for a vertical prism.
        """
        return self._element(ifc_class, self._prism(section, start, end, up, self._body_form), labels)

    def plan(self, ifc_class: str, outline: Polygon, bottom: float, top: float, **labels: Unpack[Labels]) -> str:
        """An outline in world (X, Y) raised between two levels."""
        x, y = outline.bounds[:2]
        section = shapely.transform(outline, lambda points: points - (x, y))
        return self.prism(ifc_class, section, (x, y, bottom), (x, y, top), (0, 1, 0), **labels)

    def box(self, ifc_class: str, low: ArrayLike, high: ArrayLike, **labels: Unpack[Labels]) -> str:
        """A box between two opposite corners."""
        return self.prism(ifc_class, *_box(low, high), **labels)

    def mesh(self, ifc_class: str, vertices: ArrayLike, triangles: ArrayLike, **labels: Unpack[Labels]) -> str:
        """A closed mesh whose triangles run anticlockwise as seen from outside."""
        points = self._placed(vertices)
        faces = [[face[::-1] if self._mirrored else face] for face in np.asarray(triangles).tolist()]
        kind, item = bodies.faceted(self._step, points - points[0], faces, self._body_form.replace("extrusion", "mesh"))
        return self._element(ifc_class, self._shape(self._step.shift(points[0]), kind, [item]), labels)

    def opening(self, host: str, low: ArrayLike, high: ArrayLike, **labels: Unpack[Labels]) -> str:
        """A box cut out of the element with the GlobalId `host`."""
        return self.prism_opening(host, *_box(low, high), **labels)

    def prism_opening(
        self,
        host: str,
        section: Section,
        start: ArrayLike,
        end: ArrayLike,
        up: ArrayLike | None = None,
        **labels: Unpack[Labels],
    ) -> str:
        """A prism cut out of the element with the GlobalId `host`."""
        guid = self._element("IfcOpeningElement", self._prism(section, start, end, up, "extrusion"), labels)
        self._outside_storey.add(guid)
        ends = {"RelatingBuildingElement": self._elements[host], "RelatedOpeningElement": self._elements[guid]}
        self._rooted(self._step, "IfcRelVoidsElement", guid, **ends)
        return guid

    def fastener(self, start: ArrayLike, end: ArrayLike, diameter: float, **labels: Unpack[Labels]) -> str:
        """A stud or a bolt, as its shank."""
        length = float(np.linalg.norm(np.subtract(end, start)))
        sizes = {"NominalDiameter": self._step.length(diameter), "NominalLength": self._step.length(length)}
        shape = self._prism(Circle(diameter), start, end, None, self._body_form)
        return self._element("IfcMechanicalFastener", shape | sizes, labels)

    def assembly(self, parts: Sequence[str], ifc_class: str = "IfcElementAssembly", **labels: Unpack[Labels]) -> str:
        """A container with no body of its own for the elements with these GlobalIds."""
        placement = self._step.add(f"IFCLOCALPLACEMENT({self._project.placement},{self._step.origin})")
        guid = self._element(ifc_class, {"ObjectPlacement": placement}, labels)
        self._outside_storey.update(parts)
        members = listed(self._elements[part] for part in parts)
        self._rooted(self._step, "IfcRelAggregates", guid, RelatingObject=self._elements[guid], RelatedObjects=members)
        return guid

    def bar(self, points: ArrayLike, diameter: float, bend_radius: float = 0.0, **labels: Unpack[Labels]) -> str:
        """One bar through the corners of its centre line, each rounded to `bend_radius` on that line."""
        return self.bars([points], diameter, bend_radius, **labels)

    def bars(
        self, lines: Iterable[ArrayLike], diameter: float, bend_radius: float = 0.0, **labels: Unpack[Labels]
    ) -> str:
        """Bars of one diameter: one element in the forms "group" and "mapped", else an element each.

        The GlobalId is that of the group, or of the first bar.
        """
        placed = [self._placed(line) for line in lines]
        if not placed:
            raise ValueError("lines is empty")
        step, first = self._step, self._guid("IfcReinforcingBar", labels)
        area = real(math.pi * diameter**2 / 4)
        sizes = {"NominalDiameter": step.length(diameter), "CrossSectionArea": area}
        groups = [placed] if self._bar_form in ("group", "mapped") else [[line] for line in placed]
        for number, group in enumerate(groups):
            origin = group[0][0]
            items = [self._bar_item(line, origin, diameter, bend_radius) for line in group]
            shape = self._shape(step.shift(origin.tolist()), items[0][0], [item for _, item in items])
            guid = guid_of(f"{first}/{number}") if number else first
            self._element("IfcReinforcingBar", shape | sizes, {**labels, "guid": guid})
        return first

    def to_bytes(self) -> bytes:
        """The file as it stands. More elements may be added afterwards."""
        step = self._step.copy()
        for material, elements in self._made_of.items():
            ends = {"RelatedObjects": listed(elements), "RelatingMaterial": _material(step, material)}
            self._rooted(step, "IfcRelAssociatesMaterial", str(material), **ends)
        contained = [element for guid, element in self._elements.items() if guid not in self._outside_storey]
        if contained:
            ends = {"RelatedElements": listed(contained), "RelatingStructure": self._project.storey}
            self._rooted(step, "IfcRelContainedInSpatialStructure", "", **ends)
        return step.to_bytes(self.name)

    def write(self, path: Path | str) -> Path:
        Path(path).write_bytes(self.to_bytes())
        return Path(path)

    def _placed(self, points: ArrayLike) -> Array:
        return np.asarray(points, dtype=float) @ self._turn + self._move

    def _prism(
        self, section: Section, start: ArrayLike, end: ArrayLike, up: ArrayLike | None, form: str
    ) -> dict[str, str]:
        axis = np.subtract(end, start, dtype=float)
        length = float(np.linalg.norm(axis))
        if not length > 0:
            raise ValueError(f"start={start!r} and end={end!r} are the same point")
        if up is None:
            up = (0, 0, 1) if math.hypot(axis[0], axis[1]) > 1e-6 * length else (1, 0, 0)
        x, y, z = Frame.along(start, axis, up).axes @ self._turn
        if self._mirrored:  # IFC axes are right-handed, so the section is mirrored instead; parametric ones are even
            y = -y
            section = shapely.transform(section, lambda p: p * (-1, 1)) if isinstance(section, Polygon) else section
        kind, item = bodies.prism(self._step, section, length, form)
        return self._shape(self._step.axes(Frame(self._placed(start), np.array([y, z, x]))), kind, [item])

    def _bar_item(self, line: Array, origin: Array, diameter: float, bend_radius: float) -> tuple[str, str]:
        step, mapped = self._step, self._bar_form == "mapped"
        corners = (line - (line[0] if mapped else origin)).round(10) + 0.0
        key = corners.tobytes(), diameter, bend_radius
        if key not in self._bar_shapes:
            self._bar_shapes[key] = BarShape(step, corners, diameter, bend_radius)
        shape = self._bar_shapes[key]
        if not mapped:
            return shape.write(self._bar_form)
        if shape not in self._bar_maps:
            kind, item = shape.write(self._bar_form)
            self._bar_maps[shape] = step.add(f"IFCREPRESENTATIONMAP({step.origin},{self._body(kind, [item])})")
        target = step.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{step.point((line[0] - origin).tolist())},$,$)")
        return "MappedRepresentation", step.add(f"IFCMAPPEDITEM({self._bar_maps[shape]},{target})")

    def _body(self, kind: str, items: list[str]) -> str:
        return self._step.add(f"IFCSHAPEREPRESENTATION({self._project.context},'Body','{kind}',{listed(items)})")

    def _shape(self, axes: str, kind: str, items: list[str]) -> dict[str, str]:
        return {
            "ObjectPlacement": self._step.add(f"IFCLOCALPLACEMENT({self._project.placement},{axes})"),
            "Representation": self._step.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({self._body(kind, items)}))"),
        }

    def _guid(self, ifc_class: str, labels: Labels) -> str:
        if "guid" in labels:
            return labels["guid"]
        key = ifc_class, labels.get("name", "")
        self._made[key] += 1
        return guid_of(f"{self._seed}/{ifc_class}/{key[1]}/{self._made[key]}")

    def _element(self, ifc_class: str, attributes: dict[str, str], labels: Labels) -> str:
        step, guid = self._step, self._guid(ifc_class, labels)
        if guid in self._elements:
            raise ValueError(f"guid={guid!r} is taken")
        if "predefined_type" in labels:
            attributes["PredefinedType"] = f".{labels['predefined_type']}."
        entity = step.entity(
            ifc_class,
            GlobalId=f"'{guid}'",
            OwnerHistory=self._project.owner,
            Name=text(labels.get("name") or ifc_class.removeprefix("Ifc")),
            Description=text(labels.get("description")),
            Tag=text(labels.get("tag")),
            **attributes,
        )
        element = self._elements[guid] = step.add(entity)
        if material := labels.get("material"):
            self._made_of[material if isinstance(material, str) else tuple(material)].append(element)
        for title, values in labels.get("properties", {}).items():
            key = f"{guid}/{title}"
            properties = listed(_property(step, name, value) for name, value in values.items())
            made = self._rooted(step, "IfcPropertySet", key, Name=text(title), HasProperties=properties)
            ends = {"RelatedObjects": f"({element})", "RelatingPropertyDefinition": made}
            self._rooted(step, "IfcRelDefinesByProperties", key, **ends)
        return guid

    def _rooted(self, step: StepFile, ifc_class: str, key: str, **attributes: str) -> str:
        guid = text(guid_of(f"{self._seed}/{ifc_class}/{key}"))
        return step.add(step.entity(ifc_class, GlobalId=guid, OwnerHistory=self._project.owner, **attributes))


def _box(low: ArrayLike, high: ArrayLike) -> tuple[Rectangle, ArrayLike, ArrayLike, ArrayLike]:
    (x0, y0, z0), (x1, y1, z1) = np.sort([low, high], axis=0).tolist()
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    return Rectangle(x1 - x0, y1 - y0), (x, y, z0), (x, y, z1), (0, 1, 0)


def _material(step: StepFile, material: str | Layers) -> str:
    if isinstance(material, str):
        return step.once(step.entity("IfcMaterial", Name=text(material)))
    layers = [
        step.add(step.entity("IfcMaterialLayer", Material=_material(step, name), LayerThickness=step.length(thickness)))
        for name, thickness in material
    ]
    return step.add(step.entity("IfcMaterialLayerSet", MaterialLayers=listed(layers)))


def _property(step: StepFile, name: str, value: PropertyValue) -> str:
    match value:
        case bool():
            typed = f"IFCBOOLEAN(.{'T' if value else 'F'}.)"
        case int():
            typed = f"IFCINTEGER({value})"
        case float():
            typed = f"IFCREAL({real(value)})"
        case _:
            typed = f"IFCLABEL({text(value)})" if value else "$"
    return step.add(f"IFCPROPERTYSINGLEVALUE({text(name)},$,{typed},$)")
