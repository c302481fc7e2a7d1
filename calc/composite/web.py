"""Stability of a web that no concrete holds (3.2.3, which hands it to SP 16 8.5.7).

1. The nonlinear model gives the stresses at the web's two edges, and the shear is spread over the web.
2. The web is a plate between the flanges and the nearest stiffeners, and of endless length if there are none.
3. The stresses are set against the critical ones. A web that is mostly in tension counts with twice its compressed
   depth (8.5.6).
4. The guide asks for this only while the compressed web is elastic. One that yields has to be stocky.

The formulas of SP 16 are recalled, so a web that breaks them is a doubt and not a failure.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.composite.analysis import Analysis
from calc.composite.documents import assumption, guide
from calc.composite.section import Cut, Materials, as_cut
from calc.composite.shear import SHEAR_FORCE, Shear, tau
from calc.core import Check, Clause, Origin, Rule, Scratch, Sheet, Status, Text, formula, reason
from calc.core.maths import maximum, minimum, sqrt
from calc.core.units import Length, MPa, Size, Stress, kN, m, mm, one
from calc.sp16 import SP16
from calc.sp63.design import Load
from geometry.members.i_section import ISection
from geometry.tolerances import SAME_PLACE

STOCKY = 2.2  # a web of this slenderness yields in bending and shear before it buckles
_BY_ALPHA = {1.0: 10.2, 1.2: 12.7, 1.4: 15.5, 1.6: 20.0, 1.8: 25.0, 2.0: 30.0}  # table 17
_CLAUSE = Clause(SP16, "8.5.7")

STABILITY = Rule(
    "composite.web_stability", guide("3.2.3"), Text("Stability of the web", "Устойчивость стенки"), unconfirmed=True
)
YIELDS = reason(
    "composite_web_yields",
    "The web yields in compression, and with a slenderness of {slenderness} it may buckle first. "
    "Check it to SP 16 8.5.8",
    "Сжатая часть стенки работает за пределом упругости и при условной гибкости {slenderness} может потерять "
    "устойчивость. Проверьте её по п. 8.5.8 СП 16",
)
STIFFEN = Text(
    "Thicken the web or add transverse stiffeners. Those that are not drawn go in the job as stiffener_spacing_m.",
    "Увеличьте толщину стенки или поставьте поперечные рёбра. Рёбра, которых нет в модели, задаются ключом "
    "stiffener_spacing_m.",
)
EDGE_STRESS = Text("Stress at the web's edge, compression positive", "Напряжение у края стенки, сжатие положительно")
PANEL = Text("Distance between the stiffeners", "Расстояние между поперечными рёбрами")
BUCKLING_DEPTH = Text("Depth of web that counts", "Расчётная высота стенки")
COEFFICIENT = Text("Buckling coefficient", "Коэффициент критического напряжения")
NO_STIFFENERS = assumption(
    "No transverse stiffeners bound the web here, so it is taken as a plate of endless length.",
    "Поперечных рёбер здесь нет, стенка принята пластинкой неограниченной длины.",
)


@formula(_CLAUSE, Text("Slenderness of the web", "Условная гибкость стенки"))
def lambda_w(h_ef: Size, t_w: Size, R_y: Stress, E: Stress) -> float:
    return h_ef / t_w * sqrt(R_y / E)


@formula(_CLAUSE, Text("Critical normal stress", "Критическое нормальное напряжение"))
def sigma_cr(c_cr: float, R_y: Stress, lambda_w: float) -> Stress:
    return c_cr * R_y / lambda_w**2


@formula(_CLAUSE, Text("Critical shear stress", "Критическое касательное напряжение"), symbol="tau_cr")
def tau_cr_endless(R_y: Stress, lambda_w: float) -> Stress:
    return 10.3 * 0.58 * R_y / lambda_w**2


@formula(_CLAUSE, tau_cr_endless.title)
def tau_cr(a: Length, h_ef: Size, t_w: Size, E: Stress) -> Stress:
    return 10.3 * 0.58 * E * ((t_w / minimum(a, h_ef)) ** 2 + 0.76 * (t_w / maximum(a, h_ef)) ** 2)


@formula(_CLAUSE, Text("Usage of the web's stability", "Коэффициент использования по устойчивости стенки"))
def u_web(sigma_1: Stress, sigma_cr: Stress, alpha: float, tau: Stress, tau_cr: Stress) -> float:
    return 0.5 * ((2 - alpha) * sigma_1 / sigma_cr + sqrt((alpha * sigma_1 / sigma_cr) ** 2 + 4 * (tau / tau_cr) ** 2))


def c_cr(alpha: float) -> float:
    """Table 17. Below it, the coefficient of a plate whose edges are free to turn."""
    if alpha < 1:
        return 0.904 * 8.2 / (2.05 - alpha)
    return float(np.interp(alpha, list(_BY_ALPHA), list(_BY_ALPHA.values())))


@dataclass(frozen=True, slots=True)
class Stiffeners:
    """The places of those that are drawn, or else the job's `spacing`."""

    places: tuple[float, ...] = ()
    spacing: float | None = None

    def panel(self, x: float | None, length: float) -> float | None:
        """The longest at `x`, or anywhere. None where the web runs to an end that has no stiffener."""
        if self.spacing or not self.places:
            return self.spacing
        near_an_end = 0.03 * length
        first, last = self.places[0], self.places[-1]
        low, high = (0.0, length) if x is None else (x, x)
        if (low <= first and first > near_an_end) or (high >= last and last < length - near_an_end):
            return None
        starts, ends = np.array(self.places[:-1]), np.array(self.places[1:])
        met = (starts - SAME_PLACE <= max(high, first)) & (min(low, last) <= ends + SAME_PLACE)
        return float((ends - starts)[met].max()) if met.any() else None


@dataclass(frozen=True, slots=True)
class _Web:
    """The web of one section under one load. `strains` are the greater and the lesser compression at its edges."""

    load: Load
    cut: Cut
    i: ISection
    strains: tuple[float, float]
    Q: float
    panel: float | None


def check_web(
    analysis: Analysis, loads: Sequence[Load], shears: Sequence[Shear], stiffeners: Stiffeners, length: float
) -> list[Check]:
    """A load that the section does not carry at all is left to the check of strength."""
    materials = analysis.materials
    shear_of = {shear.number: shear.Q for shear in shears if shear.axis == 1}
    asked = []
    for number, load in enumerate(loads):
        for cut in map(as_cut, load.stations):
            if (i := cut.shapes.i) and i.axis == 1 and (load.N < 0 or _slenderness(i.clear, i, materials) > STOCKY):
                asked.append((load, cut, i, shear_of.get(number, 0.0)))
    if not asked:
        return [STABILITY.holds(True, YIELDS, _stocky_sheet(materials, loads))]

    webs = []
    planes = _planes(analysis, [(load, cut) for load, cut, _, _ in asked])
    for (load, cut, i, Q), plane in zip(asked, planes, strict=True):
        if not np.isnan(plane).any():
            bottom, top = cut.shapes.steel.bounds[:, 1]
            edges = np.array([(i.middle, bottom + i.flanges[0]), (i.middle, top - i.flanges[1])])
            lesser, greater = sorted((-analysis.strains(plane[None], edges)).ravel().tolist())
            webs.append(_Web(load, cut, i, (greater, lesser), Q, stiffeners.panel(load.x, length)))
    return [_check(materials, webs)] if webs else []


def _slenderness(depth: float, i: ISection, materials: Materials) -> float:
    return lambda_w(depth, i.web, materials.steel.R_y, materials.steel.E)


def _stocky_sheet(materials: Materials, loads: Sequence[Load]) -> Sheet:
    sheet = Sheet()
    found = {as_cut(station).shapes.i for load in loads for station in load.stations}
    if i := max(filter(None, found), key=lambda each: each.clear / each.web, default=None):
        sheet.apply(lambda_w, i.clear, i.web, materials.steel.R_y, materials.steel.E)
    return sheet


def _planes(analysis: Analysis, asked: Sequence[tuple[Load, Cut]]) -> np.ndarray:
    """Creep passes force to the steel, so a load with any long-term part meets the long-term diagram."""
    forces = np.array([(load.N, load.My, load.Mz) for load, _ in asked])
    creeps = np.array([load.long_share > 0 for load, _ in asked])
    planes = np.full((len(asked), 3), np.nan)
    for long_term in (True, False):
        open_rows = np.flatnonzero(creeps if long_term else np.isnan(planes).any(axis=1))
        cuts = [asked[row][1] for row in open_rows.tolist()]
        for rows, engine, shares in analysis.engines(cuts, forces[open_rows], long_term):
            planes[open_rows[rows]] = engine.strain_state(forces[open_rows[rows]], shares).planes
    return planes


def _check(materials: Materials, webs: Sequence[_Web]) -> Check:
    web = max(webs, key=lambda each: _usage(Scratch(), materials, each))
    sheet = Sheet()
    usage = _usage(sheet, materials, web)
    check = STABILITY.at_most(usage, materials.gamma_c, one, sheet, web.load.where(web.cut.place))
    if check.status is not Status.PASS:
        return replace(check, advice=STIFFEN)
    for web in webs:
        slenderness = _slenderness(_buckling_depth(web), web.i, materials)
        if web.strains[0] > materials.R_y / materials.steel.E and slenderness > STOCKY:
            where = web.load.where(web.cut.place)
            return STABILITY.review(YIELDS(slenderness=round(slenderness, 2)), where=where)
    return check


def _buckling_depth(web: _Web) -> float:
    """The whole web, but not more than twice its compressed part."""
    greater, lesser = web.strains
    if greater <= 0 or greater + lesser >= 0:
        return web.i.clear
    return 2 * web.i.clear * greater / (greater - lesser)


def _usage(sheet: Sheet, materials: Materials, web: _Web) -> float:
    i, R_y, E = web.i, materials.steel.R_y, materials.steel.E
    greater, lesser = web.strains
    sigma_1 = sheet.put("sigma_1", min(max(E * greater, 0.0), materials.R_y), MPa, EDGE_STRESS, Origin.SOLVER)
    alpha = min((greater - lesser) / greater, 2.0) if greater > 0 else 2.0
    coefficient = sheet.put("c_cr", c_cr(alpha), one, COEFFICIENT, Origin.TABLE, _CLAUSE)
    depth = sheet.put("h_ef", _buckling_depth(web), mm, BUCKLING_DEPTH, Origin.MODEL)
    normal = sheet.apply(sigma_cr, coefficient, R_y, sheet.apply(lambda_w, depth, i.web, R_y, E))
    stress = sheet.apply(tau, sheet.put("Q", web.Q, kN, SHEAR_FORCE, Origin.FORCES), i.clear * i.web)
    if web.panel is None:
        sheet.note(NO_STIFFENERS)
        whole = sheet.apply_as("lambda_d", lambda_w, i.clear, i.web, R_y, E)
        tangential = sheet.apply(tau_cr_endless, R_y, whole)
    else:
        tangential = sheet.apply(tau_cr, sheet.put("a", web.panel, m, PANEL, Origin.MODEL), i.clear, i.web, E)
    return sheet.apply(u_web, sigma_1, normal, alpha, stress, tangential)
