"""Names, materials and the properties that may state a grade."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from ifc_io.model import Material, Problem
from ifc_io.read.relations import Relations, by_type, entities, text
from ifc_io.read.units import factor
from ifc_io.step.damage import Damage

Stated = tuple[tuple[str, str], ...]

_MAY_STATE = re.compile(
    r"grade|class|strength|material|concrete|steel|quality|g[üu]e?te|festigkeit|beton|stahl|werkstoff"
    r"|класс|марк|бетон|стал|материал|прочност|арматур|^Nominal(Diameter|Length)$",
    re.IGNORECASE,
)
_SIZES = ("NominalDiameter", "NominalLength")
_COMPLEX_NESTING = 3
_AIR = "air"
_PARTS = {"IfcMaterialLayerSet": 0, "IfcMaterialConstituentSet": 2, "IfcMaterialProfileSet": 2, "IfcMaterialList": 0}
_USAGES = ("IfcMaterialLayerSetUsage", "IfcMaterialProfileSetUsage", "IfcMaterialProfileSetUsageTapering")


@cache
def _may_state(name: str) -> bool:
    return _MAY_STATE.search(name) is not None


class Descriptions:
    """An element's own data outranks its type's, and that outranks the data of a bodiless whole."""

    def __init__(self, ifc: Any, scale: float, relations: Relations, damage: Damage) -> None:
        self._scale = scale
        self._relations = relations
        self._damage = damage
        self.damaged: dict[int, Problem] = {}
        self._material_stated: dict[int, Stated] = defaultdict(tuple)
        for properties in by_type(ifc, "IfcMaterialProperties"):
            self._note_material_properties(properties)
        self._materials: dict[int, tuple[Material, ...]] = defaultdict(tuple)
        self._stated: dict[int, Stated] = defaultdict(tuple)
        plain_ones: dict[int, tuple[Material, ...]] = defaultdict(tuple)
        for relation in by_type(ifc, "IfcRelAssociatesMaterial"):
            plain = any(given.is_a() == "IfcMaterial" for given in entities(relation.get_argument(5)))
            self._attach(relation, plain_ones if plain else self._materials, self._materials_of)
        self.overall = {number: plain_ones[number][0].name for number in plain_ones.keys() & self._materials.keys()}
        self._materials = {**plain_ones, **self._materials}
        self._bearing: dict[int, bool] = {}
        for relation in by_type(ifc, "IfcRelDefinesByProperties"):
            self._attach(relation, self._stated, self._properties_of)
            self._note_bearing(entities(relation.get_argument(4)), entities(relation.get_argument(5)))
        for kind in by_type(ifc, "IfcTypeProduct"):
            self._note_bearing([kind], entities(kind.get_argument(5)))
            for properties in entities(kind.get_argument(5)):
                self._stated[kind.id()] += self._properties_of(properties)

    def common(self, element: Any, attributes: Stated = (), wholes: Sequence[Any] = ()) -> dict[str, Any]:
        """The fields of an `Element`, but for its file. `wholes` are the containers that it inherits from."""
        get, number = element.get_argument, element.id()
        kind = self._relations.types.get(number)
        materials, stated = self._own(number, kind)
        for whole in wholes:
            if stated and materials:
                break
            theirs, said = self._own(whole.id(), self._relations.types.get(whole.id()))
            if not materials or not theirs or {m.name for m in materials} <= {m.name for m in theirs}:
                stated = stated or said
            materials = materials or theirs
        return {
            "guid": text(get(0)) or f"#{number}",
            "ifc_class": element.is_a(),
            "name": text(get(2)),
            "tag": text(get(7)),
            "type_name": (kind is not None and text(kind.get_argument(2))) or text(get(4)),
            "materials": materials,
            "stated": attributes + stated,
            "step_id": number,
        }

    def load_bearing(self, owners: Sequence[Any]) -> bool | None:
        """What the first of these elements, or of their types, to have the property `LoadBearing` says."""
        for owner in owners:
            for each in (owner, self._relations.types.get(owner.id())):
                if each is not None and each.id() in self._bearing:
                    return self._bearing[each.id()]
        return None

    def _note_bearing(self, owners: Sequence[Any], definitions: Sequence[Any]) -> None:
        for definition in definitions:
            if definition.is_a() != "IfcPropertySet" or not text(definition.get_argument(2)).endswith("Common"):
                continue
            for entry in entities(definition.get_argument(4)):
                if entry.is_a() == "IfcPropertySingleValue" and entry.get_argument(0) == "LoadBearing":
                    value = getattr(entry.get_argument(2), "wrappedValue", None)
                    if isinstance(value, bool):
                        self._bearing.update({owner.id(): value for owner in owners})

    def sizes(self, element: Any) -> Stated:
        """A fastener's nominal sizes in metres, from its attributes or its type's."""
        found = {}
        for owner in (self._relations.types.get(element.id()), element):
            if owner is not None and owner.is_a().startswith("IfcMechanicalFastener"):
                values = ((name, getattr(owner, name, None)) for name in _SIZES)
                found.update(
                    {name: self._metres(value) for name, value in values if isinstance(value, float) and value}
                )
        return tuple(found.items())

    def _metres(self, value: float, unit: Any = None) -> str:
        """`unit` is a property's own, which outranks the file's."""
        scale = factor(unit) if unit is not None else math.nan
        return f"{value * (scale if scale > 0 else self._scale):.9g}"

    def _own(self, number: int, kind: Any) -> tuple[tuple[Material, ...], Stated]:
        materials, stated = self._materials.get(number, ()), self._stated.get(number, ())
        if kind is None:
            return materials, stated
        typed = self._stated.get(kind.id(), ())
        if stated and typed:
            names = {name for name, _ in stated}
            typed = tuple(pair for pair in typed if pair[0] not in names)
        return materials or self._materials.get(kind.id(), ()), stated + typed

    def _attach(self, relation: Any, store: dict[int, Any], read: Any) -> None:
        definitions = entities(relation.get_argument(5))
        found = tuple(item for definition in definitions for item in read(definition))
        lost = self._lost(relation, definitions) if self._damage.causes or self._damage.attributes else None
        if found or lost:
            for item in entities(relation.get_argument(4)):
                store[item.id()] += found
                if lost:
                    self.damaged[item.id()] = Problem("element_data_damaged", {"record": lost})

    def _lost(self, relation: Any, definitions: tuple[Any, ...]) -> int | None:
        """The lost record that a material or a property set rests on."""
        lost = self._damage.attributes.get(relation.id(), {}).get(5)
        for definition in definitions:
            if not definition.is_a("IfcElementQuantity"):
                lost = lost or self._damage.causes.get(definition.id())
                lost = lost or self._damage.attributes.get(definition.id(), {}).get(4)
        return lost

    def _properties_of(self, properties: Any) -> Stated:
        if properties.is_a() != "IfcPropertySet" or text(properties.get_argument(2)).startswith("Verdict_"):
            return ()
        return self._pairs(entities(properties.get_argument(4)))

    def _pairs(self, properties: tuple[Any, ...], depth: int = 0) -> Stated:
        pairs: list[tuple[str, str]] = []
        for entry in properties:
            if entry.is_a() == "IfcComplexProperty":
                pairs += self._pairs(entities(entry[3]), depth + 1) if depth < _COMPLEX_NESTING else ()
                continue
            name = entry.get_argument(0)
            if not (isinstance(name, str) and _may_state(name) and len(entry) > 2):
                continue
            given = entry.get_argument(3 if entry.is_a() == "IfcPropertyReferenceValue" else 2)
            for item in given if isinstance(given, tuple) else (given,):
                value = item.get_argument(0) if hasattr(item, "get_argument") and len(item) else None
                if name in _SIZES:
                    value = (
                        self._metres(value, getattr(entry, "Unit", None))
                        if isinstance(value, float) and value
                        else None
                    )
                if isinstance(value, str) and value.strip():
                    pairs.append((name, value))
        return tuple(pairs)

    def _note_material_properties(self, properties: Any) -> None:
        material, listed = getattr(properties, "Material", None), ()
        if properties.is_a() == "IfcMaterialProperties" and len(properties) > 2:
            listed = entities(properties.get_argument(2))
        elif properties.is_a() == "IfcExtendedMaterialProperties":
            listed = entities(properties.get_argument(1))
        for owner in entities(material):
            self._material_stated[owner.id()] += self._pairs(listed)

    def _materials_of(self, definition: Any, depth: int = 0) -> tuple[Material, ...]:
        kind = definition.is_a()
        if kind == "IfcMaterial":
            description, category = (text(definition[1]), text(definition[2])) if len(definition) > 2 else ("", "")
            stated = self._material_stated.get(definition.id(), ())
            stated += (("Description", description),) if description else ()
            return (Material(text(definition[0]), category, None, stated),)
        if depth > 3:
            return ()
        if kind.startswith("IfcMaterialLayer") and kind not in _USAGES and kind not in _PARTS:
            return self._layer(definition, depth)
        if kind == "IfcMaterialConstituent":
            inner = [each for item in entities(definition[2]) for each in self._materials_of(item, depth + 1)]
            return tuple(replace(each, label=text(definition[0])) for each in inner)
        index = 0 if kind in _USAGES else _PARTS.get(kind, 2)
        inside = entities(definition[index]) if kind.startswith("IfcMaterial") and index < len(definition) else ()
        found = tuple(material for item in inside for material in self._materials_of(item, depth + 1))
        return () if all(not each.name and each.category == _AIR for each in found) else found

    def _layer(self, layer: Any, depth: int) -> tuple[Material, ...]:
        """A layer with no material goes by its own name. With no name either, or if ventilated, it is an air gap."""
        thickness = layer[1] * self._scale if isinstance(layer[1], int | float) else None
        label = text(layer[3]) if len(layer) > 3 else ""
        inner = [each for item in entities(layer[0]) for each in self._materials_of(item, depth + 1)]
        if not inner:
            inner = [Material(label) if label and layer[2] is not True else Material("", _AIR)]
        return tuple(replace(each, thickness=thickness, label=label) for each in inner)
