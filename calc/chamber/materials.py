"""Dynamic strengths (4.2), from the classes or from a survey (11.6)."""

from __future__ import annotations

from calc.chamber.document import Density, SteelArea, clause
from calc.chamber.inputs import Chamber, Materials
from calc.core import CannotCheck, Origin, Sheet, Text, formula, reason
from calc.core.units import MPa, Stress, kg_m3
from calc.sp63.materials import CONCRETE_CLASSES, Concrete, concrete

TABLE_4 = {"A240": 210 * MPa, "A400": 350 * MPa, "A500": 435 * MPa}
CONCRETE_FIX = '[[chamber]]\nconcrete = "B25"'
REBAR_FIX = '[[chamber]]\nrebar = "A400"'

NO_CONCRETE_CLASS = reason("chamber_no_concrete_class", "The concrete class is not known", "Класс бетона не известен")
NO_REBAR_CLASS = reason("chamber_no_rebar_class", "The class of the bars is not known", "Класс арматуры не известен")
NOT_IN_TABLE_4 = reason(
    "chamber_rebar_not_in_table",
    "Table 4 (4.2.8) gives no resistance for bars of class {grade}, only for A240, A400 and A500",
    "В таблице 4 (4.2.8) нет сопротивления арматуры класса {grade}, только для A240, A400 и A500",
)
CONCRETE_CLASS = Text("Concrete class", "Класс бетона")
REBAR_CLASS = Text("Class of the bars", "Класс арматуры")
PRISM_STRENGTH = Text("Prism strength of the concrete", "Призменная прочность бетона")
RESISTANCE = Text("Resistance of the bars", "Сопротивление арматуры")
MODULUS = Text("Modulus of elasticity of the concrete", "Модуль упругости бетона")
DENSITY = Text("Density", "Плотность")
SURVEY = clause("11.6")


@formula(clause("(1)"), Text("Dynamic prism strength", "Динамическая призменная прочность бетона"))
def R_b_d(R_b: Stress) -> Stress:
    return 1.2 * R_b


@formula(clause("(2)"), Text("Dynamic resistance of the bars", "Сопротивление арматуры при импульсной нагрузке"))
def R_s_d(R_s: Stress) -> Stress:
    return 1.3 * R_s


@formula(SURVEY, Text("Bar area left by corrosion", "Площадь арматуры с учётом коррозии"))
def corroded(A_s0: SteelArea, delta: float) -> SteelArea:
    return A_s0 * (1 - delta)


def concrete_class(materials: Materials) -> str:
    if materials.concrete is None:
        raise CannotCheck(NO_CONCRETE_CLASS, CONCRETE_FIX)
    return materials.concrete


def prism_strength(materials: Materials, sheet: Sheet) -> float:
    if materials.R_b:
        return sheet.put("R_b", materials.R_b, MPa, PRISM_STRENGTH, Origin.JOB, SURVEY)
    name = concrete_class(materials)
    sheet.state(CONCRETE_CLASS, name, materials.concrete_origin, materials.notes)
    return sheet.put("R_b", concrete(name).R_b, MPa, PRISM_STRENGTH, Origin.TABLE, clause("4.2.4"))


def modulus(materials: Materials, sheet: Sheet) -> float:
    if materials.E_b:
        return sheet.put("E_b", materials.E_b, MPa, MODULUS, Origin.JOB, SURVEY)
    table = as_surveyed(materials.concrete, materials.R_b) if materials.R_b else concrete(concrete_class(materials))
    return sheet.put("E_b", table.E_b, MPa, MODULUS, Origin.TABLE, clause("4.2.6"))


def as_surveyed(name: str | None, R_b: float) -> Concrete:
    """The best class that a surveyed strength still meets, and none above the one that is named."""
    most = min(R_b, concrete(name).R_b) if name else R_b
    met = (each for each in map(concrete, CONCRETE_CLASSES[::-1]) if each.R_b <= most)
    return next(met, concrete(CONCRETE_CLASSES[0]))


def resistance(materials: Materials, sheet: Sheet) -> float:
    if materials.R_s:
        return sheet.put("R_s", materials.R_s, MPa, RESISTANCE, Origin.JOB, SURVEY)
    if not materials.rebar:
        raise CannotCheck(NO_REBAR_CLASS, REBAR_FIX)
    for name in materials.rebar:
        if name not in TABLE_4:
            raise CannotCheck(NOT_IN_TABLE_4(grade=name), "[chamber.survey]\nRs_MPa = 435")
    weakest = min(materials.rebar, key=TABLE_4.__getitem__)
    sheet.state(REBAR_CLASS, weakest, materials.rebar_origin)
    return sheet.put("R_s", TABLE_4[weakest], MPa, RESISTANCE, Origin.TABLE, clause("4.2.8"))


def density(chamber: Chamber, sheet: Sheet) -> Density:
    return sheet.put("rho", chamber.rho, kg_m3, DENSITY, Origin.JOB if chamber.density else Origin.DEFAULT)
