"""Which pieces of steel are one member: a web with its flanges, an I with cover plates, or either in lengths.

Only steel at concrete is looked at, as no other is checked.

1. Every I, and every long plate, may be a stem. Stems end to end are one if they are spliced: within a concrete member,
   by a plate that runs across the joint, as parts of one container, or in a span, where nothing carries the joint.
   End plates may lie between them.
2. The long plates that lie flat on a stem, within a weld's gap, are its flanges.
3. The whole is a member if its section is an I.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from geometry.members.i_section import i_section
from geometry.members.section_outline import Outline
from geometry.members.shape import Z, forwards
from geometry.solids.boxes import box_of, grown, meet, meeting_pairs
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.structure import joints
from geometry.structure.joints import shared_length, stretch, turned
from geometry.tolerances import COORDINATE_DECIMALS, COORDINATE_NOISE, JOINT_GAP, PARALLEL_COSINE
from ifc_io.model import Kind, Member, Model
from mapping.grades import Family
from mapping.structure.pieces import Link, Pieces, Search, as_linear, close_pairs, filled, is_upright, pieces_of
from mapping.structure.substance import THICKEST_PLATE, Substance, whole_section

_THINNEST_PLATE = 0.004  # a thinner one is a deck
_WIDEST_FLANGE = 1.0
_PAST_THE_END = 0.3
_END_PLATES = 2 * THICKEST_PLATE
_AT_CONCRETE = 0.25  # a deck and a flange
_AT_A_SUPPORT = 0.3  # a bearing, a corbel or a cleat may lie between
_ALONG = 0.999  # the cosine between a flange and its web, which may be cambered


class SteelJoints:
    """`model` has the concrete already joined."""

    def __init__(self, model: Model, substance: Substance) -> None:
        self._model, self._substance = model, substance
        self._frames: dict[Member, Frame] = {}
        self._beside: defaultdict[Member, list[Member]] = defaultdict(list)
        self._containers = {}
        for container in sorted(model.containers, key=lambda each: -len(each.parts)):
            self._containers.update(dict.fromkeys(container.parts, container))

    def members(self, search: Search) -> Iterator[tuple[Member, list[Member]]]:
        """Each joined member with its elements, the stems first."""
        pairs = self._parallel_pairs()
        for pair in pairs:
            self._beside[pair.first].append(pair.second)
            self._beside[pair.second].append(pair.first)
        links = []
        for pair in pairs:
            both = pair.first, pair.second
            if link := search.run(both, partial(self._splice, *both)):
                links.append(link)
        chains = pieces_of(links)
        chained = {link.first for link in links} | {link.second for link in links}
        chains += [Pieces([each]) for each in self._beside if each not in chained]
        taken: set[Member] = set()
        for chain in chains:
            is_free = taken.isdisjoint(chain.elements)
            if is_free and (found := search.run(chain.elements, partial(self._member, chain, taken))):
                taken.update(found[1])
                yield found

    def _parallel_pairs(self) -> list[Link]:
        """Of long pieces, at least one of which lies at concrete."""
        family = self._substance.family
        concrete = [each for each in self._model.members if family(each) in (Family.CONCRETE, Family.UNKNOWN)]
        pieces = [each for each in self._model.members if family(each) in (Family.STEEL, Family.UNKNOWN)]
        pieces = [each for each in pieces if _is_long(each)]
        if len(pieces) < 2 or not concrete:
            return []
        directions = np.array([_along(each) for each in pieces])
        pairs = close_pairs(pieces, directions, np.abs(directions) * _END_PLATES / 2, _ALONG)
        boxes = [np.array([each.solid.bounds for each in some]) for some in (pieces, concrete)]
        at_concrete = set()
        for piece, other in zip(*meeting_pairs(grown(boxes[0], _AT_CONCRETE), boxes[1]), strict=True):
            if concrete[other].kind is not Kind.OTHER and concrete[other] is not pieces[piece]:
                at_concrete.add(pieces[piece])
        return [pair for pair in pairs if pair.first in at_concrete or pair.second in at_concrete]

    def _frame(self, piece: Member) -> Frame:
        """Along the piece, with z up; or, if it stands, with z along its web."""
        if piece not in self._frames:
            x, origin = _along(piece), piece.frame.origin
            frame = Frame.along(origin, x, piece.frame.axes[2])
            if not is_upright(frame):
                frame = Frame.along(origin, forwards(x), Z)
            elif not self._substance.is_i(piece):
                _, across, depth = _sizes(piece, frame)
                frame = Frame.along(origin, x * np.sign(x[2]), forwards(frame.axes[1 if across > depth else 2]))
            self._frames[piece] = frame
        return self._frames[piece]

    def _is_stem(self, piece: Member) -> bool:
        if not self._substance.is_steel(piece):
            return False
        length, across, depth = _sizes(piece, self._frame(piece))
        is_web = _THINNEST_PLATE <= across <= THICKEST_PLATE and 4 * across <= depth <= length / 2
        return is_web or self._substance.is_i(piece)

    def _splice(self, first: Member, second: Member) -> Link | None:
        frame = self._frame(first)
        gap = -shared_length(stretch(first.solid, frame), stretch(second.solid, frame))
        if not -JOINT_GAP <= gap <= _END_PLATES or abs(_along(first) @ _along(second)) < PARALLEL_COSINE:
            return None
        if not (self._is_stem(first) and self._is_stem(second)):
            return None
        joint = joints.butt(first.solid, second.solid, frame)
        if joint is None or not self._is_spliced(first, second, joint):
            return None
        fillers = list(filled(joint.fillers, self._model, self._substance.is_steel))
        return Link(first, second, fillers) if len(fillers) == len(joint.fillers) else None

    def _is_spliced(self, first: Member, second: Member, joint: joints.Butt) -> bool:
        """Two beams that only meet over a support are not."""
        container = self._containers.get(first.guid)
        if container is not None and container is self._containers.get(second.guid):
            return True
        for other in self._model.near(np.array([joint.centre, joint.centre]), JOINT_GAP):
            along = other.area and abs(other.frame.axes[0] @ joint.frame.axes[0]) > _ALONG
            if along and self._substance.may_be_concrete(other) and _runs_across(other, joint, JOINT_GAP):
                return True
        if not is_upright(joint.frame) and self._is_in_a_span(first, second, joint):
            return True
        plates = set(self._beside[first]).intersection(self._beside[second])
        return any(_runs_across(plate, joint, _PAST_THE_END) and self._lies_on(plate, first) for plate in plates)

    def _is_in_a_span(self, first: Member, second: Member, joint: joints.Butt) -> bool:
        """Whether the model shows a support at an outer end of the two, and none at the joint."""
        frame = joint.frame
        both = box_of(frame.to_local(np.vstack([first.solid.vertices, second.solid.vertices])))
        stretches = []
        for other in self._model.near(box_of(np.vstack([first.solid.bounds, second.solid.bounds])), _AT_A_SUPPORT):
            box = box_of(frame.to_local(other.solid.vertices))
            if other not in (first, second) and _may_carry(other, frame) and meet(grown(both, _AT_A_SUPPORT), box):
                stretches.append(grown(box, _AT_A_SUPPORT)[:, 0])

        def is_carried(x: float) -> bool:
            return any(start <= x <= end for start, end in stretches)

        return not is_carried(frame.to_local(joint.centre)[0]) and any(map(is_carried, both[:, 0]))

    def _lies_on(self, plate: Member, stem: Member) -> bool:
        """Whether it is a long, flat plate that touches the stem from above or below."""
        frame = self._frame(stem)
        length, width, thickness = _sizes(plate, frame)
        flat = _THINNEST_PLATE <= thickness <= THICKEST_PLATE and 2 * thickness <= width <= _WIDEST_FLANGE
        own, other = stretch(plate.solid, frame), stretch(stem.solid, frame)
        if not (flat and length >= 2 * width and shared_length(own, other) > 0 and self._substance.is_steel(plate)):
            return False
        x = (max(own[0], other[0]) + min(own[1], other[1])) / 2
        section, beside = plate.solid.section(frame, x), stem.solid.section(frame, x)
        touches = shapely.dwithin(section, beside, JOINT_GAP + COORDINATE_NOISE)
        return bool(section.area > 0.9 * width * thickness and touches)

    def _member(self, stems: Pieces, taken: set[Member]) -> tuple[Member, list[Member]] | None:
        lead = stems.elements[0]
        if not self._is_stem(lead):
            return None
        frame = self._frame(lead)
        ends = np.array([stretch(stem.solid, frame) for stem in stems.elements])
        start, end = float(ends.min()), float(ends.max())
        flanges: list[Member] = []
        solids = stems.solids
        for stem in stems.elements:
            for plate in self._beside[stem]:
                low, high = stretch(plate.solid, frame)
                within = start - _PAST_THE_END <= low and high <= end + _PAST_THE_END
                if within and plate not in taken and plate not in stems.elements and self._lies_on(plate, stem):
                    flanges += [] if plate in flanges else [plate]
                    weld = joints.butt(stem.solid, plate.solid, turned(frame, 2))
                    solids += weld.fillers if weld and weld.gap <= JOINT_GAP + COORDINATE_NOISE else []
        if len(stems.elements) + len(flanges) < 2:
            return None
        solids += [plate.solid for plate in flanges] + _butt_welds(flanges, frame)
        member = as_linear(lead, solids, frame, start, end)
        if member is None or i_section(Outline(whole_section(member))) is None:
            return None
        kind = Kind.COLUMN if is_upright(frame) else Kind.BEAM
        return replace(member, kind=lead.kind if lead.area else kind), [*stems.elements, *flanges]


def _is_long(piece: Member) -> bool:
    if piece.curved or not piece.length:
        return False
    if piece.area:
        return True
    narrow, long = sorted((piece.length, piece.width or 0.0))
    return (piece.thickness or 1.0) <= THICKEST_PLATE + COORDINATE_NOISE and long >= 2 * narrow


def _along(piece: Member) -> Array:
    axis: Array = piece.frame.axes[int((piece.width or 0.0) > (piece.length or 0.0))]
    return axis


def _sizes(piece: Member, frame: Frame) -> list[float]:
    low, high = box_of(frame.to_local(piece.solid.vertices))
    sizes: list[float] = (high - low).round(COORDINATE_DECIMALS).tolist()
    return sizes


def _may_carry(other: Member, frame: Frame) -> bool:
    """A column, a wall, a footing, or a girder across the beam; not a stiffener or a stud."""
    if other.kind is Kind.BEAM:
        return bool(abs(other.frame.axes[0] @ frame.axes[0]) < PARALLEL_COSINE)
    is_stout = other.thickness is None or other.thickness > THICKEST_PLATE
    return other.kind in (Kind.COLUMN, Kind.WALL, Kind.PILE, Kind.FOOTING) and is_stout


def _runs_across(other: Member, joint: joints.Butt, least: float) -> bool:
    start, end = stretch(other.solid, joint.frame)
    return start < joint.start - least and joint.end + least < end


def _butt_welds(plates: Sequence[Member], frame: Frame) -> list[Solid]:
    """What closes the gaps between the lengths of a flange."""
    welds: list[Solid] = []
    for index, plate in enumerate(plates):
        for other in plates[:index]:
            gap = -shared_length(stretch(plate.solid, frame), stretch(other.solid, frame))
            if 0 < gap <= JOINT_GAP + COORDINATE_NOISE and (weld := joints.butt(plate.solid, other.solid, frame)):
                welds += weld.fillers
    return welds
