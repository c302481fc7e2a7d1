"""Deflections against the closed forms of mechanics, on the I of example 4 alone and with its slab."""

import numpy as np
import pytest
from pytest import approx

from calc.composite.diagram import Diagram
from calc.composite.sag import Bay, Case, Service, check_deflection
from calc.core import Status
from calc.sp63.deflection import appearance_limit
from tests.calc.composite.examples import example_4

CUT, MATERIALS = example_4()
EI = 206e9 * (0.3 * 0.39**3 - 0.29 * 0.358**3) / 12


def bay(start, end, **options):
    return Bay((start, end), lambda _: CUT, MATERIALS, **{"bare": True} | options)


def deflect(bays, x, M, Q=None, share=0.0, guessed=False):
    x, M = np.array(x, dtype=float), 1e3 * np.array(M, dtype=float)

    def service(factor):
        shears = None if Q is None else 1e3 * factor * np.array(Q, dtype=float)
        return Service(Diagram("1", x, 0 * x, factor * M, shears), Diagram("1", x, 0 * x, factor * share * M, None))

    case = Case(service(1), service(1 / 1.4 if guessed else 1), guessed)
    found = check_deflection(bays, [case], x[-1], None, "fix")
    return list(found.checks), {value.name: value.si for value in found.values}


@pytest.mark.parametrize(
    ("bays", "x", "M", "Q", "times_EI"),
    [
        ([bay(0, 8)], [0, 4, 8], [0, 80, 0], [40, 0, -40], 5 * 10 * 8**4 / 384),
        ([bay(0, 8)], [0, 4, 4, 8], [0, 80, 80, 0], [20, 20, -20, -20], 40 * 8**3 / 48),
        ([bay(0, 8)], [0, 4, 8], [-160 / 3, 80 / 3, -160 / 3], [40, 0, -40], 10 * 8**4 / 384),
        ([bay(0, 3, cantilever=True)], [0, 1.5, 3], [-30, -15, 0], None, 10 * 3**3 / 3),
        ([bay(0, 3, cantilever=True)], [0, 1.5, 3], [0, -11.25, -45], None, 10 * 3**4 / 8),
        (
            [bay(0, 6), bay(6, 8, cantilever=True)],
            [0, 3, 6, 6, 7, 8],
            [0, -10, -20, -20, -10, 0],
            [-10 / 3] * 3 + [10] * 3,
            10 * 2**2 * 8 / 3,
        ),
        (
            [bay(0, 2, cantilever=True), bay(2, 8)],
            [0, 1, 2, 2, 5, 8],
            [0, -10, -20, -20, -10, 0],
            [-10] * 3 + [10 / 3] * 3,
            10 * 2**2 * 8 / 3,
        ),
    ],
)
def test_the_closed_forms(bays, x, M, Q, times_EI):
    assert deflect(bays, x, M, Q)[1]["deflection"] == approx(1e3 * times_EI / EI, rel=0.003)


def test_example_4_prints_17_mm_and_cracks_and_creep_add_to_it():
    x = np.linspace(0, 12.15, 9)
    M = 32.6 * x * (12.15 - x) / 2 - 515.6 * x / 12.15
    _, values = deflect([bay(0, 12.15, bare=False)], x, M, share=1.0)
    assert values["deflection_elastic"] == approx(0.017, rel=0.03)
    assert 1.3 * values["deflection_elastic"] < values["deflection"] < 5 * 32.6e3 * 12.15**4 / 384 / EI


@pytest.mark.parametrize(
    ("usage", "options", "guessed", "status"),
    [
        (0.99, {}, False, Status.PASS),
        (1.01, {}, False, Status.FAIL),
        (1.01, {"doubtful": True}, False, Status.REVIEW),
        (1.39, {}, True, Status.REVIEW),
        (1.41, {}, True, Status.FAIL),
    ],
)
def test_only_a_proven_excess_fails(usage, options, guessed, status):
    M = usage * 8 / 150 * EI * 48 / 5 / 8**2 / 1e3
    (whole, _), _ = deflect([bay(0, 8, **options)], [0, 4, 8], [0, M, 0], guessed=guessed)
    assert whole.status is status


@pytest.mark.parametrize(
    ("x", "M"), [([0, 4], [0, 80]), ([0, 4, 8], [-80, -20, 0]), ([0, 2, 4, 6, 8], [0, 20, -30, 20, 0])]
)
def test_moments_that_are_not_those_of_the_span_give_no_deflection(x, M):
    assert deflect([bay(0, 8)], x, M) == ([], {})


def test_the_limits_for_appearance():
    assert [span / appearance_limit(span) for span in (0.5, 3, 6, 12, 30)] == approx([120, 150, 200, 250, 300])
