"""Where the materials of a layered element lie: by the usage of its layer set, or by its shape aspects."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import square_to
from ifc_io.model import Material, Unreadable
from ifc_io.read.relations import by_type, entities, links, text
from ifc_io.read.shapes import Placed, Shapes

_AXES = {"AXIS1": 0, "AXIS2": 1, "AXIS3": 2}
_MALFORMED = (AttributeError, LookupError, TypeError, Unreadable)


class Layers:
    """What is malformed here is taken as not given."""

    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes

    def start(self, element: Any, world: Array) -> Frame | None:
        """A frame on the outer face of the first layer, whose x runs through the layers in their order."""
        if usage := self._usages.get(element.id()):
            with suppress(*_MALFORMED):
                axis = world[:3, _AXES[usage[1]]]
                origin = world[:3, 3] + usage[3] * self._shapes.scale * axis
                return Frame(origin, square_to(-axis if usage[2] == "NEGATIVE" else axis))
        return None

    def items_by_material(self, placed: Sequence[Placed], materials: Sequence[Material]) -> dict[int, list[Placed]]:
        """By the place in `materials`. Empty unless an aspect names the material of every item."""
        places = {material.name: place for place, material in enumerate(materials)}
        places |= {material.label: place for place, material in enumerate(materials) if material.label}
        found = defaultdict(list)
        for item, matrix in placed:
            named = [places[name] for name in self._aspects.get(item.id(), ()) if name in places]
            if not named:
                return {}
            found[named[0]].append((item, matrix))
        return found

    @cached_property
    def _usages(self) -> dict[int, Any]:
        given = links(self._shapes.ifc, "IfcRelAssociatesMaterial", 5, 4)
        return {element.id(): usage for usage, element in given if usage.is_a() == "IfcMaterialLayerSetUsage"}

    @cached_property
    def _aspects(self) -> dict[int, list[str]]:
        """The names of the aspects that each item is in."""
        names = defaultdict(list)
        for aspect in by_type(self._shapes.ifc, "IfcShapeAspect"):
            for shape in entities(aspect[0]) if text(aspect[1]) else ():
                with suppress(*_MALFORMED, np.linalg.LinAlgError):
                    for item, _ in self._shapes.body_items(shape[3]):
                        names[item.id()].append(aspect[1])
        return names
