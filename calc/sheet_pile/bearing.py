"""The bearing capacity of one pile and the load on it (9.8, В5.7)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from calc.core import CannotCheck, Check, Clause, Note, NoteKind, Origin, Rule, Sheet, Text, formula, reason
from calc.core.maths import maximum, minimum, pi
from calc.core.units import Force, Length, LineForce, Pressure, Size, kN, kN_per_m, kPa, m, m2, one
from calc.sheet_pile import sp24
from calc.sheet_pile.analysis import combinations
from calc.sheet_pile.data import Design, Filling, Layer, Soil
from calc.sheet_pile.document import CASE, SP24, GroundArea, odm
from calc.sheet_pile.ground import WATER_WEIGHT, Ground, thickness_within
from calc.sheet_pile.pipes import A_D, WEIGHT_FACTOR, Zone, d_i, d_o, infill_at, weight_above
from geometry.solids.frame import Array

SLICE = 2 * m
DEFAULTS = {"gamma_c": 0.8, "gamma_R": 1.0, "gamma_Rf": 0.7, "gamma_cg": 1.75}

BEARING = Rule(
    "sheet_pile.bearing", odm("В5.7"), Text("Bearing capacity of a pile", "Несущая способность сваи по грунту")
)

TITLES = {
    "gamma_c": Text("Working factor of the pile", "Коэффициент условий работы сваи"),
    "gamma_R": Text("Working factor under the toe", "Коэффициент условий работы грунта под нижним концом"),
    "gamma_Rf": Text("Working factor on the shaft", "Коэффициент условий работы грунта на боковой поверхности"),
    "gamma_cg": Text("Reliability factor of the ground", "Коэффициент надёжности по грунту"),
}
GROSS = Text("Toe area, gross", "Площадь опирания брутто")
NET = Text("Toe area, net steel: not concreted in full", "Площадь опирания нетто: бетон не на всю длину")
PERIMETER = Text("Perimeter", "Периметр")
TOE = Text("Resistance under the toe, “{name}”", "Сопротивление под нижним концом, «{name}»")
SHAFT = Text("“{name}”, {thickness} at a depth of {depth}", "«{name}», {thickness} на глубине {depth}")
SUM = Text("Sum of f·h over the slices", "Сумма f·h по слоям")
INNER = Text("Friction on the locks and inside the rings", "Трение по замкам и изнутри на высоте колец")
WEIGHT = Text("Weight of steel, locks and infill, less buoyancy", "Вес стали, замков и заполнения с учётом взвешивания")
PLAIN_WEIGHT = Text("Weight of the gross section as infill, with no buoyancy", "Вес сечения брутто без взвешивания")
EXAMPLE_FACTOR = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "γc = 0.8, γR = 1.0 and γRf = 0.7 are those of the worked example, and γcg = 1.75 is the greatest of 9.8.4. "
        "Their general rules in SP 24 have not been confirmed; [sheet_pile.bearing] overrides them.",
        "γc = 0,8, γR = 1,0 и γRf = 0,7 взяты из примера расчёта, γcg = 1,75 — наибольший по п. 9.8.4. "
        "Общие правила СП 24 не сверены; значения можно задать в [sheet_pile.bearing].",
    ),
)
SPACING = Note(
    NoteKind.MISPRINT,
    Text(
        "The right side of (12) can be misread as 0.8 + 0.15. It is 0.8 + 0.1·a/D, the expansion of its left side.",
        "Правую часть (12) можно прочесть как 0,8 + 0,15. Принято 0,8 + 0,1·a/D, как следует из её левой части.",
    ),
)
SHORT_PIPES = Note(
    NoteKind.ASSUMPTION,
    Text(
        "As in the worked example, the short pipes carry their own weight. extra_weight_kN puts it on the pile.",
        "Как в примере расчёта, вес незаглублённых труб на сваю не передаётся; его можно задать в extra_weight_kN.",
    ),
)
ROCK_NEEDS_CONCRETE = reason(
    "sheet_pile_rock_needs_concrete",
    "A pile may bear on rock only if it is concreted over its full length (9.8.3)",
    "Опирание на скальный грунт допускается только при заполнении бетоном на полную высоту (п. 9.8.3)",
)
UPLIFT = reason(
    "sheet_pile_uplift",
    "Combination “{name}” pulls the pile upwards; the document has no check for that",
    "В сочетании «{name}» свая работает на выдёргивание; такой проверки в документе нет",
)


@formula(
    odm("(12)"), Text("Factor for closely spaced piles", "Коэффициент близкого расположения свай"), notes=(SPACING,)
)
def gamma_a(a: Size, D: Size) -> float:
    return minimum(0.8 + 0.1 * a / D, 1)


@formula(Clause(SP24, "7.2"), Text("Bearing capacity", "Несущая способность сваи"), notes=(sp24.TRANSCRIBED,))
def F_d(
    gamma_c: float, gamma_R: float, R: Pressure, A: GroundArea, gamma_Rf: float, u: Length, fh: LineForce, F_in: Force
) -> Force:
    return gamma_c * (gamma_R * R * A + gamma_Rf * (u * fh + F_in))


@formula(odm("(13), В6"), Text("Load on the pile", "Нагрузка на сваю"), symbol="N")
def pile_load(P: LineForce, D: Size, a: Size, G_1: Force, G_2: Force, G_add: Force) -> Force:
    """В1.4 and the worked example weigh the pile differently; the greater is taken."""
    return P * (D + a) + WEIGHT_FACTOR * maximum(G_1, G_2) + G_add


@formula(odm("(В32)"), Text("Allowed load", "Допускаемая нагрузка"))
def N_lim(F_d: Force, gamma_n: float, gamma_cg: float) -> Force:
    return F_d / (gamma_n * gamma_cg)


def _factor(design: Design, name: str, sheet: Sheet) -> float:
    given = getattr(design.bearing, name)
    if given is None:
        return sheet.put(name, DEFAULTS[name], one, TITLES[name], Origin.DEFAULT, notes=(EXAMPLE_FACTOR,))
    return sheet.put(name, given, one, TITLES[name], Origin.JOB)


def _slices(design: Design) -> Iterator[tuple[Layer, float, float]]:
    """Each layer from its top down, 2 m at a time: the layer, the slice's thickness and the depth of its middle."""
    ground = design.site.ground
    for layer in design.site.layers:
        top, bottom = min(layer.top, ground), max(layer.bottom, design.wall.toe)
        for index in range(math.ceil((top - bottom) / SLICE - 1e-6)):
            thickness = min(SLICE, top - index * SLICE - bottom)
            yield layer, thickness, ground - top + index * SLICE + thickness / 2


def _toe_area(design: Design, gross: bool, sheet: Sheet) -> float:
    wall, toe = design.wall, design.bearing
    if gross:
        return sheet.put("A", A_D(wall.pipe.D, 0), m2, GROSS, Origin.FORMULA, odm("9.8"))
    inner = d_i(wall.pipe.D, wall.pipe.delta + (toe.ring_thickness if toe.toe == "rings" else 0))
    return sheet.put("A", A_D(d_o(wall.pipe.D, wall.corrosion), inner), m2, NET, Origin.FORMULA, odm("9.8.1"))


def _concreted(design: Design, zones: tuple[Zone, ...]) -> bool:
    infills = (infill_at(design.wall, (zone.top + zone.bottom) / 2) for zone in zones)
    return all(infill and infill.kind is Filling.CONCRETE for infill in infills)


def capacity(design: Design, zones: tuple[Zone, ...], sheet: Sheet) -> float:
    """F_d. Depths run from the ground in front. A toe on a boundary bears on the layer beneath."""
    wall, toe = design.wall, design.bearing
    under = next((layer for layer in design.site.layers if layer.bottom < wall.toe - 1e-6), design.site.layers[-1])
    closed, concreted = toe.toe == "closed", _concreted(design, zones)
    if under.soil is Soil.ROCK and not concreted:
        raise CannotCheck(ROCK_NEEDS_CONCRETE)
    gamma_c, gamma_R, gamma_Rf = (_factor(design, name, sheet) for name in ("gamma_c", "gamma_R", "gamma_Rf"))
    if closed:
        gamma_c *= sheet.apply(gamma_a, wall.gap, wall.pipe.D)
    source = (Origin.TABLE, Clause(SP24, "7.2.2" if closed else "7.2.7")) if under.R is None else (Origin.JOB, None)
    R = sheet.put("R", sp24.toe_resistance(under, design.embedment, closed), kPa, TOE(name=under.name), *source)
    area = _toe_area(design, closed or (concreted and toe.toe != "rings"), sheet)
    u = sheet.put("u", pi * wall.pipe.D, m, PERIMETER, Origin.FORMULA)
    locked = design.embedment if toe.lock_bottom is None else design.site.ground - toe.lock_bottom
    outside, inside, on_locks = 0.0, 0.0, 0.0
    for layer, thickness, depth in () if under.soil is Soil.ROCK else _slices(design):
        title = SHAFT(name=layer.name, thickness=m.of(thickness), depth=m.of(depth))
        f = sheet.put(
            "f", sp24.shaft_resistance(layer, depth), kPa, title, Origin.TABLE if layer.f is None else Origin.JOB
        )
        outside += f * thickness
        inside += f * min(thickness, max(0.0, depth + thickness / 2 - design.embedment + toe.ring_height))
        on_locks += f * min(thickness, max(0.0, locked - depth + thickness / 2))
    sheet.put("fh", outside, kN_per_m, SUM, Origin.FORMULA)
    rings = inside * pi * d_i(wall.pipe.D, wall.pipe.delta + toe.ring_thickness)
    more = rings * (toe.toe == "rings") + (0.0 if closed else toe.lock_perimeter * on_locks)
    inner = sheet.put("F_in", more, kN, INNER, Origin.FORMULA, odm("9.8.1")) if more else 0.0
    return sheet.apply(F_d, gamma_c, gamma_R, R, area, gamma_Rf, u, outside, inner)


def _weights(design: Design, zones: tuple[Zone, ...], sheet: Sheet) -> tuple[float, float]:
    site, toe, gross = design.site, np.array([design.wall.toe]), A_D(design.wall.pipe.D, 0)
    water = -math.inf if site.water is None else site.water
    submerged = sum(thickness_within(min(x.top, water), x.bottom, toe)[0] for x in site.layers if not x.aquitard)
    exact = weight_above(zones, toe)[0] - WATER_WEIGHT * gross * submerged
    plain = gross * sum(zone.fill_weight * (zone.top - zone.bottom) for zone in zones)
    return (
        sheet.put("G_1", exact, kN, WEIGHT, Origin.FORMULA, odm("В1.4")),
        sheet.put("G_2", plain, kN, PLAIN_WEIGHT, Origin.FORMULA, odm("В6")),
    )


@dataclass(frozen=True, slots=True)
class PileBearing:
    """`check` is None for a wall that takes no vertical load."""

    F_d: float | None
    check: Check | None


def check_bearing(design: Design, zones: tuple[Zone, ...]) -> PileBearing:
    sheet, wall = Sheet(), design.wall
    loaded = design.bearing.extra_weight or any(combination.design.P for combination in design.combinations)
    try:
        resistance = capacity(design, zones, sheet)
    except CannotCheck as refusal:
        if refusal.reason is ROCK_NEEDS_CONCRETE and loaded:
            return PileBearing(None, BEARING.fail(refusal.reason))
        return PileBearing(None, BEARING.not_checked(refusal.reason, sheet, fix=refusal.fix) if loaded else None)
    if not loaded:
        return PileBearing(resistance, None)
    lightest, *_ = by_load = sorted(combinations(design), key=lambda combination: combination.design.P)
    weights = _weights(design, zones, sheet)
    load = sheet.apply(pile_load, by_load[-1].design.P, wall.pipe.D, wall.gap, *weights, design.bearing.extra_weight)
    allowed = sheet.apply(N_lim, resistance, design.bearing.gamma_n, _factor(design, "gamma_cg", sheet))
    if wall.pipes_per_pitch > 1 and not design.bearing.extra_weight:
        sheet.note(SHORT_PIPES)
    if load <= allowed and lightest.design.P * wall.pitch + 0.9 * weights[0] < 0:
        return PileBearing(resistance, BEARING.not_checked(UPLIFT(name=lightest.name), sheet))
    return PileBearing(resistance, BEARING.at_most(load, allowed, kN, sheet, CASE(name=by_load[-1].name)))


def face_resistance(design: Design, ground: Ground, levels: Array) -> Array:
    """The shaft resistance per unit area of one face of the wall, for the contacts of Г.2."""
    share = min(1.0, pi * design.wall.pipe.D / design.wall.pitch / 2) * _factor(design, "gamma_Rf", Sheet())
    layers = (design.site.layers[index] for index in ground.layer_index(levels))
    depths = design.site.ground - levels
    return share * np.array([sp24.shaft_resistance(layer, depth) for layer, depth in zip(layers, depths, strict=True)])
