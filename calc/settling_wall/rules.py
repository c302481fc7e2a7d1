"""The rules of sections 1 and 4. A broken obligation fails; advice that is not followed goes to review."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from calc.core import Check, Note, NoteKind, Rule, Sheet, Status, Text, reason, worst
from calc.core.units import Unit, deg, m, m_s, mm
from calc.settling_wall import document
from calc.settling_wall.data import Layout, River, Section, Site
from calc.settling_wall.design import DEFAULT_DROP, NO_WATER, WATER_FIX
from calc.settling_wall.document import clause
from calc.settling_wall.position import SLID_OFF, stays_on_wall
from calc.settling_wall.river import FACE, SETTLEMENT, UNFORECAST_SETTLEMENT, Settlement
from geometry.settling_wall.section import BlockShape, Profile
from geometry.tolerances import SAME_ANGLE, SAME_PLACE, UNIT_JOINT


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

WIDEST_GAP = 0.2 * m
WIDEST_BLOCK = 2.0 * m
SHORTEST_SECTION, LONGEST_SECTION = 6.0 * m, 20.0 * m
FLATTEST_FACE, STEEPEST_FACE = 50 * deg, 65 * deg
_LEAST_THICKNESS, _ADVISED_THICKNESS = 0.6 * m, 0.8 * m
LEAST_DROP = 0.25 * m
FINEST_GRAVEL = 2 * mm
_LEAST_SOLID_SHARE = 0.95  # leaves room for lifting holes and chamfers
_PARALLEL_FACES = 1 * deg
_HEIGHT_NEAR_SCOUR = 0.1 * m


@dataclass(frozen=True, slots=True)
class _Range:
    least: float
    most: float
    unit: Unit


_ADVISED_RANGES = {
    VELOCITY: _Range(4.0, 8.0, m_s),
    WIDTH: _Range(1.5, WIDEST_BLOCK, m),
    BERM: _Range(2.0, 3.0, m),
    LEVELLING: _Range(0.10, 0.15, m),
    LIFTS: _Range(0.35, 0.40, m),
}


def _snapped(value: float, limits: tuple[float, ...], tolerance: float) -> float:
    """A size read from a model is on a limit when it misses it by less than the model's precision."""
    for limit in limits:
        if abs(value - limit) <= tolerance:
            return limit
    return value


def _as_advice(check: Check) -> Check:
    """A failure goes to review."""
    if check.status is Status.FAIL and check.reason:
        return check.with_status(Status.REVIEW, check.reason)
    return check


def _followed(rule: Rule, met: bool, otherwise: Text = NOT_FOLLOWED) -> Check:
    return _as_advice(rule.holds(met, otherwise))


def _with_fix(check: Check, fix: str) -> Check:
    return check if check.status is Status.PASS else replace(check, fix=fix)


def _required_range(rule: Rule, value: float, limits: _Range, sheet: Sheet | None = None) -> Check:
    unit = limits.unit
    value = _snapped(value, (limits.least, limits.most), SAME_ANGLE if unit is deg else SAME_PLACE)
    return worst([rule.at_least(value, limits.least, unit, sheet), rule.at_most(value, limits.most, unit, sheet)])


def _advised_range(rule: Rule, value: float, limits: _Range, sheet: Sheet | None = None) -> Check:
    check = _required_range(rule, value, limits, sheet)
    if check.status is not Status.FAIL:
        return check
    unit = limits.unit
    why = OUTSIDE_ADVICE(value=unit.of(value), least=unit.of(limits.least), most=unit.of(limits.most))
    return replace(check.with_status(Status.REVIEW, why), utilisation=None)


def shape_rules(section: Section, shape: BlockShape, site: Site, layout: Layout) -> Iterator[Check]:
    """The rules that the section and the row of blocks decide."""
    yield _face_angle(shape, site)
    yield _block_thickness(shape)
    yield _block_width(layout)
    yield _followed(NOSE, shape.tip < shape.thickness - UNIT_JOINT)
    of_other_material = dict(layout.concrete).get("block") is False
    yield _followed(SOLID_BLOCK, section.block.solid > _LEAST_SOLID_SHARE and not of_other_material)
    if section.counterweight:
        yield _followed(COUNTERWEIGHT, _outer_face_angle(section.counterweight) >= shape.face_angle - _PARALLEL_FACES)
    if layout.gap is not None:
        lined = layout.gap <= WIDEST_GAP + SAME_PLACE
        yield _as_advice(CONTINUITY.holds(lined, GAP(gap=m.of(layout.gap)), Sheet(notes=[OWN_GAP_LIMIT])))
    yield _section_length(site, layout)
    yield _drains(site, layout)


def _face_angle(shape: BlockShape, site: Site) -> Check:
    sheet, steepest = Sheet(), site.readings.steepest_face
    if not steepest:
        steepest = STEEPEST_FACE
        sheet.note(document.FACE_READING)
    return _advised_range(FACE_ANGLE, shape.face_angle, _Range(FLATTEST_FACE, steepest, deg), sheet)


def _block_thickness(shape: BlockShape) -> Check:
    sheet = Sheet()
    thickness = _snapped(shape.thickness, (_LEAST_THICKNESS, _ADVISED_THICKNESS), SAME_PLACE)
    if _LEAST_THICKNESS <= thickness < _ADVISED_THICKNESS:
        sheet.note(THIN)
    return _as_advice(THICKNESS.at_least(thickness, _LEAST_THICKNESS, m, sheet))


def _block_width(layout: Layout) -> Check:
    if layout.block_width is None:
        return WIDTH.not_checked(WIDTH_UNKNOWN, fix="section.block_width_m = 2.0")
    return _advised_range(WIDTH, layout.block_width, _ADVISED_RANGES[WIDTH])


def _outer_face_angle(counterweight: Profile) -> float:
    """From the horizontal, between the outermost corners of its bottom and its top; over 90° if it overhangs."""
    x, z = shapely.get_coordinates(counterweight.outline).T
    foot = x[np.abs(z - counterweight.bottom) <= UNIT_JOINT].min()
    head = x[np.abs(z - counterweight.top) <= UNIT_JOINT].min()
    return math.atan2(counterweight.height, head - foot)


def _section_length(site: Site, layout: Layout) -> Check:
    """The job's length stands before the measured ones, which may lack the width of a joint."""
    limits = _Range(SHORTEST_SECTION, LONGEST_SECTION, m)
    if site.details.section_length is not None:
        return _required_range(JOINTS, site.details.section_length, limits)
    fix = "details.section_length_m = 12"
    if not layout.section_lengths:
        return JOINTS.not_checked(JOINTS_UNKNOWN, fix=fix)
    lengths = [_snapped(length, (limits.least, limits.most), UNIT_JOINT) for length in layout.section_lengths]
    return _with_fix(worst(_required_range(JOINTS, length, limits) for length in lengths), fix)


def _drains(site: Site, layout: Layout) -> Check:
    if site.details.drains is None and not layout.drains:
        return DRAINS.not_checked(DRAINS_UNKNOWN, fix="details.drains = true")
    return DRAINS.holds(site.details.drains is not False, NO_DRAINS)


def block_length(section: Section, shape: BlockShape, site: Site, settlement: float) -> Check:
    """The settled block must still lie on the wall, and reach high water now or after it is lengthened."""
    if not stays_on_wall(section, shape, settlement):
        return LENGTH.fail(SLID_OFF(settlement=m.of(settlement)))
    if site.river.high_water is None:
        return LENGTH.not_checked(NO_WATER, fix=WATER_FIX)
    top = section.block.top
    if section.counterweight:
        top = max(top, section.counterweight.top)
    under_water = section.wall.bottom + settlement + site.river.high_water - top
    long_enough = under_water <= SAME_PLACE or bool(site.details.lengthened_in_service)
    check = LENGTH.holds(long_enough, SINKS(depth=m.of(under_water)))
    if site.details.lengthened_in_service is None:
        check = _as_advice(check)
    return _with_fix(check, "details.lengthened_in_service = true")


def counterweight_remark(section: Section, settlement: Settlement) -> Iterator[Note]:
    """The document's own example departs from this advice, so it bears on no status."""
    if section.counterweight:
        height, scour = section.counterweight.height, settlement.expected_scour
        if abs(height - scour) > _HEIGHT_NEAR_SCOUR:
            yield Note(NoteKind.INFO, LOW_COUNTERWEIGHT(height=m.of(height), scour=m.of(scour)))


def covers_scour(settlement: Settlement, sheet: Sheet) -> Check:
    """The design settlement against the forecast of scour, or with none against the 2 m of 1.8."""
    if settlement.scour is not None:
        return _as_advice(SETTLEMENT.at_least(settlement.depth, settlement.scour, m, sheet))
    if settlement.depth < UNFORECAST_SETTLEMENT:
        check = SETTLEMENT.review(NOT_FORECAST(settlement=m.of(settlement.depth)), sheet)
        return _with_fix(check, f"river.scour_m = {settlement.depth:g}")
    return SETTLEMENT.at_least(settlement.depth, UNFORECAST_SETTLEMENT, m, sheet)


def stated_rules(site: Site, layout: Layout) -> tuple[list[Check], list[Note]]:
    """The advice that the job decides, and a note of that which it leaves open."""
    checks, left_open = [], []
    for rule, value in _stated_sizes(site).items():
        if value is None:
            left_open.append(rule)
        else:
            checks.append(_advised_range(rule, value, _ADVISED_RANGES[rule]))
    for rule, met in _stated_facts(site, layout).items():
        if met is None:
            left_open.append(rule)
        else:
            checks.append(_followed(rule, met))

    drop = DEFAULT_DROP if site.river.drop is None else site.river.drop
    checks.append(_as_advice(WATER_DROP.at_least(drop, LEAST_DROP, m)))
    if site.soil and site.structure_class in ("I", "II"):
        check = _followed(DESIGN_SOIL, site.soil.design_values or site.preliminary, CHARACTERISTIC)
        checks.append(_with_fix(check, "preliminary = true"))

    if not left_open:
        return checks, []
    titles = tuple(QUOTED(title=rule.title, clause=rule.clause.number) for rule in left_open)
    return checks, [Note(NoteKind.INFO, NOT_STATED(rules=titles))]


def _stated_sizes(site: Site) -> dict[Rule, float | None]:
    """The value for each advised range; None where the job gives none."""
    sizes = {VELOCITY: site.river.velocity, LEVELLING: site.details.levelling_course, LIFTS: site.details.backfill_lift}
    if site.riprap:
        sizes[BERM] = site.riprap.berm_width
    return sizes


def _stated_facts(site: Site, layout: Layout) -> dict[Rule, bool | None]:
    """Whether each piece of yes-or-no advice is followed; None where neither the job nor the model says."""
    details, riprap = site.details, site.riprap
    facts = {
        BED: _coarse_bed(site.river),
        PRECAST: details.precast,
        STEEL_ANGLE: details.steel_angle,
        FELT: details.roofing_felt,
        RIPRAP_BED: _riprap_where_needed(site),
        NO_MASONRY: dict(layout.concrete).get("wall") if details.masonry is None else not details.masonry,
        UPSTREAM: None if details.upstream_end is None else details.upstream_end != "none",
        BITUMEN: details.bitumen,
        MORTAR: details.mortar_joints,
    }
    if riprap:
        facts[SOUND_STONE] = riprap.sound_stone
        facts[REPOSE] = None if riprap.repose is None else riprap.slope <= riprap.repose
    return facts


def _coarse_bed(river: River) -> bool | None:
    """The name of the bed and its grain must both be coarse, as far as they are given."""
    signs = []
    if river.grain is not None:
        signs.append(river.grain >= FINEST_GRAVEL)
    if river.bed is not None:
        signs.append(river.bed in ("gravel", "pebbles", "boulders"))
    return all(signs) if signs else None


def _riprap_where_needed(site: Site) -> bool | None:
    if site.riprap:
        return True
    if site.details.riprap_needed is None:
        return None
    return not site.details.riprap_needed
