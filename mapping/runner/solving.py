"""Works out a method's tasks. Equal designs under equal forces are solved once, and share one calculation.

1. Each task's work is called. It gives a calculation, or a design with its forces.
2. Designs with one fingerprint form a group. Only the first member's data is kept.
3. Each group's design is built once, and calculated once for each distinct set of forces. Designs of one kin are
   built in batches, and solve together what they can. In a large model the batches are dealt out among the machine's
   cores, and so are the tasks that can work apart from the model. The deal is fixed, so that runs repeat.
4. A result that has looked at the concrete round its member holds for that member alone. The rest of its group are
   then solved one by one, each from its own data.

Every call into a method goes through `attempt`, so a fault costs only the tasks that needed that call.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from calc.core import Calculation, CannotCheck, Status
from mapping.forces import ForceRow
from mapping.methods.method import Design, LoadedDesign, Task
from mapping.runner.cores import Core, cores
from mapping.runner.faults import attempt, not_processed
from mapping.runner.fingerprint import fingerprint

WORTH_A_CORE = 2.0  # seconds of work; with less, another process takes longer to start than it saves

# Rough seconds of work. They only share it out.
_PER_BYTE = 8e-6  # of a design's fingerprint
_PER_LOADING, _PER_ROW, _MOST_ROWS = 0.02, 0.001, 500
_BATCH = 1.0
_MOST_COMPARED = 2000  # rows of one member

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
    effort: float
    loadings: dict[Hashable, _Loading] = field(default_factory=dict)


_Work = list[_Group] | Task
"""A batch of groups, or a task that can work apart from the model."""


def solve(tasks: Sequence[Task], progress: Callable[[int, int], None]) -> list[Calculation]:
    """The calculation of each task. `progress` is told how many are done, and of how many."""
    solver = _Solver(len(tasks), progress)
    try:
        for task in tasks:
            solver.take(task)
        solver.solve_the_rest()
    finally:
        solver.close()
    progress(len(tasks), len(tasks))
    return [solver.calculations[task] for task in tasks]


class _Solver:
    def __init__(self, total: int, progress: Callable[[int, int], None]) -> None:
        self._total, self._progress = total, progress
        self._groups: dict[Hashable, _Group] = {}
        self._apart: list[Task] = []
        self._effort = 0.0
        self._refusals: dict[Hashable, Calculation] = {}
        self._cores: list[Core] = []
        self.calculations: dict[Task, Calculation] = {}

    def take(self, task: Task) -> None:
        """Finishes the task, or keeps it for later: alone, or in the group of its design."""
        self._progress(len(self.calculations), self._total)
        if task.apart:
            self._apart.append(task)
            self._expect(task.effort, getattr(task.apart, "func", task.apart).__module__)
            return
        outcome = attempt(self._finished_or_grouped, task)
        if outcome is not None:
            self._record(task, outcome)

    def _finished_or_grouped(self, task: Task) -> Outcome | None:
        found = task.work() if callable(task.work) else task.work
        if not isinstance(found, LoadedDesign):
            return found
        design_key, forces_key = fingerprint((found.build, found.data), found.frame), _key_of(found.rows, task)
        effort = 0.0
        if (group := self._groups.get(design_key)) is None:
            group = self._groups[design_key] = _Group(task, found, 0.0)
            effort += _PER_BYTE * len(design_key.numbers)
        if forces_key not in group.loadings:
            group.loadings[forces_key] = _Loading(found.rows)
            effort += _PER_LOADING + _PER_ROW * min(len(found.rows), _MOST_ROWS) if found.rows else 0.0
        group.loadings[forces_key].tasks.append(task)
        group.effort += effort
        self._expect(effort, found.build.__module__)
        return None

    def _expect(self, effort: float, module: str) -> None:
        """Starts another core as soon as there is enough work for it."""
        self._effort += effort
        in_use, pieces = len(self._cores) + 1, len(self._groups) + len(self._apart)
        if self._effort >= WORTH_A_CORE * in_use and pieces > in_use and cores() > in_use:
            self._cores.append(Core(preload=module))

    def solve_the_rest(self) -> None:
        kept, *sent = _dealt([*_batches(self._groups.values()), *self._apart], len(self._cores) + 1)
        answers: list[tuple[_Work, Callable[[], Any]]] = []
        for turn in zip_longest(*sent):
            answers += [(work, _send(core, work)) for core, work in zip(self._cores, turn, strict=True) if work]
        for work in kept:
            self._work_here(work)
        for work, answer in answers:
            self._progress(len(self.calculations), self._total)
            self._take_answer(work, answer())

    def _work_here(self, work: _Work) -> None:
        if isinstance(work, Task):
            assert callable(work.work)
            self._progress(len(self.calculations), self._total)
            outcome = attempt(work.work)
            assert not isinstance(outcome, LoadedDesign)
            self._record(work, outcome)
            return
        for group, design in zip(work, _built([group.loaded for group in work]), strict=True):
            self._solve_here(group, design)

    def _take_answer(self, work: _Work, answer: Any) -> None:
        if answer is None:
            self._work_here(work)
        elif isinstance(work, Task):
            self._record(work, answer)
        else:
            for group, calculations in zip(work, answer, strict=True):
                for loading, calculation in zip(group.loadings.values(), calculations or (), strict=False):
                    for task in loading.tasks:
                        self._record(task, calculation)
            self._work_here([group for group, calculations in zip(work, answer, strict=True) if calculations is None])

    def _solve_here(self, group: _Group, design: Design | CannotCheck) -> None:
        loaded = group.loaded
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
        while self._cores:
            self._cores.pop().close()


def _key_of(rows: Sequence[ForceRow], task: Task) -> Hashable:
    """Two members do not have thousands of equal rows, so those are not compared."""
    return fingerprint(rows) if len(rows) <= _MOST_COMPARED else task


def _batches(groups: Iterable[_Group]) -> Iterator[list[_Group]]:
    by_kin: dict[Hashable, list[_Group]] = {}
    for group in groups:
        by_kin.setdefault((group.loaded.build, group.loaded.kin), []).append(group)
    for alike in by_kin.values():
        batch, effort = [], 0.0
        for group in alike:
            batch.append(group)
            effort += group.effort
            if effort >= _BATCH or group is alike[-1]:
                yield batch
                batch, effort = [], 0.0


def _effort_of(work: _Work) -> float:
    return work.effort if isinstance(work, Task) else sum(group.effort for group in work)


def _dealt(pieces: Sequence[_Work], count: int) -> list[list[_Work]]:
    """Each piece goes to the hand with the least so far, the greatest first. A single hand keeps them in order."""
    hands: list[list[_Work]] = [[] for _ in range(count)]
    efforts = [0.0] * count
    for work in sorted(pieces, key=_effort_of, reverse=True) if count > 1 else pieces:
        least = efforts.index(min(efforts))
        hands[least].append(work)
        efforts[least] += _effort_of(work)
    return hands


def _built(batch: Sequence[LoadedDesign[Any]]) -> list[Design | CannotCheck]:
    """A fault in what they solve together costs nothing: each then solves its own."""
    designs = [attempt(loaded.build, loaded.data) for loaded in batch]
    sound = [design for design in designs if not isinstance(design, CannotCheck)]
    if len(sound) > 1 and (together := batch[0].together):
        attempt(together, sound)
    return designs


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


def _send(core: Core, work: _Work) -> Callable[[], Any]:
    if isinstance(work, Task):
        return core.submit(work.apart) if work.apart else lambda: None
    loadings = []
    for group in work:
        loadings.append([loading.rows for loading in group.loadings.values()])
    return core.submit(_batch_apart, [replace(group.loaded, rows=()) for group in work], loadings)


def _batch_apart(
    batch: Sequence[LoadedDesign[Any]], loadings: Sequence[Sequence[Sequence[ForceRow]]]
) -> list[list[Calculation] | None]:
    """In another process: each design under its sets of forces.

    None for one that is refused, meets a fault, or depends on the concrete round it, which that process does not have.
    """
    answers = []
    for loaded, design, own in zip(batch, _built(batch), loadings, strict=True):
        found = design if isinstance(design, CannotCheck) else attempt(_design_apart, loaded, design, own)
        answers.append(None if isinstance(found, CannotCheck) or loaded.surroundings.asked else found)
    return answers


def _design_apart(
    loaded: LoadedDesign[Any], design: Design, loadings: Sequence[Sequence[ForceRow]]
) -> list[Calculation]:
    return [design.calculate(rows) for rows in loadings if not loaded.surroundings.asked]
