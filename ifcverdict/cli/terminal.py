"""What the commands show in a terminal."""

from __future__ import annotations

import errno
import os
import sys
import time
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from calc.core import InputError, Lang, Status, Subject, Text
from ifcverdict.report.folder import CANNOT_WRITE
from ifcverdict.report.shown import ratio
from mapping.coordination import KEY as COORDINATION
from mapping.forces.analysis.match import ELEMENTS as MATCH_ELEMENTS
from mapping.forces.analysis.match import MEMBERS as MATCH_MEMBERS
from mapping.issues.topics import name_of
from mapping.methods.method import Progress
from mapping.results import Results
from mapping.tables.system_errors import system_cause

_SHOWN = 8  # lines per list; the report has the rest
_PLAIN_INTERVAL_S = 5.0

COUNTS = Text("Subjects: {total}. {counts}", "Объектов проверки: {total}. {counts}")
MORE = Text("  … and {count} more", "  … и ещё {count}")
NOT_CHECKED = Text("Not checked (subjects, first case):", "Не проверено (число объектов, первый случай):")
UNREAD = Text("Not read:", "Не прочитано:")
UNMATCHED = Text("Forces that match no member:", "Усилия, для которых не найден элемент:")
ANALYSIS = Text("Analysis model:", "Расчётная схема:")
NOT_MATCHED = {
    "partly_covered": Text("Partly covered {side}: {some}", "Частично сопоставлены {side}: {some}"),
    "unmatched": Text("Unmatched {side}: {some}", "Не сопоставлены {side}: {some}"),
}
WARNINGS = Text("Warnings:", "Предупреждения:")
LEFT_OUT = Text(
    "A pass covers only the checks made; the report lists what it leaves out.",
    "«Выполнено» относится только к проведённым проверкам; что в них не входит, указано в отчёте.",
)
NO_COORDINATION = Text(
    "Add --coordination to review supports, overlaps, openings, ducts and pipes; it needs no forces or bars.",
    "Ключ --coordination проверит опирание, пересечения, отверстия и коммуникации; усилия и арматура не нужны.",
)
FINDINGS = Text(
    "Coordination findings: {count}; accepted in the job: {accepted}",
    "Замечаний по координации: {count}; принято в задании: {accepted}",
)
MEMBERS = Text("Members: {count}", "Элементов: {count}")
BARS = Text("Bars: {count}, outside every member: {loose}", "Стержней: {count}, вне элементов: {loose}")
KINDS = {
    "beam": Text("beam", "балка"),
    "column": Text("column", "колонна"),
    "wall": Text("wall", "стена"),
    "slab": Text("slab", "плита"),
    "pile": Text("pile", "свая"),
    "footing": Text("footing", "фундамент"),
    "other": Text("other", "прочее"),
}
COLUMNS = Text("count|kind|class|grade|bars|material", "кол-во|вид|класс IFC|класс материала|стержней|материал")


def one_line(text: str) -> str:
    """Without line breaks or control codes, which a name in a model may hold."""
    return "".join(" " if unicodedata.category(sign) in ("Cc", "Zl", "Zp") else sign for sign in text)


def show(lines: Iterable[str]) -> None:
    """Raises `InputError` if the output goes to a file that cannot take it."""
    try:
        print("\n".join(lines), flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # A reader such as `head` has seen enough; Windows says so with EINVAL.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise InputError(CANNOT_WRITE(file="stdout", cause=system_cause(error))) from error


@contextmanager
def progress_bar(lang: Lang) -> Iterator[Progress]:
    """A bar on standard error; where that is a file or a pipe, a line every few seconds."""
    with ExitStack() as stack:
        yield _live_progress(lang, stack) if sys.stderr.isatty() else _plain_progress(lang)


def _live_progress(lang: Lang, stack: ExitStack) -> Progress:
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.TextColumn("{task.description}", markup=False), bars.BarColumn(), bars.TaskProgressColumn())
    bar = stack.enter_context(bars.Progress(*columns, console=Console(stderr=True), transient=True))
    line = bar.add_task("", total=None)
    return lambda task, done, total: bar.update(line, description=task.render(lang), completed=done, total=total)


def _plain_progress(lang: Lang) -> Progress:
    last = time.monotonic()

    def report(task: Text, done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > _PLAIN_INTERVAL_S:
            last = time.monotonic()
            print(f"{one_line(task.render(lang))}: {done}/{total}", file=sys.stderr, flush=True)

    return report


def summary(results: Results, lang: Lang) -> list[str]:
    """Counts, the worst subjects, and what was left undone."""
    counts = "; ".join(f"{status.render(lang)}: {n}" for status, n in results.counts.items() if n)
    lines = [COUNTS(total=len(results.subjects), counts=counts).render(lang).strip()]
    for status in (Status.FAIL, Status.REVIEW):
        subjects = [subject for subject in results.subjects if subject.status is status]
        listed = {subject.id for subject in subjects}
        subjects = [subject for subject in subjects if subject.same_as not in listed]  # a joined member is named once
        subjects.sort(key=lambda subject: subject.calculation.governing.severity)
        waiting = [subject for subject in subjects if _only_awaits_input(subject)]
        own = [_verdict(subject, lang) for subject in subjects if not _only_awaits_input(subject)]
        lines += _listed(f"{status.render(lang).capitalize()}:", [*_by_input(waiting, lang), *own], lang)
    lines += _listed(NOT_CHECKED.render(lang), _causes(results.subjects, lang), lang)
    lines += _listed(UNREAD.render(lang), [f"{u.guid}: {u.reason.render(lang)}" for u in results.unread], lang)
    fits = [line.render(lang) for match in results.analysis for line in match.lines]
    lines += _listed(ANALYSIS.render(lang), fits, lang, len(fits))
    lines += _listed(UNMATCHED.render(lang), [text.render(lang) for text in results.unmatched], lang)
    lines += _listed(WARNINGS.render(lang), [text.render(lang) for text in results.warnings], lang)
    lines += _coordination(results, lang)
    return [*lines, LEFT_OUT.render(lang)] if results.counts[Status.PASS] else lines


def _coordination(results: Results, lang: Lang) -> list[str]:
    """How many findings each rule has; or, for a model that was not reviewed, that it can be."""
    if results.reviewed is None:
        return [NO_COORDINATION.render(lang)] if any(file.role == "model" for file in results.inputs) else []
    own = [subject for subject in results.subjects if subject.method == COORDINATION]
    by_rule = Counter(subject.checks[0].title for subject in own if subject.status is Status.REVIEW)
    heading = FINDINGS(count=by_rule.total(), accepted=len(own) - by_rule.total()).render(lang)
    return [heading, *(f"  {count} × {title.render(lang)}" for title, count in by_rule.items())]


def _verdict(subject: Subject, lang: Lang) -> str:
    check = subject.calculation.governing
    share = "" if check.utilisation is None else f" [{ratio(check.utilisation, lang)}]"
    why = check.reason.render(lang) if check.reason else ""
    return f"{name_of(subject)}{share} {check.title.render(lang)}: {why}"


def _only_awaits_input(subject: Subject) -> bool:
    return all(check.awaits_input for check in subject.checks if check.status in (Status.FAIL, Status.REVIEW))


def _by_input(subjects: Iterable[Subject], lang: Lang) -> list[str]:
    """One line for each absent input, with the worst of the subjects that it leaves in doubt."""
    by_code: dict[str, list[Subject]] = defaultdict(list)
    for subject in subjects:
        if why := subject.calculation.governing.reason:
            by_code[why.code].append(subject)
    return [f"{len(own)} × {_verdict(own[0], lang)}" for own in by_code.values()]


def _causes(subjects: Iterable[Subject], lang: Lang) -> list[str]:
    by_code: dict[str, list[Text]] = defaultdict(list)
    for subject in subjects:
        reasons = {c.reason.code: c.reason for c in subject.checks if c.status is Status.NOT_CHECKED and c.reason}
        for code, why in reasons.items():
            by_code[code].append(why)
    return [f"{len(whys)} × {whys[0].render(lang)}" for whys in sorted(by_code.values(), key=len, reverse=True)]


def _listed(heading: str, items: Sequence[str], lang: Lang, most: int = _SHOWN) -> list[str]:
    if not items:
        return []
    rest = [MORE(count=len(items) - most).render(lang)] if len(items) > most else []
    return [heading, *(f"  {one_line(item)}" for item in items[:most]), *rest]


def _match(match: dict[str, Any], members: list[dict[str, Any]], lang: Lang) -> list[str]:
    """Where one analysis model lies, and what on either side is not matched."""
    names = {member["guid"]: member["name"].strip() or member["guid"] for member in members}
    items = list(match["summary"])
    for state, wording in NOT_MATCHED.items():
        for side, what in (
            (MATCH_MEMBERS, [names.get(guid, guid) for guid in match["members"][state]]),
            (MATCH_ELEMENTS, match["elements"][state]),
        ):
            if what and not match["ambiguous"]:
                some = [*what[:_SHOWN], "…"] if len(what) > _SHOWN else what
                items.append(wording(side=side, some=tuple(some)).render(lang))
    return _listed(ANALYSIS.render(lang), items, lang, len(items))


def inventory(document: dict[str, Any], lang: Lang) -> list[str]:
    """The `inspect` document, with like members on one line."""
    members: Counter[tuple[str, ...]] = Counter()
    bars: Counter[tuple[str, ...]] = Counter()
    for member in document["members"]:
        material = member["material"] or " + ".join(member.get("materials") or ["-"])
        kind = KINDS[member["kind"]].render(lang)
        key = (kind, member["ifc_class"], member["grade"] or "-", one_line(material)[:70])
        members[key] += 1
        bars[key] += member["bars"]["count"]
    rows = [[str(members[key]), *key[:3], str(bars[key]), key[3]] for key in sorted(members)]
    rows = [COLUMNS.render(lang).split("|"), *rows] if rows else []
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [MEMBERS(count=len(document["members"])).render(lang)]
    lines += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    lines.append(BARS(count=document["bars"]["count"], loose=document["bars"]["unhosted"]).render(lang))
    sizes = document["bars"].get("by_true_diameter_mm", document["bars"]["by_diameter_mm"])
    lines += [f"  Ø{size}: {n}" for size, n in sizes.items()]
    for match in document.get("analysis", ()):
        lines += _match(match, document["members"], lang)
    for heading, key_name in ((UNREAD, "unread"), (WARNINGS, "warnings")):
        items = [f"{entry['guid']}: {entry['reason']}" for entry in document.get(key_name, ())]
        lines += _listed(heading.render(lang), items, lang, len(items))
    return lines
