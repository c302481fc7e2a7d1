"""What the malformed and missing records of a file take with them."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from ifc_io.model import Unreadable
from ifc_io.step.source import Source

_HARMLESS = ("IfcOwnerHistory", "IfcRepresentationContext", "IfcStyledItem", "IfcPresentationLayerAssignment")


class Damage:
    """`causes` maps each record that rests on a lost one to the number of that lost record.

    The trail stops at objects with a GlobalId: `attributes` has the indices of their attributes that it reached
    directly. `holders` are all the records that name a lost one themselves.
    """

    def __init__(self, source: Source) -> None:
        self.causes: dict[int, int] = {}
        self.attributes: dict[int, dict[int, int]] = defaultdict(dict)
        self.holders = {holder for holder, _, _ in source.dangling}
        queue = []
        for holder, index, lost in source.dangling:
            entity = self._entity(source, holder)
            if entity is None or (index == 0 and entity.is_a("IfcRepresentation")):
                continue
            if entity.is_a("IfcRoot"):
                if index != 1:
                    self.attributes[holder][index] = lost
            else:
                queue.append((entity, lost))
        while queue:
            entity, lost = queue.pop()
            if entity.id() in self.causes or any(map(entity.is_a, _HARMLESS)):
                continue
            self.causes[entity.id()] = lost
            queue += [(user, lost) for user in source.ifc.get_inverse(entity) if not user.is_a("IfcRoot")]

    def check(self, entity: Any) -> None:
        """Raises `Unreadable` if this record rests on a lost one."""
        if self.causes and entity.id() in self.causes:
            raise Unreadable("element_damaged", record=self.causes[entity.id()])

    def check_attribute(self, owner: Any, index: int) -> None:
        """Raises `Unreadable` if an attribute of an object names a lost record."""
        if self.attributes and (lost := self.attributes.get(owner.id(), {}).get(index)):
            raise Unreadable("element_damaged", record=lost)

    @staticmethod
    def _entity(source: Source, step_id: int) -> Any:
        try:
            return source.ifc.by_id(step_id)
        except RuntimeError:
            return None
