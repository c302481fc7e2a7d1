"""Everything structural in one file, element by element. A broken element costs only itself."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import ifcopenshell

from geometry.solids.frame import Array
from ifc_io.model import Bar, Member, Problem, Remark, SourceFile, UnusableFile, problem_of
from ifc_io.read.bars import Bars
from ifc_io.read.descriptions import Descriptions
from ifc_io.read.members import Members
from ifc_io.read.relations import Relations, by_type, entities, links, text
from ifc_io.read.roles import Role, is_deck, role_of
from ifc_io.read.shapes import Shapes
from ifc_io.read.units import unit_factors
from ifc_io.read.unread_bounds import axis_box, possible_box
from ifc_io.step import limits
from ifc_io.step.damage import Damage
from ifc_io.step.source import Source

_STEEL = (Role.BAR, Role.MESH, Role.TENDON)
_NO_CORES = (Role.ACCESSORY, Role.WALL, Role.SLAB, Role.FOOTING)
_SHORTEST_UNIT, _LONGEST_UNIT = 1e-7, 1e4  # m: a unit of length outside these is a fault in the file
_HIDDEN = ("IFCREINFORCING", "IFCTENDON")
_NOT_ELEMENTS = ("IFCREL", "IFCPROPERTY", "IFCELEMENTQ")


@dataclass(frozen=True, slots=True)
class Stray:
    """Unread steel. It affects the members that `box` meets; with no box those of `kin`; with neither, all."""

    remark: Remark
    box: Array | None = None
    kin: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class LostBody:
    """An unread member: where it may lie, and the names of its materials."""

    guid: str
    box: Array
    materials: frozenset[str]


@dataclass
class Allowance:
    """What is left of the limits on bars, for all the files of a run."""

    bars: int = field(default_factory=lambda: limits.BARS)
    points: int = field(default_factory=lambda: limits.BAR_POINTS)


def remark_on(element: Any, problem: Problem, affects: frozenset[str] = frozenset()) -> Remark:
    guid = text(element.get_argument(0)) or f"#{element.id()}"
    return Remark(guid, element.is_a(), text(element.get_argument(2)) if len(element) > 2 else "", problem, affects)


def _subclasses(declared: Any) -> list[str]:
    return [declared.name().upper(), *(name for subtype in declared.subtypes() for name in _subclasses(subtype))]


class Contents:
    """`read` fills the lists. `webs` are the members whose z lies along the web of an I section."""

    def __init__(self, source: Source, index: int) -> None:
        ifc = source.ifc
        self.source, self._index = source, index
        roles: dict[str, Role | None] = {}
        self.elements: list[tuple[Any, Role]] = []
        for element in by_type(ifc, "IfcElement"):
            if element.is_a() not in roles:
                roles[element.is_a()] = role_of(element)
            if role := roles[element.is_a()]:
                self.elements.append((element, role))
            elif element.is_a() == "IfcCovering" and is_deck(element):
                self.elements.append((element, Role.PLATE))
        self.units = unit_factors(ifc)
        damage = Damage(source)
        unit_lost = any(units.id() in damage.holders for units in by_type(ifc, "IfcUnitAssignment"))
        scale = self.units.get("LENGTHUNIT", math.nan)
        angle = self.units.get("PLANEANGLEUNIT", math.nan if unit_lost else 1.0)
        if not (_SHORTEST_UNIT < scale < _LONGEST_UNIT and angle > 0):
            if self.elements:
                raise UnusableFile(source.path, Problem("file_no_unit"))
            scale = angle = 1.0
        project = next((text(project[0]) for project in by_type(ifc, "IfcProject")), "")
        self.file = SourceFile(source.path, source.sha256, ifc.schema_identifier, scale, project, source)
        self.relations = Relations(ifc)
        self.shapes = Shapes(ifc, scale, angle, damage)
        self.members: list[Member] = []
        self.webs: list[Member] = []
        self.accessories: list[Member] = []
        self.bars: list[Bar] = []
        self.unread: list[Remark] = []
        self.strays: list[Stray] = []
        self.lost_bodies: list[LostBody] = []
        self.lost_places: dict[str, Array | None] = {}  # a box round each unread member, if there is one
        self.warnings: list[Remark] = []

    def read(self, allowance: Allowance, tick: Callable[[int], None]) -> None:
        descriptions = Descriptions(self.source.ifc, self.shapes.scale, self.relations, self.shapes.damage)
        steel = self._steel_items(allowance)
        self._read_bodies(Members(self.shapes, self.relations, descriptions, self._index), tick)
        self._read_steel(Bars(self.shapes, self.relations, descriptions, self._index), steel, allowance, tick)
        self._note_damage(descriptions.damaged)

    def guids_under(self, element: Any) -> frozenset[str]:
        """The GlobalIds of an element and of all its parts."""
        numbers = [element.id(), *self.relations.descendants(element.id())]
        return frozenset(text(self.source.ifc.by_id(number).get_argument(0)) or f"#{number}" for number in numbers)

    def add_stray(self, element: Any, problem: Problem) -> None:
        wholes = self.relations.ancestors(element.id())
        kin = self.guids_under(wholes[-1]) if wholes else frozenset()
        self.strays.append(Stray(remark_on(element, problem), possible_box(element, self.shapes), kin))

    def _steel_items(self, allowance: Allowance) -> list[tuple[Any, Role, tuple[Any, ...]]]:
        """Counts the bars before any is unfolded, as a small file can map billions."""
        found: list[tuple[Any, Role, tuple[Any, ...]]] = []
        for element, role in self.elements:
            if role is Role.TENDON:
                self.add_stray(element, Problem("tendon"))
            elif role in _STEEL:
                try:
                    items = self.shapes.items(element)
                    count = self.shapes.count(items)
                except Exception as error:
                    self.add_stray(element, problem_of(error))
                    continue
                allowance.bars -= count
                if items or not self._has_parts(element, _STEEL):
                    found.append((element, role, items))
        self._check(allowance)
        return found

    def _check(self, allowance: Allowance) -> None:
        if allowance.bars < 0 or allowance.points < 0:
            data = {"limit": limits.BARS, "points": limits.BAR_POINTS}
            raise UnusableFile(self.source.path, Problem("file_too_many_bars", data))

    def _read_steel(
        self, reader: Bars, steel: list[tuple[Any, Role, Any]], allowance: Allowance, tick: Callable[[int], None]
    ) -> None:
        for done, (element, role, items) in enumerate(steel, 1):
            try:
                bars, doubt = reader.read(element, items, role is Role.MESH, allowance.points)
            except Exception as error:
                if problem_of(error).code == "file_too_many_bars":
                    self._check(Allowance(points=-1))
                self.add_stray(element, problem_of(error))
                continue
            self.bars += bars
            for bar in bars:
                allowance.points -= len(bar.rod.points)
            if self.relations.openings and any(map(self._cuts, self.relations.openings.get(element.id(), ()))):
                self.add_stray(element, Problem("bar_opening"))
            if doubt:
                self.warnings.append(remark_on(element, doubt))
            if done % 500 == 0:
                tick(500)

    def _cuts(self, opening: Any) -> bool:
        """Whether an opening has a body. One that has only a reference shape is cut already."""
        with suppress(Exception):
            return bool(self.shapes.items(opening))
        return True

    def _read_bodies(self, reader: Members, tick: Callable[[int], None]) -> None:
        bodiless = []
        for element, role in self.elements:
            if role in _STEEL:
                continue
            try:
                if role is Role.ACCESSORY:
                    pieces = reader.accessories(element)
                    self.accessories += pieces
                    if not pieces:
                        bodiless.append(element)
                elif found := reader.members(element, role):
                    self.members += [read.member for read in found]
                    self.webs += [read.member for read in found if read.web]
                    own = frozenset([found[0].member.guid])
                    self.unread += [remark_on(feature, problem, own) for feature, problem in found[0].uncut]
                    if len(found) > 1:
                        self.warnings.append(remark_on(element, Problem("element_several", {"count": len(found)})))
                else:
                    self._note_no_body(element, role)
            except Exception as error:
                remark = remark_on(element, problem_of(error))
                self.unread.append(remark_on(element, remark.problem, frozenset([remark.guid])))
                box = self.lost_places[remark.guid] = possible_box(element, self.shapes)
                if box is None:
                    box = axis_box(element, self.shapes)
                if role not in _NO_CORES and box is not None:
                    self.lost_bodies.append(LostBody(remark.guid, box, reader.material_names(element)))
            tick(1)
        if bodiless:
            self.warnings.append(remark_on(bodiless[0], Problem("accessories_no_body", {"count": len(bodiless)})))

    def _has_parts(self, element: Any, roles: tuple[Role, ...]) -> bool:
        parts = map(self.source.ifc.by_id, self.relations.descendants(element.id()))
        return any(role_of(part) in roles and part.get_argument(6) is not None for part in parts)

    def _note_no_body(self, element: Any, role: Role) -> None:
        """A container stands for its parts. Anything else with no body is unread, if it is surely structural."""
        if element.is_a() == "IfcElementAssembly" and self.relations.children.get(element.id()):
            return
        if self._has_parts(element, tuple(set(Role) - {*_STEEL, Role.ACCESSORY})):
            return
        remark = remark_on(element, Problem("element_no_body"), self.guids_under(element))
        doubtful = role is Role.UNTOLD and element.is_a() != "IfcBuildingElementPart"
        (self.warnings if doubtful else self.unread).append(remark)

    def _note_damage(self, damaged: dict[int, Problem]) -> None:
        """Lists the lost records that were elements or relationships, and the elements whose data was lost."""
        ifc = self.source.ifc
        if not (self.source.dropped or self.source.dangling):
            return
        numbers = {element.id() for element, _ in self.elements}
        classes = ifcopenshell.schema_by_name(ifc.schema_identifier).declaration_by_name("IfcElement")
        elements = set(_subclasses(classes))
        for record in self.source.dropped:
            problem = Problem("element_damaged", {"record": record.step_id})
            remark = Remark(record.guid or f"#{record.step_id}", record.ifc_class, record.name, problem)
            if record.ifc_class.startswith(_HIDDEN) and not record.ifc_class.endswith("TYPE"):
                self.strays.append(Stray(remark, kin=self._kin_of_lost(record.step_id)))
            elif record.ifc_class.startswith(("IFCRELVOIDS", "IFCRELASSOCIATESMAT", "IFCRELDEFINES", "IFCRELAGG")):
                damaged.update(dict.fromkeys(record.uses, Problem("element_data_damaged", problem.data)))
            elif record.ifc_class in elements or (record.guid and not record.ifc_class.startswith(_NOT_ELEMENTS)):
                self.unread.append(remark)
                # With a garbled class it may have been a relationship. An element uses no other element.
                damaged.update(dict.fromkeys(record.uses, Problem("element_data_damaged", problem.data)))
        if lost_voids := [record for record in self.source.dropped if record.ifc_class.startswith("IFCRELVOIDS")]:
            for opening in by_type(ifc, "IfcOpeningElement"):
                if not opening.VoidsElements:
                    self.add_stray(opening, Problem("element_damaged", {"record": lost_voids[0].step_id}))
        if self.source.dropped:
            first = self.source.dropped[0].step_id
            problem = Problem("file_records_dropped", {"count": len(self.source.dropped), "record": first})
            self.warnings.append(Remark(self.file.project_guid, "IfcProject", self.source.path.name, problem))
        for holder, lost in self.shapes.damage.attributes.items():
            relation = ifc.by_id(holder)
            if 5 in lost and relation.is_a() in ("IfcRelVoidsElement", "IfcRelDefinesByType"):
                problem = Problem("element_data_damaged", {"record": lost[5]})
                damaged.update({item.id(): problem for item in entities(relation[4])})
        self._note_missing_elements()
        for kind, item in links(ifc, "IfcRelDefinesByType", 5, 4) if damaged else ():
            if kind.id() in damaged:
                damaged.setdefault(item.id(), damaged[kind.id()])
        for number in sorted(damaged.keys() & numbers):
            element = ifc.by_id(number)
            if role_of(element) in _STEEL:
                self.add_stray(element, damaged[number])
            else:
                self.unread.append(remark_on(element, damaged[number], self.guids_under(element)))

    def _note_missing_elements(self) -> None:
        """Elements that a storey or a whole lists, but that are not in the file at all."""
        dropped = {record.step_id for record in self.source.dropped}
        lists = {"IfcRelContainedInSpatialStructure": 4, "IfcRelAggregates": 5}
        damage = self.shapes.damage
        for holder, index, lost in self.source.dangling:
            if lost in dropped or holder not in damage.attributes:
                continue
            if lists.get(self.source.ifc.by_id(holder).is_a()) == index:
                dropped.add(lost)
                problem = Problem("element_damaged", {"record": lost})
                self.unread.append(Remark(f"#{lost}", "", "", problem, self._kin_of_lost(lost)))

    def _kin_of_lost(self, lost: int) -> frozenset[str]:
        holders = {holder for holder, _, missing in self.source.dangling if missing == lost}
        for relation in map(self.source.ifc.by_id, holders & self.shapes.damage.attributes.keys()):
            if relation.is_a() == "IfcRelAggregates":
                for whole in entities(relation[4]):
                    return self.guids_under((self.relations.ancestors(whole.id()) or [whole])[-1])
        return frozenset()
