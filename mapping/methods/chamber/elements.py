"""Which elements may be a chamber's concrete, and which are only finishes, door leaves or vents."""

from __future__ import annotations

import numpy as np

from calc.chamber.inputs import DEFAULT_DENSITY
from calc.chamber.load import HEAVY_VENT
from geometry.solids.frame import Array
from geometry.tolerances import PARALLEL_COSINE, PLACE_DECIMALS, SAME_LENGTH, SAME_PLACE
from ifc_io.model import Kind, Member
from mapping.grades import Family
from mapping.methods.method import Context

LINEAR = (Kind.BEAM, Kind.COLUMN)
_A_MESH = 4  # a panel has at least this many bars that lie mostly in no other member
_THICKEST_FINISH, _THICKEST_MESHED_FINISH = 0.2, 0.15  # m
_BEHIND_FINISH = (0.02, 0.15, 0.3)  # m: other layers may lie between a finish and the structure
_PROBES = np.array([(0.5, 0.5), (0.27, 0.27), (0.27, 0.73), (0.73, 0.27), (0.73, 0.73)])  # shares of its sizes


def may_be_concrete(context: Context, member: Member) -> bool:
    """A sheet thin enough to be a vent is never a panel."""
    grading = context.grades.of(member)
    thin = member.thickness is not None and round(member.thickness * DEFAULT_DENSITY, PLACE_DECIMALS) <= HEAVY_VENT
    return grading.family in (Family.CONCRETE, Family.UNKNOWN) and not grading.light and not thin


def is_ground(member: Member, point: Array) -> bool:
    return member.kind in (Kind.FOOTING, Kind.PILE) or bool(member.solid.bounds[1, 2] <= point[2] + SAME_LENGTH)


def has_mesh(context: Context, element: Member) -> bool:
    model, own_bars = context.model, 0
    for embedded in model.embedded[element]:
        elsewhere = sum(part.share for host, part in model.hosts[embedded.bar] if host is not element)
        if elsewhere < 0.5:
            own_bars += 1
    return own_bars >= _A_MESH


def is_doubtful(context: Context, element: Member) -> bool:
    """Whether it is a wall or slab with neither a known material nor a mesh of its own."""
    unknown = context.grades.of(element).family is Family.UNKNOWN
    return unknown and element.kind not in LINEAR and not has_mesh(context, element)


def may_be_leaf(context: Context, element: Member) -> bool:
    """Whether a small body in a wall may be a door or a hatch, and no piece of that wall."""
    no_bars = not context.model.embedded[element]
    return is_doubtful(context, element) or (element.kind is Kind.OTHER and no_bars)


def is_finish(context: Context, element: Member) -> bool:
    """Whether it is a thin layer, such as a floor or a lining, on a plate that is at least twice as thick."""
    thickness, frame = element.thickness, element.frame
    if not (thickness and element.length and element.width) or thickness > _THICKEST_FINISH + SAME_PLACE:
        return False
    meshed = has_mesh(context, element)
    if meshed and thickness > _THICKEST_MESHED_FINISH + SAME_PLACE:
        return False
    on_face = frame.to_world(np.column_stack([_PROBES * (element.length, element.width), np.zeros(len(_PROBES))]))
    depths = thickness / 2 + np.array(_BEHIND_FINISH)
    probes = on_face[:, None] + np.concatenate([depths, -depths])[:, None] * frame.axes[2]
    backed = np.zeros(len(_PROBES), dtype=bool)
    for other in context.structure.framing.near(element.solid.bounds, max(_BEHIND_FINISH)):
        if other is element or other.kind in LINEAR or not may_be_concrete(context, other):
            continue
        parallel = abs(other.frame.axes[2] @ frame.axes[2]) > PARALLEL_COSINE
        thicker = other.thickness is None or (parallel and other.thickness >= 2 * thickness - SAME_PLACE)
        if thicker and (not meshed or has_mesh(context, other)):
            backed |= other.solid.contains(probes).any(axis=1)
    return bool(backed.mean() > 0.5)
