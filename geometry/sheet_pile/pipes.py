"""Upright pipes and cylinders, found in horizontal cuts through any body, and stacked into piles.

1. The body is sliced at the levels where its shape changes, and each slice is cut twice.
2. In a cut, a round hole is a bore. The pipe's outer face is the radius that most corners round it share, so locks
   do not hide it. A round outline with no bore is a solid cylinder.
3. Circles that match in the two cuts make a piece, and the pieces of one body on one axis are joined.
4. The pieces of all bodies on one axis make a `Stack`, which is one pile.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.tolerances import (
    BUTT_GAP,
    COORDINATE_NOISE,
    SAME_PIPE_RADIUS,
    SAME_PLACE,
    SAME_SIZE,
    STRAIGHT_SIDE,
)

SMALLEST = 0.25  # m of diameter; smaller ones are posts, drains and parts of locks
SHORTEST_PILE = 1.5
THICKEST_WALL = 0.06
LUG = 0.03  # what stands this far out of a pipe's face is a lock
HOLE = 0.5  # the height of the tallest hole in a pipe's wall
FEWEST_CHORDS = 8  # an outline with fewer is no circle
FEWEST_ON_FACE = 6  # corners, of an outer face that locks interrupt
LONGEST_SLICE = 0.25  # where the levels of a mesh are crowded
SAME_AXIS = 0.45  # of the least diameter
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
    """A pipe or a cylinder in one cut."""

    centre: Array
    diameter: float
    wall: float | None
    lugged: bool


def _corners(ring: shapely.Geometry) -> Array:
    """Without the points that a cut through a triangulated face leaves along a side."""
    points = shapely.get_coordinates(ring)
    sides = np.diff(points, axis=0)
    long = np.hypot(*sides.T) > COORDINATE_NOISE
    headings = np.arctan2(*sides[long].T)
    return points[:-1][long][np.abs(np.sin((headings - np.roll(headings, 1)) / 2)) > STRAIGHT_SIDE / 2]


class _Circle(NamedTuple):
    centre: Array
    radius: float
    scatter: float  # of its corners' radii


def _circle(ring: shapely.Geometry) -> _Circle | None:
    """The least-squares circle through a ring's corners, if the ring is a circle drawn with eight or more chords."""
    corners = _corners(ring)
    if len(corners) < FEWEST_CHORDS:
        return None
    local = corners - corners[0]
    x, y, _ = np.linalg.lstsq(np.column_stack([2 * local, np.ones(len(local))]), (local**2).sum(axis=1))[0]
    centre = np.array([x, y])
    radii = np.hypot(*(local - centre).T)
    radius, scatter = float(np.quantile(radii, _OUTERMOST)), float(np.ptp(radii))
    equally_far = scatter < 0.025 * radius
    all_round = Polygon(corners).area > 0.88 * np.pi * radius**2  # an octagon has 0.90 of its circle
    if not (equally_far and all_round):
        return None
    return _Circle(centre + corners[0], radius, scatter)


def _pipe_around(bore: _Circle, corners: Array) -> _Round | None:
    """The pipe round a hole. Its outer face is the radius that most corners share, whatever locks interrupt it."""
    offsets = corners - bore.centre
    radii = np.hypot(*offsets.T)
    candidates = np.sort(radii[(radii > bore.radius + SAME_PLACE) & (radii < bore.radius + THICKEST_WALL)])
    if len(candidates) < FEWEST_ON_FACE:
        return None
    spread = SAME_PIPE_RADIUS + 1.2 * bore.scatter
    sharing = np.searchsorted(candidates, candidates + spread) - np.arange(len(candidates))
    commonest = candidates[np.argmax(sharing)]
    on_face = (radii >= commonest) & (radii <= commonest + spread)
    angles = np.sort(np.arctan2(*offsets[on_face].T))
    widest_opening = np.diff(angles, append=angles[0] + 2 * np.pi).max()
    if len(angles) < FEWEST_ON_FACE or widest_opening > 2 * np.pi / 3:
        return None
    outer = float(np.quantile(radii[on_face], _OUTERMOST))
    return _Round(bore.centre, diameter=2 * outer, wall=outer - bore.radius, lugged=bool(radii.max() > outer + LUG))


def _rounds(region: shapely.Geometry) -> Iterator[_Round]:
    for polygon in shapely.get_parts(region):
        if isinstance(polygon, Polygon) and not polygon.is_empty:
            yield from _rounds_of_polygon(polygon)


def _rounds_of_polygon(polygon: Polygon) -> Iterator[_Round]:
    """A pipe round each bore, as one body may be a whole row. With no bore, the polygon itself if it is a disc."""
    bores, other_rings = [], [polygon.exterior]
    for ring in polygon.interiors:
        circle = _circle(ring)
        if circle and 2 * circle.radius >= SMALLEST:
            bores.append(circle)
        else:
            other_rings.append(ring)
    if not bores:
        outline = _circle(polygon.exterior)
        if outline and SMALLEST <= 2 * outline.radius < 1.25 * np.sqrt(polygon.area):  # a full disc gives 1.13
            yield _Round(outline.centre, diameter=2 * outline.radius, wall=None, lugged=False)
        return
    corners = np.concatenate([_corners(ring) for ring in other_rings])
    for bore in bores:
        if pipe := _pipe_around(bore, corners):
            yield pipe


def _levels(breaks: Array) -> list[float]:
    """The breaks, thinned where a fine mesh or a slanted end crowds them."""
    kept = [float(breaks[0])]
    for before, level, after in zip(breaks, breaks[1:], breaks[2:], strict=False):
        if max(level - before, after - level) > BUTT_GAP or level - kept[-1] > LONGEST_SLICE:
            kept.append(float(level))
    return [*kept, float(breaks[-1])]


def _slices(solid: Solid, owner: int) -> Iterator[Piece]:
    """Each slice is cut at a quarter and at three quarters of its height, and the axis is carried on to its ends."""
    corner = solid.bounds[0, :2]
    frame = Frame.along(np.append(corner, 0.0), (0, 0, 1), (0, 1, 0))
    for bottom, top in pairwise(_levels(solid.breaks(frame))):
        height = top - bottom
        lower = list(_rounds(solid.section(frame, bottom + 0.25 * height)))
        upper = list(_rounds(solid.section(frame, bottom + 0.75 * height)))
        if not upper:
            continue
        for low in lower:
            high = min(upper, key=lambda other: float(np.hypot(*(other.centre - low.centre))))
            shift = high.centre - low.centre
            same_kind = (low.wall is None) == (high.wall is None)
            if same_kind and np.hypot(*shift) < height / 4:
                yield Piece(
                    owner=owner,
                    bottom=bottom,
                    top=top,
                    ends=corner + low.centre + np.outer([-0.5, 1.5], shift),
                    diameter=min(low.diameter, high.diameter),
                    wall=min(low.wall, high.wall) if low.wall and high.wall else None,
                    lugs=bottom if low.lugged else None,
                )


def coaxial(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """The pieces grouped by axis, each group from the bottom up."""
    if not pieces:
        return []
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    tree = KDTree(np.array([piece.centre for piece in pieces]))
    close = tree.sparse_distance_matrix(
        tree, SAME_AXIS * min(piece.diameter for piece in pieces), output_type="coo_matrix"
    )
    close.data[:] = 1
    groups: dict[int, list[Piece]] = {}
    for label, piece in zip(connected_components(close)[1].tolist(), pieces, strict=True):
        groups.setdefault(label, []).append(piece)
    return [sorted(group, key=lambda piece: (piece.bottom, -piece.top)) for group in groups.values()]


def _joined(lower: Piece, upper: Piece) -> Piece:
    """Two slices of one body as one piece, with the lesser section. A plate or a plug at an end is no section."""
    hollow = [piece for piece in (lower, upper) if piece.wall is not None] or [lower, upper]
    walls = [piece.wall for piece in hollow if piece.wall is not None]
    return replace(
        lower,
        top=upper.top,
        ends=np.array([lower.ends[0], upper.ends[1]]),
        diameter=min(piece.diameter for piece in hollow),
        wall=min(walls, default=None),
        lugs=upper.lugs if lower.lugs is None else lower.lugs,
    )


def _is_step(lower: Piece, upper: Piece) -> bool:
    """Whether one body goes on as another pipe. A short thickening is a ring or a sleeve."""
    if lower.wall is None or upper.wall is None:
        return False
    both_long = min(lower.top - lower.bottom, upper.top - upper.bottom) >= SHORTEST_PILE
    return both_long and abs(lower.wall - upper.wall) > SAME_SIZE


def _pieces_of(solid: Solid, owner: int) -> list[Piece]:
    found: list[Piece] = []
    for first, *rest in coaxial(list(_slices(solid, owner))):
        found.append(first)
        for piece in rest:
            if piece.bottom - found[-1].top <= HOLE and not _is_step(found[-1], piece):
                found[-1] = _joined(found[-1], piece)
            else:
                found.append(piece)
    top = float(solid.bounds[1, 2])
    if len(found) == 1 and found[0].wall and top - found[0].top < found[0].diameter:
        return [replace(found[0], top=top)]  # a slanted or notched top
    return found


def is_round_in_plan(solid: Solid) -> bool:
    """A quick sign of an upright pipe: its upright faces look all ways, and not along two square axes as a box's do."""
    normals, _ = solid.facets
    areas = np.linalg.norm(normals, axis=1)
    upright = np.abs(normals[:, 2]) < 0.1 * areas
    headings = np.arctan2(normals[upright, 1], normals[upright, 0])
    squareness = abs(np.sum(areas[upright] * np.exp(4j * headings)))
    return bool(squareness < 0.6 * areas[upright].sum() and areas[upright].sum() > areas.sum() / 2)


def pieces_in(solid: Solid, owner: int = 0) -> tuple[list[Piece], list[Solid]]:
    """The round pieces of a body, and its other parts."""
    found, others = list[Piece](), list[Solid]()
    for part in solid.parts:
        round_enough = len(part.vertices) >= 16 and np.ptp(part.bounds, axis=0)[:2].min() >= 0.9 * SMALLEST
        pieces = _pieces_of(part, owner) if round_enough else []
        found += pieces
        if not pieces:
            others.append(part)
    if not found and len(others) > 1 and len(solid.vertices) >= 32:  # a pipe may be put together from shells
        whole = _pieces_of(solid, owner)
        if whole:
            return whole, []
    return found, others


@dataclass(frozen=True, eq=False)
class Stack:
    """The pieces of one pile from the bottom up. `extras` lie within their length: rings, sleeves and copies."""

    pieces: tuple[Piece, ...]
    extras: tuple[Piece, ...]

    @staticmethod
    def of(group: Sequence[Piece]) -> Stack:
        """The longest pieces make the pile. Of two that are as long to the centimetre, the thinner is taken."""
        pieces, extras = list[Piece](), list[Piece]()
        for piece in sorted(group, key=lambda each: (round(each.bottom - each.top, 2), each.wall or 0)):
            if pieces and _uncovered(piece.bottom, piece.top, pieces) <= BUTT_GAP:
                extras.append(piece)
            else:
                pieces.append(piece)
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
