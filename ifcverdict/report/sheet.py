"""results.xlsx: a row for each check, a row for each subject, and the run's inputs."""

from __future__ import annotations

from collections.abc import Iterator

from calc.core import Check, Lang, Note, Subject
from ifcverdict.report.digest import Group, file_role, groups, left_out, method_title
from ifcverdict.report.labels import NOTES, labels
from ifcverdict.report.workbook import Cell, Workbook
from ifcverdict.version import __version__
from mapping.results import Results

# Each column's label and width.
_WHO = {"name": 28, "GlobalId": 25}
_CHECKS = {
    "check": 44,
    "status": 16,
    "utilisation": 15,
    "value": 11,
    "condition": 10,
    "limit": 13,
    "unit": 9,
    "document": 24,
    "clause": 14,
    "where": 30,
    "reason": 60,
    "advice": 40,
    "fix": 30,
    "notes": 40,
    "method": 28,
    "subject_status": 16,
    "calculation": 12,
    "check_id": 24,
    "reason_code": 24,
}
_SUBJECTS = {
    "status": 16,
    "utilisation": 15,
    "governing": 44,
    "reason": 60,
    "method": 28,
    "calculation": 12,
    "left_out": 60,
}


def xlsx_report(results: Results, lang: Lang = "en") -> bytes:
    """Rows follow the report's order, the worst first."""
    words, book, ordered = labels(lang), Workbook(), groups(results)

    def columns(widths: dict[str, int]) -> list[tuple[str, int]]:
        return [(words.get(key, key), width) for key, width in widths.items()]

    def who(subject: Subject) -> str:
        return book.cells([subject.name, " ".join(subject.guids)])

    def check_rows() -> Iterator[str]:
        for group in ordered:
            shared = [book.cells(_check(check, group, lang)) for check in group.calculation.checks]
            for subject in group.subjects:
                first, last = who(subject), book.cells([subject.id])
                yield from (first + cells + last for cells in shared)

    def subject_rows() -> Iterator[str]:
        for group in ordered:
            values = group.calculation.values
            shared = book.cells([*_verdict(group, lang), *(values.get(key) for key in keys)])
            yield from (who(subject) + shared + book.cells([subject.id]) for subject in group.subjects)

    keys = {value.key: 16 for group in ordered for value in group.calculation.results}
    last = columns({"subject_id": 28})
    book.add(words["checks"], columns(_WHO | _CHECKS) + last, check_rows())
    book.add(words["members"], [*columns(_WHO | _SUBJECTS), *keys.items(), *last], subject_rows())
    book.add(words["inputs"], columns({"name": 36, "value": 50, "notes": 80}), map(book.cells, _run(results, lang)))
    return book.save()


def _check(check: Check, group: Group, lang: Lang) -> list[Cell]:
    compared: list[Cell] = [None] * 4
    if check.comparison:
        value, limit = check.comparison.value, check.comparison.limit
        compared = [value.shown, "≤" if check.comparison.sign == "<=" else "≥", limit.shown, value.unit.render(lang)]
    return [
        check.title.render(lang),
        (check.status.render(lang), check.status),
        check.utilisation,
        *compared,
        check.clause.document.render(lang),
        check.clause.number,
        *(text.render(lang) if text else None for text in (check.where, check.reason, check.advice)),
        check.fix,
        "\n".join(_note(note, lang) for note in check.notes),
        method_title(group.method, lang),
        (group.status.render(lang), group.status),
        group.number,
        check.id,
        check.reason.code if check.reason else None,
    ]


def _note(note: Note, lang: Lang) -> str:
    return f"{NOTES[note.kind].render(lang)}: {note.text.render(lang)}"


def _verdict(group: Group, lang: Lang) -> list[Cell]:
    check = group.governing
    return [
        (group.status.render(lang), group.status),
        group.utilisation,
        check.title.render(lang),
        check.reason.render(lang) if check.reason else None,
        method_title(group.method, lang),
        group.number,
        "; ".join(text.render(lang) for text in left_out(group.method)),
    ]


def _run(results: Results, lang: Lang) -> Iterator[list[Cell]]:
    words = labels(lang)
    yield [words["program"], f"ifcverdict {__version__}"]
    for file in results.inputs:
        yield [file_role(file, lang), file.name, f"SHA-256 {file.sha256}"]
    for status, count in results.counts.items():
        yield [(status.render(lang), status), count]
    for item in results.unread:
        yield [words["unread"], f"{item.ifc_class} {item.name} {item.guid}", item.reason.render(lang)]
    for key, texts in (("unmatched", results.unmatched), ("warnings", results.warnings)):
        for text in texts:
            yield [words[key], None, text.render(lang)]
