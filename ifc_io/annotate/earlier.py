"""Finds what an earlier run added to a file, by name and by reference, as other tools renumber entities."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any

AUTHOR = "ifcverdict"


def earlier_entities(ifc: Any, set_names: Collection[str]) -> tuple[set[int], set[int]]:
    """The numbers of the entities that serve only our sets, and of other entities that list one of them."""
    sets = [each for each in ifc.by_type("IfcPropertySet") if _is_ours(each, set_names)]
    gone = {each.id(): each for each in sets}
    users = {user.id(): user for each in sets for user in ifc.get_inverse(each)}
    gone |= {number: user for number, user in users.items() if _is_left_empty(user, gone)}
    removed = set(gone)
    layer = list(gone.values())
    while layer:
        parts = {part.id(): part for entity in layer for part in _referred_to(entity) if part.id() not in removed}
        layer = [part for part in parts.values() if not part.is_a("IfcRoot") and _is_unused(ifc, part, removed)]
        removed.update(part.id() for part in layer)
    return removed, set(users) - removed


def _is_ours(property_set: Any, set_names: Collection[str]) -> bool:
    name = str(property_set.Name)
    return name in set_names or (name.startswith("Verdict_") and str(property_set.Description).startswith(AUTHOR))


def _is_left_empty(user: Any, gone: Collection[int]) -> bool:
    """Whether it is a relation with nothing but our sets on one of its sides."""
    if not user.is_a("IfcRelationship"):
        return False
    for side in user:
        numbers = [part.id() for part in _referred_to((side,))]
        if numbers and all(number in gone for number in numbers):
            return True
    return False


def _is_unused(ifc: Any, entity: Any, removed: Collection[int]) -> bool:
    if ifc.get_total_inverses(entity) > 16 * len(removed):
        return False
    return all(user.id() in removed for user in ifc.get_inverse(entity))


def _referred_to(values: Any) -> Iterator[Any]:
    for value in values:
        if isinstance(value, tuple | list):
            yield from _referred_to(value)
        elif hasattr(value, "is_a"):
            yield from [value] if value.id() else _referred_to(value)
