"""The true size of a bar, from all that a file says about it.

Exporters draw a bar over its ribs, or a fabric at twice its size, so the drawn body gives only the most that a bar can
be. Its attributes, its property sets, its weight and its name may each state a size. Of those that are credible, the
smallest is taken. A statement is credible if it is no less than about half the drawn size, and besides:

- a weight, if it is written finely enough and gives a standard size;
- a name, unless the weight bears out the drawn size. "#4" or "D12" may be a mere mark, so such a name counts only
  where the drawn size is no standard one, or is twice the named one.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

from geometry.rebar.rod import Rod
from geometry.rebar.series import US_BARS, nearest_size, standard_size
from geometry.tolerances import ROUND_OFF_DECIMALS
from ifc_io.model import Problem
from ifc_io.read.relations import Relations, by_type, entities, text

_MM = 0.001
_DENSITY = 7850.0
_LEAST, _MOST = 0.45, 2.2  # of the drawn size: a number outside these is in another unit, or is no size
_WEIGHT_FIT = 0.015  # a size by weight is this near to a standard one
_COARSEST_WEIGHT = 0.03  # the share by which rounding may have changed a weight
_LENGTH_FIT = 0.15  # a schedule measures a bent bar round its outer corners, and rounds the length up

_METRIC = re.compile(r"(?:[ØøΦφ⌀∅]|(?<![^\W\d_])[dDфФ]=?)\s?(\d{1,2}(?:[.,]\d)?)(?![\d.,]?\d)")
_BEFORE_CLASS = re.compile(r"(?<![\w.,-])(\d{1,2})[\s-][AАBВ]\d{3}")
_IMPERIAL = re.compile(r"#(\d{1,2})(?!\d)")
_MAY_BE_A_MARK = re.compile(r"#\d|[DФ]\s?\d")
_NUMBER = re.compile(r"\s*[A-Z]{0,2}\s?(\d+(?:[.,]\d+)?)\s?(?:mm|мм)?\s*")
_PROPERTIES = {  # by the name in lower case, with no spaces or signs
    "size": re.compile(
        r"(re)?(bar)?(nominal)?(size|diameter)|(stab|nenn)?durchmesser"
        r"|(adsk)?(размер|(размер|номинальный)?диаметр(стержня|арматуры)?)(mm|мм)?"
    ),
    "weight_per_metre": re.compile(
        r"(weight|mass)per(met(er|re)|(unit)?length)|unitweight|(adsk)?(погоннаямасса|массапогонногометра)"
    ),
    "weight": re.compile(r"(net)?weight|mass|gewicht|масса|вес"),
    "length": re.compile(r"(bar)?length|länge|длина"),
}


class Statement(NamedTuple):
    """A size in metres, and the attribute or property that gives it."""

    where: str
    size: float


class _Property(NamedTuple):
    meaning: str
    name: str
    value: float | str


@dataclass(frozen=True, slots=True)
class Said:
    """What is said of one element. `attributes` are in metres; `sets` has the telling properties of each set."""

    attributes: tuple[Statement, ...]
    sets: tuple[tuple[_Property, ...], ...]
    names: tuple[str, ...]


@lru_cache(maxsize=4096)
def named_diameter(name: str) -> float | None:
    """The diameter in metres that a name such as "Ø12", "d16", "12 A500C" or "#4" gives."""
    if found := _METRIC.search(name) or _BEFORE_CLASS.search(name):
        size = float(found[1].replace(",", "."))
        return size / 1000 if 3 <= size <= 80 else None
    found = _IMPERIAL.search(name)
    return US_BARS[int(found[1])] / 1000 if found and int(found[1]) in US_BARS else None


@lru_cache(maxsize=4096)
def _meaning(name: str) -> str | None:
    plain = re.sub(r"[\W_]", "", name.casefold())
    return next((meaning for meaning, pattern in _PROPERTIES.items() if pattern.fullmatch(plain)), None)


def _differ(size: float, drawn: float) -> bool:
    return abs(size - drawn) > max(0.0003, 0.02 * drawn)


class BarSizes:
    def __init__(self, ifc: Any, scale: float, relations: Relations) -> None:
        self._scale, self._relations = scale, relations
        self._definitions: dict[int, list[Any]] = defaultdict(list)
        self._read: dict[int, tuple[_Property, ...]] = {}
        self._weighed: dict[tuple[Said, float, float], tuple[Statement | None, Problem | None]] = {}
        if by_type(ifc, "IfcReinforcingElement"):
            for relation in by_type(ifc, "IfcRelDefinesByProperties"):
                definitions = entities(relation.get_argument(5))
                for element in entities(relation.get_argument(4)):
                    self._definitions[element.id()] += definitions

    def said_of(self, element: Any, attributes: Sequence[Statement], names: Sequence[str]) -> Said:
        definitions = list(self._definitions.get(element.id(), ()))
        if (kind := self._relations.types.get(element.id())) is not None:
            definitions += entities(kind.get_argument(5))
        return Said(tuple(attributes), tuple(filter(None, map(self._properties, definitions))), tuple(names))

    def _properties(self, definition: Any) -> tuple[_Property, ...]:
        if definition.id() not in self._read:
            listed = {"IfcPropertySet": 4, "IfcElementQuantity": 5}.get(definition.is_a())
            found = []
            for entry in entities(definition.get_argument(listed)) if listed else ():
                name = text(entry.get_argument(0))
                if (meaning := _meaning(name)) and (value := _value(entry)):
                    found.append(_Property(meaning, name, value))
            self._read[definition.id()] = tuple(found)
        return self._read[definition.id()]

    def sized(self, rods: Sequence[Rod], said: Said) -> tuple[list[Rod], Problem | None]:
        """The rods at their true sizes, and a stated size that is not taken.

        Where one element draws several sizes, it is not known which of them a statement means, and none is used.
        """
        drawn = rods[0].diameter
        if any(_differ(rod.diameter, drawn) for rod in rods):
            return list(rods), None
        weighs = any(each.meaning == "weight" for properties in said.sets for each in properties)
        key = said, drawn, round(rods[0].length, 3) if weighs else 0.0
        if key not in self._weighed:
            self._weighed[key] = self._weigh(*key)
        taken, doubt = self._weighed[key]
        if taken is None:
            return list(rods), doubt
        return [replace(rod, diameter=taken.size, drawn=rod.diameter, sized_by=taken.where) for rod in rods], None

    def _weigh(self, said: Said, drawn: float, length: float) -> tuple[Statement | None, Problem | None]:
        stated = [Statement(where, self._in_metres(size, drawn)) for where, size in said.attributes]
        stated += self._in_sets(said, drawn)
        by_weight = list(self._by_weight(said, length))
        credible = stated + by_weight
        weighs_as_drawn = any(not _differ(each.size, drawn) for each in by_weight)
        for name in said.names:
            if size := named_diameter(name):
                stated.append(Statement("Name", size))
                a_mark = _MAY_BE_A_MARK.search(name) and standard_size(drawn) and _differ(2 * size, drawn)
                if not (a_mark or weighs_as_drawn):
                    credible.append(stated[-1])
        smaller = [each for each in credible if _LEAST * drawn <= each.size < drawn and _differ(each.size, drawn)]
        if smaller:
            return min(smaller, key=lambda each: round(each.size, 4)), None
        for where, size in stated:
            if _differ(size, drawn):
                return None, Problem("bar_diameter_differs", {"where": where, "stated": size, "diameter": drawn})
        return None, None

    def _in_metres(self, size: float, drawn: float) -> float:
        """Exporters write millimetres or metres whatever the file's unit. `size` has been read in that unit."""
        written = size / self._scale
        for reading in (size, written * _MM, written):
            if _LEAST <= reading / drawn <= _MOST:
                return round(reading, ROUND_OFF_DECIMALS)
        return size

    def _in_sets(self, said: Said, drawn: float) -> Iterator[Statement]:
        """A property of another program may mean anything, so one that is far from the drawn size is passed over."""
        for properties in said.sets:
            for meaning, name, value in properties:
                if meaning != "size":
                    continue
                size = (
                    self._in_metres(value * self._scale, drawn) if isinstance(value, float) else named_diameter(value)
                )
                if size and _LEAST <= size / drawn <= _MOST:
                    yield Statement(name, size)

    def _by_weight(self, said: Said, drawn_length: float) -> Iterator[Statement]:
        for properties in said.sets:
            numbers = {meaning: (name, value) for meaning, name, value in properties if isinstance(value, float)}
            weighed = []
            if "weight_per_metre" in numbers:
                weighed.append((*numbers["weight_per_metre"], 1.0))
            if "weight" in numbers:
                length = numbers["length"][1] * self._scale if "length" in numbers else drawn_length
                if abs(length - drawn_length) < _LENGTH_FIT * drawn_length:
                    weighed.append((*numbers["weight"], length))
            for name, weight, length in weighed:
                size = math.sqrt(4 * weight / (length * _DENSITY * math.pi))
                nearest = nearest_size(size)
                if abs(size / nearest - 1) < _WEIGHT_FIT and _rounding(weight) < _COARSEST_WEIGHT * weight:
                    yield Statement(name, nearest)


def _value(entry: Any) -> float | str | None:
    """A positive number, also one written as text, or else the text."""
    value = None
    if entry.is_a() == "IfcPropertySingleValue":
        wrapped = entry.get_argument(2)
        value = wrapped.get_argument(0) if hasattr(wrapped, "get_argument") and len(wrapped) else None
    elif entry.is_a() in ("IfcQuantityLength", "IfcQuantityWeight"):
        value = entry.get_argument(3)
    if isinstance(value, str):
        found = _NUMBER.fullmatch(value[:40])
        return float(found[1].replace(",", ".")) if found else value[:40]
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) and value > 0 else None


def _rounding(value: float) -> float:
    """Half a unit of its last decimal, taking it as written to one decimal at least."""
    decimals = next((count for count in range(1, 6) if round(value, count) == value), 6)
    return 0.5 * 10.0**-decimals
