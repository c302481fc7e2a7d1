"""A calculation sheet: the steps of a check, recorded while they are computed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, ParamSpec

from calc.core.expression import plain_symbol
from calc.core.formula import Clause, Formula, Note
from calc.core.text import Lang, Text, word
from calc.core.units import Unit, one

P = ParamSpec("P")


class Origin(StrEnum):
    """Where a value came from."""

    MODEL = "model"
    JOB = "job"
    FORCES = "forces"
    DEFAULT = "default"
    TABLE = "table"  # a table of the document
    SOLVER = "solver"  # a numerical solution with no closed formula
    FORMULA = "formula"


@dataclass(frozen=True, slots=True)
class Step:
    """One line of a calculation.

    Attributes:
        symbol: What it finds, such as "M_ult". Empty for an input that is not a number.
        value: A number in SI, or words such as a grade.
        unit: The unit in which the number is shown.
        title: The symbol in words.
        origin: Where the value came from.
        clause: Where the formula or the table stands.
        formula: None for a value that is only recorded.
        arguments: The formula's arguments in SI, in the order of its names.
        notes: The misprints, unconfirmed values and assumptions that it rests on.
    """

    symbol: str
    value: float | str | Text
    unit: Unit
    title: Text
    origin: Origin
    clause: Clause | None = None
    formula: Formula[Any] | None = None
    arguments: tuple[float, ...] = ()
    notes: tuple[Note, ...] = ()

    def result(self, lang: Lang = "en") -> str:
        """The value with its unit; `lang` is "en" or "ru"."""
        return word(self.value, lang) if isinstance(self.value, str | Text) else self.unit.of(self.value).render(lang)

    def render(self, lang: Lang = "en") -> str:
        """As "symbol = symbols = numbers = result"; `lang` is "en" or "ru"."""
        middle = [self.formula.symbols(lang), self.formula.numbers(self.arguments, lang)] if self.formula else []
        return " = ".join(part for part in (plain_symbol(self.symbol), *middle, self.result(lang)) if part)


class Sheet:
    """Collects steps and notes. Each method returns the value it records."""

    def __init__(self, steps: Iterable[Step] = (), notes: Iterable[Note] = ()) -> None:
        self.steps = list(steps)
        self.notes = list(notes)

    def apply(self, formula: Formula[P], /, *args: P.args, **kwargs: P.kwargs) -> float:
        """Evaluates a formula and records it."""
        return self.apply_as(formula.symbol, formula, *args, **kwargs)

    def apply_as(self, symbol: str, formula: Formula[P], /, *args: P.args, **kwargs: P.kwargs) -> float:
        """The same under another symbol, for a formula that is used more than once."""
        value = formula(*args, **kwargs)
        arguments = tuple(map(float, formula.bind(args, kwargs)))
        self.steps.append(
            Step(
                symbol=symbol,
                value=value,
                unit=formula.unit,
                title=formula.title,
                origin=Origin.FORMULA,
                clause=formula.clause,
                formula=formula,
                arguments=arguments,
                notes=formula.notes,
            )
        )
        return value

    def put(
        self,
        symbol: str,
        value: float,
        unit: Unit,
        title: Text,
        origin: Origin,
        clause: Clause | None = None,
        notes: tuple[Note, ...] = (),
    ) -> float:
        """Records a number that no formula gives: an input, a table value or a solver's answer."""
        self.steps.append(Step(symbol, float(value), unit, title, origin, clause, notes=notes))
        return float(value)

    def state(self, title: Text, value: str | Text, origin: Origin, notes: tuple[Note, ...] = ()) -> None:
        """Records an input that is not a number, such as a grade."""
        self.steps.append(Step("", value, one, title, origin, notes=notes))

    def note(self, *notes: Note) -> None:
        self.notes.extend(notes)

    def copy(self) -> Sheet:
        return Sheet(self.steps, self.notes)

    def all_notes(self) -> tuple[Note, ...]:
        """The sheet's own notes and those of its steps, each once."""
        return tuple(dict.fromkeys([*self.notes, *(note for step in self.steps for note in step.notes)]))


class Scratch(Sheet):
    """A sheet that records no formula, for running a whole calculation as a trial that no report shows.

    For one formula with no record, call the formula itself.
    """

    def apply(self, formula: Formula[P], /, *args: P.args, **kwargs: P.kwargs) -> float:
        return formula(*args, **kwargs)

    def apply_as(self, symbol: str, formula: Formula[P], /, *args: P.args, **kwargs: P.kwargs) -> float:
        return formula(*args, **kwargs)

    def copy(self) -> Sheet:
        return Scratch(notes=self.notes)
