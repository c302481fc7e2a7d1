"""The chamber's stage and rated load in words."""

from __future__ import annotations

from calc.chamber.inputs import FAILS, Chamber
from calc.chamber.report import Ratings
from calc.core import Text
from calc.core.units import kg

KEEPS = Text(
    "With a charge of {mass} ({tnt} of TNT) the chamber works in stage {found}; stage {required} is required.",
    "При заряде {mass} ({tnt} по тротилу) кабина работает в стадии {found}; требуется стадия {required}.",
)
KEEPS_NONE = Text(
    "With a charge of {mass} ({tnt} of TNT) the chamber keeps no stage; stage {required} is required.",
    "При заряде {mass} ({tnt} по тротилу) кабина не обеспечивает ни одной стадии; требуется стадия {required}.",
)
UNKNOWN = Text(
    "The chamber's stage under a charge of {mass} ({tnt} of TNT) is not established; stage {required} is required.",
    "Стадия кабины при заряде {mass} ({tnt} по тротилу) не установлена; требуется стадия {required}.",
)
RATED = Text(
    "{stage} Its rated load for stage {required} is {rated}, provided that every other requirement is met.",
    "{stage} Допустимая загрузка для стадии {required} — {rated} при выполнении остальных требований.",
)
NOT_RATED = Text(
    "{stage} No rated load is established for that stage.", "{stage} Допустимая загрузка для неё не установлена."
)
LOWERED = Text(
    "{rated} The virtual-work cross-check lowers it to {lower}.",
    "{rated} Контрольный расчёт по принципу возможных работ снижает её до {lower}.",
)
UNCONFIRMED = Text(
    "{rated} The virtual-work cross-check confirms no load.",
    "{rated} Контрольный расчёт по принципу возможных работ её не подтверждает.",
)


def conclusion(chamber: Chamber, stage: str | None, printed: Ratings, cross_checked: Ratings) -> Text:
    """`stage` is that of the whole chamber by the standard's formulas."""
    required = chamber.stage.value
    mass = sum(charge.mass for charge in chamber.charges)
    tnt = sum(charge.mass * charge.tnt_factor for charge in chamber.charges)
    wording = {None: UNKNOWN, FAILS: KEEPS_NONE}.get(stage, KEEPS)
    works = wording(mass=kg.of(mass), tnt=kg.of(tnt), found=str(stage), required=required)

    rated, lower = printed[chamber.stage].mass, cross_checked[chamber.stage].mass
    if not rated:
        return NOT_RATED(stage=works)
    text = RATED(stage=works, required=required, rated=kg.of(rated))
    if not lower:
        return UNCONFIRMED(rated=text)
    return LOWERED(rated=text, lower=kg.of(lower)) if lower < rated else text
