"""Any ground and loads, as the plane ground and uniform load that press as hard.

The document has two schemes: the diagram of 3.19 for a plane ground under a uniform load, and the trial wedge of 3.20
for all else. They disagree by up to a third on the same ground, so the way a job types it must not choose between them.

1. The worst wedge is found. If the ground is a plane and every load is uniform as far as that wedge reaches, and as far
   as it would reach if they ran on so, the case is that of 3.19, however it is typed.
2. Otherwise the wedge governs, and the diagram cross-checks it. The diagram takes the slope at which a plane ground
   gives the same wedge thrust, and then the uniform load that gives the same thrust as all the loads.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.settling_wall import formulas as f
from calc.settling_wall.design import Design
from calc.settling_wall.earth import Load, ground_line, worst_wedge
from geometry.tolerances import SAME_BASE_LEVEL

_PLANES_TRIED = 400


@dataclass(frozen=True, slots=True)
class PlaneGround:
    """A ground of one slope, and the design loads that cover all of it."""

    slope: float
    loads: tuple[Load, ...]


def as_plane(H: float, h_b: float, design: Design, loads: Sequence[Load]) -> PlaneGround | None:
    """The same case as a plane ground under uniform loads, if no wedge can tell the difference."""
    from_crest = tuple(Load(load.pressure) for load in loads if load.start <= SAME_BASE_LEVEL)
    if not design.by_wedge:
        return PlaneGround(design.slope, from_crest)
    ground = ground_line(design)
    reach, _ = worst_wedge(H, h_b, design, loads)
    slope = math.atan2(ground.rise_at(reach), reach)
    plane_reach, _ = worst_wedge(H, h_b, replace(design, slope=slope, line=()), from_crest)
    reach = max(reach, plane_reach)

    for load in loads:
        begins_within = SAME_BASE_LEVEL < load.start < reach - SAME_BASE_LEVEL
        if begins_within or load.end < reach - SAME_BASE_LEVEL:
            return None
    for distance in (*ground.distances[ground.distances < reach], reach):
        if abs(ground.rise_at(distance) - distance * math.tan(slope)) > SAME_BASE_LEVEL:
            return None
    return PlaneGround(slope, from_crest)


def equivalent_plane(H: float, h_b: float, design: Design, loads: Sequence[Load]) -> PlaneGround:
    """For each slip plane, the slope and then the load that give the real thrust. The least of them is the answer."""
    theta = np.linspace(design.phi, math.pi / 2, _PLANES_TRIED)[1:-1]
    k = f.wedge_factor.each(theta, design.phi, design.delta)
    buoyancy = -f.wedge_weight.each(0.0, h_b, theta, design.gamma, design.gamma_submerged)

    # Under a plane ground a wedge is a triangle, of the area H·reach/2, and tan(slope) = tan(theta) - H/reach.
    slope = design.slope
    if design.line:
        _, soil_thrust = worst_wedge(H, h_b, design, ())
        needed_area = (soil_thrust / (k * design.earth_factor) + buoyancy) / design.gamma
        slope = min(math.atan((np.tan(theta) - H**2 / (2 * needed_area)).min()), design.phi)
    if not loads:
        return PlaneGround(slope, ())

    _, whole_thrust = worst_wedge(H, h_b, design, loads)
    reach = H / (np.tan(theta) - math.tan(slope))
    soil_weight = design.earth_factor * (design.gamma * H * reach / 2 - buoyancy)
    pressure = float(((whole_thrust / k - soil_weight) / reach).min())
    return PlaneGround(slope, (Load(max(pressure, 0.0)),))
