"""The parts of a room that was found: plates with their openings, framing beams, the tie beam and the footing.

All are found from cuts through the solids, so it does not matter how the concrete is split into elements. A plate's
openings are what its clear rectangle lacks. A framing beam is a thickening that every cut across a free edge shows.
The tie beam is what every cut between the side walls shows near their free corners.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Point, Polygon, box

from geometry.chamber.bodies import Bodies, common, joined, shadow, turned
from geometry.chamber.recognise import Enclosure, full_thickness
from geometry.chamber.room import ENDS, Face, Outline
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import (
    COORDINATE_DECIMALS,
    JOINT_GAP,
    PLACE_DECIMALS,
    PLAN_GRID,
    SIZE_DECIMALS,
)

MOST_BLOCKED = 0.15
"""The share of a vent that concrete other than the framing and tie beams may take."""

_SLIVER = 0.015  # half the width of a strip that is a chamfer or a tolerance, not an opening
_THICKER = 0.02  # what a beam stands out of its wall at least
_PARAPET = 0.3  # how far from the free edge a framing beam may begin
_VENT_DEPTH = 0.6  # how far either side of a vent's plane something closes it
_BROAD, _FAR = 0.5, 3.0  # half the width of what is a slab, and how far round the room one is looked for
_STATIONS = np.linspace(0.14, 0.86, 7)  # the shares of an edge's length at which it is cut
_FEWEST_CUTS = 3  # that must show a beam
_PART_OF_BEAM = 0.1  # a body with less of a beam's section only touches it
_PART_OF_TIE = 0.9  # a body with less of its own section in the tie beam is something else
_FOOTING_AREA = 0.01  # m²: the least section of another body that carries a wall


@dataclass(frozen=True)
class Rib:
    """A beam's rectangle: from and to across its length in the panel's plane, and from and to in depth."""

    across: tuple[float, float]
    depth: tuple[float, float]
    bodies: frozenset[int] = frozenset()

    @property
    def b(self) -> float:
        return round(self.across[1] - self.across[0], SIZE_DECIMALS)

    @property
    def h(self) -> float:
        return round(self.depth[1] - self.depth[0], SIZE_DECIMALS)

    @property
    def rectangle(self) -> Polygon:
        """In a cut across it."""
        (start, end), (inner, outer) = self.across, self.depth
        return box(start, inner, end, outer)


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


def find_plate(bodies: Bodies, found: Enclosure, face: Face) -> Plate:
    outline, frame, h = found.room.outline(face), found.panel_frame(face), found.thickness[face]
    clear = box(0, 0, *outline.size)
    solid, any_concrete = full_thickness(bodies, frame, h, clear.bounds)
    missing = _without_slivers(clear.difference(solid))
    thinner = _without_slivers(common(missing, any_concrete)).area / clear.area
    ribs, between_beams = {}, clear
    for axis in (0, 1):
        on_free_edge = face is not Face.FLOOR and ENDS[1 - axis][1] in outline.free
        if on_free_edge and (rib := _find_rib(bodies, outline, frame, h, axis)):
            ribs[axis] = rib
            strip = (rib.across[0], 0, *outline.size) if axis else (0, rib.across[0], *outline.size)
            between_beams = between_beams.difference(box(*strip))
    cuts = bodies.cut(frame, h / 2, clear.bounds)
    own = frozenset(
        index for index, cut in cuts.items() if not _without_slivers(cut.intersection(between_beams)).is_empty
    )
    openings = tuple(shapely.get_parts(missing)) if missing.area else ()
    return Plate(outline=outline, frame=frame, h=h, bodies=own, openings=openings, thinner=thinner, ribs=ribs)


def _without_slivers(region: shapely.Geometry) -> Region:
    return areas_of(shapely.buffer(areas_of(region), -_SLIVER, join_style="mitre").buffer(_SLIVER, join_style="mitre"))


def _find_rib(bodies: Bodies, outline: Outline, frame: Frame, h: float, axis: int) -> Rib | None:
    """A beam is what every cut across the edge shows. Cuts that run into a wall or the tie beam do not count."""
    edge, reach = outline.size[1 - axis], max(3 * h, 1.5)
    window = box(edge - min(edge / 2, reach), -reach, edge, h + reach)
    across = turned(frame, (1 - axis, 2, axis))
    ribs = []
    for share in _STATIONS:
        cuts = bodies.cut(across, share * outline.size[axis], window.bounds)
        rib = _rib_in_cut(cuts, window, h, bodies.linear)
        if rib is None or rib.h < reach + h:
            ribs.append(rib)
    whole = [rib for rib in ribs if rib]
    if len(whole) < max(len(ribs), _FEWEST_CUTS):
        return None
    start, end, inner, outer = np.median([(*rib.across, *rib.depth) for rib in whole], axis=0).tolist()
    usual = [rib for rib in whole if np.allclose((*rib.across, *rib.depth), (start, end, inner, outer), atol=_THICKER)]
    return Rib((start, end), (inner, outer), frozenset().union(*(rib.bodies for rib in usual or whole)))


def _rib_in_cut(cuts: dict[int, Region], window: Polygon, h: float, linear: Collection[int]) -> Rib | None:
    """The cut has the distance across the edge first, and the depth second."""
    start, inner, edge, outer = window.bounds
    wall, foot = box(start, JOINT_GAP, edge - JOINT_GAP, h - JOINT_GAP), Point(start + JOINT_GAP, h / 2)
    # The wall itself comes in from its foot; any other piece that leaves the window is a slab or a neighbour.
    pieces = []
    for index, cut in cuts.items():
        for piece in shapely.get_parts(cut):
            x0, y0, _, y1 = piece.bounds
            if piece.intersects(foot) or (inner < y0 and y1 < outer and start < x0):
                pieces.append((index, piece))
    through = [(index, piece) for index, piece in pieces if piece.intersects(wall)]
    # A strip laid against the wall counts only where nothing that runs through the wall is a beam.
    for chosen in (through, pieces):
        if chosen and (rib := _thickening(joined(piece for _, piece in chosen), window, h)):
            least = _PART_OF_BEAM * rib.rectangle.area
            inside = (index for index, piece in chosen if piece.intersection(rib.rectangle).area > least)
            return replace(rib, bodies=frozenset(inside))
    for index, piece in through:
        x0, y0, x1, y1 = piece.bounds
        if index in linear and x0 > start and x1 > edge - _PARAPET:
            return Rib(across=(x0, min(x1, edge)), depth=(y0, y1), bodies=frozenset([index]))
    return None


def _thickening(section: Region, window: Polygon, h: float) -> Rib | None:
    """The rectangle at the edge that adds most to the wall, so that a splay beneath a beam is not part of it.

    The section is taken in strips from the free edge inwards. The rectangle begins at the first thick strip, and
    narrows to the depths that all its strips share. A thickening that does not end within the window is no beam.
    """
    start, inner, edge, outer = window.bounds
    clipped = section.intersection(window)
    corners = np.append(shapely.get_coordinates(clipped)[:, 0], (start, edge))
    stops = np.unique(np.round(corners, COORDINATE_DECIMALS))[::-1].tolist()
    best, most_added = None, 0.0
    begins = None
    low, high = inner, outer
    for near, far in pairwise(stops):
        if near - far < 2 * _SLIVER:
            continue
        near_low, near_high = _depths_at(clipped, near - _SLIVER, inner, outer, h)
        far_low, far_high = _depths_at(clipped, far + _SLIVER, inner, outer, h)
        strip_low, strip_high = max(near_low, far_low), min(near_high, far_high)
        if strip_high - strip_low < h + _THICKER:
            if begins is not None or edge - far > _PARAPET:
                return best
            continue
        if begins is None:
            begins = edge if edge - near < 2 * _SLIVER else near
        low, high = max(low, strip_low), min(high, strip_high)
        added = (high - low - h) * (begins - far)
        if added > most_added:
            best, most_added = Rib(across=(far, begins), depth=(low, high)), added
    return None


def _depths_at(section: shapely.Geometry, at: float, inner: float, outer: float, h: float) -> tuple[float, float]:
    """The unbroken depths of concrete, through the middle of the wall."""
    crossed = shapely.line_merge(section.intersection(LineString([(at, inner), (at, outer)])))
    bounds = (part.bounds for part in shapely.get_parts(crossed))
    return next(((y0, y1) for _, y0, _, y1 in bounds if y0 <= h / 2 <= y1), (0.0, 0.0))


def find_tie(bodies: Bodies, found: Enclosure) -> TieBeam | None:
    """The body nearest to the free corners of the side walls that spans between them."""
    room, h = found.room, found.thickness[Face.LEFT]
    reach, corner = max(4 * h, 2.0), Point(room.L, room.H)
    window = box(max(room.L - reach, JOINT_GAP), max(room.H - reach, JOINT_GAP), room.L + reach, room.H + reach)
    across = turned(found.frame, (0, 2, 1))
    middle = bodies.cut(across, room.B / 2, window.bounds)
    in_span = [bodies.cut(across, y, window.bounds) for y in room.B * _STATIONS]
    at_walls = [bodies.cut(across, y, window.bounds) for y in (2 * JOINT_GAP, room.B - 2 * JOINT_GAP)]
    pieces = shapely.get_parts(list(middle.values())) if middle else ()
    near = [piece for piece in pieces if window.contains(piece) and piece.distance(corner) <= max(2 * h, 1.0)]
    for piece in sorted(near, key=lambda each: (round(each.distance(corner), 2), -each.area)):
        core = common(piece, *(joined(cuts.values()) for cuts in in_span + at_walls))
        if _without_slivers(core).is_empty:
            continue
        own = set()
        for cuts in (middle, *in_span):
            for index, cut in cuts.items():
                if common(cut, core).area > _PART_OF_TIE * cut.intersection(window).area > 0:
                    own.add(index)
        if not own:
            own = {index for index, cut in middle.items() if cut.intersects(core)}
        return TieBeam(section=piece, core=core, bodies=frozenset(own))
    return None


def bodies_in_vent(bodies: Bodies, found: Enclosure, vent: Face) -> Iterator[tuple[int, Region]]:
    """Each body that stands in or against a vent, and what it covers of it."""
    triangles, owners = bodies.facing(found.panel_frame(vent), 0.5)
    near = (triangles[..., 2].min(axis=1) < _VENT_DEPTH) & (triangles[..., 2].max(axis=1) > -_VENT_DEPTH)
    clear = box(0, 0, *found.room.outline(vent).size)
    for index in np.unique(owners[near]).tolist():
        if not (covered := _without_slivers(shadow(triangles[near & (owners == index)], clear))).is_empty:
            yield index, covered


def small_parts(bodies: Bodies, plate: Plate, share: float) -> Iterator[int]:
    """The bodies within a plate's thickness that take no more than this share of it, as a door leaf does."""
    clear = box(0, 0, *plate.outline.size)
    areas: dict[int, float] = {}
    for depth in np.linspace(_SLIVER, plate.h - _SLIVER, 3).tolist():
        for index, cut in bodies.cut(plate.frame, depth, clear.bounds).items():
            areas[index] = max(areas.get(index, 0.0), _without_slivers(common(cut, clear)).area)
    return (index for index, area in areas.items() if 0 < area <= share * clear.area)


def blocking(
    bodies: Bodies, found: Enclosure, vent: Face, plates: dict[Face, Plate], tie: TieBeam | None
) -> dict[int, Region]:
    """What each body closes of a vent, apart from what the framing beams and the tie beam do."""
    frame = found.panel_frame(vent)
    beams = [shapely.multipoints(frame.to_local(each)[:, :2]).envelope for each in _beam_corners(found, plates, tie)]
    allowed = shapely.union_all(beams or [Polygon()])
    closed = {index: _without_slivers(each.difference(allowed)) for index, each in bodies_in_vent(bodies, found, vent)}
    return {index: region for index, region in closed.items() if not region.is_empty}


def share_of_vent(found: Enclosure, vent: Face, regions: Iterable[Region]) -> float:
    W, T = found.room.outline(vent).size
    return float(shapely.union_all([Polygon(), *regions], grid_size=PLAN_GRID).area / (W * T))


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
    below = box(-4, -2, -2 * JOINT_GAP, plate.h + 2)
    for share in _STATIONS:
        cuts = bodies.cut(turned(plate.frame, (1, 2, 0)), share * plate.outline.W, below.bounds)
        parts = shapely.get_parts(areas_of(joined(cuts.values()).intersection(below)))
        ground = next((part for part in parts if part.intersects(Point(-3 * JOINT_GAP, plate.h / 2))), None)
        if ground is None:
            return False
        other = any(
            common(cut, ground).area > _FOOTING_AREA for index, cut in cuts.items() if index not in plate.bodies
        )
        _, inner, _, outer = ground.bounds
        if not other and outer - inner < plate.h + _THICKER:
            return False
    return True


def overhang(bodies: Bodies, plate: Plate, others: Iterable[Enclosure] = ()) -> float:
    """How far a slab runs on beyond its room and these other rooms, leaving out walls and beams that only meet it."""
    clear = box(0, 0, *plate.outline.size)
    corners = [(0.0, 0.0), plate.outline.size]
    for other in others:
        corners += plate.frame.to_local(other.frame.to_world([(0, 0, 0), other.room.size]))[:, :2].tolist()
    rooms = shapely.multipoints(corners).envelope
    slab = joined(bodies.cut(plate.frame, plate.h / 2, rooms.buffer(_FAR).bounds).values())
    broad = shapely.buffer(slab, -_BROAD, join_style="mitre")
    own = shapely.union_all([part for part in shapely.get_parts(broad) if part.intersects(clear)])
    if own.is_empty:
        return 0.0
    (x0, y0, x1, y1), (left, rear, right, front) = own.bounds, rooms.bounds
    return round(max(left - x0, rear - y0, x1 - right, y1 - front) + _BROAD, PLACE_DECIMALS)


def is_framed(plates: Iterable[Plate]) -> bool:
    """Whether every free edge of these walls and roof has its beam."""
    return all(len(plate.ribs) == len(plate.outline.free) for plate in plates if plate.outline.face is not Face.FLOOR)


def haunches(bodies: Bodies, found: Enclosure) -> Iterator[int]:
    """The bodies that lie wholly within the room's outside faces, along a corner of two solid faces."""
    room = found.room
    size = np.array(room.size)
    reach = max(found.thickness.values()) + JOINT_GAP
    for index, solid in enumerate(bodies.solids):
        local = found.frame.to_local(solid.vertices)
        low, high = local.min(axis=0), local.max(axis=0)
        inside = np.minimum(high, size) - np.maximum(low, 0)
        slim = ((low < JOINT_GAP) | (high > size - JOINT_GAP)) & (inside < size / 4)
        if (low > -reach).all() and (high < size + reach).all() and (inside > _THICKER).all() and slim.sum() == 2:
            yield index
