"""What the concrete and the bars carry at failure, so that a reviewer can add them up to the capacity."""

from __future__ import annotations

import numpy as np

from calc.core import Origin, Sheet, Text, formula
from calc.core.units import Force, Moment, MPa, kN, kNm, mm
from calc.member.sections import Solver, gradient, strains
from calc.member.strength import MODEL, Trial

CONCRETE_STRESS = Text("Greatest stress in the concrete", "Наибольшее напряжение в бетоне")
BAR_STRESS = Text(
    "Stress in the most stretched or least compressed bar", "Напряжение в крайнем со стороны растяжения стержне"
)
ZONE = Text("Depth of the compressed zone", "Высота сжатой зоны")
FORCE = Text("Force in the {material}", "Усилие в {material}")
MOMENT = Text("Its moment about {axis}", "Его момент относительно оси {axis}")
CONCRETE, BARS = Text("concrete", "бетоне"), Text("bars", "арматуре")


@formula(MODEL, Text("Sum of the inner forces at failure", "Сумма внутренних усилий в предельном состоянии"))
def N_int(N_b: Force, N_s: Force) -> Force:
    return N_b + N_s


@formula(MODEL, Text("Sum of their moments", "Сумма их моментов"))
def M_int(M_b: Moment, M_s: Moment) -> Moment:
    return M_b + M_s


def record_equilibrium(sheet: Sheet, solver: Solver, trial: Trial) -> None:
    """Forces are to the nearest ten newtons, and moments are about the member's axis."""
    station, plane = trial.station, trial.plane
    [(_, engine, shares)] = solver.engines([station], np.array([trial.forces]), trial.long_term)
    in_concrete = strains(plane, station.outline.edges[:, 0])
    if in_concrete.min() < 0 < in_concrete.max():
        sheet.put("x", -in_concrete.min() / np.hypot(*gradient(plane)), mm, ZONE, Origin.SOLVER, MODEL)
    least, _ = engine.extreme_stresses(plane, "concrete", shares)[0]
    sheet.put("sigma_b", least, MPa, CONCRETE_STRESS, Origin.SOLVER, MODEL)
    if station.areas.any():
        _, greatest = engine.extreme_stresses(plane, "bar", shares)[0]
        sheet.put("sigma_s", greatest, MPa, BAR_STRESS, Origin.SOLVER, MODEL)

    concrete, bars = (
        (engine.resultants(plane, tag, shares)[0].round(-1) + 0.0).tolist() for tag in ("concrete", "bar")
    )
    bent = [axis for axis in (1, 2) if trial.forces[axis]]
    for name, material, forces in (("b", CONCRETE, concrete), ("s", BARS, bars)):
        sheet.put(f"N_{name}", forces[0], kN, FORCE(material=material), Origin.SOLVER, MODEL)
        for axis in bent:
            about = "xyz"[axis]
            sheet.put(f"M_{about}_{name}", forces[axis], kNm, MOMENT(axis=about), Origin.SOLVER, MODEL)
    sheet.apply(N_int, concrete[0], bars[0])
    for axis in bent:
        sheet.apply_as(f"M_{'xyz'[axis]}_int", M_int, concrete[axis], bars[axis])
