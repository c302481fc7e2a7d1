"""Why an entry finds no wall: what was found instead, and the job line that would settle it."""

from __future__ import annotations

from collections.abc import Sequence

from calc.core import CannotCheck, Text, reason
from calc.core.units import mm
from geometry.sheet_pile.pipes import is_round_in_plan
from ifc_io.model import Member
from mapping.grades import Family
from mapping.methods.likeness import query_for
from mapping.methods.sheet_pile.likeness import looks_like
from mapping.methods.sheet_pile.recognise import BY_SIZES, ModelPile, PileFinder
from mapping.tables.spelling import toml_string

NO_ROW = reason(
    "sheet_pile_no_row",
    "No row of upright steel pipes was found among the {count} selected member(s). {found}",
    "Среди выбранных элементов ({count}) не найден ряд вертикальных стальных труб. {found}",
)
ELSEWHERE = Text("Outside the selection the model has {what}", "Вне выборки в модели есть {what}")
LONE_PIPES = Text(
    "They hold {count} pipe(s), too far apart for a row, first “{name}”",
    "В них есть трубы ({count}), но они не образуют ряда; первая — «{name}»",
)
NOT_STEEL = Text(
    "“{name}” is round, {diameter} across, but its material is not read as steel",
    "Элемент «{name}» круглый, диаметром {diameter}, но его материал не распознан как сталь",
)
NOTHING_ROUND = Text(
    "None is an upright round pile of 250 mm or more ({classes}); `ifcverdict calc` takes typed sizes",
    "Вертикальных круглых свай диаметром от 250 мм среди них нет ({classes}); задайте размеры для `ifcverdict calc`",
)


def select_line(query: str) -> str:
    return f"[[sheet_pile]]\nselect = {toml_string(query)}"


def no_row(finder: PileFinder, selected: Sequence[Member], piles: Sequence[ModelPile]) -> CannotCheck:
    found, fix = _instead(finder, selected, piles)
    return CannotCheck(NO_ROW(count=len(selected), found=found), fix)


def _instead(finder: PileFinder, selected: Sequence[Member], piles: Sequence[ModelPile]) -> tuple[Text, str]:
    context = finder.context
    for likeness in looks_like(context):
        if context.claimed.isdisjoint(likeness.members):
            return ELSEWHERE(what=likeness.what), select_line(query_for(context, likeness.members))
    if piles:
        return LONE_PIPES(count=len(piles), name=piles[0].name), BY_SIZES
    for element in finder.elements(selected):
        if context.grades.of(element).family is Family.STEEL or not is_round_in_plan(element.solid):
            continue
        pieces, _ = finder.shapes(element)
        if pieces:
            key = context.grades.key_for(element, Family.STEEL)
            found = NOT_STEEL(name=element.name or element.guid, diameter=mm.of(round(pieces[0].diameter, 3)))
            return found, f'[materials]\n{toml_string(key)} = "C345"'
    classes = tuple(sorted({member.ifc_class for member in selected})) or "—"
    return NOTHING_ROUND(classes=classes), BY_SIZES
