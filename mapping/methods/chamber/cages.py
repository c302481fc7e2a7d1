"""The bars and the materials of one part of a chamber: a panel with its beams, or the tie beam."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from calc.chamber.inputs import Materials
from calc.chamber.materials import TABLE_4, as_surveyed
from calc.core import CannotCheck, Origin, reason
from calc.sp63 import anchorage
from calc.sp63.materials import CONCRETE_CLASSES, REBAR_CLASSES, Concrete, concrete, rebar
from geometry.chamber.bodies import JOINT, turned
from geometry.chamber.layers import Runs
from geometry.rebar.cage import Trace
from geometry.solids.boxes import Index
from geometry.solids.frame import Array, Frame
from ifc_io.model import Member
from mapping.grades import Family
from mapping.methods.chamber import stated
from mapping.methods.chamber.entry import ChamberEntry
from mapping.methods.method import Context

_MAIN_SHARE = 0.1  # a class with less of a part's steel is that of links and spacers
_WEAKEST_ALLOWED = "B15"
_FROST = re.compile(r"(?<![A-Za-zА-Яа-я])(?:F[₁₂]?|Мрз) ?(\d{2,4})(?!\d)")

LAYERED = reason(
    "chamber_layered",
    "{name} has layers other than concrete in one body; model the concrete as an element of its own",
    "{name}: в одном теле есть слои, кроме бетона; смоделируйте бетон отдельным элементом",
)


class Cages:
    """The bars that run through some members, with the lengths that develop them."""

    def __init__(self, context: Context, entry: ChamberEntry, part: str, members: Sequence[Member]) -> None:
        self._context, self._entry = context, entry
        self._given = stated.materials(entry, part)
        self._bond = min((self._concrete_of(member) for member in members), key=lambda each: each.R_bt)
        through = (embedded.bar for member in members for embedded in context.model.embedded[member])
        self.bars = [bar for bar in dict.fromkeys(through) if context.grades.of(bar).family is not Family.OTHER]
        self._classes = [entry.rebar or context.grades.of(bar).grade for bar in self.bars]
        self._diameters: Array = np.array([bar.rod.diameter for bar in self.bars])
        basic = cache(self._basic_length)
        self._basic: Array = np.array(list(map(basic, self._classes, self._diameters.tolist())))
        grip = cache(self._grip)
        self._held = [
            tuple((*span, grip(host)) for host, e in context.model.hosts[bar] if grip(host) for span in e.spans)
            for bar in self.bars
        ]

    def _concrete_of(self, member: Member) -> Concrete:
        """For bond alone. A survey gives the class it would still meet; with no class the least allowed stands in."""
        name = self._entry.concrete or self._context.grades.of(member).grade
        name = name if name in CONCRETE_CLASSES else None
        return as_surveyed(name, self._given.R_b) if self._given.R_b else concrete(name or _WEAKEST_ALLOWED)

    def _grip(self, host: Member) -> float:
        grading = self._context.grades.of(host)
        if grading.family not in (Family.CONCRETE, Family.UNKNOWN) or grading.light:
            return 0.0
        return min(1.0, self._concrete_of(host).R_bt / self._bond.R_bt)

    def _basic_length(self, name: str | None, diameter: float) -> float:
        if self._entry.anchorage_diameters:
            return self._entry.anchorage_diameters * diameter
        steel = rebar(name if name in REBAR_CLASSES else "A500", 2012)
        return anchorage.basic_length(replace(steel, R_s=self._given.R_s or steel.R_s), diameter, self._bond)

    def _lengths(self, bars: Index, lapped: Array | None) -> Array:
        basic, diameters = self._basic[bars], self._diameters[bars]
        if lapped is None:
            return np.maximum(basic, anchorage.l_an_min.each(basic, diameters))
        factor = self._entry.lap_factor or anchorage.alpha_l.each(lapped)
        return np.maximum(factor * basic, anchorage.l_l_min.each(factor, basic, diameters))

    def runs(self, frame: Frame, axis: int, tie_size: float) -> Runs:
        """The bars along one of the first two axes of a frame. A run is cut wherever the bar leaves the concrete."""
        along = turned(frame, (axis, 1 - axis, 2))
        traces = [
            Trace(along.to_local(bar.rod.points), bar.rod.distances, bar.rod.diameter, _unbroken(held), held)
            for bar, held in zip(self.bars, self._held, strict=True)
        ]
        return Runs(traces, tie_size, self._lengths)

    def materials(
        self, members: Sequence[Member], counted: Sequence[tuple[Runs, Array]]
    ) -> tuple[Materials, CannotCheck | None]:
        """The weakest concrete of the members, the classes of the counted bars, and what the model leaves open.

        A few bars of a weaker or unknown class, such as spacers, are taken out of `counted`.
        """
        found, no_concrete = self._with_concrete(self._given, members)
        volumes: Counter[str | None] = Counter()
        for runs, weights in counted:
            for index, volume in zip(
                runs.trace.tolist(), (weights * runs.area * np.ptp(runs.span, axis=1)), strict=True
            ):
                volumes[self._classes[index]] += volume
        main = [name for name, volume in volumes.items() if volume > _MAIN_SHARE * sum(volumes.values())]
        no_rebar = None
        if None in main:
            bar = next(self.bars[i] for runs, w in counted for i in runs.trace[w > 0] if self._classes[i] is None)
            no_rebar = None if found.R_s else self._context.grades.missing(bar, Family.REBAR)
            main = []
        if main:
            least = min(map(_resistance, main))
            for runs, weights in counted:
                weights *= [_resistance(self._classes[index]) >= least for index in runs.trace.tolist()]
        names = tuple(sorted(name for name in main if name))
        by_job = self._entry.rebar or any(self._context.grades.of(bar).origin is Origin.JOB for bar in self.bars)
        found = replace(found, rebar=names or found.rebar, rebar_origin=Origin.JOB if by_job else Origin.MODEL)
        return found, no_concrete or no_rebar

    def _with_concrete(self, given: Materials, members: Sequence[Member]) -> tuple[Materials, CannotCheck | None]:
        grades = self._context.grades
        frosts = [_frost(member, grades.of(member).written) for member in members]
        found = replace(given, frost=given.frost or min(frosts) or None)
        layered = (each for each in members if grades.of(each).layered)
        obstacle = next((CannotCheck(LAYERED(name=each.name.strip() or each.guid)) for each in layered), None)
        if given.concrete:
            return found, obstacle
        try:
            weakest = min(members, key=lambda each: float(grades.require(each, Family.CONCRETE)[1:]))
        except CannotCheck as missing:
            return found, obstacle or (None if given.R_b else missing)
        grading = grades.of(weakest)
        return replace(found, concrete=grading.grade, concrete_origin=grading.origin, notes=grading.notes), obstacle


def _resistance(name: str | None) -> float:
    with suppress(CannotCheck):
        return TABLE_4.get(name or "") or rebar(name or "").R_s
    return 0.0


def _frost(member: Member, written: str) -> float:
    """The least frost grade that the material, the type or the properties name; 0 for none."""
    stated = [text for pairs in (member.stated, *(each.stated for each in member.materials)) for _, text in pairs]
    return min((float(n) for text in (written, member.type_name, *stated) for n in _FROST.findall(text)), default=0.0)


def _unbroken(held: Sequence[tuple[float, float, float]]) -> tuple[tuple[float, float], ...]:
    spans: list[tuple[float, float]] = []
    for start, end, _ in sorted(held):
        if spans and start <= spans[-1][1] + JOINT:
            spans[-1] = spans[-1][0], max(spans[-1][1], end)
        else:
            spans.append((start, end))
    return tuple(spans)
