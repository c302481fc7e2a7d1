"""What SP 63 gives `cracks` for a section of concrete and bars.

Cracks form when the edge stress of the elastic transformed section exceeds R_bt,ser, with a plastic factor on the part
that is not axial tension (8.2.11). They are measured at the bars.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calc.core import Clause, Origin, Sheet, Text, formula
from calc.core.maths import maximum, minimum
from calc.core.units import Area, Force, MPa, Stress, mm2
from calc.member.cracks import WIDEST_SPACING, Cracked, CrackLimits, CrackModel, Forming, Gauge, l_s
from calc.member.sections import Reinforced, gradient, strains
from calc.member.slenderness import E_S
from calc.sp63.design import Basis, Load, Station
from calc.sp63.materials import SP63
from geometry.solids.boxes import Index
from geometry.solids.frame import Array

PLASTIC_FACTOR = 1.3  # for a convex section, or a tee with its flange in compression
STRETCHED_FLANGE = 1.2  # the same for a tee with its flange in tension
_NO_FLANGE = 1.05  # a half of the section that is less than this many webs wide has no flange
_DIRECTION_DECIMALS = 12  # loads whose proportions agree to this differ only in size
_FORMING = Clause(SP63, "8.2.11")

TRANSFORMED = Text("Transformed area", "Площадь приведённого сечения")
BENDING_STRESS = Text("Edge tension from bending, uncracked", "Краевое растяжение от изгиба без трещин")


@formula(_FORMING, Text("Edge tension against R_bt,ser", "Отношение краевого растяжения к R_bt,ser"))
def k_crc(sigma_M: Stress, N: Force, A_red: Area, gamma: float, R_bt_ser: Stress) -> float:
    """Cracks form above 1. The plastic factor `gamma` is not applied to an axial tension."""
    return ((sigma_M + minimum(N, 0) / A_red) / gamma + maximum(N, 0) / A_red) / R_bt_ser


class ReinforcedCracks(CrackModel):
    """`other_shapes` is the plastic factor of a section that is neither convex nor a tee."""

    forming_clause = _FORMING
    stress_clause = Clause(SP63, "8.2.16")
    spacing_clause = l_s.clause

    def __init__(self, basis: Basis, limits: CrackLimits, other_shapes: float = 1.0) -> None:
        self._other_shapes = other_shapes
        self.basis, self.limits, self.solver = basis, limits, Reinforced(basis)

    def forming(self, stations: Sequence[Station], forces: Array) -> Forming:
        concrete, count = self.basis.concrete, len(forces)
        rows_of: dict[Station, list[int]] = {}
        for row, station in enumerate(stations):
            rows_of.setdefault(station, []).append(row)

        planes = np.zeros((count, 3))  # of stress
        edge_stress, A_red, gamma = np.zeros(count), np.zeros(count), np.zeros(count)
        for station, rows in rows_of.items():
            transformed = _transformed(station, concrete.E_b)
            planes[rows] = np.linalg.solve(transformed, forces[rows].T).T
            edge_stress[rows] = strains(planes[rows], station.outline.edges[:, 0]).max(axis=1)
            A_red[rows] = transformed[0, 0]
            gamma[rows] = [plastic_factor(station, plane, self._other_shapes) for plane in planes[rows]]
        N, _, _ = forces.T
        sigma_M = edge_stress - N / A_red
        ratios = k_crc.each(sigma_M, N, A_red, gamma, concrete.R_bt_n)

        def record(sheet: Sheet, row: int) -> None:
            sheet.put("A_red", A_red[row], mm2, TRANSFORMED, Origin.MODEL)
            sheet.put("sigma_M", sigma_M[row], MPa, BENDING_STRESS, Origin.SOLVER, _FORMING)
            sheet.apply(k_crc, sigma_M[row], N[row], A_red[row], gamma[row], concrete.R_bt_n)

        return Forming(
            cracked=ratios > 1,
            converged=np.isfinite(ratios),
            nearness=ratios,
            forces=forces / np.maximum(ratios, 1.0)[:, None],
            planes=planes,
            record=record,
        )

    def may_govern(self, pairs: Sequence[tuple[Load, Station]], forces: Array, cracked: Index) -> Index:
        """Of loads that differ only in size and meet the same section, the greatest opens the widest crack."""
        sizes = np.abs(forces[cracked]).sum(axis=1)
        directions = (forces[cracked] / sizes[:, None]).round(_DIRECTION_DECIMALS) + 0.0  # no negative zero
        greatest: dict[tuple[object, ...], int] = {}
        for index in np.argsort(-sizes, kind="stable").tolist():
            row = int(cracked[index])
            load, station = pairs[row]
            duration = load.long_share if load.long is None and not load.characteristic_long else (row,)
            greatest.setdefault((station.outline, station.bars, duration, directions[index].tobytes()), row)
        return np.array(sorted(greatest.values()), dtype=np.intp)

    def gauge(self, case: Cracked) -> Gauge | None:
        bars = case.station.working_places
        return Gauge(bars) if (strains(case.whole, bars) > 0).any() else None

    def zone_depth(self, case: Cracked, normal: Array, depth: float, bar_strains: Array) -> float:
        """At least 2a and at most h/2 (8.2.17), where a runs from the face to the centroid of the bars' tension."""
        station = case.station
        levels = station.outline.edges[:, 0] @ normal
        a = levels.max() - np.average(station.places @ normal, weights=station.areas * bar_strains)
        return float(min(max(depth, 2 * a), np.ptp(levels) / 2))

    def greatest_spacing(self, station: Station) -> float:
        return min(40 * max(bar.diameter for bar in station.bars), WIDEST_SPACING)


def _transformed(station: Station, E_b: float) -> Array:
    """The matrix that turns a plane of stress into (N, My, Mz). Its first entry is the transformed area."""
    outline = station.outline
    y, z = np.vstack([outline.centroid, station.places]).T
    areas = np.concatenate([[outline.area], station.areas * (E_S / E_b - 1)])
    levers = np.array([np.ones_like(y), -z, -y])
    (yy, yz), (_, zz) = outline.second_moments
    about_own_centroid = np.array([[0.0, 0.0, 0.0], [0.0, zz, yz], [0.0, yz, yy]])
    return (levers * areas) @ levers.T + about_own_centroid


def plastic_factor(station: Station, plane: Array, other_shapes: float) -> float:
    """For a section under this plane of stress."""
    outline = station.outline
    if outline.is_convex:
        return PLASTIC_FACTOR
    slope = gradient(plane)
    axis = 1 if abs(slope[1]) >= abs(slope[0]) else 0
    low_half, high_half = (outline.width_range(axis, *half)[1] for half in ((0.0, 0.5), (0.5, 1.0)))
    stretched, compressed = (low_half, high_half) if slope[axis] < 0 else (high_half, low_half)
    if stretched < _NO_FLANGE * outline.webs[axis]:
        return PLASTIC_FACTOR
    if compressed < _NO_FLANGE * outline.webs[axis]:
        return max(STRETCHED_FLANGE, other_shapes)
    return other_shapes
