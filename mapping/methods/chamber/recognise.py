"""The elements round a charge, sorted into the concrete that may make a chamber and all the rest."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from calc.chamber.inputs import Cover
from geometry.chamber import parts
from geometry.chamber.bodies import Bodies
from geometry.chamber.edges import REACH
from geometry.chamber.parts import Plate, TieBeam
from geometry.chamber.recognise import Enclosure, Flaw, NotAChamber, find_room
from geometry.chamber.room import Face
from geometry.solids.boxes import box_of
from geometry.solids.frame import Array
from geometry.tolerances import (
    SIZE_DECIMALS,
)
from ifc_io.model import Kind, Member
from mapping.grades import Family, Grading, words
from mapping.methods.chamber import elements
from mapping.methods.chamber.elements import LINEAR, is_doubtful, is_ground, may_be_concrete
from mapping.methods.chamber.entry import ChamberEntry
from mapping.methods.method import Context
from mapping.tables.spelling import fold

_LARGEST_LEAF = 0.25  # of a panel, as for its openings
_PROUD = 0.2  # m: how far a lining or a leaf may stand out of a panel
_LEAST_COVER = 0.05  # a member that closes less of a vent is a purlin or a frame
_CLADDING, _MASONRY, _STEEL = 50.0, 300.0, 7850.0  # kg/m³: the lightest panel, block and plate


class NothingNear(Exception):
    """No selected concrete is within reach of the point."""


@dataclass(frozen=True, eq=False)
class Site:
    """A chamber in the model. `members` are elements, by the indices of `bodies`; `others` are those left out."""

    members: list[Member]
    others: list[Member]
    bodies: Bodies
    found: Enclosure
    plates: dict[Face, Plate]
    tie: TieBeam | None
    leaves: frozenset[Member] = frozenset()

    def of(self, indices: Iterable[int]) -> list[Member]:
        return [self.members[index] for index in sorted(indices)]

    @property
    def middle(self) -> Array:
        return self.found.frame.to_world(np.array(self.found.room.size) / 2)

    def _others_near(self, context: Context) -> list[Member]:
        near = set(context.structure.framing.near(np.array([self.middle, self.middle]), max(self.found.room.size)))
        return [member for member in self.others if member in near]

    def finishes(self, context: Context) -> list[Member]:
        """The floors, linings and door leaves that were left out, and lie within the faces of the panels."""
        reach, size, found = max(self.found.thickness.values()) + _PROUD, np.array(self.found.room.size), []
        for member in context.structure.framing.near(np.array([self.middle, self.middle]), size.max()):
            low, high = box_of(self.found.frame.to_local(member.solid.vertices))
            is_within = (low >= -reach).all() and (high <= size + reach).all()
            if not is_within or member in self.members or elements.has_mesh(context, member):
                continue
            if member in self.leaves or (may_be_concrete(context, member) and elements.is_finish(context, member)):
                found.append(member)
        return found

    def blocked(self, context: Context, vent: Face) -> float:
        """The area of a vent that concrete other than the beams closes, whether or not the job selects it.

        Unselected concrete that closes much of it is the vent's own cover.
        """
        regions = list(parts.blocking(self.bodies, self.found, vent, self.plates, self.tie).values())
        concrete = [
            each.solid for each in self._others_near(context) if context.grades.of(each).family is Family.CONCRETE
        ]
        unselected = parts.blocking(Bodies(concrete), self.found, vent, self.plates, self.tie).values()
        if parts.share_of_vent(self.found, vent, unselected) <= parts.MOST_BLOCKED:
            regions += unselected
        W, T = self.found.room.outline(vent).size
        return round(parts.share_of_vent(self.found, vent, regions) * W * T, SIZE_DECIMALS)

    def covers(self, context: Context, vent: Face, density: float) -> Iterator[Cover]:
        """What closes a vent in the model, if together it closes much of it."""
        area = float(np.prod(self.found.room.outline(vent).size))
        others = self._others_near(context)
        closing = parts.bodies_in_vent(Bodies([member.solid for member in others]), self.found, vent)
        shares = [(others[i], covered.area / area) for i, covered in closing if covered.area >= _LEAST_COVER * area]
        if sum(share for _, share in shares) <= parts.MOST_BLOCKED:
            return
        for member, share in shares:
            thickness = round(member.thickness or member.solid.volume / (share * area), SIZE_DECIMALS)
            mass = _least_mass(context.grades.of(member), thickness, density)
            yield Cover(member.name.strip() or member.guid, thickness, mass)


def _least_mass(grading: Grading, thickness: float, density: float) -> float:
    """Per area. Steel with no grade may be a hollow panel that is modelled solid."""
    written = fold(grading.written)
    if grading.family is Family.CONCRETE and not grading.light:
        return (grading.concrete_thickness or thickness) * density
    if grading.layered:
        return thickness * _CLADDING
    if grading.family is Family.STEEL and grading.grade:
        return thickness * _STEEL
    stone = grading.family is Family.CONCRETE or words.CELLULAR.search(written) or words.MASONRY.search(written)
    return thickness * (_MASONRY if stone else _CLADDING)


def find_site(context: Context, entry: ChamberEntry) -> Site:
    """The chamber round the first charge, else amid what `select` names. Raises `NotAChamber` or `NothingNear`."""
    selected = context.select(entry.select)
    try:
        return site_round(context, np.array(entry.charges[0].at_m), set(selected), set(entry.vents))
    except (NotAChamber, NothingNear):
        if entry.select and selected:
            corners = np.concatenate([element.solid.bounds for element in selected])
            middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
            with suppress(NotAChamber, NothingNear):
                return site_round(context, middle, set(selected), set(entry.vents))
        raise


def site_round(context: Context, point: Array, selected: set[Member], vents: set[Face], reach: float = REACH) -> Site:
    """`selected` limits the walls and the roof. Beams and whatever lies under the point come from the whole model.

    `vents` are those that the room is meant to have.
    """
    near = context.structure.framing.near(np.array([point, point]), reach)
    near = [each for each in near if not (may_be_concrete(context, each) and elements.is_finish(context, each))]
    concrete = [each for each in near if may_be_concrete(context, each)]
    if not selected.intersection(concrete):
        raise NothingNear
    kept = [each for each in concrete if each in selected or each.kind in LINEAR or is_ground(each, point)]
    # A wall or slab with neither a known material nor bars may be the vent itself.
    sure = [each for each in kept if is_ground(each, point) or not is_doubtful(context, each)]
    trials = [kept] if sure == kept else [kept, sure]
    outcomes, refusals = [], []
    for members in trials:
        try:
            site = _site(members, near, selected, point, vents)
            if leaves := _leaves(context, site):
                site = _site([each for each in members if each not in leaves], near, selected, point, vents)
                site = replace(site, leaves=frozenset(leaves))
        except NotAChamber as refusal:
            refusals.append(refusal)
            continue
        if vents <= site.found.room.vents:
            return site
        outcomes.append(site)
    if outcomes:
        return outcomes[0]
    raise refusals[0]


def _leaves(context: Context, site: Site) -> set[Member]:
    """The doors and hatches in panels whose own concrete is in no doubt."""
    leaves: set[Member] = set()
    for plate in site.plates.values():
        small = site.of(parts.small_parts(site.bodies, plate, _LARGEST_LEAF))
        found = {each for each in small if elements.may_be_leaf(context, each)}
        rest = [each for each in site.of(plate.bodies) if each not in found]
        if rest and not any(elements.may_be_leaf(context, each) for each in rest):
            leaves |= found
    return leaves


def _site(members: list[Member], near: list[Member], selected: set[Member], point: Array, vents: set[Face]) -> Site:
    linear = [index for index, member in enumerate(members) if member.kind in LINEAR]
    footings = [index for index, member in enumerate(members) if member.kind is Kind.FOOTING]
    walls = [index for index, member in enumerate(members) if member in selected]
    bodies = Bodies([member.solid for member in members], linear)
    found = find_room(bodies, point, walls, footings, window=Face.FRONT in vents)
    plates = {face: parts.find_plate(bodies, found, face) for face in found.thickness}
    tie = parts.find_tie(bodies, found) if len(found.room.vents) == 2 else None
    for vent in sorted(found.room.vents):
        share = parts.share_of_vent(found, vent, parts.blocking(bodies, found, vent, plates, tie).values())
        if share > parts.MOST_BLOCKED:
            raise NotAChamber(Flaw.VENT_BLOCKED, share)
    taken = set(members)
    others = [member for member in near if member not in taken]
    return Site(members=members, others=others, bodies=bodies, found=found, plates=plates, tie=tie)
