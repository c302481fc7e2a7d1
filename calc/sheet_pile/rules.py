"""The rules of sections 6 and 7 on the pipes, their infill, their splices and the cap."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from calc.core import Check, Rule, Status, Text, reason, worst
from calc.core.units import count, m, mm
from calc.sheet_pile.data import Design, Filling, Role
from calc.sheet_pile.details import Cap, Details, Pile
from calc.sheet_pile.document import odm
from calc.sheet_pile.locks import check_lock

DIAMETERS = (0.53 * m, 1.42 * m)
WIDEST_LOCK = 400 * mm  # the locks of table Б1 are 100 to 262 mm wide
CORNER_TOLERANCE = 50 * mm
SLACK = 20 * mm  # of modelling, between one infill and the next
CAP_LENGTH = 20 * m


def detailing(name: str, clause: str, en: str, ru: str) -> Rule:
    return Rule(f"sheet_pile.{name}", odm(clause), Text(en, ru), detailing=True)


DIAMETER = detailing("diameter", "6.1", "Diameter of the pipes", "Диаметр труб")
CORROSION = detailing("corrosion", "8.3", "Loss to corrosion", "Коррозионный износ")
DESIGNATION = detailing("designation", "6.1", "Designation agrees with the body", "Соответствие обозначения геометрии")
SUPPLY = detailing(
    "pipe_kind", "6.1, 6.7", "Spiral-seam and used pipe", "Спиральношовные и бывшие в употреблении трубы"
)
INTERLOCKED = detailing("interlocked", "5.1", "Neighbours are joined by locks", "Соседние сваи соединены замками")
SPLICE_COUNT = detailing("splice_count", "6.6", "Splices in a pile", "Число поперечных стыков")
SPLICE_END = detailing("splice_end", "6.6", "Splice to the end of a pipe", "Расстояние от стыка до торца")
SPLICE_SPACING = detailing("splice_spacing", "6.6", "Splice to splice", "Расстояние между стыками")
SPLICE_STAGGER = detailing("splice_stagger", "7.8", "Splices of neighbours", "Разбежка стыков соседних труб")
SPLICE_REPEAT = detailing("splice_repeat", "7.8", "Splices at one level", "Стыки на одном уровне")
SPLICE_RULES = SPLICE_COUNT, SPLICE_END, SPLICE_SPACING, SPLICE_STAGGER, SPLICE_REPEAT
SHORT_PILES = detailing("short_piles", "7.1", "Embedment of short piles", "Погружение незаглублённых свай")
INFILL = detailing("infill", "7.3", "Infill of the pipes", "Заполнение труб")
RINGS = detailing("cage_rings", "7.3", "Rings of the cages", "Кольца жёсткости каркасов")
CORNER = detailing("corner", "7.4", "Corner pipe", "Положение угловой трубы")
CAP = detailing("cap", "7.7", "Cap and its joints", "Насадка и её деформационные швы")
CAP_JOINT = detailing("cap_joint", "7.7", "Cap joints lie above locks", "Швы насадки над замками")
LOCK_FREE = detailing("lock_free_length", "7.12", "Length without locks", "Длина участка без замков")

PILE = Text("pile {name}", "свая {name}")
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
    wall = design.wall
    piles = details.piles or (Pile("1", wall.pipe, wall.top, wall.toe, infill=wall.infill),)
    sizes = [round(pile.pipe.D, 6) for pile in piles]
    yield worst([DIAMETER.at_least(min(sizes), DIAMETERS[0], mm), DIAMETER.at_most(max(sizes), DIAMETERS[1], mm)])
    loss = CORROSION.at_least(wall.corrosion, 1 * mm, mm)
    yield loss.with_status(Status.REVIEW, loss.reason) if loss.reason else loss
    yield check_lock(wall.lock)
    yield worst(_infill(design, pile) for pile in piles)
    yield from _cap(details.cap)
    yield from _designations(piles)
    yield from _supply(design, details)
    if details.splices_stated or any(pile.splices for pile in piles):
        yield from _splices(piles, (*piles, *details.beyond))
    yield from _toes(design, details, piles)
    if details.widest_gap is not None:
        wide = details.widest_gap > WIDEST_LOCK
        why = WIDE_GAP(gap=mm.of(details.widest_gap))
        yield INTERLOCKED.review(why) if wide else INTERLOCKED.holds(True, why)
    if details.corners:
        yield CORNER.at_most(max(details.corners), CORNER_TOLERANCE, mm)
    if known := [cage.rings for cage in wall.cages if cage.rings is not None]:
        yield RINGS.holds(True, NO_RINGS) if all(known) else RINGS.review(NO_RINGS)


def _designations(piles: tuple[Pile, ...]) -> Iterator[Check]:
    def compared(pile: Pile) -> Iterator[Check]:
        if stated := pile.designated:
            why = OTHER_SIZE(stated=str(stated), found=str(pile.pipe))
            same = abs(stated.D - pile.pipe.D) <= 5 * mm and abs(stated.delta - pile.pipe.delta) <= 0.5 * mm
            yield DESIGNATION.holds(True, why) if same else DESIGNATION.review(why, where=PILE(name=pile.name))

    if checks := [check for pile in piles for check in compared(pile)]:
        yield worst(checks)


def _supply(design: Design, details: Details) -> Iterator[Check]:
    if details.seam is None and details.used_pipe is None:
        return
    lesser = details.seam == "spiral" or details.used_pipe
    check = SUPPLY.holds(not (lesser and design.role is Role.COMBINED), NOT_FOR_COMBINED)
    if details.used_pipe and "used_pipe_inspected" not in dict(details.stated):
        check = worst([check, SUPPLY.not_checked(NOT_INSPECTED, fix="[sheet_pile.works]\nused_pipe_inspected = true")])
    yield check


def _infill(design: Design, pile: Pile) -> Check:
    where, site, reached = PILE(name=pile.name), design.site, pile.top
    natural = min(max(site.ground, site.layers[0].top), site.retained) if site.layers else site.ground
    inside = [part for part in pile.infill if part.top > pile.toe and part.bottom < pile.top]
    for part in inside:
        if part.kind in (Filling.VOID, Filling.LOOSE_SOIL):
            levels = {"top": m.of(min(part.top, pile.top)), "bottom": m.of(max(part.bottom, pile.toe))}
            return INFILL.fail(FORBIDDEN_INFILL(**levels), where=where)
        if part.kind is Filling.SOIL_CORE and min(part.top, pile.top) > natural + SLACK:
            return INFILL.fail(HIGH_CORE(top=m.of(min(part.top, pile.top))), where=where)
    for top, bottom in [*sorted(((part.top, part.bottom) for part in inside), reverse=True), (pile.toe, pile.toe)]:
        if top < reached - SLACK:
            kind = Filling.SOIL_CORE if reached <= natural + SLACK else Filling.SAND_CEMENT
            fix = f'[[sheet_pile.infill]]\nkind = "{kind}"\ntop_m = {reached:.3f}\nbottom_m = {top:.3f}'
            return INFILL.not_checked(UNKNOWN_INFILL(top=m.of(reached), bottom=m.of(top)), where=where, fix=fix)
        reached = min(reached, bottom)
    return INFILL.holds(True, UNKNOWN_INFILL)


def _cap(cap: Cap | None) -> Iterator[Check]:
    if cap is None:
        yield CAP.not_checked(NO_CAP, fix=CAP_LINES)
        return
    check = CAP.at_most(round(cap.longest_piece, 3), CAP_LENGTH, m)
    doubts = [CAP.review(BARE(names=cap.bare[:10]))] if cap.bare else []
    if round(cap.longest, 3) > CAP_LENGTH:
        doubts.append(replace(CAP.review(TOUCHING(length=m.of(cap.longest))), fix=CAP_LINES))
    yield worst([check, *doubts])
    if cap.split is not None:
        yield CAP_JOINT.holds(not cap.split, OVER_PIPE(names=cap.split[:10]))


def _splices(piles: tuple[Pile, ...], row: tuple[Pile, ...]) -> Iterator[Check]:
    checks = []
    for pile in (pile for pile in piles if pile.splices):
        where, length, levels = PILE(name=pile.name), round(pile.top - pile.toe, 3), sorted(pile.splices)
        if outside := [z for z in levels if not pile.toe < z < pile.top]:
            why = OFF_THE_PILE(level=m.of(outside[0]), toe=m.of(pile.toe), top=m.of(pile.top))
            checks.append(SPLICE_END.not_checked(why, where=where))
            continue
        most = 1 if length < 12 else 2 if length <= 24 else 4 if length <= 42 else 5
        too_long = SPLICE_COUNT.not_checked(TOO_LONG(length=m.of(length)), where=where)
        checks.append(too_long if length > 48 else SPLICE_COUNT.at_most(len(levels), most, count, where=where))
        to_end = min(levels[0] - pile.toe, pile.top - levels[-1])
        checks.append(SPLICE_END.at_least(round(to_end, 3), 1 * m, m, where=where))
        checks += [SPLICE_SPACING.at_least(round(b - a, 3), 3 * m, m, where=where) for a, b in pairwise(levels)]
    for first, second in zip(piles, row[1:], strict=False):
        apart = [round(abs(a - b), 3) for a in first.splices for b in second.splices]
        checks += [SPLICE_STAGGER.at_least(each, 2 * m, m, where=PILE(name=second.name)) for each in apart]
    for first, third in zip(piles, row[2:], strict=False):
        for a, b in ((a, b) for a in first.splices for b in third.splices):
            why = SAME_LEVEL(level=m.of(a))
            checks.append(SPLICE_REPEAT.holds(abs(a - b) > 0.1 * m, why, where=PILE(name=third.name)))
    for rule in SPLICE_RULES:
        yield worst([check for check in checks if check.id == rule.id] or [rule.holds(True, rule.title)])


def _toes(design: Design, details: Details, piles: tuple[Pile, ...]) -> Iterator[Check]:
    ground = design.site.ground
    if short := max((pile for pile in piles if not pile.bearing), key=lambda pile: pile.toe, default=None):
        needed = max(1.5 * m, details.frost_depth or 0)
        check = SHORT_PILES.at_least(round(ground - short.toe, 3), needed, m, where=PILE(name=short.name))
        unknown = SHORT_PILES.not_checked(NO_FROST_DEPTH, fix="[[sheet_pile]]\nfrost_depth_m = 1.6")
        yield worst([check, unknown]) if details.frost_depth is None else check
    elif details.frost_depth is not None:
        yield SHORT_PILES.holds(True, SHORT_PILES.title)
    if free := [(pile.lock_free, pile) for pile in piles if pile.lock_free is not None]:
        length, pile = max(free, key=lambda each: each[0])
        limit = max(round(pile.top - ground - 1 * m, 3), 0.0)
        yield LOCK_FREE.at_most(max(round(length, 3), 0.0), limit, m, where=PILE(name=pile.name))
