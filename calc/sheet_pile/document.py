"""The documents that this package cites, and the units that only it uses."""

from __future__ import annotations

from typing import Annotated

from calc.core import Clause, Document, Notation, Rule, Text
from calc.core.units import Unit, cm2, m2

ODM = Document(
    "ODM 218.2.090-2017",
    "ОДМ 218.2.090-2017",
    title=Text(
        "Recommendations on the use of welded tubular sheet piles in road construction",
        "Методические рекомендации по применению трубчатых сварных шпунтов при строительстве автомобильных дорог",
    ),
)
SP24 = Document("SP 24.13330.2011", "СП 24.13330.2011", title=Text("Pile foundations", "Свайные фундаменты"))
NOTATION = Notation(
    subscripts={
        "lim": "пред",
        "calc": "расч",
        "cor": "кор",
        "fill": "зас",
        "fix": "защ",
        "lock": "зам",
        "tear": "разр",
        "slab": "пл",
        "slope": "отк",
        "top": "верх",
        "toe": "низ",
        "short": "кр",
        "node": "уз",
        "back": "обр",
        "pad": "оч",
        "open": "раскр",
        "close": "закр",
        "add": "доп",
    }
)
CASE = Text("combination “{name}”", "сочетание «{name}»")
PILE = Text("pile {name}", "свая {name}")

cm2_per_m = Unit("cm2_per_m", "cm²/m", "см²/м", 1e-4, "area_per_length")
cm3_per_m = Unit("cm3_per_m", "cm³/m", "см³/м", 1e-6, "section_modulus_per_length")
cm4_per_m = Unit("cm4_per_m", "cm⁴/m", "см⁴/м", 1e-8, "moment_of_inertia_per_length")
m_per_day = Unit("m_per_day", "m/day", "м/сут", 1 / 86400, "velocity")
rad = Unit("rad", "rad", "рад", 1.0, "angle")
kelvin = Unit("K", "°C", "°C", 1.0, "temperature_change")
years = Unit("years", "years", "лет", 365.25 * 86400, "time")

PipeArea = Annotated[float, cm2]
GroundArea = Annotated[float, m2]
AreaPerMetre = Annotated[float, cm2_per_m]
ModulusPerMetre = Annotated[float, cm3_per_m]
InertiaPerMetre = Annotated[float, cm4_per_m]
Rotation = Annotated[float, rad]


def odm(number: str) -> Clause:
    """A clause of the ODM. Appendix letters are Cyrillic, as printed."""
    return Clause(ODM, number)


def detailing(name: str, clause: str, en: str, ru: str) -> Rule:
    """A detailing rule of the ODM, with the id `sheet_pile.<name>`."""
    return Rule(f"sheet_pile.{name}", odm(clause), Text(en, ru), detailing=True)
