"""Recovers the centre line and diameter of round bars that are given only as meshes.

The end caps are taken off, which leaves a tube with two rims, or none if it is a closed ring. Where the mesh is built
ring after ring, the rings' centres are the centre line; otherwise it is followed from cut to cut. The line is accepted
if the vertices lie equally far from it and the tube has the area of a bar of that radius and length.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from geometry.rebar.rod import Rod
from geometry.solids.boxes import Index, Mask, grown, meeting_pairs, point_boxes
from geometry.solids.frame import Array
from geometry.solids.topology import Edges, compact, components, groups, proper, welded
from geometry.solids.triangles import area_vectors, cross, dot, unit
from geometry.tolerances import (
    LENGTH_DECIMALS,
    NEGLIGIBLE,
    NEVER_ZERO,
    SAME_DIAMETER,
    SAME_LENGTH,
    SAME_OUTLINE,
    SAME_SIZE,
    SIZE_DECIMALS,
    SIZE_NOISE,
    SNAP_TO_MILLIMETRE,
)

_MOST_STEPS = 20_000
_IN_LINE = 0.9999  # the cosine above which two straights are in line


class NotATube(ValueError):
    """The mesh is not a round bar of one diameter."""


def rods_from_mesh(vertices: Array, faces: Index, nominal: float | None = None) -> list[Rod]:
    """A rod for each separate body. Raises `NotATube`. For the diameter, see `faceted_diameter`."""
    faces = proper(faces)
    try:
        return [_rod(*compact(vertices, body), nominal) for body in _bodies(vertices, faces)]
    except NotATube:  # each face may have vertices of its own
        return [_rod(*compact(vertices, body), nominal) for body in _bodies(vertices, welded(vertices, faces))]


def faceted_diameter(corners: float, flats: float, nominal: float | None) -> float:
    """The size of a regular polygon across its corners, unless the nominal one lies between that and its flats.

    Four sides may be a square bar, so they need a nominal size. Raises `NotATube`.
    """
    if nominal and 0.985 * flats <= nominal <= corners + SNAP_TO_MILLIMETRE:
        return round(nominal, LENGTH_DECIMALS)
    if flats < 0.76 * corners:
        raise NotATube
    return corners


def joined(rods: Sequence[Rod]) -> list[Rod]:
    """Joins the straights and bends of a bar that is drawn in pieces. Two straights in line stay two bars."""
    mates = _end_mates(rods)
    found, used = [], set()
    for start in sorted(range(2 * len(rods)), key=lambda end: end in mates):  # from free ends first, then closed rings
        chain: list[Array] = []
        end: int | None = start
        while end is not None and end // 2 not in used:
            index, is_last = divmod(end, 2)
            used.add(index)
            points = rods[index].points[::-1] if is_last else rods[index].points
            chain.append(points[1:] if chain else points)
            end = mates.get(end - 1 if is_last else end + 1)
        if chain:
            found.append(Rod(np.concatenate(chain), rods[start // 2].diameter))
    return found


def _end_mates(rods: Sequence[Rod]) -> dict[int, int]:
    """Which end carries on as which other. End 2 i is the first point of rod i, and end 2 i + 1 its last."""
    ends = point_boxes(np.array([rod.points[[0, -1]] for rod in rods]).reshape(-1, 3))
    outwards = unit(np.array([rod.points[[0, -1]] - rod.points[[1, -2]] for rod in rods]).reshape(-1, 3))
    first, second = meeting_pairs(grown(ends, SAME_SIZE), ends)
    ends_here = np.bincount(first, minlength=len(ends))
    mates = {}
    for end, other_end in zip(first.tolist(), second.tolist(), strict=True):
        rod, other = rods[end // 2], rods[other_end // 2]
        only_these_two = rod is not other and ends_here[end] == ends_here[other_end] == 2
        at_a_bend = len(rod.points) > 2 or len(other.points) > 2 or outwards[end] @ outwards[other_end] > -_IN_LINE
        if only_these_two and at_a_bend and abs(rod.diameter - other.diameter) < SAME_DIAMETER:
            mates[end] = other_end
    return mates


def _bodies(vertices: Array, faces: Index) -> list[Index]:
    if not len(faces):
        raise NotATube
    label = components(len(vertices), faces[:, :2].ravel(), faces[:, 1:].ravel())
    return [faces[group] for group in groups(label[faces[:, 0]])]


def _rod(vertices: Array, faces: Index, nominal: float | None) -> Rod:
    if len(faces) < 8:
        raise NotATube
    origin = vertices[0]
    vertices = vertices - origin
    sides = faces[~_caps(vertices, faces)]
    edges = Edges(sides)
    loose = edges.loose()
    label = components(len(vertices), edges.tail[loose], edges.head[loose])
    on_rims = np.unique([edges.tail[loose], edges.head[loose]])
    rims = [on_rims[group] for group in groups(label[on_rims])] if len(loose) else []
    if len(rims) not in (0, 2) or not len(sides):
        raise NotATube
    side_area = np.linalg.norm(area_vectors(vertices[sides]), axis=1).sum()
    for line in map(_without_needless_points, _centre_lines(vertices, sides, edges, rims)):
        radius = _radius(vertices[np.unique(sides)], line)
        length = np.linalg.norm(np.diff(line, axis=0), axis=1).sum()
        if radius and 0.88 < (girth := side_area / (2 * np.pi * radius * length)) < 1.04:
            flats = 2 * radius * min(1.0, 3 * girth - 2)  # a regular polygon's, to within 1 %
            return Rod(line + origin, faceted_diameter(round(2 * radius, SIZE_DECIMALS), flats, nominal))
    raise NotATube


def _centre_lines(vertices: Array, sides: Index, edges: Edges, rims: list[Index]) -> Iterator[Array]:
    """The quick reading if there is one, and then the slow one."""
    by_rings = _by_rings(vertices, edges, rims)
    if by_rings is not None:
        yield by_rings
    yield _by_marching(vertices, sides, rims)


def _caps(vertices: Array, faces: Index) -> Mask:
    """Which faces close an end: flat, roundish patches with a sharp edge all round."""
    edges = Edges(faces)
    a, b = edges.pairs()
    vectors = area_vectors(vertices[faces])
    areas, normals = np.linalg.norm(vectors, axis=1), unit(vectors)
    cosines = np.abs(dot(normals[a // 3], normals[b // 3]))
    flat = cosines > 0.9
    patch = components(len(faces), a[flat] // 3, b[flat] // 3)
    count = len(faces)
    area = np.bincount(patch, areas, count)
    moments = vertices[faces].mean(axis=1) * areas[:, None]
    sums = np.stack([np.bincount(patch, moments[:, k], count) for k in range(3)], axis=1)
    centre = sums / np.maximum(area, NEVER_ZERO)[:, None]
    reach, bluntest = np.zeros(count), np.zeros(count)
    np.maximum.at(reach, patch, np.linalg.norm(vertices[faces] - centre[patch, None], axis=2).max(axis=1))
    for half in (a, b):
        np.maximum.at(bluntest, patch[half[~flat] // 3], cosines[~flat])
    is_plane = np.bincount(patch, np.abs(dot(vectors, normals[patch])), count) > 0.9 * area
    is_roundish = area > 1.5 * reach**2
    has_sharp_edge = bluntest < 0.75
    has_several_faces = np.bincount(patch, minlength=count) > 1
    return (is_plane & is_roundish & has_sharp_edge & has_several_faces)[patch]


def _by_rings(vertices: Array, edges: Edges, rims: list[Index]) -> Array | None:
    """The centres of the rings of a mesh that is built ring after ring."""
    if not rims or len(rims[0]) != len(rims[1]):
        return None
    neighbours: list[list[int]] = [[] for _ in vertices]
    for tail, head in zip(edges.tail.tolist(), edges.head.tolist(), strict=True):
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    rings, seen = [rims[0].tolist()], set(rims[0].tolist())
    while ring := {other for vertex in rings[-1] for other in neighbours[vertex]} - seen:
        if len(ring) != len(rings[0]):
            return None
        rings.append(list(ring))
        seen |= ring
    return vertices[np.array(rings)].mean(axis=1) if set(rings[-1]) == set(rims[1].tolist()) else None


def _by_marching(vertices: Array, faces: Index, rims: list[Index]) -> Array:
    """Walks along the tube from cut to cut. With no rims it is a closed ring."""
    slicer = _Slicer(vertices, faces)
    if rims:
        centre, goal = (_rim_centre(vertices[rim]) for rim in rims)
        radius = float(np.linalg.norm(vertices[rims[0]] - centre, axis=1).min())
        way = np.linalg.svd(vertices[rims[0]] - centre)[2][2]
        beside = faces[np.isin(faces, rims[0]).any(axis=1)]
        way = way * np.sign(unit(vertices[beside].mean(axis=1) - centre).sum(axis=0) @ way)
    else:
        centre, way, radius = slicer.first_cut()
        goal = centre
    line = [centre]
    room = 1.3 * np.linalg.norm(area_vectors(vertices[faces]), axis=1).sum() / (2 * np.pi * max(radius, SIZE_NOISE))
    while room > 0 and len(line) < _MOST_STEPS:
        offsets = vertices - centre
        ahead = offsets @ way
        near = (ahead > SAME_LENGTH) & (dot(offsets, offsets) - ahead**2 < (1.3 * radius) ** 2)
        step = max(0.4 * radius, float(ahead[near].min()) - 0.2 * radius if near.any() else 0.0)
        room -= step
        left = goal - centre
        if (rims or len(line) > 4) and np.linalg.norm(left) < step + 0.7 * radius and unit(left) @ way > 0.8:
            return np.array([*line, goal])
        centre, way, _ = slicer.cut(centre + step * way, way, 2 * radius)
        line.append(centre)
    raise NotATube


def _rim_centre(points: Array) -> Array:
    mean = points.mean(axis=0)
    plane = np.linalg.svd(points - mean)[2][:2]
    return (
        mean + shapely.get_coordinates(shapely.multipoints((points - mean) @ plane.T).convex_hull.centroid)[0] @ plane
    )


class _Slicer:
    def __init__(self, vertices: Array, faces: Index) -> None:
        self.vertices, self.faces = vertices, faces
        self.normals = unit(area_vectors(vertices[faces]))
        self.edge = Edges(faces).edge.reshape(-1, 3)

    def first_cut(self) -> tuple[Array, Array, float]:
        """A cut somewhere on a closed ring, square to it."""
        corners = self.vertices[self.faces]
        flat = np.linalg.svd(self.vertices - self.vertices.mean(axis=0), full_matrices=False)[2][2]
        face = np.argmin(np.abs(self.normals @ flat))
        centre, way, radius = corners[face].mean(axis=0), unit(cross(self.normals[face], flat)), 0.0
        for _ in range(3):
            centre, way, radius = self.cut(centre, way, np.inf)
        return centre, way, radius

    def cut(self, point: Array, normal: Array, reach: float) -> tuple[Array, Array, float]:
        """The centre and radius of the loop nearest to a point in a plane, and the way that the tube runs there."""
        heights = (self.vertices - point) @ normal
        above = (heights > 0)[self.faces]
        crossed = np.flatnonzero((above[:, 0] != above[:, 1]) | (above[:, 1] != above[:, 2]))
        if not len(crossed):
            raise NotATube
        crossing = above[crossed] != above[crossed][:, [1, 2, 0]]
        a, b = self.faces[crossed][crossing], self.faces[crossed][:, [1, 2, 0]][crossing]
        share = (heights[a] / (heights[a] - heights[b]))[:, None]
        ends = (self.vertices[a] + share * (self.vertices[b] - self.vertices[a])).reshape(-1, 2, 3)
        nodes = np.unique(self.edge[crossed][crossing], return_inverse=True)[1].reshape(-1, 2)
        loop = components(int(nodes.max()) + 1, nodes[:, 0], nodes[:, 1])[nodes[:, 0]]
        lengths, middles = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) + NEGLIGIBLE, ends.mean(axis=1)
        loops = groups(loop)
        centres = np.array([lengths[at] @ middles[at] / lengths[at].sum() for at in loops])
        nearest = int(np.linalg.norm(centres - point, axis=1).argmin())
        at, centre = loops[nearest], centres[nearest]
        if np.linalg.norm(centre - point) > reach:
            raise NotATube
        normals = self.normals[crossed[at]]
        way = np.linalg.eigh((normals * lengths[at, None]).T @ normals)[1][:, 0]
        return centre, way if way @ normal > 0 else -way, float(lengths[at].sum() / (2 * np.pi))


def _without_needless_points(line: Array) -> Array:
    """Drops the points that lie within 0.02 mm of the chord between their kept neighbours."""
    kept = [0]
    for index in range(1, len(line) - 1):
        way = unit(line[index + 1] - line[kept[-1]])
        aside = cross(line[kept[-1] + 1 : index + 1] - line[kept[-1]], way)
        if dot(aside, aside).max() > SAME_OUTLINE**2 or not way.any():
            kept.append(index)
    return line[[*kept, len(line) - 1]]


def _radius(points: Array, line: Array) -> float:
    """The distance of the points from a centre line, or 0 if they are not all about equally far."""
    points = points[:: max(1, len(points) * len(line) // 300_000) | 1]
    runs = np.diff(line, axis=0)
    offsets = points[:, None] - line[:-1]
    shares = dot(offsets, runs) / np.maximum(dot(runs, runs), NEVER_ZERO)
    beside = np.linalg.norm(offsets - shares[..., None] * runs, axis=2)
    distances = np.linalg.norm(offsets - np.clip(shares, 0, 1)[..., None] * runs, axis=2)
    # At a mitre or a skew end a point lies beyond its chord, so take its distance from the chord's whole line.
    radii = beside[np.arange(len(points)), distances.argmin(axis=1)]
    radius = float(np.median(radii))
    # Where a stirrup's ends meet, a point of one is nearer to the other.
    near = distances < 2.7 * radius
    fitting = (near & (np.abs(beside - radius) < 0.08 * radius)).any(axis=1)
    return radius if fitting.mean() > 0.9 and near.any(axis=1).all() else 0.0
