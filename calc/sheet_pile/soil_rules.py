"""The rules that depend on the ground: the wall's height (7.1), forbidden soils (9.7) and table В3."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from calc.core import Check, Note, NoteKind, Sheet, Text, formula, reason, worst
from calc.core.maths import tan
from calc.core.units import Angle, Length, MPa, Pressure, UnitWeight, deg, kN_m4, kPa, m
from calc.sheet_pile.data import CLAYEY, Design, Layer, Role, Soil
from calc.sheet_pile.details import Details
from calc.sheet_pile.document import odm
from calc.sheet_pile.rules import detailing

THICKEST_WEAK_BED = 1.5 * m
TABLE_B3 = (2000, 4000, 6000, 10000, 20000)  # kN/m⁴: the bounds of its four rows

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
    yield _height(design, any(name.startswith("reinforced_soil") for name, _ in details.stated))
    layers = [layer for layer in design.site.layers if layer.bottom < design.site.ground]
    if layers:
        yield _foundation(layers, design.site.ground)
    if checks := [_subgrade(layer, layer.K) for layer in layers if layer.K and layer.top > design.wall.toe]:
        yield worst(checks)


def _height(design: Design, reinforced: bool) -> Check:
    site, sheet = design.site, Sheet(notes=(REINFORCED,) * reinforced)
    height, limit = round(max(site.height, design.exposed), 6), 10 * m if reinforced else 8 * m
    cut = [layer for layer in site.layers if layer.top > site.ground and layer.bottom < site.retained]
    cohesive = cut and all(layer.soil in (*CLAYEY, None) for layer in cut)
    if height > limit and design.role is Role.ROAD and site.fill is None and cohesive:
        standing = min(sheet.apply(h_c, x.c.design, x.gamma.design, x.phi.design) for x in cut)
        limit = max(limit, min(12 * m, 2 * standing))
    return HEIGHT.at_most(height, limit, m, sheet)


def _is_weak(layer: Layer) -> bool:
    """Clause 3.10, and silty sand with e > 0.80."""
    if layer.soil not in CLAYEY:
        return layer.soil is Soil.SILTY_SAND and (layer.e or 0) > 0.8
    soft = (layer.I_L or 0) > (0.5 if layer.soil is Soil.SANDY_LOAM else 0.75)
    shears = layer.shear_strength is not None and layer.shear_strength < 75 * kPa
    return soft or shears or (layer.elasticity is not None and 5 * MPa > layer.elasticity.E)


def _foundation(layers: list[Layer], ground: float) -> Check:
    for layer in layers:
        if layer.soil in (Soil.MUD, Soil.PEAT, Soil.MADE_GROUND) or (layer.I_L or 0) > 1:
            return GROUND.fail(FORBIDDEN(name=layer.name))
    for bed in (list(group) for weak, group in groupby(layers, _is_weak) if weak):
        thickness = round(min(bed[0].top, ground) - bed[-1].bottom, 6)
        if thickness > THICKEST_WEAK_BED:
            return GROUND.fail(WEAK_BED(names=tuple(layer.name for layer in bed), thickness=m.of(thickness)))
    for x in layers:
        if x.soil is None or (x.soil in CLAYEY and x.I_L is None) or (x.soil is Soil.SILTY_SAND and x.e is None):
            return GROUND.not_checked(UNDESCRIBED(name=x.name), fix='[[sheet_pile.layers]]\nsoil = "loam"\nI_L = 0.3')
    by_index = any(x.soil in CLAYEY and (x.shear_strength is None or x.elasticity is None) for x in layers)
    return GROUND.holds(True, FORBIDDEN, Sheet(notes=(BY_INDEX,) * by_index))


def _rows(layer: Layer) -> tuple[int, int]:
    """The first and last row of table В3 that the layer may belong to. A value on a boundary fits both rows."""
    sands = {Soil.SILTY_SAND: 0, Soil.FINE_SAND: 1, Soil.MEDIUM_SAND: 1, Soil.COARSE_SAND: 2}
    sands |= {Soil.GRAVELLY_SAND: 3, Soil.GRAVEL: 3}
    if layer.soil in sands:
        loose = (layer.e or 0) > (0.75 if layer.soil is Soil.FINE_SAND else 0.7)
        return (0, 0) if loose else (sands[layer.soil], sands[layer.soil])
    if layer.soil not in CLAYEY or layer.I_L is None:
        return 0, 3
    if layer.soil is Soil.SANDY_LOAM:
        return (0, 0) if layer.I_L > 0 else (0, 2)
    return int(layer.I_L < 0.5) + (layer.I_L < 0), int(layer.I_L <= 0.5) + (layer.I_L <= 0)


def _subgrade(layer: Layer, K: float) -> Check:
    first, last = _rows(layer)
    least, most = TABLE_B3[first] * kN_m4, TABLE_B3[last + 1] * kN_m4
    why = K_OUTSIDE(name=layer.name, K=kN_m4.of(K), least=kN_m4.of(least), most=kN_m4.of(most))
    return SUBGRADE.holds(True, why) if least <= K <= most else SUBGRADE.review(why)
