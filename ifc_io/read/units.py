"""The file's units, as factors to SI."""

from __future__ import annotations

import math
from typing import Any

from ifc_io.read.relations import by_type, entities
from ifc_io.step import limits

_PREFIXES = {"GIGA": 9, "MEGA": 6, "KILO": 3, "HECTO": 2, "DECA": 1, "DECI": -1, "CENTI": -2, "MILLI": -3, "MICRO": -6}
_NAMES = {"LENGTHUNIT": "METRE", "PLANEANGLEUNIT": "RADIAN", "FORCEUNIT": "NEWTON"}
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}


def unit_factors(ifc: Any) -> dict[str, float]:
    """By unit type, such as "LENGTHUNIT". A unit that cannot be read is NaN."""
    assignments = [given for project in by_type(ifc, "IfcProject") for given in entities(project[8])]
    factors: dict[str, float] = {}
    for assignment in assignments[:1] or by_type(ifc, "IfcUnitAssignment")[:1]:
        for unit in entities(assignment[0]):
            if unit.is_a("IfcNamedUnit") or unit.is_a("IfcDerivedUnit"):
                value = factor(unit)
                factors[unit[1]] = value if factors.get(unit[1], value) == value else math.nan
    return factors


def factor(unit: Any) -> float:
    """One unit in SI, or NaN."""
    try:
        value = _factor(unit, limits.LIST_NESTING)
    except (AttributeError, ArithmeticError, LookupError, TypeError, RuntimeError):
        return math.nan
    return value if 0 < value < math.inf else math.nan


def _factor(unit: Any, depth: int) -> float:
    if not depth:
        raise LookupError
    if unit.is_a("IfcSIUnit"):
        if _NAMES.get(unit[1], unit[3]) != unit[3]:
            raise LookupError
        power = _PREFIXES[unit[2]] * _POWERS.get(unit[3], 1) if unit[2] else 0
        return 10.0 ** (power - 3 * (unit[3] == "GRAM"))
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(_factor(part[0], depth - 1) ** part[1] for part in unit[0][:8])
    return float(unit[3][0][0] * _factor(unit[3][1], depth - 1))
