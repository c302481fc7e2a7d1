"""Renders the snapshot of one place: the elements that meet there, their bars, and a frame round it.

The largest element is painted first and palest, so that a slab hides no pipe. Every edge shows through.
"""

from __future__ import annotations

import io
from collections.abc import Sequence
from functools import cache

import numpy as np

from geometry.rebar.rod import Rod
from geometry.solids.camera import Camera
from geometry.solids.facets import Facets
from geometry.solids.frame import Array
from geometry.solids.triangles import area_vectors
from geometry.structure.window import corners_of
from ifc_io.bcf.snapshot import HEIGHT, WIDTH, cut_lines, cut_triangles

_BOX_EDGES = np.array([(a, a | bit) for bit in (1, 2, 4) for a in range(8) if not a & bit])
_LIGHT = np.array([0.3, 0.5, 0.8])
_PAPER, _AROUND, _BAR, _FRAME, _EDGE, _HIDDEN_EDGE, _BODY = range(7)
_SHADES = 8
_TINTS = (0.25, 0.55, 0.9)  # of the colour, in the largest element, the next, and the rest


def close_up(
    camera: Camera, colour: str, place: Array, bodies: Facets, rods: Sequence[Rod], around: Facets | None
) -> bytes:
    """A PNG. `place` is a (2, 3) world box, and `around` is drawn by its edges alone."""
    from PIL import Image, ImageDraw

    image = Image.new("P", (WIDTH, HEIGHT), _PAPER)
    pen = ImageDraw.Draw(image)

    def draw_lines(lines: Array, ink: int, width: int = 1) -> None:
        for line in filter(None, cut_lines(camera.to_view(lines), camera)):
            pen.line(line, ink, width)

    facing = bodies.facing(camera.position)
    corners, owners = bodies.corners[facing], bodies.solid[facing]
    shades = (np.abs(bodies.normals[facing] @ _LIGHT) * (_SHADES - 1)).astype(int)
    polygons = cut_triangles(camera.to_view(corners), camera)
    sizes = np.bincount(owners, np.linalg.norm(area_vectors(corners), axis=1))
    for rank, solid in enumerate(np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]):
        darkest = _BODY + _SHADES * min(rank, len(_TINTS) - 1)
        for face in np.flatnonzero(owners == solid).tolist():
            if polygons[face]:
                pen.polygon(polygons[face], darkest + int(shades[face]))
    if around is not None:
        draw_lines(around.edges[around.outline(camera.position)[0]], _AROUND)
    front, back = bodies.outline(camera.position)
    draw_lines(bodies.edges[back], _HIDDEN_EDGE)
    draw_lines(bodies.edges[front], _EDGE)
    if rods:
        draw_lines(np.concatenate([np.stack([rod.points[:-1], rod.points[1:]], axis=1) for rod in rods]), _BAR, 2)
    draw_lines(corners_of(place)[_BOX_EDGES], _FRAME, 2)
    image.putpalette(_palette(colour))
    stream = io.BytesIO()
    image.save(stream, "PNG", compress_level=1)
    return stream.getvalue()


@cache
def _palette(colour: str) -> bytes:
    own = np.array(list(bytes.fromhex(colour)), dtype=float)
    lines = [(255, 255, 255), (175, 181, 191), (24, 26, 34), (217, 48, 37), own * 0.4, own * 0.85]
    light = np.linspace(0.82, 1, _SHADES)[:, None]
    return np.vstack([lines, *(light * (255 - tint * (255 - own)) for tint in _TINTS)]).astype(np.uint8).tobytes()
