"""Whether an element is steelwork, by its material or, where it has none, by its shape."""

from __future__ import annotations

import shapely

from geometry.members.i_section import i_section
from geometry.members.section_outline import Outline
from geometry.solids.triangles import Region
from ifc_io.model import Member, Model
from mapping.grades import Family, Grades

THICKEST_PLATE = 0.08


def whole_section(member: Member) -> Region:
    """Of a linear member: at mid-length, unless an opening parts it there and not elsewhere."""
    length = member.length or 0.0
    middle = member.solid.section(member.frame, length / 2)
    if shapely.get_num_geometries(middle) > 1:
        for part in (0.41, 0.63, 0.29, 0.17, 0.93):
            if (shape := member.solid.section(member.frame, part * length)).geom_type == "Polygon":
                return middle if shape.is_empty else shape
    return middle


class Substance:
    """Cuts each member that it is asked about once."""

    def __init__(self, model: Model, grades: Grades) -> None:
        self._model, self._grades = model, grades
        self._thin: dict[Member, Outline | None] = {}

    def family(self, member: Member) -> Family:
        return self._grades.of(member).family

    def holds_bars(self, member: Member) -> bool:
        return any(each.share > 0.5 for each in self._model.embedded.get(member, ()))

    def is_i(self, member: Member) -> bool:
        return (section := self._thin_section(member)) is not None and i_section(section) is not None

    def is_steel(self, member: Member) -> bool:
        """A thin-walled shape of no known material counts, so that a core with no grade is not overlooked."""
        family = self.family(member)
        if family in (Family.STEEL, Family.REBAR):
            return True
        if family is not Family.UNKNOWN or self.holds_bars(member):
            return False
        if member.ifc_class == "IfcPlate" and (member.thickness or 0.0) <= THICKEST_PLATE:
            return True
        return self._thin_section(member) is not None

    def may_be_concrete(self, member: Member) -> bool:
        return self.family(member) in (Family.CONCRETE, Family.UNKNOWN) and not self.is_steel(member)

    def _thin_section(self, member: Member) -> Outline | None:
        """The section at mid-length, or beside an opening there, if it is thin-walled."""
        if member not in self._thin:
            self._thin[member] = None
            if member.area and member.length:
                shape = whole_section(member)
                if 0 < shape.area < min(0.45 * shape.convex_hull.area, THICKEST_PLATE * shape.length / 2):
                    self._thin[member] = Outline(shape)
        return self._thin[member]
