"""How much of a slab works with its beam, on one side (SP 266 table 4.1; for an encased tee, SP 63 8.1.11)."""

from __future__ import annotations

from dataclasses import dataclass

from calc.composite.documents import SP266, misprint, unconfirmed
from calc.core import Clause, Sheet, Text, formula
from calc.core.maths import maximum, minimum
from calc.core.units import Length, Size
from calc.sp63.materials import SP63
from geometry.tolerances import LENGTH_DECIMALS

_TABLE, _TEE = Clause(SP266, "4.4.4.9"), Clause(SP63, "8.1.11")
WIDTH = Text("Effective slab width on one side of the axis", "Расчётная ширина плиты по одну сторону от оси")
_NOTES = (
    unconfirmed(
        "The rules for the effective width have not been confirmed against the text of the codes; the job can set "
        "slab_width_m.",
        "Правила назначения расчётной ширины плиты не сверены с текстом норм; в задании можно указать slab_width_m.",
    ),
    misprint(
        "Examples 2 and 3 take the width for one side as the whole flange; here each side has its own.",
        "В примерах 2 и 3 ширина для одной стороны принята за всю полку; здесь она назначена для каждой стороны.",
    ),
)


@formula(_TABLE, WIDTH, notes=_NOTES)
def to_neighbour(B: Length) -> Size:
    """The span is at least 4B."""
    return B / 2


@formula(_TABLE, WIDTH, notes=_NOTES)
def short_span(b_f: Size, t_sl: Size, l: Length, B: Length) -> Size:
    return minimum(maximum(b_f / 2 + 6 * t_sl, l / 8), B / 2)


@formula(_TABLE, WIDTH, notes=_NOTES)
def cantilever(b_f: Size, t_sl: Size, l: Length, C: Length) -> Size:
    """This is C itself from a span of 12C on."""
    return minimum(maximum(b_f / 2 + 6 * t_sl, l / 12), C)


@formula(_TEE, WIDTH, notes=_NOTES)
def between_ribs(b: Size, l: Length, B: Length) -> Size:
    return minimum(b / 2 + l / 6, B / 2)


@formula(_TEE, WIDTH, notes=_NOTES)
def overhang(b: Size, k: float, t_sl: Size, l: Length, C: Length) -> Size:
    return minimum(b / 2 + k * t_sl, b / 2 + l / 6, C)


@dataclass(frozen=True, slots=True)
class Side:
    """From the beam's axis to the slab's edge, and to the next beam if there is one."""

    edge: float
    spacing: float | None = None


def over_steel(sheet: Sheet, symbol: str, side: Side, b_f: float, t_sl: float, span: float) -> float:
    """`b_f` is the width of the steel flange, and `t_sl` the slab's thickness."""
    if side.spacing is None:
        return sheet.apply_as(symbol, cantilever, b_f, t_sl, span, side.edge)
    if round(span - 4 * side.spacing, LENGTH_DECIMALS) >= 0:
        return min(sheet.apply_as(symbol, to_neighbour, side.spacing), side.edge)
    return min(sheet.apply_as(symbol, short_span, b_f, t_sl, span, side.spacing), side.edge)


def of_tee(sheet: Sheet, symbol: str, side: Side, b: float, h: float, t_sl: float, span: float) -> float:
    """`b` and `h` are the width and the whole depth of the rib."""
    relative_thickness = round(t_sl / h, LENGTH_DECIMALS)
    if side.spacing is not None and relative_thickness >= 0.1:
        return min(sheet.apply_as(symbol, between_ribs, b, span, side.spacing), side.edge)
    if relative_thickness >= 0.1 or side.spacing:
        thicknesses = 6
    elif relative_thickness >= 0.05:
        thicknesses = 3
    else:
        thicknesses = 0
    available = min(side.edge, side.spacing / 2) if side.spacing else side.edge
    return sheet.apply_as(symbol, overhang, b, thicknesses, t_sl, span, available)
