"""Cover to the faces that no cross-section shows: ends, notches, edges and the underside of a footing.

A bend or a stirrup needs its whole cover to such a face, and is measured to it in space. The cut end of a bar needs
only a little. A face that other concrete touches is no face.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calc.core import Check, Status
from calc.core.units import mm
from calc.sp63 import placing
from geometry.rebar.cage import Trace
from geometry.solids.boxes import Mask, box_of, grown, meeting_pairs, point_boxes
from geometry.solids.frame import Array
from geometry.solids.triangles import area_vectors, unit
from geometry.tolerances import CONTACT_GAP, JOINT_GAP, SIZE_NOISE
from ifc_io.model import Kind
from mapping.concrete.bar_points import BarPoints, bar_at
from mapping.concrete.body import Body
from mapping.concrete.restraint import job_lines

_END_FACE = 0.3  # the least part of a face's normal that lies along a linear member, or in a plate's plane
_LEAST_SHARE = 0.25  # of a bar lies in a member that answers for its cover
_OFF_THE_FACE = 0.1  # a bar is not measured this near to where it leaves the member
_STEP = 0.025  # between the points of a leg that runs across the member
_UPRIGHT = 0.9  # the cosine to the vertical
_BISECTIONS = 10
_UNDER = 0.005  # blinding is looked for this far under a footing


def near_end_faces(body: Body, reach: float) -> BarPoints:
    """The points of the member's bends and cross legs that lie within `reach` of the box of an end face."""
    corners = body.frame.to_local(body.solid.vertices)[body.solid.faces]
    faces = grown(box_of(corners[_lengthwise(body, unit(area_vectors(corners))) > _END_FACE]), reach)
    traces = [trace for trace in body.traces if _has_bends_or_lies_across(body, trace)]
    if not traces or not len(faces):
        return BarPoints.joined([])
    firsts = np.cumsum([0, *(len(trace.points) for trace in traces[:-1])])
    vertices = np.concatenate([trace.points for trace in traces])
    boxes = np.stack([np.minimum.reduceat(vertices, firsts), np.maximum.reduceat(vertices, firsts)], axis=1)
    near = np.unique(meeting_pairs(boxes, faces)[0]).tolist()
    points = BarPoints.joined([_points_of(body, traces[index]) for index in near])
    chosen = np.zeros(len(points), dtype=bool)
    if len(points):
        chosen[meeting_pairs(point_boxes(points.places), faces)[0]] = True
    return points[chosen]


def _lengthwise(body: Body, ways: Array) -> Array:
    """The part of each unit vector that lies along a linear member, or in the plane of a plate."""
    return np.hypot(ways[:, 0], ways[:, 1]) if body.plate else np.abs(ways[:, 0])


def _is_measured(trace: Trace) -> bool:
    """A bar that only reaches in from a neighbour is measured there."""
    return trace.share >= _LEAST_SHARE and not trace.borrowed


def _has_bends_or_lies_across(body: Body, trace: Trace) -> bool:
    if not _is_measured(trace):
        return False
    return len(trace.points) > 2 or bool(_lengthwise(body, trace.directions)[0] < _END_FACE)


def _points_of(body: Body, trace: Trace) -> BarPoints:
    """Its corners, and points along its legs across the member, but none near where it leaves the member."""
    across = _lengthwise(body, trace.directions) < _END_FACE
    lengths = np.diff(trace.distances)
    along = [trace.distances[1:-1]]
    for leg in np.flatnonzero(across & (lengths > 2 * _STEP)).tolist():
        along.append(np.arange(trace.distances[leg] + _STEP, trace.distances[leg + 1] - _STEP, _STEP))
    distances = np.concatenate(along)
    kept = np.zeros(len(distances), dtype=bool)
    for start, end in trace.inside:
        first = start + _OFF_THE_FACE * (start > 0)
        last = end - _OFF_THE_FACE * (end < trace.length - JOINT_GAP)
        kept |= (first <= distances) & (distances <= last)
    stirrup = not body.plate and lengths[across].sum() > 0.8 * trace.length
    return BarPoints.of(trace.at(distances[kept]), trace.diameter, trace.outer, bool(stirrup))


def end_covers(body: Body, points: BarPoints, wanted: Array) -> Array:
    """The cover of each point to an end face, where that is under the `wanted` one; infinite elsewhere."""
    world = body.frame.to_world(points.places)
    depths = body.solid.clearance(world)
    short = np.flatnonzero((depths > SIZE_NOISE) & (depths - points.drawn / 2 < wanted - SIZE_NOISE / 2))
    covers = np.full(len(points), np.inf)
    if not len(short):
        return covers
    # The nearest face lies the way in which the depth falls fastest.
    slopes = [depths[short] - body.solid.clearance(world[short] + SIZE_NOISE * axis) for axis in body.frame.axes]
    outwards = unit(np.column_stack(slopes))
    beyond = world[short] + (depths[short] + JOINT_GAP)[:, None] * (outwards @ body.frame.axes)
    at_an_end = np.flatnonzero(_lengthwise(body, outwards) > _END_FACE)
    exposed = short[at_an_end[~_in_concrete(body, beyond[at_an_end])]]
    covers[exposed] = (depths - points.drawn / 2)[exposed]
    return covers


def _in_concrete(body: Body, world: Array) -> Mask:
    """Whether each point is in the member or in a neighbour. The neighbours are asked only if they matter."""
    inside = body.solid.contains(world, SIZE_NOISE / 2) if len(world) else np.zeros(0, dtype=bool)
    if not inside.all():
        for other in body.surroundings.neighbours:
            if len(rest := np.flatnonzero(~inside)):
                inside[rest] = other.solid.contains(world[rest], CONTACT_GAP)
    return inside


def check_cut_ends(body: Body) -> Check:
    """The least concrete beyond the cut end of a bar. An end in a coupler, or one that sticks out, needs none.

    Nor does one that is flush with the head or the foot of a column or a wall: there the model is cut at a joint.
    """
    given = body.settings.min_end_cover_mm
    least = placing.END_COVER if given is None else given * mm
    traces, tips, ways = _cut_ends(body.traces)
    world, world_ways = body.frame.to_world(tips), ways @ body.frame.axes
    covered = _in_concrete(body, world + least * world_ways)
    if body.kind in (Kind.COLUMN, Kind.WALL) and not covered.all():
        flush = ~body.solid.contains(world + SIZE_NOISE * world_ways)
        covered |= flush & (np.abs(world_ways[:, 2]) > _UPRIGHT)
    short = np.flatnonzero(~covered)
    if not len(short):
        return placing.ends_covered(least, given is not None)
    low, high = np.zeros(len(short)), np.full(len(short), least)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        inside = body.solid.contains(world[short] + middle[:, None] * world_ways[short])
        low, high = np.where(inside, middle, low), np.where(inside, high, middle)
    worst = int(short[low.argmin()])
    where = bar_at(traces[worst].diameter, tips[worst])
    check = placing.check_end_cover(float(low.min()), least, given is not None, where)
    if check.status is not Status.REVIEW:
        return check
    return check.with_status(
        Status.REVIEW, placing.AT_A_CUT_END(broken=check.reason), "[[member]]\nmin_end_cover_mm = 10"
    )


def _cut_ends(traces: Sequence[Trace]) -> tuple[list[Trace], Array, Array]:
    """The free ends that lie in the member: each one's bar, its place, and the way that it points."""
    owners, ends = [], []
    for trace in traces:
        if not _is_measured(trace):
            continue
        if trace.inside[0][0] < JOINT_GAP and not trace.splices[0]:
            owners.append(trace)
            ends.append((trace.points[0], trace.points[1]))
        if trace.inside[-1][1] > trace.length - JOINT_GAP and not trace.splices[1]:
            owners.append(trace)
            ends.append((trace.points[-1], trace.points[-2]))
    tips, before = np.array(ends).reshape(-1, 2, 3).transpose(1, 0, 2)
    return owners, tips, unit(tips - before)


def check_underside(body: Body) -> list[Check]:
    """A footing cast on bare soil needs more cover below. Unless the model or the job gives blinding, that is tried."""
    settings = body.settings
    own = [trace for trace in body.traces if trace.is_own and len(trace.points)]
    if body.kind is not Kind.FOOTING or body.precast or settings.min_cover_mm or not own:
        return []
    if settings.blinding:
        return [placing.on_blinding()]
    up, base = body.frame.axes[:, 2], float(body.solid.bounds[0, 2] - body.frame.origin[2])
    lowest = min(own, key=lambda trace: (trace.points @ up).min() - trace.outer / 2)
    point = lowest.points[(lowest.points @ up).argmin()]
    cover = float(point @ up) - lowest.outer / 2 - base
    check = placing.check_soil_cover(cover, bar_at(lowest.diameter, point))
    if check.status is Status.PASS or settings.blinding is False:
        return [check]
    vertices = body.solid.vertices
    sole = vertices[vertices[:, 2] < body.solid.bounds[0, 2] + CONTACT_GAP]
    under = (sole + sole.mean(axis=0)) / 2 - (0, 0, _UNDER)
    if _in_concrete(body, under).all():
        return [placing.on_blinding()]
    return [
        check.with_status(
            Status.REVIEW, placing.IF_NO_BLINDING(broken=check.reason), job_lines(body, "blinding = true")
        )
    ]
