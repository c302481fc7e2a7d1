"""The title, sections 2 to 4, and the appendices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from calc.core import Document, Lang, Status
from ifcverdict.report.digest import Overview, method_title, subject_name
from ifcverdict.report.paper.blocks import Block, Grid, Heading, Paragraph, Span, Spans, bold, faint, titled, verdict
from ifcverdict.report.paper.notes import Notes, informing
from ifcverdict.report.paper.plan import Part
from ifcverdict.report.paper.signed import is_for_the_user, signed
from ifcverdict.report.paper.words import APPENDIX, LETTERS, words_in
from ifcverdict.report.shown import ratio
from ifcverdict.version import __version__

_GUIDS_IN_A_ROW = 60  # a row of a table must fit on a page


def title(overview: Overview, lang: Lang) -> Iterator[Block]:
    used = [group.method for group in overview.groups if group.calculation.conclusion]
    used += [group.method for group in overview.groups if group.calculation.inputs]
    yield Heading(0, words_in(lang)["paper"])
    yield Paragraph([Span(". ".join(method_title(method, lang) for method in dict.fromkeys(used)))])
    yield Paragraph([faint(overview.about)])


def documents(notes: Notes, lang: Lang) -> Iterator[Block]:
    yield Heading(1, f"2. {words_in(lang)['documents']}")
    for number, document in enumerate(notes.documents, 1):
        own = list(notes.listed(document))
        name = document.title.render(lang) if isinstance(document, Document) and document.title else ""
        yield Paragraph([Span(f"[{number}] "), bold(f"{document.render(lang)}. "), Span(name)], keep=bool(own))
        yield from own


def inputs(overview: Overview, notes: Notes, lang: Lang) -> Iterator[Block]:
    words = words_in(lang)
    yield Heading(1, f"3. {words['inputs']}")
    rows: list[Sequence[Spans]] = []
    for role, name, sha256 in overview.files:
        rows.append([[faint(role)], [Span(name)], [Span(sha256, "Code")]])
    rows.append([[faint(words["program"])], [Span(f"ifcverdict {__version__}")], []])
    yield Grid([18, 24, 58], rows, ["", words["file"], "SHA-256"])
    if lines := [line for line in overview.remarks["analysis"] if not is_for_the_user(line)]:
        yield Heading(2, words["analysis"])
        yield from (Paragraph([Span(line)]) for line in lines)
    if premises := list(notes.listed(None)):
        yield Heading(2, words["premises"])
        yield from premises


def schedule(parts: Sequence[Part], lang: Lang) -> Iterator[Block]:
    words = words_in(lang)
    yield Heading(1, f"4. {words['schedule']}")
    rows = []
    for part in parts:
        group = part.group
        used = "" if group.status is Status.NOT_APPLICABLE else ratio(group.utilisation, lang)
        row = [
            [Span(part.number or "—")],
            [Span(group.name)],
            [Span(str(len(group.subjects)))],
            titled(signed(group.caption, lang)),
            [Span(used)],
            [verdict(group.status, lang)],
        ]
        rows.append(row)
    head = [words[key] for key in ("section", "name", "count", "governing", "utilisation_short", "status")]
    yield Grid([7, 28, 5, 36, 7, 17], rows, head, right=[2, 4])
    yield from _findings([part for part in parts if not part.is_written], lang)


def _findings(parts: Sequence[Part], lang: Lang) -> Iterator[Block]:
    """Those that have no calculation, but a place, advice or a note that the list does not show."""
    words, rows = words_in(lang), []
    for part in parts:
        calculation, check = part.group.calculation, part.group.governing
        notes = [text for note in (*calculation.notes, *check.notes) if (text := informing(note, lang))]
        if check.where or check.advice or notes:
            where = titled(f"\n{check.where.render(lang)}", "Aside") if check.where else []
            found = [signed(check.reason, lang), *notes] if check.reason else notes
            advice = titled(signed(check.advice, lang)) if check.advice else []
            rows.append([[Span(part.group.name), *where], titled("\n".join(found)), advice])
    if rows:
        yield Heading(2, words["findings"])
        yield Grid([26, 48, 26], rows, [words["name"], words["reason"], words["advice"]])


def appendices(overview: Overview, parts: Sequence[Part], lang: Lang) -> Iterator[Block]:
    words, letters = words_in(lang), iter(LETTERS)
    rows = []
    for part in parts:
        for subject in part.group.subjects:
            for start in range(0, len(subject.guids), _GUIDS_IN_A_ROW):
                guids = Span(" ".join(subject.guids[start : start + _GUIDS_IN_A_ROW]), "Code")
                rows.append([[Span(part.number or "—")], [Span(subject_name(subject))], [guids]])
    if rows:
        yield Heading(1, APPENDIX(letter=next(letters), title=words["identifiers"]).render(lang))
        yield Grid([7, 25, 68], rows, [words["section"], words["name"], "GlobalId"])

    remarks = {key: items for key, items in overview.remarks.items() if key != "not_applicable"}
    remarks["analysis"] = [line for line in remarks["analysis"] if is_for_the_user(line)]
    if any(remarks.values()):
        yield Heading(1, APPENDIX(letter=next(letters), title=words["remarks"]).render(lang))
    for key, items in remarks.items():
        if items:
            yield Heading(2, words[key])
            yield from (Paragraph([Span(item)]) for item in items)
