"""The IFC measure type of each physical quantity, and the unit that a file declares for it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ifcopenshell.util.unit import prefixes

Powers = Mapping[str, int]

SI_UNITS: dict[str, tuple[str, str, Powers]] = {
    "LENGTHUNIT": ("$", "METRE", {"m": 1}),
    "AREAUNIT": ("$", "SQUARE_METRE", {"m": 2}),
    "VOLUMEUNIT": ("$", "CUBIC_METRE", {"m": 3}),
    "MASSUNIT": (".KILO.", "GRAM", {"kg": 1}),
    "TIMEUNIT": ("$", "SECOND", {"s": 1}),
    "PLANEANGLEUNIT": ("$", "RADIAN", {}),
    "FORCEUNIT": ("$", "NEWTON", {"kg": 1, "m": 1, "s": -2}),
    "PRESSUREUNIT": ("$", "PASCAL", {"kg": 1, "m": -1, "s": -2}),
}
"""By unit type: the prefix and name of the SI unit, and its dimensions."""

_BY_NAME = {name: powers for _, name, powers in SI_UNITS.values()}
_PREFIX_POWER = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
_DEEPEST = 8


@dataclass(frozen=True)
class Measure:
    """`parts` makes a derived unit from the unit types of `SI_UNITS`."""

    ifc_type: str
    unit_type: str = ""
    parts: tuple[tuple[str, int], ...] = ()
    in_ifc2x3: bool = True

    @property
    def dimensions(self) -> Powers:
        return _product([(SI_UNITS[unit_type][2], power) for unit_type, power in self.parts or ((self.unit_type, 1),)])


_L, _M, _T, _F = "LENGTHUNIT", "MASSUNIT", "TIMEUNIT", "FORCEUNIT"
MEASURES = {
    "ratio": Measure("IFCRATIOMEASURE"),
    "count": Measure("IFCCOUNTMEASURE"),
    "angle": Measure("IFCPLANEANGLEMEASURE", "PLANEANGLEUNIT"),
    "length": Measure("IFCLENGTHMEASURE", _L),
    "area": Measure("IFCAREAMEASURE", "AREAUNIT"),
    "volume": Measure("IFCVOLUMEMEASURE", "VOLUMEUNIT"),
    "mass": Measure("IFCMASSMEASURE", _M),
    "time": Measure("IFCTIMEMEASURE", _T),
    "force": Measure("IFCFORCEMEASURE", _F),
    "pressure": Measure("IFCPRESSUREMEASURE", "PRESSUREUNIT"),
    "section_modulus": Measure("IFCSECTIONMODULUSMEASURE", "SECTIONMODULUSUNIT", ((_L, 3),)),
    "moment_of_inertia": Measure("IFCMOMENTOFINERTIAMEASURE", "MOMENTOFINERTIAUNIT", ((_L, 4),)),
    "curvature": Measure("IFCCURVATUREMEASURE", "CURVATUREUNIT", (("PLANEANGLEUNIT", 1), (_L, -1))),
    "mass_per_length": Measure("IFCMASSPERLENGTHMEASURE", "MASSPERLENGTHUNIT", ((_M, 1), (_L, -1))),
    "mass_per_area": Measure("IFCAREADENSITYMEASURE", "AREADENSITYUNIT", ((_M, 1), (_L, -2)), in_ifc2x3=False),
    "density": Measure("IFCMASSDENSITYMEASURE", "MASSDENSITYUNIT", ((_M, 1), (_L, -3))),
    "velocity": Measure("IFCLINEARVELOCITYMEASURE", "LINEARVELOCITYUNIT", ((_L, 1), (_T, -1))),
    "force_per_length": Measure("IFCLINEARFORCEMEASURE", "LINEARFORCEUNIT", ((_F, 1), (_L, -1))),
    "moment": Measure("IFCTORQUEMEASURE", "TORQUEUNIT", ((_F, 1), (_L, 1))),
    "moment_per_length": Measure("IFCLINEARMOMENTMEASURE", "LINEARMOMENTUNIT", ((_F, 1), (_L, 1), (_L, -1))),
}


def declared_scale(ifc: Any, measure: Measure) -> float | None:
    """The file's unit for a measure, in SI.

    None if the file declares none, or several that differ, or one that is broken or has other dimensions.
    """
    try:
        declared = [
            _resolve(unit, 0)
            for project in ifc.by_type("IfcProject")
            for unit in project.UnitsInContext.Units
            if getattr(unit, "UnitType", None) == measure.unit_type
        ]
    except (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError):
        return None
    if not declared or any(unit != declared[0] for unit in declared):
        return None
    scale, dimensions = declared[0]
    return scale if dimensions == measure.dimensions and 1e-30 < scale < 1e30 else None


def _resolve(unit: Any, depth: int) -> tuple[float, Powers]:
    if depth > _DEEPEST:
        raise ValueError(f"unit #{unit.id()} is defined by itself")
    if unit.is_a("IfcSIUnit"):
        scale = (prefixes[unit.Prefix] if unit.Prefix else 1.0) ** _PREFIX_POWER.get(unit.Name, 1)
        return scale / 1000 if unit.Name == "GRAM" else scale, _BY_NAME[unit.Name]
    if unit.is_a("IfcDerivedUnit"):
        parts = [(*_resolve(element.Unit, depth + 1), element.Exponent) for element in unit.Elements]
        return math.prod(scale**power for scale, _, power in parts), _product([part[1:] for part in parts])
    scale, dimensions = _resolve(unit.ConversionFactor.UnitComponent, depth + 1)
    return scale * float(unit.ConversionFactor.ValueComponent.wrappedValue), dimensions


def _product(factors: list[tuple[Powers, int]]) -> Powers:
    total: Counter[str] = Counter()
    for dimensions, power in factors:
        total.update({base: exponent * power for base, exponent in dimensions.items()})
    return {base: exponent for base, exponent in total.items() if exponent}
