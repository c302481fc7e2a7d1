"""What `init` writes: a job file, a blank forces table and the model's requirements in IDS."""

from __future__ import annotations

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from calc.core import Lang, Text
from ifc_io.model import Element, Member, Model
from ifcverdict.init.ids import requirements
from mapping.forces import Forces
from mapping.forces.analysis import findings as analysis
from mapping.forces.analysis.entry import TEMPLATE as ANALYSIS
from mapping.forces.columns import LINEAR, PLATE, is_plate
from mapping.grades import EXAMPLES, Family, Grades, Grading
from mapping.job.file import FORMAT
from mapping.methods import methods
from mapping.methods.composite.recognise import Finder
from mapping.methods.likeness import entries
from mapping.methods.method import Context
from mapping.structure import Structure
from mapping.structure.pieces import one_for_each_section
from mapping.tables.spelling import shown, toml_string

OPENING = Text(
    "The job for {models}. It holds only what the model lacks.\n"
    "A line that starts with # is not read: remove the # to use it. Every key ends with its unit.",
    "Задание для {models}. В нём только то, чего нет в модели.\n"
    "Строка, которая начинается с #, не читается: чтобы она действовала, уберите #. Единица измерения — в конце ключа.",
)
MATERIALS = Text(
    'A name in the model = its grade, or "other" to leave the material out. A line here overrides the model.',
    'Имя в модели = класс или марка либо "other", чтобы не проверять материал. Строка отсюда важнее данных модели.',
)
WITHOUT = Text(
    "These have no usable grade. The values are only examples: put the real ones.",
    "Для этих материалов класс или марка не определены. Значения даны лишь для примера: впишите настоящие.",
)
WITH = Text("These grades were read from the model.", "Эти классы и марки прочитаны из модели.")
LEFT_OUT = Text(
    "These are not heavy concrete, steel or reinforcement, and are not checked.",
    "Это не тяжёлый бетон, не сталь и не арматура; такие материалы не проверяются.",
)
USED_BY = Text("elements: {count}", "элементов: {count}")
ALSO_OVERRIDES = Text(
    "elements: {count}; it would also override {grades}, which {graded} more have in the model",
    "элементов: {count}; строка заменит и {grades}, указанные в модели ещё у {graded}",
)
SEVERAL = Text("elements: {count}; by element: {grades}", "элементов: {count}; по элементам: {grades}")
LONG_SHARE = Text("Long share", "Доля длительной")
HEADINGS = (Text("GlobalId", "GlobalId"), Text("Name", "Имя"), Text("Tag", "Метка"), Text("Case", "Сочетание"))


def starter_files(structure: Structure, lang: Lang = "en") -> dict[str, bytes]:
    """By file name. The job and the table load as they are, and then change no result."""
    model, grades = structure.drawn, structure.grades
    return {
        "job.toml": "\n".join([*_job(structure, lang), ""]).encode(),
        "forces.csv": _forces(structure, lang),
        "requirements.ids": requirements(model, grades, lang),
    }


def _comment(text: Text, lang: Lang) -> str:
    return "\n".join(f"# {line}" for line in text.render(lang).split("\n"))


def _job(structure: Structure, lang: Lang) -> Iterator[str]:
    model, grades = structure.drawn, structure.grades
    yield _comment(OPENING(models=tuple(shown(file.path.name) for file in model.files)), lang)
    yield f"format = {FORMAT}\n"
    yield _comment(MATERIALS, lang)
    yield "[materials]"
    for heading, lines in _materials(model, grades, lang).items():
        if lines:
            yield _comment(heading, lang)
            yield from lines
            yield ""
    yield f"\n# ---- {analysis.TITLE.render(lang)} ----"
    yield _comment(ANALYSIS, lang)
    for method in methods().values():
        if method.template:
            yield f"\n# ---- {method.title.render(lang)} ----"
            yield entries(method, Context(structure, Forces()).seen_by(method), lang)


def _materials(model: Model, grades: Grades, lang: Lang) -> dict[Text, list[str]]:
    """One line for each key, under the heading that suits it."""
    by_key: defaultdict[str, Counter[Grading]] = defaultdict(Counter)
    elements: Iterator[Element] = chain(model.members, {bar.guid: bar for bar in model.bars}.values())
    for element in elements:
        grading = grades.of(element)
        is_open = grading.grade is None and not _is_left_out(grading)
        key = grades.key_for(element, _family(grading)) if is_open else grading.written
        if key.strip():
            by_key[key][grading] += 1
    lines: dict[Text, list[str]] = {WITHOUT: [], WITH: [], LEFT_OUT: []}
    for key, gradings in sorted(by_key.items(), key=lambda item: (-item[1].total(), item[0])):
        heading, value, remark = _entry(gradings)
        lines[heading].append(f'# {toml_string(key)} = "{value}"  # {remark.render(lang)}')
    return lines


def _is_left_out(grading: Grading) -> bool:
    return grading.family is Family.OTHER or grading.light


def _family(grading: Grading) -> Family:
    return grading.family if grading.family in EXAMPLES else Family.CONCRETE


def _entry(gradings: Counter[Grading]) -> tuple[Text, str, Text]:
    """The heading, the value and the remark for one key."""
    found = tuple(sorted({grading.grade for grading in gradings if grading.grade}))
    lacking = [grading for grading in gradings if grading.grade is None and not _is_left_out(grading)]
    if lacking:
        count, graded = sum(gradings[each] for each in lacking), sum(n for each, n in gradings.items() if each.grade)
        remark = ALSO_OVERRIDES(count=count, grades=found, graded=graded) if found else USED_BY(count=count)
        return WITHOUT, EXAMPLES[_family(lacking[0])], remark
    remark = SEVERAL(count=gradings.total(), grades=found) if len(found) > 1 else USED_BY(count=gradings.total())
    return (WITH, found[0], remark) if found else (LEFT_OUT, "other", remark)


def _forces(structure: Structure, lang: Lang) -> bytes:
    """Semicolons and a byte-order mark, with which Russian Excel opens the file in columns and in the right letters."""
    model, grades = structure.model, structure.grades
    members = [
        member
        for member in model.members
        if (member.area is not None or is_plate(member))
        and (
            grades.of(member).family is Family.CONCRETE
            or (grades.of(member).family is Family.UNKNOWN and model.embedded.get(member))
        )
    ]
    # A steel beam under a slab takes the forces of the composite section.
    members += [found.lead for found in Finder(Context(structure, Forces())).bare]
    members = [element for member in members for element in _loadable(structure, member)]
    plates = sum(map(is_plate, members))
    components = list(LINEAR.items()) if plates < len(members) or not members else []
    if plates:
        components += PLATE.items()
    metre = "м" if lang == "ru" else "m"
    numbers = [f"{axis} [{metre}]" for axis in ("xy" if plates else "x")]
    numbers += [f"{name} [{unit.render(lang).replace('·', '*')}]" for name, unit in components]
    numbers.append(LONG_SHARE.render(lang))
    table = io.StringIO()
    writer = csv.writer(table, delimiter=";")
    writer.writerow([*(heading.render(lang) for heading in HEADINGS), *numbers])
    to_fill_in = ["" for _ in ("case", *numbers)]
    for member in sorted(members, key=lambda member: (is_plate(member), member.kind, member.name)):
        writer.writerow([_cell(member.guid), _cell(member.name), _cell(member.tag), *to_fill_in])
    return table.getvalue().encode("utf-8-sig")


def _loadable(structure: Structure, member: Member) -> list[Member]:
    """The elements that each need rows. Of those that share their sections, as pours do, one takes the rows for all."""
    elements = one_for_each_section(structure.elements_of(member), member)
    return [replace(element, area=member.area) for element in elements]  # a girder's web takes a beam's forces


def _cell(text: str) -> str:
    """On one line, and with an apostrophe before what a spreadsheet would take for a formula."""
    line = "".join(c if c.isprintable() else " " for c in text if c.isprintable() or c.isspace()).strip()
    return "'" + line if line.startswith(("=", "+", "-", "@", "'")) else line
