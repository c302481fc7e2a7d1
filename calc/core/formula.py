"""A formula is written once, as a function. Its value and its printed line both come from that function."""

from __future__ import annotations

import inspect
import re
import typing
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any, Generic, ParamSpec

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calc.core import expression
from calc.core.text import Lang, Text
from calc.core.units import Unit, one

P = ParamSpec("P")


@dataclass(frozen=True, slots=True)
class Clause:
    """A place in a document: `Clause(SP63, "8.1.32")`. The number reads the same in both languages."""

    document: Text
    number: str

    def render(self, lang: Lang = "en") -> str:
        return f"{self.document.render(lang)}, {self.number}" if self.number else self.document.render(lang)


class NoteKind(StrEnum):
    MISPRINT = "misprint"  # rests on a corrected misprint, which the document's own arithmetic or text proves
    READING = "reading"  # rests on our reading of a place that is illegible in our copy of the document
    UNCONFIRMED = "unconfirmed"  # rests on a value that no source at hand confirms
    ASSUMPTION = "assumption"  # rests on a stated default or on the project's own reading
    INFO = "info"


@dataclass(frozen=True, slots=True)
class Note:
    """Something that a result rests on, and that a reviewer should know.

    Attributes:
        kind: "misprint", "reading", "unconfirmed", "assumption" or "info".
        text: What it is.
        document: What a misprint or a reading is in, where that is not the document of the step that rests on it.
    """

    kind: NoteKind
    text: Text
    document: Text | None = None


class Formula(Generic[P]):
    """Called like its function, in SI. An `empirical` one is evaluated in the units of its annotations."""

    def __init__(
        self,
        function: Callable[P, float],
        clause: Clause,
        title: Text,
        symbol: str,
        notes: tuple[Note, ...],
        empirical: bool,
    ) -> None:
        self.function: Callable[..., Any] = function
        self.clause = clause
        self.title = title
        self.symbol = symbol or function.__name__
        self.notes = notes
        self.empirical = empirical
        self.names = tuple(inspect.signature(function).parameters)
        self.__doc__ = function.__doc__
        self.__module__ = function.__module__
        self._templates: dict[tuple[Lang, bool], str] = {}

    def __reduce__(self) -> str:
        """Pickled as a function is: by its name in its module."""
        return self.function.__qualname__

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> float:
        return float(self._evaluate(self.bind(args, kwargs)))

    def each(self, *args: ArrayLike, **kwargs: ArrayLike) -> NDArray[np.float64]:
        """The formula over arrays that broadcast together."""
        return np.asarray(self._evaluate(tuple(np.asarray(a, dtype=float) for a in self.bind(args, kwargs))))

    def bind(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> tuple[Any, ...]:
        """The arguments in the order of the signature."""
        if len(args) + len(kwargs) != len(self.names):
            raise TypeError(f"{self.function.__name__} takes {', '.join(self.names)}")
        return args + tuple(kwargs[name] for name in self.names[len(args) :])

    def _evaluate(self, values: tuple[Any, ...]) -> Any:
        if not self.empirical:
            return self.function(*values)
        shown = (value / self.units[name].scale for name, value in zip(self.names, values, strict=True))
        return self.function(*shown) * self.unit.scale

    @cached_property
    def units(self) -> dict[str, Unit]:
        """The unit of each argument, and of the result under "return"."""
        hints = typing.get_type_hints(self.function, include_extras=True)
        return {name: getattr(hint, "__metadata__", (one,))[0] for name, hint in hints.items()}

    @property
    def unit(self) -> Unit:
        return self.units["return"]

    @cached_property
    def tree(self) -> expression.Node:
        return expression.parse(self.function)

    @cached_property
    def with_units(self) -> frozenset[str]:
        """The arguments whose numbers are printed with a unit."""
        return frozenset(() if self.empirical else (name for name in self.names if self.units[name].en))

    def symbols(self, lang: Lang = "en") -> str:
        return self._template(lang).format_map({name: expression.plain_symbol(name) for name in self.names})

    def numbers(self, values: tuple[float, ...], lang: Lang = "en") -> str:
        shown = {}
        for name, value in zip(self.names, values, strict=True):
            unit = self.units[name]
            text = (unit.of(value) if name in self.with_units else one.of(value / unit.scale)).render(lang)
            bracketed = value < 0 or "·10" in text
            shown[name], shown[f"({name})"] = f"({text})" if bracketed else text, f"({text})"
        return self._template(lang, numbers=True).format_map(shown)

    def _template(self, lang: Lang, numbers: bool = False) -> str:
        key = (lang, numbers)
        if key not in self._templates:
            with_units = self.with_units if numbers else frozenset()
            line = expression.one_line(self.tree, "{{{}}}".format, lang, with_units)
            # A number that stands alone in brackets needs no second pair.
            self._templates[key] = re.sub(r"\(\{(\w+)\}\)", r"{(\1)}", line) if numbers else line
        return self._templates[key]


def formula(
    clause: Clause, title: Text, *, symbol: str = "", notes: tuple[Note, ...] = (), empirical: bool = False
) -> Callable[[Callable[P, float]], Formula[P]]:
    """Marks a function of one `return` as a printed formula. Argument names are its symbols, annotations its units."""
    return lambda function: Formula(function, clause, title, symbol, notes, empirical)
