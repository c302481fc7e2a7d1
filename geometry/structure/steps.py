"""A plate of varying thickness as level layers, and the steps from its full depth round a column to its least.

The outer layers are taken off one by one, the smaller first. One that is an island round the column, as a drop panel
or the step of a footing is, becomes the loaded area for those that remain. One that merely ends nearby does not count.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import Region, areas_of
from geometry.structure.punching import around
from geometry.tolerances import BEARING_GAP, MINOR_AREA, ROUNDED_GRID, SIZE_NOISE, STATION_ROUNDING

_MOST_LAYERS = 12
_SLICES = 4  # of a layer with sloping sides
_WIDEST_ISLAND = 6  # thicknesses from the column
_SAME = 0.98  # of an area


@dataclass(frozen=True, slots=True)
class Layer:
    """`region` is concrete all the way between two levels. A `sloped` layer has more besides."""

    bottom: float
    top: float
    region: Region
    sloped: bool = False


@dataclass(frozen=True, slots=True)
class Step:
    """A loaded area, and the levels of the concrete round it. It is `cautious` if some concrete is left out."""

    area: Region
    bottom: float
    top: float
    cautious: bool = False


def layers_of(solids: Sequence[Solid], across: Frame) -> list[Layer]:
    """From the bottom up. The x of `across` is the plate's normal."""

    def cut(level: float) -> Region:
        sections = [solid.section(across, level) for solid in solids]
        return sections[0] if len(sections) == 1 else areas_of(shapely.union_all(sections, grid_size=ROUNDED_GRID))

    levels = np.unique(np.concatenate([solid.breaks(across) for solid in solids]))
    if (np.diff(levels) > STATION_ROUNDING).sum() > _MOST_LAYERS:
        levels = np.linspace(levels[0], levels[-1], _MOST_LAYERS + 1)
    layers = []
    for bottom, top in pairwise(levels.tolist()):
        if top - bottom <= STATION_ROUNDING:
            continue
        lower, upper = cut(bottom + SIZE_NOISE), cut(top - SIZE_NOISE)
        if lower.equals_exact(upper, SIZE_NOISE) or lower.symmetric_difference(upper).area < MINOR_AREA:
            layers.append(Layer(bottom, top, lower))
            continue
        for low, high in pairwise(np.linspace(bottom, top, _SLICES + 1).tolist()):
            region = areas_of(cut(low + SIZE_NOISE).intersection(cut(high - SIZE_NOISE)))
            layers.append(Layer(low, high, region, sloped=True))
    return [layer for layer in layers if not layer.region.is_empty]


def layers_at(layers: Sequence[Layer], area: Region) -> list[Layer]:
    return [layer for layer in layers if shapely.dwithin(layer.region, area, BEARING_GAP)]


def steps_round(area: Region, layers: Sequence[Layer], plan: Region, others: Sequence[Region]) -> list[Step]:
    """`plan` is all the layers together, and `others` are the other columns on the same face."""
    left = list(layers)
    steps: list[Step] = []
    cautious = any(layer.sloped for layer in layers)
    while len(left) > 1:
        thickness = left[-1].top - left[0].bottom
        outer = min(left[0], left[-1], key=lambda layer: _part_at(layer.region, area).area)
        part = _part_at(outer.region, area)
        is_island = (
            not part.is_empty
            and part.convex_hull.area < _SAME * _part_at(plan, area).convex_hull.area
            and around(area, _WIDEST_ISLAND * thickness).contains(part)
            and not shapely.intersects(part, others).any()
        )
        ring = around(area, thickness / 2).intersection(plan).difference(around(area, BEARING_GAP))
        short = [layer for layer in (left[0], left[-1]) if ring.difference(layer.region).area > MINOR_AREA]
        if is_island:
            steps.append(Step(area, left[0].bottom, left[-1].top, cautious))
            area = shapely.union(part, area).convex_hull
        elif short:
            outer, cautious = short[0], True
        else:
            break
        left.remove(outer)
    return [*steps, Step(area, left[0].bottom, left[-1].top, cautious)]


def _part_at(region: Region, area: Region) -> Region:
    parts = shapely.get_parts(region)
    return shapely.MultiPolygon(list(parts[shapely.dwithin(parts, area, BEARING_GAP)]))
