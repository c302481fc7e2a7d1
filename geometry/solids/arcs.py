"""Arcs as chords, and work on short polylines. Plain tuples are quicker than arrays at this size."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from geometry.tolerances import AXIS_NOISE, FACE_TILT, RATIO_TIE

Point = tuple[float, float, float]

_MOST_CHORDS = 2000


@dataclass(frozen=True, slots=True)
class Fineness:
    """A chord strays from its arc by no more than `sag`, and spans no more than `angle` radians."""

    sag: float
    angle: float

    def chords(self, radius: float, sweep: float) -> int:
        step = min(self.angle, math.sqrt(8 * self.sag / radius))
        return min(_MOST_CHORDS, max(1, math.ceil(abs(sweep) / step - RATIO_TIE)))


@lru_cache(maxsize=4096)
def _turns(start: float, sweep: float, count: int) -> list[tuple[float, float]]:
    return [(math.cos(angle), math.sin(angle)) for angle in (start + sweep * k / count for k in range(count + 1))]


def arc(centre: Point, u: Point, v: Point, start: float, sweep: float, count: int) -> list[Point]:
    """The points centre + u cos t + v sin t, ends included."""
    (cx, cy, cz), (ux, uy, uz), (vx, vy, vz) = centre, u, v
    turns = _turns(round(start, 10), round(sweep, 10), count)
    return [(cx + ux * c + vx * s, cy + uy * c + vy * s, cz + uz * c + vz * s) for c, s in turns]


def arc_through(a: Point, b: Point, c: Point, fineness: Fineness) -> list[Point]:
    """From `a` through `b` to `c`; the points themselves if they are in line."""
    px, py, pz = b[0] - a[0], b[1] - a[1], b[2] - a[2]
    qx, qy, qz = c[0] - a[0], c[1] - a[1], c[2] - a[2]
    nx, ny, nz = py * qz - pz * qy, pz * qx - px * qz, px * qy - py * qx
    pp, qq, nn = px * px + py * py + pz * pz, qx * qx + qy * qy + qz * qz, nx * nx + ny * ny + nz * nz
    if nn <= FACE_TILT**2 * pp * qq:
        return [a, b, c]
    pq = px * qx + py * qy + pz * qz
    s, t = qq * (pp - pq) / (2 * nn), pp * (qq - pq) / (2 * nn)
    ux, uy, uz = -s * px - t * qx, -s * py - t * qy, -s * pz - t * qz
    n = math.sqrt(nn)
    v = (ny * uz - nz * uy) / n, (nz * ux - nx * uz) / n, (nx * uy - ny * ux) / n
    sweep = 2 * math.atan2(n, pq - pp)  # twice the turn between the two chords
    count = fineness.chords(math.hypot(ux, uy, uz), sweep)
    points = arc((a[0] - ux, a[1] - uy, a[2] - uz), (ux, uy, uz), v, 0.0, sweep, count)
    points[0], points[-1] = a, c
    return points


def turn_at(a: Point, b: Point, c: Point) -> float:
    """The angle by which a path from `a` to `c` turns at `b`."""
    back, ahead, across = math.dist(a, b), math.dist(b, c), math.dist(a, c)
    return math.acos(max(-1.0, min(1.0, (across**2 - back**2 - ahead**2) / (2 * back * ahead or 1.0))))


def between(a: Point, b: Point, share: float) -> Point:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])


def rounded(points: Sequence[Point], radii: Sequence[float], fineness: Fineness) -> list[Point]:
    """A polyline with its inner corners rounded. A radius shrinks if its legs are too short for it."""
    result = [points[0]]
    for corner, after, radius in zip(points[1:-1], points[2:], radii, strict=False):
        before = result[-1]
        back, ahead = math.dist(before, corner), math.dist(corner, after)
        if not (radius and back and ahead):
            result.append(corner)
            continue
        p, q = between(corner, before, 1 / back), between(corner, after, 1 / ahead)
        sine = min(1.0, math.dist(p, q) / 2)  # of half the angle between the legs
        cosine = math.sqrt(1 - sine**2)
        if min(sine, cosine) < AXIS_NOISE:
            result.append(corner)
            continue
        leg = min(radius * cosine / sine, back, ahead)
        middle = between(corner, between(p, q, 0.5), leg * (1 - sine) / cosine**2)
        result += arc_through(between(corner, p, leg), middle, between(corner, q, leg), fineness)
    return [*result, points[-1]]


def stretch(points: Sequence[Point], marks: Sequence[float], start: float, end: float) -> list[Point]:
    """The part of a polyline between two values of a parameter that is `marks` at its points."""
    part: list[Point] = []
    for a, b, low, high in zip(points, points[1:], marks, marks[1:], strict=False):
        if high > start and low < end and high > low:
            if not part:
                part.append(between(a, b, max(0.0, (start - low) / (high - low))))
            part.append(between(a, b, min(1.0, (end - low) / (high - low))))
    return part


def without_repeats(points: Sequence[Point], gap: float) -> list[Point]:
    if min(map(math.dist, points, points[1:]), default=0.0) > gap:
        return list(points)
    kept = list(points[:1])
    for point in points[1:]:
        if math.dist(point, kept[-1]) > gap:
            kept.append(point)
    return kept
