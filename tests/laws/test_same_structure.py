"""Law 1: the same structure gets the same verdict, however it is drawn and however its load is typed."""

import os

import pytest

from mapping.methods import methods
from tests.laws.structures import STRUCTURES

SEEDS = range(1, 1 + int(os.environ.get("IFCVERDICT_SEEDS", "4")))


def test_every_method_has_a_structure():
    assert {each.method for each in STRUCTURES.values()} == methods().keys()


@pytest.mark.parametrize("name", STRUCTURES)
def test_a_sound_structure_with_complete_input_passes(bench, name):
    assert bench.check(name).status == "pass"


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", STRUCTURES)
def test_every_way_gives_the_same_checks(bench, name, seed):
    """Odd seeds have the sound load, and even ones the overload. A drawn joint may bring rules of its own."""
    structure = STRUCTURES[name]
    load = 1.0 if seed % 2 else structure.overload
    plain, other = bench.check(name, 0, load), bench.check(name, seed, load)
    assert {each.status for each in other.subjects} == {each.status for each in plain.subjects}
    assert other.having("fail") == plain.having("fail")
    assert not other.results.unmatched
    assert not other.results.unread
    for key, check in plain.checks.items():
        same = other.checks[key]
        assert same.status == check.status, key
        if check.utilisation is not None and not check.detailing:
            assert same.utilisation == pytest.approx(check.utilisation, rel=structure.tolerance, abs=1e-3), key
