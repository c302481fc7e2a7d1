"""Loads on the cap of an abutment and their combinations (В1.5, table В1)."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import CannotCheck, Check, Rule, Text, reason
from calc.core.units import kN_per_m
from calc.sheet_pile.data import CapForces, Combination, Design, Role, State
from calc.sheet_pile.document import odm
from calc.sheet_pile.springs import earth_on_cap

# Load 2 takes the factor of its pavement. Load 8 has none here, as its dynamic factor is illegible.
LOAD_FACTORS = {1: 1.1, 2: 1.5, 3: 1.1, 4: 1.3, 5: 1.5, 6: 1.1, 7: 1.4, 9: 1.1, 10: 1.15, 11: 1.2, 12: 1.15}
WEIGHTS, EARTH, BRAKING, TEMPERATURE, IMPACT = range(1, 7), 7, 10, 11, 12
FAVOURABLE = 0.9
LEAST_EARTH_SHARE = 0.8  # the worked example's loads hold 93 % of what its soil gives

CAP_LOADS = Rule(
    "sheet_pile.cap_loads",
    odm("В1.5"),
    Text("Loads on the cap are whole", "Полнота нагрузок на оголовок"),
    detailing=True,
)

NO_FACTOR = reason(
    "sheet_pile_no_load_factor",
    "Load “{name}” needs its load factor with the dynamic factor in it; table В1 does not give one that can be read",
    "Для нагрузки «{name}» задайте коэффициент надёжности вместе с динамическим; в таблице В1 он не читается",
)
NO_SUCH_LOAD = reason(
    "sheet_pile_no_such_load",
    "Combination “{name}” names load “{load}”, which the job does not have",
    "В сочетании «{name}» указана нагрузка «{load}», которой нет в задании",
)
UNCOMBINED = reason(
    "sheet_pile_uncombined_load",
    "Live load “{name}” is in no combination",
    "Временная нагрузка «{name}» не входит ни в одно сочетание",
)
IMPACT_WITH_BRAKING = reason(
    "sheet_pile_impact_with_braking",
    "Combination “{name}” has both braking (load 10) and lateral impact (load 12), which В1.5 keeps apart",
    "В сочетании «{name}» есть и торможение (нагрузка 10), и поперечные удары (12), что не допускается п. В1.5",
)
NO_SKEW = reason(
    "sheet_pile_no_skew",
    "Lateral impact (load 12) acts through the sine of the bridge's skew, which the job does not give",
    "Поперечные удары (нагрузка 12) учитываются с синусом угла косины, который не задан",
)
NO_EARTH = reason(
    "sheet_pile_no_earth_on_cap",
    "The soil above the pipes pushes with {earth}, but the cap's normative H is at most {given}. "
    "For a combined abutment that thrust has to be among the loads (load 7)",
    "Грунт выше верха труб давит с силой {earth}, а нормативная H на оголовке не больше {given}. "
    "У устоя с совмещёнными функциями это давление должно входить в нагрузки (нагрузка 7)",
)
DESIGN_BELOW = reason(
    "sheet_pile_design_below_normative",
    "In combination “{name}” the design P is under 0.9 of the normative one; the two rows may be swapped",
    "В сочетании «{name}» расчётная P меньше 0,9 нормативной; возможно, строки перепутаны",
)
UNBRAKED = Text("{name}, without braking and temperature", "{name}, без торможения и температуры")
PERMANENT = Text("permanent loads", "постоянные нагрузки")
LIGHTER = Text("{name}, favourable weights × 0.9", "{name}, разгружающие веса × 0,9")


@dataclass(frozen=True, slots=True)
class CapLoad:
    """Normative forces of the load with this `number` in table В1. `factor` replaces the table's."""

    name: str
    number: int
    forces: CapForces
    factor: float | None = None


def combine(
    loads: Sequence[CapLoad], wanted: Mapping[str, Mapping[str, float]], lever: float, skew: float | None = None
) -> tuple[Combination, ...]:
    """The permanent loads alone, then with the live loads of each wanted combination times their shares.

    One with braking or temperature is also run without them, for (В29) and (В31).
    Each also comes with 0.9 on the weights that hold the wall back about a point `lever` below its top.
    """
    live = {load.name for load in loads if load.number > EARTH}
    for name in sorted(live.difference(*wanted.values())):
        raise CannotCheck(
            UNCOMBINED(name=name), f'[[sheet_pile.combinations]]\nname = "1"\nloads = {{ "{name}" = 1.0 }}'
        )
    cases: list[tuple[str | Text, Mapping[str, float]]] = [(PERMANENT, {}), *wanted.items()]
    moving = {load.name for load in loads if load.number in (BRAKING, TEMPERATURE)}
    for name, shares in wanted.items():
        rest = {load: share for load, share in shares.items() if load not in moving}
        if all(rest != other for _, other in cases):
            cases.append((UNBRAKED(name=name), rest))
    return tuple(each for name, shares in cases for each in _variants(name, loads, shares, lever, skew))


def _variants(
    name: str | Text, loads: Sequence[CapLoad], shares: Mapping[str, float], lever: float, skew: float | None
) -> list[Combination]:
    for unknown in sorted(shares.keys() - {load.name for load in loads}):
        raise CannotCheck(NO_SUCH_LOAD(name=name, load=unknown))
    acting = [load for load in loads if load.number <= EARTH or shares.get(load.name)]
    numbers = {load.number for load in acting}
    if {BRAKING, IMPACT} <= numbers:
        raise CannotCheck(IMPACT_WITH_BRAKING(name=name))
    if IMPACT in numbers and skew is None:
        raise CannotCheck(NO_SKEW, "[[sheet_pile]]\nskew_deg = 15")
    parts = [shares.get(load.name, 1.0) * (math.sin(skew or 0) if load.number == IMPACT else 1) for load in acting]
    forces = np.array([load.forces for load in acting]).reshape(-1, 3) * np.array(parts)[:, None]
    heavy = np.array([_factor(load) for load in acting])
    helps = np.array([load.number in WEIGHTS for load in acting], dtype=bool) & (forces @ (0, lever, 1) <= 0)
    movement = not numbers & {BRAKING, TEMPERATURE}
    variants = [(name, heavy), (LIGHTER(name=name), np.where(helps, FAVOURABLE, heavy))][: 1 + bool(helps.any())]
    normative = CapForces(*forces.sum(axis=0).tolist())
    return [Combination(title, normative, CapForces(*(by @ forces).tolist()), movement) for title, by in variants]


def _factor(load: CapLoad) -> float:
    factor = LOAD_FACTORS.get(load.number) if load.factor is None else load.factor
    if factor is None:
        raise CannotCheck(NO_FACTOR(name=load.name), "[[sheet_pile.loads]]\ngamma_f = 1.75")
    return factor


def check_cap_loads(design: Design) -> Check:
    """Loads that look incomplete go to review, as only the designer can tell."""
    cases = design.combinations
    if design.role is Role.COMBINED:
        earth = earth_on_cap(design, State.SLS).H
        given = max(each.normative.H for each in [each for each in cases if each.movement] or cases)
        if earth > 0 and given < LEAST_EARTH_SHARE * earth:
            return CAP_LOADS.review(NO_EARTH(earth=kN_per_m.of(earth), given=kN_per_m.of(given)))
    for each in cases:
        if 0 <= each.design.P < FAVOURABLE * each.normative.P - 1:
            return CAP_LOADS.review(DESIGN_BELOW(name=each.name))
    return CAP_LOADS.holds(True, CAP_LOADS.title)
