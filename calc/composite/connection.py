"""The connectors of a slab against the seam force (3.1.5).

Each load case is checked four ways, and each way keeps its worst case:

1. Between two design sections, all the connectors carry the change of the slab's force.
2. Each row carries the shear flow on the length that it serves.
3. Where the slab ends, the connectors of the end zone carry the slab's whole force at the far end of that zone.
4. The middle half of that zone carries the peak of that force's flow.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from calc.composite.connectors import Stud
from calc.composite.documents import assumption, guide, unconfirmed
from calc.composite.fixings import Connection, Rows
from calc.composite.seam import Seam, a_e
from calc.composite.section import Cut
from calc.core import Check, Origin, Rule, Sheet, Status, Text, formula, worst
from calc.core.units import Force, Length, LineForce, Size, count, kN, kN_per_m, m, mm
from calc.sp63.design import WHERE
from geometry.solids.frame import Array
from geometry.tolerances import ROUND_OFF, ROUND_OFF_DECIMALS

IN_COMPRESSION = 0.25  # of a segment's force may go to inclined connectors that it compresses
END_PEAK = 1.15
_PITCH_STEP = 5 * mm  # an advised pitch is a multiple of this
_MOST_ADVISED = 4  # stretches in one advice

SEGMENT = Rule(
    "composite.connectors", guide("(3.23)"), Text("Connectors of each segment", "Упоры на расчётных участках")
)
FLOW = Rule(
    "composite.connector_flow",
    guide("3.1.5.7"),
    Text("Connectors against the shear flow", "Упоры по эпюре погонного сдвига"),
)
END_ZONE = Rule(
    "composite.connectors_at_ends", guide("3.1.5.2"), Text("Connectors of the end zones", "Упоры на концевых участках")
)
END_FLOW = Rule(
    "composite.end_flow",
    guide("(3.21)"),
    Text("Peak flow in the end zones", "Наибольший погонный сдвиг у концов"),
    unconfirmed=True,
)

STRETCH = Text("x = {start} to {end}", "x = {start} … {end}")
SLAB_FORCE = Text(
    "Force in the slab and its bars, tension positive", "Усилие в плите с арматурой, растяжение положительно"
)
END_FORCE = Text("Slab force at the end of the zone", "Усилие в плите на границе концевого участка")
RESTRAINT = Text("From temperature, shrinkage and anchorages", "От температуры, усадки и анкеровки")
NUMBER = Text(
    "Connectors on this stretch; a row at its edge counts in part", "Число упоров на участке, крайние ряды — частично"
)
TOGETHER = Text("Their resistance together", "Их суммарная несущая способность")
MEAN_FLOW = Text("Shear flow over the stretch", "Погонная сдвигающая сила на участке")
PITCH = Text("Length of seam that they serve", "Длина шва, которую они воспринимают")
BETTER_PITCH = Text(
    "The same rows would carry the flow at {stretches}.", "Те же ряды упоров воспримут сдвиг {stretches}."
)
ON_STRETCH = Text(
    "a pitch of {needed}, in place of {given}, from x = {start} to {end}",
    "с шагом {needed} вместо {given} на участке x = {start} … {end}",
)
FURTHER_ON = Text("and at most {needed} further on", "далее с шагом не более {needed}")
TOO_CLOSE = Text(
    "{advice} That is closer than they can stand, so use more of them in a row, or stronger ones.",
    "{advice} Так часто их не поставить, поэтому увеличьте число упоров в ряду или их несущую способность.",
)
SERVICE_DIAGRAMS = assumption(
    "As in example 4, the seam force follows from the design forces on the short-term characteristic diagrams.",
    "Как в примере 4, сдвигающие усилия найдены от расчётных усилий по кратковременным нормативным диаграммам.",
)
TRIANGULAR = assumption(
    "Few moments and no shear forces are given, so the flow is not taken below the triangle of (3.20).",
    "Моменты заданы редко, а поперечные силы не заданы, поэтому погонный сдвиг принят не менее "
    "треугольной эпюры (3.20).",
)
NO_RESTRAINT = assumption(
    "No seam force from temperature or shrinkage is included; the job can set S_N_kN.",
    "Сдвигающее усилие от температуры и усадки не учтено; в задании можно указать S_N_kN.",
)
PEAK_FACTOR = unconfirmed(
    "The factor of (3.21) is taken as 1.15, and has not been confirmed; the job can set end_peak_factor.",
    "Коэффициент в формуле (3.21) принят равным 1,15 и с текстом руководства не сверен; в задании можно указать "
    "end_peak_factor.",
)
UPLIFT_FRACTION = unconfirmed(
    "The fraction in (3.19) has not been confirmed against the guide; the job can set uplift_factor.",
    "Дробь в формуле (3.19) с текстом руководства не сверена; в задании можно указать uplift_factor.",
)


@formula(guide("(3.17)"), Text("Seam force of the segment", "Сдвигающее усилие на участке"))
def S_i(N_b_1: Force, N_b_2: Force) -> Force:
    return abs(N_b_1 - N_b_2)


@formula(guide("(3.22)"), Text("Whole seam force", "Полное сдвигающее усилие"))
def S(S_Q: Force, S_N: Force) -> Force:
    return S_Q + S_N


@formula(guide("(3.22)"), Text("Force on one connector", "Сдвигающее усилие на один упор"))
def S_h(S: Force, n: float) -> Force:
    return S / n


@formula(guide("(3.23)"), Text("Resistance of the seam per length", "Погонная несущая способность шва"))
def p_rd(P_sum: Force, a: Size) -> LineForce:
    return P_sum / a


@formula(guide("(3.21)"), Text("Peak flow in the end zone", "Наибольший погонный сдвиг на концевом участке"))
def s_pQ(k_e: float, S: Force, a_e: Length) -> LineForce:
    return k_e * S / a_e


@formula(guide("(3.19)"), Text("Uplift at the slab's end", "Концевое отрывающее усилие"), notes=(UPLIFT_FRACTION,))
def S_ab(S_e: Force, z: Size, h: Size, b_sl: Size) -> Force:
    return 5.6 * S_e * z / (h + b_sl)


@formula(guide("3.1.5.3"), Text("Its distance from the end", "Расстояние от конца плиты до отрывающего усилия"))
def a_ab(h: Size, b_sl: Size) -> Size:
    return 0.024 * (h + b_sl)


def uplift(sheet: Sheet, cut: Cut, S_e: float, factor: float | None) -> float:
    """The force that lifts the end of the slab. `factor` is the job's own ratio of it to the end force `S_e`."""
    shapes = cut.shapes
    h, b_sl = float(shapes.size[1]), float(shapes.concrete.size[0])
    sheet.apply(a_ab, h, b_sl)
    if factor:
        return sheet.put("S_ab", factor * S_e, kN, S_ab.title, Origin.JOB)
    top_of_steel = shapes.steel.bounds[1, 1]
    return sheet.apply(S_ab, S_e, abs(shapes.net.centroid[1] - top_of_steel), h, b_sl)


@dataclass(frozen=True, slots=True)
class Demand:
    """One case on the rows: the mean flow that each takes, and the part of its resistance that counts."""

    seam: Seam
    flow: Array
    resistance: Array


@dataclass(frozen=True, slots=True)
class _EndZone:
    """A stretch in which the slab ends. `force` is the size of the slab's force at its inner end."""

    start: float
    end: float
    force: float


def _end_zones(seam: Seam, connection: Connection, length: float) -> list[_EndZone]:
    continues_before, continues_after = connection.continues
    first_force, last_force = np.abs(seam.end_forces)
    zones = []
    if not continues_before:
        zones.append(_EndZone(0.0, seam.a_e, first_force))
    if not continues_after:
        zones.append(_EndZone(length - seam.a_e, length, last_force))
    return zones


def demand_on(rows: Rows, seam: Seam, connection: Connection) -> Demand:
    """S_N is spread over each end zone. Inclined connectors that a segment compresses count only up to their share."""
    flow = _even_flow(rows, seam) if rows.comb else seam.mean_flow(rows.edges[:-1], rows.edges[1:])
    for zone in _end_zones(seam, connection, rows.length):
        length_in_zone = np.diff(np.clip(rows.edges, zone.start, zone.end))
        flow = flow + connection.S_N / seam.a_e * length_in_zone / rows.pitches

    counted = rows.resistance.copy()
    for (start, end), change in zip(pairwise(seam.sections), np.diff(seam.forces), strict=True):
        in_segment = (rows.x >= start) & (rows.x <= end)
        compressed = np.where(in_segment, rows.leaning[-1 if change > 0 else 1], 0.0)
        if compressed.any():
            usable_share = IN_COMPRESSION * abs(change) / compressed.sum()
            counted -= compressed * max(1 - usable_share, 0.0)
    return Demand(seam, flow, np.maximum(counted, 0.0))


def _even_flow(rows: Rows, seam: Seam) -> Array:
    """A comb spreads the force of each segment evenly (3.1.5.4)."""
    passed = np.concatenate([[0.0], np.cumsum(np.abs(np.diff(seam.forces)))])
    flow: Array = np.diff(np.interp(rows.edges, seam.sections, passed)) / rows.pitches
    return flow


def check_connection(
    rows: Rows, demands: Sequence[Demand], connection: Connection, cut: Cut, peak_factor: float | None = None
) -> list[Check]:
    """Each rule in its worst case and place. `cut` is the section at mid-span."""
    by_rule: dict[str, list[Check]] = {}
    for demand in demands:
        found = [_check_segments(rows, demand, connection), _check_flow(rows, demand)]
        for zone in _end_zones(demand.seam, connection, rows.length):
            found += _check_end(rows, demand, connection, cut, zone, peak_factor)
        for check in found:
            by_rule.setdefault(check.id, []).append(check)

    notes = [*connection.notes, SERVICE_DIAGRAMS]
    if not connection.S_N:
        notes.append(NO_RESTRAINT)
    governing = [worst(own) for own in by_rule.values()]
    advice = None
    if any(check.status is not Status.PASS for check in governing):
        advice = _advice(rows, demands, connection, peak_factor or END_PEAK)
    checks = []
    for check in governing:
        passes = check.status is Status.PASS
        checks.append(replace(check, notes=(*check.notes, *notes), advice=None if passes else advice))
    return checks


def _where(seam: Seam, start: float, end: float) -> Text:
    return WHERE(case=seam.case, place=STRETCH(start=m.of(round(start, 3) + 0.0), end=m.of(round(end, 3))))


def _most_used(forces: Array, resistances: Array) -> int:
    """The first of the places with the greatest utilisation."""
    return int((forces / np.maximum(resistances, ROUND_OFF)).round(ROUND_OFF_DECIMALS).argmax())


def _check_stretch(
    rule: Rule, sheet: Sheet, rows: Rows, demand: Demand, start: float, end: float, force: float
) -> Check:
    """All the connectors of a stretch against one force."""
    parts = rows.between(start, end)
    rows.explain(sheet, int(parts.argmax()))
    n = sheet.put("n", float(parts @ [len(row) for row in rows.fixings]), count, NUMBER, Origin.MODEL)
    sheet.apply(S_h, force, n)
    total = sheet.put("P_sum", float(parts @ demand.resistance), kN, TOGETHER, Origin.FORMULA, rule.clause)
    return rule.at_most(force, total, kN, sheet, _where(demand.seam, start, end))


def with_restraint(sheet: Sheet, force: float, S_N: float) -> float:
    if not S_N:
        return force
    return sheet.apply(S, force, sheet.put("S_N", S_N, kN, RESTRAINT, Origin.JOB))


def _check_segments(rows: Rows, demand: Demand, connection: Connection) -> Check:
    seam = demand.seam
    segments = list(pairwise(seam.sections))
    restraint = np.zeros(len(segments))
    continues_before, continues_after = connection.continues
    if not continues_before:
        restraint[0] += connection.S_N
    if not continues_after:
        restraint[-1] += connection.S_N
    resistances = np.array([rows.between(start, end) @ demand.resistance for start, end in segments])
    index = _most_used(np.abs(np.diff(seam.forces)) + restraint, resistances)

    sheet = Sheet()
    N_b_1 = sheet.put("N_b_1", round(seam.forces[index]), kN, SLAB_FORCE, Origin.SOLVER, S_i.clause)
    N_b_2 = sheet.put("N_b_2", round(seam.forces[index + 1]), kN, SLAB_FORCE, Origin.SOLVER, S_i.clause)
    force = with_restraint(sheet, sheet.apply(S_i, N_b_1, N_b_2), restraint[index])
    start, end = segments[index]
    return _check_stretch(SEGMENT, sheet, rows, demand, start, end, force)


def _check_flow(rows: Rows, demand: Demand) -> Check:
    """Row by row; where kinds of connector alternate, in pairs of rows, as they may be summed (3.1.5.6)."""
    forces, resistances, lengths = demand.flow * rows.pitches, demand.resistance, rows.pitches
    together = 1
    if rows.mixed and len(rows.x) > 1:
        together = 2
        forces, resistances, lengths = (values[:-1] + values[1:] for values in (forces, resistances, lengths))
    first = _most_used(forces, resistances)
    beyond = first + together

    sheet = Sheet()
    if demand.seam.triangular:
        sheet.note(TRIANGULAR)
    flow = sheet.put("s", forces[first] / lengths[first], kN_per_m, MEAN_FLOW, Origin.SOLVER, FLOW.clause)
    rows.explain(sheet, first)
    sheet.put("n", sum(len(row) for row in rows.fixings[first:beyond]), count, NUMBER, Origin.MODEL)
    total = sheet.put("P_sum", resistances[first], kN, TOGETHER, Origin.FORMULA, FLOW.clause)
    length = sheet.put("a", lengths[first], mm, PITCH, Origin.MODEL)
    capacity = sheet.apply(p_rd, total, length)
    return FLOW.at_most(flow, capacity, kN_per_m, sheet, _where(demand.seam, rows.edges[first], rows.edges[beyond]))


def _check_end(
    rows: Rows, demand: Demand, connection: Connection, cut: Cut, zone: _EndZone, peak_factor: float | None
) -> list[Check]:
    """The whole force of an end zone, and its peak flow."""
    sheet = Sheet()
    sheet.apply(a_e, cut.shapes.size[1], cut.shapes.concrete.size[0])
    force = sheet.put("S_e", zone.force, kN, END_FORCE, Origin.SOLVER, END_ZONE.clause)
    force = with_restraint(sheet, force, connection.S_N)
    peak = _check_peak(sheet.copy(), rows, demand, zone, force, peak_factor)
    uplift(sheet, cut, force, connection.uplift_factor)
    return [_check_stretch(END_ZONE, sheet, rows, demand, zone.start, zone.end, force), peak]


def _check_peak(sheet: Sheet, rows: Rows, demand: Demand, zone: _EndZone, force: float, factor: float | None) -> Check:
    seam = demand.seam
    if factor is None:
        sheet.note(PEAK_FACTOR)
    flow = sheet.apply(s_pQ, factor or END_PEAK, force, seam.a_e)
    centre = (zone.start + zone.end) / 2
    start, end = centre - seam.a_e / 4, centre + seam.a_e / 4
    total = sheet.put("P_sum", float(rows.between(start, end) @ demand.resistance), kN, TOGETHER, Origin.FORMULA)
    capacity = sheet.apply(p_rd, total, seam.a_e / 2)
    rule = replace(END_FLOW, unconfirmed=factor is None)
    return rule.at_most(flow, capacity, kN_per_m, sheet, _where(seam, start, end))


def required_pitches(demands: Sequence[Demand]) -> Array:
    """For each row, the pitch at which such rows would just carry the worst flow."""
    return np.min([demand.resistance / np.maximum(demand.flow, ROUND_OFF) for demand in demands], axis=0)


def _advice(rows: Rows, demands: Sequence[Demand], connection: Connection, peak_factor: float) -> Text | None:
    """For each run of rows that stand too far apart, the pitch that carries the very peak of the flow in it."""
    needed = np.empty(len(rows.x))
    for row in range(len(rows.x)):
        needed[row] = min(
            each.resistance[row] / _peak_flow(rows, row, each, connection, peak_factor) for each in demands
        )
    too_wide = np.flatnonzero((needed >= _PITCH_STEP) & (needed < rows.pitches))
    if not too_wide.size:
        return None
    pitches = np.floor(needed / _PITCH_STEP) * _PITCH_STEP
    runs = np.split(too_wide, np.flatnonzero(np.diff(too_wide) > 1) + 1)
    stretches = []
    for run in runs[:_MOST_ADVISED]:
        start, end = (m.of(round(rows.edges[edge], 2)) for edge in (run[0], run[-1] + 1))
        given = mm.of(round(rows.pitches[run].max(), 3))
        stretches.append(ON_STRETCH(needed=mm.of(pitches[run].min()), given=given, start=start, end=end))
    if len(runs) > _MOST_ADVISED:
        rest = np.concatenate(runs[_MOST_ADVISED:])
        stretches.append(FURTHER_ON(needed=mm.of(pitches[rest].min())))
    advice = BETTER_PITCH(stretches=tuple(stretches))
    if any(pitches[row] < _closest_pitch(rows, row, connection) for row in too_wide.tolist()):
        return TOO_CLOSE(advice=advice)
    return advice


def _peak_flow(rows: Rows, row: int, demand: Demand, connection: Connection, peak_factor: float) -> float:
    """The greatest flow within a pitch of the length that a row serves, or that of its end zone."""
    seam = demand.seam
    start, end = rows.edges[row] - rows.pitches[row], rows.edges[row + 1] + rows.pitches[row]
    near = (seam.edges[1:] > start) & (seam.edges[:-1] < end)
    flow = max(demand.flow[row], ROUND_OFF)
    if not rows.comb:
        flow = max(flow, seam.flow[near].max() + connection.S_N / seam.a_e)
    for zone in _end_zones(seam, connection, rows.length):
        if zone.start <= rows.x[row] <= zone.end:
            flow = max(flow, s_pQ(peak_factor, zone.force + connection.S_N, seam.a_e))
    return float(flow)


def _closest_pitch(rows: Rows, row: int, connection: Connection) -> float:
    """Studs stand at least five diameters apart, and rows in a deck at least a rib apart."""
    closest, deck = 0.0, connection.deck
    if deck and deck.across:
        closest = deck.pitch or deck.rib_width
    for fixing in rows.fixings[row]:
        if isinstance(fixing.connector, Stud):
            closest = max(closest, 5 * fixing.connector.diameter)
    return closest
