"""How the triangles of a mesh hang together."""

from __future__ import annotations

import numpy as np

from geometry.solids.boxes import Index, grown, meeting_pairs, point_boxes
from geometry.solids.frame import Array
from geometry.solids.triangles import area_vectors, dot, longest_sides
from geometry.tolerances import NEVER_ZERO, SAME_POINT, VERTEX_DECIMALS


def components(count: int, first: Index, second: Index) -> Index:
    """For each of `count` nodes, the least node that these links join it to."""
    label = np.arange(count)
    while True:
        a, b = label[first], label[second]
        if (a == b).all():
            return label
        np.minimum.at(label, np.maximum(a, b), np.minimum(a, b))
        while ((jumped := label[label]) != label).any():
            label = jumped


def groups(label: Index) -> list[Index]:
    """The indices that share each label."""
    order = np.argsort(label, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(label[order])) + 1)


def compact(vertices: Array, faces: Index) -> tuple[Array, Index]:
    """Without the vertices that no face uses."""
    used, renumbered = np.unique(faces, return_inverse=True)
    return vertices[used], renumbered.reshape(-1, 3)


def proper(faces: Index) -> Index:
    """Without the faces that name a vertex twice."""
    return faces[(faces != faces[:, [1, 2, 0]]).all(axis=1)]


def welded(vertices: Array, faces: Index) -> Index:
    """The faces, with equal vertices as one."""
    _, first, same = np.unique(
        np.round(vertices, VERTEX_DECIMALS) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    return proper(first[same.ravel()][faces])


def without_slivers(vertices: Array, faces: Index) -> Index:
    """Without the faces that have no width. That may leave seams for `stitched` to close."""
    faces = welded(vertices, faces)
    corners = vertices[faces]
    return faces[np.linalg.norm(area_vectors(corners), axis=1) > SAME_POINT * longest_sides(corners)]


class Edges:
    """The half-edges of a mesh: number 3 f + k runs from corner k of face f to the next corner."""

    def __init__(self, faces: Index) -> None:
        self.tail, self.head = faces.ravel(), faces[:, [1, 2, 0]].ravel()
        key = np.minimum(self.tail, self.head) * (faces.max(initial=0) + 1) + np.maximum(self.tail, self.head)
        _, self.edge, counts = np.unique(key, return_inverse=True, return_counts=True)
        self.sharers = counts[self.edge]

    def pairs(self) -> tuple[Index, Index]:
        """The two halves of each edge that has just two."""
        paired = np.flatnonzero(self.sharers == 2)
        paired = paired[np.argsort(self.edge[paired], kind="stable")]
        return paired[::2], paired[1::2]

    def loose(self) -> Index:
        """The half-edges at which the surface is open."""
        return np.flatnonzero(self.sharers % 2 == 1)


def stitched(vertices: Array, faces: Index, gap: float) -> Index:
    """Closes seams: joins loose vertices closer than `gap`, and splits loose edges at the vertices that lie on them."""
    edges = Edges(faces)
    loose = np.unique(edges.tail[edges.loose()])
    spots = point_boxes(vertices[loose])
    i, j = meeting_pairs(grown(spots, gap), spots)
    faces = proper(components(len(vertices), loose[i], loose[j])[faces])
    for _ in range(3):  # a face is split along one of its edges at a time
        faces = _split_at_tees(vertices, faces, gap)
    return faces


def _split_at_tees(vertices: Array, faces: Index, gap: float) -> Index:
    edges = Edges(faces)
    halves = edges.loose()
    loose = np.unique([edges.tail[halves], edges.head[halves]])
    a, b = vertices[edges.tail[halves]], vertices[edges.head[halves]]
    boxes = np.stack([np.minimum(a, b), np.maximum(a, b)], axis=1)
    i, j = meeting_pairs(grown(boxes, gap), point_boxes(vertices[loose]))
    run, offset = (b - a)[i], vertices[loose[j]] - a[i]
    share = dot(offset, run) / np.maximum(dot(run, run), NEVER_ZERO)
    aside = offset - share[:, None] * run
    on = (share > 0) & (share < 1) & (dot(aside, aside) <= gap**2) & (faces[halves[i] // 3] != loose[j, None]).all(1)
    if not on.any():
        return faces
    half, vertex, share = halves[i[on]], loose[j[on]], share[on]
    split: dict[int, list[tuple[int, int, int]]] = {}
    for group in groups(half):
        face, corner = divmod(int(half[group[0]]), 3)
        start, end, apex = np.roll(faces[face], -corner).tolist()
        chain = [start, *vertex[group[np.argsort(share[group])]].tolist(), end]
        split.setdefault(face, [(chain[k], chain[k + 1], apex) for k in range(len(chain) - 1)])
    return np.concatenate([np.delete(faces, list(split), axis=0), *map(np.array, split.values())])
