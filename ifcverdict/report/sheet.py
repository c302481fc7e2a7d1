"""results.xlsx: a row for each check, a row for each subject, the run's inputs, and the schedule of steel."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from calc.core import Check, Lang, Note, Subject
from ifcverdict.report.digest import Group, file_role, groups, method_title
from ifcverdict.report.labels import NOTES, labels
from ifcverdict.report.schedule_sheet import schedule_table
from ifcverdict.report.spreadsheet import Cell, Column, Table, spreadsheet
from ifcverdict.version import __version__
from mapping.reading.causes import by_cause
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
_ID = {"subject_id": 28}
_INPUTS = {"name": 36, "value": 50, "notes": 80}
_VALUE_WIDTH = 16


def xlsx_report(results: Results, lang: Lang = "en") -> bytes:
    """Rows follow the report's order, the worst first."""
    words, ordered = labels(lang), groups(results)
    value_keys: dict[str, int] = {}
    for group in ordered:
        value_keys |= dict.fromkeys(group.calculation.values, _VALUE_WIDTH)

    def columns(widths: dict[str, int]) -> list[Column]:
        return [Column(words.get(key, key), width) for key, width in widths.items()]

    value_columns = [Column(key, width) for key, width in value_keys.items()]
    subject_columns = columns(_WHO | _SUBJECTS) + value_columns + columns(_ID)
    tables = [
        Table(words["checks"], columns(_WHO | _CHECKS | _ID), _check_rows(ordered, lang)),
        Table(words["members"], subject_columns, _subject_rows(ordered, list(value_keys), lang)),
        Table(words["inputs"], columns(_INPUTS), _run(results, lang)),
    ]
    if results.schedule:
        tables.append(schedule_table(results.schedule, lang))
    return spreadsheet(tables)


def _check_rows(ordered: Sequence[Group], lang: Lang) -> Iterator[list[Cell]]:
    for group in ordered:
        checks = [_check(check, group, lang) for check in group.calculation.checks]
        for subject in group.subjects:
            for cells in checks:
                yield _row(subject, cells)


def _subject_rows(ordered: Sequence[Group], value_keys: Sequence[str], lang: Lang) -> Iterator[list[Cell]]:
    for group in ordered:
        values = group.calculation.values
        cells = _verdict(group, lang) + [values.get(key) for key in value_keys]
        for subject in group.subjects:
            yield _row(subject, cells)


def _row(subject: Subject, cells: list[Cell]) -> list[Cell]:
    return [subject.name, " ".join(subject.guids), *cells, subject.id]


def _check(check: Check, group: Group, lang: Lang) -> list[Cell]:
    compared: list[Cell] = [None, None, None, None]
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
        group.left_out(lang),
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
    fits = [line for match in results.analysis for line in match.lines]
    for key, texts in (("analysis", fits), ("unmatched", results.unmatched)):
        for text in texts:
            yield [words[key], None, text.render(lang)]
    for cause in by_cause(results.warnings):
        for line in cause.every_wording:
            yield [words["warnings"], None, line.render(lang)]
