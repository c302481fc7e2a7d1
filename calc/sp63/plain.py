"""Plain concrete (section 7): a member with no bars, or with fewer than the minimum, which are then left out.

A section carries the better of two. With a compression inside it, the part whose centroid lies at the force carries
R_b and the rest cracks; for a shape other than a rectangle, the nonlinear model finds that. Or it stays uncracked,
and its elastic edge stress reaches R_bt. The code allows the second only where a failure endangers nobody.
Eccentricity and deflection are as for a reinforced member, with no bars in the stiffness. A nearly central force that
this does not carry may still hold by the short rule with phi.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.core import Check, Clause, Origin, Rule, Sheet, Status, Text, formula, reason, worst
from calc.core.maths import sqrt
from calc.core.units import Area, Force, MPa, Size, Stress, kN, mm, one
from calc.member.sections import Reinforced, Solver, unsolved
from calc.member.slenderness import Plane
from calc.member.strength import Strength, StrengthModel, Trial, check_strength, forces_sheet
from calc.section import Section, Ultimate
from calc.sp63.design import Basis, Load, Station
from calc.sp63.limit_forces import PHI, is_central
from calc.sp63.materials import SP63
from calc.sp63.shear import FORCE, R_bt_d
from geometry.members.section_outline import Outline
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.tolerances import NEVER_ZERO

GAMMA_B2 = 0.9  # on R_b of plain concrete
PLAIN = Clause(SP63, "7.1")
PRINCIPAL = Clause(SP63, "7.1.4")
_SLENDERNESS = (6, 10, 15, 20)  # l0/h, with phi under long-term and under short-term load
_PHI = {True: (0.92, 0.90, 0.80, 0.60), False: (0.90, 0.90, 0.875, 0.85)}
_RECTANGLE = 0.995  # of the box round it, the least that a rectangle with chamfers fills

AS_PLAIN = Text("{title}, as plain concrete", "{title}, как бетонного элемента")
ECCENTRICITY = Text("Eccentricity at failure", "Эксцентриситет в предельном состоянии")
EDGE_TENSION = Text("Elastic edge tension under these forces", "Краевое растяжение в упругой стадии от этих усилий")
MEAN_STRESS = Text("Mean normal stress, tension positive", "Среднее нормальное напряжение, растяжение положительно")
SHEAR_STRESS = Text("Shear stress at the centroid", "Касательное напряжение в центре тяжести сечения")
IN_PLANE = Text("In-plane shear stress", "Касательное напряжение в плоскости элемента")
GREATER = Text("Principal tension in the plane", "Главное растягивающее напряжение в плоскости элемента")
LESSER = Text("Principal compression in the plane", "Главное сжимающее напряжение в плоскости элемента")
NONLINEAR = Text("The nonlinear model with no bars", "Нелинейная деформационная модель без арматуры")
METHOD = Text("Method", "Метод расчёта")
RELIES_ON_TENSION = reason(
    "rc_plain_in_tension",
    "The section holds as plain concrete only by its tensile strength. The code allows that only where a failure "
    "endangers nobody",
    "Как бетонное, сечение проходит только за счёт прочности бетона на растяжение. Нормы допускают это лишь там, где "
    "разрушение не опасно для людей",
)


@formula(Clause(SP63, "6.1.12"), Text("Design strength of plain concrete", "Расчётное сопротивление бетона сжатию"))
def R_b_plain(gamma_b1: float, gamma_b2: float, gamma_b3: float, R_b: Stress) -> Stress:
    return gamma_b1 * gamma_b2 * gamma_b3 * R_b


@formula(PLAIN, Text("Compressed area, whose centroid lies at the force", "Площадь сжатой зоны бетона"))
def A_b(b: Size, e_y: Size, h: Size, e_z: Size) -> Area:
    return (b - 2 * e_y) * (h - 2 * e_z)


@formula(PLAIN, Text("Force that this area carries", "Усилие, воспринимаемое сжатой зоной"))
def N_b(R_b_plain: Stress, A_b: Area) -> Force:
    return R_b_plain * A_b


@formula(PLAIN, Text("Ultimate force with a small eccentricity", "Предельная сила при малом эксцентриситете"))
def N_ult(phi: float, R_b_plain: Stress, A: Area) -> Force:
    return phi * R_b_plain * A


@formula(PRINCIPAL, Text("Principal tension", "Главное растягивающее напряжение"))
def sigma_mt(sigma: Stress, tau: Stress) -> Stress:
    return sqrt((sigma / 2) ** 2 + tau**2) + sigma / 2


@formula(PRINCIPAL, Text("Principal compression", "Главное сжимающее напряжение"))
def sigma_mc(sigma: Stress, tau: Stress) -> Stress:
    return sqrt((sigma / 2) ** 2 + tau**2) - sigma / 2


@formula(PRINCIPAL, Text("Both principal stresses", "Совместное действие главных напряжений"), symbol="k")
def principal(sigma_mt: Stress, R_bt_d: Stress, sigma_mc: Stress, R_b_plain: Stress) -> float:
    return sigma_mt / R_bt_d + sigma_mc / R_b_plain


def _strengths(sheet: Sheet, basis: Basis, long_term: bool) -> tuple[float, float]:
    gamma_b1, concrete = basis.gamma_b1(long_term), basis.concrete
    R_b = sheet.apply(R_b_plain, gamma_b1, GAMMA_B2, basis.gamma_b3, concrete.R_b)
    return R_b, sheet.apply(R_bt_d, gamma_b1, concrete.R_bt)


def _is_rectangle(outline: Outline) -> bool:
    return bool(outline.area > _RECTANGLE * outline.size.prod())


def _about_centroid(outline: Outline, forces: Sequence[float]) -> Array:
    """The moments that bend the section along y and along z, each positive with tension on the positive side."""
    N, My, Mz = forces
    return np.asarray(-np.array([Mz, My]) - N * outline.centroid)


def _edge_stresses(outline: Outline, forces: Sequence[float]) -> tuple[float, float]:
    """The greatest elastic compression and the greatest tension."""
    slope = np.linalg.solve(outline.second_moments, _about_centroid(outline, forces))
    stresses = forces[0] / outline.area + (outline.edges[:, 0] - outline.centroid) @ slope
    return -float(stresses.min()), float(stresses.max())


@dataclass(frozen=True)
class _Solver(Solver):
    """For stations with no bars. A `cracked` one gives no credit to the concrete in tension."""

    basis: Basis
    cracked: bool = False

    @property
    def _nonlinear(self) -> Reinforced:
        return Reinforced(replace(self.basis, gamma_b3=self.basis.gamma_b3 * GAMMA_B2))

    def engines(
        self, stations: Sequence[Station], loads: Array, long_term: bool = False, service: bool = False
    ) -> Iterator[tuple[Index, Section, Array]]:
        return self._nonlinear.engines(stations, loads, long_term, service)

    def ultimate(self, stations: Sequence[Station], loads: Array, long_term: bool = False) -> Ultimate:
        found = unsolved(len(loads))
        R_b, R_bt = _strengths(Sheet(), self.basis, long_term)
        for row, (station, forces) in enumerate(zip(stations, loads.tolist(), strict=True)):
            factor, found.converged[row] = self.in_compression(station, forces, R_b, long_term)
            if not self.cracked:
                compression, tension = _edge_stresses(station.outline, forces)
                factor = max(factor, 1 / max(compression / R_b, tension / R_bt, NEVER_ZERO))
            found.factor[row] = factor if any(forces) else math.inf
        return found

    def in_compression(
        self, station: Station, forces: Sequence[float], R_b: float, long_term: bool
    ) -> tuple[float, bool]:
        """The load factor with no concrete in tension, and whether it was found."""
        outline, N = station.outline, -forces[0]
        if N <= 0:
            return 0.0, True
        eccentricity = np.abs(_about_centroid(outline, forces)) / N
        if not _is_rectangle(outline):
            found = self._nonlinear.ultimate([station], np.array([forces]), long_term)
            return float(found.factor[0]), bool(found.converged[0])
        if (2 * eccentricity >= outline.size).any():
            return 0.0, True
        (b, h), (e_y, e_z) = outline.size, eccentricity
        return N_b(R_b, A_b(b, e_y, h, e_z)) / N, True


class _Model(StrengthModel):
    def __init__(self, basis: Basis, cracked: bool) -> None:
        self.basis = basis
        self.solver = self._solver = _Solver(basis, cracked)

    def record_failure(self, sheet: Sheet, trial: Trial) -> None:
        R_b, R_bt = _strengths(sheet, self.basis, trial.long_term)
        outline, forces = trial.station.outline, trial.at_failure
        compression, tension = _edge_stresses(outline, forces)
        cracked, _ = self._solver.in_compression(trial.station, forces, R_b, trial.long_term)
        if cracked * max(compression / R_b, tension / R_bt) < 1 or not cracked:
            _, acting = _edge_stresses(outline, trial.forces)
            sheet.put("sigma_t", acting, MPa, EDGE_TENSION, Origin.SOLVER, PLAIN)
        elif _is_rectangle(outline):
            (b, h), (e_y, e_z) = outline.size, np.abs(_about_centroid(outline, forces) / forces[0])
            for symbol, e in (("e_y", e_y), ("e_z", e_z)):
                sheet.put(symbol, e, mm, ECCENTRICITY, Origin.SOLVER, PLAIN)
            sheet.apply(N_b, R_b, sheet.apply(A_b, b, e_y, h, e_z))
        else:
            sheet.state(METHOD, NONLINEAR, Origin.SOLVER)


def check_plain(rule: Rule, basis: Basis, loads: Sequence[Load], planes: Sequence[Plane]) -> Strength:
    """The strength of normal sections, under the id of `rule`. The stations of the loads have no bars."""
    own = replace(rule, clause=PLAIN, title=AS_PLAIN(title=rule.title))
    found = _by_sections(own, basis, loads, planes)
    if found.check.status not in (Status.FAIL, Status.REVIEW):
        return found
    holding, others = [], []
    for load in loads:
        axial = _check_axial(own, basis, load, planes)
        if axial and axial.status is Status.PASS:
            holding.append(axial)
        else:
            others.append(load)
    if holding and others:
        holding.append(_by_sections(own, basis, others, planes).check)
    return replace(found, check=worst(holding)) if holding else found


def _check_axial(rule: Rule, basis: Basis, load: Load, planes: Sequence[Plane]) -> Check | None:
    """None unless the load compresses rectangles with e_0 <= h/30 and l_0 <= 20*h in every plane."""
    if not (planes and all(_is_rectangle(station.outline) for station in load.stations)):
        return None
    slenderness = max(plane.support.l_0 / plane.h for plane in planes)
    weakest, checks = min(load.stations, key=lambda station: station.outline.area), []
    for part, long_term in load.by_duration():
        if part.N >= 0 or slenderness > _SLENDERNESS[-1] or not all(is_central(part, plane) for plane in planes):
            return None
        sheet = forces_sheet(part)
        R_b = sheet.apply(R_b_plain, basis.gamma_b1(long_term), GAMMA_B2, basis.gamma_b3, basis.concrete.R_b)
        phi = float(np.interp(slenderness, _SLENDERNESS, _PHI[long_term]))
        capacity = sheet.apply(N_ult, sheet.put("phi", phi, one, PHI, Origin.TABLE, PLAIN), R_b, weakest.outline.area)
        checks.append(rule.at_most(-part.N, capacity, kN, sheet, part.where(weakest.place)))
    return worst(checks)


def _by_sections(own: Rule, basis: Basis, loads: Sequence[Load], planes: Sequence[Plane]) -> Strength:
    found = check_strength(own, _Model(basis, cracked=False), loads, planes)
    if found.check.status is not Status.PASS:
        return found
    if check_strength(own, _Model(basis, cracked=True), loads, planes).check.status is Status.PASS:
        return found
    return replace(found, check=found.check.with_status(Status.REVIEW, RELIES_ON_TENSION))


def check_shear(
    rule: Rule, basis: Basis, outline: Outline, axis: int, Q: float, N: float, long_term: bool, where: Text
) -> Check:
    """The principal stresses at the centroid, under a shear along `axis`."""
    sheet = Sheet()
    sheet.put("Q", abs(Q), kN, FORCE, Origin.FORCES)
    level = float(outline.centroid[axis])
    half = outline.strip(np.eye(2)[axis], float(outline.bounds[1, axis]) - level)
    first_moment = half.area * (half.centroid.coords[0][axis] - level)
    width = max(float(outline.widths(axis, np.array([level]))[0]), NEVER_ZERO)
    tau = abs(Q) * first_moment / (outline.second_moments[axis, axis] * width)
    sheet.put("tau", tau, MPa, SHEAR_STRESS, Origin.SOLVER, PRINCIPAL)
    sigma = sheet.put("sigma", N / outline.area, MPa, MEAN_STRESS, Origin.FORCES)
    R_b, R_bt = _strengths(sheet, basis, long_term)
    used = sheet.apply(principal, sheet.apply(sigma_mt, sigma, tau), R_bt, sheet.apply(sigma_mc, sigma, tau), R_b)
    return replace(rule, clause=PRINCIPAL).at_most(used, 1.0, one, sheet, where)


def check_in_plane(
    rule: Rule, basis: Basis, forces: tuple[float, float, float], thickness: float, long_term: bool, where: Text
) -> Check:
    """The principal stresses of a plate under Nx, Ny and Nxy per metre."""
    sheet = Sheet()
    along_x, along_y, tau = (force / thickness for force in forces)
    sheet.put("tau", abs(tau), MPa, IN_PLANE, Origin.FORCES)
    mean, radius = (along_x + along_y) / 2, math.hypot((along_x - along_y) / 2, tau)
    tension = sheet.put("sigma_mt", max(mean + radius, 0.0), MPa, GREATER, Origin.SOLVER, PRINCIPAL)
    compression = sheet.put("sigma_mc", max(radius - mean, 0.0), MPa, LESSER, Origin.SOLVER, PRINCIPAL)
    R_b, R_bt = _strengths(sheet, basis, long_term)
    used = sheet.apply(principal, tension, R_bt, compression, R_b)
    return replace(rule, clause=PRINCIPAL).at_most(used, 1.0, one, sheet, where)
