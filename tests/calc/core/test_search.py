"""Expected values follow from the conditions by inspection."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.core import CannotCheck, reason
from calc.core.search import first_that_passes

OUT_OF_RANGE = reason("out_of_range", "Out of range", "Вне диапазона")


@pytest.mark.parametrize("steady", [False, True])
@pytest.mark.parametrize(("needed", "found"), [(-1, 0), (0, 0), (1, 1), (4.5, 5), (9, 9), (9.5, None)])
def test_the_first_option_that_is_enough(needed, found, steady):
    assert first_that_passes(range(10), lambda size: size >= needed, steady=steady) == found


@pytest.mark.parametrize("steady", [False, True])
def test_no_options(steady):
    assert first_that_passes([], lambda size: True, steady=steady) is None


@pytest.mark.parametrize("steady", [False, True])
def test_an_option_out_of_range_does_not_pass(steady):
    def passes(size):
        if size > 5:
            raise CannotCheck(OUT_OF_RANGE)
        return size >= 3

    assert first_that_passes(range(10), passes, steady=steady) == 3


def test_a_lone_option_is_found_unless_the_trend_is_called_steady():
    assert first_that_passes(range(10), lambda size: size == 2) == 2


def test_a_steady_trend_takes_few_trials():
    trials = []
    assert first_that_passes(range(1024), lambda size: trials.append(size) or size >= 700, steady=True) == 700
    assert len(trials) <= 11


@given(st.lists(st.booleans()))
def test_the_answer_passes_even_if_the_trend_is_broken(outcomes):
    found = first_that_passes(range(len(outcomes)), outcomes.__getitem__, steady=True)
    assert found is None or outcomes[found]
