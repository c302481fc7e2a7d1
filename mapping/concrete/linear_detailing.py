"""Measures a beam, column or pile for the detailing rules."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely

from calc.core import Check, Text, reason, worst
from calc.core.units import mm
from calc.sp63 import detailing
from calc.sp63.design import describe as describe
from calc.sp63.shear import Web
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from ifc_io.model import Kind
from mapping.concrete.body import Body
from mapping.concrete.cover import Probes, bar_at, bend_rows, check_cover, run_rows
from mapping.concrete.development import Development
from mapping.concrete.layout import Layout, Place, place_at
from mapping.concrete.webs import Webs

_ONE_ROW = 0.02  # bars whose centres differ less in level stand in one row
_JOINT = 0.3  # bars that overlap this near the end of a beam are anchored in a joint, not lapped

NO_STIRRUPS = reason(
    "rc_no_stirrups",
    "The model has no stirrups or ties in this member, though the code requires them",
    "В модели этого элемента нет хомутов, хотя нормы их требуют",
)


def millimetres(value: float | None) -> float | None:
    return None if value is None else value * mm


def covers(layout: Layout) -> list[Check]:
    body, cuts = layout.body, layout.cuts
    convex = bool(cuts.only and cuts.only.is_convex)
    rows = np.concatenate([run_rows(layout.cage, cuts), bend_rows(body.traces, layout.ties, convex)])
    return check_cover(body, [Probes(cuts, body.frame, np.eye(3), rows)])


def laps(body: Body, development: Development, turn: Array, length: float) -> list[Check]:
    """The lap that is shortest against its limit. `turn` takes the member's axes to the cage's."""
    cage = development.cage
    found = [lap for lap in development.laps if lap.splice and (body.is_strut or _JOINT < lap.x < length - _JOINT)]
    if not found:
        return [detailing.no_laps()]
    lap = min(found, key=lambda lap: lap.length / lap.least)
    basic, diameter = (float(values[[lap.ends, lap.begins]].min()) for values in (development.basic, cage.diameter))
    where = bar_at(diameter, np.array([lap.x, *cage.ends[lap.ends, 1, 1:]]) @ turn)
    return [detailing.check_lap(lap.length, lap.factor, basic, diameter, where)]


def tightest_gap(
    development: Development, runs: Index, places: Array, least: Array, pairs: tuple[Index, Index]
) -> tuple[float, float, float, int] | None:
    """Among pairs of these runs: the gap, diameter, limit and one bar of the worst. A lap may touch its partner."""
    cage, (i, j) = development.cage, pairs
    lapped = [lap.ends * len(cage) + lap.begins for lap in development.laps]
    lapped += [lap.begins * len(cage) + lap.ends for lap in development.laps]
    free = cage.trace[runs[i]] != cage.trace[runs[j]]
    if lapped:
        free &= ~np.isin(runs[i] * len(cage) + runs[j], lapped)
    free &= cage.main[runs[i]] & cage.main[runs[j]]
    i, j = i[free], j[free]
    if not len(i):
        return None
    d_i, d_j = cage.diameter[runs[i]], cage.diameter[runs[j]]
    gap = np.hypot(*(places[i] - places[j]).T) - (d_i + d_j) / 2
    diameter, limit = np.maximum(d_i, d_j), np.maximum(least[i], least[j])
    k = int(np.argmin((gap / detailing.a_min.each(diameter, limit)).round(5)))
    return float(gap[k]), float(diameter[k]), float(limit[k]), int(i[k])


def gaps(layout: Layout) -> list[Check]:
    checks = []
    for place in _distinct([*layout.inner, *layout.places]):
        station = place.station
        live = np.flatnonzero(station.areas)
        places = station.places[live]
        pairs = np.triu_indices(len(live), 1)
        found = tightest_gap(
            layout.development, place.runs[live], places, _least_gaps(layout.body, place, places), pairs
        )
        if found:
            where = bar_at(station.bars[live[found[3]]].diameter, np.array([place.x, *places[found[3]]]))
            checks.append(detailing.check_gap(*found[:3], where))
    return [worst(checks)] if checks else []


def _distinct(places: Sequence[Place]) -> Collection[Place]:
    """Places that differ in where their bars stand, whatever those develop."""
    found: dict[bytes, Place] = {}
    for place in places:
        if np.count_nonzero(live := place.station.areas > 0) > 1:
            found.setdefault(place.station.places[live].tobytes(), place)
    return found.values()


def _least_gaps(body: Body, place: Place, places: Array) -> Array:
    if body.is_strut:
        return np.full(len(places), detailing.GAP_VERTICAL if body.cast_upright else detailing.GAP_TOP)
    levels = np.sort(places[:, 1])
    row_starts = levels[1:][np.diff(levels) > _ONE_ROW]
    third = np.searchsorted(row_starts, places[:, 1], side="right") >= 2
    lower = places[:, 1] < place.station.outline.bounds[:, 1].mean()
    return np.where(lower, np.where(third, detailing.GAP_VERTICAL, detailing.GAP_BOTTOM), detailing.GAP_TOP)


def pitches(layout: Layout) -> list[Check]:
    given = millimetres(layout.body.settings.max_bar_pitch_mm)
    checks = [
        detailing.check_pitch(pitch, float(place.station.outline.size[1]), fixed, given, place.station.place)
        for place in _distinct(layout.inner)
        for pitch, fixed in _pitches(layout.body, place)
    ]
    return [worst(checks)] if checks else []


def _pitches(body: Body, place: Place) -> Iterator[tuple[float, float | None]]:
    """A beam's widest pitch in its outer rows; a column's along each pair of faces."""
    places = place.station.places
    if len(places) < 2:
        return
    if not body.is_strut:
        for level in (places[:, 1].min(), places[:, 1].max()):
            row = np.sort(places[np.abs(places[:, 1] - level) < _ONE_ROW, 0])
            if len(row) > 1:
                yield float(np.diff(row).max()), None
        return
    hull = shapely.multipoints(places).convex_hull
    edge = hull.exterior if hull.geom_type == "Polygon" else hull
    if edge.length > 0:
        outer = places[shapely.distance(edge, shapely.points(places)) < 2 * _ONE_ROW]
        outer = outer[np.argsort(shapely.line_locate_point(edge, shapely.points(outer)))]
        steps = np.abs(np.diff(np.vstack([outer, outer[:1]]) if hull.area else outer, axis=0))
        if place.station.outline.is_round:
            yield float(np.hypot(*steps.T).max()), detailing.COLUMN_PITCH_ACROSS
        else:
            yield float(steps[:, 0].max()), detailing.COLUMN_PITCH_ACROSS
            yield float(steps[:, 1].max()), detailing.COLUMN_PITCH_ALONG


def counts(layout: Layout) -> list[Check]:
    """The face with more steel is the one in tension."""
    checks = []
    for station in (place.station for place in layout.inner):
        faces = [face for side in (-1, 1) if (face := station.face(1, side))]
        if round(station.outline.webs[1], 4) > detailing.SLIM_BEAM:
            bars = max(faces, key=lambda face: face.area).count if faces else 0
            checks.append(detailing.check_count(bars, station.place))
    return [worst(checks)] if checks else []


def stirrups(layout: Layout, webs: Webs, needed: Sequence[Web]) -> list[Check]:
    """`needed` are the webs at which the concrete alone does not carry the shear."""
    if webs.spacing is None:
        slim = round(layout.middle.station.outline.size[1], 4) < detailing.SLIM_BEAM
        return [] if slim or layout.body.kind is Kind.FOOTING else [detailing.STIRRUP_PITCH.not_checked(NO_STIRRUPS)]
    checks = [detailing.check_stirrup_pitch(web.s_w, web.h_0, True, web.place) for web in dict.fromkeys(needed)]
    pitch, x = webs.spacing.widest()
    for at, place in [(x, layout.within_zone(x)), *((p.x, p) for p in layout.inner)]:
        faces = [face for side in (-1, 1) if (face := place.station.face(1, side))]
        if faces:
            h_0 = max(faces, key=lambda face: (round(face.area, 9), face.h_0)).h_0
            near = pitch if at == x else webs.spacing.widest(at - h_0, at + h_0)[0]
            checks.append(detailing.check_stirrup_pitch(near, h_0, False, place_at(at)))
    return [worst(checks)] if checks else []


def ties(layout: Layout, webs: Sequence[Webs]) -> list[Check]:
    """Ties have to hold the bars in both directions."""
    body, station = layout.body, layout.middle.station
    spacings = [each.spacing for each in webs if each.spacing]
    diameters = [bar.diameter for bar in station.bars]
    if len(spacings) < len(webs) or not diameters:
        return [detailing.TIE_PITCH.not_checked(NO_STIRRUPS)]
    pitch, x = max(spacing.widest() for spacing in spacings)
    faces = [
        face.area / face.h_0 / (station.outline.webs[axis] or np.inf)
        for axis in (0, 1)
        for side in (-1, 1)
        if (face := station.face(axis, side))
    ]
    thinnest = min(body.traces[index].diameter for each in webs for index in each.legs.trace.tolist())
    settings = body.settings
    return [
        detailing.check_tie_pitch(
            pitch, min(diameters), max(faces, default=0.0), millimetres(settings.max_tie_pitch_mm), place_at(x)
        ),
        detailing.check_tie_size(thinnest, max(diameters), millimetres(settings.min_tie_diameter_mm), station.place),
    ]


STIRRUPS_FOUND = Text("Ø{diameter}, usual pitch {pitch}", "Ø{diameter}, основной шаг {pitch}")
