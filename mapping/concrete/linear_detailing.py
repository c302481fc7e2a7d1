"""Measures a beam, column or pile for the detailing rules."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from calc.core import Check, Text, reason, worst
from calc.core.units import mm
from calc.sp63 import detailing
from calc.sp63.design import Face, Station
from calc.sp63.design import describe as describe
from calc.sp63.shear import Web
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.tolerances import COORDINATE_DECIMALS, ROUND_OFF_DECIMALS, SAME_BAR_ROW, SIZE_DECIMALS
from ifc_io.model import Kind
from mapping.concrete.body import Body
from mapping.concrete.cover import BarPoints, CoverPoints, bar_at, check_cover, points_on_bends, points_on_runs
from mapping.concrete.development import Development
from mapping.concrete.layout import Layout, Place, place_at
from mapping.concrete.webs import Webs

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
    points = BarPoints.joined([points_on_runs(layout.cage, cuts), points_on_bends(body.traces, layout.ties, convex)])
    return check_cover(body, [CoverPoints(cuts, body.frame, np.eye(3), points)])


def laps(body: Body, development: Development, turn: Array, length: float) -> list[Check]:
    """The lap that is shortest against its limit. `turn` takes the member's axes to the cage's."""
    cage = development.cage
    found = [lap for lap in development.laps if lap.splice and (body.is_strut or _JOINT < lap.x < length - _JOINT)]
    if not found:
        return [detailing.no_laps()]
    lap = min(found, key=lambda lap: lap.length / lap.least)
    both_bars = [lap.ends, lap.begins]
    basic = float(development.basic[both_bars].min())
    diameter = float(cage.diameter[both_bars].min())
    _, y, z = cage.ends[lap.ends, 1]
    where = bar_at(diameter, np.array([lap.x, y, z]) @ turn)
    return [detailing.check_lap(lap.length, lap.factor, basic, diameter, where)]


@dataclass(frozen=True, slots=True)
class Gap:
    """The clear distance between two bars, the greater diameter, the gap that their place needs, and one of them."""

    clear: float
    diameter: float
    least: float
    bar: int

    def check(self, where: Text) -> Check:
        return detailing.check_gap(self.clear, self.diameter, self.least, where)


def tightest_gap(
    development: Development, runs: Index, places: Array, least: Array, pairs: tuple[Index, Index]
) -> Gap | None:
    """The worst of these `pairs` of bars, which index `runs`, `places` and `least`. A lap may touch its partner."""
    cage = development.cage
    first, second = pairs
    run_1, run_2 = runs[first], runs[second]
    keep_apart = (cage.trace[run_1] != cage.trace[run_2]) & cage.main[run_1] & cage.main[run_2]
    if development.laps:
        lapped = [lap.ends * len(cage) + lap.begins for lap in development.laps]  # one number for a pair of runs
        lapped += [lap.begins * len(cage) + lap.ends for lap in development.laps]
        keep_apart &= ~np.isin(run_1 * len(cage) + run_2, lapped)
    if not keep_apart.any():
        return None
    first, second = first[keep_apart], second[keep_apart]
    d_1, d_2 = cage.diameter[runs[first]], cage.diameter[runs[second]]
    dy, dz = (places[first] - places[second]).T
    clear = np.hypot(dy, dz) - (d_1 + d_2) / 2
    diameter = np.maximum(d_1, d_2)
    needed = np.maximum(least[first], least[second])
    pair = int(np.argmin((clear / detailing.a_min.each(diameter, needed)).round(COORDINATE_DECIMALS)))
    return Gap(
        clear=float(clear[pair]), diameter=float(diameter[pair]), least=float(needed[pair]), bar=int(first[pair])
    )


def gaps(layout: Layout) -> list[Check]:
    """The tightest pair of working bars in any section."""
    checks = []
    for place in _distinct([*layout.inner, *layout.places]):
        station = place.station
        working = np.flatnonzero(station.areas)
        places = station.places[working]
        least = _least_gaps(layout.body, place, places)
        every_pair = np.triu_indices(len(working), 1)
        if gap := tightest_gap(layout.development, place.runs[working], places, least, every_pair):
            bar = station.bars[working[gap.bar]]
            checks.append(gap.check(bar_at(bar.diameter, np.array([place.x, bar.y, bar.z]))))
    return [worst(checks)] if checks else []


def _distinct(places: Sequence[Place]) -> Collection[Place]:
    """Places that differ in where their bars stand, whatever those develop."""
    found: dict[bytes, Place] = {}
    for place in places:
        working = place.station.areas > 0
        if np.count_nonzero(working) > 1:
            found.setdefault(place.station.places[working].tobytes(), place)
    return found.values()


def _least_gaps(body: Body, place: Place, places: Array) -> Array:
    """The gap that each bar needs by where it lies as the concrete is placed (10.3.5)."""
    if body.is_strut:
        return np.full(len(places), detailing.GAP_VERTICAL if body.cast_upright else detailing.GAP_TOP)
    _, z = places.T
    levels = np.sort(z)
    row_starts = levels[1:][np.diff(levels) > SAME_BAR_ROW]
    rows_below = np.searchsorted(row_starts, z, side="right")
    in_lower_half = z < place.station.outline.bounds[:, 1].mean()
    least = np.full(len(places), detailing.GAP_TOP)
    least[in_lower_half] = detailing.GAP_BOTTOM
    least[in_lower_half & (rows_below >= 2)] = detailing.GAP_VERTICAL
    return least


def pitches(layout: Layout) -> list[Check]:
    """The widest pitch of the main bars, outside the end zones."""
    given = millimetres(layout.body.settings.max_bar_pitch_mm)
    checks = []
    for place in _distinct(layout.inner):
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
    checks = [detailing.check_stirrup_pitch(web.s_w, web.h_0, True, web.place) for web in dict.fromkeys(needed)]
    # The nominal pitch: at the widest gap, and near each distinct section, as a shallow one allows less.
    widest, widest_at = webs.spacing.widest()
    sections = [(widest_at, layout.within_zone(widest_at).station)]
    sections += [(place.x, place.station) for place in layout.inner]
    for x, station in sections:
        if faces := _faces(station, 1):
            h_0 = max(faces, key=lambda face: (round(face.area, ROUND_OFF_DECIMALS), face.h_0)).h_0
            pitch = widest if x == widest_at else webs.spacing.widest(x - h_0, x + h_0)[0]
            checks.append(detailing.check_stirrup_pitch(pitch, h_0, False, place_at(x)))
    return [worst(checks)] if checks else []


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
    given_pitch = millimetres(body.settings.max_tie_pitch_mm)
    given_size = millimetres(body.settings.min_tie_diameter_mm)
    return [
        detailing.check_tie_pitch(pitch, min(diameters), _heaviest_face(station), given_pitch, place_at(x)),
        detailing.check_tie_size(thinnest_tie, max(diameters), given_size, station.place),
    ]


def _heaviest_face(station: Station) -> float:
    """The greatest steel ratio of the four faces."""
    ratios = [0.0]
    for axis in (0, 1):
        if width := station.outline.webs[axis]:
            ratios += [detailing.mu_s(face.area, width, face.h_0) for face in _faces(station, axis)]
    return max(ratios)


STIRRUPS_FOUND = Text("Ø{diameter}, usual pitch {pitch}", "Ø{diameter}, основной шаг {pitch}")
