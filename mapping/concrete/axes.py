"""A member's axes as the job sets them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from calc.core import CannotCheck, reason
from geometry.solids.boxes import box_of
from geometry.solids.frame import Array, Frame
from ifc_io.model import Member
from mapping.concrete.settings import Direction, MemberSettings

_LEAST_LEAN = 0.1  # the cosine between an axis and a direction of the job that can still set it

BAD_AXIS = reason(
    "rc_axis_override",
    "The job's {key} does not fit this member: it has to lean towards the axis that it sets",
    "Направление {key} из задания не подходит этому элементу: оно должно иметь составляющую вдоль задаваемой оси",
)


def axes_of(member: Member, settings: MemberSettings) -> tuple[Frame, float, float]:
    """The member's axes, length and width.

    The job can turn a linear member about its axis or end for end, and a plate in its plane or over.
    """
    frame, plate = member.frame, member.thickness is not None
    unchanged = settings.x_axis is None and settings.z_axis is None
    if unchanged and member.length and (member.width or not plate):
        return frame, member.length, member.width or 0.0
    x, _, z = frame.axes
    if plate:
        z = _flipped(z, settings.z_axis, "z_axis")
        x = _turned_about(z, x, settings.x_axis, "x_axis")
    else:
        x = _flipped(x, settings.x_axis, "x_axis")
        z = _turned_about(x, z, settings.z_axis, "z_axis")
    turned = Frame.along(frame.origin, x, z)
    (start, left, _), (end, right, _) = box_of(turned.to_local(member.solid.vertices)).tolist()
    if not unchanged:
        frame = replace(turned, origin=turned.to_world([start, left if plate else 0.0, 0.0]))
    return frame, end - start, right - left if plate else 0.0


def _flipped(axis: Array, wanted: Direction | None, key: str) -> Array:
    """An axis that the shape fixes, pointing the way that the job wants."""
    if wanted is None:
        return axis
    lean = float(axis @ wanted / np.linalg.norm(wanted))
    if abs(lean) < _LEAST_LEAN:
        raise CannotCheck(BAD_AXIS(key=key))
    return axis if lean > 0 else -axis


def _turned_about(fixed: Array, axis: Array, wanted: Direction | None, key: str) -> Array:
    """The part of the job's direction that is square to the fixed axis."""
    if wanted is None:
        return axis
    direction = np.array(wanted) / np.linalg.norm(wanted)
    square: Array = direction - fixed * (fixed @ direction)
    if np.linalg.norm(square) < _LEAST_LEAN:
        raise CannotCheck(BAD_AXIS(key=key))
    return square
