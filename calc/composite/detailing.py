"""Detailing of the I and its connectors (section 5 of the guide; SP 266 8.2 and 8.3). It needs no forces."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from calc.composite.bond import LEAST_COVER
from calc.composite.connectors import Deck, NailedAngle, Stud
from calc.composite.documents import SP266, guide
from calc.composite.fixings import Fixing
from calc.composite.section import Cut
from calc.core import Check, Clause, Origin, Rule, Sheet, Step, Text, formula, reason, worst
from calc.core.maths import minimum
from calc.core.units import MPa, Size, Unit, m, mm, percent
from calc.sp63.detailing import LIMIT, MEASURED
from geometry.tolerances import LENGTH_DECIMALS, ROUND_OFF_DECIMALS, SAME_PLACE, SIZE_DECIMALS

_STUDS, _COLUMNS = Clause(SP266, "8.2"), Clause(SP266, "8.3")
_SIDE_BY_SIDE = 0.01  # studs within this length of the beam stand across the flange from each other
_NEIGHBOURS = 8  # each stud is measured against this many that follow it
_IN_LINE = 2.5  # diameters: studs that are closer across the flange stand behind each other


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


def _at_least(
    rule: Rule,
    value: float,
    least: float,
    unit: Unit,
    where: Text | None,
    *,
    given: float | None = None,
    working: Sequence[Step] = (),
) -> Check:
    """`working` shows how `least` was found. A limit that is `given` in the job replaces both."""
    rule, sheet, value, least = _measure(rule, value, least, unit, given, working)
    return rule.at_least(value, least, unit, sheet, where)


def _at_most(
    rule: Rule,
    value: float,
    greatest: float,
    unit: Unit,
    where: Text | None,
    *,
    given: float | None = None,
    working: Sequence[Step] = (),
) -> Check:
    rule, sheet, value, greatest = _measure(rule, value, greatest, unit, given, working)
    return rule.at_most(value, greatest, unit, sheet, where)


def _measure(
    rule: Rule, value: float, limit: float, unit: Unit, given: float | None, working: Sequence[Step]
) -> tuple[Rule, Sheet, float, float]:
    """Sizes are measured to 0.1 mm, so that one drawn at its limit is not failed by the file's rounding."""
    if given is None:
        sheet = Sheet(working)
    else:
        rule, sheet = replace(rule, unconfirmed=False), Sheet()
        limit = sheet.put("", given, unit, LIMIT, Origin.JOB)
    value = sheet.put("", round(value, SIZE_DECIMALS) + 0.0, unit, MEASURED, Origin.MODEL)
    return rule, sheet, value, round(limit, ROUND_OFF_DECIMALS)


def _within(rule: Rule, value: float, least: float, greatest: float, unit: Unit, where: Text) -> list[Check]:
    return [_at_least(rule, value, least, unit, where), _at_most(rule, value, greatest, unit, where)]


def _at(x: float) -> Text:
    return AT(x=m.of(round(x, 3)))


def check_core(cuts: Sequence[Cut], column: bool, tie: float | None, limits: Limits) -> list[Check]:
    """For an encased I. `tie` is the diameter of the thinnest tie."""
    thinnest = min(cuts, key=lambda cut: cut.shapes.cover)
    cover, where = thinnest.shapes.cover, thinnest.place
    checks = [_at_least(BOND_COVER, cover, LEAST_COVER, mm, where)]
    if not column:
        return checks
    checks.append(_at_least(COLUMN_COVER, cover, 50 * mm, mm, where, given=limits.core_cover))
    heaviest = max(cuts, key=_steel_ratio)
    checks.append(
        _at_most(STEEL_RATIO, _steel_ratio(heaviest), 0.15, percent, heaviest.place, given=limits.steel_ratio)
    )
    if tie:
        checks.append(_at_least(TIE_SIZE, tie, 8 * mm, mm, None, given=limits.tie_diameter))
    return checks


def _steel_ratio(cut: Cut) -> float:
    A_b, A_st, A_s = cut.part_areas
    return float((A_st + A_s) / (A_b + A_st + A_s))


def check_clash(cuts: Sequence[Cut]) -> list[Check]:
    """The first section in which a bar runs into the I."""
    with_bars = [cut for cut in cuts if cut.bars]
    for cut in with_bars:
        overlaps = cut.shapes.steel.depths(cut.places) + [bar.diameter / 2 for bar in cut.bars]
        if overlaps.max() > SAME_PLACE:
            y, z = cut.places[overlaps.argmax()].round(SIZE_DECIMALS) + 0.0
            depth = round(overlaps.max(), SIZE_DECIMALS)
            return [CLASH.fail(THROUGH_STEEL(y=mm.of(y), z=mm.of(z), depth=mm.of(depth)), where=cut.place)]
    return [CLASH.holds(True, THROUGH_STEEL)] if with_bars else []


def check_connectors(fixings: Sequence[Fixing], slab: Cut | None, deck: Deck | None, limits: Limits) -> list[Check]:
    """Each rule at its worst. `slab` is the section of a beam under a slab, whose studs have rules for their places."""
    first_of_each_kind = {fixing.connector: fixing for fixing in reversed(fixings)}
    checks: list[Check] = []
    for fixing in first_of_each_kind.values():
        checks += _sizes(fixing, slab, deck, limits)
    if slab:
        checks += _places(fixings, slab, deck, limits)
    by_rule: dict[str, list[Check]] = {}
    for check in checks:
        by_rule.setdefault(check.id, []).append(check)
    return [worst(same) for same in by_rule.values()]


def _above_steel(slab: Cut) -> float:
    """From the top of the I to the top of the slab."""
    return float(slab.outline.bounds[1, 1] - slab.shapes.steel.bounds[1, 1])


def _sizes(fixing: Fixing, slab: Cut | None, deck: Deck | None, limits: Limits) -> Iterator[Check]:
    connector, where = fixing.connector, _at(fixing.x)
    if isinstance(connector, Stud):
        yield from _within(STUD_SIZE, connector.diameter, 10 * mm, 25 * mm, mm, where)
        yield _at_least(STUD_STEEL, connector.R_yn or connector.R_y, 350 * MPa, MPa, where)
        if deck:
            sheet = Sheet()
            least = sheet.apply(s_min, 2, connector.diameter)
            above = connector.height - deck.height
            yield _at_least(ABOVE_DECK, above, least, mm, where, given=limits.above_deck, working=sheet.steps)
    if isinstance(connector, NailedAngle):
        if connector.thickness:
            yield from _within(ANGLE_SIZE, connector.thickness, 2 * mm, 2.5 * mm, mm, where)
        if connector.R_yn:
            yield from _within(ANGLE_STEEL, connector.R_yn, 270 * MPa, 350 * MPa, MPa, where)
    if slab and isinstance(connector, Stud | NailedAngle):
        yield _at_most(EMBEDDED, connector.height, _above_steel(slab), mm, where)


class _StudAt(NamedTuple):
    x: float
    y: float
    diameter: float


class _Pair(NamedTuple):
    """Two studs. Pairs sort with the closest for its size first."""

    in_diameters: float
    distance: float
    diameter: float
    x: float


def _places(fixings: Sequence[Fixing], slab: Cut, deck: Deck | None, limits: Limits) -> Iterator[Check]:
    studs = sorted(
        _StudAt(each.x, each.y, each.connector.diameter) for each in fixings if isinstance(each.connector, Stud)
    )
    along, across = _pairs(studs)
    if along:
        yield _check_pair(STUD_GAP, min(along), 5, limits.least_pitch)
    if across:
        yield _check_pair(STUD_GAUGE, min(across), 4 if deck else 2.5, limits.gauge)
    if studs and len(fixings) > 1:
        places = sorted(fixing.x for fixing in fixings)
        pitch, x = max((round(end - start, LENGTH_DECIMALS), start) for start, end in pairwise(places))
        sheet = Sheet()
        greatest = sheet.apply(s_max, round(_above_steel(slab), SIZE_DECIMALS))
        yield _at_most(STUD_PITCH, pitch, greatest, mm, _at(x), given=limits.greatest_pitch, working=sheet.steps)


def _pairs(studs: Sequence[_StudAt]) -> tuple[list[_Pair], list[_Pair]]:
    """Of studs in order of x: those behind each other, and those side by side."""
    along, across = [], []
    for index, first in enumerate(studs):
        for second in studs[index + 1 : index + 1 + _NEIGHBOURS]:
            diameter = max(first.diameter, second.diameter)
            dx, dy = second.x - first.x, abs(second.y - first.y)
            if dx <= _SIDE_BY_SIDE:
                across.append(_Pair(dy / diameter, dy, diameter, first.x))
            elif dy < _IN_LINE * diameter:
                along.append(_Pair(dx / diameter, dx, diameter, first.x))
    return along, across


def _check_pair(rule: Rule, pair: _Pair, diameters: float, given: float | None) -> Check:
    sheet = Sheet()
    least = sheet.apply(s_min, diameters, pair.diameter)
    return _at_least(rule, pair.distance, least, mm, _at(pair.x), given=given, working=sheet.steps)
