"""Works out a method's tasks. Equal designs under equal forces are solved once, and share one calculation.

1. Each task's work is called. It gives a calculation, or a design with its forces.
2. Designs with one fingerprint form a group. Only the first member's data is kept.
3. Each group's design is built once, and calculated once for each distinct set of forces. In a large model every
   second group goes to another core. The split is fixed, so that runs repeat.
4. A result that has looked at the concrete round its member holds for that member alone. The rest of its group are
   then solved one by one, each from its own data.

Every call into a method goes through `attempt`, so a fault costs only the tasks that needed that call.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from calc.core import Calculation, CannotCheck, Status
from mapping.forces import ForceRow
from mapping.methods.method import Design, LoadedDesign, Task
from mapping.runner.faults import attempt, not_processed
from mapping.runner.fingerprint import fingerprint
from mapping.runner.second_core import SecondCore, cores

MANY_MEMBERS = 200  # with fewer, a second process takes longer to start than it saves

Outcome = Calculation | CannotCheck
_NO_VERDICT = (Status.NOT_CHECKED, Status.NOT_APPLICABLE)


@dataclass
class _Loading:
    """One set of forces on a design, and the tasks that have it."""

    rows: Sequence[ForceRow]
    tasks: list[Task] = field(default_factory=list)


@dataclass
class _Group:
    """The tasks of one design, by the fingerprint of their forces. `loaded` is the data of the task `first`."""

    first: Task
    loaded: LoadedDesign[Any]
    loadings: dict[Hashable, _Loading] = field(default_factory=dict)


def solve(tasks: Sequence[Task], progress: Callable[[int, int], None]) -> list[Calculation]:
    """The calculation of each task. `progress` is told how many are done, and of how many."""
    solver = _Solver(len(tasks), progress)
    try:
        for task in tasks:
            solver.take(task)
        solver.solve_groups()
    finally:
        solver.close()
    progress(len(tasks), len(tasks))
    return [solver.calculations[task] for task in tasks]


class _Solver:
    def __init__(self, total: int, progress: Callable[[int, int], None]) -> None:
        self._total, self._progress = total, progress
        self._groups: dict[Hashable, _Group] = {}
        self._grouped_tasks = 0
        self._refusals: dict[Hashable, Calculation] = {}
        self._core: SecondCore | None = None
        self.calculations: dict[Task, Calculation] = {}

    def take(self, task: Task) -> None:
        """Finishes the task, or puts it in the group of its design."""
        self._progress(len(self.calculations), self._total)
        outcome = attempt(self._finished_or_grouped, task)
        if outcome is not None:
            self._record(task, outcome)

    def _finished_or_grouped(self, task: Task) -> Outcome | None:
        found = task.work() if callable(task.work) else task.work
        if not isinstance(found, LoadedDesign):
            return found
        design_key, forces_key = fingerprint((found.build, found.data), found.frame), fingerprint(found.rows)
        group = self._groups.setdefault(design_key, _Group(task, found))
        group.loadings.setdefault(forces_key, _Loading(found.rows)).tasks.append(task)
        self._grouped_tasks += 1
        if self._core is None and self._total >= MANY_MEMBERS and cores() > 1:
            self._core = SecondCore(preload=found.build.__module__)
        return None

    def solve_groups(self) -> None:
        groups = list(self._groups.values())
        if self._core is None or self._grouped_tasks < MANY_MEMBERS:
            self.close()
            for group in groups:
                self._solve_here(group)
            return
        kept, sent = groups[0::2], groups[1::2]
        self._core.submit(solve_apart, [_call_for(group) for group in sent])
        for group in kept:
            self._solve_here(group)
        for group, answer in zip(sent, self._core.answers(), strict=True):
            if answer is None:
                self._solve_here(group)
                continue
            for loading, calculation in zip(group.loadings.values(), answer, strict=True):
                for task in loading.tasks:
                    self._record(task, calculation)

    def _solve_here(self, group: _Group) -> None:
        loaded = group.loaded
        design = attempt(loaded.build, loaded.data)
        for loading in group.loadings.values():
            self._progress(len(self.calculations), self._total)
            outcome: Outcome | None = None
            if group.first in loading.tasks or not loaded.surroundings.asked:
                outcome = design if isinstance(design, CannotCheck) else attempt(design.calculate, loading.rows)
            for task in loading.tasks:
                if outcome is not None and (task is group.first or not loaded.surroundings.asked):
                    self._record(task, outcome)
                else:
                    self._progress(len(self.calculations), self._total)
                    self._record(task, attempt(_solve_alone, task))

    def _record(self, task: Task, outcome: Outcome) -> None:
        if isinstance(outcome, CannotCheck):
            refused = attempt(task.refuse, outcome)
            outcome = not_processed(outcome) if isinstance(refused, CannotCheck) else refused
        if _is_only_a_reason(outcome):
            outcome = self._refusals.setdefault(outcome.checks, outcome)
        self.calculations[task] = outcome

    def close(self) -> None:
        if self._core:
            self._core.close()
            self._core = None


def _is_only_a_reason(calculation: Calculation) -> bool:
    """Whether it only says why nothing was calculated. Equal ones are shared, so that a report says it once."""
    if calculation.inputs or calculation.results or calculation.notes:
        return False
    return all(check.status in _NO_VERDICT and not check.steps for check in calculation.checks)


def _solve_alone(task: Task) -> Calculation:
    assert callable(task.work)
    loaded = task.work()
    assert isinstance(loaded, LoadedDesign)
    return loaded.build(loaded.data).calculate(loaded.rows)


def _call_for(group: _Group) -> tuple[LoadedDesign[Any], list[Sequence[ForceRow]]]:
    return group.loaded, [loading.rows for loading in group.loadings.values()]


def solve_apart(loaded: LoadedDesign[Any], loadings: Sequence[Sequence[ForceRow]]) -> list[Calculation] | None:
    """In the second process: one design under several sets of forces, with the figures drawn, as plain data.

    None if it depends on the concrete round it, which that process does not have.
    """
    design: Design = loaded.build(loaded.data)
    found = []
    for rows in loadings:
        if loaded.surroundings.asked:
            break
        calculation = design.calculate(rows)
        found.append(replace(calculation, figures=partial(tuple, calculation.figures())))
    return None if loaded.surroundings.asked else found
