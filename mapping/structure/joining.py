"""From elements to members: the model in which each set of elements that is one member has become one.

The concrete is joined first, then the steel at it. A member of concrete takes the GlobalId, the name and the material
of its weakest element, so that a better class in one piece never helps another.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import shapely

from calc.sp63.materials import CONCRETE_CLASSES
from geometry.rebar.rod import measure
from geometry.structure.joints import stretch
from ifc_io.model import Bar, Embedded, Member, Model
from ifc_io.read.hosting import Neighbours, hosting
from mapping.concrete.settings import MemberSettings
from mapping.grades import Grades
from mapping.structure.concrete_joints import ConcreteJoints
from mapping.structure.pieces import Pieces, Search, as_linear, as_plate, pieces_of
from mapping.structure.steel_joints import SteelJoints
from mapping.structure.substance import Substance

Joined = dict[Member, tuple[Member, ...]]


def join(model: Model, grades: Grades, settings: Mapping[Member, MemberSettings]) -> tuple[Model, Joined]:
    """The model of members, and the elements of each new one. `settings` are the job's keys for each element."""
    search = Search()
    concrete: Joined = {}
    links = list(ConcreteJoints(model, grades, Substance(model, grades), settings).links(search))
    for pieces in pieces_of(links):
        weakest = min(pieces.elements, key=lambda each: strength_rank(settings[each].concrete or grades.of(each).grade))
        if member := search.run(pieces.elements, partial(_concrete_member, weakest, pieces)):
            concrete[member] = tuple(pieces.elements)
    model = _with_joined(model, concrete)

    steel: Joined = {}
    for member, elements in SteelJoints(model, Substance(model, grades)).members(search):
        steel[member] = tuple(elements)
    model = _with_joined(model, steel)
    if search.faults:
        model = replace(model, unread=(*model.unread, *search.faults))
    return model, concrete | steel


def strength_rank(grade: str | None) -> int:
    """Concrete with no class that the code covers is the weakest of all."""
    return CONCRETE_CLASSES.index(grade) if grade in CONCRETE_CLASSES else -1


def _concrete_member(lead: Member, pieces: Pieces) -> Member | None:
    """A linear member has the axes of its longest element."""
    lead = replace(lead, whole=None, aspects=())  # these describe one element only
    if lead.area is None:
        return as_plate(lead, pieces.solids)
    frame = max(pieces.elements, key=lambda each: round(each.length or 0.0, 3)).frame
    ends = []
    for element in pieces.elements:
        axis = element.frame.to_world([(0, 0, 0), (element.length or 0.0, 0, 0)])
        ends += frame.to_local(axis)[:, 0].tolist()
    member = as_linear(lead, pieces.solids, frame, min(ends), max(ends))
    return None if member is None or _forks(member, pieces.elements) else member


def _forks(member: Member, elements: Sequence[Member]) -> bool:
    """Whether it has legs that stand apart, which as one section would have a lever arm that nothing gives them."""
    for element in elements:
        x = sum(stretch(element.solid, member.frame)) / 2
        whole, own = (shapely.get_num_geometries(each.solid.section(member.frame, x)) for each in (member, element))
        if whole > max(own, 1):
            return True
    return False


def _with_joined(model: Model, joined: Joined) -> Model:
    """Each new member stands in the place of its first element in the model, and has its bars traced anew."""
    if not joined:
        return model
    member_of: dict[Member, Member] = {}
    for member, elements in joined.items():
        member_of.update(dict.fromkeys(elements, member))
    members = tuple(dict.fromkeys(member_of.get(element, element) for element in model.members))

    bars = list(model.bars)
    traced, _ = hosting(Neighbours(list(joined)), bars, measure([bar.rod for bar in bars]))
    embedded = {member: traced[member] if member in joined else model.embedded[member] for member in members}
    hosts: dict[Bar, tuple[tuple[Member, Embedded], ...]] = dict.fromkeys(bars, ())
    for member, held in embedded.items():
        for each in held:
            hosts[each.bar] += ((member, each),)

    mates: dict[str, list[str]] = {}
    for elements in joined.values():
        guids = [element.guid for element in elements]
        mates.update(dict.fromkeys(guids, guids))
    unread = []
    for remark in model.unread:  # what may belong to one element bears on the whole member
        affects = remark.affects.union(*(mates[guid] for guid in remark.affects & mates.keys()))
        unread.append(replace(remark, affects=affects))
    near = Neighbours(members)
    return replace(model, members=members, embedded=embedded, hosts=hosts, near=near, unread=tuple(unread))
