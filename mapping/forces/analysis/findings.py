"""The checks and findings that an import can raise, in words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from calc.core import Calculation, Check, Clause, Note, NoteKind, Rule, Subject, Text, reason
from mapping.forces.analysis.match import Match, job_lines

METHOD = "analysis"
TITLE = Text("Analysis results", "Результаты статического расчёта")

_CLAUSE = Clause(Text("Input data", "Исходные данные"), "")
FIT = Rule("input.analysis_fit", _CLAUSE, Text("The analysis model is placed", "Положение расчётной схемы известно"))
COVER = Rule("input.analysis_cover", _CLAUSE, Text("Forces cover the member", "Усилия заданы для всей конструкции"))
BALANCE = Rule("input.analysis_balance", _CLAUSE, Text("The forces are in equilibrium", "Усилия уравновешены"))
SHAPE = Rule("input.analysis_section", _CLAUSE, Text("It was analysed as modelled", "Расчётная схема отвечает модели"))
SIGNS = Rule("input.analysis_signs", _CLAUSE, Text("Signs and axes are known", "Знаки и оси усилий известны"))

AMBIGUOUS = reason(
    "analysis_fit_ambiguous",
    "The analysis model of {file} fits the IFC model equally well in {count} places, so its forces were not applied. "
    "State where it lies",
    "Расчётная схема для {file} одинаково хорошо совмещается с моделью в нескольких положениях ({count}), поэтому "
    "усилия не учтены. Задайте её положение",
)
PARTLY = reason(
    "analysis_partly_covered",
    "The forces of {file} cover the member only in part: {cause}",
    "Усилия из {file} охватывают конструкцию не полностью: {cause}",
)
LACKING = Text(
    "elements {elements} lack forces, sections or combinations",
    "для элементов {elements} выгружены не все усилия, сечения или сочетания",
)
DOUBLED = reason(
    "analysis_doubled",
    "Finite elements of {file} lie side by side in the member, so none of them has its whole force",
    "Конечные элементы из {file} лежат в конструкции параллельно друг другу, и ни один не несёт её полного усилия",
)
NO_THICKNESS = reason(
    "analysis_no_thickness",
    "{file} gives in-plane stresses, but the thickness in the analysis model is not known. Add its table of "
    "stiffnesses, or the model as text, to `model`",
    "В {file} даны напряжения, а толщина пластин в расчётной схеме неизвестна. Добавьте в `model` таблицу жёсткостей "
    "или текстовый файл схемы",
)
UNBALANCED = reason(
    "analysis_unbalanced",
    "In elements {elements} of {file} the moments do not agree with the shears and the length. Look for a moment "
    "applied within the element, rigid ends, or tables of different runs",
    "В элементах {elements} из {file} моменты не согласуются с поперечными силами и длиной. Проверьте, нет ли момента "
    "внутри элемента, жёстких вставок или таблиц из разных расчётов",
)
UNSOUND_FORCES = reason(
    "analysis_fails_unbalanced",
    "{cause}, but under forces that are not in equilibrium",
    "{cause}, но при усилиях, которые не уравновешены",
)
OTHER_SECTION = reason(
    "analysis_section_differs",
    "The section is {analysed} mm in the analysis model and {modelled} mm in the IFC model",
    "Сечение в расчётной схеме {analysed} мм, а в модели IFC — {modelled} мм",
)
TURNED_SECTION = reason(
    "analysis_section_turned",
    "The section of {modelled} mm is turned another way in the analysis model than in the IFC model",
    "Сечение {modelled} мм в расчётной схеме повёрнуто иначе, чем в модели IFC",
)
OTHER_THICKNESS = reason(
    "analysis_thickness_differs",
    "The thickness is {analysed} mm in the analysis model and {modelled} mm in the IFC model",
    "Толщина в расчётной схеме {analysed} мм, а в модели IFC — {modelled} мм",
)
NO_OPENING = reason(
    "analysis_opening_missing",
    "The analysis model has plates where the IFC model has an opening",
    "В расчётной схеме есть пластины там, где в модели IFC проём",
)
DIFFERS = Text("Analysis and IFC differ: {names}", "Расхождение схемы и модели: {names}")
UNDER_ONE_READING = reason(
    "analysis_one_reading",
    "It holds under one reading of the analysis program's signs and axes, but under another: {cause}",
    "При одном прочтении знаков и осей расчётной программы требование выполнено, а при другом: {cause}",
)
EVERY_PROGRAM_READING = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Some signs or axes of the analysis program are not confirmed, so every reading was checked. The worst is "
        "shown, or the mildest if all of them fail.",
        "Некоторые знаки или оси расчётной программы не подтверждены, поэтому проверены все прочтения. Показано "
        "худшее, а если требования нарушены при всех — самое благоприятное.",
    ),
)
OPEN = reason(
    "analysis_signs_open",
    "The verdict of {count} member(s) ({names}) depends on what {file} does not tell: {questions}. Look it up in the "
    "program, and state it in the job",
    "Результат проверки конструкций ({count}: {names}) зависит от того, чего нет в {file}: {questions}. Уточните это в "
    "программе и укажите в задании",
)
OPEN_TITLE = Text("Signs and axes of {file}", "Знаки и оси усилий в {file}")

_MOST_NAMES = 4


def in_entry(number: int, lines: Iterable[str]) -> str:
    return "\n".join([f"# [[analysis]] № {number}", *lines])


def ambiguous(number: int, match: Match) -> Check:
    first, *others = map(job_lines, match.placings)
    fix = in_entry(number, [*first, *("# " + ", ".join(lines) for lines in others)])
    return FIT.not_checked(AMBIGUOUS(file=match.file, count=len(match.placings)), fix=fix)


def difference(analysed: Sequence[float], modelled: Sequence[float], turned: bool) -> Text:
    def in_mm(sizes: Sequence[float]) -> str:
        return "×".join(f"{1000 * size:.0f}" for size in sizes)

    if turned:
        return TURNED_SECTION(modelled=in_mm(modelled))
    return (OTHER_SECTION if len(analysed) > 1 else OTHER_THICKNESS)(analysed=in_mm(analysed), modelled=in_mm(modelled))


def some_names(names: Iterable[str]) -> str:
    distinct = sorted(set(names))
    return ", ".join(distinct[:_MOST_NAMES]) + (", …" if len(distinct) > _MOST_NAMES else "")


def finding(key: str, title: Text, guids: Iterable[str], check: Check) -> Subject:
    calculation = Calculation((replace(check, repeats=False),))
    return Subject(f"{METHOD}:{key}", METHOD, title.render(), tuple(dict.fromkeys(guids)), calculation, title=title)
