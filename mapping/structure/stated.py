"""The supports and restraints that the job states, which replace those found in the model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely

from calc.core import CannotCheck, Origin
from geometry.solids.frame import Array, Frame
from geometry.tolerances import JOINT_GAP, SIZE_DECIMALS
from ifc_io.model import Kind, Member
from mapping.concrete.axes import axes_of
from mapping.concrete.settings import MemberSettings
from mapping.structure.holds import Bearing

PAST_THE_END = 0.75  # the axis of a support may lie this far beyond a member that stops at its face


@dataclass(frozen=True, slots=True, eq=False)
class Stated:
    """Places in `frame`, which is the member's axes as the job sets them. An absent key is left to the model.

    supports: by axis, "x" or "y", the places of a beam's supports, or of a plate's lines of support.
    restraints: by plane, "y" or "z", the places along a member, or up a wall, at which it is held.
    outside: the places that the job gives and that do not lie on the member.
    """

    frame: Frame
    supports: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    restraints: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    outside: tuple[float, ...] = ()

    def bearings(self, member: Member) -> list[Bearing]:
        """The supports in the member's `frame`. A plate's are lines right across it."""
        if member.thickness is None:
            places = [_place(self.frame, 0, x, member.frame, 0) for x in self.supports.get("x", ())]
            on_member = np.clip(places, 0.0, member.length).tolist()
            return [
                Bearing(None, (x, x), origin=Origin.JOB, middle=at) for x, at in zip(on_member, places, strict=True)
            ]
        length, width = member.length or 0.0, member.width or 0.0
        found = []
        for axis, name in enumerate("xy"):
            for place in self.supports.get(name, ()):
                ends = np.zeros((2, 3))
                ends[:, axis], ends[:, 1 - axis] = place, (-length - width, length + width)
                line = shapely.linestrings(member.frame.to_local(self.frame.to_world(ends))[:, :2].round(SIZE_DECIMALS))
                footprint = line.buffer(JOINT_GAP, cap_style="flat").intersection(shapely.box(0, 0, length, width))
                if footprint.area:
                    x0, y0, x1, y1 = footprint.bounds
                    found.append(Bearing(None, (x0, x1), (y0, y1), Origin.JOB, footprint=footprint))
        return found

    def restraints_of(self, member: Member, direction: Array) -> list[float] | None:
        """The places, in its own `frame`, that hold a member along a world direction; None if not stated."""
        is_along_z = abs(self.frame.axes[2] @ direction) >= abs(self.frame.axes[1] @ direction)
        places = self.restraints.get("y" if is_along_z else "z")
        if places is None:
            return None
        own, given = (length_axis(member, frame) for frame in (member.frame, self.frame))
        return [_place(self.frame, given, place, member.frame, own) for place in places]


def length_axis(member: Member, frame: Frame) -> int:
    """The axis along which free lengths run: x, or the one up a wall."""
    if member.thickness is None or member.kind is not Kind.WALL:
        return 0
    return int(abs(frame.axes[1, 2]) >= abs(frame.axes[0, 2]))


def stated_for(member: Member, settings: MemberSettings) -> Stated | None:
    """None if the job states nothing of this member."""
    both = settings.restraints_m
    restraints = {"y": settings.restraints_y_m, "z": settings.restraints_z_m}
    supports = {"x": settings.supports_m, "y": settings.supports_y_m}
    if both is None and all(places is None for places in (*restraints.values(), *supports.values())):
        return None
    try:
        frame, length, width = axes_of(member, settings)
    except CannotCheck:  # which the member's own verdict reports
        return None
    outside: list[float] = []

    def on_member(places: tuple[float, ...], size: float, beyond: float) -> tuple[float, ...]:
        outside.extend(place for place in places if not size or not -beyond <= place <= size + beyond)
        return tuple(sorted({place for place in places if size and -beyond <= place <= size + beyond}))

    height = (length, width)[length_axis(member, frame)]
    held = {}
    for plane, own in restraints.items():
        if (places := both if own is None else own) is not None:
            held[plane] = on_member(places, height, PAST_THE_END)
    carried = {}
    for (axis, places), size in zip(supports.items(), (length, width), strict=True):
        if places is not None:
            carried[axis] = on_member(places, size, 0.0 if width else PAST_THE_END)
    return Stated(frame, carried, held, tuple(dict.fromkeys(outside)))


def _place(frame: Frame, axis: int, place: float, other: Frame, other_axis: int) -> float:
    """A place along an axis of one frame, as one along an axis of another."""
    return round(float(other.to_local(frame.origin + place * frame.axes[axis])[other_axis]), SIZE_DECIMALS) + 0.0
