"""Curvature, deflection and inclined sections, against Guide 49, Krakovsky V.G.1.1 and hand arithmetic."""

import numpy as np
import pytest
import shapely

from calc.core import Sheet, Text
from calc.sp63 import curvature, deflection, inclined, plain
from calc.sp63.design import Basis, SectionBar, Station
from calc.sp63.materials import concrete, rebar
from geometry.members.section_outline import Outline
from tests.calc.formula_table import Case, table_test

CASES = [
    Case(curvature.M_crc, {"gamma": 1.3, "R_bt_ser": 1.55e6, "W_red": 0.01391}, 28.03e3, "1.3*1.55*13.91"),
    Case(curvature.psi_s, {"M_crc": 13.51, "M": 25.5}, 0.576, "Guide 49", rel=1e-3),
    Case(curvature.psi_s, {"M_crc": 13.51, "M": 5}, 0.2, "under the cracking moment"),
    Case(curvature.E_b1, {"E_b": 30e9}, 25.5e9, "0.85*30"),
    Case(curvature.E_b_tau, {"E_b": 35e9, "phi_b_cr": 2.5}, 10e9, "35/3.5"),
    Case(curvature.E_b_red, {"R_b_ser": 11e6, "eps_b1_red": 0.0028}, 3928.6e6, "Guide 49"),
    Case(curvature.D_0, {"E": 10e9, "I_red": 3e-3}, 30e6, "their product"),
    Case(curvature.D_crc, {"E_b_red": 10e9, "I_crc": 2e-3, "D_0": 30e6}, 20e6, "their product"),
    Case(curvature.D_crc, {"E_b_red": 10e9, "I_crc": 4e-3, "D_0": 30e6}, 30e6, "no stiffer than uncracked"),
    Case(curvature.kappa, {"M": 25.5e3, "D": 3928.6e6 * 6.954e-4}, 9.334e-3, "Guide 49"),
    Case(curvature.kappa_total, {"kappa_1": 4.502, "kappa_2": 3.058, "kappa_3": 3.869}, 5.313, "1 - 2 + 3"),
    Case(deflection.f_ult, {"L": 6, "n": 150}, 0.04, "6000/150"),
    Case(
        deflection.gamma_x, {"Q": 1e5, "phi_b": 3.5, "phi_crc": 4, "E_b": 3e10, "b": 0.2, "h_0": 0.5}, 1.4e-3, "by hand"
    ),
    Case(inclined.M_ult, {"h_0": 0.36, "N_s": 169.3e3, "q_sw": 85.85e3, "C": 0.36}, 60.4e3, "Krakovsky", rel=1e-3),
    Case(plain.N_ult, {"phi": 0.85, "R_b_plain": 10e6, "A": 0.2}, 1700e3, "their product"),
]

test_formula = table_test(CASES)


def section(b, h, h_0, As, grade):
    bar = SectionBar(0.0, h / 2 - h_0, 0.02, As, rebar("A400"))
    station = Station(Text("", ""), Outline(shapely.box(-b / 2, -h / 2, b / 2, h / 2)), (bar,))
    return curvature.BentSection(Basis(concrete(grade)), station, sagging=True)


def test_the_slab_of_guide_49():
    slab = section(1, 0.2, 0.173, 769e-6, "B15")
    assert slab.cracked(11e6 / 0.0028, 0.576) == pytest.approx((0.0998, 6.954e-4), rel=2e-3)
    assert slab.curvature(Sheet(), 25.5e3, 25.5e3).whole == pytest.approx(10.19e-3, rel=2e-3)  # with 1.3


def test_the_three_terms_and_the_deflection_of_a_beam():
    sheet = Sheet()
    curved = section(0.3, 0.5, 0.45, 942.5e-6, "B25").curvature(sheet, 110e3, 80e3)
    found = {step.symbol: step.value for step in sheet.steps}
    assert found["M_crc"] == pytest.approx(28.03e3, rel=1e-3)
    assert [found[f"kappa_{n}"] for n in (1, 2, 3)] == pytest.approx([4.502e-3, 3.058e-3, 3.869e-3], rel=1e-3)
    x = (np.arange(200) + 0.5) / 200
    for peak, sag in ((curved.whole, 0.0199), (curved.lasting, 0.0145)):
        line = deflection.between_supports(peak * 4 * x * (1 - x), np.zeros(200), 6)
        assert line.max() == pytest.approx(sag, rel=2e-3)


@pytest.mark.parametrize(("power", "S"), [(1, 1 / 3), (2, 1 / 4)])
def test_a_cantilever_under_a_point_load_and_a_uniform_one(power, S):
    x = (np.arange(200) + 0.5) / 200
    assert deflection.from_root(-((1 - x) ** power), np.zeros(200), 2)[-1] == pytest.approx(S * 4, rel=1e-3)


def test_the_end_of_a_span_under_a_constant_moment_turns_by_half_its_length():
    assert deflection.turn_at_start(np.ones(10), 6) == pytest.approx(3)
