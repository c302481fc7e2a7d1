"""Units for showing SI values. `200 * mm` is 0.2; `mm.of(0.2)` prints as "200 mm"."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated

from calc.core.text import Lang, number

_UNITS: dict[tuple[object, ...], Unit] = {}


@dataclass(frozen=True, slots=True, eq=False)
class Unit:
    """`key` ends a JSON or job key; `scale` is one unit in SI; `measure` names the physical quantity.

    There is one object for each unit, also after pickling, so units are compared by identity.
    """

    key: str
    en: str
    ru: str
    scale: float
    measure: str

    __array_ufunc__ = None  # makes `array * mm` defer to __rmul__

    def __new__(cls, key: str, en: str, ru: str, scale: float, measure: str) -> Unit:
        return _UNITS.setdefault((key, en, ru, scale, measure), object.__new__(cls))

    def __reduce__(self) -> tuple[object, ...]:
        return Unit, (self.key, self.en, self.ru, self.scale, self.measure)

    def __rmul__(self, value: float) -> float:
        return value * self.scale

    def of(self, si_value: float) -> Quantity:
        return Quantity(float(si_value), self)

    def render(self, lang: Lang = "en") -> str:
        return self.ru if lang == "ru" else self.en


@dataclass(frozen=True, slots=True)
class Quantity:
    """An SI value and the unit it is shown in."""

    si: float
    unit: Unit

    @property
    def shown(self) -> float:
        return self.si / self.unit.scale

    def render(self, lang: Lang = "en", digits: int = 4) -> str:
        gap = "" if self.unit.en in ("", "°") else " "
        return f"{number(self.shown, lang, digits)}{gap}{self.unit.render(lang)}"


one = Unit("", "", "", 1.0, "ratio")
count = Unit("", "", "", 1.0, "count")
percent = Unit("percent", "%", "%", 0.01, "ratio")
deg = Unit("deg", "°", "°", math.pi / 180, "angle")
mm = Unit("mm", "mm", "мм", 1e-3, "length")
cm = Unit("cm", "cm", "см", 1e-2, "length")
m = Unit("m", "m", "м", 1.0, "length")
mm2 = Unit("mm2", "mm²", "мм²", 1e-6, "area")
cm2 = Unit("cm2", "cm²", "см²", 1e-4, "area")
m2 = Unit("m2", "m²", "м²", 1.0, "area")
m3 = Unit("m3", "m³", "м³", 1.0, "volume")
cm3 = Unit("cm3", "cm³", "см³", 1e-6, "section_modulus")
cm4 = Unit("cm4", "cm⁴", "см⁴", 1e-8, "moment_of_inertia")
mm2_per_m = Unit("mm2_per_m", "mm²/m", "мм²/м", 1e-6, "area_per_length")
per_m = Unit("per_m", "1/m", "1/м", 1.0, "curvature")
kg = Unit("kg", "kg", "кг", 1.0, "mass")
kg_m2 = Unit("kg_m2", "kg/m²", "кг/м²", 1.0, "mass_per_area")
kg_m3 = Unit("kg_m3", "kg/m³", "кг/м³", 1.0, "density")
s = Unit("s", "s", "с", 1.0, "time")
m_s = Unit("m_s", "m/s", "м/с", 1.0, "velocity")
kN = Unit("kN", "kN", "кН", 1e3, "force")
kN_per_m = Unit("kN_per_m", "kN/m", "кН/м", 1e3, "force_per_length")
kN_m3 = Unit("kN_m3", "kN/m³", "кН/м³", 1e3, "unit_weight")
kN_m4 = Unit("kN_m4", "kN/m⁴", "кН/м⁴", 1e3, "subgrade_gradient")
kNm = Unit("kNm", "kN·m", "кН·м", 1e3, "moment")
kNm_per_m = Unit("kNm_per_m", "kN·m/m", "кН·м/м", 1e3, "moment_per_length")
MNm2 = Unit("MNm2", "MN·m²", "МН·м²", 1e6, "bending_stiffness")
kPa = Unit("kPa", "kPa", "кПа", 1e3, "pressure")
MPa = Unit("MPa", "MPa", "МПа", 1e6, "pressure")
Pa_s = Unit("Pa_s", "Pa·s", "Па·с", 1.0, "impulse")

# Annotations for the arguments and results of formulas. A plain `float` has no unit.
Angle = Annotated[float, deg]
Area = Annotated[float, mm2]
Curvature = Annotated[float, per_m]
Force = Annotated[float, kN]
Inertia = Annotated[float, cm4]
Length = Annotated[float, m]
LineForce = Annotated[float, kN_per_m]
LineMoment = Annotated[float, kNm_per_m]
Modulus = Annotated[float, cm3]
Moment = Annotated[float, kNm]
Pressure = Annotated[float, kPa]
Size = Annotated[float, mm]
Stiffness = Annotated[float, MNm2]
Stress = Annotated[float, MPa]
UnitWeight = Annotated[float, kN_m3]
