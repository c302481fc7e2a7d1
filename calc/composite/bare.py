"""What the I carries with no concrete. Where that is the whole load, the bond between the two cannot fail it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.composite.section import Materials, as_cut
from calc.core import Check, Clause, Origin, Rule, Status, Text, reason
from calc.core.units import MPa
from calc.member.strength import forces_sheet
from calc.section import Part, Section
from calc.sp16 import SP16
from calc.sp63.design import Load, Station
from geometry.members.section_outline import Outline
from geometry.solids.frame import Array

BARE = Rule(
    "composite.bare_steel",
    Clause(SP16, "8.2.1"),
    Text("Strength of the I alone", "Прочность двутавра без учёта бетона"),
)
STRESS = Text("Greatest elastic stress in the I alone", "Наибольшее упругое напряжение в двутавре без учёта бетона")
NOT_NEEDED = reason(
    "composite_bond_not_needed",
    "The bond does not make the section composite, and the I alone carries the load",
    "Сцепление не обеспечивает совместную работу, но двутавр воспринимает нагрузку без учёта бетона",
)
ONLY_AS_STEEL = reason(
    "composite_bond_or_bare_steel",
    "{broken}. The I's section alone carries the load; check the I to SP 16 for yielding and stability, or add "
    "connectors",
    "{broken}. Сечение двутавра воспринимает нагрузку без учёта бетона; проверьте его по СП 16 с учётом пластических "
    "деформаций и устойчивости либо поставьте упоры",
)


@dataclass(frozen=True, slots=True)
class BareSteel:
    """`check` is of the elastic stress. `usage` is that of the ultimate forces, with any yielding that is allowed."""

    check: Check
    usage: float
    compressed: bool

    @property
    def suffices(self) -> bool:
        """With no question of yielding or of buckling as a strut."""
        return self.check.status is Status.PASS and not self.compressed


def bare_steel(materials: Materials, loads: Sequence[Load]) -> BareSteel:
    """N is taken at the I's own centroid. There is at least one load."""
    on_section: dict[Outline, list[tuple[Load, Station]]] = {}
    for load in loads:
        for station in load.stations:
            on_section.setdefault(as_cut(station).shapes.steel, []).append((load, station))

    _, law = materials.laws(long_term=False, service=False)
    usage, stressed = 0.0, []
    for steel, own in on_section.items():
        forces = np.array([(load.N, load.My, load.Mz) for load, _ in own])
        stresses = _greatest_stresses(steel, forces)
        stressed.append((float(stresses.max()), *own[int(stresses.argmax())]))
        if (acting := forces[forces.any(axis=1)]).size:
            y, z = steel.centroid
            factors = Section([Part(steel.shape, law, "steel")], origin=(y, z)).load_factor(acting).factor
            usage = max(usage, float(1 / factors.min()))

    stress, load, station = max(stressed, key=lambda each: each[0])
    sheet = forces_sheet(load)
    sheet.put("sigma", stress, MPa, STRESS, Origin.SOLVER, BARE.clause)
    check = BARE.at_most(stress, materials.R_y, MPa, sheet, load.where(station.place))
    return BareSteel(check, usage, compressed=any(each.N < 0 for each in loads))


def _greatest_stresses(steel: Outline, forces: Array) -> Array:
    """For each row of (N, My, Mz)."""
    N, My, Mz = forces.T
    gradients = np.linalg.solve(steel.second_moments, -np.array([Mz, My]))
    at_corners = N / steel.area + (steel.edges[:, 0] - steel.centroid) @ gradients
    greatest: Array = np.abs(at_corners).max(axis=0)
    return greatest


def without_bond(bond: Check, bare: BareSteel) -> list[Check]:
    """What stands for a failed check of the bond."""
    if bare.suffices:
        spared = replace(bond, utilisation=None, comparison=None, advice=None)
        return [spared.with_status(Status.NOT_APPLICABLE, NOT_NEEDED), bare.check]
    if bare.usage <= 1:
        return [bond.with_status(Status.REVIEW, ONLY_AS_STEEL(broken=bond.reason))]
    return [bond]
