"""A subject is what gets a verdict: a member, a panel or a structure."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from functools import partial

from calc.core.check import Check, Status, worst
from calc.core.figure import Figure, Overlay
from calc.core.formula import Note
from calc.core.sheet import Step
from calc.core.text import Text
from calc.core.units import Unit, one


@dataclass(frozen=True, slots=True)
class Value:
    """A headline result, in SI; None where it could not be found. `words` are what a report shows for a keyword."""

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

    `figures` is called only when a report needs them.
    """

    checks: tuple[Check, ...]
    results: tuple[Value, ...] = ()
    inputs: tuple[Step, ...] = ()
    notes: tuple[Note, ...] = ()
    figures: Callable[[], Sequence[Figure]] = field(default=_no_figures, repr=False)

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
        if any(
            c.status is Status.FAIL and c.utilisation is None and c.comparison and not c.detailing for c in self.checks
        ):
            return None
        counted = (check for check in self.checks if not (check.detailing and check.status is Status.PASS))
        return max((check.utilisation for check in counted if check.utilisation is not None), default=None)

    @property
    def values(self) -> dict[str, float | str | None]:
        return {value.key: value.shown for value in self.results}


@dataclass(frozen=True, slots=True, eq=False)
class Subject:
    """A calculation and what it is about. `id` is unique in a run and the same on every run.

    A `title` is a name made of our own words; it replaces `name` once the run's language is known.
    """

    id: str
    method: str
    name: str
    guids: tuple[str, ...]
    calculation: Calculation
    overlays: tuple[Overlay, ...] = ()
    title: Text | None = None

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
