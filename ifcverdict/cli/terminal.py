"""What the commands show in a terminal."""

from __future__ import annotations

import errno
import os
import sys
import time
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from calc.core import Check, InputError, Lang, Status, Subject, Text
from ifcverdict.report.digest import own_finding
from ifcverdict.report.folder import CANNOT_WRITE
from ifcverdict.report.shown import ratio
from mapping.coordination import KEY as COORDINATION
from mapping.forces.analysis.match import ELEMENTS as MATCH_ELEMENTS
from mapping.forces.analysis.match import MEMBERS as MATCH_MEMBERS
from mapping.grades.grading import NO_GRADE
from mapping.issues.topics import name_of
from mapping.methods.method import Progress
from mapping.reading.causes import ABOUT, each_once
from mapping.results import Results
from mapping.tables.system_errors import system_cause

_SHOWN = 8  # lines per list; the report has the rest
_MATERIALS_NAMED = 4
_PLAIN_INTERVAL_S = 5.0

COUNTS = Text("Subjects: {total}. {counts}", "Объектов проверки: {total}. {counts}")
MORE = Text("  … and {count} more", "  … и ещё {count}")
NOT_CHECKED = Text("Not checked (subjects × cause):", "Не проверено (число объектов × причина):")
SUCH_AS = Text("{count} × such as {name}: {why}", "{count} × например, {name}: {why}")
UNGRADED = Text(
    "{count} × These materials ({kinds}) give no class or grade: {names}; name it in the model or in [materials]",
    "{count} × Класс или марка не определяется у материалов ({kinds}): {names}; укажите значение в модели или в "
    "[materials]",
)
MATERIAL = Text('"{name}" ({count})', "«{name}» ({count})")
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
        findings = [(subject, check) for subject in subjects if (check := own_finding(subject.calculation))]
        findings.sort(key=lambda finding: finding[1].severity)
        items = _verdicts(findings, lang)
        if status is Status.REVIEW:
            items = [*_by_input(results.subjects, lang), *items]
        lines += _listed(f"{status.render(lang).capitalize()}:", items, lang)
    lines += _listed(NOT_CHECKED.render(lang), _causes(results.subjects, lang), lang)
    lines += _listed(UNREAD.render(lang), _once((each.remark for each in results.unread), lang), lang)
    fits = [line.render(lang) for match in results.analysis for line in match.lines]
    lines += _listed(ANALYSIS.render(lang), fits, lang, len(fits))
    lines += _listed(UNMATCHED.render(lang), _once(results.unmatched, lang), lang)
    lines += _listed(WARNINGS.render(lang), _once(results.warnings, lang), lang)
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


def _verdicts(findings: Sequence[tuple[Subject, Check]], lang: Lang) -> list[str]:
    """In a list too long to show, findings that read the same are one line with a count."""
    if len(findings) <= _SHOWN:
        return [_verdict(*finding, lang) for finding in findings]
    alike: dict[tuple[str, str], list[tuple[Subject, Check]]] = defaultdict(list)
    for subject, check in findings:
        alike[check.title.render(lang), check.reason.render(lang) if check.reason else ""].append((subject, check))
    lines = []
    for own in alike.values():
        line = _verdict(*own[0], lang)
        lines.append(f"{len(own)} × {line}" if len(own) > 1 else line)
    return lines


def _verdict(subject: Subject, check: Check, lang: Lang) -> str:
    share = "" if check.utilisation is None else f" [{ratio(check.utilisation, lang)}]"
    title, why = check.title.render(lang), check.reason.render(lang) if check.reason else ""
    return f"{name_of(subject)}{share} {why} ({title})" if check.cause else f"{name_of(subject)}{share} {title}: {why}"


def _by_input(subjects: Iterable[Subject], lang: Lang) -> list[str]:
    """One line for each absent input, with the worst of the checks that it leaves in doubt."""
    by_code: dict[str, list[tuple[Subject, Check]]] = defaultdict(list)
    for subject in subjects:
        for check in subject.checks:
            if check.awaits_input and check.reason and not check.repeats:
                by_code[check.reason.code].append((subject, check))
    lines = []
    for own in by_code.values():
        worst = min(own, key=lambda finding: finding[1].severity)
        lines.append(f"{len({subject for subject, _ in own})} × {_verdict(*worst, lang)}")
    return lines


def _causes(subjects: Iterable[Subject], lang: Lang) -> list[str]:
    """One line for each reason code. A count never stands before words that hold for only some of its subjects."""
    by_code: dict[str, dict[Text, dict[Subject, None]]] = defaultdict(lambda: defaultdict(dict))
    for subject in subjects:
        for check in subject.checks:
            if check.status is Status.NOT_CHECKED and check.reason:
                by_code[check.reason.code][check.reason][subject] = None
    counted = []
    for code, wordings in by_code.items():
        count = len({subject for own in wordings.values() for subject in own})
        commonest = sorted(wordings, key=lambda why: -len(wordings[why]))
        if len(wordings) == 1:
            line = f"{count} × {commonest[0].render(lang)}"
        elif code == NO_GRADE.code:
            line = _ungraded(count, wordings).render(lang)
        else:
            example = next(iter(wordings[commonest[0]]))
            line = SUCH_AS(count=count, name=name_of(example), why=commonest[0]).render(lang)
        counted.append((count, line))
    return [line for _, line in sorted(counted, key=lambda each: -each[0])]


def _ungraded(count: int, wordings: Mapping[Text, Iterable[Subject]]) -> Text:
    """Each material with the number of its own subjects."""
    by_material: dict[object, set[Subject]] = defaultdict(set)
    for why, own in wordings.items():
        by_material[dict(why.data).get("material")].update(own)
    commonest = sorted(by_material, key=lambda name: -len(by_material[name]))
    names: list[Text | str] = [MATERIAL(name=name, count=len(by_material[name])) for name in commonest]
    if len(names) > _MATERIALS_NAMED:
        names[_MATERIALS_NAMED:] = ["…"]
    return UNGRADED(count=count, kinds=len(by_material), names=tuple(names))


def _once(remarks: Iterable[Text], lang: Lang) -> list[str]:
    return [line.render(lang) for line in each_once(remarks)]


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


def _remark(entry: dict[str, Any]) -> Text:
    cause = Text(entry["reason"], entry["reason"], entry["code"])
    return ABOUT(name=entry["name"].strip() or entry["ifc_class"], guid=entry["guid"], cause=cause)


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
        items = _once(map(_remark, document.get(key_name, ())), lang)
        lines += _listed(heading.render(lang), items, lang, len(items))
    return lines
