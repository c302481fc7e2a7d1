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


_SHORT_TERM = ConcreteStrains(
    eps_b0=0.0020, eps_b2=0.0035, eps_b1_red=0.0015, eps_bt0=0.00010, eps_bt2=0.00015, eps_bt1_red=0.00008
)
_LONG_TERM = {  # table 6.10
    Humidity.HIGH: ConcreteStrains(
        eps_b0=0.0030, eps_b2=0.0042, eps_b1_red=0.0024, eps_bt0=0.00021, eps_bt2=0.00027, eps_bt1_red=0.00019
    ),
    Humidity.NORMAL: ConcreteStrains(
        eps_b0=0.0034, eps_b2=0.0048, eps_b1_red=0.0028, eps_bt0=0.00024, eps_bt2=0.00031, eps_bt1_red=0.00022
    ),
    Humidity.LOW: ConcreteStrains(
        eps_b0=0.0040, eps_b2=0.0056, eps_b1_red=0.0034, eps_bt0=0.00028, eps_bt2=0.00036, eps_bt1_red=0.00026
    ),
}

Corners = list[tuple[float, float]]  # of one branch of a diagram: (strain, stress) as magnitudes, from the origin out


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
    """The stress-strain diagram of concrete, in pascals, with compression negative.

    Args:
        concrete: The class, from `concrete()`.
        long_term: Take creep and the long-term strains of table 6.10. The strengths do not change; see `factor`.
        humidity: Of the air. It matters only under long-term load.
        factor: Multiplies both strengths: the product of the working factors gamma_b.
        service: Take the characteristic strengths in place of the design ones.
        tension: Let the concrete carry tension, with cracking as its limit.
        lines: 3 for the three-line diagram, 2 for the two-line one.

    Raises:
        ValueError: `lines` is neither 2 nor 3.
    """
    if lines not in (2, 3):
        raise ValueError(f"lines={lines} is neither 2 nor 3")
    eps = concrete_strains(concrete, long_term=long_term, humidity=humidity)
    E = concrete.E_b / (1 + concrete.phi_b_cr(humidity)) if long_term else concrete.E_b
    R_b = factor * (concrete.R_b_n if service else concrete.R_b)
    R_bt = factor * (concrete.R_bt_n if service else concrete.R_bt)
    if lines == 2:
        compressed, stretched = [(eps.eps_b1_red, R_b)], [(eps.eps_bt1_red, R_bt)]
    else:
        compressed, stretched = _three_lines(R_b, E, eps.eps_b0), _three_lines(R_bt, E, eps.eps_bt0)

    uncracked = Law(*_joined(compressed, stretched), (eps.eps_b2, eps.eps_bt2), (eps.eps_b0, eps.eps_bt0))
    if tension:
        return uncracked
    return Law(*_joined(compressed, []), (eps.eps_b2, math.inf), (eps.eps_b0, math.inf), uncracked=uncracked)


def _three_lines(R: float, E: float, eps_0: float) -> Corners:
    """Elastic up to 0.6*R, then on to R at `eps_0`."""
    eps_1 = 0.6 * R / E
    if eps_0 > eps_1:
        return [(eps_1, 0.6 * R), (eps_0, R)]
    # The long-term modulus of a strong concrete can be too low to reach R by eps_0; the line then runs straight.
    return [(R / E, R)]


def _joined(compressed: Corners, stretched: Corners) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The strains and the stresses of a whole diagram, with compression negative."""
    corners = [(-strain, -stress) for strain, stress in reversed(compressed)]
    corners += [(0.0, 0.0), *stretched]
    strains, stresses = zip(*corners, strict=True)
    return strains, stresses


@lru_cache(maxsize=512)
def rebar_law(rebar: Rebar, *, long_term: bool = False, service: bool = False) -> Law:
    """The stress-strain diagram of bars, in pascals, with compression negative.

    It has two lines, or three for A600, whose stress in compression still stops at R_sc.

    Args:
        rebar: The class, from `rebar()`.
        long_term: Take the long-term strength in compression, which is the greater.
        service: Take the characteristic strength, in tension and in compression.
    """
    if service:
        R_s = R_sc = rebar.R_s_n
    else:
        R_s = rebar.R_s
        R_sc = rebar.R_sc if long_term else rebar.R_sc_short
    if rebar.name != "A600":
        return Law.elastic_plastic(rebar.E_s, R_sc, R_s, EPS_S2)

    # Elastic up to 0.9*R_s, then through R_s at the proof strain, and on that slope up to 1.1*R_s.
    elastic_limit = 0.9 * R_s
    eps_s1 = elastic_limit / rebar.E_s
    eps_s0 = R_s / rebar.E_s + 0.002
    stretched = [(eps_s1, elastic_limit), (2 * eps_s0 - eps_s1, 1.1 * R_s)]
    if R_sc <= elastic_limit:
        compressed = [(R_sc / rebar.E_s, R_sc)]
    else:
        eps_sc = eps_s1 + (eps_s0 - eps_s1) * (R_sc / R_s - 0.9) / 0.1
        compressed = [(eps_s1, elastic_limit), (eps_sc, R_sc)]
    return Law(*_joined(compressed, stretched), (EPS_S2_PROOF, EPS_S2_PROOF), strengths=(R_sc, R_s))
