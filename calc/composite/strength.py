"""What the guide gives `calc.member.strength` (3.2.3, 4.2.3), and for beams the rigid-plastic moment (3.1.1)."""

from __future__ import annotations

from collections.abc import Sequence

from calc.composite.analysis import BARS, CONCRETE, STEEL, Analysis, State
from calc.composite.documents import guide
from calc.composite.plastic import Plastic
from calc.composite.section import Cut, Materials, as_cut
from calc.core import Check, Origin, Rule, Sheet, Status, Text, formula, reason, worst
from calc.core.units import Force, Moment, MPa, Size, kN, kNm, one
from calc.member import strength as member
from calc.member.strength import StrengthModel, Trial, by_duration, forces_sheet
from calc.sp63.design import Load, R_b_d, Station
from geometry.tolerances import NEGLIGIBLE

MODEL = guide("3.2.3, 4.2.3")
STRENGTH = Rule(
    "composite.strength", MODEL, Text("Strength, nonlinear model", "Прочность по нелинейной деформационной модели")
)
PLASTIC = Rule("composite.plastic", guide("3.1.1"), Text("Strength, rigid-plastic", "Прочность по предельным усилиям"))

MATERIALS = {CONCRETE: Text("concrete", "бетон"), STEEL: Text("the I", "двутавр"), BARS: Text("bars", "стержни")}
_SLIGHT_MOMENT = 0.1 * kNm
_SUBSCRIPTS = {CONCRETE: "b", STEEL: "st", BARS: "s"}
STRAIN = Text("Extreme strain at failure: {material}", "Краевая деформация в предельном состоянии: {material}")
STRESS = Text("Extreme stress at failure: {material}", "Краевое напряжение в предельном состоянии: {material}")
CONCRETE_PART = Text("At failure, in the reinforced concrete part", "Предельное усилие в железобетонной части")
STEEL_PART = Text("At failure, in the steel part", "Предельное усилие в стальной части")
BUCKLES = reason("composite_buckles", member.BUCKLES.en, member.BUCKLES.ru)
ONLY_NONLINEAR = reason(
    "composite_plastic_exceeded",
    "{broken}. The nonlinear model, which 3.1.1.2 ranks higher, does hold",
    "{broken}. По нелинейной модели, более точной согласно п. 3.1.1.2, прочность обеспечена",
)


class CompositeStrength(StrengthModel):
    buckles = BUCKLES

    def __init__(self, analysis: Analysis) -> None:
        self.solver = self.analysis = analysis

    def least_size(self, station: Station) -> float:
        return float(as_cut(station).shapes.size.min())

    def record_failure(self, sheet: Sheet, trial: Trial) -> None:
        cut = as_cut(trial.station)
        record_strengths(sheet, self.analysis.materials, cut, trial.long_term)
        state = self.analysis.state(cut, trial.plane, trial.long_term)
        _record_extremes(sheet, state)
        _record_parts(sheet, state)


def record_strengths(sheet: Sheet, materials: Materials, cut: Cut, long_term: bool) -> None:
    """The concrete's strength, and the anchorage of the least developed bar that counts."""
    basis = materials.basis
    sheet.apply(R_b_d, basis.gamma_b1(long_term), basis.gamma_b3, basis.concrete.R_b)
    sheet.note(*materials.steel.notes)
    for bar in sorted(cut.bars, key=lambda bar: (not bar.tension, bar.tension)):
        if bar.embedment and bar.tension < 1:
            bar.embedment.explain(sheet, basis.concrete)
            return


def _record_extremes(sheet: Sheet, state: State) -> None:
    """The most compressed concrete, and for the I and the bars the end that is strained more."""
    for tag, (least, greatest) in state.strains.items():
        least_stress, greatest_stress = state.stresses[tag]
        if tag == CONCRETE or abs(least) > abs(greatest) + NEGLIGIBLE:
            strain, stress = least, least_stress
        else:
            strain, stress = greatest, greatest_stress
        name, material = _SUBSCRIPTS[tag], MATERIALS[tag]
        sheet.put(f"eps_{name}", strain, one, STRAIN(material=material), Origin.SOLVER, MODEL)
        sheet.put(f"sigma_{name}", stress, MPa, STRESS(material=material), Origin.SOLVER, MODEL)


def _record_parts(sheet: Sheet, state: State) -> None:
    """The forces that the reinforced concrete and the I each carry, to the nearest newton."""
    for name, title, forces in (("b", CONCRETE_PART, state.concrete_part), ("st", STEEL_PART, state.steel_part)):
        for symbol, unit, force in zip(("N", "M_y", "M_z"), (kN, kNm, kNm), forces.round(0).tolist(), strict=True):
            if force:
                sheet.put(f"{symbol}_{name}", force, unit, title, Origin.SOLVER, MODEL)
    (N_b, *in_concrete), (N_st, *in_steel) = state.concrete_part.round(0).tolist(), state.steel_part.round(0).tolist()
    sheet.apply(N_both, N_b, N_st)
    arms = state.centroids.round(6).T[::-1].tolist()  # along z for My, and along y for Mz
    for axis, M_b, M_st, (e_b, e_st) in zip("yz", in_concrete, in_steel, arms, strict=True):
        if abs(M_both(M_b, M_st, N_b, e_b, N_st, e_st)) > _SLIGHT_MOMENT:
            sheet.apply_as(f"M_{axis}_int", M_both, M_b, M_st, N_b, e_b, N_st, e_st)


@formula(
    MODEL, Text("Sum of the inner forces at failure", "Сумма внутренних усилий в предельном состоянии"), symbol="N_int"
)
def N_both(N_b: Force, N_st: Force) -> Force:
    return N_b + N_st


@formula(
    MODEL,
    Text(
        "Their moment, with e from the axis to each part's centroid",
        "Их момент; e — координата центра тяжести части относительно оси",
    ),
    symbol="M_int",
)
def M_both(M_b: Moment, M_st: Moment, N_b: Force, e_b: Size, N_st: Force, e_st: Size) -> Moment:
    return M_b + M_st - N_b * e_b - N_st * e_st


def check_plastic(materials: Materials, loads: Sequence[Load], nonlinear: Check) -> list[Check]:
    """For the loads that are My alone. Where only the nonlinear model holds, an engineer has to decide."""
    checks = []
    for load, cut, long_term in _greatest_moments(loads):
        sheet = forces_sheet(load)
        record_strengths(sheet, materials, cut, long_term)
        capacity, _ = Plastic(cut, materials, 1, 1 if load.My > 0 else -1, long_term).explain_beam(sheet)
        checks.append(PLASTIC.at_most(abs(load.My), capacity, kNm, sheet, load.where(cut.place)))
    if not checks:
        return []
    check = worst(checks)
    if check.status is Status.FAIL and nonlinear.status is Status.PASS:
        return [check.with_status(Status.REVIEW, ONLY_NONLINEAR(broken=check.reason))]
    return [check]


def _greatest_moments(loads: Sequence[Load]) -> list[tuple[Load, Cut, bool]]:
    """The greatest sagging and hogging load on each distinct section, and whether it meets long-term strengths."""
    greatest: dict[tuple[object, ...], tuple[Load, Cut, bool]] = {}
    for (long_term, _), group in by_duration(loads).items():
        for _, load in group:
            if load.N or load.Mz or not load.My:
                continue
            for cut in map(as_cut, load.stations):
                key = cut.shapes, cut.bars, long_term, load.My > 0
                if key not in greatest or abs(load.My) > abs(greatest[key][0].My):
                    greatest[key] = load, cut, long_term
    return list(greatest.values())
