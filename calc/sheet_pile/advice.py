"""What would pass: the shortest embedment, or the lightest pipe of table А1.

Each is sought on its own first. Only if neither is enough are both changed together. A longer or a stiffer pile does
not always do better, so the options are tried in turn.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calc.core import Check, Status, Text
from calc.core.search import first_that_passes
from calc.core.units import m
from calc.sheet_pile.analysis import Analysis, verify
from calc.sheet_pile.bearing import BEARING, check_bearing
from calc.sheet_pile.data import Design, Pipe
from calc.sheet_pile.locks import lock_mass
from calc.sheet_pile.movements import NO_SPAN
from calc.sheet_pile.pipes import A_D, TABLE_A1, d_i, zones
from calc.sheet_pile.splices import LONGEST_PILE
from calc.sheet_pile.strength import NO_STEEL
from geometry.tolerances import SAME_LENGTH, SAME_PLACE

SHORTEST_DECIMETRES = 50  # В3.5 asks for a fixed length of 5 m
TRIAL_DEPTHS = (1, 1.25, 1.6, 10)  # as multiples of the embedment that the largest pipe needs

DEEPER = Text(
    "The shortest embedment that passes appendix В is {embedment}, with the toe at level {toe}.",
    "Наименьшая глубина погружения, при которой выполнены проверки приложения В, — {embedment}, отметка низа {toe}.",
)
OTHER_PIPE = Text(
    "The lightest pipe of table А1 that passes appendix В at this embedment, with the same locks and Ry, is {pipe}.",
    "Самая лёгкая труба таблицы А1, проходящая по приложению В при тех же глубине, замках и Ry, — {pipe}.",
)
BOTH = Text(
    "No change of length or of pipe alone passes appendix В. The lightest that does is {pipe} embedded {embedment}.",
    "Одного удлинения или замены трубы мало. По приложению В проходит {pipe} с погружением {embedment}.",
)
EITHER = Text("{first} {second}", "{first} {second}")
NEITHER = Text(
    "Not even the largest pipe of table А1 passes appendix В at any embedment within the given layers.",
    "Даже наибольшая труба таблицы А1 не проходит по приложению В при погружении в пределах заданных слоёв.",
)


@dataclass(frozen=True, slots=True)
class Advice:
    """If both are given, either is enough, unless they go `together`."""

    embedment: float | None
    pipe: Pipe | None
    together: bool
    text: Text


def structural_checks(design: Design) -> Iterator[Check]:
    """The checks of appendix В, the quickest first, and then again by the cautious model."""
    verify(design)
    bearing = check_bearing(design, zones(design.wall, lock_mass(design.wall.lock)))
    if bearing.check:
        yield bearing.check
    for cautious in (False, True):
        yield from Analysis(design, cautious).checks()


def with_embedment(design: Design, embedment: float) -> Design:
    """The infill that reached the old toe reaches the new one."""
    wall, toe = design.wall, design.site.ground - embedment
    infill = []
    for part in wall.infill:
        reached_toe = part.bottom <= wall.toe + SAME_PLACE
        infill.append(replace(part, bottom=min(toe, part.bottom)) if reached_toe else part)
    return replace(design, wall=replace(wall, toe=toe, infill=tuple(infill)))


def with_pipe(design: Design, pipe: Pipe) -> Design:
    """One pipe over the whole length. The locks keep their width and the bars their cover."""
    wall, wider = design.wall, pipe.D - design.wall.pipe.D
    cages = tuple(replace(cage, radius=max(cage.radius + wider / 2, cage.diameter)) for cage in wall.cages)
    pitch = wall.pitch + wall.pipes_per_pitch * wider
    return replace(design, wall=replace(wall, pipe=pipe, pitch=pitch, cages=cages, lengths=()))


class _Search:
    """A design passes if no check fails and each that could be made before still can, by both spring models."""

    def __init__(self, design: Design, checks: Sequence[Check]) -> None:
        self.design = design
        self.deepest = min(design.site.ground - design.site.layers[-1].bottom, LONGEST_PILE - design.exposed)
        self.bearing_known = not any(c.id == BEARING.id and c.status is Status.NOT_CHECKED for c in checks)

    def _excused(self, check: Check) -> bool:
        """For want of data that no other pipe or depth would supply."""
        unknown_bearing = check.id == BEARING.id and check.status is Status.NOT_CHECKED and not self.bearing_known
        return unknown_bearing or check.reason in (NO_STEEL, NO_SPAN)

    def passes(self, design: Design) -> bool:
        """Raises `CannotCheck` for a design outside the method."""
        return all(check.status is Status.PASS or self._excused(check) for check in structural_checks(design))

    def embedment(self, design: Design) -> float | None:
        """By whole metres, then by decimetres within the first metre that passes."""

        def passes_at(decimetres: int) -> bool:
            return self.passes(with_embedment(design, decimetres / 10))

        deepest = int(self.deepest * 10 + SAME_LENGTH)
        coarse = first_that_passes([*range(SHORTEST_DECIMETRES, deepest, 10), deepest], passes_at)
        if coarse is None:
            return None
        fine = first_that_passes(range(max(coarse - 9, SHORTEST_DECIMETRES), coarse), passes_at)
        return (fine or coarse) / 10

    def passes_at_any(self, design: Design, embedments: Sequence[float]) -> bool:
        return first_that_passes((with_embedment(design, depth) for depth in embedments), self.passes) is not None

    def by_weight(self) -> list[Design]:
        """Lightest first. With no strength of steel there is nothing to choose by."""
        if not self.design.wall.R_y:
            return []
        return sorted((with_pipe(self.design, pipe) for pipe in TABLE_A1), key=_steel_per_metre)

    def pipe_and_embedment(self) -> tuple[Pipe, float] | None:
        """The lightest pipe that passes at some depth. Only one that passes at a trial depth is searched in full."""
        least = self.embedment(with_pipe(self.design, TABLE_A1[-1]))
        if least is None:
            return None
        depths = sorted({min(least * multiple, self.deepest) for multiple in TRIAL_DEPTHS})
        for design in self.by_weight():
            trials = [with_embedment(design, depth) for depth in depths]
            if first_that_passes(trials, self.passes) and (embedment := self.embedment(design)):
                return design.wall.pipe, embedment
        return None


def _steel_per_metre(design: Design) -> float:
    pipe = design.wall.pipe
    return A_D(pipe.D, d_i(pipe.D, pipe.delta)) / design.wall.pitch


def advise(design: Design, checks: Sequence[Check]) -> Advice:
    """`checks` are the wall's structural checks as it stands."""
    search = _Search(design, checks)
    embedment = search.embedment(design)
    lightest = first_that_passes(search.by_weight(), search.passes)
    pipe = lightest.wall.pipe if lightest else None
    texts = []
    if embedment:
        texts.append(DEEPER(embedment=m.of(embedment), toe=m.of(design.site.ground - embedment)))
    if pipe:
        texts.append(OTHER_PIPE(pipe=str(pipe)))
    if texts:
        text = texts[0] if len(texts) == 1 else EITHER(first=texts[0], second=texts[1])
        return Advice(embedment, pipe, together=False, text=text)
    if both := search.pipe_and_embedment():
        pipe, embedment = both
        return Advice(embedment, pipe, together=True, text=BOTH(pipe=str(pipe), embedment=m.of(embedment)))
    return Advice(None, None, together=False, text=NEITHER)
