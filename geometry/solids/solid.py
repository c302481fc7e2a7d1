"""A closed body in world metres: its sections, and what lies inside it.

Each question takes the quickest way that is exact. A `Prism` answers from its profile, and a convex body from the
planes of its faces. Any other goes to `MeshSections` and `MeshQueries`. A `Union` asks its parts.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Polygon

from geometry.solids import triangles
from geometry.solids.boxes import Index, Mask, box_of, grown, meet, point_boxes
from geometry.solids.exposed import Neighbour, exposed
from geometry.solids.frame import Array, Frame, is_rigid, moved_frame
from geometry.solids.mesh_queries import MeshQueries
from geometry.solids.mesh_sections import MeshSections, cutting_level
from geometry.solids.triangles import Region, area_vectors, areas_of, dot, unit
from geometry.tolerances import (
    COORDINATE_NOISE,
    CUT_DECIMALS,
    LENGTH_DECIMALS,
    NEGLIGIBLE,
    NO_FACE,
    ON_SURFACE,
    ROUND_OFF,
    SAME_DIRECTION,
    SAME_LENGTH,
    SAME_OUTLINE,
)

_MOST_PLANES = 400  # a convex body with more faces is treated as a general mesh
_MOST_TRIMMED = 120  # vertices of a union whose volume is found from its trimmed surface
_SCATTER = np.arange(1, 1001)[:, None] * 1.2207440846 ** -np.arange(1.0, 4) % 1  # spread evenly through a unit cube


class Solid:
    """A closed triangle mesh, wound outwards. `geometry.solids.shells.solid_from_mesh` makes one from any mesh."""

    _cuts: MeshSections | None = None  # in the frame that was asked for last

    def __init__(self, vertices: ArrayLike, faces: ArrayLike) -> None:
        self.vertices: Array = np.asarray(vertices, dtype=float)
        self._faces: Index = np.asarray(faces, dtype=np.intp)

    @staticmethod
    def extruded(polygon: Region, frame: Frame, length: float) -> Solid:
        """A polygon in the frame's (y, z), swept from x = 0 to `length`."""
        return Prism(polygon, frame, length)

    @staticmethod
    def union(parts: Sequence[Solid]) -> Solid:
        """Bodies that may touch or overlap, as one."""
        return parts[0] if len(parts) == 1 else Union(parts)

    @property
    def faces(self) -> Index:
        return self._faces

    @property
    def parts(self) -> tuple[Solid, ...]:
        return (self,)

    @cached_property
    def bounds(self) -> Array:
        return box_of(self.vertices)

    @cached_property
    def surface(self) -> Array:
        """The (n, 3, 3) corners of the triangles that face the outside."""
        return self.vertices[self.faces]

    @cached_property
    def queries(self) -> MeshQueries:
        """Rays and distances to the surface."""
        return MeshQueries(self.surface)

    @cached_property
    def facets(self) -> tuple[Array, Array]:
        """Flat pieces of the surface: each one's outward normal times its area, and a point of it."""
        return area_vectors(self.surface), self.surface.mean(axis=1)

    @cached_property
    def volume(self) -> float:
        return triangles.enclosed_volume(self.surface)

    @cached_property
    def planes(self) -> tuple[Array, Array] | None:
        """The outward normals of a convex body's faces and their distances from its first vertex; else None."""
        vectors = area_vectors(self.surface)
        sizes = np.sqrt(dot(vectors, vectors))
        order = np.argsort(-sizes)[: np.count_nonzero(sizes > NO_FACE)]
        normals = unit(vectors[order])
        order = order[np.unique(np.round(normals, LENGTH_DECIMALS) + 0.0, axis=0, return_index=True)[1]]
        if len(order) > _MOST_PLANES:
            return None
        normals = unit(vectors[order])
        offsets = ((self.vertices - self.vertices[0]) @ normals.T).max(axis=0)
        lifts = (self.surface.mean(axis=1) - self.vertices[0]) @ normals.T - offsets
        own = (vectors @ normals.T).argmax(axis=1)
        on_hull = (lifts[np.arange(len(own)), own] > -COORDINATE_NOISE) | (sizes <= NO_FACE)
        return (normals, offsets) if on_hull.all() else None

    def moved(self, matrix: Array) -> Solid:
        """The body under a 4 x 4 transformation, which may scale or mirror it."""
        mirrored = np.linalg.det(matrix[:3, :3]) < 0
        return Solid(self.vertices @ matrix[:3, :3].T + matrix[:3, 3], self.faces[:, ::-1] if mirrored else self.faces)

    def section(self, frame: Frame, x: float = 0.0) -> Region:
        """The cut at `x`, in the frame's (y, z). At an end it is the end face, and beyond it is empty."""
        return self.sections(frame, [x])[0]

    def sections(self, frame: Frame, xs: Sequence[float]) -> list[Region]:
        """The `section` at each x. A mesh is cut far sooner so than one x at a time."""
        cuts = self._cuts
        if cuts is None or not cuts.is_for(frame):
            cuts = self._cuts = MeshSections(self.vertices, self.faces, frame)
        return cuts.at(xs)

    def breaks(self, frame: Frame) -> Array:
        """The sorted x, ends included, between which the section is constant or changes smoothly."""
        return _distinct((self.vertices - frame.origin) @ frame.axes[0])

    def contains(self, points: ArrayLike, slack: float = 0.0) -> Mask:
        """Whether each point is inside, or outside by no more than `slack`. Negative slack asks for that depth."""
        given = np.asarray(points, dtype=float)
        if slack < 0:
            return self._is_deeper(given.reshape(-1, 3), -slack - ON_SURFACE).reshape(given.shape[:-1])
        return self._contains(given.reshape(-1, 3), slack + ON_SURFACE).reshape(given.shape[:-1])

    def clearance(self, points: ArrayLike) -> Array:
        """The distance from each point to the surface, positive inside."""
        given = np.asarray(points, dtype=float)
        return self._clearance(given.reshape(-1, 3)).reshape(given.shape[:-1])

    def _depth(self, points: Array) -> Array | None:
        """In a convex body, how far each point is behind the plane nearest to it."""
        if self.planes is None:
            return None
        normals, offsets = self.planes
        return (offsets[:, None] - normals @ (points - self.vertices[0]).T).min(axis=0)

    def _contains(self, points: Array, slack: float) -> Mask:
        depth = self._depth(points)
        if depth is not None:
            return depth >= -slack
        found = np.zeros(len(points), dtype=bool)
        near = np.flatnonzero(meet(point_boxes(points), grown(self.bounds, slack)))
        found[near] = self.queries.encloses(points[near])
        outside = near[~found[near]]
        found[outside] = self.queries.within(points[outside], slack)
        return found

    def _is_deeper(self, points: Array, least_depth: float) -> Mask:
        depth = self._depth(points)
        if depth is not None:
            return depth >= least_depth
        found = self._contains(points, ON_SURFACE)
        found[found] = ~self.queries.within(points[found], least_depth)
        return found

    def _clearance(self, points: Array) -> Array:
        depth = self._depth(points)
        if depth is None:
            return np.where(self._contains(points, ON_SURFACE), 1, -1) * self.queries.distances(points)
        outside = depth < 0
        if outside.any():
            depth[outside] = -self.queries.distances(points[outside])
        return depth


class Prism(Solid):
    """A right prism, which needs no mesh for most questions."""

    def __init__(self, polygon: Region, frame: Frame, length: float) -> None:
        if not (length > 0 and polygon.area > 0):
            raise ValueError(f"a prism needs a length and an area: length={length!r}, area={polygon.area!r}")
        self.polygon: Region = shapely.orient_polygons(shapely.remove_repeated_points(polygon))
        self.length = float(length)
        simple = isinstance(self.polygon, Polygon) and not shapely.get_num_interior_rings(self.polygon)
        outlines = [self.polygon] if simple else shapely.get_rings(shapely.get_parts(self.polygon))
        self.rings: list[Array] = [shapely.get_coordinates(outline) for outline in outlines]
        self.outline: Array = np.concatenate([ring[:-1] for ring in self.rings])
        self._place(frame)

    def _place(self, frame: Frame) -> None:
        self.frame = frame
        base = self.outline @ frame.axes[1:] + frame.origin
        self.vertices = np.concatenate([base, base + self.length * frame.axes[0]])

    @cached_property
    def faces(self) -> Index:
        return _prism_faces(self.outline.tobytes(), tuple(len(ring) - 1 for ring in self.rings), self.polygon)

    @cached_property
    def facets(self) -> tuple[Array, Array]:
        axes, count = self.frame.axes, len(self.outline)
        edges = np.concatenate([ring[1:] - ring[:-1] for ring in self.rings])
        cap = self.polygon.area * axes[:1]
        sides = (edges[:, ::-1] * (self.length, -self.length)) @ axes[1:]
        return np.concatenate([sides, cap, -cap]), np.concatenate([self.vertices[: count + 1], self.vertices[:1]])

    @cached_property
    def volume(self) -> float:
        return self.polygon.area * self.length

    @cached_property
    def planes(self) -> tuple[Array, Array] | None:
        if len(self.rings) > 1:
            return None
        edges = unit(self.rings[0][1:] - self.outline)
        outward = edges[:, ::-1] * (1, -1)
        offsets = dot(outward, self.outline - self.outline[0])
        if len(edges) > _MOST_PLANES or ((self.outline - self.outline[0]) @ outward.T - offsets).max() > SAME_LENGTH:
            return None
        axes = self.frame.axes
        return np.concatenate([outward @ axes[1:], [-axes[0], axes[0]]]), np.concatenate([offsets, [0, self.length]])

    def moved(self, matrix: Array) -> Solid:
        if not is_rigid(matrix):
            return super().moved(matrix)
        twin = Prism.__new__(Prism)
        twin.polygon, twin.length, twin.rings, twin.outline = self.polygon, self.length, self.rings, self.outline
        twin._place(moved_frame(self.frame, matrix))
        return twin

    def sections(self, frame: Frame, xs: Sequence[float]) -> list[Region]:
        turn = self.frame.axes @ frame.axes.T  # rows: the prism's axes, in the frame
        shift = frame.axes @ (self.frame.origin - frame.origin)
        if abs(turn[0, 0]) <= NEGLIGIBLE:
            return [self._lengthwise_section(turn, shift, x) for x in xs]
        if abs(turn[0, 1]) + abs(turn[0, 2]) <= SAME_DIRECTION:
            return [self._cross_section(turn, shift, x) for x in xs]
        return super().sections(frame, xs)

    def _cross_section(self, turn: Array, shift: Array, x: float) -> Region:
        if not -SAME_LENGTH <= (x - shift[0]) * turn[0, 0] <= self.length + SAME_LENGTH:
            return Polygon()
        return shapely.transform(self.polygon, lambda points: points @ turn[1:, 1:] + shift[1:])

    def _lengthwise_section(self, turn: Array, shift: Array, x: float) -> Region:
        """A plane along the axis cuts the profile in chords, and each chord sweeps a rectangle."""
        starts = self.outline @ turn[1:] + shift
        if not starts[:, 0].min() - SAME_LENGTH <= x <= starts[:, 0].max() + SAME_LENGTH:
            return Polygon()
        x = cutting_level(starts[:, 0], x)
        ends = np.concatenate([ring[1:] for ring in self.rings]) @ turn[1:] + shift
        crossed = (starts[:, 0] < x) != (ends[:, 0] < x)
        starts, runs = starts[crossed], (ends - starts)[crossed]
        crossings = starts[:, 1:] + (x - starts[:, :1]) / runs[:, :1] * runs[:, 1:]

        along = turn[0, 1:]
        crossings = crossings[np.argsort(crossings @ (-along[1], along[0]))]
        enters, leaves, sweep = crossings[::2], crossings[1::2], self.length * along
        corners = np.stack([enters, enters + sweep, leaves + sweep, leaves], axis=1).round(CUT_DECIMALS)
        rectangles = shapely.polygons(corners[np.linalg.norm(leaves - enters, axis=1) > ROUND_OFF])
        if len(rectangles) == 1:
            return rectangles[0]
        return areas_of(shapely.union_all(rectangles))

    def _is_deeper(self, points: Array, least_depth: float) -> Mask:
        return self._clearance(points) >= least_depth

    def _contains(self, points: Array, slack: float) -> Mask:
        if self.planes is not None:
            return super()._contains(points, slack)
        local = self.frame.to_local(points)
        between = (local[:, 0] >= -slack) & (local[:, 0] <= self.length + slack)
        found = between & shapely.intersects_xy(self.polygon, local[:, 1], local[:, 2])
        doubtful = between & ~found
        found[doubtful] = shapely.dwithin(self.polygon, shapely.points(local[doubtful, 1:]), slack)
        return found

    def _clearance(self, points: Array) -> Array:
        depth = self._depth(points)
        if depth is not None and (depth >= 0).all():
            return depth
        local = self.frame.to_local(points)
        across = shapely.distance(self.polygon.boundary, shapely.points(local[:, 1:]))
        across = np.where(shapely.intersects_xy(self.polygon, local[:, 1], local[:, 2]), across, -across)
        along = np.minimum(local[:, 0], self.length - local[:, 0])
        return np.where((across < 0) & (along < 0), -np.hypot(across, along), np.minimum(across, along))


@lru_cache(maxsize=1024)
def _prism_faces(outline: bytes, sizes: tuple[int, ...], polygon: Region) -> Index:
    """A model has far fewer profiles than members."""
    number = {(y, z): index for index, (y, z) in enumerate(np.frombuffer(outline).reshape(-1, 2).tolist())}
    cap_corners = triangles.triangulate(polygon).reshape(-1, 2).tolist()
    cap = np.array([number[y, z] for y, z in cap_corners]).reshape(-1, 3)
    count = sum(sizes)
    a = np.arange(count)  # each corner of the base, and the next one round its ring
    b = np.concatenate([np.roll(ring, -1) for ring in np.split(a, np.cumsum(sizes))])
    sides = [np.stack([a, b, b + count], axis=1), np.stack([a, b + count, a + count], axis=1)]
    return np.concatenate([cap[:, ::-1], cap + count, *sides])


class Union(Solid):
    """Several bodies. `faces` draws them all; `surface` leaves out what they hide of each other."""

    def __init__(self, parts: Sequence[Solid]) -> None:
        self._parts = tuple(piece for part in parts for piece in part.parts)
        self.vertices = np.concatenate([part.vertices for part in self._parts])

    @property
    def parts(self) -> tuple[Solid, ...]:
        return self._parts

    @cached_property
    def faces(self) -> Index:
        starts = np.cumsum([0] + [len(part.vertices) for part in self.parts[:-1]])
        return np.concatenate([part.faces + start for part, start in zip(self.parts, starts, strict=True)])

    @cached_property
    def planes(self) -> tuple[Array, Array] | None:
        return None

    @cached_property
    def facets(self) -> tuple[Array, Array]:
        """Leaves out only the triangles that are hidden whole, which is far quicker than `surface`."""
        corners = self.vertices[self.faces]
        vectors, centres = area_vectors(corners), corners.mean(axis=1)
        probes = np.concatenate([centres[:, None], 0.9 * corners + 0.1 * centres[:, None]], axis=1)
        probes += SAME_OUTLINE * unit(vectors)[:, None]
        hidden = np.arange(len(corners))
        for probe in probes.swapaxes(0, 1):
            hidden = hidden[self._contains(probe[hidden], 0.0)]
        return np.delete(vectors, hidden, axis=0), np.delete(centres, hidden, axis=0)

    @cached_property
    def surface(self) -> Array:
        boxes = grown(np.array([part.bounds for part in self.parts]), SAME_OUTLINE)
        shown = []
        for index, part in enumerate(self.parts):
            near = np.flatnonzero(meet(boxes, boxes[index])).tolist()
            neighbours = [Neighbour(self.parts[j], keeps_flush_faces=j < index) for j in near if j != index]
            shown.append(exposed(part.surface, neighbours) if neighbours else part.surface)
        return np.concatenate(shown)

    @cached_property
    def volume(self) -> float:
        """Trimming a surface of many vertices is slow, so there the overlaps alone are measured, by a sample."""
        if len(self.vertices) <= _MOST_TRIMMED:
            return triangles.enclosed_volume(self.surface)
        boxes, total = np.array([part.bounds for part in self.parts]), 0.0
        for index, part in enumerate(self.parts):
            total += part.volume
            near = np.flatnonzero(meet(boxes[:index], grown(boxes[index], -COORDINATE_NOISE)))
            if len(near):
                low = np.maximum(boxes[index, 0], boxes[near, 0].min(axis=0))
                size = np.minimum(boxes[index, 1], boxes[near, 1].max(axis=0)) - low
                points = low + _SCATTER * size
                shared = Union([self.parts[j] for j in near]).contains(points[part.contains(points)]).sum()
                total -= min(part.volume, float(size.prod() * shared) / len(points))
        return total

    def moved(self, matrix: Array) -> Solid:
        return Union([part.moved(matrix) for part in self.parts])

    def sections(self, frame: Frame, xs: Sequence[float]) -> list[Region]:
        last = float(((self.vertices - frame.origin) @ frame.axes[0]).max())
        levels = [_beside_joint(x, last) for x in xs]
        return _fused([part.sections(frame, levels) for part in self.parts])

    def breaks(self, frame: Frame) -> Array:
        return _distinct((self.surface.reshape(-1, 3) - frame.origin) @ frame.axes[0])

    def _contains(self, points: Array, slack: float) -> Mask:
        found = np.zeros(len(points), dtype=bool)
        slack, spots = max(slack, SAME_LENGTH), point_boxes(points)
        for part in self.parts:
            tried = np.flatnonzero(meet(spots, grown(part.bounds, slack)) & ~found)
            if len(tried):
                found[tried] = part._contains(points[tried], slack)
        return found


def _beside_joint(x: float, last: float) -> float:
    """At a joint a cut takes one side only, as the two together would be a section that exists nowhere."""
    if x > last + SAME_LENGTH:
        return x
    return x + 3 * SAME_LENGTH if x < last - 3 * SAME_LENGTH else last - 3 * SAME_LENGTH


def _fused(by_part: Sequence[Sequence[Region]]) -> list[Region]:
    """At each level, the sections of a union's parts as one, with no seam where they touch."""
    pieces = np.array(by_part, dtype=object).T
    present = ~shapely.is_empty(pieces)
    fused = pieces[np.arange(len(pieces)), present.argmax(axis=1)]
    several = present.sum(axis=1) > 1
    if several.any():
        pieces[~present] = None  # which shapely passes over
        swollen = shapely.buffer(pieces[several], 5 * SAME_LENGTH, join_style="mitre")
        joined = shapely.buffer(shapely.union_all(swollen, axis=1), -5 * SAME_LENGTH, join_style="mitre")
        fused[several] = shapely.simplify(joined, SAME_LENGTH)
    return [areas_of(section) for section in fused]


def _distinct(values: Array) -> Array:
    ordered = np.sort(values)
    return ordered[np.concatenate([[True], np.diff(ordered) > COORDINATE_NOISE])]
