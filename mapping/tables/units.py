"""Units as table headers spell them, in English and Russian."""

from __future__ import annotations

import math
import re
from functools import cache

from calc.core import units
from calc.core.units import Unit
from mapping.tables.spelling import fold

_G = 9.80665
_LENGTHS = {"m м": 1.0, "cm см": 1e-2, "mm мм": 1e-3, "ft": 0.3048, "in": 0.0254}
_FORCES = {"N Н": 1.0, "daN даН": 10.0, "kN кН": 1e3, "MN МН": 1e6, "tf t tonf тс т": 1e3 * _G, "kgf kg кгс кг": _G}
_FORCES |= {"lbf lb": 4.4482216152605, "kip kips": 4448.2216152605}
_NAMED = {
    "length": _LENGTHS,
    "force": _FORCES,
    "pressure": {"Pa Па": 1.0, "kPa кПа": 1e3, "MPa МПа": 1e6, "GPa ГПа": 1e9},
    "angle": {"° deg degree degrees град градус градусы градусов гр": math.pi / 180, "rad рад": 1.0},
    "ratio": {"% percent": 0.01, "‰": 0.001, "- д.е. д.ед. доли": 1.0},
    "density": {"kg/m3 кг/м3": 1.0, "t/m3 т/м3 g/cm3 г/см3": 1e3},
}
_POWERS = {"force_per_length": 1, "pressure": 2, "unit_weight": 3}
_FORCE_MEASURES = ("force", "moment", "force_per_length", "moment_per_length", "pressure")


def scale_of(spelling: str, unit: Unit) -> float | None:
    """One such unit in SI, if it measures what `unit` does."""
    return _spellings(unit.measure).get(plain_unit(spelling))


def is_force_unit(spelling: str) -> bool:
    return plain_unit(spelling) in _all_spellings(_FORCE_MEASURES)


def is_unit(spelling: str) -> bool:
    return plain_unit(spelling) in _all_spellings()


@cache
def _all_spellings(measures: tuple[str, ...] = ()) -> set[str]:
    wanted = measures or {unit.measure for unit in _own_units()}
    return {each for measure in wanted for each in _spellings(measure)}


def _own_units() -> list[Unit]:
    return [unit for unit in vars(units).values() if isinstance(unit, Unit)]


def plain_unit(spelling: str) -> str:
    text = re.sub(r"[\[\](){}^]", "", fold(spelling)).strip(" .,;")
    text = re.sub(r" ?/ ?(?:п(?:oг)?\.? ?(?=m))?", "/", text).removesuffix(".п")
    return re.sub(r"(?<=\w)[ *·∙⋅•×x.-]+(?=\w)", "*", text)


def _each(named: dict[str, float]) -> dict[str, float]:
    return {spelling: scale for spellings, scale in named.items() for spelling in spellings.split()}


def _moments() -> dict[str, float]:
    # Run together, "тсм" is by custom тс·м, while "кгсм" is written for both кгс·м and кг·см.
    ambiguous = (fold("кгсм"), fold("тсм"))
    moments = {}
    for force, newtons in _each(_FORCES).items():
        for length, metres in _each(_LENGTHS).items():
            moments[f"{force}*{length}"] = newtons * metres
            if fold(force + length) not in ambiguous:
                moments[force + length] = newtons * metres
    moments["тсм"] = 1e3 * _G
    return moments


def _per_length(numerators: dict[str, float], power: int) -> dict[str, float]:
    lengths, exponent = _each(_LENGTHS).items(), power if power > 1 else ""
    return {f"{top}/{length}{exponent}": a / b**power for top, a in numerators.items() for length, b in lengths}


@cache
def _spellings(measure: str) -> dict[str, float]:
    own = [unit for unit in _own_units() if unit.measure == measure]
    found = _each(_NAMED.get(measure, {}))
    if measure == "moment":
        found |= _moments()
    elif measure == "moment_per_length":
        found |= _per_length(_moments(), 1)
    elif power := 4 if any(unit.en == "kN/m⁴" for unit in own) else _POWERS.get(measure):
        found |= _per_length(_each(_FORCES), power)
    found |= {spelling: unit.scale for unit in own for spelling in (unit.key, unit.en, unit.ru) if spelling}
    return {plain_unit(spelling): scale for spelling, scale in found.items()}
