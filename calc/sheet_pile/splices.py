"""Transverse splices of the pipes: within one pile (6.6), and between neighbours (7.8)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise, product

from calc.core import Check, reason, worst
from calc.core.units import count, m
from calc.sheet_pile.details import Pile
from calc.sheet_pile.document import PILE, detailing
from geometry.tolerances import PLACE_DECIMALS, SAME_SPLICE_LEVEL

LONGEST_PILE = 48 * m
LEAST_TO_END = 1 * m
LEAST_SPACING = 3 * m
LEAST_STAGGER = 2 * m

SPLICE_COUNT = detailing("splice_count", "6.6", "Splices in a pile", "Число поперечных стыков")
SPLICE_END = detailing("splice_end", "6.6", "Splice to the end of a pipe", "Расстояние от стыка до торца")
SPLICE_SPACING = detailing("splice_spacing", "6.6", "Splice to splice", "Расстояние между стыками")
SPLICE_STAGGER = detailing("splice_stagger", "7.8", "Splices of neighbours", "Разбежка стыков соседних труб")
SPLICE_REPEAT = detailing("splice_repeat", "7.8", "Splices at one level", "Стыки на одном уровне")
SPLICE_RULES = SPLICE_COUNT, SPLICE_END, SPLICE_SPACING, SPLICE_STAGGER, SPLICE_REPEAT

TOO_LONG = reason(
    "sheet_pile_too_long",
    "Clause 6.6 covers piles up to 48 m, and this one is {length}",
    "Пункт 6.6 охватывает сваи длиной до 48 м, а длина этой сваи {length}",
)
OFF_THE_PILE = reason(
    "sheet_pile_splice_off_pile",
    "A splice at level {level} is not between the toe at {toe} and the top at {top}; give levels, not lengths",
    "Стык на отметке {level} не лежит между низом ({toe}) и верхом ({top}) сваи; задаются отметки, а не длины",
)
SAME_LEVEL = reason(
    "sheet_pile_splices_repeat",
    "Splices at level {level} repeat in every second pipe",
    "Стыки на отметке {level} повторяются через одну трубу",
)


def check_splices(piles: tuple[Pile, ...], beyond: tuple[Pile, ...]) -> Iterator[Check]:
    """The worst case of each rule. `beyond` are the next piles of the row, which count only as neighbours."""
    row = (*piles, *beyond)
    checks: list[Check] = []
    for pile in piles:
        if pile.splices:
            checks += _within_pile(pile)
    for pile, next_pile in zip(piles, row[1:], strict=False):
        checks += _staggered(pile, next_pile)
    for pile, next_but_one in zip(piles, row[2:], strict=False):
        checks += _not_repeated(pile, next_but_one)
    for rule in SPLICE_RULES:
        of_rule = [check for check in checks if check.id == rule.id]
        yield worst(of_rule) if of_rule else rule.holds(True, rule.title)


def most_splices(length: float) -> int:
    """6.6. A pile of exactly 24 or 42 m takes the smaller number."""
    if length < 12 * m:
        return 1
    if length <= 24 * m:
        return 2
    if length <= 42 * m:
        return 4
    return 5


def _within_pile(pile: Pile) -> Iterator[Check]:
    where, levels = PILE(name=pile.name), sorted(pile.splices)
    for level in levels:
        if not pile.toe < level < pile.top:
            why = OFF_THE_PILE(level=m.of(level), toe=m.of(pile.toe), top=m.of(pile.top))
            yield SPLICE_END.not_checked(why, where=where)
            return
    length = round(pile.top - pile.toe, PLACE_DECIMALS)
    if length > LONGEST_PILE:
        yield SPLICE_COUNT.not_checked(TOO_LONG(length=m.of(length)), where=where)
    else:
        yield SPLICE_COUNT.at_most(len(levels), most_splices(length), count, where=where)
    to_end = min(levels[0] - pile.toe, pile.top - levels[-1])
    yield SPLICE_END.at_least(round(to_end, PLACE_DECIMALS), LEAST_TO_END, m, where=where)
    for lower, upper in pairwise(levels):
        yield SPLICE_SPACING.at_least(round(upper - lower, PLACE_DECIMALS), LEAST_SPACING, m, where=where)


def _staggered(pile: Pile, neighbour: Pile) -> Iterator[Check]:
    for level, other in product(pile.splices, neighbour.splices):
        apart = round(abs(level - other), PLACE_DECIMALS)
        yield SPLICE_STAGGER.at_least(apart, LEAST_STAGGER, m, where=PILE(name=neighbour.name))


def _not_repeated(pile: Pile, next_but_one: Pile) -> Iterator[Check]:
    """A level may come again in every third pipe, but not in every second."""
    for level, other in product(pile.splices, next_but_one.splices):
        differs = abs(level - other) > SAME_SPLICE_LEVEL
        yield SPLICE_REPEAT.holds(differs, SAME_LEVEL(level=m.of(level)), where=PILE(name=next_but_one.name))
