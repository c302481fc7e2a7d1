"""Refuses geometry that would crash or hang the kernel: loops, wrong types, null directions, boundless trees."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import ifcopenshell

from ifc_io.model import Unreadable
from ifc_io.read.placements import axes_of, normalised, vector
from ifc_io.step import limits

_MOST_RECORDS = 5_000_000


class _Attribute(NamedTuple):
    classes: frozenset[str]  # those that it may point to
    takes_values: bool
    is_list: bool
    required: bool


class KernelGuard:
    """Remembers the size and depth of the tree under each record that it has accepted."""

    def __init__(self, schema: str, scale: float) -> None:
        self._largest = limits.SIZE / scale
        self._schema = schema
        self._accepted: dict[int, tuple[int, int]] = {}

    def check(self, root: Any) -> None:
        """Raises `Unreadable`. Walks without recursion."""
        if root.id() in self._accepted:
            return
        if not any(map(root.is_a, ("IfcGeometricRepresentationItem", "IfcObjectPlacement"))):
            raise Unreadable("element_geometry", entity=root.is_a())
        path = [(root.id(), self._used_by(root), [1, 1])]
        on_path = {root.id()}
        while path:
            number, children, totals = path[-1]
            child = next(children, None)
            if child is None:
                path.pop()
                on_path.discard(number)
                size, depth = totals
                if size > _MOST_RECORDS or depth > limits.BOOLEANS:
                    raise Unreadable("element_too_complex")
                self._accepted[number] = size, depth
            elif child.id() in on_path:
                raise Unreadable("element_circular_shape")
            elif child.id() in self._accepted:
                size, depth = self._accepted[child.id()]
            else:
                on_path.add(child.id())
                path.append((child.id(), self._used_by(child), [1, 1]))
                continue
            if path:
                above = path[-1][2]
                above[:] = above[0] + size, max(above[1], depth + 1)

    def _used_by(self, entity: Any) -> Iterator[Any]:
        kind = entity.is_a()
        if kind == "IfcCartesianPoint":
            vector(entity)
            return
        if kind == "IfcDirection":
            normalised(vector(entity))
        for index, attribute in enumerate(_attributes(self._schema, kind)):
            given = entity.get_argument(index)
            if given is None and not attribute.required:
                continue
            if isinstance(given, float) and abs(given) > self._largest:
                raise Unreadable("element_size")
            if given is None or given == () or (attribute.is_list and not isinstance(given, tuple)):
                raise Unreadable("element_geometry", entity=kind)
            for value in _flattened(given) if attribute.is_list else (given,):
                is_record = isinstance(value, ifcopenshell.entity_instance) and value.id()
                if not (value.is_a() in attribute.classes if is_record else attribute.takes_values):
                    raise Unreadable("element_geometry", entity=kind)
                if is_record:
                    yield value
        if kind in ("IfcAxis2Placement2D", "IfcAxis2Placement3D"):
            axes_of(entity)


def _flattened(values: tuple[Any, ...]) -> Iterator[Any]:
    for value in values:
        yield from _flattened(value) if isinstance(value, tuple) else (value,)


@cache
def _attributes(schema: str, name: str) -> list[_Attribute]:
    entity = ifcopenshell.schema_by_name(schema).declaration_by_name(name)
    found = []
    for attribute, derived in zip(entity.all_attributes(), entity.derived(), strict=True):
        kind = attribute.type_of_attribute()
        is_list = kind.as_aggregation_type() is not None
        while kind.as_aggregation_type():
            kind = kind.as_aggregation_type().type_of_element()
        named = kind.as_named_type()
        choices = set(_choices(named.declared_type())) if named else {""}
        required = not (derived or attribute.optional()) and (is_list or "" not in choices)
        found.append(_Attribute(frozenset(choices - {""}), "" in choices, is_list, required))
    return found


def _choices(declared: Any) -> Iterator[str]:
    """The classes that a declared type stands for, and "" if it stands for plain values."""
    if entity := declared.as_entity():
        yield entity.name()
        for subtype in entity.subtypes():
            yield from _choices(subtype)
    elif select := declared.as_select_type():
        for choice in select.select_list():
            yield from _choices(choice)
    else:
        yield ""
