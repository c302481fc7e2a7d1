"""The rules that depend on the ground: the wall's height (7.1), forbidden soils (9.7) and table В3."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from calc.core import Check, Note, NoteKind, Sheet, Status, Text, formula, reason, worst
from calc.core.maths import tan
from calc.core.units import Angle, Length, MPa, Pressure, UnitWeight, deg, kN_m4, kPa, m
from calc.sheet_pile.data import CLAYEY, Design, Layer, Role, Soil
from calc.sheet_pile.details import Details
from calc.sheet_pile.document import detailing, odm
from geometry.tolerances import (
    LENGTH_DECIMALS,
)

GREATEST_HEIGHT = 8 * m
HEIGHT_WITH_REINFORCED_SOIL = 10 * m
HEIGHT_IN_COHESIVE_CUTTING = 12 * m
THICKEST_WEAK_BED = 1.5 * m

# The rows of table В3: the least and the greatest K in kN/m⁴.
SOFT = (2000, 4000)
STIFF = (4000, 6000)
HARD = (6000, 10000)
GRAVELLY = (10000, 20000)
ROW_OF_SAND = {
    Soil.SILTY_SAND: SOFT,
    Soil.FINE_SAND: STIFF,
    Soil.MEDIUM_SAND: STIFF,
    Soil.COARSE_SAND: HARD,
    Soil.GRAVELLY_SAND: GRAVELLY,
    Soil.GRAVEL: GRAVELLY,
}

HEIGHT = detailing("height", "7.1", "Height of the wall", "Высота стенки")
GROUND = detailing("ground", "9.7", "Soils allowed in the foundation", "Допустимые грунты основания")
SUBGRADE = detailing("subgrade", "В3.4", "Factor K against table В3", "Коэффициент K по таблице В3")

FORBIDDEN = reason(
    "sheet_pile_forbidden_soil",
    "Layer “{name}” is mud, peat, made ground or liquid clayey soil",
    "Слой «{name}» — ил, торф, техногенный или текучий глинистый грунт",
)
WEAK_BED = reason(
    "sheet_pile_weak_bed",
    "Weak clayey soil or loose silty sand ({names}) is {thickness} thick, more than 1.5 m",
    "Слабый глинистый грунт или рыхлый пылеватый песок ({names}) имеет толщину {thickness}, более 1,5 м",
)
UNDESCRIBED = reason(
    "sheet_pile_soil_undescribed",
    "Layer “{name}” needs its kind of soil, with I_L for a clayey one and e for silty sand",
    "Для слоя «{name}» нужен вид грунта, а также I_L для глинистого и e для пылеватого песка",
)
MAY_BE_COHESIVE = reason(
    "sheet_pile_height_needs_soil",
    "A height over {limit} is allowed only in cohesive soil, and the kind of layer “{name}” is not given",
    "Высота более {limit} допускается только в связных грунтах, а вид грунта слоя «{name}» не задан",
)
SOIL_LINES = '[[sheet_pile.layers]]\nsoil = "loam"\nI_L = 0.3'
K_OUTSIDE = reason(
    "sheet_pile_subgrade_outside_table",
    "Layer “{name}” has K = {K}, outside the {least} to {most} of table В3",
    "У слоя «{name}» K = {K}, вне диапазона таблицы В3 от {least} до {most}",
)
BY_INDEX = Note(
    NoteKind.ASSUMPTION,
    Text(
        "A clayey layer with no shear strength or modulus in the job is judged weak or not by its I_L alone.",
        "Глинистый слой без сопротивления сдвигу и модуля деформации отнесён к слабым или нет только по I_L.",
    ),
)
REINFORCED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The document has no method for reinforced soil, so the wall is checked for the full earth pressure.",
        "Расчёта армогрунта в документе нет, поэтому стенка проверена на полное давление грунта.",
    ),
)


@formula(odm("(2)"), Text("Height that stands unsupported", "Высота, свободная от активного давления"))
def h_c(c: Pressure, gamma: UnitWeight, phi: Angle) -> Length:
    return 2 * c / (gamma * tan(45 * deg - phi / 2))


def check_ground(design: Design, details: Details) -> Iterator[Check]:
    site = design.site
    reinforced = any(name.startswith("reinforced_soil") for name, _ in details.stated)
    yield _height(design, reinforced)
    foundation = [layer for layer in site.layers if layer.bottom < site.ground]
    if foundation:
        yield _foundation(foundation, site.ground)
    subgrades = [_subgrade(layer, layer.K) for layer in foundation if layer.K and layer.top > design.wall.toe]
    if subgrades:
        yield worst(subgrades)


def _height(design: Design, reinforced: bool) -> Check:
    """7.1. In a cutting in cohesive soil a road wall may be higher, if half its height stands unsupported."""
    site, sheet = design.site, Sheet()
    height = round(max(site.height, design.exposed), LENGTH_DECIMALS)
    limit = GREATEST_HEIGHT
    if reinforced:
        limit = HEIGHT_WITH_REINFORCED_SOIL
        sheet.note(REINFORCED)
    cut = [layer for layer in site.layers if layer.top > site.ground and layer.bottom < site.retained]
    unknown = [layer for layer in cut if layer.soil is None]
    cohesive = cut and all(layer.soil in CLAYEY or layer.soil is None for layer in cut)
    if height <= limit or design.role is not Role.ROAD or site.fill or not cohesive:
        return HEIGHT.at_most(height, limit, m, sheet)
    unsupported = min(sheet.apply(h_c, layer.c.design, layer.gamma.design, layer.phi.design) for layer in cut)
    check = HEIGHT.at_most(height, max(limit, min(HEIGHT_IN_COHESIVE_CUTTING, 2 * unsupported)), m, sheet)
    if unknown and check.status is Status.PASS:
        why = MAY_BE_COHESIVE(limit=m.of(limit), name=unknown[0].name)
        return HEIGHT.at_most(height, limit, m, sheet).with_status(Status.REVIEW, why, SOIL_LINES)
    return check


def _is_forbidden(layer: Layer) -> bool:
    liquid = layer.I_L is not None and layer.I_L > 1
    return liquid or layer.soil in (Soil.MUD, Soil.PEAT, Soil.MADE_GROUND)


def _is_weak(layer: Layer) -> bool:
    """Clause 3.10, and silty sand with e > 0.80."""
    if layer.soil is Soil.SILTY_SAND:
        return layer.e is not None and layer.e > 0.8
    if layer.soil not in CLAYEY:
        return False
    softest = 0.5 if layer.soil is Soil.SANDY_LOAM else 0.75
    soft = layer.I_L is not None and softest < layer.I_L
    weak_in_shear = layer.shear_strength is not None and layer.shear_strength < 75 * kPa
    compressible = layer.elasticity is not None and 5 * MPa > layer.elasticity.E
    return soft or weak_in_shear or compressible


def _is_described(layer: Layer) -> bool:
    """Well enough to tell whether it is weak."""
    if layer.soil in CLAYEY:
        return layer.I_L is not None
    if layer.soil is Soil.SILTY_SAND:
        return layer.e is not None
    return layer.soil is not None


def _foundation(layers: list[Layer], ground: float) -> Check:
    """9.7. Weak layers that lie on each other are one bed."""
    for layer in layers:
        if _is_forbidden(layer):
            return GROUND.fail(FORBIDDEN(name=layer.name))
    for weak, group in groupby(layers, _is_weak):
        bed = list(group)
        thickness = round(min(bed[0].top, ground) - bed[-1].bottom, LENGTH_DECIMALS)
        if weak and thickness > THICKEST_WEAK_BED:
            return GROUND.fail(WEAK_BED(names=tuple(layer.name for layer in bed), thickness=m.of(thickness)))
    sheet = Sheet()
    for layer in layers:
        if not _is_described(layer):
            return GROUND.not_checked(UNDESCRIBED(name=layer.name), fix=SOIL_LINES)
        if layer.soil in CLAYEY and (layer.shear_strength is None or layer.elasticity is None):
            sheet.note(BY_INDEX)
    return GROUND.holds(True, FORBIDDEN, sheet)


def _rows_of_table_b3(layer: Layer) -> list[tuple[int, int]]:
    """The rows that the layer may belong to. A value on a boundary fits both rows, and an unknown soil fits all."""
    if layer.soil in ROW_OF_SAND:
        loose_above = 0.75 if layer.soil is Soil.FINE_SAND else 0.7
        loose = layer.e is not None and layer.e > loose_above
        return [SOFT] if loose else [ROW_OF_SAND[layer.soil]]
    if layer.soil not in CLAYEY or layer.I_L is None:
        return [SOFT, STIFF, HARD, GRAVELLY]
    if layer.soil is Soil.SANDY_LOAM:
        return [SOFT] if layer.I_L > 0 else [SOFT, STIFF, HARD]
    rows = []
    if layer.I_L >= 0.5:
        rows.append(SOFT)
    if 0 <= layer.I_L <= 0.5:
        rows.append(STIFF)
    if layer.I_L <= 0:
        rows.append(HARD)
    return rows


def _subgrade(layer: Layer, K: float) -> Check:
    rows = _rows_of_table_b3(layer)
    least = min(lower for lower, _ in rows) * kN_m4
    most = max(upper for _, upper in rows) * kN_m4
    why = K_OUTSIDE(name=layer.name, K=kN_m4.of(K), least=kN_m4.of(least), most=kN_m4.of(most))
    return SUBGRADE.holds(True, why) if least <= K <= most else SUBGRADE.review(why)
