"""The rules of sections 6 and 7 on the pipes, their infill, their toes and the cap."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from calc.core import Check, Status, reason, worst
from calc.core.units import m, mm
from calc.sheet_pile.data import Design, Filling, Infill, Role, Site
from calc.sheet_pile.details import Cap, Details, Pile
from calc.sheet_pile.document import PILE, detailing
from calc.sheet_pile.locks import check_lock
from calc.sheet_pile.splices import check_splices
from geometry.tolerances import (
    CORNER_PIPE_OFFSET,
    INFILL_GAP,
    LENGTH_DECIMALS,
    NOMINAL_DIAMETER,
    PLACE_DECIMALS,
    SAME_SIZE,
)

LEAST_DIAMETER = 0.53 * m
GREATEST_DIAMETER = 1.42 * m
LEAST_CORROSION = 1 * mm
WIDEST_LOCK = 400 * mm  # the locks of table Б1 are 100 to 262 mm wide
CAP_LENGTH = 20 * m
LEAST_SHORT_EMBEDMENT = 1.5 * m
LOCK_MARGIN = 1 * m  # 7.12: the length without locks is less than the exposed height by this
NAMES_SHOWN = 10


DIAMETER = detailing("diameter", "6.1", "Diameter of the pipes", "Диаметр труб")
CORROSION = detailing("corrosion", "8.3", "Loss to corrosion", "Коррозионный износ")
DESIGNATION = detailing("designation", "6.1", "Designation agrees with the body", "Соответствие обозначения геометрии")
SUPPLY = detailing(
    "pipe_kind", "6.1, 6.7", "Spiral-seam and used pipe", "Спиральношовные и бывшие в употреблении трубы"
)
INTERLOCKED = detailing("interlocked", "5.1", "Neighbours are joined by locks", "Соседние сваи соединены замками")
SHORT_PILES = detailing("short_piles", "7.1", "Embedment of short piles", "Погружение незаглублённых свай")
INFILL = detailing("infill", "7.3", "Infill of the pipes", "Заполнение труб")
RINGS = detailing("cage_rings", "7.3", "Rings of the cages", "Кольца жёсткости каркасов")
CORNER = detailing("corner", "7.4", "Corner pipe", "Положение угловой трубы")
CAP = detailing("cap", "7.7", "Cap and its joints", "Насадка и её деформационные швы")
CAP_JOINT = detailing("cap_joint", "7.7", "Cap joints lie above locks", "Швы насадки над замками")
LOCK_FREE = detailing("lock_free_length", "7.12", "Length without locks", "Длина участка без замков")

OTHER_SIZE = reason(
    "sheet_pile_designation_differs",
    "The designation says {stated}, but the body, which the calculation uses, measures {found}",
    "В обозначении указано {stated}, а по геометрии, принятой в расчёте, — {found}",
)
NOT_FOR_COMBINED = reason(
    "sheet_pile_pipe_kind",
    "Spiral-seam and used pipe are allowed only in road walls and separate abutments",
    "Спиральношовные и бывшие в употреблении трубы недопустимы в устоях с совмещёнными функциями",
)
NOT_INSPECTED = reason(
    "sheet_pile_used_pipe",
    "Used pipe needs an incoming inspection, and the job does not say that it had one",
    "Бывшие в употреблении трубы должны пройти входной контроль; в задании он не указан",
)
WIDE_GAP = reason(
    "sheet_pile_wide_gap",
    "Two neighbours are {gap} apart, wider than any lock of table Б1: a pile may be missing",
    "Просвет между соседними трубами {gap}, шире любого замка таблицы Б1: возможно, пропущена свая",
)
NO_FROST_DEPTH = reason(
    "sheet_pile_no_frost_depth",
    "Short piles have to reach the design frost depth, which the job does not give",
    "Незаглублённые сваи погружают на расчётную глубину промерзания, которая не задана",
)
UNKNOWN_INFILL = reason(
    "sheet_pile_unknown_infill",
    "Neither the model nor the job says what fills the pipe between levels {top} and {bottom}",
    "Ни в модели, ни в задании не указано заполнение трубы между отметками {top} и {bottom}",
)
FORBIDDEN_INFILL = reason(
    "sheet_pile_forbidden_infill",
    "Between levels {top} and {bottom} the pipe is empty or holds loose soil",
    "Между отметками {top} и {bottom} труба пуста или заполнена насыпным грунтом",
)
HIGH_CORE = reason(
    "sheet_pile_high_core",
    "The soil core reaches level {top}, above the natural ground; there it can only be loose soil",
    "Грунтовое ядро доходит до отметки {top}, выше природного грунта; там оно может быть только насыпным",
)
NO_RINGS = reason(
    "sheet_pile_no_rings",
    "The model shows no ring or spiral round the cage's bars",
    "В модели нет колец или спирали вокруг стержней каркаса",
)
NO_CAP = reason(
    "sheet_pile_no_cap",
    "The tops have to be joined by a concrete cap, and neither the model nor the job has one",
    "Верх свай объединяют железобетонной насадкой; её нет ни в модели, ни в задании",
)
BARE = reason("sheet_pile_bare_piles", "No cap covers {names}", "Насадка не перекрывает сваи {names}")
TOUCHING = reason(
    "sheet_pile_cap_pieces_touch",
    "The cap's elements touch over {length}; it is within 20 m only if a movement joint lies between them",
    "Элементы насадки примыкают без зазора на длине {length}; требование выполнено, только если между ними есть шов",
)
OVER_PIPE = reason(
    "sheet_pile_joint_over_pipe", "A joint of the cap crosses {names}", "Шов насадки проходит над трубой: {names}"
)
CAP_LINES = "[[sheet_pile]]\ncap_joint_spacing_m = 20"


def check_pipes(design: Design, details: Details) -> Iterator[Check]:
    """The rules that every wall has, then those for which the model or the job gives something to check."""
    wall = design.wall
    piles = details.piles or (Pile("1", wall.pipe, wall.top, wall.toe, infill=wall.infill),)
    yield _diameter(piles)
    yield _corrosion(wall.corrosion)
    yield check_lock(wall.lock)
    yield worst(_infill(design.site, pile) for pile in piles)
    yield from _cap(details.cap)
    yield from _designations(piles)
    yield from _supply(design, details)
    if details.splices_stated or any(pile.splices for pile in piles):
        yield from check_splices(piles, details.beyond)
    yield from _short_piles(design.site.ground, piles, details.frost_depth)
    yield from _lock_free_length(design.site.ground, piles)
    if details.widest_gap is not None:
        yield _interlocked(details.widest_gap)
    if details.corners:
        yield CORNER.at_most(max(details.corners), CORNER_PIPE_OFFSET, mm)
    rings = [cage.rings for cage in wall.cages if cage.rings is not None]
    if rings:
        yield RINGS.holds(True, NO_RINGS) if all(rings) else RINGS.review(NO_RINGS)


def _diameter(piles: tuple[Pile, ...]) -> Check:
    sizes = [round(pile.pipe.D, LENGTH_DECIMALS) for pile in piles]
    smallest = DIAMETER.at_least(min(sizes), LEAST_DIAMETER, mm)
    largest = DIAMETER.at_most(max(sizes), GREATEST_DIAMETER, mm)
    return worst([smallest, largest])


def _corrosion(loss: float) -> Check:
    """A smaller loss than that of 8.3 is for the designer to justify."""
    check = CORROSION.at_least(loss, LEAST_CORROSION, mm)
    return check.with_status(Status.REVIEW, check.reason) if check.reason else check


def _interlocked(widest_gap: float) -> Check:
    why = WIDE_GAP(gap=mm.of(widest_gap))
    return INTERLOCKED.review(why) if widest_gap > WIDEST_LOCK else INTERLOCKED.holds(True, why)


def _designations(piles: tuple[Pile, ...]) -> Iterator[Check]:
    checks = []
    for pile in piles:
        stated = pile.designated
        if stated is None:
            continue
        why = OTHER_SIZE(stated=str(stated), found=str(pile.pipe))
        if abs(stated.D - pile.pipe.D) <= NOMINAL_DIAMETER and abs(stated.delta - pile.pipe.delta) <= SAME_SIZE:
            checks.append(DESIGNATION.holds(True, why))
        else:
            checks.append(DESIGNATION.review(why, where=PILE(name=pile.name)))
    if checks:
        yield worst(checks)


def _supply(design: Design, details: Details) -> Iterator[Check]:
    if details.seam is None and details.used_pipe is None:
        return
    spiral_or_used = details.seam == "spiral" or details.used_pipe
    if spiral_or_used and design.role is Role.COMBINED:
        yield SUPPLY.fail(NOT_FOR_COMBINED)
    elif details.used_pipe and "used_pipe_inspected" not in dict(details.stated):
        yield SUPPLY.not_checked(NOT_INSPECTED, fix="[sheet_pile.works]\nused_pipe_inspected = true")
    else:
        yield SUPPLY.holds(True, NOT_FOR_COMBINED)


def _natural_level(site: Site) -> float:
    """Of the ground that the pipes were driven into."""
    if not site.layers:
        return site.ground
    return min(max(site.ground, site.layers[0].top), site.retained)


def _infill(site: Site, pile: Pile) -> Check:
    """7.3: no void and no loose soil anywhere. A length that nothing describes is not checked."""
    where, highest_core = PILE(name=pile.name), _natural_level(site) + INFILL_GAP
    inside = [part for part in pile.infill if part.top > pile.toe and part.bottom < pile.top]
    for part in inside:
        top, bottom = min(part.top, pile.top), max(part.bottom, pile.toe)
        if part.kind in (Filling.VOID, Filling.LOOSE_SOIL):
            return INFILL.fail(FORBIDDEN_INFILL(top=m.of(top), bottom=m.of(bottom)), where=where)
        if part.kind is Filling.SOIL_CORE and top > highest_core:
            return INFILL.fail(HIGH_CORE(top=m.of(top)), where=where)
    if gap := _first_gap(pile, inside):
        top, bottom = gap
        likely = Filling.SOIL_CORE if top <= highest_core else Filling.SAND_CEMENT
        fix = f'[[sheet_pile.infill]]\nkind = "{likely}"\ntop_m = {top:.3f}\nbottom_m = {bottom:.3f}'
        return INFILL.not_checked(UNKNOWN_INFILL(top=m.of(top), bottom=m.of(bottom)), where=where, fix=fix)
    return INFILL.holds(True, UNKNOWN_INFILL)


def _first_gap(pile: Pile, infill: list[Infill]) -> tuple[float, float] | None:
    """The top and bottom of the highest length that no infill covers."""
    filled_to = pile.top
    for part in sorted(infill, key=lambda part: part.top, reverse=True):
        if part.top < filled_to - INFILL_GAP:
            return filled_to, part.top
        filled_to = min(filled_to, part.bottom)
    if pile.toe < filled_to - INFILL_GAP:
        return filled_to, pile.toe
    return None


def _cap(cap: Cap | None) -> Iterator[Check]:
    if cap is None:
        yield CAP.not_checked(NO_CAP, fix=CAP_LINES)
        return
    checks = [CAP.at_most(round(cap.longest_piece, PLACE_DECIMALS), CAP_LENGTH, m)]
    if cap.bare:
        checks.append(CAP.review(BARE(names=cap.bare[:NAMES_SHOWN])))
    if round(cap.longest, PLACE_DECIMALS) > CAP_LENGTH:
        checks.append(replace(CAP.review(TOUCHING(length=m.of(cap.longest))), fix=CAP_LINES))
    yield worst(checks)
    if cap.split is not None:
        yield CAP_JOINT.holds(not cap.split, OVER_PIPE(names=cap.split[:NAMES_SHOWN]))


def _short_piles(ground: float, piles: tuple[Pile, ...], frost_depth: float | None) -> Iterator[Check]:
    """7.1: to the frost depth, and at least 1.5 m."""
    short = [pile for pile in piles if not pile.bearing]
    if not short:
        if frost_depth is not None:
            yield SHORT_PILES.holds(True, SHORT_PILES.title)
        return
    shortest = max(short, key=lambda pile: pile.toe)
    embedment = round(ground - shortest.toe, PLACE_DECIMALS)
    needed = max(LEAST_SHORT_EMBEDMENT, frost_depth or 0)
    checks = [SHORT_PILES.at_least(embedment, needed, m, where=PILE(name=shortest.name))]
    if frost_depth is None:
        checks.append(SHORT_PILES.not_checked(NO_FROST_DEPTH, fix="[[sheet_pile]]\nfrost_depth_m = 1.6"))
    yield worst(checks)


def _lock_free_length(ground: float, piles: tuple[Pile, ...]) -> Iterator[Check]:
    """7.12, for the pile with the longest such length."""
    known = [pile for pile in piles if pile.lock_free is not None]
    if not known:
        return
    pile = max(known, key=lambda each: each.lock_free or 0.0)
    length = max(round(pile.lock_free or 0.0, PLACE_DECIMALS), 0.0)
    limit = max(round(pile.top - ground - LOCK_MARGIN, PLACE_DECIMALS), 0.0)
    yield LOCK_FREE.at_most(length, limit, m, where=PILE(name=pile.name))
