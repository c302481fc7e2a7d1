"""Rows of an envelope at a joint, on the closed contour of the method note, which carries 515.66 kN."""

import numpy as np
import pytest
import shapely

from calc.core import Status, Text
from geometry.structure.punching import Plan
from mapping.methods.rc.punching.end_forces import End, Term, Thrust, joint_loads, may_push_harder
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
