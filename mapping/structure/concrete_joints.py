"""Which elements of concrete are one member.

Two straight, parallel elements of one kind are one member if they meet, and if one of these holds:

- they are parts of one element, such as an IfcBeam in two pours;
- bars cross the joint;
- one column, pile or wall stands on the other, as its slenderness would otherwise be lost.

Precast pieces need bars across the joint, and then are joined only if one stands on the other. Separate elements stay
separate where the joint is held anyway, as a column's is at a floor and a beam's over a column: each storey or span
is then a member with its own section, class and verdict.

A gap in a member, or a notch in a column, is closed if other concrete fills it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product

import numpy as np

from geometry.solids.frame import Array
from geometry.solids.solid import Prism
from geometry.structure import joints
from geometry.structure.joints import WIDEST_CUT, Butt, shared_part, stretch, turned
from geometry.tolerances import JOINT_GAP, PARALLEL_COSINE
from ifc_io.model import Container, Kind, Member, Model
from mapping.concrete.settings import MemberSettings
from mapping.grades import Family, Grades
from mapping.structure.pieces import Link, Search, close_pairs, filled, inside_any, is_upright
from mapping.structure.substance import Substance

PRECAST = re.compile(r"pre-?cast|prefab|fertigteil|hollow.?core|сборн|пустотн", re.IGNORECASE)

_ONE_ELEMENT = ("IfcBeam", "IfcColumn", "IfcPile", "IfcWall", "IfcSlab", "IfcFooting", "IfcMember")
_FLOORS = (Kind.SLAB, Kind.FOOTING)
_POSTS = (Kind.COLUMN, Kind.WALL, Kind.PILE, Kind.FOOTING)
_BESIDE = 0.03  # how far from a joint its support is looked for
_LEAST_GRIP = 0.05  # a bar that reaches less far into an element does not tie it
_LEAST_TIES = 2
_SLIGHTEST = 0.05  # the side of a section; anything slighter is grout or a finish
_SLENDER = 2.5  # length over the size of the section
_ALONGSIDE = 0.8  # of the shorter piece lies beside the longer
_LEAST_SEAM = 0.3  # of the lesser size across the joint is in contact


class ConcreteJoints:
    """`settings` are the job's keys for each element."""

    def __init__(
        self, model: Model, grades: Grades, substance: Substance, settings: Mapping[Member, MemberSettings]
    ) -> None:
        self._model, self._grades, self._substance, self._settings = model, grades, substance, settings
        self._wholes: dict[str, Container] = {}
        for container in sorted(model.containers, key=lambda each: len(each.parts)):
            if container.ifc_class.startswith(_ONE_ELEMENT):  # of nested ones, the outermost stays
                self._wholes.update(dict.fromkeys(container.parts, container))

    def links(self, search: Search) -> Iterator[Link]:
        straight = [element for element in self._model.members if self._may_be_joined(element)]
        for element in straight:
            if mended := search.run([element], partial(self._mended, element)):
                yield mended
        for kind, linear in product(Kind, (True, False)):
            alike = [each for each in straight if each.kind is kind and linear == (each.area is not None)]
            if len(alike) < 2:
                continue
            directions = np.array([each.frame.axes[0 if linear else 2] for each in alike])
            reach = np.array([self._reach(each) for each in alike])
            for pair in close_pairs(alike, directions, reach, PARALLEL_COSINE):
                both = pair.first, pair.second
                if link := search.run(both, partial(self._link, *both)):
                    yield link

    def _may_be_joined(self, element: Member) -> bool:
        is_stout = (element.area or 0.0) > _SLIGHTEST**2 or (element.thickness or 0.0) > _SLIGHTEST / 2
        return is_stout and not element.curved and element.kind is not Kind.OTHER and self._is_concrete(element)

    def _is_concrete(self, element: Member) -> bool:
        """Heavy concrete throughout."""
        grading = self._grades.of(element)
        if grading.light or grading.layered:
            return False
        if grading.family is Family.UNKNOWN:  # it may as well be masonry or a mullion
            return self._settings[element].concrete is not None or self._substance.holds_bars(element)
        return grading.family is Family.CONCRETE

    def _reach(self, element: Member) -> Array:
        """Half of the widest gap, in the directions in which a neighbour may have cut the element."""
        axes = np.abs(element.frame.axes)
        if element.area:
            return axes[0] * WIDEST_CUT / 2
        if element.guid in self._wholes:
            return axes[:2].max(axis=0) * WIDEST_CUT / 2
        return axes[1] * WIDEST_CUT / 2 if element.kind is Kind.WALL else np.zeros(3)

    def _mended(self, element: Member) -> Link | None:
        """One element that its neighbours cut through."""
        solid, frame = element.solid, element.frame
        if isinstance(solid, Prism) and len(solid.rings) == 1:  # in one piece, and notched only if extruded sideways
            lengthwise = abs(solid.frame.axes[0] @ frame.axes[0]) > PARALLEL_COSINE
            if element.thickness or lengthwise:
                return None
        gaps = joints.gaps_in(solid, frame)
        if element.thickness:
            gaps += joints.gaps_in(solid, turned(frame, 1))
        elif element.kind is Kind.COLUMN:
            gaps += joints.notches_in(solid, frame)
        fillers = self._filled(gaps, element)
        return Link(element, element, fillers) if fillers else None

    def _filled(self, gaps: list[Prism], *own: Member) -> list[Prism]:
        def is_concrete(other: Member) -> bool:
            return other not in own and self._is_concrete(other)

        return list(filled(gaps, self._model, is_concrete))

    def _link(self, first: Member, second: Member) -> Link | None:
        may_stand = is_upright(first.frame) if first.area else first.kind is Kind.WALL
        if not (may_stand or self._is_one_element(first, second) or self._ties(first, second) >= _LEAST_TIES):
            return None
        if first.area:
            if shared_part(first.solid, second.solid, first.frame) >= _ALONGSIDE:
                return self._in_pours(first, second)
            return self._end_to_end(first, second)
        if shared_part(first.solid, second.solid, turned(first.frame, 2)) < 0.5:
            return self._face_to_face(first, second)
        return self._edge_to_edge(first, second)

    def _is_one_element(self, first: Member, second: Member) -> bool:
        whole = self._wholes.get(first.guid)
        return whole is not None and whole is self._wholes.get(second.guid)

    def _is_precast(self, element: Member) -> bool:
        names = [element.name, element.type_name, element.description, *(each.name for each in element.materials)]
        said = self._settings[element].precast or element.guid in self._model.precast
        return said or any(map(PRECAST.search, names))

    def _ties(self, first: Member, second: Member, least_share: float = 0.0) -> int:
        """How many bars reach into both, with at least this share of their length in the two together."""
        count = 0
        for own in self._model.embedded[first]:
            for host, other in self._model.hosts[own.bar]:
                if host is second and min(own.share, other.share) * own.bar.rod.length >= _LEAST_GRIP:
                    count += own.share + other.share >= least_share
        return count

    def _is_continuous(self, first: Member, second: Member, standing: bool) -> bool:
        """Whether the concrete goes on through a joint across the member."""
        tied = self._ties(first, second) >= _LEAST_TIES
        if self._is_precast(first) or self._is_precast(second):
            return standing and tied
        caged_apart = self._substance.holds_bars(first) and self._substance.holds_bars(second)
        return standing or tied or (self._is_one_element(first, second) and not caged_apart)

    def _is_bonded(self, first: Member, second: Member) -> bool:
        """Whether layers work together: their own bars tie them, or they are one element of one class."""
        tied = self._ties(first, second, least_share=0.9) >= _LEAST_TIES
        one_element = self._is_one_element(first, second)
        if self._is_precast(first) or self._is_precast(second):
            return tied and one_element
        return tied or (one_element and self._grades.of(first).grade == self._grades.of(second).grade)

    def _is_held(self, first: Member, second: Member, line: Array, offsets: Array, kinds: tuple[Kind, ...]) -> bool:
        """Whether, over half the points of a joint's line, concrete of these kinds lies at one of the offsets."""
        if self._is_one_element(first, second):
            return False

        def holds(other: Member) -> bool:
            in_line = other.kind is first.kind and abs(other.frame.axes[2] @ first.frame.axes[2]) > PARALLEL_COSINE
            return other.kind in kinds and not in_line and self._substance.may_be_concrete(other)

        probes = line[:, None] + offsets
        found = inside_any(probes.reshape(-1, 3), self._model, holds).reshape(len(line), -1)
        return bool(found.max(axis=1).mean() >= 0.5)

    def _across(self, first: Member, second: Member, joint: Butt) -> Link | None:
        fillers = self._filled(joint.fillers, first, second)
        return Link(first, second, fillers) if len(fillers) == len(joint.fillers) else None

    def _end_to_end(self, first: Member, second: Member) -> Link | None:
        upright = is_upright(first.frame)
        joint = joints.butt(first.solid, second.solid, first.frame)
        if joint is None or _is_head(first, second) or not self._is_continuous(first, second, upright):
            return None
        left, bottom, right, top = joint.face.bounds
        y, z = (right - left) / 2 + _BESIDE, (top - bottom) / 2 + _BESIDE
        x = abs(joint.gap) / 2 + _BESIDE
        sides = [(0, 0), (0, -z), (0, z), (-y, 0), (y, 0)] if upright else [(0, 0), (0, -z)]
        offsets = np.array([(along, *side) for along, side in product((-x, 0, x), sides)]) @ first.frame.axes
        if self._is_held(first, second, joint.centre[None], offsets, _FLOORS if upright else _POSTS):
            return None
        return self._across(first, second, joint)

    def _in_pours(self, first: Member, second: Member) -> Link | None:
        """Posts side by side are a wall of piles or a twin column, unless they are flat-sided parts of one element."""
        if not self._is_bonded(first, second):
            return None
        if is_upright(first.frame) and not (self._is_one_element(first, second) and _is_flat_sided(first)):
            return None
        seam = joints.seam(first.solid, second.solid, first.frame)
        least = _LEAST_SEAM * min(first.area or 0.0, second.area or 0.0) ** 0.5
        return Link(first, second) if seam and seam[1] >= least else None

    def _face_to_face(self, first: Member, second: Member) -> Link | None:
        if not self._is_bonded(first, second):
            return None
        joint = joints.butt(first.solid, second.solid, turned(first.frame, 2))
        return Link(first, second, joint.fillers) if joint and joint.gap <= JOINT_GAP else None

    def _edge_to_edge(self, first: Member, second: Member) -> Link | None:
        frame, solids, is_wall = first.frame, (first.solid, second.solid), first.kind is Kind.WALL
        standing = is_wall and shared_part(*solids, frame) >= _ALONGSIDE > shared_part(*solids, turned(frame, 1))
        if not self._is_continuous(first, second, standing):
            return None
        if not (standing or self._is_one_element(first, second) or _are_flush(first, second)):
            return None
        seam = joints.seam(*solids, turned(frame, 2))
        if seam is None:
            return self._across_neighbour(first, second, standing)
        line, length = seam
        if length < _LEAST_SEAM * min(first.length or 0, first.width or 0, second.length or 0, second.width or 0):
            return None
        if self._is_held(first, second, line, *_supports_of_plate(first, second, standing)):
            return None
        return Link(first, second)

    def _across_neighbour(self, first: Member, second: Member, standing: bool) -> Link | None:
        """Plates with a beam, a wall or a floor between them."""
        if not (standing or self._is_one_element(first, second)):
            return None
        for axis in (1, 0):
            joint = joints.butt(first.solid, second.solid, turned(first.frame, axis))
            if joint and joint.gap > 0:
                line = joints.points_in(joint.fillers[0]) if joint.fillers else joint.centre[None]
                held = self._is_held(first, second, line, *_supports_of_plate(first, second, standing))
                return None if held else self._across(first, second, joint)
        return None


def _is_head(first: Member, second: Member) -> bool:
    """Whether one is a cap or a pedestal of the other: far stouter than it, and short."""
    slim, stout = sorted((first, second), key=lambda each: each.area or 0.0)
    area = stout.area or 0.0
    return area > 2 * (slim.area or 0.0) and (stout.length or 0.0) < _SLENDER * area**0.5


def _is_flat_sided(post: Member) -> bool:
    section = post.solid.section(post.frame, (post.length or 0.0) / 2)
    return bool(section.area > 0.95 * section.oriented_envelope.area)


def _are_flush(first: Member, second: Member) -> bool:
    through = turned(first.frame, 2)
    steps = np.subtract(stretch(first.solid, through), stretch(second.solid, through))
    return bool(np.abs(steps).max() <= JOINT_GAP)


def _supports_of_plate(first: Member, second: Member, standing: bool) -> tuple[Array, tuple[Kind, ...]]:
    """Where from a joint between plates a support would lie, and of what kinds it may be."""
    z = max(first.thickness or 0.0, second.thickness or 0.0) / 2 + _BESIDE
    in_plane = [(0, 0), (-_BESIDE, 0), (_BESIDE, 0), (0, -_BESIDE), (0, _BESIDE)]
    kinds: tuple[Kind, ...] = (Kind.BEAM, Kind.WALL)
    sides = [0, -z]
    if first.kind is Kind.WALL:
        kinds = _FLOORS if standing else (Kind.WALL, Kind.COLUMN)
        sides.append(z)
    return np.array([(*place, side) for place, side in product(in_plane, sides)]) @ first.frame.axes, kinds
