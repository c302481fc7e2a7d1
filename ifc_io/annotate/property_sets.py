"""Adds property sets to an IFC file by appending lines to its own bytes."""

from __future__ import annotations

import codecs
import math
import uuid
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import ifcopenshell.guid

from ifc_io.annotate.earlier import AUTHOR, earlier_entities
from ifc_io.annotate.text import appended, real, references, string, without
from ifc_io.annotate.units import MEASURES, SI_UNITS, Measure, declared_scale
from ifc_io.model import SourceFile
from ifc_io.step.source import Source, open_source

_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_URL, "ifcverdict:property-set")
_UTF16 = {codecs.BOM_UTF16_LE: "utf-16-le", b"I\0": "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be", b"\0I": "utf-16-be"}
_GREATEST_NUMBER = 2**31 - 2**24  # parsers keep entity numbers in 32 bits
_LABEL_LENGTH = 255
_TEXT_LENGTH = 2000  # a STEP string holds 32,767 bytes, and an escaped character takes up to 16


@dataclass(frozen=True, slots=True)
class Property:
    """Text, or a number in SI with its physical quantity as `measure`. "text" is the measure of a sentence.

    IFC has no type for some quantities. Such a number is written as an IfcReal in the unit `named_unit`, which is
    (the end of its name, its size in SI).
    """

    name: str
    value: float | str
    measure: str = ""
    description: str = ""
    named_unit: tuple[str, float] = ("SI", 1.0)


@dataclass(frozen=True, slots=True)
class PropertySet:
    name: str
    properties: tuple[Property, ...]
    description: str = ""


def entity_number(file: SourceFile, guid: str) -> int | None:
    """The number of the object with this GlobalId, if the file has one."""
    entity = _by_guid(file.source.ifc, guid) if file.source else None
    return entity.id() if entity is not None and entity.is_a("IfcObject") else None


def annotate(file: SourceFile, sets: Mapping[int, Sequence[PropertySet]], replaces: Collection[str]) -> bytes:
    """The file with `sets` on the objects of those numbers, less any earlier sets of the names in `replaces`."""
    source = file.source or open_source(file.path)
    raw, ifc = source.raw, source.ifc
    codec = _UTF16.get(raw[:2])
    whole = len(raw) // 2 * 2
    text = raw[:whole].decode(codec, "surrogatepass").encode("utf-8", "surrogatepass") if codec else raw
    removed, users = earlier_entities(ifc, replaces)
    if removed:
        text = without(text, removed, users)

    holders: dict[PropertySet, list[int]] = {}
    for number in sorted(sets):
        for property_set in sets[number]:
            holders.setdefault(property_set, []).append(number)
    writer = _Writer(ifc, _last_number(source, removed), removed)
    for property_set, numbers in holders.items():
        writer.add_set(property_set, numbers)
    text = appended(text, writer.lines)
    return text.decode("utf-8", "surrogatepass").encode(codec, "surrogatepass") + raw[whole:] if codec else text


def _last_number(source: Source, removed: Collection[int]) -> int:
    """Our earlier numbers are used again, so a second run gives the same bytes. Those of lost entities are not."""
    number = source.last_id if source.last_id < _GREATEST_NUMBER else source.ifc.get_max_id()
    while number in removed:
        number -= 1
    return number


def _by_guid(ifc: Any, guid: str) -> Any:
    try:
        return ifc.by_guid(guid)
    except (RuntimeError, TypeError, ValueError):
        return None


class _Writer:
    """Makes entity lines. Equal entities are written once."""

    def __init__(self, ifc: Any, last_number: int, removed: Collection[int]) -> None:
        self.lines: list[str] = []
        self._ifc = ifc
        self._old_schema = ifc.schema == "IFC2X3"
        self._last_number = last_number
        self._removed = removed
        self._numbers: dict[str, int] = {}
        self._properties: dict[Property, int | None] = {}
        self._units: dict[Measure, tuple[float, str]] = {}
        self._guids: set[str] = set()
        self._owner = ""

    def add_set(self, property_set: PropertySet, holders: Sequence[int]) -> None:
        for each in property_set.properties:
            if each not in self._properties:
                self._properties[each] = self._property(each)
        numbers = [number for each in property_set.properties if (number := self._properties[each])]
        if not numbers:
            return
        self._owner = self._owner or self._owner_history()
        seed = " ".join([property_set.name, *sorted(str(self._ifc.by_id(number)[0]) for number in holders)])
        about = string(f"{AUTHOR}: {property_set.description}" if property_set.description else AUTHOR)
        number = self._add(
            f"IFCPROPERTYSET('{self._guid(seed)}',{self._owner},{string(property_set.name)},{about},"
            f"{references(dict.fromkeys(numbers))})"
        )
        self._add(
            f"IFCRELDEFINESBYPROPERTIES('{self._guid(f'relation {seed}')}',{self._owner},$,$,"
            f"{references(holders)},#{number})"
        )

    def _add(self, entity: str) -> int:
        if entity not in self._numbers:
            self._last_number += 1
            self._numbers[entity] = self._last_number
            self.lines.append(f"#{self._last_number}={entity};")
        return self._numbers[entity]

    def _guid(self, seed: str) -> str:
        """The same on every run, and not one that the file has: a set that someone renamed keeps its GlobalId."""
        while True:
            guid = ifcopenshell.guid.compress(uuid.uuid5(_NAMESPACE, ascii(seed)).hex)
            holder = _by_guid(self._ifc, guid)
            if guid not in self._guids and (holder is None or holder.id() in self._removed):
                self._guids.add(guid)
                return guid
            seed += "+"

    def _owner_history(self) -> str:
        """Only IFC2X3 requires one."""
        if not self._old_schema:
            return "$"
        for project in self._ifc.by_type("IfcProject"):
            if hasattr(project.OwnerHistory, "is_a") and project.OwnerHistory.is_a("IfcOwnerHistory"):
                return f"#{project.OwnerHistory.id()}"
        name = string(AUTHOR)
        organisation = self._add(f"IFCORGANIZATION($,{name},$,$,$)")
        person = self._add(f"IFCPERSON($,{name},$,$,$,$,$,$)")
        user = self._add(f"IFCPERSONANDORGANIZATION(#{person},#{organisation},$)")
        application = self._add(
            f"IFCAPPLICATION(#{organisation},'1',{string(AUTHOR + ' verdicts')},{string(AUTHOR + '.verdicts')})"
        )
        return f"#{self._add(f'IFCOWNERHISTORY(#{user},#{application},$,.NOCHANGE.,$,$,$,0)')}"

    def _property(self, each: Property) -> int | None:
        name, unit = each.name, "$"
        if isinstance(each.value, str):
            is_label = each.measure != "text" and len(each.value) <= _LABEL_LENGTH
            value = f"{'IFCLABEL' if is_label else 'IFCTEXT'}({string(_cut(each.value))})"
        else:
            measure = MEASURES.get(each.measure)
            if measure is None or (self._old_schema and not measure.in_ifc2x3):
                name, ifc_type, scale = f"{name}_{each.named_unit[0]}", "IFCREAL", each.named_unit[1]
            else:
                ifc_type, (scale, unit) = measure.ifc_type, self._unit(measure)
            number = each.value / scale
            if not math.isfinite(number):
                return None
            value = f"{ifc_type}({real(number)})"
            if each.measure == "count":
                value = f"{ifc_type}({int(number)})" if number.is_integer() else f"IFCREAL({real(number)})"
        about = string(_cut(each.description)) if each.description else "$"
        return self._add(f"IFCPROPERTYSINGLEVALUE({string(name[:_LABEL_LENGTH])},{about},{value},{unit})")

    def _unit(self, measure: Measure) -> tuple[float, str]:
        """The file's own unit. Failing that SI, named on the property: a viewer that ignores the name assumes SI."""
        if measure not in self._units:
            scale = declared_scale(self._ifc, measure) if measure.unit_type else 1.0
            self._units[measure] = (scale, "$") if scale else (1.0, f"#{self._si_unit(measure)}")
        return self._units[measure]

    def _si_unit(self, measure: Measure) -> int:
        if not measure.parts:
            return self._named_unit(measure.unit_type)
        parts = [
            self._add(f"IFCDERIVEDUNITELEMENT(#{self._named_unit(unit_type)},{power})")
            for unit_type, power in measure.parts
        ]
        no_name = ",$" if self._ifc.schema == "IFC4X3" else ""
        return self._add(f"IFCDERIVEDUNIT({references(parts)},.{measure.unit_type}.,${no_name})")

    def _named_unit(self, unit_type: str) -> int:
        prefix, name, _ = SI_UNITS[unit_type]
        return self._add(f"IFCSIUNIT(*,.{unit_type}.,{prefix},.{name}.)")


def _cut(text: str) -> str:
    return text if len(text) <= _TEXT_LENGTH else text[: _TEXT_LENGTH - 1] + "…"
