"""Legs and their spacing, against values worked by hand from the drawn bars."""

import math

import numpy as np
import pytest
from pytest import approx

from geometry.rebar.cage import Trace
from geometry.rebar.ties import Spacing, legs_of, ties_of

AREA = math.pi * 0.01**2 / 4
HOOP = [(-0.1, -0.2), (0.1, -0.2), (0.1, 0.2), (-0.1, 0.2), (-0.1, -0.2)]


def bar(points):
    points = np.array(points, dtype=float)
    distances = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])
    return Trace(points=points, distances=distances, diameter=0.01, inside=((0, distances[-1]),), held=())


def tie(x, outline=HOOP, lean=0.0):
    return bar([(x + lean * z, y, z) for y, z in outline])


def upright_legs(*traces):
    return legs_of(traces, range(len(traces)), 2, lambda x: (-0.2, 0.2))


def test_a_main_bar_is_no_tie():
    assert ties_of([bar([(0, 0, 0), (3, 0, 0)]), tie(1), tie(2)], 0.5) == [1, 2]


@pytest.mark.parametrize(
    ("trace", "efficiencies"),
    [
        (tie(1), [1, 1]),
        (tie(1, [(-0.1, 0), *HOOP[:4], (-0.1, 0)]), [1, 1]),
        (tie(1, [(0, -0.2), (0, 0.09)]), [1]),
        (tie(1, [(0, -0.2), (0, 0.07)]), []),
        (tie(1, [(-0.15, -0.2), (0.15, 0.2)]), [0.8]),
        (tie(1, lean=5 / 12), [12 / 13 * (1 - 5 / 12)] * 2),
        (tie(1, lean=0.75), []),
        (tie(1, [(0, -0.2), (0, 0), (0.15, 0.2)]), [0.9]),
    ],
    ids=[
        "hoop",
        "closed at mid-leg",
        "72 % of the depth",
        "68 %",
        "3-4-5 slope",
        "leaning 23°",
        "leaning 37°",
        "kinked",
    ],
)
def test_what_each_leg_gives(trace, efficiencies):
    assert upright_legs(trace).area / AREA == approx(efficiencies)


def test_a_missing_stirrup_doubles_the_gap():
    legs = upright_legs(*(tie(x) for x in (0.1, 0.3, 0.5, 0.7, 1.1, 1.3, 1.5, 1.7, 1.9)))
    spacing = Spacing(legs, legs.area, 2.0)
    assert (spacing.usual, *spacing.widest()) == approx((0.2, 0.4, 0.9))
    assert not spacing.is_regular
    assert spacing.least_per_length(np.array([0.7]), [0.4]) == approx([2 * AREA / 0.4])
    assert Spacing(legs, legs.area, 2.0, joints=[(0.8, 1.0)]).is_uniform


@pytest.mark.parametrize(("bare", "widest"), [(0.25, 0.2), (0.27, 0.27)])
def test_an_end_is_a_gap_beyond_the_pitch_and_an_end_cover(bare, widest):
    legs = upright_legs(*(tie(bare + 0.2 * k) for k in range(5)))
    assert Spacing(legs, legs.area, bare + 0.85).widest()[0] == approx(widest)


def test_staggered_legs_have_the_pitch_of_one_side():
    legs = upright_legs(*(tie(0.1 * k, [(0.1 * (-1) ** k, z) for z in (-0.2, 0.2)]) for k in range(1, 10)))
    assert Spacing(legs, legs.area, 1.0).usual == approx(0.2)
