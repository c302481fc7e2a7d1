"""What deserves a BCF topic, worded in the run's language."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from calc.core import Calculation, Check, Lang, NoteKind, Status, Subject, Text
from ifc_io.bcf.xml import guid_of
from mapping.results import Results, Unread

Kind = Literal["subject", "cause", "unread"]

COLOURS = {
    Status.FAIL: "D93025",
    Status.REVIEW: "F29900",
    Status.NOT_CHECKED: "4A7FC1",
    Status.PASS: "2E9E5B",
    Status.NOT_APPLICABLE: "9AA0A6",
}

_TITLE_LENGTH = 120
_MOST_LINES, _MOST_NAMES = 25, 8
_TABLE_HEADER = re.compile(r"\[[^\[\]]+\]")

_HEADINGS = {Status.FAIL: Text("Fails", "Не выполнено"), Status.REVIEW: Text("To review", "Требует решения")}
_HEADLINES = {
    Status.FAIL: Text("fails “{title}”", "не выполнено «{title}»"),
    Status.REVIEW: Text("review “{title}”", "требует решения «{title}»"),
}
_AND_MORE = Text("… and {count} more", "… и ещё {count}")
_UTILISATION = Text("Utilisation: {value}", "Коэффициент использования: {value}")
_WHERE = Text("Where: {where}", "Где: {where}")
_WOULD_PASS = Text("To pass: {advice}", "Чтобы выполнить: {advice}")
_AT_MOST = Text("bring {value} down to {limit} or less", "уменьшить {value} до {limit} или ниже")
_AT_LEAST = Text("bring {value} up to {limit} or more", "увеличить {value} до {limit} или выше")
_ALSO_NOT_CHECKED = Text("Not checked: {titles}", "Не проверено: {titles}")
_CAUSE_TITLE = Text("Not checked ({count}): {cause}", "Не проверено ({count}): {cause}")
_CHECKS = Text("Checks that did not run:", "Проверки, которые не удалось провести:")
_DOUBT_TITLE = Text("To review ({count}): {cause}", "Требует решения ({count}): {cause}")
_CHECKS_IN_DOUBT = Text("Checks that depend on it:", "Проверки, которые от этого зависят:")
_APPLIES_TO = Text("Applies to ({count}): {names}", "Относится к ({count}): {names}")
_JOB_LINES = Text(
    "The values below are only examples. Put in your own, and add the lines to the job file:",
    "Значения ниже — только пример. Замените их своими и добавьте строки в файл задания:",
)
_UNREAD_TITLE = Text("Elements that could not be read ({count})", "Непрочитанные элементы ({count})")
_UNREAD = Text(
    "These elements were left out, and no member that they may belong to can pass. Mend them and export again.",
    "Эти элементы не учтены, поэтому конструкции, к которым они могут относиться, не получают результата "
    "«выполнено». Исправьте их и повторите экспорт.",
)


@dataclass(frozen=True, slots=True, eq=False)
class Finding:
    """`code` is the method of a subject or the reason code of a cause. `raised` pairs subjects with check ids.

    `gist` is the part of a subject's description that holds no name or GlobalId.
    """

    kind: Kind
    code: str
    guid: str
    status: Status
    title: str
    description: str
    guids: tuple[str, ...]
    raised: tuple[tuple[Subject, tuple[str, ...]], ...] = ()
    gist: str = ""


def findings(results: Results, lang: Lang) -> list[Finding]:
    """The failed and doubtful subjects, the worst first; then each cause of missing checks; then what is unread."""
    project = project_key(results)
    worded: dict[Calculation, tuple[str, str, tuple[str, ...]]] = {}
    found = []
    broken = [subject for subject in results.subjects if subject.status in _HEADINGS and _broken(subject.calculation)]
    by_member: dict[str, list[Subject]] = {}  # the elements of one member raise one topic, under the first
    for subject in broken:
        by_member.setdefault(subject.same_as or subject.id, []).append(subject)
    for alike in sorted(by_member.values(), key=lambda each: each[0].calculation.governing.severity):
        subject, guids = alike[0], tuple(dict.fromkeys(guid for each in alike for guid in each.guids))
        if subject.calculation not in worded:
            worded[subject.calculation] = _word_calculation(subject.calculation, lang)
        headline, body, ids = worded[subject.calculation]
        title = _one_line(f"{_one_line(name_of(subject), _TITLE_LENGTH // 2)}: {headline}", 2 * _TITLE_LENGTH)
        description = f"{name_of(subject)}\n{_listed(guids, lang)}".strip() + f"\n\n{body}"
        finding = Finding(
            kind="subject",
            code=subject.method,
            guid=subject_guid(subject, project),
            status=subject.status,
            title=title,
            description=description,
            guids=guids,
            raised=((subject, ids),),
            gist=body,
        )
        found.append(finding)
    found += [_cause(code, affected, project, lang) for code, affected in _causes(results.subjects).items()]
    if results.unread:
        found.append(_unread(results.unread, project, lang))
    return found


def project_key(results: Results) -> str:
    """Keeps the topics of different projects apart."""
    files = results.model.files if results.model else ()
    return " ".join(sorted({file.project_guid or file.path.stem for file in files}))


def subject_guid(subject: Subject, project: str) -> str:
    return guid_of("subject", subject.id, *(sorted(subject.guids) or [project]))


def name_of(subject: Subject) -> str:
    return subject.name.strip() or subject.id


def _broken(calculation: Calculation) -> list[Check]:
    own = (check for check in calculation.checks if not (check.repeats or check.awaits_input))
    return [check for check in own if check.status in _HEADINGS]


def _word_calculation(calculation: Calculation, lang: Lang) -> tuple[str, str, tuple[str, ...]]:
    """The headline, the description, and the ids of the checks that raise the topic."""
    broken = sorted(_broken(calculation), key=lambda check: check.severity)
    first = broken[0]
    headline = _HEADLINES[first.status](title=first.title).render(lang)
    if first.cause:
        headline = f"{first.cause.render(lang)}; {headline}"
    if first.utilisation is not None:
        headline += f" — {ratio(first.utilisation, lang)}"
    if len(broken) > 1:
        headline += f" (+{len(broken) - 1})"
    parts = _limited([_word_check(check, lang) for check in broken], _MOST_LINES, lang)
    skipped = dict.fromkeys(check.title for check in calculation.checks if check.status is Status.NOT_CHECKED)
    if skipped:
        parts.append(_ALSO_NOT_CHECKED(titles="; ".join(title.render(lang) for title in skipped)).render(lang))
    return headline, "\n\n".join(parts), _ids(broken)


def ratio(utilisation: float, lang: Lang) -> str:
    """Two decimals, or as many as it takes to differ from 1."""
    places = next((n for n in range(2, 9) if round(utilisation, n) != 1), 2)
    shown = f"{utilisation:.{places}f}" if utilisation < 1e4 else f"{utilisation:.2e}"
    return shown.replace(".", ",") if lang == "ru" else shown


def _word_check(check: Check, lang: Lang) -> str:
    lines = [f"{_HEADINGS[check.status].render(lang)}: {check.title.render(lang)} ({check.clause.render(lang)})"]
    advice = check.advice
    if advice is None and (compared := check.comparison):
        advice = (_AT_MOST if compared.sign == "<=" else _AT_LEAST)(value=compared.value, limit=compared.limit)
    texts = [
        check.reason,
        None if check.utilisation is None else _UTILISATION(value=ratio(check.utilisation, lang)),
        check.where and _WHERE(where=check.where),
        advice and _WOULD_PASS(advice=advice),
        *(note.text for note in check.notes if note.kind in (NoteKind.MISPRINT, NoteKind.UNCONFIRMED)),
    ]
    lines += [text.render(lang) for text in texts if text]
    if check.fix.strip():
        lines += [_JOB_LINES.render(lang), check.fix.strip()]
    return "\n".join(lines)


def _causes(subjects: Iterable[Subject]) -> dict[str, list[tuple[Subject, list[Check]]]]:
    skipped: dict[Calculation, dict[str, list[Check]]] = {}
    causes: dict[str, list[tuple[Subject, list[Check]]]] = {}
    for subject in subjects:
        if subject.calculation not in skipped:
            by_code = skipped[subject.calculation] = {}
            for check in subject.checks:
                if (check.status is Status.NOT_CHECKED or check.awaits_input) and check.reason and not check.repeats:
                    by_code.setdefault(check.reason.code, []).append(check)
        for code, checks in skipped[subject.calculation].items():
            causes.setdefault(code, []).append((subject, checks))
    return dict(sorted(causes.items(), key=lambda item: (-len(item[1]), item[0])))


def _cause(code: str, affected: Sequence[tuple[Subject, list[Check]]], project: str, lang: Lang) -> Finding:
    distinct = {subject.calculation: checks for subject, checks in affected}
    reasons = {}
    for calculation, skipped in distinct.items():
        reasons[calculation] = dict.fromkeys(check.reason.render(lang) for check in skipped if check.reason)
    names: dict[str, list[str]] = {}
    for subject, _ in affected:
        for why in reasons[subject.calculation]:
            names.setdefault(why, []).append(name_of(subject))
    paragraphs = [
        f"{why}\n{_APPLIES_TO(count=len(own), names=_listed(list(dict.fromkeys(own)), lang)).render(lang)}"
        for why, own in names.items()
    ]
    checks = [check for own in distinct.values() for check in own]
    rules = dict.fromkeys((check.title, check.clause) for check in checks)
    titles = [f"- {title.render(lang)} ({clause.render(lang)})" for title, clause in rules]
    parts = _limited(paragraphs, _MOST_LINES, lang)
    in_doubt = checks[0].awaits_input
    heading, wording = (_CHECKS_IN_DOUBT, _DOUBT_TITLE) if in_doubt else (_CHECKS, _CAUSE_TITLE)
    parts.append("\n".join([heading.render(lang), *_limited(titles, _MOST_LINES, lang)]))
    if fixes := job_lines(check.fix for check in checks):
        parts.append(_JOB_LINES.render(lang) + "\n" + "\n\n".join(_limited(fixes, _MOST_LINES, lang)))
    title = _one_line(wording(count=len(affected), cause=next(iter(names))).render(lang), _TITLE_LENGTH)
    guids = tuple(dict.fromkeys(guid for subject, _ in affected for guid in subject.guids))
    raised = tuple((subject, _ids(own)) for subject, own in affected)
    return Finding(
        kind="cause",
        code=code,
        guid=guid_of("cause", code, project),
        status=checks[0].status,
        title=title,
        description="\n\n".join(parts),
        guids=guids,
        raised=raised,
    )


def _ids(checks: Iterable[Check]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(check.id for check in checks))


def job_lines(fixes: Iterable[str]) -> list[str]:
    """Each block once. Lines for one `[table]` go under one header, as TOML allows no second."""
    blocks: dict[str, dict[str, None]] = {}
    for fix in dict.fromkeys(fix.strip() for fix in fixes if fix.strip()):
        first, *rest = fix.splitlines()
        if _TABLE_HEADER.fullmatch(first.strip()) and not any(line.startswith("[") for line in rest):
            entries = re.split(r"\n(?=[^\n=]+=)(?![ \t])", "\n".join(rest))  # an entry may run over several lines
            blocks.setdefault(first.strip(), {}).update(dict.fromkeys(entries))
        else:
            blocks[fix] = {}
    return ["\n".join([first, *rest]) for first, rest in blocks.items()]


def _unread(unread: Sequence[Unread], project: str, lang: Lang) -> Finding:
    lines = [
        f"- {' '.join(filter(None, (each.ifc_class, each.name.strip(), each.guid)))}: {each.reason.render(lang)}"
        for each in unread
    ]
    description = "\n".join([_UNREAD.render(lang), "", *_limited(lines, 2 * _MOST_LINES, lang)])
    guids = tuple(dict.fromkeys(each.guid for each in unread if each.guid))
    title = _UNREAD_TITLE(count=len(unread)).render(lang)
    return Finding(
        kind="unread",
        code="",
        guid=guid_of("unread", project),
        status=Status.NOT_CHECKED,
        title=title,
        description=description,
        guids=guids,
    )


def _limited(items: Sequence[str], most: int, lang: Lang) -> list[str]:
    return list(items) if len(items) <= most else [*items[:most], _AND_MORE(count=len(items) - most).render(lang)]


def _listed(names: Sequence[str], lang: Lang) -> str:
    return ", ".join(_limited(names, _MOST_NAMES, lang))


def _one_line(text: str, most: int) -> str:
    line = " ".join(text.split())
    return line if len(line) <= most else line[: most - 1].rstrip() + "…"
