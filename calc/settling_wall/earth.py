"""Earth pressure on the fictitious vertical face, which runs from the level of F up to the crest M.

Under plane ground and uniform loads, the pressure is a straight diagram (3.10 to 3.19). The soil above the water is
replaced by a taller layer of submerged soil, and the diagram is split at the level of the wall's base.

Under broken ground or strip loads, slip planes are tried from the foot of the face, and the wedge that gives the
greatest thrust governs (3.20). A plane is named by its reach: how far from the crest it meets the ground.
"""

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
from calc.settling_wall.position import F, Position
from geometry.settling_wall.section import Edge, Point
from geometry.solids.frame import Array

THETA = Text(
    "Slope of the slip plane that gives the greatest thrust", "Угол плоскости обрушения при наибольшем давлении"
)
WEDGE_AREA = Text("Area of the wedge", "Площадь призмы обрушения")
STRIP_WIDTH = Text("Width of the load on the wedge", "Ширина нагрузки на призме обрушения")

FAR = 1e6
"""A distance from the crest, in metres, that no wedge reaches."""

_FIRST_TRIALS = np.geomspace(1e-3, 1e4, 400)  # reaches, in heights of the face
_REFINEMENTS = 2
_TRIALS_IN_A_REFINEMENT = 41


@dataclass(frozen=True, slots=True)
class Load:
    """A design surcharge between two distances from the crest."""

    pressure: float
    start: float = 0.0
    end: float = FAR


@dataclass(frozen=True, slots=True)
class Thrust:
    """A force on the fictitious face, before its load `factor`. `face` is the back face that takes it."""

    subscript: str
    force: float
    level: float
    face: Edge
    factor: float

    @property
    def point(self) -> Point:
        """Where its level cuts the back face."""
        (x0, z0), (x1, z1) = self.face
        return x0 + (x1 - x0) * (self.level - z0) / (z1 - z0), self.level


@dataclass(frozen=True, slots=True)
class EarthPressure:
    """`diagram` holds (level, pressure). A trial wedge also gives the slope `theta` and where it meets the ground."""

    thrusts: tuple[Thrust, ...]
    diagram: tuple[Point, ...]
    theta: float | None = None
    reach: float = 0.0


@dataclass(frozen=True, slots=True, eq=False)
class GroundLine:
    """The breaks of the ground, from the crest to beyond any wedge."""

    distances: Array
    rises: Array

    def rise_at(self, distance: float) -> float:
        return float(np.interp(distance, self.distances, self.rises))


def by_diagram(
    sheet: Sheet, at: Position, design: Design, h_b: float, loads: Sequence[Load], slope: float
) -> EarthPressure:
    """A thrust on N-M and, once the block has settled, one on F-N. `h_b` is the water behind, above F."""
    h_s, gamma_prime, factor = at.base, design.gamma_submerged, design.earth_factor
    q_d = sum(load.pressure for load in loads)
    H_c = sheet.apply(f.H_c, at.height, h_b, design.gamma, gamma_prime)
    lam = sheet.apply(f.active_coefficient, design.phi, design.delta, min(slope, design.phi))
    E_1 = sheet.apply(f.upper_thrust, lam, gamma_prime, H_c, h_s, q_d)
    z_1 = sheet.apply(f.upper_level, gamma_prime, H_c, h_s, q_d)
    thrusts = [Thrust("1", force=E_1, level=z_1, face=(at.N, at.M), factor=factor)]
    p_0 = sheet.apply_as("p_0", f.pressure, lam, gamma_prime, H_c, 0.0, q_d)
    if h_s > 0:
        p_s = sheet.apply_as("p_s", f.pressure, lam, gamma_prime, H_c, h_s, q_d)
        E_2 = sheet.apply(f.lower_thrust, p_s, p_0, h_s)
        z_2 = sheet.apply(f.lower_level, p_s, p_0, h_s)
        thrusts.append(Thrust("2", force=E_2, level=z_2, face=(F, at.N), factor=factor))
    p_top = f.pressure(lam, gamma_prime, H_c, H_c, q_d)
    return EarthPressure(tuple(thrusts), diagram=((0.0, p_0), (H_c, p_top)))


def ground_line(design: Design) -> GroundLine:
    """A broken line runs on level beyond its end, and a plane one keeps its slope."""
    if design.line:
        last_distance, last_rise = design.line[-1]
        points = [(0.0, 0.0), *design.line, (last_distance + FAR, last_rise)]
    else:
        points = [(0.0, 0.0), (FAR, FAR * math.tan(design.slope))]
    distances, rises = np.array(points).T
    return GroundLine(distances, rises)


def by_wedge(sheet: Sheet, at: Position, design: Design, h_b: float, loads: Sequence[Load]) -> EarthPressure:
    """A thrust of the worst wedge and one of each load that lies on it, all on one averaged back face."""
    H, ground = at.height, ground_line(design)
    reach, _ = worst_wedge(H, h_b, design, loads)
    slopes, areas = _wedges(H, ground, np.array([reach]))
    theta = sheet.put("theta", slopes.item(), deg, THETA, Origin.SOLVER, clause("3.20"))
    area = sheet.put("A", areas.item(), m2, WEDGE_AREA, Origin.SOLVER)
    k = sheet.apply(f.wedge_factor, theta, design.phi, design.delta)
    G_wedge = sheet.apply(f.wedge_weight, area, h_b, theta, design.gamma, design.gamma_submerged)
    E_1 = sheet.apply(f.wedge_thrust, k, G_wedge)
    z_1 = sheet.apply(f.wedge_level, H)
    face = (F, at.M) if at.base > 0 else (at.N, at.M)
    thrusts = [Thrust("1", force=E_1, level=z_1, face=face, factor=design.earth_factor)]
    for number, load in enumerate(loads, 1):
        width = min(load.end, reach) - load.start
        if width <= 0:
            continue
        middle = load.start + width / 2
        sheet.put(f"a_{number}", width, m, STRIP_WIDTH, Origin.SOLVER)
        E_q = sheet.apply_as(f"E_q{number}", f.strip_thrust, k, load.pressure, width)
        z_q = sheet.apply_as(f"z_q{number}", f.strip_level, H, ground.rise_at(middle), middle, theta)
        thrusts.append(Thrust(f"q{number}", force=E_q, level=z_q, face=face, factor=1.0))
    return EarthPressure(tuple(thrusts), diagram=((0.0, 2 * E_1 / H), (H, 0.0)), theta=theta, reach=reach)


def _wedges(H: float, ground: GroundLine, reach: Array) -> tuple[Array, Array]:
    """The slopes of the planes that meet the ground at these distances, and the areas of the wedges above them."""
    x, z = ground.distances, ground.rises + H
    trapezoids = np.diff(x) * (z[1:] + z[:-1]) / 2
    area_up_to_break = np.concatenate([[0], np.cumsum(trapezoids)])
    last_break = np.searchsorted(x, reach, side="right") - 1
    height = np.interp(reach, x, z)
    under_ground = area_up_to_break[last_break] + (reach - x[last_break]) * (z[last_break] + height) / 2
    under_plane = reach * height / 2
    return np.arctan2(height, reach), under_ground - under_plane


def worst_wedge(H: float, h_b: float, design: Design, loads: Sequence[Load]) -> tuple[float, float]:
    """The reach of the wedge that gives the greatest design thrust, and that thrust.

    Planes are tried all the way down to the friction angle, and through every break of the ground and the loads.
    """
    ground = ground_line(design)

    def design_thrust(reach: Array) -> Array:
        theta, area = _wedges(H, ground, reach)
        theta = np.maximum(theta, design.phi)
        weight = design.earth_factor * f.wedge_weight.each(area, h_b, theta, design.gamma, design.gamma_submerged)
        for load in loads:
            loaded_width = np.clip(reach, load.start, load.end) - load.start
            weight = weight + load.pressure * loaded_width
        return f.wedge_factor.each(theta, design.phi, design.delta) * weight

    breaks = ground.distances.tolist()
    for load in loads:
        breaks += [load.start, load.end]
    trials = np.union1d(H * _FIRST_TRIALS, breaks)
    trials = trials[(trials > 0) & (trials < FAR)]
    for _ in range(_REFINEMENTS):
        worst = int(np.argmax(design_thrust(trials)))
        before, after = trials[max(worst - 1, 0)], trials[min(worst + 1, len(trials) - 1)]
        trials = np.union1d(np.linspace(before, after, _TRIALS_IN_A_REFINEMENT), [trials[worst]])
    thrusts = design_thrust(trials)
    return float(trials[np.argmax(thrusts)]), float(thrusts.max())
