"""IFC's own ways to state bars that are not drawn: the reinforcement property sets, and reinforcement definitions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from ifc_io.model import BarProperties, BarSet
from ifc_io.read.relations import by_type, entities, links, text
from ifc_io.read.units import factor, unit_factors

_OF_BARS = ("Pset_ReinforcementBarPitchOf", "Pset_ReinforcementBarCountOf")
_GENERAL = "Pset_ConcreteElementGeneral"
_GENERAL_NAMES = ("ConcreteCover", "ConcreteCoverAtMainBars", "ReinforcementStrengthClass")


def bar_properties(ifc: Any) -> dict[str, BarProperties]:
    """By GlobalId. An element's own properties outrank its type's. A set with no number in it says nothing."""
    units = unit_factors(ifc)
    metre = units.get("LENGTHUNIT", 1.0)
    read: dict[int, BarProperties] = {}
    for properties in by_type(ifc, "IfcPropertySet"):
        name = text(properties.get_argument(2))
        if name == _GENERAL or name.startswith(_OF_BARS):
            values = dict(_values(properties, metre))
            if name == _GENERAL:
                values = {key: value for key, value in values.items() if key in _GENERAL_NAMES}
            elif not any(isinstance(value, float) for value in values.values()):
                continue
            if values:
                read[properties.id()] = BarProperties(values)
    for definition in by_type(ifc, "IfcReinforcementDefinitionProperties"):
        read[definition.id()] = BarProperties(sets=tuple(_sets(definition, metre, units.get("AREAUNIT", metre**2))))

    found: dict[str, BarProperties] = {}
    for element, definition in _definitions(ifc) if read else ():
        if new := read.get(definition.id()):
            guid = text(element.get_argument(0))
            old = found.get(guid, BarProperties())
            found[guid] = BarProperties({**old.values, **new.values}, new.sets or old.sets)
    return found


def _definitions(ifc: Any) -> Iterator[tuple[Any, Any]]:
    """Each element with each of its property definitions, those of its type first."""
    for kind, element in links(ifc, "IfcRelDefinesByType", 5, 4):
        if kind.is_a("IfcTypeObject"):
            yield from ((element, definition) for definition in entities(kind.get_argument(5)))
    yield from links(ifc, "IfcRelDefinesByProperties", 4, 5)


def _values(properties: Any, metre: float) -> Iterator[tuple[str, float | str]]:
    for entry in entities(properties.get_argument(4)):
        if entry.is_a() != "IfcPropertySingleValue":
            continue
        name, value = text(entry.get_argument(0)), getattr(entry.get_argument(2), "wrappedValue", None)
        scale = factor(entry.get_argument(3)) if entry.get_argument(3) else metre
        if isinstance(value, str):
            yield name, value
        elif number := _positive(value, 1.0 if name.endswith("Count") else scale):
            yield name, number


def _sets(definition: Any, metre: float, square_metre: float) -> Iterator[BarSet]:
    for section in entities(definition.get_argument(5)):
        if section.is_a() != "IfcSectionReinforcementProperties":
            continue
        for bars in entities(section.CrossSectionReinforcementDefinitions):
            if bars.is_a() == "IfcReinforcementBarProperties":
                yield BarSet(
                    role=text(section.ReinforcementRole),
                    start=_positive(section.LongitudinalStartPosition, metre) or 0.0,
                    end=_positive(section.LongitudinalEndPosition, metre) or 0.0,
                    area=_positive(bars.TotalCrossSectionArea, square_metre),
                    count=round(_positive(bars.BarCount, 1.0) or 0) or None,
                    diameter=_positive(bars.NominalBarDiameter, metre),
                    depth=_positive(bars.EffectiveDepth, metre),
                    grade=text(bars.SteelGrade),
                )


def _positive(value: object, scale: float) -> float | None:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return float(value * scale) if 0 < value * scale < math.inf else None
