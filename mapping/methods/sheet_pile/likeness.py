"""Rows of interlocked pipes in a model whose job names no wall."""

from __future__ import annotations

from collections.abc import Iterator

from calc.core import Text
from geometry.sheet_pile.pipes import SHORTEST_PILE, SMALLEST, is_round_in_plan
from ifc_io.model import Member
from mapping.grades import Family
from mapping.methods.method import Context, Likeness

FEWEST_PILES = 3
FEWEST_CORNERS = 16  # of a body that can be round

ROW = Text(
    "a row of {count} steel pipes {pipe}, starting at “{name}”",
    "ряд стальных труб {pipe} ({count} шт.), начиная с «{name}»",
)


def looks_like(context: Context) -> Iterator[Likeness]:
    """Each row of pipes that stand close enough for locks."""
    candidates = [member for member in context.model.members if _may_hold_pipes(context, member)]
    if not candidates:
        return
    from mapping.methods.sheet_pile.modelled import find_rows, is_locked
    from mapping.methods.sheet_pile.recognise import PileFinder

    rows, _ = find_rows(PileFinder(context).piles(candidates, None))
    for row in rows:
        if len(row) >= FEWEST_PILES and is_locked(row):
            members: dict[Member, None] = {}
            for pile in row:
                members |= dict.fromkeys(map(context.structure.member_of, pile.members))
            pipe = row[0].pipe
            size = str(pipe) if pipe.delta else f"⌀{pipe.D * 1000:g}"
            yield Likeness(tuple(members), ROW(count=len(row), pipe=size, name=row[0].name))


def _may_hold_pipes(context: Context, member: Member) -> bool:
    """By its box, its material and the slope of its sides, with no cut."""
    low, high = member.solid.bounds
    width, depth, height = high - low
    if min(width, depth) < 0.9 * SMALLEST or height < SHORTEST_PILE / 2:
        return False
    if len(member.solid.vertices) < FEWEST_CORNERS:
        return False
    return context.grades.of(member).family in (Family.STEEL, Family.UNKNOWN) and is_round_in_plan(member.solid)
