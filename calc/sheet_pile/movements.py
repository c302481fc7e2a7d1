"""Movements of the bearings and of the expansion joint of a combined abutment (В5.6)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from calc.core import Check, Note, NoteKind, Origin, Rule, Sheet, Text, formula, reason, worst
from calc.core.units import Force, Length, LineForce, Size, kN_per_m, mm, one
from calc.sheet_pile.data import Span
from calc.sheet_pile.document import CASE, Rotation, kelvin, odm, rad
from calc.sheet_pile.springs import Diagram

SHRINKAGE = 1e-4

PADS = Rule("sheet_pile.pads", odm("(В29)"), Text("Shear of the bearing pads", "Сдвиг резиновых опорных частей"))
OPENING = Rule("sheet_pile.joint_opening", odm("(В30)"), Text("Opening of the joint", "Раскрытие деформационного шва"))
CLOSING = Rule("sheet_pile.joint_closing", odm("(В31)"), Text("Closing of the joint", "Закрытие деформационного шва"))

TOP = Text("Displacement of the top under design loads", "Перемещение верха от расчётных нагрузок")
TURN = Text("Rotation of the top under design loads", "Угол поворота верха от расчётных нагрузок")
STIFFNESS = Text("Sum of G·A/h over the pads", "Сумма G·A/h по опорным частям")
STRAIN = Text("Shrinkage strain of the span", "Деформация усадки пролётного строения")
NO_SPAN = reason(
    "sheet_pile_no_span",
    "A combined abutment needs its span, bearing pads and joint described",
    "Для устоя с совмещёнными функциями нужны данные о пролётном строении, опорных частях и шве",
)
SPAN_LINES = """[sheet_pile.span]
length_m = 7.5
warming_K = 30
cooling_K = 40
braking_kN = 110
pads = [{ count = 16, G_MPa = 1.1, area_m2 = 0.12, rubber_mm = 60 }]
beam_height_m = 0.8
back_wall_height_m = 2.2
pad_limit_mm = 42
opening_limit_mm = 40
closing_limit_mm = 40"""
ILLEGIBLE = Note(
    NoteKind.READING,
    Text(
        "In formulas (В30) and (В31) every term is taken as adverse.",
        "В формулах (В30) и (В31) все слагаемые приняты неблагоприятными.",
    ),
)
LOST_EXPONENT = Note(
    NoteKind.READING,
    Text(
        "The shrinkage strain is taken as 10⁻⁴. The job can set shrinkage.",
        "Деформация усадки принята равной 10⁻⁴. В задании можно указать shrinkage.",
    ),
)
ALL_COMBINATIONS = Note(
    NoteKind.ASSUMPTION,
    Text(
        "No combination is marked as free of braking and temperature, so all of them are used.",
        "Сочетания без торможения и температуры не отмечены, поэтому учтены все сочетания.",
    ),
)


@formula(odm("(В27)"), Text("Movement from braking", "Перемещение от торможения"))
def delta_T(psi_T: float, T: Force, C: LineForce) -> Size:
    return psi_T * abs(T) / C


@formula(odm("(В28)"), Text("Movement from temperature", "Температурное перемещение"))
def delta_t(psi_t: float, L: Length, Delta_t: Annotated[float, kelvin]) -> Size:
    return psi_t * 1e-5 * L * Delta_t


@formula(odm("(В29)"), Text("Shear of the pads", "Сдвиг опорных частей"))
def Delta_pad(Delta: Size, theta: Rotation, h_b: Length, delta_t: Size, delta_T: Size) -> Size:
    return abs(Delta + theta * h_b) + delta_t + delta_T + 3 * mm


@formula(odm("(В30)"), Text("Opening", "Раскрытие шва"), notes=(ILLEGIBLE,))
def Delta_open(delta_t: Size, delta_T: Size, eps_sh: float, L: Length, Delta_back: Size) -> Size:
    """`Delta_back` is any movement of the back wall towards the fill, which the printed formula leaves out."""
    return delta_t + delta_T + eps_sh * L + 2 * mm + Delta_back


@formula(odm("(В31)"), Text("Closing", "Закрытие шва"), notes=(ILLEGIBLE,))
def Delta_close(Delta: Size, theta: Rotation, h_w: Length, delta_t: Size, delta_T: Size) -> Size:
    return abs(Delta + theta * h_w) + delta_t + delta_T + 2 * mm


@dataclass(frozen=True, slots=True)
class _Movement:
    """What the three checks share under one combination, and the lines that record it."""

    top: float
    rotation: float
    braking: float
    sheet: Sheet
    where: Text


def check_movements(span: Span | None, diagrams: Sequence[Diagram]) -> list[Check]:
    """The pads and the joint, each under the worst combination that has no braking or temperature."""
    if span is None:
        return [rule.not_checked(NO_SPAN, fix=SPAN_LINES) for rule in (PADS, OPENING, CLOSING)]
    marked = [diagram for diagram in diagrams if diagram.movement]
    notes = () if marked else (ALL_COMBINATIONS,)
    movements = [_movement(span, diagram, notes) for diagram in marked or diagrams]
    return [
        worst(_pads(span, each) for each in movements),
        worst(_opening(span, each) for each in movements),
        worst(_closing(span, each) for each in movements),
    ]


def _movement(span: Span, diagram: Diagram, notes: tuple[Note, ...]) -> _Movement:
    sheet = Sheet(notes=notes)
    top = sheet.put("Delta", diagram.top_displacement, mm, TOP, Origin.SOLVER)
    rotation = sheet.put("theta", diagram.rotation, rad, TURN, Origin.SOLVER)
    stiffness = sum(pads.count * pads.G * pads.area / pads.rubber for pads in span.pads)
    sheet.put("C", stiffness, kN_per_m, STIFFNESS, Origin.FORMULA, delta_T.clause)
    braking = sheet.apply(delta_T, span.psi_braking, span.braking, stiffness)
    return _Movement(top, rotation, braking, sheet, CASE(name=diagram.name))


def _pads(span: Span, movement: _Movement) -> Check:
    sheet = movement.sheet.copy()
    thermal = sheet.apply(delta_t, span.psi_temperature, span.length, max(span.warming, span.cooling))
    shear = sheet.apply(Delta_pad, movement.top, movement.rotation, span.beam_height, thermal, movement.braking)
    return PADS.at_most(shear, span.pad_limit, mm, sheet, movement.where)


def _opening(span: Span, movement: _Movement) -> Check:
    sheet = movement.sheet.copy()
    thermal = sheet.apply(delta_t, span.psi_temperature, span.length, span.cooling)
    if span.shrinkage is None:
        strain = sheet.put("eps_sh", SHRINKAGE, one, STRAIN, Origin.DEFAULT, notes=(LOST_EXPONENT,))
    else:
        strain = sheet.put("eps_sh", span.shrinkage, one, STRAIN, Origin.JOB)
    towards_fill = max(0.0, -movement.top - movement.rotation * span.back_wall_height)
    opening = sheet.apply(Delta_open, thermal, movement.braking, strain, span.length, towards_fill)
    return OPENING.at_most(opening, span.opening_limit, mm, sheet, movement.where)


def _closing(span: Span, movement: _Movement) -> Check:
    sheet = movement.sheet.copy()
    thermal = sheet.apply(delta_t, span.psi_temperature, span.length, span.warming)
    closing = sheet.apply(
        Delta_close, movement.top, movement.rotation, span.back_wall_height, thermal, movement.braking
    )
    return CLOSING.at_most(closing, span.closing_limit, mm, sheet, movement.where)
