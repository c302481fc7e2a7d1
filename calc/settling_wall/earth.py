"""Earth pressure on the fictitious vertical face: by the diagram of 3.10 to 3.19, or by the trial wedge of 3.20."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import Origin, Sheet, Text
from calc.core.units import deg, m, m2
from calc.settling_wall import formulas as f
from calc.settling_wall.design import Design
from calc.settling_wall.document import clause
from calc.settling_wall.position import Position
from geometry.settling_wall.section import Point
from geometry.solids.frame import Array

THETA = Text(
    "Slope of the slip plane that gives the greatest thrust", "Угол плоскости обрушения при наибольшем давлении"
)
WEDGE_AREA = Text("Area of the wedge", "Площадь призмы обрушения")
STRIP_WIDTH = Text("Width of the load on the wedge", "Ширина нагрузки на призме обрушения")

_TRIALS = 400
_FAR = 1e6


@dataclass(frozen=True, slots=True)
class Load:
    """A design surcharge between two distances from the crest."""

    pressure: float
    start: float = 0.0
    end: float = _FAR


@dataclass(frozen=True, slots=True)
class Thrust:
    """A force on the fictitious face, before its load `factor`. It acts where its `level` cuts `face`."""

    mark: str
    force: float
    level: float
    face: tuple[Point, Point]
    factor: float


@dataclass(frozen=True, slots=True)
class EarthPressure:
    """`diagram` holds (level, pressure). A trial wedge also gives the slope `theta` and where it meets the ground."""

    thrusts: tuple[Thrust, ...]
    diagram: tuple[Point, ...]
    theta: float | None = None
    reach: float = 0.0


def by_diagram(
    sheet: Sheet, at: Position, design: Design, h_b: float, loads: Sequence[Load], slope: float
) -> EarthPressure:
    H, h_s, gamma_prime = at.M[1], at.base, design.gamma_submerged
    q_d = sum(load.pressure for load in loads)
    H_c = sheet.apply(f.H_c, H, h_b, design.gamma, gamma_prime)
    lam = sheet.apply(f.active_coefficient, design.phi, design.delta, min(slope, design.phi))
    upper = sheet.apply(f.upper_thrust, lam, gamma_prime, H_c, h_s, q_d)
    level = sheet.apply(f.upper_level, gamma_prime, H_c, h_s, q_d)
    thrusts = [Thrust("1", upper, level, (at.N, at.M), design.earth_factor)]
    p_0 = sheet.apply_as("p_0", f.pressure, lam, gamma_prime, H_c, 0.0, q_d)
    if h_s > 0:
        p_s = sheet.apply_as("p_s", f.pressure, lam, gamma_prime, H_c, h_s, q_d)
        lower, level = sheet.apply(f.lower_thrust, p_s, p_0, h_s), sheet.apply(f.lower_level, p_s, p_0, h_s)
        thrusts.append(Thrust("2", lower, level, ((0.0, 0.0), at.N), design.earth_factor))
    return EarthPressure(tuple(thrusts), ((0.0, p_0), (H_c, f.pressure(lam, gamma_prime, H_c, H_c, q_d))))


def ground_line(design: Design) -> Array:
    """(distance, rise) from the crest, far enough for any wedge."""
    if design.line:
        return np.array([(0.0, 0.0), *design.line, (design.line[-1][0] + _FAR, design.line[-1][1])])
    return np.array([(0.0, 0.0), (_FAR, _FAR * math.tan(design.slope))])


def by_wedge(sheet: Sheet, at: Position, design: Design, h_b: float, loads: Sequence[Load]) -> EarthPressure:
    H, line = at.M[1], ground_line(design)
    reach = _worst_reach(H, h_b, line, design, loads)
    theta, area = (float(values[0]) for values in _wedges(H, line, np.array([reach])))
    sheet.put("theta", theta, deg, THETA, Origin.SOLVER, clause("3.20"))
    sheet.put("A", area, m2, WEDGE_AREA, Origin.SOLVER)
    k = sheet.apply(f.wedge_factor, theta, design.phi, design.delta)
    weight = sheet.apply(f.wedge_weight, area, h_b, theta, design.gamma, design.gamma_submerged)
    face = ((0.0, 0.0) if at.base > 0 else at.N), at.M
    soil = sheet.apply(f.wedge_thrust, k, weight)
    thrusts = [Thrust("1", soil, sheet.apply(f.wedge_level, H), face, design.earth_factor)]
    for number, load in enumerate(loads, 1):
        width, mark = min(load.end, reach) - load.start, f"q{number}"
        if width > 0:
            middle = load.start + width / 2
            sheet.put(f"a_{number}", width, m, STRIP_WIDTH, Origin.SOLVER)
            force = sheet.apply_as(f"E_{mark}", f.strip_thrust, k, load.pressure, width)
            level = sheet.apply_as(f"z_{mark}", f.strip_level, H, float(np.interp(middle, *line.T)), middle, theta)
            thrusts.append(Thrust(mark, force, level, face, 1.0))
    return EarthPressure(tuple(thrusts), ((0.0, 2 * soil / H), (H, 0.0)), theta, reach)


def _wedges(H: float, line: Array, reach: Array) -> tuple[Array, Array]:
    """The slope of the planes that meet the ground at these distances, and the areas above them."""
    x, z = line[:, 0], line[:, 1] + H
    under = np.concatenate([[0], np.cumsum(np.diff(x) * (z[1:] + z[:-1]) / 2)])
    last, height = np.searchsorted(x, reach, side="right") - 1, np.interp(reach, x, z)
    area = under[last] + (reach - x[last]) * (z[last] + height) / 2 - reach * height / 2
    return np.arctan2(height, reach), area


def _worst_reach(H: float, h_b: float, line: Array, design: Design, loads: Sequence[Load]) -> float:
    """Tries planes all the way down to the friction angle, and through every break of the ground and the loads."""

    def totals(reach: Array) -> Array:
        theta, area = _wedges(H, line, reach)
        theta = np.maximum(theta, design.phi)
        weight = design.earth_factor * f.wedge_weight.each(area, h_b, theta, design.gamma, design.gamma_submerged)
        for load in loads:
            weight = weight + load.pressure * (np.clip(reach, load.start, load.end) - load.start)
        return f.wedge_factor.each(theta, design.phi, design.delta) * weight

    breaks = np.array([*line[:, 0], *(edge for load in loads for edge in (load.start, load.end))])
    reach = np.union1d(H * np.geomspace(1e-3, 1e4, _TRIALS), breaks[(breaks > 0) & (breaks < _FAR)])
    reach = reach[reach < _FAR]
    for _ in range(2):
        best = int(np.argmax(totals(reach)))
        closer = np.linspace(reach[max(best - 1, 0)], reach[min(best + 1, len(reach) - 1)], 41)
        reach = np.union1d(closer, reach[best : best + 1])
    return float(reach[np.argmax(totals(reach))])
