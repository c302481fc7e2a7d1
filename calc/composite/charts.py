"""Charts and tables of a composite member: curvature, stiffness, interaction, states, load cases and the seam."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from calc.composite.analysis import Analysis, State
from calc.composite.connection import Demand, required_pitches
from calc.composite.fixings import Rows
from calc.composite.seam import Seam, s_i
from calc.composite.section import Cut, elastic
from calc.composite.strength import MATERIALS
from calc.core import Text
from calc.core.figure import Caption, Chart, Figure, Pen, Point, Series, Table
from calc.core.units import MNm2, MPa, Unit, count, kN, kN_per_m, kNm, m, mm, one, per_m
from calc.member.sections import shares_of
from calc.member.strength import Trial
from calc.sp63.drawings import ACTING, CAPACITY, CASE, CASES, PLACE, USAGE
from geometry.solids.frame import Array

_CASES_SHOWN, _POINTS_SHOWN = 30, 400

CURVATURE = Text("Moment and curvature at N = {N}", "Момент и кривизна при N = {N}")
TANGENT = Text("Tangent stiffness D = dM/dκ at N = {N}", "Касательная жёсткость D = dM/dκ при N = {N}")
NONLINEAR, UNCRACKED = (
    Text("nonlinear model", "нелинейная модель"),
    Text("elastic, uncracked", "упругая работа без трещин"),
)
INTERACTION = Text(
    "N–{moment} capacity, with the other moment zero", "Область прочности N–{moment} при нулевом втором моменте"
)
GOVERNING = Text("governing", "расчётное сочетание")
AT_FAILURE = Text("at failure", "в предельном состоянии")
IN_SERVICE = Text("in service", "при эксплуатации")
STATES = Text("Strains and stresses, case {case}", "Деформации и напряжения, загружение {case}")
PARTS = Text(
    "Forces in the two parts, each about its own centroid", "Усилия в частях сечения относительно их центров тяжести"
)
STATE, MATERIAL, PART = Text("State", "Состояние"), Text("Material", "Материал"), Text("Part", "Часть")
CONCRETE_PART, STEEL_PART = Text("reinforced concrete", "железобетонная"), Text("steel", "стальная")
FLOW = Text(
    "Shear flow in the seam and what the connectors resist", "Погонный сдвиг по шву и несущая способность упоров"
)
SHEAR_FLOW, CONNECTORS = Text("shear flow, worst case", "погонный сдвиг, огибающая"), Text("connectors", "упоры")
SEGMENTS = Text("Segments between the design sections, case {case}", "Расчётные участки, загружение {case}")
PITCHES = Text("Provided and required pitch of the connector rows", "Принятый и требуемый шаг рядов упоров")
FROM, TO = Text("From x", "От x"), Text("To x", "До x")
IN_A_ROW, PROVIDED, REQUIRED = Text("In a row", "В ряду"), Text("Provided", "Принят"), Text("Required", "Требуется")


def _points(x: Array, y: Array) -> list[Point]:
    return list(zip(x.tolist(), y.tolist(), strict=True))


def curvature(analysis: Analysis, cut: Cut, forces: Sequence[float], long_term: bool) -> list[Figure]:
    """In the plane of the moment, on the design diagrams."""
    N, My, Mz = forces
    angle, materials = math.atan2(Mz, My), analysis.materials
    curve = analysis.engine(cut, long_term, sideways=bool(Mz)).moment_curvature(N, angle, 40, shares_of(cut))
    kappa, M, D = (values[curve.converged] for values in (curve.curvature, curve.moment, curve.stiffness))
    if len(M) < 2:
        return []
    section = elastic(cut, materials, materials.laws(long_term, False)[0].modulus)
    EI = 1 / (math.cos(angle) ** 2 / section.EI(1) + math.sin(angle) ** 2 / section.EI(0))
    series = [
        Series(NONLINEAR, _points(kappa, M), Pen.CAPACITY),
        Series(UNCRACKED, [(kappa[0], 0), (kappa[0] + M[-1] / EI, M[-1])], Pen.GHOST),
    ]
    if 0 < (acting := math.hypot(My, Mz)) <= M[-1]:
        series.append(Series(ACTING, [(float(np.interp(acting, M, kappa)), acting)], Pen.LOAD, "dots"))
    tangent = [Series(NONLINEAR, _points(M, D), Pen.CAPACITY), Series(UNCRACKED, [(0, EI), (M[-1], EI)], Pen.GHOST)]
    return [
        Chart(CURVATURE(N=kN.of(N)), ("κ", per_m), ("M", kNm), series),
        Chart(TANGENT(N=kN.of(N)), ("M", kNm), ("D", MNm2), tangent),
    ]


def interaction(
    analysis: Analysis, cut: Cut, long_term: bool, trials: Sequence[Trial], axes: Sequence[int]
) -> list[Figure]:
    """The whole curve about y (`axes` has 1) and about z (2), with the design forces of the same duration."""
    engine, charts = analysis.engine(cut, long_term, sideways=2 in axes), list[Figure]()
    own = [trial for trial in _worst_of_each(trials) if trial.long_term == long_term][:_POINTS_SHOWN]
    for axis in axes:
        halves = [engine.interaction((axis - 1) * math.pi / 2 + turn, 25, shares_of(cut)) for turn in (0, math.pi)]
        ring = [
            _points(sign * half.M[half.converged], half.N[half.converged])[::sign]
            for sign, half in zip((1, -1), halves, strict=True)
        ]
        points = [(trial.forces[axis], trial.forces[0]) for trial in own]
        series = [Series(CAPACITY, ring[0] + ring[1], Pen.CAPACITY)]
        series += [Series(ACTING, points[1:], Pen.LOAD, "dots")] * (len(points) > 1)
        series += [Series(GOVERNING, points[:1], Pen.ALERT, "dots")] * bool(points)
        name = ("My", "Mz")[axis - 1]
        charts.append(Chart(INTERACTION(moment=name), (name, kNm), ("N", kN), series))
    return charts


def _worst_of_each(trials: Sequence[Trial]) -> list[Trial]:
    worst: dict[object, Trial] = {}
    for trial in trials:
        worst.setdefault(trial.load.case, trial)
    return list(worst.values())


def cases(trials: Sequence[Trial]) -> Table:
    rows = [
        (trial.load.case, trial.station.place, *trial.forces, 1 / trial.shown.factor if trial.shown.factor else None)
        for trial in _worst_of_each(trials)[:_CASES_SHOWN]
    ]
    return Table(CASES, [(CASE, one), (PLACE, one), ("N", kN), ("My", kNm), ("Mz", kNm), (USAGE, one)], rows)


def states(case: str | Text, at_failure: State, in_service: State | None) -> list[Figure]:
    named = [(AT_FAILURE, at_failure), *([(IN_SERVICE, in_service)] if in_service else [])]
    extremes: list[Sequence[float | Caption]] = [
        (name, MATERIALS[tag], *state.strains[tag].round(9).tolist(), *state.stresses[tag].round(0).tolist())
        for name, state in named
        for tag in state.strains
    ]
    parts: list[Sequence[float | Caption]] = [
        (name, part, *(forces.round(0) + 0.0).tolist())
        for name, state in named
        for part, forces in ((CONCRETE_PART, state.concrete_part), (STEEL_PART, state.steel_part))
    ]
    return [
        Table(
            STATES(case=case),
            [(STATE, one), (MATERIAL, one), ("ε_min", one), ("ε_max", one), ("σ_min", MPa), ("σ_max", MPa)],
            extremes,
        ),
        Table(PARTS, [(STATE, one), (PART, one), ("N", kN), ("My", kNm), ("Mz", kNm)], parts),
    ]


def seam(seams: Sequence[Seam], rows: Rows | None, demands: Sequence[Demand]) -> list[Figure]:
    heaviest = max(seams, key=lambda each: each.flow.max())
    x = (heaviest.edges[1:] + heaviest.edges[:-1]) / 2
    flow = np.max([np.interp(x, (each.edges[1:] + each.edges[:-1]) / 2, each.flow) for each in seams], axis=0)
    series = [Series(SHEAR_FLOW, _points(x[::2], flow[::2]), Pen.LOAD, "area")]
    segments = [
        (a, b, round(first), round(second), abs(second - first), s_i(abs(second - first), b - a))
        for (a, b), (first, second) in zip(
            pairwise(heaviest.sections.tolist()), pairwise(heaviest.forces.tolist()), strict=True
        )
    ]
    columns: list[tuple[Caption, Unit]] = [
        (FROM, m),
        (TO, m),
        ("N_b,1", kN),
        ("N_b,2", kN),
        ("S_i", kN),
        ("2·S_i/a_i", kN_per_m),
    ]
    tables: list[Figure] = [Table(SEGMENTS(case=heaviest.case), columns, segments)]
    if rows and demands:
        capacity = np.min([demand.resistance for demand in demands], axis=0) / rows.pitches
        series.append(
            Series(
                CONNECTORS, _points(np.repeat(rows.edges, 2)[1:-1], np.repeat(capacity, 2)), Pen.CAPACITY, peaks=True
            )
        )
        tables.append(_pitches(rows, demands))
    return [Chart(FLOW, ("x", m), ("s", kN_per_m), series), *tables]


def _pitches(rows: Rows, demands: Sequence[Demand]) -> Table:
    """Neighbouring rows that are alike make one line, of at most a tenth of the span."""
    required, flow = required_pitches(demands), np.max([demand.flow for demand in demands], axis=0)

    def alike(i: int) -> tuple[float, ...]:
        return round(rows.pitches[i], 3), round(rows.resistance[i]), int(10 * rows.x[i] / rows.length)

    lines = []
    for _, group in groupby(range(len(rows.x)), alike):
        own = list(group)
        i, least = own[0], float(required[own].min())
        lines.append(
            (
                rows.edges[i],
                rows.edges[own[-1] + 1],
                len(rows.fixings[i]),
                rows.resistance[i],
                flow[own].max(),
                rows.pitches[i],
                least if least < rows.length else None,
            )
        )
    columns: list[tuple[Caption, Unit]] = [
        (FROM, m),
        (TO, m),
        (IN_A_ROW, count),
        ("ΣP_rd", kN),
        ("s", kN_per_m),
        (PROVIDED, mm),
        (REQUIRED, mm),
    ]
    return Table(PITCHES, columns, lines)
