"""The section of a pipe and of a metre of wall (8.3, 9.3), table А1, and the wall's own weight (В1.4)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from calc.core import CannotCheck, Note, NoteKind, Origin, Sheet, Text, formula, reason
from calc.core.maths import pi
from calc.core.units import Inertia, Length, Modulus, MPa, Size, Stress, cm2, kN_m3, mm
from calc.sheet_pile.data import Cage, Filling, Infill, Pipe, PipeLength, Wall
from calc.sheet_pile.document import AreaPerMetre, InertiaPerMetre, ModulusPerMetre, PipeArea, odm
from calc.sp63.materials import concrete
from geometry.solids.frame import Array
from geometry.tolerances import SAME_PLACE

E_S = 206_000 * MPa
GRAVITY = 9.81
STEEL_WEIGHT = 78.5 * kN_m3
SAND_CEMENT_WEIGHT = 19 * kN_m3
CONCRETE_WEIGHT = 23.6 * kN_m3
REINFORCED_WEIGHT = 24.5 * kN_m3
WEIGHT_FACTOR = 1.1


_WALLS_MM = {
    630: (10, 11, 12),
    720: (10, 11, 12, 13),
    820: (10, 11, 12, 13),
    920: (10, 11, 12, 13, 14),
    1020: (10, 11, 12, 13, 14),
    1120: (11, 12, 13, 14),
    1220: (12, 13, 14, 16),
    1420: (12, 13, 14, 16),
}


def _assortment(walls_mm: dict[int, tuple[int, ...]]) -> Iterator[Pipe]:
    for D, walls in walls_mm.items():
        for delta in walls:
            yield Pipe(D * mm, delta * mm)


TABLE_A1 = tuple(_assortment(_WALLS_MM))

NO_CONCRETE_CLASS = reason(
    "sheet_pile_no_concrete_class",
    "The class of the concrete in the pipes is not known",
    "Не задан класс бетона заполнения труб",
)
CORRODED_AWAY = reason(
    "sheet_pile_corroded_away",
    "A corrosion loss of {loss} leaves nothing of a {wall} wall",
    "Коррозионный износ {loss} не меньше толщины стенки {wall}",
)
CORRODED_DIAMETER = Note(
    NoteKind.MISPRINT,
    Text(
        "Formula (6) prints the nominal diameter D. The worked example takes the diameter after corrosion, as here.",
        "В формуле (6) напечатан номинальный диаметр D. В примере расчёта, как и здесь, он взят с учётом коррозии.",
    ),
)
BAR_AREA = Text("Area of the cage's bars", "Площадь рабочей арматуры каркаса")


@formula(odm("(3)"), Text("Wall after corrosion", "Расчётная толщина стенки"))
def delta_calc(delta: Size, delta_cor: Size) -> Size:
    return delta - delta_cor


@formula(odm("8.3"), Text("Outer diameter after corrosion", "Наружный диаметр с учётом коррозии"))
def d_o(D: Size, delta_cor: Size) -> Size:
    return D - 2 * delta_cor


@formula(odm("8.3"), Text("Inner diameter", "Внутренний диаметр"))
def d_i(D: Size, delta: Size) -> Size:
    return D - 2 * delta


@formula(odm("А1"), Text("Area of the pipe", "Площадь сечения трубы"))
def A_D(d_o: Size, d_i: Size) -> PipeArea:
    return pi * (d_o**2 - d_i**2) / 4


@formula(odm("А1"), Text("Moment of inertia of the pipe", "Момент инерции трубы"))
def I_D(d_o: Size, d_i: Size) -> Inertia:
    return pi * (d_o**4 - d_i**4) / 64


@formula(odm("А1"), Text("Section modulus of the pipe", "Момент сопротивления трубы"))
def W_D(I_D: Inertia, d_o: Size) -> Modulus:
    return 2 * I_D / d_o


@formula(odm("В5.3"), Text("First moment of half the pipe", "Статический момент половины сечения трубы"))
def S_D(d_o: Size, d_i: Size) -> Modulus:
    return (d_o**3 - d_i**3) / 12


@formula(odm("(4), (5)"), Text("Area per metre of wall", "Площадь сечения на 1 м стенки"), symbol="A")
def area_per_metre(A_1: PipeArea, D: Size, a: Size) -> AreaPerMetre:
    return A_1 / (D + a)


@formula(odm("(4), (5)"), Text("Moment of inertia per metre of wall", "Момент инерции на 1 м стенки"), symbol="I")
def inertia_per_metre(I_1: Inertia, D: Size, a: Size) -> InertiaPerMetre:
    return I_1 / (D + a)


@formula(odm("(4)"), Text("Section modulus per metre of wall", "Момент сопротивления на 1 м стенки"), symbol="W")
def modulus_per_metre(W_D: Modulus, D: Size, a: Size) -> ModulusPerMetre:
    return W_D / (D + a)


@formula(odm("9.3"), Text("Modular ratio", "Отношение модулей упругости"))
def n_sb(E_s: Stress, E_b: Stress) -> float:
    return E_s / E_b


@formula(odm("(6)"), Text("Area reduced to steel", "Приведённая к стали площадь"), notes=(CORRODED_DIAMETER,))
def A_red(d_o: Size, n_sb: float, A_D: PipeArea, A_tot: PipeArea) -> PipeArea:
    return pi * d_o**2 / (4 * n_sb) + A_D * (n_sb - 1) / n_sb + A_tot


@formula(odm("(6)"), Text("Moment of inertia reduced to steel", "Приведённый к стали момент инерции"))
def I_red(d_o: Size, n_sb: float, I_D: Inertia, A_tot: PipeArea, r: Length) -> Inertia:
    return pi * d_o**4 / (64 * n_sb) + I_D * (n_sb - 1) / n_sb + A_tot * r**2 / 2


@dataclass(frozen=True, slots=True)
class Ring:
    """One pipe after corrosion of its outer face."""

    outer: float
    inner: float
    A: float
    I: float
    W: float


def ring(pipe: Pipe, corrosion: float, sheet: Sheet) -> Ring:
    if corrosion >= pipe.delta:
        raise CannotCheck(CORRODED_AWAY(loss=mm.of(corrosion), wall=mm.of(pipe.delta)))
    outer, inner = sheet.apply(d_o, pipe.D, corrosion), sheet.apply(d_i, pipe.D, pipe.delta)
    area, inertia = sheet.apply(A_D, outer, inner), sheet.apply(I_D, outer, inner)
    return Ring(outer, inner, A=area, I=inertia, W=sheet.apply(W_D, inertia, outer))


def bar_area(cage: Cage) -> float:
    return cage.count * pi * cage.diameter**2 / 4


def infill_at(wall: Wall, level: float) -> Infill | None:
    """Where entries overlap, the one that adds no strength is taken."""
    here = [infill for infill in wall.infill if infill.bottom - SAME_PLACE <= level <= infill.top + SAME_PLACE]
    return min(here, key=lambda infill: infill.kind is Filling.CONCRETE, default=None)


@dataclass(frozen=True, slots=True, eq=False)
class Zone:
    """A length of one section. `A` and `I` are per metre of wall, and `weight` is that of a metre of one pile."""

    top: float
    bottom: float
    pipe: Pipe
    R_y: float | None
    grade: str | None
    cages: tuple[Cage, ...]
    A: float
    I: float
    fill_weight: float
    weight: float
    sheet: Sheet

    @property
    def length(self) -> float:
        return self.top - self.bottom


def zones(wall: Wall, lock_mass: float = 0.0) -> tuple[Zone, ...]:
    """From the top down. A length whose infill is not known is taken as bare steel with the weight of sand-cement."""
    parts: list[Infill | Cage | PipeLength] = [*wall.infill, *wall.cages, *wall.lengths]
    changes = {part.top for part in parts} | {part.bottom for part in parts}
    levels = [wall.top]
    for level in sorted(changes, reverse=True):
        if wall.toe + SAME_PLACE < level < levels[-1] - 2 * SAME_PLACE:
            levels.append(level)
    return tuple(_zone(wall, top, bottom, lock_mass) for top, bottom in pairwise([*levels, wall.toe]))


def _zone(wall: Wall, top: float, bottom: float, lock_mass: float) -> Zone:
    sheet, middle = Sheet(), (top + bottom) / 2
    length = wall.length_at(middle)
    pipe, gap = length.pipe, wall.pitch - length.pipe.D
    steel = ring(pipe, wall.corrosion, sheet)
    infill = infill_at(wall, middle)
    area, inertia, fill_weight = steel.A, steel.I, SAND_CEMENT_WEIGHT
    grade = None
    cages: tuple[Cage, ...] = ()
    if infill and infill.kind is Filling.CONCRETE:
        if infill.grade is None:
            raise CannotCheck(NO_CONCRETE_CLASS, '[[sheet_pile]]\nconcrete = "B25"')
        grade = infill.grade
        cages = tuple(cage for cage in wall.cages if cage.bottom < middle < cage.top)
        area, inertia = _reduced(steel, grade, cages, sheet)
        fill_weight = REINFORCED_WEIGHT if cages else CONCRETE_WEIGHT
    area = sheet.apply(area_per_metre, area, pipe.D, gap)
    inertia = sheet.apply(inertia_per_metre, inertia, pipe.D, gap)
    weight = STEEL_WEIGHT * A_D(pipe.D, steel.inner) + fill_weight * A_D(steel.inner, 0) + GRAVITY * lock_mass
    return Zone(
        top=top,
        bottom=bottom,
        pipe=pipe,
        R_y=length.R_y,
        grade=grade,
        cages=cages,
        A=area,
        I=inertia,
        fill_weight=fill_weight,
        weight=weight,
        sheet=sheet,
    )


def _reduced(steel: Ring, grade: str, cages: tuple[Cage, ...], sheet: Sheet) -> tuple[float, float]:
    """A and I of a filled pipe by formula (6). Several cages count as one with the same moment of inertia."""
    n = sheet.apply(n_sb, E_S, concrete(grade).E_b)
    bars = sheet.put("A_tot", sum(map(bar_area, cages)), cm2, BAR_AREA, Origin.FORMULA)
    polar_moment = sum(bar_area(cage) * cage.radius**2 for cage in cages)
    radius = (polar_moment / bars) ** 0.5 if cages else 0.0
    area = sheet.apply(A_red, steel.outer, n, steel.A, bars)
    return area, sheet.apply(I_red, steel.outer, n, steel.I, bars, radius)


def zone_at(parts: tuple[Zone, ...], levels: Array) -> NDArray[np.intp]:
    """The index of the zone at each level; a level above the wall takes the first."""
    return np.searchsorted([-zone.bottom for zone in parts[:-1]], -levels)


def weight_above(parts: tuple[Zone, ...], levels: Array) -> Array:
    """The normative weight of one pile above each level, with no buoyancy."""
    return np.sum([zone.weight * np.clip(zone.top - levels, 0, zone.length) for zone in parts], axis=0)
