"""Says each note once.

Readings and misprints stand under their document, and assumptions and unconfirmed values under the inputs. They are
numbered, and whatever rests on one cites its number. A note that only informs stands where it first applies.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from calc.core import Calculation, Clause, Lang, Note, NoteKind, Text
from ifcverdict.report.labels import NOTES
from ifcverdict.report.paper.blocks import WARNING, Paragraph, Span, titled
from ifcverdict.report.paper.signed import cut, is_for_the_user, signed

_OF_A_DOCUMENT = (NoteKind.READING, NoteKind.MISPRINT)


class _Entry(NamedTuple):
    """`document` is None for a note that is about no document."""

    kind: NoteKind
    document: Text | None
    checks: dict[str, None]  # the titles of those that rest on it


def cited(calculation: Calculation) -> Iterator[tuple[Note, Clause]]:
    """Every note, with the nearest clause."""
    usual = calculation.governing.clause
    for step in calculation.inputs:
        for note in step.notes:
            yield note, step.clause or usual
    for check in calculation.checks:
        for note in check.notes:
            own = (step.clause for step in check.steps if step.clause and note in step.notes)
            yield note, next(own, check.clause) if note.kind in _OF_A_DOCUMENT else check.clause
    for note in calculation.notes:
        yield note, usual


def informing(note: Note, lang: Lang) -> str:
    """The words of a note that only informs. Empty for any other, and for one that is all about what to type."""
    if note.kind is not NoteKind.INFO or is_for_the_user(cut(note.text).ru):
        return ""
    return signed(note.text, lang)


class Notes:
    def __init__(self, calculations: Sequence[Calculation], lang: Lang) -> None:
        self.lang = lang
        self.documents = _documents(calculations)
        self._entries: dict[str, _Entry] = {}
        for calculation in calculations:
            for note, clause in cited(calculation):
                if note.kind is not NoteKind.INFO:
                    document = (note.document or clause.document) if note.kind in _OF_A_DOCUMENT else None
                    self._entries.setdefault(signed(note.text, lang), _Entry(note.kind, document, {}))
            for check in calculation.checks:
                for note in check.notes:
                    if note.kind is NoteKind.UNCONFIRMED:
                        self._entries[signed(note.text, lang)].checks[check.title.render(lang)] = None
        noted = [entry.document for entry in self._entries.values() if entry.document]
        self.documents = list(dict.fromkeys([*self.documents, *noted]))
        places = {document: place for place, document in enumerate([*self.documents, None])}
        ordered = sorted(self._entries, key=lambda text: places[self._entries[text].document])
        self._numbers = {text: number for number, text in enumerate(ordered, 1)}
        self._said: set[str] = set()

    def listed(self, document: Text | None) -> Iterator[Paragraph]:
        """The numbered notes on a document, or with None those on no document."""
        for text, number in self._numbers.items():
            entry = self._entries[text]
            if entry.document == document:
                note = self._paragraph(f"{number}. ", entry.kind, text)
                checks = titled(f" ({'; '.join(entry.checks)})", "Aside") if entry.checks else []
                yield note._replace(spans=[*note.spans, *checks])

    def place(self, clause: Clause, usual: Text) -> str:
        """A clause for a table: its number, after that of its document in the list unless that is the `usual` one."""
        if not clause.number:
            return "—"
        if clause.document == usual or clause.document not in self.documents:
            return clause.number if clause.document == usual else clause.render(self.lang)
        return f"[{self.documents.index(clause.document) + 1}] {clause.number}"

    def numbers(self, notes: Iterable[Note]) -> str:
        """Such as "1–4, 7". Empty if none of them has a number."""
        found = {self._numbers.get(signed(note.text, self.lang)) for note in notes}
        runs: list[list[int]] = []
        for number in sorted(filter(None, found)):
            if not runs or number != runs[-1][-1] + 1:
                runs.append([])
            runs[-1].append(number)
        return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)

    def unsaid(
        self, notes: Iterable[Note], whatever_the_figures: bool = False, again: bool = False
    ) -> Iterator[Paragraph]:
        """Those that inform. With `whatever_the_figures`, one that was said with other figures is not said again.

        With `again`, all are said: what a whole calculation leaves out must stand at its head.
        """
        for note in notes:
            text = informing(note, self.lang)
            if text and (again or (note.text.en if whatever_the_figures else text) not in self._said):
                self._said |= {text, note.text.en}
                yield self._paragraph("", note.kind, text)

    def _paragraph(self, number: str, kind: NoteKind, text: str) -> Paragraph:
        colour = WARNING if kind in (NoteKind.MISPRINT, NoteKind.UNCONFIRMED) else ""
        name = Span(f"{number}{NOTES[kind].render(self.lang)}. ", bold=True, colour=colour)
        return Paragraph([name, *titled(text)], "Note")


def _documents(calculations: Iterable[Calculation]) -> list[Text]:
    """Those of which any check or step cites a clause, in the order of their first use."""
    found: dict[str, Text] = {}
    for calculation in calculations:
        clauses = [check.clause for check in calculation.checks]
        for steps in (calculation.inputs, *(check.steps for check in calculation.checks)):
            clauses += [step.clause for step in steps if step.clause]
        for clause in clauses:
            if clause.number:
                found.setdefault(clause.document.en, clause.document)
    return list(found.values())
