"""The connectors at a slab's end, in tension under the force that lifts it (3.1.5.3, 3.1.5.15).

The force acts at a_ab from the end. It is given to the rows within twice that distance, and at least to the first.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calc.composite.connection import END_FORCE, STRETCH, a_ab, uplift, with_restraint
from calc.composite.connectors import Connector, Inclined, Profile, Stud
from calc.composite.documents import assumption, guide
from calc.composite.fixings import Connection, Rows
from calc.composite.seam import Seam
from calc.composite.section import Cut
from calc.core import Check, Origin, Rule, Scratch, Sheet, Text, formula, reason, worst
from calc.core.units import Area, Force, MPa, Stress, kN, m
from calc.sp63.design import WHERE

_WEAKEST_STEEL = 230 * MPa

UPLIFT = Rule("composite.uplift", guide("3.1.5.15"), Text("Connectors against uplift", "Упоры на отрывающее усилие"))
NO_TENSION = reason(
    "composite_uplift_resistance",
    "The slab's end is lifted by {force}, and the resistance of these connectors in tension is not known",
    "Конец плиты отрывается усилием {force}, а несущая способность этих упоров на растяжение неизвестна",
)
FIX_TENSION = "[[composite]]\nconnector_tension_kN = 20"
GIVEN = Text("Resistance of one connector in tension", "Несущая способность одного упора на растяжение")
TOGETHER = Text("That of the {count} at the slab's end", "То же для упоров у конца плиты ({count} шт.)")
ANCHORS = Text(
    "Anchors at the slab's end that resist a further {force} would hold.", "Нужны анкеры у конца плиты ещё на {force}."
)
STEEL_ONLY = assumption(
    "The uplift goes to the connectors within 2·a_ab of the end, and at least to the first row. Their steel is "
    "checked, a rolled piece with Ry = 230 MPa; their welds and their pulling out of the concrete are not.",
    "Отрывающее усилие передано на упоры в пределах 2·a_ab от конца плиты, но не менее чем на первый ряд. Проверена "
    "их сталь (для проката Ry = 230 МПа); сварные швы и выкалывание бетона не проверены.",
)


@formula(guide("3.1.5.15"), GIVEN)
def N_t(A_an: Area, gamma_c: float, R_y: Stress, s_alpha: float) -> Force:
    return A_an * gamma_c * R_y * s_alpha


def tension(sheet: Sheet, connector: Connector, gamma_c: float) -> float | None:
    """None for a type whose sizes do not give it."""
    if isinstance(connector, Stud):
        return sheet.apply(N_t, math.pi * connector.diameter**2 / 4, gamma_c, connector.R_y, 1.0)
    if isinstance(connector, Inclined):
        area = connector.size * connector.width if connector.width else math.pi * connector.size**2 / 4
        return sheet.apply(N_t, area, gamma_c, connector.R_y, math.sin(connector.alpha))
    if isinstance(connector, Profile):
        return sheet.apply(N_t, connector.t_w * connector.width, gamma_c, _WEAKEST_STEEL, 1.0)
    return None


def check_uplift(rows: Rows, seams: Sequence[Seam], connection: Connection, cut: Cut, gamma_c: float) -> list[Check]:
    """At each end where the slab stops, in its worst case."""
    checks = []
    for end, continues in enumerate(connection.continues):
        if not continues:
            heaviest = seams[int(np.argmax([abs(seam.end_forces[end]) for seam in seams]))]
            checks.append(_check_end(rows, heaviest, end, connection, cut, gamma_c))
    return [worst(checks)] if checks else []


def _check_end(rows: Rows, seam: Seam, end: int, connection: Connection, cut: Cut, gamma_c: float) -> Check:
    sheet = Sheet(notes=(STEEL_ONLY, *connection.notes))
    S_e = sheet.put("S_e", abs(seam.end_forces[end]), kN, END_FORCE, Origin.SOLVER)
    force = uplift(sheet, cut, with_restraint(sheet, S_e, connection.S_N), connection.uplift_factor)
    distances = rows.length - rows.x if end else rows.x
    reach = max(2 * a_ab(cut.shapes.size[1], cut.shapes.concrete.size[0]), distances.min())
    connectors = []
    for row in np.flatnonzero(distances <= reach).tolist():
        connectors += [fixing.connector for fixing in rows.fixings[row]]
    start = rows.length - reach if end else 0.0
    where = WHERE(case=seam.case, place=STRETCH(start=m.of(round(start, 3)), end=m.of(round(start + reach, 3))))

    if connection.tension:
        each: list[float | None] = [sheet.put("N_t", connection.tension, kN, GIVEN, Origin.JOB)] * len(connectors)
    else:
        for kind in dict.fromkeys(connectors):
            tension(sheet, kind, gamma_c)
        each = [tension(Scratch(), connector, gamma_c) for connector in connectors]
    total = sum(filter(None, each), 0.0)
    if total < force and None in each:
        return replace(UPLIFT.review(NO_TENSION(force=kN.of(force)), sheet, where), fix=FIX_TENSION)
    sheet.put("N_sum", total, kN, TOGETHER(count=len(connectors)), Origin.FORMULA, UPLIFT.clause)
    check = replace(UPLIFT, unconfirmed=connection.uplift_factor is None).at_most(force, total, kN, sheet, where)
    return check if force <= total else replace(check, advice=ANCHORS(force=kN.of(force - total)))
