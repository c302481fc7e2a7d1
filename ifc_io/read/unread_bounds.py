"""Where an element that could not be read may lie, from whatever is left of it."""

from __future__ import annotations

from typing import Any

import numpy as np

from geometry.solids.boxes import box_of, grown
from geometry.solids.frame import Array
from ifc_io.model import Member, Unreadable
from ifc_io.read.placements import normalised, transformed, vector
from ifc_io.read.shapes import Shapes
from ifc_io.step import limits

_MARGIN = 0.05
_SAMPLES = 101
_CORE_SHARE = 0.4  # of the member's length
_SIZES = ("Radius", "XDim", "YDim", "XLength", "YLength", "ZLength", "Height", "SemiAxis1", "SemiAxis2")
_CORNERS = np.array([[i, j, k] for i in (0, 1) for j in (0, 1) for k in (0, 1)])


def possible_box(element: Any, shapes: Shapes) -> Array | None:
    """A world box that holds the element, or None if there is no telling."""
    try:
        box = _world_box(element, shapes)
    except MemoryError:
        raise
    except Exception:
        return None
    return grown(box, _MARGIN) if np.abs(box).max() < limits.COORDINATE else None


def axis_box(element: Any, shapes: Shapes) -> Array | None:
    """A world box round the axis of an extrusion whose profile is lost."""
    try:
        ((item, matrix),) = shapes.body_items(shapes.items(element, whole=False))
        axis = np.outer((0, abs(item.Depth) * shapes.scale), normalised(vector(item.ExtrudedDirection)))
        box = box_of(
            transformed(transformed(_placed(axis, item.Position, shapes), matrix), shapes.placements.of(element))
        )
    except MemoryError:
        raise
    except Exception:
        return None
    return grown(box, _MARGIN) if np.abs(box).max() < limits.COORDINATE else None


def may_be_core_of(member: Member, box: Array) -> bool:
    """Whether what lies in this box runs inside the member for much of its length, as a steel core does."""
    size = box[1] - box[0]
    along = np.eye(3)[size.argmax()] * size.max()
    line = box.mean(axis=0) + np.outer(np.linspace(-0.5, 0.5, _SAMPLES), along)
    inside = member.solid.contains(line)
    within = inside.mean() * size.max()
    if inside[_SAMPLES // 2]:  # the box of a skew element has no axis along it
        shared = np.minimum(box[1], member.solid.bounds[1]) - np.maximum(box[0], member.solid.bounds[0])
        within = np.linalg.norm(shared)
    extent = min(filter(None, (member.length, member.width)), default=float(np.ptp(member.solid.bounds, axis=0).max()))
    return bool(within >= _CORE_SHARE * extent)


def _world_box(element: Any, shapes: Shapes) -> Array:
    items = shapes.items(element, whole=False)
    if shapes.count(items) > limits.BODY_ITEMS:
        raise LookupError
    for item in items:
        if item.is_a() == "IfcMappedItem":
            shapes.damage.check(item[1])
    points = np.concatenate([transformed(_reach(item, shapes), matrix) for item, matrix in shapes.unfolded(items)])
    shapes.damage.check_attribute(element, 5)
    placement = element[5]
    if placement is None or placement.is_a() != "IfcLocalPlacement":
        return box_of(transformed(points, shapes.placements.of(element)))
    if placement.id() in shapes.damage.holders:
        raise LookupError
    parent = shapes.placements.world(placement[0], (placement.id(),))
    return box_of(transformed(_placed(points, placement[1], shapes), parent))


def _placed(points: Array, position: Any, shapes: Shapes) -> Array:
    """The points under a placement; if only its directions are lost, under any turn about its origin."""
    if position is None:
        return points
    try:
        shapes.damage.check(position)
        return transformed(points, shapes.placements.local(position))
    except Exception:
        origin = np.array(vector(position[0])) * shapes.scale
        return corners(grown(np.array([origin, origin]), float(np.linalg.norm(points, axis=1).max())))


def corners(box: Array) -> Array:
    return box[_CORNERS, [0, 1, 2]]


def _reach(item: Any, shapes: Shapes) -> Array:
    """Points whose hull holds an item."""
    if item.is_a() != "IfcExtrudedAreaSolid":
        return _spread(item, shapes, positioned=not item.is_a("IfcSweptDiskSolid") and "Swept" in item.is_a())
    radius = float(np.linalg.norm(_spread(item[0], shapes, positioned=True), axis=1).max())
    depth = abs(item[3]) * shapes.scale
    try:
        box = box_of(np.outer((0, depth), normalised(vector(item[2]))))
    except (AttributeError, TypeError, Unreadable):
        box = grown(np.zeros((2, 3)), depth)
    if item.id() in shapes.damage.holders and item[1] is None:
        raise LookupError
    return _placed(corners(box + np.outer((-radius, radius), (1, 1, 0))), item[1], shapes)


def _spread(root: Any, shapes: Shapes, positioned: bool) -> Array:
    """The box of all the points under a record, grown by the sizes there. `positioned` ones may add up."""
    points, size = [(0.0, 0.0, 0.0)] if positioned else [], 0.0
    seen, queue = {root.id()}, [root]
    while queue:
        entity = queue.pop()
        if entity.is_a() == "IfcCartesianPoint":
            points.append(vector(entity))
        elif entity.is_a("IfcCartesianPointList"):
            points += [(point[0], point[1], sum(point[2:])) for point in entity[0]]
        else:
            names = entity.get_attribute_names()
            size = max([size, *(abs(entity[k] or 0) for k, name in enumerate(names) if name in (*_SIZES, "Depth"))])
            new = [used for used in shapes.ifc.traverse(entity, max_levels=1) if used.id() and used.id() not in seen]
            seen.update(used.id() for used in new)
            queue += new
    box = grown(box_of(np.array(points)), size) * shapes.scale
    if positioned or root.is_a("IfcRevolvedAreaSolid"):
        box = grown(np.zeros((2, 3)), 2 * float(np.linalg.norm(np.abs(box).max(axis=0))))
    return corners(box)
