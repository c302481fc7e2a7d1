"""What SP 63 gives `strength` and `slenderness` for a section of concrete and bars."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from calc.core import Formula, Origin, Sheet, Text
from calc.core.units import MPa, mm, mm2, one
from calc.member.equilibrium import record_equilibrium
from calc.member.sections import Reinforced, strains
from calc.member.slenderness import E_S, D, Plane, Support, slenderness
from calc.member.strength import COMPRESSIVE, MODEL, TENSILE, StrengthModel, Trial
from calc.sp63.design import Basis, R_b_d, Station, describe
from calc.sp63.materials import REBAR_TABLES, Concrete
from geometry.solids.frame import Array
from geometry.tolerances import SAME_PLACE

_UNSYMMETRICAL = 0.01  # the product of inertia over the mean second moment, above which y and z are not principal
_STRAIN_DECIMALS = 5  # bars whose strains agree to this are equally stretched

CONCRETE_STRAIN = Text("Extreme concrete strain at failure", "Краевая деформация бетона в предельном состоянии")
BAR_STRAIN = Text("Greatest bar strain at failure", "Наибольшая деформация арматуры в предельном состоянии")
DEPTH = Text("Depth of the section", "Высота сечения")
BARS_HERE = Text("Bars that count in this section", "Стержни, учтённые в этом сечении")
LAYERS = {
    -1: Text("Developed steel of the strip, -z face", "Учтённая арматура полосы у грани -z"),
    1: Text("Developed steel of the strip, +z face", "Учтённая арматура полосы у грани +z"),
}
TO_THE_FACE = Text("From its centre to that face", "Расстояние от её центра до этой грани")


class _Gross(NamedTuple):
    """The concrete of one section in one plane, with the second moment of its bars. The least stiff sorts first."""

    I: float
    area: float
    h: float
    I_s: float
    reach: float


def bending_direction(moments: Array, axis: int) -> Array:
    """Along which a section with these second `moments` deflects. An unsymmetrical one buckles about its weak axis."""
    if abs(moments[0, 1]) > _UNSYMMETRICAL * math.sqrt(moments[0, 0] * moments[1, 1]):
        return np.asarray(np.linalg.eigh(moments).eigenvectors[:, 0])
    return np.asarray(np.eye(2)[axis])


def _gross(station: Station, axis: int) -> _Gross:
    outline = station.outline
    moments = outline.second_moments
    direction = bending_direction(moments, axis)
    levers = (station.places - outline.centroid) @ direction
    return _Gross(
        I=float(direction @ moments @ direction),
        area=outline.area,
        h=float(outline.size[axis]),
        I_s=float(station.areas @ levers**2),
        reach=float(np.abs(levers).max(initial=0.0)),
    )


class ReinforcedPlane(Plane):
    """Takes the least stiff concrete section and the least stiff bars, wherever along the member each is."""

    def __init__(self, support: Support, stations: Iterable[Station], concrete: Concrete) -> None:
        sections = [_gross(station, support.axis) for station in stations]
        self._section = min(sections)._replace(I_s=min(section.I_s for section in sections))
        self._E_b = concrete.E_b
        super().__init__(support, self._section.h, self._section.reach)

    def record_slenderness(self, sheet: Sheet, creep: bool) -> float:
        return sheet.apply(slenderness, self.support.record_length(sheet), self._section.I, self._section.area)

    def stiffness(self, creep: bool) -> tuple[Formula[Any], dict[str, float]]:
        return D, {"E_b": self._E_b, "I": self._section.I, "E_s": E_S, "I_s": self._section.I_s}


class ReinforcedStrength(StrengthModel):
    def __init__(self, basis: Basis) -> None:
        self.basis, self.solver = basis, Reinforced(basis)

    def record_failure(self, sheet: Sheet, trial: Trial) -> None:
        _record_section(sheet, trial)
        self._record_strengths(sheet, trial)
        self._record_anchorage(sheet, trial)
        if trial.factor:
            _record_strains(sheet, trial)
            record_equilibrium(sheet, self.solver, trial)

    def _record_strengths(self, sheet: Sheet, trial: Trial) -> None:
        basis = self.basis
        sheet.apply(R_b_d, basis.gamma_b1(trial.long_term), basis.gamma_b3, basis.concrete.R_b)
        for rebar in dict.fromkeys(bar.rebar for bar in trial.station.bars):
            R_sc = rebar.R_sc if trial.long_term else rebar.R_sc_short
            sheet.put("R_s", rebar.R_s, MPa, TENSILE, Origin.TABLE, REBAR_TABLES)
            sheet.put("R_sc", R_sc, MPa, COMPRESSIVE, Origin.TABLE, REBAR_TABLES)

    def _record_anchorage(self, sheet: Sheet, trial: Trial) -> None:
        """That of the most stretched bar with an embedment; among equals, of the least developed."""
        bars = trial.station.bars
        stretch = strains(trial.plane, trial.station.places).round(_STRAIN_DECIMALS)
        for number in sorted(range(len(bars)), key=lambda number: (-stretch[number], bars[number].tension)):
            if embedment := bars[number].embedment:
                embedment.explain(sheet, self.basis.concrete)
                return


def _record_section(sheet: Sheet, trial: Trial) -> None:
    station = trial.station
    h = sheet.put("h", station.outline.size[1], mm, DEPTH, Origin.MODEL)
    if not trial.load.strip:
        working = [bar.diameter for bar in station.bars if bar.tension or bar.compression]
        sheet.state(BARS_HERE, describe(working), Origin.MODEL)
        return
    for layer in station.bars:
        side = 1 if layer.z > SAME_PLACE else -1
        sheet.put("A_s", layer.area, mm2, LAYERS[side], Origin.MODEL)
        sheet.put("a", h / 2 - side * layer.z, mm, TO_THE_FACE, Origin.MODEL)


def _record_strains(sheet: Sheet, trial: Trial) -> None:
    station = trial.station
    in_concrete = strains(trial.plane, station.outline.edges[:, 0])
    sheet.put("eps_b", in_concrete.min(), one, CONCRETE_STRAIN, Origin.SOLVER, MODEL)
    if station.areas.any():
        in_bars = strains(trial.plane, station.working_places)
        sheet.put("eps_s", in_bars.max(), one, BAR_STRAIN, Origin.SOLVER, MODEL)
