"""One calculation in the Word file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import Any

from calc.core import Clause, Formula, Lang, Note, NoteKind, Origin, Status, Step, Text
from calc.core.expression import split_symbol
from calc.core.figure import Figure, Table
from ifcverdict.report.digest import Group, Overview, measured, method_title, subject_name
from ifcverdict.report.figures import lay_out
from ifcverdict.report.figures.lettering import width
from ifcverdict.report.figures.table import table_cells
from ifcverdict.report.labels import NOTES, labels
from ifcverdict.report.png import scene_png
from ifcverdict.report.shown import escape, ratio
from ifcverdict.report.steps import (
    Working,
    figures_of,
    notes_once,
    says_more,
    source,
    starts_page,
    usual_document,
    value_text,
    workings,
)
from ifcverdict.report.typeset import boxes
from ifcverdict.report.typeset.omml import omml
from ifcverdict.report.word import markup
from ifcverdict.report.word.markup import KEEP, TAB, aside, code, heading, paragraph, run, status_run, table, titled
from ifcverdict.report.word.package import Package

_LINE = 42.0  # ems of an equation; LibreOffice never breaks one, so lines are broken here
_PAGE = (650.0, 860.0)  # pixels
_FIGURE_SCALE = 0.85
_FIGURE_GAP = 12.0
_NARROWEST_CAPTION = 150.0


class CalculationWriter:
    def __init__(self, overview: Overview, package: Package, lang: Lang) -> None:
        self.overview, self.package, self.lang = overview, package, lang
        self.words = labels(lang)
        self._sides = cache(self._typeset)
        self._pictures: dict[str, bytes] = {}

    def calculation(self, group: Group) -> str:
        calculation = group.calculation
        parts = [*self._opening(group), *self._tables(group), *self._figures(group)]
        if says_more(calculation):
            for i, working in enumerate(workings(calculation), 1):
                parts += self._check(working, f"{group.number}.{i}")
        return "".join(parts)

    def _title(self, text: Text) -> str:
        return titled(text.render(self.lang))

    def _ratio(self, utilisation: float | None) -> str:
        shown = run(f"{self.words['utilisation']} ") + run(ratio(utilisation, self.lang), bold=True)
        return "" if utilisation is None else shown

    def _opening(self, group: Group) -> Iterator[str]:
        lang, words, check = self.lang, self.words, group.governing
        new_page = markup.NEW_PAGE if starts_page(group.calculation) else ""
        yield paragraph(run(f"{group.number}. {group.name}"), "Heading1", new_page)
        yield paragraph(aside(method_title(group.method, lang)), more=KEEP)
        other = "" if measured(group) is check else run(" (") + self._title(measured(group).title) + run(")")
        caveats = ", ".join(NOTES[kind].render(lang).lower() for kind in group.caveats)
        lines = [
            status_run(group.status, lang)
            + run("   ")
            + self._title(check.title)
            + aside(f"  {check.clause.render(lang)}"),
            run(check.reason.render(lang)) if check.reason else "",
            self._ratio(group.utilisation) + other,
            caveats and run(f"{words['rests_on']}: {caveats}", colour=markup.WARNING),
        ]
        yield markup.panel(lines, group.status)
        if group.left_out(lang) and group.status is not Status.NOT_APPLICABLE:
            yield paragraph(aside(f"{words['left_out']}: {group.left_out(lang)}"))
        if len(group.subjects) > 1 or group.subjects[0].guids:
            named = (aside(f"{subject_name(subject)} ") + code(" ".join(subject.guids)) for subject in group.subjects)
            yield paragraph(aside(f"{words['applies_to']}: ") + aside("; ").join(named))
        yield self._notes(group.calculation.notes)

    def _tables(self, group: Group) -> Iterator[str]:
        lang, words, calculation = self.lang, self.words, group.calculation
        if len(calculation.checks) > 1:
            rows = [
                [
                    run(f"{group.number}.{i}"),
                    self._title(check.title),
                    run(check.comparison.render(lang) if check.comparison else ""),
                    status_run(check.status, lang),
                    run(ratio(check.utilisation, lang)),
                ]
                for i, check in enumerate(calculation.checks, 1)
            ]
            head = [words[key] for key in ("number", "check", "condition", "status", "utilisation_short")]
            yield heading(words["checks"]) + table([7, 42, 27, 17, 7], rows, head, right=[4])
        if calculation.results:
            rows = [
                [self._title(value.title), run(value_text(value, lang), bold=True)] for value in calculation.results
            ]
            yield heading(words["results"]) + table([75, 25], rows, right=[1])
        if calculation.inputs:
            document = usual_document(calculation.inputs)
            yield heading(words["inputs"]) + (paragraph(aside(document.render(lang)), more=KEEP) if document else "")
            yield self._steps(notes_once(calculation.inputs), document)

    def _figures(self, group: Group) -> Iterator[str]:
        figures = figures_of(group.calculation)
        if figures:
            yield heading(self.words["figures"])
        row: list[tuple[float, str, str]] = []
        for i, drawn in enumerate((figure for figure in figures if not isinstance(figure, Table)), 1):
            wide, picture = self._picture(drawn)
            room = max(wide, _NARROWEST_CAPTION) + _FIGURE_GAP
            if row and sum(share for share, _, _ in row) + room > _PAGE[0] + _FIGURE_GAP:
                yield markup.side_by_side(row)
                row = []
            row.append((room, picture, run(f"{self.words['figure']} {group.number}.{i}. ") + self._title(drawn.title)))
        if row:
            yield markup.side_by_side(row)
        for i, listed in enumerate((figure for figure in figures if isinstance(figure, Table)), 1):
            caption = run(f"{self.words['table']} {group.number}.{i}. ") + self._title(listed.title)
            yield paragraph(caption, "Caption", KEEP) + _data_table(listed, self.lang)

    def _picture(self, figure: Figure) -> tuple[float, str]:
        """Its width on the page, and its run."""
        scene = lay_out(figure, self.lang)
        if (key := repr(scene)) not in self._pictures:
            self._pictures[key] = scene_png(scene)
        wide, high = scene.box[2] - scene.box[0], scene.box[3] - scene.box[1]
        scale = min(_FIGURE_SCALE, _PAGE[0] / wide, _PAGE[1] / high)
        title = figure.title.render(self.lang)
        return wide * scale, self.package.picture(self._pictures[key], wide * scale, high * scale, title)

    def _check(self, working: Working, number: str) -> Iterator[str]:
        lang, words, check = self.lang, self.words, working.check
        yield paragraph(run(f"{number}  ") + self._title(check.title), "Heading2")
        where = f". {words['where']}: {check.where.render(lang)}" if check.where else ""
        yield paragraph(aside(check.clause.render(lang)) + titled(where, "Aside"), more=KEEP)
        if working.carried:
            yield paragraph(aside(f"{words['carried']}: ") + run("; ").join(map(self._stated, working.carried)))
        yield self._steps(working.steps, check.clause) + self._notes(working.notes)
        compared = run(f"{check.comparison.render(lang)}     ", bold=True) if check.comparison else ""
        why = run(f"{check.reason.render(lang) if check.reason else words['met']}  ")
        lines = [
            (compared or why) + self._ratio(check.utilisation) + TAB + status_run(check.status, lang),
            why if compared and check.reason else "",
            run(f"{words['advice']}: ", bold=True) + self._title(check.advice) if check.advice else "",
        ]
        yield markup.panel(lines, check.status) + markup.job_lines(words["fix"], check.fix.strip())

    def _steps(self, steps: Iterable[Step], under: Clause | None) -> str:
        """A run of plain values makes a table. A note ends the table, to stand under its value."""
        parts = []
        for worked, some in groupby(steps, lambda step: step.formula is not None):
            if worked:
                parts += [self._worked(step, under) for step in some]
                continue
            rows = []
            for step in some:
                rows.append([self._title(step.title), self._stated(step), self._source(step, under)])
                if step.notes:
                    parts += [table([46, 32, 22], rows, right=[2]), self._notes(step.notes)]
                    rows = []
            parts.append(table([46, 32, 22], rows, right=[2]))
        return "".join(parts)

    def _source(self, step: Step, under: Clause | None) -> str:
        colour = markup.WARNING if step.origin is Origin.DEFAULT else ""
        return run(source(step, under, self.lang), colour=colour, style="Aside")

    def _stated(self, step: Step) -> str:
        """`symbol = result` as ordinary text."""
        shown = boxes.result(step, self.lang)
        if not step.symbol:
            return run(shown)
        letter, subscript = split_symbol(step.symbol)
        return run(letter, style="Letter") + run(subscript, low=True) + run(f"\u00a0=\u00a0{shown}")

    def _worked(self, step: Step, under: Clause | None) -> str:
        assert step.formula is not None
        last = boxes.operator("="), boxes.upright(boxes.result(step, self.lang))
        sides = [*self._sides(step.formula), [(omml(last), boxes.row_width(last))]]
        values = [escape(value) for value in boxes.arguments(step, self.lang)]
        *first, final = (
            f'<m:oMathPara><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr><m:oMath>{boxes.fill(line, values)}'
            "</m:oMath></m:oMathPara>"
            for line in _lines(boxes.symbol(step.symbol), sides)
        )
        units = boxes.stated_units(step.formula, self.lang)
        return (
            paragraph(self._title(step.title) + run("  ") + TAB + self._source(step, under), more=KEEP)
            + "".join(paragraph(line, "Equation", KEEP) for line in first)
            + paragraph(final, "Equation")
            + (units and paragraph(titled(f"{self.words['in_units']}: {units}"), "Note"))
            + self._notes(step.notes)
        )

    def _typeset(self, formula: Formula[Any]) -> list[list[tuple[str, float]]]:
        sides = []
        for side in filter(None, boxes.sides(formula, self.lang)):
            sides.append([(omml(row), boxes.row_width(row)) for row in side])
        return sides

    def _notes(self, notes: Iterable[Note]) -> str:
        def name(kind: NoteKind) -> str:
            colour = markup.WARNING if kind in (NoteKind.MISPRINT, NoteKind.UNCONFIRMED) else ""
            return run(f"{NOTES[kind].render(self.lang)}. ", bold=True, colour=colour)

        return "".join(paragraph(name(note.kind) + self._title(note.text), "Note") for note in notes)


def _lines(symbol: boxes.Symbol, sides: list[list[tuple[str, float]]]) -> list[str]:
    """Breaks before an equals sign if the side would then fit, else at an operator."""
    lines, used = [omml((symbol,))], symbol.width
    for place, side in enumerate(sides):
        whole = sum(size for _, size in side)
        for i, (piece, size) in enumerate(side):
            if (place or i) and used + (size if i else whole) > _LINE:
                lines.append(omml((boxes.upright("\u00a0"),)))  # an operator needs something before it
                used = 0.0
            lines[-1] += piece
            used += size
    return lines


def _data_table(figure: Table, lang: Lang) -> str:
    """Each column is as wide as its longest cell, or the longest word of its heading."""
    cells = table_cells(figure, lang)
    shares = []
    for column, title in enumerate(cells.headings):
        cell_widths = [min(width(row[column]), 220.0) for row in cells.rows]
        shares.append(14 + max([0.0, *map(width, title.split()), *cell_widths]))
    rows = (list(map(titled, row)) for row in cells.rows)
    return table(shares, rows, cells.headings, [i for i, numeric in enumerate(cells.numeric) if numeric])
