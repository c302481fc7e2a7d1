"""The comments that a run adds to earlier topics, and why a previous BCF file is refused."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from calc.core import Lang, Status, Subject, Text, reason, worst
from mapping.coordination import KEY as COORDINATION
from mapping.issues.record import Record, Trace
from mapping.issues.topics import ratio

_MOST_NAMES = 8

FIRST = Text("The viewpoint shows the members concerned.", "На виде показаны элементы, к которым относится замечание.")
BREAKS_SCHEMA = reason(
    "bcf_breaks_schema",
    "The earlier topic “{title}” breaks the schema of BCF {version} at {parts}. It is carried on as it is, so a strict "
    "program may refuse the file.",
    "Прежнее замечание «{title}» не соответствует схеме BCF {version}: {parts}. Оно перенесено без изменений, поэтому "
    "программа со строгой проверкой может не открыть файл.",
)
REOPENED = Text("Reopened: the check raises this again. {finding}", "Открыто снова: замечание повторилось. {finding}")
RAISED_AGAIN = Text("The check raises this again. {finding}", "Замечание снова подтверждено проверкой. {finding}")
EDITED_DESCRIPTION = Text(
    "The description was brought up to date. Someone had edited it to read:\n{text}",
    "Описание обновлено. Прежний текст, изменённый вручную:\n{text}",
)
_MENDED = Text(
    "Closed: the checks that raised this topic now pass. {checks}",
    "Закрыто: проверки, вызвавшие замечание, теперь выполняются. {checks}",
)
_SUPPLIED = Text(
    "Closed: nothing is left unchecked for this reason. Any check that fails has a topic of its own.",
    "Закрыто: по этой причине непроверенного не осталось. По невыполненным проверкам есть отдельные замечания.",
)
_GONE = Text(
    "Closed: the coordination review no longer finds this.", "Закрыто: проверка координации этого больше не находит."
)
_ACCEPTED = Text("Closed. {why}", "Закрыто. {why}")
_NOT_REVIEWED = Text(
    "Left open: this run did not look for it. It was run without --coordination, without this rule or without the "
    "model of the services, or the elements are unread or gone. Close the topic yourself if that is intended.",
    "Оставлено открытым: в этом запуске проверка не повторялась. Не указан --coordination, отключено правило, нет "
    "модели коммуникаций либо элементы не прочитаны или удалены. Если так и задумано, закройте замечание вручную.",
)
_READ = Text("Closed: these elements are now read.", "Закрыто: эти элементы теперь прочитаны.")
_ANALYSIS_AGREES = Text(
    "Closed: the analysis results now match these members without this finding.",
    "Закрыто: результаты расчёта теперь сопоставлены с этими конструкциями без этого замечания.",
)
_NOT_FOUND = Text(
    "Left open: not found in this revision, by GlobalId or by position and shape: {names}. "
    "It has left the model, or the job no longer describes it. "
    "Close the topic yourself if that is intended.",
    "Оставлено открытым: в этой редакции не найдено ни по GlobalId, ни по положению и форме: {names}. "
    "Объект удалён из модели или больше не описан в задании. "
    "Если так и задумано, закройте замечание вручную.",
)
_NOT_RUN = Text(
    "Left open: these checks were not seen to pass in this revision: {checks}. {cause}",
    "Оставлено открытым: в этой редакции не подтверждено выполнение проверок: {checks}. {cause}",
)
_FORCES_LOST = Text(
    "Some of the forces that were given before are now missing or match no member: {names}. "
    "Close the topic yourself if that is intended.",
    "Часть заданных ранее усилий теперь отсутствует или не сопоставлена с элементом: {names}. "
    "Если так и задумано, закройте замечание вручную.",
)
_NOT_MADE = Text(
    "They are no longer made. Close the topic yourself if that is intended.",
    "Они больше не проводятся. Если так и задумано, закройте замечание вручную.",
)


def closing(record: Record, subjects: Sequence[Subject], lang: Lang) -> Text:
    if record.kind != "subject":
        return _SUPPLIED if record.kind == "cause" else _READ
    if not subjects:
        return _ANALYSIS_AGREES
    if record.code == COORDINATION:
        return _ACCEPTED(why=subjects[0].checks[0].reason) if subjects else _GONE
    lines = []
    for id_ in record.traces[0].checks:
        check = worst(each for each in subjects[0].checks if each.id == id_)
        lines.append(
            check.title.render(lang) + ("" if check.utilisation is None else f": {ratio(check.utilisation, lang)}")
        )
    return _MENDED(checks="; ".join(lines))


def stalled(
    record: Record, pending: Sequence[tuple[Trace, Subject | None]], lost: Callable[[Trace, Subject], tuple[str, ...]]
) -> Text:
    """Why a topic stays open although this run does not raise it."""
    if record.kind == "subject" and record.code == COORDINATION:
        return _NOT_REVIEWED
    for trace, subject in pending:
        if subject is not None:
            titles = {check.id: check.title for check in subject.checks}
            doubts = [check for check in subject.checks if check.status.rank < Status.PASS.rank]
            doubts = [check for check in doubts if check.id in trace.checks] or doubts
            cause = doubts[0].reason if doubts else subject.calculation.governing.reason
            if (components := lost(trace, subject)) and not any(check.id in trace.checks for check in doubts):
                cause = _FORCES_LOST(names=components)
            return _NOT_RUN(checks=tuple(titles.get(id_, id_) for id_ in trace.checks) or "?", cause=cause or _NOT_MADE)
    names = []
    for trace, _ in pending:
        names.append(trace.subject.name.strip() or " ".join(mark.guid for mark in trace.subject.marks))
    names = list(dict.fromkeys(filter(None, names))) or [record.code or "?"]
    return _NOT_FOUND(names=(*names[:_MOST_NAMES], *(["…"] if len(names) > _MOST_NAMES else [])))


def _refusal(code: str, en: str, ru: str) -> tuple[str, Text]:
    return code, reason(code, f"{{file}}: {en}", f"{{file}}: {ru}")


DAMAGE = dict(
    [
        _refusal("bcf_missing", "there is no such file", "файл не найден"),
        _refusal("bcf_unreadable", "cannot be read: {cause}", "не удаётся прочитать: {cause}"),
        _refusal(
            "bcf_not_zip",
            "not a BCF file, or a damaged one: it is not a whole ZIP archive",
            "это не файл BCF или он повреждён: ZIP-архив не читается",
        ),
        _refusal("bcf_no_version", "not a BCF file: it has no bcf.version", "это не файл BCF: в нём нет bcf.version"),
        _refusal(
            "bcf_version",
            "BCF version {version} is not supported; save it as 2.1 or 3.0",
            "версия BCF {version} не поддерживается; сохраните файл в версии 2.1 или 3.0",
        ),
        _refusal(
            "bcf_bad_xml",
            "damaged BCF: {entry} is not well-formed XML (line {line})",
            "файл BCF повреждён: ошибка XML в {entry} (строка {line})",
        ),
        _refusal(
            "bcf_doctype",
            "{entry} declares a DOCTYPE, which BCF does not use",
            "в {entry} объявлен DOCTYPE, который в BCF не используется",
        ),
        _refusal("bcf_lacks", "damaged BCF: {entry} has no valid {part}", "файл BCF повреждён: в {entry} нет {part}"),
        _refusal(
            "bcf_topic_twice",
            "damaged BCF: topic {guid} occurs twice",
            "файл BCF повреждён: замечание {guid} встречается дважды",
        ),
        _refusal(
            "bcf_unsafe_name",
            "damaged BCF: the path {entry} leads out of the archive",
            "файл BCF повреждён: путь {entry} ведёт за пределы архива",
        ),
        _refusal(
            "bcf_packing",
            "{entry} is encrypted, or packed by a method other than Deflate",
            "{entry} зашифрован или сжат не методом Deflate",
        ),
        _refusal(
            "bcf_too_large", "larger than {limit} MiB, packed or unpacked", "больше {limit} МиБ до или после распаковки"
        ),
        _refusal("bcf_entry_too_large", "{entry} is larger than {limit} MiB", "{entry} больше {limit} МиБ"),
        _refusal("bcf_too_many_files", "holds more than {limit} files", "содержит более {limit} файлов"),
        _refusal(
            "bcf_too_much_xml",
            "holds more than {limit} XML tags and attributes",
            "содержит более {limit} тегов и атрибутов XML",
        ),
    ]
)
