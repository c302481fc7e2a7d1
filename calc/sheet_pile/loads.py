"""Loads on the cap of an abutment and their combinations (В1.5, table В1)."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import CannotCheck, Text, reason
from calc.sheet_pile.data import CapForces, Combination

# Load 2 takes the factor of its pavement. Load 8 has none here, as its dynamic factor is illegible.
LOAD_FACTORS = {1: 1.1, 2: 1.5, 3: 1.1, 4: 1.3, 5: 1.5, 6: 1.1, 7: 1.4, 9: 1.1, 10: 1.15, 11: 1.2, 12: 1.15}
WEIGHTS, EARTH, BRAKING, TEMPERATURE, IMPACT = range(1, 7), 7, 10, 11, 12
FAVOURABLE = 0.9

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

    Each also comes with 0.9 on the weights that hold the wall back about a point `lever` below its top.
    """
    live = {load.name for load in loads if load.number > EARTH}
    for name in sorted(live.difference(*wanted.values())):
        raise CannotCheck(
            UNCOMBINED(name=name), f'[[sheet_pile.combinations]]\nname = "1"\nloads = {{ "{name}" = 1.0 }}'
        )
    cases: list[tuple[str | Text, Mapping[str, float]]] = [(PERMANENT, {}), *wanted.items()]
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
