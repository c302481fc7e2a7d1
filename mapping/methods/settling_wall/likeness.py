"""Leaning blocks that lie on a leaning wall, in a model whose job does not say which are which.

A member leans if much of its surface slopes as a bank does. Of two such that lie one on the other, the upper is a block
and the lower a wall. Whatever massive body stands on the top of a block is its counterweight.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from calc.core import Text
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from geometry.solids.triangles import area_vectors, unit
from geometry.tolerances import UNIT_JOINT
from ifc_io.model import Member
from mapping.grades import Family
from mapping.methods.likeness import query_for
from mapping.methods.method import Context, Likeness
from mapping.tables.spelling import toml_string

_FLATTEST, _STEEPEST = math.radians(43), math.radians(75)  # a stair is flatter
_LEANING_SHARE = 0.25  # of the surface
_SMALLEST_SIZE = 0.4  # m, of the box in every direction
_LEAST_BULK = 0.08  # m of volume over surface; a brace or a cladding panel has less
_LOWEST_BLOCKS = 2.0  # m
_FACES_TRIED = 8
_GRADE_FALL = 0.2  # m by which a bottom that follows the river may be out of level

ROW = Text(
    "{count} leaning block(s) on the facing wall “{name}”",
    "наклонные массивы ({count} шт.) на одевающей стене «{name}»",
)


def looks_like(context: Context) -> Iterator[Likeness]:
    """All the blocks of the model make one entry, which gives a subject for each distinct section."""
    roles = guessed_roles(context)
    if not roles:
        return
    members = list(dict.fromkeys([*roles["wall"], *roles["blocks"], *roles["counterweights"]]))
    keys = {key: toml_string(query_for(context, own)) if own else "" for key, own in roles.items()}
    wall = roles["wall"][0]
    yield Likeness(members, ROW(count=len(roles["blocks"]), name=wall.name.strip() or wall.guid), keys)


def job_lines(context: Context) -> str:
    """The selectors of what looks like a settling wall; empty if nothing does."""
    lines = []
    for key, members in guessed_roles(context).items():
        if members:
            lines.append(f"{key} = {toml_string(query_for(context, members))}")
    return "\n".join(lines)


def guessed_roles(context: Context) -> dict[str, list[Member]]:
    """The members under the job's keys `wall`, `blocks` and `counterweights`; empty if no block lies on a wall."""
    massive = {member: None for member in context.model.members if _may_be_massive(context, member)}
    leaning = {member: None for member in massive if _leans(member)}
    near = {member: context.structure.framing.near(member.solid.bounds, UNIT_JOINT) for member in leaning}
    lies_on, bearing = {}, set()
    for member in leaning:
        others = [other for other in near[member] if other in leaning and other is not member]
        lies_on[member] = [other for other in others if _lies_on(member, other)]
        bearing.update(lies_on[member])
    # A wall may itself lie on a leaning bed or on the backfill: only the uppermost layer is of blocks.
    blocks = [member for member in leaning if lies_on[member] and member not in bearing]
    if not blocks or np.ptp([block.solid.bounds[:, 2] for block in blocks]) < _LOWEST_BLOCKS:
        return {}

    walls: dict[Member, None] = {}
    for block in blocks:
        walls |= dict.fromkeys(lies_on[block])
    beds = bearing.difference(walls)
    for wall in list(walls):  # the courses that stand above the blocks
        walls |= {other: None for other in near[wall] if other in leaning and _stands_on(other, wall)}
    taken = {*blocks, *beds, *walls}
    counterweights: dict[Member, None] = {}
    for block in blocks:
        others = [other for other in near[block] if other in massive and other not in taken]
        counterweights |= {other: None for other in others if _stands_on(other, block)}
    lining = [wall for wall in walls if wall in bearing or not lies_on[wall]]
    return {"wall": lining, "blocks": blocks, "counterweights": list(counterweights)}


def _may_be_massive(context: Context, member: Member) -> bool:
    low, high = member.solid.bounds
    return (high - low).min() >= _SMALLEST_SIZE and context.grades.of(member).family is not Family.STEEL


def _sloping(vectors: Array) -> Mask:
    """Which of these faces slope as a bank does."""
    upward = np.abs(unit(vectors)[:, 2])
    return (upward > math.cos(_STEEPEST)) & (upward < math.cos(_FLATTEST))


def _leans(member: Member) -> bool:
    vectors, _ = member.solid.facets
    areas = np.linalg.norm(vectors, axis=1)
    if areas[_sloping(vectors)].sum() < _LEANING_SHARE * areas.sum():
        return False
    return member.solid.volume >= _LEAST_BULK * areas.sum()


def _lies_on(upper: Member, lower: Member) -> bool:
    """Whether a sloping underside of one has the other just beyond it, or the other's face has it just before it."""
    return _faces(upper, lower, upwards=False) or _faces(lower, upper, upwards=True)


def _faces(member: Member, other: Member, upwards: bool) -> bool:
    triangles = member.solid.surface
    vectors, places = area_vectors(triangles), triangles.mean(axis=1)
    chosen = np.flatnonzero(_sloping(vectors) & ((vectors[:, 2] > 0) == upwards))
    largest = chosen[np.argsort(-np.linalg.norm(vectors[chosen], axis=1))[:_FACES_TRIED]]
    beyond = places[largest] + 2 * UNIT_JOINT * unit(vectors[largest])
    return bool(other.solid.contains(beyond).any())


def _stands_on(upper: Member, lower: Member) -> bool:
    """Whether the middle of its bottom is on the other."""
    vertices = upper.solid.vertices
    bottom = vertices[vertices[:, 2] < vertices[:, 2].min() + _GRADE_FALL]
    under = (bottom.min(axis=0) + bottom.max(axis=0)) / 2 - (0, 0, 2 * UNIT_JOINT)
    return bool(lower.solid.contains(under))
