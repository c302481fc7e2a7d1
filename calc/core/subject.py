"""A subject is what gets a verdict: a member, a panel or a structure."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from functools import partial

from calc.core.check import Check, Status, worst
from calc.core.figure import Figure, Overlay
from calc.core.formula import Note
from calc.core.notation import LATIN, Notation
from calc.core.sheet import Step
from calc.core.text import Text
from calc.core.units import Unit, one


@dataclass(frozen=True, slots=True)
class Value:
    """A headline result.

    Attributes:
        name: Its key without the unit, such as "My_ult".
        si: A number in SI, or a keyword. None where it could not be found.
        unit: The unit in which it is shown.
        title: The name in words.
        words: What a report shows for a keyword.
    """

    name: str
    si: float | str | None
    unit: Unit
    title: Text
    words: Text | None = None

    @property
    def key(self) -> str:
        """The name with its unit, such as `My_ult_kNm`."""
        return f"{self.name}_{self.unit.key}" if self.unit.key else self.name

    @property
    def shown(self) -> float | str | None:
        """In the unit of the key, and never NaN or infinite."""
        if self.si is None or isinstance(self.si, str):
            return self.si
        if not math.isfinite(self.si):
            return None
        return float(self.si) if self.unit is one else float(self.si) / self.unit.scale


def _no_figures() -> Sequence[Figure]:
    return ()


def _drawn(figures: Callable[[], Sequence[Figure]]) -> Callable[[], Sequence[Figure]]:
    """The same figures held as plain data. A fault in drawing them is kept until they are asked for."""
    try:
        return partial(tuple, tuple(figures()))
    except Exception as error:
        return partial(_not_drawn, repr(error))


def _not_drawn(fault: str) -> Sequence[Figure]:
    raise RuntimeError(fault)


@dataclass(frozen=True, slots=True, eq=False)
class Calculation:
    """What a method returns. Identical members share one, so it holds no name, GlobalId or world position.

    Attributes:
        checks: One for each requirement.
        results: The headline results.
        inputs: Steps that record the inputs, each with its origin.
        notes: What the whole calculation rests on.
        figures: Makes the drawings, charts and tables. It is called only when they are needed.
        left_out: What a pass of this subject does not cover. None stands for the whole list of its method.
        conclusion: The document's own result in a sentence or two. Without it, reports quote the governing check.
        kind: What is calculated, such as "beam". The printed calculation shows the worst of each kind in full.
        notation: The document's Russian symbols.

    Raises:
        ValueError: There are no checks.
    """

    checks: tuple[Check, ...]
    results: tuple[Value, ...] = ()
    inputs: tuple[Step, ...] = ()
    notes: tuple[Note, ...] = ()
    figures: Callable[[], Sequence[Figure]] = field(default=_no_figures, repr=False)
    conclusion: Text | None = None
    kind: str = ""
    notation: Notation = field(default=LATIN, repr=False)
    left_out: tuple[Text, ...] | None = None

    def __post_init__(self) -> None:
        if not self.checks:
            raise ValueError("checks=() gives no verdict; say why with a not_checked check")

    def __reduce__(self) -> tuple[object, ...]:
        """Pickling draws the figures, since the function that draws them may hold anything."""
        state = {each.name: getattr(self, each.name) for each in fields(self)}
        state["figures"] = _drawn(self.figures)
        return partial(Calculation, **state), ()

    @property
    def governing(self) -> Check:
        """The check that sets the status. Among passes, strength comes before detailing."""
        first = worst(self.checks)
        if first.status is not Status.PASS:
            return first
        return worst([check for check in self.checks if check.status is Status.PASS and not check.detailing] or [first])

    @property
    def status(self) -> Status:
        return min((check.status for check in self.checks), key=lambda status: status.rank)

    @property
    def utilisation(self) -> float | None:
        """The greatest of the checks, leaving out detailing rules that are met. None if a capacity is nil."""
        counted = []
        for check in self.checks:
            if check.utilisation is None:
                if check.status is Status.FAIL and check.comparison and not check.detailing:
                    return None
            elif not (check.detailing and check.status is Status.PASS):
                counted.append(check.utilisation)
        return max(counted, default=None)

    @property
    def values(self) -> dict[str, float | str | None]:
        """The results by key, each in the unit that ends its key."""
        return {value.key: value.shown for value in self.results}


@dataclass(frozen=True, slots=True, eq=False)
class Subject:
    """A calculation and what it is about.

    Attributes:
        id: Unique in a run, and the same on every run.
        method: The key of its method, such as "rc".
        name: As the model or the job names it.
        guids: The GlobalIds of its members. Empty for typed sizes.
        calculation: Its checks and results, which identical members share.
        overlays: What the 3D view draws over it, in world coordinates and metres.
        title: A name made of our own words. It replaces the name once the run's language is known.
        same_as: For a further element of a member that is made of several, the id of the first one's subject.
        entities: The place in the run's files, and the entity number, of each element. A GlobalId may be repeated.
        label: What the page and the printed calculation call it, if the job gives it a Russian name.
    """

    id: str
    method: str
    name: str
    guids: tuple[str, ...]
    calculation: Calculation
    overlays: tuple[Overlay, ...] = ()
    title: Text | None = None
    same_as: str = ""
    entities: tuple[tuple[int, int], ...] = field(default=(), repr=False)
    label: str = ""

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.calculation.checks

    @property
    def status(self) -> Status:
        return self.calculation.status

    @property
    def utilisation(self) -> float | None:
        return self.calculation.utilisation

    @property
    def values(self) -> dict[str, float | str | None]:
        return self.calculation.values
