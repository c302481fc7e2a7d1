"""The piles of a model: steel pipes by their shape, each with its infill and its cages.

Round pieces are found in the selected elements. Those that are steel, thin-walled or designated as pipes are stacked by
axis into piles. A solid cylinder that fills a bore is infill, and like bars that stand evenly round it are a cage.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from calc.core import CannotCheck, Note, NoteKind, Text, reason
from calc.core.units import m, mm, one
from calc.sheet_pile import Cage, Filling, Infill, Pipe
from geometry.rebar import cage as bar_runs
from geometry.sheet_pile.pipes import SHORTEST_PILE, Piece, Stack, coaxial, pieces_in
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.tolerances import (
    BUTT_GAP,
    NOMINAL_DIAMETER,
    PLACE_DECIMALS,
    SAME_LENGTH,
    SKEW_ANGLE,
    SNAP_TO_MILLIMETRE,
)
from ifc_io.model import Bar, Member
from mapping.grades import Family, Grading
from mapping.methods.method import Context
from mapping.methods.sheet_pile.design import ModelLength
from mapping.methods.sheet_pile.lengths import lengths_of
from mapping.methods.sheet_pile.typed import SIZE_LINES
from mapping.methods.sheet_pile.words import Designation, read_designation, read_filling

THIN_WALL = 30 * mm  # no pipe of concrete is this thin, whatever material the model gives it
MOST_LEAN = 0.02
FILLS_BORE = 0.95

BY_SIZES = f"{SIZE_LINES}  # ifcverdict calc"

NO_WALL = reason(
    "sheet_pile_solid_pipe",
    "Pile {name} is modelled solid, and no designation gives its wall",
    "Свая {name} смоделирована сплошной, и толщину стенки нельзя взять из обозначения",
)
RAKED = reason(
    "sheet_pile_raked",
    "Pile {name} leans by {lean}; the method is for vertical walls",
    "Свая {name} имеет наклон {lean}; методика относится к вертикальным стенкам",
)
BROKEN = reason(
    "sheet_pile_broken",
    "The pieces of pile {name} leave {gap} of its length open",
    "Между частями сваи {name} разрыв {gap}",
)
SOLID = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The pipes are modelled solid; their wall comes from the designation or the job.",
        "Трубы смоделированы сплошными; толщина стенки взята из обозначения или из задания.",
    ),
)
BARS_LEFT_OUT = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Bars that have no class, or are not spread evenly round the pipe, are left out of the section.",
        "Стержни без класса или расставленные по окружности неравномерно в сечении не учтены.",
    ),
)


def snapped(size: float) -> float:
    """A measured size to the whole millimetre if it is that close, and else to a tenth."""
    millimetres = size / mm.scale
    if abs(millimetres - round(millimetres)) <= SNAP_TO_MILLIMETRE / mm.scale:
        return round(millimetres) * mm
    return round(millimetres, 1) * mm


def designation_of(member: Member) -> Designation:
    labels = (member.name, member.type_name, member.profile_name, member.description, member.tag)
    return read_designation([*labels, *(text for _, text in member.stated)])


def _joint_designation(lengths: Sequence[Member]) -> Designation:
    """The thinnest pipe and the first lock that the lengths of a pile name."""
    named = [designation_of(member) for member in lengths]
    sizes = [each.pipe for each in named if each.pipe]
    locks = [each.lock for each in named if each.lock]
    return Designation(pipe=min(sizes, key=lambda size: size.delta, default=None), lock=locks[0] if locks else "")


class _BarSet(NamedTuple):
    """What the bars of one cage share."""

    top: float
    bottom: float
    diameter: float
    grade: str


@dataclass(eq=False)
class ModelPile:
    """`members` are the pipe's own elements and `inside` those of its infill. `refusal` says why it cannot be used.

    `pipe` has the least diameter and wall of its `lengths`.
    """

    stack: Stack
    members: list[Member]
    lengths: tuple[ModelLength, ...]
    designation: Designation
    pipe: Pipe
    refusal: CannotCheck | None = None
    inside: list[Member] = field(default_factory=list)
    infill: tuple[Infill, ...] = ()
    cages: tuple[Cage, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def name(self) -> str:
        return self.members[0].tag or self.members[0].name or self.members[0].guid

    @property
    def top(self) -> float:
        return round(self.stack.top, PLACE_DECIMALS)

    @property
    def toe(self) -> float:
        return round(self.stack.toe, PLACE_DECIMALS)


class PileFinder:
    """Works on the elements as drawn, since each length of a pile has its own name and steel. Cuts each once."""

    def __init__(self, context: Context) -> None:
        self.context = context
        drawn = context.structure.drawn
        self.members = (*drawn.members, *drawn.accessories)
        self._number = {member: index for index, member in enumerate(self.members)}
        self._shapes: dict[Member, tuple[list[Piece], list[Solid]]] = {}

    def elements(self, members: Iterable[Member]) -> list[Member]:
        found: list[Member] = []
        for member in members:
            found += self.context.structure.elements_of(member)
        return found

    def near(self, box: Array, margin: float) -> list[Member]:
        """The elements of the members that come within a margin of a box."""
        return self.elements(self.context.structure.framing.near(box, margin))

    def shapes(self, member: Member) -> tuple[list[Piece], list[Solid]]:
        if member not in self._shapes:
            self._shapes[member] = pieces_in(member.solid, self._number[member])
        return self._shapes[member]

    def piles(self, selected: Sequence[Member], wall: float | None) -> list[ModelPile]:
        """`wall` serves for pipes that are modelled solid."""
        pieces: list[Piece] = []
        for member in self.elements(selected):
            round_pieces, _ = self.shapes(member)
            pieces += filter(self._is_pipe, round_pieces)
        piles = []
        for group in coaxial(pieces):
            hollow = [piece for piece in group if piece.wall]
            stack = Stack.of(hollow or group)
            if stack.top - stack.toe >= SHORTEST_PILE:
                piles.append(self._pile(stack, wall))
        return piles

    def _is_pipe(self, piece: Piece) -> bool:
        member = self.members[piece.owner]
        family = self.context.grades.of(member).family
        if family is Family.STEEL or (family is not Family.OTHER and (piece.wall or math.inf) <= THIN_WALL):
            return True
        named = designation_of(member).pipe
        return named is not None and named.delta <= THIN_WALL and abs(named.D - piece.diameter) <= NOMINAL_DIAMETER

    def _pile(self, stack: Stack, wall: float | None) -> ModelPile:
        pieces = stack.pieces[::-1]
        elements = [self.members[piece.owner] for piece in pieces]
        extras = [self.members[piece.owner] for piece in stack.extras]
        designation = _joint_designation(elements)
        walls = [piece.wall for piece in pieces if piece.wall]
        pipes = [self._pipe(piece, wall, designation) for piece in pieces]
        delta = min(pipe.delta for pipe in pipes)
        levels = [round(level, PLACE_DECIMALS) for level in (stack.top, *stack.splices[::-1], stack.toe)]
        pile = ModelPile(
            stack=stack,
            members=list(dict.fromkeys(elements + extras)),
            lengths=lengths_of(levels, pipes, list(map(self._steel, elements))),
            designation=designation,
            pipe=Pipe(snapped(stack.diameter), delta),
        )
        if not walls:
            pile.notes += (SOLID,)
        if not delta:
            pile.refusal = CannotCheck(NO_WALL(name=pile.name), "[sheet_pile.pipes]\nwall_mm = 12")
        elif stack.lean > MOST_LEAN:
            pile.refusal = CannotCheck(RAKED(name=pile.name, lean=one.of(stack.lean)), BY_SIZES)
        elif stack.missing > BUTT_GAP:
            pile.refusal = CannotCheck(BROKEN(name=pile.name, gap=m.of(stack.missing)), BY_SIZES)
        return pile

    def _pipe(self, piece: Piece, wall: float | None, of_pile: Designation) -> Pipe:
        """A solid piece takes its wall from the job, its own designation or the pile's; else it is zero."""
        if piece.wall:
            return Pipe(snapped(piece.diameter), snapped(piece.wall))
        named = designation_of(self.members[piece.owner]).pipe or of_pile.pipe
        return Pipe(snapped(piece.diameter), wall or (named.delta if named else 0.0))

    def _steel(self, element: Member) -> Grading:
        grading = self.context.grades.of(element)
        return grading if grading.family is Family.STEEL else Grading(Family.UNKNOWN)

    def look_inside(self, pile: ModelPile) -> None:
        """Finds the infill and the cages among all members and bars, selected or not."""
        found = sorted(self._infill(pile), key=lambda each: -each[1].top)
        pile.inside = list(dict.fromkeys(member for member, _ in found))
        pile.infill = tuple(part for _, part in found)
        pile.cages, all_bars_used = self._cages(pile)
        if not all_bars_used:
            pile.notes += (BARS_LEFT_OUT,)

    def _infill(self, pile: ModelPile) -> Iterator[tuple[Member, Infill]]:
        centre, bore = pile.stack.centre, pile.pipe.D - 2 * pile.pipe.delta
        for member in self.near(np.array([[*centre, pile.toe], [*centre, pile.top]]), 0.01):
            if member in pile.members:
                continue
            round_pieces, _ = self.shapes(member)
            for piece in round_pieces:
                top = min(round(piece.top, PLACE_DECIMALS), pile.top)
                bottom = max(round(piece.bottom, PLACE_DECIMALS), pile.toe)
                fits = np.hypot(*(piece.ends[1] - centre)) < bore / 4 and piece.diameter >= FILLS_BORE * bore
                if piece.wall is None and fits and top > bottom and (filling := self._filling(member)):
                    kind, grade = filling
                    yield member, Infill(kind, top, bottom, grade)

    def _filling(self, member: Member) -> tuple[Filling, str | None] | None:
        grading = self.context.grades.of(member)
        kind = read_filling([grading.written, member.name, member.type_name])
        if grading.family is Family.CONCRETE and grading.grade and kind is not Filling.SAND_CEMENT:
            return Filling.CONCRETE, grading.grade
        if kind is None and grading.family is Family.CONCRETE:
            kind = Filling.CONCRETE
        return (kind, None) if kind else None

    @cached_property
    def _bar_places(self) -> Array:
        return np.array([bar.rod.points[:, :2].mean(axis=0) for bar in self.context.model.bars]).reshape(-1, 2)

    def _cages(self, pile: ModelPile) -> tuple[tuple[Cage, ...], bool]:
        """Like bars as cages, and whether all the bars that run along the pile are in them."""
        centre, inside = pile.stack.centre, pile.pipe.D / 2 - pile.pipe.delta
        near = np.flatnonzero(np.hypot(*(self._bar_places - centre).T) < inside)
        frame = Frame.along((*centre, 0), (0, 0, 1), (0, 1, 0))
        bars = [bar for bar in map(self.context.model.bars.__getitem__, near) if bar.rod.points[:, 2].min() < pile.top]
        traces = [_trace(bar, frame) for bar in bars]
        runs = bar_runs.runs_of(traces, SKEW_ANGLE)
        straight = {run.trace for run in runs}
        rings = any(trace.turning > 1.5 * math.pi for index, trace in enumerate(traces) if index not in straight)
        groups: defaultdict[_BarSet, list[Array]] = defaultdict(list)
        for run in runs:
            bar, levels, in_plan = bars[run.trace], run.points[:, 0], run.points[:, 1:]
            bottom, top = np.round(levels[[0, -1]] + SAME_LENGTH, 2).tolist()  # to the centimetre
            bottom = max(bottom, pile.toe)
            if min(top, pile.top) - bottom > pile.pipe.D:
                grade = self.context.grades.of(bar).grade or ""
                groups[_BarSet(top, bottom, snapped(bar.rod.diameter), grade)].append(in_plan.mean(axis=0))
        cages = []
        for like, places in sorted(groups.items(), reverse=True):
            if like.grade and _is_even(np.array(places)):
                radius = round(float(np.hypot(*np.transpose(places)).mean()), PLACE_DECIMALS)
                cages.append(
                    Cage(
                        count=len(places),
                        diameter=like.diameter,
                        radius=radius,
                        top=like.top,
                        bottom=like.bottom,
                        grade=like.grade,
                        rings=rings,
                    )
                )
        return tuple(cages), len(cages) == len(groups)


def _trace(bar: Bar, frame: Frame) -> bar_runs.Trace:
    rod = bar.rod
    whole = 0.0, rod.length
    return bar_runs.Trace(frame.to_local(rod.points), rod.distances, rod.diameter, (whole,), ((*whole, 1.0),))


def _is_even(places: Array) -> bool:
    """Whether the bars have the centroid and the stiffness of a ring in every direction."""
    turns = np.exp(1j * np.arctan2(*places.T))
    return len(places) >= 4 and max(abs(turns.mean()), abs((turns**2).mean())) < 0.1
