"""Steps as blocks: values in tables, formulas as equations, and a formula's repeats as a table under it."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import groupby, zip_longest

from calc.core import Clause, Lang, Notation, Origin, Step
from calc.core.expression import plain_symbol
from ifcverdict.report.paper.blocks import WARNING, Block, Equation, Grid, Paragraph, Span, faint, symbol, titled
from ifcverdict.report.paper.notes import Notes
from ifcverdict.report.paper.words import NOTE, words_in
from ifcverdict.report.shown import figures, heading
from ifcverdict.report.steps import source, step_form
from ifcverdict.report.typeset import boxes

_LEAST_USES = 3  # of a formula in one check, for its repeats to make a table
_MOST_COLUMNS = 8
_NARROW, _LONG_TABLE = 3, 6  # with at most so many arguments and at least so many rows, a table is folded in two
_SMALL_POWER = re.compile(r"\^([23])(?![\d.,])")
_LONG_VALUE = 70  # letters


class StepWriter:
    """For one calculation. It remembers what it has written, so that no step is written twice.

    `typeset` holds the formulas that the whole paper has shown. A later use gives only its numbers, on one line. With
    None, every step is typeset.
    """

    def __init__(self, notation: Notation, notes: Notes, lang: Lang, typeset: set[object] | None) -> None:
        self.notation, self.notes, self.lang, self.typeset = notation, notes, lang, typeset
        self.words = words_in(lang)
        self._written: set[Hashable] = set()
        self._latest: dict[str, object] = {}

    def take(self, steps: Iterable[Step]) -> tuple[list[Step], list[Step]]:
        """The steps written above that the new ones take as arguments, and the new ones.

        A step is new again once its symbol has been given another value.
        """
        old: list[Step] = []
        new: list[Step] = []
        above = set(self._written)
        for step in steps:
            key = step_form(step), step.value, step.arguments
            if key in self._written and (not new or self._latest.get(step.symbol, step.value) == step.value):
                old += [step] if key in above else []
            else:
                new.append(step)
            self._written.add(key)
            if step.symbol:
                self._latest[step.symbol] = step.value
        arguments = {abs(value) for step in new for value in step.arguments}
        quoted = {}
        for step in old:
            if step.symbol and isinstance(step.value, float) and (abs(step.value) in arguments or not new):
                quoted[step.symbol] = step
        return list(quoted.values()), new

    def stated(self, step: Step) -> list[Span]:
        """`symbol = result` as ordinary text."""
        shown = boxes.result(step, self.lang)
        if not step.symbol:
            return [Span(shown)]
        return [*self.named(step), Span(f"\u00a0=\u00a0{shown}")]

    def named(self, step: Step) -> list[Span]:
        """Its symbol, or its title if it has none."""
        if step.symbol:
            return symbol(self.notation.name(step.symbol, self.lang))
        return titled(step.title.render(self.lang))

    def blocks(self, steps: Sequence[Step], under: Clause | None) -> Iterator[Block]:
        """`under` is the clause that the heading above them cites."""
        repeats = {} if self.typeset is None else _repeats(steps)
        tabled = {id(step) for later in repeats.values() for step in later}
        laid_out = [(self._columns(step, id(step) in repeats), step) for step in steps if id(step) not in tabled]
        for shares, run in groupby(laid_out, lambda pair: pair[0]):
            some = [step for _, step in run]
            if shares is None:
                for step in some:
                    yield from self._worked(step, repeats.get(id(step), ()), under)
                continue
            rows = [
                [titled(step.title.render(self.lang)), self._line(step), self._source(step, under)] for step in some
            ]
            yield Grid(shares, rows, right=[2])
            yield from self.notes.unsaid(note for step in some for note in step.notes)

    def _columns(self, step: Step, heads_a_table: bool) -> tuple[int, ...] | None:
        """The widths of the table that a step stands in. None if it is to be typeset, which is noted."""
        if step.formula is None:
            return (18, 70, 12) if len(boxes.result(step, self.lang)) > _LONG_VALUE else (50, 31, 19)
        if self.typeset is None:
            return None
        if step.formula in self.typeset and not heads_a_table:
            return 33, 54, 13
        self.typeset.add(step.formula)
        return None

    def _line(self, step: Step) -> list[Span]:
        """A value, or a formula's numbers and result."""
        if step.formula is None or not step.arguments:
            return self.stated(step)
        numbers = step.formula.numbers(step.arguments, self.lang)
        numbers = _SMALL_POWER.sub(lambda power: "²" if power[1] == "2" else "³", numbers).replace("cbrt", "∛")
        numbers = numbers.replace("tan", "tg") if self.lang == "ru" else numbers
        return [*self.named(step), Span(f" = {numbers.replace('(-', '(−')} = {boxes.result(step, self.lang)}")]

    def _source(self, step: Step, under: Clause | None) -> list[Span]:
        text = source(step, under, self.lang)
        if step.clause and step.clause.document in self.notes.documents:
            cited = f"[{self.notes.documents.index(step.clause.document) + 1}]"
            text = text.replace(f"{step.clause.document.render(self.lang)},", cited)
        if numbers := self.notes.numbers(step.notes):
            text += f"; {NOTE(numbers=numbers).render(self.lang)}"
        return [Span(text, "Aside", colour=WARNING if step.origin is Origin.DEFAULT else "")]

    def _worked(self, step: Step, repeats: Sequence[Step], under: Clause | None) -> Iterator[Block]:
        assert step.formula is not None
        yield Equation(titled(step.title.render(self.lang)), self._source(step, under), step, self.notation)
        if units := boxes.stated_units(step.formula, self.lang, self.notation):
            yield Paragraph(titled(f"{self.words['in_units']}: {units}"), "Note")
        if repeats:
            yield Paragraph([faint(self.words["likewise"])], keep=True)
            yield self._table(step, repeats)
        yield from self.notes.unsaid(step.notes)

    def _table(self, first: Step, repeats: Sequence[Step]) -> Grid:
        """A column for each argument, and the result."""
        formula, lang = first.formula, self.lang
        assert formula is not None
        units = [formula.units[name] for name in formula.names]
        head = []
        for name, unit in zip(formula.names, units, strict=True):
            head.append(heading(plain_symbol(self.notation.name(name, lang)), unit, lang))
        rows = []
        for step in repeats:
            row = [[Span(figures(value / unit.scale, lang))] for value, unit in zip(step.arguments, units, strict=True)]
            own_title = [] if step.title == first.title else titled(f"  {step.title.render(lang)}", "Aside")
            rows.append([*row, [Span("\u2003"), *self.stated(step), *own_title]])
        head.append("")
        numeric = list(range(len(units)))
        if len(units) > _NARROW or len(rows) < _LONG_TABLE:
            return Grid([12] * len(units) + [max(100 - 12 * len(units), 26)], rows, head, numeric)
        half = (len(rows) + 1) // 2
        blank: list[list[Span]] = [[] for _ in head]
        folded = [[*left, *right] for left, right in zip_longest(rows[:half], rows[half:], fillvalue=blank)]
        shares = [9] * len(units) + [50 - 9 * len(units)]
        return Grid(shares * 2, folded, head * 2, numeric + [len(head) + column for column in numeric])


def _repeats(steps: Sequence[Step]) -> dict[int, list[Step]]:
    """By the `id` of the first use of a formula that is used often, its later uses."""
    uses: dict[object, list[Step]] = {}
    for step in steps:
        if step.formula and 0 < len(step.arguments) <= _MOST_COLUMNS:
            uses.setdefault(step.formula, []).append(step)
    return {id(first): later for first, *later in uses.values() if 1 + len(later) >= _LEAST_USES}
