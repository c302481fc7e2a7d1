"""The calculation that an engineer signs, as blocks that the Word file and the printed page both set.

It runs as a Russian calculation does: title, conclusion, documents used, inputs, calculation. The appendices hold what
is for programs and modellers: GlobalIds and the remarks on the input. `plan` decides what is worked in full.
"""

from __future__ import annotations

from collections.abc import Iterator

from calc.core import Lang
from ifcverdict.report.digest import Overview
from ifcverdict.report.paper import front
from ifcverdict.report.paper.blocks import Block, Heading, Paragraph, faint
from ifcverdict.report.paper.conclusion import conclusion
from ifcverdict.report.paper.notes import Notes
from ifcverdict.report.paper.plan import CALCULATION, plan
from ifcverdict.report.paper.section import SectionWriter
from ifcverdict.report.paper.words import words_in
from ifcverdict.report.paper.working import StepWriter


def paper(overview: Overview, lang: Lang, full: bool = False) -> Iterator[Block]:
    """With `full`, every step of every check is worked."""
    words, parts = words_in(lang), plan(overview.groups, lang, full)
    notes = Notes([part.group.calculation for part in parts], lang)
    yield from front.title(overview, lang)
    yield from conclusion(overview, parts, lang)
    yield from front.documents(notes, lang)
    yield from front.inputs(overview, notes, lang)
    yield from front.schedule(parts, lang)
    written = [part for part in parts if part.is_written]
    if written:
        yield Heading(1, f"{CALCULATION}. {words['calculation']}")
        if not full:
            yield Paragraph([faint(words["governing_only"])], keep=True)
    typeset: set[object] | None = None if full else set()
    for part in written:
        steps = StepWriter(part.group.calculation.notation, notes, lang, typeset)
        yield from SectionWriter(part, steps, notes, lang).blocks()
    yield from front.appendices(overview, parts, lang)
