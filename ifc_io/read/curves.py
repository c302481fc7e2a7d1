"""IFC curves as polylines, in the file's units."""

from __future__ import annotations

import math
from copy import copy
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from geometry.solids.arcs import Fineness, Point, arc, arc_through, between, stretch, turn_at, without_repeats
from geometry.tolerances import (
    COORDINATE_NOISE,
    CURVE_GAP,
    FULL_TURN_NOISE,
    RATIO_NOISE,
    RATIO_TIE,
    ROUND_OFF,
    SAME_LENGTH,
    SAME_POINT,
)
from ifc_io.model import Unreadable
from ifc_io.read.placements import axes_of, normalised, vector
from ifc_io.step import limits

_CHORD_SHORTFALL = 0.002  # the share by which chords may be shorter than their arcs


class Unsupported(Unreadable):
    """Geometry that is left to the general mesher."""

    def __init__(self, entity: Any) -> None:
        super().__init__("element_geometry", entity=entity.is_a())


class Piece(NamedTuple):
    """A stretch of a curve. Its parameter runs evenly from point to point, over `span` in all.

    `turn` is an arc's angle in radians.
    """

    points: list[Point]
    span: float
    turn: float = 0.0


class Curves:
    """`scale` and `angle` are the file's units in metres and radians; `sag` is in metres."""

    def __init__(self, scale: float, angle: float, sag: float, step: float) -> None:
        self._scale = scale
        self._angle = angle
        self.fineness = Fineness(sag / scale, step)

    def points(self, curve: Any) -> list[Point]:
        return self.swept(curve, None, None, False)

    def swept(self, curve: Any, start: float | None, end: float | None, unit_is_whole: bool) -> list[Point]:
        """The part of a directrix between a sweep's parameters.

        Some exporters write 0 and 1 for a whole curve, which `unit_is_whole` accepts, and some write lengths.
        """
        try:
            return self._swept(curve, start, end, unit_is_whole)
        except Unreadable as error:
            if error.problem.code != "element_curve_gap":
                raise
        # Older exporters write degrees and declare radians, or the other way round. Segments that meet show which.
        other = copy(self)
        other._angle = math.pi / 180 if self._angle == 1 else 1.0
        return other._swept(curve, start, end, unit_is_whole)

    def _swept(self, curve: Any, start: float | None, end: float | None, unit_is_whole: bool) -> list[Point]:
        if not start and end is None:
            return self._chain(self._pieces(curve))
        kind = curve.is_a()
        if kind == "IfcLine":
            return self._chain([self._line(curve, [start or 0.0], [end])])
        if kind in ("IfcCircle", "IfcEllipse"):
            turn = math.tau / self._angle
            return self._chain([self._conic(curve, [start or 0.0], [turn if end is None else end], True)])
        if kind.endswith("WithKnots"):
            return self._chain([self._spline(curve, start, end)])
        pieces = self._pieces(curve)
        total = sum(piece.span for piece in pieces)
        start, end = sorted((start or 0.0, total if end is None else end))
        if kind == "IfcTrimmedCurve" and start and math.isclose(end - start, total, rel_tol=RATIO_NOISE):
            start, end = 0.0, total  # the parameters of its basis curve
        whole = self._chain(pieces)
        if not start and (math.isclose(end, total, rel_tol=RATIO_NOISE) or (end == 1 and unit_is_whole)):
            return whole
        return without_repeats(self._part(pieces, start, end, total), SAME_POINT / self._scale)

    def _part(self, pieces: list[Piece], start: float, end: float, total: float) -> list[Point]:
        points = [point for piece in pieces for point in piece.points]
        lengths = list(accumulate(map(math.dist, points, points[1:]), initial=0.0))
        angles = sum(piece.turn for piece in pieces)
        straights = [piece for piece in pieces if not piece.turn]
        # Revit counts 1 for a straight and the degrees of an arc, whatever kind of curve it then writes.
        legs = sum(piece.span for piece in straights), sum(len(piece.points) - 1 for piece in straights)
        wholes = [count + angle for count in legs for angle in (angles, math.degrees(angles))]
        wholes += [len(pieces)] if angles else []
        if not start and any(math.isclose(end, whole, rel_tol=RATIO_TIE) for whole in wholes):
            return self._chain(pieces)
        is_whole_length = math.isclose(end, lengths[-1], rel_tol=_CHORD_SHORTFALL if angles else RATIO_NOISE)
        if end > total * (1 + RATIO_NOISE) or (not start and is_whole_length):  # the parameters are lengths
            return stretch(points, lengths, start, end)
        marks, reached = [], 0.0
        for piece in pieces:
            marks += [reached + piece.span * k / (len(piece.points) - 1) for k in range(len(piece.points))]
            reached += piece.span
        return stretch(points, marks, start, end)

    def _chain(self, pieces: list[Piece]) -> list[Point]:
        points = pieces[0].points
        if len(pieces) > 1:
            points, near = list(points), SAME_LENGTH / self._scale
            for piece in pieces[1:]:
                gap = math.dist(points[-1], piece.points[0])
                if gap * self._scale > CURVE_GAP:
                    raise Unreadable("element_curve_gap")
                points += piece.points[1:] if gap <= near else piece.points
        return without_repeats(points, SAME_POINT / self._scale)

    def _pieces(self, curve: Any, depth: int = 0, budget: list[int] | None = None) -> list[Piece]:
        get = curve.get_argument
        match curve.is_a():
            case "IfcPolyline":
                points = [vector(point) for point in get(0)]
                return [Piece(points, len(points) - 1)]
            case "IfcIndexedPolyCurve":
                return self._indexed(get(0).get_argument(0), get(1))
            case "IfcCompositeCurve" | "Ifc2DCompositeCurve":
                return self._composite(get(0), depth, budget or [limits.CURVE_POINTS])
            case "IfcTrimmedCurve":
                return [self._trimmed(curve)]
            case "IfcCircle" | "IfcEllipse":
                return [self._conic(curve, [0.0], [math.tau / self._angle], True)]
            case "IfcBSplineCurveWithKnots" | "IfcRationalBSplineCurveWithKnots":
                return [self._spline(curve, None, None)]
        raise Unsupported(curve)

    def _indexed(self, coordinates: Any, segments: Any) -> list[Piece]:
        points = list(coordinates) if len(coordinates[0]) == 3 else [(x, y, 0.0) for x, y in coordinates]
        if not segments:
            return [Piece(points, len(points) - 1)]
        pieces, room = [], limits.CURVE_POINTS
        for segment in segments:
            indices = segment.get_argument(0)
            if min(indices) < 1:
                raise IndexError("point index below 1")
            if segment.is_a() == "IfcArcIndex":
                a, b, c = (points[index - 1] for index in indices)
                pieces.append(Piece(arc_through(a, b, c, self.fineness), 1, 2 * turn_at(a, b, c)))
                if (room := room - len(pieces[-1].points)) < 0:
                    raise Unreadable("element_too_complex")
            else:
                pieces.append(Piece([points[index - 1] for index in indices], len(indices) - 1))
        return pieces

    def _composite(self, segments: Any, depth: int, budget: list[int]) -> list[Piece]:
        if depth >= limits.NESTING:
            raise Unreadable("element_nesting", limit=limits.NESTING)
        pieces: list[Piece] = []
        for segment in segments:
            if segment.is_a() == "IfcCurveSegment":
                raise Unsupported(segment)
            own = self._pieces(segment.get_argument(2), depth + 1, budget)
            budget[0] -= sum(len(piece.points) + 10 for piece in own)
            if budget[0] < 0:
                raise Unreadable("element_too_complex")
            backwards = segment.get_argument(1) is False
            if pieces:  # exporters get the sense wrong, so the nearer end decides
                reached = pieces[-1].points[-1]
                lead = math.dist(reached, own[0].points[0]) - math.dist(reached, own[-1].points[-1])
                backwards = lead > 0 if abs(lead) * self._scale > COORDINATE_NOISE else backwards
            if backwards:
                own = [piece._replace(points=piece.points[::-1]) for piece in reversed(own)]
            if len(segments) > 1 and segment.is_a() == "IfcReparametrisedCompositeCurveSegment":
                factor = segment.get_argument(3) / sum(piece.span for piece in own)
                own = [Piece(piece.points, piece.span * factor) for piece in own]
            pieces += own
        return pieces

    def _trimmed(self, curve: Any) -> Piece:
        basis, first, second, sense, master = map(curve.get_argument, range(5))
        ends = [self._trim(trim, master) for trim in (first, second)]
        match basis.is_a():
            case "IfcLine":
                return self._line(basis, ends[0], ends[1])
            case "IfcCircle" | "IfcEllipse":
                return self._conic(basis, ends[0], ends[1], sense)
            case "IfcBSplineCurveWithKnots" | "IfcRationalBSplineCurveWithKnots" if len(ends[0]) == len(ends[1]) == 1:
                piece = self._spline(basis, min(ends[0][0], ends[1][0]), max(ends[0][0], ends[1][0]))
                return piece if sense else piece._replace(points=piece.points[::-1])
        raise Unsupported(basis)

    @staticmethod
    def _trim(choices: Any, master: str) -> Any:
        """A point, or a parameter in a list of one."""
        chosen = choices[0]
        if len(choices) > 1 and (chosen.is_a() == "IfcCartesianPoint") == (master == "PARAMETER"):
            chosen = choices[1]
        return vector(chosen) if chosen.is_a() == "IfcCartesianPoint" else [chosen.get_argument(0)]

    @staticmethod
    def _line(line: Any, first: Any, second: Any) -> Piece:
        origin, way = vector(line.get_argument(0)), line.get_argument(1)
        x, y, z = normalised(vector(way.get_argument(0)))
        size = way.get_argument(1)
        one = (origin[0] + x * size, origin[1] + y * size, origin[2] + z * size)
        a, b = (between(origin, one, end[0]) if len(end) == 1 else end for end in (first, second))
        return Piece([a, b], math.dist(a, b) / abs(size))

    def _conic(self, conic: Any, first: Any, second: Any, sense: bool) -> Piece:
        centre, (x, y, _) = axes_of(conic.get_argument(0))
        a = conic.get_argument(1)
        b = conic.get_argument(2) if len(conic) > 2 else a
        if not (a > 0 and b > 0):
            raise Unreadable("element_size")

        def angle(end: Any) -> float:
            if len(end) == 1:
                return end[0] * self._angle
            dx, dy, dz = end[0] - centre[0], end[1] - centre[1], end[2] - centre[2]
            return math.atan2((dx * y[0] + dy * y[1] + dz * y[2]) / b, (dx * x[0] + dy * x[1] + dz * x[2]) / a)

        start, sign = angle(first), 1 if sense else -1
        sweep = sign * (angle(second) - start) % math.tau
        ends_meet = min(sweep, math.tau - sweep) < FULL_TURN_NOISE
        if ends_meet and (sweep < ROUND_OFF or first != second):
            sweep = math.tau
        u, v = (a * x[0], a * x[1], a * x[2]), (b * y[0], b * y[1], b * y[2])
        points = arc(centre, u, v, start, sign * sweep, self.fineness.chords(max(a, b), sweep))
        if sweep == math.tau:
            points[-1] = points[0]
        return Piece(points, sweep / self._angle, sweep)

    def _spline(self, curve: Any, start: float | None, end: float | None) -> Piece:
        from scipy.interpolate import BSpline

        degree, control = curve[0], np.array([vector(point) for point in curve[1]])
        if sum(curve[5]) != len(control) + degree + 1 or not 0 < degree < 30:
            raise ValueError("the knots do not fit the control points")
        knots = np.repeat(curve[6], curve[5])
        weights = np.array(curve[8])[:, None] if len(curve) > 8 else np.ones((len(control), 1))
        spline = BSpline(knots, np.hstack([control * weights, weights]), degree)
        low, high = knots[degree], knots[-degree - 1]
        if start is not None:
            low = max(low, start)
        if end is not None:
            high = min(high, end)
        at = np.unique(np.concatenate([np.linspace(low, high, 4 * len(control)), np.clip(knots, low, high)]))
        for _ in range(12):
            values = spline(np.concatenate([at, (at[1:] + at[:-1]) / 2]))
            points, middles = np.split(values[:, :3] / values[:, 3:], [len(at)])
            coarse = np.linalg.norm(middles - (points[1:] + points[:-1]) / 2, axis=1) > self.fineness.sag
            if not coarse.any() or len(at) > limits.CURVE_POINTS // 2:
                break
            at = np.sort(np.concatenate([at, (at[1:] + at[:-1])[coarse] / 2]))
        return Piece([(x, y, z) for x, y, z in points.tolist()], float(high - low))
