"""Analysis results in IFC, as forces on the physical members that they are linked to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ifc_io.model import Member, Problem, Remark, StructuralResult, Unreadable, problem_of
from ifc_io.read.contents import Contents, remark_on
from ifc_io.read.relations import by_type, entities, links, text
from ifc_io.results.reactions import Reactions, loads_of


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
            before = len(analysis.results)
            doubts += _Results(file, by_guid).read(reactions, analysis.results)
            if len(analysis.results) > before and "FORCEUNIT" not in file.units:
                name = file.source.path.name
                analysis.warnings.append(Remark(file.file.project_guid, "IfcProject", name, Problem("result_in_si")))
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
        self._reactions = Reactions(file)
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
        for batch in self._batches(reactions):
            reaction = batch[0]
            guids = self._guids(reaction)
            case, kind = self._case(reaction)
            if kind in ("LOAD_CASE", "LOAD_GROUP") and guids and guids <= combined:
                continue
            try:
                found, doubt = self._convert(batch, guids, case)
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

    def _batches(self, reactions: list[Any]) -> list[list[Any]]:
        """The point reactions of one member in one case are read together, as a diagram is."""
        batches = defaultdict(list)
        for reaction in reactions:
            item = self._items.get(reaction.id())
            key = reaction.id()
            if item is not None and reaction.is_a("IfcStructuralPointReaction"):
                key = item.id(), self._case(reaction), reaction[8]
            batches[key].append(reaction)
        return list(batches.values())

    def _is_member_force(self, reaction: Any) -> bool:
        """Support reactions, bearing pressures and displacements are not."""
        item = self._items.get(reaction.id())
        if item is not None and item.is_a("IfcStructuralConnection"):
            return False
        return not any(load.is_a("IfcStructuralLoadSingleDisplacement") for load in loads_of(reaction))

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
        self, batch: list[Any], guids: frozenset[str], case: str
    ) -> tuple[list[StructuralResult], Problem | None]:
        if not guids:
            raise Unreadable("result_unlinked")
        members = [self._members[guid] for guid in sorted(guids)]
        found, doubt = self._reactions.read(batch, self._items[batch[0].id()], members, case)
        return found, Problem(doubt) if doubt else None
