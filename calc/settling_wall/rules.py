"""The rules of sections 1 and 4. A broken obligation fails; advice that is not followed goes to review."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from calc.core import Check, Note, NoteKind, Rule, Sheet, Status, Text, reason, worst
from calc.core.units import Unit, deg, m, m_s, mm
from calc.settling_wall import document
from calc.settling_wall.data import Layout, Section, Site
from calc.settling_wall.design import DEFAULT_DROP, NO_WATER, WATER_FIX
from calc.settling_wall.document import clause
from calc.settling_wall.position import SLID_OFF
from calc.settling_wall.river import FACE, SETTLEMENT, UNFORECAST_SETTLEMENT, Settlement
from geometry.settling_wall.section import GRAIN, JOINT, BlockShape


def _rule(name: str, number: str, en: str, ru: str) -> Rule:
    return Rule(f"settling_wall.{name}", clause(number), Text(en, ru), detailing=True)


VELOCITY = _rule("velocity", "1.2", "Design velocity within the scope", "Расчётная скорость в области применения")
BED = _rule("bed", "1.2", "Bed of gravel, pebbles or boulders", "Гравийно-галечно-валунное русло")
FACE_ANGLE = Rule("settling_wall.face_angle", clause("1.4"), FACE, detailing=True)
PRECAST = _rule("precast", "1.6", "Precast construction", "Сборная конструкция")
SOLID_BLOCK = _rule("solid_block", "1.6", "Block of solid reinforced concrete", "Массив из сплошного железобетона")
NOSE = _rule("nose", "1.6", "Tapered lower edge of the block", "Заострённая нижняя грань массива")
STEEL_ANGLE = _rule("steel_angle", "1.6", "Steel angle on the lower edge", "Металлический уголок на нижней грани")
JOINTS = _rule("section_length", "1.6", "Length of wall between joints", "Длина секции стены между швами")
DRAINS = _rule("drains", "1.6", "Drain openings through the wall", "Отверстия для выхода грунтовых вод")
FELT = _rule("roofing_felt", "1.6, 4.4", "Roofing felt on the wall's face", "Толь на лицевой грани стены")
NO_MASONRY = _rule("masonry", "1.7", "Facing wall not of masonry", "Одевающая стена не из каменной кладки")
THICKNESS = _rule("block_thickness", "1.8", "Thickness of the block", "Толщина массива")
WIDTH = _rule("block_width", "1.8", "Width of the block along the bank", "Ширина массива по фронту")
CONTINUITY = _rule("continuity", "1.1", "Blocks line the whole wall", "Массивы закрывают всю стену")
LENGTH = _rule("block_length", "1.9", "Block length allows for the scour", "Длина массива учитывает размыв")
RIPRAP_BED = _rule("riprap_bed", "1.10", "Riprap bed where it is needed", "Наброска там, где она нужна")
BERM = _rule("riprap_berm", "1.11", "Width of the riprap berm", "Ширина наброски поверху")
REPOSE = _rule("riprap_slope", "1.11", "Riprap at its angle of repose", "Откос наброски не круче естественного")
SOUND_STONE = _rule("riprap_quality", "1.11", "Sound, unweathered stone", "Прочный невыветрелый камень")
COUNTERWEIGHT = _rule("counterweight_face", "1.12", "Outer face of the counterweight", "Внешняя грань противовеса")
UPSTREAM = _rule(
    "upstream_end", "1.13", "Upstream end keyed in or behind a spur", "Заделка или шпора с верховой стороны"
)
WATER_DROP = _rule("water_drop", "3.9", "River below the water behind the wall", "Перепад уровней воды")
DESIGN_SOIL = _rule("soil_values", "3.10", "Design values of the soil", "Расчётные характеристики грунта")
LEVELLING = _rule("levelling_course", "4.1", "Crushed-stone levelling course", "Выравнивающий слой щебня")
BITUMEN = _rule("bitumen", "4.1", "Two coats of bitumen on the back", "Обмазка тыловой грани двумя слоями битума")
LIFTS = _rule("backfill_lift", "4.2", "Lifts of the backfill", "Толщина слоёв отсыпки")
MORTAR = _rule("mortar_joints", "4.3", "Mortar joints within a section", "Швы на растворе в пределах секции")

NOT_FOLLOWED = reason(
    "settling_wall_advice_not_followed", "This recommendation is not followed", "Эта рекомендация не выполнена"
)
OUTSIDE_ADVICE = reason(
    "settling_wall_outside_advice",
    "{value} is outside the recommended range from {least} to {most}",
    "Значение {value} вне рекомендуемого диапазона от {least} до {most}",
)
NO_DRAINS = reason(
    "settling_wall_no_drains", "The job says that the wall has no drains", "По заданию в стене нет дренажных отверстий"
)
DRAINS_UNKNOWN = reason(
    "settling_wall_drains_unknown",
    "No opening through the wall was found, and the job does not say whether there are drains",
    "Сквозных отверстий в стене не найдено, а в задании не сказано, предусмотрены ли они",
)
JOINTS_UNKNOWN = reason(
    "settling_wall_joints_unknown",
    "It cannot be told which joints divide the wall into sections, and the job does not give their length",
    "Нельзя установить, какие швы делят стену на секции, а длина секции не задана",
)
WIDTH_UNKNOWN = reason(
    "settling_wall_no_width", "The job does not give the width of a block", "В задании нет ширины массива"
)
GAP = reason(
    "settling_wall_gap",
    "{gap} of wall beside the block is not lined, so the river can scour under it",
    "Рядом с массивом не закрыто {gap} стены, и река может подмыть её",
)
SINKS = reason(
    "settling_wall_sinks",
    "After settling, the top is {depth} under high water; lengthen the block, or state that this is done in service",
    "После осадки верх оказывается на {depth} ниже уровня высоких вод; удлините массив или укажите, что его "
    "нарастят при эксплуатации",
)
NOT_FORECAST = reason(
    "settling_wall_settlement_not_forecast",
    "The settlement of {settlement} is under the 2 m that 1.8 asks for when the scour is not forecast",
    "Осадка {settlement} меньше 2 м, которые п. 1.8 назначает при отсутствии прогноза размыва",
)
CHARACTERISTIC = reason(
    "settling_wall_characteristic_soil",
    "Classes I and II need design values of the soil, except in preliminary work",
    "Для I и II классов нужны расчётные характеристики грунта; нормативные допустимы в предварительных расчётах",
)
THIN = Note(
    NoteKind.INFO,
    Text(
        "The least thickness is given as 0.6 to 0.8 m, and this block is under 0.8 m.",
        "Минимальная толщина рекомендуется от 0,6 до 0,8 м; этот массив тоньше 0,8 м.",
    ),
)
OWN_GAP_LIMIT = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The document assumes an unbroken row of blocks. The limit of 0.2 m is ours. A gap wider than 50 mm between "
        "blocks also spreads their weight over the longer wall.",
        "Рекомендации предполагают сплошной ряд массивов. Предел 0,2 м принят нами. При зазоре шире 50 мм вес "
        "массивов распределяется на соответственно большую длину стены.",
    ),
)
LOW_COUNTERWEIGHT = Text(
    "The counterweight is {height} high; 1.12 suggests the depth of the scour, {scour}.",
    "Высота противовеса {height}; п. 1.12 советует принимать её равной глубине размыва, {scour}.",
)
NOT_STATED = Text(
    "Advice that neither the model nor the job decides, and that the verdict leaves out: {rules}.",
    "Рекомендации, о которых нет сведений ни в модели, ни в задании и которые не вошли в оценку: {rules}.",
)
QUOTED = Text("“{title}” ({clause})", "«{title}» (п. {clause})")

WIDEST_GAP = 0.2
SHORTEST_SECTION, LONGEST_SECTION = 6.0, 20.0
_GRAVEL = 2 * mm
_ANGLE_GRAIN = 0.05 * deg


def _snapped(value: float, limits: tuple[float, ...], slack: float) -> float:
    """A size read from a model is on a limit when it misses it by less than the model's precision."""
    return next((limit for limit in limits if abs(value - limit) <= slack), value)


def _advised(check: Check) -> Check:
    return check.with_status(Status.REVIEW, check.reason) if check.status is Status.FAIL and check.reason else check


def _between(rule: Rule, value: float, least: float, most: float, unit: Unit, sheet: Sheet | None = None) -> Check:
    value = _snapped(value, (least, most), _ANGLE_GRAIN if unit is deg else GRAIN)
    return worst([rule.at_least(value, least, unit, sheet), rule.at_most(value, most, unit, sheet)])


def _advised_between(
    rule: Rule, value: float, least: float, most: float, unit: Unit, sheet: Sheet | None = None
) -> Check:
    check = _between(rule, value, least, most, unit, sheet)
    if check.status is not Status.FAIL:
        return check
    why = OUTSIDE_ADVICE(value=unit.of(value), least=unit.of(least), most=unit.of(most))
    return replace(check.with_status(Status.REVIEW, why), utilisation=None)


def _followed(rule: Rule, met: bool, otherwise: Text = NOT_FOLLOWED) -> Check:
    return _advised(rule.holds(met, otherwise))


def shape_rules(section: Section, shape: BlockShape, site: Site, layout: Layout) -> Iterator[Check]:
    own_limit = site.readings.steepest_face
    reading = Sheet(notes=[] if own_limit else [document.FACE_READING])
    yield _advised_between(FACE_ANGLE, shape.face_angle, 50 * deg, own_limit or 65 * deg, deg, reading)
    thickness = _snapped(shape.thickness, (0.6, 0.8), GRAIN)
    yield THICKNESS.at_least(thickness, 0.6, m, Sheet(notes=[THIN] if 0.6 <= thickness < 0.8 else []))
    if layout.block_width is None:
        yield WIDTH.not_checked(WIDTH_UNKNOWN, fix="section.block_width_m = 2.0")
    else:
        yield _advised_between(WIDTH, layout.block_width, 1.5, 2.0, m)
    yield _followed(NOSE, shape.tip < shape.thickness - JOINT)
    yield _followed(SOLID_BLOCK, section.block.solid > 0.95 and dict(layout.concrete).get("block") is not False)
    if section.counterweight:
        yield _followed(COUNTERWEIGHT, _overhangs_face(section, shape))
    if layout.gap is not None:
        lined = layout.gap <= WIDEST_GAP + GRAIN
        yield _advised(CONTINUITY.holds(lined, GAP(gap=m.of(layout.gap)), Sheet(notes=[OWN_GAP_LIMIT])))
    yield _joints(site, layout)
    yield _drains(site, layout)


def _overhangs_face(section: Section, shape: BlockShape) -> bool:
    """Whether the counterweight's outer face is parallel to that of the block, or steeper."""
    assert section.counterweight is not None
    points = shapely.get_coordinates(section.counterweight.outline)
    low, high = points[:, 1].min(), points[:, 1].max()
    foot, head = (points[np.abs(points[:, 1] - level) <= JOINT, 0].min() for level in (low, high))
    return math.atan2(high - low, head - foot) >= shape.face_angle - 1 * deg


def _joints(site: Site, layout: Layout) -> Check:
    lengths = layout.section_lengths if site.details.section_length is None else (site.details.section_length,)
    fix = "details.section_length_m = 12"
    if not lengths:
        return JOINTS.not_checked(JOINTS_UNKNOWN, fix=fix)
    limits, slack = (SHORTEST_SECTION, LONGEST_SECTION), JOINT if site.details.section_length is None else 0.0
    check = worst(_between(JOINTS, _snapped(length, limits, slack), *limits, m) for length in lengths)
    return replace(check, fix=fix) if check.status is Status.FAIL and site.details.section_length is None else check


def _drains(site: Site, layout: Layout) -> Check:
    if site.details.drains is None and not layout.drains:
        return DRAINS.not_checked(DRAINS_UNKNOWN, fix="details.drains = true")
    return DRAINS.holds(site.details.drains is not False, NO_DRAINS)


def block_length(section: Section, shape: BlockShape, site: Site, settlement: float) -> Check:
    """The settled block must still lie on the wall, and reach high water now or after it is lengthened."""
    base = section.wall.outline.bounds[1] + settlement
    if shape.back[1][1] <= base + JOINT:
        return LENGTH.fail(SLID_OFF(settlement=m.of(settlement)))
    if site.river.high_water is None:
        return LENGTH.not_checked(NO_WATER, fix=WATER_FIX)
    top = max(body.outline.bounds[3] for body in (section.block, section.counterweight) if body)
    depth = base + site.river.high_water - top
    check = _followed(LENGTH, depth <= GRAIN or bool(site.details.lengthened_in_service), SINKS(depth=m.of(depth)))
    return check if check.status is Status.PASS else replace(check, fix="details.lengthened_in_service = true")


def counterweight_remark(section: Section, settlement: Settlement) -> Iterator[Note]:
    """The document's own example departs from this advice, so it bears on no status."""
    if section.counterweight:
        height = section.counterweight.outline.bounds[3] - section.counterweight.outline.bounds[1]
        scour = settlement.depth if settlement.scour is None else settlement.scour
        if abs(height - scour) > 0.1:
            yield Note(NoteKind.INFO, LOW_COUNTERWEIGHT(height=m.of(height), scour=m.of(scour)))


def covers_scour(settlement: Settlement, sheet: Sheet) -> Check:
    if settlement.scour is not None:
        return _advised(SETTLEMENT.at_least(settlement.depth, settlement.scour, m, sheet))
    if settlement.depth < UNFORECAST_SETTLEMENT:
        check = SETTLEMENT.review(NOT_FORECAST(settlement=m.of(settlement.depth)), sheet)
        return replace(check, fix=f"river.scour_m = {settlement.depth:g}")
    return SETTLEMENT.at_least(settlement.depth, UNFORECAST_SETTLEMENT, m, sheet)


def _concrete_wall(site: Site, layout: Layout) -> bool | None:
    return dict(layout.concrete).get("wall") if site.details.masonry is None else not site.details.masonry


def stated_rules(site: Site, layout: Layout) -> tuple[list[Check], list[Note]]:
    """The advice that the job decides, and a note of that which it leaves open."""
    river, details, riprap = site.river, site.details, site.riprap
    coarse = None if river.grain is None else river.grain >= _GRAVEL
    if river.bed is not None:
        coarse = river.bed in ("gravel", "pebbles", "boulders") and coarse is not False
    flags = {
        BED: coarse,
        PRECAST: details.precast,
        STEEL_ANGLE: details.steel_angle,
        FELT: details.roofing_felt,
        RIPRAP_BED: True if riprap else None if details.riprap_needed is None else not details.riprap_needed,
        NO_MASONRY: _concrete_wall(site, layout),
        UPSTREAM: None if details.upstream_end is None else details.upstream_end != "none",
        BITUMEN: details.bitumen,
        MORTAR: details.mortar_joints,
    }
    ranges = {
        VELOCITY: (river.velocity, 4.0, 8.0, m_s),
        LEVELLING: (details.levelling_course, 0.10, 0.15, m),
        LIFTS: (details.backfill_lift, 0.35, 0.40, m),
    }
    if riprap:
        flags |= {
            SOUND_STONE: riprap.sound_stone,
            REPOSE: None if riprap.repose is None else riprap.slope <= riprap.repose,
        }
        ranges[BERM] = (riprap.berm_width, 2.0, 3.0, m)
    checks = [
        _advised_between(rule, value, low, high, unit)
        for rule, (value, low, high, unit) in ranges.items()
        if value is not None
    ]
    checks += [_followed(rule, met) for rule, met in flags.items() if met is not None]
    checks.append(_advised(WATER_DROP.at_least(DEFAULT_DROP if river.drop is None else river.drop, 0.25, m)))
    if site.soil and site.structure_class in ("I", "II"):
        check = _followed(DESIGN_SOIL, site.soil.design_values or site.preliminary, CHARACTERISTIC)
        checks.append(check if check.status is Status.PASS else replace(check, fix="preliminary = true"))
    left = [rule for rule, values in ranges.items() if values[0] is None] + [r for r in flags if flags[r] is None]
    titles = tuple(QUOTED(title=rule.title, clause=rule.clause.number) for rule in left)
    return checks, [Note(NoteKind.INFO, NOT_STATED(rules=titles))] if left else []
