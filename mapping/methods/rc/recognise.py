"""Which members are left to plain reinforced concrete, and the verdict on those that are not concrete."""

from __future__ import annotations

from calc.core import Calculation, Clause, Rule, Text, reason
from calc.sp63.materials import SP63
from ifc_io.model import Kind, Member
from mapping.grades import Family
from mapping.methods.method import Context
from mapping.methods.rc.design import stopped

_THICKEST_FINISH = 0.5

SCOPE = Rule("rc.scope", Clause(SP63, "1"), Text("Reinforced concrete", "Железобетонный элемент"))
NOT_CONCRETE = reason("not_concrete", "Not concrete: {material}", "Не бетон: {material}")
NOT_STRUCTURAL = reason(
    "not_structural",
    "It has no structural role, no bars and no known material",
    "У элемента нет конструктивной роли, арматуры и известного материала",
)
FINISH = reason(
    "finish_or_leaf",
    "It is taken for a finish or a door leaf of the chamber, which is not checked",
    "Принят за отделку или дверное полотно кабины; такие элементы не проверяются",
)
FORCES_ON_OTHER = reason(
    "forces_on_other_material",
    "Forces are given, but the member is not concrete and is not checked here: {material}",
    "Усилия заданы, но элемент не бетонный и здесь не проверяется: {material}",
)


def members_left(context: Context) -> list[Member]:
    """Those that no method has claimed, and claimed ones whose forces no method has taken."""
    unused_forces = context.forces.rows.keys() - context.forces_used
    return [member for member in context.model.members if member not in context.claimed or member in unused_forces]


def elements_left(context: Context, member: Member) -> list[Member]:
    """Those of its elements that no method has claimed; all of them if it has forces."""
    elements = context.structure.elements_of(member)
    return [each for each in elements if member in context.forces.rows or each not in context.claimed]


def as_finish(context: Context, member: Member) -> Calculation | None:
    """For one that another method has found to be no structure."""
    if member in context.finishes and not context.forces.rows.get(member):
        return Calculation((SCOPE.not_applicable(FINISH),))
    return None


def not_concrete(context: Context, member: Member) -> Calculation:
    """Not applicable, unless it has forces or may be concrete after all."""
    has_forces = bool(context.forces.rows.get(member))
    grading = context.grades.of(member)
    if grading.family is Family.UNKNOWN:
        if member.kind is Kind.OTHER and not has_forces:
            return Calculation((SCOPE.not_applicable(NOT_STRUCTURAL),))
        error = context.grades.missing(member, Family.CONCRETE)
        return stopped([(error.reason, error.fix)])
    material = grading.written or member.ifc_class
    if has_forces and not _is_finish(context, member):
        return Calculation((SCOPE.not_checked(FORCES_ON_OTHER(material=material)),))
    return Calculation((SCOPE.not_applicable(NOT_CONCRETE(material=material)),))


def _is_finish(context: Context, member: Member) -> bool:
    """Whether it is a layer, such as insulation, whose rows of forces also went to the concrete of its wall or slab."""
    if member.ifc_class != "IfcBuildingElementPart" or context.grades.of(member).family is not Family.OTHER:
        return False
    unshared = {row.source for row in context.forces.rows[member]}
    for other in context.structure.framing.near(member.solid.bounds, _THICKEST_FINISH):
        if context.grades.of(other).family is Family.CONCRETE:
            unshared -= {row.source for row in context.forces.rows.get(other, ())}
    return not unshared
