"""What the job says of a member's connectors, deck and loads, as the checks take it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from calc.composite.connectors import Block, Connector, Deck, Inclined, NailedAngle, Profile, Rated, Stud
from calc.composite.documents import assumption
from calc.composite.fixings import Connection, Fixing
from calc.core import CannotCheck, reason
from calc.core.units import MPa, deg, kN, m, mm
from geometry.tolerances import ROUND_OFF, SAME_PLACE
from mapping.forces import ForceRow
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.tables import Connectors, DeckTable

STUD_R_Y = 350 * MPa

BEYOND_THE_END = reason(
    "composite_force_beyond_end",
    "Case {case} has a force at x = {x}, beyond the member's length of {length}",
    "В загружении {case} усилие задано при x = {x}, за пределами длины элемента {length}",
)
STUD_DEFAULT = assumption(
    "The studs' steel is not stated, so Ry is 350 MPa, the least that 5.2.3 allows. The job can set stud_Ry_MPa.",
    "Сталь стад-болтов не указана; принято Ry = 350 МПа, наименьшее по п. 5.2.3. В задании можно указать stud_Ry_MPa.",
)


def job_connection(settings: Composite, length: float, flange: float, modelled: Connection | None = None) -> Connection:
    """What the job says, over what the model shows. Connectors in the job replace all modelled ones."""
    found = modelled or Connection()
    if settings.connectors:
        R_y = settings.stud_Ry_MPa * MPa if settings.stud_Ry_MPa else STUD_R_Y
        fixings: list[Fixing] = []
        for group in settings.connectors:
            fixings += _fixings(group, length, flange, R_y)
        ungraded = any(group.type == "stud" and not group.Ry_MPa for group in settings.connectors)
        notes = (STUD_DEFAULT,) if ungraded and not settings.stud_Ry_MPa else ()
        found = replace(found, fixings=tuple(fixings), unknown=0, doubt=None, notes=notes)
    return replace(
        found,
        deck=_deck(settings.deck) if settings.deck else found.deck,
        rib_factor=settings.rib_factor,
        uplift_factor=settings.uplift_factor,
        tension=settings.connector_tension_kN and settings.connector_tension_kN * kN,
        S_N=settings.S_N_kN * kN,
        continues=settings.slab_continues or found.continues,
        sections=tuple(settings.design_sections_m),
    )


def job_rows(settings: Composite, length: float) -> Sequence[ForceRow]:
    """Raises `CannotCheck` for a force beyond the member's end."""
    places = [(each.case, each.x_m or 0.0) for each in settings.forces]
    for load in settings.loads:
        places += [(load.case, point.x_m) for point in load.points]
    for case, x in places:
        if x > length + SAME_PLACE:
            raise CannotCheck(BEYOND_THE_END(case=case, x=m.of(x), length=m.of(length)))
    rows = [replace(each.row(), x=each.x_m) for each in settings.forces]
    for load in settings.loads:
        rows += load.rows(length)
    return rows


def _deck(table: DeckTable) -> Deck:
    pitch = table.rib_pitch_mm * mm if table.rib_pitch_mm else None
    return Deck(table.height_mm * mm, table.rib_width_mm * mm, table.ribs == "across", pitch)


def _connector(group: Connectors, stud_R_y: float) -> Connector:
    size = {key.removesuffix("_mm"): value * mm for key, value in group if key.endswith("_mm") and value}
    R_y = group.Ry_MPa * MPa if group.Ry_MPa else None
    match group.type:
        case "stud":
            return Stud(size["diameter"], size["height"], R_y or stud_R_y)
        case "profile":
            return Profile(size["t_fr"], size["web"], size["width"])
        case "block":
            return Block(size["width"], size["height"] - size.get("grout", 0.0))
        case "friction_bolt" | "comb":
            return Rated((group.resistance_kN or 0) * kN, comb=group.type == "comb")
        case "nailed_angle":
            return NailedAngle(size["height"], (group.resistance_kN or 0) * kN, group.lies, size.get("thickness"), R_y)
    lean = {"in_tension": 0, "forwards": 1, "backwards": -1}[group.leans]
    alpha, beta = (group.angle_deg or 0) * deg, group.splay_deg * deg
    return Inclined(size.get("diameter") or size["thickness"], R_y or 0, alpha, beta, size.get("width"), lean)


def _fixings(group: Connectors, length: float, flange: float, stud_R_y: float) -> list[Fixing]:
    """With no gauge, a row is spread evenly over the flange. A row on the web is shared between its two sides."""
    pitch, each = group.pitch_mm * mm, _connector(group, stud_R_y)
    count = math.floor((min(group.to_m or length, length) - group.from_m) / pitch + 0.5 + ROUND_OFF)
    gauge = group.gauge_mm * mm if group.gauge_mm else flange / group.per_row
    ys = (gauge * (np.arange(group.per_row) - (group.per_row - 1) / 2)).tolist()
    xs = (group.from_m + pitch * (np.arange(max(count, 0)) + 0.5)).tolist()
    return [Fixing(x, y, each, group.on == "web") for x, y in product(xs, ys)]
