import math

import numpy as np
import pytest
from pytest import approx

from tests.mapping.methods.rc.parts import RB, RBT, RS, RSC, RSW, area, column, find, pile, step, verdict

HELD = "[[member]]\neffective_length_factor = {}\ndeterminate = {}\n"
AS, RB_POURED = 2 * area(0.025), 0.85 * RB
SQUASH = (RB_POURED * (0.16 - 2 * AS) + RSC * 2 * AS) / 1e3


def test_squash_and_tension_limits(tmp_path):
    values = verdict(tmp_path, column()).values
    assert values["N_ult_compression_kN"] == approx(SQUASH, rel=1e-4)
    assert values["N_ult_tension_kN"] == approx(RS * 2 * AS / 1e3, rel=1e-4)
    assert verdict(tmp_path, column(), {"N": -1.01 * SQUASH}).status == "fail"
    assert verdict(tmp_path, column(), {"N": -1e4 * SQUASH}).status == "fail"


def test_the_accidental_eccentricity_keeps_a_stocky_column_below_its_squash_load(tmp_path):
    check = find(verdict(tmp_path, column(), {"N": -0.97 * SQUASH}, job=HELD.format(0.5, "false")), "strength")
    assert check.status == "fail"
    assert step(check, "e_a") == approx(0.4 / 30)


def test_slenderness_by_hand(tmp_path):
    subject = verdict(tmp_path, column(6.0), {"N": -700, "My": 70, "long": 0.5}, job=HELD.format(1, "true"))
    e0 = 0.1 + 0.4 / 30
    D = 0.15 / (1.5 * (0.3 + e0 / 0.4)) * 30e9 * 0.4**4 / 12 + 0.7 * 200e9 * 2 * AS * 0.15**2
    eta = 1 / (1 - 700e3 / (math.pi**2 * D / 36))
    assert step(find(subject, "strength"), "M_y") == approx(700e3 * e0 * eta)
    assert subject.status == "pass"


def test_eccentric_compression_agrees_with_the_limit_force_method(tmp_path):
    N = 600e3
    x = (N + RS * AS - RSC * AS) / (RB_POURED * 0.4)
    M = RB_POURED * 0.4 * x * (0.35 - x / 2) + RSC * AS * 0.3 - N * 0.15
    subject = verdict(tmp_path, column(), {"N": -N / 1e3, "My": M / 1e3}, job=HELD.format(0.5, "false"))
    assert subject.values["load_factor"] == approx(1, rel=0.04)


def test_the_critical_force_fails(tmp_path):
    check = find(verdict(tmp_path, column(9.0), {"N": -900}, job=HELD.format(2, "false")), "strength")
    assert (check.status, check.reason.code) == ("fail", "rc_buckles")


@pytest.mark.parametrize(("N", "status"), [(-400, "pass"), (-1800, "review"), (-2700, "fail")])
def test_with_no_effective_length_the_cautious_and_the_favourable_are_tried(tmp_path, N, status):
    check = find(verdict(tmp_path, column(6.0), {"N": N}), "strength")
    assert check.status == status
    assert ("effective_length_factor" in check.fix) == (status != "pass")


def test_the_later_entry_wins(tmp_path):
    job = "[[member]]\neffective_length_m = 30\n" + HELD.format(0.7, "false")
    assert step(find(verdict(tmp_path, column(), {"N": -500, "My": 80}, job=job), "strength"), "l_0_y") == approx(2.1)


def test_ties(tmp_path):
    assert find(verdict(tmp_path, column(pitch=0.375)), "tie_pitch").status == "pass"
    assert find(verdict(tmp_path, column(pitch=0.4)), "tie_pitch").status == "fail"
    assert find(verdict(tmp_path, column(), job="[[member]]\nmax_tie_pitch_mm = 150"), "tie_pitch").status == "fail"


def test_a_pile_is_in_soil(tmp_path):
    assert find(verdict(tmp_path, column(ifc_class="IfcPile")), "cover_exposure").status == "review"
    assert find(verdict(tmp_path, column()), "cover_exposure").status == "pass"


def test_a_round_section_in_bending(tmp_path):
    """Thin strips, with the top fibre at its limit strain."""
    z, bars = np.linspace(-0.2995, 0.2995, 600), 0.23 * np.cos(np.arange(8) * np.pi / 4)
    depths = np.linspace(0.05, 0.3, 2501)[:, None]

    def concrete(at):
        strain = 0.0035 * (at - 0.3 + depths) / depths
        return strain, np.interp(strain, [0, 0.6 * RB_POURED / 30e9, 0.002], [0, 0.6 * RB_POURED, RB_POURED])

    strips = concrete(z)[1] * 2 * np.sqrt(0.09 - z**2) * 0.001
    steel = (np.clip(200e9 * concrete(bars)[0], -RS, RSC) - concrete(bars)[1]) * area(0.02)
    M = (strips @ z + steel @ bars)[np.abs(strips.sum(axis=1) + steel.sum(axis=1)).argmin()]
    assert verdict(tmp_path, pile()).values["My_ult_kNm"] == approx(M / 1e3, rel=0.005)


@pytest.mark.parametrize("spiral", [True, False])
def test_hoops_and_spirals_carry_shear(tmp_path, spiral):
    subject = verdict(tmp_path, pile(spiral), {"Qz": 100})
    h0 = 0.3 + 0.23 * (1 + 2 * np.cos(np.pi / 4)) / 3
    qsw = RSW * 2 * area(0.01) * np.pi / 4 / 0.15
    assert find(subject, "shear_z").comparison.limit.si == approx(0.5 * RBT * 0.48 * h0 + 1.5 * qsw * h0, rel=0.015)
    assert find(subject, "tie_pitch").comparison.value.shown == approx(150, abs=0.5)
    assert subject.status == "pass"
