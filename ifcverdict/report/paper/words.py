"""The printed calculation's own words, beside those that all reports share."""

from __future__ import annotations

from functools import cache

from calc.core import Lang, Text
from ifcverdict.report.labels import labels

LIKE = Text("Inputs as in {number}", "Исходные данные — как в п. {number}")
EXCEPT = Text("Inputs as in {number}, except: ", "Исходные данные — как в п. {number}, кроме: ")
SAME = Text("Inputs and results are those of {number}.", "Исходные данные и результаты — те же, что в п. {number}.")
SEE = Text("see {number}", "см. п. {number}")
NOTE = Text("note {numbers}", "прим. {numbers}")
UNDER_NOTES = Text("Notes in sections 2 and 3: {numbers}.", "Примечания в разделах 2 и 3: {numbers}.")
DETAILING_MET = Text("Detailing rules that are met: {count}.", "Выполнено конструктивных требований: {count}.")
CLAUSES_OF = Text("Document, unless another is named: {document}.", "Документ, если не назван другой: {document}.")
AS_THE_LEADER = Text(
    "Checks that are met with the figures of {number}: {count}.",
    "Выполнено проверок с теми же числами, что в п. {number}: {count}.",
)
AS_IN = Text("As in {number}: ", "Как в п. {number}: ")
OTHERS = Text("There are {count} more; see section 4.", "Остальные ({count}) приведены в разделе 4.")
GOVERNS = Text(
    "The governing check is {check}. The utilisation is {ratio}",
    "Определяющая проверка — {check}. Коэффициент использования — {ratio}",
)
GREATEST = Text(
    "{governs}, the greatest among the members that do not fail", "{governs}, наибольший среди элементов без нарушений"
)
REMARKS = Text(
    "Remarks on the input: {count}. See the appendix.", "Замечаний к исходным данным: {count}. См. приложение."
)
APPENDIX = Text("Appendix {letter}. {title}", "Приложение {letter}. {title}")
LETTERS = (Text("A", "А"), Text("B", "Б"))

_WORDS = {
    "paper": Text("Structural calculation", "Расчёт конструкций"),
    "conclusion": Text("Conclusion", "Заключение"),
    "open": Text("Left open", "Остаётся открытым"),
    "nothing_open": Text("Every check was made, and none is in doubt.", "Все проверки проведены, спорных нет."),
    "documents": Text("Documents used", "Использованные документы"),
    "premises": Text("Assumptions and unconfirmed values", "Допущения и неподтверждённые значения"),
    "governing_only": Text(
        "Each check is worked in full for its governing member and case. The rest are given in tables.",
        "Каждая проверка расписана для определяющего элемента и случая. Остальные сведены в таблицы.",
    ),
    "section": Text("Section", "Пункт"),
    "likewise": Text("By the same formula:", "По той же формуле:"),
    "not_met": Text("Not met", "Не выполнено"),
    "also_not_met": Text("Also not met", "Также не выполнено"),
    "also_met": Text("Also met", "Выполнено также"),
    "do_not_apply": Text("do not apply", "не относятся"),
    "findings": Text("Findings with no calculation", "Замечания без расчёта"),
    "identifiers": Text("Elements of the model", "Элементы модели"),
    "remarks": Text("Remarks on the input", "Замечания к исходным данным"),
}


@cache
def words_in(lang: Lang) -> dict[str, str]:
    return labels(lang) | {key: text.render(lang) for key, text in _WORDS.items()}
