"""The deflection of a composite beam: its spans from the structure, and its moments in service from the rows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from calc.composite.diagram import Diagram
from calc.composite.sag import Bay, Case, Deflections, Service, check_deflection
from calc.composite.section import Cut, Materials
from calc.core import Origin
from calc.member.service import lasting_forces, service_forces
from calc.sp63.design import Load
from mapping.forces import ForceRow
from mapping.methods.composite.cases import combinations, diagram_of
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.stations import Stations

_FIX_FACTOR = "load_safety_factor = 1.15"


class Spans:
    """A beam with no supports found, or a typed one, spans its own length if its moments sag."""

    def __init__(self, stations: Stations, materials: Materials, settings: Composite) -> None:
        self._stations, self._materials, self._settings = stations, materials, settings
        self._bays: dict[bool, list[Bay]] = {}

    def _cut_at(self, x: float) -> Cut:
        return self._stations.at(min(max(x, 0.0), self._stations.body.length))

    def _bays_of(self, bare: bool) -> list[Bay]:
        if bare not in self._bays:
            body, bays = self._stations.body, []
            for span in body.holds.spans if body.holds else ():
                stretch = span.start, span.end
                bays.append(Bay(stretch, self._cut_at, self._materials, span.cantilever, span.doubtful, bare))
            modelled = body.origin is Origin.MODEL
            whole = Bay((0.0, body.length), self._cut_at, self._materials, doubtful=modelled, bare=bare)
            self._bays[bare] = bays or [whole]
        return self._bays[bare]

    def check(self, rows: Sequence[ForceRow], load_of: Callable[[ForceRow], Load], bare: bool) -> Deflections:
        """A `bare` beam has the stiffness of its I alone."""
        cases = []
        for line in combinations(rows):
            design, loads = diagram_of(line), [load_of(row) for row in line]
            guessed = any(load.My and "My" not in load.characteristic for load in loads)
            cases.append(Case(_service(design, loads, False), _service(design, loads, True), guessed))
        body = self._stations.body
        fix = _FIX_FACTOR if body.origin is Origin.JOB else f"[[member]]\n{_FIX_FACTOR}"
        return check_deflection(self._bays_of(bare), cases, body.length, self._settings.deflection_ratio, fix)


def _service(design: Diagram, loads: Sequence[Load], favourable: bool) -> Service:
    whole = [service_forces(load, favourable) for load in loads]
    lasting = [lasting_forces(load, forces) for load, forces in zip(loads, whole, strict=True)]
    return Service(_like(design, whole), _like(design, lasting))


def _like(design: Diagram, forces: Sequence[Sequence[float]]) -> Diagram:
    """The shears, which only shape the moments between rows, are the design ones in proportion."""
    M = np.array([My for _, My, _ in forces])
    greatest = np.abs(design.M).max()
    Q = design.Q * np.abs(M).max() / greatest if design.Q is not None and greatest else None
    return replace(design, M=M, Q=Q)
