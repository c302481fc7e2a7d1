"""Detailing of the I and its connectors (section 5 of the guide; SP 266 8.2 and 8.3). It needs no forces."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from calc.composite.bond import LEAST_COVER
from calc.composite.connectors import Deck, NailedAngle, Stud
from calc.composite.documents import SP266, guide
from calc.composite.fixings import Fixing
from calc.composite.section import Cut
from calc.core import Check, Clause, Origin, Rule, Sheet, Text, formula, reason, worst
from calc.core.maths import minimum
from calc.core.units import MPa, Size, Unit, m, mm, percent
from calc.sp63.detailing import LIMIT, MEASURED

_STUDS, _COLUMNS = Clause(SP266, "8.2"), Clause(SP266, "8.3")
_SIDE_BY_SIDE = 0.01


def _rule(name: str, clause: Clause, en: str, ru: str) -> Rule:
    """The limits of SP 266 are recalled; the guide's own are confirmed."""
    return Rule(f"composite.{name}", clause, Text(en, ru), unconfirmed=clause.document == SP266, detailing=True)


BOND_COVER = _rule("core_cover", guide("5.1.3"), "Cover to the I, for bond", "Защитный слой двутавра по сцеплению")
COLUMN_COVER = _rule("column_cover", _COLUMNS, "Cover to the I of a column", "Защитный слой жёсткой арматуры колонны")
STEEL_RATIO = _rule("steel_ratio", _COLUMNS, "Greatest share of steel", "Наибольший процент армирования")
TIE_SIZE = _rule("tie_diameter", _COLUMNS, "Diameter of ties round the I", "Диаметр хомутов при жёсткой арматуре")
CLASH = _rule("bars_clear", guide("4.2.2"), "Bars are clear of the I", "Стержни не пересекают двутавр")
STUD_SIZE = _rule("stud_diameter", guide("5.2.3"), "Diameter of studs", "Диаметр стад-болтов")
STUD_STEEL = _rule("stud_steel", guide("5.2.3"), "Yield stress of studs", "Предел текучести стад-болтов")
ANGLE_SIZE = _rule("angle_thickness", guide("5.2.4"), "Thickness of angle connectors", "Толщина уголковых упоров")
ANGLE_STEEL = _rule(
    "angle_steel", guide("5.2.4"), "Yield stress of angle connectors", "Предел текучести уголковых упоров"
)
EMBEDDED = _rule("connector_height", guide("5.2.1"), "Connectors end within the slab", "Упоры не выходят из плиты")
STUD_GAP = _rule("stud_least_pitch", _STUDS, "Least stud pitch", "Наименьший шаг стад-болтов")
STUD_GAUGE = _rule("stud_gauge", _STUDS, "Studs across the flange", "Расстояние между стад-болтами поперёк полки")
STUD_PITCH = _rule("stud_greatest_pitch", _STUDS, "Greatest stud pitch", "Наибольший шаг стад-болтов")
ABOVE_DECK = _rule("stud_above_deck", _STUDS, "Studs above the deck", "Выступ стад-болтов над настилом")

AT = Text("x = {x}", "x = {x}")
THROUGH_STEEL = reason(
    "composite_bar_in_steel",
    "The bar at y = {y}, z = {z} runs into the I by {depth}",
    "Стержень при y = {y}, z = {z} заходит в двутавр на {depth}",
)


@formula(_STUDS, Text("Least distance", "Наименьшее расстояние"))
def s_min(k: float, d_an: Size) -> Size:
    return k * d_an


@formula(_STUDS, Text("Greatest pitch", "Наибольший шаг"))
def s_max(t_sl: Size) -> Size:
    return minimum(6 * t_sl, 800 * mm)


@dataclass(frozen=True, slots=True)
class Limits:
    """The job's own values in place of the recalled ones. Breaking one of these is a failure."""

    core_cover: float | None = None
    steel_ratio: float | None = None
    tie_diameter: float | None = None
    least_pitch: float | None = None
    gauge: float | None = None
    greatest_pitch: float | None = None
    above_deck: float | None = None


def _compare(
    rule: Rule,
    value: float,
    sign: str,
    limit: float,
    given: float | None,
    unit: Unit,
    where: Text | None,
    sheet: Sheet | None = None,
) -> Check:
    """Sizes are measured to 0.1 mm, so that one drawn at its limit is not failed by the file's rounding."""
    if given is not None:
        rule, sheet = replace(rule, unconfirmed=False), Sheet()
        limit = sheet.put("", given, unit, LIMIT, Origin.JOB)
    sheet = sheet or Sheet()
    value = sheet.put("", round(value, 4) + 0.0, unit, MEASURED, Origin.MODEL)
    return (rule.at_least if sign == ">=" else rule.at_most)(value, round(limit, 9), unit, sheet, where)


def check_core(cuts: Sequence[Cut], column: bool, tie: float | None, limits: Limits) -> list[Check]:
    """For an encased I. `tie` is the diameter of the thinnest tie."""
    thinnest = min(cuts, key=lambda cut: cut.shapes.cover)
    cover, where = thinnest.shapes.cover, thinnest.place
    checks = [_compare(BOND_COVER, cover, ">=", LEAST_COVER, None, mm, where)]
    if column:
        checks.append(_compare(COLUMN_COVER, cover, ">=", 50 * mm, limits.core_cover, mm, where))
        ratio, cut = max(
            ((cut.moments[1:, 0, 0].sum() / cut.moments[:, 0, 0].sum(), cut) for cut in cuts), key=lambda each: each[0]
        )
        checks.append(_compare(STEEL_RATIO, ratio, "<=", 0.15, limits.steel_ratio, percent, cut.place))
        checks += [_compare(TIE_SIZE, tie, ">=", 8 * mm, limits.tie_diameter, mm, None)] if tie else []
    return checks


def check_clash(cuts: Sequence[Cut]) -> list[Check]:
    for cut in cuts:
        depths = cut.shapes.steel.depths(cut.places) + [bar.diameter / 2 for bar in cut.bars]
        if len(depths) and depths.max() > 0.001:
            y, z = (mm.of(value + 0.0) for value in cut.places[depths.argmax()].round(4))
            return [CLASH.fail(THROUGH_STEEL(y=y, z=z, depth=mm.of(round(depths.max(), 4))), where=cut.place)]
    return [CLASH.holds(True, THROUGH_STEEL)] if any(cut.bars for cut in cuts) else []


def check_connectors(fixings: Sequence[Fixing], slab: Cut | None, deck: Deck | None, limits: Limits) -> list[Check]:
    """`slab` is the section of a beam under a slab, whose studs also have rules for their places."""
    found: dict[str, list[Check]] = {}
    checks = [
        check
        for fixing in {each.connector: each for each in fixings[::-1]}.values()
        for check in _sizes(fixing, slab, deck, limits)
    ]
    for check in [*checks, *(_places(fixings, slab, deck, limits) if slab else ())]:
        found.setdefault(check.id, []).append(check)
    return [worst(same) for same in found.values()]


def _above_steel(slab: Cut) -> float:
    return float(slab.outline.bounds[1, 1] - slab.shapes.steel.bounds[1, 1])


def _sizes(fixing: Fixing, slab: Cut | None, deck: Deck | None, limits: Limits) -> Iterator[Check]:
    each, where = fixing.connector, AT(x=m.of(round(fixing.x, 3)))

    def within(rule: Rule, value: float, least: float, most: float, unit: Unit) -> Iterator[Check]:
        yield _compare(rule, value, ">=", least * unit, None, unit, where)
        yield _compare(rule, value, "<=", most * unit, None, unit, where)

    if isinstance(each, Stud):
        yield from within(STUD_SIZE, each.diameter, 10, 25, mm)
        yield _compare(STUD_STEEL, each.R_yn or each.R_y, ">=", 350 * MPa, None, MPa, where)
        if deck:
            sheet = Sheet()
            least = sheet.apply(s_min, 2, each.diameter)
            yield _compare(ABOVE_DECK, each.height - deck.height, ">=", least, limits.above_deck, mm, where, sheet)
    if isinstance(each, NailedAngle):
        yield from within(ANGLE_SIZE, each.thickness, 2, 2.5, mm) if each.thickness else ()
        yield from within(ANGLE_STEEL, each.R_yn, 270, 350, MPa) if each.R_yn else ()
    if slab and isinstance(each, Stud | NailedAngle):
        yield _compare(EMBEDDED, each.height, "<=", _above_steel(slab), None, mm, where)


def _places(fixings: Sequence[Fixing], slab: Cut, deck: Deck | None, limits: Limits) -> Iterator[Check]:
    studs = sorted((each.x, each.y, each.connector.diameter) for each in fixings if isinstance(each.connector, Stud))
    along, across = [], []
    for index, first in enumerate(studs):
        for a, b in ((first, other) for other in studs[index + 1 : index + 9]):
            d, (dx, dy) = max(a[2], b[2]), np.abs(np.subtract(a[:2], b[:2]))
            if dx <= _SIDE_BY_SIDE:
                across.append((dy / d, dy, d, a[0]))
            elif dy < 2.5 * d:
                along.append((dx / d, dx, d, a[0]))
    for rule, pairs, k, given in (
        (STUD_GAP, along, 5, limits.least_pitch),
        (STUD_GAUGE, across, 4 if deck else 2.5, limits.gauge),
    ):
        if pairs:
            (_, gap, d, x), sheet = min(pairs), Sheet()
            yield _compare(rule, gap, ">=", sheet.apply(s_min, k, d), given, mm, AT(x=m.of(round(x, 3))), sheet)
    if studs and len(fixings) > 1:
        (gap, x), sheet = max((round(b - a, 6), a) for a, b in pairwise(sorted(each.x for each in fixings))), Sheet()
        most = sheet.apply(s_max, round(_above_steel(slab), 4))
        yield _compare(STUD_PITCH, gap, "<=", most, limits.greatest_pitch, mm, AT(x=m.of(round(x, 3))), sheet)
