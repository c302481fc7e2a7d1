"""Accidental eccentricity (8.1.7) and the effect of deflection (8.1.15) in one plane of a compressed member."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from calc.core import Clause, Note, NoteKind, Origin, Sheet, Text, formula
from calc.core.maths import maximum, minimum, pi, sqrt
from calc.core.units import Area, Force, Inertia, Length, Moment, MPa, Size, Stiffness, Stress, m, mm
from calc.sp63.design import Station
from calc.sp63.materials import SP63, Concrete

STOCKY = 14.0  # deflection is ignored up to this l0/i
E_S = 200_000 * MPa
_ECCENTRICITY = Clause(SP63, "8.1.7")
_DEFLECTION = Clause(SP63, "8.1.15")

EFFECTIVE_LENGTH = Text("Effective length", "Расчётная длина")
INITIAL = Text("Initial eccentricity", "Начальный эксцентриситет")
LONG_SHARE_AS_RATIO = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "The ratio of the long-term to the whole moment is taken as the long-term share of the load.",
        "Отношение длительного момента к полному принято равным длительной доле нагрузки.",
    ),
)


@formula(_ECCENTRICITY, Text("Accidental eccentricity", "Случайный эксцентриситет"))
def e_a(L: Length, h: Size) -> Size:
    return maximum(L / 600, h / 30, 10 * mm)


@formula(_ECCENTRICITY, INITIAL, symbol="e_0")
def e_0_indeterminate(M: Moment, N: Force, e_a: Size) -> Size:
    return maximum(M / N, e_a)


@formula(_ECCENTRICITY, INITIAL, symbol="e_0")
def e_0_determinate(M: Moment, N: Force, e_a: Size) -> Size:
    return M / N + e_a


@formula(_ECCENTRICITY, Text("Eccentricity from the analysis", "Эксцентриситет из расчёта"), symbol="e_0")
def e_0_static(M: Moment, N: Force) -> Size:
    return M / N


@formula(_DEFLECTION, Text("Slenderness", "Гибкость"), symbol="lambda")
def slenderness(l_0: Length, I: Inertia, A: Area) -> float:
    return l_0 / sqrt(I / A)


@formula(_DEFLECTION, Text("Effect of long-term load", "Учёт длительности нагрузки"), notes=(LONG_SHARE_AS_RATIO,))
def phi_l(k_l: float) -> float:
    return minimum(1 + k_l, 2)


@formula(_DEFLECTION, Text("Relative eccentricity", "Относительный эксцентриситет"))
def delta_e(e_0: Size, h: Size) -> float:
    return minimum(maximum(e_0 / h, 0.15), 1.5)


@formula(_DEFLECTION, Text("Stiffness factor of the concrete", "Коэффициент жёсткости бетона"))
def k_b(phi_l: float, delta_e: float) -> float:
    return 0.15 / (phi_l * (0.3 + delta_e))


@formula(_DEFLECTION, Text("Stiffness at the limit state", "Жёсткость в предельной стадии"))
def D(k_b: float, E_b: Stress, I: Inertia, E_s: Stress, I_s: Inertia) -> Stiffness:
    return k_b * E_b * I + 0.7 * E_s * I_s


@formula(_DEFLECTION, Text("Critical force", "Условная критическая сила"))
def N_cr(D: Stiffness, l_0: Length) -> Force:
    return pi**2 * D / l_0**2


@formula(_DEFLECTION, Text("Effect of deflection", "Коэффициент влияния прогиба"))
def eta(N: Force, N_cr: Force) -> float:
    return 1 / (1 - N / N_cr)


@formula(_DEFLECTION, Text("Design moment", "Расчётный момент с учётом прогиба"), symbol="M")
def magnified(N: Force, e_0: Size, eta: float) -> Moment:
    return N * e_0 * eta


@dataclass(frozen=True)
class Plane:
    """A plane of bending: the member's length and effective length, and its least stiff section."""

    name: str  # the axis of the moment
    length: float
    l_0: float
    origin: Origin
    determinate: bool
    h: float
    area: float
    I: float
    I_s: float
    strip: str = ""  # a strip's moment is named after its direction

    @cached_property
    def accidental(self) -> float:
        return e_a(self.length, self.h)


def plane_of(
    name: str, stations: Iterable[Station], length: float, l_0: float, origin: Origin, determinate: bool
) -> Plane:
    """An unsymmetrical section buckles about its weak principal axis, so it takes that inertia in both planes."""
    axis = 1 if name == "y" else 0
    found = []
    for station in stations:
        outline = station.outline
        moments = outline.second_moments
        direction = np.eye(2)[axis]
        if abs(moments[0, 1]) > 0.01 * math.sqrt(moments[0, 0] * moments[1, 1]):
            direction = np.linalg.eigh(moments)[1][:, 0]
        I_s = float(station.areas @ ((station.places - outline.centroid) @ direction) ** 2)
        found.append((float(direction @ moments @ direction), outline.area, float(outline.size[axis]), I_s))
    I, area, h, _ = min(found)
    return Plane(name, length, l_0, origin, determinate, h, area, I, min(row[3] for row in found))


@dataclass(frozen=True, slots=True)
class Magnified:
    """A design moment. Where N has reached `N_cr` it is not magnified, and the member has failed.

    `explain` works it out again on a sheet.
    """

    moment: float
    N_cr: float = math.inf
    explain: Callable[[Sheet], object] | None = None


def design_moments(
    plane: Plane, concrete: Concrete, N: float, M: float, long_share: float, accidental: bool
) -> list[Magnified]:
    """The moments to check in one plane under the compression `N` > 0. The accidental part may act either way."""
    if M == 0 and not accidental:
        return [Magnified(0.0)]
    sign = math.copysign(1, M)
    senses = (1, -1) if accidental and abs(M) < N * plane.accidental else (1,)
    ways = [partial(_magnify, plane, concrete, N, sense * abs(M), long_share, accidental) for sense in senses]
    return [
        Magnified(sign * sense * moment, critical, way)
        for sense, way in zip(senses, ways, strict=True)
        for moment, critical in [way(None)]
    ]


def _unrecorded(each: Any, *values: float) -> float:
    return float(each.function(*values))


def _magnify(
    plane: Plane, concrete: Concrete, N: float, M: float, long_share: float, accidental: bool, sheet: Sheet | None
) -> tuple[float, float]:
    """The moment and the critical force. `M` is negative where it acts against the accidental eccentricity."""
    apply: Callable[..., float] = sheet.apply if sheet else _unrecorded
    if accidental:
        least = sheet.apply(e_a, plane.length, plane.h) if sheet else plane.accidental
        e_0 = apply(e_0_determinate if plane.determinate else e_0_indeterminate, M, N, least)
    else:
        e_0 = apply(e_0_static, M, N)
    if sheet:
        sheet.put("l_0" if plane.strip else f"l_0_{plane.name}", plane.l_0, m, EFFECTIVE_LENGTH, plane.origin)
    factor, critical = 1.0, math.inf
    if apply(slenderness, plane.l_0, plane.I, plane.area) > STOCKY:
        softening = apply(k_b, apply(phi_l, long_share) if long_share else 1.0, apply(delta_e, e_0, plane.h))
        critical = apply(N_cr, apply(D, softening, concrete.E_b, plane.I, E_S, plane.I_s), plane.l_0)
        if critical > N:
            factor = apply(eta, N, critical)
    last = partial(sheet.apply_as, f"M_{plane.strip or plane.name}") if sheet else apply
    return last(magnified, N, e_0, factor), critical
