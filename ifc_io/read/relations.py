"""Who is part of what, typed by what, and cut by what. Read once from the relationships, by record number."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import ifcopenshell

from ifc_io.step import limits


def entities(value: Any) -> tuple[Any, ...]:
    """The entities in an attribute, whatever a faulty file holds there."""
    if isinstance(value, tuple):
        return value if value and isinstance(value[0], ifcopenshell.entity_instance) else ()
    if not isinstance(value, ifcopenshell.entity_instance):
        return ()
    return (value,) if value.id() else entities(value.get_argument(0))


def text(value: Any) -> str:
    return value if isinstance(value, str) else ""


def by_type(ifc: Any, name: str) -> list[Any]:
    """In the order of their numbers; none if the schema has no such class."""
    try:
        return sorted(ifc.by_type(name), key=ifcopenshell.entity_instance.id)
    except RuntimeError:
        return []


def links(ifc: Any, name: str, one: int, many: int) -> Iterator[tuple[Any, Any]]:
    """Each pair of entities that a class of relationship joins, by the indices of its two attributes."""
    for relation in by_type(ifc, name):
        for first in entities(relation.get_argument(one)):
            for second in entities(relation.get_argument(many)):
                yield first, second


class Relations:
    def __init__(self, ifc: Any) -> None:
        self.types = {item.id(): kind for kind, item in links(ifc, "IfcRelDefinesByType", 5, 4)}
        self.parents: dict[int, Any] = {}
        self.children: dict[int, list[int]] = defaultdict(list)
        for name in ("IfcRelNests", "IfcRelAggregates"):
            for relation in by_type(ifc, name):
                for whole in entities(relation.get_argument(4)):
                    if whole.is_a("IfcElement"):
                        parts = [part.id() for part in entities(relation.get_argument(5))]
                        self.parents.update(dict.fromkeys(parts, whole))
                        self.children[whole.id()] += parts
        self.openings: dict[int, list[Any]] = defaultdict(list)
        for host, opening in links(ifc, "IfcRelVoidsElement", 4, 5):
            self.openings[host.id()].append(opening)
        self.projections: dict[int, list[Any]] = defaultdict(list)
        for host, projection in links(ifc, "IfcRelProjectsElement", 4, 5):
            self.projections[host.id()].append(projection)

    def ancestors(self, number: int) -> list[Any]:
        """The elements that this one is part of, the nearest first."""
        found: dict[int, Any] = {}
        at = number
        while (parent := self.parents.get(at)) is not None and len(found) < limits.NESTING:
            at = parent.id()
            if at == number or at in found:
                break
            found[at] = parent
        return list(found.values())

    def descendants(self, number: int) -> set[int]:
        found: set[int] = set()
        queue = [number]
        while queue:
            new = set(self.children.get(queue.pop(), ())) - found
            found |= new
            queue += new
        return found - {number}
