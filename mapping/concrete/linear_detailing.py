"""Measures a beam, column or pile for the detailing rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import shapely

from calc.core import Check, Text, reason, worst
from calc.core.units import mm
from calc.sp63 import detailing
from calc.sp63.design import Face, Station
from calc.sp63.design import describe as describe
from calc.sp63.shear import Web
from geometry.tolerances import ROUND_OFF_DECIMALS, SAME_BAR_ROW, SAME_PLACE, SIZE_DECIMALS
from ifc_io.model import Kind
from mapping.concrete.layout import Layout, place_at
from mapping.concrete.spacing import distinct_places
from mapping.concrete.webs import Webs

_OUTER_ROW = 0.125  # of the depth: bars this near to the outermost stand at the same face

NO_STIRRUPS = reason(
    "rc_no_stirrups",
    "The model has no stirrups or ties in this member, though the code requires them",
    "В модели этого элемента нет хомутов, хотя нормы их требуют",
)


def millimetres(value: float | None) -> float | None:
    return None if value is None else value * mm


def pitches(layout: Layout) -> list[Check]:
    """The widest pitch of the main bars, outside the end zones."""
    given = millimetres(layout.body.settings.max_bar_pitch_mm)
    checks = []
    for place in distinct_places(layout.inner):
        station = place.station
        depth = float(station.outline.size[1])
        if layout.body.is_strut:
            for pitch, limit in _column_pitches(station):
                checks.append(detailing.check_pitch(pitch, depth, limit, given, station.place))
        else:
            for pitch in _beam_pitches(station):
                checks.append(detailing.check_pitch(pitch, depth, None, given, station.place))
    return [worst(checks)] if checks else []


def _beam_pitches(station: Station) -> Iterator[float]:
    """The widest pitch in the bottom row and in the top one."""
    y, z = station.places.T
    for level in (z.min(), z.max()):
        row = np.sort(y[np.abs(z - level) < SAME_BAR_ROW])
        if len(row) > 1:
            yield float(np.diff(row).max())


def _column_pitches(station: Station) -> list[tuple[float, float]]:
    """Going round the outer bars: the widest pitch along each pair of faces, with its limit."""
    places = station.places
    hull = shapely.multipoints(places).convex_hull
    edge = hull.exterior if hull.geom_type == "Polygon" else hull
    if edge.length == 0:
        return []
    outer = places[shapely.distance(edge, shapely.points(places)) < 2 * SAME_BAR_ROW]
    outer = outer[np.argsort(shapely.line_locate_point(edge, shapely.points(outer)))]
    if hull.area:
        outer = np.vstack([outer, outer[0]])
    dy, dz = np.abs(np.diff(outer, axis=0)).T
    if station.outline.is_round:
        return [(float(np.hypot(dy, dz).max()), detailing.COLUMN_PITCH_ACROSS)]
    return [(float(dy.max()), detailing.COLUMN_PITCH_ACROSS), (float(dz.max()), detailing.COLUMN_PITCH_ALONG)]


def _faces(station: Station, axis: int) -> list[Face]:
    """Those of the two faces across this axis that have bars."""
    return [face for side in (-1, 1) if (face := station.face(axis, side))]


def counts(layout: Layout) -> list[Check]:
    """The face with more steel is the one in tension."""
    checks = []
    for place in layout.inner:
        station = place.station
        if round(station.outline.webs[1], SIZE_DECIMALS) > detailing.SLIM_BEAM:
            in_tension = max(_faces(station, 1), key=lambda face: face.area, default=None)
            checks.append(detailing.check_count(in_tension.count if in_tension else 0, station.place))
    return [worst(checks)] if checks else []


def stirrups(layout: Layout, webs: Webs, needed: Sequence[Web]) -> list[Check]:
    """`needed` are the webs at which the concrete alone does not carry the shear."""
    if webs.spacing is None:
        shallow = round(layout.middle.station.outline.size[1], SIZE_DECIMALS) < detailing.SLIM_BEAM
        if shallow or layout.body.kind is Kind.FOOTING:
            return []
        return [detailing.STIRRUP_PITCH.not_checked(NO_STIRRUPS)]
    B = _class_of(layout)
    checks = [detailing.check_stirrup_pitch(web.s_w, web.h_0, True, web.place, B) for web in dict.fromkeys(needed)]
    # The nominal pitch: at the widest gap, and near each distinct section, as a shallow one allows less.
    spacing = webs.spacing.within(*_deep_stretch(layout))
    widest, widest_at = spacing.widest()
    sections = [(widest_at, layout.within_zone(widest_at).station)]
    sections += [(place.x, place.station) for place in layout.inner]
    for x, station in sections:
        if faces := _faces(station, 1):
            h_0 = max(faces, key=lambda face: (round(face.area, ROUND_OFF_DECIMALS), face.h_0)).h_0
            pitch, at = (widest, x) if x == widest_at else spacing.widest(x - h_0, x + h_0)
            is_usual = pitch <= spacing.usual + SAME_PLACE
            checks.append(detailing.check_stirrup_pitch(pitch, h_0, False, place_at(x if is_usual else at), B))
    return [worst(checks)] if checks else []


def _deep_stretch(layout: Layout) -> tuple[float, float]:
    """The beam without the tips of its notched or skew ends, which are too shallow to need stirrups."""
    length = layout.body.length
    if layout.cuts.only:
        return 0.0, length
    deep = []
    for place in layout.places:
        if round(place.station.outline.size[1], SIZE_DECIMALS) >= detailing.SLIM_BEAM:
            deep.append(place.x)
    if not deep:
        return 0.0, length
    start = max((place.x for place in layout.places if place.x < deep[0]), default=0.0)
    return start, min((place.x for place in layout.places if place.x > deep[-1]), default=length)


def ties(layout: Layout, webs: Sequence[Webs]) -> list[Check]:
    """Ties have to hold the bars in both directions."""
    body, station = layout.body, layout.middle.station
    spacings = [each.spacing for each in webs if each.spacing]
    diameters = [bar.diameter for bar in station.bars]
    if len(spacings) < len(webs) or not diameters:
        return [detailing.TIE_PITCH.not_checked(NO_STIRRUPS)]
    pitch, x = max(spacing.widest() for spacing in spacings)
    tie_traces = np.concatenate([each.legs.trace for each in webs]).tolist()
    thinnest_tie = min(body.traces[index].diameter for index in tie_traces)
    B = _class_of(layout)
    given_pitch = millimetres(body.settings.max_tie_pitch_mm)
    given_size = millimetres(body.settings.min_tie_diameter_mm)
    return [
        detailing.check_tie_pitch(pitch, min(diameters), _heaviest_face(station), given_pitch, place_at(x), B),
        detailing.check_tie_size(thinnest_tie, max(diameters), given_size, station.place, B),
    ]


def _class_of(layout: Layout) -> float:
    """The number of the concrete's class; 0 if it is not known."""
    return layout.body.basis.concrete.B if layout.body.concrete.material else 0.0


def _heaviest_face(station: Station) -> float:
    """The greatest steel ratio of the four faces, each with only its own row of bars. A round one has half of all."""
    outline, ratios = station.outline, [0.0]
    areas = np.array([bar.area for bar in station.bars])
    if outline.is_round:
        return detailing.mu_s_perimeter(float(areas.sum()), outline.area)
    for axis, side in product((0, 1), (-1, 1)):
        levels = side * station.places[:, axis]
        at_the_face = levels > levels.max() - _OUTER_ROW * outline.size[axis]
        h_0 = levels.max() - (side * outline.bounds[:, axis]).min()
        if outline.webs[axis] and h_0 > 0:
            ratios.append(detailing.mu_s(float(areas[at_the_face].sum()), outline.webs[axis], h_0))
    return max(ratios)


STIRRUPS_FOUND = Text("Ø{diameter}, usual pitch {pitch}", "Ø{diameter}, основной шаг {pitch}")
