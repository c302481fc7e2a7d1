"""The bars and the materials of one part of a chamber: a panel with its beams, or the tie beam."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from calc.chamber.inputs import Materials
from calc.chamber.materials import TABLE_4, as_surveyed
from calc.core import CannotCheck, Origin, reason
from calc.sp63.materials import CONCRETE_CLASSES, REBAR_CLASSES, Concrete, Rebar, concrete, rebar
from geometry.chamber.bodies import turned
from geometry.chamber.layers import Runs
from geometry.rebar.cage import Trace
from geometry.solids.frame import Array, Frame
from geometry.tolerances import JOINT_GAP
from ifc_io.model import Bar, Member
from mapping.concrete.development import STAND_IN, Bond
from mapping.grades import Family
from mapping.methods.chamber import stated
from mapping.methods.chamber.entry import ChamberEntry
from mapping.methods.method import Context

_MAIN_SHARE = 0.1  # a class with less of a part's steel is that of links and spacers
_WEAKEST_ALLOWED = "B15"
_EDITION = 2012  # of SP 63: its resistances are those of table 4
_FROST = re.compile(r"(?<![A-Za-zА-Яа-я])(?:F[₁₂]?|Мрз) ?(\d{2,4})(?!\d)")

Counted = Sequence[tuple[Runs, Array]]
"""Layers of bars: runs, and how much of each one counts."""

LAYERED = reason(
    "chamber_layered",
    "{name} has layers other than concrete in one body; model the concrete as an element of its own",
    "{name}: в одном теле есть слои, кроме бетона; смоделируйте бетон отдельным элементом",
)


class Cages:
    """The bars that run through some members, and the `bond` that holds them in the weakest of those members."""

    def __init__(self, context: Context, entry: ChamberEntry, part: str, members: Sequence[Member]) -> None:
        self._context, self._entry = context, entry
        self._given = stated.materials(entry, part)
        self._concrete = min(map(self._concrete_of, members), key=lambda each: each.R_bt)
        through = (embedded.bar for member in members for embedded in context.model.embedded[member])
        self.bars = [bar for bar in dict.fromkeys(through) if context.grades.of(bar).family is not Family.OTHER]
        self._classes = [entry.rebar or context.grades.of(bar).grade for bar in self.bars]
        self.bond = Bond(
            rebars=list(map(cache(self._steel_of), self._classes)),
            concrete=self._concrete,
            anchorage_diameters=entry.anchorage_diameters,
            lap_factor=entry.lap_factor,
        )
        bond_in = cache(self._relative_bond)
        self._held: list[tuple[tuple[float, float, float], ...]] = []
        for bar in self.bars:
            held = []
            for host, embedded in context.model.hosts[bar]:
                if bond := bond_in(host):
                    held += [(start, end, bond) for start, end in embedded.spans]
            self._held.append(tuple(held))

    def _concrete_of(self, member: Member) -> Concrete:
        """For bond alone. A survey gives the class it would still meet; with no class the least allowed stands in."""
        name = self._entry.concrete or self._context.grades.of(member).grade
        name = name if name in CONCRETE_CLASSES else None
        return as_surveyed(name, self._given.R_b) if self._given.R_b else concrete(name or _WEAKEST_ALLOWED)

    def _steel_of(self, name: str | None) -> Rebar:
        """For bond alone, with the resistance that a survey found."""
        steel = rebar(name if name in REBAR_CLASSES else STAND_IN.name, _EDITION)
        return replace(steel, R_s=self._given.R_s or steel.R_s)

    def _relative_bond(self, host: Member) -> float:
        """What a length in this member is worth against one in the part's own concrete."""
        grading = self._context.grades.of(host)
        if grading.family not in (Family.CONCRETE, Family.UNKNOWN) or grading.light:
            return 0.0
        return min(1.0, self._concrete_of(host).R_bt / self._concrete.R_bt)

    def runs(self, frame: Frame, axis: int, tie_size: float) -> Runs:
        """The bars along one of the first two axes of a frame. A run is cut wherever the bar leaves the concrete."""
        along = turned(frame, (axis, 1 - axis, 2))
        traces = []
        for bar, held in zip(self.bars, self._held, strict=True):
            rod = bar.rod
            traces.append(
                Trace(
                    along.to_local(rod.points),
                    rod.distances,
                    rod.diameter,
                    inside=_unbroken(held),
                    held=held,
                    splices=bar.splices,
                )
            )
        return Runs(traces, tie_size)

    def materials(self, members: Sequence[Member], counted: Counted) -> tuple[Materials, CannotCheck | None]:
        """The weakest concrete of the members, the classes of the counted bars, and what the model leaves open.

        A few bars of a weaker or unknown class, such as spacers, are taken out of `counted`.
        """
        grades = self._context.grades
        found, no_concrete = self._with_concrete(self._given, members)
        by_job = self._entry.rebar or any(grades.of(bar).origin is Origin.JOB for bar in self.bars)
        found = replace(found, rebar_origin=Origin.JOB if by_job else Origin.MODEL)
        main = self._main_classes(counted)
        if None in main:
            no_rebar = None if found.R_s else grades.missing(next(self._without_class(counted)), Family.REBAR)
            return found, no_concrete or no_rebar
        if main:
            least = min(map(_resistance, main))
            for runs, weights in counted:
                weights *= [_resistance(self._classes[index]) >= least for index in runs.trace.tolist()]
            found = replace(found, rebar=tuple(sorted(filter(None, main))))
        return found, no_concrete

    def _main_classes(self, counted: Counted) -> list[str | None]:
        """Those that make up enough of the steel's volume. None stands for the bars that have no class."""
        volumes: Counter[str | None] = Counter()
        for runs, weights in counted:
            for index, volume in zip(runs.trace.tolist(), weights * runs.area * runs.length, strict=True):
                volumes[self._classes[index]] += volume
        return [name for name, volume in volumes.items() if volume > _MAIN_SHARE * sum(volumes.values())]

    def _without_class(self, counted: Counted) -> Iterator[Bar]:
        for runs, weights in counted:
            yield from (self.bars[index] for index in runs.trace[weights > 0] if self._classes[index] is None)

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
    texts = [written, member.type_name]
    texts += [text for _, text in member.stated]
    for material in member.materials:
        texts += [text for _, text in material.stated]
    return min(map(float, _FROST.findall("\n".join(texts))), default=0.0)


def _unbroken(held: Sequence[tuple[float, float, float]]) -> tuple[tuple[float, float], ...]:
    """The stretches of a bar that lie in concrete, joined across the joints between members."""
    spans: list[tuple[float, float]] = []
    for start, end, _ in sorted(held):
        if spans and start <= spans[-1][1] + JOINT_GAP:
            spans[-1] = spans[-1][0], max(spans[-1][1], end)
        else:
            spans.append((start, end))
    return tuple(spans)
