"""What a schedule lists an element under: its storey and its mark."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from ifc_io.model import Element, SourceFile
from ifc_io.read.relations import Relations, by_type, entities, links, text

_MARK = re.compile(r"(adsk_)?(марка|mark)( конструкции)?|(assembly/)?cast.?unit.?(mark|pos)", re.IGNORECASE)
_DEEPEST = 10  # spaces within spaces


class Storey(NamedTuple):
    """`elevation` is in metres, as the file gives it."""

    elevation: float
    name: str


class Listing:
    """Of one file. A part takes what it lacks from the whole that it is part of."""

    def __init__(self, file: SourceFile) -> None:
        assert file.source
        ifc, self._unit = file.source.ifc, file.length_unit
        self._relations = Relations(ifc)
        self._places = {item.id(): place for place, item in links(ifc, "IfcRelContainedInSpatialStructure", 5, 4)}
        self._wholes = {}
        for relation in by_type(ifc, "IfcRelAggregates"):
            for whole in entities(relation.get_argument(4)):
                if not whole.is_a("IfcElement"):
                    self._wholes.update({part.id(): whole for part in entities(relation.get_argument(5))})
        self._ifc = ifc

    def storey(self, element: Element) -> Storey | None:
        place = next(filter(None, map(self._places.get, self._lineage(element))), None)
        for _ in range(_DEEPEST):
            if place is None:
                break
            if place.is_a("IfcBuildingStorey"):
                elevation = place.get_argument(9)
                return Storey(elevation * self._unit if isinstance(elevation, float) else 0.0, text(place[2]))
            place = self._wholes.get(place.id())
        return None

    def mark(self, element: Element) -> str:
        """A property that is named as a mark; failing that the name, without the element's number that Revit adds."""
        for number in self._lineage(element):
            for relation in getattr(self._ifc.by_id(number), "IsDefinedBy", ()):
                for properties in entities(relation.get_argument(5)):
                    if properties.is_a("IfcPropertySet") and (mark := _mark_in(properties)):
                        return mark
        name = element.name.removesuffix(f":{element.tag}").strip()
        return name or element.type_name.strip() or element.ifc_class

    def _lineage(self, element: Element) -> list[int]:
        return [element.step_id, *(whole.id() for whole in self._relations.ancestors(element.step_id))]


def _mark_in(properties: Any) -> str:
    for entry in entities(properties.get_argument(4)):
        if entry.is_a("IfcPropertySingleValue") and _MARK.fullmatch(text(entry.get_argument(0))):
            value = entry.get_argument(2)
            if value is not None and (mark := str(value.wrappedValue).strip()):
                return mark
    return ""
