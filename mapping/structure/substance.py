"""Whether an element is steelwork, by its material or, where it has none, by its shape."""

from __future__ import annotations

from geometry.members.i_section import i_section
from geometry.members.section_outline import Outline
from ifc_io.model import Member, Model
from mapping.grades import Family, Grades

THICKEST_PLATE = 0.08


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
        """The section at mid-length, if it is thin-walled."""
        if member not in self._thin:
            self._thin[member] = None
            if member.area and member.length:
                shape = member.solid.section(member.frame, member.length / 2)
                if 0 < shape.area < min(0.45 * shape.convex_hull.area, THICKEST_PLATE * shape.length / 2):
                    self._thin[member] = Outline(shape)
        return self._thin[member]
