"""Brings files together by their map conversions.

The first file that has a conversion keeps its coordinates, and so does any that has none. Each other file is moved by
the difference between its conversion and that one's. It is moved after it is read, so that a member's axes, and the
signs of its forces, are the same as when its file is checked alone. A scale factor moves a file but stretches nothing.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from geometry.solids.boxes import box_of
from geometry.solids.frame import Array, moved_frame
from geometry.tolerances import SAME_LENGTH
from ifc_io.model import Member, Problem, Remark
from ifc_io.read.contents import Contents
from ifc_io.read.placements import transformed
from ifc_io.read.relations import by_type
from ifc_io.read.units import factor
from ifc_io.read.unread_bounds import corners

_ONE_SITE = 50_000.0  # m: files that lie further apart are not one site
_GRID_SCALE = 0.01  # a map's scale differs from 1 by less; any other Scale converts units
_LEVER = 1000.0  # m: a turn is judged by how far it moves a point at this distance


class _OnMap(NamedTuple):
    """`matrix` takes the file's metres to the map's, but for the map's own `scale`."""

    matrix: Array
    scale: float
    system: str


def bring_together(files: Sequence[Contents]) -> None:
    """Moves what was read from each file, and gives a warning for every file that is moved or cannot be."""
    if len(files) < 2:
        return
    placed = [(file, on_map) for file in files if (on_map := _on_map(file))]
    for file, on_map in placed[1:]:
        first, base = placed[0]
        matrix = np.linalg.inv(base.matrix) @ on_map.matrix
        matrix[:3, 3] /= (base.scale, base.scale, 1.0)
        shift, turn = float(np.linalg.norm(matrix[:3, 3])), math.atan2(matrix[1, 0], matrix[0, 0])
        if shift + _LEVER * abs(turn) < SAME_LENGTH:
            continue
        data: dict[str, str | int | float] = {"other": first.source.path.name}
        is_other_system = bool(base.system and on_map.system and base.system != on_map.system)
        if is_other_system or not np.isfinite(matrix).all() or _would_part(first, file, matrix):
            problem = Problem("file_other_origin", data)
        else:
            _move(file, matrix)
            problem = Problem("file_moved", data | {"shift": round(shift, 4), "turn": round(turn, 8) + 0.0})
        file.warnings.append(Remark(file.file.project_guid, "IfcProject", file.source.path.name, problem))


def _on_map(file: Contents) -> _OnMap | None:
    """None with no conversion, and a matrix of NaN with one that cannot be read."""
    from ifcopenshell.util import geolocation

    ifc = file.source.ifc
    try:
        given = geolocation.get_helmert_transformation_parameters(ifc)
        if given is None:
            return None
        system = geolocation.get_crs(ifc) or {}
        unit, scale = _unit_and_scale(system.get("MapUnit"), float(given.scale), file.shapes.scale)
        turn = math.atan2(given.xao, given.xaa)
        matrix = np.eye(4)
        matrix[:2, :2] = [[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]]
        matrix[:3, 3] = np.array([given.e, given.n, given.h], dtype=float) * unit
        if (world := geolocation.get_wcs(ifc)) is not None:
            world[:3, 3] *= file.shapes.scale
            matrix = matrix @ np.linalg.inv(world)
    except (AttributeError, AssertionError, LookupError, RuntimeError, TypeError, ValueError):
        return _OnMap(np.diag([math.nan, 1, 1, 1]), 1.0, "") if by_type(ifc, "IfcMapConversion") else None
    code = re.search(r"EPSG\D{0,2}(\d+)", str(system.get("Name")), re.IGNORECASE)
    return _OnMap(matrix, scale * given.factor_x, code[1] if code else "")


def _unit_and_scale(map_unit: Any, scale: float, file_unit: float) -> tuple[float, float]:
    """The unit of the eastings in metres, and the map's scale. `Scale` may hold the change of unit too, or not."""
    is_near_one = abs(scale - 1) < _GRID_SCALE
    unit = factor(map_unit) if map_unit is not None else math.nan
    if math.isnan(unit) and is_near_one:
        unit = file_unit
    elif math.isnan(unit):
        unit = min((1.0, 0.001, 0.3048), key=lambda each: abs(math.log(abs(scale) * each / file_unit)))
    if not is_near_one:
        scale *= unit / file_unit
    return unit, scale if abs(scale - 1) < _GRID_SCALE else 1.0


def _would_part(first: Contents, file: Contents, matrix: Array) -> bool:
    """Whether files that lie on one site would be sent far apart, as by a conversion that was left at zero."""
    theirs, own = _some_point(first), _some_point(file)
    if theirs is None or own is None:
        return False
    return math.dist(theirs, own) < _ONE_SITE < math.dist(theirs, transformed(own, matrix))


def _some_point(file: Contents) -> Array | None:
    if file.members:
        return file.members[0].frame.origin
    return file.bars[0].rod.points[0] if file.bars else None


def _move(file: Contents, matrix: Array) -> None:
    members = {member: _moved(member, matrix) for member in file.members}
    file.members = list(members.values())
    file.webs = [members[member] for member in file.webs]
    file.accessories = [_moved(piece, matrix) for piece in file.accessories]
    file.bars = [replace(bar, rod=replace(bar.rod, points=transformed(bar.rod.points, matrix))) for bar in file.bars]
    file.lost_bodies = [replace(lost, box=_moved_box(lost.box, matrix)) for lost in file.lost_bodies]
    for index, stray in enumerate(file.strays):
        if stray.box is not None:
            file.strays[index] = replace(stray, box=_moved_box(stray.box, matrix))
    file.shapes.placements.move(matrix)
    file.file = replace(file.file, moved_by=matrix)


def _moved_box(box: Array, matrix: Array) -> Array:
    return box_of(transformed(corners(box), matrix))


def _moved(member: Member, matrix: Array) -> Member:
    return replace(
        member,
        solid=member.solid.moved(matrix),
        frame=moved_frame(member.frame, matrix),
        layers_from=member.layers_from and moved_frame(member.layers_from, matrix),
        aspects=tuple((place, solid.moved(matrix)) for place, solid in member.aspects),
    )
