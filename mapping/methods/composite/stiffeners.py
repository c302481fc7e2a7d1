"""Transverse stiffeners of a web, among the plates and accessories beside it."""

from __future__ import annotations

from collections.abc import Iterable

from calc.core.units import mm
from geometry.members.i_section import i_section
from geometry.members.section_outline import Outline
from geometry.solids.boxes import box_of
from geometry.solids.frame import Frame
from geometry.tolerances import JOINT_GAP, SAME_PLACE, SIZE_DECIMALS
from ifc_io.model import Member

_THICKEST = 0.06
_LEAST_HEIGHT = 0.85  # of the web's


def stiffener_places(parts: Iterable[Member], frame: Frame, core: Outline) -> tuple[float, ...]:
    """Upright plates across the beam that touch its web and stand out as far as SP 16 8.5.9 asks."""
    i = i_section(core)
    if i is None or i.axis != 1:
        return ()
    bottom, top = core.bounds[:, 1]
    outstands: dict[float, list[float]] = {}  # by place: to the left of the web, and to the right
    for part in parts:
        (x0, y0, z0), (x1, y1, z1) = box_of(frame.to_local(part.solid.vertices)).tolist()
        left, right = i.middle - i.web / 2 - y0, y1 - i.middle - i.web / 2
        touches = y0 - JOINT_GAP <= i.middle + i.web / 2 and y1 + JOINT_GAP >= i.middle - i.web / 2
        if touches and x1 - x0 <= _THICKEST and min(z1, top) - max(z0, bottom) >= _LEAST_HEIGHT * i.clear:
            x = (x0 + x1) / 2
            place = next((each for each in outstands if abs(each - x) < _THICKEST / 2), round(x, SIZE_DECIMALS))
            known = outstands.get(place, [0.0, 0.0])
            outstands[place] = [max(known[0], left), max(known[1], right)]
    places = []
    for place, sides in outstands.items():
        paired, single = i.clear / 30 + 25 * mm, i.clear / 24 + 40 * mm
        if min(sides) + SAME_PLACE >= paired or max(sides) + SAME_PLACE >= single:
            places.append(place)
    return tuple(sorted(places))
