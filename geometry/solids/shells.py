"""Makes solids of meshes as exporters write them: unwelded, badly wound, with seams, several bodies in one."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from geometry.solids.boxes import Index, box_of, meeting_pairs
from geometry.solids.frame import Array
from geometry.solids.solid import Solid
from geometry.solids.topology import Edges, compact, components, groups, proper, stitched, welded
from geometry.solids.triangles import area_vectors, cross, dot, enclosed_volume, unit
from geometry.tolerances import AXIS_NOISE, SAME_OUTLINE, SKIN, STRAIGHT_EDGE

_SEAMS = (STRAIGHT_EDGE, SKIN)  # the widths of seam that are closed, in turn


class OpenMesh(ValueError):
    """The triangles enclose nothing, or it is not clear what."""


def solid_from_mesh(vertices: ArrayLike, faces: ArrayLike) -> Solid:
    """Shells that overlap are joined; one that lies wholly within another is a cavity. Raises `OpenMesh`."""
    points, triangles = np.asarray(vertices, dtype=float), proper(np.asarray(faces, dtype=np.intp).reshape(-1, 3))
    if not len(triangles):
        raise OpenMesh
    edges = Edges(triangles)
    if (edges.sharers != 2).any():
        triangles = _closed(points, triangles)
        edges = Edges(triangles)
    shells = []
    for shell in _shells(points, triangles, edges):
        corners = points[shell]
        volume = enclosed_volume(corners)
        if abs(volume) > SAME_OUTLINE * np.linalg.norm(area_vectors(corners), axis=1).sum() / 2:
            shells.append(Solid(*compact(points, shell if volume > 0 else shell[:, ::-1])))
    if not shells:
        raise OpenMesh
    return Solid.union(_with_cavities(shells))


def hull_of(points: Array) -> Solid:
    """The least convex body that holds the points. They must not lie in one plane."""
    from scipy.spatial import ConvexHull

    hull = ConvexHull(points - points[0])
    inwards = dot(area_vectors(points[hull.simplices]), hull.equations[:, :3]) < 0
    return Solid(*compact(points, np.where(inwards[:, None], hull.simplices[:, ::-1], hull.simplices)))


def _closed(vertices: Array, faces: Index) -> Index:
    faces = _single_sided(welded(vertices, faces))
    for gap in _SEAMS:
        if len(faces) and len(Edges(faces).loose()):
            faces = stitched(vertices, faces, gap)
    if not len(faces) or len(Edges(faces).loose()):
        raise OpenMesh
    return faces


def _single_sided(faces: Index) -> Index:
    """One of each, where every triangle is written twice."""
    _, first, counts = np.unique(np.sort(faces, axis=1), axis=0, return_index=True, return_counts=True)
    return faces[first] if (counts > 1).all() else faces


def _shells(vertices: Array, faces: Index, edges: Edges) -> list[Index]:
    """The faces of each closed shell, wound alike."""
    a, b = edges.pairs()
    if (edges.tail[a] == edges.tail[b]).any():
        faces = _wound_alike(vertices, faces, a // 3, b // 3, edges.tail[a] == edges.tail[b])
        edges = Edges(faces)
        a, b = edges.pairs()
    crowded = np.flatnonzero(edges.sharers > 2)
    if len(crowded):
        inwards = enclosed_volume(vertices[faces]) < 0
        normals = unit(area_vectors(vertices[faces]))
        mates = [_mates(vertices, normals, edges, crowded[at], inwards) for at in groups(edges.edge[crowded])]
        a, b = np.concatenate([a, *(m[0] for m in mates)]), np.concatenate([b, *(m[1] for m in mates)])
    return [faces[group] for group in groups(components(len(faces), a // 3, b // 3))]


def _wound_alike(vertices: Array, faces: Index, a: Index, b: Index, clash: Array) -> Index:
    """Turns the lesser part of each patch over. Node f is a face as it is, and node f + n the face turned over."""
    n = len(faces)
    label = components(2 * n, np.concatenate([a, a + n]), np.concatenate([b + n * clash, b + n * (1 - clash)]))
    if (label[:n] == label[n:]).any():
        raise OpenMesh
    kept = np.bincount(label[:n], np.linalg.norm(area_vectors(vertices[faces]), axis=1), minlength=2 * n)
    mine, turned = kept[label[:n]], kept[label[n:]]
    turn = (mine < turned) | ((mine == turned) & (label[:n] > label[n:]))
    return np.where(turn[:, None], faces[:, ::-1], faces)


def _mates(vertices: Array, normals: Array, edges: Edges, halves: Index, inwards: bool) -> tuple[Index, Index]:
    """Where bodies touch along an edge, pairs each face with the next one round the edge through the material."""
    forward = edges.tail[halves] == edges.tail[halves[0]]
    ahead, back = halves[forward], halves[~forward]
    if len(ahead) != len(back):
        raise OpenMesh
    along = unit(vertices[edges.head[ahead[0]]] - vertices[edges.tail[ahead[0]]])
    into_ahead, into_back = cross(normals[ahead // 3], along), cross(along, normals[back // 3])
    inside = normals[ahead // 3] * (1 if inwards else -1)
    angle = (np.arctan2(inside @ into_back.T, into_ahead @ into_back.T) - AXIS_NOISE) % (2 * np.pi)
    nearest = angle.argmin(axis=1)
    if len(set(nearest.tolist())) < len(ahead) or not dot(into_ahead, into_ahead).all():
        raise OpenMesh
    return ahead, back[nearest]


def _with_cavities(shells: list[Solid]) -> list[Solid]:
    if len(shells) == 1:
        return shells
    shells = sorted(shells, key=lambda shell: -shell.volume)
    boxes = np.array([box_of(shell.vertices) for shell in shells])
    inner, outer = meeting_pairs(boxes, boxes)
    within = (boxes[inner, 0] > boxes[outer, 0]).all(axis=1) & (boxes[inner, 1] < boxes[outer, 1]).all(axis=1)
    bodies = dict(enumerate(shells))
    for i, j in zip(inner[within].tolist(), outer[within].tolist(), strict=True):
        if i in bodies and j in bodies and bodies[j].contains(shells[i].vertices, -SAME_OUTLINE).all():
            cavity, body = bodies.pop(i), bodies[j]
            faces = np.concatenate([body.faces, cavity.faces[:, ::-1] + len(body.vertices)])
            bodies[j] = Solid(np.concatenate([body.vertices, cavity.vertices]), faces)
    return list(bodies.values())
