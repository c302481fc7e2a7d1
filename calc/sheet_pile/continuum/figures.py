"""The plastic zones, the slip surface and the course of the strength reduction."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from calc.core import Text
from calc.core.figure import Chart, Drawing, Figure, Legend, Line, Pen, Point, Region, Series, Shape, Table
from calc.core.units import MPa, deg, mm, one, percent
from calc.sheet_pile.continuum.body import POINTS
from calc.sheet_pile.continuum.checks import REQUIRED, ContinuumResult, moduli
from calc.sheet_pile.continuum.solver import Condition
from calc.sheet_pile.continuum.stages import StagedWall
from calc.sheet_pile.figures import points
from geometry.solids.frame import Array
from geometry.tolerances import (
    NEGLIGIBLE,
)

MOVING = 0.05  # of the greatest movement: the edge of the sliding body

MODULI = Text("Deformation properties for appendix Г", "Деформационные характеристики для приложения Г")
SOIL, SOURCE = Text("Soil", "Грунт"), Text("Source", "Источник")
ASSUMED, GIVEN = Text("assumed", "по допущению"), Text("given", "задано")
PLASTIC = Text("Plastic zones under the design loads", "Пластические области при расчётных нагрузках")
SLIP = Text(
    "Plastic shear strain and slip surface beyond a factor of {factor}",
    "Пластические сдвиги и поверхность скольжения при коэффициенте выше {factor}",
)
YIELDED = Text("Share of a cell that yields", "Доля ячейки в пластическом состоянии")
SHEARED = Text("Share of the greatest plastic strain", "Доля от наибольшего пластического сдвига")
COURSE = Text("Strength reduction", "Снижение прочности грунтов")
TOP = Text("Displacement of the top", "Перемещение верха")
FACTOR = Text("Factor", "Коэффициент")
HELD = Text("equilibrium found", "равновесие найдено")
NEEDED = Text("required", "требуется")


def _cells(model: StagedWall, shades: Array) -> Iterator[Shape]:
    for corners, shade in zip(model.body.nodes[model.body.elements[~model.dug, :4]], shades[~model.dug], strict=True):
        ring = [points(*corners.T)]
        yield Region(ring, Pen.ALERT, float(shade)) if shade > 0.02 else Region(ring, Pen.SOIL)


def _wall(model: StagedWall) -> Region:
    wall = model.design.wall
    radius, top = wall.pipe.D / 4, max(wall.top, model.domain.shelf)
    return Region([[(-radius, wall.toe), (radius, wall.toe), (radius, top), (-radius, top)]], Pen.STEEL)


def _slip_surface(model: StagedWall, mechanism: Condition) -> Iterator[Line]:
    """The contour of movement that bounds the sliding body, through the corners of the elements."""
    body = model.body
    moved = np.hypot(mechanism.moved[body.x_unknowns], mechanism.moved[body.z_unknowns])[~model.dug]
    above = moved[:, :4] - MOVING * np.quantile(moved, 0.999)
    for corners, values in zip(body.nodes[body.elements[~model.dug, :4]], above, strict=True):
        crossings: list[Point] = []
        for a, b in ((0, 1), (1, 2), (2, 3), (3, 0)):
            if (values[a] > 0) != (values[b] > 0):
                x, z = corners[a] + (corners[b] - corners[a]) * values[a] / (values[a] - values[b])
                crossings.append((float(x), float(z)))
        yield from (Line(crossings[i : i + 2], Pen.LOAD) for i in range(0, len(crossings), 2))


def continuum_figures(result: ContinuumResult) -> Iterator[Figure]:
    model, limit = result.model, result.limit
    if model is None or limit is None:
        return
    rows = [(name, x.E, x.nu, x.psi, ASSUMED if x.assumed else GIVEN) for name, x in moduli(model.design)]
    yield Table(MODULI, [(SOIL, one), ("E", MPa), ("ν", one), ("ψ", deg), (SOURCE, one)], rows)
    if result.service is not None:
        yielding = model.soil.yielding(result.service.stress).reshape(-1, POINTS).mean(axis=1)
        yield Drawing(PLASTIC, [*_cells(model, yielding), _wall(model)], Legend(YIELDED, percent, 0.0, 1.0))
    flow = limit.mechanism.flow.reshape(-1, POINTS).mean(axis=1)
    shades = np.minimum(flow / max(float(np.quantile(flow, 0.97)), NEGLIGIBLE), 1.0)
    shapes = [*_cells(model, shades), *_slip_surface(model, limit.mechanism), _wall(model)]
    yield Drawing(SLIP(factor=one.of(limit.factor)), shapes, Legend(SHEARED, percent, 0.0, 1.0))
    if limit.path:
        course = [(-float(u[model.beam.across[-1]]), factor) for factor, u in limit.path]
        needed = [(x, REQUIRED[model.design.role]) for x in (0.0, max(x for x, _ in course))]
        series = [Series(HELD, course, Pen.LOAD, peaks=True), Series(NEEDED, needed, Pen.CAPACITY)]
        yield Chart(COURSE, (TOP, mm), (FACTOR, one), series)
