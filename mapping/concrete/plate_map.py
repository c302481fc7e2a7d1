"""A value over a plate, drawn on its plan from the places at which it is known.

1. A value with no place covers the plate, or the element of it that it is given for.
2. A value at a point covers what is nearer to it than to any other, but no more than the spacing of the points, so that
   a place with no forces stays grey. A fine mesh is thinned first: each cell of a grid keeps its greatest value.
3. Values are rounded up to a few shades, and the patches of one shade are drawn as one, the greatest last.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from calc.core import Text
from calc.core.figure import Arrow, Dimension, Disc, Drawing, Label, Legend, Line, Pen, Region, Shape
from calc.core.units import m, one
from calc.member.strength import Trial
from calc.sp63.drawings import USAGE, regions
from geometry.solids import triangles
from mapping.forces import ForceRow

_SHADES = 10
_CELLS = 40  # along the longer side
_LEAST_REACH = 0.5  # half a strip

UTILISATION = Text(
    "Utilisation of normal sections, the worst direction and case. Red: over 1. Grey: no forces",
    "Коэффициент использования нормальных сечений по худшему направлению и загружению. Красное — более 1, серое — "
    "усилия не заданы",
)
WITH_BOUNDS = Text(
    "{title}. Where a force cannot govern, an upper estimate is shown",
    "{title}. Для заведомо не определяющих усилий показана оценка сверху",
)
OF_THE_WEAKEST = Text(
    "{title}. Forces with no position are shown at the weakest strip's value",
    "{title}. Для усилий без привязки показано значение слабейшей полосы",
)


class Spot(NamedTuple):
    """A value in SI, in the plate's axes. With no x or no y it holds all along that axis, `within` these ranges."""

    x: float | None
    y: float | None
    value: float
    within: tuple[tuple[float, float], ...] | None = None


def utilisation_map(
    plan: triangles.Region, trials: Sequence[tuple[ForceRow, Trial]], bounds: Sequence[Spot] = ()
) -> Drawing:
    """Each trial comes with the row of forces that it is for. `bounds` stand for the rows that cannot govern."""
    spots = list(bounds)
    for row, trial in trials:
        factor = trial.shown.factor
        spots.append(Spot(row.x, row.y, 1 / factor if factor else math.inf, row.within))
    title = UTILISATION if all(map(_is_point, spots)) else OF_THE_WEAKEST(title=UTILISATION)
    return plate_map(WITH_BOUNDS(title=title) if bounds else title, plan, spots, Legend(USAGE, one, 0.0, 1.0))


def plate_map(title: Text, plan: triangles.Region, spots: Sequence[Spot], legend: Legend) -> Drawing:
    """A value past the legend's `high` is red. The greatest value is written at its place."""
    x0, y0, x1, y1 = plan.bounds
    size = max(x1 - x0, y1 - y0)
    by_shade: dict[int, list[triangles.Region]] = {}
    for patch, value in (*_wide_patches(plan, spots), *_point_patches(plan, spots, size / _CELLS)):
        by_shade.setdefault(_shade(value, legend), []).append(patch)

    shapes = regions(plan, Pen.CONCRETE)
    for shade in sorted(by_shade):
        covered = shapely.union_all(by_shade[shade]).intersection(plan).simplify(size / 1000)
        for part in regions(covered, Pen.ALERT if shade > _SHADES else Pen.CONCRETE):
            assert isinstance(part, Region)
            shapes.append(part if shade > _SHADES else replace(part, shade=shade / _SHADES))
    shapes += [Line(list(ring.coords)) for ring in shapely.get_rings(shapely.get_parts(plan))]

    margin = 0.08 * size
    shapes += [Arrow((0, 0), (x1 + margin, 0), "x", Pen.AXIS), Arrow((0, 0), (0, y1 + margin), "y", Pen.AXIS)]
    shapes.append(Dimension((x1, y0), (x0, y0), margin, m.of(x1 - x0)))
    shapes.append(Dimension((x0, y0), (x0, y1), margin, m.of(y1 - y0)))
    if spots:
        shapes += _greatest(max(spots, key=lambda spot: spot.value), plan, legend, size)
    return Drawing(title, shapes, legend)


def _is_point(spot: Spot) -> bool:
    return spot.x is not None and spot.y is not None


def _shade(value: float, legend: Legend) -> int:
    if value > legend.high:
        return _SHADES + 1
    return math.ceil(_SHADES * (value - legend.low) / (legend.high - legend.low)) if value > legend.low else 0


def _extent(spot: Spot, plan: triangles.Region) -> triangles.Region:
    x0, y0, x1, y1 = plan.bounds
    along_x, along_y = spot.within or ((x0, x1), (y0, y1))
    if spot.x is not None:
        along_x = spot.x - _LEAST_REACH, spot.x + _LEAST_REACH
    if spot.y is not None:
        along_y = spot.y - _LEAST_REACH, spot.y + _LEAST_REACH
    return shapely.box(along_x[0], along_y[0], along_x[1], along_y[1])


def _wide_patches(plan: triangles.Region, spots: Sequence[Spot]) -> Iterator[tuple[triangles.Region, float]]:
    greatest: dict[Spot, float] = {}
    for spot in spots:
        if not _is_point(spot):
            place = spot._replace(value=0.0)
            greatest[place] = max(greatest.get(place, -math.inf), spot.value)
    for place, value in greatest.items():
        yield _extent(place, plan), value


def _point_patches(
    plan: triangles.Region, spots: Sequence[Spot], cell: float
) -> Iterator[tuple[triangles.Region, float]]:
    kept: dict[tuple[int, int], Spot] = {}
    for spot in spots:
        if spot.x is not None and spot.y is not None:
            key = math.floor(spot.x / cell), math.floor(spot.y / cell)
            if key not in kept or spot.value > kept[key].value:
                kept[key] = spot
    if not kept:
        return
    points = shapely.points([(spot.x, spot.y) for spot in kept.values()])
    reach = max(_LEAST_REACH, _spacing(points, plan), 2 * cell)
    patches = shapely.buffer(points, reach, cap_style="square")
    if len(points) > 1:
        nearest = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points), extend_to=plan.buffer(reach)))
        own_point, own_cell = shapely.STRtree(nearest).query(points, "intersects")
        patches[own_point] = shapely.intersection(patches[own_point], nearest[own_cell])
    yield from zip(patches, (spot.value for spot in kept.values()), strict=True)


def _spacing(points: np.ndarray, plan: triangles.Region) -> float:
    """The distance between neighbours where a mesh is coarse. A few points far apart make no mesh, and have none."""
    if len(points) < 4:
        return 0.0
    _, distances = shapely.STRtree(points).query_nearest(points, exclusive=True, return_distance=True)
    return min(float(np.quantile(distances, 0.9)), math.sqrt(plan.area) / 4)


def _greatest(spot: Spot, plan: triangles.Region, legend: Legend, size: float) -> list[Shape]:
    value = spot.value if math.isinf(spot.value) else _rounded_up(spot.value / legend.unit.scale) * legend.unit.scale
    if spot.x is not None and spot.y is not None:
        return [Disc((spot.x, spot.y), size / 150), Label((spot.x + size / 80, spot.y), legend.unit.of(value), "start")]
    covered = _extent(spot, plan).intersection(plan)
    middle = (plan if covered.is_empty else covered).representative_point()
    return [Label((middle.x, middle.y), legend.unit.of(value))]


def _rounded_up(value: float) -> float:
    """To two decimals, so that a utilisation over 1 never reads as 1."""
    return 1.01 if 1 < value < 1.01 else round(value, 2)
