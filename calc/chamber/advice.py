"""The thickness or the steel at which a panel would keep the required stage, by the print and the cross-check."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from calc.chamber.inputs import Panel
from calc.chamber.part_requirements import MOST_THICKNESS, steel_ratios
from calc.chamber.requirements import exact
from calc.chamber.strength import Strength
from calc.core import Status, Text
from calc.core.search import first_that_passes
from calc.core.units import cm2, mm, percent

THICKNESS_STEP_MM = 10
STEEL_STEP = 0.02
_MOST_STEEL_STEPS = 150

BOTH = Text(
    "Stage {stage} would hold, by the print and by the cross-check, with {first}, or with {second}.",
    "Стадия {stage} обеспечена по стандарту и по контрольному расчёту, если принять {first} либо {second}.",
)
ONLY = Text(
    "Stage {stage} would hold, by the print and by the cross-check, with {first}. {second}",
    "Стадия {stage} обеспечена по стандарту и по контрольному расчёту, если принять {first}. {second}",
)
NEITHER = Text("{first} {second} {rest}", "{first} {second} {rest}")
THICKER = Text("a thickness of {h} and the same bars", "толщину {h} при той же арматуре")
MORE_STEEL = Text(
    "{more} more steel in the same thickness: Asx = {x} and Asy = {y} on each face",
    "на {more} больше арматуры при той же толщине: Asx = {x} и Asy = {y} у каждой грани",
)
NO_THICKNESS = Text(
    "No thickness within table 1 is enough alone.", "Одного увеличения толщины в пределах таблицы 1 недостаточно."
)
NO_STEEL = Text(
    "No steel within 4.1.9 is enough alone.", "Одного увеличения армирования в пределах 4.1.9 недостаточно."
)
OTHERWISE = Text(
    "Raise both, or the concrete class, or reduce the charge.",
    "Увеличьте и то и другое, класс бетона или уменьшите заряд.",
)


@dataclass(frozen=True)
class Advice:
    """`steel` is the panel with the least extra steel, in the same proportions, that would do."""

    thickness: float | None
    steel: Panel | None
    text: Text


def advise(strength: Strength) -> Advice:
    """Every step is tried in turn, as the scheme may change on the way and the capacity jump either way."""
    panel, outline = strength.panel, strength.chamber.room.outline(strength.face)
    first = (math.floor(exact(panel.h / mm.scale) / THICKNESS_STEP_MM) + 1) * THICKNESS_STEP_MM
    last = math.floor(exact(MOST_THICKNESS * min(outline.size) / mm.scale))
    thicker_panels = (replace(panel, h=h * mm) for h in range(first, last + 1, THICKNESS_STEP_MM))
    heavier_panels = (panel.with_more_steel((1 + STEEL_STEP) ** n) for n in range(1, _MOST_STEEL_STEPS))

    def keeps_stage(changed: Panel) -> bool:
        return strength.with_panel(changed).keeps_both_ways

    thicker = first_that_passes(thicker_panels, keeps_stage)
    heavier = first_that_passes(heavier_panels, keeps_stage)
    if heavier and any(check.status is not Status.PASS for check in steel_ratios(outline, heavier)):
        heavier = None
    by_thickness = THICKER(h=mm.of(thicker.h)) if thicker else NO_THICKNESS
    by_steel = NO_STEEL
    if heavier:
        more = percent.of(math.ceil(exact(heavier.x.lighter / panel.x.lighter - 1) * 100) / 100)
        by_steel = MORE_STEEL(more=more, x=cm2.of(heavier.x.lighter), y=cm2.of(heavier.y.lighter))
    stage = strength.chamber.stage.value
    if thicker:
        text = (BOTH if heavier else ONLY)(stage=stage, first=by_thickness, second=by_steel)
    elif heavier:
        text = ONLY(stage=stage, first=by_steel, second=by_thickness)
    else:
        text = NEITHER(first=by_thickness, second=by_steel, rest=OTHERWISE)
    return Advice(thicker.h if thicker else None, heavier, text)
