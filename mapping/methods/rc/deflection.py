"""Deflection of a beam or a one-way slab: each span under each case whose rows give its whole diagram.

Cracks over a support would shed moment into the span, which the given moments do not show. So a hogging stretch between
two supports is taken to be no softer than the span. A cantilever also turns with the span behind it.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial

import numpy as np

from calc.core import CannotCheck, Check, Note, NoteKind, Origin, Scratch, Sheet, Status, Text, Value, reason, worst
from calc.core.units import kNm, m, mm
from calc.member.service import lasting_forces, needs_characteristic, service_forces
from calc.sp63 import deflection
from calc.sp63.curvature import BentSection
from calc.sp63.defaults import cautiously
from calc.sp63.design import WHERE, Load
from geometry.solids.frame import Array
from mapping.concrete.linear import load_of
from mapping.concrete.loads import ASSUMED_DESIGN_FORCES, FIX_LOAD_FACTOR
from mapping.forces.diagram import Diagram
from mapping.methods.rc.spanning import Lane, Spanning, is_fixed, is_known, partly
from mapping.structure.holds import Span

_STEPS = 24
_REACH = 0.1  # of a span: rows that stop no further short of its end still give its diagram
_TENSION_LEVER = 0.4  # of the depth: a tension stretches the bars as a moment with this lever does
_SLIGHT = 0.05  # of the greatest moment

STRETCH = Text("span {axis} = {start} … {end}", "пролёт {axis} = {start} … {end}")
MOMENT = Text("Greatest characteristic moment in the span", "Наибольший нормативный момент в пролёте")
LONG_MOMENT = Text("Its long-term part", "Его длительная часть")
DEFLECTION = Text("Deflection, from the curvatures along the span", "Прогиб по кривизнам вдоль пролёта")
GREATEST = {
    False: Text("Greatest deflection", "Наибольший прогиб"),
    True: Text("Greatest deflection under the long-term load", "Наибольший прогиб от длительной нагрузки"),
}
READING = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Deflection is measured from the supports. Over a support the member is taken to be no softer than in the "
        "span. Camber, shrinkage and an axial compression are not counted.",
        "Прогиб отсчитан от опор. Жёсткость над опорой принята не меньше, чем в пролёте. Строительный подъём, усадка и "
        "продольное сжатие не учтены.",
    ),
)
NOT_PROVEN = reason(
    "rc_deflection_cautious",
    "{broken}. The figure is cautious: the supports or the diagram are not certain, or an axial force acts",
    "{broken}. Значение получено в запас: опоры или эпюра определены ненадёжно либо действует продольная сила",
)


@dataclass(frozen=True, slots=True)
class _Bent:
    """A span under one case. Rows are the whole load and its long-term part; columns are the steps."""

    moments: Array
    curvatures: Array
    shear_strains: Array
    governing: BentSection
    peak: int
    has_axial_force: bool


class Deflection:
    def __init__(self, member: Spanning) -> None:
        self._member, self._body = member, member.body
        self._section = cache(self._section_at)

    def checks(self, lanes: Sequence[Lane]) -> tuple[list[Check], list[Value]]:
        """The worst span under the whole load and under the long-term load. None where the forces give none."""
        found: dict[str, list[Check]] = {}
        complete = True
        for lane in lanes:
            bending = {row.case: row for row in lane.rows if row.design.get("My") or row.design.get("Qz")}
            complete &= all(row.x is not None and row.concurrent for row in lane.rows if row.case in bending)
            for case in bending:
                diagram = lane.diagrams.get(case)
                spans = self._member.spans(diagram)
                complete &= bool(spans)
                for span in spans:
                    own: list[Check] = []
                    with suppress(CannotCheck):
                        own = self._of_span(lane, diagram, span, spans) if diagram else []
                    complete &= bool(own)
                    for check in own:
                        found.setdefault(check.id, []).append(check)
        checks, values = [worst(own) for own in found.values()], []
        for name, own in found.items():
            sag = max(check.comparison.value.si for check in own if check.comparison)
            values.append(Value(name.removeprefix("rc."), sag, mm, GREATEST[name == deflection.LASTING.id]))
        return checks if complete else partly(checks), values

    def _of_span(self, lane: Lane, diagram: Diagram, span: Span, spans: Sequence[Span]) -> list[Check]:
        behind = next((each for each in spans if span.cantilever and _adjoin(each, span)), None)
        if not all(self._is_given(diagram, each) for each in (span, behind) if each):
            return []
        loads = {each: self._loads(diagram, each) for each in (span, behind) if each}

        @cache
        def under(favourable: bool) -> list[Check]:
            bent = {each: self._bent(lane, each, own, favourable) for each, own in loads.items()}
            proven = not (span.doubtful or bent[span].has_axial_force) and is_fixed(diagram, span.start, span.end)
            checks = []
            for part, sag in enumerate(_sags(span, bent[span], behind, bent.get(behind or span))):
                check = self._check(diagram.case, span, bent[span], sag, long_term=bool(part))
                if check.status is Status.FAIL and not proven:
                    check = check.with_status(Status.REVIEW, NOT_PROVEN(broken=check.reason))
                checks.append(check)
            return checks

        if not needs_characteristic([replace(load, N=0.0, Mz=0.0) for load in loads[span]]):
            return under(False)
        fix = FIX_LOAD_FACTOR if self._body.origin is Origin.JOB else f"[[member]]\n{FIX_LOAD_FACTOR}"

        def favourable(part: int) -> Check:
            return under(True)[part]

        return [
            cautiously(check, partial(favourable, part), ASSUMED_DESIGN_FORCES, fix)
            for part, check in enumerate(under(False))
        ]

    def _is_given(self, diagram: Diagram, span: Span) -> bool:
        start, end = max(span.start, 0.0), min(span.end, self._member.length)
        reach = _REACH * span.length
        return diagram.start <= start + reach and end - reach <= diagram.end and is_known(diagram, start, end)

    def _loads(self, diagram: Diagram, span: Span) -> list[Load]:
        """At the middle of each step. Within a support, beyond the last row, that row holds."""
        outline = self._member.station(self._member.length / 2, None, True).outline
        loads = []
        for x in _middles(span):
            row = diagram.at(min(max(x, diagram.start), diagram.end))
            if row is None:
                raise CannotCheck(DEFLECTION)
            loads.append(load_of(row, (), outline.area, outline.size))
        return loads

    def _section_at(self, x: float, across: float | None, sagging: bool) -> BentSection:
        inside = min(max(x, 0.0), self._member.length)
        return _bent_section(self._body.basis, self._member.station(inside, across, sagging), sagging)

    def _bent(self, lane: Lane, span: Span, loads: Sequence[Load], favourable: bool) -> _Bent:
        """Raises `CannotCheck` where a cracked section has no bars, which the check of strength reports."""
        whole = np.array([service_forces(load, favourable) for load in loads])
        lasting = np.array([lasting_forces(load, forces) for load, forces in zip(loads, whole.tolist(), strict=True)])
        N, given, _ = np.stack([whole, lasting]).transpose(2, 0, 1)
        lever = _TENSION_LEVER * self._member.depth
        moments = given + np.sign(given) * np.maximum(N, 0) * lever
        curvatures, cracked, sections = np.zeros_like(moments), np.zeros(_STEPS, dtype=bool), []
        for step, (x, (M, M_long)) in enumerate(zip(_middles(span), moments.T.tolist(), strict=True)):
            sections.append(self._section(x, lane.across, M >= 0))
            curved = sections[-1].curvature(Scratch(), abs(M), abs(M_long) if M * M_long > 0 else 0.0)
            if curved.cracked and not sections[-1].has_tension_bars:
                raise CannotCheck(DEFLECTION)
            curvatures[:, step], cracked[step] = np.sign(M) * np.array([curved.whole, curved.lasting]), curved.cracked
            if M * M_long <= 0 and M_long:  # the long-term load alone bends it the other way
                alone = self._section(x, lane.across, M_long > 0).curvature(Scratch(), abs(M_long), abs(M_long))
                curvatures[1, step] = np.sign(M_long) * alone.lasting
        sags = not span.cantilever and moments[0].max() > 0
        peak = int(moments[0].argmax() if sags else np.abs(moments[0]).argmax())
        if sags:
            for own, bent in zip(moments, curvatures, strict=True):
                if own[peak] > 0:
                    bent[own < 0] = np.maximum(bent, own * bent[peak] / own[peak])[own < 0]
        strains = self._shear_strains(lane, span, given, cracked)
        has_axial_force = np.abs(N).max() * lever > _SLIGHT * np.abs(given).max()
        return _Bent(moments, curvatures, strains, sections[peak], peak, bool(has_axial_force))

    def _shear_strains(self, lane: Lane, span: Span, moments: Array, cracked: Array) -> Array:
        if _as_supported(span) >= deflection.SHORT_SPAN * self._member.depth:
            return np.zeros_like(moments)
        basis, web = self._body.basis, self._member.web((span.start + span.end) / 2, lane.across, 0)
        whole, lasting = np.gradient(moments, span.length / _STEPS, axis=1)
        of_section = (np.where(cracked, 4.0, 1.0), basis.concrete.E_b, web.b, web.h_0)
        long_term = deflection.gamma_x.each(lasting, 1 + basis.concrete.phi_b_cr(basis.humidity), *of_section)
        return np.array([deflection.gamma_x.each(whole - lasting, 1.0, *of_section) + long_term, long_term])

    def _check(self, case: str, span: Span, bent: _Bent, sag: float, long_term: bool) -> Check:
        sheet = Sheet(notes=[READING, deflection.SHEAR_STRAIN] if bent.shear_strains.any() else [READING])
        M, M_long = bent.moments[:, bent.peak].tolist()
        sheet.put("M", M, kNm, MOMENT, Origin.FORCES)
        sheet.put("M_l", M_long, kNm, LONG_MOMENT, Origin.FORCES)
        if not long_term:
            bent.governing.curvature(sheet, abs(M), abs(M_long) if M * M_long > 0 else 0.0)
        sheet.put("f", sag, mm, DEFLECTION, Origin.SOLVER, deflection.INTEGRAL)
        rule, limit = deflection.limit(sheet, _as_supported(span), long_term, self._body.settings.deflection_ratio)
        place = STRETCH(axis=span.axis, start=round(span.start, 2) + 0.0, end=m.of(round(span.end, 2)))
        return rule.at_most(sag, limit, mm, sheet, WHERE(case=case, place=place))


_bent_section = lru_cache(maxsize=2048)(BentSection)


def _middles(span: Span) -> list[float]:
    return [span.start + (step + 0.5) * span.length / _STEPS for step in range(_STEPS)]


def _adjoin(other: Span, cantilever: Span) -> bool:
    """Whether `other` is a span on two supports, one of which is the cantilever's."""
    return not other.cantilever and (other.start == cantilever.end or other.end == cantilever.start)


def _as_supported(span: Span) -> float:
    return 2 * span.length if span.cantilever else span.length


def _sags(span: Span, bent: _Bent, behind: Span | None, bent_behind: _Bent | None) -> list[float]:
    """Under the whole load and under its long-term part. A span behind that lifts a cantilever is not relied on."""
    sags = []
    for part, (curvatures, strains) in enumerate(zip(bent.curvatures, bent.shear_strains, strict=True)):
        if not span.cantilever:
            sags.append(float(np.abs(deflection.between_supports(curvatures, strains, span.length)).max()))
            continue
        outwards = 1 if abs(bent.moments[0, 0]) >= abs(bent.moments[0, -1]) else -1
        if behind:
            outwards = 1 if behind.start < span.start else -1
        tip = float(deflection.from_root(curvatures[::outwards], outwards * strains[::outwards], span.length)[-1])
        turn = 0.0
        if behind and bent_behind:
            turn = -deflection.turn_at_start(bent_behind.curvatures[part][::-outwards], behind.length)
        sags.append(max(abs(tip), abs(tip + turn * span.length)))
    return sags
