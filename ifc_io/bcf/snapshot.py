"""Renders a snapshot in software: shaded members, their bars seen through them, and pale surroundings."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geometry.rebar.rod import Rod
from geometry.solids.camera import FIELD_OF_VIEW, Camera
from geometry.solids.facets import Facets
from geometry.solids.frame import Array
from geometry.solids.raster import Raster
from geometry.tolerances import ROUND_OFF

WIDTH, HEIGHT = 640, 480

_FOCAL = HEIGHT / 2 / math.tan(math.radians(FIELD_OF_VIEW) / 2)
_LIGHT = np.array([-0.45, 0.75, -0.48])  # towards it: right, up, forward
_NEAR = 0.2  # of the camera's distance; surroundings closer than this are cut away
_SHADES = 24
_FEW_EDGES = 400
_DENSE = 0.5  # pixels of bars to a pixel of concrete
_PAPER, _GHOST_EDGE, _WIRE, _EDGE, _HIDDEN_EDGE, _MAIN_BAR, _THIN_BAR, _GHOST = range(8)
_BODY = _GHOST + _SHADES


def snapshot(
    camera: Camera,
    colour: str,
    members: Facets | None,
    rods: Sequence[Rod],
    ghosts: Facets | None,
    wires: Facets | None,
) -> bytes:
    """A PNG. `ghosts` are painted in their order, and `wires` are what stands in the way: only their edges show."""
    from PIL import Image, ImageDraw

    image = Image.new("P", (WIDTH, HEIGHT), _PAPER)
    if ghosts is not None:
        _paint_ghosts(ImageDraw.Draw(image), camera, ghosts)
    if wires is not None:
        pen = ImageDraw.Draw(image)
        for line in cut_lines(camera.to_view(wires.edges[wires.outline(camera.position)[0]]), camera):
            if line:
                pen.line(line, _WIRE)
    pixels = np.array(image)
    if members is not None or rods:
        _draw_members(pixels, camera, members, rods)
    image = Image.fromarray(pixels)
    image.putpalette(_palette(colour))
    stream = io.BytesIO()
    image.save(stream, "PNG", compress_level=1)
    return stream.getvalue()


@cache
def _palette(colour: str) -> bytes:
    own = np.array(list(bytes.fromhex(colour)), dtype=float)
    ramp = np.linspace(0, 1, _SHADES)[:, None]
    ghost = (206, 211, 218) + ramp * (38, 35, 30)
    body = own * 0.80 + ramp * (255 - (255 - own) * 0.55 - own * 0.80)
    lines = [(255, 255, 255), (166, 173, 184), (200, 205, 213), own * 0.35, own * 0.62, (24, 26, 34), (70, 73, 84)]
    return np.vstack([lines, ghost, body]).astype(np.uint8).tobytes()


def _on_screen(view: Array) -> Array:
    """As column, row and nearness."""
    nearness = 1 / view[..., 2]
    scale = _FOCAL * nearness
    return np.stack([WIDTH / 2 + view[..., 0] * scale, HEIGHT / 2 - view[..., 1] * scale, nearness], axis=-1)


def _shades(normals: Array, camera: Camera, darkest: int) -> NDArray[np.uint8]:
    lit = np.clip(normals @ (_LIGHT @ camera.axes) * 0.75 + 0.3, 0, 1)
    return (darkest + lit * (_SHADES - 1)).astype(np.uint8)


def _draw_members(pixels: NDArray[np.uint8], camera: Camera, members: Facets | None, rods: Sequence[Rod]) -> None:
    flat = pixels.reshape(-1)
    if members is None:
        raster = Raster(WIDTH, HEIGHT, 1.0)
    else:
        facing = members.facing(camera.position)
        corners = _on_screen(camera.to_view(members.corners[facing]))
        raster = Raster(WIDTH, HEIGHT, corners[..., 2].max(initial=ROUND_OFF))
        raster.fill(corners, _shades(members.normals[facing], camera, _BODY))
        colours = raster.colours
        np.copyto(pixels, colours, where=colours > 0)
        front, back = members.outline(camera.position)
        see_through = len(members.edges) < _FEW_EDGES
        lines = members.edges[front | back if see_through else front]
        traced, seen = raster.trace(_on_screen(camera.to_view(lines)), 1e-3)
        if see_through:
            hidden = traced[~seen]
            flat[hidden[np.arange(len(hidden)) % 8 < 4]] = _HIDDEN_EDGE
        flat[traced[seen]] = _EDGE
    if rods:
        _draw_bars(flat, raster, camera, rods)


def _draw_bars(flat: NDArray[np.uint8], raster: Raster, camera: Camera, rods: Sequence[Rod]) -> None:
    """The thickest bars are drawn last, darker, and two pixels wide if there is room. A dense cage is only tinted."""
    counts = [len(rod.points) for rod in rods]
    points = camera.to_view(np.concatenate([rod.points for rod in rods]))
    diameters = np.repeat([rod.diameter for rod in rods], counts)
    starts = np.delete(np.arange(len(points)), np.cumsum(counts) - 1)
    lines = np.stack([points[starts], points[starts + 1]], axis=1)
    kept = lines[..., 2].min(axis=1) > _NEAR * camera.distance / 4
    lines, diameters = _in_frame(_on_screen(lines[kept])), diameters[starts[kept]]
    shown = ~np.isnan(lines[:, 0, 0])
    main = diameters >= 0.7 * diameters.max(initial=0)
    thin, traced = raster.pixels_along(lines[shown & ~main]), raster.pixels_along(lines[shown & main])
    ink = (len(thin) + len(traced)) / max(1, int(np.count_nonzero(flat >= _BODY)))
    if ink > _DENSE and flat.max() >= _BODY:
        flat[thin] = flat[traced] = _HIDDEN_EDGE
        return
    flat[thin], flat[traced] = _THIN_BAR, _MAIN_BAR
    if ink < _DENSE / 2 and diameters.max(initial=0) * _FOCAL / camera.distance > 1.5:
        flat[traced + 1] = flat[traced + WIDTH] = _MAIN_BAR


def _in_frame(lines: Array) -> Array:
    """Screen lines cut to the picture; NaN for those outside it."""
    start, run = lines[:, 0], lines[:, 1] - lines[:, 0]
    safe = np.where(np.abs(run[:, :2]) < ROUND_OFF, ROUND_OFF, run[:, :2])
    low, high = -start[:, :2] / safe, ((WIDTH, HEIGHT) - start[:, :2]) / safe
    enter = np.minimum(low, high).max(axis=1, initial=0.0)
    leave = np.maximum(low, high).min(axis=1, initial=1.0)
    shares = np.where((enter <= leave)[:, None], np.stack([enter, leave], axis=1), np.nan)
    return start[:, None] + run[:, None] * shares[..., None]


def _paint_ghosts(pen: Any, camera: Camera, ghosts: Facets) -> None:
    facing, outline = ghosts.facing(camera.position), ghosts.outline(camera.position)[0]
    polygons = cut_triangles(camera.to_view(ghosts.corners[facing]), camera)
    shades = _shades(ghosts.normals[facing], camera, _GHOST).tolist()
    lines = cut_lines(camera.to_view(ghosts.edges[outline]), camera)
    faces_of, edges_of = _runs(ghosts.solid[facing]), _runs(ghosts.edge_solid[outline])
    for solid, faces in faces_of.items():
        for polygon, shade in zip(polygons[faces], shades[faces], strict=True):
            if polygon:
                pen.polygon(polygon, shade)
        for line in lines[edges_of.get(solid, slice(0))]:
            if line:
                pen.line(line, _GHOST_EDGE)


def _runs(owners: NDArray[np.intp]) -> dict[int, slice]:
    starts = np.flatnonzero(np.diff(owners, prepend=-1, append=-1)).tolist()
    return {int(owners[start]): slice(start, end) for start, end in pairwise(starts)}


def cut_lines(view: Array, camera: Camera) -> list[list[float]]:
    """Each line's x, y, x, y in the picture, or nothing if it is out of sight."""
    near = _NEAR * camera.distance
    run = view[:, 1] - view[:, 0]
    crossing = view[:, 0] + run * ((near - view[:, 0, 2]) / np.where(run[:, 2] == 0, 1.0, run[:, 2]))[:, None]
    crossing[:, 2] = near
    behind = view[..., 2] < near
    lines = _in_frame(_on_screen(np.where(behind[..., None], crossing[:, None], view)))[..., :2].reshape(-1, 4)
    shown = ~(behind.all(axis=1) | np.isnan(lines[:, 0]))
    return [line if keep else [] for line, keep in zip(lines.tolist(), shown.tolist(), strict=True)]


def cut_triangles(view: Array, camera: Camera) -> list[list[float]]:
    """Each triangle's x, y, ... in the picture, cut off where it comes too near the eye."""
    near = _NEAR * camera.distance
    behind = view[..., 2] < near
    screen = _on_screen(np.where(behind[..., None], 1.0, view))[..., :2]
    beyond = (screen.max(axis=1) < 0) | (screen.min(axis=1) > (WIDTH, HEIGHT))
    outside = beyond[:, 0] | beyond[:, 1] | behind.any(axis=1)
    polygons = [[] if out else each for each, out in zip(screen.reshape(-1, 6).tolist(), outside.tolist(), strict=True)]
    for index in np.flatnonzero(behind.any(axis=1) & ~behind.all(axis=1)):
        corners = []
        for a, b in pairwise(view[index, (0, 1, 2, 0)]):
            if a[2] >= near:
                corners.append(a)
            if (a[2] >= near) != (b[2] >= near):
                corners.append(a + (b - a) * (near - a[2]) / (b[2] - a[2]))
        polygons[index] = _on_screen(np.array(corners))[:, :2].ravel().tolist()
    return polygons
