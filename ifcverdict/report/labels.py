"""The reports' own words."""

from __future__ import annotations

from calc.core import Lang, NoteKind, Origin, Status, Text

ORIGINS = {
    Origin.MODEL: Text("model", "модель"),
    Origin.JOB: Text("job file", "задание"),
    Origin.FORCES: Text("forces table", "таблица усилий"),
    Origin.DEFAULT: Text("default", "по умолчанию"),
    Origin.TABLE: Text("document", "по нормам"),
    Origin.SOLVER: Text("solver", "численно"),
    Origin.FORMULA: Text("formula", "по формуле"),
}
NOTES = {
    NoteKind.MISPRINT: Text("Corrected misprint", "Исправленная опечатка"),
    NoteKind.READING: Text("Our reading", "Принятое прочтение"),
    NoteKind.UNCONFIRMED: Text("Unconfirmed value", "Неподтверждённое значение"),
    NoteKind.ASSUMPTION: Text("Assumption", "Допущение"),
    NoteKind.INFO: Text("Note", "Примечание"),
}
ROLES = {
    "model": Text("Model", "Модель"),
    "job": Text("Job file", "Задание"),
    "forces": Text("Forces", "Усилия"),
    "analysis": Text("Analysis results", "Результаты расчёта"),
    "schedule": Text("Schedule of bars", "Ведомость армирования"),
    "layers": Text("Soil layers", "Слои грунта"),
    "survey": Text("Survey readings", "Данные обследования"),
    "previous": Text("Previous issues", "Прежние замечания"),
}
VERDICTS = {
    Status.FAIL: Text("Requirements are not met: {count} of {total}", "Требования не выполнены: {count} из {total}"),
    Status.REVIEW: Text(
        "An engineer must decide: {count} of {total}", "Требуется решение инженера: {count} из {total}"
    ),
    Status.NOT_CHECKED: Text("Not fully checked: {count} of {total}", "Проверено не полностью: {count} из {total}"),
    Status.PASS: Text("The checks are met: {count} of {total}", "Условия проверок выполнены: {count} из {total}"),
    Status.NOT_APPLICABLE: Text("Nothing was checked", "Ничего не проверено"),
}
INCOMPLETE = Text(
    "Part of the input was not used: {unread} unread in the model, {unmatched} unmatched in the forces.",
    "Часть исходных данных не учтена: не прочитано в модели — {unread}, не сопоставлено в усилиях — {unmatched}.",
)
NO_FIGURES = Text(
    "The drawings could not be made; the checks do not depend on them",
    "Схемы построить не удалось; на результаты проверок это не влияет",
)
ERROR = Text("Error", "Ошибка")
MORE = Text("and {count} more", "и ещё {count}")

_WORDS = {
    "title": Text("Structural check report", "Отчёт о проверке конструкций"),
    "verdict": Text("Verdict", "Заключение"),
    "worst": Text("Worst results", "Наихудшие результаты"),
    "not_checked": Text("Not checked, and what would supply it", "Что не проверено и каких данных не хватает"),
    "fix": Text(
        "Lines for the job file; the values are only examples, so put in your own",
        "Строки для файла задания; значения — только пример, замените их своими",
    ),
    "unread": Text("Not read from the model", "Не прочитано из модели"),
    "unmatched": Text("Forces that match no member", "Усилия, не сопоставленные с элементами"),
    "analysis": Text("Analysis model", "Расчётная схема"),
    "matched": Text("matched", "сопоставлено"),
    "partly_covered": Text("partly covered", "частично"),
    "not_matched": Text("unmatched", "не сопоставлено"),
    "match_members": Text("Match: members", "Сопоставление: конструкции"),
    "match_elements": Text("Match: finite elements", "Сопоставление: конечные элементы"),
    "warnings": Text("Warnings", "Предупреждения"),
    "not_applicable": Text("Outside the scope of the methods", "Вне области применения методик"),
    "left_out": Text("What a pass leaves out", "Что не входит в проверку"),
    "files": Text("Input files", "Исходные файлы"),
    "file": Text("File", "Файл"),
    "program": Text("Program", "Программа"),
    "schedule": Text("Members and structures", "Ведомость элементов и конструкций"),
    "calculation": Text("Calculation", "Расчёт"),
    "calculations": Text("Calculations", "Расчёты"),
    "number": Text("No.", "№"),
    "name": Text("Name", "Наименование"),
    "count": Text("Qty", "Кол."),
    "method": Text("Method", "Методика"),
    "status": Text("Status", "Статус"),
    "subject_status": Text("Member status", "Статус элемента"),
    "utilisation": Text("Utilisation", "Коэффициент использования"),
    "utilisation_short": Text("Util.", "К\u00a0исп."),
    "usage": Text("Utilisation", "Использование"),
    "awaits_input": Text("In doubt for want of an input", "Требует решения из-за недостающих данных"),
    "governing": Text("Governing check", "Определяющая проверка"),
    "check": Text("Check", "Проверка"),
    "checks": Text("Checks", "Проверки"),
    "document": Text("Document", "Документ"),
    "clause": Text("Clause", "Пункт"),
    "condition": Text("Condition", "Условие"),
    "value": Text("Value", "Значение"),
    "limit": Text("Limit", "Предельное значение"),
    "unit": Text("Unit", "Ед. изм."),
    "reason": Text("Reason", "Причина"),
    "where": Text("Case and place", "Случай и место"),
    "advice": Text("What would pass", "Рекомендация"),
    "notes": Text("Notes", "Примечания"),
    "inputs": Text("Inputs", "Исходные данные"),
    "quantity": Text("Quantity", "Величина"),
    "origin": Text("Source", "Источник"),
    "results": Text("Results", "Результаты"),
    "figures": Text("Drawings and tables", "Схемы и таблицы"),
    "figure": Text("Figure", "Рисунок"),
    "table": Text("Table", "Таблица"),
    "in_units": Text("Units in this formula", "Единицы в формуле"),
    "also": Text("Other calculations of this member", "Другие расчёты этого элемента"),
    "rests_on": Text("Rests on (see the notes)", "В расчёте есть (см. примечания)"),
    "met": Text("The requirement is met", "Требование соблюдено"),
    "carried": Text("From above", "Определено выше"),
    "applies_to": Text("Applies to", "Относится к элементам"),
    "check_id": Text("Check id", "Код проверки"),
    "reason_code": Text("Reason code", "Код причины"),
    "subject_id": Text("Subject id", "Идентификатор"),
    "calculated_by": Text("Calculated by", "Расчёт выполнил"),
    "checked_by": Text("Checked by", "Проверил"),
    "signer": Text("name", "фамилия"),
    "signature": Text("signature", "подпись"),
    "date": Text("date", "дата"),
    "search": Text("Search by name, GlobalId or check", "Поиск: имя, GlobalId, проверка"),
    "all_methods": Text("All methods", "Все методики"),
    "nothing_found": Text("Nothing matches.", "Ничего не найдено."),
    "show_more": Text("Show more", "Показать ещё"),
    "show_members": Text("List the identical members", "Показать одинаковые элементы"),
    "show_these": Text("List them", "Показать в таблице"),
    "clear_filter": Text("Clear the filter", "Сбросить фильтр"),
    "copy": Text("Copy", "Копировать"),
    "print_all": Text("Print the report", "Печать отчёта"),
    "print_listed": Text("Print the listed", "Печать отобранных"),
    "print_one": Text("Print this calculation", "Печать этого расчёта"),
    "extract": Text(
        "An extract: the calculations below are only part of the report.",
        "Выписка: ниже приведена только часть расчётов отчёта.",
    ),
    "view": Text("3D view", "3D-вид"),
    "fit": Text("Fit all", "Показать всё"),
    "zoom": Text("Zoom to selected", "К выбранному"),
    "members": Text("Members", "Элементы"),
    "bars": Text("Bars", "Арматура"),
    "no_verdict": Text("no verdict", "без заключения"),
    "no_number": Text("not established", "не установлено"),
    "no_webgl": Text(
        "The 3D view needs WebGL, which this browser does not offer. The rest of the report works without it.",
        "Для 3D-вида нужен WebGL, а в этом браузере он недоступен. Остальной отчёт работает без него.",
    ),
    "no_script": Text(
        "Scripts are off, so only the verdict is shown. Turn them on for the calculations and the 3D view.",
        "Сценарии отключены, поэтому показано только заключение. Для расчётов и 3D-вида включите их.",
    ),
}


def labels(lang: Lang) -> dict[str, str]:
    return {key: text.render(lang) for key, text in _WORDS.items()}
