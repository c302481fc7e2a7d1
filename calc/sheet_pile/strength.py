"""Strength of the pipes under the diagrams of the first limit state (В5.2 to В5.5).

The pile is divided into zones of one section. In each, the forces of every combination are taken at the nodes and at
the zone's ends. Bare steel is checked for normal and combined stress, and a filled zone for its ultimate moment. The
pipe alone takes the shear everywhere. Each rule reports its worst place.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import CannotCheck, Check, Note, NoteKind, Origin, Rule, Sheet, Status, Text, formula, reason, worst
from calc.core.maths import cos, sin, sqrt
from calc.core.units import (
    Angle,
    Inertia,
    LineForce,
    LineMoment,
    Modulus,
    MPa,
    Size,
    Stress,
    kN_per_m,
    kNm_per_m,
    m,
    one,
)
from calc.sheet_pile import filled, pipes
from calc.sheet_pile.data import Wall
from calc.sheet_pile.document import AreaPerMetre, ModulusPerMetre, odm
from calc.sheet_pile.pipes import Zone
from calc.sheet_pile.round_section import RoundSection
from calc.sheet_pile.springs import Diagram
from geometry.solids.frame import Array
from geometry.tolerances import (
    PLACE_DECIMALS,
    ROUND_OFF,
    SAME_PLACE,
)

BENDING = Rule("sheet_pile.bending", odm("В5.2"), Text("Pipe in bending and compression", "Изгиб и сжатие трубы"))
SHEAR = Rule("sheet_pile.shear", odm("В5.3"), Text("Pipe in shear", "Поперечная сила в трубе"))
COMBINED = Rule(
    "sheet_pile.combined", odm("В5.4"), Text("Pipe under combined stress", "Приведённые напряжения в трубе")
)
FILLED = Rule("sheet_pile.filled", odm("В5.5"), Text("Strength of the filled pipe", "Прочность трубы с бетоном"))

WHERE = Text("combination “{name}”, level {level}", "сочетание «{name}», отметка {level}")
MOMENT = Text("Bending moment", "Изгибающий момент")
SHEAR_FORCE = Text("Shear force", "Поперечная сила")
AXIAL = Text("Axial force, with the wall's weight", "Продольная сила с весом стенки")
CAPACITY = Text("Ultimate moment under the least and the greatest N", "Предельный момент при наименьшей и наибольшей N")
NO_STEEL = reason(
    "sheet_pile_no_steel", "The design strength of the pipes' steel is not known", "Не задано сопротивление стали труб"
)
FILLED_IN_SHEAR = reason(
    "sheet_pile_filled_in_shear",
    "The moment is carried, but not with the steel weakened by the shear there: the two together use {used}",
    "Момент воспринимается, но не с учётом ослабления стали поперечной силой: совместно использовано {used}",
)
ABOVE_FORMULA = reason(
    "sheet_pile_filled_near_capacity",
    "The nonlinear model carries {moment}, but the round-section formula of SP 63, which the document's example "
    "follows, gives only {limit}",
    "По нелинейной деформационной модели момент {moment} воспринимается, но формула СП 63 для круглого сечения, "
    "принятая в примере расчёта, даёт лишь {limit}",
)
ALL_FILLED = Note(
    NoteKind.INFO,
    Text(
        "The pipe holds concrete over its whole length, so В5.5 covers this.",
        "Труба заполнена бетоном на всю длину, поэтому прочность проверена по п. В5.5.",
    ),
)
PRINTED_SHEAR = Note(
    NoteKind.READING,
    Text(
        "Formula (В25) is taken with no further factor. For the document's 820×13 wall it then gives a shear capacity "
        "4 % below that of the example, which is safe.",
        "Формула (В25) принята без дополнительных множителей. Для стенки из труб 820×13 она даёт предельную "
        "поперечную силу на 4 % меньше, чем в примере, что идёт в запас.",
    ),
)


@formula(odm("(В24)"), Text("Normal stress", "Нормальное напряжение"))
def sigma(N: LineForce, A: AreaPerMetre, M: LineMoment, kappa: float, W: ModulusPerMetre) -> Stress:
    return abs(N) / A + abs(M) / (kappa * W)


@formula(odm("(В25)"), Text("Shear capacity", "Предельная поперечная сила"), notes=(PRINTED_SHEAR,))
def Q_lim(R_y: Stress, I_D: Inertia, delta_calc: Size, S_D: Modulus, D: Size, a: Size) -> LineForce:
    return 0.58 * R_y * I_D * 2 * delta_calc / (S_D * (D + a))


@formula(odm("В5.3"), Text("Shear stress at the neutral axis", "Касательное напряжение на нейтральной оси"))
def tau(Q: LineForce, Q_lim: LineForce, R_y: Stress) -> Stress:
    return 0.58 * R_y * abs(Q) / Q_lim


@formula(odm("(В26)"), Text("Combined stress at the worst point of the ring", "Приведённое напряжение в худшей точке"))
def sigma_red(sigma_N: Stress, sigma_M: Stress, tau: Stress, alpha: Angle) -> Stress:
    """`alpha` runs round the ring from the extreme fibre."""
    return sqrt((sigma_N + sigma_M * cos(alpha)) ** 2 + 3 * (tau * sin(alpha)) ** 2)


@dataclass(frozen=True, eq=False)
class Stations:
    """The forces of every combination at the nodes of one zone and at its two ends."""

    names: list[str | Text]
    levels: Array
    M: Array
    Q: Array
    N: Array

    @staticmethod
    def within(diagrams: Sequence[Diagram], top: float, bottom: float) -> Stations:
        names: list[str | Text] = []
        levels, M, Q, N = [], [], [], []
        for diagram in diagrams:
            nodes = diagram.levels[(diagram.levels < top) & (diagram.levels > bottom)]
            at = np.concatenate([[top], nodes, [bottom]])
            names += [diagram.name] * len(at)
            levels.append(at)
            # Levels fall along a diagram, and interpolation wants them rising.
            M.append(np.interp(-at, -diagram.levels, diagram.M))
            Q.append(np.interp(-at, -diagram.levels, np.abs(diagram.Q)))
            N.append(np.interp(-at, -diagram.levels, diagram.N))
        return Stations(names, np.concatenate(levels), M=np.concatenate(M), Q=np.concatenate(Q), N=np.concatenate(N))

    def record(self, usage: Array, sheet: Sheet) -> tuple[int, Text]:
        """Writes down the forces where `usage` is greatest."""
        i = int(np.argmax(usage))
        sheet.put("M", self.M[i], kNm_per_m, MOMENT, Origin.SOLVER)
        sheet.put("Q", self.Q[i], kN_per_m, SHEAR_FORCE, Origin.SOLVER)
        sheet.put("N", self.N[i], kN_per_m, AXIAL, Origin.SOLVER)
        return i, WHERE(name=self.names[i], level=m.of(round(self.levels[i], PLACE_DECIMALS)))


def worst_angle(sigma_N: Array, sigma_M: Array, tau: Array) -> Array:
    """Where round the ring `sigma_red` is greatest. That is the extreme fibre, unless shear outweighs bending."""
    excess = 3 * tau**2 - sigma_M**2
    cosine = np.clip(sigma_N * sigma_M / np.maximum(excess, ROUND_OFF), 0, 1)
    return np.where(excess > 0, np.arccos(cosine), 0.0)


class ZoneStrength:
    """The capacities of one zone."""

    def __init__(self, wall: Wall, zone: Zone) -> None:
        if zone.R_y is None:
            raise CannotCheck(NO_STEEL, "[[sheet_pile]]\nRy_MPa = 295")
        self.wall, self.zone, self.R_y = wall, zone, zone.R_y
        D, a = zone.pipe.D, wall.pitch - zone.pipe.D
        ring_sheet = Sheet(notes=wall.steel_notes)
        self.ring = pipes.ring(zone.pipe, wall.corrosion, ring_sheet)

        self._bending_sheet = ring_sheet.copy()
        self.A = self._bending_sheet.apply(pipes.area_per_metre, self.ring.A, D, a)
        self.W = self._bending_sheet.apply(pipes.modulus_per_metre, self.ring.W, D, a)

        self._shear_sheet = ring_sheet.copy()
        thickness = self._shear_sheet.apply(pipes.delta_calc, zone.pipe.delta, wall.corrosion)
        S_D = self._shear_sheet.apply(pipes.S_D, self.ring.outer, self.ring.inner)
        self.Q_lim = self._shear_sheet.apply(Q_lim, self.R_y, self.ring.I, thickness, S_D, D, a)

    def usage(self, at: Stations) -> float:
        """The share of the capacity in bending or in shear that is used."""
        if self.zone.grade is None:
            bending = self._normal_stress(at) / self.R_y
        else:
            with np.errstate(divide="ignore"):
                bending = np.abs(at.M) / self._M_ult(at)
        return float(max(bending.max(), at.Q.max() / self.Q_lim))

    def _normal_stress(self, at: Stations) -> Array:
        return sigma.each(at.N, self.A, at.M, self.wall.plastic_factor, self.W)

    def in_shear(self, at: Stations) -> Check:
        """The pipe alone, whatever is in it."""
        sheet = self._shear_sheet.copy()
        i, where = at.record(at.Q, sheet)
        return SHEAR.at_most(at.Q[i], self.Q_lim, kN_per_m, sheet, where)

    def in_bending(self, at: Stations) -> Check:
        sheet = self._bending_sheet.copy()
        i, where = at.record(self._normal_stress(at), sheet)
        stress = sheet.apply(sigma, at.N[i], self.A, at.M[i], self.wall.plastic_factor, self.W)
        return BENDING.at_most(stress, self.R_y, MPa, sheet, where)

    def under_combined_stress(self, at: Stations) -> Check:
        axial = np.abs(at.N) / self.A
        bending = self._normal_stress(at) - axial
        shear = tau.each(at.Q, self.Q_lim, self.R_y)
        alpha = worst_angle(axial, bending, shear)
        sheet = self._bending_sheet.copy()
        i, where = at.record(sigma_red.each(axial, bending, shear, alpha), sheet)
        shear_there = sheet.apply(tau, at.Q[i], self.Q_lim, self.R_y)
        stress = sheet.apply(sigma_red, axial[i], bending[i], shear_there, alpha[i])
        return COMBINED.at_most(stress, self.R_y, MPa, sheet, where)

    def _axial_range(self, at: Stations) -> tuple[float, float]:
        """The least and the greatest N in one pile."""
        return float(at.N.min() * self.wall.pitch), float(at.N.max() * self.wall.pitch)

    def _M_ult(self, at: Stations) -> float:
        """Per metre of wall."""
        zone = self.zone
        assert zone.grade is not None
        of_pile = filled.ultimate_moment(self.ring, self.R_y, zone.grade, zone.cages, self._axial_range(at))
        return of_pile / self.wall.pitch

    def round_section(self) -> RoundSection:
        assert self.zone.grade is not None
        return RoundSection(self.ring, self.R_y, self.zone.grade, self.zone.cages, self.wall.pitch)

    def with_concrete(self, at: Stations) -> Check:
        """By the nonlinear model. A pass that the round-section formula does not confirm is `review`."""
        sheet = Sheet(self.zone.sheet.steps, (*self.wall.steel_notes, filled.MODEL))
        i, where = at.record(np.abs(at.M), sheet)
        try:
            capacity = sheet.put("M_ult", self._M_ult(at), kNm_per_m, CAPACITY, Origin.SOLVER, odm("В5.5"))
        except CannotCheck as refusal:
            return FILLED.not_checked(refusal.reason, sheet, where)
        by_formula = self.round_section().record(self._axial_range(at), sheet)
        moment = max(abs(at.M[i]), ROUND_OFF)  # so that a section which N crushes fails with no moment too
        check = FILLED.at_most(moment, capacity, kNm_per_m, sheet, where)
        if check.status is not Status.PASS:
            return check
        with_shear = np.hypot(at.M / capacity, at.Q / self.Q_lim).max()
        if with_shear > 1:
            return check.with_status(Status.REVIEW, FILLED_IN_SHEAR(used=one.of(with_shear)))
        if moment > by_formula:
            why = ABOVE_FORMULA(moment=kNm_per_m.of(moment), limit=kNm_per_m.of(by_formula))
            return check.with_status(Status.REVIEW, why)
        return check


class Strength:
    """The capacities of one wall, zone by zone. Raises `CannotCheck` where a material is not known."""

    def __init__(self, wall: Wall) -> None:
        self.parts = [ZoneStrength(wall, zone) for zone in filled.working_zones(wall)]

    def checks(self, diagrams: Sequence[Diagram]) -> list[Check]:
        """The worst place and combination for each rule."""
        bending, shear, combined, with_concrete = [], [], [], []
        for part in self.parts:
            at = Stations.within(diagrams, part.zone.top, part.zone.bottom)
            shear.append(part.in_shear(at))
            if part.zone.grade is None:
                bending.append(part.in_bending(at))
                combined.append(part.under_combined_stress(at))
            else:
                with_concrete.append(part.with_concrete(at))
        if not bending:
            bending.append(BENDING.holds(True, BENDING.title, Sheet(notes=(ALL_FILLED,))))
            combined.append(COMBINED.holds(True, COMBINED.title, Sheet(notes=(ALL_FILLED,))))
        return [worst(checks) for checks in (bending, shear, combined, with_concrete) if checks]

    def usage_at(self, diagrams: Sequence[Diagram], level: float) -> float:
        """The share of the capacity that is used at one level. Where the section changes, that of the weaker side."""
        at = Stations.within(diagrams, level, level)
        here = (part for part in self.parts if part.zone.bottom - SAME_PLACE <= level <= part.zone.top + SAME_PLACE)
        return max(part.usage(at) for part in here)

    def round_section_moment(self) -> float | None:
        """The greatest capacity of a filled zone in pure bending, as the worked example prints it."""
        filled_parts = (part for part in self.parts if part.zone.grade)
        return max((part.round_section().moment(0.0) for part in filled_parts), default=None)
