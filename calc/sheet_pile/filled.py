"""A pipe filled with concrete as a round section whose reinforcement includes the pipe (В5.5).

Concrete needs a length to take up its share from the pipe, and bars need their anchorage. `working_zones` leaves those
lengths out. `ultimate_moment` then solves each zone's section with the nonlinear model of SP 63.
"""

from __future__ import annotations

from collections.abc import Iterator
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
        "The capacity of the filled pipe is that of the nonlinear model of SP 63 with the long-term "
        "diagram, γb1 = 0.9, γb3 = 0.85 and no gain from confinement. Bars count beyond their anchorage length, and "
        "concrete beyond two diameters from where it ends inside the pipe.",
        "Для заполненной трубы принята нелинейная деформационная модель СП 63 с диаграммой "
        "длительного нагружения, γb1 = 0,9, γb3 = 0,85, без эффекта обоймы. Стержни учтены за длиной анкеровки, "
        "бетон — далее двух диаметров от его границы внутри трубы.",
    ),
)


def working_zones(wall: Wall) -> tuple[Zone, ...]:
    """The zones for strength, which leave out the ends of the concrete and of the bars."""
    plugs = [infill for infill in wall.infill if infill.kind is Filling.CONCRETE]
    if not plugs:
        return zones(wall)
    transfer = TRANSFER_DIAMETERS * wall.pipe.D
    as_bare = [Infill(Filling.SAND_CEMENT, level + transfer, level - transfer) for level in _free_ends(wall, plugs)]
    return zones(replace(wall, infill=(*wall.infill, *as_bare), cages=_anchored_cages(wall, plugs)))


def _free_ends(wall: Wall, plugs: list[Infill]) -> Iterator[float]:
    """The levels inside the pipe at which concrete ends and no other concrete goes on."""
    step = 2 * SAME_PLACE
    for plug in plugs:
        for end, beyond in ((plug.top, plug.top + step), (plug.bottom, plug.bottom - step)):
            continued = any(other.bottom <= beyond <= other.top for other in plugs)
            if wall.toe < beyond < wall.top and not continued:
                yield end


def _anchored_cages(wall: Wall, plugs: list[Infill]) -> tuple[Cage, ...]:
    """Each cage less an anchorage length at both ends, in the weakest concrete of the pile."""
    classes = [concrete(plug.grade) for plug in plugs if plug.grade]
    weakest = min(classes, key=lambda each: each.R_bt, default=None)
    cages = []
    for cage in wall.cages:
        anchorage = basic_length(rebar(cage.grade), cage.diameter, weakest) if weakest else 0.0
        top, bottom = cage.top - anchorage, cage.bottom + anchorage
        if top > bottom:
            cages.append(replace(cage, top=top, bottom=bottom))
    return tuple(cages)


def _circle(radius: float, count: int) -> Array:
    turn = (np.arange(count) + 0.5) * 2 * np.pi / count
    return radius * np.column_stack([np.cos(turn), np.sin(turn)])


def _polygon(diameter: float) -> Array:
    """The corners of a regular polygon with the area of the circle."""
    angle = 2 * np.pi / SIDES
    return _circle(np.sqrt(angle / np.sin(angle)) / 2 * diameter, SIDES)


@lru_cache(maxsize=256)
def ultimate_moment(ring: Ring, R_y: float, grade: str, cages: tuple[Cage, ...], N: tuple[float, float]) -> float:
    """Of one pile: the lesser under two compressive forces, which holds between them too. Zero if one crushes it."""
    outer, inner = _polygon(ring.outer), _polygon(ring.inner)
    pipe = Part(Polygon(outer, [inner]), steel_law(Steel("", R_y)))
    factor = GAMMA_B1_LONG * GAMMA_B3_VERTICAL
    core = Part(Polygon(inner), concrete_law(concrete(grade), long_term=True, humidity=Humidity.HIGH, factor=factor))
    bars = []
    for cage in cages:
        law, area = rebar_law(rebar(cage.grade), long_term=True), bar_area(cage) / cage.count
        bars += [BarPoint(y, z, area, law) for y, z in _circle(cage.radius, cage.count).tolist()]
    found = Section([pipe, core], bars).capacity(-np.array(N))
    if not found.converged.all():
        raise CannotCheck(NOT_CONVERGED)
    return float(found.factor.min())
