"""Rules on backfill, drainage and site work. Each is checked when the job states its figure, and left out otherwise."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from calc.core import CannotCheck, Check, Note, NoteKind, Rule, Sheet, Status, Text, reason, worst
from calc.core.units import MPa, Unit, count, kN_per_m, m, mm, one, percent
from calc.sheet_pile.analysis import NO_FORCES
from calc.sheet_pile.data import Design, Role
from calc.sheet_pile.details import Details
from calc.sheet_pile.document import detailing, m_per_day, years
from calc.sheet_pile.locks import tear_strength
from calc.sheet_pile.pipes import d_i
from calc.sheet_pile.splices import OFF_THE_PILE
from calc.sheet_pile.springs import Diagram
from calc.sheet_pile.strength import NO_STEEL, Strength
from geometry.tolerances import (
    ROUND_OFF,
    ROUND_OFF_DECIMALS,
    SAME_PLACE,
)

Stated = Mapping[str, float]
Bound = float | Callable[[Design, Stated], float] | None

OUT_OF_SCOPE = reason(
    "sheet_pile_out_of_scope", "The document does not cover this: {cause}", "Вне области применения документа: {cause}"
)
EARTHQUAKE = reason(
    "sheet_pile_earthquake",
    "At intensity {points} clause 9.10 asks for a seismic calculation to SP 14.13330, which is not made here",
    "При сейсмичности {points} баллов п. 9.10 требует расчёта по СП 14.13330, который здесь не выполняется",
)
NOT_SO = reason("sheet_pile_not_so", "The job states otherwise", "По заданию требование не соблюдается")
NO_DRAIN = reason("sheet_pile_no_drain", "The wall has no drain behind it", "За стенкой нет дренажа")
NO_GUIDE_HEIGHT = reason(
    "sheet_pile_no_guide_height",
    "The number of tiers depends on the height of the guide frame",
    "Число ярусов зависит от высоты направляющего каркаса",
)
UNSEALED = reason(
    "sheet_pile_unsealed",
    "Under a head of {head} the locks have to be sealed from level {bottom} to {top}",
    "При подпоре {head} замки герметизируют от отметки {bottom} до {top}",
)
MAY_BE_ON_SITE = reason(
    "sheet_pile_splice_undeclared",
    "A splice lies where {used} of the pipe's capacity is used, and one made on site may take 50 %. Move it, or "
    "declare it a shop splice: site_splice_levels_m lists the site splices, and [] means that there are none",
    "Стык расположен там, где использовано {used} несущей способности трубы, а для монтажного стыка допускается "
    "50 %. Перенесите его или укажите, что он заводской: монтажные стыки перечисляют в site_splice_levels_m, "
    "а [] означает, что их нет",
)
ALL_IN_SHOP = Note(
    NoteKind.INFO, Text("By the job, every splice is made in the shop.", "По заданию все стыки заводские.")
)
LEVEL = Text("level {level}", "отметка {level}")
DRAIN = detailing("drain", "7.6", "Drain behind the wall", "Застенный дренаж")
SEALING = detailing("sealing", "7.9", "Sealing of the locks", "Герметизация замков")
SITE_SPLICE = detailing("site_splice", "10.11", "Forces at a site splice", "Усилия в монтажном стыке")


@dataclass(frozen=True, slots=True)
class Limit:
    """A figure that has to lie between two bounds."""

    name: str
    clause: str
    title: tuple[str, str]
    unit: Unit
    least: Bound = None
    most: Bound = None

    @property
    def key(self) -> str:
        return f"{self.name}_{self.unit.key}" if self.unit.key else self.name

    @property
    def rule(self) -> Rule:
        return detailing(self.name, self.clause, *self.title)


def _by_role(road: float, abutment: float) -> Callable[[Design, Stated], float]:
    return lambda design, _: road if design.role is Role.ROAD else abutment


def _narrowest_guide(design: Design, stated: Stated) -> float:
    return design.wall.pipe.D + 10 * mm


def _widest_guide(design: Design, stated: Stated) -> float:
    return design.wall.pipe.D + 30 * mm


def _widest_pre_bore(design: Design, stated: Stated) -> float:
    return 0.9 * design.wall.pipe.D


def _thinnest_helmet(design: Design, stated: Stated) -> float:
    return 0.15 * d_i(design.wall.pipe.D, design.wall.pipe.delta)


def _widest_grab(design: Design, stated: Stated) -> float:
    return d_i(design.wall.pipe.D, design.wall.pipe.delta) - 0.3 * m


def _top_length(design: Design, stated: Stated) -> float:
    return 0.0 if design.role is Role.ROAD else design.site.height + 2 * m


def _tear(design: Design, stated: Stated) -> float:
    return tear_strength(design.wall.lock)


def _stack(design: Design, stated: Stated) -> float:
    return 2 if 630 * mm + SAME_PLACE < design.wall.pipe.D else 3


def _driving(design: Design, stated: Stated) -> float:
    if design.wall.R_y is None:
        raise CannotCheck(NO_STEEL)
    return 0.7 * design.wall.R_y


def _least_set(design: Design, stated: Stated) -> float:
    return max(5 * mm, stated.get("hammer_least_set", 0))


def _tiers(design: Design, stated: Stated) -> float:
    if "guide_height" not in stated:
        raise CannotCheck(NO_GUIDE_HEIGHT, "[sheet_pile.works]\nguide_height_m = 4")
    return 2 if design.wall.length > 2 * stated["guide_height"] else 1


# fmt: off
LIMITS = (
    Limit("consequence_class", "5.2", ("Class of the structure, KS", "Класс сооружения, КС"), count, most=2),
    Limit("geotechnical_category", "5.2", ("Geotechnical category", "Геотехническая категория"), count, most=2),
    Limit("seismic_intensity", "5.2", ("Seismic intensity", "Сейсмичность, баллы"), count, most=9),
    Limit("lock_weld", "6.4", ("Shear strength of the lock's welds", "Прочность швов замка на срез"), kN_per_m, _tear),
    Limit("reinforced_soil_gap", "7.2", ("Gap to the reinforced soil", "Зазор до армогрунта"), mm, 0.1, 0.15),
    Limit("reinforced_soil_bed", "7.2", ("Stone bed of the reinforced soil", "Щебень под армогрунтом"), m, 0.2),
    Limit("backfill_permeability", "7.5", ("Permeability of the backfill", "Коэффициент фильтрации засыпки"), m_per_day,
          _by_role(0.5 * m_per_day, 2 * m_per_day)),
    Limit("backfill_compaction", "7.5", ("Compaction of the backfill", "Коэффициент уплотнения засыпки"), one,
          _by_role(0.95, 0.98)),
    Limit("backfill_top_length", "7.5", ("Draining backfill at the top", "Длина засыпки поверху"), m, _top_length),
    Limit("backfill_base_length", "7.5", ("Draining backfill at the base", "Длина засыпки понизу"), m, _by_role(0, 2)),
    Limit("drain_pipe_diameter", "7.6", ("Diameter of the drain", "Диаметр дренажной трубы"), mm, 0.2, 0.3),
    Limit("drain_pipe_run", "7.6", ("Length of the drain", "Длина трубчатого дренажа"), m, most=50),
    Limit("drain_pipe_fall", "7.6", ("Fall of the drain", "Уклон дренажной трубы"), one, 0.002, 0.003),
    Limit("drain_prism_fall", "7.6", ("Fall of the stone prism", "Уклон кучевого дренажа"), one, 0.04),
    Limit("weep_diameter", "7.6", ("Diameter of the weep tubes", "Диаметр дренажных трубок"), mm, 0.04),
    Limit("weep_spacing", "7.6", ("Spacing of the weep holes", "Шаг дренажных отверстий"), m, 2, 3),
    Limit("weep_height", "7.6", ("Weep holes above the ditch", "Высота дренажных отверстий"), m, 0.5),
    Limit("coating_life", "8.4", ("Life of the coating", "Срок службы покрытия"), years, 15 * years),
    Limit("stack_rows", "10.4", ("Rows in a stack", "Число рядов в штабеле"), count, most=_stack),
    Limit("lock_gauge", "10.5", ("Length of the lock gauge", "Длина шаблона для замков"), m, 2),
    Limit("replaced_lock_pieces", "10.5", ("Replaced pieces of lock", "Замен участков замка"), count, most=1),
    Limit("replaced_lock_length", "10.5", ("Replaced piece of lock", "Длина заменённого участка замка"), m, most=0.5),
    Limit("driving_stress", "10.6", ("Stress in driving, formula (14)", "Напряжение при забивке"), MPa, most=_driving),
    Limit("driving_set", "10.6", ("Set in driving", "Отказ при забивке"), mm, _least_set),
    Limit("guide_width", "10.7", ("Clear width of the guide frame", "Просвет направляющего каркаса"), mm,
          _narrowest_guide, _widest_guide),
    Limit("guide_tiers", "10.7", ("Tiers of the guide frame", "Число ярусов направляющих"), count, _tiers),
    Limit("guide_tier_spacing", "10.7", ("Spacing of the tiers", "Расстояние между ярусами"), m, 3),
    Limit("plumb_check_every", "10.8", ("Piles between checks of plumb", "Шаг контроля вертикальности"), count, most=2),
    Limit("helmet_plate", "10.9", ("Thickness of the helmet's plate", "Толщина плиты наголовника"), mm,
          _thinnest_helmet),
    Limit("helmet_lugs", "10.9", ("Lugs of the helmet", "Число уступов наголовника"), count, 4),
    Limit("helmet_lug_height", "10.9", ("Height of the lugs", "Высота уступов наголовника"), mm, 0.05),
    Limit("helmet_lead_in", "10.9", ("Height of the lead-ins", "Высота ловильных выступов"), mm, 0.15),
    Limit("pre_bore", "10.10", ("Diameter of the pre-bore", "Диаметр лидерной скважины"), mm, most=_widest_pre_bore),
    Limit("splice_cover_plates", "10.11", ("Cover plates of a site splice", "Число накладок стыка"), count, 4),
    Limit("grab_size", "10.14", ("Size of the open grab", "Размер раскрытого грейфера"), m, most=_widest_grab),
    Limit("concrete_fall", "10.15", ("Free fall of concrete", "Высота сброса бетона"), m, most=6),
    Limit("compactor_distance", "10.17", ("Compactor to the wall", "Расстояние от катка до стенки"), m, 3),
)
SUPPORTING_FIGURES = {"guide_height": m, "hammer_least_set": mm}

# The clause, the title, and the answer that meets the rule.
FACTS = {
    "weldable": ("6.2", ("Weldability is guaranteed", "Свариваемость гарантирована"), True),
    "seams_staggered": ("6.6", ("Longitudinal seams are staggered", "Продольные швы смещены"), True),
    "used_pipe_inspected": ("6.7", ("Used pipe is inspected", "Входной контроль бывших в употреблении труб"), True),
    "cage_spacers": ("7.3", ("Cages have spacers", "Каркасы имеют фиксаторы"), True),
    "backfill_organic": ("7.5", ("No soluble organic matter", "Нет водорастворимой органики"), False),
    "drain_geotextile": ("7.6", ("Geotextile round the drain", "Геотекстиль вокруг дренажа"), True),
    "jetting": ("10.10", ("No jetting", "Подмыв не применяется"), False),
    "splice_full_strength": ("10.11", ("Site splices have full strength", "Стыки равнопрочны"), True),
}
# fmt: on
ADVISED = ("splice_cover_plates",)
SCOPE = "5.2"  # a figure beyond this clause's limits is outside the document, and breaks no rule of it
SEAL_BEYOND = 0.25 * m  # 7.9: under the ground, and above the water
HEAD_WITHOUT_SEALS = 0.5 * m
SITE_SPLICE_SHARE = 0.5  # 10.11: of the pipe's capacity
HIGHEST_ASEISMIC_INTENSITY = 6


def _as_typed(value: float, unit: Unit) -> float:
    """Without the round-off of a change of units, so that a figure typed on its limit meets it."""
    return round(value / unit.scale, ROUND_OFF_DECIMALS) * unit


def _bound(bound: Bound, unit: Unit, design: Design, stated: Stated) -> float | None:
    if bound is None:
        return None
    return _as_typed(bound(design, stated) if callable(bound) else bound, unit)


def _within(limit: Limit, design: Design, stated: Stated) -> Check:
    rule, unit = limit.rule, limit.unit
    value = _as_typed(stated[limit.name], unit)
    try:
        least = _bound(limit.least, unit, design, stated)
        most = _bound(limit.most, unit, design, stated)
    except CannotCheck as refusal:
        return rule.not_checked(refusal.reason, fix=refusal.fix)
    checks = []
    if least is not None:
        checks.append(rule.at_least(value, least, unit))
    if most is not None:
        checks.append(rule.at_most(value, most, unit))
    check = worst(checks)
    if check.reason and limit.clause == SCOPE:
        return rule.not_checked(OUT_OF_SCOPE(cause=check.reason))
    if limit.name == "seismic_intensity" and value > HIGHEST_ASEISMIC_INTENSITY:
        return rule.not_checked(EARTHQUAKE(points=count.of(value)))
    if check.reason and limit.name in ADVISED:
        return check.with_status(Status.REVIEW, check.reason)
    return check


def check_works(design: Design, details: Details, diagrams: Sequence[Diagram]) -> Iterator[Check]:
    stated = dict(details.stated)
    yield from (_within(limit, design, stated) for limit in LIMITS if limit.name in stated)
    for name, (clause, title, wanted) in FACTS.items():
        if name in stated:
            yield detailing(name, clause, *title).holds(stated[name] == wanted, NOT_SO)
    if details.drain:
        yield DRAIN.holds(details.drain != "none", NO_DRAIN)
    yield from _sealing(design, details)
    if details.site_splices:
        yield _site_splices(design, details.site_splices, diagrams)
    elif levels := _splice_levels(design, details):
        yield _unnamed_splices(design, levels, diagrams, made_in_shop=details.site_splices is not None)


def _sealing(design: Design, details: Details) -> Iterator[Check]:
    site = design.site
    if site.water_behind is None:
        return
    in_front = site.ground if site.water is None else max(site.ground, site.water)
    head = site.water_behind - in_front
    bottom, top = site.ground - SEAL_BEYOND, site.water_behind + SEAL_BEYOND
    sealed = False
    if details.sealed:
        sealed_from, sealed_to = details.sealed
        sealed = sealed_from <= bottom + ROUND_OFF and sealed_to >= top - ROUND_OFF
    why = UNSEALED(head=m.of(head), bottom=m.of(bottom), top=m.of(top))
    yield SEALING.holds(sealed or head <= HEAD_WITHOUT_SEALS, why)


def _splice_levels(design: Design, details: Details) -> list[float]:
    """Those of the embedded piles, whose forces are known."""
    levels: set[float] = set()
    for pile in details.piles:
        if pile.bearing:
            levels.update(pile.splices)
    return sorted(level for level in levels if design.wall.toe < level < design.wall.top)


def _unnamed_splices(design: Design, levels: Sequence[float], diagrams: Sequence[Diagram], made_in_shop: bool) -> Check:
    """Unless the job says where they are made, they are tried as site splices. 10.11 does not limit a shop splice."""
    if made_in_shop:
        return SITE_SPLICE.holds(True, SITE_SPLICE.title, Sheet(notes=(ALL_IN_SHOP,)))
    check = _site_splices(design, levels, diagrams)
    if check.status is not Status.FAIL or check.comparison is None:
        return check
    listed = ", ".join(f"{level:g}" for level in levels)
    fix = f"[[sheet_pile]]\nsite_splice_levels_m = []  # all shop splices; or those made on site: [{listed}]"
    return check.with_status(Status.REVIEW, MAY_BE_ON_SITE(used=percent.of(check.comparison.value.si)), fix)


def _site_splices(design: Design, levels: Sequence[float], diagrams: Sequence[Diagram]) -> Check:
    wall = design.wall
    for level in levels:
        if not wall.toe < level < wall.top:
            return SITE_SPLICE.not_checked(OFF_THE_PILE(level=m.of(level), toe=m.of(wall.toe), top=m.of(wall.top)))
    unknown = SITE_SPLICE.not_checked(NO_FORCES if wall.R_y else NO_STEEL)
    if not diagrams:
        return unknown
    checks = []
    try:
        strength = Strength(wall)
        for level in levels:
            used = strength.usage_at(diagrams, level)
            checks.append(SITE_SPLICE.at_most(used, SITE_SPLICE_SHARE, where=LEVEL(level=m.of(level))))
    except CannotCheck:
        return unknown
    return worst(checks)
