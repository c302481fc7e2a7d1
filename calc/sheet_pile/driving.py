"""The resistance to driving a pile, by which the plant is chosen (10.6).

It is the bearing capacity of 9.8 with every working factor at 1, on the pipe as delivered: uncorroded and not yet
filled. Friction acts inside an open pipe too, over the whole soil plug, and the lock of the last pile adds its own.
"""

from __future__ import annotations

from dataclasses import replace

from calc.core import CannotCheck, Note, NoteKind, Origin, Sheet, Text, Value, formula
from calc.core.maths import pi
from calc.core.units import Force, Length, LineForce, Pressure, kN, kN_per_m, kPa, m, m2
from calc.sheet_pile import sp24
from calc.sheet_pile.bearing import layer_under_toe, shaft_slices
from calc.sheet_pile.data import Design
from calc.sheet_pile.document import GroundArea, odm
from calc.sheet_pile.pipes import A_D, d_i

LOCK_FRICTION = 25 * kN_per_m

RESISTANCE = Text("Resistance to driving", "Сопротивление погружению")
BEFORE_DIGGING = Text(
    "Resistance to driving before the cutting is dug", "Сопротивление погружению до разработки выемки"
)
TOE = Text("Driving: resistance under the toe", "Погружение: сопротивление под нижним концом")
AREA = Text("Driving: area of the toe", "Погружение: площадь опирания")
OUTSIDE = Text("Driving: friction on the outer face", "Погружение: трение по наружной поверхности")
INSIDE = Text("Driving: friction on the soil plug", "Погружение: трение по грунтовой пробке")
LOCK = Text("Driving: length of the lock", "Погружение: длина замка")
NOT_FOUND = Text(
    "The resistance to driving (10.6) was not found. {cause}.",
    "Сопротивление погружению (п. 10.6) не найдено. {cause}.",
)


@formula(odm("10.6"), RESISTANCE, notes=(sp24.TRANSCRIBED,))
def F_dr(R: Pressure, A: GroundArea, F_out: Force, F_in: Force, t_lock: LineForce, l_lock: Length) -> Force:
    return R * A + F_out + F_in + t_lock * l_lock


def _toe_area(design: Design) -> float:
    wall, bearing = design.wall, design.bearing
    pipe = wall.length_at(wall.toe).pipe
    if bearing.toe == "closed":
        return A_D(pipe.D, 0)
    return A_D(pipe.D, d_i(pipe.D, pipe.delta + bearing.ring_thickness))


def _friction(design: Design, surface: float) -> tuple[float, float]:
    """On the outer face and on the plug, from the level `surface` down."""
    wall, outside, inside = design.wall, 0.0, 0.0
    for each in shaft_slices(replace(design, site=replace(design.site, ground=surface))):
        pipe = wall.length_at(surface - each.depth).pipe
        per_perimeter = sp24.shaft_resistance(each.layer, each.depth) * each.thickness
        outside += per_perimeter * (pi * pipe.D + design.bearing.lock_perimeter)
        inside += per_perimeter * pi * d_i(pipe.D, pipe.delta)
    return outside, 0.0 if design.bearing.toe == "closed" else inside


def _resistance(design: Design, surface: float, sheet: Sheet) -> float:
    wall, bearing = design.wall, design.bearing
    R = sp24.toe_resistance(layer_under_toe(design), design.embedment, closed=bearing.toe == "closed")
    outside, inside = _friction(design, surface)
    lock_bottom = wall.toe if bearing.lock_bottom is None else bearing.lock_bottom
    return sheet.apply(
        F_dr,
        R=sheet.put("R", R, kPa, TOE, Origin.TABLE),
        A=sheet.put("A", _toe_area(design), m2, AREA, Origin.FORMULA),
        F_out=sheet.put("F_out", outside, kN, OUTSIDE, Origin.FORMULA),
        F_in=sheet.put("F_in", inside, kN, INSIDE, Origin.FORMULA),
        t_lock=LOCK_FRICTION,
        l_lock=sheet.put("l_lock", wall.top - lock_bottom, m, LOCK, Origin.FORMULA),
    )


def driving_resistance(design: Design, sheet: Sheet) -> list[Value]:
    """From the ground in front. In a cutting there is a second value, from the natural ground."""
    site = design.site
    natural = min(site.layers[0].top, design.wall.top)
    values = []
    try:
        values.append(Value("driving_resistance", _resistance(design, site.ground, sheet), kN, RESISTANCE))
        if natural > site.ground:
            undug = _resistance(design, natural, Sheet())
            values.append(Value("driving_resistance_before_digging", undug, kN, BEFORE_DIGGING))
    except CannotCheck as refusal:
        if not values:
            sheet.note(Note(NoteKind.INFO, NOT_FOUND(cause=refusal.reason)))
    return values or [Value("driving_resistance", None, kN, RESISTANCE)]
