"""Minimum steel (10.3.6). A section with less is not a failed one: it is plain concrete, and an engineer decides."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from calc.core import Check, Sheet, Status, reason, worst
from calc.sp63 import detailing
from calc.sp63.design import Load, Station
from geometry.tolerances import NO_AREA
from mapping.concrete.restraint import AXES, Restraint

_SIDES = (-1, 1)
_RECTANGLE = 0.98  # of the box round it, the least that a rectangle with chamfers fills

TOO_LIGHT = reason(
    "rc_below_min_steel",
    "{broken}. With less than the minimum steel the member counts as plain concrete, and its strength is checked "
    "as such",
    "{broken}. При армировании меньше минимального элемент считается бетонным, и его прочность проверяется как для "
    "бетонного",
)


class _Ratio(NamedTuple):
    """A steel ratio at a station, and how it was found."""

    value: float
    sheet: Sheet
    station: Station


def stretches_a_face(N: float, M: float, depth: float) -> bool:
    """Whether the force lies outside the middle third of the depth. A tension always does, if there is a moment."""
    return abs(M) > max(-N, 0) * depth / 6


def in_bending(stations: Sequence[Station], loads: Sequence[Load]) -> Check:
    """The better of the two faces everywhere, each face that My puts in tension, and all the bars of a tie."""
    ratios = []
    for station in stations:
        faces = [_face_ratio(station, 1, side) for side in _SIDES]
        ratios.append(max(faces, key=lambda ratio: ratio.value))
    pulled: dict[Station, None] = {}
    in_tension: dict[tuple[Station, int], None] = {}
    for load in loads:
        for station in load.stations:
            if station.areas.any() and stretches_a_face(load.N, load.My, station.outline.size[1]):
                in_tension[station, -1 if load.My > 0 else 1] = None
            elif station.areas.any() and load.N > 0:
                pulled[station] = None
    ratios += map(_whole_ratio, pulled)
    ratios += [_face_ratio(station, 1, side) for station, side in in_tension]
    least = min(ratios, key=lambda ratio: ratio.value)
    return detailing.check_min_steel(least.sheet, least.value, None, least.station.place)


def in_compression(restraint: Restraint, stations: Sequence[Station]) -> Check:
    """Each face in each plane, or the whole section where the bars stand round the perimeter or in one layer."""
    found: list[tuple[str, _Ratio]] = []
    for station in stations:
        for plane in restraint.planes:
            found += [(plane, ratio) for ratio in _strut_ratios(station, AXES[plane])]

    def run(favourable: bool) -> Check:
        return worst(_strut_check(ratio, plane, restraint.l_0(plane, favourable)) for plane, ratio in found)

    return restraint.decide(run, determinacy=False)


def as_doubt(check: Check) -> Check:
    """What a shortfall means for the verdict."""
    if check.status is Status.FAIL:
        return check.with_status(Status.REVIEW, TOO_LIGHT(broken=check.reason))
    return check


def is_plain(load: Load, station: Station, strut: Restraint | None = None) -> bool:
    """Whether a load finds less than the minimum at a section, even if the `strut` is as short as it could be."""
    if strut:
        for plane in strut.planes:
            checks = [_strut_check(each, plane, strut.l_0(plane, True)) for each in _strut_ratios(station, AXES[plane])]
            if worst(checks).status is Status.FAIL:
                return True
    if stretches_a_face(load.N, load.My, station.outline.size[1]):
        return _face_ratio(station, 1, -1 if load.My > 0 else 1).value < detailing.MU_MIN_BENDING
    return load.N > 0 and _whole_ratio(station).value < detailing.MU_MIN_BENDING


def _strut_check(ratio: _Ratio, plane: str, l_0: float) -> Check:
    outline, axis = ratio.station.outline, AXES[plane]
    rectangle = bool(outline.area > _RECTANGLE * outline.size.prod())
    size = float(outline.size[axis]) if rectangle else math.sqrt(outline.second_moments[axis, axis] / outline.area)
    return detailing.check_min_steel(ratio.sheet.copy(), ratio.value, (l_0, size), ratio.station.place, rectangle)


def _whole_ratio(station: Station) -> _Ratio:
    """Half of all the steel over the area, since the limit for the whole section is twice that for a face."""
    sheet, total = Sheet(), sum(bar.area for bar in station.bars)
    return _Ratio(sheet.apply(detailing.mu_s_perimeter, total, station.outline.area), sheet, station)


def _strut_ratios(station: Station, axis: int) -> list[_Ratio]:
    low, high = (station.face(axis, side) for side in _SIDES)
    total = sum(bar.area for bar in station.bars)
    if low and high and abs(low.area + high.area - total) <= NO_AREA and not station.outline.is_round:
        return [_face_ratio(station, axis, side) for side in _SIDES]
    return [_whole_ratio(station)]


def _face_ratio(station: Station, axis: int, side: int) -> _Ratio:
    """The steel towards one face over b*h0."""
    sheet, outline, face = Sheet(), station.outline, station.face(axis, side)
    b = outline.webs[axis] or outline.area / outline.size[axis]
    area, h_0 = (face.area, face.h_0) if face else (0.0, outline.size[axis])
    return _Ratio(sheet.apply(detailing.mu_s, area, b, h_0), sheet, station)
