"""Concrete that lies on the blocks may be a counterweight that the job does not name. A failure is then not proven."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from calc.core import Calculation, Check, Status, reason
from geometry.tolerances import BEARING_GAP
from ifc_io.model import Member
from mapping.grades import Family
from mapping.methods.method import Context, name_of

_HELPED_BY_WEIGHT = ("settling_wall.overturning", "settling_wall.sliding", "settling_wall.block_length")

NOT_NAMED = reason(
    "settling_wall_unnamed_counterweight",
    "{cause}. {name} lies on a block and is not counted: the job does not select it as a counterweight",
    "{cause}. Элемент {name} лежит на массиве и не учтён: в задании он не выбран как противовес",
)


def with_unnamed(
    context: Context, blocks: Sequence[Member], selected: Collection[Member], calculation: Calculation
) -> Calculation:
    load = _lying_on(context, blocks, selected) if calculation.status is Status.FAIL else None
    if load is None:
        return calculation
    fix = f'counterweights = "{load.ifc_class}, Name=\\"{load.name}\\""'

    def judged(check: Check) -> Check:
        if check.status is not Status.FAIL or not check.id.startswith(_HELPED_BY_WEIGHT):
            return check
        return check.with_status(Status.REVIEW, NOT_NAMED(cause=check.reason, name=name_of(load)), fix)

    return replace(calculation, checks=tuple(map(judged, calculation.checks)))


def _lying_on(context: Context, blocks: Sequence[Member], selected: Collection[Member]) -> Member | None:
    framing = context.structure.framing
    for block in blocks:
        for other in framing.neighbours(block):
            is_on_top = abs(other.solid.bounds[0, 2] - block.solid.bounds[1, 2]) <= BEARING_GAP
            may_be_concrete = context.grades.of(other).family in (Family.CONCRETE, Family.UNKNOWN)
            if is_on_top and may_be_concrete and other not in selected and framing.between(block, other):
                return other
    return None
