"""Accidental eccentricity (8.1.7) and the effect of deflection (8.1.15) in one plane of a compressed member.

1. The eccentricity e_0 is that of the analysis, with the accidental one where it acts in this plane.
2. A stocky member does not deflect enough to matter.
3. A slender one has a stiffness D, which falls with e_0 and with the long-term share, and so a critical force.
4. The design moment is N*e_0*eta, where eta grows without bound as N nears the critical force.

The kind of section gives only its slenderness and the terms of D: see `Plane`.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from calc.core import Clause, Formula, Note, NoteKind, Origin, Sheet, Step, Text, formula
from calc.core.maths import maximum, minimum, pi, sqrt
from calc.core.units import Area, Force, Inertia, Length, Moment, MPa, Size, Stiffness, Stress, m, mm
from calc.sp63.design import Load
from calc.sp63.materials import SP63
from geometry.solids.frame import Array
from geometry.tolerances import STATION_ROUNDING

STOCKY = 14.0  # deflection is ignored up to this l0/i
E_S = 200_000 * MPa
_ECCENTRICITY = Clause(SP63, "8.1.7")
_DEFLECTION = Clause(SP63, "8.1.15")

EFFECTIVE_LENGTH = Text("Effective length", "Расчётная длина")
INITIAL = Text("Initial eccentricity", "Начальный эксцентриситет")
LONG_SHARE_AS_RATIO = Note(
    NoteKind.ASSUMPTION,
    Text(
        "k_l is the ratio of the long-term to the whole moment about the far bars. Where the forces give one "
        "long-term share, it is that share.",
        "k_l — отношение длительного момента к полному относительно наиболее удалённых стержней. Если в усилиях "
        "задана одна длительная доля, оно равно этой доле.",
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


@dataclass(frozen=True, slots=True)
class Support:
    """How a member is held in one plane.

    `axis` is 1 for the plane of My and 0 for that of Mz. `origin` says where `l_0` came from. `strip` is "x" or "y"
    for a strip of a plate, whose moment is named after its direction. `length` begins at `start` along the member. A
    member that is held at several places has `parts`, one between each two, and this is the most slender of them.
    """

    axis: int
    length: float
    l_0: float
    determinate: bool
    origin: Origin = Origin.JOB
    strip: str = ""
    start: float = 0.0
    parts: tuple[Support, ...] = ()

    @property
    def name(self) -> str:
        """The axis of the moment."""
        return "zy"[self.axis]

    def at(self, x: float | None) -> Support:
        """The part that holds `x`: at a restraint the more slender of the two, and for no place the most slender."""
        if x is None or not self.parts:
            return self
        away = [max(part.start - x, x - part.start - part.length, STATION_ROUNDING) for part in self.parts]
        nearest = [part for part, distance in zip(self.parts, away, strict=True) if distance == min(away)]
        return max(nearest, key=lambda part: part.l_0)

    def record_length(self, sheet: Sheet) -> float:
        symbol = "l_0" if self.strip else f"l_0_{self.name}"
        return sheet.put(symbol, self.l_0, m, EFFECTIVE_LENGTH, self.origin)


@dataclass(frozen=True, slots=True)
class Eccentric:
    """An entry for each load. Where N has reached `N_cr`, `eta` is 1 and the member has failed."""

    e_0: Array
    eta: Array
    N_cr: Array
    moment: Array


class Plane(ABC):
    """One plane of bending of a member, with the least stiff of its sections, which is `h` deep.

    A load `creep`s if it has a long-term part. `reach` runs from the axis to the far bars; with none, to the face.
    """

    def __init__(self, support: Support, h: float, reach: float = 0.0) -> None:
        self.support, self.h, self._reach = support, h, reach or h / 2
        self._slenderness: dict[bool, tuple[float, list[Step]]] = {}
        self._parts: dict[tuple[float, float], Self] = {}

    def at(self, x: float | None) -> Self:
        """The same plane over the length between restraints that holds `x`. Equal lengths give the same object."""
        support = self.support.at(x)
        key = support.length, support.l_0
        if key == (self.support.length, self.support.l_0):
            return self
        if key not in self._parts:
            part = self._parts[key] = copy(self)
            part.support, part._slenderness = support, {}
            vars(part).pop("_accidental", None)
        return self._parts[key]

    @abstractmethod
    def record_slenderness(self, sheet: Sheet, creep: bool) -> float:
        """l_0/i."""

    @abstractmethod
    def stiffness(self, creep: bool) -> tuple[Formula[Any], dict[str, float]]:
        """The formula for D, and all its arguments but `k_b`."""

    def record_accidental(self, sheet: Sheet) -> float:
        """The accidental eccentricity."""
        return sheet.apply(e_a, self.support.length, self.h)

    @property
    def accidental(self) -> float:
        return self._accidental[0]

    def long_share(self, load: Load) -> float:
        """Of a compression: its long-term moment about the far bars, over the whole one."""
        if load.long is None:
            return load.long_share
        N_long, My_long, Mz_long = load.long
        M, M_long = (load.My, My_long) if self.support.axis else (load.Mz, Mz_long)
        with_the_whole = M_long * math.copysign(1.0, M) if M else abs(M_long)
        ratio = (with_the_whole - N_long * self._reach) / (abs(M) - load.N * self._reach)
        return min(max(ratio, 0.0), 1.0)

    def is_slender(self, creep: bool) -> bool:
        return self._worked_slenderness(creep)[0] > STOCKY

    def eccentric(self, N: Array, M: Array, long_share: Array, creep: bool, accidental: bool) -> Eccentric:
        """For compressions N > 0. M is negative where it opposes the accidental eccentricity."""
        e_0 = self._with_accidental.each(M, N, self.accidental) if accidental else e_0_static.each(M, N)
        critical, growth = np.full_like(e_0, np.inf), np.ones_like(e_0)
        if self.is_slender(creep):
            stiffness, terms = self.stiffness(creep)
            softening = k_b.each(phi_l.each(long_share), delta_e.each(e_0, self.h))
            critical = N_cr.each(stiffness.each(softening, **terms), self.support.l_0)
            growth = eta.each(N, np.where(critical > N, critical, np.inf))
        return Eccentric(e_0=e_0, eta=growth, N_cr=critical, moment=magnified.each(N, e_0, growth))

    def record(self, sheet: Sheet, N: float, M: float, long_share: float, accidental: bool) -> tuple[float, float]:
        """Writes down the steps of `eccentric` for one load. Returns e_0 and eta."""
        creep = long_share > 0
        if accidental:
            sheet.steps += self._accidental[1]
            e_0 = sheet.apply(self._with_accidental, M, N, self.accidental)
        else:
            e_0 = sheet.apply(e_0_static, M, N)
        sheet.steps += self._worked_slenderness(creep)[1]
        growth = 1.0
        if self.is_slender(creep):
            stiffness, terms = self.stiffness(creep)
            duration = sheet.apply(phi_l, long_share) if creep else 1.0
            softening = sheet.apply(k_b, duration, sheet.apply(delta_e, e_0, self.h))
            critical = sheet.apply(N_cr, sheet.apply(stiffness, softening, **terms), self.support.l_0)
            if critical > N:
                growth = sheet.apply(eta, N, critical)
        sheet.apply_as(f"M_{self.support.strip or self.support.name}", magnified, N, e_0, growth)
        return e_0, growth

    @property
    def _with_accidental(self) -> Formula[Any]:
        return e_0_determinate if self.support.determinate else e_0_indeterminate

    @cached_property
    def _accidental(self) -> tuple[float, list[Step]]:
        """Worked out once, with its steps, which every load's sheet repeats."""
        sheet = Sheet()
        return self.record_accidental(sheet), sheet.steps

    def _worked_slenderness(self, creep: bool) -> tuple[float, list[Step]]:
        if creep not in self._slenderness:
            sheet = Sheet()
            self._slenderness[creep] = self.record_slenderness(sheet, creep), sheet.steps
        return self._slenderness[creep]
