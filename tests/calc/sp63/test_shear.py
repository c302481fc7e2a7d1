"""B25 and a web of 300 x 500, h0 = 450. By hand: the strut carries 587.25 kN, the concrete alone 70.875."""

from dataclasses import replace

import numpy as np
import pytest

from calc.core import Rule, Status, Text
from calc.sp63 import shear, twisting
from calc.sp63.design import WEAKEST, Basis
from calc.sp63.materials import concrete
from calc.sp63.shear import RowResult, Shear, Web

HERE = Text("here", "здесь")
RULE = Rule("rc.shear_z", shear.SHEAR, HERE)
B25 = Basis(concrete("B25"))
PLAIN = Web(HERE, b=0.3, h_0=0.45, area=0.15)
CRUSHING, CRACKING = 2175e3, 157.5e3


def stirrups(q_sw_kN_per_m, pitch=0.1):
    return replace(PLAIN, R_sw=300e6, A_sw=q_sw_kN_per_m * 1e3 * pitch / 300e6, s_w=pitch)


@pytest.mark.parametrize(
    ("web", "N", "long_term", "kN"),
    [
        (PLAIN, 0, False, 70.875),
        (PLAIN, 0, True, 0.9 * 70.875),
        (PLAIN, -0.1 * CRUSHING, False, 1.1 * 70.875),
        (PLAIN, -0.5 * CRUSHING, False, 1.25 * 70.875),
        (PLAIN, -0.9 * CRUSHING, False, 0.25 * 70.875),
        (PLAIN, 0.4 * CRACKING, False, 0.8 * 70.875),
        (replace(stirrups(200), R_sw=0), 0, False, 70.875),  # stirrups with no class
        (stirrups(100), 0, False, 70.875 + 67.5),  # the crack of 3*h0
        (stirrups(60), 0, False, 54 + 40.5),  # light stirrups: Qb = 6*qsw*h0^2/C at C = 3*h0
        (stirrups(20), 0, False, 70.875),  # so light that the concrete alone is better
        (stirrups(630), 0, False, 212.625 + 212.625),  # C = h0
        (stirrups(630, pitch=0.3), 0, False, 212.625),  # Rbt*b*h0^2/sw
        (stirrups(2000), 0, False, 587.25),  # the strut
        (stirrups(2000), -0.5 * CRUSHING, False, 587.25),  # which compression does not strengthen,
        (stirrups(2000), -0.9 * CRUSHING, False, 0.25 * 587.25),  # but weakens when it is high,
        (stirrups(2000), 0.4 * CRACKING, False, 587.25),  # and tension leaves alone
    ],
)
def test_the_search_and_the_record_give_the_capacity_worked_by_hand(web, N, long_term, kN):
    case = Shear(0, "1", web, Q=-10e3, N=N, long_term=long_term)
    assert shear.capacities(B25, [case])[0] == pytest.approx([kN * 1e3])
    assert shear.check_shears(RULE, B25, [case]).utilisation == pytest.approx(10 / kN)


def test_the_concrete_alone_is_reported_beside_the_capacity():
    assert shear.capacities(B25, [Shear(0, "1", stirrups(100), 1e3)])[1] == pytest.approx([70_875])


@pytest.mark.parametrize(
    ("kN", "N", "status"),
    [
        (17, -0.9 * CRUSHING, Status.PASS),  # 2.5*(1 - s) leaves 17.7
        (18, -0.9 * CRUSHING, Status.REVIEW),
        (35, -0.9 * CRUSHING, Status.REVIEW),  # 5*(1 - s) leaves 35.4
        (36, -0.9 * CRUSHING, Status.FAIL),
        (42, 0.4 * CRACKING, Status.PASS),  # 1 - t leaves 42.5
        (43, 0.4 * CRACKING, Status.REVIEW),
        (56, 0.4 * CRACKING, Status.REVIEW),  # 1 - t/2 leaves 56.7
        (57, 0.4 * CRACKING, Status.FAIL),
        (1, -1.01 * CRUSHING, Status.NOT_CHECKED),
        (71, 0, Status.FAIL),
    ],
)
def test_a_verdict_that_depends_on_the_reading_of_phi_n_is_a_doubt(kN, N, status):
    assert shear.check_shears(RULE, B25, [Shear(0, "1", PLAIN, kN * 1e3, N)]).status is status


def test_a_force_with_no_position_says_so():
    case = Shear(0, "1", PLAIN, 1e3)
    assert WEAKEST not in shear.check_shears(RULE, B25, [case]).notes
    assert WEAKEST in shear.check_shears(RULE, B25, [replace(case, located=False)]).notes


def test_each_row_keeps_its_worst_web():
    cases = [Shear(row, "1", PLAIN, Q) for row, Q in [(0, -60), (0, 20), (1, 0), (2, 5)]]
    usage = shear.utilisations(cases, np.array([100, 100, 0, 0]))
    worst = shear.worst_by_row(cases, usage)
    assert {row: result.utilisation for row, result in worst.items()} == {0: 0.6, 1: 0, 2: np.inf}


@pytest.mark.parametrize(
    ("first", "second", "plate", "expected"),
    [
        ([0.3, 0.6, 0.1], [0.4, 0.45], False, (0.75, Status.PASS)),
        ([0.6], [0.45], True, (1.05, Status.REVIEW)),
        ([0.8, 0.1], [0.1, 0.5], True, (0.9, Status.PASS)),
        ([0.1, 0.5], [0.8, 0.1], True, (0.9, Status.PASS)),
        ([1.0], [1.0], True, (2.0, Status.REVIEW)),
        ([1.01, 0.5, 0.0, 0.5], [0.5, 1.01, 0.5, 0.0], True, None),
    ],
)
def test_two_shears_of_one_row_act_together(first, second, plate, expected):
    def by_row(values):
        return {row: RowResult(value, HERE) for row, value in enumerate(values)}

    checks = shear.check_both(by_row(first), by_row(second), plate)
    assert [(round(check.utilisation, 9), check.status) for check in checks] == ([expected] if expected else [])


@pytest.mark.parametrize(
    ("moments", "capacities", "k"),
    [
        ((10, 35, -10), (40, 53.333333), 2),  # (10 + 2*10)/40 = (35 + 10/2)/53.33
        ((0, 0, 5), (0.8, 0.2), 2),  # pure twist: sqrt(Mx,ult/My,ult)
        ((0, 50, 1), (60, 60), 10),
        ((50, 0, 1), (60, 60), 0.1),
        ((10, 10, 5), (0, 60), 1),
        ((10, 10, 5), (60, 0), 1),
    ],
)
def test_twist_is_shared_so_that_both_directions_are_equally_used(moments, capacities, k):
    assert twisting.sharing(*moments, *capacities) == pytest.approx(k)


def test_concrete_under_twist():
    check = twisting.check_concrete(B25, -60e3, 0.2, True, HERE)
    assert (check.utilisation, check.status) == (pytest.approx(60 / (0.9 * 58)), Status.FAIL)


def test_the_gain_from_compression_is_capped_unless_the_job_says_otherwise():
    assert shear.PHI_N_MAX == 1.25
    case = Shear(0, "1", PLAIN, 1e3, -0.4 * CRUSHING)
    assert shear.capacities(B25, [case], phi_n_max=1.5)[0] == pytest.approx([1.4 * 70_875])
