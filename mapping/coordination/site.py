"""What the rules look at: the structure, which of its members are structural, and the services near them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from geometry.coordination.openings import Opening, linear_openings, plate_openings
from geometry.rebar.rod import measure
from geometry.solids.boxes import box_of, meet
from geometry.solids.frame import Array
from geometry.structure.touching import Envelope
from geometry.tolerances import BEARING_GAP, MINOR_AREA
from ifc_io.model import Bar, Kind, Member
from mapping.coordination.settings import Settings
from mapping.grades import Family
from mapping.structure import Structure
from mapping.structure.bars.owners import owner_of
from mapping.structure.framing import Trust
from mapping.structure.substance import Substance

T = TypeVar("T")

_STRUCTURAL_CLASSES = ("IfcBeam", "IfcColumn", "IfcFooting", "IfcPile", "IfcSlab", "IfcWall")
_THINNEST_UNKNOWN = 0.15  # a thinner wall or slab of no known material may be a partition or a screed
_SHORTEST_MEMBER, _LONGEST_INSERT = 0.3, 1.0
_SLEEVE = re.compile(r"sleeve|гильз|сальник|h[üu]lse|futterrohr", re.IGNORECASE)


def is_sleeve(element: Member) -> bool:
    return _SLEEVE.search(f"{element.name} {element.type_name}") is not None


class Site:
    def __init__(self, structure: Structure, settings: Settings) -> None:
        self.structure, self.settings = structure, settings
        self.model, self.framing = structure.model, structure.framing
        self.substance = Substance(structure.model, structure.grades)
        self.services: Sequence[Member] = ()
        self.member_settings = structure.settings()
        self._searched: dict[object, Any] = {}
        self._bar_boxes: dict[Member, Array] = {}
        self._undersides: dict[Member, float] = {}
        self._openings: dict[Member, list[Opening]] = {}

    def once(self, search: Callable[[Site], T]) -> T:
        """The result of a search that several rules share."""
        if search not in self._searched:
            self._searched[search] = search(self)
        return self._searched[search]

    @cached_property
    def service_boxes(self) -> Array:
        return np.array([each.solid.bounds for each in self.services]).reshape(-1, 2, 3)

    def are_parts_of_one(self, first: Member, second: Member) -> bool:
        """Whether two elements are parts of one wall, beam or assembly, which may overlap as its modeller likes."""
        return bool(self._wholes.get(first.guid, set()) & self._wholes.get(second.guid, set()))

    @cached_property
    def _wholes(self) -> dict[str, set[str]]:
        wholes: dict[str, set[str]] = {}
        for container in self.model.containers:
            for guid in (container.guid, *container.parts):
                wholes.setdefault(guid, set()).add(container.guid)
        return wholes

    def envelope(self, member: Member) -> Envelope:
        return self.framing.envelope(member)

    @cached_property
    def structural(self) -> dict[Member, None]:
        """The members that findings are made about, in the model's order.

        Concrete and steel count. So does a member of unknown material that is classed as structure, unless it is thin
        or is marked as bearing no load. Finishes, partitions, masonry, timber, fittings and proxies do not.
        """
        return dict.fromkeys(filter(self._is_structural, self.model.members))

    def _is_structural(self, member: Member) -> bool:
        trust = self.framing.trust(member)
        if member.area and self._is_fitting(member):
            return False
        if trust is Trust.SURE:
            return True
        if trust is Trust.NONE or member.kind is Kind.OTHER:
            return False
        family = self.substance.family(member)
        if family is Family.CONCRETE:  # exporters mark many real walls as bearing no load
            return (member.thickness or _THINNEST_UNKNOWN) >= _THINNEST_UNKNOWN
        if family is not Family.UNKNOWN or member.load_bearing is False:
            return False
        is_thick = round(member.thickness or _THINNEST_UNKNOWN, 3) >= _THINNEST_UNKNOWN
        return is_thick and member.ifc_class.startswith(_STRUCTURAL_CLASSES)

    def _is_fitting(self, member: Member) -> bool:
        """Tekla exports couplers, inserts and chamfer strips as beams."""
        if max(np.ptp(self.envelope(member).box, axis=0)) < _SHORTEST_MEMBER:
            return True
        if self.substance.family(member) is Family.CONCRETE:
            return (member.area or 0.0) < MINOR_AREA
        return (member.length or 0.0) < _LONGEST_INSERT and self._is_cast_in(member)

    def _is_cast_in(self, member: Member) -> bool:
        middle = member.solid.vertices.mean(axis=0)[None]
        for other in self.framing.near(box_of(middle)):
            is_concrete = self.substance.family(other) is Family.CONCRETE
            if is_concrete and self.envelope(other).holds(middle) and other is not member:
                return True
        return False

    def can_carry(self, member: Member) -> bool:
        """Whether another may bear on it, as on masonry or a base plate, but not on an insert in its own concrete."""
        if member in self.structural:
            return True
        return bool(self.framing.trust(member)) and not (member.area and self._is_fitting(member))

    def is_concrete(self, member: Member) -> bool:
        return member in self.structural and self.substance.may_be_concrete(member)

    def is_precast(self, member: Member) -> bool:
        return self.member_settings[member].precast or member.guid in self.model.precast

    def openings(self, member: Member) -> list[Opening]:
        """Those that are empty. An exporter cuts a slab for the column that passes through it."""
        if member not in self._openings:
            found = []
            if member.thickness is not None and not member.curved:
                found = plate_openings(self.envelope(member))
            elif member.area and not member.curved:
                found = linear_openings(self.envelope(member))
            self._openings[member] = [each for each in found if not self.is_filled(member, each.middle)]
        return self._openings[member]

    def is_filled(self, member: Member, point: Array) -> bool:
        """Whether another structural member takes up this place."""
        for other in self.framing.near(box_of(point[None]), BEARING_GAP):
            if other is not member and other in self.structural and not is_sleeve(other):
                envelope = self.envelope(other)
                is_in_steel = self.substance.is_steel(other) and envelope.holds(point[None])
                if is_in_steel or other.solid.contains(point[None])[0]:
                    return True
        return False

    def underside(self, floor: Member) -> float:
        """The level of a floor's underside, or that of the beams that it lies on, as the columns may stop there."""
        if floor not in self._undersides:
            beams = [each.by for each in self.framing.supports(floor) if each.by and each.kind is Kind.BEAM]
            self._undersides[floor] = min(float(each.solid.bounds[0, 2]) for each in (floor, *beams))
        return self._undersides[floor]

    def bars_near(self, member: Member, box: Array) -> list[Bar]:
        """Those of its bars whose boxes meet a world box."""
        held = self.model.embedded.get(member, ())
        if member not in self._bar_boxes:
            self._bar_boxes[member] = measure([each.bar.rod for each in held])
        return [held[index].bar for index in np.flatnonzero(meet(self._bar_boxes[member], box)).tolist()]

    def owner(self, bar: Bar) -> Member | None:
        return owner_of(bar, self.model, self.structure.grades)
