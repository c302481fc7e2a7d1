"""Deflection of a composite beam over its spans, by integrating the curvature under characteristic moments.

The short-term part of a moment meets the modulus of (3.13), and the long-term part that of (3.14). The guide gives no
more, so the deflection is found between two bounds:

- The least has no cracks, and the moments as given.
- The greatest has no concrete in tension. Cracks over a support would shed moment into the span, so within a span the
  hogging end moments are lessened as in EN 1994-1-1 7.3.1, and meet the uncracked section.

A limit is met if the greatest meets it, and broken only if the least breaks it. Slip in the seam, shrinkage, shear
strain and camber are not counted.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calc.composite.cracks_by_hand import cracked
from calc.composite.diagram import Diagram
from calc.composite.documents import assumption
from calc.composite.section import Cut, Materials, elastic
from calc.core import Check, Origin, Scratch, Sheet, Status, Text, Value, reason, worst
from calc.core.units import MNm2, kNm, m, mm
from calc.sp63 import deflection
from calc.sp63.design import WHERE
from geometry.solids.frame import Array
from geometry.tolerances import SAME_PLACE

_STEPS = 48
_SLIGHT = 0.05  # of the greatest moment
_LEAST_KEPT = 0.6  # of a support moment, once the concrete there has cracked

WHOLE = replace(deflection.WHOLE, id="composite.deflection")
LASTING = replace(deflection.LASTING, id="composite.deflection_long")
BETWEEN_BOUNDS = reason(
    "composite_deflection_bounds",
    "{broken}. With no cracks the deflection is {least}, which meets the limit",
    "{broken}. Без учёта трещин прогиб равен {least} и не превышает предельного",
)
NO_CHARACTERISTIC = reason(
    "composite_deflection_design_forces",
    "Give the characteristic moments or load_safety_factor. Under the design moments, {broken}",
    "Задайте нормативные моменты или load_safety_factor. От расчётных моментов {broken}",
)
DOUBTFUL_SPAN = reason(
    "composite_deflection_span",
    "{broken}, but the supports of this span are in doubt",
    "{broken}, но опоры этого пролёта определены ненадёжно",
)
STRETCH = Text("span x = {start} to {end}", "пролёт x = {start} … {end}")
MOMENT = Text("Greatest characteristic moment", "Наибольший нормативный момент")
LONG_MOMENT = Text("Its long-term part", "Его длительная часть")
SHORT_STIFFNESS = Text("Stiffness there, short-term", "Жёсткость в этом сечении, кратковременная")
LONG_STIFFNESS = Text("Stiffness there, long-term", "Жёсткость в этом сечении, длительная")
DEFLECTION = Text("Deflection, with cracks and creep", "Прогиб с учётом трещин и ползучести")
LONG_DEFLECTION = Text("The same under the long-term load", "То же от длительной нагрузки")
ELASTIC = Text("Deflection, linear elastic", "Прогиб по линейно-упругому расчёту")
READING = assumption(
    "The curvature is integrated along the span, with no concrete in tension and the moduli of (3.13) and (3.14). "
    "Hogging end moments are lessened for cracking, as in EN 1994-1-1. Slip, shrinkage and camber are not counted.",
    "Кривизна проинтегрирована по пролёту без учёта растянутого бетона, с модулями по (3.13) и (3.14). Опорные моменты "
    "снижены за счёт трещин, как в EN 1994-1-1. Податливость шва, усадка и строительный подъём не учтены.",
)


@dataclass(frozen=True, slots=True)
class Service:
    """The characteristic moments of one case, and their long-term part."""

    whole: Diagram
    lasting: Diagram


@dataclass(frozen=True, slots=True)
class Case:
    """The two differ where design moments have to stand for characteristic ones."""

    cautious: Service
    favourable: Service
    guessed: bool


@dataclass(frozen=True, slots=True)
class _Stiffness:
    """EI at the middle of each step of a span."""

    uncracked: Array
    sagging: Array
    hogging: Array


class Bay:
    """A span or a cantilever with its stiffnesses. A `bare` one has those of the I alone."""

    def __init__(
        self,
        stretch: tuple[float, float],
        cut_at: Callable[[float], Cut],
        materials: Materials,
        cantilever: bool = False,
        doubtful: bool = False,
        bare: bool = False,
    ) -> None:
        self.start, self.end = stretch
        self.cantilever, self.doubtful = cantilever, doubtful
        self._cut_at, self._materials, self._bare = cut_at, materials, bare
        self.length = self.end - self.start
        self.edges = np.linspace(self.start, self.end, _STEPS + 1)
        self.x = (self.edges[1:] + self.edges[:-1]) / 2

    def _stiffness(self, E_b: float) -> _Stiffness:
        materials, cuts = self._materials, [self._cut_at(x) for x in self.x.tolist()]
        known = {}
        for cut in dict.fromkeys(cuts):
            if self._bare:
                known[cut] = [materials.steel.E * cut.shapes.steel.second_moments[1, 1]] * 3
                continue
            whole = elastic(cut.anchored, materials, E_b).EI(1)
            sides = [E_b * cracked(Scratch(), cut.anchored, materials, E_b, side).I_red for side in (1, -1)]
            known[cut] = [whole, *np.minimum(sides, whole)]
        return _Stiffness(*np.transpose([known[cut] for cut in cuts]))

    @cached_property
    def initial(self) -> _Stiffness:
        return self._stiffness(self._materials.basis.concrete.E_b)

    @cached_property
    def short(self) -> _Stiffness:
        return self._stiffness(self._materials.E_b1(False))

    @cached_property
    def long(self) -> _Stiffness:
        return self._stiffness(self._materials.E_b1(True))

    def fits(self, diagram: Diagram, length: float) -> bool:
        """Whether the rows cover it, and their moments are those of such a span. `length` is the member's."""
        if not diagram.covers(max(self.start, 0.0), min(self.end, length)):
            return False
        M = diagram.moments(self.edges)
        slight = _SLIGHT * np.abs(M).max()
        if self.cantilever:
            return bool(min(abs(M[0]), abs(M[-1])) <= slight and M.max() <= slight)
        sagging = np.flatnonzero(slight < M)
        return bool(sagging.size and M[sagging[0] : sagging[-1] + 1].min() >= -slight)  # else a support was missed

    def curvatures(self, service: Service, cracks: bool, shed: bool) -> tuple[Array, Array]:
        """Under the whole load, and under its long-term part. With `shed`, the hogging end moments are lessened."""
        whole, lasting = (self._moments(each, shed) for each in (service.whole, service.lasting))

        def stiffness(of: _Stiffness) -> Array:
            if not cracks:
                return of.uncracked
            return np.where(whole >= 0, of.sagging, of.uncracked if shed else of.hogging)

        long_term = lasting / stiffness(self.long)
        return long_term + (whole - lasting) / stiffness(self.short), long_term

    def _moments(self, diagram: Diagram, shed: bool) -> Array:
        M = diagram.moments(self.x)
        if not shed:
            return M
        at_ends = np.minimum(diagram.moments(self.edges[[0, -1]]), 0.0)
        softening = (self.initial.uncracked / self.initial.hogging)[[0, -1]]
        kept = np.maximum(softening**-0.35, _LEAST_KEPT)
        return M - np.interp(self.x, (self.start, self.end), (1 - kept) * at_ends)

    def shape(self, curvature: Array) -> tuple[Array, Array]:
        """The deflection below the chord at each edge, and its slope at the two ends."""
        at_start = deflection.turn_at_start(curvature, self.length)
        at_end = at_start - curvature.mean() * self.length
        return deflection.between_supports(curvature, np.zeros(_STEPS), self.length), np.array([at_start, at_end])


Bend = Callable[[Bay], Array]


def _deflection(bay: Bay, bays: Sequence[Bay], diagram: Diagram, bend: Bend) -> float:
    """The size of the greatest. A cantilever turns with the span behind it, and otherwise its root does not turn."""
    below_chord, slopes = bay.shape(bend(bay))
    if not bay.cantilever:
        return float(np.abs(below_chord).max())
    root = int(np.abs(diagram.moments(bay.edges[[0, -1]])).argmax())
    turn = 0.0
    for other in bays:
        if not other.cantilever and abs((other.end, other.start)[root] - (bay.start, bay.end)[root]) < SAME_PLACE:
            turn = other.shape(bend(other))[1][1 - root]
    return float(abs(turn - slopes[root]) * bay.length)


@dataclass(frozen=True, slots=True)
class _Sag:
    """One bay under one case. Each pair is under the whole load, then under its long-term part."""

    bay: Bay
    case: Case
    greatest: tuple[float, float]
    least: tuple[float, float]
    elastic: float


def _sag(bay: Bay, bays: Sequence[Bay], case: Case) -> _Sag:
    diagram = case.cautious.whole

    def both(service: Service, cracks: bool) -> tuple[float, float]:
        shed = cracks and not bay.cantilever
        whole = _deflection(bay, bays, diagram, lambda each: each.curvatures(service, cracks, shed)[0])
        return whole, _deflection(bay, bays, diagram, lambda each: each.curvatures(service, cracks, shed)[1])

    linear = _deflection(bay, bays, diagram, lambda each: diagram.moments(each.x) / each.initial.uncracked)
    return _Sag(bay, case, both(case.cautious, True), both(case.favourable, False), linear)


@dataclass(frozen=True, slots=True)
class Deflections:
    checks: tuple[Check, ...] = ()
    values: tuple[Value, ...] = ()
    every_span: bool = False


def check_deflection(
    bays: Sequence[Bay], cases: Sequence[Case], length: float, ratio: float | None, fix: str
) -> Deflections:
    """There are no checks unless a case covers some bay.

    `ratio` is the job's span over the long-term deflection, and `fix` the job's lines for a load factor.
    """
    sags = []
    for case in cases:
        fitting = [bay for bay in bays if bay.fits(case.cautious.whole, length)]
        behind = [bay for bay in bays if case.cautious.whole.covers(max(bay.start, 0.0), min(bay.end, length))]
        sags += [_sag(bay, behind, case) for bay in fitting]
    if not sags:
        return Deflections()
    whole, lasting = zip(*(_checks(sag, ratio, fix) for sag in sags), strict=True)
    values = [
        Value("deflection", max(sag.greatest[0] for sag in sags), mm, DEFLECTION),
        Value("deflection_lasting", max(sag.greatest[1] for sag in sags), mm, LONG_DEFLECTION),
        Value("deflection_elastic", max(sag.elastic for sag in sags), mm, ELASTIC),
    ]
    return Deflections((worst(whole), worst(lasting)), tuple(values), len({sag.bay for sag in sags}) == len(bays))


def _checks(sag: _Sag, ratio: float | None, fix: str) -> Iterator[Check]:
    bay, service = sag.bay, sag.case.cautious
    span = 2 * bay.length if bay.cantilever else bay.length
    moments = service.whole.moments(bay.x)
    at = int((np.abs(moments) if bay.cantilever else moments).argmax())
    inputs = Sheet(notes=(READING,))
    origin = Origin.DEFAULT if sag.case.guessed else Origin.FORCES
    inputs.put("M", moments[at], kNm, MOMENT, origin)
    inputs.put("M_l", service.lasting.moments(bay.x)[at], kNm, LONG_MOMENT, origin)
    for symbol, title, stiffness in (("D", SHORT_STIFFNESS, bay.short), ("D_l", LONG_STIFFNESS, bay.long)):
        inputs.put(symbol, (stiffness.hogging if bay.cantilever else stiffness.sagging)[at], MNm2, title, Origin.SOLVER)
    where = WHERE(case=service.whole.case, place=STRETCH(start=m.of(round(bay.start, 3)), end=m.of(round(bay.end, 3))))

    for own, greatest, least in zip((WHOLE, LASTING), sag.greatest, sag.least, strict=True):
        sheet = inputs.copy()
        common, limit = deflection.limit(sheet, span, own is LASTING, ratio)
        rule = replace(own, unconfirmed=common.unconfirmed)
        sheet.put("f", greatest, mm, rule.title, Origin.SOLVER)
        check = rule.at_most(greatest, limit, mm, sheet, where)
        if check.status is Status.PASS:
            yield check
        elif least <= limit and sag.case.guessed:
            yield check.with_status(Status.REVIEW, NO_CHARACTERISTIC(broken=check.reason), fix)
        elif least <= limit:
            yield check.with_status(Status.REVIEW, BETWEEN_BOUNDS(broken=check.reason, least=mm.of(least)))
        elif bay.doubtful:
            yield check.with_status(Status.REVIEW, DOUBTFUL_SPAN(broken=check.reason))
        else:
            yield check
