"""Which elements a file calls precast."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ifc_io.read.contents import Contents
from ifc_io.read.relations import by_type, entities, text

_SAYS_HOW_CAST = re.compile(r"cast ?unit ?type|(casting|construction) ?method|способ изготовления", re.IGNORECASE)
_PRECAST = re.compile(r"pre-?cast|fertigteil|сборн(?!о-)", re.IGNORECASE)


def precast_guids(file: Contents) -> frozenset[str]:
    """By a property of the element, its type or its assembly, or by an assembly that is made in a factory."""
    ifc = file.source.ifc
    sets = {each.id() for each in by_type(ifc, "IfcPropertySet") if _says_precast(each)}
    elements = [each for each in by_type(ifc, "IfcElementAssembly") if each.get_argument(8) == "FACTORY"]
    if sets:
        elements += _described_by(ifc, sets)
    return frozenset().union(*map(file.guids_under, elements))


def _says_precast(properties: Any) -> bool:
    name = text(properties.get_argument(2))
    if name == "Pset_PrecastConcreteElementGeneral":
        return True
    if "Reinforc" in name:  # most sets of a reinforced model are its bars'
        return False
    for entry in entities(properties.get_argument(4)):
        if len(entry) > 2 and _SAYS_HOW_CAST.fullmatch(text(entry.get_argument(0))):
            return _PRECAST.search(str(entry.get_argument(2))) is not None
    return False


def _described_by(ifc: Any, sets: set[int]) -> Iterator[Any]:
    for relation in by_type(ifc, "IfcRelDefinesByProperties"):
        if any(each.id() in sets for each in entities(relation.get_argument(5))):
            yield from entities(relation.get_argument(4))
    for relation in by_type(ifc, "IfcRelDefinesByType"):
        for kind in entities(relation.get_argument(5)):
            if kind.is_a("IfcTypeObject") and any(each.id() in sets for each in entities(kind.get_argument(5))):
                yield from entities(relation.get_argument(4))
