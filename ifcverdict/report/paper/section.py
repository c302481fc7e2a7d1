"""One calculation on paper: its outcome, inputs, drawings, the table of its checks, and those that are worked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from calc.core import Check, Lang, Status, Step, Text
from calc.core.check import ABOVE, BELOW
from calc.core.figure import Chart, Drawing, Figure, Table
from calc.core.units import Unit
from ifcverdict.report.digest import measured, method_title, subject_name
from ifcverdict.report.figures.lettering import width
from ifcverdict.report.figures.table import table_cells
from ifcverdict.report.paper.blocks import (
    Block,
    Grid,
    Heading,
    Panel,
    Paragraph,
    Pictures,
    Span,
    Spans,
    bold,
    faint,
    joined,
    lowered,
    titled,
    verdict,
)
from ifcverdict.report.paper.notes import Notes, cited
from ifcverdict.report.paper.plan import Part
from ifcverdict.report.paper.signed import signed
from ifcverdict.report.paper.words import (
    AS_IN,
    AS_THE_LEADER,
    CLAUSES_OF,
    DETAILING_MET,
    EXCEPT,
    LIKE,
    SAME,
    UNDER_NOTES,
    words_in,
)
from ifcverdict.report.paper.working import StepWriter
from ifcverdict.report.shown import ratio
from ifcverdict.report.steps import usual_document, value_text

_LONGEST_IN_CELL = 22  # letters; a longer result takes a line of its own
_PLAIN_REASONS = (ABOVE.en, BELOW.en)  # these say no more than the comparison does
_TELLING = 0.5  # a member's check that is met and used less than this is listed without its case and place
_WORTH_A_REFERENCE = 4  # equal rows; fewer are written again
_WIDEST_CELL = 290.0


class SectionWriter:
    def __init__(self, part: Part, steps: StepWriter, notes: Notes, lang: Lang) -> None:
        self.part, self.notes, self.lang = part, notes, lang
        self.group, self.calculation = part.group, part.group.calculation
        self.words = words_in(lang)
        self.steps = steps
        self._advised: set[str] = set()

    def blocks(self) -> Iterator[Block]:
        part, calculation = self.part, self.calculation
        yield Heading(2, f"{part.number}. {self.group.name}")
        if self.group.name.endswith("…"):
            names = ", ".join(dict.fromkeys(map(subject_name, self.group.subjects)))
            yield Paragraph([faint(f"{self.words['applies_to']}: {names}")], keep=True)
        if part.same_as:
            same = SAME(number=part.same_as.number).render(self.lang)
            yield Paragraph([Span(f"{same} {self.words['status']}: "), verdict(self.group.status, self.lang)])
            return
        if not part.leader or calculation.conclusion:
            yield self._outcome()
        _, inputs = self.steps.take(calculation.inputs)
        if part.leader:
            yield from self._in_brief(part.leader, inputs)
        else:
            yield from self._in_full(inputs)
        for number, place in enumerate(part.worked, 1):
            yield from self._worked(calculation.checks[place], f"{part.number}.{number}")
        for place, check in enumerate(calculation.checks):
            if place not in part.worked:
                yield from self.notes.unsaid(check.notes, whatever_the_figures=True)

    def _titled(self, text: Text) -> list[Span]:
        return titled(signed(text, self.lang))

    def _outcome(self) -> Panel:
        group, lang = self.group, self.lang
        line = [verdict(group.status, lang), Span("\u2003"), *self._titled(group.governing.title)]
        if group.utilisation is not None:
            line += [Span(f". {self.words['utilisation']} "), bold(ratio(group.utilisation, lang))]
            if measured(group) is not group.governing:
                line += [Span(" ("), *self._titled(measured(group).title), Span(")")]
        conclusion = [self._titled(self.calculation.conclusion)] if self.calculation.conclusion else []
        return Panel([line, *conclusion], group.status)

    def _under_notes(self) -> str:
        numbers = self.notes.numbers(note for note, _ in cited(self.calculation))
        return UNDER_NOTES(numbers=numbers).render(self.lang) if numbers else ""

    def _in_full(self, inputs: Sequence[Step]) -> Iterator[Block]:
        words, lang = self.words, self.lang
        yield Paragraph([faint(f"{method_title(self.group.method, lang)}. {self._under_notes()}")])
        yield from self.notes.unsaid(self.calculation.notes, again=True)
        if inputs:
            inputs, reference = self._unlike_the_first(inputs)
            document = usual_document(inputs)
            yield Heading(3, words["inputs"])
            if document:
                yield Paragraph([faint(CLAUSES_OF(document=document).render(lang))], keep=True)
            yield from self.steps.blocks(inputs, document)
            yield from reference
        figures = self.group.keep_figures()
        if self.part.worked or self.calculation.conclusion:
            yield from [Heading(3, words["figures"])] if figures else []
            yield from self._figures(figures)
            yield from self._results(figures)
        else:
            yield from self._figures(figures[:1])
        yield from self._checks(self.calculation.checks, headed=True)

    def _unlike_the_first(self, inputs: Sequence[Step]) -> tuple[Sequence[Step], list[Paragraph]]:
        """Without the values that the method's first calculation has given, and then a line that names them."""
        first = self.part.first
        if first is None:
            return inputs, []
        known = {self._as_shown(step) for step in first.group.calculation.inputs if step.symbol}
        same = [step for step in inputs if self._as_shown(step) in known]
        if len(same) < _WORTH_A_REFERENCE:
            return inputs, []
        values = joined([self.steps.stated(step) for step in same])
        line = Paragraph([faint(AS_IN(number=first.number).render(self.lang)), *values])
        return [step for step in inputs if self._as_shown(step) not in known], [line]

    def _as_shown(self, step: Step) -> tuple[str, str, str]:
        return step.symbol, step.title.render(self.lang), step.result(self.lang)

    def _in_brief(self, leader: Part, inputs: Sequence[Step]) -> Iterator[Block]:
        """What differs from the leader, and the drawing of the section if a check is worked or it is a structure."""
        lang = self.lang
        known = {self._as_shown(step) for step in leader.group.calculation.inputs}
        differing = []
        for step in inputs:
            if self._as_shown(step) not in known:
                differing.append([*titled(f"{step.title.render(lang)}: ", "Aside"), *self.steps.stated(step)])
        own = {(step.symbol, step.title.en) for step in inputs}
        absent = [step for step in leader.group.calculation.inputs if (step.symbol, step.title.en) not in own]
        if absent:
            names = [self.steps.named(step) for step in absent]
            differing.append([faint(f"{self.words['do_not_apply']}: "), *joined(names, ", ")])
        listed = [check for check in self.calculation.checks if not (check.detailing and check.status is Status.PASS)]
        met = len(self.calculation.checks) - len(listed)
        closing = [DETAILING_MET(count=met).render(lang) if met else ""]
        leaders = {_found(check, lang) for check in leader.group.calculation.checks if check.status is Status.PASS}
        unlike = [check for check in listed if _found(check, lang) not in leaders or check is self.group.governing]
        if len(listed) - len(unlike) < _WORTH_A_REFERENCE:
            unlike = listed
        else:
            closing.append(AS_THE_LEADER(count=len(listed) - len(unlike), number=leader.number).render(lang))
        closing.append(self._under_notes())
        opening = (EXCEPT if differing else LIKE)(number=leader.number).render(lang)
        if inputs:
            status = [Span(f". {self.words['status']}: "), verdict(self.group.status, lang), Span(". ")]
            yield Paragraph([Span(opening), *joined(differing), *status, faint(" ".join(filter(None, closing)))])
        yield from self.notes.unsaid(self.calculation.notes)
        yield from self._checks(unlike, headed=False)
        if self.part.worked or self.calculation.conclusion:
            drawings = [figure for figure in self.group.keep_figures() if isinstance(figure, Drawing)]
            yield from self._figures(drawings[:1])

    def _results(self, figures: Sequence[Figure]) -> Iterator[Block]:
        """Two to a row. One that was not found is left out, and so is one that the inputs or a table have given."""
        given: set[tuple[object, Unit]] = {(step.value, step.unit) for step in self.calculation.inputs}
        for table in figures:
            if isinstance(table, Table):
                units = [unit for _, unit in table.columns]
                for row in table.rows:
                    given.update(pair for pair in zip(row, units, strict=False) if isinstance(pair[0], float))
        cells, sentences = [], []
        for value in self.calculation.results:
            is_given = value.si and value.unit.key and (value.si, value.unit) in given
            if value.shown is not None and not is_given:
                title, shown = self._titled(value.title), value_text(value, self.lang)
                if len(shown) > _LONGEST_IN_CELL:
                    sentences.append(Paragraph([*title, Span(": "), bold(shown)]))
                else:
                    cells.append([title, [bold(shown)]])
        half = (len(cells) + 1) // 2
        rows = [[*left, *(right or ([], []))] for left, right in zip_longest(cells[:half], cells[half:])]
        if rows or sentences:
            yield Heading(3, self.words["results"])
        if rows:
            yield Grid([35, 15, 35, 15], rows)
        yield from sentences

    def _checks(self, checks: Sequence[Check], headed: bool) -> Iterator[Block]:
        """Their table. Rules that are met with no figure to show share one paragraph, and reasons stand below."""
        words, lang = self.words, self.lang
        leader = (self.part.leader or self.part).group.calculation
        [(document, _)] = Counter(check.clause.document for check in leader.checks).most_common(1)
        if headed:
            yield Heading(3, words["checks"])
            yield Paragraph([faint(CLAUSES_OF(document=document).render(lang))], keep=True)
        rows, also_met = [], []
        for check in checks:
            place = self.notes.place(check.clause, document)
            if check.status is Status.PASS and check.utilisation is None and check.comparison is None:
                also_met.append([*titled(lowered(check.title.render(lang))), faint(f" ({place})")])
            elif check.status is not Status.NOT_APPLICABLE:
                rows.append(self._row(check, place))
        if rows:
            head = [words[key] for key in ("check", "section", "condition", "utilisation_short", "status")]
            yield Grid([46, 12, 22, 6, 14], rows, head, right=[3])
        if also_met:
            yield Paragraph([Span(f"{words['also_met']}: "), *joined(also_met), Span(".")])

        worked = {id(self.calculation.checks[place]) for place in self.part.worked}
        reasons: dict[str, list[str]] = {}
        for check in checks:
            if check.reason and check.reason.en not in _PLAIN_REASONS and id(check) not in worked:
                why = f"{check.status.render(lang)}. {signed(check.reason, lang)}"
                reasons.setdefault(why, []).append(check.title.render(lang))
        for reason, titles in reasons.items():
            yield Paragraph(titled(f"{'; '.join(titles)}: {reason.rstrip('.')}."), "Note")
        for check in checks:
            if id(check) not in worked:
                yield from map(Paragraph, self._advice(check))

    def _row(self, check: Check, place: str) -> list[Spans]:
        lang, what = self.lang, self._titled(check.title)
        is_telling = check is self.group.governing or (check.utilisation or 0.0) >= _TELLING
        is_telling = is_telling or self.calculation.conclusion is not None
        if check.where and (check.status is not Status.PASS or (is_telling and not check.detailing)):
            what += titled(f" ({check.where.render(lang)})", "Aside")
        return [
            what,
            [faint(place)],
            [Span(check.comparison.render(lang) if check.comparison else "")],
            [Span(ratio(check.utilisation, lang))],
            [verdict(check.status, lang)._replace(bold=check.status is Status.FAIL)],
        ]

    def _advice(self, check: Check) -> list[Spans]:
        """The line of advice, unless it has been given."""
        text = signed(check.advice, self.lang) if check.advice else ""
        if not text or text in self._advised:
            return []
        self._advised.add(text)
        return [[bold(f"{self.words['advice']}: "), *titled(text)]]

    def _figures(self, figures: Sequence[Figure]) -> Iterator[Block]:
        pictures: list[tuple[Drawing | Chart, Spans]] = []
        tables = []
        for figure in figures:
            if isinstance(figure, Table):
                tables.append(figure)
            else:
                number = f"{self.words['figure']} {self.part.number}.{len(pictures) + 1} — "
                pictures.append((figure, [Span(number), *self._titled(figure.title)]))
        if pictures:
            yield Pictures(pictures)
        for count, table in enumerate(tables, 1):
            number = f"{self.words['table']} {self.part.number}.{count} — "
            yield Paragraph([Span(number), *self._titled(table.title)], "Caption", keep=True)
            yield _data_table(table, self.lang)

    def _worked(self, check: Check, number: str) -> Iterator[Block]:
        words, lang = self.words, self.lang
        yield Heading(3, f"{number}. {check.title.render(lang)}")
        where = f". {words['where']}: {check.where.render(lang)}" if check.where else ""
        yield Paragraph(titled(check.clause.render(lang) + where, "Aside"), keep=True)
        quoted, steps = self.steps.take(check.steps)
        if quoted:
            yield Paragraph([faint(f"{words['carried']}: "), *joined([self.steps.stated(step) for step in quoted])])
        yield from self.steps.blocks(steps, check.clause)
        yield from self.notes.unsaid(check.notes)

        line = [bold(f"{check.comparison.render(lang)}.  ")] if check.comparison else []
        if check.utilisation is not None:
            line += [Span(f"{words['utilisation']} "), bold(ratio(check.utilisation, lang)), Span(" — ")]
        lines: list[Spans] = [[*line, verdict(check.status, lang)]]
        if check.reason and check.reason.en not in _PLAIN_REASONS:
            lines.append(self._titled(check.reason))
        yield Panel(lines + self._advice(check), check.status)


def _found(check: Check, lang: Lang) -> tuple[str, Status, str]:
    return check.id, check.status, check.comparison.render(lang) if check.comparison else ""


def _data_table(figure: Table, lang: Lang) -> Grid:
    """Each column is as wide as its longest cell, or the longest word of its heading."""
    cells = table_cells(figure, lang)
    shares = []
    for column, title in enumerate(cells.headings):
        cell_widths = [min(width(row[column]), _WIDEST_CELL) for row in cells.rows]
        shares.append(14 + max([0.0, *map(width, title.split()), *cell_widths]))
    rows = [list(map(titled, row)) for row in cells.rows]
    return Grid(shares, rows, cells.headings, [column for column, numeric in enumerate(cells.numeric) if numeric])
