"""Upright pipes and cylinders, found in horizontal cuts through any body, and stacked into piles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid

SMALLEST = 0.25  # m of diameter; smaller ones are posts, drains and parts of locks
THICKEST_WALL = 0.06
LUG = 0.03  # what stands this far out of a pipe's face is a lock
BUTT = 0.05  # pieces that overlap or stand apart by less than this meet
HOLE = 0.5  # the height of the tallest hole in a pipe's wall
_SAME_RADIUS = 0.0004
_STRAIGHT = 0.003  # rad
_OUTERMOST = 0.9  # the quantile of the corners' radii that is taken for the circle's


@dataclass(frozen=True, eq=False)
class Piece:
    """A length of pipe, or of a solid cylinder if `wall` is None. `ends` is the axis in plan at the bottom and top.

    `owner` is for the caller. `lugs` is the lowest level at which something is joined to its outer face.
    """

    owner: int
    bottom: float
    top: float
    ends: Array
    diameter: float
    wall: float | None
    lugs: float | None = None

    @property
    def centre(self) -> Array:
        return self.ends.mean(axis=0)


@dataclass(frozen=True, slots=True)
class _Round:
    centre: Array
    diameter: float
    wall: float | None
    lugged: bool


def _corners(ring: shapely.Geometry) -> Array:
    """Without the points that a cut through a triangulated face leaves along a side."""
    points = shapely.get_coordinates(ring)
    sides = np.diff(points, axis=0)
    long = np.hypot(*sides.T) > 1e-5
    headings = np.arctan2(*sides[long].T)
    return points[:-1][long][np.abs(np.sin((headings - np.roll(headings, 1)) / 2)) > _STRAIGHT / 2]


def _circle(ring: shapely.Geometry) -> tuple[Array, float, float] | None:
    """The centre, radius and scatter of a ring that is a circle drawn with eight or more chords."""
    corners = _corners(ring)
    if len(corners) < 8:
        return None
    near = corners - corners[0]
    centre = np.linalg.lstsq(np.column_stack([2 * near, np.ones(len(near))]), (near**2).sum(axis=1))[0][:2]
    radii = np.hypot(*(near - centre).T)
    radius = float(np.quantile(radii, _OUTERMOST))
    is_round = np.ptp(radii) < 0.025 * radius and Polygon(corners).area > 0.88 * np.pi * radius**2
    return (centre + corners[0], radius, float(np.ptp(radii))) if is_round else None


def _around(centre: Array, bore: float, scatter: float, corners: Array) -> _Round | None:
    """The pipe round a hole. Its outer face is the radius that most corners share, whatever locks interrupt it."""
    offsets = corners - centre
    radii = np.hypot(*offsets.T)
    near = np.sort(radii[(radii > bore + 0.001) & (radii < bore + THICKEST_WALL)])
    if len(near) < 6:
        return None
    spread = _SAME_RADIUS + 1.2 * scatter
    start = near[np.argmax(np.searchsorted(near, near + spread) - np.arange(len(near)))]
    on_face = (radii >= start) & (radii <= start + spread)
    turns = np.sort(np.arctan2(*offsets[on_face].T))
    if len(turns) < 6 or np.diff(turns, append=turns[0] + 2 * np.pi).max() > 2 * np.pi / 3:
        return None
    outer = float(np.quantile(radii[on_face], _OUTERMOST))
    return _Round(centre, 2 * outer, outer - bore, bool(radii.max() > outer + LUG))


def _rounds(region: shapely.Geometry) -> Iterator[_Round]:
    for polygon in shapely.get_parts(region):
        if polygon.is_empty or not isinstance(polygon, Polygon):
            continue
        holes = [(index, _circle(ring)) for index, ring in enumerate(polygon.interiors)]
        bores = {index: circle for index, circle in holes if circle and 2 * circle[1] >= SMALLEST}
        if bores:
            others = [polygon.exterior, *(ring for index, ring in enumerate(polygon.interiors) if index not in bores)]
            corners = np.concatenate([_corners(ring) for ring in others])
            yield from filter(
                None, (_around(centre, bore, scatter, corners) for centre, bore, scatter in bores.values())
            )
        elif (circle := _circle(polygon.exterior)) and SMALLEST <= 2 * circle[1] < 1.25 * np.sqrt(polygon.area):
            yield _Round(circle[0], 2 * circle[1], None, False)


def _levels(breaks: Array) -> list[float]:
    """The breaks, thinned where a fine mesh or a slanted end crowds them."""
    kept = [float(breaks[0])]
    for before, level, after in zip(breaks, breaks[1:], breaks[2:], strict=False):
        if max(level - before, after - level) > BUTT or level - kept[-1] > 0.25:
            kept.append(float(level))
    return [*kept, float(breaks[-1])]


def _slices(solid: Solid, owner: int) -> Iterator[Piece]:
    origin = np.append(solid.bounds[0, :2], 0.0)
    frame = Frame.along(origin, (0, 0, 1), (0, 1, 0))
    for bottom, top in pairwise(_levels(solid.breaks(frame))):
        lower, upper = (list(_rounds(solid.section(frame, bottom + share * (top - bottom)))) for share in (0.25, 0.75))
        for low in lower if upper else ():
            high = min(upper, key=lambda other: float(np.hypot(*(other.centre - low.centre))))
            if (low.wall is None) == (high.wall is None) and np.hypot(*(high.centre - low.centre)) < (top - bottom) / 4:
                ends = origin[:2] + low.centre + np.outer([-0.5, 1.5], high.centre - low.centre)
                wall = min(low.wall, high.wall) if low.wall and high.wall else None
                diameter = min(low.diameter, high.diameter)
                yield Piece(owner, bottom, top, ends, diameter, wall, bottom if low.lugged else None)


def coaxial(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """The pieces grouped by axis, each group from the bottom up."""
    if not pieces:
        return []
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    tree = KDTree(np.array([piece.centre for piece in pieces]))
    close = tree.sparse_distance_matrix(tree, 0.45 * min(piece.diameter for piece in pieces), output_type="coo_matrix")
    close.data[:] = 1
    groups: dict[int, list[Piece]] = {}
    for label, piece in zip(connected_components(close)[1].tolist(), pieces, strict=True):
        groups.setdefault(label, []).append(piece)
    return [sorted(group, key=lambda piece: (piece.bottom, -piece.top)) for group in groups.values()]


def _joined(lower: Piece, upper: Piece) -> Piece:
    """Two slices of one body as one piece, with the lesser section. A plate or a plug at an end is no section."""
    hollow = [piece for piece in (lower, upper) if piece.wall is not None] or [lower, upper]
    walls = [piece.wall for piece in hollow if piece.wall is not None]
    lugs = upper.lugs if lower.lugs is None else lower.lugs
    ends, diameter = np.array([lower.ends[0], upper.ends[1]]), min(piece.diameter for piece in hollow)
    return Piece(lower.owner, lower.bottom, upper.top, ends, diameter, min(walls, default=None), lugs)


def _pieces_of(solid: Solid, owner: int) -> list[Piece]:
    found: list[Piece] = []
    for first, *rest in coaxial(list(_slices(solid, owner))):
        found.append(first)
        for piece in rest:
            if piece.bottom - found[-1].top <= HOLE:
                found[-1] = _joined(found[-1], piece)
            else:
                found.append(piece)
    top = float(solid.bounds[1, 2])
    if len(found) == 1 and found[0].wall and top - found[0].top < found[0].diameter:
        return [replace(found[0], top=top)]  # a slanted or notched top
    return found


def pieces_in(solid: Solid, owner: int = 0) -> tuple[list[Piece], list[Solid]]:
    """The round pieces of a body, and its other parts."""
    found, others = list[Piece](), list[Solid]()
    for part in solid.parts:
        round_enough = len(part.vertices) >= 16 and np.ptp(part.bounds, axis=0)[:2].min() >= 0.9 * SMALLEST
        pieces = _pieces_of(part, owner) if round_enough else []
        found += pieces
        others += [] if pieces else [part]
    if not found and len(others) > 1 and len(solid.vertices) >= 32:  # a pipe may be put together from shells
        whole = _pieces_of(solid, owner)
        return (whole, []) if whole else ([], others)
    return found, others


@dataclass(frozen=True, eq=False)
class Stack:
    """The pieces of one pile from the bottom up. `extras` lie within their length: rings, sleeves and copies."""

    pieces: tuple[Piece, ...]
    extras: tuple[Piece, ...]

    @staticmethod
    def of(group: Sequence[Piece]) -> Stack:
        pieces, extras = list[Piece](), list[Piece]()
        for piece in sorted(group, key=lambda each: (round(each.bottom - each.top, 2), each.wall or 0)):
            inside = _uncovered(piece.bottom, piece.top, pieces) <= BUTT
            (extras if inside and pieces else pieces).append(piece)
        return Stack(tuple(sorted(pieces, key=lambda piece: piece.bottom)), tuple(extras))

    @property
    def toe(self) -> float:
        return self.pieces[0].bottom

    @property
    def top(self) -> float:
        return max(piece.top for piece in self.pieces)

    @property
    def centre(self) -> Array:
        return self.pieces[-1].ends[1]

    @property
    def diameter(self) -> float:
        return min(piece.diameter for piece in self.pieces)

    @property
    def lean(self) -> float:
        return float(np.hypot(*(self.centre - self.pieces[0].ends[0]))) / (self.top - self.toe)

    @property
    def missing(self) -> float:
        """The length between the toe and the top that no piece covers."""
        return _uncovered(self.toe, self.top, self.pieces)

    @property
    def splices(self) -> tuple[float, ...]:
        return tuple((lower.top + upper.bottom) / 2 for lower, upper in pairwise(self.pieces))


def _uncovered(bottom: float, top: float, pieces: Sequence[Piece]) -> float:
    total, reached = 0.0, bottom
    for piece in sorted(pieces, key=lambda each: each.bottom):
        total += max(0.0, min(piece.bottom, top) - reached)
        reached = max(reached, piece.top)
    return total + max(0.0, top - reached)
