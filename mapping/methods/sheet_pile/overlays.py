"""The ground levels and the fixity boundary of a wall in the 3D view."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from calc.core import Calculation, Text
from calc.core.figure import Overlay
from calc.core.units import m
from geometry.sheet_pile.rows import Row
from geometry.solids.frame import Array
from mapping.methods.sheet_pile.entry import WallEntry

WIDTH = 3 * m
_WAYS = {"+X": (1, 0), "-X": (-1, 0), "+Y": (0, 1), "-Y": (0, -1)}

GROUND = Text("Ground in front", "Планировочная поверхность")
RETAINED = Text("Retained soil", "Удерживаемый грунт")
FIXITY = Text("Fixity boundary", "Граница защемления")


def retained_side(entry: WallEntry, row: Row) -> int:
    """1 if the soil is on the left of the row, -1 on its right, and 0 if the job does not tell."""
    if entry.retained_at_m:
        offsets = np.array(entry.retained_at_m) - row.centres
        nearest = int(np.hypot(*offsets.T).argmin())
        share = float(offsets[nearest] @ row.normals[nearest])
    else:
        share = float((row.normals @ _WAYS.get(entry.retained_side or "", (0, 0))).mean())
    return int(np.sign(share)) if abs(share) > 0.05 else 0


def overlays(
    row: Row, indices: list[int], side: int, ground: float | None, calculation: Calculation
) -> Iterator[Overlay]:
    """`ground` is that at these piles. The calculation may be that of a governing section with lower ground."""
    levels = {step.symbol: step.value for step in calculation.inputs if isinstance(step.value, float)}
    if "z_r" not in levels or ground is None:
        return
    run = list(range(indices[0], min(indices[-1] + 2, len(row.centres))))
    run = run if len(run) > 1 else [run[0] - 1, *run]
    centres, inwards = row.centres[run], row.normals[run] * side
    depth = calculation.values["fixity_depth_m"]
    if isinstance(depth, float):
        front = centres - inwards * 0.6 * row.diameters[run, None]
        yield Overlay(FIXITY, _at(front, levels["z_g"] - depth), label=m.of(levels["z_g"] - depth))
    for layer, level, way in ((GROUND, ground, -1), (RETAINED, levels["z_r"], 1)):
        if not side:
            yield Overlay(layer, _at(centres, level))
            continue
        outer = centres + way * WIDTH * inwards
        for a, b in pairwise(range(len(run))):
            quad = np.array([centres[a], centres[b], outer[b], outer[a]])
            if (outer[b] - outer[a]) @ (centres[b] - centres[a]) > 0:  # not folded over inside a corner
                yield Overlay(layer, _at(quad, level), filled=True)


def _at(points: Array, level: float) -> list[tuple[float, float, float]]:
    return [(x, y, level) for x, y in points.tolist()]
