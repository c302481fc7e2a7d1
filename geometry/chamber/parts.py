"""The parts of a room that was found: plates with their openings, framing beams, the tie beam and the footing."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Point, Polygon, box

from geometry.chamber.bodies import GRID, JOINT, Bodies, common, joined, shadow, turned
from geometry.chamber.recognise import Enclosure, Flaw, Misfit, full_thickness
from geometry.chamber.room import ENDS, Face, Outline
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region, areas_of

MOST_BLOCKED = 0.15
"""The share of a vent that concrete other than the framing and tie beams may take."""

_SLIVER = 0.015  # half the width of a strip that is a chamfer or a tolerance, not an opening
_THICKER = 0.02  # what a beam stands out of its wall at least
_PARAPET = 0.3  # how far from the free edge a framing beam may begin
_VENT_DEPTH = 0.6  # how far either side of a vent's plane something closes it
_BROAD, _FAR = 0.5, 3.0  # half the width of what is a slab, and how far round the room one is looked for
_STATIONS = np.linspace(0.14, 0.86, 7)


@dataclass(frozen=True)
class Rib:
    """A beam's rectangle: from and to across its length in the panel's plane, and from and to in depth."""

    across: tuple[float, float]
    depth: tuple[float, float]
    bodies: frozenset[int]

    @property
    def b(self) -> float:
        return round(self.across[1] - self.across[0], 4)

    @property
    def h(self) -> float:
        return round(self.depth[1] - self.depth[0], 4)


@dataclass(frozen=True, eq=False)
class Plate:
    """A face in the model. `ribs` are by the axis they run along; `thinner` is the share that is less than `h`."""

    outline: Outline
    frame: Frame
    h: float
    bodies: frozenset[int]
    openings: tuple[Polygon, ...]
    thinner: float
    ribs: dict[int, Rib] = field(default_factory=dict)

    @property
    def all_bodies(self) -> frozenset[int]:
        return self.bodies.union(*(rib.bodies for rib in self.ribs.values()))


@dataclass(frozen=True, eq=False)
class TieBeam:
    """`section` is in the room's (x, z), and `core` is the part of it that runs from wall to wall."""

    section: Polygon
    core: Region
    bodies: frozenset[int]


def find_plate(bodies: Bodies, found: Enclosure, face: Face, linear: Collection[int]) -> Plate:
    """`linear` are the bodies modelled as beams or columns: one on a free edge frames it even if it is flush."""
    outline, frame, h = found.room.outline(face), found.panel_frame(face), found.thickness[face]
    clear = box(0, 0, *outline.size)
    solid, any_concrete = full_thickness(bodies, frame, h, clear.bounds)
    missing = _without_slivers(clear.difference(solid))
    thinner = _without_slivers(common(missing, any_concrete)).area / clear.area
    ribs, field_ = {}, clear
    for axis in (0, 1):
        on_free_edge = face is not Face.FLOOR and ENDS[1 - axis][1] in outline.free
        if on_free_edge and (rib := _find_rib(bodies, outline, frame, h, axis, linear)):
            ribs[axis] = rib
            strip = (rib.across[0], 0, *outline.size) if axis else (0, rib.across[0], *outline.size)
            field_ = field_.difference(box(*strip))
    cuts = bodies.cut(frame, h / 2, clear.bounds)
    own = frozenset(index for index, cut in cuts.items() if not _without_slivers(cut.intersection(field_)).is_empty)
    return Plate(outline, frame, h, own, tuple(shapely.get_parts(missing)) if missing.area else (), thinner, ribs)


def _without_slivers(region: shapely.Geometry) -> Region:
    return areas_of(shapely.buffer(areas_of(region), -_SLIVER, join_style="mitre").buffer(_SLIVER, join_style="mitre"))


def _find_rib(
    bodies: Bodies, outline: Outline, frame: Frame, h: float, axis: int, linear: Collection[int]
) -> Rib | None:
    """A beam is what every cut across the edge shows. Cuts that run into a wall or the tie beam do not count."""
    edge, reach = outline.size[1 - axis], max(3 * h, 1.5)
    window = box(edge - min(edge / 2, reach), -reach, edge, h + reach)
    across = turned(frame, (1 - axis, 2, axis))
    ribs = []
    for share in _STATIONS:
        cuts = bodies.cut(across, share * outline.size[axis], window.bounds)
        rib = _rib_in_cut(cuts, window, h, linear)
        if rib is None or rib.h < reach + h:
            ribs.append(rib)
    whole = [rib for rib in ribs if rib]
    if len(whole) < max(len(ribs), 3):
        return None
    start, end, inner, outer = np.median([(*rib.across, *rib.depth) for rib in whole], axis=0).tolist()
    usual = [rib for rib in whole if np.allclose((*rib.across, *rib.depth), (start, end, inner, outer), atol=_THICKER)]
    return Rib((start, end), (inner, outer), frozenset().union(*(rib.bodies for rib in usual or whole)))


def _rib_in_cut(cuts: dict[int, Region], window: Polygon, h: float, linear: Collection[int]) -> Rib | None:
    """The cut has the distance across the edge first, and the depth second."""
    start, inner, edge, outer = window.bounds
    wall, foot = box(start, JOINT, edge - JOINT, h - JOINT), Point(start + JOINT, h / 2)
    pieces = [
        (index, piece)
        for index, cut in cuts.items()
        for piece in shapely.get_parts(cut)
        if piece.intersects(foot) or (inner < piece.bounds[1] and piece.bounds[3] < outer and start < piece.bounds[0])
    ]
    through = [(index, piece) for index, piece in pieces if piece.intersects(wall)]
    # A strip laid against the wall counts only where nothing that runs through the wall is a beam.
    for chosen in (through, pieces):
        if chosen and (shape := _thickening(joined(piece for _, piece in chosen), window, h)):
            rectangle = box(shape[0], shape[2], shape[1], shape[3])
            inside = (index for index, piece in chosen if piece.intersection(rectangle).area > 0.1 * rectangle.area)
            return Rib(shape[:2], shape[2:], frozenset(inside))
    for index, piece in through:
        x0, y0, x1, y1 = piece.bounds
        if index in linear and x0 > start and x1 > edge - _PARAPET:
            return Rib((x0, min(x1, edge)), (y0, y1), frozenset([index]))
    return None


def _thickening(section: Region, window: Polygon, h: float) -> tuple[float, float, float, float] | None:
    """The rectangle at the edge that adds most to the wall, so that a splay beneath a beam is not part of it."""
    start, inner, edge, outer = window.bounds
    clipped = section.intersection(window)
    stops = np.unique(np.round(np.append(shapely.get_coordinates(clipped)[:, 0], (start, edge)), 5))[::-1].tolist()
    best, gain, first, low, high = None, 0.0, None, inner, outer
    for near, far in pairwise(stops):
        if near - far < 2 * _SLIVER:
            continue
        spans = [_span(clipped, at, inner, outer, h) for at in (near - _SLIVER, far + _SLIVER)]
        (a, b), thick = (max(s[0] for s in spans), min(s[1] for s in spans)), h + _THICKER
        if b - a < thick:
            if first is not None or edge - far > _PARAPET:
                return best
            continue
        first = first if first is not None else edge if edge - near < 2 * _SLIVER else near
        low, high = max(low, a), min(high, b)
        if (high - low - h) * (first - far) > gain:
            best, gain = (far, first, low, high), (high - low - h) * (first - far)
    return None


def _span(section: shapely.Geometry, at: float, inner: float, outer: float, h: float) -> tuple[float, float]:
    """The unbroken depths of concrete, through the middle of the wall."""
    crossed = shapely.line_merge(section.intersection(LineString([(at, inner), (at, outer)])))
    bounds = (part.bounds for part in shapely.get_parts(crossed))
    return next(((y0, y1) for _, y0, _, y1 in bounds if y0 <= h / 2 <= y1), (0.0, 0.0))


def find_tie(bodies: Bodies, found: Enclosure) -> TieBeam | None:
    """The body nearest to the free corners of the side walls that spans between them."""
    room, h = found.room, found.thickness[Face.LEFT]
    reach, corner = max(4 * h, 2.0), Point(room.L, room.H)
    window = box(max(room.L - reach, JOINT), max(room.H - reach, JOINT), room.L + reach, room.H + reach)
    across = turned(found.frame, (0, 2, 1))
    levels = (room.B / 2, *(room.B * _STATIONS), 2 * JOINT, room.B - 2 * JOINT)
    cuts = [bodies.cut(across, level, window.bounds) for level in levels]
    pieces = [piece for cut in cuts[0].values() for piece in shapely.get_parts(cut)]
    near = [piece for piece in pieces if window.contains(piece) and piece.distance(corner) <= max(2 * h, 1.0)]
    for piece in sorted(near, key=lambda each: (round(each.distance(corner), 2), -each.area)):
        core = common(piece, *(joined(cut.values()) for cut in cuts[1:]))
        if not _without_slivers(core).is_empty:
            middle = (each for cut in cuts[:-2] for each in cut.items())
            own = (index for index, cut in middle if common(cut, core).area > 0.9 * cut.intersection(window).area > 0)
            return TieBeam(
                piece, core, frozenset(own) or frozenset(i for i, cut in cuts[0].items() if cut.intersects(core))
            )
    return None


def closing(bodies: Bodies, found: Enclosure, vent: Face) -> Iterator[tuple[int, Region]]:
    """Each body that stands in or against a vent, and what it covers of it."""
    triangles, owners = bodies.facing(found.panel_frame(vent), 0.5)
    near = (triangles[..., 2].min(axis=1) < _VENT_DEPTH) & (triangles[..., 2].max(axis=1) > -_VENT_DEPTH)
    clear = box(0, 0, *found.room.outline(vent).size)
    for index in np.unique(owners[near]).tolist():
        if not (covered := _without_slivers(shadow(triangles[near & (owners == index)], clear))).is_empty:
            yield index, covered


def require_open_vents(bodies: Bodies, found: Enclosure, plates: dict[Face, Plate], tie: TieBeam | None) -> None:
    """Raises `Misfit` where concrete other than the beams closes much of a vent."""
    for vent in sorted(found.room.vents):
        frame, beams = found.panel_frame(vent), list(_beam_corners(found, plates, tie))
        allowed = [shapely.multipoints(frame.to_local(corners)[:, :2]).envelope for corners in beams]
        covers = [covered for _, covered in closing(bodies, found, vent)]
        blocked = shapely.union_all(covers or [Polygon()], grid_size=GRID)
        share = blocked.difference(shapely.union_all(allowed or [Polygon()])).area
        share /= np.prod(found.room.outline(vent).size)
        if share > MOST_BLOCKED:
            raise Misfit(Flaw.VENT_BLOCKED, float(share))


def _beam_corners(found: Enclosure, plates: dict[Face, Plate], tie: TieBeam | None) -> Iterator[Array]:
    """Two opposite corners of each beam, in the model."""
    for plate in plates.values():
        for axis, rib in plate.ribs.items():
            corners = np.column_stack([(0, plate.outline.size[axis]), rib.across, rib.depth])
            yield turned(plate.frame, (axis, 1 - axis, 2)).to_world(corners)
    if tie:
        x0, z0, x1, z1 = tie.section.bounds
        yield found.frame.to_world([(x0, 0, z0), (x1, found.room.B, z1)])


def stands_on_footing(bodies: Bodies, plate: Plate) -> bool:
    """Whether a wall is carried all along by another body, or by a widening of its own."""
    below = box(-4, -2, -2 * JOINT, plate.h + 2)
    for share in _STATIONS:
        cuts = bodies.cut(turned(plate.frame, (1, 2, 0)), share * plate.outline.W, below.bounds)
        parts = shapely.get_parts(areas_of(joined(cuts.values()).intersection(below)))
        ground = next((part for part in parts if part.intersects(Point(-3 * JOINT, plate.h / 2))), None)
        if ground is None:
            return False
        other = any(common(cut, ground).area > 0.01 for index, cut in cuts.items() if index not in plate.bodies)
        if not other and ground.bounds[3] - ground.bounds[1] < plate.h + _THICKER:
            return False
    return True


def overhang(bodies: Bodies, plate: Plate) -> float:
    """How far a slab runs on beyond the clear rectangle, leaving out walls and beams that only meet it."""
    clear = box(0, 0, *plate.outline.size)
    slab = joined(bodies.cut(plate.frame, plate.h / 2, clear.buffer(_FAR).bounds).values())
    broad = shapely.buffer(slab, -_BROAD, join_style="mitre")
    own = shapely.union_all([part for part in shapely.get_parts(broad) if part.intersects(clear)])
    if own.is_empty:
        return 0.0
    x0, y0, x1, y1 = own.bounds
    return round(max(-x0, -y0, x1 - plate.outline.W, y1 - plate.outline.T) + _BROAD, 3)


def haunches(bodies: Bodies, found: Enclosure) -> Iterator[int]:
    """The bodies that lie wholly within the room's outside faces, along a corner of two solid faces."""
    room = found.room
    size = np.array(room.size)
    reach = max(found.thickness.values()) + JOINT
    for index, solid in enumerate(bodies.solids):
        local = found.frame.to_local(solid.vertices)
        low, high = local.min(axis=0), local.max(axis=0)
        inside = np.minimum(high, size) - np.maximum(low, 0)
        slim = ((low < JOINT) | (high > size - JOINT)) & (inside < size / 4)
        if (low > -reach).all() and (high < size + reach).all() and (inside > _THICKER).all() and slim.sum() == 2:
            yield index
