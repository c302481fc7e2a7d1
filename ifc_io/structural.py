"""Analysis results in IFC, as forces on the physical members that they are linked to."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geometry.frame import Array, Frame
from ifc_io.contents import Contents, remark_on
from ifc_io.model import Member, Problem, Remark, StructuralResult, Unreadable, problem_of
from ifc_io.placements import transformed, vector
from ifc_io.relations import by_type, entities, links, text
from ifc_io.section_forces import Samples, section_forces, turned_forces

_END_FORCES = re.compile(r"end[\s_]*(reaction|force|action)", re.IGNORECASE)
_OVERHANG = 1.0  # how far a node may lie beyond the end or the side of the physical member

# With the force and moment on a face that looks along +x: the name, the index and the sign of each component.
_COMPONENTS = (("N", 0, 1), ("Qy", 1, -1), ("Qz", 2, -1), ("T", 3, 1), ("My", 4, -1), ("Mz", 5, 1))


@dataclass
class Analysis:
    results: list[StructuralResult] = field(default_factory=list)
    unread: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)


def structural_results(files: Sequence[Contents], members: Sequence[Member]) -> Analysis:
    """A result that cannot be used is a warning; but if others of its member are used, that member cannot pass."""
    analysis = Analysis()
    by_guid = {member.guid: member for member in members}
    doubts = []
    for file in files:
        if reactions := by_type(file.source.ifc, "IfcStructuralReaction"):
            doubts += _Results(file, by_guid).read(reactions, analysis.results)
    loaded = {result.guid for result in analysis.results}
    for record in (record for file in files for record in file.source.dropped):
        if record.ifc_class.endswith(("REACTION", "STRUCTURALACTIVITY")) and loaded:
            problem = Problem("element_damaged", {"record": record.step_id})
            doubts.append(Remark(record.guid, record.ifc_class, record.name, problem, frozenset(loaded)))
    for doubt in doubts:
        (analysis.unread if doubt.affects & loaded else analysis.warnings).append(doubt)
    return analysis


class _Results:
    def __init__(self, file: Contents, members: dict[str, Member]) -> None:
        ifc = file.source.ifc
        self._file = file
        self._items = {act.id(): item for item, act in links(ifc, "IfcRelConnectsStructuralActivity", 4, 5)}
        self._members = members
        self._physical: dict[int, set[str]] = defaultdict(set)
        pairs = [*links(ifc, "IfcRelAssignsToProduct", 6, 4), *links(ifc, "IfcRelConnectsStructuralElement", 4, 5)]
        for first, second in pairs:
            for element, item in ((first, second), (second, first)):
                if element.is_a("IfcElement") and item.is_a("IfcStructuralMember"):
                    self._physical[item.id()] |= file.guids_under(element) & members.keys()
        groups = links(ifc, "IfcRelAssignsToGroup", 6, 4)
        self._groups = {item.id(): group for group, item in groups if group.is_a("IfcStructuralResultGroup")}

    def read(self, reactions: list[Any], results: list[StructuralResult]) -> list[Remark]:
        doubts = []
        cases: dict[str, set[str]] = defaultdict(set)
        reactions = [reaction for reaction in reactions if self._is_member_force(reaction)]
        combined = {guid for r in reactions if self._case(r)[1] == "LOAD_COMBINATION" for guid in self._guids(r)}
        for reaction in reactions:
            guids = self._guids(reaction)
            case, kind = self._case(reaction)
            if kind in ("LOAD_CASE", "LOAD_GROUP") and guids and guids <= combined:
                continue
            try:
                found, doubt = self._convert(reaction, guids, case)
            except Exception as error:
                found, doubt = [], problem_of(error)
            results += found
            if doubt:
                doubts.append(remark_on(reaction, doubt, guids))
            if found and kind in ("LOAD_CASE", "LOAD_GROUP"):
                known = cases[found[0].guid]
                if len(known) == 1 and case not in known:
                    doubts.append(remark_on(reaction, Problem("result_not_combined"), guids))
                known.add(case)
        return doubts

    def _is_member_force(self, reaction: Any) -> bool:
        """Support reactions, bearing pressures and displacements are not."""
        item = self._items.get(reaction.id())
        if item is not None and item.is_a("IfcStructuralConnection"):
            return False
        loads = entities(reaction[7])
        if loads and loads[0].is_a("IfcStructuralLoadConfiguration"):
            loads = entities(loads[0][1])
        return not any(load.is_a("IfcStructuralLoadSingleDisplacement") for load in loads)

    def _guids(self, reaction: Any) -> frozenset[str]:
        item = self._items.get(reaction.id())
        if item is None:
            return frozenset()
        if item.is_a("IfcElement"):
            return self._file.guids_under(item) & frozenset(self._members)
        return frozenset(self._physical.get(item.id(), ()))

    def _case(self, reaction: Any) -> tuple[str, str]:
        """The name of the load case, and whether it is a case or a combination."""
        group = self._groups.get(reaction.id())
        if group is None:
            return text(reaction[2]) or "IFC", ""
        for loads in entities(group[6]):
            if loads.is_a("IfcStructuralLoadGroup"):
                return text(loads[2]) or text(group[2]) or f"#{loads.id()}", text(loads[5])
        return text(group[2]) or f"#{group.id()}", ""

    def _convert(
        self, reaction: Any, guids: frozenset[str], case: str
    ) -> tuple[list[StructuralResult], Problem | None]:
        if not guids:
            raise Unreadable("result_unlinked")
        item = self._items[reaction.id()]
        if not (item.is_a("IfcStructuralCurveMember") and reaction.is_a() == "IfcStructuralCurveReaction"):
            raise Unreadable("result_kind")
        self._file.shapes.damage.check(reaction[7])
        frame, length = self._axis(item)
        samples = self._samples(reaction, frame, length)
        forces, whole = section_forces(samples)
        linear = [self._members[guid] for guid in sorted(guids) if self._members[guid].area]
        along = [m for m in linear if not m.curved and abs(m.frame.axes[0] @ frame.axes[0]) > 0.995]
        if not along:
            raise Unreadable("result_misplaced")
        points = frame.origin + samples.stations[:, None] * frame.axes[0]
        found = []
        for point, force in zip(points, forces, strict=True):
            misses = [_miss(member, point) for member in along]
            member = along[int(np.argmin(misses))]
            if sum(miss < 1e-6 for miss in misses) > 1 and not _at_an_end(member, point):
                raise Unreadable("result_misplaced")
            if min(misses) <= _OVERHANG:
                x = float(np.clip(member.frame.to_local(point)[0], 0, member.length))
                found.append(StructuralResult(member.guid, case, x, _in_member_axes(force, frame, member)))
        if len(found) < len(points):
            return found, Problem("result_misplaced")
        reached = Counter(result.guid for result in found)
        whole = whole and (len(along) == 1 or min(reached[member.guid] for member in along) > 1)
        return found, None if whole else Problem("result_span_unknown")

    def _axis(self, item: Any) -> tuple[Frame, float]:
        """The analytical member's own axes at its start, and its length."""
        shapes = self._file.shapes
        shapes.damage.check(item[6])
        edge = next(edge for shape in item[6][2] for edge in shape[3] if edge.is_a("IfcEdge"))
        turned = edge.is_a("IfcOrientedEdge") and edge[3] is False
        edge = edge[2] if edge.is_a("IfcOrientedEdge") else edge
        if edge.is_a("IfcEdgeCurve") and not (edge[2].is_a("IfcLine") or len(edge[2][0]) == 2):
            raise Unreadable("result_misplaced")
        matrix = shapes.placements.of(item)
        ends = transformed(np.array([vector(edge[k][0]) for k in (0, 1)]) * shapes.scale, matrix)
        start, end = ends[::-1] if turned else ends
        up = matrix[:3, :3] @ vector(item[8])
        return Frame.along(start, end - start, up), float(np.linalg.norm(end - start))

    def _samples(self, reaction: Any, frame: Frame, length: float) -> Samples:
        given, units, scale = reaction[7], self._file.units, self._file.shapes.scale
        if not given.is_a("IfcStructuralLoadConfiguration") or len(given[1]) < 2:
            raise Unreadable("result_kind")
        loads = given[1]
        if not all(load.is_a("IfcStructuralLoadSingleForce") for load in loads):
            raise Unreadable("result_kind")
        force = units.get("FORCEUNIT", math.nan)
        moment = units.get("TORQUEUNIT", force * scale)
        if not force * moment > 0:
            raise Unreadable("result_no_unit")
        if given[2]:
            stations = np.array([location[0] for location in given[2]]) * scale
        elif reaction[9] in ("EQUIDISTANT", "LINEAR"):
            stations = np.linspace(0, length, len(loads))
        else:
            raise Unreadable("result_kind")
        if len(stations) != len(loads) or stations.min() < -1e-3 or stations.max() > length + 1e-3:
            raise Unreadable("result_misplaced")
        values = np.array([[load[k] for k in range(1, 7)] for load in loads], dtype=float)
        order = np.argsort(stations, kind="stable")
        named = _END_FORCES.search(f"{text(given[0])} {text(reaction[2])}") is not None
        in_world = reaction[8] == "GLOBAL_COORDS"
        values = values[order] * np.repeat([force, moment], 3)
        # Global means the coordinates of the analysis model, which all its items share.
        model_axes = self._file.shapes.placements.of(self._items[reaction.id()])[:3, :3].T
        return Samples(stations[order], values, length, frame.axes, model_axes if in_world else None, named)


def _miss(member: Member, point: Array) -> float:
    """How far a point is beyond the member's ends, or if it is far to one side, that distance."""
    x, y, z = member.frame.to_local(point).tolist()
    aside = math.hypot(y, z)
    return aside if aside > _OVERHANG else max(0.0, -x, x - (member.length or 0))


def _at_an_end(member: Member, point: Array) -> bool:
    x = member.frame.to_local(point)[0]
    return bool(min(x, (member.length or 0) - x) < 1e-3)


def _in_member_axes(force: Array, frame: Frame, member: Member) -> dict[str, float]:
    """From the face that looks along the analytical x to the one that looks along the member's."""
    turn = member.frame.axes @ frame.axes.T
    values = np.sign(turn[0, 0]) * turned_forces(force, turn)
    return {name: float(sign * values[k]) + 0.0 for name, k, sign in _COMPONENTS if not math.isnan(values[k])}
