"""Minimum steel of a beam, column or pile (10.3.6)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from calc.core import Check, Sheet, worst
from calc.sp63 import detailing
from calc.sp63.design import Load, Station
from geometry.tolerances import NO_AREA
from mapping.concrete.restraint import AXES, Restraint

_SIDES = (-1, 1)


class _Ratio(NamedTuple):
    """A steel ratio at a station, and how it was found."""

    value: float
    sheet: Sheet
    station: Station


def stretches_a_face(N: float, M: float, depth: float) -> bool:
    """Whether the force lies outside the middle third of the depth. A tension always does, if there is a moment."""
    return abs(M) > max(-N, 0) * depth / 6


def in_bending(stations: Sequence[Station], loads: Sequence[Load]) -> Check:
    """The better of the two faces everywhere, and each face that My puts in tension."""
    ratios = []
    for station in stations:
        faces = [_face_ratio(station, 1, side) for side in _SIDES]
        ratios.append(max(faces, key=lambda ratio: ratio.value))
    in_tension: dict[tuple[Station, int], None] = {}
    for load in loads:
        for station in load.stations:
            if station.areas.any() and stretches_a_face(load.N, load.My, station.outline.size[1]):
                in_tension[station, -1 if load.My > 0 else 1] = None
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
        checks = []
        for plane, ratio in found:
            slender = restraint.l_0(plane, favourable), float(ratio.station.outline.size[AXES[plane]])
            checks.append(detailing.check_min_steel(ratio.sheet.copy(), ratio.value, slender, ratio.station.place))
        return worst(checks)

    return restraint.decide(run, determinacy=False)


def _strut_ratios(station: Station, axis: int) -> list[_Ratio]:
    low, high = (station.face(axis, side) for side in _SIDES)
    total = sum(bar.area for bar in station.bars)
    if low and high and abs(low.area + high.area - total) <= NO_AREA and not station.outline.is_round:
        return [_face_ratio(station, axis, side) for side in _SIDES]
    sheet = Sheet()
    return [_Ratio(sheet.apply(detailing.mu_s_perimeter, total, station.outline.area), sheet, station)]


def _face_ratio(station: Station, axis: int, side: int) -> _Ratio:
    """The steel towards one face over b*h0."""
    sheet, outline, face = Sheet(), station.outline, station.face(axis, side)
    b = outline.webs[axis] or outline.area / outline.size[axis]
    area, h_0 = (face.area, face.h_0) if face else (0.0, outline.size[axis])
    return _Ratio(sheet.apply(detailing.mu_s, area, b, h_0), sheet, station)
