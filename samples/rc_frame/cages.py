"""Reinforced members for the frame. Sizes are in metres, and `a` is from a face to the centre of a bar."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from geometry.solids.frame import Array, Frame
from samples.builder import Builder

MAIN, LINKS = "А500С", "А240"


def spaced(start: float, end: float, pitch: float) -> Array:
    """Places at exactly `pitch`, centred between `start` and `end`."""
    count = int((end - start) / pitch + 1e-9)
    return (start + end) / 2 + pitch * (np.arange(count + 1) - count / 2)


def stirrups(model: Builder, frame: Frame, places: ArrayLike, y: float, z: float, diameter: float, name: str) -> None:
    """Closed stirrups with hooks, whose centre lines run at ±y and ±z."""
    hook = 5 * diameter
    corners = [(-y + hook, z - hook), (-y, z), (-y, -z), (y, -z), (y, z), (-y, z), (-y + hook, z - hook)]
    shifts = np.linspace(-diameter / 2, diameter / 2, len(corners))
    shifts[1], shifts[-2] = shifts[0], shifts[-1]
    lines = [frame.to_world(np.column_stack([x + shifts, corners])) for x in np.asarray(places).tolist()]
    model.bars(lines, diameter, material=LINKS, name=name)


def straight(
    model: Builder,
    frame: Frame,
    span: tuple[float, float],
    places: Sequence[tuple[float, float]],
    diameter: float,
    name: str,
    hook: float = 0.0,
) -> None:
    """Bars along x at these (y, z). `hook` bends both ends along z."""
    lines = []
    for y, z in places:
        line = [(span[0], y, z), (span[1], y, z)]
        lines.append(frame.to_world([(span[0], y, z + hook), *line, (span[1], y, z + hook)] if hook else line))
    model.bars(lines, diameter, 4.5 * diameter if hook else 0.0, material=MAIN, name=name)


def mat(
    model: Builder, frame: Frame, size: tuple[float, float], z: float, diameter: float, pitch: float, name: str
) -> None:
    """Bars both ways in a rectangle that starts at the frame's origin. Those along x lie at `z`, the others inside."""
    edge, inner = 0.02, z - np.sign(z) * diameter
    along_x = [[(edge, y, z), (size[0] - edge, y, z)] for y in spaced(0.06, size[1] - 0.06, pitch)]
    along_y = [[(x, edge, inner), (x, size[1] - edge, inner)] for x in spaced(0.06, size[0] - 0.06, pitch)]
    model.bars([frame.to_world(line) for line in (*along_x, *along_y)], diameter, material=MAIN, name=name)
