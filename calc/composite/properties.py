"""What a composite section offers with no forces given: capacities, cracking moments and stiffnesses."""

from __future__ import annotations

import numpy as np

from calc.composite.analysis import Analysis
from calc.composite.cracks_by_hand import cracking_moment
from calc.composite.plastic import Plastic
from calc.composite.section import CRACKED, Arrangement, Cut, Materials, elastic
from calc.core import Scratch, Text, Value
from calc.core.figure import Table
from calc.core.units import MNm2, kN, kNm, mm, mm2, one
from calc.member.sections import BENDING, SINGLE_FORCES, named_capacities

_CAPACITIES = {  # at mid-length and short-term
    "My_ult": (kNm, Text("Sagging capacity, nonlinear model", "Предельный положительный момент по НДМ")),
    "My_ult_hogging": (kNm, Text("Hogging capacity", "Предельный отрицательный момент")),
    "Mz_ult": (kNm, Text("Capacity about z", "Предельный момент относительно оси z")),
    "N_ult_compression": (kN, Text("Squash load, no slenderness", "Предельное сжатие без учёта гибкости")),
    "N_ult_tension": (kN, Text("Tension capacity", "Предельное растяжение")),
}
PLASTIC = Text("Sagging capacity, rigid-plastic", "Предельный положительный момент по предельным усилиям")
PLASTIC_DEPTH = Text("Compressed depth, rigid-plastic", "Высота сжатой зоны по предельным усилиям")
CRACKING = Text("Sagging cracking moment, nonlinear model", "Положительный момент образования трещин по НДМ")
CRACKING_HOGGING = Text("Hogging cracking moment, nonlinear model", "Отрицательный момент образования трещин по НДМ")
CRACKING_BY_HAND = Text("Sagging cracking moment by (3.6)", "Положительный момент образования трещин по (3.6)")
STEEL_AREA = Text("Area of the I", "Площадь двутавра")
BAR_AREA = Text("Area of the bars", "Площадь стержней")
STIFFNESSES = Text("Stiffnesses for an elastic analysis (1.1.2.3)", "Жёсткости для упругого расчёта (п. 1.1.2.3)")
STIFFNESS = Text("{name}, {state}", "{name}, {state}")
_STATES = (  # name, long-term, factor on the concrete, title
    ("short", False, 1.0, Text("short-term", "кратковременная")),
    ("long", True, 1.0, Text("long-term", "длительная")),
    ("short_cracked", False, CRACKED, Text("short-term, cracked", "кратковременная, с трещинами")),
    ("long_cracked", True, CRACKED, Text("long-term, cracked", "длительная, с трещинами")),
)


def capacities(analysis: Analysis | None, cut: Cut, arrangement: Arrangement, beam: bool) -> list[Value]:
    """With no `analysis` a material is unknown, and the headline values are there but empty."""
    sizes = [
        Value("Ast", cut.shapes.steel.area, mm2, STEEL_AREA),
        Value("As", sum(bar.area for bar in cut.bars), mm2, BAR_AREA),
    ]
    if analysis is None:
        values = [Value(name, None, unit, title) for name, (unit, title) in _CAPACITIES.items()]
        if beam:
            values.append(Value("My_plastic", None, kNm, PLASTIC))
        return values + sizes

    materials = analysis.materials
    ultimate = named_capacities(analysis.capacities([(cut, SINGLE_FORCES)])[0])
    sagging, *others = (Value(name, ultimate[name], unit, title) for name, (unit, title) in _CAPACITIES.items())
    values = [sagging]
    if beam:
        moment, depth = Plastic(cut, materials).beam()
        values += [Value("My_plastic", moment, kNm, PLASTIC), Value("x_plastic", depth, mm, PLASTIC_DEPTH)]
    values += others + _cracking_moments(analysis, cut)
    if beam and arrangement is Arrangement.ENCASED:
        values.append(Value("My_crc_hand", cracking_moment(Scratch(), cut, materials, 1), kNm, CRACKING_BY_HAND))
    for key, title, EA, EIy, EIz in stiffnesses(cut, materials):
        for name, value, unit in (("EA", EA, kN), ("EIy", EIy, MNm2), ("EIz", EIz, MNm2)):
            values.append(Value(f"{name}_{key}", value, unit, STIFFNESS(name=name, state=title)))
    return values + sizes


def _cracking_moments(analysis: Analysis, cut: Cut) -> list[Value]:
    found = analysis.cracking([cut, cut], np.array(BENDING))
    sagging, hogging = np.where(found.converged, found.factor, np.nan).tolist()
    return [Value("My_crc", sagging, kNm, CRACKING), Value("My_crc_hogging", hogging, kNm, CRACKING_HOGGING)]


def stiffnesses(cut: Cut, materials: Materials) -> list[tuple[str, Text, float, float, float]]:
    """EA, EIy and EIz in each state: the concrete's term, less creep and cracking, plus the steel's and the bars'."""
    found = []
    for key, long_term, factor, title in _STATES:
        section = elastic(cut, materials, materials.E_b1(True) if long_term else materials.basis.concrete.E_b)
        EA, EIz, EIy = ((section.moduli * (factor, 1, 1)) @ section.parts).tolist()
        found.append((key, title, EA, EIy, EIz))
    return found


def stiffness_table(cut: Cut, materials: Materials) -> Table:
    columns = [(Text("Stiffness", "Жёсткость"), one), ("EA", kN), ("EIy", MNm2), ("EIz", MNm2)]
    return Table(STIFFNESSES, columns, [row[1:] for row in stiffnesses(cut, materials)])  # type: ignore[arg-type]
