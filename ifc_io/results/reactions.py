"""The values and places of a reaction, in the axes of the physical members that it is linked to."""

from __future__ import annotations

import math
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from geometry.solids.frame import Array, Frame
from geometry.tolerances import SAME_LENGTH, SAME_PLACE, SQUARE_COSINE
from ifc_io.model import Kind, Member, StructuralResult, Unreadable
from ifc_io.read.contents import Contents
from ifc_io.read.placements import compose, transformed, vector
from ifc_io.read.relations import entities, text
from ifc_io.results.section_forces import (
    FX,
    FY,
    FZ,
    MOMENTS,
    MX,
    MY,
    MZ,
    Form,
    Samples,
    moment_misfit,
    section_forces,
    turned_forces,
)

Found = tuple[list[StructuralResult], str | None]  # and the code of a doubt that keeps the members from passing

_END_FORCES = re.compile(r"end[\s_]*(reaction|force|action)", re.IGNORECASE)
_OVERHANG = 1.0  # how far a node may lie beyond the end or the side of the physical member
_PARALLEL = 0.995  # the cosine within which an analytical member follows its physical one
_MOST_READINGS = 8  # two faces, and two signs for each plane of bending
_MALFORMED = (AttributeError, LookupError, TypeError, ValueError, StopIteration)

# With the force and moment on a face that looks along +x: the name, the index and the sign of each component.
_COMPONENTS = (("N", FX, 1), ("Qy", FY, -1), ("Qz", FZ, -1), ("T", MX, 1), ("My", MY, -1), ("Mz", MZ, 1))


def loads_of(reaction: Any) -> tuple[Any, ...]:
    loads = entities(reaction[7])
    return entities(loads[0][1]) if loads and loads[0].is_a("IfcStructuralLoadConfiguration") else loads


def _components(load: Any) -> list[float | None]:
    """The three forces and three moments, which follow a load's name."""
    return [load[index] for index in range(1, 7)]


class Reactions:
    def __init__(self, file: Contents) -> None:
        self._shapes = file.shapes
        self._units = file.units
        self._force = file.units.get("FORCEUNIT", 1.0)
        self._moment = file.units.get("TORQUEUNIT", self._force * file.shapes.scale if "FORCEUNIT" in file.units else 1)

    def read(self, batch: list[Any], item: Any, members: list[Member], case: str) -> Found:
        """`batch` is one reaction, or the point reactions of one case. `item` is what they are connected to."""
        for reaction in batch:
            self._shapes.damage.check(reaction[7])
        loads = [load for reaction in batch for load in loads_of(reaction)]
        on_surface = batch[0].is_a("IfcStructuralSurfaceReaction")
        kind = "IfcStructuralLoadLinearForce" if on_surface else "IfcStructuralLoadSingleForce"
        if on_surface:
            members = [member for member in members if member.area is None and member.thickness]
        else:
            members = [member for member in members if member.area]
        if not (members and loads and all(load.is_a(kind) for load in loads)):
            raise Unreadable("result_kind")
        values = np.array([_components(load) for load in loads], dtype=float)
        if np.isnan(values).all():
            raise Unreadable("result_kind")
        if on_surface:
            return self._on_plates(batch[0], item, members, case, values), None
        frames, length = self._frames(item, members)
        along = [m for m in members if not m.curved and abs(m.frame.axes[0] @ frames[0].axes[0]) > _PARALLEL]
        if not along:
            raise Unreadable("result_misplaced")
        readings, doubts, reached = [], [], set()
        for frame in frames:
            samples, unit_doubt = self._samples(batch, item, frame, length, values, along[0].kind is Kind.FOOTING)
            forces, doubt = section_forces(samples)
            places, place_doubt = _places(samples.stations, frame, along)
            doubts += [place_doubt, unit_doubt, doubt]
            own = [_results(places, case, each, frame) for each in forces]
            repeats = 1 if len(frames) == 1 else _MOST_READINGS // len(own)  # so that every frame has as many
            readings += own * repeats
            reached.add(tuple(member.guid for _, member, _ in places))
        if len(reached) > 1:
            raise Unreadable("result_misplaced")
        return _gathered(readings), next(filter(None, doubts), None)

    def _frames(self, item: Any, members: list[Member]) -> tuple[list[Frame], float]:
        """The axes that the analytical member may have at its start, and its length."""
        member, ends = members[0], self._edge(item)
        if ends is not None:
            ways, length = [ends], float(np.linalg.norm(ends[1] - ends[0]))
        elif len(members) == 1:  # the physical member stands in: a column runs upwards, a beam either way
            length = member.length or 0.0
            ends = member.frame.to_world([(0, 0, 0), (length, 0, 0)])
            ways = [ends] if member.kind is Kind.COLUMN else [ends, ends[::-1]]
        else:
            raise Unreadable("result_misplaced")
        x, (_, y, z) = (ends[1] - ends[0]) / length, member.frame.axes
        ups = [z, y] if abs(x[2]) > _PARALLEL and item.is_a("IfcStructuralItem") else [z]
        with suppress(*_MALFORMED):
            up = self._matrix(item)[:3, :3] @ vector(item.Axis)
            ups = [up] if np.linalg.norm(np.cross(up, x)) > SQUARE_COSINE * np.linalg.norm(up) else ups
        return [Frame.along(start, end - start, up) for up in ups for start, end in ways], length

    def _matrix(self, item: Any) -> Array:
        """The coordinates of the analysis model, which all its items share, are what a result calls global."""
        return self._shapes.placements.of(item) if item.is_a("IfcStructuralItem") else self._shapes.placements.root

    def _topology(self, owner: Any, kind: str) -> Any:
        self._shapes.damage.check_attribute(owner, 6)
        if owner[6] is None or owner.is_a("IfcElement"):
            return None
        self._shapes.damage.check(owner[6])
        return next((part for shape in entities(owner[6][2]) for part in entities(shape[3]) if part.is_a(kind)), None)

    def _edge(self, item: Any) -> Array | None:
        """The two ends of an analytical member, if it has them."""
        edge = self._topology(item, "IfcEdge")
        with suppress(*_MALFORMED):
            turned = edge.is_a("IfcOrientedEdge") and edge[3] is False
            edge = edge[2] if edge.is_a("IfcOrientedEdge") else edge
            if edge.is_a("IfcEdgeCurve") and edge[2].is_a("IfcConic"):
                raise Unreadable("result_misplaced")
            ends = transformed(np.array([vector(edge[k][0]) for k in (0, 1)]) * self._shapes.scale, self._matrix(item))
            if math.dist(*ends) > SAME_PLACE:
                return ends[::-1] if turned else ends
        return None

    def _samples(
        self, batch: list[Any], item: Any, frame: Frame, length: float, values: Array, on_soil: bool
    ) -> tuple[Samples, str | None]:
        reaction, given = batch[0], batch[0][7]
        located = given.is_a("IfcStructuralLoadConfiguration") and given[2]
        if reaction.is_a("IfcStructuralPointReaction") and not located:
            form, stations = Form.POINTS, np.array([self._station(each, frame) for each in batch])
        else:
            spread = reaction[9] if len(reaction) > 9 else None
            form = Form.DIAGRAM if spread in ("CONST", "LINEAR", "POLYGONAL") else Form.UNTOLD
            if located:
                stations = np.array([place[0] for each in batch for place in each[7][2]]) * self._shapes.scale
            elif len(values) > 1 and spread in ("EQUIDISTANT", "LINEAR"):
                stations = np.linspace(0, length, len(values))
            else:
                stations = np.full(len(values), np.nan)
                if len(values) == 1:
                    form = Form.DIAGRAM
        if len(stations) != len(values) or (np.abs(stations - length / 2) > length / 2 + _OVERHANG).any():
            raise Unreadable("result_misplaced")
        if _END_FORCES.search(f"{text(given[0])} {text(reaction[2])}"):
            form = Form.END_FORCES
        order = np.argsort(stations, kind="stable")
        values, doubt = self._in_si(values[order], stations[order])
        given_in = self._matrix(item)[:3, :3].T if reaction[8] == "GLOBAL_COORDS" else None
        samples = Samples(
            stations=stations[order],
            values=values,
            length=length,
            axes=frame.axes,
            given_in=given_in,
            form=form,
            on_soil=on_soil,
        )
        return samples, doubt

    def _station(self, reaction: Any, frame: Frame) -> float:
        """Where along the axis a point reaction acts, or NaN. A placement at the world's origin says nothing."""
        vertex, matrix = self._topology(reaction, "IfcVertexPoint"), self._shapes.placements.of(reaction)
        if vertex is None and not matrix[:3, 3].any():
            return math.nan
        point = np.zeros(3) if vertex is None else np.array(vector(vertex[0])) * self._shapes.scale
        x, y, z = frame.to_local(transformed(point, matrix)).tolist()
        return float(x) if math.hypot(y, z) <= _OVERHANG else math.nan

    def _in_si(self, values: Array, stations: Array) -> tuple[Array, str | None]:
        """With no unit of moment, the file's force times its length and times a metre are both in use."""
        force, moment, doubt = self._force, self._moment, None
        if not force * moment > 0:
            raise Unreadable("result_no_unit")
        if "TORQUEUNIT" not in self._units and self._shapes.scale != 1 and np.nan_to_num(values[:, MOMENTS]).any():
            choices = sorted((force, force * self._shapes.scale))
            misfit = moment_misfit(values, stations) / force
            fitting = [choice for choice in choices if 0.5 < misfit * choice < 2]
            if len(fitting) == 1:
                moment = fitting[0]
            elif "FORCEUNIT" in self._units:
                moment, doubt = choices[0], "result_moment_unit"
        return values * np.repeat([force, moment], 3), doubt

    def _on_plates(
        self, reaction: Any, item: Any, plates: list[Member], case: str, values: Array
    ) -> list[StructuralResult]:
        """A moment per length may be about an axis or stress the bars along it, and may have either sign."""
        scale = self._shapes.scale
        force = self._units.get("LINEARFORCEUNIT", self._force / scale if "FORCEUNIT" in self._units else 1.0)
        moment = self._units.get("LINEARMOMENTUNIT", self._force)
        if not force * moment > 0:
            raise Unreadable("result_no_unit")
        values = values * np.repeat([force, moment], 3)
        plane, given = self._plane(item), reaction[7]
        places = given[2] if plane and given.is_a("IfcStructuralLoadConfiguration") else None
        if (places and len(places) != len(values)) or (len(plates) > 1 and not places):
            raise Unreadable("result_misplaced")
        found = []
        for index, row in enumerate(values):
            plate, x, y = plates[0], None, None
            if plane and places:
                plate, x, y = _on_plate(plane.to_world((*np.multiply(places[index], scale), 0)), plates)
            axes = (plane or plate.frame).axes if reaction[8] != "GLOBAL_COORDS" else self._matrix(item)[:3, :3].T
            turn = np.abs(plate.frame.axes @ axes.T)
            if turn.max(axis=1).min() < _PARALLEL:
                raise Unreadable("result_misplaced")
            (n_x, n_y, q), (m_x, m_y, _) = row.reshape(2, 3)[:, turn.argmax(axis=1)].tolist()
            readings = []
            for (first, second, shear), b, a in product([(m_x, m_y, "Qx"), (m_y, m_x, "Qy")], (1, -1), (1, -1)):
                forces = {"Nx": n_x, "Ny": n_y, "Mx": a * first, "My": b * second, shear: q}
                readings.append([StructuralResult(plate.guid, case, x, _given(forces), y)])
            found += _gathered(readings)
        return found

    def _plane(self, item: Any) -> Frame | None:
        face = self._topology(item, "IfcFaceSurface")
        if face is None or not face[1].is_a("IfcPlane"):
            return None
        matrix = compose(self._matrix(item), self._shapes.placements.local(face[1][0]))
        return Frame(matrix[:3, 3], matrix[:3, :3].T)


def _gathered(readings: list[list[StructuralResult]]) -> list[StructuralResult]:
    """Each result under its first reading, with the others if they differ."""
    return [
        first if all(other == first for other in others) else replace(first, others=tuple(others))
        for first, *others in zip(*readings, strict=True)
    ]


def _places(
    stations: Array, frame: Frame, along: list[Member]
) -> tuple[list[tuple[int, Member, float | None]], str | None]:
    """The row, the member and the place in it of each station; and any doubt."""
    places: list[tuple[int, Member, float | None]] = []
    doubt = None
    for row, station in enumerate(stations.tolist()):
        if math.isnan(station):
            places += [(row, member, None) for member in along]
            continue
        point = frame.origin + station * frame.axes[0]
        misses = [_miss(member, point) for member in along]
        member = along[int(np.argmin(misses))]
        x, length = float(member.frame.to_local(point)[0]), member.length or 0.0
        if sum(miss < SAME_LENGTH for miss in misses) > 1 and min(x, length - x) >= SAME_PLACE:
            raise Unreadable("result_misplaced")
        if min(misses) <= _OVERHANG:
            places.append((row, member, min(max(x, 0.0), length)))
        else:
            doubt = "result_misplaced"
    reached = Counter(member for _, member, _ in places)
    if len(along) > 1 and not np.isnan(stations).any() and min(reached[member] for member in along) < 2:
        doubt = doubt or "result_span_unknown"
    return places, doubt


def _miss(member: Member, point: Array) -> float:
    """How far a point is beyond the member's ends, or if it is far to one side, that distance."""
    x, y, z = member.frame.to_local(point).tolist()
    aside = math.hypot(y, z)
    return aside if aside > _OVERHANG else max(0.0, -x, x - (member.length or 0))


def _on_plate(point: Array, plates: list[Member]) -> tuple[Member, float, float]:
    """The plate nearest to a point, and the place in it."""
    local = np.array([plate.frame.to_local(point) for plate in plates])
    within = np.clip(local, 0, [(plate.length or 0, plate.width or 0, 0) for plate in plates])
    misses = np.linalg.norm(local - within, axis=1)
    if misses.min() > _OVERHANG:
        raise Unreadable("result_misplaced")
    x, y, _ = within[misses.argmin()].tolist()
    return plates[misses.argmin()], x, y


def _results(
    places: list[tuple[int, Member, float | None]], case: str, forces: Array, frame: Frame
) -> list[StructuralResult]:
    """One reading of the forces, at each of their places."""
    return [_result(member, case, x, forces[row], frame) for row, member, x in places]


def _result(member: Member, case: str, x: float | None, force: Array, frame: Frame) -> StructuralResult:
    """From the face that looks along the analytical x to the one that looks along the member's."""
    turn = member.frame.axes @ frame.axes.T
    values = (np.sign(turn[0, 0]) * turned_forces(force, turn)).tolist()
    return StructuralResult(member.guid, case, x, _given({name: sign * values[k] for name, k, sign in _COMPONENTS}))


def _given(forces: dict[str, float]) -> dict[str, float]:
    return {name: value + 0.0 for name, value in forces.items() if not math.isnan(value)}
