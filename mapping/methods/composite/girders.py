"""A beam that is modelled in pieces: a web with its flange plates, or an I with cover plates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from geometry.members.i_section import i_section
from geometry.members.section_outline import Outline
from geometry.solids.boxes import box_of
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from geometry.tolerances import COORDINATE_DECIMALS, SIZE_NOISE
from ifc_io.model import Kind, Member

THICKEST_PLATE = 0.08
_THINNEST_PLATE = 0.004  # a thinner one is a deck
_WIDEST_FLANGE = 1.0
_PAST_THE_END = 0.3


def beam_frame(member: Member) -> Frame:
    """Along a member that is not upright, with z up."""
    return Frame.along(member.frame.origin, member.frame.axes[0], (0, 0, 1))


def is_web(member: Member) -> bool:
    """Whether it is a long plate on edge."""
    length, across, depth = np.ptp(beam_frame(member).to_local(member.solid.vertices), axis=0)
    return bool(_THINNEST_PLATE <= across <= THICKEST_PLATE and 4 * across <= depth <= length / 2)


def flanges_of(seed: Member, near: Sequence[Member]) -> list[Member]:
    """The level plates that run along a web or an I and touch it."""
    frame, found = beam_frame(seed), []
    start, end = box_of(frame.to_local(seed.solid.vertices))[:, 0]
    for plate in near:
        low, high = box_of(frame.to_local(plate.solid.vertices))
        length, width, thickness = (high - low).round(COORDINATE_DECIMALS)
        flat = _THINNEST_PLATE <= thickness <= THICKEST_PLATE and 2 * thickness <= width <= _WIDEST_FLANGE
        if flat and length >= 2 * width and start - _PAST_THE_END <= low[0] and high[0] <= end + _PAST_THE_END:
            own, other = (each.solid.section(frame, (low[0] + high[0]) / 2) for each in (plate, seed))
            if own.area > 0.9 * width * thickness and shapely.dwithin(own, other, SIZE_NOISE):
                found.append(plate)
    return found


def girder_of(seed: Member, flanges: Sequence[Member]) -> Member | None:
    """The pieces as one beam, if they make an I."""
    solid, frame = Solid.union([each.solid for each in (seed, *flanges)]), beam_frame(seed)
    start, end = box_of(frame.to_local(seed.solid.vertices))[:, 0].tolist()
    section = solid.section(frame, (start + end) / 2)
    if section.is_empty or i_section(Outline(section)) is None:
        return None
    frame = frame.moved(start, section.centroid.x, section.centroid.y)
    return replace(
        seed,
        kind=Kind.BEAM,
        solid=solid,
        frame=frame,
        length=end - start,
        area=section.area,
        width=None,
        thickness=None,
    )
