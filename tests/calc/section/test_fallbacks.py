"""The slow, sure paths of the solver, reached by giving the quick ones no steps."""

import pytest
from pytest import approx
from shapely import box

from calc.section import Law, Part, Section, solver, ultimate

YIELD_MOMENT, PLASTIC_MOMENT = 1e9 / 6, 1e9 / 4
# At twice its yield curvature a rectangle carries 11/12 of its plastic moment.
ULTIMATE_MOMENT = PLASTIC_MOMENT * 11 / 12


@pytest.fixture
def square():
    return Section([Part(box(-0.5, -0.5, 0.5, 0.5), Law.elastic_plastic(1e12, 1e9, 1e9, limit=0.002))])


def test_the_bracket_finds_the_ultimate_state(square, monkeypatch):
    """With strains of -2 and 0 yield strains at the faces, N is 3/4 of the squash load and M is half the yield one."""
    monkeypatch.setattr(ultimate, "_QUICK_STEPS", 0)
    found = square.load_factor([(0, ULTIMATE_MOMENT, 0), (-0.75e9, YIELD_MOMENT / 2, 0)])
    assert found.converged.all()
    assert found.factor == approx([1, 1], rel=1e-6)
    assert square.strain_usage(found.planes) == approx([1, 1], rel=1e-6)


def test_a_hard_load_is_solved_from_the_ultimate_state(square, monkeypatch):
    monkeypatch.setattr(solver, "_QUICK_STEPS", 0)
    state = square.strain_state([(0, PLASTIC_MOMENT * (1 - 1 / (3 * 1.5**2)), 0), (0, 1.01 * ULTIMATE_MOMENT, 0)])
    assert (state.within_limits.tolist(), state.overloaded.tolist()) == ([True, False], [False, True])
    assert state.planes[0] == approx([0, 1.5 * 0.002, 0], rel=1e-6, abs=1e-12)


def test_an_unbalanced_plane_is_not_within_the_limits(square, monkeypatch):
    monkeypatch.setattr(solver, "_QUICK_STEPS", 0)
    monkeypatch.setattr(solver, "_PATIENT_STEPS", 0)
    state = square.strain_state((0, 0.9 * ULTIMATE_MOMENT, 0))
    assert not (state.converged.any() or state.within_limits.any() or state.overloaded.any())


def test_what_is_not_solved_is_neither_carried_nor_an_overload(square, monkeypatch):
    monkeypatch.setattr(ultimate, "_QUICK_STEPS", 0)
    monkeypatch.setattr(ultimate, "_BRACKET_STEPS", 0)
    found = square.load_factor((0, 1, 0))
    assert (found.factor.item(), found.converged.item()) == (0, False)
    assert not square.strain_state((0, 2 * PLASTIC_MOMENT, 0)).overloaded.any()
