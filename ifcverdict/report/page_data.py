"""The calculations as compact data for the page's script, which lays one out when it is opened.

Whatever repeats (a text, a formula's typeset template, a step, a drawing) is stored once and referred to by its
index. Every string is HTML, escaped here.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from itertools import chain
from typing import Any

from calc.core import Check, Clause, Formula, Lang, Note, Step, Subject, Text
from calc.core.figure import Figure, Table
from calc.core.notation import LATIN
from calc.core.text import word
from ifcverdict.report.digest import Group, Overview, measured, method_title, subject_name
from ifcverdict.report.figures.table import table_cells
from ifcverdict.report.labels import NOTES
from ifcverdict.report.shown import escape, ratio, with_subscripts
from ifcverdict.report.steps import (
    Working,
    notes_once,
    says_more,
    source,
    starts_page,
    step_form,
    usual_document,
    value_text,
    workings,
)
from ifcverdict.report.svg import figure_svg
from ifcverdict.report.typeset import boxes
from ifcverdict.report.typeset.mathml import mathml


class Pool:
    """Things kept once each, in the order in which they were first asked for."""

    def __init__(self) -> None:
        self.items: list[Any] = []
        self._places: dict[Hashable, int] = {}

    def place(self, key: Hashable, make: Callable[..., Any], *arguments: Any) -> int:
        if (place := self._places.get(key)) is None:
            item = make(*arguments)
            place = self._places[key] = len(self.items)
            self.items.append(item)
        return place


class PageData:
    """`pictures` is the markup of the figures, which the page stores compressed; `data` is all the rest."""

    def __init__(self, overview: Overview, members: dict[str, list[int]], lang: Lang) -> None:
        self.lang = lang
        self._notation = LATIN  # of the calculation at hand
        self._texts, self._formulas, self._forms, self._steps, self._pictures = (Pool() for _ in range(5))
        self._text("")
        keys = dict.fromkeys(group.method for group in overview.groups)
        causes = []
        for cause in overview.causes:
            causes.append([group.number for group in cause.groups])
        self.data = {
            "groups": [self._group(group, members) for group in overview.groups],
            "methods": {escape(k): [escape(method_title(k, lang))] for k in keys},
            "causes": causes,
            "texts": self._texts.items,
            "formulas": self._formulas.items,
            "forms": self._forms.items,
            "steps": self._steps.items,
        }
        self.pictures: list[str] = self._pictures.items

    def _text(self, text: str | Text | Clause | None) -> int:
        worded = word(text or "", self.lang)
        return self._texts.place(worded, escape, worded)

    def _title(self, text: Text | None) -> int:
        worded = text.render(self.lang) if text else ""
        return self._texts.place((worded,), with_subscripts, worded) if "_" in worded else self._text(worded)

    def _notes(self, notes: Iterable[Note]) -> list[tuple[str, int, int]]:
        return [(note.kind.value, self._text(NOTES[note.kind]), self._title(note.text)) for note in notes]

    @staticmethod
    def _subject(subject: Subject, members: dict[str, list[int]]) -> tuple[str, str, list[int]]:
        places = [place for guid in subject.guids for place in members.get(guid, ())]
        return escape(subject_name(subject)), escape(" ".join(subject.guids)), places

    def _group(self, group: Group, members: dict[str, list[int]]) -> dict[str, Any]:
        calculation, lang = group.calculation, self.lang
        document = usual_document(calculation.inputs)
        self._notation = calculation.notation
        return {
            "name": escape(group.name),
            "method": escape(group.method),
            "status": group.status.rank,
            "utilisation": group.utilisation,
            "ratio": ratio(group.utilisation, lang),
            "caption": self._title(group.caption),
            "governing": calculation.checks.index(group.governing),
            "measured": calculation.checks.index(measured(group)),
            "leftOut": self._text(group.left_out(lang)),
            "saysMore": says_more(calculation),
            "startsPage": starts_page(calculation),
            "caveats": [self._text(NOTES[kind]) for kind in group.caveats],
            "subjects": [self._subject(subject, members) for subject in group.subjects],
            "results": [(self._title(value.title), escape(value_text(value, lang))) for value in calculation.results],
            "inputs": self._sheet(notes_once(calculation.inputs), document),
            "document": self._text(document),
            "notes": self._notes(calculation.notes),
            "figures": [self._figure(figure) for figure in group.figures()],
            "checks": [self._check(working) for working in workings(calculation)],
        }

    def _check(self, working: Working) -> tuple[Any, ...]:
        """In the order that `readCheck` of data.js takes them."""
        check: Check = working.check
        return (
            self._title(check.title),
            self._text(check.clause),
            check.status.rank,
            ratio(check.utilisation, self.lang),
            self._text(check.comparison.render(self.lang) if check.comparison else None),
            self._text(check.reason),
            self._title(check.where),
            self._title(check.advice),
            self._text(check.fix.strip()),
            self._sheet(working.carried, check.clause),
            self._sheet(working.steps, check.clause),
            self._notes(working.notes),
        )

    def _sheet(self, steps: Iterable[Step], under: Clause | None) -> list[int]:
        place = under and (under.document.en, under.number)
        found = []
        for step in steps:
            form = self._forms.place((step_form(step), place, self._notation), self._form, step, under)
            found.append(self._steps.place((form, step.value, step.arguments), self._step, form, step))
        return found

    def _step(self, form: int, step: Step) -> tuple[Any, ...]:
        return form, escape(boxes.result(step, self.lang)), *boxes.arguments(step, self.lang)

    def _form(self, step: Step, under: Clause | None) -> dict[str, Any]:
        formula = step.formula
        return {
            "title": self._title(step.title),
            "symbol": mathml((boxes.symbol(self._notation.name(step.symbol, self.lang)),)) if step.symbol else "",
            "source": self._text(source(step, under, self.lang)),
            "origin": step.origin.value,
            "worded": isinstance(step.value, str | Text),
            "formula": self._formulas.place((formula, self._notation), self._formula, formula) if formula else None,
            "notes": self._notes(step.notes),
        }

    def _formula(self, formula: Formula[Any]) -> dict[str, Any]:
        sides = []
        for side in filter(None, boxes.sides(formula, self.lang, self._notation)):
            sides.append([(mathml(piece), round(boxes.row_width(piece))) for piece in side])
        return {
            "sides": sides,
            "units": with_subscripts(boxes.stated_units(formula, self.lang, self._notation)),
        }

    def _figure(self, figure: Figure) -> tuple[str, int, int]:
        is_table = isinstance(figure, Table)
        markup = _table(figure, self.lang) if isinstance(figure, Table) else figure_svg(figure, self.lang)
        return "table" if is_table else "figure", self._title(figure.title), self._pictures.place(markup, str, markup)


def _table(table: Table, lang: Lang) -> str:
    cells = table_cells(table, lang)
    sides = [' class="num"' if numeric else "" for numeric in cells.numeric]

    def row(tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}{side}>%s</{tag}>" for side in sides) + "</tr>"

    pattern = f'<table class="data"><thead>{row("th")}</thead><tbody>{row("td") * len(cells.rows)}</tbody></table>'
    return pattern % tuple(map(with_subscripts, chain(cells.headings, *cells.rows)))
