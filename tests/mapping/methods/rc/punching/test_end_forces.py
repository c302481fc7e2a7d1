"""Rows of an envelope at a joint, on the closed contour of the method note, which carries 515.66 kN."""

import numpy as np
import pytest
import shapely

from calc.core import Status, Text
from geometry.structure.punching import Plan
from mapping.concrete.settings import Conditions
from mapping.forces import ForceRow
from mapping.methods.rc.punching.end_forces import End, Term, Thrust, Upright, column_ends, joint_loads, may_push_harder
from mapping.methods.rc.punching.joint import Joint, Pyramid
from mapping.methods.rc.punching.verdict import Judge


def envelope(sign, *forces):
    ends = [End(f"row {n}", Thrust(1e3 * P, 0, 0), Thrust(0, 0, 0), concurrent=False) for n, P in enumerate(forces)]
    return Term(ends, sign, (0.0, 0.0))


@pytest.mark.parametrize(
    ("above", "status"), [((900, 1000), Status.PASS), ((700, 1000), Status.REVIEW), ((700, 800), Status.FAIL)]
)
def test_the_greatest_below_less_the_least_above(above, status):
    joint = Joint(
        name=Text("C", "К"),
        plan=Plan(shapely.box(-5, -5, 5, 5)),
        pyramids=(Pyramid(shapely.box(-0.2, -0.2, 0.2, 0.2), 0.23, 0.19),),
        R_bt=1.15e6,
        loads=tuple(joint_loads([envelope(1, 1100, 1400), envelope(-1, *above)], np.eye(2))),
    )
    check = Judge(joint).verdicts[0].check()
    assert check.status is status
    assert check.utilisation == pytest.approx((1400 - above[0]) / 515.66)


def test_a_column_on_a_stronger_one_does_not_punch_downwards():
    assert not may_push_harder([envelope(1, 700, 1200), envelope(-1, 1000, 1400)])
    assert may_push_harder([envelope(1, 700, 1500), envelope(-1, 1000, 1400)])


@pytest.mark.parametrize(("face", "expected"), [(-1, {1420, 1400, 1100, 1000, 900}), (1, {1400, 1100, 1000, 900, 980})])
def test_an_envelope_at_a_node_in_the_plate_counts_for_both_sides(face, expected):
    """A column of two storeys, with a node at the slab's mid-plane."""
    axes = np.array([[0, 0, 1.0], [0, -1, 0], [1, 0, 0]])
    column = Upright(np.array([0, 0, -3.0]), axes, 0, face, (-0.1, 0.1), (-np.inf, np.inf), through=True)
    given = [(0, 1440), (1.5, 1420), (3, 1400), (3, 1100), (3, 1000), (3, 900), (4.5, 980), (6, 960)]
    rows = [ForceRow("max", {"N": -1e3 * N}, x, concurrent=False) for x, N in given]
    assert {end.whole.P / 1e3 for end in column_ends(column, rows, Conditions())} == expected
