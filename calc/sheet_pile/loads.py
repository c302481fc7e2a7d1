"""Loads on the cap of an abutment and their combinations (В1.5, table В1).

Loads 1 to 7 are permanent and act in every combination. A live load acts with the share that a combination gives it.
Design forces take the factors of table В1. Where a weight holds the wall back, the combination is made once more with
0.9 on that weight.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from calc.core import CannotCheck, Check, Rule, Text, reason
from calc.core.units import kN_per_m
from calc.sheet_pile.data import CapForces, Combination, Design, Role, State
from calc.sheet_pile.document import odm
from calc.sheet_pile.springs import earth_on_cap

# Load 2 takes the factor of its pavement. Load 8 has none here, as its dynamic factor is illegible.
LOAD_FACTORS = {1: 1.1, 2: 1.5, 3: 1.1, 4: 1.3, 5: 1.5, 6: 1.1, 7: 1.4, 9: 1.1, 10: 1.15, 11: 1.2, 12: 1.15}
WEIGHTS = (1, 2, 3, 4, 5, 6)
EARTH = 7
BRAKING = 10
TEMPERATURE = 11
IMPACT = 12
FAVOURABLE = 0.9
TYPED_ROUNDING = 0.001 * kN_per_m  # the last digit of a typed force
LEAST_EARTH_SHARE = 0.8  # the worked example's loads hold 93 % of what its soil gives

CAP_LOADS = Rule(
    "sheet_pile.cap_loads",
    odm("В1.5"),
    Text("Loads on the cap are whole", "Полнота нагрузок на оголовок"),
    detailing=True,
)

NO_FACTOR = reason(
    "sheet_pile_no_load_factor",
    "Load “{name}” needs its load factor with the dynamic factor in it; that of table В1 is not built in",
    "Для нагрузки «{name}» задайте коэффициент надёжности вместе с динамическим; из таблицы В1 он не внесён",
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
    unused = {load.name for load in loads if load.number > EARTH}
    for shares in wanted.values():
        unused -= set(shares)
    if unused:
        first = min(unused)
        raise CannotCheck(
            UNCOMBINED(name=first), f'[[sheet_pile.combinations]]\nname = "1"\nloads = {{ "{first}" = 1.0 }}'
        )

    cases: list[tuple[str | Text, Mapping[str, float]]] = [(PERMANENT, {}), *wanted.items()]
    braking_or_temperature = {load.name for load in loads if load.number in (BRAKING, TEMPERATURE)}
    for title, shares in wanted.items():
        rest = {load: share for load, share in shares.items() if load not in braking_or_temperature}
        if all(rest != other for _, other in cases):
            cases.append((UNBRAKED(name=title), rest))

    made: list[Combination] = []
    for name, shares in cases:
        made += _variants(name, _acting(name, loads, shares, skew), lever)
    return tuple(made)


def _acting(
    name: str | Text, loads: Sequence[CapLoad], shares: Mapping[str, float], skew: float | None
) -> list[CapLoad]:
    """The loads of one combination, each with its forces multiplied by its share."""
    if unknown := shares.keys() - {load.name for load in loads}:
        raise CannotCheck(NO_SUCH_LOAD(name=name, load=min(unknown)))
    chosen = [load for load in loads if load.number <= EARTH or shares.get(load.name)]
    if {BRAKING, IMPACT} <= {load.number for load in chosen}:
        raise CannotCheck(IMPACT_WITH_BRAKING(name=name))
    acting = []
    for load in chosen:
        share = shares.get(load.name, 1.0)
        if load.number == IMPACT:
            if skew is None:
                raise CannotCheck(NO_SKEW, "[[sheet_pile]]\nskew_deg = 15")
            share *= math.sin(skew)
        acting.append(replace(load, forces=load.forces.times(share)))
    return acting


def _variants(name: str | Text, acting: list[CapLoad], lever: float) -> list[Combination]:
    """With the factors of table В1, and, if any weight holds the wall back, also with 0.9 on those weights."""
    normative, heavy, light = CapForces(), CapForces(), CapForces()
    for load in acting:
        factor = _factor(load)
        normative = normative.plus(load.forces)
        heavy = heavy.plus(load.forces.times(factor))
        light = light.plus(load.forces.times(FAVOURABLE if _holds_back(load, lever) else factor))
    movement = not any(load.number in (BRAKING, TEMPERATURE) for load in acting)
    variants = [Combination(name, normative, heavy, movement)]
    if any(_holds_back(load, lever) for load in acting):
        variants.append(Combination(LIGHTER(name=name), normative, light, movement))
    return variants


def _holds_back(load: CapLoad, lever: float) -> bool:
    overturning = load.forces.H * lever + load.forces.M
    return load.number in WEIGHTS and overturning <= 0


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
        without_braking = [each for each in cases if each.movement]
        given = max(each.normative.H for each in without_braking or cases)
        if earth > 0 and given < LEAST_EARTH_SHARE * earth:
            return CAP_LOADS.review(NO_EARTH(earth=kN_per_m.of(earth), given=kN_per_m.of(given)))
    for each in cases:
        if 0 <= each.design.P < FAVOURABLE * each.normative.P - TYPED_ROUNDING:
            return CAP_LOADS.review(DESIGN_BELOW(name=each.name))
    return CAP_LOADS.holds(True, CAP_LOADS.title)
