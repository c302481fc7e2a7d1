"""Stress-strain diagrams of concrete (6.1.20-6.1.22) and reinforcement (6.2.13-6.2.15) for the section engine."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from calc.section import Law
from calc.sp63.materials import Concrete, Humidity, Rebar

EPS_S2 = 0.025  # ultimate strain of bars with a yield plateau
EPS_S2_PROOF = 0.015  # and of bars with a proof stress


@dataclass(frozen=True, slots=True)
class ConcreteStrains:
    """The strains that shape the diagrams, as magnitudes."""

    eps_b0: float
    eps_b2: float
    eps_b1_red: float
    eps_bt0: float
    eps_bt2: float
    eps_bt1_red: float


_SHORT_TERM = ConcreteStrains(0.0020, 0.0035, 0.0015, 0.00010, 0.00015, 0.00008)
_LONG_TERM = {  # table 6.10
    Humidity.HIGH: ConcreteStrains(0.0030, 0.0042, 0.0024, 0.00021, 0.00027, 0.00019),
    Humidity.NORMAL: ConcreteStrains(0.0034, 0.0048, 0.0028, 0.00024, 0.00031, 0.00022),
    Humidity.LOW: ConcreteStrains(0.0040, 0.0056, 0.0034, 0.00028, 0.00036, 0.00026),
}


def concrete_strains(
    concrete: Concrete, *, long_term: bool = False, humidity: Humidity = Humidity.NORMAL
) -> ConcreteStrains:
    """From B70 on, concrete is more brittle and eps_b2 is less."""
    strains = _LONG_TERM[humidity] if long_term else _SHORT_TERM
    if concrete.B < 70:
        return strains
    if long_term:
        return replace(strains, eps_b2=strains.eps_b2 * (270 - concrete.B) / 210)
    return replace(strains, eps_b2=0.0033 - 0.0005 * (concrete.B - 70) / 30)


@lru_cache(maxsize=512)
def concrete_law(
    concrete: Concrete,
    *,
    long_term: bool = False,
    humidity: Humidity = Humidity.NORMAL,
    factor: float = 1.0,
    service: bool = False,
    tension: bool = False,
    lines: int = 3,
) -> Law:
    """`factor` multiplies the strengths; `service` takes R_b,n and R_bt,n. With `tension`, cracking is a limit."""
    if lines not in (2, 3):
        raise ValueError(f"lines={lines} is neither 2 nor 3")
    eps = concrete_strains(concrete, long_term=long_term, humidity=humidity)
    E = concrete.E_b / (1 + concrete.phi_b_cr(humidity)) if long_term else concrete.E_b

    def branch(R: float, eps_0: float, eps_1_red: float) -> list[tuple[float, float]]:
        if lines == 2:
            return [(eps_1_red, R)]
        # The long-term modulus of a strong concrete can be too low to reach R by eps_0; the line then runs straight.
        return [(0.6 * R / E, 0.6 * R), (eps_0, R)] if eps_0 > 0.6 * R / E else [(R / E, R)]

    R_b, R_bt = (concrete.R_b_n, concrete.R_bt_n) if service else (concrete.R_b, concrete.R_bt)
    compressed = [(-e, -s) for e, s in reversed(branch(factor * R_b, eps.eps_b0, eps.eps_b1_red))] + [(0.0, 0.0)]
    strains, stresses = zip(*compressed, *branch(factor * R_bt, eps.eps_bt0, eps.eps_bt1_red), strict=True)
    uncracked = Law(strains, stresses, (eps.eps_b2, eps.eps_bt2), (eps.eps_b0, eps.eps_bt0))
    if tension:
        return uncracked
    count = len(compressed)
    return Law(strains[:count], stresses[:count], (eps.eps_b2, math.inf), (eps.eps_b0, math.inf), uncracked=uncracked)


@lru_cache(maxsize=512)
def rebar_law(rebar: Rebar, *, long_term: bool = False, service: bool = False) -> Law:
    """Two lines, or three for A600, whose stress in compression still stops at R_sc."""
    R_s = rebar.R_s_n if service else rebar.R_s
    R_sc = R_s if service else rebar.R_sc if long_term else rebar.R_sc_short
    if rebar.name != "A600":
        return Law.elastic_plastic(rebar.E_s, R_sc, R_s, EPS_S2)
    eps_s1, eps_s0 = 0.9 * R_s / rebar.E_s, R_s / rebar.E_s + 0.002
    if R_sc <= 0.9 * R_s:
        compressed = [(-R_sc / rebar.E_s, -R_sc)]
    else:
        compressed = [(-eps_s1 - (eps_s0 - eps_s1) * (R_sc / R_s - 0.9) / 0.1, -R_sc), (-eps_s1, -0.9 * R_s)]
    strains, stresses = zip(*compressed, (0.0, 0.0), (eps_s1, 0.9 * R_s), (2 * eps_s0 - eps_s1, 1.1 * R_s), strict=True)
    return Law(strains, stresses, (EPS_S2_PROOF, EPS_S2_PROOF), strengths=(R_sc, R_s))
