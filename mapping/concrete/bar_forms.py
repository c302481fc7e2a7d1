"""How bars are bent and ended: the least mandrel (10.3.33), and hooks on plain bars in tension (10.3.25)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calc.core import Check, Status, worst
from calc.sp63 import placing
from calc.sp63.materials import Rebar
from geometry.rebar.bends import tightest_bend
from geometry.rebar.cage import Trace
from ifc_io.model import Kind
from mapping.concrete.bar_points import bar_at
from mapping.concrete.body import Body
from mapping.concrete.restraint import job_lines
from mapping.forces import ForceRow

_MEASURED_TO = 0.03  # the share by which a radius read from chords may be short
_HOOK_TURN = math.radians(130)
_HOOK_REACH = 20  # diameters from a bar's tip
_ALONG = 0.85  # the least part of its length that a working bar goes along an axis
_OFF_CENTRE = 0.1  # of the depth: a bar that is nearer to the middle serves both faces


def check_mandrel(body: Body) -> list[Check]:
    """The tightest bend for its bar. One of no known class is held to the limit of plain bars, which is the least.

    A modelling program rounds corners by its own default, so a tight bend is a doubt until the job says otherwise.
    """
    if body.settings.bends_as_drawn is False:
        return [placing.MANDREL.not_applicable(placing.BENDS_BY_SCHEDULE)]
    checks, seen = [], set()
    for trace, grade in zip(body.traces, body.rebars, strict=True):
        likeness = len(trace.points), round(trace.length, 4), trace.diameter, grade
        if len(trace.points) < 4 or trace.borrowed or trace.share < 0.4 or likeness in seen:
            continue
        seen.add(likeness)
        if bend := tightest_bend(trace):
            radius, point = bend
            plain = not isinstance(grade.material, Rebar) or grade.material.plain
            mandrel, least = 2 * radius - trace.diameter, placing.mandrel_diameters(trace.diameter, plain)
            if 0 < least * trace.diameter - mandrel < _MEASURED_TO * 2 * radius:
                mandrel = least * trace.diameter
            where = bar_at(trace.diameter, trace.points[point])
            checks.append(placing.check_mandrel(mandrel, trace.diameter, plain, where))
    if not checks:
        return []
    check = worst(checks)
    if check.status is Status.FAIL and not body.settings.bends_as_drawn:
        why = placing.IF_BENT_AS_DRAWN(broken=check.reason)
        return [check.with_status(Status.REVIEW, why, "[[member]]\nbends_as_drawn = true")]
    return [check]


def check_hooks(body: Body, rows: Sequence[ForceRow]) -> list[Check]:
    """Plain working bars with a straight end, where these rows stretch them. With no rows, a beam is taken to sag."""
    plain = []
    for trace, grade in zip(body.traces, body.rebars, strict=True):
        is_plain = isinstance(grade.material, Rebar) and grade.material.plain
        if is_plain and trace.is_own and not trace.in_mesh and _axis_of(body, trace) is not None:
            plain.append(trace)
    if not plain:
        return []
    corners = body.frame.to_local(body.solid.vertices)
    low, high = corners.min(axis=0), corners.max(axis=0)
    straight = []
    for trace in () if body.settings.anchored_ends else plain:
        if not (_is_anchored(trace, 0) and _is_anchored(trace, 1)):
            place = (trace.at([trace.length / 2])[0] - (low + high) / 2) / (high - low)
            if _is_stretched(body, trace, place.tolist(), (high - low).tolist(), rows):
                straight.append(trace)
    if not straight:
        return [placing.HOOKS.holds(True, placing.STRAIGHT_PLAIN)]
    where = bar_at(straight[0].diameter, straight[0].points[0])
    doubt = placing.HOOKS.review(placing.STRAIGHT_PLAIN(count=len(straight)), where=where)
    return [replace(doubt, fix=job_lines(body, "anchored_ends = true"))]


def _axis_of(body: Body, trace: Trace) -> int | None:
    """The axis that a working bar runs along; None for a stirrup, a link or a spacer."""
    extents = np.ptp(trace.points, axis=0)
    axis = int(extents[:2].argmax()) if body.plate else 0
    travel = np.abs(np.diff(trace.points[:, axis])).sum()
    return axis if extents[axis] > 40 * trace.diameter and travel > _ALONG * trace.length else None


def _is_anchored(trace: Trace, end: int) -> bool:
    """Whether an end has a hook or a coupler."""
    from_tip = np.abs(trace.distances - (trace.length if end else 0.0))
    near = np.minimum(from_tip[:-1], from_tip[1:]) < _HOOK_REACH * trace.diameter
    ways = trace.directions[near]
    turn = np.arccos(np.clip((ways[1:] * ways[:-1]).sum(axis=1), -1, 1)).sum()
    return bool(trace.splices[end] or turn > _HOOK_TURN)


def _is_stretched(body: Body, trace: Trace, place: list[float], size: list[float], rows: Sequence[ForceRow]) -> bool:
    """By the elastic stress at the bar's face. `place` is from the member's centre, as a share of its `size`."""
    _, y, z = place
    _, width, depth = size
    if not rows:
        return body.kind is Kind.BEAM and z < 0
    axis = "xy"[_axis_of(body, trace) or 0]
    names = (f"N{axis}", f"M{axis}", "") if body.plate else ("N", "My", "Mz")
    for row in rows:
        N, about_y, about_z = (row.design.get(name, 0.0) for name in names)
        if N + _face_force(about_y, z, depth) + _face_force(about_z, y, width) > 0:
            return True
    return False


def _face_force(moment: float, place: float, depth: float) -> float:
    """The axial force that would stress the section as much as this moment does the face on the bar's side."""
    side = abs(moment) if abs(place) < _OFF_CENTRE else -moment * math.copysign(1.0, place)
    return 6 * side / depth
