"""The bearing capacity of one pile and the load on it (9.8, В5.7).

The capacity F_d is the resistance under the toe plus friction on the shaft, which is summed over slices of at most
2 m. Friction also acts on buried locks and inside toe rings. A pile on rock has no friction. The load is the greatest
design P over the pile's pitch, plus the pile's own weight.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from calc.core import (
    CannotCheck,
    Check,
    Clause,
    Note,
    NoteKind,
    Origin,
    Rule,
    Scratch,
    Sheet,
    Status,
    Text,
    formula,
    reason,
)
from calc.core.maths import maximum, minimum, pi
from calc.core.units import Force, Length, LineForce, Pressure, Size, count, kN, kN_per_m, kPa, m, m2, one
from calc.sheet_pile import sp24
from calc.sheet_pile.analysis import combinations
from calc.sheet_pile.data import Bearing, Design, Filling, Layer, Soil
from calc.sheet_pile.document import CASE, SP24, GroundArea, odm
from calc.sheet_pile.ground import WATER_WEIGHT, Ground
from calc.sheet_pile.loads import FAVOURABLE
from calc.sheet_pile.pipes import A_D, WEIGHT_FACTOR, Zone, d_i, d_o, infill_at
from geometry.solids.frame import Array
from geometry.tolerances import (
    RATIO_NOISE,
    SAME_LENGTH,
)

SLICE = 2 * m
DEFAULTS = {"gamma_c": 0.8, "gamma_R": 1.0, "gamma_Rf": 0.7}
UNREDUCED = 1.0  # the favourable value of each of them
GAMMA_CG = {1: 1.75, 6: 1.65, 11: 1.55, 21: 1.4}  # from this number of piles on

BEARING = Rule(
    "sheet_pile.bearing", odm("В5.7"), Text("Bearing capacity of a pile", "Несущая способность сваи по грунту")
)

PULL = Rule("sheet_pile.uplift", odm("В5.7"), Text("No uplift of a pile", "Отсутствие выдёргивания сваи"))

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
        "γc = 0.8, γR = 1.0 and γRf = 0.7 are those of the worked example. "
        "Their general rules in SP 24 have not been confirmed; [sheet_pile.bearing] overrides them.",
        "γc = 0,8, γR = 1,0 и γRf = 0,7 взяты из примера расчёта. "
        "Общие правила СП 24 не сверены; значения можно задать в [sheet_pile.bearing].",
    ),
)
PILE_COUNT = Text("Pipes of the wall that take vertical load", "Число труб стенки, несущих вертикальную нагрузку")
BY_COUNT = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "Clause 9.8.4 takes γcg from 1.4 to 1.75 by the number of piles. The steps of SP 24 have not been confirmed: "
        "1.75 up to 5 piles, 1.65 up to 10, 1.55 up to 20, and 1.4 beyond.",
        "По п. 9.8.4 γcg принимают от 1,4 до 1,75 по числу свай. Ступени по СП 24 не сверены: 1,75 до 5 свай, "
        "1,65 до 10, 1,55 до 20 и 1,4 при большем числе.",
    ),
)
NO_PILE_COUNT = reason(
    "sheet_pile_bearing_needs_count",
    "The load is carried with γcg = 1.4 but not with 1.75; 9.8.4 chooses by the number of piles, which is not given",
    "Нагрузка воспринимается при γcg = 1,4, но не при 1,75; по п. 9.8.4 его выбирают по числу свай, а оно не задано",
)
BY_DEFAULT_FACTORS = reason(
    "sheet_pile_bearing_needs_factors",
    "{cause}. This rests on factors of SP 24 that the job does not give and that are not confirmed; with the most "
    "favourable ones the allowed load is {allowed}",
    "{cause}. Это получено с коэффициентами СП 24, которые не заданы и не сверены с текстом норм; при наиболее "
    "благоприятных допускаемая нагрузка равна {allowed}",
)
SPACING = Note(
    NoteKind.READING,
    Text(
        "The right side of (12) is taken as 0.8 + 0.1·a/D, the expansion of its left side.",
        "Правая часть формулы (12) принята в виде 0,8 + 0,1·a/D, как следует из её левой части.",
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


def _factor(design: Design, name: str) -> float:
    """A factor of SP 24: the job's, or the default."""
    given = getattr(design.bearing, name)
    return DEFAULTS[name] if given is None else given


def _record_factor(design: Design, name: str, sheet: Sheet) -> float:
    if getattr(design.bearing, name) is None:
        return sheet.put(name, _factor(design, name), one, TITLES[name], Origin.DEFAULT, notes=(EXAMPLE_FACTOR,))
    return sheet.put(name, _factor(design, name), one, TITLES[name], Origin.JOB)


def _record_gamma_cg(bearing: Bearing, sheet: Sheet) -> float:
    """9.8.4. With no number of piles it is the greatest."""
    title = TITLES["gamma_cg"]
    if bearing.gamma_cg is not None:
        return sheet.put("gamma_cg", bearing.gamma_cg, one, title, Origin.JOB)
    if bearing.piles is None:
        return sheet.put("gamma_cg", max(GAMMA_CG.values()), one, title, Origin.DEFAULT, notes=(BY_COUNT,))
    sheet.put("n", bearing.piles, count, PILE_COUNT, Origin.FORMULA)
    factor = min(value for fewest, value in GAMMA_CG.items() if bearing.piles >= fewest)
    return sheet.put("gamma_cg", factor, one, title, Origin.TABLE, odm("9.8.4"), notes=(BY_COUNT,))


@dataclass(frozen=True, slots=True)
class ShaftSlice:
    """A length of the shaft in one layer. `depth` runs from the ground in front to its middle."""

    layer: Layer
    thickness: float
    depth: float

    def length_above(self, depth: float) -> float:
        top = self.depth - self.thickness / 2
        return min(self.thickness, max(0.0, depth - top))

    def length_below(self, depth: float) -> float:
        bottom = self.depth + self.thickness / 2
        return min(self.thickness, max(0.0, bottom - depth))


def shaft_slices(design: Design) -> Iterator[ShaftSlice]:
    """Each layer from its top down, 2 m at a time."""
    ground = design.site.ground
    for layer in design.site.layers:
        top, bottom = min(layer.top, ground), max(layer.bottom, design.wall.toe)
        for index in range(math.ceil((top - bottom) / SLICE - RATIO_NOISE)):
            thickness = min(SLICE, top - index * SLICE - bottom)
            yield ShaftSlice(layer, thickness, depth=ground - top + index * SLICE + thickness / 2)


def layer_under_toe(design: Design) -> Layer:
    """A toe on a boundary bears on the layer beneath."""
    for layer in design.site.layers:
        if layer.bottom < design.wall.toe - SAME_LENGTH:
            return layer
    return design.site.layers[-1]


def _toe_resistance(design: Design, layer: Layer, sheet: Sheet) -> float:
    closed = design.bearing.toe == "closed"
    R, title = sp24.toe_resistance(layer, design.embedment, closed), TOE(name=layer.name)
    if layer.R is not None:
        return sheet.put("R", R, kPa, title, Origin.JOB)
    return sheet.put("R", R, kPa, title, Origin.TABLE, Clause(SP24, "7.2.2" if closed else "7.2.7"))


def _toe_area(design: Design, concreted: bool, sheet: Sheet) -> float:
    """Gross for a closed end, and for a plain open end that is concreted in full. Otherwise the net steel."""
    wall, bearing = design.wall, design.bearing
    pipe = wall.length_at(wall.toe).pipe
    if bearing.toe == "closed" or (bearing.toe == "open" and concreted):
        return sheet.put("A", A_D(pipe.D, 0), m2, GROSS, Origin.FORMULA, odm("9.8"))
    thickness = pipe.delta
    if bearing.toe == "rings":
        thickness += bearing.ring_thickness
    net = A_D(d_o(pipe.D, wall.corrosion), d_i(pipe.D, thickness))
    return sheet.put("A", net, m2, NET, Origin.FORMULA, odm("9.8.1"))


def _concreted(design: Design, zones: tuple[Zone, ...]) -> bool:
    """Whether the pipe holds concrete over its full length."""
    infills = (infill_at(design.wall, (zone.top + zone.bottom) / 2) for zone in zones)
    return all(infill and infill.kind is Filling.CONCRETE for infill in infills)


def _friction(design: Design, slices: Iterable[ShaftSlice], sheet: Sheet) -> tuple[float, float]:
    """Σf·h on the outer face, and the force F_in on the locks and inside the rings."""
    wall, bearing = design.wall, design.bearing
    depth_of_locks = design.embedment if bearing.lock_bottom is None else design.site.ground - bearing.lock_bottom
    depth_to_rings = design.embedment - bearing.ring_height
    outside, along_rings, along_locks = 0.0, 0.0, 0.0
    for each in slices:
        title = SHAFT(name=each.layer.name, thickness=m.of(each.thickness), depth=m.of(each.depth))
        origin = Origin.TABLE if each.layer.f is None else Origin.JOB
        f = sheet.put("f", sp24.shaft_resistance(each.layer, each.depth), kPa, title, origin)
        outside += f * each.thickness
        along_rings += f * each.length_below(depth_to_rings)
        along_locks += f * each.length_above(depth_of_locks)
    sheet.put("fh", outside, kN_per_m, SUM, Origin.FORMULA)

    F_in = 0.0
    if bearing.toe == "rings":
        F_in += along_rings * pi * d_i(wall.pipe.D, wall.pipe.delta + bearing.ring_thickness)
    if bearing.toe != "closed":
        F_in += along_locks * bearing.lock_perimeter
    if F_in:
        sheet.put("F_in", F_in, kN, INNER, Origin.FORMULA, odm("9.8.1"))
    return outside, F_in


def capacity(design: Design, zones: tuple[Zone, ...], sheet: Sheet) -> float:
    """F_d. Raises `CannotCheck` for soil outside the tables of SP 24, and on rock unless the pile is concreted."""
    wall, under = design.wall, layer_under_toe(design)
    on_rock, concreted = under.soil is Soil.ROCK, _concreted(design, zones)
    if on_rock and not concreted:
        raise CannotCheck(ROCK_NEEDS_CONCRETE)
    gamma_c = _record_factor(design, "gamma_c", sheet)
    gamma_R = _record_factor(design, "gamma_R", sheet)
    gamma_Rf = _record_factor(design, "gamma_Rf", sheet)
    if design.bearing.toe == "closed":
        gamma_c *= sheet.apply(gamma_a, wall.gap, wall.pipe.D)
    R = _toe_resistance(design, under, sheet)
    A = _toe_area(design, concreted, sheet)
    u = sheet.put("u", pi * wall.pipe.D, m, PERIMETER, Origin.FORMULA)
    fh, F_in = _friction(design, () if on_rock else shaft_slices(design), sheet)
    return sheet.apply(F_d, gamma_c=gamma_c, gamma_R=gamma_R, R=R, A=A, gamma_Rf=gamma_Rf, u=u, fh=fh, F_in=F_in)


def _submerged_length(design: Design) -> float:
    """Of the pile, in permeable soil under water."""
    site, length = design.site, 0.0
    if site.water is None:
        return length
    for layer in site.layers:
        if not layer.aquitard:
            length += max(0.0, min(layer.top, site.water) - max(layer.bottom, design.wall.toe))
    return length


def _weights(design: Design, zones: tuple[Zone, ...], sheet: Sheet) -> tuple[float, float]:
    """The pile's normative weight by В1.4, and as the worked example takes it."""
    gross = A_D(design.wall.pipe.D, 0)
    in_air = sum(zone.weight * zone.length for zone in zones)
    buoyancy = WATER_WEIGHT * gross * _submerged_length(design)
    as_infill = gross * sum(zone.fill_weight * zone.length for zone in zones)
    G_1 = sheet.put("G_1", in_air - buoyancy, kN, WEIGHT, Origin.FORMULA, odm("В1.4"))
    G_2 = sheet.put("G_2", as_infill, kN, PLAIN_WEIGHT, Origin.FORMULA, odm("В6"))
    return G_1, G_2


@dataclass(frozen=True, slots=True)
class PileBearing:
    """`check` is None for a wall that takes no vertical load."""

    F_d: float | None
    check: Check | None


def check_bearing(design: Design, zones: tuple[Zone, ...]) -> PileBearing:
    sheet = Sheet()
    loaded = design.bearing.extra_weight or any(combination.design.P for combination in design.combinations)
    try:
        resistance = capacity(design, zones, sheet)
    except CannotCheck as refusal:
        if not loaded:
            return PileBearing(None, None)
        if refusal.reason is ROCK_NEEDS_CONCRETE:
            return PileBearing(None, BEARING.fail(refusal.reason))
        return PileBearing(None, BEARING.not_checked(refusal.reason, sheet, fix=refusal.fix))
    if not loaded:
        return PileBearing(resistance, None)
    return PileBearing(resistance, _check_load(design, zones, resistance, sheet))


def _check_load(design: Design, zones: tuple[Zone, ...], resistance: float, sheet: Sheet) -> Check:
    """(В32) under the heaviest combination. It fails only if no value of the factors left open would save it."""
    wall, bearing = design.wall, design.bearing
    heaviest = max(combinations(design), key=lambda combination: combination.design.P)
    G_1, G_2 = _weights(design, zones, sheet)
    load = sheet.apply(
        pile_load, P=heaviest.design.P, D=wall.pipe.D, a=wall.gap, G_1=G_1, G_2=G_2, G_add=bearing.extra_weight
    )
    allowed = sheet.apply(N_lim, resistance, bearing.gamma_n, _record_gamma_cg(bearing, sheet))
    if wall.pipes_per_pitch > 1 and not bearing.extra_weight:
        sheet.note(SHORT_PIPES)
    check = BEARING.at_most(load, allowed, kN, sheet, CASE(name=heaviest.name))
    gamma_cg_open = bearing.gamma_cg is None and bearing.piles is None
    if gamma_cg_open and allowed < load <= N_lim(resistance, bearing.gamma_n, min(GAMMA_CG.values())):
        return check.with_status(Status.REVIEW, NO_PILE_COUNT, "[sheet_pile.bearing]\npiles = 24")
    if check.status is not Status.FAIL:
        return check
    absent = [name for name in DEFAULTS if getattr(bearing, name) is None]
    favourable = replace(
        bearing,
        gamma_c=bearing.gamma_c or UNREDUCED,
        gamma_R=bearing.gamma_R or UNREDUCED,
        gamma_Rf=bearing.gamma_Rf or UNREDUCED,
    )
    gamma_cg = bearing.gamma_cg or min(GAMMA_CG.values())
    at_best = N_lim(capacity(replace(design, bearing=favourable), zones, Scratch()), bearing.gamma_n, gamma_cg)
    if load > at_best:
        return check
    lines = [f"{name} = {DEFAULTS[name]}" for name in absent]
    if bearing.gamma_cg is None:
        lines.append(f"gamma_cg = {_record_gamma_cg(bearing, Scratch())}")
    why = BY_DEFAULT_FACTORS(cause=check.reason, allowed=kN.of(at_best))
    return check.with_status(Status.REVIEW, why, "\n".join(["[sheet_pile.bearing]", *lines]))


def check_uplift(design: Design, zones: tuple[Zone, ...]) -> Check:
    """Whether the pile's own weight holds it down under the lightest combination."""
    lightest = min(combinations(design), key=lambda combination: combination.design.P)
    G_1, _ = _weights(design, zones, Sheet())
    why = UPLIFT(name=lightest.name)
    pulled = lightest.design.P * design.wall.pitch + FAVOURABLE * G_1 < 0
    return PULL.not_checked(why) if pulled else PULL.holds(True, why)


def face_resistance(design: Design, ground: Ground, levels: Array) -> Array:
    """The shaft resistance per unit area of one face of the wall, for the contacts of Г.2."""
    site, wall = design.site, design.wall
    half_perimeter = pi * wall.pipe.D / 2
    share = min(1.0, half_perimeter / wall.pitch) * _factor(design, "gamma_Rf")
    f = []
    for level, index in zip(levels, ground.layer_index(levels), strict=True):
        f.append(sp24.shaft_resistance(site.layers[index], depth=site.ground - level))
    return share * np.array(f)
