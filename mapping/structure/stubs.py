"""A piece of a beam or a column that is too short to be told by its own shape.

An element of no telling class and of stubby proportions is read as a block. If it carries on a linear member, with the
same section and with that member's bars in it, it takes that member's kind and axes, and so can be joined to it.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geometry.solids.boxes import box_of
from geometry.tolerances import JOINT_GAP
from ifc_io.model import Kind, Member, Model
from ifc_io.read.hosting import with_members
from mapping.grades import Grades
from mapping.job import Job
from mapping.structure.pieces import as_linear

_SAME_AREA = 0.05


def short_pieces(model: Model, job: Job, grades: Grades) -> Model:
    changed = {}
    for block in model.members:
        if block.kind is not Kind.OTHER or block.length is not None:
            continue
        hosts = [host for each in model.embedded[block] for host, _ in model.hosts[each.bar]]
        for other in dict.fromkeys(hosts):
            if piece := _as_piece_of(block, other):
                changed[block] = piece
                break
    return with_members(model, changed)


def _as_piece_of(block: Member, other: Member) -> Member | None:
    if other.area is None or other.curved or other.kind not in (Kind.BEAM, Kind.COLUMN, Kind.PILE):
        return None
    own, its = (box_of(other.frame.to_local(each.solid.vertices)) for each in (block, other))
    start, end = own[:, 0].tolist()
    is_in_line = np.abs(own - its)[:, 1:].max() <= JOINT_GAP
    is_beyond = start >= its[1, 0] - JOINT_GAP or end <= its[0, 0] + JOINT_GAP
    piece = as_linear(block, [block.solid], other.frame, start, end) if is_in_line and is_beyond else None
    if piece is None or not math.isclose(piece.area or 0.0, other.area, rel_tol=_SAME_AREA):
        return None
    return replace(piece, kind=other.kind, solid=block.solid)
