"""The sharing of designs, on a stand-in method whose result tells what it was calculated from."""

from dataclasses import dataclass, field

import numpy as np
import pytest

from calc.core import Calculation, CannotCheck, Clause, Rule, Text, reason
from geometry.solids.frame import Frame
from mapping.concrete.body import Surroundings
from mapping.forces import ForceRow
from mapping.methods.method import LoadedDesign, Task
from mapping.runner.faults import not_processed
from mapping.runner.solving import solve

RULE = Rule("test.strength", Clause(Text("Test", "Тест"), "1"), Text("Strength", "Прочность"))
LEVEL = Frame(np.zeros(3), np.eye(3))
NO_DATA = reason("no_data", "No data", "Нет данных")


def run(*members, looks=lambda force: False, looks_at_once=False):
    """Each member is (capacity, force, help from its neighbours). Gives the calculations and the designs built."""
    built = []

    class Design:
        def __init__(self, data):
            self.capacity, self.surroundings = data.capacity, data.surroundings
            built.append(self.capacity)
            self.help = sum(self.surroundings.neighbours) if looks_at_once else 0

        def calculate(self, rows):
            force = rows[0].design["N"]
            if force < 0:
                raise KeyError(force)
            more = sum(self.surroundings.neighbours) if looks(force) else self.help
            return Calculation((RULE.at_most(force, self.capacity + more),))

    def task(capacity, force, help_=0):
        def work():
            data = Data(capacity, Surroundings(lambda: [help_]))
            return LoadedDesign(Design, data, [ForceRow("1", {"N": force})], LEVEL, data.surroundings)

        return Task(key="M", name="M", work=work, refuse=not_processed)

    return solve([task(*member) for member in members], lambda done, total: None), built


@dataclass
class Data:
    capacity: float
    surroundings: Surroundings = field(compare=False)


def usage(calculations):
    return [each.utilisation for each in calculations]


def test_a_design_is_built_once_and_solved_once_for_each_set_of_forces():
    found, built = run((10, 5), (20, 5), (10, 5), (10, 2))
    assert usage(found) == [0.5, 0.25, 0.5, 0.2]
    assert built == [10, 20]
    assert found[0] is found[2]


def test_a_design_that_looks_at_its_neighbours_is_not_shared():
    found, _ = run((10, 5, 10), (10, 5, 0), (10, 2, 30), looks_at_once=True)
    assert usage(found) == [0.25, 0.5, 0.05]


def test_neighbours_that_only_some_forces_look_at_are_each_members_own():
    found, _ = run((10, 1, 90), (10, 20, 0), (10, 20, 30), (10, 1, 0), looks=lambda force: force > 10)
    assert usage(found) == [0.1, 2, 0.5, 0.1]


def test_a_fault_under_one_set_of_forces_spares_the_others(monkeypatch):
    monkeypatch.delenv("IFCVERDICT_DEBUG", raising=False)
    found, _ = run((10, -1), (10, 5))
    assert found[0].governing.reason.code == "internal_fault"
    assert found[1].utilisation == 0.5


def test_a_fault_is_raised_for_a_developer(monkeypatch):
    monkeypatch.setenv("IFCVERDICT_DEBUG", "1")
    with pytest.raises(KeyError):
        run((10, -1))


def test_equal_refusals_are_one_calculation_even_if_wording_them_fails(monkeypatch):
    monkeypatch.delenv("IFCVERDICT_DEBUG", raising=False)
    tasks = [Task(key=key, name=key, work=CannotCheck(NO_DATA), refuse=lambda refusal: 1 / 0) for key in "ab"]
    first, second = solve(tasks, lambda done, total: None)
    assert first is second
    assert first.governing.reason == NO_DATA
