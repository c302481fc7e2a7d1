"""A pipe filled with concrete as a round section whose reinforcement includes the pipe (В5.5)."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np
from shapely import Polygon

from calc.core import NOT_CONVERGED, CannotCheck, Note, NoteKind, Text
from calc.section import BarPoint, Part, Section
from calc.sheet_pile.data import Cage, Filling, Infill, Wall
from calc.sheet_pile.pipes import Ring, Zone, bar_area, zones
from calc.sp16 import Steel, steel_law
from calc.sp63.anchorage import basic_length
from calc.sp63.diagrams import concrete_law, rebar_law
from calc.sp63.materials import GAMMA_B1_LONG, GAMMA_B3_VERTICAL, Humidity, concrete, rebar
from geometry.solids.frame import Array
from geometry.tolerances import SAME_PLACE

SIDES = 72
TRANSFER_DIAMETERS = 2

MODEL = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The document gives no formula for a filled pipe. This is the nonlinear model of SP 63 with the long-term "
        "diagram, γb1 = 0.9, γb3 = 0.85 and no gain from confinement. Bars count beyond their anchorage length, and "
        "concrete beyond two diameters from where it ends inside the pipe.",
        "Формулы для заполненной трубы в документе нет. Принята нелинейная деформационная модель СП 63 с диаграммой "
        "длительного нагружения, γb1 = 0,9, γb3 = 0,85, без эффекта обоймы. Стержни учтены за длиной анкеровки, "
        "бетон — далее двух диаметров от его границы внутри трубы.",
    ),
)


def working_zones(wall: Wall) -> tuple[Zone, ...]:
    """The zones for strength, which leave out the ends of the concrete and of the bars."""
    plugs = [infill for infill in wall.infill if infill.kind is Filling.CONCRETE]
    if not plugs:
        return zones(wall)
    reach = TRANSFER_DIAMETERS * wall.pipe.D

    def free(level: float, step: float) -> bool:
        beyond = level + 2 * SAME_PLACE * step
        return wall.toe < beyond < wall.top and not any(plug.bottom <= beyond <= plug.top for plug in plugs)

    bare = [
        Infill(Filling.SAND_CEMENT, level + reach, level - reach)
        for plug in plugs
        for level, step in ((plug.top, 1), (plug.bottom, -1))
        if free(level, step)
    ]
    weakest = min((concrete(plug.grade) for plug in plugs if plug.grade), key=lambda each: each.R_bt, default=None)
    lengths = [basic_length(rebar(cage.grade), cage.diameter, weakest) if weakest else 0.0 for cage in wall.cages]
    cages = [replace(c, top=c.top - l, bottom=c.bottom + l) for c, l in zip(wall.cages, lengths, strict=True)]
    return zones(replace(wall, infill=(*wall.infill, *bare), cages=tuple(c for c in cages if c.top > c.bottom)))


def _circle(radius: float, count: int) -> Array:
    turn = (np.arange(count) + 0.5) * 2 * np.pi / count
    return radius * np.column_stack([np.cos(turn), np.sin(turn)])


@lru_cache(maxsize=256)
def ultimate_moment(ring: Ring, R_y: float, grade: str, cages: tuple[Cage, ...], N: tuple[float, float]) -> float:
    """Of one pile: the lesser under two compressive forces, which holds between them too. Zero if one crushes it."""
    same_area = np.sqrt(2 * np.pi / SIDES / np.sin(2 * np.pi / SIDES)) / 2
    outer, inner = _circle(same_area * ring.outer, SIDES), _circle(same_area * ring.inner, SIDES)
    factor = GAMMA_B1_LONG * GAMMA_B3_VERTICAL
    core = Part(Polygon(inner), concrete_law(concrete(grade), long_term=True, humidity=Humidity.HIGH, factor=factor))
    bars = [
        BarPoint(y, z, bar_area(cage) / cage.count, rebar_law(rebar(cage.grade), long_term=True))
        for cage in cages
        for y, z in _circle(cage.radius, cage.count).tolist()
    ]
    found = Section([Part(Polygon(outer, [inner]), steel_law(Steel("", R_y))), core], bars).capacity(-np.array(N))
    if not found.converged.all():
        raise CannotCheck(NOT_CONVERGED)
    return float(found.factor.min())
