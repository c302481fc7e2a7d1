"""The connectors of a slab against the seam force (3.1.5)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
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

IN_COMPRESSION = 0.25  # of a segment's force may go to inclined connectors that it compresses
END_PEAK = 1.15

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
    True,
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
    "The same rows at a pitch of {needed}, in place of {given}, would carry the flow near x = {x}.",
    "Те же ряды упоров с шагом {needed} вместо {given} воспримут сдвиг в сечении x = {x}.",
)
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
    "The factor 1.15 of (3.21) is lost in the source and recalled; the job can set end_peak_factor.",
    "Коэффициент 1,15 в (3.21) в источнике не читается и не сверен; в задании можно указать end_peak_factor.",
)
UPLIFT_FRACTION = unconfirmed(
    "The fraction in (3.19) is lost in the source and recalled; the job can set uplift_factor.",
    "Дробь в формуле (3.19) в источнике не читается и не сверена; в задании можно указать uplift_factor.",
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
    shapes = cut.shapes
    h, b_sl = float(shapes.size[1]), float(shapes.concrete.size[0])
    sheet.apply(a_ab, h, b_sl)
    if factor:
        return sheet.put("S_ab", factor * S_e, kN, S_ab.title, Origin.JOB)
    return sheet.apply(S_ab, S_e, abs(shapes.net.centroid[1] - shapes.steel.bounds[1, 1]), h, b_sl)


@dataclass(frozen=True, slots=True)
class Demand:
    """One case on the rows: the mean flow that each takes, and the part of its resistance that counts."""

    seam: Seam
    flow: Array
    resistance: Array


def demand_on(rows: Rows, seam: Seam, connection: Connection) -> Demand:
    start, end = rows.edges[:-1], rows.edges[1:]
    flow = seam.mean_flow(start, end)
    for zone in _end_zones(seam, connection, rows.length):
        flow = flow + connection.S_N / seam.a_e * np.diff(np.clip(rows.edges, *zone)) / rows.pitches
    counted = rows.resistance.copy()
    for (a, b), push in zip(pairwise(seam.sections), np.diff(seam.forces), strict=True):
        here = (rows.x >= a) & (rows.x <= b)
        pressed = rows.by_lean[:, -1 if push > 0 else 1] * here
        if pressed.any():
            counted -= pressed * max(1 - IN_COMPRESSION * abs(push) / pressed.sum(), 0.0)
    return Demand(seam, flow, np.maximum(counted, 0.0))


def _end_zones(seam: Seam, connection: Connection, length: float) -> Iterator[tuple[float, float]]:
    zones = (0.0, seam.a_e), (length - seam.a_e, length)
    return (zone for zone, continues in zip(zones, connection.continues, strict=True) if not continues)


def check_connection(
    rows: Rows, demands: Sequence[Demand], connection: Connection, cut: Cut, peak_factor: float | None = None
) -> list[Check]:
    """Each rule in its worst case and place. `cut` is the section at mid-span."""
    found: dict[str, list[Check]] = {}
    for demand in demands:
        for check in (
            _segments(rows, demand, connection),
            _flow(rows, demand),
            *_ends(rows, demand, connection, cut, peak_factor),
        ):
            found.setdefault(check.id, []).append(check)
    notes = (*connection.notes, SERVICE_DIAGRAMS, *[NO_RESTRAINT] * (not connection.S_N))
    checks = [worst(same) for same in found.values()]
    checks = [replace(check, notes=(*check.notes, *notes)) for check in checks]
    advice = _advice(rows, demands, connection)
    return [check if check.status is Status.PASS else replace(check, advice=advice) for check in checks]


def _where(seam: Seam, start: float, end: float) -> Text:
    return WHERE(case=seam.case, place=STRETCH(start=m.of(round(start, 3) + 0.0), end=m.of(round(end, 3))))


def _carried(rule: Rule, sheet: Sheet, rows: Rows, demand: Demand, zone: tuple[float, float], force: float) -> Check:
    parts = rows.between(*zone)
    rows.explain(sheet, int(parts.argmax()))
    n = sheet.put("n", float(parts @ [len(row) for row in rows.fixings]), count, NUMBER, Origin.MODEL)
    sheet.apply(S_h, force, n)
    total = sheet.put("P_sum", float(parts @ demand.resistance), kN, TOGETHER, Origin.FORMULA, rule.clause)
    return rule.at_most(force, total, kN, sheet, _where(demand.seam, *zone))


def _with_restraint(sheet: Sheet, force: float, S_N: float) -> float:
    return sheet.apply(S, force, sheet.put("S_N", S_N, kN, RESTRAINT, Origin.JOB)) if S_N else force


def _segments(rows: Rows, demand: Demand, connection: Connection) -> Check:
    seam = demand.seam
    restraint = np.zeros(len(seam.sections) - 1)
    restraint[0] += connection.S_N * (not connection.continues[0])
    restraint[-1] += connection.S_N * (not connection.continues[1])
    carried = np.array([rows.between(*zone) @ demand.resistance for zone in pairwise(seam.sections)])
    i = int(((np.abs(np.diff(seam.forces)) + restraint) / np.maximum(carried, 1e-9)).round(9).argmax())
    sheet = Sheet()
    ends = [
        sheet.put(f"N_b_{n + 1}", round(seam.forces[i + n]), kN, SLAB_FORCE, Origin.SOLVER, S_i.clause) for n in (0, 1)
    ]
    force = _with_restraint(sheet, sheet.apply(S_i, *ends), restraint[i])
    return _carried(SEGMENT, sheet, rows, demand, (seam.sections[i], seam.sections[i + 1]), force)


def _flow(rows: Rows, demand: Demand) -> Check:
    """Row by row; where kinds of connector alternate, in pairs of rows, as they may be summed (3.1.5.6)."""
    window = np.ones(2 if rows.mixed and len(rows.x) > 1 else 1)
    force, carried, length = (
        np.convolve(each, window, "valid") for each in (demand.flow * rows.pitches, demand.resistance, rows.pitches)
    )
    i = int((force / np.maximum(carried, 1e-9)).round(9).argmax())
    sheet = Sheet(notes=[TRIANGULAR] * demand.seam.triangular)
    flow = sheet.put("s", force[i] / length[i], kN_per_m, MEAN_FLOW, Origin.SOLVER, FLOW.clause)
    rows.explain(sheet, i)
    sheet.put("n", sum(len(row) for row in rows.fixings[i : i + len(window)]), count, NUMBER, Origin.MODEL)
    total = sheet.put("P_sum", carried[i], kN, TOGETHER, Origin.FORMULA, FLOW.clause)
    capacity = sheet.apply(p_rd, total, sheet.put("a", length[i], mm, PITCH, Origin.MODEL))
    return FLOW.at_most(
        flow, capacity, kN_per_m, sheet, _where(demand.seam, rows.edges[i], rows.edges[i + len(window)])
    )


def _ends(rows: Rows, demand: Demand, connection: Connection, cut: Cut, peak_factor: float | None) -> Iterator[Check]:
    seam = demand.seam
    for zone in _end_zones(seam, connection, rows.length):
        sheet = Sheet()
        sheet.apply(a_e, cut.shapes.size[1], cut.shapes.concrete.size[0])
        force = sheet.put("S_e", abs(seam.end_forces[int(zone[0] > 0)]), kN, END_FORCE, Origin.SOLVER, END_ZONE.clause)
        force = _with_restraint(sheet, force, connection.S_N)
        peak = sheet.copy()
        uplift(sheet, cut, force, connection.uplift_factor)
        yield _carried(END_ZONE, sheet, rows, demand, zone, force)
        peak.note(*[PEAK_FACTOR] * (peak_factor is None))
        flow = peak.apply(s_pQ, peak_factor or END_PEAK, force, seam.a_e)
        centre, half = sum(zone) / 2, seam.a_e / 4
        total = peak.put(
            "P_sum", float(rows.between(centre - half, centre + half) @ demand.resistance), kN, TOGETHER, Origin.FORMULA
        )
        rule = replace(END_FLOW, unconfirmed=peak_factor is None)
        yield rule.at_most(
            flow, peak.apply(p_rd, total, 2 * half), kN_per_m, peak, _where(seam, centre - half, centre + half)
        )


def required_pitches(demands: Sequence[Demand]) -> Array:
    """For each row, the pitch at which such rows would just carry the worst flow."""
    return np.min([demand.resistance / np.maximum(demand.flow, 1e-9) for demand in demands], axis=0)


def _advice(rows: Rows, demands: Sequence[Demand], connection: Connection) -> Text | None:
    """The pitch is rounded down to 5 mm, and allows for the flow at the very peak and for the end zones."""
    i = int((required_pitches(demands) / rows.pitches).argmin())
    needed = math.inf
    for demand in demands:
        seam = demand.seam
        near = (seam.edges[1:] > rows.edges[i] - rows.pitches[i]) & (
            seam.edges[:-1] < rows.edges[i + 1] + rows.pitches[i]
        )
        flow = max(seam.flow[near].max() + connection.S_N / seam.a_e, demand.flow[i], 1e-9)
        for zone in _end_zones(seam, connection, rows.length):
            if zone[0] <= rows.x[i] <= zone[1]:
                flow = max(flow, s_pQ(END_PEAK, abs(seam.end_forces[int(zone[0] > 0)]) + connection.S_N, seam.a_e))
        needed = min(needed, demand.resistance[i] / flow)
    if not 0.005 <= needed < rows.pitches[i]:
        return None
    needed = math.floor(needed / 0.005) * 0.005
    advice = BETTER_PITCH(needed=mm.of(needed), given=mm.of(round(rows.pitches[i], 3)), x=m.of(round(rows.x[i], 2)))
    studs = [5 * each.diameter for fixing in rows.fixings[i] if isinstance(each := fixing.connector, Stud)]
    deck = connection.deck
    least = max([*studs, (deck.pitch or deck.rib_width) if deck and deck.across else 0.0])
    return TOO_CLOSE(advice=advice) if needed < least else advice
